//! The Bermudan that a trade is calibrated to, where its own rights tell nothing of the volatility.

use crate::base::error::Result;
use crate::dates::{Convention, Date};
use crate::market::Vols;
use crate::options::Options;
use crate::options::trades::SWAPTION;
use crate::product::{ExerciseTerms, LegTerms, Product, SwapTerms, SwaptionTerms, Terms};
use crate::trade::{Kind, Trade};

/// Days to the start of a swap that stands for coupons alone.
const LEAD: i32 = 14;
/// Only the report of a model that fits the whole smile shows it.
const RATE: f64 = 0.03;

/// For floors, caps or averages with no right left; and for rights to redeem a bond that only floats from then on.
/// It is to be fitted at the money.
pub fn proxy_for(
    (terms, trade): (&Terms, &Trade),
    today: Date,
    vols: &Vols,
) -> Result<Option<Trade>> {
    let (Some(underlying), Some(_)) = (&trade.underlying, &trade.host) else { return Ok(None) };
    let options = Options::parse("side=payer", &SWAPTION)?;
    let leg = |term| LegTerms::new(term, (&[trade.scale], &[RATE]), &options);
    let (leg, exercise) = match (&terms.product, trade.live(today.plus_days(1)).first()) {
        (_, None)
            if (trade.has_optionlets || trade.has_averages) && trade.last_swap_end() > today =>
        {
            let start = today.plus_days(LEAD);
            let term = (start, trade.last_swap_end().max(start.plus_days(LEAD)));
            (
                LegTerms { convention: trade.quoted_convention(vols), ..leg(term)? },
                ExerciseTerms::default(),
            )
        }
        (Product::Bond(bond), Some(first))
            if !first.tail.floating.is_empty()
                && trade.legs.fixed[first.tail.fixed.clone()]
                    .iter()
                    .all(|flow| flow.kind != Kind::Coupon) =>
        {
            // It has the bond's own dates, as some models know no others.
            let (own, schedule) = (&underlying.convention, &underlying.leg.schedule);
            let dates = &schedule.unadjusted[schedule.period_of(first.entry)..];
            let convention = Convention {
                market: own.market.map(|own| own.swaps()),
                fixed_frequency: own.float_frequency(),
                ..own.clone().plain()
            };
            let ExerciseTerms { ref calendar, notice_in_calendar_days, .. } = bond.exercise;
            let exercise = ExerciseTerms {
                calendar: calendar.clone(),
                notice_in_calendar_days,
                ..ExerciseTerms::default()
            };
            (
                LegTerms {
                    convention,
                    dates: Some(dates.into()),
                    ..leg((dates[0], dates[dates.len() - 1]))?
                },
                exercise,
            )
        }
        _ => return Ok(None),
    };
    let swap = SwapTerms { exercise, ..SwapTerms::new(leg, -1.0, None, &options)? };
    Terms::new(Product::Swaption(swap, SwaptionTerms::default()), &options)?.resolve().map(Some)
}
