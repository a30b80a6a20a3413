//! A swap of a fixed against a floating leg.

use super::document::Element;
use super::floating;
use super::row::Cells;
use super::stream::{Stream, unrolled};
use crate::base::error::Result;
use crate::dates::{Date, RollDay, Schedule};

/// Methods of cash settlement that pay what the swap is worth.
pub const AT_MARKET: [&str; 6] = [
    "collateralizedCashPriceMethod",
    "cashPriceMethod",
    "cashPriceAlternateMethod",
    "zeroCouponYieldAdjustedMethod",
    "midMarketValuation",
    "replacementValue",
];
pub const PAR_YIELD: &str = "parYieldCurveUnadjustedMethod";

/// Writes its terms, and returns its fixed leg. `extended` is the unadjusted end in place of its own.
pub fn add<'a>(swap: Element<'a>, extended: Option<Date>, cells: &mut Cells) -> Result<Stream<'a>> {
    let is_fixed = |own: &Element| own.descendants().any(|own| own.name() == "fixedRateSchedule");
    let (fixed, floating): (Vec<_>, Vec<_>) = swap.all("swapStream").partition(is_fixed);
    let (&[fixed], &[floating]) = (&fixed[..], &floating[..]) else {
        swap.all("swapStream").take(2).try_for_each(|own| Stream::of(own, None).map(drop))?;
        return Err(swap
            .refusal("does not have one <swapStream> with a <fixedRateSchedule> and one without"));
    };
    let (fixed, floating) = (Stream::of(fixed, extended)?, Stream::of(floating, extended)?);
    let no_rate = || {
        floating
            .calculation
            .refusal("has an <inflationRateCalculation>, or no <floatingRateCalculation>")
    };
    floating::add(
        &floating,
        floating.calculation.find("floatingRateCalculation").ok_or_else(no_rate)?,
        cells,
    )?;
    check_alike(&fixed, &floating)?;
    swap.find("earlyTerminationProvision").map(skip_breaks).transpose()?;

    let dates = &fixed.periods.unadjusted;
    cells.set("currency", fixed.currency);
    cells.set_numbers("notional", &fixed.notionals);
    cells.set_numbers("rate", &fixed.periods.values(fixed.calculation.get("fixedRateSchedule")?)?);
    cells.set("start", dates[0]);
    cells.set("end", dates[dates.len() - 1]);
    cells.set("calendar", &fixed.adjustment.calendar_name);
    cells.set("roll", fixed.adjustment.roll_name);
    cells.set("pay_lag", fixed.pay_lag);
    for (own, [frequency, day_count, accrual]) in [
        (&fixed, ["fixed_frequency", "fixed_day_count", "fixed_accrual"]),
        (&floating, ["float_frequency", "float_day_count", "float_accrual"]),
    ] {
        cells.set(frequency, own.periods.frequency);
        cells.set(day_count, own.day_count);
        cells.set(accrual, own.accrual(&fixed)?);
    }
    add_dates([&fixed, &floating], cells);
    Ok(fixed)
}

fn check_alike(fixed: &Stream, floating: &Stream) -> Result<()> {
    let (dates, own) = (&fixed.periods.unadjusted, &floating.periods.unadjusted);
    let notional_on = |date: Date| {
        fixed.notionals[dates[1..dates.len() - 1].partition_point(|&start| start <= date)]
    };
    let is_funded_alike = |(period, &notional): (&[Date], &f64)| {
        [period[0], period[1].plus_days(-1)].map(notional_on) == [notional; 2]
    };
    let problem = match () {
        () if fixed.currency != floating.currency => "<currency>",
        () if (fixed.payer, fixed.receiver) != (floating.receiver, floating.payer)
            || fixed.payer == fixed.receiver =>
        {
            "<payerPartyReference> and <receiverPartyReference>"
        }
        () if dates[0] != own[0] => "<effectiveDate>",
        () if dates.last() != own.last() => "<terminationDate>",
        () if !own.windows(2).zip(&floating.notionals).all(is_funded_alike) => "<notionalSchedule>",
        () if floating.day_count == "act/act-icma" => {
            return Err(floating.calculation.get("dayCountFraction")?.unknown());
        }
        () => return Ok(()),
    };
    Err(floating.element.refusal(format_args!("does not match the fixed leg in its {problem}")))
}

/// By rule if one makes the dates of both legs, and else one by one.
fn add_dates(legs: [&Stream; 2], cells: &mut Cells) {
    cells.set("stub", "front");
    cells.set("end_of_month", false);
    let makes = |roll_day: &Option<RollDay>| {
        legs.iter().all(|Stream { periods, .. }| {
            let (start, end) =
                (periods.unadjusted[0], periods.unadjusted[periods.unadjusted.len() - 1]);
            Schedule::new(start, end, periods.frequency, &unrolled(*roll_day))
                .is_ok_and(|own| own.unadjusted == periods.unadjusted)
        })
    };
    match [None, legs[0].periods.roll_day].into_iter().find(makes) {
        Some(None) => {}
        Some(Some(RollDay::Imm)) => cells.set("roll_day", "imm"),
        Some(Some(RollDay::Day(day))) => cells.set("roll_day", day),
        None => {
            for (column, leg) in ["fixed_dates", "float_dates"].into_iter().zip(legs) {
                // A list cannot be empty, and may hold the end.
                let dates = &leg.periods.unadjusted[1..];
                cells.set_dates(column, &dates[..dates.len().max(2) - 1]);
            }
        }
    }
}

/// A break that pays what the swap is worth adds nothing to it.
fn skip_breaks(provision: Element) -> Result<()> {
    let breaks = || {
        provision.children().filter(|own| {
            ["mandatoryEarlyTermination", "optionalEarlyTermination"].contains(&own.name())
        })
    };
    for own in breaks() {
        let is_at_market = |method: Element| {
            AT_MARKET.contains(&method.name()) || method.name().starts_with("parYieldCurve")
        };
        if !own.find("cashSettlement").is_some_and(|cash| cash.children().any(is_at_market)) {
            return Err(own.refusal("has no <cashSettlement> at market value; book a free right as a <cancelableProvision>"));
        }
        if let Some(fee) = own.descendants().find(|own| own.name().starts_with("exerciseFee")) {
            return Err(fee.refusal("is in a break, which is then not at market value"));
        }
    }
    breaks().for_each(Element::skip);
    Ok(())
}
