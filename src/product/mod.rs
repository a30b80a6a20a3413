//! Contract terms, as plain data. `trade` resolves them into exercise rights.

mod bond;
mod exercise;
mod leg;
mod swap;

pub use bond::{BondTerms, Calls};
pub use exercise::{ExerciseTerms, Style};
pub use leg::LegTerms;
pub use swap::SwapTerms;

use crate::dates::{Date, Tenor};

/// Everything that a trade is booked with.
#[derive(Clone, Debug)]
pub struct Terms {
    pub product: Product,
    /// 1 if it is long, and -1 if it is short.
    pub position: f64,
    /// Each list has one amount, or one for each exercise date. They add up.
    pub fees: Vec<Vec<f64>>,
    /// Past values of the floating rate, by ascending date.
    pub fixings: Option<(Vec<Date>, Vec<f64>)>,
}

#[derive(Clone, Debug)]
pub enum Product {
    /// With a tenor, each exercise starts a swap of that length.
    Swaption(SwapTerms, Option<Tenor>),
    /// With 1 if the holder may cancel, and -1 if the other party may.
    CancellableSwap(SwapTerms, f64),
    /// With no option.
    Swap(SwapTerms),
    Bond(BondTerms),
    /// Exercising on `exercises[i]` pays `amounts[i]` on `payments[i]`.
    Cashflows {
        exercises: Vec<Date>,
        payments: Vec<Date>,
        amounts: Vec<f64>,
    },
}
