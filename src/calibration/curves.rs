//! A curve from par quotes, with one pillar for each.
//!
//! All the pillars are solved at once, by Newton's method, so that interpolation may look ahead.

use std::sync::Arc;

use nalgebra::{DMatrix, DVector, Dyn, LU};

use crate::base::error::{Figure, Result, error, refuse};
use crate::base::limits;
use crate::base::memory::{self, Need};
use crate::dates::{Convention, Date, DayCount, FloatRate, Tenor};
use crate::market::{Curve, CurveRules, Curves};
use crate::trade::{Projection, SlotGradient, Swaps, SwapsBuilder};

#[derive(Clone, Copy, Debug)]
pub enum Instrument {
    Deposit(Tenor),
    /// Months from spot to the start, and to the end.
    Fra(i32, i32),
    Future(Date, Tenor),
    Swap(Tenor),
}

/// The other floating leg of a basis swap.
pub struct BasisLeg {
    pub frequency: Tenor,
    pub day_count: DayCount,
    /// Whether the quote is added to this leg, and not to the curve's own.
    pub has_spread: bool,
}

pub struct CurveQuote {
    pub label: String,
    pub instrument: Instrument,
    pub convention: Convention,
    pub rate: f64,
    /// If it has one, the convention's fixed leg has the dates of the leg with the spread.
    pub basis: Option<BasisLeg>,
}

/// The other legs of some basis swaps, on curves that are known.
struct OtherLegs {
    swaps: Swaps,
    curves: Curves,
    projection: Projection,
    /// For each quote: its swap among these, and 1 if the spread is on that leg or else -1.
    places: Vec<Option<(usize, f64)>>,
}

/// What is needed to turn a bootstrapped curve's deltas into deltas to its quotes.
pub struct ParQuotes {
    pub labels: Vec<String>,
    swaps: Swaps,
    /// The curve is the forward one if another was given for discounting.
    curves: Curves,
    projection: Projection,
    others: Option<OtherLegs>,
    /// Of the derivatives of the par rates, with a row for each node.
    jacobian: LU<f64, Dyn, Dyn>,
}

impl ParQuotes {
    pub fn bootstrap(
        valuation: Date,
        quotes: Vec<CurveQuote>,
        [discount, basis]: [Option<Arc<Curve>>; 2],
        rules: CurveRules,
    ) -> Result<Self> {
        limits::at_most("curve quotes", quotes.len(), limits::CURVE_QUOTES)?;
        let (swaps, mut pillars) = instruments(valuation, &quotes, discount.is_none())?;
        let others = OtherLegs::new(valuation, &quotes, discount.clone(), basis)?;
        pillars.sort();
        if let Some(&[(date, i), (_, j)]) = pillars.windows(2).find(|pair| pair[0].0 == pair[1].0) {
            refuse!("{} and {} both end on {date}; keep one", quotes[i].label, quotes[j].label);
        }
        let flat = Curve::flat(valuation, pillars.iter().map(|pillar| pillar.0).collect(), rules)?;
        let mut zeros: Vec<f64> = pillars.iter().map(|pillar| quotes[pillar.1].rate).collect();
        let (count, mut worst) = (quotes.len(), 0);
        let bytes = memory::size::<f64>(&[3 * count * count + 8 * swaps.legs.dates.len()]);
        let _claim = memory::claim(bytes, &Need { what: "the curve's quotes", fix: "pass fewer" })?;
        for _ in 0..60 {
            let curve = Arc::new(flat.shifted(|i| zeros[i]));
            let curves = match discount.clone() {
                Some(discount) => Curves::new(discount, Some(curve))?,
                None => Curves::new(curve, None)?,
            };
            let projection = swaps.project(&curves, "the last quote pays on")?;
            let (mut misses, mut jacobian) = (DVector::zeros(count), DMatrix::zeros(count, count));
            for (i, quote) in quotes.iter().enumerate() {
                let mut gradient = curves.zero_gradient();
                let mut slots = projection.zero_gradient();
                misses[i] = add_par_rate(
                    (&swaps, &projection, others.as_ref()),
                    i,
                    1.0,
                    (&mut slots, None),
                ) - quote.rate;
                projection.add_gradient(&slots, &curves, &mut gradient);
                let own = if discount.is_some() { &gradient.forward } else { &gradient.discount };
                jacobian.column_mut(i).copy_from_slice(&own[1..]);
            }
            // A rate over one day is 360 times as noisy as its discount factors.
            let noise = |i: usize| {
                1e-15 + 1e-12 / f64::from(swaps.swaps[i].end.days_since(swaps.swaps[i].start))
            };
            if (0..count).all(|i| misses[i].abs() <= noise(i)) {
                let labels = quotes.into_iter().map(|quote| quote.label).collect();
                return Ok(Self {
                    labels,
                    swaps,
                    curves,
                    projection,
                    others,
                    jacobian: jacobian.lu(),
                });
            }
            worst = misses.iamax();
            let Some(steps) = jacobian.transpose().lu().solve(&misses) else { break };
            for ((zero, step), time) in zeros.iter_mut().zip(&steps).zip(flat.pillar_times()) {
                *zero -= (step / time).clamp(-0.05, 0.05);
            }
            if !zeros
                .iter()
                .zip(flat.pillar_times())
                .all(|(zero, time)| zero.abs() < 0.75 && zero * time > -20.0)
            {
                break;
            }
        }
        let CurveQuote { label, rate, .. } = &quotes[worst];
        Err(error!(
            NoSolution,
            "no curve meets {label} at {}; check it against its neighbours",
            Figure(*rate)
        ))
    }

    pub fn curve(&self) -> &Arc<Curve> {
        self.curves.forward.as_ref().unwrap_or(&self.curves.discount)
    }

    /// Whether it is quoted against a curve other than the one that discounts it.
    pub fn has_third_curve(&self) -> bool {
        self.others.as_ref().is_some_and(|own| own.curves.forward.is_some())
    }

    /// The date on which each quote's instrument ends.
    pub fn ends(&self) -> impl Iterator<Item = Date> {
        self.swaps.swaps.iter().map(|swap| swap.end)
    }

    /// The derivative for each quote, from those for the curve's nodes.
    pub fn by_quotes(&self, by_nodes: &[f64]) -> Result<Vec<f64>> {
        let solved = self.jacobian.solve(&DVector::from_column_slice(&by_nodes[1..]));
        let solved =
            solved.ok_or_else(|| error!(NoSolution, "the curve's quotes overlap; remove one"))?;
        Ok(solved.as_slice().to_vec())
    }

    /// If this curve was built on `discount`, or on an equal one, then with its quotes fixed it moves with
    /// that curve. Adds the effect to the derivatives for that curve's nodes.
    pub fn add_through_discounting(
        &self,
        by_quotes: &[f64],
        discount: &Curve,
        by_nodes: &mut [f64],
    ) {
        if self.curves.forward.is_some() && *self.curves.discount == *discount {
            let (mut gradient, mut slots) =
                (self.curves.zero_gradient(), self.projection.zero_gradient());
            let others = self.others.as_ref();
            let mut of_others = others.map(|own| own.projection.zero_gradient());
            for (i, weight) in by_quotes.iter().enumerate().filter(|(_, weight)| **weight != 0.0) {
                add_par_rate(
                    (&self.swaps, &self.projection, others),
                    i,
                    -weight,
                    (&mut slots, of_others.as_mut()),
                );
            }
            if let Some((own, slots)) = others.zip(of_others) {
                let mut nodes = own.curves.zero_gradient();
                own.projection.add_gradient(&slots, &own.curves, &mut nodes);
                gradient.discount = nodes.discount;
            }
            self.projection.add_gradient(&slots, &self.curves, &mut gradient);
            by_nodes.iter_mut().zip(gradient.discount).for_each(|(sum, term)| *sum += term);
        }
    }
}

impl OtherLegs {
    fn new(
        valuation: Date,
        quotes: &[CurveQuote],
        discount: Option<Arc<Curve>>,
        basis: Option<Arc<Curve>>,
    ) -> Result<Option<Self>> {
        let Some(first) = quotes.iter().find(|quote| quote.basis.is_some()) else {
            if basis.is_some() {
                refuse!("a basis_curve is named, but no quote is of a basis swap; clear it");
            }
            return Ok(None);
        };
        let Some(discount) = discount else {
            refuse!(
                "{} is quoted against another curve; give the curve that discounts it",
                first.label
            );
        };
        let (mut builder, mut places) = (SwapsBuilder::default(), Vec::new());
        for quote in quotes {
            let place = builder.count();
            if let (Some(leg), Instrument::Swap(tenor)) = (&quote.basis, quote.instrument) {
                let rules = Convention {
                    float_frequency: Some(leg.frequency),
                    float_day_count: leg.day_count,
                    ..quote.convention.clone()
                };
                builder
                    .add_quoted(valuation, (rules.spot(valuation), tenor), &rules)
                    .map_err(|error| error.within(&quote.label))?;
            }
            places.push(
                quote.basis.as_ref().map(|leg| (place, if leg.has_spread { 1.0 } else { -1.0 })),
            );
        }
        let (swaps, curves) = (builder.finish(), Curves::new(discount, basis)?);
        let projection = swaps.project(&curves, "the last basis swap pays on")?;
        Ok(Some(Self { swaps, curves, projection, places }))
    }
}

/// Returns the par rate of a swap, or the spread of a basis swap. Adds `weight` times its derivatives for its own
/// slots, and for those of the other legs if they are wanted.
fn add_par_rate(
    (swaps, projection, others): (&Swaps, &Projection, Option<&OtherLegs>),
    swap: usize,
    weight: f64,
    (slots, of_others): (&mut SlotGradient, Option<&mut SlotGradient>),
) -> f64 {
    let ((annuity, mut floating), mut sign) = (swaps.value(projection, swap, |_| 1.0), 1.0);
    if let Some((own, (place, side))) = others.and_then(|own| Some((own, own.places[swap]?))) {
        (floating, sign) = (floating - own.swaps.value(&own.projection, place, |_| 1.0).1, side);
        if let Some(slots) = of_others {
            for period in own.swaps.swaps[place].periods() {
                own.swaps.visit(&own.projection, period, (0.0, -1.0), &mut |flow| {
                    slots.add(flow, sign * weight / annuity)
                });
            }
        }
    }
    for period in swaps.swaps[swap].periods() {
        let scales = (-floating / annuity, 1.0);
        swaps.visit(projection, period, scales, &mut |flow| {
            slots.add(flow, sign * weight / annuity)
        });
    }
    sign * floating / annuity
}

/// Each quote as a swap, and its pillar with its index.
fn instruments(
    valuation: Date,
    quotes: &[CurveQuote],
    discounts: bool,
) -> Result<(Swaps, Vec<(Date, usize)>)> {
    let mut builder = SwapsBuilder::default();
    for quote in quotes {
        add_instrument(&mut builder, valuation, quote)
            .map_err(|error| error.within(&quote.label))?;
    }
    let swaps = builder.finish();
    let pillar = |i: usize| {
        let end = swaps.swaps[i].end;
        (if discounts { quotes[i].convention.payment_date(end) } else { end }, i)
    };
    let pillars = (0..quotes.len()).map(pillar).collect();
    Ok((swaps, pillars))
}

fn add_instrument(builder: &mut SwapsBuilder, valuation: Date, quote: &CurveQuote) -> Result<()> {
    let (convention, calendar) = (&quote.convention, &quote.convention.calendar);
    let spot = convention.spot(valuation);
    let after = |start: Date, tenor: Tenor| match tenor {
        Tenor::Days(days @ ..7) => calendar.advance(start, days),
        _ => convention.rolled_end(start, tenor, 1),
    };
    let (start, length) = match quote.instrument {
        Instrument::Swap(tenor) => return builder.add_quoted(valuation, (spot, tenor), convention),
        Instrument::Deposit(tenor) => (spot, tenor),
        Instrument::Fra(from, to) => (after(spot, Tenor::Months(from)), Tenor::Months(to - from)),
        Instrument::Future(start, _) if start < valuation => {
            refuse!(
                Unsupported,
                "its period started before the valuation date {valuation}; leave it out"
            )
        }
        // A contract on a compounded rate runs from one IMM date to another, holiday or not.
        Instrument::Future(start, Tenor::Months(months))
            if convention.float_rate == FloatRate::Compounded
                && months % 3 == 0
                && start.days_since(start.imm_date()).abs() <= 2 =>
        {
            return builder.add_period(
                valuation,
                (start, start.plus_months(months).imm_date()),
                convention,
            );
        }
        Instrument::Future(start, length) => (start, length),
    };
    builder.add_period(valuation, (start, after(start, length)), convention)
}
