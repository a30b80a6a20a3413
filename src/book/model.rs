//! The model of one row of a book: given by its parameters, or calibrated.

use std::sync::Arc;

use super::market::Market;
use super::position::Position;
use super::trades::Basket;
use crate::api::{Model, Trade, Vols};
use crate::base::error::{Error, refuse};
use crate::dates::{self, Date};
use crate::market;
use crate::models::table::{CALIBRATE, MODELS};
use crate::models::{ModelRow, RowForm, still};
use crate::options::market::SMILES;
use crate::options::pairs;
use crate::options::pricing::{FORMULA, MEAN_REVERSION};
use crate::options::trades::CONVENTION;
use crate::table::Cell;

impl Position<'_> {
    /// On the book's market. `trade` is this row's.
    pub fn model(&self, trade: &Trade) -> Result<Model, Error> {
        self.model_in(&self.book.market, trade)
    }

    pub(super) fn model_in(&self, market: &Market, trade: &Trade) -> Result<Model, Error> {
        let model = match self.form {
            _ if !self.has_model => {
                let (discount, forward) = self.curves_in(market)?;
                Model::new(discount, forward, |_| still())
            }
            Some(form) => {
                let (discount, forward) = self.curves_in(market)?;
                Model::new(discount, forward, |curves| {
                    (form.build)(curves, &FormRow { position: self, form, market })
                })
            }
            None => {
                // A mean reversion among the book's defaults is only for models that have one.
                let has_one = self.model.is_none_or(|kind| kind.takes(&MEAN_REVERSION));
                let applies = |name: &str| {
                    name != MEAN_REVERSION.name() || has_one || self.row.own(name).is_some()
                };
                self.calibrate(
                    market,
                    trade,
                    &self.options(|name| CALIBRATE.term(name).is_some() && applies(name))?,
                )
            }
        };
        model
            .and_then(|model| self.with_caplets(model, market, trade))
            .map_err(|error| self.locate(error))
    }

    /// Floors and caps take the quotes of `caplet_vols`, or else the row's own if those are of caplets or caps.
    fn with_caplets(&self, model: Model, market: &Market, trade: &Trade) -> Result<Model, Error> {
        let vols = match self.row.get("caplet_vols") {
            _ if !trade.rights.has_optionlets => None,
            Some(_) => Some(self.vols(market, "caplet_vols")?),
            None if model.inner.caplet_quotes().is_some() => None,
            None => self
                .vols(market, "vols")
                .ok()
                .filter(|own| own.quotes.rules.quotes != market::Quotes::Swaption),
        };
        let Some(vols) = vols else { return Ok(model) };
        let (discount, forward) = self.curves_in(market)?;
        let adjusted = vols
            .caplets_for(discount, forward, trade)
            .and_then(|caplets| model.with_caplets(&caplets));
        adjusted.map_err(|error| error.of("caplet_vols"))
    }

    /// One of [`model_variants`](crate::vocabulary::model_variants) in place of the row's own model,
    /// with those of the row's options that it has.
    pub fn model_as(&self, variant: &str, trade: &Trade) -> Result<Model, Error> {
        let mut all = MODELS.iter().flat_map(|kind| kind.variants().map(move |own| (kind, own)));
        let Some((kind, variant)) = all.find(|own| own.1.name == variant) else {
            refuse!("there is no model '{variant:.60}'; pass one of model_variants");
        };
        let is_open = |name: &str| {
            let term = CALIBRATE.term(name).filter(|term| kind.takes(term) && !term.is(&FORMULA));
            term.is_some_and(|term| !variant.unused.iter().any(|unused| unused.is(term)))
                && pairs(variant.fixed).all(|pair| pair.0 != name)
        };
        let own = self.options(is_open)?;
        let usual = pairs(variant.usual).filter(|usual| pairs(&own).all(|pair| pair.0 != usual.0));
        let usual = usual.map(|pair| pair.1).collect::<Vec<_>>().join(";");
        let options = format!("model={};{};{own};{usual}", kind.name, variant.fixed);
        self.with_caplets(
            self.calibrate(&self.book.market, trade, &options)?,
            &self.book.market,
            trade,
        )
    }

    /// To the book's basket, or else to the trade.
    fn calibrate(&self, market: &Market, trade: &Trade, options: &str) -> Result<Model, Error> {
        let ((discount, forward), vols) = (self.curves_in(market)?, self.vols(market, "vols")?);
        let basket = match &self.book.basket {
            Basket::Own => return Model::calibrate(discount, forward, vols, trade, options),
            Basket::EveryQuote => None,
            Basket::Listed(listed) => Some(listed.options()),
        };
        let options = format!("{options};{}", self.convention_for(&vols.quotes)?);
        Model::calibrate_basket(discount, forward, vols, basket, &options)
    }

    /// Those that a column names, or else the only ones.
    pub(super) fn vols<'m>(&self, market: &'m Market, column: &str) -> Result<&'m Vols, Error> {
        if market.vols.items.is_empty() {
            return Err(self.row.error(column, "there are no volatilities; add some to the market (--vols), or fill a column model_vols"));
        }
        market
            .vols(self.row.get(column).map(|cell| cell.text))
            .map_err(|error| self.row.error(column, error))
    }

    /// Quotes with no convention are on the swaps that the trade's names, or else on swaps like its own.
    fn convention_for(&self, quotes: &market::Vols) -> Result<String, Error> {
        let (lacks_one, name) = (quotes.rules.convention.is_none(), self.value("convention")?);
        let market =
            CONVENTION.choices().iter().find(|own| **own == name).map(|own| dates::Market(own));
        if let Some(market) = market.filter(|own| lacks_one && own.is_for_bonds()) {
            return Ok(format!("convention={}", market.swaps()));
        }
        let is_dating =
            |name: &str| ["convention", "calendar", "roll", "end_of_month"].contains(&name);
        self.options(|name| {
            lacks_one && is_convention(name) && (name.is_empty() || is_dating(name))
        })
    }
}

/// Whether an option describes the swaps behind quotes.
fn is_convention(option: &str) -> bool {
    SMILES.term(option).is_some()
}

struct FormRow<'a> {
    position: &'a Position<'a>,
    form: &'a RowForm,
    market: &'a Market,
}

impl ModelRow for FormRow<'_> {
    fn numbers(&self, column: &str) -> Result<Vec<f64>, Error> {
        self.position.row.require(column)?.list(Cell::number)
    }

    fn dates(&self, column: &str) -> Result<Vec<Date>, Error> {
        self.position.row.require(column)?.list(Cell::date)
    }

    fn is_filled(&self, column: &str) -> bool {
        self.position.row.get(column).is_some()
    }

    fn parameter(&self, option: &str) -> Result<f64, Error> {
        let value = self.position.value(option)?;
        value.parse().map_err(|_| {
            let problem =
                format!("model_vols needs a number for {option}, but {option} is '{value:.40}'");
            self.position.row.error(option, problem)
        })
    }

    fn options(&self, quotes: Option<&market::Vols>) -> Result<String, Error> {
        let own = self
            .position
            .options(|name| self.form.topic.term(name).is_some() && !is_convention(name))?;
        let convention = quotes.map(|quotes| self.position.convention_for(quotes)).transpose()?;
        Ok(format!("{own};{}", convention.unwrap_or_default()))
    }

    fn quotes(&self, column: &str) -> Result<Option<Arc<market::Vols>>, Error> {
        self.is_filled(column)
            .then(|| Ok(self.position.vols(self.market, column)?.quotes.clone()))
            .transpose()
    }

    fn error(&self, column: &str, problem: &str) -> Error {
        self.position.row.require(column).map_or_else(|empty| empty, |cell| cell.error(problem))
    }
}
