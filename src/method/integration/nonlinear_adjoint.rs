//! The derivatives of what coupons and settlements add, under a Gaussian model.
//!
//! A coupon's value is a martingale, so like a flow's it has no derivative for the state's variance on a notice
//! date. A settlement is not, and Itô's term is its derivative.

use super::adjoint::{Slopes, add_owned};
use super::envelope::Piece;
use super::plan::Stage;
use crate::base::error::Result;
use crate::market::CurveGradient;
use crate::math::interpolant::{self, MARGIN};
use crate::math::normal::density;
use crate::math::real::{Dual, Second};
use crate::math::vector;
use crate::method::Problem;
use crate::method::coupons::{Claim, ClaimSlopes};
use crate::method::par_yield::Settlement;
use crate::method::problem::Valued;
use crate::model::{GaussianGradient, OneFactor};

/// A stage, its pieces, and the density of arriving at it.
pub(super) type Arrival<'a> = (&'a Stage, &'a [Piece], &'a [f64]);

/// The sum of a bond that is worth one today against a density, and its derivative for the loading.
fn against(weights: &[f64], loading: f64, &Stage { grid, variance, .. }: &Stage) -> [f64; 2] {
    let (sum, moment) =
        vector::exponential_moments(weights, Problem::bond(grid.spacing, loading, variance, grid));
    [sum, (grid.position(0.0) - loading * variance) * sum + grid.spacing * moment]
}

/// The density of waiting past a decision, within an interval of positions.
fn waiting((_, pieces, density): Arrival, decision: usize, (low, high): (f64, f64)) -> Vec<f64> {
    let mut sum = vec![0.0; density.len()];
    let parts = pieces
        .iter()
        .filter(|piece| piece.owner > decision)
        .map(|piece| (piece.from.max(low), piece.to.min(high)));
    for part in parts.filter(|part| part.0 < part.1) {
        let nodes = interpolant::support(part, density.len());
        interpolant::add_restricted(&mut sum[nodes.clone()], &density[nodes], part);
    }
    sum
}

/// Those of a claim's value, over the states that wait past a decision. `loadings` are of its coupon's two bonds.
fn claim_slopes(
    claim: &Claim,
    [start, end]: [f64; 2],
    arrival: Arrival,
    decision: usize,
) -> ClaimSlopes {
    const ALL: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);
    let (stage @ &Stage { grid, variance, negligible, .. }, pieces, arriving) = arrival;
    let Claim { side, underlying, strike, power, .. } = *claim;
    let (exposure, left) =
        (power * (start - end), claim.variance_after((start - end).powi(2) * variance));
    // The logarithm of the underlying over the strike, at a position.
    let moneyness = |position: f64| {
        libm::log(underlying / strike)
            + exposure * (grid.position(position) - (end + 0.5 * exposure) * variance)
    };
    let mut by_variance = 0.0;
    let weights = if side == 0.0 || strike <= 0.0 {
        let all = waiting(arrival, decision, if side < 0.0 { (0.0, 0.0) } else { ALL });
        [all.clone(), all]
    } else if left <= exposure * exposure * negligible {
        let root = -moneyness(0.0) / (exposure * grid.spacing);
        let interval = match ((MARGIN - 1) as f64..(grid.count - MARGIN) as f64).contains(&root) {
            true if side * exposure > 0.0 => (root, ALL.1),
            true => (ALL.0, root),
            false if side * moneyness(MARGIN as f64) > 0.0 => ALL,
            false => (0.0, 0.0),
        };
        let waits = pieces
            .iter()
            .any(|piece| piece.owner > decision && (piece.from..piece.to).contains(&root));
        if waits && (interval.0 == root || interval.1 == root) {
            let bond = libm::exp(end * (grid.position(root) - 0.5 * end * variance));
            by_variance = 0.5 * interpolant::at(arriving, root).0 * strike * bond / exposure.abs();
        }
        let within = waiting(arrival, decision, interval);
        [within.clone(), within]
    } else {
        let (all, deviation, first) =
            (waiting(arrival, decision, ALL), left.sqrt(), moneyness(0.0));
        let depths = |shift: f64| {
            (0..grid.count).map(move |node| {
                side * (first + exposure * grid.spacing * node as f64 + shift) / deviation
            })
        };
        let bells: Vec<f64> = depths(-0.5 * left)
            .zip(&all)
            .map(|(depth, weight)| if *weight == 0.0 { 0.0 } else { weight * density(depth) })
            .collect();
        by_variance = 0.5 * strike * against(&bells, end, stage)[0] / deviation;
        [0.5, -0.5].map(|half| {
            let mut chances: Vec<f64> = depths(half * left).collect();
            vector::cdf_in_place(&mut chances);
            chances.iter_mut().zip(&all).for_each(|(chance, weight)| *chance *= weight);
            chances
        })
    };
    let sign = if side == 0.0 { 1.0 } else { side };
    let (grown, fixed) =
        (against(&weights[0], end + exposure, stage), against(&weights[1], end, stage));
    let by_exposure = -2.0 * exposure * variance * by_variance;
    ClaimSlopes {
        underlying: sign * grown[0],
        strike: -sign * fixed[0],
        loadings: [
            sign * underlying * grown[1] + by_exposure,
            -sign * strike * fixed[1] - by_exposure,
        ],
        variance: by_variance,
    }
}

impl Problem<'_> {
    /// Adds the derivatives of today's value of a right's coupons, and of its settlement if it is `exercised`.
    pub(super) fn add_today(&self, right: usize, exercised: bool, slopes: &mut Slopes) {
        if let Some((coupons, Valued::Claims(claims))) = self.coupons.as_deref() {
            claims.add_today(&coupons.of_right(right), 1.0, &mut slopes.claims);
        }
        if let Some(settlement) = Settlement::new(self.live, right).filter(|_| exercised) {
            let by_legs =
                settlement.excess(Dual::variables(settlement.values_today(self.live))).slopes;
            (0..3).for_each(|leg| {
                settlement.visit(self.live, leg, &mut |flow| slopes.curves.add(flow, by_legs[leg]))
            });
        }
    }

    /// Adds the derivatives of the coupons that a decision forgoes, and of its settlement.
    pub(super) fn add_nonlinear(&self, index: usize, arrival: Arrival, slopes: &mut Slopes) {
        let decision = &self.decisions[index];
        if let Some((coupons, Valued::Claims(claims))) = self.coupons.as_deref() {
            for &(place, notional) in &decision.coupons {
                for (claim, sum) in
                    claims.all[claims.of(place)].iter().zip(&mut slopes.claims[claims.of(place)])
                {
                    let own =
                        claim_slopes(claim, self.loadings_of(&coupons.all[place]), arrival, index);
                    let weight = -notional * claim.weight;
                    sum.underlying += weight * own.underlying;
                    sum.strike += weight * own.strike;
                    sum.variance += weight * own.variance;
                    (0..2).for_each(|i| sum.loadings[i] += weight * own.loadings[i]);
                }
            }
        }
        if let Some(settlement) = Settlement::new(self.live, decision.right) {
            self.add_settlement((index, &settlement), arrival, slopes);
        }
    }

    fn add_settlement(
        &self,
        (index, settlement): (usize, &Settlement),
        (stage, pieces, arriving): Arrival,
        slopes: &mut Slopes,
    ) {
        let (&Stage { grid, variance, .. }, legs) = (stage, settlement.legs(self.live));
        let mut exercised = vec![0.0; grid.count];
        let nodes = add_owned(&mut exercised, arriving, pieces, index);
        // Each leg's values, and their slopes in the state.
        let [values, moves] = [0, 1].map(|power| {
            legs.each_ref().map(|flows| {
                let (mut sum, flows) = (vec![0.0; grid.count], flows.iter());
                let flows =
                    flows.map(|&(slot, value)| (slot, value * self.loadings[slot].powi(power)));
                self.add_flows(flows, (grid, variance), &mut sum, &mut Vec::new());
                sum
            })
        });
        let mut by_legs = [(); 3].map(|()| vec![0.0; grid.count]);
        for node in nodes {
            let own = settlement
                .excess(Dual::<f64, 3>::variables([0, 1, 2].map(|leg| values[leg][node])));
            (0..3).for_each(|leg| by_legs[leg][node] = exercised[node] * own.slopes[leg]);
            let [step] = Second::<1>::variables(Dual::variables([0.0]));
            let moved =
                settlement.excess([0, 1, 2].map(|leg| step * moves[leg][node] + values[leg][node]));
            slopes.variances[self.decisions[index].right] +=
                0.5 * grid.spacing * exercised[node] * moved.slopes[0].slopes[0];
        }
        let mut weights = vec![0.0; self.loadings.len()];
        for (leg, flows) in legs.iter().enumerate() {
            for &(slot, value) in flows {
                let [sum, by_loading] = against(&by_legs[leg], self.loadings[slot], stage);
                slopes.loadings[slot] += value * by_loading;
                weights[slot] = sum;
            }
            settlement
                .visit(self.live, leg, &mut |flow| slopes.curves.add(flow, weights[flow.slot]));
        }
    }

    /// Adds the derivatives of the coupons among the rights' `slopes`, less those of the host's, to both
    /// gradients. Returns the derivative for each caplet quote.
    pub fn carry_back_coupons(
        &self,
        slopes: &mut Slopes,
        by_model: &mut GaussianGradient,
        by_curves: &mut CurveGradient,
    ) -> Result<Vec<f64>> {
        let (Some((coupons, Valued::Claims(claims))), OneFactor::Gaussian(model)) =
            (self.coupons.as_deref(), self.model)
        else {
            return Ok(Vec::new());
        };
        claims.add_today(&coupons.of_host(), -1.0, &mut slopes.claims);
        claims.carry_back((coupons, model, self.horizon), &slopes.claims, by_model, by_curves)
    }
}
