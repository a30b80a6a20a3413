//! What a method may ask of a model, and the Gaussian formulas that several methods and models share.

mod dynamics;
mod european;
mod gaussian;
mod local_vol;
pub mod paths;
mod reversion;
pub mod two_factor;

pub use dynamics::{Dynamics, ForwardRates, GridBonds, OneFactor, ShortRate, VolActs};
pub use european::{European, keeps_sign};
pub use gaussian::{Gaussian, GaussianGradient, LARGEST_LOG_STDEV, check_log_stdev};
pub use local_vol::{Level, LocalVol, Shift};
pub use reversion::{Reversion, check_mean_reversion};
pub use two_factor::TwoFactor;
