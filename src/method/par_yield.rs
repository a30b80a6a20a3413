//! Cash settlement at the par yield: what it pays beyond the swap's own value.

use crate::math::real::Real;
use crate::trade::{Fixed, Flow, Kind, LiveRights, Netting, ParYield, Right};

/// A period this close to the regular length, in days, differs from it only by a roll.
const ROLL: f64 = 5.0;
/// The growth over a period at the par rate is no less than this, however far out the state is.
const LEAST_GROWTH: f64 = 0.05;

/// That of one right. It is a function of three legs: the annuity, the floating leg, and one unit on the
/// date of payment.
pub struct Settlement {
    right: usize,
    terms: ParYield,
    /// Each fixed period's notional, and its length in regular periods.
    periods: Vec<(f64, f64)>,
}

impl Settlement {
    /// `None` if the trade is not settled so.
    pub fn new(live: &LiveRights, right: usize) -> Option<Self> {
        let terms = live.trade.par_yield?;
        let regular = 365.25 / terms.periods_a_year;
        let period = |flow: &Fixed| match f64::from(flow.end.days_since(flow.start)) {
            days if (days - regular).abs() <= ROLL => (flow.notional, 1.0),
            days => (flow.notional, days / regular),
        };
        Some(Self { right, terms, periods: fixed(live, right, Kind::Coupon).map(period).collect() })
    }

    /// Visits the flows of one of its legs.
    pub fn visit(&self, live: &LiveRights, leg: usize, visit: &mut impl FnMut(Flow)) {
        let (Right { own, tail, .. }, projection) = (&live.rights[self.right], &live.projection);
        match leg {
            0 => fixed(live, self.right, Kind::Coupon)
                .for_each(|flow| visit(projection.known(flow.slot, flow.notional * flow.accrual))),
            1 => [own, tail]
                .into_iter()
                .for_each(|span| projection.visit_floating(span.floating.clone(), -1.0, visit)),
            _ => fixed(live, self.right, Kind::Settlement)
                .for_each(|flow| visit(projection.known(flow.slot, 1.0))),
        }
    }

    /// The slots and present values of each leg, in order of date.
    pub fn legs(&self, live: &LiveRights) -> [Vec<(usize, f64)>; 3] {
        let mut netting = Netting::new(live.projection.slots());
        [0, 1, 2].map(|leg| {
            let mut flows = Vec::new();
            self.visit(live, leg, &mut |flow| netting.add(flow));
            netting.drain_into(&mut flows);
            flows
        })
    }

    /// With each flow's time in place of its slot.
    pub fn timed(&self, live: &LiveRights) -> [Vec<(f64, f64)>; 3] {
        self.legs(live).map(|leg| {
            leg.into_iter().map(|(slot, value)| (live.projection.times[slot], value)).collect()
        })
    }

    /// The cash less the swap, from the values of the legs.
    pub fn excess<R: Real>(&self, [annuity, floating, cash]: [R; 3]) -> R {
        if annuity.value().abs() < 1e-200 {
            return 0.0.into();
        }
        let (ParYield { rate, periods_a_year }, par) = (self.terms, floating / annuity);
        let shrink = (par / periods_a_year + 1.0).floored(LEAST_GROWTH).inverse();
        let (mut discount, mut sum) = (R::from(1.0), R::from(0.0));
        for &(notional, length) in &self.periods {
            discount = discount
                * if length == 1.0 { shrink } else { (shrink.logarithm() * length).exponential() };
            sum = sum + discount * (notional * length / periods_a_year);
        }
        (-par + rate) * (cash * sum - annuity)
    }

    /// The same on each node, from the legs' values there.
    pub fn on_nodes(&self, [annuity, floating, cash]: &[Vec<f64>; 3]) -> Vec<f64> {
        (0..cash.len())
            .map(|node| self.excess([annuity[node], floating[node], cash[node]]))
            .collect()
    }

    pub fn values_today(&self, live: &LiveRights) -> [f64; 3] {
        self.legs(live).map(|leg| leg.iter().map(|flow| flow.1).sum())
    }
}

/// What a right's settlement adds if it is exercised on today's state.
pub fn excess_today(live: &LiveRights, right: usize) -> f64 {
    Settlement::new(live, right).map_or(0.0, |own| own.excess(own.values_today(live)))
}

fn fixed<'a>(live: &'a LiveRights, right: usize, kind: Kind) -> impl Iterator<Item = &'a Fixed> {
    let Right { own, tail, .. } = &live.rights[right];
    let flows = [own, tail].into_iter().flat_map(|span| &live.trade.legs.fixed[span.fixed.clone()]);
    flows.filter(move |flow| flow.kind == kind)
}
