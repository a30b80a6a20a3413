//! The credit spread that a bond's price implies.

use super::valuation::price;
use crate::base::error::{Error, Figure, Result, error, finite, refuse};
use crate::math::roots;
use crate::method::Settings;
use crate::models::Model;
use crate::trade::{LiveRights, Trade};

pub const SPREADS: (f64, f64) = (-0.1, 1.0);

/// The model stays as it is. `target` includes accrued interest.
pub fn implied_spread(model: &Model, bond: &Trade, target: f64, settings: Settings) -> Result<f64> {
    if !bond.is_bond() {
        refuse!(Unsupported, "only a bond or an accreter has a credit spread; pass one");
    }
    let (bond, target) = bond.as_long(finite("price", target)?);
    let bond = &bond;
    let (mut trade, settings) = (
        Trade { quoted_price: None, ..bond.clone() },
        settings.for_differences(settings.method_for(model.dynamics())?),
    );
    let mut at = |credit_spread: f64| {
        trade.credit_spread = credit_spread;
        price(model, &trade, settings)
    };
    let (highest, lowest) = (at(SPREADS.0)?, at(SPREADS.1)?);
    // A bond that is redeemed at once has one price over a range of spreads, so rounding must not decide.
    let slack = 1e-9 * bond.scale;
    if !(lowest + slack < target && target < highest - slack) {
        return Err(out_of_range(model, bond, target, (lowest, highest)));
    }
    let (mut previous, mut failure) = ((SPREADS.0, libm::log(target / highest)), None);
    let spread = roots::rising(SPREADS, bond.credit_spread, 1e-10, |spread| {
        let value = at(spread).unwrap_or_else(|error| {
            failure = Some(error);
            target
        });
        let miss = libm::log(target / value);
        let (before, missed) = std::mem::replace(&mut previous, (spread, miss));
        (miss, (miss - missed) / (spread - before))
    });
    failure.map_or(Ok(spread), Err)
}

fn out_of_range(model: &Model, bond: &Trade, target: f64, (lowest, highest): (f64, f64)) -> Error {
    let is_call = bond.option_sign() < 0.0;
    let (bound, credit_spread) = if is_call { (highest, SPREADS.0) } else { (lowest, SPREADS.1) };
    let at_bound = Trade { credit_spread, ..bond.clone() };
    // The first right sets the bound if, at that spread, the bond is worth no more than using it.
    let redemption = LiveRights::new(&at_bound, &model.curves).ok().and_then(|live| {
        let entry = live.rights.first()?.entry;
        let redeemed = live.underlying_value() + bond.option_sign() * live.value(0);
        let soon = entry.days_since(model.curves.valuation()) <= 92;
        (soon && (redeemed - bound).abs() < 1e-4 * bond.scale).then_some(entry)
    });
    let beyond =
        (target - 0.5 * (lowest + highest) > 0.0) == is_call && (target / bound - 1.0).abs() < 0.5;
    let (price, bound, lowest, highest) =
        (Figure(target), Figure(bound), Figure(lowest), Figure(highest));
    match redemption.filter(|_| beyond) {
        Some(date) => {
            let (right, side) = if is_call { ("call", "below") } else { ("put", "above") };
            error!(
                NoSolution,
                "price {price} is not {side} {bound}, the value of the {right} on {date} with accrued \
                 interest, so it implies no spread; check the price, the {right} prices and the notice days"
            )
        }
        None => error!(
            NoSolution,
            "price {price} is outside {lowest} to {highest}, the bond's prices at spreads of 100% and \
             -10%; pass it in the units of the notional, with accrued interest"
        ),
    }
}
