//! A cell's value as text, and whether a formula's saved value is its result.

use calamine::{CellErrorType, Data};

use crate::dates::Date;
use crate::table::numbers::unambiguous;
use crate::table::rows::UNCALCULATED;

/// Which of the values that are saved with formulas are their results.
#[derive(Clone, Copy, PartialEq)]
pub enum Trust {
    All,
    /// The writer calculates nothing. It saves a value that it is given, or else 0 or empty text.
    Given,
    /// The values may be from before the other cells were changed.
    Nothing,
}

impl Trust {
    /// The value of a formula that was saved with `saved`.
    pub fn result(self, saved: Data) -> Data {
        let is_result = match self {
            Self::All => true,
            Self::Given => !is_placeholder(&saved),
            Self::Nothing => false,
        };
        if is_result && saved != Data::Empty { saved } else { uncalculated() }
    }
}

pub fn uncalculated() -> Data {
    Data::String(UNCALCULATED.into())
}

fn is_placeholder(saved: &Data) -> bool {
    match saved {
        Data::Float(number) => *number == 0.0,
        Data::DateTime(moment) => moment.as_f64() == 0.0,
        Data::String(text) => text.is_empty() || text == "0",
        _ => false,
    }
}

pub fn text(value: &Data) -> String {
    match value {
        // This allows for the 1904 date system.
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            let date = Date::from_ymd(year.into(), month.into(), day.into());
            date.map_or_else(|_| unambiguous(moment.as_f64()), |date| date.to_string())
        }
        Data::Float(number) => unambiguous(*number),
        Data::Error(CellErrorType::GettingData) => "#GETTING_DATA".into(),
        // An error must not pass for a value, or for an empty cell.
        Data::Error(CellErrorType::Other(name)) if !name.starts_with('#') => "#VALUE!".into(),
        _ => value.to_string(),
    }
}
