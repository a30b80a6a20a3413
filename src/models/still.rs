//! Rates that never move: all that a trade with no option needs.

use super::spec::{Adjoint, Change, Made, ModelSpec};
use crate::base::error::Result;
use crate::market::{CurveGradient, Curves};
use crate::model::{Dynamics, Gaussian, GaussianGradient, OneFactor, Reversion};

struct Still(Gaussian);

pub fn still() -> Made {
    Ok(Box::new(Still(Gaussian::starting(Reversion::default(), 0.0))))
}

impl Dynamics for Still {
    fn title(&self) -> &'static str {
        "a swap's model"
    }

    fn one_factor(&self) -> Option<OneFactor<'_>> {
        Some(OneFactor::Gaussian(&self.0))
    }
}

impl ModelSpec for Still {
    fn dynamics(&self) -> &dyn Dynamics {
        self
    }

    fn rebuilt(&self, _: &Curves, _: &Change) -> Made {
        still()
    }

    fn mean_reversion(&self) -> Option<f64> {
        None
    }

    fn has_volatility(&self) -> bool {
        false
    }

    fn adjoint(&self) -> Option<&dyn Adjoint> {
        Some(self)
    }
}

impl Adjoint for Still {
    fn fits_mean_reversion(&self) -> bool {
        false
    }

    fn carry_back(
        &self,
        _: &Curves,
        _: &mut GaussianGradient,
        _: &mut CurveGradient,
    ) -> Result<Vec<f64>> {
        Ok(Vec::new())
    }
}
