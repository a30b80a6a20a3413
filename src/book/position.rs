//! One row of a book, as a trade with its curves and pricer.

use super::columns::COMMON;
use super::kinds::TradeType;
use super::labels::Labels;
use super::market::Market;
use super::trades::{Book, Contents};
use crate::api::{Curve, Pricer, Trade};
use crate::base::error::{Error, error};
use crate::models::table::{self, CALIBRATE, MODELS};
use crate::models::{ModelKind, RowForm};
use crate::options::Topic;
use crate::options::pricing::PRICER;
use crate::options::trades::{BOND, CASHFLOWS, EXERCISE};
use crate::table::{Cell, Row};

/// The columns of the constructors' arguments, where their names differ.
const ARGUMENTS: [(&str, &str); 5] = [
    ("notionals", "notional"),
    ("rates", "rate"),
    ("vols", "model_vols"),
    ("steps", "model_steps"),
    ("loadings", "model_vols"),
];

/// One row of a book. Its errors say where in the table the fault lies.
pub struct Position<'a> {
    pub(super) book: &'a Contents,
    pub(super) index: usize,
    pub(super) row: Row<'a>,
    pub(super) kind: &'static TradeType,
    /// The style of exercise that its type names.
    style: Option<&'static str>,
    /// `None` if the row names no known model, which its calibration will say.
    pub(super) model: Option<&'static ModelKind>,
    /// How the row gives its model. `None` is by calibration to the trade, or to the book's basket.
    pub(super) form: Option<&'static RowForm>,
    /// For its pricer, unless the row says.
    threads: Option<usize>,
}

impl Book {
    /// The row at an index, which is below the number of trades. Its pricer has so many `threads`,
    /// unless the row says otherwise; `None` is all cores.
    pub fn position(&self, index: usize, threads: Option<usize>) -> Result<Position<'_>, Error> {
        let (book, row) = (&*self.0, self.0.sheet.row(index));
        if row.aligned()?.sheet().has("id") {
            let name = row.require("id")?;
            if book.rows[name.text] != index {
                let other = book.sheet.row(book.rows[name.text]).position();
                return Err(name.error(format_args!("is also the id on {other}; rename one")));
            }
        }
        let (kind, style) = TradeType::of(row.get("type"))?;
        let mut position =
            Position { book, index, row, kind, style, model: None, form: None, threads };
        if kind.has_option {
            position.choose_model()?;
        }
        Labels::check_currency(row)?;
        let (topic, columns) =
            position.form.map_or((&CALIBRATE, &[][..]), |form| (form.topic, form.columns));
        let applies = |cell: &Cell| {
            let column = cell.key();
            COMMON.iter().chain(kind.columns).chain(columns).any(|own| *own == column)
                || [kind.topic, topic, &PRICER].iter().any(|topic| topic.term(column).is_some())
                || book.labels.is_label_alone(column)
        };
        // An export may fill a column for every trade, with n/a or 0 where it means nothing.
        let is_void = |cell: &Cell| cell.is_hole() || cell.bare_number() == Some(0.0);
        match row.cells().find(|cell| !applies(cell) && !is_void(cell)) {
            Some(cell) => {
                Err(cell
                    .error(format_args!("would be ignored by this {}; clear the cell", kind.name)))
            }
            None => Ok(position),
        }
    }
}

impl<'a> Position<'a> {
    fn choose_model(&mut self) -> Result<(), Error> {
        let name = self.value("model")?;
        self.model = table::named(&name);
        self.form = self
            .model
            .and_then(|kind| kind.row_forms.iter().find(|form| self.row.get(form.when).is_some()));
        if self.form.is_none() && self.row.get("model_vols").is_some() {
            let takers = MODELS
                .iter()
                .filter(|kind| kind.row_forms.iter().any(|form| form.when == "model_vols"));
            let names = takers.map(|kind| kind.name).collect::<Vec<_>>().join(", ");
            return Err(self.row.error(
                "model",
                format_args!(
                    "model '{name:.40}' does not take model_vols; clear them, or use {names}"
                ),
            ));
        }
        Ok(())
    }

    /// Whether it is a bond or an accreter.
    pub fn is_bond(&self) -> bool {
        std::ptr::eq(self.kind.topic, &BOND)
    }

    /// Whether it has an `exercise_boundary`. A swap has no exercise, raw flows no swap rate, and a
    /// simplex tree no nodes.
    pub fn has_boundary(&self) -> Result<bool, Error> {
        Ok(self.kind.has_option
            && !std::ptr::eq(self.kind.topic, &CASHFLOWS)
            && self.value("method")? != "simplex-tree")
    }

    /// An option's value in lower case, or empty.
    pub(super) fn value(&self, option: &str) -> Result<String, Error> {
        let pair = self.options(|name| name == option)?;
        Ok(pair.split_once('=').map_or("", |pair| pair.1).trim().to_lowercase())
    }

    /// The options whose names `wanted` picks: from the row, or else from the book's defaults.
    pub fn options(&self, wanted: impl Fn(&str) -> bool) -> Result<String, Error> {
        let style = self
            .style
            .filter(|_| wanted(EXERCISE.name()) && self.row.own(EXERCISE.name()).is_none());
        let fills =
            self.row.fills().filter(|cell| style.is_none() || cell.key() != EXERCISE.name());
        let cells = self.row.cells().chain(fills).filter(|cell| wanted(cell.key()));
        let option = |cell: Cell| Some(cell.option(self.book.term(cell.key())?));
        let implied = style.map(|style| Ok(format!("{}={style}", EXERCISE.name())));
        Ok(cells.filter_map(option).chain(implied).collect::<Result<Vec<_>, _>>()?.join(";"))
    }

    /// The value of a column, if this type of trade has it.
    pub(super) fn cell(&self, column: &str) -> Option<Cell<'a>> {
        self.kind.has_column(column).then(|| self.row.get(column)).flatten()
    }

    pub(super) fn options_of(&self, topic: &Topic) -> Result<String, Error> {
        self.options(|name| topic.term(name).is_some())
    }

    /// Says where in the book an error belongs: in the column of its argument, if it has one.
    pub(super) fn locate(&self, error: Error) -> Error {
        if error.place().row.is_some() {
            return error;
        }
        let argument = error.place().argument.clone().unwrap_or_default();
        let column =
            ARGUMENTS.iter().find(|pair| pair.0 == argument).map_or(&*argument, |pair| pair.1);
        let error = match column {
            "extrapolate" => error
                .clone()
                .reworded(format!("{error} in --curve-options, or the curves' own options")),
            _ => error,
        };
        self.row.locate(error, Some(column))
    }

    /// With its fees, and the market's fixings.
    pub fn trade(&self) -> Result<Trade, Error> {
        let (options, market) = (self.options_of(self.kind.topic)?, &self.book.market);
        let mut fixings = None;
        if let Some(all) = market.fixings.as_ref().filter(|_| self.kind.has_floating_leg) {
            let (discount, forward) = self.curve_indices()?;
            fixings = all.of(&market.curves.items[forward.unwrap_or(discount)].0)?;
        }
        let trade_at = |rate: Option<f64>| {
            let trade = (self.kind.build)(self, &options, rate)?;
            let with_fixings = |trade: Trade| match fixings {
                Some((dates, rates)) => trade.with_fixings(dates, rates),
                None => Ok(trade),
            };
            trade.and_then(with_fixings).map_err(|error| self.locate(error))
        };
        let trade = trade_at(self.at_the_money(|rate| trade_at(Some(rate)))?)?;
        match self.cell("fees").map(|cell| cell.list(Cell::amount)).transpose()? {
            Some(fees) => trade.with_fees(&fees).map_err(|error| self.locate(error)),
            None => Ok(trade),
        }
    }

    pub(super) fn curve_indices(&self) -> Result<(usize, Option<usize>), Error> {
        let find = |column: &str| {
            let cell = self.row.get(column);
            let found = self.book.market.curves.position(cell.map(|cell| cell.text));
            found.map_err(|error| {
                cell.map_or_else(
                    || self.row.error(column, &error),
                    |cell| cell.locate(error.clone()),
                )
            })
        };
        let (discount, forward) =
            (find("discount")?, self.row.get("forward").map(|_| find("forward")).transpose()?);
        Ok((discount, forward.filter(|&forward| forward != discount)))
    }

    /// The discount curve, and the forward curve if that is another.
    pub fn curves(&self) -> Result<(&'a Curve, Option<&'a Curve>), Error> {
        self.curves_in(&self.book.market)
    }

    /// `market` is the book's, or a shifted copy.
    pub(super) fn curves_in<'m>(
        &self,
        market: &'m Market,
    ) -> Result<(&'m Curve, Option<&'m Curve>), Error> {
        let ((discount, forward), curves) = (self.curve_indices()?, &market.curves.items);
        match curves.get(discount.max(forward.unwrap_or(0))) {
            Some(_) => Ok((&curves[discount].1, forward.map(|forward| &curves[forward].1))),
            None => Err(error!(
                InvalidArgument,
                "the scenario is of another market; read it with this book"
            )),
        }
    }

    /// The method and its settings.
    pub fn pricer(&self) -> Result<Pricer, Error> {
        let options = if self.kind.has_option { self.options_of(&PRICER)? } else { String::new() };
        let mut pricer = Pricer::new(&options).map_err(|error| self.locate(error))?;
        pricer.settings.threads = pricer.settings.threads.or(self.threads);
        Ok(pricer)
    }
}
