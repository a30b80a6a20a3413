//! The dynamics of rates.

mod european;
pub mod g2;
mod gaussian;
pub mod libor;
mod lognormal;
mod markov;
pub mod paths;
mod reversion;
mod ritchken;

pub use european::European;
pub use g2::G2;
pub use gaussian::{Gaussian, GaussianGradient, LARGEST_SPREAD, check_spread};
pub use libor::Libor;
pub use lognormal::Lognormal;
pub use markov::{Functional, Markov, shares};
pub use reversion::{Reversion, check_mean_reversion};
pub use ritchken::Ritchken;

/// The first three have one state, a driftless Gaussian, and so can be priced on a line of nodes.
pub enum Dynamics {
    Gaussian(Gaussian),
    Lognormal(Lognormal),
    Markov(Markov),
    G2(Box<G2>),
    Ritchken(Ritchken),
    Libor(Box<Libor>),
}

impl Dynamics {
    pub fn name(&self) -> &'static str {
        match self {
            Self::Gaussian(_) => "Hull-White",
            Self::Lognormal(model) => model.name(),
            Self::Markov(_) => "the Markov-functional model",
            Self::G2(_) => "G2++",
            Self::Ritchken(_) => "Ritchken-Sankarasubramanian",
            Self::Libor(_) => "the LIBOR market model",
        }
    }

    /// How many Brownian motions drive it.
    pub fn factors(&self) -> usize {
        match self {
            Self::G2(_) => 2,
            Self::Libor(model) => model.loadings.factors,
            _ => 1,
        }
    }

    /// The volatilities, their steps and the mean reversion of a short rate, or of its first factor.
    fn terms(&self) -> Option<&Gaussian> {
        match self {
            Self::Gaussian(terms)
            | Self::Lognormal(Lognormal { terms, .. })
            | Self::Ritchken(Ritchken { terms, .. }) => Some(terms),
            Self::G2(model) => Some(&model.factors[0]),
            Self::Markov(_) | Self::Libor(_) => None,
        }
    }

    /// The variance at each of the ascending `times`, of a model that has one state.
    pub fn variances(&self, times: &[f64]) -> Vec<f64> {
        match self {
            Self::Gaussian(model) => model.variances(times),
            Self::Lognormal(model) => model.variances(times),
            Self::Markov(model) => model.reversion.growths(times),
            _ => unreachable!("{} has more than one state", self.name()),
        }
    }

    /// Zero for a model that has none.
    pub fn reversion(&self) -> &Reversion {
        static NONE: Reversion = Reversion::NONE;
        match self {
            Self::Markov(model) => &model.reversion,
            _ => self.terms().map_or(&NONE, Gaussian::reversion),
        }
    }

    /// Empty for a model that has no short rate.
    pub fn vols(&self) -> &[f64] {
        self.terms().map_or(&[], Gaussian::vols)
    }

    /// A mean reversion so large that it is more often a mistake than meant.
    pub fn reversion_warning(&self) -> Option<String> {
        let reversion = self.reversion().base;
        (reversion.abs() >= 1.0 && !matches!(self, Self::G2(_))).then(|| {
            format!("mean_reversion is {reversion} a year; check that it is not a percentage")
        })
    }

    fn largest_vol(&self) -> f64 {
        self.vols().iter().copied().fold(0.0, f64::max)
    }

    /// A Gaussian model's largest volatility, if no market has one so large. Under a very strong mean
    /// reversion it may well be.
    pub fn unlikely_normal_vol(&self) -> Option<f64> {
        Some(self.largest_vol()).filter(|&vol| vol > 0.05 && self.reversion().base.abs() < 1.0)
    }

    /// The same as [`Self::reversion_warning`], of a volatility that the user gave.
    pub fn vol_warning(&self) -> Option<String> {
        let too_small = |vol: f64| {
            (0.0 < vol && vol < 0.02).then(|| {
                format!(
                    "the volatility of {} is only {vol}; check that it is not a normal one",
                    self.name()
                )
            })
        };
        match self {
            Self::Gaussian(_) | Self::G2(_) => self.unlikely_normal_vol().map(|vol| {
                format!("the model's volatility reaches {:.0} bp; check its units", 1e4 * vol)
            }),
            Self::Lognormal(model) if model.shift < 0.1 => too_small(self.largest_vol()),
            Self::Ritchken(model) if model.shift < 0.1 && model.elasticity >= 0.5 => {
                too_small(self.largest_vol())
            }
            Self::Libor(model) if model.terms.shift < 0.1 => too_small(model.largest_vol()),
            _ => None,
        }
    }
}
