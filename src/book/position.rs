//! One row of a book, as a trade with its curves and pricer.

use super::columns::COMMON;
use super::kinds::TradeType;
use super::labels::Labels;
use super::market::Market;
use super::trades::{Book, Contents};
use crate::api::{Curve, Pricer, Trade};
use crate::base::error::{Error, error};
use crate::base::memory;
use crate::models::table::{self, CALIBRATE, MODELS};
use crate::models::{ModelKind, RowForm};
use crate::options::book::REFUSED;
use crate::options::pricing::PRICER;
use crate::options::trades::*;
use crate::options::{Term, Topic};
use crate::risk;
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
    /// Whether it has an option, or coupons that take a model.
    pub(super) has_model: bool,
    /// `None` if the row names no known model, which its calibration will say.
    pub(super) model: Option<&'static ModelKind>,
    /// How the row gives its model. `None` is by calibration to the trade, or to the book's basket.
    pub(super) form: Option<&'static RowForm>,
    /// For its pricer, unless the row says.
    threads: Option<usize>,
}

/// An export may fill a column for every trade, with n/a or 0 where it means nothing.
fn is_void(cell: &Cell) -> bool {
    cell.is_hole() || cell.bare_number() == Some(0.0)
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
        if let Some(why) =
            row.get(REFUSED).filter(|own| !own.is_hole() && !book.labels.is_label_alone(REFUSED))
        {
            return Err(row.locate(error!(Unsupported, "{:.1000}", why.text), None));
        }
        let (kind, style) = TradeType::of(row.get("type"))?;
        let mut position = Position {
            book,
            index,
            row,
            kind,
            style,
            has_model: true,
            model: None,
            form: None,
            threads,
        };
        position.has_model = kind.has_option || position.coupons_take_model()?;
        if position.has_model {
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
                || column == "caplet_vols" && !position.would_calibrate_to(column)
        };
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
    /// A floor or a cap needs one. An average takes one if it is given, for its small convexity.
    fn coupons_take_model(&self) -> Result<bool, Error> {
        let has = |column: &str| {
            self.row
                .get(column)
                .is_some_and(|cell| !cell.is_hole() && !cell.text.eq_ignore_ascii_case("none"))
        };
        let is_given = || {
            has("model_vols") || has("mean_reversion") && !self.book.market.vols.items.is_empty()
        };
        Ok(has("floor")
            || has("cap")
            || has("float_rate") && self.value("float_rate")? == "averaged" && is_given())
    }

    /// Whether a user may take a column to be its model's, though only another form of that model reads it.
    fn would_calibrate_to(&self, column: &str) -> bool {
        let mut forms = self.model.iter().flat_map(|kind| kind.row_forms);
        forms.any(|form| form.columns.contains(&column))
            && self.row.get(FLOOR.name()).or(self.row.get(CAP.name())).is_none()
    }

    /// Whether it has a floating leg, or floating coupons.
    fn floats(&self) -> bool {
        self.kind.has_floating_leg
            || self.is_bond() && self.row.get(FLOAT_FROM.name()).is_some_and(|cell| !cell.is_hole())
    }

    /// Whether a cell is one that an export or a default gives to every trade, and that means nothing for this one.
    fn is_spare(&self, cell: &Cell, is_default: bool) -> bool {
        let is_among = |groups: &[&[&Term]]| {
            groups.iter().copied().flatten().any(|term| term.name() == cell.key())
        };
        match cell.key() {
            "credit_spread" => {
                self.row.get(QUOTED_PRICE.name()).is_some() && (is_default || is_void(cell))
            }
            "premium" | "premium_date" => {
                let own = self.row.get(PREMIUM.name());
                own.is_none_or(|own| own.bare_number() == Some(0.0))
                    && (own.is_some() || is_default || cell.is_hole())
            }
            _ => {
                self.is_bond()
                    && !self.floats()
                    && is_among(&[FLOATING_LEG, COUPONS])
                    && (is_default || is_void(cell))
            }
        }
    }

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
        let own = self.row.cells().filter(|cell| wanted(cell.key()) && !self.is_spare(cell, false));
        let cells =
            own.chain(fills.filter(|cell| wanted(cell.key()) && !self.is_spare(cell, true)));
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

    /// With its fees, and the market's fixings. A bond with a quoted price is at the spread that this implies.
    pub fn trade(&self) -> Result<Trade, Error> {
        let trade = self.as_booked()?;
        if trade.rights.quoted_price.is_none() {
            return Ok(trade);
        }
        let (model, settings) = (self.model(&trade)?, self.pricer()?.settings);
        let solved =
            memory::calculation(|| risk::at_quoted_price(&model.inner, &trade.rights, settings));
        Ok(Trade { rights: solved.map_err(|error| self.locate(error))?.into(), ..trade })
    }

    pub(super) fn as_booked(&self) -> Result<Trade, Error> {
        let (options, market) = (self.options_of(self.kind.topic)?, &self.book.market);
        let mut fixings = None;
        if let Some(all) = market.fixings.as_ref().filter(|_| self.floats()) {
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
        let options = if self.has_model { self.options_of(&PRICER)? } else { String::new() };
        let mut pricer = Pricer::new(&options).map_err(|error| self.locate(error))?;
        pricer.settings.threads = pricer.settings.threads.or(self.threads);
        Ok(pricer)
    }
}
