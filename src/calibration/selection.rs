//! Which options a model is fitted to.

use std::ops::Range;
use std::sync::Arc;

use super::caplets::{add_caplets, caplet_count};
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::dates::{Convention, Date, Roll, Tenor};
use crate::market::{Curves, Quotes, Vols};
use crate::trade::{Right, Swaps, SwapsBuilder, Trade, Underlying};

/// A best fit of a model's shape takes about this many quotes at most.
const LARGEST_SURFACE: usize = 200;
/// A quoted swap may reach this many days outside a model's dates, for its lag and its roll.
const LAG: i32 = 7;

#[derive(Clone, Debug)]
pub enum Target {
    /// The trade's own Europeans.
    Trade {
        trade: Arc<Trade>,
        at_the_money: bool,
    },
    Listed {
        options: Arc<[Listed]>,
        convention: Convention,
    },
    /// The caplet from each date to the next, set on its start.
    Periods {
        dates: Arc<[Date]>,
        convention: Convention,
        strike: Strike,
    },
}

/// An option that the user chose, in years.
#[derive(Clone, Copy, Debug)]
pub struct Listed {
    pub expiry: f64,
    pub tenor: f64,
    pub strike: Strike,
    pub weight: f64,
}

#[derive(Clone, Copy, Debug)]
pub enum Strike {
    Fixed(f64),
    /// From the forward.
    Offset(f64),
    /// The rate at which one of the basket's swaps is worth as much as a live right of the trade.
    Matched {
        right: usize,
        swap: usize,
    },
}

/// One quoted instrument: options on some swaps, with one strike and one volatility.
#[derive(Clone, Debug)]
pub struct Choice {
    pub swaps: Range<usize>,
    /// Where its quote is read. With no tenor, that follows the swap's notionals.
    pub expiry: f64,
    pub tenor: Option<f64>,
    pub strike: Strike,
    pub weight: f64,
}

impl Target {
    pub(super) fn select(&self, curves: &Curves, vols: &Vols) -> Result<(Swaps, Vec<Choice>)> {
        let mut builder = SwapsBuilder::default();
        let choices = match self {
            Self::Trade { trade, at_the_money } => {
                for_trade(&mut builder, trade, *at_the_money, curves, vols)?
            }
            Self::Listed { options, convention } => {
                let add = |(i, option)| {
                    add_listed(&mut builder, option, convention, curves, vols.rules.quotes)
                        .map_err(|error| error.within(format_args!("basket option {i}")))
                };
                options.iter().enumerate().map(add).collect::<Result<_>>()?
            }
            Self::Periods { dates, convention, strike } => {
                let live = dates.windows(2).filter(|pair| curves.time(pair[0]) > 0.0);
                let add = |(i, pair): (usize, &[Date])| {
                    builder.add_period(pair[0], (pair[0], pair[1]), convention)?;
                    let tenor = Some(f64::from(pair[1].days_since(pair[0])) / 365.25);
                    Ok(Choice {
                        swaps: i..i + 1,
                        expiry: curves.time(pair[0]),
                        tenor,
                        strike: *strike,
                        weight: 1.0,
                    })
                };
                live.enumerate().map(add).collect::<Result<_>>()?
            }
        };
        Ok((builder.finish(), choices))
    }

    /// Each quoted option whose swap lies between two dates, at the money. `None` if none does.
    pub fn surface(
        curves: &Curves,
        vols: &Vols,
        convention: Convention,
        (first, last): (Date, Date),
    ) -> Option<Self> {
        let mut places: Vec<(f64, f64)> =
            vols.quotes().iter().map(|quote| (quote.expiry, quote.tenor)).collect();
        places.sort_by(|a, b| a.0.total_cmp(&b.0).then(a.1.total_cmp(&b.1)));
        places.dedup();
        places.retain(|place| place.0 <= curves.time(last));
        let within = |option: &Listed| {
            let mut builder = SwapsBuilder::default();
            let added =
                add_listed(&mut builder, option, &convention, curves, vols.rules.quotes).is_ok();
            let swaps = builder.finish();
            let inside = swaps.swaps.iter().all(|swap| {
                first.days_since(swap.start) <= LAG && swap.end.days_since(last) <= LAG
            });
            added && inside && !swaps.swaps.is_empty() && swaps.project(curves, "").is_ok()
        };
        let listed = places.into_iter().map(|(expiry, tenor)| Listed {
            expiry,
            tenor,
            strike: Strike::Offset(0.0),
            weight: 1.0,
        });
        let listed: Vec<Listed> = listed.filter(within).collect();
        let options: Arc<[Listed]> =
            listed.iter().copied().step_by(listed.len().div_ceil(LARGEST_SURFACE).max(1)).collect();
        (!options.is_empty()).then_some(Self::Listed { options, convention })
    }

    /// The same from `first` to the end of a trade, under its convention if the quotes have none.
    pub fn surface_of(curves: &Curves, vols: &Vols, trade: &Trade, first: Date) -> Option<Self> {
        let own = &trade.underlying.as_ref()?.convention;
        Self::surface(
            curves,
            vols,
            vols.rules.convention.as_ref().unwrap_or(own).clone(),
            (first, trade.last_swap_end()),
        )
    }
}

fn for_trade(
    builder: &mut SwapsBuilder,
    trade: &Trade,
    at_the_money: bool,
    curves: &Curves,
    vols: &Vols,
) -> Result<Vec<Choice>> {
    let Some(underlying) = &trade.underlying else {
        refuse!(
            Unsupported,
            "raw cash flows have no swap whose volatility could be read; calibrate to a swaption \
             with the same dates, or to a basket"
        );
    };
    let live = trade.live(curves.valuation());
    let chosen = choose_rights(live, underlying, curves);
    let rights: Vec<&Right> = chosen.iter().map(|&right| &live[right]).collect();
    let convention = vols.rules.convention.as_ref().unwrap_or(&underlying.convention);
    let exact = underlying.strike.filter(|_| *convention == underlying.convention);
    let strike = |swap: usize| match exact {
        _ if at_the_money => Strike::Offset(0.0),
        Some(rate) => Strike::Fixed(rate),
        None => Strike::Matched { right: chosen[swap], swap },
    };
    builder.add_rights(underlying, &rights, convention)?;

    let choice =
        |swaps, expiry, tenor, strike| Choice { swaps, expiry, tenor, strike, weight: 1.0 };
    let mut choices = Vec::with_capacity(rights.len());
    if vols.rules.quotes == Quotes::Cap {
        let Some(end) = rights.iter().map(|right| right.term.1).max() else { return Ok(choices) };
        for (maturity, tenor) in vols.expiries() {
            let (first, period) = (builder.count(), Tenor::from_years(tenor)?);
            let count = caplet_count(maturity, period)?;
            let last = add_caplets(builder, curves.valuation(), period, count, convention)?;
            choices.push(choice(first..first + count, maturity, Some(tenor), strike(0)));
            if last >= end {
                break;
            }
        }
        return Ok(choices);
    }
    for (swap, right) in rights.iter().enumerate() {
        let expiry = curves.time(right.notice);
        if vols.rules.quotes == Quotes::Swaption {
            choices.push(choice(swap..swap + 1, expiry, None, strike(swap)));
            continue;
        }
        let tenor = vols.quotes()[0].tenor;
        let end = Tenor::from_years(tenor)?.step(right.entry, 1);
        let term = (right.entry, convention.calendar.roll(end, convention.roll));
        builder.add_period(right.notice, term, convention)?;
        choices.push(choice(
            builder.count() - 1..builder.count(),
            expiry,
            Some(tenor),
            strike(swap),
        ));
    }
    Ok(choices)
}

/// The live rights that tell something about the volatility, at distinct times.
fn choose_rights(live: &[Right], underlying: &Underlying, curves: &Curves) -> Vec<usize> {
    let leg = &underlying.leg;
    let last_funded = leg.notionals.iter().rposition(|&notional| notional > 0.0).unwrap_or(0);
    let funded = |right: &Right| right.entry < leg.schedule.rolled[last_funded + 1];
    // Quotes say nothing new from one day to the next.
    let telling = |i: usize| {
        let (right, next) = (&live[i], live.get(i + 1));
        let starts_period = leg.schedule.rolled.binary_search(&right.entry).is_ok();
        match next {
            Some(next) => i == 0 || (starts_period && next.entry != right.entry),
            None => starts_period || right.term.1.days_since(right.entry) > 182,
        }
    };
    let (mut chosen, mut latest) = (Vec::with_capacity(live.len().min(limits::BASKET)), 0.0);
    for (i, right) in live.iter().enumerate() {
        let time = curves.time(right.notice);
        if time > latest && funded(right) && (!underlying.daily || telling(i)) {
            chosen.push(i);
            latest = time;
        }
    }
    if chosen.len() > limits::BASKET {
        chosen = chosen.iter().copied().step_by(chosen.len().div_ceil(limits::BASKET)).collect();
    }
    chosen
}

fn add_listed(
    builder: &mut SwapsBuilder,
    option: &Listed,
    convention: &Convention,
    curves: &Curves,
    quotes: Quotes,
) -> Result<Choice> {
    let Listed { expiry, tenor, strike, weight } = *option;
    let (first, valuation, length) =
        (builder.count(), curves.valuation(), Tenor::from_years(tenor)?);
    if quotes == Quotes::Cap {
        add_caplets(builder, valuation, length, caplet_count(expiry, length)?, convention)?;
    } else if expiry > 0.0 {
        let calendar = &convention.calendar;
        let notice = calendar.roll(Tenor::from_years(expiry)?.step(valuation, 1), Roll::Following);
        let start = convention.spot(notice);
        let end = length.step(start, 1);
        match quotes {
            Quotes::Swaption => builder.add_swap(notice, (start, end), convention)?,
            _ => builder.add_period(
                notice,
                (start, calendar.roll(end, convention.roll)),
                convention,
            )?,
        }
    }
    Ok(Choice { swaps: first..builder.count(), expiry, tenor: Some(tenor), strike, weight })
}
