//! Business days, and the rolls that move a date onto one.

use std::str::FromStr;
use std::sync::Arc;

use super::Date;
use super::holidays::{CENTRES, Day};
use crate::base::error::{Error, Quoted, Result, refuse};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Roll {
    ModifiedFollowing,
    Following,
    ModifiedPreceding,
    Preceding,
    Unadjusted,
}

/// The days on which some centres are all open. By default, every day.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Calendar {
    weekends: bool,
    /// One bit for each of `CENTRES`.
    centres: u32,
    /// The user's own, sorted.
    holidays: Option<Arc<[Date]>>,
}

impl Calendar {
    pub fn with_holidays(self, mut holidays: Vec<Date>) -> Self {
        holidays.sort_unstable();
        Self { holidays: (!holidays.is_empty()).then(|| holidays.into()), ..self }
    }

    pub fn is_business_day(&self, date: Date) -> bool {
        if self.weekends && date.weekday() >= 5 {
            return false;
        }
        if self.centres != 0 {
            let day = Day::new(date);
            let mut rules = CENTRES[..=self.centres.ilog2() as usize].iter().enumerate();
            if rules.any(|(bit, (_, closed))| self.centres >> bit & 1 == 1 && closed(&day)) {
                return false;
            }
        }
        self.holidays.as_ref().is_none_or(|own| own.binary_search(&date).is_err())
    }

    pub fn roll(&self, date: Date, roll: Roll) -> Date {
        let (direction, modified) = match roll {
            Roll::Unadjusted => return date,
            Roll::Following => (1, false),
            Roll::ModifiedFollowing => (1, true),
            Roll::Preceding => (-1, false),
            Roll::ModifiedPreceding => (-1, true),
        };
        let rolled = self.first_open(date, direction);
        if modified && rolled != date && rolled.ymd().1 != date.ymd().1 {
            self.first_open(date, -direction)
        } else {
            rolled
        }
    }

    /// `days` business days later, or earlier if negative. Zero leaves the date alone.
    pub fn advance(&self, date: Date, days: i32) -> Date {
        let direction = days.signum();
        (0..days.abs()).fold(date, |date, _| self.first_open(date.plus_days(direction), direction))
    }

    /// Whether no business day follows in the same month.
    pub fn ends_month(&self, date: Date) -> bool {
        self.advance(date, 1) > date.month_end()
    }

    fn first_open(&self, mut date: Date, direction: i32) -> Date {
        while !self.is_business_day(date) {
            date = date.plus_days(direction);
        }
        date
    }
}

impl FromStr for Calendar {
    type Err = Error;

    /// Reads names joined by `+` or commas.
    fn from_str(text: &str) -> Result<Self> {
        let mut calendar = Self::default();
        for name in text.split(['+', ',']).map(str::trim) {
            let is = |known: &str| known.eq_ignore_ascii_case(name);
            match CENTRES.iter().position(|(known, _)| is(known)) {
                Some(bit) => calendar.centres |= 1 << bit,
                None if is("weekends") => {}
                None if is("none") => continue,
                None => refuse!(
                    "{} is not a calendar; use none, weekends, {}, or several joined by +",
                    Quoted(name),
                    CENTRES.map(|(known, _)| known).join(", ")
                ),
            }
            calendar.weekends = true;
        }
        Ok(calendar)
    }
}
