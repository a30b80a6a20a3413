//! Trades in groups, by their labels. No group has two currencies.

use indexmap::IndexMap;

use super::columns::ROWS;
use super::run::Subject;
use crate::base::error::{Quoted, Result, refuse_argument};
use crate::base::memory;
use crate::book::Book;
use crate::book::labels::{CURRENCY, heading};
use crate::options::Options;
use crate::options::book::BY;
use crate::table::key;

const ALL: &str = "all";
/// Of single trades, in the warnings of a result of totals.
const MOST_REMARKS: usize = 100;
/// For the groups to double in number, with their labels and messages.
const BYTES_A_GROUP: u64 = 1024;

/// The keys of the columns that it is by.
pub struct Grouping(Vec<String>);

/// What the trades of one total had to say.
#[derive(Clone, Default)]
pub struct Tally {
    trades: usize,
    failed: Count,
    warned: Count,
    status: i32,
}

/// With the first one's id and message.
#[derive(Clone, Default)]
struct Count(usize, String);

pub struct Totals<'a, T> {
    book: &'a Book,
    grouping: &'a Grouping,
    /// By the labels, and then the currency if that is not among them.
    groups: IndexMap<Vec<String>, T>,
    remarks: Vec<String>,
    unsaid: usize,
}

impl Grouping {
    pub fn new(book: &Book, options: &Options) -> Result<Option<Self>> {
        let (sheet, mut keys) = (&book.0.sheet, Vec::new());
        for name in options.items(&BY) {
            let own = sheet.key_of(name).map_or_else(|| key(name), String::from);
            if !(sheet.has(&own) || [ALL, CURRENCY, "id"].contains(&&*own)) {
                let names: Vec<&str> = book.label_names().chain([ALL]).collect();
                refuse_argument!(
                    BY.name(),
                    "{} has no column {} to total by; use {:.1000}",
                    sheet.name,
                    Quoted(name),
                    names.join(", ")
                );
            }
            keys.extend((!keys.contains(&own)).then_some(own));
        }
        Ok((!keys.is_empty()).then_some(Self(keys)))
    }

    /// Those that come first in a result, and those that come last.
    pub fn headings(&self) -> (Vec<String>, Vec<String>) {
        let first = self.0.iter().map(|own| if own == ALL { own.clone() } else { heading(own) });
        (first.collect(), Vec::from_iter(self.adds_currency().then(|| CURRENCY.into())))
    }

    fn adds_currency(&self) -> bool {
        self.0.iter().all(|own| own != CURRENCY)
    }

    fn labels(&self, book: &Book, index: usize) -> Vec<String> {
        let row = book.0.sheet.row(index);
        let label = |key: &str| match key {
            CURRENCY => book.0.labels.currency(row, &book.0.market),
            ALL => ALL.into(),
            "id" => book.id(index).into(),
            _ => row.get(key).map_or("", |cell| cell.text).into(),
        };
        let keys =
            self.0.iter().map(String::as_str).chain(self.adds_currency().then_some(CURRENCY));
        keys.map(label).collect()
    }
}

impl Tally {
    pub fn add(&mut self, id: &str, status: i32, message: &str) {
        self.trades += 1;
        if self.failed.0 == 0 {
            self.status = status;
        }
        let count = if status == 0 { &mut self.warned } else { &mut self.failed };
        if !message.is_empty() {
            count.0 += 1;
            if count.0 == 1 {
                count.1 = format!("{id:.60}: {message}");
            }
        }
    }

    /// A total that left a trade out would be wrong, so then it has no numbers.
    pub fn is_whole(&self) -> bool {
        self.failed.0 == 0
    }

    fn message(&self) -> String {
        let trades = self.trades;
        match (&self.failed, &self.warned) {
            (Count(0, _), Count(0, _)) => String::new(),
            (Count(0, _), Count(count, first)) => {
                format!(
                    "warning: {count} of its {trades} trades have warnings. The first is {first}"
                )
            }
            (Count(count, first), _) => format!(
                "error: there is no total, as {count} of its {trades} trades failed. The first is {first}"
            ),
        }
    }
}

impl<'a, T: Default> Totals<'a, T> {
    pub fn new(book: &'a Book, grouping: &'a Grouping) -> Self {
        Self { book, grouping, groups: IndexMap::new(), remarks: Vec::new(), unsaid: 0 }
    }

    /// That of the trade at an index, whose `message` is noted.
    pub fn group(&mut self, index: usize, message: &str) -> Result<&mut T> {
        match self.remarks.len() {
            _ if message.is_empty() => {}
            MOST_REMARKS => self.unsaid += 1,
            _ => self.remarks.push(format!("{:.60}: {message}", self.book.id(index))),
        }
        if self.groups.len() == self.groups.capacity() {
            drop(memory::claim(BYTES_A_GROUP * self.groups.len() as u64, &ROWS)?);
        }
        Ok(self.groups.entry(self.grouping.labels(self.book, index)).or_default())
    }

    pub fn count(&self) -> usize {
        self.groups.len()
    }

    /// In the order of their first trades. `write` gets each one's sums, and makes its subject from a tally.
    /// Returns the messages of single trades.
    pub fn finish(
        mut self,
        mut write: impl FnMut(T, &dyn Fn(&Tally) -> Subject) -> Result<()>,
    ) -> Result<Vec<String>> {
        for (mut first, sums) in self.groups {
            let last = first.split_off(self.grouping.0.len());
            write(sums, &|tally| Subject {
                first: first.clone(),
                last: last.clone(),
                trades: tally.trades,
                status: tally.status,
                message: tally.message(),
            })?;
        }
        let unsaid = self.unsaid;
        let rest =
            || format!("{unsaid} more trades have messages; to see them, leave out the totals");
        self.remarks.extend((unsaid > 0).then(rest));
        Ok(self.remarks)
    }
}

/// NaN is a measure that does not apply, so a sum is NaN only if all of its terms are.
pub fn add_to(sum: &mut f64, term: f64) {
    if !term.is_nan() {
        *sum = if sum.is_nan() { term } else { *sum + term };
    }
}
