//! Pricers.

use super::{Model, Trade};
use crate::base::error::{Error, refuse};
use crate::base::{memory, parallel};
use crate::method::Settings;
use crate::options::Options;
use crate::options::pricing::PRICER;
use crate::report::Report;
use crate::risk::{self, measures};

/// A numerical method and its settings.
#[derive(Clone, Debug)]
pub struct Pricer {
    pub(crate) settings: Settings,
}

impl Pricer {
    /// The options are those of the `pricer` topic.
    pub fn new(options: &str) -> Result<Self, Error> {
        let options = Options::parse(options, &PRICER)?;
        Ok(Self { settings: options.settings()? })
    }

    /// Whether the model has this pricer's method at all.
    pub fn suits(&self, model: &Model) -> bool {
        self.settings.suit(model.inner.dynamics())
    }

    /// The value to the holder on the valuation date, in the units of the notional.
    pub fn price(&self, model: &Model, trade: &Trade) -> Result<f64, Error> {
        let price =
            memory::calculation(|| risk::price(&model.inner, &trade.rights, self.settings))?;
        if !price.is_finite() {
            refuse!(Internal, "the price is not a finite number; please report it with the inputs");
        }
        Ok(price)
    }

    /// The price of each trade under its model, on all cores. One that fails leaves the rest alone.
    pub fn price_many(&self, book: &[(&Model, &Trade)]) -> Vec<Result<f64, Error>> {
        let each = Self { settings: self.settings.shared_by(book.len()) };
        parallel::map(book.len(), self.settings.threads, |i| each.price(book[i].0, book[i].1))
    }

    /// The terms of the `measures` topic that are named in `measures`, separated by commas.
    pub fn evaluate(&self, model: &Model, trade: &Trade, measures: &str) -> Result<Report, Error> {
        let (model, measures) = ((&model.inner, &model.par), (measures, false));
        memory::calculation(|| measures::evaluate(model, &trade.rights, self.settings, measures))
    }

    /// The credit spread at which a bond or accreter is worth `price`, which includes accrued
    /// interest. The model is not calibrated again.
    pub fn implied_spread(&self, model: &Model, bond: &Trade, price: f64) -> Result<f64, Error> {
        memory::calculation(|| {
            risk::implied_spread(&model.inner, &bond.rights, price, self.settings)
        })
    }
}
