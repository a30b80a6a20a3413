//! One row of a book, as a trade with its curves and pricer.

use super::market::Market;
use super::trades::{Book, COMMON, Contents, OF_BONDS, OF_SWAPS, id};
use crate::api::{Curve, Pricer, Trade};
use crate::base::error::{Error, error};
use crate::dates::Date;
use crate::models::table::{self, CALIBRATE, MODELS};
use crate::models::{ModelKind, RowForm};
use crate::options::Topic;
use crate::options::pricing::PRICER;
use crate::options::trades::{BOND, CANCELLABLE_SWAP, CASHFLOWS, SWAPTION};
use crate::table::{Cell, Row, key};

type Built = Result<Trade, Error>;

/// A value of the column `type`.
struct TradeType {
    name: &'static str,
    topic: &'static Topic,
    /// Its columns beside the topic's options.
    columns: &'static [&'static str],
    takes_fixings: bool,
    /// From the row and its options. The inner error is the constructor's.
    build: fn(&Position, &str) -> Result<Built, Error>,
}

/// The first is the default.
static TYPES: [TradeType; 5] = [
    TradeType {
        name: "swaption",
        topic: &SWAPTION,
        columns: OF_SWAPS,
        takes_fixings: true,
        build: |position, options| {
            let Terms { start, end, notionals, rates, dates, .. } = position.terms()?;
            Ok(Trade::swaption(start, end, &notionals, &rates, dates.as_deref(), options))
        },
    },
    TradeType {
        name: "cancellable-swap",
        topic: &CANCELLABLE_SWAP,
        columns: OF_SWAPS,
        takes_fixings: true,
        build: |position, options| {
            let Terms { start, end, notionals, rates, dates, .. } = position.terms()?;
            Ok(Trade::cancellable_swap(start, end, &notionals, &rates, dates.as_deref(), options))
        },
    },
    TradeType {
        name: "bond",
        topic: &BOND,
        columns: OF_BONDS,
        takes_fixings: false,
        build: |position, options| {
            let Terms { start, end, notionals, rates, dates, prices } = position.terms()?;
            Ok(Trade::bond(start, end, &notionals, &rates, dates.as_deref(), &prices, options))
        },
    },
    TradeType {
        name: "accreter",
        topic: &BOND,
        columns: OF_BONDS,
        takes_fixings: false,
        build: |position, options| {
            let Terms { start, end, notionals, rates, dates, prices } = position.terms()?;
            let [notional] = notionals[..] else {
                return Err(position
                    .row
                    .require("notional")?
                    .error("is a list, but an accreter has one notional; keep the first"));
            };
            Ok(Trade::accreter(start, end, notional, &rates, dates.as_deref(), &prices, options))
        },
    },
    TradeType {
        name: "cashflows",
        topic: &CASHFLOWS,
        columns: &[],
        takes_fixings: false,
        build: |Position { book, row, .. }, options| match book
            .cashflows
            .as_ref()
            .and_then(|all| all.0.get(id(*row)))
        {
            Some(flows) => {
                Ok(Trade::cashflows(&flows.exercises, &flows.payments, &flows.amounts, options))
            }
            None => Err(row.error(
                "id",
                "no flows have this id; list them in the table of cash flows (--cashflows)",
            )),
        },
    },
];

/// The columns of the constructors' arguments, where their names differ.
const ARGUMENTS: [(&str, &str); 5] = [
    ("notionals", "notional"),
    ("rates", "rate"),
    ("vols", "model_vols"),
    ("steps", "model_steps"),
    ("loadings", "model_vols"),
];

struct Terms {
    start: Date,
    end: Date,
    notionals: Vec<f64>,
    rates: Vec<f64>,
    dates: Option<Vec<Date>>,
    prices: Vec<f64>,
}

/// One row of a book. Its errors say where in the table the fault lies.
pub struct Position<'a> {
    pub(super) book: &'a Contents,
    pub(super) row: Row<'a>,
    kind: &'static TradeType,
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
        let name = row.aligned()?.require("id")?;
        if book.rows[name.text] != index {
            return Err(name.error(format_args!(
                "is also the id on {}; rename one",
                book.sheet.row(book.rows[name.text]).position()
            )));
        }
        let kind = match row.get("type") {
            None => &TYPES[0],
            Some(cell) => {
                TYPES.iter().find(|kind| key(kind.name) == key(cell.text)).ok_or_else(|| {
                    cell.error(format_args!(
                        "is not a type of trade; use {}",
                        TYPES.each_ref().map(|kind| kind.name).join(", ")
                    ))
                })?
            }
        };
        let mut position = Position { book, row, kind, model: None, form: None, threads };
        position.choose_model()?;
        let (topic, columns) =
            position.form.map_or((&CALIBRATE, &[][..]), |form| (form.topic, form.columns));
        let applies = |column: &str| {
            COMMON.iter().chain(kind.columns).chain(columns).any(|own| *own == column)
                || [kind.topic, topic, &PRICER].iter().any(|topic| topic.term(column).is_some())
        };
        match row.cells().find(|cell| !applies(cell.key())) {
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

    /// Whether it has an `exercise_boundary`. Raw flows have no swap rate, and a simplex tree keeps no nodes.
    pub fn has_boundary(&self) -> Result<bool, Error> {
        Ok(!std::ptr::eq(self.kind.topic, &CASHFLOWS) && self.value("method")? != "simplex-tree")
    }

    /// An option's value in lower case, or empty.
    pub(super) fn value(&self, option: &str) -> Result<String, Error> {
        let pair = self.options(|name| name == option)?;
        Ok(pair.split_once('=').map_or("", |pair| pair.1).trim().to_lowercase())
    }

    /// The options whose names `wanted` picks: from the row, or else from the book's defaults.
    pub fn options(&self, wanted: impl Fn(&str) -> bool) -> Result<String, Error> {
        let option = |cell: Cell| Some(cell.option((*self.book.terms.get(cell.column())?)?));
        let own = self.row.cells().filter(|cell| wanted(cell.key())).filter_map(option);
        let defaults = self
            .book
            .defaults
            .iter()
            .filter(|(name, _)| wanted(name) && self.row.get(name).is_none());
        Ok(own
            .chain(defaults.map(|pair| Ok(pair.1.clone())))
            .collect::<Result<Vec<_>, _>>()?
            .join(";"))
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

    fn terms(&self) -> Result<Terms, Error> {
        let (row, numbers) = (self.row, |cell: Cell| cell.list(Cell::number));
        Ok(Terms {
            start: row.require("start")?.date()?,
            end: row.require("end")?.date()?,
            notionals: numbers(row.require("notional")?)?,
            rates: numbers(row.require("rate")?)?,
            dates: row
                .get("exercises")
                .or(row.get("call_dates"))
                .map(|cell| cell.list(Cell::date))
                .transpose()?,
            prices: row.get("call_prices").map_or(Ok(vec![1.0]), numbers)?,
        })
    }

    /// With its fees, and the market's fixings.
    pub fn trade(&self) -> Result<Trade, Error> {
        let (mut trade, market) =
            ((self.kind.build)(self, &self.options_of(self.kind.topic)?)?, &self.book.market);
        if let Some(fees) = self.row.get("fees").map(|cell| cell.list(Cell::number)).transpose()? {
            trade = trade.and_then(|trade| trade.with_fees(&fees));
        }
        if let Some(fixings) = market.fixings.as_ref().filter(|_| self.kind.takes_fixings) {
            let (discount, forward) = self.curve_indices()?;
            if let Some((dates, rates)) =
                fixings.of(&market.curves.items[forward.unwrap_or(discount)].0)?
            {
                trade = trade.and_then(|trade| trade.with_fixings(dates, rates));
            }
        }
        trade.map_err(|error| self.locate(error))
    }

    fn curve_indices(&self) -> Result<(usize, Option<usize>), Error> {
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
        let mut pricer =
            Pricer::new(&self.options_of(&PRICER)?).map_err(|error| self.locate(error))?;
        pricer.settings.threads = pricer.settings.threads.or(self.threads);
        Ok(pricer)
    }
}
