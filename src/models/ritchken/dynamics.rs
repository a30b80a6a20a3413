//! The short rate's volatility follows that rate. The state's variance ζ then depends on the path, and is a second state.

use super::paths;
use crate::base::error::Result;
use crate::market::Curve;
use crate::model::paths::{BondWeights, Paths, Process, Timeline};
use crate::model::{Dynamics, Gaussian, Reversion};

pub const NAME: &str = "Ritchken-Sankarasubramanian";
/// The volatility is read at the start of steps this long, in years.
const STEP: f64 = 1.0 / 12.0;

#[derive(Clone, Debug)]
pub struct Ritchken {
    /// Its volatilities multiply (r + shift) to the power of the elasticity.
    pub terms: Gaussian,
    pub elasticity: f64,
    pub shift: f64,
}

impl Ritchken {
    /// The shifted short rate counts as within these. Without the upper bound, a lognormal one explodes.
    pub const RATES: (f64, f64) = (1e-8, 1.0);

    /// The normal volatility that a unit of the model's is worth at this short rate.
    pub fn normal_units(&self, rate: f64) -> f64 {
        libm::pow(
            (rate + self.shift).clamp(Self::RATES.0, Self::RATES.1 + self.shift),
            self.elasticity,
        )
    }
}

impl Dynamics for Ritchken {
    fn title(&self) -> &'static str {
        NAME
    }

    fn reversion(&self) -> &Reversion {
        self.terms.reversion()
    }

    fn paths(&self) -> Option<&dyn Paths> {
        Some(self)
    }
}

impl Paths for Ritchken {
    fn process(
        &self,
        curve: &Curve,
        timeline: &Timeline,
        (portfolios, _): (&[Vec<BondWeights>], f64),
    ) -> Result<Box<dyn Process>> {
        Ok(Box::new(paths::Paths::new(self, curve, timeline, portfolios)?))
    }

    fn longest_step(&self) -> f64 {
        if self.elasticity > 0.0 { STEP } else { f64::MAX }
    }
}
