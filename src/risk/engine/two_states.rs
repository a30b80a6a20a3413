//! Two Gaussian factors, by integration.

use once_cell::sync::OnceCell;

use super::traits::{Engine, Slopes};
use crate::base::error::Result;
use crate::method::contract::{Contract, SwapLegs};
use crate::method::plane::Plane;
use crate::model::TwoFactor;

pub struct TwoStates<'a> {
    contract: Contract<'a>,
    model: &'a TwoFactor,
    accuracy: f64,
    /// With its error.
    price: OnceCell<(f64, f64)>,
}

impl<'a> TwoStates<'a> {
    pub fn new(contract: Contract<'a>, model: &'a TwoFactor, accuracy: f64) -> Self {
        Self { contract, model, accuracy, price: OnceCell::new() }
    }

    fn plane(&self) -> Result<Plane<'_>> {
        Plane::new(&self.contract, self.model, self.accuracy)
    }

    fn price(&self) -> Result<&(f64, f64)> {
        self.price.get_or_try_init(|| self.plane()?.price())
    }
}

impl Engine for TwoStates<'_> {
    fn option_value(&self) -> Result<f64> {
        Ok(self.contract.in_money(self.price()?.0))
    }

    fn error(&self, _: f64) -> Result<f64> {
        Ok(self.contract.in_money(self.price()?.1))
    }

    /// The terms are those of a `TwoFactorGradient`.
    fn slopes(&self) -> Result<Option<Slopes>> {
        let (price, slopes) = self.plane()?.slopes()?;
        let Contract { live, curves: market, .. } = self.contract;
        let value = self.contract.in_money(self.price.get_or_init(|| price).0);
        Ok(slopes.map(|slopes| {
            let mut curves = market.zero_gradient();
            live.projection.add_gradient(&slopes.curves, market, &mut curves);
            Slopes { value, curves, terms: slopes.model.terms().collect() }
        }))
    }

    fn coupon_values(&self) -> Result<Vec<f64>> {
        Ok(self.contract.coupon_values())
    }

    fn europeans(&self) -> Result<Vec<f64>> {
        Ok(self
            .plane()?
            .europeans()?
            .into_iter()
            .map(|value| self.contract.in_money(value))
            .collect())
    }

    fn probabilities(&self) -> Result<Vec<f64>> {
        self.plane()?.probabilities()
    }

    fn boundary(&self) -> Result<Vec<(usize, f64)>> {
        let plane = self.plane()?;
        let points = plane.boundary()?;
        let swaps = SwapLegs::of_rights(
            self.contract.live,
            self.contract.curves,
            points.iter().map(|point| point.0),
        )?;
        let rate = |(swap, point): (&SwapLegs, (usize, _))| {
            Some((point.0, swap.rate(|flows| plane.value_at(point, flows))?))
        };
        Ok(swaps.iter().zip(points).filter_map(rate).collect())
    }
}
