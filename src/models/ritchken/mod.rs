//! Ritchken and Sankarasubramanian's model: a Gaussian one whose volatility is multiplied by a power of the short rate.

mod dynamics;
mod paths;

use self::dynamics::{NAME, Ritchken};
use super::kind::{ModelKind, Request, RowForm, Variant};
use super::short_rate::{self, Family, Setting};
use super::spec::Made;
use super::step_vols::{self, Given};
use crate::base::error::{Result, refuse};
use crate::calibration::VolShape;
use crate::calibration::basket::Instrument;
use crate::market::Curves;
use crate::model::paths::LARGEST_LOG_STDEV;
use crate::model::{Dynamics, Gaussian};
use crate::options::pricing::*;
use crate::options::{Options, Term, Topic};

static ELASTICITY: Term = Term::value(
    "elasticity",
    "",
    "The power of the short rate in Ritchken-Sankarasubramanian's volatility: from 0, which is Hull-White, to 1.",
);
static TOPIC: Topic = Topic {
    name: "ritchken_sankarasubramanian",
    groups: &[&[&ELASTICITY, &RATE_SHIFT, &REVERSION_STEPS]],
};

pub static KIND: ModelKind = ModelKind {
    name: "ritchken-sankarasubramanian",
    title: NAME,
    shared: &[
        &MEAN_REVERSION,
        &REVERSION_STEPS,
        &VOLATILITY,
        &FORMULA,
        &RATE_SHIFT,
        &BASKET_STRIKE,
    ],
    own: &[&ELASTICITY],
    takes_basket: true,
    fits_shape: false,
    calibrate,
    topics: &[&TOPIC],
    row_forms: &[RowForm {
        when: "model_vols",
        topic: &TOPIC,
        columns: step_vols::COLUMNS,
        build: |curves, row| {
            step_vols::from_row(row, None, |own, options| given(curves, own, options))
        },
    }],
    variants: &[Variant {
        name: "ritchken-sankarasubramanian",
        fixed: "",
        usual: "elasticity=0.5",
        unused: &[],
    }],
};

pub fn given(curves: &Curves, given: Given, options: &str) -> Made {
    let options = Options::parse(options, &TOPIC)?;
    short_rate::given(Elastic::new(&options)?, curves, given, &options)
}

fn calibrate(request: Request) -> Made {
    let mean_reversion = request.options.mean_reversion(&KIND)?;
    short_rate::calibrate(Elastic::new(request.options)?, mean_reversion, request)
}

struct Elastic {
    elasticity: f64,
    shift: f64,
}

impl Elastic {
    fn new(options: &Options) -> Result<Self> {
        let Some(elasticity) =
            options.number(&ELASTICITY, 0.0..=1.0, "pass 0.5 for a square root")?
        else {
            refuse!(
                "option elasticity is missing; set it from 0, which is normal, to 1, which is lognormal"
            )
        };
        Ok(Self { elasticity, shift: short_rate::shift(options)? })
    }
}

impl Family for Elastic {
    fn shape(&self) -> VolShape {
        VolShape { elasticity: self.elasticity, shift: self.shift, ..VolShape::NORMAL }
    }

    fn dynamics(&self, terms: Gaussian) -> Box<dyn Dynamics> {
        Box::new(Ritchken { terms, elasticity: self.elasticity, shift: self.shift })
    }

    fn reaches(&self, _: &Setting, Instrument { payoff, .. }: &Instrument) -> bool {
        payoff.receives < 0.0 || self.elasticity == 0.0 || payoff.strike + self.shift > 0.0
    }

    /// The bonds must also stay within the deviation that a simulation can draw.
    fn largest_vol(&self, setting: &Setting, (from, to): (f64, f64)) -> f64 {
        const SAMPLES: usize = 24;
        let (largest, horizon) = (self.shape().largest_vol(), setting.basket.horizon());
        // The variance that the last bond gains at a volatility of one: normal, and the model's.
        let variances = |from: f64, to: f64| {
            let (length, curve) = ((to - from) / SAMPLES as f64, &setting.curves.discount);
            (0..SAMPLES).map(|i| from + length * i as f64).fold((0.0, 0.0), |sums, start| {
                let end = start + length;
                let rate = (curve.log_discount_at(start) - curve.log_discount_at(end)) / length;
                let loading = setting.reversion.exposure(-1.0, start + 0.5 * length, horizon);
                let gain = setting.reversion.exposure(2.0, start, end) * loading * loading;
                (sums.0 + gain, sums.1 + gain * setting.normal_units(rate).powi(2))
            })
        };
        let last = setting.basket.instruments.last().map_or(0.0, |quote| quote.time);
        let ((normal, own), whole) = (variances(from, to.min(last)), variances(0.0, last).0);
        largest.min(0.95 * LARGEST_LOG_STDEV * (normal / (own * whole)).sqrt())
    }
}
