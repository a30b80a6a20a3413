//! A trade's Europeans by the LIBOR market model's formula.

use super::dynamics::Libor;
use crate::base::error::{Result, refuse};
use crate::market::{Curves, Payoff};
use crate::trade::{LiveRights, Right, SwapsBuilder};

impl Libor {
    /// Each live right counts as an option on its plain swap, at the strike that makes the two worth the same.
    pub fn europeans(&self, live: &LiveRights, curves: &Curves) -> Result<Vec<f64>> {
        let Some(underlying) = live.trade.underlying.as_ref().filter(|_| live.trade.is_linear())
        else {
            refuse!(
                Unsupported,
                "approximate_europeans are for plain swaps and bonds; ask for europeans"
            );
        };
        let (rights, mut builder): (Vec<&Right>, _) =
            (live.rights.iter().collect(), SwapsBuilder::default());
        builder.add_rights(underlying, &rights, &underlying.convention)?;
        let swaps = builder.finish();
        let projection = swaps.project(curves, "the trade pays on")?;
        let price = |(i, &expiry): (usize, &f64)| {
            let ((annuity, floating), swap) =
                (swaps.value(&projection, i, |_| 1.0), &swaps.swaps[i]);
            let (receives, value) =
                (live.trade.receives(live.rights, i), live.rights[i].owner * live.value(i));
            if annuity <= 0.0 || expiry <= 0.0 {
                return Ok(value.max(0.0));
            }
            let risky = libm::exp(
                -0.5 * live.trade.credit_spread * (curves.time(swap.start) + curves.time(swap.end)),
            );
            let strike = (floating + receives * value / risky) / annuity;
            let rate = self.swap_rate((&swaps, &projection), i, expiry)?;
            Ok(risky * self.european(&rate, Payoff { forward: rate.forward, strike, receives }))
        };
        live.notice_times.iter().enumerate().map(price).collect()
    }
}
