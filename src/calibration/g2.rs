//! G2++ from quotes: its shape by best fit, and then a level of volatility for each expiry.
//!
//! The search prices by Bachelier's formula, plus each option's difference from its exact price.
//! Those differences are renewed until the answer stands still.

use super::basket::{Basket, Instrument, Swaption};
use super::best_fit::vega;
use super::family::LARGEST_NORMAL_VOL;
use super::model::Calibration;
use crate::base::error::{Figure, Result, refuse};
use crate::base::progress;
use crate::dates::Date;
use crate::market::{Law, Payoff};
use crate::math::least_squares::minimise_some;
use crate::math::roots;
use crate::model::g2::{G2Shape, Pair};
use crate::model::{Dynamics, G2};

/// The level, the two mean reversions, the correlation and the ratio, each without bounds.
pub type Point = [f64; 5];

/// Where the search starts, and what settles a parameter of which the quotes say nothing.
const USUAL: G2Shape = G2Shape { reversions: [0.03, 0.5], weights: [1.0, 1.0], correlation: -0.6 };
const RIDGE: f64 = 3e-4;
const ROUNDS: usize = 8;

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
    pub(super) fn g2(&mut self, second: SecondFactor) -> Result<(Dynamics, Vec<Date>)> {
        let (law, baskets): (_, Vec<&Basket>) =
            (self.recipe.vols.rules.law, [&self.basket].into_iter().chain(&self.surface).collect());
        let vols: Vec<f64> = baskets
            .iter()
            .flat_map(|basket| &basket.instruments)
            .map(|quote| quote.normal_vol(law))
            .collect();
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
        let (shape, level) = search.model_at(&point);
        if self.recipe.constant || self.is_empty() {
            return Ok((Dynamics::G2(G2::new(shape, &[], &[level]).into()), Vec::new()));
        }
        let model = bootstrap(&self.basket, shape, law, &mut self.unmet)?;
        let steps = self.basket.instruments.split_last().map_or(&[][..], |split| split.1);
        Ok((Dynamics::G2(model.into()), steps.iter().map(|quote| quote.notice).collect()))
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
            libm::atanh(USUAL.correlation),
            0.0,
        ]
    }

    fn model_at(&self, point: &[f64]) -> (G2Shape, f64) {
        let ((low, high), bounded) =
            (self.reversions, |x: f64| libm::exp(3.0 * libm::tanh(x / 3.0)));
        let reversions = [1, 2]
            .map(|i| self.given[i].unwrap_or(low + (high - low) / (1.0 + libm::exp(-point[i]))));
        let correlation = self.given[3].unwrap_or(0.999 * libm::tanh(point[3]));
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
            let gaps: Vec<f64> = self
                .prices(&point, true)?
                .iter()
                .zip(self.prices(&point, false)?)
                .map(|(exact, rough)| exact - rough)
                .collect();
            let residuals = |point: &[f64]| {
                let misses = self.prices(point, false)?.into_iter().zip(&gaps).zip(&targets);
                let misses =
                    misses.map(|((price, gap), (target, scale))| scale * (price + gap - target));
                Ok(misses.chain((1..usual.len()).map(|i| RIDGE * (point[i] - usual[i]))).collect())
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

fn bootstrap(basket: &Basket, shape: G2Shape, law: Law, unmet: &mut Vec<Date>) -> Result<G2> {
    basket.check_distinct_expiries()?;
    let pricer = Pricer::new(basket, &G2::new(shape, &[], &[0.0]))?;
    let (times, mut levels): (Vec<f64>, _) =
        (basket.instruments.iter().map(|quote| quote.time).collect(), Vec::new());
    for (i, instrument) in basket.instruments.iter().enumerate() {
        progress::check(i as f64 / times.len() as f64)?;
        // The squared price is nearly a line in the squared level. A spread beyond the limit is too dear.
        let miss = |square: f64| {
            let model = G2::new(shape, &times[..i], &[&levels[..], &[square.sqrt()]].concat());
            pricer
                .exact(&model, instrument)
                .map_or(f64::MAX, |price| (price / instrument.price).powi(2) - 1.0)
        };
        let (guess, mut last) = (instrument.normal_vol(law).powi(2), (0.0, miss(0.0)));
        if instrument.price == 0.0 || last.1 >= 0.0 {
            unmet.extend((last.1 > 1e-9).then_some(instrument.notice));
            levels.push(0.0);
            continue;
        }
        let ratio = roots::rising(
            (0.0, (10.0 * LARGEST_NORMAL_VOL).powi(2) / guess),
            1.0,
            1e-10,
            |ratio| {
                let (from, was) = std::mem::replace(&mut last, (ratio, miss(ratio * guess)));
                (last.1, (last.1 - was) / (ratio - from))
            },
        );
        if last.1.abs() > 1e-6 {
            refuse!(
                NoSolution,
                "no volatility of G2++ gives the price of the quote of {} for expiry {}; check the \
                 quotes' type and units, and the mean reversions",
                Figure(instrument.vol),
                instrument.notice
            );
        }
        levels.push((ratio * guess).sqrt());
    }
    Ok(G2::new(shape, &times[..times.len() - 1], &levels))
}
