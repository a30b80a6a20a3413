//! Pricers.

use super::options::Options;
use super::vocabulary::pricing::*;
use super::{Model, Report, Trade, measures};
use crate::base::error::{Error, refuse};
use crate::base::parallel;
use crate::method::Settings;
use crate::risk;

/// A numerical method and its settings.
#[derive(Clone, Debug)]
pub struct Pricer {
    pub(crate) settings: Settings,
    pub(crate) bumps: bool,
}

impl Pricer {
    /// The options are those of the `pricer` topic.
    pub fn new(options: &str) -> Result<Self, Error> {
        let options = Options::parse(options, &PRICER)?;
        Ok(Self { settings: options.settings()?, bumps: options.choice(&RISK)? == Some("bump") })
    }

    /// The value to the holder on the valuation date, in the units of the notional.
    pub fn price(&self, model: &Model, trade: &Trade) -> Result<f64, Error> {
        let price = risk::price(&model.inner, &trade.0, self.settings)?;
        if !price.is_finite() {
            refuse!(Internal, "the price is not a finite number; please report it with the inputs");
        }
        Ok(price)
    }

    /// The price of each trade under its model, on all cores. One that fails leaves the rest alone.
    pub fn price_many(&self, book: &[(&Model, &Trade)]) -> Vec<Result<f64, Error>> {
        let each = Self { settings: self.settings.shared_by(book.len()), ..*self };
        parallel::map(book.len(), self.settings.threads, |i| each.price(book[i].0, book[i].1))
    }

    /// The terms of the `measures` topic that are named in `measures`, separated by commas.
    pub fn evaluate(&self, model: &Model, trade: &Trade, measures: &str) -> Result<Report, Error> {
        measures::evaluate(self, model, trade, measures)
    }

    /// The credit spread at which a bond or accreter is worth `price`, which includes accrued
    /// interest. The model is not calibrated again.
    pub fn implied_spread(&self, model: &Model, bond: &Trade, price: f64) -> Result<f64, Error> {
        risk::implied_spread(&model.inner, &bond.0, price, self.settings)
    }
}
