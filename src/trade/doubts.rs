//! Terms that are possible as decimals, but far more likely to be per cent.

use super::rights::Trade;
use crate::base::error::Figure;
use crate::market::Curves;

const LIKELY_RATE: f64 = 0.2;
const LIKELY_MARGIN: f64 = 0.05;
const LIKELY_CREDIT_SPREAD: f64 = 0.1;
/// Bonds of low-rate years have coupons such as 0.125%. One so high is in doubt if it is also far
/// above the bond's yield.
const HIGH_COUPON: f64 = 0.1;
const FAR_ABOVE_YIELD: f64 = 0.06;

impl Trade {
    pub fn doubts(&self, curves: Option<&Curves>) -> impl Iterator<Item = String> + use<> {
        let level = curves.filter(|_| self.is_bond()).and_then(|Curves { discount, .. }| {
            Some(discount.pillar_logs().last()? / discount.pillar_times().last()?)
        });
        let likely_rate = level.map_or(LIKELY_RATE, |level| {
            (level + self.credit_spread + FAR_ABOVE_YIELD).clamp(HIGH_COUPON, LIKELY_RATE)
        });
        let rates = self.underlying.iter().flat_map(|own| own.leg.rates.iter().copied());
        let fixings = self.legs.fixings.iter().flat_map(|own| own.known.iter().map(|own| own.1));
        let margin = self.legs.floating.first().map(|coupon| coupon.spread);
        let doubts = [
            doubt("the rate", rates, likely_rate),
            doubt("the spread", margin, LIKELY_MARGIN),
            doubt("the credit spread", [self.credit_spread], LIKELY_CREDIT_SPREAD),
            doubt("a fixing", fixings, LIKELY_RATE),
        ];
        doubts.into_iter().flatten()
    }
}

fn doubt(name: &str, values: impl IntoIterator<Item = f64>, likely: f64) -> Option<String> {
    let value = values.into_iter().find(|value| value.abs() >= likely)?;
    let [value, percent, meant] = [value, 100.0 * value, value / 100.0].map(Figure);
    Some(format!("{name} is {value}, which is {percent}%; for {value}% pass {meant}"))
}
