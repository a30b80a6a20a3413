//! Dates, tenors, calendars, day counts and schedules.

mod calendar;
mod convention;
mod date;
mod day_count;
mod holidays;
#[cfg(test)]
mod quantlib_tests;
mod schedule;
mod tenor;

pub use calendar::{Calendar, Roll};
pub use convention::{Convention, FloatRate, Market};
pub use date::{Date, ascending};
pub use day_count::DayCount;
pub use schedule::{Schedule, Stub};
pub use tenor::Tenor;
