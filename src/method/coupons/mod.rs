//! What floors, caps and averages add to a trade's plain flows. `docs/coupons.md` describes the formulas.
//!
//! A coupon is a function of how one unit grows at its index. At any earlier time, the forward of that
//! growth moves with the ratio of two bonds: those of the coupon's start and of its end.

mod adjuster;
mod gaussian;
mod gaussian_adjoint;
mod line;
mod nodes;
mod paths;
mod tables;

pub use gaussian::{Claim, Claims};
pub use gaussian_adjoint::ClaimSlopes;
pub use line::Gain;
pub use nodes::{Anchor, LocalVariance, OnLevels};
pub use paths::{Laws, WithCoupons};
pub use tables::Tables;

use crate::base::error::Result;
use crate::base::memory;
use crate::market::{Curves, Vols};
use crate::trade::{FLOWS, Floating, LiveRights, Span};

const BYTES_A_COUPON: u64 = 600;

/// Places in [`Coupons::all`], each with a notional.
pub type Holding = Vec<(usize, f64)>;

/// The unpaid coupons whose values need a model. Those that differ only in notional are one.
pub struct Coupons<'a> {
    pub live: &'a LiveRights<'a>,
    curves: &'a Curves,
    /// The quotes to which floors and caps are adjusted.
    caplets: Option<&'a Vols>,
    pub all: Vec<Coupon<'a>>,
    /// For each of the trade's floating coupons, its place among those.
    places: Vec<Option<u32>>,
    _claim: memory::Claim,
}

/// On a notional of 1.
pub struct Coupon<'a> {
    /// Its place among the trade's floating coupons, and its terms.
    flow: usize,
    terms: &'a Floating,
    /// The years to its start and to its end.
    pub times: [f64; 2],
    /// The forward of the index's growth, and the discount factor of the payment.
    growth: f64,
    paid: f64,
    /// The years to the fixing of a term rate, or to the start of an overnight one.
    observed: f64,
    /// The years to the last notice date at which it is delivered.
    last_notice: f64,
    /// For an average: how many equal days would leave it as convex as its own do.
    days: Option<f64>,
}

/// A fixing that is still to come. Its times are in years.
#[derive(Clone, Copy)]
struct Observation {
    /// The dates between which its rate runs.
    from: f64,
    to: f64,
    /// The years that it accrues for, and those over the years of its own rate.
    weight: f64,
    share: f64,
}

impl<'a> Coupons<'a> {
    /// `None` if there is no such coupon.
    pub fn new(
        live: &'a LiveRights<'a>,
        curves: &'a Curves,
        caplets: Option<&'a Vols>,
    ) -> Result<Option<Self>> {
        if !(live.trade.has_optionlets || live.trade.has_averages) {
            return Ok(None);
        }
        let count = live.trade.legs.floating.len();
        let _claim = memory::claim(BYTES_A_COUPON * count as u64, &FLOWS)?;
        let (all, places) = (Vec::with_capacity(count), vec![None; count]);
        let (mut coupons, mut by_dates) =
            (Self { live, curves, caplets, all, places, _claim }, Vec::with_capacity(count));
        coupons.add(&live.host, 0.0, &mut by_dates);
        for (right, &notice) in live.notice_times.iter().enumerate() {
            // The last right that delivers a coupon is one that forgoes it.
            live.visit_forgone_spans(right, |span, sign| {
                if sign > 0.0 {
                    coupons.add(span, notice, &mut by_dates);
                }
            });
        }
        Ok(Some(coupons).filter(|own| !own.all.is_empty()))
    }

    /// `by_dates` has the places so far, in order of end and then of start.
    fn add(&mut self, span: &Span, notice: f64, by_dates: &mut Vec<usize>) {
        let (legs, projection) = (&self.live.trade.legs, &self.live.projection);
        for flow in span.floating.clone() {
            let terms = &legs.floating[flow];
            let is_average = legs.overnight_of(terms).is_some_and(|own| own.is_averaged);
            let is_linear =
                terms.formula.is_constant() || !(is_average || terms.formula.has_options());
            if is_linear || terms.accrual <= 0.0 || projection.is_set(terms) {
                continue;
            }
            let key = |own: &Floating| (own.end, own.start, own.accrues);
            let first = by_dates.partition_point(|&place| key(self.all[place].terms) < key(terms));
            let alike = by_dates[first..]
                .iter()
                .take_while(|&&place| key(self.all[place].terms) == key(terms));
            let place =
                alike.copied().find(|&place| self.all[place].terms.formula == terms.formula);
            let place = place.unwrap_or_else(|| {
                by_dates.insert(first, self.all.len());
                self.all.push(self.coupon(flow, is_average));
                self.all.len() - 1
            });
            self.all[place].last_notice = self.all[place].last_notice.max(notice);
            self.places[flow] = Some(place as u32);
        }
    }

    fn coupon(&self, flow: usize, is_average: bool) -> Coupon<'a> {
        let (terms, projection) = (&self.live.trade.legs.floating[flow], &self.live.projection);
        let [grown, paid] = projection.index_flows(flow).map(|own| own.value);
        let times = [0, 1].map(|i| projection.times[terms.slots[i]]);
        let observed = if terms.overnight.is_some() {
            times[0]
        } else {
            self.curves.time(terms.fixing).max(0.0)
        };
        let mut coupon = Coupon {
            flow,
            terms,
            times,
            growth: grown / paid,
            paid,
            observed,
            last_notice: 0.0,
            days: None,
        };
        if is_average {
            let sums = self
                .observations(&coupon)
                .iter()
                .fold([0.0; 2], |sums, day| [sums[0] + day.weight, sums[1] + day.weight.powi(2)]);
            coupon.days = Some(if sums[1] > 0.0 { sums[0] * sums[0] / sums[1] } else { 1.0 });
        }
        coupon
    }

    /// Those of an overnight coupon.
    fn observations(&self, coupon: &Coupon) -> Vec<Observation> {
        let Some(own) = self.live.trade.legs.overnight_of(coupon.terms) else { return Vec::new() };
        let (end, today) = (coupon.terms.accrues[1], self.curves.discount.origin());
        let (stretch, time) =
            (own.stretch(coupon.terms, end), |day: usize| self.curves.time(own.days[day]).max(0.0));
        let observation = |(day, weight): (usize, f64)| Observation {
            from: time(day),
            to: time(day + 1),
            weight: stretch * weight,
            share: stretch * weight / own.years(day).max(1e-9),
        };
        own.days_of(coupon.terms, end)
            .filter(|day| own.days[day.0] >= today)
            .map(observation)
            .collect()
    }

    fn hold(&self, span: &Span, sign: f64, holding: &mut Holding) {
        let flows = self.places[span.floating.clone()]
            .iter()
            .zip(&self.live.trade.legs.floating[span.floating.clone()]);
        holding.extend(
            flows.filter_map(|(place, flow)| Some(((*place)? as usize, sign * flow.notional))),
        );
    }

    /// Those that a live right delivers.
    pub fn of_right(&self, right: usize) -> Holding {
        let (right, mut holding) = (&self.live.rights[right], Vec::new());
        [&right.own, &right.tail].into_iter().for_each(|span| self.hold(span, 1.0, &mut holding));
        holding
    }

    /// The host's, signed as a right's are.
    pub fn of_host(&self) -> Holding {
        let mut holding = Vec::new();
        self.hold(&self.live.host, 1.0, &mut holding);
        holding
    }

    /// Those that are lost by exercising the next right instead of this one.
    pub fn forgone(&self, right: usize) -> Holding {
        let mut holding = Vec::new();
        self.live.visit_forgone_spans(right, |span, sign| self.hold(span, sign, &mut holding));
        holding.sort_by_key(|own| own.0);
        holding.dedup_by(|later, kept| {
            kept.1 += if later.0 == kept.0 { later.1 } else { 0.0 };
            later.0 == kept.0
        });
        holding.retain(|own| own.1 != 0.0);
        holding
    }

    /// From each coupon's value on a notional of 1, what each of the trade's floating coupons gains.
    pub fn by_flow(&self, values: &[f64]) -> Vec<f64> {
        let flows = self.places.iter().zip(&self.live.trade.legs.floating);
        flows
            .map(|(place, flow)| place.map_or(0.0, |place| flow.notional * values[place as usize]))
            .collect()
    }

    pub fn has_optionlets(&self) -> bool {
        self.all.iter().any(|coupon| coupon.terms.formula.has_options())
    }
}

pub fn value_of(holding: &[(usize, f64)], values: &[f64]) -> f64 {
    holding.iter().map(|&(place, notional)| notional * values[place]).sum()
}

impl Coupon<'_> {
    /// The places of its start and end among the trade's dates.
    #[inline]
    pub fn slots(&self) -> [usize; 2] {
        [self.terms.slots[0], self.terms.slots[1]]
    }

    /// What a rate of 1 adds to the growth.
    fn years(&self) -> f64 {
        self.terms.accrual / self.terms.stretch
    }

    /// The amount that is paid for each unit of the growth, apart from the options.
    fn linear_weight(&self) -> f64 {
        self.terms.formula.linear_part().0 * self.terms.stretch
    }

    /// The years over which its index gathers variance at the full rate. An overnight rate gathers a third as
    /// much during its own period.
    fn variance_time(&self) -> f64 {
        let Some(_) = self.terms.overnight else { return self.observed };
        let (left, whole) = (self.times[1] - self.times[0], self.length());
        self.times[0] + left * (left / whole).min(1.0).powi(2) / 3.0
    }

    /// In years, as quotes count their tenors.
    fn length(&self) -> f64 {
        f64::from(self.terms.end.days_since(self.terms.start).max(1)) / 365.25
    }
}
