//! The one-factor Markov-functional model, as in Blunck (2012).
//!
//! The state is a driftless Gaussian with variance ∫ exp(2A). At each of the model's dates, cash in
//! units of the last date's bond is a function of the state, which calibration finds. Before that
//! date, the bond that matures on it is the function's expectation.

use super::functional::Functional;
use super::induction::DATES;
use super::paths;
use crate::base::error::{Result, refuse};
use crate::base::memory;
use crate::market::Curve;
use crate::math::grid::Grid;
use crate::math::normal::density;
use crate::model::paths::{BondWeights, Paths, Process, Timeline};
use crate::model::{Dynamics, GridBonds, OneFactor, Reversion};
use crate::trade::LiveRights;

pub const NAME: &str = "the Markov-functional model";
/// A payment this many years after the last date, for a lag, still moves with the last bonds.
const LONGEST_LAG: f64 = 0.04;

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

impl Markov {
    /// Of all the bonds.
    pub fn nodes(&self) -> usize {
        self.bonds.iter().map(|bond| bond.grid.count).sum()
    }

    /// Each bond's part of a list with an entry for each of [`Self::nodes`].
    pub fn by_bond<'a>(&self, mut by_nodes: &'a mut [f64]) -> Vec<&'a mut [f64]> {
        let part = |bond: &Functional| {
            by_nodes.split_off_mut(..bond.grid.count).expect("it has an entry for each node")
        };
        self.bonds.iter().map(part).collect()
    }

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

    fn zero_gradient(&self) -> Result<Vec<f64>> {
        let mut zeros = memory::vec(self.nodes(), &DATES)?;
        zeros.resize(self.nodes(), 0.0);
        Ok(zeros)
    }

    fn add_slopes(
        &self,
        flows: &[(f64, f64)],
        variance: f64,
        weights: (Grid, &[f64]),
        by_nodes: &mut [f64],
    ) -> Vec<f64> {
        let shares = shares(&self.times, &self.reversion, flows.iter().copied());
        let (mut by_bonds, mut by_shares) = (self.by_bond(by_nodes), vec![None; shares.len()]);
        by_shares[self.bonds.len()] = Some(weights.1.iter().sum());
        let mut by_share = |i: usize| {
            *by_shares[i].get_or_insert_with(|| {
                self.bonds[i].add_slopes(shares[i], variance, weights, by_bonds[i])
            })
        };
        let by_flow = |&(time, _): &(f64, f64)| {
            let parts = parts(&self.times, &self.reversion, time).into_iter();
            parts.filter(|part| part.1 != 0.0).map(|(i, part)| part * by_share(i)).sum::<f64>()
        };
        flows.iter().map(by_flow).collect()
    }

    fn finest(&self) -> f64 {
        self.finest
    }

    fn set_time(&self, time: f64) -> f64 {
        let date = self.date_before(time).and_then(|date| self.sets.get(date).or(self.sets.last()));
        date.copied().unwrap_or(f64::MAX)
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

/// The two of `times` whose bonds share a flow at `time`, so as to have its own duration; and their parts.
pub fn parts(times: &[f64], reversion: &Reversion, time: f64) -> [(usize, f64); 2] {
    let i = times[1..times.len() - 1].partition_point(|&own| own <= time);
    let (start, end) = (times[i], times[i + 1]);
    let part = if time == start || time == end {
        f64::from(time == end)
    } else {
        reversion.exposure(-1.0, start, time) / reversion.exposure(-1.0, start, end)
    };
    [(i, 1.0 - part), (i + 1, part)]
}

/// The present values that flows, given by their times and present values, put in the bonds of two or more `times`.
pub fn shares(
    times: &[f64],
    reversion: &Reversion,
    flows: impl Iterator<Item = (f64, f64)>,
) -> Vec<f64> {
    let mut shares = vec![0.0; times.len()];
    for (time, value) in flows {
        parts(times, reversion, time).into_iter().for_each(|(i, part)| shares[i] += part * value);
    }
    shares
}
