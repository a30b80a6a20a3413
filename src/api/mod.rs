//! All that is public in Rust.

mod conventions;
mod curve;
mod implied;
mod libor;
mod listing;
mod measures;
mod model;
mod model_options;
mod model_report;
mod options;
mod pricer;
mod pricer_options;
mod report;
mod smiles;
mod trade;
pub mod vocabulary;
mod vols;

pub use crate::base::error::{Error, ErrorKind};
pub use crate::base::progress::with_progress;
pub use crate::dates::Date;
pub use curve::Curve;
pub use implied::implied_vol;
pub use model::{Basket, Model};
pub use pricer::Pricer;
pub use report::{Report, Table};
pub use trade::Trade;
pub use vols::Vols;
