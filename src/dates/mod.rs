//! Dates, tenors, calendars, day counts and schedules.

mod calendar;
mod convention;
mod date;
mod day_count;
mod holidays;
mod markets;
#[cfg(test)]
mod quantlib_tests;
mod schedule;
mod tenor;

pub use calendar::{Calendar, Roll};
pub use convention::{Convention, DailyRules, FloatRate};
pub use date::{Date, ascending};
pub use day_count::DayCount;
pub use markets::Market;
pub use schedule::{RollDay, Schedule, Stub};
pub use tenor::Tenor;
