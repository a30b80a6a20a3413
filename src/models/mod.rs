//! A folder for each model, with its dynamics, options, calibration, paths and report.

pub mod black_derman_toy;
pub mod black_karasinski;
pub mod g2;
pub mod hull_white;
mod kind;
pub mod libor;
pub mod markov;
pub mod ritchken;
mod short_rate;
mod spec;
mod step_vols;
mod still;
pub mod table;
#[cfg(test)]
mod toy;

pub use kind::{ModelKind, ModelRow, RowForm};
pub use spec::{Change, Made, Model};
pub use step_vols::Given;
pub use still::still;
