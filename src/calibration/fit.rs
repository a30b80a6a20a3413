//! How well a calibrated model meets each quote.

use super::basket::{Basket, Instrument};
use super::model::{Calibration, Model, Source};
use super::{g2, rate_dependent, rebonato};
use crate::base::error::Result;
use crate::dates::Date;
use crate::market::{Law, Payoff};
use crate::model::{Dynamics, European, Gaussian};

/// Prices are of the side that is out of the money.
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

impl Model {
    /// Empty for a model that was not calibrated.
    pub fn fits(&self) -> Result<Vec<Fit>> {
        let calibration = match (&self.source, &self.dynamics) {
            (Source::Markov(fit), _) => {
                return Ok(fit.fits().into_iter().map(|fit| fit.0).collect());
            }
            (Source::Libor(fit), Dynamics::Libor(model)) => return Ok(fit.fits(model)),
            (Source::Basket(calibration), _) => calibration,
            _ => return Ok(Vec::new()),
        };
        let prices = match &self.dynamics {
            Dynamics::Gaussian(model) => calibration.prices(model, false)?,
            Dynamics::G2(model) => {
                let mut fits = Vec::new();
                for basket in [&calibration.basket].into_iter().chain(&calibration.surface) {
                    let pricer = g2::Pricer::new(basket, model)?;
                    let prices = basket.instruments.iter().map(|quote| pricer.exact(model, quote));
                    fits.extend(
                        basket.fits(
                            calibration.recipe.vols.rules.law,
                            prices.collect::<Result<_>>()?,
                        ),
                    );
                }
                return Ok(fits);
            }
            other => rate_dependent::prices(&calibration.basket, &self.curves, other)?,
        };
        Ok(calibration.fits(prices))
    }

    /// The same by Rebonato's approximation, if the model was fitted with that.
    pub fn approximate_fits(&self) -> Result<Option<Vec<Fit>>> {
        match (self.calibration(), &self.dynamics) {
            (Some(calibration), Dynamics::Gaussian(model)) if calibration.recipe.approximate => {
                Ok(Some(calibration.fits(calibration.prices(model, true)?)))
            }
            _ => Ok(None),
        }
    }
}

impl Calibration {
    fn prices(&self, model: &Gaussian, approximate: bool) -> Result<Vec<f64>> {
        let (basket, law, mut european) =
            (&self.basket, self.recipe.vols.rules.law, European::default());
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

    fn fits(&self, prices: Vec<f64>) -> Vec<Fit> {
        self.basket.fits(self.recipe.vols.rules.law, prices)
    }
}

impl Basket {
    pub(super) fn fits(&self, law: Law, prices: Vec<f64>) -> Vec<Fit> {
        let fit = |(instrument, model_price): (&Instrument, f64)| {
            let swap = &self.swaps.swaps[instrument.choice.swaps.start];
            Fit {
                notice: instrument.notice,
                expiry: instrument.choice.expiry,
                tenor: instrument.choice.tenor.unwrap_or(swap.tenor_to(swap.end)),
                payoff: instrument.payoff,
                market_vol: instrument.vol,
                model_vol: self.implied_vol(instrument, law, model_price).unwrap_or(0.0),
                market_price: instrument.price,
                model_price,
                met: (model_price - instrument.price).abs()
                    <= 1e-6 * instrument.price + 1e-16 * instrument.annuity,
            }
        };
        self.instruments.iter().zip(prices).map(fit).collect()
    }
}
