//! A table of trades, with the market that prices it.

use std::collections::HashMap;
use std::sync::Arc;

use super::attachments::Cashflows;
use super::basket::Listed;
use super::cache::RowCache;
use super::columns;
use super::kinds::TradeType;
use super::labels::Labels;
use super::market::Market;
use crate::base::error::{Error, refuse};
use crate::dates::Date;
use crate::options::book::{BASKET, BOOK};
use crate::options::trades::CREDIT_SPREAD;
use crate::options::{Options, Term, nearest, pairs};
use crate::table::{Input, Row, Sheet};

/// Trades in a table, each with its own model. One that fails does not stop the others.
#[derive(Clone)]
pub struct Book(pub(super) Arc<Contents>, pub(super) Option<RowCache>);

pub struct Contents {
    pub sheet: Sheet,
    pub market: Arc<Market>,
    /// The options among its columns and their defaults.
    terms: Vec<&'static Term>,
    pub labels: Labels,
    /// The ids of a table that has none.
    numbers: Vec<Box<str>>,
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
        let (own, fills): (Vec<_>, Vec<_>) =
            pairs(options).partition(|pair| BOOK.term(&pair.0).is_some());
        let own = Options::from_pairs(own.into_iter().map(|pair| pair.1), &BOOK)?;
        let fills = fills.iter().map(|pair| pair.1.split_once('=').unwrap_or((pair.1, "")));
        let fills: Vec<_> = fills.map(|(name, value)| (name.trim(), value.trim())).collect();
        let (sheet, kept) = columns::open(&trades.read_with(&own)?, &fills)?;
        let count = sheet.rows().len();
        let numbers = match count {
            _ if sheet.has("id") => Vec::new(),
            1 => vec!["trade".into()],
            _ => (1..=count).map(|number| number.to_string().into()).collect(),
        };
        let is_label = |term: &Term| kept.iter().any(|own| own.1 && own.0 == term.name());
        let mut terms: Vec<&Term> = Vec::new();
        for term in columns::terms().filter(|term| sheet.has(term.name()) && !is_label(term)) {
            terms.extend(terms.iter().all(|own| own.name() != term.name()).then_some(term));
        }
        let mut warnings = [&market.warnings[..], &sheet.warnings].concat();
        warnings.extend(missing_spread(&sheet));
        let mut book = Contents {
            labels: Labels::new(&sheet, kept, market, &mut warnings),
            sheet,
            market: market.clone().into(),
            terms,
            numbers,
            rows: HashMap::with_capacity(count),
            cashflows: None,
            basket: Basket::Own,
            warnings,
        };
        for index in 0..count {
            let id = book.id(index).into();
            book.rows.entry(id).or_insert(index);
        }
        if let Some(input) = cashflows {
            let is_trade = |id: &str| book.rows.contains_key(id);
            book.cashflows =
                Some(Cashflows::read(&input.read_with(&own)?, is_trade, &mut book.warnings)?);
        }
        book.basket = match basket {
            Some(input) => {
                own.forbid(&BASKET, "beside a table for the basket")?;
                Basket::Listed(Listed::read(&input.read_with(&own)?, &mut book.warnings)?)
            }
            None if own.choice(&BASKET)? == Some("all") => Basket::EveryQuote,
            None => Basket::Own,
        };
        Ok(Self(book.into(), None))
    }

    /// Each trade's, in order. There is at least one. A table with no ids has them numbered from 1.
    pub fn ids(&self) -> impl ExactSizeIterator<Item = &str> {
        (0..self.0.sheet.rows().len()).map(|index| self.0.id(index))
    }

    /// The id of the trade at an index, which is below the number of trades.
    pub fn id(&self, index: usize) -> &str {
        self.0.id(index)
    }

    /// That of its market's first curve, if it has any.
    pub fn valuation(&self) -> Option<Date> {
        self.0.market.valuation()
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
        match self.0.sheet.has(name) {
            true => Ok(()),
            false => refuse!("{} has no column {name:.60}; add one", self.0.sheet.name),
        }
    }

    /// Of the reading of its tables, and of its market's.
    pub fn warnings(&self) -> &[String] {
        &self.0.warnings
    }
}

impl Contents {
    pub fn id(&self, index: usize) -> &str {
        let own = || self.sheet.row(index).get("id").map_or("", |cell| cell.text);
        self.numbers.get(index).map_or_else(own, Box::as_ref)
    }

    /// The option that a column is.
    pub fn term(&self, column: &str) -> Option<&'static Term> {
        self.terms.iter().copied().find(|term| term.name() == column)
    }
}

/// A data frame has lost the difference between an empty cell and an error, and a bond with no spread
/// among bonds that have one is more likely the error.
fn missing_spread(sheet: &Sheet) -> Option<String> {
    let column = sheet.column(CREDIT_SPREAD.name()).filter(|_| sheet.is_frame())?;
    let is_bond = |row: &Row| {
        TradeType::of(row.get("type"))
            .is_ok_and(|own| own.0.topic.term(CREDIT_SPREAD.name()).is_some())
    };
    let row = sheet
        .rows()
        .filter(is_bond)
        .find(|row| row.get(CREDIT_SPREAD.name()).or(row.get("quoted_price")).is_none())?;
    Some(format!(
        "{} is missing, so it is 0. pandas reads an error such as #N/A as missing too; fill it, or \
         pass the path of the file",
        row.at(column).place()
    ))
    .filter(|_| sheet.cells_of(column).next().is_some())
}
