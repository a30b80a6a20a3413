//! A trade as the cells of a book.

use std::fmt::Display;

use crate::dates::Date;
use crate::table::numbers::unambiguous;

use crate::options::book::REFUSED;

#[rustfmt::skip]
pub const COLUMNS: [&str; 52] = [
    "id", "type", "counterparty", "currency", "position", "side", "cancelled_by", "notional", "rate", "start", "end",
    "convention", "calendar", "roll", "roll_day", "stub", "end_of_month", "pay_lag",
    "fixed_frequency", "fixed_day_count", "fixed_accrual", "fixed_dates",
    "float_frequency", "float_day_count", "float_accrual", "float_dates", "float_rate", "fixing_lag", "fixing_calendar",
    "lookback", "lockout", "observation_shift", "gearing", "spread", "floor", "cap",
    "exercise", "exercises", "first_exercise", "last_exercise", "exercise_calendar", "notice", "short_first_coupon",
    "fees", "fee_lag", "fee_dates", "settlement", "settlement_lag", "settlement_dates", "premium", "premium_date", REFUSED,
];

#[derive(Default)]
pub struct Cells(Vec<(&'static str, String)>);

impl Cells {
    pub fn get(&self, column: &str) -> &str {
        self.0.iter().rfind(|own| own.0 == column).map_or("", |own| &own.1)
    }

    pub fn set(&mut self, column: &'static str, value: impl Display) {
        debug_assert!(COLUMNS.contains(&column), "{column}");
        self.0.push((column, value.to_string()));
    }

    /// One stands for all, if they are equal.
    pub fn set_numbers(&mut self, column: &'static str, values: &[f64]) {
        let values = if values.iter().all(|own| *own == values[0]) { &values[..1] } else { values };
        let text = |&own: &f64| if own.is_finite() { unambiguous(own) } else { "none".into() };
        self.set(column, values.iter().map(text).collect::<Vec<_>>().join("|"));
    }

    pub fn set_dates(&mut self, column: &'static str, dates: &[Date]) {
        self.set(column, dates.iter().map(Date::to_string).collect::<Vec<_>>().join("|"));
    }
}
