//! The LIBOR market model: each period's forward rate, plus a shift, is lognormal.

mod adjoint;
mod coupons;
mod dynamics;
mod europeans;
mod fit;
mod formula;
mod loadings;
mod options;
mod paces;
mod paths;
mod quoted;
mod recipe;
mod scales;
mod shape;
mod simulated;
mod spec;

pub use options::{KIND, given, on_dates};
