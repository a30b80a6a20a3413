//! One volatility, and perhaps the mean reversion, by weighted least squares.
//!
//! A residual is the error in price over the vega of an at-the-money normal volatility. Near the
//! money that is the error in volatility; far from it, where quotes are poor, it counts for less.

use super::bootstrap::first_guess;
use super::rebonato;
use crate::base::error::{Result, refuse};
use crate::base::progress::Meter;
use crate::calibration::basket::{Basket, Instrument};
use crate::market::VolType;
use crate::math::roots;
use crate::model::{European, Gaussian, Reversion, check_log_stdev};

const HIGHEST_MEAN_REVERSION: f64 = 1.0;

/// The logarithm of the volatility, and the mean reversion.
pub type Parameters = [f64; 2];

/// What is fitted, beside the basket.
#[derive(Clone, Debug)]
pub struct Objective {
    /// Its steps are kept, and its base is a parameter.
    pub reversion: Reversion,
    pub vol_type: VolType,
    /// Whether prices are Rebonato's approximation.
    pub approximate: bool,
}

#[derive(Clone, Debug)]
pub struct BestFit {
    pub objective: Objective,
    pub parameters: Parameters,
    /// Whether the mean reversion was fitted, and stayed inside its bounds.
    pub free_reversion: bool,
}

/// A residual, and its derivatives for the parameters.
#[derive(Clone, Copy)]
pub struct Residual {
    pub value: f64,
    pub slopes: Parameters,
}

impl BestFit {
    pub fn new(basket: &Basket, objective: Objective, mean_reversion: Option<f64>) -> Result<Self> {
        let mut log_vol = f64::NAN;
        if let Some(reversion) = mean_reversion {
            best_vol(basket, reversion, &objective, &mut log_vol)?;
            return Ok(Self { objective, parameters: [log_vol, reversion], free_reversion: false });
        }
        let count = basket.instruments.iter().filter(|option| option.choice.weight > 0.0).count();
        if count < 2 {
            refuse!(
                "mean_reversion=fit needs two options or more, and the basket has {count}; give \
                 it a number, or list a basket"
            );
        }
        // With the best volatility at each mean reversion, one equation is left.
        let (low, high) = (-(4.0 / basket.horizon()).min(0.3), HIGHEST_MEAN_REVERSION);
        let (mut failure, mut previous) = (None, None);
        let reversion = roots::rising((low, high), 0.03, 1e-11, |reversion| {
            let residuals = match best_vol(basket, reversion, &objective, &mut log_vol) {
                Ok(residuals) => residuals,
                Err(error) => {
                    failure = Some(error);
                    return (0.0, 1.0);
                }
            };
            let (gradient, [[vv, vr], [_, rr]]) = normal_equations(&residuals);
            let value = gradient[1] - gradient[0] * vr / vv;
            let secant =
                previous.replace((reversion, value)).map(|(x, y)| (value - y) / (reversion - x));
            (value, secant.filter(|&slope| slope > 0.0).unwrap_or(rr - vr * vr / vv))
        });
        failure.map_or(Ok(()), Err)?;
        best_vol(basket, reversion, &objective, &mut log_vol)?;
        let free_reversion = low + 1e-8 < reversion && reversion < high - 1e-8;
        Ok(Self { objective, parameters: [log_vol, reversion], free_reversion })
    }

    /// The second derivatives of half the sum of squares.
    pub fn hessian(&self, basket: &Basket) -> Result<[Parameters; 2]> {
        const STEP: f64 = 1e-5;
        let centre = residuals(basket, &self.objective, self.parameters)?;
        let mut hessian = normal_equations(&centre).1;
        for (i, row) in hessian.iter_mut().enumerate() {
            for step in [STEP, -STEP] {
                let mut parameters = self.parameters;
                parameters[i] += step;
                for (centre, moved) in
                    centre.iter().zip(residuals(basket, &self.objective, parameters)?)
                {
                    for (entry, slope) in row.iter_mut().zip(moved.slopes) {
                        *entry += centre.value * slope / (2.0 * step);
                    }
                }
            }
        }
        Ok(hessian)
    }
}

impl Objective {
    pub fn model(&self, [log_vol, mean_reversion]: Parameters) -> Gaussian {
        Gaussian::starting(self.reversion.with_base(mean_reversion), libm::exp(log_vol))
    }
}

/// Moves `log_vol` to the best value for this mean reversion, and returns the residuals there.
fn best_vol(
    basket: &Basket,
    reversion: f64,
    objective: &Objective,
    log_vol: &mut f64,
) -> Result<Vec<Residual>> {
    let unit = objective.model([0.0, reversion]);
    let loadings = unit.loadings(&basket.projection.times, basket.horizon())?;
    // Each quote alone would ask for about this volatility, and the best lies among them.
    let (mut lowest, mut highest, mut allowed) = (f64::MAX, 0.0, f64::MAX);
    for instrument in &basket.instruments {
        let growth = unit.variance(instrument.time);
        let (guess, most) = first_guess(basket, instrument, &loadings);
        (lowest, highest) = (lowest.min(guess / growth), (guess / growth).max(highest));
        allowed = allowed.min(0.99 * most / growth);
    }
    if highest == 0.0 {
        refuse!(
            "every quote in the basket is 0, so there is nothing to fit; check the volatilities"
        );
    }
    let high = 0.5 * libm::log((100.0 * highest).min(allowed));
    let low = (0.5 * libm::log(lowest.max(1e-8 * highest)) - 3.0).min(high - 1.0);
    let mut last = Ok(Vec::new());
    *log_vol = roots::rising((low, high), *log_vol, 1e-12, |log_vol| {
        last = residuals(basket, objective, [log_vol, reversion]);
        let Ok(residuals) = &last else { return (0.0, 1.0) };
        let (gradient, curvature) = normal_equations(residuals);
        // Prices are nearly proportional to the volatility, which gives the second term.
        let slope = curvature[0][0] + gradient[0].max(0.0);
        if slope > 0.0 { (gradient[0], slope) } else { (-1.0, f64::NAN) }
    });
    if *log_vol > high - 1e-6 {
        refuse!(NoSolution, "no volatility fits the quotes; check their type and units");
    }
    last
}

/// The gradient of half the sum of squares, and the Gauss-Newton part of its Hessian.
fn normal_equations(residuals: &[Residual]) -> (Parameters, [Parameters; 2]) {
    let sum = |term: &dyn Fn(&Residual) -> f64| residuals.iter().map(term).sum::<f64>();
    let gradient = [0, 1].map(|i| sum(&|r| r.value * r.slopes[i]));
    (gradient, [0, 1].map(|i| [0, 1].map(|j| sum(&|r| r.slopes[i] * r.slopes[j]))))
}

pub fn residuals(
    basket: &Basket,
    objective: &Objective,
    parameters: Parameters,
) -> Result<Vec<Residual>> {
    let model = objective.model(parameters);
    let reversion = model.reversion();
    let (times, horizon) = (&basket.projection.times, basket.horizon());
    let loadings = model.loadings(times, horizon)?;
    let loading_slopes: Vec<f64> =
        times.iter().map(|&time| -reversion.exposure_slope(-1.0, time, horizon)).collect();
    let mut european = European::default();
    Meter::default().add(1000 * basket.flows.len(), || 0.0)?;
    let residual = |instrument: &Instrument| {
        let (mut price, mut slopes) = (0.0, [0.0; 2]);
        for option in &basket.options[instrument.options.clone()] {
            let (flows, variance) =
                (&basket.flows[option.flows.clone()], model.variance(option.time));
            check_log_stdev(loadings[flows[0].0] * variance.sqrt())?;
            let [value, by_log, by_loadings] = if objective.approximate {
                rebonato::price(
                    basket,
                    option,
                    objective.vol_type,
                    variance,
                    [&loadings, &loading_slopes],
                )
            } else {
                let (value, mut by_loadings) = (european.price(flows, &loadings, variance), 0.0);
                let by_log = european
                    .slopes(variance, |i, by| by_loadings += by * loading_slopes[flows[i].0]);
                [value, by_log, by_loadings]
            };
            price += value;
            if variance > 0.0 {
                let lengthens = reversion.exposure_slope(2.0, 0.0, option.time)
                    / reversion.exposure(2.0, 0.0, option.time);
                slopes =
                    [slopes[0] + 2.0 * by_log, slopes[1] + by_loadings + 2.0 * by_log * lengthens];
            }
        }
        let scale = instrument.choice.weight.sqrt() / basket.vega(instrument);
        Ok(Residual {
            value: scale * (price - instrument.price),
            slopes: slopes.map(|s| scale * s),
        })
    };
    basket.instruments.iter().map(residual).collect()
}
