//! Contract terms, as plain data. `trade` resolves them into exercise rights.

mod bond;
mod exercise;
mod leg;
mod swap;

pub use bond::{BondTerms, Calls};
pub use exercise::{ExerciseTerms, Payment, Style};
pub use leg::{FloatingTerms, LegTerms};
pub use swap::{SwapTerms, SwaptionTerms};

use crate::base::error::{Result, refuse_argument};
use crate::base::limits;
use crate::dates::Date;
use crate::options::Options;
use crate::options::trades::{FEE_DATES, FEE_LAG, PREMIUM, PREMIUM_DATE};

/// Everything that a trade is booked with.
#[derive(Clone, Debug)]
pub struct Terms {
    pub product: Product,
    /// 1 if it is long, and -1 if it is short.
    pub position: f64,
    /// Each list has one amount, or one for each exercise date. They add up.
    pub fees: Vec<Vec<f64>>,
    pub fee_payment: Payment,
    /// What the option's buyer pays, and when.
    pub premium: Option<(Date, f64)>,
    /// Past values of the floating rate, by ascending date.
    pub fixings: Option<(Vec<Date>, Vec<f64>)>,
}

#[derive(Clone, Debug)]
pub enum Product {
    Swaption(SwapTerms, SwaptionTerms),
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

impl Terms {
    pub fn new(product: Product, options: &Options) -> Result<Self> {
        let amount = options.number(
            &PREMIUM,
            0.0..=limits::AMOUNT,
            "pass what the buyer pays, and set position=short if you sold",
        )?;
        let premium = match (amount.filter(|&amount| amount > 0.0), options.parsed(&PREMIUM_DATE)?)
        {
            (Some(amount), Some(date)) => Some((date, amount)),
            (Some(_), None) => refuse_argument!(
                "premium",
                "a premium counts until it is paid, but there is no premium_date; give it"
            ),
            (None, _) => None,
        };
        Ok(Self {
            product,
            position: options.position()?,
            fees: Vec::new(),
            fee_payment: options.payment(&FEE_LAG, &FEE_DATES)?,
            premium,
            fixings: None,
        })
    }
}
