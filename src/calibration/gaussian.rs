//! A basket under the Gaussian formulas.

use super::basket::{Basket, Instrument, Swaption};
use crate::base::error::Result;
use crate::market::{Payoff, VolType};
use crate::model::two_factor::Pair;
use crate::model::{European, Gaussian, TwoFactor};

impl Basket {
    /// Of each instrument.
    pub fn gaussian_prices(&self, model: &Gaussian) -> Result<Vec<f64>> {
        let (loadings, mut european) =
            (model.loadings(&self.projection.times, self.horizon())?, European::default());
        let mut price = |option: &Swaption| {
            european.price(
                &self.flows[option.flows.clone()],
                &loadings,
                model.variance(option.time),
            )
        };
        Ok(self
            .instruments
            .iter()
            .map(|own| self.options[own.options.clone()].iter().map(&mut price).sum())
            .collect())
    }
}

/// A basket under two factors of one shape.
pub struct TwoFactorPricer<'a> {
    basket: &'a Basket,
    loadings: Vec<Pair>,
}

impl<'a> TwoFactorPricer<'a> {
    pub fn new(basket: &'a Basket, model: &TwoFactor) -> Result<Self> {
        model.check(basket.horizon())?;
        Ok(Self {
            basket,
            loadings: basket
                .projection
                .times
                .iter()
                .map(|&time| model.loading(time, basket.horizon()))
                .collect(),
        })
    }

    fn options(
        &self,
        instrument: &Instrument,
    ) -> impl Iterator<Item = (&Swaption, Vec<(Pair, f64)>)> {
        self.basket.options[instrument.options.clone()].iter().map(|option| {
            (
                option,
                self.basket.flows[option.flows.clone()]
                    .iter()
                    .map(|&(slot, value)| (self.loadings[slot], value))
                    .collect(),
            )
        })
    }

    pub fn exact(&self, model: &TwoFactor, instrument: &Instrument) -> Result<f64> {
        self.options(instrument)
            .map(|(option, flows)| TwoFactor::european(&flows, model.covariance(option.time)))
            .sum()
    }

    /// By Bachelier's formula.
    pub fn approximate(&self, model: &TwoFactor, instrument: &Instrument) -> f64 {
        let price = |(option, flows): (&Swaption, Vec<(Pair, f64)>)| {
            let slope = [0, 1].map(|i| {
                flows.iter().map(|(loading, value)| value * (loading[i] - flows[0].0[i])).sum()
            });
            let payoff = Payoff {
                forward: flows.iter().map(|flow| flow.1).sum(),
                strike: 0.0,
                receives: -1.0,
            };
            VolType::Normal.premium(payoff, model.covariance(option.time).of(slope).sqrt()).value
        };
        self.options(instrument).map(price).sum()
    }
}
