//! A trade's live rights in the terms of a one-factor model.

use std::ops::Range;

use crate::base::error::{Figure, Result, refuse};
use crate::base::memory;
use crate::math::grid::Grid;
use crate::math::vector::{self, Exponential};
use crate::model::{European, OneFactor, check_log_stdev};
use crate::trade::{FLOWS, LiveRights, Netting};

/// Of a bond's logarithm, for the methods that do not follow each flow's mass.
const LARGEST_PLAIN_LOG_STDEV: f64 = 12.0;

pub struct Problem<'a> {
    pub live: &'a LiveRights<'a>,
    pub model: OneFactor<'a>,
    /// The years to the last payment, whose bond is a Gaussian model's numeraire.
    pub horizon: f64,
    /// A Gaussian model's G for each slot. Empty for another model.
    pub loadings: Vec<f64>,
    /// G and ζ for each right's notice date. Another model's G is that of a like exponential.
    pub notice_loadings: Vec<f64>,
    pub variances: Vec<f64>,
    pub(super) decisions: Vec<Decision>,
    /// Slots and present values.
    pub(super) forgone: Vec<(usize, f64)>,
}

/// A right that differs from the next one. Any other is never worth using.
pub(super) struct Decision {
    pub right: usize,
    /// What waiting for the next right gives up, as a range of [`Problem::forgone`].
    pub forgone: Range<usize>,
}

impl<'a> Problem<'a> {
    pub fn new(live: &'a LiveRights<'a>, model: OneFactor<'a>) -> Result<Self> {
        let (times, count) = (&live.projection.times, live.rights.len());
        let last = |times: &[f64]| times.last().copied().unwrap_or(0.0);
        let horizon = last(times).max(last(&live.notice_times));
        model.reversion().check(horizon)?;
        let loadings = if let OneFactor::Gaussian(model) = model {
            model.loadings(times, horizon)?
        } else {
            Vec::new()
        };
        let notice_loadings = model.loadings(&live.notice_times, horizon)?;
        let (mut decisions, mut forgone) =
            (Vec::with_capacity(count), Vec::with_capacity(3 * count));
        let mut netting = Netting::new(times.len());
        for right in 0..count {
            let start = forgone.len();
            live.visit_forgone(right, &mut |flow| netting.add(flow));
            memory::grow(&mut forgone, netting.pending(), &FLOWS)?;
            netting.drain_into(&mut forgone);
            if forgone[start..].iter().any(|flow| flow.1 != 0.0) {
                decisions.push(Decision { right, forgone: start..forgone.len() });
            }
        }
        let variances = model.variances(&live.notice_times);
        let problem =
            Self { live, model, horizon, loadings, notice_loadings, variances, decisions, forgone };
        check_log_stdev(problem.log_stdev())?;
        Ok(problem)
    }

    /// The problem of one right alone.
    pub(super) fn alone(&self, right: usize) -> Self {
        let forgone = self.flows(right);
        let decisions =
            (!forgone.is_empty()).then_some(Decision { right, forgone: 0..forgone.len() });
        let [loadings, notice_loadings, variances] =
            [&self.loadings, &self.notice_loadings, &self.variances].map(Vec::clone);
        Self {
            loadings,
            notice_loadings,
            variances,
            decisions: decisions.into_iter().collect(),
            forgone,
            ..*self
        }
    }

    /// The largest deviation of the logarithm of a bond on a notice date.
    fn log_stdev(&self) -> f64 {
        let squares =
            self.notice_loadings.iter().zip(&self.variances).map(|(g, variance)| g * variance * g);
        squares.fold(0.0, f64::max).sqrt()
    }

    pub(super) fn check_log_stdev_for(&self, method: &str) -> Result<()> {
        if self.log_stdev() > LARGEST_PLAIN_LOG_STDEV {
            refuse!(
                LimitExceeded,
                "the model gives the trade's last payment a log-deviation of {}, above the limit of \
                 {LARGEST_PLAIN_LOG_STDEV} for {method}; use the default method",
                Figure(self.log_stdev())
            );
        }
        Ok(())
    }

    /// The slots and present values of what a right delivers, in order of date.
    pub(super) fn flows(&self, right: usize) -> Vec<(usize, f64)> {
        let (mut netting, mut flows) = (Netting::new(self.live.projection.slots()), Vec::new());
        self.live.visit(right, &mut |flow| netting.add(flow));
        netting.drain_into(&mut flows);
        flows.retain(|flow| flow.1 != 0.0);
        flows
    }

    pub(super) fn forgone(&self, decision: &Decision) -> &[(usize, f64)] {
        &self.forgone[decision.forgone.clone()]
    }

    /// With each flow's time in place of its slot.
    pub(super) fn timed(&self, flows: &[(usize, f64)]) -> Vec<(f64, f64)> {
        flows
            .iter()
            .filter(|flow| flow.1 != 0.0)
            .map(|&(slot, value)| (self.live.projection.times[slot], value))
            .collect()
    }

    /// When cash on a right's notice date counts as paid: then, or on the model's next date.
    pub(super) fn cash_time(&self, right: usize) -> f64 {
        match (self.model, self.live.notice_times[right]) {
            (OneFactor::Grid(model), notice) if notice > 0.0 => model.cash_time(notice),
            (_, notice) => notice,
        }
    }

    /// A Gaussian model's explicit price of a right alone.
    pub(super) fn european(&self, right: usize, european: &mut European) -> f64 {
        european.price(&self.flows(right), &self.loadings, self.variances[right])
    }

    /// The size of a right's flows, over the trade's scale.
    ///
    /// The grid depends on this. It ignores ordinary curves, so that bumping one moves no node.
    pub(super) fn gross(&self) -> f64 {
        let largest = self.live.projection.discount.iter().fold(0.0, |most: f64, &df| most.max(df));
        (self.live.trade.gross / self.live.trade.scale).max(1.0) * (largest - 0.5).max(1.0)
    }

    /// A Gaussian model's bond with a present value of `scale`, on `grid`.
    #[inline]
    pub(super) fn bond(scale: f64, loading: f64, variance: f64, grid: Grid) -> Exponential {
        let start = loading * (grid.position(0.0) - 0.5 * loading * variance);
        Exponential { scale, start, step: loading * grid.spacing }
    }

    /// Adds flows, given by their times and present values, in units of the numeraire.
    pub(super) fn add_timed(
        &self,
        flows: &[(f64, f64)],
        variance: f64,
        grid: Grid,
        sum: &mut [f64],
    ) {
        match self.model {
            OneFactor::Grid(model) => {
                model.add_flows(&mut flows.iter().copied(), variance, grid, sum)
            }
            _ => {
                let loading = |time: f64| self.model.reversion().exposure(-1.0, time, self.horizon);
                let bonds = flows
                    .iter()
                    .map(|&(time, value)| Self::bond(value, loading(time), variance, grid));
                vector::add_exponentials(sum, &bonds.collect::<Vec<_>>());
            }
        }
    }
}
