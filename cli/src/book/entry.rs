//! One row of a book, as a trade with its curves and pricer.

use anyhow::{Context, Error, Result, anyhow};
use bermudan::vocabulary::topic;
use bermudan::{Curve, Pricer, Trade};

use super::{Book, Market, id};
use crate::input::{Cell, Row, key};

const COMMON: [&str; 9] =
    ["id", "type", "discount", "forward", "vols", "fees", "market_price", "model", "model_vols"];
const SWAP: &[&str] = &["notional", "rate", "start", "end", "exercises"];
const BOND: &[&str] = &["notional", "rate", "start", "end", "call_dates", "call_prices"];
/// Each type of trade, the topic of its options, and its other columns.
const TYPES: [(&str, &str, &[&str]); 5] = [
    ("swaption", "swaption", SWAP),
    ("cancellable_swap", "cancellable_swap", SWAP),
    ("bond", "bond", BOND),
    ("accreter", "bond", BOND),
    ("cashflows", "cashflows", &[]),
];

pub struct Entry<'a> {
    pub(super) book: &'a Book,
    pub row: Row<'a>,
    /// An item of [`TYPES`].
    kind: (&'static str, &'static str, &'static [&'static str]),
}

impl<'a> Entry<'a> {
    pub fn new(book: &'a Book, row: Row<'a>) -> Result<Self> {
        let name = row.aligned()?.require("id")?;
        if book.lines[name.text] != row.line() {
            return Err(name.error(format_args!(
                "is also the id on line {}; rename one",
                book.lines[name.text]
            )));
        }
        let kind = match row.get("type") {
            None => TYPES[0],
            Some(cell) => TYPES.into_iter().find(|kind| kind.0 == key(cell.text)).ok_or_else(|| {
                cell.error("is not a type of trade; use swaption, cancellable-swap, bond, accreter or cashflows")
            })?,
        };
        let entry = Self { book, row, kind };
        let model = entry.model_columns()?;
        let applies = |column: &str| {
            [kind.1, model.0, "pricer"].iter().any(|topic| has(topic, column))
                || COMMON.iter().chain(kind.2).chain(model.1).any(|own| *own == column)
        };
        let stray = row.cells().find(|cell| !applies(cell.key()));
        match stray {
            Some(cell) => {
                Err(cell.error(format_args!("would be ignored by this {}; clear the cell", kind.0)))
            }
            None => Ok(entry),
        }
    }

    pub fn is_bond(&self) -> bool {
        self.kind.1 == "bond"
    }

    /// Raw flows have no swap rate, and a simplex tree keeps no nodes.
    pub fn has_boundary(&self) -> Result<bool> {
        Ok(self.kind.0 != "cashflows" && self.value("method")? != "simplex-tree")
    }

    /// An option's value in lower case, or empty.
    pub(super) fn value(&self, option: &str) -> Result<String> {
        let pair = self.options(|name| name == option)?;
        Ok(pair.split_once('=').map_or("", |pair| pair.1).trim().to_lowercase())
    }

    /// The options that `wanted` picks: from the row, or else from `--set`.
    pub fn options(&self, wanted: impl Fn(&str) -> bool) -> Result<String> {
        let own = self.row.cells().filter(|cell| wanted(cell.key())).map(Cell::option);
        let set = self
            .book
            .defaults
            .iter()
            .filter(|(name, _)| wanted(name) && self.row.get(name).is_none());
        Ok(own.chain(set.map(|pair| Ok(pair.1.clone()))).collect::<Result<Vec<_>>>()?.join(";"))
    }

    /// Says where in the book the library's error belongs: in the column that it names, if any.
    pub fn locate(&self, error: bermudan::Error) -> Error {
        let message = error.to_string();
        let first = message.split(|c: char| !c.is_alphanumeric() && c != '_').next().unwrap_or("");
        let column =
            [first, first.trim_end_matches('s')].into_iter().find_map(|name| self.row.get(name));
        let hint = if message.contains("extrapolate=true") { " in --curve-options" } else { "" };
        anyhow!("{}: {message}{hint}", column.map_or_else(|| self.row.place(), |cell| cell.place()))
    }

    pub fn trade(&self) -> Result<Trade> {
        self.trade_at(None)
    }

    /// With a bond's credit spread replaced, if one is given.
    pub fn trade_at(&self, credit_spread: Option<f64>) -> Result<Trade> {
        let (row, (kind, topic, _)) = (self.row, self.kind);
        let mut options = self.options(|name| {
            has(topic, name) && !(name == "credit_spread" && credit_spread.is_some())
        })?;
        options.extend(credit_spread.map(|spread| format!(";credit_spread={spread}")));
        let numbers =
            |column: &str| self.row.get(column).map(|cell| cell.list(Cell::number)).transpose();
        let mut trade = if kind == "cashflows" {
            let flows = self.book.cashflows.as_ref().and_then(|all| all.0.get(id(row)));
            let flows = flows.with_context(|| {
                format!("{}: no flows have this id; list them in --cashflows", row.place())
            })?;
            Trade::cashflows(&flows.exercises, &flows.payments, &flows.amounts, &options)
        } else {
            let (start, end) = (row.require("start")?.date()?, row.require("end")?.date()?);
            let [notionals, rates] =
                ["notional", "rate"].map(|column| row.require(column)?.list(Cell::number));
            let dates = self
                .row
                .get("exercises")
                .or(self.row.get("call_dates"))
                .map(|cell| cell.list(Cell::date))
                .transpose()?;
            let (notionals, rates, dates) = (notionals?, rates?, dates.as_deref());
            let prices = numbers("call_prices")?.unwrap_or(vec![1.0]);
            match (kind, &notionals[..]) {
                ("swaption", _) => Trade::swaption(start, end, &notionals, &rates, dates, &options),
                ("cancellable_swap", _) => {
                    Trade::cancellable_swap(start, end, &notionals, &rates, dates, &options)
                }
                ("bond", _) => {
                    Trade::bond(start, end, &notionals, &rates, dates, &prices, &options)
                }
                (_, &[notional]) => {
                    Trade::accreter(start, end, notional, &rates, dates, &prices, &options)
                }
                _ => {
                    return Err(row
                        .require("notional")?
                        .error("is a list, but an accreter has one notional; keep the first"));
                }
            }
        };
        if let Some(fees) = numbers("fees")? {
            trade = trade.and_then(|trade| trade.with_fees(&fees));
        }
        if let (Some(fixings), "swaption" | "cancellable_swap") = (&self.book.fixings, kind) {
            let curve = self.row.get("forward").or(self.row.get("discount"));
            let curve = self
                .book
                .market
                .curves
                .find(curve.map(|cell| cell.text))
                .with_context(|| row.place())?;
            if let Some((dates, rates)) = fixings.of(&curve.0) {
                trade = trade.and_then(|trade| trade.with_fixings(dates, rates));
            }
        }
        trade.map_err(|error| self.locate(error))
    }

    /// The discount curve, and the forward curve if that is another; each with whether it was
    /// bootstrapped.
    pub fn curves<'m>(&self, market: &'m Market) -> Result<[Option<&'m (Curve, bool)>; 2]> {
        let find = |cell: Option<Cell>| {
            let place = || {
                cell.map_or_else(
                    || format!("{}, column discount", self.row.place()),
                    |cell| cell.place(),
                )
            };
            market.curves.find(cell.map(|cell| cell.text)).with_context(place)
        };
        let (discount, forward) = (
            find(self.row.get("discount"))?,
            self.row.get("forward").map(|c| find(Some(c))).transpose()?,
        );
        Ok([
            Some(&discount.1),
            forward.filter(|forward| forward.0 != discount.0).map(|forward| &forward.1),
        ])
    }

    pub fn curve_pair<'m>(&self, market: &'m Market) -> Result<(&'m Curve, Option<&'m Curve>)> {
        let [discount, forward] = self.curves(market)?.map(|curve| curve.map(|curve| &curve.0));
        Ok((discount.expect("a trade has a discount curve"), forward))
    }

    pub fn pricer(&self) -> Result<Pricer> {
        Pricer::new(&self.options(|name| has("pricer", name))?).map_err(|error| self.locate(error))
    }
}

pub(super) fn has(topic_name: &str, option: &str) -> bool {
    topic(topic_name).is_some_and(|topic| topic.term(option).is_some())
}
