//! Caps as strips of caplets, and caplet volatilities from the flat volatilities of caps.

use crate::base::error::{Figure, Result, refuse};
use crate::base::limits;
use crate::base::memory;
use crate::dates::{Convention, Date, Tenor};
use crate::market::{Curves, Payoff, Quote, QuoteRules, Quotes, Strikes, VOL_QUOTES, Vols};
use crate::trade::SwapsBuilder;

/// A cap leaves out its first period, whose rate is already known.
pub fn caplet_count(maturity: f64, period: Tenor) -> Result<usize> {
    let length = Tenor::from_years(maturity)?;
    match length.multiple_of(period) {
        Some(periods @ 2..=limits::PERIODS) => Ok(periods - 1),
        _ => refuse!(
            "a cap of {length} is not two or more periods of {period}; pass its maturity as the \
             expiry, and its rate's length as the tenor"
        ),
    }
}

/// Adds the caplets of a cap that is dealt on `valuation`, and returns its end.
pub fn add_caplets(
    builder: &mut SwapsBuilder,
    valuation: Date,
    period: Tenor,
    count: usize,
    convention: &Convention,
) -> Result<Date> {
    let (spot, calendar) = (convention.spot(valuation), &convention.calendar);
    let date = |i: usize| convention.rolled_end(spot, period, i as i32);
    for i in 1..=count {
        let (start, end) = (date(i), date(i + 1));
        if end <= start {
            refuse!("caplets of {period} roll onto the same day, {start}; use a longer tenor");
        }
        builder.add_period(
            calendar.advance(start, -convention.fixing_lag),
            (start, end),
            convention,
        )?;
    }
    Ok(date(count + 1))
}

/// One quote for each caplet and strike, level between the caps' maturities; and any warning.
pub fn strip_caplets(
    curves: &Curves,
    caps: &Vols,
    convention: Convention,
) -> Result<(Vols, Option<String>)> {
    let (QuoteRules { vol_type, quotes, strikes, shapes, .. }, tenor) =
        (caps.rules.clone(), caps.quotes()[0].tenor);
    if quotes != Quotes::Cap {
        refuse!("these volatilities are not of caps; build them with quotes=cap");
    }
    if strikes == Strikes::Offset {
        refuse!(
            Unsupported,
            "caps are stripped strike by strike; quote them with strikes=absolute"
        );
    }
    if let Some(other) = caps.quotes().iter().find(|quote| quote.tenor != tenor) {
        let (one, other) = (Figure(tenor), Figure(other.tenor));
        refuse!(
            "the caps have tenors of {one} and {other} years; strip each rate on its own curve"
        );
    }
    let (period, mut builder) = (Tenor::from_years(tenor)?, SwapsBuilder::default());
    let longest = caps.expiries().last().map_or(0.0, |(maturity, _)| maturity);
    add_caplets(
        &mut builder,
        curves.valuation(),
        period,
        caplet_count(longest, period)?,
        &convention,
    )?;
    let swaps = builder.finish();
    let projection = swaps.project(curves, "the longest cap pays on")?;
    let mut caplets = Vec::new();
    for (i, swap) in swaps.swaps.iter().enumerate() {
        let (annuity, floating) = swaps.value(&projection, i, |_| 1.0);
        vol_type
            .admits(floating / annuity)
            .map_err(|e| e.within(format_args!("caplet of {}", swap.notice)))?;
        caplets.push((floating / annuity, annuity, curves.time(swap.notice)));
    }

    let (_claim, mut sorted) = (caps.claim_copy()?, caps.quotes().to_vec());
    sorted.sort_by(|a, b| {
        (a.strike + 0.0).total_cmp(&(b.strike + 0.0)).then(a.expiry.total_cmp(&b.expiry))
    });
    let (mut stripped, mut unmet) = (Vec::new(), Vec::new());
    for column in sorted.chunk_by(|a, b| a.strike == b.strike) {
        let mut vols: Vec<f64> = Vec::new();
        for cap in column {
            let caplets = &caplets[..caplet_count(cap.expiry, period)?];
            let (annuity, floating) =
                caplets.iter().fold((0.0, 0.0), |sum, c| (sum.0 + c.1, sum.1 + c.0 * c.1));
            let strike = if strikes == Strikes::Absolute { cap.strike } else { floating / annuity };
            // By parity only time value matters, which each caplet has on its cheaper side.
            let option = |&(forward, annuity, time): &_| {
                (Payoff::out_of_the_money(forward, strike), annuity, time)
            };
            let options: Vec<(Payoff, f64, f64)> = caplets.iter().map(option).collect();
            let value = |i: usize, vol: f64| {
                options[i].1 * vol_type.premium(options[i].0, vol * options[i].2.sqrt()).value
            };
            let known = |i: usize| vols.get(i).map_or(0.0, |&vol| value(i, vol));
            let rest: f64 = (0..options.len()).map(|i| value(i, cap.vol) - known(i)).sum();
            let implied = vol_type.implied(&options[vols.len()..], rest).filter(|_| rest > 0.0);
            if implied.is_none() && rest.abs() > 1e-14 * annuity {
                unmet.push(*cap);
            }
            let vol = implied.filter(|_| !vols.is_empty()).or(vols.last().copied());
            vols.resize(options.len(), vol.unwrap_or(cap.vol));
        }
        let quote =
            |(vol, caplet): (f64, &(f64, f64, f64))| Quote { expiry: caplet.2, vol, ..column[0] };
        memory::grow(&mut stripped, vols.len(), &VOL_QUOTES)?;
        stripped.extend(vols.into_iter().zip(&caplets).map(quote));
        limits::at_most("caplet quotes", stripped.len(), limits::VOL_QUOTES)?;
    }
    let warning = unmet.first().map(|cap| {
        format!(
            "no caplet volatility meets {} of the caps, such as that of {} years at strike {}; the \
             volatility before it is carried on",
            unmet.len(),
            Figure(cap.expiry),
            Figure(cap.strike)
        )
    });
    let rules = QuoteRules {
        vol_type,
        quotes: Quotes::Caplet,
        strikes,
        shapes,
        convention: Some(convention),
    };
    let vols = Vols::new(stripped, rules).map_err(|error| error.within("the stripped caplets"))?;
    Ok((vols, warning))
}
