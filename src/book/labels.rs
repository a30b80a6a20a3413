//! The columns that a book carries to its results, and each trade's currency.

use super::market::Market;
use super::trades::Book;
use crate::base::error::Result;
use crate::dates;
use crate::options::trades::CONVENTION;
use crate::risk::measures::MEASURES;
use crate::table::{Row, Sheet, word};

pub const CURRENCY: &str = "currency";
/// The results' own headings, beside the measures.
const TAKEN: [&str; 15] = [
    "status",
    "message",
    "measure",
    "bucket",
    "value",
    "curve",
    "scenario",
    "base_price",
    "pnl",
    "trades",
    "expiry",
    "all",
    "names",
    "warnings",
    "implied_vol",
];

pub struct Labels {
    columns: Vec<Label>,
    /// For each curve, the currency of the trades that it discounts and that give none.
    currencies: Vec<String>,
}

struct Label {
    key: String,
    /// In results.
    heading: String,
    /// False if it is also a term of the trade.
    is_alone: bool,
}

/// A column's heading in results.
pub fn heading(key: &str) -> String {
    match TAKEN.contains(&key) || MEASURES.term(key).is_some() {
        true => format!("trade_{key}"),
        false => key.into(),
    }
}

fn of_convention(row: Row) -> Option<String> {
    let typed = row.get(CONVENTION.name())?.text;
    let name = CONVENTION.choices().iter().copied().find(|own| *own == typed);
    Some(dates::Market(name.or_else(|| word(CONVENTION.name(), typed))?).currency().to_uppercase())
}

fn stated(row: Row) -> Option<String> {
    let cell = row.get(CURRENCY).filter(|cell| !cell.is_hole());
    cell.map(|cell| cell.text.to_uppercase()).or_else(|| of_convention(row))
}

fn discount_curve(row: Row, market: &Market) -> Option<usize> {
    market.curves.position(row.get("discount").map(|cell| cell.text)).ok()
}

impl Labels {
    /// `kept` has each key, and whether that column is nothing but a label.
    pub fn new(
        sheet: &Sheet,
        kept: Vec<(String, bool)>,
        market: &Market,
        warnings: &mut Vec<String>,
    ) -> Self {
        // The first two currencies on each curve that discounts anything.
        let mut found: Vec<Option<Vec<String>>> = vec![None; market.curves.items.len()];
        for row in sheet.rows() {
            let Some(curve) = discount_curve(row, market) else { continue };
            let own = found[curve].get_or_insert_default();
            own.extend(stated(row).filter(|new| own.len() < 2 && !own.contains(new)));
        }
        let is_one_curve = found.iter().flatten().count() == 1;
        let mut currencies = Vec::new();
        for (own, (curve, _)) in found.into_iter().zip(&market.curves.items) {
            let own = own.unwrap_or_default();
            if let ([first, second], true) = (&own[..], sheet.has(CURRENCY)) {
                warnings.push(format!(
                    "{}: trades in {first:.20} and in {second:.20} are both discounted on \
                     {curve:.60}; name each one's own curve in the column discount",
                    sheet.name
                ));
            }
            currencies.push(match &own[..] {
                [only] => only.clone(),
                [] if is_one_curve => String::new(),
                _ => format!("that of {curve}"),
            });
        }
        let label =
            |(key, is_alone): (String, bool)| Label { heading: heading(&key), key, is_alone };
        Self { columns: kept.into_iter().map(label).collect(), currencies }
    }

    pub fn is_label_alone(&self, key: &str) -> bool {
        self.columns.iter().any(|own| own.is_alone && own.key == key)
    }

    /// Refuses a currency that is not its convention's: most likely one convention was set for all rows.
    pub fn check_currency(row: Row) -> Result<()> {
        let Some(cell) = row.get(CURRENCY).filter(|cell| cell.text.len() == 3 && !cell.is_hole())
        else {
            return Ok(());
        };
        match of_convention(row).filter(|own| !own.eq_ignore_ascii_case(cell.text)) {
            Some(other) => Err(cell.error(format_args!(
                "is not {other}, the currency of its convention; give the trade its own convention and curves"
            ))),
            None => Ok(()),
        }
    }

    /// Its own, its convention's, or else that of the other trades on its discount curve.
    pub fn currency(&self, row: Row, market: &Market) -> String {
        let of_curve = || Some(self.currencies[discount_curve(row, market)?].clone());
        stated(row).or_else(of_curve).unwrap_or_default()
    }
}

impl Book {
    /// The headings of the columns that it carries to its results, after their own.
    pub fn label_names(&self) -> impl Iterator<Item = &str> {
        self.0.labels.columns.iter().map(|own| own.heading.as_str())
    }

    /// Those columns' text for the trade at an index, which is below the number of trades.
    pub fn labels(&self, index: usize) -> impl Iterator<Item = &str> {
        let row = self.0.sheet.row(index);
        self.0.labels.columns.iter().map(move |own| row.get(&own.key).map_or("", |cell| cell.text))
    }
}
