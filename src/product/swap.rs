//! A swap that may be entered or cancelled.

use super::exercise::ExerciseTerms;
use super::leg::LegTerms;
use crate::base::error::Result;
use crate::dates::Date;
use crate::options::Options;
use crate::options::trades::SPREAD;

#[derive(Clone, Debug)]
pub struct SwapTerms {
    pub leg: LegTerms,
    /// 1 if the holder receives the fixed leg, and -1 if the holder pays it.
    pub receives: f64,
    pub spread: f64,
    pub exercise: ExerciseTerms,
    pub notices: Option<Vec<Date>>,
}

impl SwapTerms {
    pub fn new(leg: LegTerms, notices: Option<&[Date]>, options: &Options) -> Result<Self> {
        Ok(Self {
            leg,
            receives: options.receives()?,
            spread: options.number(&SPREAD, -0.2..=0.2, "pass 25 bp as 0.0025")?.unwrap_or(0.0),
            exercise: options.exercise_terms()?,
            notices: notices.map(Vec::from),
        })
    }
}
