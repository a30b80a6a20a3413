//! A trade's live rights as plain lists of flows, for the methods that have more than one state.

use super::coupons::{Coupons, Laws, WithCoupons, value_of};
use crate::base::error::{Result, refuse};
use crate::base::memory::{self, Claim};
use crate::market::{Curves, Vols};
use crate::model::Dynamics;
use crate::model::paths::{BondWeights, Process, Timeline};
use crate::trade::{FLOWS, Flow, LiveRights, Netting, Right, SwapsBuilder};

/// Values are fractions of the trade's scale.
pub struct Contract<'a> {
    pub live: &'a LiveRights<'a>,
    pub curves: &'a Curves,
    pub dynamics: &'a dyn Dynamics,
    /// What each right delivers, in order of date.
    pub flows: Vec<BondWeights>,
    /// Their values are in money.
    pub coupons: Option<(Coupons<'a>, Laws)>,
    _claim: Claim,
}

/// The plain swap that stands for a right. Each part is an annuity and a floating leg.
pub struct SwapLegs {
    pub first_period: [BondWeights; 2],
    pub rest: [BondWeights; 2],
    _claim: Claim,
}

impl<'a> Contract<'a> {
    pub fn new(
        live: &'a LiveRights<'a>,
        (curves, caplets): (&'a Curves, Option<&'a Vols>),
        dynamics: &'a dyn Dynamics,
    ) -> Result<Self> {
        dynamics.check(live)?;
        let times = &live.projection.times;
        let (mut netting, mut net, mut flows) = (Netting::new(times.len()), Vec::new(), Vec::new());
        let mut claim = Claim::default();
        for i in 0..live.rights.len() {
            live.visit(i, &mut |flow| netting.add(flow));
            net.clear();
            netting.drain_into(&mut net);
            net.retain(|flow| flow.1 != 0.0);
            claim.keep(memory::size::<(f64, f64)>(&[net.len()]), &FLOWS)?;
            flows.push(
                net.iter().map(|&(slot, value)| (times[slot], value / live.trade.scale)).collect(),
            );
        }
        let with_laws = |coupons| Laws::new(&coupons, dynamics).map(|laws| (coupons, laws));
        let coupons = Coupons::new(live, curves, caplets)?.map(with_laws).transpose()?;
        Ok(Self { live, curves, dynamics, flows, coupons, _claim: claim })
    }

    /// Whether each right is worth the sum of its flows.
    pub fn is_linear(&self) -> bool {
        self.coupons.is_none() && self.live.trade.par_yield.is_none()
    }

    /// Today's, of a right's flows and coupons.
    pub fn value(&self, right: usize) -> f64 {
        let coupons = self
            .coupons
            .as_ref()
            .map_or(0.0, |(coupons, laws)| value_of(&coupons.of_right(right), laws.today()));
        present_value(&self.flows[right]) + coupons / self.live.trade.scale
    }

    /// What each of the trade's floating coupons adds today, in money. Empty if none needs a model.
    pub fn coupon_values(&self) -> Vec<f64> {
        self.coupons.as_ref().map_or_else(Vec::new, |(coupons, laws)| coupons.by_flow(laws.today()))
    }

    /// The model's process, where the first portfolios of each date are the flows of its `rights`, its own
    /// first. Those have their coupons too. A date's settlement is in its own right, and in the portfolio `settled`.
    pub fn process(
        &self,
        (timeline, portfolios): (&Timeline, Vec<Vec<BondWeights>>),
        rights: &dyn Fn(usize) -> Vec<Option<usize>>,
        settled: Option<usize>,
    ) -> Result<Box<dyn Process>> {
        match self.is_linear() {
            true => self.dynamics.process(&self.curves.discount, timeline, &portfolios),
            false => Ok(Box::new(WithCoupons::new(self, (timeline, portfolios), rights, settled)?)),
        }
    }

    pub fn notices(&self) -> &[f64] {
        &self.live.notice_times
    }

    /// 1 if exercising receives the fixed rate, and -1 if it pays it.
    pub fn receives(&self) -> f64 {
        self.live.trade.underlying.as_ref().map_or(1.0, |underlying| underlying.receives)
    }

    pub fn in_money(&self, value: f64) -> f64 {
        value * self.live.trade.scale
    }
}

impl SwapLegs {
    /// For each of `rights`, which are indices of the live ones.
    pub fn of_rights(
        live: &LiveRights,
        curves: &Curves,
        rights: impl Iterator<Item = usize>,
    ) -> Result<Vec<Self>> {
        let Some(underlying) = &live.trade.underlying else {
            refuse!(
                Unsupported,
                "raw cash flows have no swap rate for the exercise rule to read; use the default rule and regressors"
            );
        };
        let (rights, mut builder): (Vec<&Right>, _) =
            (rights.map(|right| &live.rights[right]).collect(), SwapsBuilder::default());
        builder.add_rights(underlying, &rights, &underlying.convention)?;
        let swaps = builder.finish();
        let projection = swaps.project(curves, "the trade pays on")?;
        let legs = |periods: &[usize]| {
            [(1.0, 0.0), (0.0, 1.0)].map(|leg| {
                let mut flows = Vec::new();
                for &period in periods {
                    let notional = swaps.periods[period].notional / live.trade.scale;
                    let add =
                        &mut |flow: Flow| flows.push((projection.times[flow.slot], flow.value));
                    swaps.visit(&projection, period, (leg.0 * notional, leg.1 * notional), add);
                }
                flows.retain(|flow| flow.1 != 0.0);
                flows.sort_by(|a, b| a.0.total_cmp(&b.0));
                flows.into()
            })
        };
        let split = |periods: Vec<usize>| {
            let [first_period, rest]: [[BondWeights; 2]; 2] =
                [&periods[..1], &periods[1..]].map(legs);
            let count: usize = first_period.iter().chain(&rest).map(|flows| flows.len() + 4).sum();
            let mut claim = Claim::default();
            claim.keep(memory::size::<(f64, f64)>(&[count]), &FLOWS)?;
            Ok(Self { first_period, rest, _claim: claim })
        };
        swaps.swaps.iter().map(|swap| split(swap.periods().collect())).collect()
    }

    /// The annuity and the floating leg.
    pub fn legs(&self, value: impl Fn(&[(f64, f64)]) -> f64) -> [f64; 2] {
        [0, 1].map(|leg| value(&self.first_period[leg]) + value(&self.rest[leg]))
    }

    /// `None` where the swap has no notional.
    pub fn rate(&self, value: impl Fn(&[(f64, f64)]) -> f64) -> Option<f64> {
        let [annuity, floating] = self.legs(value);
        (annuity > 0.0).then(|| floating / annuity)
    }
}

pub fn present_value(flows: &[(f64, f64)]) -> f64 {
    flows.iter().map(|flow| flow.1).sum()
}
