//! Rows of text and of numbers, gathered by column.

use super::run::{Run, Subject};
use crate::base::error::Result;
use crate::base::memory::{self, Claim, Need};
use crate::options::book::LABELS;
use crate::report::{Labels, Report, Table};

pub const ROWS: Need = Need {
    what: "the result's rows",
    fix: "ask for totals, or for part of the book with first_trade and trades",
};
/// What the allocator adds to a short text.
const BYTES_A_TEXT: usize = 32;

/// A result's own columns, between those that say whom a row is about.
#[derive(Default)]
pub struct Headings<'a> {
    pub texts: &'a [&'static str],
    /// Each with its name and its heading.
    pub numbers: Vec<(&'static str, String)>,
    /// After the message, as they came in a later release.
    pub later: &'a [&'static str],
}

struct Column<T> {
    name: &'static str,
    heading: String,
    cells: Vec<T>,
}

pub struct Columns {
    /// Those before the numbers, and then those after the status.
    texts: Vec<Column<String>>,
    before: usize,
    numbers: Vec<Column<f64>>,
    statuses: Vec<f64>,
    /// Of totals.
    trades: Option<Vec<f64>>,
    claim: Claim,
}

pub fn named(names: &[&'static str]) -> Vec<(&'static str, String)> {
    names.iter().map(|&name| (name, name.into())).collect()
}

fn column<T>((name, heading): (&'static str, String)) -> Column<T> {
    Column { name, heading, cells: Vec::new() }
}

impl Columns {
    pub fn new(run: &Run, own: Headings) -> Self {
        let (first, last) = match &run.grouping {
            Some(grouping) => grouping.headings(),
            None => (vec!["id".into()], run.book.label_names().map(String::from).collect()),
        };
        let label = |heading: String| {
            let name = LABELS.into_iter().chain(["id"]).find(|own| *own == heading);
            (name.unwrap_or("label"), heading)
        };
        let before = first.len() + own.texts.len();
        let middle = named(&[own.texts, &["message"], own.later].concat());
        let texts = first.into_iter().map(label).chain(middle).chain(last.into_iter().map(label));
        Self {
            texts: texts.map(column).collect(),
            before,
            numbers: own.numbers.into_iter().map(column).collect(),
            statuses: Vec::new(),
            trades: run.grouping.as_ref().map(|_| Vec::new()),
            claim: Claim::default(),
        }
    }

    /// Numbers that are missing at the end are NaN. Only a subject's first row has its message.
    pub fn add(
        &mut self,
        subject: &mut Subject,
        texts: &[&str],
        numbers: &[f64],
        later: &[&str],
    ) -> Result<()> {
        let message = std::mem::take(&mut subject.message);
        let first = subject.first.iter().map(String::as_str).chain(texts.iter().copied());
        let last = later.iter().copied().chain(subject.last.iter().map(String::as_str));
        for (column, text) in self.texts.iter_mut().zip(first.chain([&*message]).chain(last)) {
            self.claim.keep((text.len() + BYTES_A_TEXT) as u64, &ROWS)?;
            push(&mut column.cells, text.into())?;
        }
        for (i, column) in self.numbers.iter_mut().enumerate() {
            push(&mut column.cells, numbers.get(i).copied().unwrap_or(f64::NAN))?;
        }
        push(&mut self.statuses, subject.status.into())?;
        self.trades.iter_mut().try_for_each(|counts| push(counts, subject.trades as f64))
    }

    pub fn finish(self, warnings: &[&[String]]) -> Result<Report> {
        // Each column of text is moved to a new list, and gets a column of numbers beside it.
        let bytes_a_row = 2 * size_of::<String>() + size_of::<f64>() * self.texts.len();
        let _claim = memory::claim((bytes_a_row * self.statuses.len()) as u64, &ROWS)?;
        let mut report = Report::default();
        let list = |name, values| Table::list(name, values, Labels::None);
        let mut texts = self
            .texts
            .into_iter()
            .map(|own| Table::texts(own.name, own.cells.into_iter()).headed(&own.heading));
        texts.by_ref().take(self.before).for_each(|table| report.add_column(table));
        let numbers =
            self.numbers.into_iter().map(|own| list(own.name, own.cells).headed(&own.heading));
        let rest = numbers.chain([list("status", self.statuses)]).chain(texts);
        rest.chain(self.trades.map(|counts| list("trades", counts)))
            .for_each(|table| report.add_column(table));
        warnings.iter().copied().flatten().for_each(|warning| report.warn(Some(warning.clone())));
        Ok(report)
    }
}

fn push<T>(cells: &mut Vec<T>, cell: T) -> Result<()> {
    memory::grow(cells, 1, &ROWS).map(|()| cells.push(cell))
}
