//! A model on a trinomial tree that reprices the curve exactly.
//!
//! Values at a node are such that, weighted by the nodes' state prices, they give a present value.
//! Each bond is scaled so that this is its price on the curve.

use crate::base::error::{Result, refuse};
use crate::base::memory::{self, Claim, Need};
use crate::base::progress::Meter;
use crate::market::Curve;
use crate::math::grid::Grid;
use crate::math::lattice::Lattice;
use crate::math::roots;
use crate::math::vector::{self, Exponential};
use crate::model::{OneFactor, ShortRate};

/// Deviations of the state that the tree spans on each side.
const WIDTH: f64 = 7.0;
/// A short-rate tree keeps a discount factor for each.
const MOST_STORED_NODES: u64 = 30_000_000;
const BYTES_A_LEVEL: u64 = 240;
/// As long as the widest level. Some grow by doubling.
const BUFFERS: u64 = 12;
pub const NODES: Need = Need { what: "the nodes of the tree", fix: "set fewer steps" };

/// The numeraires of Tamba's section 4.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Measure {
    /// The bank account, which grows by the mean of the rates at a branch's two ends.
    RiskNeutral,
    /// The bond of the last payment.
    Terminal,
    /// The bond of the next notice date.
    RollingForward,
}

pub struct Tree<'a> {
    model: OneFactor<'a>,
    horizon: f64,
    times: Vec<f64>,
    lattice: Lattice,
    /// In a Gaussian model, G of the numeraire on the step that arrives at each level. Otherwise zero.
    numeraires: Vec<f64>,
    /// In a short-rate model, each step's discount factors over the curve's.
    discounts: Vec<f64>,
    /// Where each step's start.
    starts: Vec<usize>,
    /// The state prices of the levels that are marked. The others' are empty.
    prices: Vec<Vec<f64>>,
    _claims: Vec<Claim>,
}

impl<'a> Tree<'a> {
    /// Each of the ascending `marks` is a level, and there are about `steps` levels in all.
    pub fn new(
        model: OneFactor<'a>,
        curve: &Curve,
        (marks, horizon): (&[f64], f64),
        steps: usize,
        measure: Option<Measure>,
    ) -> Result<Self> {
        let own = |name: &str, own: Measure| match measure {
            Some(other) if other != own => {
                refuse!(Unsupported, "{name} has only its own measure; leave out tree_measure")
            }
            _ => Ok(own),
        };
        let measure = match model {
            OneFactor::Gaussian(_) => measure.unwrap_or(Measure::RiskNeutral),
            OneFactor::Grid(model) => own(model.title(), Measure::Terminal)?,
            OneFactor::ShortRate(model) => own(model.title(), Measure::RiskNeutral)?,
        };
        // A short-rate model has no formula for bonds, so its tree runs to the last payment.
        let end = matches!(model, OneFactor::ShortRate(_)).then_some(horizon);
        let mut levels = memory::claim(BYTES_A_LEVEL * (steps + marks.len()) as u64, &NODES)?;
        let (times, marked) =
            time_steps(&marks.iter().copied().chain(end).collect::<Vec<_>>(), steps);
        let variances = model.variances(&times);
        let loadings = model.loadings(&times, horizon)?;
        let (mut numeraires, mut drifts) = (vec![0.0; times.len()], vec![0.0; times.len()]);
        for level in 1..times.len() {
            numeraires[level] = match measure {
                Measure::RiskNeutral => 0.5 * (loadings[level - 1] + loadings[level]),
                Measure::Terminal => 0.0,
                Measure::RollingForward => {
                    loadings[marked[marked.partition_point(|&mark| mark < level)]]
                }
            };
            drifts[level] =
                drifts[level - 1] + numeraires[level] * (variances[level] - variances[level - 1]);
        }
        let range = |level: usize| {
            let (reach, shift) =
                (WIDTH * variances[level].sqrt(), loadings[level] * variances[level]);
            (-reach - drifts[level], reach + (shift - drifts[level]).max(0.0))
        };
        let (lattice, prices) =
            (Lattice::new(variances.clone(), range), vec![Vec::new(); times.len()]);
        levels.settle();
        let counts = || lattice.grids.iter().map(|grid| grid.count as u64);
        let (nodes, is_short_rate) = (counts().sum::<u64>(), end.is_some());
        if nodes > MOST_STORED_NODES * if is_short_rate { 1 } else { 30 } {
            refuse!(
                LimitExceeded,
                "the tree would have {nodes} nodes, which is over its limit; use fewer steps"
            );
        }
        let prices_kept: u64 = marked.iter().map(|&level| lattice.grids[level].count as u64).sum();
        let stored = if is_short_rate { nodes } else { 0 };
        let mut kept = memory::claim(8 * (prices_kept + stored), &NODES)?;
        let discounts = memory::claimed_vec(stored as usize, &NODES)?;
        kept.settle_part(8 * stored);
        let buffers = memory::claim(8 * BUFFERS * counts().max().unwrap_or(0), &NODES)?;
        let mut tree = Self {
            model,
            horizon,
            times,
            lattice,
            numeraires,
            discounts,
            starts: Vec::new(),
            prices,
            _claims: Vec::new(),
        };
        tree.fit(curve, &marked)?;
        kept.settle();
        tree._claims = vec![levels, kept, buffers];
        Ok(tree)
    }

    /// Forward induction.
    fn fit(&mut self, curve: &Curve, marked: &[usize]) -> Result<()> {
        let (mut prices, mut scratch, mut meter) =
            (vec![0.0; self.grid(0).count], Vec::new(), Meter::default());
        prices[0] = 1.0;
        self.prices[0].clone_from(&prices);
        let mut guess = f64::NAN;
        for level in 0..self.times.len() - 1 {
            if let OneFactor::ShortRate(model) = self.model {
                let own = self.short_rate_discounts(model, curve, (level, &prices), &mut guess)?;
                self.starts.push(self.discounts.len());
                self.discounts.extend(own);
            }
            self.step_forward(level, &mut prices, &mut scratch);
            if marked.binary_search(&(level + 1)).is_ok() {
                self.prices[level + 1].clone_from(&prices);
            }
            meter.add(10 * prices.len(), || 0.0)?;
        }
        Ok(())
    }

    /// Finds the level of the short rate at which the step earns the curve's forward rate.
    fn short_rate_discounts(
        &self,
        model: &dyn ShortRate,
        curve: &Curve,
        (level, prices): (usize, &[f64]),
        guess: &mut f64,
    ) -> Result<Vec<f64>> {
        let (from, to, grid) = (self.times[level], self.times[level + 1], self.grid(level));
        let forward = (curve.log_discount_at(from) - curve.log_discount_at(to)) / (to - from);
        let (scale, interest) =
            (model.scale(from, to), model.shifted(forward, from)? * (to - from));
        let mut shape = vec![0.0; grid.count];
        vector::add_exponentials(
            &mut shape,
            &[Exponential {
                scale: 1.0,
                start: scale * grid.position(0.0),
                step: scale * grid.spacing,
            }],
        );
        // Each node's loss to discounting, at a multiple of the forward.
        let losses = |log_multiple: f64| {
            let size = -interest * libm::exp(log_multiple);
            let mut losses: Vec<f64> = shape.iter().map(|shape| size * shape).collect();
            vector::expm1_in_place(&mut losses);
            (losses, size)
        };
        let target = libm::expm1(-interest);
        *guess = roots::rising((-200.0, 200.0), *guess, 1e-6, |log_multiple| {
            let ((losses, size), mut sum, mut slope) = (losses(log_multiple), 0.0, 0.0);
            for ((loss, shape), price) in losses.iter().zip(&shape).zip(prices) {
                (sum, slope) = (sum + price * loss, slope + price * shape * (1.0 + loss));
            }
            (libm::log(sum / target), size * slope / sum)
        });
        let (mut discounts, _) = losses(*guess);
        let total: f64 =
            discounts.iter().zip(prices).map(|(loss, price)| price * (1.0 + loss)).sum();
        discounts.iter_mut().for_each(|loss| *loss = (1.0 + *loss) / total);
        Ok(discounts)
    }

    /// The level of a marked time; for any other, the one before it.
    pub fn level(&self, time: f64) -> usize {
        self.times.partition_point(|&own| own <= time).max(1) - 1
    }

    pub fn grid(&self, level: usize) -> Grid {
        self.lattice.grids[level]
    }

    pub fn variance(&self, level: usize) -> f64 {
        self.lattice.variances[level]
    }

    pub fn prices(&self, level: usize) -> &[f64] {
        &self.prices[level]
    }

    /// The present value of values at a marked level.
    pub fn price(&self, level: usize, values: &[f64]) -> f64 {
        self.prices[level].iter().zip(values).map(|(price, value)| price * value).sum()
    }

    /// What is worth taking of the values at a level.
    ///
    /// A short-rate model's tree may correct each kink by Euler and
    /// Maclaurin's term. Its prices then do not depend on where a boundary falls between two nodes.
    pub fn positive_part(&self, values: &[f64]) -> Vec<f64> {
        let mut taken: Vec<f64> = values.iter().map(|value| value.max(0.0)).collect();
        if !matches!(self.model, OneFactor::ShortRate(model) if model.corrects_kinks()) {
            return taken;
        }
        let slope = |i: usize| 0.5 * (values[i + 1] - values[i - 1]).abs();
        for i in (2..values.len() - 1).filter(|&i| (values[i - 1] > 0.0) != (values[i] > 0.0)) {
            let part = values[i - 1] / (values[i - 1] - values[i]);
            let term = 0.5 * (part * part - part + 1.0 / 6.0);
            taken[i - 1] += (1.0 - part) * term * slope(i - 1);
            taken[i] += part * term * slope(i);
        }
        taken
    }

    pub fn step_forward(&self, level: usize, prices: &mut Vec<f64>, scratch: &mut Vec<f64>) {
        self.discount(level, prices, scratch);
        self.lattice.forward(level, prices, scratch);
        std::mem::swap(prices, scratch);
    }

    /// From the next level to `level`.
    pub fn step_back(&self, level: usize, values: &mut Vec<f64>, scratch: &mut Vec<f64>) {
        self.lattice.backward(level, values, scratch);
        std::mem::swap(values, scratch);
        self.discount(level, values, scratch);
    }

    /// Applies what the state at `level` does to the numeraire.
    fn discount(&self, level: usize, values: &mut [f64], scratch: &mut Vec<f64>) {
        let slope = self.numeraires[level + 1] - self.numeraires[level];
        let factors = match self.starts.get(level) {
            Some(&start) => &self.discounts[start..][..self.grid(level).count],
            None if slope == 0.0 => return,
            None => self.exponential(level, slope, scratch),
        };
        values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
    }

    fn exponential<'b>(&self, level: usize, slope: f64, values: &'b mut Vec<f64>) -> &'b Vec<f64> {
        let grid = self.grid(level);
        values.clear();
        values.resize(grid.count, 0.0);
        vector::add_exponentials(
            values,
            &[Exponential {
                scale: 1.0,
                start: slope * grid.position(0.0),
                step: slope * grid.spacing,
            }],
        );
        values
    }

    /// The values at a marked level of flows, given by their ascending times and present values.
    pub fn values(&self, level: usize, flows: &[(f64, f64)]) -> Vec<f64> {
        let (grid, variance) = (self.grid(level), self.lattice.variances[level]);
        if variance == 0.0 && self.discounts.is_empty() {
            return vec![flows.iter().map(|flow| flow.1).sum(); grid.count];
        }
        let (mut sum, mut bond) = (vec![0.0; grid.count], Vec::new());
        for &(time, value) in flows {
            match self.model {
                OneFactor::Gaussian(model) => {
                    let loading = model.reversion().exposure(-1.0, time, self.horizon);
                    self.exponential(level, loading - self.numeraires[level], &mut bond);
                }
                OneFactor::Grid(model) => {
                    bond = vec![0.0; grid.count];
                    model.add_flows(&mut [(time, 1.0)].into_iter(), variance, grid, &mut bond);
                }
                OneFactor::ShortRate(_) => return self.rolled_back(level, flows),
            }
            let scale = value / self.price(level, &bond);
            sum.iter_mut().zip(&bond).for_each(|(sum, bond)| *sum += scale * bond);
        }
        sum
    }

    /// A flow between two levels is shared between them, which keeps its value and its duration.
    fn rolled_back(&self, level: usize, flows: &[(f64, f64)]) -> Vec<f64> {
        let last = flows
            .last()
            .map_or(level, |flow| (self.level(flow.0) + 1).clamp(level, self.times.len() - 1));
        let mut shares = vec![0.0; last + 1 - level];
        for &(time, value) in flows {
            let before = self.level(time).max(level);
            let part = self.times.get(before + 1).map_or(0.0, |next| {
                (time - self.times[before]).max(0.0) / (next - self.times[before])
            });
            shares[before - level] += (1.0 - part) * value;
            shares[(before + 1).min(last) - level] += part * value;
        }
        let (mut values, mut scratch) =
            (vec![shares[last - level]; self.grid(last).count], Vec::new());
        for own in (level..last).rev() {
            self.step_back(own, &mut values, &mut scratch);
            values.iter_mut().for_each(|value| *value += shares[own - level]);
        }
        values
    }
}

/// Even steps from each mark to the next; and the level of each distinct mark after today.
fn time_steps(marks: &[f64], steps: usize) -> (Vec<f64>, Vec<usize>) {
    let (mut times, mut marked, end) =
        (vec![0.0], Vec::new(), marks.last().copied().unwrap_or(0.0));
    for &mark in marks {
        let start = times[times.len() - 1];
        if mark > start {
            // A first date that is close still needs enough nodes to find its boundary.
            let fewest = if start == 0.0 { (steps / 50).clamp(1, 20) } else { 1 };
            let count = (steps as f64 * (mark - start) / end).round().max(fewest as f64);
            times.extend(
                (1..count as usize)
                    .map(|i| start + (mark - start) * i as f64 / count)
                    .chain([mark]),
            );
            marked.push(times.len() - 1);
        }
    }
    (times, marked)
}
