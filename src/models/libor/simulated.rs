//! The LIBOR market model as a method sees it.

use super::adjoint::ReversedPaths;
use super::dynamics::Libor;
use super::paths;
use crate::base::error::{Result, refuse};
use crate::market::{Curve, Curves};
use crate::model::paths::{BondWeights, PathAdjoint, Paths, Process, Timeline};
use crate::model::{Dynamics, ForwardRates};
use crate::trade::LiveRights;

pub const NAME: &str = "the LIBOR market model";
/// The most variance of a lognormal forward in one step, at which predictor-corrector's bias is
/// some 0.01 bp. Log-Euler takes the same steps.
const STEP_VARIANCE: f64 = 0.04;

impl Dynamics for Libor {
    fn title(&self) -> &'static str {
        NAME
    }

    fn factors(&self) -> usize {
        self.loadings.factors
    }

    fn paths(&self) -> Option<&dyn Paths> {
        Some(self)
    }

    fn forward_rates(&self) -> Option<&dyn ForwardRates> {
        Some(self)
    }

    fn check(&self, live: &LiveRights) -> Result<()> {
        let (times, dates, own) =
            (&live.projection.times, &live.trade.legs.dates, &self.terms.dates);
        match live.extents().find(|&(_, first, last)| !self.spans(times[first], times[last])) {
            Some((right, first, last)) => refuse!(
                "{NAME}'s dates run from {} to {}, but the exercise on {} has flows from {} to {}; extend its dates",
                own[0],
                own[own.len() - 1],
                live.rights[right].notice,
                dates[first],
                dates[last]
            ),
            None => Ok(()),
        }
    }

    fn warning(&self, live: &LiveRights, curves: &Curves) -> Option<String> {
        let mut rights = live.rights.iter().zip(&live.notice_times);
        let (right, _) =
            rights.find(|&(right, &time)| self.has_stopped(time, curves.time(right.entry)))?;
        Some(format!(
            "the exercise on {} falls inside a period of {NAME}, whose rate has stopped moving, so the \
             right may be some per cent too cheap; give the model a date at each exercise",
            right.entry
        ))
    }

    fn approximate_europeans(&self, live: &LiveRights, curves: &Curves) -> Result<Vec<f64>> {
        self.europeans(live, curves)
    }
}

impl Paths for Libor {
    fn process(
        &self,
        _: &Curve,
        timeline: &Timeline,
        (portfolios, _): (&[Vec<BondWeights>], f64),
    ) -> Result<Box<dyn Process>> {
        Ok(Box::new(paths::Paths::new(self, timeline, portfolios)?))
    }

    fn adjoint<'a>(
        &'a self,
        timeline: &'a Timeline,
        portfolios: &[Vec<BondWeights>],
    ) -> Result<Option<Box<dyn PathAdjoint + 'a>>> {
        Ok(Some(Box::new(ReversedPaths::new(self, timeline, portfolios)?)))
    }

    fn longest_step(&self) -> f64 {
        (STEP_VARIANCE / self.stepping_vol.unwrap_or_else(|| self.largest_vol()).powi(2)).max(0.05)
    }

    fn step_ends(&self, from: f64, to: f64) -> Vec<f64> {
        // A reset within days of a notice date shares its step, which halves a real trade's.
        let longest = self.times.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max);
        let near = (0.15 * longest).min(0.03);
        self.pieces(from, to)
            .map(|piece| piece.2)
            .filter(|end| end - from > near && to - end > near)
            .collect()
    }
}
