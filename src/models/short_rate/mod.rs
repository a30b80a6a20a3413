//! What the models share whose short rate's volatility depends on that rate.

mod family;
mod fit;

pub use family::{Family, Setting};

use std::sync::Arc;

use super::kind::Request;
use super::spec::{Change, Made, ModelSpec, Parameters};
use super::step_vols::{Given, ReversionSteps, StepVols, lognormal_vol_warning, reversion_warning};
use crate::base::error::Result;
use crate::calibration::repricer::Solved;
use crate::calibration::{Calibration, Part, Target};
use crate::dates::Date;
use crate::market::{Curves, Vols};
use crate::model::Dynamics;
use crate::options::Options;
use crate::options::pricing::{KINKS, RATE_SHIFT};

/// In deviations from the money. Further out, a tree or a simulation has too little in its tails.
const FARTHEST_STRIKE: f64 = 3.0;

struct ShortRateModel {
    family: Arc<dyn Family>,
    terms: StepVols,
    dynamics: Box<dyn Dynamics>,
    fit: Option<Fitted>,
}

struct Fitted {
    constant: bool,
    calibration: Calibration,
    solved: Option<Solved>,
}

struct Recipe {
    family: Arc<dyn Family>,
    mean_reversion: f64,
    reversion_steps: ReversionSteps,
    constant: bool,
}

/// The options of a lognormal model that is priced on a tree.
#[derive(Clone, Copy)]
pub struct Lognormal {
    pub shift: f64,
    pub corrects_kinks: bool,
}

impl Lognormal {
    pub fn given(options: &Options) -> Result<Self> {
        let corrects_kinks = options.choice(&KINKS)? == Some("corrected");
        Ok(Self { shift: shift(options)?, corrects_kinks })
    }

    /// A plain tree's noise would be fitted as if it were volatility.
    pub fn calibrated(options: &Options) -> Result<Self> {
        Ok(Self { shift: shift(options)?, corrects_kinks: true })
    }
}

pub fn shift(options: &Options) -> Result<f64> {
    Ok(options.number(&RATE_SHIFT, 0.0..=1000.0, "pass 2% as 0.02")?.unwrap_or(0.0))
}

pub fn given(
    family: impl Family + 'static,
    curves: &Curves,
    given: Given,
    options: &Options,
) -> Made {
    let terms = StepVols::given(curves, family.shape(), given, options)?;
    made(Arc::new(family), terms, None)
}

pub fn calibrate(family: impl Family + 'static, mean_reversion: f64, request: Request) -> Made {
    let Request { curves, vols, target, options } = request;
    options.exact_only()?;
    let (reversion_steps, constant) =
        (ReversionSteps::new(options, mean_reversion)?, options.is_constant()?);
    Recipe { family: Arc::new(family), mean_reversion, reversion_steps, constant }.calibrate(
        curves,
        (vols.clone(), target),
        None,
    )
}

fn made(family: Arc<dyn Family>, terms: StepVols, fit: Option<Fitted>) -> Made {
    Ok(Box::new(ShortRateModel {
        dynamics: family.dynamics(terms.gaussian.clone()),
        family,
        terms,
        fit,
    }))
}

impl Recipe {
    fn calibrate(
        self,
        curves: &Curves,
        (vols, target): (Arc<Vols>, Target),
        earlier: Option<&Solved>,
    ) -> Made {
        let Self { family, mean_reversion, reversion_steps, constant } = self;
        let (mut part, reversion) = (
            Part::new(curves, vols, target, FARTHEST_STRIKE)?,
            &reversion_steps.from(mean_reversion, curves),
        );
        let setting = Setting { basket: &part.basket, curves, family: &*family, reversion };
        let fit::Outcome { terms: gaussian, steps, causes, solved } =
            setting.solve(&part, constant, earlier)?;
        part.causes = causes;
        let calibration = Calibration { parts: vec![part], shape: family.shape() };
        made(
            family,
            StepVols { reversion_steps, steps, gaussian },
            Some(Fitted { constant, calibration, solved }),
        )
    }
}

impl ModelSpec for ShortRateModel {
    fn dynamics(&self) -> &dyn Dynamics {
        &*self.dynamics
    }

    fn rebuilt(&self, curves: &Curves, change: &Change) -> Made {
        let (family, terms) = (self.family.clone(), &self.terms);
        let Some(Fitted { constant, calibration, solved }) = &self.fit else {
            return made(family, terms.changed(curves, change), None);
        };
        let (part, mean_reversion) =
            (&calibration.parts[0], change.mean_reversion.unwrap_or(terms.mean_reversion()));
        let recipe = Recipe {
            family,
            mean_reversion,
            reversion_steps: terms.reversion_steps.clone(),
            constant: *constant,
        };
        recipe.calibrate(
            curves,
            (change.quotes(&part.vols, 0), part.target.clone()),
            solved.as_ref(),
        )
    }

    fn mean_reversion(&self) -> Option<f64> {
        self.family.shape().has_mean_reversion.then(|| self.terms.mean_reversion())
    }

    fn parameters(&self) -> Parameters {
        self.terms.parameters(self.family.shape())
    }

    fn step_vols(&self) -> (&[f64], &[Date]) {
        (self.terms.gaussian.vols(), &self.terms.steps)
    }

    fn calibration(&self) -> Option<&Calibration> {
        self.fit.as_ref().map(|fit| &fit.calibration)
    }

    fn warnings(&self) -> Vec<String> {
        let vol = lognormal_vol_warning(
            self.dynamics.title(),
            self.family.shape(),
            self.terms.gaussian.vols(),
        );
        vol.filter(|_| self.fit.is_none())
            .into_iter()
            .chain(reversion_warning(self.terms.mean_reversion()))
            .collect()
    }

    fn is_smooth(&self) -> bool {
        self.fit
            .as_ref()
            .and_then(|fit| fit.solved.as_ref())
            .is_none_or(|solved| solved.solution.smooth)
    }
}
