//! The terms that swaps and bonds share.

use crate::base::error::{Result, refuse_argument};
use crate::dates::{Convention, Date};
use crate::options::Options;
use crate::options::trades::*;

/// `notionals` and `rates` hold one value, or one for each fixed period.
#[derive(Clone, Debug)]
pub struct LegTerms {
    pub start: Date,
    pub end: Date,
    pub notionals: Vec<f64>,
    pub rates: Vec<f64>,
    pub convention: Convention,
    /// The start of the first regular period, and the end of the last.
    pub regular: [Option<Date>; 2],
    /// Those between the start and the end, if they are listed.
    pub dates: Option<Vec<Date>>,
}

/// Each list is empty, or has one value, or one for each floating period.
#[derive(Clone, Debug, Default)]
pub struct FloatingTerms {
    pub dates: Option<Vec<Date>>,
    pub gearings: Vec<f64>,
    pub spreads: Vec<f64>,
    pub floors: Vec<f64>,
    pub caps: Vec<f64>,
}

impl LegTerms {
    pub fn new(
        (start, end): (Date, Date),
        (notionals, rates): (&[f64], &[f64]),
        options: &Options,
    ) -> Result<Self> {
        let dates = options.dates(&FIXED_DATES)?;
        if dates.is_some() {
            options.forbid_all(&[&[&FIRST_REGULAR, &LAST_REGULAR]], "beside fixed_dates")?;
        }
        Ok(Self {
            start,
            end,
            notionals: notionals.into(),
            rates: rates.into(),
            convention: options.convention(Convention::default())?,
            regular: [options.parsed(&FIRST_REGULAR)?, options.parsed(&LAST_REGULAR)?],
            dates,
        })
    }

    /// Whether its dates follow from its start, its end and its convention.
    pub fn is_generated(&self) -> bool {
        self.regular == [None; 2] && self.dates.is_none()
    }
}

impl FloatingTerms {
    pub fn new(options: &Options) -> Result<Self> {
        let bound =
            |term, absent| options.numbers(term, -0.99..=0.99, Some(absent), "pass 4% as 0.04");
        let terms = Self {
            dates: options.dates(&FLOAT_DATES)?,
            gearings: options.numbers(&GEARING, -20.0..=20.0, None, "pass 125% as 1.25")?,
            spreads: options.numbers(&SPREAD, -0.99..=0.99, None, "pass 25 bp as 0.0025")?,
            floors: bound(&FLOOR, f64::NEG_INFINITY)?,
            caps: bound(&CAP, f64::INFINITY)?,
        };
        // Only an inverse floater's spread is a whole coupon.
        if let Some(spread) = terms.spreads.iter().find(|spread| spread.abs() > 0.2)
            && terms.gearings.iter().all(|&gearing| gearing > 0.0)
        {
            refuse_argument!(
                "spread",
                "spread is '{spread}', outside -0.2 to 0.2; pass 25 bp as 0.0025"
            );
        }
        Ok(terms)
    }
}
