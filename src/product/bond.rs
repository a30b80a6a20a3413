//! A bond that may be called or put.

use super::exercise::ExerciseTerms;
use super::leg::{FloatingTerms, LegTerms};
use crate::base::error::{Result, refuse_argument};
use crate::dates::Date;
use crate::options::Options;
use crate::options::trades::*;

/// Dates of redemption, and clean prices: one, or one for each date.
#[derive(Clone, Debug)]
pub struct Calls {
    pub dates: Option<Vec<Date>>,
    pub prices: Vec<f64>,
}

#[derive(Clone, Debug)]
pub struct BondTerms {
    pub leg: LegTerms,
    /// The date from which it floats, and how.
    pub floating: Option<(Date, FloatingTerms)>,
    /// Whether interest is added to the notional instead of being paid.
    pub accreting: bool,
    /// 1 if `calls` are the holder's puts, and -1 if they are the issuer's calls.
    pub option_sign: f64,
    pub credit_spread: f64,
    pub quoted_price: Option<f64>,
    /// These two are business days.
    pub settlement_days: i32,
    pub ex_coupon_days: i32,
    pub exercise: ExerciseTerms,
    pub calls: Option<Calls>,
    /// The holder's, on the dates that they list.
    pub puts: Option<Calls>,
}

impl BondTerms {
    pub fn new(leg: LegTerms, calls: Calls, accreting: bool, options: &Options) -> Result<Self> {
        let spread = options.number(&CREDIT_SPREAD, -0.1..=0.99, "pass 150 bp as 0.015")?;
        let quoted_price =
            options.number(&QUOTED_PRICE, 2.0..=1000.0, "pass the clean price per 100, as 98.5")?;
        if quoted_price.is_some() {
            options.forbid(&CREDIT_SPREAD, "beside quoted_price, which implies it")?;
        }
        let floats_from: Option<Date> = options.parsed(&FLOAT_FROM)?;
        match floats_from {
            None => options.forbid_all(&[FLOATING_LEG, COUPONS], "by a bond with no float_from")?,
            Some(_) if accreting => options.forbid(&FLOAT_FROM, "by an accreter")?,
            Some(_) => {}
        }
        let (is_put, puts) = (options.choice(&RIGHT)? == Some("put"), Self::puts(options)?);
        if is_put && puts.is_some() {
            refuse_argument!(
                "right",
                "right=put makes the call dates puts, but put_dates lists others; keep one"
            );
        }
        let has_calls = puts.is_none() || calls.dates.is_some();
        if !has_calls {
            if calls.prices.iter().any(|&price| price != 1.0 && price != 100.0) {
                refuse_argument!(
                    "call_prices",
                    "a bond with put_dates has only the calls that are listed; list call_dates"
                );
            }
            let styles = [&EXERCISE_FREQUENCY, &FIRST_EXERCISE, &LAST_EXERCISE];
            options.forbid_all(&[&styles], "by put_dates, as it is for calls")?;
            if options.choice(&EXERCISE)? == Some("american") {
                refuse_argument!(
                    "exercise",
                    "exercise=american is for the call dates; list the puts there, with right=put"
                );
            }
        }
        let usual_days = leg
            .convention
            .market
            .filter(|own| own.is_for_bonds())
            .map_or(0, |_| leg.convention.spot_lag);
        Ok(Self {
            settlement_days: options.whole(&SETTLEMENT_DAYS, 0..=100)?.unwrap_or(usual_days),
            leg,
            floating: floats_from
                .map(|date| Ok((date, FloatingTerms::new(options)?)))
                .transpose()?,
            accreting,
            option_sign: if is_put || !has_calls { 1.0 } else { -1.0 },
            credit_spread: spread.unwrap_or(0.0),
            quoted_price,
            ex_coupon_days: options.whole(&EX_COUPON_DAYS, 0..=100)?.unwrap_or(0),
            // A bond may be redeemed on any day, with the interest accrued.
            exercise: ExerciseTerms { short_first_coupon: true, ..options.exercise_terms()? },
            calls: has_calls.then_some(calls),
            puts,
        })
    }

    fn puts(options: &Options) -> Result<Option<Calls>> {
        let Some(dates) = options.dates(&PUT_DATES)? else {
            return options.forbid(&PUT_PRICES, "without put_dates").map(|()| None);
        };
        let prices = options.numbers(&PUT_PRICES, 0.0..=500.0, None, "pass 0.99 or 99")?;
        Ok(Some(Calls {
            dates: Some(dates),
            prices: if prices.is_empty() { vec![1.0] } else { prices },
        }))
    }
}
