//! The dates that bound a leg's periods.

use super::{Convention, Date, Tenor};
use crate::base::error::{Result, refuse};
use crate::base::limits;

/// Which end takes the short period.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stub {
    Front,
    Back,
}

/// Period `i` runs from element `i` to element `i + 1` of either list.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub unadjusted: Vec<Date>,
    pub rolled: Vec<Date>,
}

impl Schedule {
    pub fn new(start: Date, end: Date, frequency: Tenor, convention: &Convention) -> Result<Self> {
        if end <= start {
            refuse!("end {end} is not after start {start}; check their order");
        }
        let Convention { calendar, roll, stub, .. } = convention;
        let (anchor, direction) = if *stub == Stub::Front { (end, -1) } else { (start, 1) };
        let month_ends = convention.keeps_month_end(anchor, frequency);
        let mut unadjusted = vec![start];
        for count in 1.. {
            let date = frequency.step(anchor, direction * count);
            let moved = if month_ends { date.month_end() } else { date };
            if date <= start || moved >= end {
                break;
            }
            if count as usize >= limits::PERIODS {
                refuse!(
                    LimitExceeded,
                    "a frequency of {frequency} from {start} to {end} makes more than the limit \
                     of {} periods; use a longer frequency",
                    limits::PERIODS
                );
            }
            unadjusted.push(moved);
        }
        unadjusted[1..].sort_unstable();

        let (first, last) = (calendar.roll(start, *roll), calendar.roll(end, *roll));
        if last <= first {
            refuse!("start {start} and end {end} both roll to {first}; move them further apart");
        }
        // Rolling can close up a period of a day or two; it then joins its neighbour.
        let mut rolled: Vec<Date> = Vec::with_capacity(unadjusted.len() + 1);
        unadjusted.retain(|&date| {
            let date = calendar.roll(date, *roll);
            let distinct = date < last && rolled.last().is_none_or(|&previous| date > previous);
            if distinct {
                rolled.push(date);
            }
            distinct
        });
        unadjusted.push(end);
        rolled.push(last);
        Ok(Self { unadjusted, rolled })
    }

    pub fn periods(&self) -> usize {
        self.rolled.len() - 1
    }

    pub fn start(&self) -> Date {
        self.rolled[0]
    }

    pub fn end(&self) -> Date {
        self.rolled[self.periods()]
    }

    /// The period that holds `date`, by rolled dates; the nearest one if it is outside them all.
    pub fn period_of(&self, date: Date) -> usize {
        self.rolled[1..self.periods()].partition_point(|&start| start <= date)
    }
}
