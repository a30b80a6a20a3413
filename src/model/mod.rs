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
pub use markov::{Functional, Markov};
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

    /// A parameter so large or small that it is more often a slip than meant.
    pub fn warning(&self) -> Option<String> {
        let (reversion, largest) =
            (self.reversion().base, self.vols().iter().copied().fold(0.0, f64::max));
        let too_small = |vol: f64| {
            (0.0 < vol && vol < 0.02).then(|| {
                format!(
                    "the volatility of {} is only {vol}; check that it is not a normal one",
                    self.name()
                )
            })
        };
        match self {
            Self::G2(_) if reversion.abs() >= 1.0 => None,
            _ if reversion.abs() >= 1.0 => Some(format!(
                "mean_reversion is {reversion} a year; check that it is not a percentage"
            )),
            Self::Gaussian(_) | Self::G2(_) if largest > 0.05 => Some(format!(
                "the model's volatility reaches {:.0} bp; check its units",
                1e4 * largest
            )),
            Self::Lognormal(model) if model.shift < 0.1 => too_small(largest),
            Self::Ritchken(model) if model.shift < 0.1 && model.elasticity >= 0.5 => {
                too_small(largest)
            }
            Self::Libor(model) if model.terms.shift < 0.1 => too_small(model.largest_vol()),
            _ => None,
        }
    }
}
