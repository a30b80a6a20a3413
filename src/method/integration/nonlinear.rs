//! The stages of a trade whose rights are more than their flows.

use super::backward::Trace;
use super::plan::Stage;
use super::regions::Regions;
use crate::base::error::Result;
use crate::math::grid::Grid;
use crate::math::vector;
use crate::method::Problem;
use crate::method::coupons::{Coupon, Gain};
use crate::method::par_yield::Settlement;
use crate::method::problem::{Decision, Valued};
use crate::model::OneFactor;

impl Problem<'_> {
    /// A Gaussian model's loadings of a coupon's start and end.
    pub(super) fn loadings_of(&self, coupon: &Coupon) -> [f64; 2] {
        coupon.slots().map(|slot| self.loadings[slot])
    }

    /// The least variance of the state that an option among a stage's coupons has still to run, if it counts.
    pub(super) fn narrowest(&self, stage: &Stage) -> f64 {
        let (Some((coupons, valued)), mut least) = (self.coupons.as_deref(), f64::INFINITY) else {
            return f64::INFINITY;
        };
        let mut count = |variance: f64| {
            least = if variance > stage.negligible { variance.min(least) } else { least }
        };
        for &(place, _) in
            self.decisions[stage.decisions.clone()].iter().flat_map(|decision| &decision.coupons)
        {
            match valued {
                Valued::Claims(claims) => {
                    let [start, end] = self.loadings_of(&coupons.all[place]);
                    let options =
                        claims.all[claims.of(place)].iter().filter(|claim| claim.side != 0.0);
                    options.for_each(|claim| {
                        count(
                            claim.variance / (claim.power * (start - end)).powi(2) - stage.variance,
                        )
                    });
                }
                Valued::Tables(tables) => count(tables.variance_after(place, stage.variance)),
                Valued::Never => {}
            }
        }
        least
    }

    /// What a right's settlement adds on each node. Empty if it has none.
    fn settled(&self, decision: &Decision, (grid, variance): (Grid, f64)) -> Vec<f64> {
        let Some(settlement) = Settlement::new(self.live, decision.right) else {
            return Vec::new();
        };
        settlement.on_nodes(&settlement.legs(self.live).map(|flows| {
            let mut values = vec![0.0; grid.count];
            self.add_flows(flows.into_iter(), (grid, variance), &mut values, &mut Vec::new());
            values
        }))
    }

    fn add_coupons(&self, decision: &Decision, stage: &Stage, gain: &mut Gain) -> Result<()> {
        let (Some((coupons, valued)), &Stage { grid, variance, .. }) =
            (self.coupons.as_deref(), stage)
        else {
            return Ok(());
        };
        for &(place, notional) in &decision.coupons {
            match (valued, self.model) {
                (Valued::Claims(claims), _) => {
                    let loadings = self.loadings_of(&coupons.all[place]);
                    let bonds = loadings.map(|loading| Self::bond(1.0, loading, variance, grid));
                    let variances = [variance, stage.negligible]
                        .map(|own| own * (loadings[0] - loadings[1]).powi(2));
                    claims.all[claims.of(place)]
                        .iter()
                        .for_each(|claim| gain.add_claim((claim, -notional), bonds, variances));
                }
                (Valued::Tables(tables), OneFactor::Grid(model)) => {
                    tables.add((coupons, model), (place, -notional), (grid, variance), gain)?
                }
                _ => unreachable!("the model has an integration"),
            }
        }
        Ok(())
    }

    /// Sets `excess` on all of a stage's nodes, from the value of holding through it.
    ///
    /// That excess is over the first right's flows and coupons, so it includes the right's settlement.
    pub(super) fn solve_stage(
        &self,
        (stage, hold): (&Stage, &[f64]),
        (regions, bonds): (&mut Regions, &mut Vec<vector::Exponential>),
        excess: &mut Vec<f64>,
        trace: Option<&mut Trace>,
    ) -> Result<()> {
        let (grid, mut settled) = ((stage.grid, stage.variance), Vec::new());
        let gain = |index: usize, gain: &mut Gain| {
            let decision = &self.decisions[index];
            self.add_flows(self.gains(decision), grid, &mut gain.smooth, bonds);
            let later = std::mem::replace(&mut settled, self.settled(decision, grid));
            gain.add_settlements(&later, &settled);
            self.add_coupons(decision, stage, gain)
        };
        regions.solve(
            (hold, stage.decisions.clone()),
            trace.is_some(),
            (|index| self.decisions[index].owner, gain),
            excess,
        )?;
        excess.iter_mut().zip(settled).for_each(|(sum, value)| *sum += value);
        if let Some(trace) = trace {
            trace.stages.push(trace.pieces.len()..trace.pieces.len() + regions.pieces.len());
            trace.pieces.extend(regions.pieces.iter().map(|own| own.0));
            trace.kinks.extend(regions.pieces.iter().map(|own| own.1));
            let roots = regions
                .roots
                .iter()
                .map(|&(index, root)| (self.decisions[index].right, stage.grid.position(root)));
            trace.roots.extend(roots);
        }
        Ok(())
    }
}
