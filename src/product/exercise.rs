//! When notice may be given.

use crate::base::error::{Result, refuse_argument};
use crate::dates::{Calendar, Date, Tenor};
use crate::options::trades::*;
use crate::options::{Options, Term};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Style {
    #[default]
    Bermudan,
    European,
    American,
}

/// When something that an exercise causes is paid.
#[derive(Clone, Debug, Default)]
pub enum Payment {
    #[default]
    OnEntry,
    /// Business days after notice.
    Lag(i32),
    /// One for each exercise date, from the option of this name.
    Dates(&'static str, Vec<Date>),
}

#[derive(Clone, Debug, Default)]
pub struct ExerciseTerms {
    pub style: Style,
    pub frequency: Option<Tenor>,
    /// `None` is the swap's.
    pub calendar: Option<Calendar>,
    /// Bounds on the notice dates.
    pub first: Option<Date>,
    pub last: Option<Date>,
    pub notice_in_calendar_days: bool,
    pub short_first_coupon: bool,
}

impl Options<'_> {
    pub fn payment(&self, lag: &Term, dates: &Term) -> Result<Payment> {
        let Some(listed) = self.dates(dates)? else {
            return Ok(self.whole(lag, 0..=1000)?.map_or(Payment::OnEntry, Payment::Lag));
        };
        self.forbid(lag, &format!("beside {}", dates.name()))?;
        Ok(Payment::Dates(dates.name(), listed))
    }

    pub fn exercise_terms(&self) -> Result<ExerciseTerms> {
        let style = match self.choice(&EXERCISE)? {
            Some("european") => Style::European,
            Some("american") => Style::American,
            _ => Style::Bermudan,
        };
        let short_first_coupon =
            self.flag(&SHORT_FIRST_COUPON)?.unwrap_or(style == Style::American);
        if style == Style::American && !short_first_coupon {
            refuse_argument!(
                "exercise",
                "exercise=american enters in mid-period; remove short_first_coupon=false"
            );
        }
        Ok(ExerciseTerms {
            style,
            frequency: self.parsed(&EXERCISE_FREQUENCY)?,
            calendar: self
                .parsed(&EXERCISE_CALENDAR)?
                .map(|own| self.with_holidays(own))
                .transpose()?,
            first: self.parsed(&FIRST_EXERCISE)?,
            last: self.parsed(&LAST_EXERCISE)?,
            notice_in_calendar_days: self.choice(&NOTICE_DAYS)? == Some("calendar"),
            short_first_coupon,
        })
    }
}
