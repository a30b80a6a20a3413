//! A trade's value under a model, and its sensitivities back to the quotes.

mod adjoint;
mod bump;
mod engine;
mod evaluation;
pub mod measures;
mod sensitivities;
mod spread;
mod valuation;

pub use spread::implied_spread;
pub use valuation::price;
