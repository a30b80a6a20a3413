//! Integration over two Gaussian states.
//!
//! It carries back the option's excess over exercising, as the one-factor scheme does. Each date's
//! grid has lines that cross the exercise boundary, and along them it is that scheme, kink and all.
//! Across the lines nothing has a kink, so a few dozen of them suffice; their number grows until
//! two runs agree.

mod backward;
mod forward;
mod frame;
mod nonlinear;
mod sheet;
mod slopes;
mod stretch;

use self::backward::Run;
use self::nonlinear::{Held, Settled};
use self::slopes::Slopes;
use super::contract::Contract;
use crate::base::error::{Result, refuse};
use crate::base::memory::{self, Claim};
use crate::model::paths::BondWeights;
use crate::model::two_factor::{Covariance, Pair, dot};
use crate::model::{TwoFactor, check_log_stdev};
use crate::trade::{FLOWS, Netting};

const FINEST_ACCURACY: f64 = 1e-9;
const REFINEMENTS: i32 = 7;
/// Derivatives may take this many more than the price did.
const SLOPE_REFINEMENTS: i32 = 4;

/// Flows, as their loadings and present values.
type Flows = Vec<(Pair, f64)>;

/// A right that differs from the next one.
struct Decision {
    right: usize,
    /// What waiting for the next right gives up.
    forgone: Flows,
    /// Of the states, and the loading of cash, on the notice date.
    covariance: Covariance,
    cash: Pair,
    /// Those of the coupons that are forgone.
    claims: Vec<Held>,
    settlement: Option<Settled>,
    /// As its right's.
    owner: f64,
}

/// Values are fractions of the trade's scale.
pub struct Plane<'a> {
    contract: &'a Contract<'a>,
    model: &'a TwoFactor,
    horizon: f64,
    decisions: Vec<Decision>,
    accuracy: f64,
    claim: Claim,
}

/// In units of the last payment's bond.
fn value(flows: &[(Pair, f64)], covariance: Covariance, state: Pair) -> f64 {
    flows
        .iter()
        .map(|&(loading, value)| {
            value * libm::exp(dot(loading, state) - 0.5 * covariance.of(loading))
        })
        .sum()
}

impl<'a> Plane<'a> {
    pub fn new(contract: &'a Contract, model: &'a TwoFactor, accuracy: f64) -> Result<Self> {
        if accuracy < FINEST_ACCURACY {
            refuse!(
                "accuracy is {accuracy:e}, but two factors are integrated to {FINEST_ACCURACY:e} at best; ask for that or less"
            );
        }
        let (live, notices) = (contract.live, contract.notices());
        let times = &live.projection.times;
        let horizon = times.last().into_iter().chain(notices.last()).copied().fold(0.0, f64::max);
        model.check(horizon)?;
        let (mut netting, mut net) = (Netting::new(times.len()), Vec::new());
        let mut plane = Self {
            contract,
            model,
            horizon,
            decisions: Vec::new(),
            accuracy,
            claim: Claim::default(),
        };
        for right in 0..notices.len() {
            live.visit_forgone(right, &mut |flow| netting.add(flow));
            net.clear();
            netting.drain_into(&mut net);
            let flows = net.iter().filter(|flow| flow.1 != 0.0);
            let forgone: Flows = flows
                .map(|&(slot, value)| {
                    (model.loading(times[slot], horizon), value / live.trade.scale)
                })
                .collect();
            plane.add_decision(right, (forgone, plane.claims(right, true)))?;
        }
        Ok(plane)
    }

    /// Unless nothing is forgone.
    fn add_decision(&mut self, right: usize, (forgone, claims): (Flows, Vec<Held>)) -> Result<()> {
        let (live, notice, settlement) =
            (self.contract.live, self.contract.notices()[right], self.settlement(right));
        let settled: usize = settlement.iter().flat_map(|own| &own.1).map(Vec::len).sum();
        let bytes = memory::size::<(Pair, f64)>(&[forgone.capacity() + 2 * settled])
            + memory::size::<Held>(&[claims.capacity()]);
        self.claim.keep(bytes, &FLOWS)?;
        let (covariance, cash) =
            (self.model.covariance(notice), self.model.loading(notice, self.horizon));
        check_log_stdev(2.0 * covariance.size(cash).sqrt())?;
        if !(forgone.is_empty() && claims.is_empty()) || live.always_counts(right) {
            let owner = live.rights[right].owner;
            self.decisions.push(Decision {
                right,
                forgone,
                covariance,
                cash,
                claims,
                settlement,
                owner,
            });
        }
        Ok(())
    }

    /// Whether its price is that of one right's flows, which has a formula.
    fn is_explicit(&self) -> bool {
        self.contract.flows.len() == 1
            && self.contract.is_linear()
            && !self.contract.live.trade.has_two_parties
    }

    fn loaded(&self, flows: &[(f64, f64)]) -> Flows {
        flows.iter().map(|&(time, value)| (self.model.loading(time, self.horizon), value)).collect()
    }

    /// The finest run, and how far its price is from that of the run before.
    fn converged(&self) -> Result<(Run<'_>, f64)> {
        let mut before = Run::new(self, 0)?.price;
        for refinement in 1..=REFINEMENTS {
            let run = Run::new(self, refinement)?;
            let change = (run.price - before).abs();
            if change < 0.5 * self.accuracy {
                return Ok((run, change));
            }
            before = run.price;
        }
        refuse!(
            LimitExceeded,
            "the integration over two factors does not settle to accuracy={:e} on this trade; ask for less, or use method=monte-carlo",
            self.accuracy
        )
    }

    /// The price, and an estimate of its error.
    pub fn price(&self) -> Result<(f64, f64)> {
        if self.is_explicit() {
            return Ok((self.europeans()?[0], FINEST_ACCURACY));
        }
        self.converged().map(|(run, change)| (run.price, change + 0.5 * self.accuracy))
    }

    /// [`Self::price`], and its derivatives. There are none if one source of noise drives both
    /// factors, or if no grid resolves the boundaries.
    pub fn slopes(&self) -> Result<((f64, f64), Option<Slopes>)> {
        if self.is_explicit() {
            return Ok((self.price()?, self.european_slopes()?));
        }
        let (run, change) = self.converged()?;
        let (price, refinement) = ((run.price, change + 0.5 * self.accuracy), run.refinement);
        if run.is_flat() {
            return Ok((price, None));
        }
        let mut slopes = run.slopes()?;
        drop(run);
        for finer in 1..=SLOPE_REFINEMENTS {
            if slopes.is_none() {
                slopes = Run::new(self, refinement + finer)?.slopes()?;
            }
        }
        Ok((price, slopes))
    }

    pub fn europeans(&self) -> Result<Vec<f64>> {
        let european = |(right, flows): (usize, &BondWeights)| {
            let (mut flows, owner) = (self.loaded(flows), self.contract.live.rights[right].owner);
            if self.contract.is_linear() {
                flows.iter_mut().for_each(|flow| flow.1 *= owner);
                return TwoFactor::european(
                    &flows,
                    self.model.covariance(self.contract.notices()[right]),
                );
            }
            let mut alone = Self { decisions: Vec::new(), claim: Claim::default(), ..*self };
            alone.add_decision(right, (flows, self.claims(right, false)))?;
            Ok(owner * alone.converged()?.0.price)
        };
        self.contract.flows.iter().enumerate().map(european).collect()
    }

    pub fn probabilities(&self) -> Result<Vec<f64>> {
        self.converged()?.0.probabilities()
    }

    /// Each right, with each state on its boundary where the rest of the curve is as likely as can be.
    pub fn boundary(&self) -> Result<Vec<(usize, Pair)>> {
        Ok(self.converged()?.0.roots)
    }

    /// The value of flows, given by their times and present values, at a point of [`Self::boundary`].
    pub fn value_at(&self, (right, state): (usize, Pair), flows: &[(f64, f64)]) -> f64 {
        value(&self.loaded(flows), self.model.covariance(self.contract.notices()[right]), state)
    }
}
