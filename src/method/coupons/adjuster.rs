//! Hagan's internal adjusters: each floor and cap takes the strike at which the model gives it its market value.

use super::{Coupon, Coupons};
use crate::base::error::Result;
use crate::market::{Inputs, Place};
use crate::math::real::Real;
use crate::math::roots;
use crate::trade::Optionlet;

/// An option that the market values below this rate is left out, as no strike would tell it from nothing.
const NEGLIGIBLE_RATE: f64 = 1e-13;
/// A strike moves by this rate at most.
const FARTHEST_MOVE: f64 = 0.5;

impl Coupons<'_> {
    /// The market's value of an option on a coupon's growth, if there are quotes. `interest` is the mean of that
    /// growth less one.
    pub(super) fn market_value<R: Real>(
        &self,
        (coupon, optionlet): (&Coupon, Optionlet),
        [interest, paid]: [R; 2],
        inputs: &impl Inputs<R>,
    ) -> Result<Option<R>> {
        let time = coupon.variance_time();
        let Some(caplets) = self.caplets.filter(|_| time > 0.0) else { return Ok(None) };
        let (forward, strike) = (interest / coupon.years(), R::from(optionlet.strike));
        let place = Place {
            expiry: coupon.observed,
            time,
            forward,
            tenors: &[(coupon.length(), 1.0.into())],
        };
        let read = || {
            let smile = caplets.smile(&place, inputs)?;
            smile.vol_type().admits(forward.value())?;
            Ok(smile.vol_type().premium_of(
                -optionlet.side,
                [forward, strike],
                (smile.vol(strike), time.sqrt()),
            ))
        };
        let premium: Result<R> = read();
        let premium = premium.map_err(|error| {
            error.within(format_args!("the caplet from {}", coupon.terms.start))
        })?;
        Ok(Some(premium * paid * coupon.years()))
    }

    /// The strike of an option on a coupon's interest, where the model's `value` is a function of that.
    /// `None` if the option is left out.
    pub(super) fn adjusted_strike(
        &self,
        (coupon, optionlet): (&Coupon, Optionlet),
        interest: f64,
        value: impl FnMut(f64) -> f64,
    ) -> Result<Option<f64>> {
        Ok(match self.market_value((coupon, optionlet), [interest, coupon.paid], self.curves)? {
            Some(target) => coupon.strike_for(optionlet, target, value),
            None => Some(optionlet.strike * coupon.years()),
        })
    }

    /// Marks each quote on which a floor or a cap may depend.
    pub fn mark_caplets(&self, marks: &mut [bool]) {
        for coupon in self.all.iter().filter(|coupon| coupon.terms.formula.has_options()) {
            self.caplets
                .inspect(|caplets| caplets.mark_around(coupon.observed, coupon.length(), marks));
        }
    }
}

impl Coupon<'_> {
    /// The strike, as interest on one unit, at which `value` is `target`. `None` if that is negligible.
    pub(super) fn strike_for(
        &self,
        optionlet: Optionlet,
        target: f64,
        mut value: impl FnMut(f64) -> f64,
    ) -> Option<f64> {
        let (years, side) = (self.years(), optionlet.side);
        if target < NEGLIGIBLE_RATE * self.paid * years {
            return None;
        }
        let strike = |depth: f64| years * (optionlet.strike - side * depth);
        let mut miss = |depth: f64| libm::log(value(strike(depth)).max(1e-300) / target);
        let depth = roots::rising((-FARTHEST_MOVE, FARTHEST_MOVE), 0.0, 1e-9, |depth| {
            let here = miss(depth);
            (here, (miss(depth + 1e-7) - here) / 1e-7)
        });
        Some(strike(depth))
    }
}
