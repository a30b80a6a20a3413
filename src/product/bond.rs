//! A bond that may be called or put.

use super::exercise::ExerciseTerms;
use super::leg::LegTerms;
use crate::base::error::Result;
use crate::dates::Date;
use crate::options::Options;
use crate::options::trades::{CREDIT_SPREAD, RIGHT};

/// Dates of redemption, and clean prices as fractions of the notional: one, or one for each date.
#[derive(Clone, Debug)]
pub struct Calls {
    pub dates: Option<Vec<Date>>,
    pub prices: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct BondTerms {
    pub leg: LegTerms,
    /// Whether interest is added to the notional instead of being paid.
    pub accreting: bool,
    /// 1 for the holder's put, and -1 for the issuer's call.
    pub option_sign: f64,
    pub credit_spread: f64,
    pub exercise: ExerciseTerms,
    pub calls: Calls,
}

impl BondTerms {
    pub fn new(leg: LegTerms, calls: Calls, accreting: bool, options: &Options) -> Result<Self> {
        let spread = options.number(&CREDIT_SPREAD, -0.1..=0.99, "pass 150 bp as 0.015")?;
        Ok(Self {
            leg,
            accreting,
            option_sign: if options.choice(&RIGHT)? == Some("put") { 1.0 } else { -1.0 },
            credit_spread: spread.unwrap_or(0.0),
            // A bond may be redeemed on any day, with the interest accrued.
            exercise: ExerciseTerms { short_first_coupon: true, ..options.exercise_terms()? },
            calls,
        })
    }
}
