//! How well a calibrated model meets each quote.

use std::sync::OnceLock;

use super::basket::{Basket, Instrument};
use super::levels::Precision;
use super::model::{Calibration, Model, Source};
use super::repricer::Repricer;
use super::selection::Target;
use super::{g2, rebonato};
use crate::base::error::Result;
use crate::dates::Date;
use crate::market::{Law, Payoff, Quotes, Vols};
use crate::model::{Dynamics, European, Gaussian};

/// What a tree or a simulation may miss of a quote that it meets: a share of the price, or of the
/// notional. That is the noise of a caplet on the default paths.
const NUMERICAL_MISS: (f64, f64) = (0.0025, 0.05e-4);

/// Prices are of the side that is out of the money.
#[derive(Clone)]
pub struct Fit {
    pub notice: Date,
    pub expiry: f64,
    pub tenor: f64,
    pub payoff: Payoff,
    pub market_vol: f64,
    /// Zero if the quotes' formula cannot reach the model's price.
    pub model_vol: f64,
    pub market_price: f64,
    pub model_price: f64,
    pub met: bool,
}

/// How near a model's price must be to meet a quote.
#[derive(Clone, Copy)]
pub struct Tolerance {
    pub share: f64,
    pub amount: f64,
    /// Of the basket's options.
    pub notional: f64,
}

/// A basket of a calibrated model, with what it was made from.
pub struct Rows<'a> {
    pub basket: &'a Basket,
    pub target: &'a Target,
    pub vols: &'a Vols,
    /// The model's prices, once a report or a warning has needed them.
    pub prices: &'a OnceLock<Vec<f64>>,
}

impl Tolerance {
    pub fn admits(self, quote: &Instrument, price: f64) -> bool {
        (price - quote.price).abs()
            <= (self.share * quote.price).max(self.amount) + 1e-16 * quote.annuity
    }
}

impl Target {
    fn trade_notional(&self) -> Option<f64> {
        if let Self::Trade { trade, .. } = self { Some(trade.scale) } else { None }
    }
}

impl<'a> Rows<'a> {
    /// By the model's default method.
    pub fn prices(&self, model: &Model) -> Result<&'a [f64]> {
        if let Some(prices) = self.prices.get() {
            return Ok(prices);
        }
        let (basket, curves) = (self.basket, &model.curves);
        let prices = match &model.dynamics {
            Dynamics::Gaussian(model) => self.gaussian_prices(model, false)?,
            Dynamics::G2(model) => {
                let pricer = g2::Pricer::new(basket, model)?;
                basket
                    .instruments
                    .iter()
                    .map(|quote| pricer.exact(model, quote))
                    .collect::<Result<_>>()?
            }
            dynamics => Repricer::new((basket, self.target), (dynamics, curves), |_| false)?
                .prices(dynamics, curves, Precision::Full)?,
        };
        Ok(self.prices.get_or_init(|| prices))
    }

    pub fn tolerance(&self, dynamics: &Dynamics) -> Tolerance {
        // Only a trade's own swaptions have its notional. Every other option has a notional of 1.
        let own =
            self.target.trade_notional().filter(|_| self.vols.rules.quotes == Quotes::Swaption);
        let notional = own.unwrap_or(1.0);
        let (share, amount) = match dynamics {
            Dynamics::Gaussian(_) | Dynamics::G2(_) => (1e-6, 0.0),
            _ => NUMERICAL_MISS,
        };
        Tolerance { share, amount: amount * notional, notional }
    }

    /// With prices on `notional`.
    fn fits(&self, prices: &[f64], dynamics: &Dynamics, notional: f64) -> Vec<Fit> {
        self.basket.fits(self.vols.rules.law, prices, self.tolerance(dynamics), notional)
    }

    fn gaussian_prices(&self, model: &Gaussian, approximate: bool) -> Result<Vec<f64>> {
        let (basket, law, mut european) = (self.basket, self.vols.rules.law, European::default());
        let loadings = model.loadings(&basket.projection.times, basket.horizon())?;
        let mut price = |instrument: &Instrument| -> f64 {
            let prices =
                basket.options[instrument.options.clone()].iter().map(|option| {
                    match model.variance(option.time) {
                        variance if approximate => {
                            rebonato::price(basket, option, law, variance, [&loadings; 2])[0]
                        }
                        variance => {
                            european.price(&basket.flows[option.flows.clone()], &loadings, variance)
                        }
                    }
                });
            prices.sum()
        };
        Ok(basket.instruments.iter().map(&mut price).collect())
    }
}

impl Basket {
    /// With prices on `notional`.
    pub(super) fn fits(
        &self,
        law: Law,
        prices: &[f64],
        tolerance: Tolerance,
        notional: f64,
    ) -> Vec<Fit> {
        let scale = notional / tolerance.notional;
        let fit = |(instrument, &price): (&Instrument, &f64)| Fit {
            notice: instrument.notice,
            expiry: instrument.choice.expiry,
            tenor: self.tenor(instrument),
            payoff: instrument.payoff,
            market_vol: instrument.vol,
            model_vol: self.implied_vol(instrument, law, price).unwrap_or(0.0),
            market_price: scale * instrument.price,
            model_price: scale * price,
            met: tolerance.admits(instrument, price),
        };
        self.instruments.iter().zip(prices).map(fit).collect()
    }
}

impl Calibration {
    pub(super) fn own_rows(&self) -> Rows<'_> {
        let (target, vols) = (&self.recipe.target, &self.recipe.vols);
        Rows { basket: &self.basket, target, vols, prices: &self.prices[0] }
    }

    fn rows(&self) -> Vec<Rows<'_>> {
        let surface = self.surface.as_ref().zip(self.recipe.surface.as_ref());
        let surface = surface.map(|(basket, target)| Rows {
            basket,
            target,
            prices: &self.prices[1],
            ..self.own_rows()
        });
        [self.own_rows()].into_iter().chain(surface).collect()
    }
}

impl Model {
    /// Empty for a model that was not calibrated. If it was calibrated to a trade, that trade's
    /// rows come first, and all prices are on its notional.
    pub fn fits(&self) -> Result<Vec<Fit>> {
        let all = match &self.source {
            Source::Given => return Ok(Vec::new()),
            Source::Markov(fit) => return Ok(fit.fits().into_iter().map(|fit| fit.0).collect()),
            Source::Libor(fit) => fit.rows().collect(),
            Source::Basket(calibration) => calibration.rows(),
        };
        let notional = all.iter().find_map(|rows| rows.target.trade_notional()).unwrap_or(1.0);
        let mut fits = Vec::new();
        for rows in all {
            fits.extend(rows.fits(rows.prices(self)?, &self.dynamics, notional));
        }
        Ok(fits)
    }

    /// The same by Rebonato's approximation, if the model was fitted with that.
    pub fn approximate_fits(&self) -> Result<Option<Vec<Fit>>> {
        match (self.calibration(), &self.dynamics) {
            (Some(calibration), Dynamics::Gaussian(model)) if calibration.recipe.approximate => {
                let rows = calibration.own_rows();
                let notional = rows.target.trade_notional().unwrap_or(1.0);
                Ok(Some(rows.fits(&rows.gaussian_prices(model, true)?, &self.dynamics, notional)))
            }
            _ => Ok(None),
        }
    }
}
