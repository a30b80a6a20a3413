//! What every method tells of a trade's rights. Values are to whoever has them.

mod branching;
mod one_state;
mod simulated;
mod two_states;

pub use branching::Branching;
pub use one_state::OneState;
pub use simulated::Simulated;
pub use two_states::TwoStates;

use std::sync::OnceLock;

use crate::base::error::Result;

pub trait Engine {
    fn rights(&self) -> Result<f64>;

    /// An estimate of the error of `rights`, which this method gave.
    fn error(&self, rights: f64) -> Result<f64>;

    fn europeans(&self) -> Result<Vec<f64>>;

    fn probabilities(&self) -> Result<Vec<f64>>;

    /// Live rights, each with a swap rate at which exercising and holding on are worth the same.
    /// The trade has a swap.
    fn boundary(&self) -> Result<Vec<(usize, f64)>>;
}

/// Does the work the first time that it is wanted.
fn once<T>(cell: &OnceLock<T>, work: impl FnOnce() -> Result<T>) -> Result<&T> {
    match cell.get() {
        Some(done) => Ok(done),
        None => work().map(|done| cell.get_or_init(|| done)),
    }
}
