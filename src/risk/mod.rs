//! A trade's value under a model, and its sensitivities back to the quotes.

mod adjoint;
mod bond;
mod bump;
mod engine;
mod evaluation;
pub mod measures;
mod quoted;
mod sensitivities;
mod spread;
mod valuation;

pub use quoted::{at_quoted_price, solve_for_quoted_price};
pub use spread::implied_spread;
pub use valuation::price;
