//! What the table of models knows of each.

use std::sync::Arc;

use super::spec::Made;
use crate::base::error::{Error, Result, refuse, refuse_argument};
use crate::calibration::Target;
use crate::dates::Date;
use crate::market::{Curves, Vols};
use crate::model::check_mean_reversion;
use crate::options::pricing::{FORMULA, MEAN_REVERSION, VOLATILITY};
use crate::options::{Options, Term, Topic};

pub struct ModelKind {
    /// The value of the option `model`.
    pub name: &'static str,
    /// For messages.
    pub title: &'static str,
    /// The options of a calibration that it shares with other models, and those that are its own.
    pub shared: &'static [&'static Term],
    pub own: &'static [&'static Term],
    /// Whether it can be fitted to a list of options, and not only to a trade.
    pub takes_basket: bool,
    /// Whether a best fit finds some of its parameters, even beside a volatility for each expiry.
    pub fits_shape: bool,
    pub calibrate: fn(Request) -> Made,
    /// The options of its own constructors.
    pub topics: &'static [&'static Topic],
    /// The ways in which a row of a book can give it, in place of a calibration to the trade.
    pub row_forms: &'static [RowForm],
    /// The forms in which it is compared with other models. With none, it is compared as it is.
    pub variants: &'static [Variant],
}

pub struct Request<'a> {
    pub curves: &'a Curves,
    pub vols: &'a Arc<Vols>,
    pub target: Target,
    pub options: &'a Options<'a>,
}

pub struct RowForm {
    /// It applies to a row that fills this column.
    pub when: &'static str,
    pub topic: &'static Topic,
    /// Its columns beside the topic's options.
    pub columns: &'static [&'static str],
    pub build: fn(&Curves, &dyn ModelRow) -> Made,
}

#[derive(Clone, Copy)]
pub struct Variant {
    pub name: &'static str,
    /// Options that make it what it is, and options that apply unless the user sets them.
    pub fixed: &'static str,
    pub usual: &'static str,
    /// Options of the model that it has no use for.
    pub unused: &'static [&'static Term],
}

/// A row of a book, as a model reads it.
pub trait ModelRow {
    fn numbers(&self, column: &str) -> Result<Vec<f64>>;

    fn dates(&self, column: &str) -> Result<Vec<Date>>;

    fn is_filled(&self, column: &str) -> bool;

    /// An option that must be a number, from the row or from the book's defaults.
    fn parameter(&self, option: &str) -> Result<f64>;

    /// Those of the row's form, as text. The trade's convention is among them only if `quotes` need it.
    fn options(&self, quotes: Option<&Vols>) -> Result<String>;

    /// Those that a cell names. `None` if it is empty.
    fn quotes(&self, column: &str) -> Result<Option<Arc<Vols>>>;

    /// `problem` follows the cell's text.
    fn error(&self, column: &str, problem: &str) -> Error;
}

impl ModelKind {
    pub fn variants(&self) -> impl Iterator<Item = Variant> {
        let plain = Variant { name: self.name, fixed: "", usual: "", unused: &[] };
        self.variants.iter().copied().chain(self.variants.is_empty().then_some(plain))
    }

    pub fn takes(&self, term: &Term) -> bool {
        self.shared.iter().chain(self.own).any(|own| own.is(term))
    }
}

impl Options<'_> {
    /// Of a model that cannot fit it.
    pub fn mean_reversion(&self, model: &ModelKind) -> Result<f64> {
        if self.is_fit(&MEAN_REVERSION) {
            refuse!(
                Unsupported,
                "mean_reversion=fit is for the Gaussian models; give model={} a number",
                model.name
            );
        }
        match self.number(&MEAN_REVERSION, -1e6..=1e6, "pass 3% as 0.03")? {
            Some(given) => {
                check_mean_reversion(given).map_err(|error| error.of(MEAN_REVERSION.name()))
            }
            None => refuse_argument!(
                MEAN_REVERSION.name(),
                "option mean_reversion is missing; set it to a number such as 0.03"
            ),
        }
    }

    /// `None` if it is to be fitted.
    pub fn mean_reversion_or_fit(&self, model: &ModelKind) -> Result<Option<f64>> {
        if self.is_fit(&MEAN_REVERSION) { Ok(None) } else { self.mean_reversion(model).map(Some) }
    }

    /// Whether one volatility is wanted by best fit, in place of one for each expiry.
    pub fn is_constant(&self) -> Result<bool> {
        Ok(self.choice(&VOLATILITY)? == Some("constant"))
    }

    /// Refuses `formula=rebonato`.
    pub fn exact_only(&self) -> Result<()> {
        match self.choice(&FORMULA)? {
            Some("rebonato") => self.forbid(&FORMULA, "except in the best fit of one Gaussian factor, with volatility=constant or mean_reversion=fit"),
            _ => Ok(()),
        }
    }
}
