//! A table with headings, whose cells know where they are.

use std::collections::HashSet;
use std::fmt::Display;

use self::Convention::{Disputed, Known, Unknown};
use super::dates::{self, DateOrder};
use super::input::{Input, Reading};
use super::lines::{Line, Lines};
use super::numbers::{self, Decimal};
use super::rows::{IsHeadings, Kind, UNCALCULATED, key};
use crate::base::error::{Error, Result, error, refuse};
use crate::dates::Date;
use crate::options::{Form, Term, nearest};

pub struct Sheet {
    pub name: String,
    /// Of the reading of its file.
    pub warnings: Vec<String>,
    reading: Reading,
    /// The headings as [`key`] gives them.
    keys: Vec<String>,
    /// The headings, and then the rows.
    lines: Lines,
    decimal: Convention<Decimal>,
    date_order: Convention<DateOrder>,
}

/// How a file writes what can be read in two ways.
#[derive(Clone, Copy)]
enum Convention<T> {
    Known(T),
    Unknown,
    /// The flag, which may be meant for another file, says one thing and the cells the other.
    Disputed,
}

#[derive(Clone, Copy)]
pub struct Row<'a> {
    sheet: &'a Sheet,
    line: Line<'a>,
}

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    row: Row<'a>,
    column: usize,
    pub text: &'a str,
}

impl Sheet {
    /// The table whose headings include `heading`.
    pub fn with_column(input: &Input, heading: &str) -> Result<Self> {
        let is_headings = |row: &[String]| {
            // A title such as "Date, 2026-01-15" is not the headings.
            let dated = |cell: &str| {
                [DateOrder::DayFirst, DateOrder::MonthFirst]
                    .iter()
                    .any(|&o| dates::read(cell, o).is_some())
            };
            row.iter().any(|cell| key(cell) == heading)
                && row.iter().filter(|cell| !cell.is_empty()).count() > 1
                && !row.iter().any(|cell| dated(cell))
        };
        Self::open(input, (&is_headings, &format!("{heading} among them")))
    }

    /// `wanted` finds the headings, and completes "headings, with ...".
    pub fn open(input: &Input, wanted: (IsHeadings, &str)) -> Result<Self> {
        let (name, reading) = (input.name.clone(), &input.reading);
        // Ignored columns are emptied, so that the others keep their places.
        let kept = |headings: &[String]| -> Vec<bool> {
            headings.iter().map(|cell| !reading.ignores(cell)).collect()
        };
        let only = |row: &[String], kept: &[bool]| -> Vec<String> {
            row.iter()
                .enumerate()
                .map(
                    |(i, cell)| {
                        if kept.get(i) == Some(&false) { String::new() } else { cell.clone() }
                    },
                )
                .collect()
        };
        let is_headings = |row: &[String]| wanted.0(&only(row, &kept(row)));
        let (mut lines, mut headings) = (Lines::default(), None);
        let mut take = |line: u64, row: Vec<String>| {
            let (kept, headings) = headings.get_or_insert_with(|| (kept(&row), row.clone()));
            let is_repeat = lines.count() > 0 && row == *headings;
            let row = only(&row, kept);
            match lines.count() == 0 || (is_data(&row) && !is_repeat) {
                true => lines.push(line, row.iter().map(String::as_str)),
                false => Ok(()),
            }
        };
        let (kind, warnings) =
            input.read(&is_headings, &mut take).map_err(|error| error.within(&name))?;
        let warnings = warnings.iter().map(|warning| format!("{name}: {warning}")).collect();
        if lines.count() == 0 {
            refuse!("{name} is empty or has no row of headings, with {}; add one", wanted.1);
        }
        let keys = lines.line(0).cells().map(key).collect();
        let mut sheet = Self {
            name,
            warnings,
            reading: reading.clone(),
            keys,
            lines,
            decimal: Unknown,
            date_order: Unknown,
        };
        sheet.check_shape()?;
        let is_stored = |text: &str| kind == Kind::StoredFractions && text.parse::<f64>().is_ok();
        let marks =
            items(sheet.values().filter(|text| !is_stored(text))).filter_map(numbers::evidence);
        let usual = (kind == Kind::Commas).then_some(Decimal::Point);
        sheet.decimal = Convention::of(marks, reading.decimal, usual);
        let orders = items(sheet.values()).filter_map(dates::evidence);
        sheet.date_order = Convention::of(orders, reading.date_order, None);
        Ok(sheet)
    }

    fn check_shape(&self) -> Result<()> {
        let (name, line, mut seen) = (&self.name, self.lines.line(0).number, HashSet::new());
        if self.rows().len() == 0 {
            refuse!("{name} has no rows under its headings on line {line}; add some");
        }
        if let Some(again) = self.headings().find(|heading| !seen.insert(heading.key())) {
            refuse!("{name} has two columns headed {:.60} on line {line}; remove one", again.text);
        }
        Ok(())
    }

    /// The text that may show how the file writes numbers and dates. A name shows nothing, whatever
    /// it looks like.
    fn values(&self) -> impl Iterator<Item = &str> {
        let cells = self.rows().flat_map(Row::cells);
        let values = cells.filter(|cell| !["id", "scenario", "name"].contains(&cell.key()));
        values.map(|cell| cell.text)
    }

    /// The cells that head a column.
    pub fn headings(&self) -> impl Iterator<Item = Cell<'_>> {
        Row { sheet: self, line: self.lines.line(0) }.cells()
    }

    /// From 0, under the headings.
    pub fn row(&self, index: usize) -> Row<'_> {
        Row { sheet: self, line: self.lines.line(index + 1) }
    }

    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> {
        (0..self.lines.count() - 1).map(|index| self.row(index))
    }

    pub fn column(&self, key: &str) -> Option<usize> {
        self.keys.iter().position(|known| known == key)
    }

    /// Refuses a column that is not known, as a misspelt one would silently count for nothing.
    pub fn allow_only(&self, known: &[&str]) -> Result<()> {
        match self.headings().find(|cell| !known.contains(&cell.key())) {
            Some(cell) => {
                let meant = nearest(cell.key(), known.iter().copied()).unwrap_or_default();
                Err(cell.locate(error!(
                    InvalidArgument,
                    "unknown column '{:.60}'; the nearest is {meant}, or list it in --ignore-columns or the option ignore_columns",
                    cell.text
                )))
            }
            None => Ok(()),
        }
    }
}

/// Whether a row is neither blank nor a note.
fn is_data(row: &[String]) -> bool {
    let mut filled = row.iter().filter(|cell| !cell.is_empty());
    filled.next().is_some_and(|first| {
        !(first.starts_with("# ") || (first.starts_with('#') && filled.next().is_none()))
    })
}

/// With each list taken apart.
fn items<'a>(cells: impl Iterator<Item = &'a str>) -> impl Iterator<Item = &'a str> {
    cells.flat_map(|text| text.split(['|', ';'])).map(str::trim)
}

impl<T: Copy + PartialEq> Convention<T> {
    /// `shown` comes from the cells that can be read only one way. `usual` is the last resort.
    fn of(mut shown: impl Iterator<Item = T>, flag: Option<T>, usual: Option<T>) -> Self {
        match shown.next() {
            None => flag.or(usual).map_or(Unknown, Known),
            Some(first) if shown.any(|other| other != first) => flag.map_or(Unknown, Known),
            Some(first) if flag.is_some_and(|flag| flag != first) => Disputed,
            Some(first) => Known(first),
        }
    }
}

impl<'a> Row<'a> {
    pub fn place(&self) -> String {
        format!("{}, {}", self.sheet.name, self.position())
    }

    /// Such as "line 3".
    pub fn position(&self) -> String {
        match self.line.number.checked_sub(self.sheet.lines.line(0).number + 1) {
            Some(row) if self.sheet.reading.counts_rows => format!("row {row}"),
            None if self.sheet.reading.counts_rows => "headings".into(),
            _ => format!("line {}", self.line.number),
        }
    }

    /// Says that an error belongs to this row: to the cell of `column`, if it has that.
    pub fn locate(self, error: Error, column: Option<&str>) -> Error {
        match column.and_then(|key| self.get(key)) {
            Some(cell) => cell.locate(error),
            None => error.within(self.place()).in_table(Some(self.line.number), None),
        }
    }

    /// Of the cell of `column`, which may be empty.
    pub fn error(self, column: &str, message: impl Display) -> Error {
        error!(InvalidArgument, "{}, column {column}: {message}", self.place())
            .in_table(Some(self.line.number), Some(column))
    }

    pub fn line(&self) -> u64 {
        self.line.number
    }

    /// A cell, which may be empty.
    pub fn at(self, column: usize) -> Cell<'a> {
        Cell { row: self, column, text: self.line.cell(column) }
    }

    /// The cells that are not empty.
    pub fn cells(self) -> impl Iterator<Item = Cell<'a>> {
        (0..self.line.width())
            .map(move |column| self.at(column))
            .filter(|cell| !cell.text.is_empty())
    }

    /// `None` if the cell is empty, or there is no such column.
    pub fn get(self, key: &str) -> Option<Cell<'a>> {
        self.sheet.column(key).map(|column| self.at(column)).filter(|cell| !cell.text.is_empty())
    }

    pub fn require(self, key: &str) -> Result<Cell<'a>> {
        self.get(key).ok_or_else(|| {
            self.locate(
                error!(InvalidArgument, "there is no value in a column {key}; add one"),
                None,
            )
            .in_table(Some(self.line.number), Some(key))
        })
    }

    /// Refuses a value under no heading, which means that the row's cells have slipped; and a
    /// formula with no value.
    pub fn aligned(self) -> Result<Self> {
        match self.cells().find(|cell| cell.key().is_empty() || cell.text == UNCALCULATED) {
            Some(cell) if cell.text == UNCALCULATED => Err(cell.locate(error!(
                InvalidArgument,
                "a {}",
                UNCALCULATED.trim_start_matches('#')
            ))),
            Some(cell) => {
                Err(cell.error("is under no heading; put a number that has a comma in quotes"))
            }
            None => Ok(self),
        }
    }
}

impl<'a> Cell<'a> {
    pub fn column(&self) -> usize {
        self.column
    }

    /// Its column's heading, as [`key`] gives it.
    pub fn key(&self) -> &'a str {
        self.row.sheet.keys.get(self.column).map_or("", String::as_str)
    }

    pub fn place(&self) -> String {
        let heading = Some(self.row.sheet.lines.line(0).cell(self.column))
            .filter(|heading| !heading.is_empty());
        format!(
            "{}, column {:.40}",
            self.row.place(),
            heading.map_or((self.column + 1).to_string(), String::from)
        )
    }

    /// `problem` follows the cell's text.
    pub fn error(&self, problem: impl Display) -> Error {
        self.locate(error!(InvalidArgument, "'{:.60}' {problem}", self.text))
    }

    pub fn locate(&self, error: Error) -> Error {
        let Row { sheet, line } = self.row;
        error
            .within(self.place())
            .in_table(Some(line.number), Some(sheet.lines.line(0).cell(self.column)))
    }

    pub fn is_number(&self) -> bool {
        [Decimal::Point, Decimal::Comma]
            .iter()
            .any(|&mark| numbers::read(self.text, mark).is_some())
    }

    pub fn number(&self) -> Result<f64> {
        let [point, comma] =
            [Decimal::Point, Decimal::Comma].map(|mark| numbers::read(self.text, mark));
        match (point, comma, self.row.sheet.decimal) {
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

    pub fn date(&self) -> Result<Date> {
        let [day_first, month_first] =
            [DateOrder::DayFirst, DateOrder::MonthFirst].map(|o| dates::read(self.text, o));
        let date = match (day_first, month_first, self.row.sheet.date_order) {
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
        let shift =
            if dates::is_serial(self.text) { self.row.sheet.reading.serial_shift } else { 0 };
        let date = date.and_then(|date| Date::from_serial(date.serial() + shift).ok());
        date.ok_or_else(|| self.error("is not a date; write it as yyyy-mm-dd"))
    }

    /// A tenor, or a number of years.
    pub fn years(&self) -> Result<f64> {
        match numbers::years(self.text) {
            Some(years) => Ok(years),
            None if self.is_number() => self.number(),
            None => Err(self.error("is not a length of time; write one such as 6M or 10Y")),
        }
    }

    /// The items between `|` or `;`.
    pub fn list<T>(self, read: impl Fn(&Self) -> Result<T>) -> Result<Vec<T>> {
        let items = self.text.trim_end_matches(['|', ';']).split(['|', ';']);
        items.map(|text| read(&Self { text: text.trim(), ..self })).collect()
    }

    /// The cell as the value of the option that heads its column, in the library's spelling.
    pub fn option(self, term: &Term) -> Result<String> {
        let value = match term.form {
            Form::Date => self.date()?.to_string(),
            Form::Dates if !self.text.contains(',') => {
                self.list(|cell| Ok(cell.date()?.to_string()))?.join(",")
            }
            Form::Words => self.text.replace(['|', ';'], ","),
            Form::Numbers if self.text.contains(['|', ';']) => {
                self.list(|cell| Ok(cell.number()?.to_string()))?.join(",")
            }
            _ if self.is_number() => self.number()?.to_string(),
            _ if self.text.contains([';', '=', '\n']) => {
                return Err(self.error("is more than one value; keep one"));
            }
            // Without its spaces, a slip such as "0.0 3" would pass for a number.
            _ if self.text.replace(' ', "").parse::<f64>().is_ok() => self.number()?.to_string(),
            _ => self.text.replace(' ', ""),
        };
        Ok(format!("{}={value}", self.key()))
    }
}
