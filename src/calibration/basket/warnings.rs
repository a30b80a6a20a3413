//! What makes a basket's prices less trustworthy than they look.

use super::{Basket, Instrument};
use crate::base::error::Figure;
use crate::calibration::selection::Target;
use crate::dates::{Convention, Date, Tenor};
use crate::market::{Quotes, SmileNotes, Vols};
use crate::trade::Trade;

impl Basket {
    /// `unmatched` are the notice dates of the rights that are like no swap.
    pub(super) fn warn(&mut self, target: &Target, vols: &Vols, unmatched: &[Date]) {
        let (mut warnings, mut notes) = (Vec::new(), SmileNotes::default());
        for instrument in self.instruments.iter().filter(|instrument| instrument.smile.is_curved())
        {
            notes.add(&instrument.smile, instrument.notice, self.tenor(instrument));
        }
        warnings.extend(notes.warnings());
        self.smile_warnings = warnings.len();
        if let (Target::Trade { trade, .. }, false) = (target, self.instruments.is_empty()) {
            warnings.extend(trade.convention_warning(vols));
        }
        let mut warn = |test: &dyn Fn(&Instrument) -> bool, text: &dyn Fn(String) -> String| {
            let dates: Vec<Date> =
                self.instruments.iter().filter(|own| test(own)).map(|own| own.notice).collect();
            warnings.extend((!dates.is_empty()).then(|| text(list(&dates))));
        };
        let priceless =
            |own: &Instrument| own.smile.vol_type().normal_units(own.wanted_strike) <= 0.0;
        warn(&priceless, &|expiries| {
            format!(
                "the strike for {expiries} is not above {}, where a Black quote gives an option no time \
                 value, so the model has little volatility there; use normal or shifted quotes, a smile, \
                 or basket_strike=atm",
                Figure(0.0 - vols.rules.vol_type.normal_units(0.0))
            )
        });
        warn(&|own| own.wanted_strike != own.payoff.strike && !priceless(own), &|expiries| {
            format!(
                "the strike is too far from the money to imply a volatility for {expiries}, so its \
                 quoted volatility is fitted at {} deviations from the money",
                self.farthest
            )
        });
        let cancels = |own: &Instrument| {
            own.smile_vol == 0.0
                && self
                    .bullets_of(own)
                    .is_some_and(|bullets| bullets.iter().any(|bullet| bullet.notional < 0.0))
        };
        warn(&cancels, &|expiries| {
            format!(
                "the right at {expiries} is a long swap less shorter ones, whose quotes leave it no \
                 volatility; check how the quotes vary with the tenor"
            )
        });
        if !unmatched.is_empty() {
            warnings.push(format!(
                "the cash flows at {} are like no swap at any fixed rate, so the at-the-money swaption \
                 over their dates is fitted there",
                list(unmatched)
            ));
        }
        self.warnings = warnings;
    }
}

impl Trade {
    fn convention_warning(&self, vols: &Vols) -> Option<String> {
        let own = &self.underlying.as_ref()?.convention;
        let Some(quoted) = &vols.rules.convention else {
            let usual = matches!(own.fixed_frequency, Tenor::Months(6 | 12));
            return (own.market.is_none() && !usual && vols.rules.quotes == Quotes::Swaption).then(|| {
                format!(
                    "neither the quotes nor the trade name a convention, so the quotes are taken to be of \
                     swaps with a fixed coupon every {}; give the quotes their convention",
                    self.quoted_convention(vols).fixed_frequency
                )
            });
        };
        match (own.market, quoted.market) {
            (Some(ours), Some(theirs)) if ours.currency() != theirs.currency() => Some(format!(
                "the trade's convention is {ours} but the quotes' is {theirs}, another currency's; check \
                 that these are its quotes and curves"
            )),
            (None, theirs)
                if !own.has_swaps_of(quoted)
                    && (theirs.is_some() || own.has_swaps_of(&Convention::default())) =>
            {
                Some(format!(
                    "the trade has no convention, and its dates and day counts are not those of the quotes' {}; \
                     check them, or give it one",
                    theirs.map_or("swaps".into(), |market| market.to_string())
                ))
            }
            _ => None,
        }
    }
}

/// Some expiries, for a message.
pub fn list(dates: &[Date]) -> String {
    let names: Vec<String> = dates.iter().take(4).map(Date::to_string).collect();
    match dates.len() {
        1 => format!("expiry {}", names[0]),
        2..=4 => format!("expiries {}", names.join(", ")),
        count => format!("expiries {} and {} more", names.join(", "), count - 4),
    }
}
