//! One cell of a table, as a number, a date, a list or an option.

use std::fmt::Display;

use self::Convention::{Disputed, Known, Unknown};
use super::dates::{self, DateOrder};
use super::headings::squashed;
use super::numbers::{self, Decimal};
use super::sheet::Row;
use super::units::{Scale, Unit};
use super::words::{self, spelled_out, word};
use crate::base::error::{Error, Result, error};
use crate::dates::Date;
use crate::options::{Form, Term};

/// Days from the serial numbers of the 1904 date system to the usual ones.
const SHIFT_1904: i32 = 1462;

/// How a file writes what can be read in two ways.
#[derive(Clone, Copy, Debug)]
pub enum Convention<T> {
    Known(T),
    Unknown,
    /// The flag, which may be meant for another file, says one thing and the cells the other.
    Disputed,
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    row: Row<'a>,
    column: usize,
    /// The key of its column, if it is the value of that column's empty cells. Such a value is typed
    /// in an option, so the file's units and decimal mark are not its own.
    filled: Option<&'a str>,
    pub text: &'a str,
}

impl<T: Copy + PartialEq> Convention<T> {
    /// `shown` comes from the cells that can be read only one way. `usual` is the last resort.
    pub fn of(mut shown: impl Iterator<Item = T>, flag: Option<T>, usual: Option<T>) -> Self {
        match shown.next() {
            None => flag.or(usual).map_or(Unknown, Known),
            Some(first) if shown.any(|other| other != first) => flag.map_or(Unknown, Known),
            Some(first) if flag.is_some_and(|flag| flag != first) => Disputed,
            Some(first) => Known(first),
        }
    }
}

impl<'a> Cell<'a> {
    pub(super) fn new(row: Row<'a>, column: usize, text: &'a str) -> Self {
        Self { row, column, filled: None, text }
    }

    pub(super) fn filled(row: Row<'a>, key: &'a str, text: &'a str) -> Self {
        Self { row, column: usize::MAX, filled: Some(key), text }
    }

    /// A part of its text, in the same place.
    pub fn part(self, text: &'a str) -> Self {
        Self { text: text.trim(), ..self }
    }

    pub fn row(&self) -> Row<'a> {
        self.row
    }

    pub fn column(&self) -> usize {
        self.column
    }

    /// The column that its heading stands for.
    pub fn key(&self) -> &'a str {
        let own = || self.row.sheet.columns.get(self.column).map(|own| own.key.as_str());
        self.filled.or_else(own).unwrap_or_default()
    }

    fn heading(&self) -> &'a str {
        self.filled.unwrap_or_else(|| self.row.sheet.heading_text(self.column))
    }

    pub fn place(&self) -> String {
        match self.heading() {
            key if self.filled.is_some() => format!("{}, option {key}", self.row.place()),
            "" => format!("{}, column {}", self.row.place(), self.column + 1),
            heading => format!("{}, column {heading:.40}", self.row.place()),
        }
    }

    /// `problem` follows the cell's text.
    pub fn error(&self, problem: impl Display) -> Error {
        self.locate(error!(InvalidArgument, "'{:.60}' {problem}", self.text))
    }

    pub fn locate(&self, error: Error) -> Error {
        error.within(self.place()).in_table(Some(self.row.line()), Some(self.heading()))
    }

    pub fn is_number(&self) -> bool {
        numbers::is_number(self.text)
    }

    /// Whether it is empty, or says that it has no value.
    pub fn is_hole(&self) -> bool {
        self.text.is_empty() || words::is_hole(self.text)
    }

    /// In its own unit, or else in its column's.
    pub fn number(&self) -> Result<f64> {
        self.number_by(self.row.sheet.scales.get(self.column).unwrap_or(&Scale::Of(Unit::Decimal)))
    }

    pub(super) fn number_by(&self, scale: &Scale) -> Result<f64> {
        match scale {
            Scale::Of(unit) => self.number_in(*unit),
            Scale::Refused(above, why) => match self.number_in(Unit::Decimal)? {
                number if number.abs() > *above && numbers::is_bare(self.text) => {
                    Err(self.error(format_args!("cannot be read: {why}")))
                }
                number => Ok(number),
            },
        }
    }

    /// As it stands, if it is a number with no unit of its own.
    pub fn bare_number(&self) -> Option<f64> {
        let is_candidate = numbers::is_bare(self.text) && self.text.contains(char::is_numeric);
        is_candidate.then(|| self.number_in(Unit::Decimal).ok()).flatten()
    }

    /// In its own unit, or else in this one.
    pub fn number_in(&self, unit: Unit) -> Result<f64> {
        let [point, comma] =
            [Decimal::Point, Decimal::Comma].map(|mark| numbers::read_in(self.text, mark, unit));
        let mark =
            if self.filled.is_some() { Known(Decimal::Point) } else { self.row.sheet.decimal };
        match (point, comma, mark) {
            (Some(point), Some(comma), mark @ (Unknown | Disputed)) if point != comma => {
                let fix = match mark {
                    Disputed => {
                        "--decimal disagrees with the file's other numbers, so change one of them"
                    }
                    _ => "pass --decimal point or --decimal comma, or the option decimal",
                };
                Err(self.error(format_args!("could be {point} or {comma}; {fix}")))
            }
            (_, Some(comma), Known(Decimal::Comma)) => Ok(comma),
            _ => point
                .or(comma)
                .ok_or_else(|| self.error("is not a number; write one such as 0.035 or 3.5%")),
        }
    }

    /// A number that may be written as `100m`, `250k` or `1.5bn`.
    pub fn amount(&self) -> Result<f64> {
        match numbers::in_multiples(self.text) {
            Some((digits, unit)) => self.part(digits).number_in(unit),
            None if self.is_number() => self.number(),
            None => Err(self.error("is not a number; write an amount such as 2500000 or 2.5m")),
        }
    }

    pub fn date(&self) -> Result<Date> {
        let [day_first, month_first] =
            [DateOrder::DayFirst, DateOrder::MonthFirst].map(|o| dates::read(self.text, o));
        let order = match self.filled {
            Some(_) => self.row.sheet.reading.date_order.map_or(Unknown, Known),
            None => self.row.sheet.date_order,
        };
        let date = match (day_first, month_first, order) {
            (Some(one), Some(other), order @ (Unknown | Disputed)) if one != other => {
                let fix = match order {
                    Disputed => {
                        "--date-order disagrees with the file's other dates, so change one of them"
                    }
                    _ => {
                        "pass --date-order day-first or --date-order month-first, or the option date_order"
                    }
                };
                return Err(self.error(format_args!("could be {one} or {other}; {fix}")));
            }
            (_, date, Known(DateOrder::MonthFirst)) | (date, _, Known(DateOrder::DayFirst)) => date,
            (one, other, _) => one.or(other),
        };
        let is_shifted = self.row.sheet.reading.is_1904 && dates::is_serial(self.text);
        let shift = if is_shifted { SHIFT_1904 } else { 0 };
        let date = date.and_then(|date| Date::from_serial(date.serial() + shift).ok());
        date.ok_or_else(|| self.error("is not a date; write it as yyyy-mm-dd"))
    }

    /// A tenor, or a number of years.
    pub fn years(&self) -> Result<f64> {
        let unit = self.row.sheet.columns.get(self.column).and_then(|own| own.unit);
        // Over a length of time, "(m)" is months.
        let in_a_year =
            if matches!(unit, Some(Unit::Months | Unit::Millions)) { 12.0 } else { 1.0 };
        match numbers::years(self.text) {
            Some(years) => Ok(years),
            None if self.is_number() => Ok(self.number_in(Unit::Decimal)? / in_a_year),
            None => Err(self.error("is not a length of time; write one such as 6M or 10Y")),
        }
    }

    /// In years, if it is a tenor, or a number in a column whose unit is one of time.
    pub fn length(&self) -> Option<f64> {
        let unit = self.row.sheet.columns.get(self.column).and_then(|own| own.unit);
        match unit {
            Some(Unit::Years | Unit::Months | Unit::Millions) => self.years().ok(),
            _ => numbers::years(self.text),
        }
    }

    /// Those between `|` or `;`. In an option, commas separate them too, unless they mark thousands.
    pub fn items(self) -> impl Iterator<Item = Self> {
        let is_one = || numbers::is_amount(self.text) || dates::is_date(self.text);
        let has_commas = self.filled.is_some() && !self.text.contains('|') && !is_one();
        let is_separator = move |c: char| matches!(c, '|' | ';') || has_commas && c == ',';
        self.text
            .trim_end_matches(is_separator)
            .split(is_separator)
            .map(move |text| self.part(text))
    }

    pub fn list<T>(self, read: impl Fn(&Self) -> Result<T>) -> Result<Vec<T>> {
        self.items().map(|item| read(&item)).collect()
    }

    /// The cell as the value of the option that heads its column, in the library's spelling.
    pub fn option(self, term: &Term) -> Result<String> {
        let is_list = !matches!(term.form, Form::Plain | Form::Date | Form::Amount);
        let value = match term.form {
            _ if term.choices().contains(&self.text) => self.text.into(),
            _ if is_list
                && self.filled.is_some()
                && !self.text.contains('|')
                && !self.is_number() =>
            {
                self.text.into()
            }
            Form::Amount => self.amount()?.to_string(),
            Form::Date => self.date()?.to_string(),
            Form::Dates if !self.text.contains(',') => {
                self.list(|cell| Ok(cell.date()?.to_string()))?.join(",")
            }
            Form::Words => self.text.replace(['|', ';'], ","),
            Form::Numbers if self.text.contains(['|', ';']) => {
                let is_none = |cell: &Self| cell.text.eq_ignore_ascii_case("none");
                self.list(|cell| {
                    Ok(if is_none(cell) { "none".into() } else { cell.number()?.to_string() })
                })?
                .join(",")
            }
            _ if self.text.contains([';', '=', '\n']) => {
                return Err(self.error("is more than one value; keep one"));
            }
            _ => match self.choice(term) {
                Some(choice) => choice.into(),
                // Without its spaces, a mistake such as "0.0 3" would pass for a number.
                None if self.is_number() || self.text.replace(' ', "").parse::<f64>().is_ok() => {
                    self.number()?.to_string()
                }
                None => self.text.replace(' ', ""),
            },
        };
        Ok(format!("{}={value}", self.key()))
    }

    fn choice(&self, term: &Term) -> Option<&'static str> {
        word(term.name(), self.text).or_else(|| {
            let typed = term.choices().first().and_then(|_| spelled_out(self.text))?;
            term.choices().iter().copied().find(|own| squashed(own) == typed)
        })
    }
}
