//! G2++ from quotes: its shape by best fit, and then a level of volatility for each expiry.
//!
//! The search prices by Bachelier's formula, plus each option's difference from its exact price.
//! Those differences are renewed until the answer stands still.
//!
//! Left alone, a best fit to real quotes runs to two huge factors that all but cancel. So the shape is
//! drawn towards a usual one, by as much as the quotes are missed: one that meets them all stays free.

use crate::base::error::Result;
use crate::base::progress;
use crate::calibration::basket::Basket;
use crate::calibration::{Cause, LARGEST_NORMAL_VOL, Part, TwoFactorPricer};
use crate::dates::Date;
use crate::market::Curves;
use crate::math::least_squares::minimise_some;
use crate::math::roots;
use crate::model::TwoFactor;
use crate::model::two_factor::Shape;

/// The level, the two mean reversions, the correlation and the ratio, each without bounds.
pub type Point = [f64; 5];

/// Where the search starts, and what settles a parameter of which the quotes say nothing.
const USUAL: Shape = Shape { reversions: [0.03, 0.5], weights: [1.0, 1.0], correlation: -0.6 };
const RIDGE: f64 = 3e-4;
/// A squared distance of one from the usual shape must cut the squared misses by this share.
const PULL: f64 = 0.1;
const LARGEST_CORRELATION: f64 = 0.95;
const ROUNDS: usize = 40;

#[derive(Clone, Copy)]
pub struct Recipe {
    /// The two mean reversions, the correlation, and the second volatility over the first. `None` fits one.
    pub given: [Option<f64>; 4],
    pub constant: bool,
    /// Where the search ended, and starts on a changed market.
    pub found: Option<Point>,
}

struct Search<'a> {
    baskets: Vec<&'a Basket>,
    /// The entries of a [`Point`] that the user set, in their own units.
    given: [Option<f64>; 5],
    /// The quotes' mean normal volatility.
    size: f64,
    reversions: (f64, f64),
}

impl Recipe {
    /// The first part is met. Any other only tells the shape.
    pub fn solve(&mut self, parts: &mut [Part], curves: &Curves) -> Result<(TwoFactor, Vec<Date>)> {
        let (mut shape, mut level) = self.best_fit(parts)?;
        let (model, horizon) = (TwoFactor::new(shape, &[], &[1.0]), parts[0].basket.horizon());
        let moves = |time: f64, flows: &[(f64, f64)]| model.moves(time, flows, horizon).to_vec();
        let Part { basket, vols, .. } = &mut parts[0];
        if basket.decorrelate(curves, vols, &moves)? && self.constant {
            (shape, level) = self.best_fit(parts)?;
        }
        let Part { basket, causes, .. } = &mut parts[0];
        let Some((_, earlier)) = basket.instruments.split_last().filter(|_| !self.constant) else {
            *causes = vec![Some(Cause::BestFit); basket.instruments.len()];
            return Ok((TwoFactor::new(shape, &[], &[level]), Vec::new()));
        };
        Ok((bootstrap(basket, shape, causes)?, earlier.iter().map(|quote| quote.notice).collect()))
    }

    /// The shape, and the level that goes with it.
    fn best_fit(&mut self, parts: &[Part]) -> Result<(Shape, f64)> {
        let baskets: Vec<&Basket> = parts.iter().map(|part| &part.basket).collect();
        let vols: Vec<f64> = baskets.iter().flat_map(|basket| basket.target_vols()).collect();
        let horizon = baskets.iter().fold(1.0, |most, basket| basket.horizon().max(most));
        let search = Search {
            baskets,
            given: std::array::from_fn(|i| self.given[i.checked_sub(1)?]),
            size: vols.iter().sum::<f64>() / vols.len().max(1) as f64,
            reversions: (-(2.0 / horizon).min(0.1), (100.0 / horizon).min(3.0)),
        };
        let mut point = self.found.unwrap_or_else(|| search.usual());
        if search.size > 0.0 && (self.constant || search.given[1..].contains(&None)) {
            point = search.run(point)?;
            self.found = Some(point);
        }
        Ok(search.model_at(&point))
    }
}

impl Search<'_> {
    fn usual(&self) -> Point {
        let (low, high) = self.reversions;
        let free = |reversion: f64| libm::log((reversion - low) / (high - reversion));
        [
            0.0,
            free(USUAL.reversions[0]),
            free(USUAL.reversions[1]),
            libm::atanh(USUAL.correlation / LARGEST_CORRELATION),
            0.0,
        ]
    }

    fn model_at(&self, point: &[f64]) -> (Shape, f64) {
        let ((low, high), bounded) =
            (self.reversions, |x: f64| libm::exp(3.0 * libm::tanh(x / 3.0)));
        let reversions = [1, 2]
            .map(|i| self.given[i].unwrap_or(low + (high - low) / (1.0 + libm::exp(-point[i]))));
        let correlation = self.given[3].unwrap_or(LARGEST_CORRELATION * libm::tanh(point[3]));
        let ratio = self.given[4].unwrap_or(bounded(point[4]));
        (
            Shape { reversions, weights: [1.0, ratio], correlation },
            self.size * bounded(point[0]) / ratio.max(1.0),
        )
    }

    fn prices(&self, point: &[f64], exact: bool) -> Result<Vec<f64>> {
        let (shape, level) = self.model_at(point);
        let (model, mut all) = (TwoFactor::new(shape, &[], &[level]), Vec::new());
        for basket in &self.baskets {
            let pricer = TwoFactorPricer::new(basket, &model)?;
            for instrument in &basket.instruments {
                all.push(if exact {
                    pricer.exact(&model, instrument)?
                } else {
                    pricer.approximate(&model, instrument)
                });
            }
        }
        Ok(all)
    }

    fn run(&self, mut point: Point) -> Result<Point> {
        let (usual, free) = (self.usual(), self.given.map(|given| given.is_none()));
        let quotes = self
            .baskets
            .iter()
            .flat_map(|&basket| basket.instruments.iter().map(move |quote| (basket, quote)));
        let targets: Vec<(f64, f64)> = quotes
            .map(|(basket, quote)| {
                (quote.price, quote.choice.weight.sqrt() / (basket.vega(quote) * self.size))
            })
            .collect();
        for _ in 0..ROUNDS {
            let exact = self.prices(&point, true)?;
            let gaps: Vec<f64> = exact
                .iter()
                .zip(self.prices(&point, false)?)
                .map(|(exact, rough)| exact - rough)
                .collect();
            let squares = exact
                .iter()
                .zip(&targets)
                .map(|(price, (target, scale))| (scale * (price - target)).powi(2));
            let ridge = (RIDGE * RIDGE + PULL * squares.sum::<f64>()).sqrt();
            let residuals = |point: &[f64]| {
                let misses = self.prices(point, false)?.into_iter().zip(&gaps).zip(&targets);
                let misses =
                    misses.map(|((price, gap), (target, scale))| scale * (price + gap - target));
                Ok(misses.chain((1..usual.len()).map(|i| ridge * (point[i] - usual[i]))).collect())
            };
            let before = point;
            minimise_some(&mut point, &free, &residuals)?;
            if point.iter().zip(before).all(|(now, before)| (now - before).abs() < 1e-6) {
                break;
            }
        }
        Ok(point)
    }
}

/// A level for each expiry, which meets its quote if any does.
fn bootstrap(basket: &Basket, shape: Shape, causes: &mut Vec<Option<Cause>>) -> Result<TwoFactor> {
    basket.check_distinct_expiries()?;
    let pricer = TwoFactorPricer::new(basket, &TwoFactor::new(shape, &[], &[0.0]))?;
    let (times, mut levels): (Vec<f64>, _) =
        (basket.instruments.iter().map(|quote| quote.time).collect(), Vec::new());
    for (i, (instrument, vol)) in basket.instruments.iter().zip(basket.target_vols()).enumerate() {
        progress::check(i as f64 / times.len() as f64)?;
        // At any strike, the normal variance is nearly a line in the squared level. Both are over
        // the quote's variance. A spread beyond the limit is too dear.
        let miss = |square: f64| {
            let model =
                TwoFactor::new(shape, &times[..i], &[&levels[..], &[vol * square.sqrt()]].concat());
            let price = pricer.exact(&model, instrument);
            price.map_or(f64::MAX, |price| {
                (basket.normal_vol_at(instrument, price) / vol).powi(2) - 1.0
            })
        };
        let mut last = (0.0, if vol > 0.0 { miss(0.0) } else { 0.0 });
        if last.1 >= 0.0 {
            causes.push(Some(Cause::Held));
            levels.push(0.0);
            continue;
        }
        let (largest, mut highest_cheap) = ((10.0 * LARGEST_NORMAL_VOL / vol).powi(2), 0.0);
        let square = roots::rising((0.0, largest), 1.0, 1e-10, |square| {
            let (from, was) = std::mem::replace(&mut last, (square, miss(square)));
            highest_cheap = if last.1 < 0.0 { square } else { highest_cheap };
            (
                last.1,
                if was.max(last.1) < f64::MAX {
                    (last.1 - was) / (square - from)
                } else {
                    f64::NAN
                },
            )
        });
        let met = last.1.abs() < 1e-6;
        causes.push((!met).then_some(Cause::AtBound));
        levels.push(vol * if met { square } else { highest_cheap }.sqrt());
    }
    Ok(TwoFactor::new(shape, &times[..times.len() - 1], &levels))
}
