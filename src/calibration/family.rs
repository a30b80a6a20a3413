//! What a model of the short rate is, apart from its first mean reversion and its volatility.

use super::g2::SecondFactor;
use crate::dates::Date;
use crate::market::Curves;
use crate::model::{Dynamics, Gaussian, Lognormal, Reversion, Ritchken};

pub const LARGEST_NORMAL_VOL: f64 = 0.15;
pub const LARGEST_LOGNORMAL_VOL: f64 = 3.0;

#[derive(Clone, Debug, Default)]
pub struct Family {
    pub short_rate: ShortRate,
    /// Each date from which the mean reversion differs from the first, and by how much.
    pub reversion_steps: Vec<(Date, f64)>,
}

/// The lognormal ones have their shift.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub enum ShortRate {
    #[default]
    HullWhite,
    BlackKarasinski(f64),
    BlackDermanToy(f64),
    Ritchken {
        elasticity: f64,
        shift: f64,
    },
    G2(SecondFactor),
}

impl Family {
    pub(super) fn reversion(&self, base: f64, curves: &Curves) -> Reversion {
        Reversion::new(
            base,
            self.reversion_steps.iter().map(|&(date, excess)| (curves.time(date), excess)),
        )
    }

    pub fn is_derman_toy(&self) -> bool {
        matches!(self.short_rate, ShortRate::BlackDermanToy(_))
    }

    /// The volatility multiplies the rate plus the second of these, to the power of the first.
    pub(super) fn elasticity_and_shift(&self) -> (f64, f64) {
        match self.short_rate {
            ShortRate::HullWhite | ShortRate::G2(_) => (0.0, 0.0),
            ShortRate::BlackKarasinski(shift) | ShortRate::BlackDermanToy(shift) => (1.0, shift),
            ShortRate::Ritchken { elasticity, shift } => (elasticity, shift),
        }
    }

    pub(super) fn largest_vol(&self) -> f64 {
        match self.elasticity_and_shift().0 {
            1.0 => LARGEST_LOGNORMAL_VOL,
            power => {
                LARGEST_NORMAL_VOL * libm::pow(LARGEST_LOGNORMAL_VOL / LARGEST_NORMAL_VOL, power)
            }
        }
    }

    /// Of a model with one factor.
    pub(super) fn dynamics(&self, terms: Gaussian) -> Dynamics {
        let (elasticity, shift) = self.elasticity_and_shift();
        match self.short_rate {
            ShortRate::HullWhite | ShortRate::G2(_) => Dynamics::Gaussian(terms),
            ShortRate::Ritchken { .. } => Dynamics::Ritchken(Ritchken { terms, elasticity, shift }),
            _ => Dynamics::Lognormal(Lognormal { terms, shift, derman_toy: self.is_derman_toy() }),
        }
    }
}
