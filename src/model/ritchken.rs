//! Ritchken and Sankarasubramanian's model: Hull-White with a volatility that follows the short rate.
//!
//! The state's variance ζ then depends on the path, and is a second state.

use super::Gaussian;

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
