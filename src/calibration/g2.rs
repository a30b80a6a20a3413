//! G2++ from quotes: its shape by best fit, and then a level of volatility for each expiry.
//!
//! The search prices by Bachelier's formula, plus each option's difference from its exact price.
//! Those differences are renewed until the answer stands still.
//!
//! Left alone, a best fit to real quotes runs to two huge factors that all but cancel. So the shape is
//! drawn towards a usual one, by as much as the quotes are missed: one that meets them all stays free.

use super::basket::{Basket, Instrument, Swaption};
use super::best_fit::vega;
use super::family::LARGEST_NORMAL_VOL;
use super::misses::Cause;
use super::model::Calibration;
use crate::base::error::Result;
use crate::base::progress;
use crate::dates::Date;
use crate::market::{Curves, Law, Payoff};
use crate::math::least_squares::minimise_some;
use crate::math::roots;
use crate::model::g2::{G2Shape, Pair};
use crate::model::{Dynamics, G2};

/// The level, the two mean reversions, the correlation and the ratio, each without bounds.
pub type Point = [f64; 5];

/// Where the search starts, and what settles a parameter of which the quotes say nothing.
const USUAL: G2Shape = G2Shape { reversions: [0.03, 0.5], weights: [1.0, 1.0], correlation: -0.6 };
const RIDGE: f64 = 3e-4;
/// A squared distance of one from the usual shape must cut the squared misses by this share.
const PULL: f64 = 0.1;
const LARGEST_CORRELATION: f64 = 0.95;
const ROUNDS: usize = 40;

/// `None` fits a parameter.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct SecondFactor {
    pub mean_reversion: Option<f64>,
    pub correlation: Option<f64>,
    /// Its volatility over the first factor's.
    pub ratio: Option<f64>,
}

struct Search<'a> {
    baskets: Vec<&'a Basket>,
    /// The entries of a [`Point`] that the user set, in their own units.
    given: [Option<f64>; 5],
    /// The quotes' mean normal volatility.
    size: f64,
    reversions: (f64, f64),
}

impl Calibration {
    pub(super) fn g2(
        &mut self,
        second: SecondFactor,
        curves: &Curves,
    ) -> Result<(Dynamics, Vec<Date>)> {
        let (mut shape, mut level) = self.g2_best_fit(second)?;
        let (model, horizon) = (G2::new(shape, &[], &[1.0]), self.basket.horizon());
        let moves = |time: f64, flows: &[(f64, f64)]| model.moves(time, flows, horizon).to_vec();
        if self.basket.decorrelate(curves, &self.recipe.vols, &moves)? && self.recipe.constant {
            (shape, level) = self.g2_best_fit(second)?;
        }
        if self.recipe.constant || self.is_empty() {
            self.causes = vec![Some(Cause::BestFit); self.basket.instruments.len()];
            return Ok((Dynamics::G2(G2::new(shape, &[], &[level]).into()), Vec::new()));
        }
        let model = bootstrap(&self.basket, shape, &mut self.causes)?;
        let steps = self.basket.instruments.split_last().map_or(&[][..], |split| split.1);
        Ok((Dynamics::G2(model.into()), steps.iter().map(|quote| quote.notice).collect()))
    }

    /// The shape, and the level that goes with it.
    fn g2_best_fit(&mut self, second: SecondFactor) -> Result<(G2Shape, f64)> {
        let baskets: Vec<&Basket> = [&self.basket].into_iter().chain(&self.surface).collect();
        let vols: Vec<f64> = baskets.iter().flat_map(|basket| basket.target_vols()).collect();
        let horizon = baskets.iter().fold(1.0, |most, basket| basket.horizon().max(most));
        let search = Search {
            baskets,
            given: [
                None,
                self.recipe.mean_reversion,
                second.mean_reversion,
                second.correlation,
                second.ratio,
            ],
            size: vols.iter().sum::<f64>() / vols.len().max(1) as f64,
            reversions: (-(2.0 / horizon).min(0.1), (100.0 / horizon).min(3.0)),
        };
        let mut point = self.recipe.found.unwrap_or_else(|| search.usual());
        if search.size > 0.0 && (self.recipe.constant || search.given[1..].contains(&None)) {
            point = search.run(point)?;
            self.recipe.found = Some(point);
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

    fn model_at(&self, point: &[f64]) -> (G2Shape, f64) {
        let ((low, high), bounded) =
            (self.reversions, |x: f64| libm::exp(3.0 * libm::tanh(x / 3.0)));
        let reversions = [1, 2]
            .map(|i| self.given[i].unwrap_or(low + (high - low) / (1.0 + libm::exp(-point[i]))));
        let correlation = self.given[3].unwrap_or(LARGEST_CORRELATION * libm::tanh(point[3]));
        let ratio = self.given[4].unwrap_or(bounded(point[4]));
        (
            G2Shape { reversions, weights: [1.0, ratio], correlation },
            self.size * bounded(point[0]) / ratio.max(1.0),
        )
    }

    fn prices(&self, point: &[f64], exact: bool) -> Result<Vec<f64>> {
        let (shape, level) = self.model_at(point);
        let (model, mut all) = (G2::new(shape, &[], &[level]), Vec::new());
        for basket in &self.baskets {
            let pricer = Pricer::new(basket, &model)?;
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
                (quote.price, quote.choice.weight.sqrt() / (vega(basket, quote) * self.size))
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

/// A basket under one shape.
pub struct Pricer<'a> {
    basket: &'a Basket,
    loadings: Vec<Pair>,
}

impl<'a> Pricer<'a> {
    pub fn new(basket: &'a Basket, model: &G2) -> Result<Self> {
        model.check(basket.horizon())?;
        Ok(Self {
            basket,
            loadings: basket
                .projection
                .times
                .iter()
                .map(|&time| model.loading(time, basket.horizon()))
                .collect(),
        })
    }

    fn options(
        &self,
        instrument: &Instrument,
    ) -> impl Iterator<Item = (&Swaption, Vec<(Pair, f64)>)> {
        self.basket.options[instrument.options.clone()].iter().map(|option| {
            (
                option,
                self.basket.flows[option.flows.clone()]
                    .iter()
                    .map(|&(slot, value)| (self.loadings[slot], value))
                    .collect(),
            )
        })
    }

    pub fn exact(&self, model: &G2, instrument: &Instrument) -> Result<f64> {
        self.options(instrument)
            .map(|(option, flows)| G2::european(&flows, model.covariance(option.time)))
            .sum()
    }

    fn approximate(&self, model: &G2, instrument: &Instrument) -> f64 {
        let price = |(option, flows): (&Swaption, Vec<(Pair, f64)>)| {
            let slope = [0, 1].map(|i| {
                flows.iter().map(|(loading, value)| value * (loading[i] - flows[0].0[i])).sum()
            });
            let payoff = Payoff {
                forward: flows.iter().map(|flow| flow.1).sum(),
                strike: 0.0,
                receives: -1.0,
            };
            Law::Normal.premium(payoff, model.covariance(option.time).of(slope).sqrt()).value
        };
        self.options(instrument).map(price).sum()
    }
}

/// A level for each expiry, which meets its quote if any does.
fn bootstrap(basket: &Basket, shape: G2Shape, causes: &mut Vec<Option<Cause>>) -> Result<G2> {
    basket.check_distinct_expiries()?;
    let pricer = Pricer::new(basket, &G2::new(shape, &[], &[0.0]))?;
    let (times, mut levels): (Vec<f64>, _) =
        (basket.instruments.iter().map(|quote| quote.time).collect(), Vec::new());
    for (i, (instrument, vol)) in basket.instruments.iter().zip(basket.target_vols()).enumerate() {
        progress::check(i as f64 / times.len() as f64)?;
        // At any strike, the normal variance is nearly a line in the squared level. Both are over
        // the quote's variance. A spread beyond the limit is too dear.
        let miss = |square: f64| {
            let model =
                G2::new(shape, &times[..i], &[&levels[..], &[vol * square.sqrt()]].concat());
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
    Ok(G2::new(shape, &times[..times.len() - 1], &levels))
}
