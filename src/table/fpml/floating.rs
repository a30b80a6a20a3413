//! The rate of a floating leg.

use super::dates::Adjustment;
use super::document::Element;
use super::row::Cells;
use super::stream::Stream;
use crate::base::error::Result;
use crate::dates::Tenor;

/// Words in the names of indices, in capitals.
const TERM_RATES: [&str; 16] = [
    "EURIBOR", "LIBOR", "BBSW", "BBR", "BKBM", "STIBOR", "NIBOR", "CIBOR", "CIBOR2", "WIBOR",
    "PRIBOR", "JIBAR", "CDOR", "TIBOR", "HIBOR", "TERM",
];
const OVERNIGHT_RATES: [&str; 16] = [
    "SOFR", "EUROSTR", "ESTR", "EONIA", "SONIA", "TONA", "SARON", "FUNDS", "CORRA", "AONIA",
    "NZIONA", "SWESTR", "NOWA", "DESTR", "CZEONIA", "ZARONIA",
];
/// These make another rate of one of those.
const OTHER_RATES: [&str; 6] = ["SWAP", "ISDAFIX", "CMS", "CMT", "INDEX", "AVERAGE"];
/// For a word and the months of a period: the market whose options are quoted. 0 is any period.
const MARKETS: [(&str, i32, &str); 20] = [
    ("EURIBOR", 3, "eur-euribor-3m"),
    ("EURIBOR", 0, "eur-euribor-6m"),
    ("EUROSTR", 0, "eur-estr"),
    ("ESTR", 0, "eur-estr"),
    ("EONIA", 0, "eur-estr"),
    ("SOFR", 0, "usd-sofr"),
    ("FUNDS", 0, "usd-fed-funds"),
    ("SONIA", 0, "gbp-sonia"),
    ("TONA", 0, "jpy-tona"),
    ("SARON", 0, "chf-saron"),
    ("CORRA", 0, "cad-corra"),
    ("BBSW", 3, "aud-bbsw-3m"),
    ("BBSW", 0, "aud-bbsw-6m"),
    ("BKBM", 0, "nzd-bkbm-3m"),
    ("STIBOR", 0, "sek-stibor-3m"),
    ("NIBOR", 0, "nok-nibor-6m"),
    ("CIBOR", 0, "dkk-cibor-6m"),
    ("WIBOR", 0, "pln-wibor-6m"),
    ("PRIBOR", 0, "czk-pribor-6m"),
    ("JIBAR", 0, "zar-jibar-3m"),
];
/// Rounding to fewer decimals than this would move a price.
const LEAST_PRECISION: i32 = 5;

pub fn add(stream: &Stream, rate: Element, cells: &mut Cells) -> Result<()> {
    let index = rate.get("floatingRateIndex")?;
    let name = index.text().to_uppercase();
    let words: Vec<&str> = name.split(['-', ' ']).collect();
    let has = |known: &[&str]| known.iter().any(|own| words.contains(own));
    if has(&OTHER_RATES)
        || !(has(&TERM_RATES) || has(&OVERNIGHT_RATES))
        || words[0] != stream.currency
    {
        let problem = "which is not a term or an overnight rate of the notional's currency; CMS coupons are not modelled";
        return Err(index.refusal(format_args!("is '{:.60}', {problem}", index.text())));
    }
    let is_its = |own: &&(&str, i32, &str)| {
        has(&[own.0]) && (own.1 == 0 || Tenor::Months(own.1) == stream.periods.frequency)
    };
    MARKETS.iter().find(is_its).inspect(|own| cells.set("convention", own.2));
    match has(&TERM_RATES) {
        true => add_term(stream, rate, cells)?,
        false => add_overnight(stream, rate, has(&["OIS", "COMPOUND"]), cells)?,
    }
    add_formula(stream, rate, cells)
}

fn add_term(stream: &Stream, rate: Element, cells: &mut Cells) -> Result<()> {
    let (resets, periods) = (stream.element.get("resetDates")?, &stream.periods);
    for own in [rate.get("indexTenor")?, resets.get("resetFrequency")?] {
        let is_term =
            |tenor: Tenor| periods.unadjusted[1..] == [tenor.step(periods.unadjusted[0], 1)];
        if !own.frequency()?.map_or(periods.unadjusted.len() == 2, |tenor| {
            tenor == periods.frequency || is_term(tenor)
        }) {
            return Err(own.refusal("is not the length of the periods"));
        }
    }
    resets.expect("resetRelativeTo", "CalculationPeriodStartDate")?;
    resets.all("resetDatesAdjustments").for_each(Element::skip);
    let fixing = resets.get("fixingDates")?;
    let lag = fixing.business_days()?.filter(|days| (-100..=0).contains(days));
    fixing.find("dateRelativeTo");
    cells.set("float_rate", "term");
    cells.set(
        "fixing_lag",
        -lag.ok_or_else(|| fixing.refusal("is not 0 to 100 business days before the period"))?,
    );
    set_fixing_calendar(fixing, stream, cells)
}

fn set_fixing_calendar(element: Element, stream: &Stream, cells: &mut Cells) -> Result<()> {
    let name = Adjustment::of(element)?.calendar_name;
    if name != stream.adjustment.calendar_name && name != "weekends" {
        cells.set("fixing_calendar", name);
    }
    Ok(())
}

fn add_overnight(
    stream: &Stream,
    rate: Element,
    is_compounded: bool,
    cells: &mut Cells,
) -> Result<()> {
    let mut method = is_compounded.then_some("compounded");
    rate.all("indexTenor").for_each(Element::skip);
    if let Some(resets) = stream.element.find("resetDates") {
        let (frequency, fixing) = (resets.get("resetFrequency")?, resets.get("fixingDates")?);
        let lookback = fixing.business_days()?.map(|days| -days);
        match (frequency.frequency()?, rate.find("averagingMethod"), lookback) {
            (Some(Tenor::Days(1)), Some(average), Some(days @ 0..=30)) if !is_compounded => {
                method = Some(average.one_of(&[("Weighted", "averaged")])?);
                resets.find("resetRelativeTo");
                cells.set("lookback", days);
            }
            (_, Some(average), _) => return Err(average.refusal("is not of daily resets")),
            (Some(own), ..) if own != stream.periods.frequency && own != Tenor::Days(1) => {
                return Err(frequency.refusal("is not the length of the periods"));
            }
            (_, _, Some(0)) => resets.expect("resetRelativeTo", "CalculationPeriodEndDate")?,
            _ => {
                return Err(fixing
                    .refusal("has an offset, whose meaning for a compounded rate is not clear"));
            }
        }
        fixing.find("dateRelativeTo");
        set_fixing_calendar(fixing, stream, cells)?;
        resets.all("resetDatesAdjustments").for_each(Element::skip);
        if let Some(cut_off) = resets.find("rateCutOffDaysOffset") {
            let days = cut_off.business_days()?.filter(|days| *days <= 0);
            cells.set(
                "lockout",
                (-days.ok_or_else(|| cut_off.refusal("is not in business days before the end"))?
                    - 1)
                .max(0),
            );
        }
    }
    if let Some(daily) = rate.find("calculationParameters") {
        method = Some(
            daily
                .get("calculationMethod")?
                .one_of(&[("Compounding", "compounded"), ("Averaging", "averaged")])?,
        );
        daily
            .find("applicableBusinessDays")
            .map(|own| set_fixing_calendar(own, stream, cells))
            .transpose()?;
        if let Some(own) = daily.any_of(&["observationCapRate", "observationFloorRate"]) {
            return Err(
                own.refusal("bounds each day's rate, and daily floors and caps are not modelled")
            );
        }
        let days = |own: Element| own.get("offsetDays")?.whole();
        match daily.any_of(&["lookback", "observationShift", "lockout"]) {
            // The day of the lockout keeps its own rate.
            Some(own) if own.name() == "lockout" => cells.set("lockout", (days(own)? - 1).max(0)),
            Some(own) => {
                own.expect("observationPeriodDates", "Standard")?;
                cells.set("lookback", days(own)?);
                cells.set("observation_shift", own.name() == "observationShift" && days(own)? > 0);
            }
            None => {}
        }
    }
    let unclear = || {
        rate.refusal(
            "has an overnight index, but no <calculationParameters> to compound or average it",
        )
    };
    method.map(|method| cells.set("float_rate", method)).ok_or_else(unclear)
}

fn add_formula(stream: &Stream, rate: Element, cells: &mut Cells) -> Result<()> {
    let (periods, count) = (&stream.periods, stream.payments.len());
    let values = |own: Option<Element>, usual: f64| {
        own.map_or(Ok(vec![usual; count]), |own| periods.values(own))
    };
    let (mut gearings, mut spreads) = (
        values(rate.find("floatingRateMultiplierSchedule"), 1.0)?,
        values(rate.find("spreadSchedule"), 0.0)?,
    );
    // FpML bounds the rate before its spread, and a book after it.
    let bounds = |name, [buyer, seller]: [&str; 2], usual: f64| -> Result<Vec<f64>> {
        let schedule = rate.find(name);
        if let Some(own) = schedule {
            if gearings.iter().any(|&gearing| gearing != 1.0) {
                return Err(
                    own.refusal("is beside a multiplier, and which applies first is not clear")
                );
            }
            own.expect("buyer", buyer).and(own.expect("seller", seller))?;
        }
        Ok(values(schedule, usual)?
            .iter()
            .zip(&spreads)
            .map(|(bound, spread)| bound + spread)
            .collect())
    };
    let mut floors = bounds("floorRateSchedule", ["Receiver", "Payer"], f64::NEG_INFINITY)?;
    let caps = bounds("capRateSchedule", ["Payer", "Receiver"], f64::INFINITY)?;
    let treatments = [
        ("NegativeInterestRateMethod", None),
        ("ZeroInterestRateMethod", Some(0.0)),
        ("ZeroInterestRateExcludingSpreadMethod", Some(1.0)),
    ];
    if let Some(share) = rate
        .find("negativeInterestRateTreatment")
        .map_or(Ok(None), |own| own.one_of(&treatments))?
    {
        floors
            .iter_mut()
            .zip(&spreads)
            .for_each(|(floor, spread)| *floor = floor.max(share * spread + 0.0));
    }
    if let Some(rounding) = rate.find("finalRateRounding") {
        if rounding.get("precision")?.whole()? < LEAST_PRECISION {
            return Err(
                rounding.refusal(format_args!("keeps fewer than {LEAST_PRECISION} decimals"))
            );
        }
        rounding.skip();
    }

    let mut known = Vec::from_iter(rate.find("initialRate").map(|own| (0, own)));
    for (name, period) in [("initialStub", 0), ("finalStub", count - 1)] {
        let Some(stub) =
            stream.element.find("stubCalculationPeriodAmount").and_then(|own| own.find(name))
        else {
            continue;
        };
        match stub.find("stubRate") {
            Some(own) if spreads[period] != 0.0 || gearings[period] != 1.0 => {
                return Err(
                    own.refusal("does not say whether it includes the leg's spread and multiplier")
                );
            }
            Some(own) => known.push((period, own)),
            None => check_stub(
                stub,
                rate,
                periods.unadjusted[period + 1].days_since(periods.unadjusted[period]),
            )?,
        }
    }
    for (period, own) in known {
        spreads[period] += std::mem::take(&mut gearings[period]) * own.number()?;
    }
    for (column, values, usual) in [
        ("gearing", gearings, 1.0),
        ("spread", spreads, 0.0),
        ("floor", floors, f64::NEG_INFINITY),
        ("cap", caps, f64::INFINITY),
    ] {
        if values.iter().any(|&value| value != usual) {
            cells.set_numbers(column, &values);
        }
    }
    Ok(())
}

/// A stub takes the curve's rate for its own days, so its tenors must lie around those.
fn check_stub(stub: Element, regular: Element, days: i32) -> Result<()> {
    let mut lengths = Vec::new();
    for rate in stub.all("floatingRate") {
        rate.expect("floatingRateIndex", regular.get("floatingRateIndex")?.text())?;
        lengths.extend(
            rate.find("indexTenor")
                .map_or(Ok(None), Element::frequency)?
                .map(|tenor| 365.25 / tenor.per_year()),
        );
    }
    let (days, slack) = (f64::from(days), 10.0);
    match lengths.is_empty()
        || lengths.iter().any(|&own| own <= days + slack)
            && lengths.iter().any(|&own| own >= days - slack)
    {
        true => Ok(()),
        false => {
            Err(stub.refusal(format_args!("has a rate of another length than its {days} days")))
        }
    }
}
