//! A trade's live rights in the terms of a one-factor model.

use std::ops::Range;
use std::sync::Arc;

use super::coupons::{Claims, Coupons, Holding, Tables, value_of};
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
    pub(super) coupons: Option<Arc<(Coupons<'a>, Valued)>>,
}

/// The coupons that are more than their flows, as the integration values them.
pub(super) enum Valued {
    Claims(Claims),
    Tables(Tables),
    /// The model has no integration.
    Never,
}

impl Valued {
    pub fn today(&self) -> &[f64] {
        match self {
            Self::Claims(claims) => &claims.today,
            Self::Tables(tables) => &tables.today,
            Self::Never => &[],
        }
    }
}

/// A right that differs from the next one. Any other is never worth using.
pub(super) struct Decision {
    pub right: usize,
    /// What waiting for the next right gives up, as a range of [`Problem::forgone`].
    pub forgone: Range<usize>,
    pub coupons: Holding,
    /// As its right's.
    pub owner: f64,
}

impl<'a> Problem<'a> {
    pub fn new(
        live: &'a LiveRights<'a>,
        model: OneFactor<'a>,
        coupons: Option<Coupons<'a>>,
    ) -> Result<Self> {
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
            let held = coupons.as_ref().map_or_else(Vec::new, |own| own.forgone(right));
            if forgone[start..].iter().any(|flow| flow.1 != 0.0)
                || !held.is_empty()
                || live.always_counts(right)
            {
                let owner = live.rights[right].owner;
                decisions.push(Decision {
                    right,
                    forgone: start..forgone.len(),
                    coupons: held,
                    owner,
                });
            }
        }
        let variances = model.variances(&live.notice_times);
        let mut problem = Self {
            live,
            model,
            horizon,
            loadings,
            notice_loadings,
            variances,
            decisions,
            forgone,
            coupons: None,
        };
        check_log_stdev(problem.log_stdev())?;
        if let Some(coupons) = coupons {
            let valued = match model {
                OneFactor::Gaussian(model) => Valued::Claims(Claims::of_one_factor(
                    &coupons,
                    model,
                    (horizon, &problem.loadings),
                )?),
                OneFactor::Grid(model) => {
                    Valued::Tables(Tables::new(&coupons, model, &problem.variances)?)
                }
                OneFactor::ShortRate(_) => Valued::Never,
            };
            problem.coupons = Some(Arc::new((coupons, valued)));
        }
        Ok(problem)
    }

    /// The problem of one right alone.
    pub(super) fn alone(&self, right: usize) -> Self {
        let (forgone, coupons) = (self.flows(right), self.coupons_of(right));
        let counts = !(forgone.is_empty() && coupons.is_empty());
        let decision = Decision {
            right,
            forgone: 0..forgone.len(),
            coupons,
            owner: self.live.rights[right].owner,
        };
        let [loadings, notice_loadings, variances] =
            [&self.loadings, &self.notice_loadings, &self.variances].map(Vec::clone);
        Self {
            loadings,
            notice_loadings,
            variances,
            decisions: counts.then_some(decision).into_iter().collect(),
            forgone,
            coupons: self.coupons.clone(),
            ..*self
        }
    }

    /// Whether each right is worth the sum of its flows.
    #[inline]
    pub(super) fn is_linear(&self) -> bool {
        self.coupons.is_none() && self.live.trade.par_yield.is_none()
    }

    pub(super) fn coupons_of(&self, right: usize) -> Holding {
        self.coupons.as_ref().map_or_else(Vec::new, |own| own.0.of_right(right))
    }

    /// What the integration says that some coupons add today.
    #[inline]
    pub(super) fn coupon_value(&self, holding: &[(usize, f64)]) -> f64 {
        self.coupons.as_ref().map_or(0.0, |own| value_of(holding, own.1.today()))
    }

    /// The same for each of the trade's floating coupons. Empty if none needs a model.
    pub fn coupon_values(&self) -> Vec<f64> {
        self.coupons.as_ref().map_or_else(Vec::new, |own| own.0.by_flow(own.1.today()))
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

    /// A Gaussian model's explicit price of a right's flows alone, to whoever has it.
    pub(super) fn european(&self, right: usize, european: &mut European) -> f64 {
        european.price(&self.owned_flows(right), &self.loadings, self.variances[right])
    }

    /// Signed for whoever has the right.
    pub(super) fn owned_flows(&self, right: usize) -> Vec<(usize, f64)> {
        let mut flows = self.flows(right);
        flows.iter_mut().for_each(|flow| flow.1 *= self.live.rights[right].owner);
        flows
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

    /// What exercising the next right instead of this one gains, as slots and present values.
    #[inline(always)]
    pub(super) fn gains(&self, decision: &Decision) -> impl Iterator<Item = (usize, f64)> {
        self.forgone(decision)
            .iter()
            .filter(|flow| flow.1 != 0.0)
            .map(|&(slot, value)| (slot, -value))
    }

    /// Adds flows, given by their slots and present values, in units of the numeraire. `bonds` is scratch.
    #[inline(always)]
    pub(super) fn add_flows(
        &self,
        flows: impl Iterator<Item = (usize, f64)>,
        (grid, variance): (Grid, f64),
        sum: &mut [f64],
        bonds: &mut Vec<Exponential>,
    ) {
        bonds.clear();
        if let OneFactor::Grid(model) = self.model {
            let times = &self.live.projection.times;
            return model.add_flows(
                &mut flows.map(|(slot, value)| (times[slot], value)),
                variance,
                grid,
                sum,
            );
        }
        bonds.extend(
            flows.map(|(slot, value)| Self::bond(value, self.loadings[slot], variance, grid)),
        );
        vector::add_exponentials(sum, bonds);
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
