//! Terms that are possible as decimals, but far more likely to be per cent; and other likely mistakes.

use super::rights::Trade;
use crate::base::error::Figure;
use crate::market::Curves;

const LIKELY_RATE: f64 = 0.2;
const LIKELY_CAP: f64 = 0.25;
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
        let formulas = || self.legs.floating.iter().map(|coupon| &coupon.formula);
        // The spread of an inverse floater, or of a fixed period, is a whole coupon.
        let margins = formulas().filter(|own| own.gearing > 0.0).map(|own| own.spread);
        let bounded = || formulas().filter(|_| self.has_optionlets);
        let doubts = [
            doubt("the rate", rates, likely_rate),
            doubt("the spread", margins, LIKELY_MARGIN),
            doubt(
                "the credit spread",
                [self.credit_spread].into_iter().filter(|_| !self.has_implied_spread),
                LIKELY_CREDIT_SPREAD,
            ),
            doubt("a fixing", fixings, LIKELY_RATE),
            doubt(
                "the floor",
                bounded().map(|own| own.floor).filter(|own| own.is_finite() && *own > 0.0),
                LIKELY_RATE,
            ),
            doubt(
                "the cap",
                bounded().map(|own| own.cap).filter(|own| own.is_finite()),
                LIKELY_CAP,
            ),
            // An export may write 0 for a term that a trade does not have.
            formulas().any(|own| own.cap == 0.0).then(|| {
                "the cap is 0, so no coupon is above that; for no cap, leave it out".into()
            }),
            (formulas().next().is_some() && formulas().all(|own| own.gearing == 0.0))
                .then(|| "the gearing is 0, so no coupon floats; for no gearing, pass 1".into()),
        ];
        let of_bond = self.bond_terms().map(|bond| bond.doubts.clone()).unwrap_or_default();
        doubts.into_iter().flatten().chain(of_bond)
    }
}

fn doubt(name: &str, values: impl IntoIterator<Item = f64>, likely: f64) -> Option<String> {
    let value = values.into_iter().find(|value| value.abs() >= likely)?;
    let [value, percent, meant] = [value, 100.0 * value, value / 100.0].map(Figure);
    Some(format!("{name} is {value}, which is {percent}%; for {value}% pass {meant}"))
}
