//! Baskets, solvers and curves. Nothing here knows a model by name.

pub mod basket;
mod caplets;
mod curves;
mod fit;
mod gaussian;
mod implied;
pub mod levels;
mod misses;
pub mod on_grids;
mod outcome;
mod proxy;
pub mod repricer;
mod repricer_paths;
mod selection;
mod smiles;
mod standard;

pub use caplets::strip_caplets;
pub use curves::{BasisLeg, CurveQuote, Instrument, ParQuotes};
pub use fit::{Fit, Tolerance};
pub use gaussian::TwoFactorPricer;
pub use implied::{implied_vol, implied_vol_of_trade};
pub use misses::{Cause, LARGEST_LOGNORMAL_VOL, LARGEST_NORMAL_VOL, VolShape, mislabelled};
pub use outcome::{Calibration, Part};
pub use proxy::proxy_for;
pub use selection::{Listed, Strike, Target};
pub use smiles::{SmileAt, listed_smiles, quoted_vol, smiles_of_cells};
