//! A trade's Europeans by the LIBOR market model's formula.

use super::dynamics::Libor;
use crate::base::error::{Result, refuse};
use crate::market::{Curves, Payoff};
use crate::trade::{LiveRights, Right, SwapsBuilder};

impl Libor {
    /// Each live right counts as an option on its plain swap, at the strike that makes the two worth the same.
    pub fn europeans(&self, live: &LiveRights, curves: &Curves) -> Result<Vec<f64>> {
        let Some(underlying) = &live.trade.underlying else {
            refuse!(
                Unsupported,
                "approximate_europeans are for swaps and bonds; ask for europeans"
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
            if annuity <= 0.0 || expiry <= 0.0 {
                return Ok(live.value(i).max(0.0));
            }
            let risky = libm::exp(
                -0.5 * live.trade.credit_spread * (curves.time(swap.start) + curves.time(swap.end)),
            );
            let strike = (floating + underlying.receives * live.value(i) / risky) / annuity;
            let rate = self.swap_rate((&swaps, &projection), i, expiry)?;
            Ok(risky
                * self.european(
                    &rate,
                    Payoff { forward: rate.forward, strike, receives: underlying.receives },
                ))
        };
        live.notice_times.iter().enumerate().map(price).collect()
    }
}
