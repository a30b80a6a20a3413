//! Dynamic programming on a trinomial tree, after Tamba and Blunck.
//!
//! As in the integration, what is carried back is the option's excess over exercising. Each flow is
//! then valued once, over the few steps between it and the right that forgoes it.

mod fitted;
mod nonlinear;

pub use fitted::{Measure, Tree};

use self::nonlinear::marks;
use super::Problem;
use super::coupons::{OnLevels, value_of};
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::base::progress::Meter;
use crate::market::Curve;

/// A trade on its tree.
pub struct Solution<'a> {
    problem: &'a Problem<'a>,
    tree: Tree<'a>,
    pub price: f64,
    /// For each decision and node: the value of holding on less that of exercising, to whoever decides.
    margins: Vec<Vec<f64>>,
    coupons: OnLevels,
    kept: Claim,
}

impl<'a> Solution<'a> {
    pub fn new(
        problem: &'a Problem,
        curve: &Curve,
        steps: usize,
        measure: Option<Measure>,
    ) -> Result<Self> {
        problem.check_log_stdev_for("a tree")?;
        let times = &problem.live.notice_times;
        let tree =
            Tree::new(problem.model, curve, (&marks(problem), problem.horizon), steps, measure)?;
        let mut coupons = tree.coupons(problem)?;
        let forgone_coupons = tree.by_right(problem, &mut coupons, true)?;
        let mut solution = Self {
            problem,
            tree,
            price: 0.0,
            margins: Vec::new(),
            coupons,
            kept: Claim::default(),
        };
        let (Some(first), Some(last)) = (problem.decisions.first(), problem.decisions.last())
        else {
            return Ok(solution);
        };

        let (tree, mut meter) = (&solution.tree, Meter::default());
        let mut level = tree.level(times[last.right]);
        let (mut excess, mut scratch) = (vec![0.0; tree.grid(level).count], Vec::new());
        for (index, decision) in problem.decisions.iter().enumerate().rev() {
            while level > tree.level(times[decision.right]) {
                level -= 1;
                tree.step_back(level, &mut excess, &mut scratch);
                meter.add(10 * excess.len(), || {
                    1.0 - index as f64 / problem.decisions.len() as f64
                })?;
            }
            let forgone = tree.values(level, &problem.timed(problem.forgone(decision)));
            let settled = tree.settled(problem, decision.right, level);
            for lost in [
                &forgone[..],
                forgone_coupons.get(decision.right).map_or(&[], Vec::as_slice),
                &settled,
            ] {
                excess.iter_mut().zip(lost).for_each(|(excess, lost)| *excess -= lost);
            }
            excess.iter_mut().for_each(|excess| *excess *= decision.owner);
            solution.kept.keep(memory::size::<f64>(&[excess.capacity()]), &fitted::NODES)?;
            let mut taken = tree.positive_part(&excess);
            taken.iter_mut().for_each(|taken| *taken *= decision.owner);
            taken.iter_mut().zip(settled).for_each(|(taken, settled)| *taken += settled);
            solution.margins.push(std::mem::replace(&mut excess, taken));
        }
        solution.margins.reverse();
        let coupons = value_of(&problem.coupons_of(first.right), &solution.coupons.today);
        solution.price = problem
            .live
            .bounded(problem.live.value(first.right) + coupons + tree.price(level, &excess));
        Ok(solution)
    }

    fn level(&self, right: usize) -> usize {
        self.tree.level(self.problem.live.notice_times[right])
    }

    /// Each decision's right, level and margins.
    fn decisions(&self) -> impl Iterator<Item = (usize, usize, &[f64])> {
        let decisions = self.problem.decisions.iter().zip(&self.margins);
        decisions
            .map(|(decision, margins)| (decision.right, self.level(decision.right), &margins[..]))
    }

    /// As [`Problem::coupon_values`].
    pub fn coupon_values(&self) -> Vec<f64> {
        self.problem
            .coupons
            .as_ref()
            .map_or_else(Vec::new, |own| own.0.by_flow(&self.coupons.today))
    }

    pub fn europeans(mut self) -> Result<Vec<f64>> {
        let coupons = self.tree.by_right(self.problem, &mut self.coupons, false)?;
        let (Self { problem, tree, .. }, rights) = (&self, self.problem.live.rights);
        let european = |right: usize| {
            let level = self.level(right);
            let mut values = tree.values(level, &problem.timed(&problem.flows(right)));
            for more in [
                coupons.get(right).map_or(&[][..], Vec::as_slice),
                &tree.settled(problem, right, level),
            ] {
                values.iter_mut().zip(more).for_each(|(value, more)| *value += more);
            }
            values.iter_mut().for_each(|value| *value *= rights[right].owner);
            tree.price(level, &tree.positive_part(&values)).max(0.0)
        };
        Ok((0..rights.len()).map(european).collect())
    }

    pub fn probabilities(&self) -> Vec<f64> {
        let (mut chances, mut level) = (vec![0.0; self.problem.variances.len()], 0);
        let (mut waiting, mut scratch) = (self.tree.prices(0).to_vec(), Vec::new());
        for (right, own, margins) in self.decisions() {
            (level..own)
                .for_each(|level| self.tree.step_forward(level, &mut waiting, &mut scratch));
            level = own;
            let cash = self.tree.values(level, &[(self.problem.cash_time(right), 1.0)]);
            for node in (0..margins.len()).filter(|&node| margins[node] <= 0.0) {
                chances[right] += std::mem::take(&mut waiting[node]) * cash[node];
            }
        }
        chances
    }

    /// The right, the node counted from the middle, the state in deviations, and whether to
    /// exercise there, for each node that can be reached.
    pub fn map(&self) -> impl Iterator<Item = (usize, i64, f64, bool)> {
        self.decisions().flat_map(move |(right, level, margins)| {
            let (grid, deviation) = (
                self.tree.grid(level),
                self.problem.variances[right].sqrt().max(f64::MIN_POSITIVE),
            );
            let reached = (0..grid.count).filter(move |&node| self.tree.prices(level)[node] > 0.0);
            reached.map(move |node| {
                (
                    right,
                    grid.first + node as i64,
                    grid.position(node as f64) / deviation,
                    margins[node] <= 0.0,
                )
            })
        })
    }

    /// Each right, with each position between two likely nodes at which the margin is zero.
    pub fn boundary(&self) -> Vec<(usize, f64)> {
        let crossings = |(right, level, margins): (usize, usize, &[f64])| {
            let prices = self.tree.prices(level);
            let least = 1e-8 * prices.iter().copied().fold(0.0, f64::max);
            let cells = (1..margins.len()).filter(|&i| {
                (margins[i - 1] > 0.0) != (margins[i] > 0.0) && prices[i - 1].min(prices[i]) > least
            });
            cells
                .map(|i| (right, i as f64 - margins[i] / (margins[i] - margins[i - 1])))
                .collect::<Vec<_>>()
        };
        self.decisions().flat_map(crossings).collect()
    }

    /// The value of flows, given by their times and present values, at a position of [`Self::boundary`].
    pub fn value_at(&self, (right, position): (usize, f64), flows: &[(f64, f64)]) -> f64 {
        let values = self.tree.values(self.level(right), flows);
        let node = (position as usize).min(values.len() - 2);
        values[node] + (position - node as f64) * (values[node + 1] - values[node])
    }
}
