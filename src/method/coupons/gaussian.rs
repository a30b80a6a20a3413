//! Coupons in a Gaussian model, where the index's growth is lognormal in the measure of the coupon's end.

use std::array::from_fn;
use std::ops::Range;

use super::{Coupon, Coupons};
use crate::base::error::Result;
use crate::market::{Inputs, Payoff, Premium, VolType};
use crate::math::real::Real;
use crate::model::{Gaussian, TwoFactor};

/// A model with `N` states, and the curves, with or without derivatives.
pub trait Factors<R: Real, const N: usize> {
    fn loading(&self, time: f64) -> [R; N];

    fn covariance(&self, time: f64) -> [[R; N]; N];

    /// The loading of a coupon's start less that of its end.
    fn exposure(&self, coupon: &Coupon) -> [R; N] {
        difference(self.loading(coupon.times[0]), self.loading(coupon.times[1]))
    }

    /// The forward of its growth, and the discount factor of its payment.
    fn forwards(&self, coupon: &Coupon) -> [R; 2] {
        [coupon.growth.into(), coupon.paid.into()]
    }
}

/// Pays `weight` times Y - K on the coupon's end, or an option on that, where Y is lognormal.
#[derive(Clone, Copy, Debug)]
pub struct Claim<R = f64> {
    pub weight: f64,
    /// 1 for a call, -1 for a put, and 0 for Y - K itself.
    pub side: f64,
    /// The present values of Y and of K.
    pub underlying: R,
    pub strike: R,
    /// The forward of Y moves as this power of the ratio of the coupon's two bonds.
    pub power: R,
    /// Of the logarithm of Y.
    pub variance: R,
}

/// The claims that each coupon adds to its plain flows.
pub struct Claims {
    pub all: Vec<Claim>,
    ranges: Vec<Range<usize>>,
    /// Each coupon's value.
    pub today: Vec<f64>,
}

/// A coupon's interest is Y - `offset`.
pub(super) struct Law<R> {
    mean: R,
    offset: R,
    power: R,
    pub variance: R,
}

/// One factor, with loadings from a horizon. `by_slots` is empty, or has those of the trade's dates.
pub(super) struct OneState<'a> {
    pub model: &'a Gaussian,
    pub horizon: f64,
    pub by_slots: &'a [f64],
}

impl Factors<f64, 1> for OneState<'_> {
    fn loading(&self, time: f64) -> [f64; 1] {
        let reversion = self.model.reversion();
        // A last fixing may run some days past the horizon.
        [reversion.exposure(-1.0, time.min(self.horizon), self.horizon)
            - if time > self.horizon { reversion.exposure(-1.0, self.horizon, time) } else { 0.0 }]
    }

    fn covariance(&self, time: f64) -> [[f64; 1]; 1] {
        [[self.model.variance(time)]]
    }

    fn exposure(&self, coupon: &Coupon) -> [f64; 1] {
        match coupon.terms.slots.map(|slot| self.by_slots.get(slot)) {
            [Some(start), Some(end), _] => [start - end],
            _ => [self.model.reversion().exposure(-1.0, coupon.times[0], coupon.times[1])],
        }
    }
}

/// With its horizon.
impl Factors<f64, 2> for (&TwoFactor, f64) {
    fn loading(&self, time: f64) -> [f64; 2] {
        self.0.loading(time, self.1)
    }

    fn covariance(&self, time: f64) -> [[f64; 2]; 2] {
        let [first, both, second] = self.0.covariance(time).0;
        [[first, both], [both, second]]
    }
}

fn difference<R: Real, const N: usize>(a: [R; N], b: [R; N]) -> [R; N] {
    from_fn(|i| a[i] - b[i])
}

fn dot<R: Real, const N: usize>(a: [R; N], b: [R; N]) -> R {
    (0..N).map(|i| a[i] * b[i]).sum()
}

/// The covariance of two combinations of the states.
pub(super) fn form<R: Real, const N: usize>(covariance: [[R; N]; N], a: [R; N], b: [R; N]) -> R {
    dot(a, covariance.map(|row| dot(row, b)))
}

impl Claims {
    /// `by_slots` is empty, or has the loadings of the trade's dates from `horizon`.
    pub fn of_one_factor(
        coupons: &Coupons,
        model: &Gaussian,
        (horizon, by_slots): (f64, &[f64]),
    ) -> Result<Self> {
        Self::new(coupons, &OneState { model, horizon, by_slots })
    }

    pub(super) fn new<const N: usize>(
        coupons: &Coupons,
        factors: &impl Factors<f64, N>,
    ) -> Result<Self> {
        let count = coupons.all.len();
        let (mut all, mut ranges, mut today) =
            (Vec::with_capacity(count), Vec::with_capacity(count), Vec::with_capacity(count));
        for coupon in &coupons.all {
            let first = all.len();
            coupons.add_claims(coupon, (factors, coupons.curves), &mut all)?;
            today.push(all[first..].iter().map(|claim| claim.weight * claim.premium().value).sum());
            ranges.push(first..all.len());
        }
        Ok(Self { all, ranges, today })
    }

    /// The places of a coupon's claims.
    #[inline]
    pub fn of(&self, coupon: usize) -> Range<usize> {
        self.ranges[coupon].clone()
    }
}

impl Claim {
    /// Today's, on a weight of 1. Its forward and strike are present values.
    pub fn premium(&self) -> Premium {
        if self.side == 0.0 {
            return Premium {
                value: self.underlying - self.strike,
                by_forward: 1.0,
                by_strike: -1.0,
                by_deviation: 0.0,
            };
        }
        let payoff = Payoff { forward: self.underlying, strike: self.strike, receives: -self.side };
        VolType::Black { shift: 0.0 }.premium(payoff, self.variance.sqrt())
    }

    /// What is left of its variance, once the logarithm of the bonds' ratio has had `reached`.
    #[inline]
    pub fn variance_after(&self, reached: f64) -> f64 {
        (self.variance - self.power * self.power * reached).max(0.0)
    }
}

impl Coupons<'_> {
    /// The law of a coupon's growth, or with `averages` of its average.
    ///
    /// An average is a sum of daily growths. One lognormal has the same mean, slope and convexity in the state.
    pub(super) fn law<R: Real, const N: usize>(
        &self,
        coupon: &Coupon,
        (growth, averages): (R, bool),
        factors: &impl Factors<R, N>,
    ) -> Law<R> {
        let (exposure, zero, one) = (factors.exposure(coupon), R::from(0.0), R::from(1.0));
        if coupon.terms.overnight.is_none() {
            let variance = form(factors.covariance(coupon.observed), exposure, exposure);
            return Law { mean: growth, offset: one, power: one, variance };
        }
        let (end, size) = (factors.loading(coupon.times[1]), dot(exposure, exposure));
        let rate = (growth - 1.0) / coupon.terms.accrual;
        let (mut later, mut next) = ([zero; N], None::<(f64, [R; N])>);
        let [mut variance, mut convexity, mut slope, mut bend] = [zero; 4];
        for day in self.observations(coupon).into_iter().rev() {
            let to = next
                .filter(|own| own.0 == day.to)
                .map_or_else(|| factors.loading(day.to), |own| own.1);
            let from = next.insert((day.from, factors.loading(day.from))).1;
            let (own, covariance, mut weight) =
                (difference(from, to), factors.covariance(day.from), R::from(day.share));
            if averages && size.value() > 0.0 {
                // The day's interest is paid at the end of the period, and not of its own day.
                let (forward, delay) = (
                    rate * day.weight + day.share,
                    form(covariance, own, difference(end, to)).exponential(),
                );
                let part = dot(own, exposure) / size;
                weight = forward * delay;
                (convexity, slope, bend) = (
                    convexity + (weight - forward),
                    slope + weight * part,
                    bend + weight * part * part,
                );
            }
            let own = own.map(|loading| loading * weight);
            variance = variance + form(covariance, own, from_fn(|i| own[i] + later[i] * 2.0));
            later = from_fn(|i| later[i] + own[i]);
        }
        if bend.value() <= 0.0 {
            return Law { mean: growth, offset: one, power: one, variance: variance.floored(0.0) };
        }
        let mean = slope * slope / bend;
        Law {
            mean,
            offset: mean - (growth - 1.0 + convexity),
            power: bend / slope,
            variance: variance.floored(0.0) / mean.squared(),
        }
    }

    /// There are as many, in the same order, with derivatives as without.
    pub(super) fn add_claims<R: Real, const N: usize>(
        &self,
        coupon: &Coupon,
        (factors, inputs): (&impl Factors<R, N>, &impl Inputs<R>),
        claims: &mut Vec<Claim<R>>,
    ) -> Result<()> {
        let [growth, paid] = factors.forwards(coupon);
        let Law { mean, offset, mut power, variance } =
            self.law(coupon, (growth, coupon.days.is_some()), factors);
        let (underlying, zero) = (paid * mean, R::from(0.0));
        if coupon.days.is_some() {
            let weight = coupon.linear_weight();
            let average = Claim {
                weight,
                side: 0.0,
                underlying,
                strike: paid * (offset - 1.0),
                power,
                variance: zero,
            };
            claims.extend([
                average,
                Claim {
                    weight: -weight,
                    underlying: paid * growth,
                    strike: zero,
                    power: 1.0.into(),
                    ..average
                },
            ]);
        }
        // A rate that is set before the last notice is read from the state then, with only its own variance.
        if coupon.last_notice > coupon.observed
            || (coupon.terms.overnight.is_some() && coupon.last_notice > 0.0)
        {
            let exposure = factors.exposure(coupon);
            let reached = form(factors.covariance(coupon.last_notice), exposure, exposure);
            if power.value().powi(2) * reached.value() > variance.value() {
                power = if variance.value() > 0.0 { (variance / reached).root() } else { zero };
            }
        }
        for optionlet in coupon.terms.formula.optionlets() {
            let (weight, side) = (optionlet.weight * coupon.terms.stretch, optionlet.side);
            let strike = paid * (offset + optionlet.strike * coupon.years());
            let mut claim = Claim { weight, side, underlying, strike, power, variance };
            if let Some(target) =
                self.market_value((coupon, optionlet), [mean - offset, paid], inputs)?
            {
                let at = |interest: f64| Claim {
                    weight,
                    side,
                    underlying: underlying.value(),
                    strike: paid.value() * (offset.value() + interest),
                    power: power.value(),
                    variance: variance.value(),
                };
                let Some(met) = coupon
                    .strike_for(optionlet, target.value(), |own| at(own).premium().value)
                    .map(at)
                else {
                    continue;
                };
                let Premium { by_forward, by_strike, by_deviation, .. } = met.premium();
                let by_variance =
                    if met.variance > 0.0 { 0.5 * by_deviation / met.variance.sqrt() } else { 0.0 };
                let slopes = [(target, 1.0), (underlying, -by_forward), (variance, -by_variance)];
                claim.strike = R::with_slopes(
                    met.strike,
                    slopes.map(|(own, slope)| {
                        (own, if by_strike == 0.0 { 0.0 } else { slope / by_strike })
                    }),
                );
            }
            claims.push(claim);
        }
        Ok(())
    }
}
