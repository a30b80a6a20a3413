//! Coupons and settlements on a tree.

use super::Tree;
use crate::base::error::Result;
use crate::base::progress;
use crate::method::Problem;
use crate::method::coupons::{LocalVariance, OnLevels};
use crate::method::par_yield::Settlement;

/// The ascending times that must be levels: each notice date, and each coupon's anchor.
pub fn marks(problem: &Problem) -> Vec<f64> {
    let mut marks = problem.live.notice_times.clone();
    if let Some((coupons, _)) = problem.coupons.as_deref() {
        marks.extend(
            coupons
                .all
                .iter()
                .map(|coupon| coupons.anchor(coupon, LocalVariance::OneFactor(problem.model)).time),
        );
        marks.sort_by(f64::total_cmp);
    }
    marks
}

impl Tree<'_> {
    pub(super) fn coupons(&self, problem: &Problem) -> Result<OnLevels> {
        let (mut all, model) = (OnLevels::default(), LocalVariance::OneFactor(problem.model));
        let Some((coupons, _)) = problem.coupons.as_deref() else { return Ok(all) };
        for (place, coupon) in coupons.all.iter().enumerate() {
            progress::check(0.0)?;
            let anchor = coupons.anchor(coupon, model);
            let level = self.level(anchor.time);
            let bonds = coupon.times.map(|time| self.values(level, &[(time, 1.0)]));
            let nodes = coupons.nodes(
                (coupon, anchor),
                model,
                bonds,
                (self.grid(level), self.variance(level)),
            )?;
            let (price, positive_part) = (
                |values: &[f64]| self.price(level, values),
                |values: &[f64]| self.positive_part(values),
            );
            coupons.value_on_level((place, level), &nodes, (&price, &positive_part), &mut all)?;
        }
        Ok(all)
    }

    /// As [`OnLevels::by_right`]. Empty if there are no coupons.
    pub(super) fn by_right(
        &self,
        problem: &Problem,
        values: &mut OnLevels,
        are_forgone: bool,
    ) -> Result<Vec<Vec<f64>>> {
        let Some((coupons, _)) = problem.coupons.as_deref() else { return Ok(Vec::new()) };
        let levels: Vec<usize> =
            problem.live.notice_times.iter().map(|&time| self.level(time)).collect();
        let mut scratch = Vec::new();
        values.by_right(coupons, (&levels, are_forgone), &mut |level, values| {
            self.step_back(level, values, &mut scratch)
        })
    }

    /// What a right's settlement adds on each node of its level. Empty if it has none.
    pub(super) fn settled(&self, problem: &Problem, right: usize, level: usize) -> Vec<f64> {
        let values = |own: Settlement| {
            own.on_nodes(&own.timed(problem.live).map(|flows| self.values(level, &flows)))
        };
        Settlement::new(problem.live, right).map_or_else(Vec::new, values)
    }
}
