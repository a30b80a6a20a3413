//! A table of trades, with the market that prices it.

use std::collections::HashMap;
use std::sync::Arc;

use super::attachments::Cashflows;
use super::basket::Listed;
use super::market::Market;
use crate::base::error::{Error, refuse};
use crate::models::table::{CALIBRATE, MODELS};
use crate::options::book::{BASKET, BOOK};
use crate::options::pricing::PRICER;
use crate::options::trades::{BOND, CANCELLABLE_SWAP, SWAPTION};
use crate::options::{Options, Term, Topic, nearest, pairs};
use crate::table::{Input, Row, Sheet};

/// The columns that any row may fill, beside options.
pub const COMMON: [&str; 9] =
    ["id", "type", "discount", "forward", "vols", "fees", "market_price", "model", "model_vols"];
pub const OF_SWAPS: &[&str] = &["notional", "rate", "start", "end", "exercises"];
pub const OF_BONDS: &[&str] = &["notional", "rate", "start", "end", "call_dates", "call_prices"];
/// The topics whose options may be columns, or be given for all rows.
static TOPICS: [&Topic; 5] = [&SWAPTION, &CANCELLABLE_SWAP, &BOND, &CALIBRATE, &PRICER];

/// Trades in a table, each with its own model. One that fails does not stop the others.
#[derive(Clone)]
pub struct Book(pub(super) Arc<Contents>);

pub struct Contents {
    pub sheet: Sheet,
    pub market: Market,
    /// For each column, the option that it is.
    pub terms: Vec<Option<&'static Term>>,
    /// For empty cells: each option's name, and its whole pair.
    pub defaults: Vec<(String, String)>,
    /// The row on which each id first appears.
    pub rows: HashMap<Box<str>, usize>,
    pub cashflows: Option<Cashflows>,
    pub basket: Basket,
    warnings: Vec<String>,
}

/// What each trade is calibrated to.
pub enum Basket {
    Own,
    EveryQuote,
    Listed(Listed),
}

impl Book {
    /// `cashflows` has the flows of the trades of that type. With a `basket`, every trade is calibrated
    /// to its options. The options are those of the `book` topic, and values for empty cells.
    pub fn new(
        trades: &Input,
        market: &Market,
        cashflows: Option<&Input>,
        basket: Option<&Input>,
        options: &str,
    ) -> Result<Self, Error> {
        let (own, defaults): (Vec<_>, Vec<_>) =
            pairs(options).partition(|pair| BOOK.term(&pair.0).is_some());
        let settable = || TOPICS.iter().flat_map(|topic| topic.terms());
        if let Some((name, _)) =
            defaults.iter().find(|pair| settable().all(|term| term.name() != pair.0))
        {
            let meant = nearest(name, settable().map(Term::name)).unwrap_or_default();
            refuse!("unknown option '{name:.60}' for a book; the nearest is {meant}");
        }
        let (sheet, forms) =
            (Sheet::with_column(trades, "id")?, || MODELS.iter().flat_map(|kind| kind.row_forms));
        let of_forms = forms().flat_map(|form| form.topic.terms());
        let terms: Vec<&Term> = settable().chain(of_forms).collect();
        let plain = [&COMMON[..], OF_SWAPS, OF_BONDS]
            .into_iter()
            .chain(forms().map(|form| form.columns))
            .flatten()
            .copied();
        sheet.allow_only(&terms.iter().map(|term| term.name()).chain(plain).collect::<Vec<_>>())?;
        let mut by_column = vec![None; sheet.headings().last().map_or(0, |last| last.column() + 1)];
        for heading in sheet.headings() {
            by_column[heading.column()] =
                terms.iter().copied().find(|term| term.name() == heading.key());
        }
        let mut rows = HashMap::with_capacity(sheet.rows().len());
        for (index, row) in sheet.rows().enumerate() {
            rows.entry(id(row).into()).or_insert(index);
        }

        let mut warnings = [&market.warnings[..], &sheet.warnings].concat();
        let mut open = |input: Option<&Input>, heading: &str| {
            let sheet = input.map(|input| Sheet::with_column(input, heading)).transpose();
            sheet.inspect(|sheet| {
                warnings.extend(sheet.iter().flat_map(|sheet| sheet.warnings.clone()))
            })
        };
        let cashflows = open(cashflows, "payment")?
            .map(|sheet| Cashflows::read(&sheet, |id| rows.contains_key(id)))
            .transpose()?;
        let own = Options::from_pairs(own.into_iter().map(|pair| pair.1), &BOOK)?;
        let basket = match open(basket, "expiry")? {
            Some(sheet) => own
                .forbid(&BASKET, "beside a table for the basket")
                .and(Listed::read(&sheet))
                .map(Basket::Listed)?,
            None if own.choice(&BASKET)? == Some("all") => Basket::EveryQuote,
            None => Basket::Own,
        };
        let defaults = defaults.into_iter().map(|(name, pair)| (name, pair.into())).collect();
        Ok(Self(
            Contents {
                sheet,
                market: market.clone(),
                terms: by_column,
                defaults,
                rows,
                cashflows,
                basket,
                warnings,
            }
            .into(),
        ))
    }

    /// Each trade's, in order. There is at least one.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = &str> {
        self.0.sheet.rows().map(id)
    }

    /// The id of the trade at an index, which is below the number of trades.
    pub fn id(&self, index: usize) -> &str {
        id(self.0.sheet.row(index))
    }

    /// The index of the trade with this id; or with none, of the only trade.
    pub fn find(&self, id: Option<&str>) -> Result<usize, Error> {
        let (name, count) = (&self.0.sheet.name, self.ids().len());
        match id.map(|id| (id, self.0.rows.get(id))) {
            None if count > 1 => refuse!(
                "{name} has {count} trades; pick one by its id, as in --id '{:.60}'",
                self.id(0)
            ),
            None => Ok(0),
            Some((_, Some(&index))) => Ok(index),
            Some((id, None)) => refuse!(
                "{name} has no trade '{id:.60}'; the nearest is '{:.60}'",
                nearest(id, self.ids()).unwrap_or_default()
            ),
        }
    }

    /// Refuses a book that has no such column.
    pub fn require_column(&self, name: &str) -> Result<(), Error> {
        match self.0.sheet.column(name) {
            Some(_) => Ok(()),
            None => refuse!("{} has no column {name:.60}; add one", self.0.sheet.name),
        }
    }

    /// Of the reading of its tables, and of its market's.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }
}

pub fn id(row: Row<'_>) -> &str {
    row.get("id").map_or("", |cell| cell.text)
}
