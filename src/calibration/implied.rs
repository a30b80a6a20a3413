//! The quote that a price implies.

use crate::base::error::{Figure, Result, finite, refuse};
use crate::market::{Curves, Payoff, VolType};
use crate::trade::{LiveRights, SwapsBuilder, Trade};

pub fn implied_vol(
    vol_type: VolType,
    payoff: Payoff,
    (annuity, expiry): (f64, f64),
    price: f64,
) -> Result<f64> {
    let Payoff { forward, strike, .. } = payoff;
    for (name, rate) in [("forward", forward), ("strike", strike)] {
        if finite(name, rate)?.abs() >= 1.0 {
            refuse!("{name} is {}; pass 4% as 0.04", Figure(rate));
        }
    }
    for (name, value) in [("annuity", annuity), ("expiry", expiry)] {
        if finite(name, value)? <= 0.0 {
            refuse!(
                "{name} is {}, so the price implies no volatility; pass one above 0",
                Figure(value)
            );
        }
    }
    vol_type.admits(forward)?;
    if vol_type.normal_units(strike) <= 0.0 {
        refuse!(
            "strike {} has no Black volatility; use type=normal, or a larger shift",
            Figure(strike)
        );
    }
    let intrinsic = annuity * payoff.intrinsic();
    if finite("price", price)? < intrinsic * (1.0 - 1e-12) {
        refuse!(
            NoSolution,
            "price {} is below the intrinsic value of {}; check the side and the notional",
            Figure(price),
            Figure(intrinsic)
        );
    }
    match vol_type.implied(&[(payoff, annuity, expiry)], price) {
        Some(vol) => Ok(vol),
        None => refuse!(
            NoSolution,
            "price {} is above what any volatility of this type gives; check its units",
            Figure(price)
        ),
    }
}

/// For a swaption with one live exercise date.
pub fn implied_vol_of_trade(
    vol_type: VolType,
    curves: &Curves,
    trade: &Trade,
    price: f64,
) -> Result<f64> {
    let Some(underlying) = trade.underlying.as_ref().filter(|_| trade.host.is_none()) else {
        refuse!(Unsupported, "only a swaption has an implied volatility; pass one");
    };
    let (trade, price) = trade.as_long(price);
    let live = LiveRights::new(&trade, curves)?;
    if !trade.is_linear() || live.premium.is_some() {
        refuse!(
            Unsupported,
            "a swaption with a floor, a cap, an averaged rate, par-yield settlement or an unpaid premium has no \
             implied volatility; pass the plain swaption"
        );
    }
    let (Some(right), true) = (live.rights.first(), live.rights.len() == trade.sides()) else {
        refuse!(
            Unsupported,
            "the trade has {} live exercise dates, and only a European has an implied volatility; \
             set exercise=european",
            live.rights.len() / trade.sides()
        );
    };
    let mut builder = SwapsBuilder::default();
    builder.add_rights(underlying, &[right], &underlying.convention)?;
    let swaps = builder.finish();
    let (annuity, floating) = swaps.value(&swaps.project(curves, "the trade pays on")?, 0, |_| 1.0);
    if annuity <= 0.0 {
        refuse!(
            "the swap has no notional after {}, so no volatility; check notionals",
            right.entry
        );
    }
    let receives = underlying.receives;
    let strike = underlying.strike.unwrap_or((floating + receives * live.value(0)) / annuity);
    let payoff = Payoff { forward: floating / annuity, strike, receives };
    // By parity, a straddle is twice its first side less that side's swap.
    let price = if trade.is_straddle { 0.5 * (price + live.value(0)) } else { price };
    implied_vol(vol_type, payoff, (annuity, live.notice_times[0]), price)
}
