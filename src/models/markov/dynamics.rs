//! The one-factor Markov-functional model, as in Blunck (2012).
//!
//! The state is a driftless Gaussian with variance ∫ exp(2A). At each of the model's dates, cash in
//! units of the last date's bond is a function of the state, which calibration finds. Before that
//! date, the bond that matures on it is the function's expectation.

use super::paths;
use crate::base::error::{Result, refuse};
use crate::market::Curve;
use crate::math::grid::Grid;
use crate::math::interpolant::{self, MARGIN};
use crate::math::normal::density;
use crate::math::quadrature::HERMITE;
use crate::math::smoothing::{self, Kernel};
use crate::model::paths::{BondWeights, Paths, Process, Timeline};
use crate::model::{Dynamics, GridBonds, OneFactor, Reversion};
use crate::trade::LiveRights;

pub const NAME: &str = "the Markov-functional model";
/// A payment this many years after the last date, for a lag, still moves with the last bonds.
const LONGEST_LAG: f64 = 0.04;

/// A function of the state at one date.
#[derive(Clone, Debug, Default)]
pub struct Functional {
    pub grid: Grid,
    pub variance: f64,
    pub values: Vec<f64>,
    /// The slope of the exponential whose mass would lie as far out as this function's.
    pub loading: f64,
}

#[derive(Clone, Debug)]
pub struct Markov {
    pub reversion: Reversion,
    /// Years to each date after today.
    pub times: Vec<f64>,
    /// Years to when the bond of each date but the last is set: on that date, or on a notice date before it.
    pub sets: Vec<f64>,
    /// Each of those bonds then, scaled to a mean of one.
    pub bonds: Vec<Functional>,
    /// Nodes to a deviation that a grid needs, to follow the kinks that a smile leaves.
    pub finest: f64,
}

impl Functional {
    /// The expectation from `state`, at the earlier time when the variance is `variance`.
    pub fn expected(&self, variance: f64, state: f64) -> f64 {
        let (grid, deviation) = (self.grid, (self.variance - variance).max(0.0).sqrt());
        if deviation >= 1.3 * grid.spacing {
            let kernel = Kernel { deviation, cut: 3.5 + 2.0 * self.loading * deviation };
            return smoothing::expectation(kernel, (grid, &self.values), state);
        }
        // The nodes are too far apart for so short a step, but the interpolant is not.
        // A few days after it is set, the function of the same quantile still has the right mean.
        let state = if variance > self.variance {
            state * (self.variance / variance).sqrt()
        } else {
            state
        };
        let at = |state: f64| {
            let position = state / grid.spacing - grid.first as f64;
            interpolant::at(
                &self.values,
                position.clamp(MARGIN as f64, (grid.count - MARGIN - 1) as f64),
            )
            .0
        };
        if deviation == 0.0 {
            at(state)
        } else {
            HERMITE.iter().map(|(x, weight)| weight * at(state + deviation * x)).sum()
        }
    }

    pub fn add_expected(&self, scale: f64, variance: f64, grid: Grid, sum: &mut [f64]) {
        let deviation = (self.variance - variance).max(0.0).sqrt();
        let spacing = (deviation / 6.0).min(0.3 / self.loading);
        if spacing > 4.0 * grid.spacing.abs() && sum.len() > 200 {
            // The result is smooth, so a coarse grid holds it.
            let grid_range = (grid.position(0.0), grid.position(sum.len() as f64));
            let coarse = Grid::covering(grid_range.0, grid_range.1, spacing, MARGIN + 1);
            let mut values = vec![0.0; coarse.count];
            self.add_expected(1.0, variance, coarse, &mut values);
            return Self { grid: coarse, variance, values, loading: self.loading }
                .add_expected(scale, variance, grid, sum);
        }
        for (node, sum) in sum.iter_mut().enumerate() {
            *sum += scale * self.expected(variance, grid.position(node as f64));
        }
    }
}

impl Markov {
    /// The last date at or before `time`.
    fn date_before(&self, time: f64) -> Option<usize> {
        self.times.partition_point(|&own| own <= time).checked_sub(1)
    }

    /// The first date at or after `time`, or else the last.
    pub fn date_after(&self, time: f64) -> usize {
        self.times[..self.bonds.len()].partition_point(|&own| own < time)
    }

    /// Whether flows from `first` to `last` have a value at `notice`.
    pub fn spans(&self, notice: f64, (first, last): (f64, f64)) -> bool {
        let end = self.times.last().filter(|_| !self.bonds.is_empty());
        end.is_some_and(|end| last <= end + LONGEST_LAG)
            && self.date_before(first).is_some_and(|i| {
                notice <= self.times[i]
                    && self.sets.get(i).is_none_or(|set| notice <= set + LONGEST_LAG)
            })
    }

    /// The right to flows at `time`, by the trapezoid rule. It is good to about 1e-4 of the price.
    pub fn european(&self, time: f64, mut flows: impl Iterator<Item = (f64, f64)>) -> f64 {
        const SPACING: f64 = 1.0 / 32.0;
        let variance = self.reversion.exposure(2.0, 0.0, time);
        let (deviation, loading) = (variance.sqrt(), self.loading(time));
        let grid = Grid::covering(
            -7.0 * deviation,
            7.0 * deviation + loading * variance,
            SPACING * deviation,
            0,
        );
        let mut values = vec![0.0; grid.count];
        self.add_flows(&mut flows, variance, grid, &mut values);
        let term = |(node, value): (usize, &f64)| {
            value.max(0.0) * density(grid.position(node as f64) / deviation)
        };
        SPACING * values.iter().enumerate().map(term).sum::<f64>()
    }
}

impl Dynamics for Markov {
    fn title(&self) -> &'static str {
        NAME
    }

    fn reversion(&self) -> &Reversion {
        &self.reversion
    }

    fn one_factor(&self) -> Option<OneFactor<'_>> {
        Some(OneFactor::Grid(self))
    }

    fn paths(&self) -> Option<&dyn Paths> {
        Some(self)
    }

    fn check(&self, live: &LiveRights) -> Result<()> {
        let (times, dates) = (&live.projection.times, &live.trade.legs.dates);
        for (right, first, last) in live.extents() {
            if !self.spans(live.notice_times[right], (times[first], times[last])) {
                refuse!(
                    Unsupported,
                    "{NAME} knows only the bonds of its own dates, and the exercise on {} has flows \
                     from {} to {}; include those two in its dates",
                    live.rights[right].notice,
                    dates[first],
                    dates[last]
                );
            }
        }
        Ok(())
    }
}

impl GridBonds for Markov {
    fn loading(&self, notice: f64) -> f64 {
        self.bonds
            .get(self.date_after(notice))
            .or(self.bonds.last())
            .map_or(0.0, |bond| bond.loading)
    }

    fn add_flows(
        &self,
        flows: &mut dyn Iterator<Item = (f64, f64)>,
        variance: f64,
        grid: Grid,
        sum: &mut [f64],
    ) {
        let shares = shares(&self.times, &self.reversion, flows);
        for (bond, &share) in self.bonds.iter().zip(&shares).filter(|(_, share)| **share != 0.0) {
            bond.add_expected(share, variance, grid, sum);
        }
        sum.iter_mut().for_each(|sum| *sum += shares[self.bonds.len()]);
    }

    fn finest(&self) -> f64 {
        self.finest
    }

    fn cash_time(&self, time: f64) -> f64 {
        self.times[self.date_after(time)]
    }
}

impl Paths for Markov {
    fn process(
        &self,
        _: &Curve,
        timeline: &Timeline,
        (portfolios, _): (&[Vec<BondWeights>], f64),
    ) -> Result<Box<dyn Process>> {
        Ok(Box::new(paths::Paths::new(self, timeline, portfolios)?))
    }
}

/// The present values that flows, given by their times and present values, put in the bonds of two or more `times`.
///
/// A flow between two is shared between their bonds, so as to have its own duration.
pub fn shares(
    times: &[f64],
    reversion: &Reversion,
    flows: impl Iterator<Item = (f64, f64)>,
) -> Vec<f64> {
    let mut shares = vec![0.0; times.len()];
    for (time, value) in flows {
        let i = times[1..times.len() - 1].partition_point(|&own| own <= time);
        let (start, end) = (times[i], times[i + 1]);
        let part = if time == start || time == end {
            f64::from(time == end)
        } else {
            reversion.exposure(-1.0, start, time) / reversion.exposure(-1.0, start, end)
        };
        shares[i] += (1.0 - part) * value;
        shares[i + 1] += part * value;
    }
    shares
}
