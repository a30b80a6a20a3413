//! Tamba's approximate European (section 3.2).
//!
//! In Hull-White each forward plus 1/δ is lognormal. With Rebonato's frozen weights the swap rate's
//! deviation is then √ζ Σ P(start) (G(start) - G(end)) / annuity. Over the forward, that is the ν of
//! his Black formula; a normal or shifted quote takes it in its own units.

use crate::base::error::Result;
use crate::calibration::basket::{Basket, Swaption};
use crate::market::VolType;
use crate::model::Gaussian;

/// The price, and its derivatives for ln ζ and for the mean reversion through `loading_slopes`.
pub fn price(
    basket: &Basket,
    option: &Swaption,
    vol_type: VolType,
    variance: f64,
    [loadings, loading_slopes]: [&[f64]; 2],
) -> [f64; 3] {
    let (mut duration, mut slope) = (0.0, 0.0);
    for period in basket.swaps.swaps[option.swap].periods().map(|i| &basket.swaps.periods[i]) {
        for coupon in period.flows.floating.clone() {
            let [start, end, _] = basket.swaps.legs.floating[coupon].slots;
            basket.projection.visit_floating(coupon..coupon + 1, -period.notional, &mut |flow| {
                if flow.slot == start {
                    duration += flow.value * (loadings[start] - loadings[end]);
                    slope += flow.value * (loading_slopes[start] - loading_slopes[end]);
                }
            });
        }
    }
    let scale = variance.sqrt() / vol_type.normal_units(option.payoff.forward);
    let premium = vol_type.premium(option.payoff, scale * duration / option.annuity);
    [
        option.annuity * premium.value,
        0.5 * premium.by_deviation * scale * duration,
        premium.by_deviation * scale * slope,
    ]
}

/// Of each instrument.
pub fn prices(basket: &Basket, vol_type: VolType, model: &Gaussian) -> Result<Vec<f64>> {
    let loadings = model.loadings(&basket.projection.times, basket.horizon())?;
    let own = |option: &Swaption| {
        price(basket, option, vol_type, model.variance(option.time), [&loadings; 2])[0]
    };
    Ok(basket
        .instruments
        .iter()
        .map(|quote| basket.options[quote.options.clone()].iter().map(own).sum())
        .collect())
}
