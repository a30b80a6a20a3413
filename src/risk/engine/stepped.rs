//! A short rate whose volatility depends on the rate, on its grids.

use super::traits::{Engine, Slopes};
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::market::{Curves, Vols};
use crate::method::contract::SwapLegs;
use crate::method::coupons::{Coupons, value_of};
use crate::method::grid::{self, Delivery, Grids, Rights, Stepped};
use crate::trade::{FLOWS, Flow, LiveRights, Netting};

/// The grid that tells the error is this much finer.
const CHECK_FINENESS: f64 = 1.7;

pub struct OnGrids<'a> {
    model: Stepped<'a>,
    live: &'a LiveRights<'a>,
    curves: &'a Curves,
    fineness: f64,
    /// The rights that differ from the next one. Any other is never worth using.
    decisions: Vec<usize>,
    flows: Flows,
    coupons: Option<Coupons<'a>>,
    /// Whether a right is more than its flows. Each right is then a decision.
    is_nonlinear: bool,
}

/// What some rights deliver, or only what waiting for the next right gives up.
struct Flows {
    are_forgone: bool,
    deliveries: Vec<Delivery>,
    slots: Vec<Vec<usize>>,
    owners: Vec<f64>,
    _claim: Claim,
}

fn visit(live: &LiveRights, (right, forgone): (usize, bool), visit: &mut impl FnMut(Flow)) {
    if forgone { live.visit_forgone(right, visit) } else { live.visit(right, visit) }
}

impl Flows {
    fn new(
        live: &LiveRights,
        rights: impl Iterator<Item = usize>,
        are_forgone: bool,
    ) -> Result<Self> {
        let (mut netting, mut net) = (Netting::new(live.projection.slots()), Vec::new());
        let (mut deliveries, mut slots, mut claim) = (Vec::new(), Vec::new(), Claim::default());
        let mut owners = Vec::new();
        for right in rights {
            owners.push(live.rights[right].owner);
            net.clear();
            visit(live, (right, are_forgone), &mut |flow| netting.add(flow));
            netting.drain_into(&mut net);
            claim.keep(memory::size::<f64>(&[6, net.len() + 4]), &FLOWS)?;
            let flows = net.iter().map(|&(slot, value)| (live.projection.times[slot], value));
            deliveries.push(Delivery { time: live.notice_times[right], flows: flows.collect() });
            slots.push(net.iter().map(|flow| flow.0).collect());
        }
        Ok(Self { are_forgone, deliveries, slots, owners, _claim: claim })
    }

    fn rights(&self) -> Rights<'_> {
        Rights { deliveries: &self.deliveries, are_forgone: self.are_forgone, owners: &self.owners }
    }
}

impl<'a> OnGrids<'a> {
    pub fn new(
        model: Stepped<'a>,
        live: &'a LiveRights<'a>,
        (curves, caplets): (&'a Curves, Option<&'a Vols>),
        accuracy: f64,
    ) -> Result<Self> {
        let (fineness, forgone) =
            (grid::fineness(accuracy)?, Flows::new(live, 0..live.rights.len(), true)?);
        let coupons = Coupons::new(live, curves, caplets)?;
        let is_nonlinear = coupons.is_some() || live.trade.par_yield.is_some();
        let differs = |&right: &usize| {
            is_nonlinear
                || live.always_counts(right)
                || forgone.deliveries[right].flows.iter().any(|flow| flow.1 != 0.0)
        };
        let decisions: Vec<usize> = (0..live.rights.len()).filter(differs).collect();
        // What is forgone is paid soon, so it has less far to be carried back. For a lone right it
        // gives the other side of parity.
        let are_forgone = match decisions[..] {
            _ if is_nonlinear || live.trade.has_two_parties => true,
            [only] => live.value(only) > 0.0,
            _ => model.lacks_bonds(),
        };
        let flows = Flows::new(live, decisions.iter().copied(), are_forgone)?;
        Ok(Self { model, live, curves, fineness, decisions, flows, coupons, is_nonlinear })
    }

    fn grids(&self, flows: &Flows, finer: f64) -> Result<Grids<'a>> {
        let (curve, fineness) = (&self.curves.discount, finer * self.fineness);
        match self.is_nonlinear {
            true => Grids::with_nonlinear(
                (self.model, curve),
                (self.live, self.coupons.as_ref()),
                (&flows.deliveries, flows.are_forgone),
                fineness,
            ),
            false => Grids::new(self.model, curve, &flows.deliveries, fineness),
        }
    }

    /// The right whose flows the grids' value leaves out.
    fn left_out(&self) -> Option<usize> {
        self.decisions.first().copied().filter(|_| self.flows.are_forgone)
    }

    fn whole(&self, value: f64) -> f64 {
        self.live.bounded(value + self.left_out().map_or(0.0, |first| self.live.value(first)))
    }

    fn value(&self, finer: f64) -> Result<f64> {
        let mut grids = self.grids(&self.flows, finer)?;
        let first = self.coupons.as_ref().zip(self.left_out());
        let coupons = first
            .map_or(0.0, |(own, first)| value_of(&own.of_right(first), &grids.coupon_values()));
        Ok(self.whole(grids.value(self.flows.rights())? + coupons))
    }
}

impl Engine for OnGrids<'_> {
    fn option_value(&self) -> Result<f64> {
        self.value(1.0)
    }

    /// Two grids may agree by chance, and they share their width.
    fn error(&self, rights: f64) -> Result<f64> {
        let least = 0.1 * grid::USUAL_ACCURACY / self.fineness.powi(2) * self.live.trade.scale;
        Ok(2.0 * (self.value(CHECK_FINENESS)? - rights).abs()
            + least * f64::from(!self.decisions.is_empty()))
    }

    fn warning(&self) -> Result<Option<String>> {
        let Stepped::LocalVol(model) = self.model else { return Ok(None) };
        let last = self.flows.deliveries.last().map_or(0.0, |own| own.time);
        Ok(grid::nears_a_bound(model, &self.curves.discount, last)?.then(|| {
            format!(
                "the short rate of {} often reaches a bound of its volatility, where the grid can be off by some \
                 basis points of notional; ask for error, or set a larger rate_shift",
                model.title
            )
        }))
    }

    fn coupon_values(&self) -> Result<Vec<f64>> {
        let Some(coupons) = &self.coupons else { return Ok(Vec::new()) };
        Ok(coupons.by_flow(&self.grids(&self.flows, 1.0)?.coupon_values()))
    }

    fn slopes(&self) -> Result<Option<Slopes>> {
        let Self { live, curves, flows, .. } = self;
        let (value, gradient) = self.grids(flows, 1.0)?.gradient(flows.rights())?;
        let (mut by_slots, mut weights) =
            (live.projection.zero_gradient(), vec![0.0; live.projection.slots()]);
        self.left_out().inspect(|&first| live.visit(first, &mut |flow| by_slots.add(flow, 1.0)));
        for ((&right, slots), slopes) in
            self.decisions.iter().zip(&flows.slots).zip(&gradient.flows)
        {
            slots.iter().zip(slopes).for_each(|(&slot, &slope)| weights[slot] = slope);
            visit(live, (right, flows.are_forgone), &mut |flow| {
                by_slots.add(flow, weights[flow.slot])
            });
        }
        let mut by_curves = curves.zero_gradient();
        live.projection.add_gradient(&by_slots, curves, &mut by_curves);
        gradient.add_to_curve(1.0, &curves.discount, &mut by_curves.discount);
        Ok(Some(Slopes { value: self.whole(value), curves: by_curves, terms: gradient.terms }))
    }

    fn europeans(&self) -> Result<Vec<f64>> {
        let mut flows = Flows::new(self.live, 0..self.live.rights.len(), false)?;
        // By parity, the side that is out of the money is priced, as a calibration prices it.
        let own = |(right, owner): (usize, &f64)| {
            if self.is_nonlinear { 0.0 } else { (owner * self.live.value(right)).max(0.0) }
        };
        let intrinsic: Vec<f64> = flows.owners.iter().enumerate().map(own).collect();
        for ((delivery, &intrinsic), &owner) in
            flows.deliveries.iter_mut().zip(&intrinsic).zip(&flows.owners)
        {
            let sign = if intrinsic > 0.0 { -owner } else { owner };
            delivery.flows =
                delivery.flows.iter().map(|&(time, value)| (time, sign * value)).collect();
        }
        let prices = self.grids(&flows, 1.0)?.europeans(&flows.deliveries)?;
        Ok(prices.into_iter().zip(intrinsic).map(|(price, intrinsic)| price + intrinsic).collect())
    }

    fn probabilities(&self) -> Result<Vec<f64>> {
        let mut chances = vec![0.0; self.live.rights.len()];
        let found = self.grids(&self.flows, 1.0)?.probabilities(self.flows.rights())?;
        self.decisions.iter().zip(found).for_each(|(&right, chance)| chances[right] = chance);
        Ok(chances)
    }

    fn boundary(&self) -> Result<Vec<(usize, f64)>> {
        let legs = |points: &[usize]| {
            let rights = || points.iter().map(|&i| self.decisions[i]);
            let both = |(swap, right): (SwapLegs, usize)| {
                [0, 1].map(|leg| Delivery {
                    time: self.live.notice_times[right],
                    flows: [&swap.first_period[leg][..], &swap.rest[leg]].concat().into(),
                })
            };
            let swaps = SwapLegs::of_rights(self.live, self.curves, rights())?;
            Ok(swaps.into_iter().zip(rights()).map(both).collect())
        };
        let points = self.grids(&self.flows, 1.0)?.boundary(self.flows.rights(), legs)?.into_iter();
        let rate = |(i, [annuity, floating]): (usize, [f64; 2])| {
            (annuity > 0.0).then(|| (self.decisions[i], floating / annuity))
        };
        Ok(points.filter_map(rate).collect())
    }
}
