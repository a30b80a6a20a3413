//! A volatility for each expiry, on the model's own tree or paths.
//!
//! A quote's normal variance is nearly a weighted sum of the model's squared volatilities. Those are
//! the levels that are solved for, unless the family says otherwise.

use nalgebra::{DMatrix, DVector};

use super::family::Setting;
use crate::base::error::Result;
use crate::base::limits;
use crate::calibration::levels::Equations;
use crate::calibration::repricer::{Repricer, Solved};
use crate::calibration::{Cause, Part};
use crate::dates::Date;
use crate::model::Gaussian;

const LARGEST_BASKET: usize = 200;

pub struct Outcome {
    pub terms: Gaussian,
    pub steps: Vec<Date>,
    pub causes: Vec<Option<Cause>>,
    pub solved: Option<Solved>,
}

impl Setting<'_> {
    /// `earlier` is what the same recipe gave on a nearby market.
    pub fn solve(&self, part: &Part, constant: bool, earlier: Option<&Solved>) -> Result<Outcome> {
        let (Self { basket, curves, family, .. }, quotes) = (*self, &self.basket.instruments);
        let terms =
            |times: &[f64], vols: &[f64]| Gaussian::new(self.reversion.clone(), times, vols);
        limits::at_most("options in a short-rate model's basket", quotes.len(), LARGEST_BASKET)?;
        if quotes.is_empty() {
            return Ok(Outcome {
                terms: terms(&[], &[0.0]),
                steps: Vec::new(),
                causes: Vec::new(),
                solved: None,
            });
        }
        let (owners, steps) = if constant {
            (vec![0], Vec::new())
        } else {
            basket.check_distinct_expiries().map(|()| family.steps(basket))?
        };
        let times: Vec<f64> = steps.iter().map(|&date| curves.time(date)).collect();
        let piece = |step: usize| {
            let start = step.checked_sub(1).map_or(0.0, |before| times[before]);
            (start, times.get(step).copied().unwrap_or(f64::MAX))
        };
        let power = family.power();
        let terms_at = |levels: &DVector<f64>| {
            let vols: Vec<f64> =
                levels.iter().map(|&level| libm::pow(level, 1.0 / power)).collect();
            terms(&times, &vols)
        };
        let model = |levels: &DVector<f64>| family.dynamics(terms_at(levels));

        let (wanted, count) = (basket.target_vols(), owners.len());
        let guess = DVector::from_element(count, libm::pow(self.usual_vol(&wanted), power));
        let outside: Vec<bool> = quotes.iter().map(|quote| !family.reaches(self, quote)).collect();
        let mut repricer =
            Repricer::new((basket, &part.target), (&*model(&guess), curves), |i| outside[i])?;
        let earlier = repricer.resume(earlier);
        // A best fit is in the quotes' own volatilities, each taken as proportional to the model's.
        let vol_type = part.vols.rules.vol_type;
        let weight = |i: usize| {
            quotes[i].choice.weight / vol_type.normal_units(quotes[i].payoff.forward).powi(2)
        };
        let values = |levels: &DVector<f64>, precision| {
            let vols = repricer.normal_vols(&*model(levels), curves, precision)?;
            let along = |other: &[f64]| {
                (0..vols.len()).map(|i| weight(i) * vols[i] * other[i]).sum::<f64>()
            };
            let value = |i: usize| {
                if constant { along(&vols) / along(&wanted).max(1e-30) } else { vols[owners[i]] }
            };
            Ok(DVector::from_fn(count, |i, _| libm::pow(value(i), power)))
        };
        let target = |i: usize| if constant { 1.0 } else { libm::pow(wanted[owners[i]], power) };
        let equations = Equations {
            values: &values,
            targets: DVector::from_fn(count, |i, _| target(i)),
            shares: DMatrix::from_fn(count, count, |i, step| {
                family.share(self, &quotes[owners[i]], piece(step)).max(if i == step {
                    1e-12
                } else {
                    0.0
                })
            }),
            bounds: DVector::from_fn(count, |step, _| {
                libm::pow(family.largest_vol(self, piece(step)), power)
            }),
            simulated: repricer.is_simulated(),
        };
        let solution = equations.solve(guess, earlier)?;

        let mut causes =
            vec![Some(if constant { Cause::BestFit } else { Cause::Shared }); quotes.len()];
        if !constant {
            owners.iter().zip(&solution.causes).for_each(|(&i, &cause)| causes[i] = cause);
        }
        (0..quotes.len()).filter(|&i| outside[i]).for_each(|i| causes[i] = Some(Cause::OutOfRange));
        Ok(Outcome {
            terms: terms_at(&solution.levels),
            steps,
            causes,
            solved: Some(repricer.solved(solution)),
        })
    }

    /// Where the search starts, for quotes of these normal volatilities.
    fn usual_vol(&self, normal_vols: &[f64]) -> f64 {
        let quotes = self.basket.instruments.iter().zip(normal_vols);
        let sum: f64 =
            quotes.map(|(quote, vol)| vol / self.normal_units(quote.payoff.forward)).sum();
        (sum / normal_vols.len() as f64).min(self.family.shape().largest_vol() / 3.0)
    }
}
