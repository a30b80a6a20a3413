//! Coupons and settlements along a line of the plane.

use super::{Decision, Plane};
use crate::math::vector::{self, Exponential, LANES};
use crate::method::coupons::{Claim, Gain, Laws};
use crate::method::par_yield::Settlement;
use crate::model::two_factor::{Covariance, Pair, dot};

/// An option with no more than this share of its variance to run is taken to expire.
const NEGLIGIBLE: f64 = 1e-5;

/// A claim, its notional as a fraction of the trade's scale, and the loadings of its coupon's two bonds.
pub type Held = (Claim, f64, [Pair; 2]);

/// A settlement, with the loadings and present values of its legs.
pub type Settled = (Settlement, [Vec<(Pair, f64)>; 3]);

fn exposure([start, end]: [Pair; 2]) -> Pair {
    [start[0] - end[0], start[1] - end[1]]
}

impl Plane<'_> {
    /// The claims of the coupons that a right forgoes, or of all that it delivers.
    pub(super) fn claims(&self, right: usize, are_forgone: bool) -> Vec<Held> {
        let Some((coupons, Laws::Gaussian(claims))) = &self.contract.coupons else {
            return Vec::new();
        };
        let of_coupon = |(place, notional): (usize, f64)| {
            let loadings =
                coupons.all[place].times.map(|time| self.model.loading(time, self.horizon));
            claims.all[claims.of(place)]
                .iter()
                .map(move |&claim| (claim, notional / self.contract.live.trade.scale, loadings))
        };
        let holding = if are_forgone { coupons.forgone(right) } else { coupons.of_right(right) };
        holding.into_iter().flat_map(of_coupon).collect()
    }

    pub(super) fn settlement(&self, right: usize) -> Option<Settled> {
        let settlement = Settlement::new(self.contract.live, right)?;
        let legs = settlement.timed(self.contract.live).map(|flows| self.loaded(&flows));
        Some((settlement, legs))
    }

    /// What a decision's settlement adds on a line, where `bond` gives that of a loading. Empty if it has none.
    pub(super) fn settled(
        &self,
        decision: &Decision,
        count: usize,
        bond: &dyn Fn(Pair) -> Exponential,
    ) -> Vec<f64> {
        let Some((settlement, legs)) = &decision.settlement else { return Vec::new() };
        let legs = legs.each_ref().map(|flows| {
            let bonds: Vec<_> = flows
                .iter()
                .map(|&(loading, scale)| Exponential { scale, ..bond(loading) })
                .collect();
            let mut values = vec![0.0; count];
            vector::add_exponentials(&mut values, &bonds);
            values
        });
        settlement
            .on_nodes(&legs)
            .into_iter()
            .map(|value| value / self.contract.live.trade.scale)
            .collect()
    }

    /// On one state: the value of a decision's coupons, and that of its settlement.
    pub(super) fn nonlinear_at(
        &self,
        decision: &Decision,
        covariance: Covariance,
        state: Pair,
    ) -> [f64; 2] {
        if decision.claims.is_empty() && decision.settlement.is_none() {
            return [0.0; 2];
        }
        let bond = |loading| Exponential {
            scale: 1.0,
            start: dot(loading, state) - 0.5 * covariance.of(loading),
            step: 0.0,
        };
        let mut gain = Gain::default();
        gain.start(LANES);
        decision.subtract_coupons(covariance, &bond, &mut gain);
        let coupons = -gain.values(&|values| vec![values[0].max(0.0)])[0];
        [coupons, self.settled(decision, LANES, &bond).first().copied().unwrap_or(0.0)]
    }
}

impl Decision {
    pub(super) fn subtract_coupons(
        &self,
        covariance: Covariance,
        bond: &dyn Fn(Pair) -> Exponential,
        gain: &mut Gain,
    ) {
        for (claim, notional, loadings) in &self.claims {
            // A stretch's dates have covariances of their own, so it is the model's that says what has expired.
            let (reached, own) =
                (covariance.of(exposure(*loadings)), self.covariance.of(exposure(*loadings)));
            let negligible = if has_expired(claim, own) { f64::MAX } else { 0.0 };
            gain.add_claim((claim, -notional), loadings.map(bond), [reached, negligible]);
        }
    }

    /// How many deviations of what is left of an option's variance a move of the states is, at most.
    pub(super) fn sharpness(&self, axis: Pair) -> f64 {
        let own = |(claim, _, loadings): &Held| {
            let reached = self.covariance.of(exposure(*loadings));
            let is_smooth = claim.side != 0.0 && !has_expired(claim, reached);
            is_smooth.then(|| {
                (claim.power * dot(exposure(*loadings), axis)).abs()
                    / claim.variance_after(reached).sqrt()
            })
        };
        self.claims.iter().filter_map(own).fold(0.0, f64::max)
    }
}

fn has_expired(claim: &Claim, reached: f64) -> bool {
    claim.variance_after(reached) <= NEGLIGIBLE * claim.variance
}
