//! A swap that may be entered or cancelled.

use super::exercise::{ExerciseTerms, Payment};
use super::leg::{FloatingTerms, LegTerms};
use crate::base::error::{Result, refuse_argument};
use crate::dates::{Date, Market, Tenor};
use crate::options::Options;
use crate::options::trades::*;

#[derive(Clone, Debug)]
pub struct SwapTerms {
    pub leg: LegTerms,
    pub floating: FloatingTerms,
    /// 1 if the holder receives the fixed leg, and -1 if the holder pays it.
    pub receives: f64,
    pub exercise: ExerciseTerms,
    pub notices: Option<Vec<Date>>,
}

/// What a swaption has beside its swap.
#[derive(Clone, Debug, Default)]
pub struct SwaptionTerms {
    /// Each exercise starts a swap of this length.
    pub tenor: Option<Tenor>,
    /// Whether the holder may enter the opposite swap instead.
    pub is_straddle: bool,
    /// When the cash is paid, if it is found at the par yield.
    pub par_yield: Option<Payment>,
}

impl SwapTerms {
    pub fn new(
        leg: LegTerms,
        receives: f64,
        notices: Option<&[Date]>,
        options: &Options,
    ) -> Result<Self> {
        if let Some(market) = leg.convention.market.filter(|own: &Market| own.is_for_bonds()) {
            refuse_argument!(
                "convention",
                "convention={market} is a bond's; use a swap's, such as {}",
                market.swaps()
            );
        }
        Ok(Self {
            leg,
            floating: FloatingTerms::new(options)?,
            receives,
            exercise: options.exercise_terms()?,
            notices: notices.map(Vec::from),
        })
    }
}

impl SwaptionTerms {
    pub fn new(options: &Options) -> Result<Self> {
        let settlement = options.choice(&SETTLEMENT)?.unwrap_or("physical");
        if settlement == "physical" {
            options
                .forbid_all(&[&[&SETTLEMENT_LAG, &SETTLEMENT_DATES]], "by physical settlement")?;
        }
        let (tenor, payment) =
            (options.parsed(&TENOR)?, options.payment(&SETTLEMENT_LAG, &SETTLEMENT_DATES)?);
        if tenor.is_some() {
            let dated = [&FIRST_REGULAR, &LAST_REGULAR, &FIXED_DATES, &FLOAT_DATES];
            options.forbid_all(&[&dated], "by the new swaps of a tenor")?;
        }
        Ok(Self {
            tenor,
            is_straddle: options.required(&SWAPTION_SIDE)? == "straddle",
            par_yield: (settlement == "par-yield-cash").then_some(payment),
        })
    }
}
