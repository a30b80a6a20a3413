//! A model that only the tests have. It shows that this file and its entry in the table are all that
//! a model needs: Ho-Lee, whose one volatility is `toy_scale` times the first quote.

use std::sync::Arc;

use super::kind::{ModelKind, Request};
use super::spec::{Change, Made, ModelSpec};
use crate::calibration::{Calibration, Part, Target, VolShape};
use crate::market::{Curves, Vols};
use crate::model::{Dynamics, Gaussian, OneFactor, Reversion};
use crate::options::Term;

static SCALE: Term = Term::value("toy_scale", "1", "What the quote is multiplied by.");

pub static KIND: ModelKind = ModelKind {
    name: "toy",
    title: "the toy model",
    shared: &[],
    own: &[&SCALE],
    takes_basket: true,
    fits_shape: false,
    calibrate: |Request { curves, vols, target, options }| {
        fitted(
            curves,
            vols.clone(),
            target,
            options.number(&SCALE, 0.0..=2.0, "pass 1")?.unwrap_or(1.0),
        )
    },
    topics: &[],
    row_forms: &[],
    variants: &[],
};

struct Toy {
    scale: f64,
    terms: Gaussian,
    calibration: Calibration,
}

fn fitted(curves: &Curves, vols: Arc<Vols>, target: Target, scale: f64) -> Made {
    let part = Part::new(curves, vols, target, 10.0)?;
    let terms = Gaussian::starting(Reversion::default(), scale * part.basket.target_vols()[0]);
    Ok(Box::new(Toy {
        scale,
        terms,
        calibration: Calibration { parts: vec![part], shape: VolShape::NORMAL },
    }))
}

impl Dynamics for Toy {
    fn title(&self) -> &'static str {
        KIND.title
    }

    fn one_factor(&self) -> Option<OneFactor<'_>> {
        Some(OneFactor::Gaussian(&self.terms))
    }
}

impl ModelSpec for Toy {
    fn dynamics(&self) -> &dyn Dynamics {
        self
    }

    fn rebuilt(&self, curves: &Curves, change: &Change) -> Made {
        let part = &self.calibration.parts[0];
        fitted(curves, change.quotes(&part.vols, 0), part.target.clone(), self.scale)
    }

    fn mean_reversion(&self) -> Option<f64> {
        None
    }

    fn calibration(&self) -> Option<&Calibration> {
        Some(&self.calibration)
    }
}
