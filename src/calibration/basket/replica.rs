//! The standard swap, with a notional for each period, that has the cash flows of a right.
//!
//! Flows are shared between the swap's dates, so as to keep their value and duration. From the last
//! date back, each date then gives one notional; the first is left over, and gives the fixed rate. For a
//! plain swap or bond that rate is its own, and for a zero-coupon one its yield.

use crate::dates::Date;
use crate::math::real::{Dual, Real};

/// A sum of notionals that is less than this part of their sizes is a spread between rates, and no swap.
const LEAST_NET: f64 = 0.2;

/// The annuity and the floating leg of a period, on a notional of 1.
#[derive(Clone, Copy)]
pub struct UnitLegs<R> {
    pub whole: [R; 2],
    /// The parts that belong to its start. The rest belong to its end.
    pub early: [R; 2],
}

pub struct Replica<R> {
    pub rate: R,
    /// Signed so that their annuity is positive.
    pub notionals: Vec<R>,
}

/// The period of `dates` that holds `date`, or the nearest; and the part of a flow there that belongs to its start.
pub fn share(dates: &[Date], date: Date) -> (usize, f64) {
    let i = dates[1..dates.len() - 1].partition_point(|&start| start <= date);
    (i, f64::from(dates[i + 1].days_since(date)) / f64::from(dates[i + 1].days_since(dates[i])))
}

/// `values` has one more than `periods`: the flows' present value on each date. `None` if no swap is like them.
pub fn replicate<R: Real>(periods: &[UnitLegs<R>], values: &[R]) -> Option<Replica<R>> {
    let miss_at = |rate: f64| {
        let [rate] = Dual::<f64, 1>::variables([rate]);
        left_over(periods, values, rate, |number| number.value().into(), |_| ())
    };
    let total = |leg: usize| periods.iter().map(|period| period.whole[leg].value()).sum::<f64>();
    // At this rate a coupon would cancel its notional.
    let cancels = |UnitLegs { whole, early }: &UnitLegs<R>| {
        (whole[1] - early[1]).value() / (whole[0] - early[0]).value()
    };
    let floor =
        periods.iter().map(cancels).filter(|rate| rate.is_finite()).fold(f64::MIN, f64::max);
    let (mut rate, mut slope, mut settled) = (total(1) / total(0), 0.0, false);
    for _ in 0..100 {
        let miss = miss_at(rate);
        let step = miss.real / miss.slopes[0];
        let most = 0.05 + rate.abs();
        (rate, slope) =
            ((rate - step.clamp(-most, most)).max(0.5 * (rate + floor)), miss.slopes[0]);
        settled = step.abs() < 1e-11 * (1.0 + rate.abs());
        if settled || !step.is_finite() || rate > 1e3 {
            break;
        }
    }
    if !settled {
        return None;
    }
    let mut rate = R::from(rate);
    if R::HAS_DERIVATIVES {
        rate = R::with_slopes(
            rate.value(),
            [(left_over(periods, values, rate, |number| number, |_| ()), -slope.recip())],
        );
    }
    let mut notionals = Vec::with_capacity(periods.len());
    left_over(periods, values, rate, |number| number, |notional| notionals.push(notional));
    notionals.reverse();
    let annuities = || {
        notionals
            .iter()
            .zip(periods)
            .map(|(notional, period)| notional.value() * period.whole[0].value())
    };
    let (net, gross) = (annuities().sum::<f64>(), annuities().map(f64::abs).sum::<f64>());
    notionals.iter_mut().for_each(|notional| *notional = *notional * net.signum());
    (net.abs() > LEAST_NET * gross).then_some(Replica { rate, notionals })
}

/// What a receiver at `rate` leaves of the first date's value. `each` has the notionals, from the last back.
fn left_over<R: Real, T: Real>(
    periods: &[UnitLegs<R>],
    values: &[R],
    rate: T,
    lift: impl Fn(R) -> T,
    mut each: impl FnMut(T),
) -> T {
    let mut left = lift(values[periods.len()]);
    for (period, &value) in periods.iter().zip(values).rev() {
        let [whole, early] = [period.whole, period.early]
            .map(|[annuity, floating]| rate * lift(annuity) - lift(floating));
        let notional = left / (whole - early);
        left = lift(value) - notional * early;
        each(notional);
    }
    left
}
