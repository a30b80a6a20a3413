//! Factors on the stationary loadings, so that one basket is met.
//!
//! Caplets are met by a scale for each forward. Swaptions that share their forwards are met by a
//! pace for each period of time, as in Hull-White: scales would have to swing wildly to tell them apart.

use super::{Quoted, Role};
use crate::dates::Date;
use crate::model::Libor;

/// A lag lets a caplet touch the forwards beside its own, so it takes some sweeps.
const SWEEPS: usize = 30;
/// Options within one period share a factor, so only one is met. This much of a miss in the variance
/// of the others is not worth a warning.
const SHARED_MISS: f64 = 0.05;

/// Returns the expiries that are not met.
pub fn meet(model: &mut Libor, quotes: &[Quoted]) -> Vec<Date> {
    let with = |role: Role| quotes.iter().filter(move |quote| quote.role == role);
    let (mut caplets, mut swaptions): (Vec<&Quoted>, Vec<&Quoted>) =
        (with(Role::Scale).collect(), with(Role::Pace).rev().collect());
    caplets.dedup_by_key(|quote| quote.rate.first);
    swaptions.dedup_by_key(|quote| model.date_after(quote.rate.expiry));
    scale_forwards(model, &caplets);
    pace_periods(model, swaptions.iter().rev().copied());
    let misses = |quote: &Quoted, share: f64| {
        (model.variance(&quote.rate) - quote.variance).abs() > share * quote.variance + 1e-16
    };
    let owns =
        |quote: &Quoted| caplets.iter().chain(&swaptions).any(|owner| std::ptr::eq(*owner, quote));
    let unmet = with(Role::Scale)
        .chain(with(Role::Pace))
        .filter(|quote| misses(quote, if owns(quote) { 1e-6 } else { SHARED_MISS }));
    unmet.map(|quote| quote.notice).collect()
}

/// Each caplet scales the forwards from its own up to the next caplet's. Its variance is a quadratic in that scale.
fn scale_forwards(model: &mut Libor, caplets: &[&Quoted]) {
    model.scales.fill(1.0);
    for _ in 0..SWEEPS {
        let (mut end, mut change) = (model.scales.len(), 0.0);
        for (i, quote) in caplets.iter().enumerate().rev() {
            let own = if i == 0 { 0 } else { quote.rate.first.min(end) }..end;
            let before = model.scales[quote.rate.first];
            let [down, none, up] = [-1.0, 0.0, 1.0].map(|scale| {
                model.scales[own.clone()].fill(scale);
                model.variance(&quote.rate)
            });
            let (square, cross, wanted) =
                (0.5 * (up + down) - none, 0.25 * (up - down), quote.variance - none);
            let root = ((cross * cross + square * wanted).max(0.0).sqrt() - cross) / square;
            let scale = if square > 1e-9 * up { root.max(0.0) } else { 1.0 };
            model.scales[own.clone()].fill(scale);
            (end, change) = (own.start, (scale - before).abs().max(change));
        }
        if change < 1e-13 {
            break;
        }
    }
}

/// Each swaption sets the pace from the one before it on. Its variance is a line in that pace's square.
fn pace_periods<'a>(model: &mut Libor, swaptions: impl Iterator<Item = &'a Quoted>) {
    let mut start = 0;
    for quote in swaptions {
        let [none, unit] = [0.0, 1.0].map(|pace| {
            model.paces[start..].fill(pace);
            model.variance(&quote.rate)
        });
        if unit - none > 1e-9 * unit {
            model.paces[start..].fill(((quote.variance - none) / (unit - none)).max(0.0).sqrt());
        }
        start = model.date_after(quote.rate.expiry) + 1;
    }
}
