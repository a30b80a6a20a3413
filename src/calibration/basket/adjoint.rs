//! Derivatives for a basket's prices and flows, carried back to the quotes and curves. Every model uses this.

use std::cell::RefCell;

use super::{Basket, Input, Instrument, Quoted, Reader, Swaption, share};
use crate::base::error::Result;
use crate::calibration::Target;
use crate::market::{CurveGradient, Curves, Place, Smile, Vols};
use crate::math::real::Real;
use crate::math::tape::{Tape, Taped};
use crate::trade::{LiveRights, SlotGradient};

/// Sums of derivatives.
pub struct BasketAdjoint<'a> {
    basket: &'a Basket,
    curves: &'a Curves,
    vols: &'a Vols,
    /// The trade, if its rights are matched.
    trade: Option<(LiveRights<'a>, SlotGradient)>,
    /// For the basket's own projection.
    pub by_slots: SlotGradient,
    /// For each period's annuity and floating leg, on a notional of 1.
    pub by_periods: Vec<[f64; 2]>,
    /// The same for each swap, on its notionals.
    pub by_swaps: Vec<[f64; 2]>,
    by_quotes: Vec<f64>,
    /// For the curve that projects rates, at some times.
    by_log_discounts: Vec<(f64, f64)>,
    weights: Vec<f64>,
    tape: &'a Tape,
    inputs: RefCell<Vec<(Input, Taped<'a>)>>,
    slopes: Vec<f64>,
    /// The derivatives of one volatility for some quotes.
    shares: Vec<(usize, f64)>,
}

impl<'a> BasketAdjoint<'a> {
    pub fn new(
        (basket, target): (&'a Basket, &'a Target),
        (curves, vols): (&'a Curves, &'a Vols),
        tape: &'a Tape,
    ) -> Result<Self> {
        let trade = target.live_rights(curves, vols)?.map(|live| {
            let gradient = live.projection.zero_gradient();
            (live, gradient)
        });
        Ok(Self {
            basket,
            curves,
            vols,
            trade,
            by_slots: basket.projection.zero_gradient(),
            by_periods: vec![[0.0; 2]; basket.period_values.len()],
            by_swaps: vec![[0.0; 2]; basket.swaps.swaps.len()],
            by_quotes: vec![0.0; vols.quotes().len()],
            by_log_discounts: Vec::new(),
            weights: vec![0.0; basket.projection.slots()],
            tape,
            inputs: Vec::with_capacity(16).into(),
            slopes: Vec::with_capacity(64),
            shares: Vec::with_capacity(96),
        })
    }

    /// Reads the market on the tape. [`Self::unwind`] takes what is made of its numbers.
    pub fn reader(&self) -> Reader<'_, impl Fn(Input, f64) -> Taped<'a> + '_> {
        let Self { basket, curves, vols, tape, ref inputs, .. } = *self;
        let input = move |input: Input, value: f64| {
            let number = tape.input(value);
            inputs.borrow_mut().push((input, number));
            number
        };
        Reader { basket, curves, vols, live: self.trade.as_ref().map(|trade| &trade.0), input }
    }

    /// Adds the derivatives of `of_quote`, and of the present values of each option's flows.
    /// `by_flows` sets the derivative for each of those, by slot.
    pub fn add(
        &mut self,
        instrument: &Instrument,
        of_quote: impl FnOnce(&Quoted<Taped<'a>>) -> Taped<'a>,
        by_flows: impl FnMut(&Swaption, &mut [f64]),
    ) -> Result<()> {
        self.add_quoted((instrument, true), of_quote, by_flows)
    }

    /// The same, and quicker, where `of_quote` does not read the smile.
    pub fn add_price(
        &mut self,
        instrument: &Instrument,
        of_quote: impl FnOnce(&Quoted<Taped<'a>>) -> Taped<'a>,
        by_flows: impl FnMut(&Swaption, &mut [f64]),
    ) -> Result<()> {
        self.add_quoted((instrument, false), of_quote, by_flows)
    }

    fn add_quoted(
        &mut self,
        (instrument, reads_smile): (&Instrument, bool),
        of_quote: impl FnOnce(&Quoted<Taped<'a>>) -> Taped<'a>,
        mut by_flows: impl FnMut(&Swaption, &mut [f64]),
    ) -> Result<()> {
        let (basket, choice, known) = (self.basket, &instrument.choice, &instrument.smile);
        // One input stands for all the quotes in a tangent, which keeps them off the tape.
        let (mut shares, quotes) = (std::mem::take(&mut self.shares), self.tape.input(0.0));
        let quoted = {
            let (reader, vols) = (self.reader(), self.vols);
            let smile = |place: &Place<Taped<'a>>, strike| {
                if !reads_smile && let Some(vol) = vols.tangent((place, known), strike, &mut shares)
                {
                    return Ok(Smile::flat(
                        known.vol_type(),
                        place.forward,
                        place.time,
                        vol + quotes,
                    ));
                }
                vols.smile_like(place, &reader, Some(known))
            };
            reader.quote_again_on(choice, smile)?
        };
        let mut output = of_quote(&quoted);
        for option in &basket.options[instrument.options.clone()] {
            by_flows(option, &mut self.weights);
            basket.visit(option, &mut |flow| self.by_slots.add(flow, self.weights[flow.slot]));
            if quoted.strike.is_constant() && quoted.notionals.is_none() {
                continue;
            }
            // The option's flows move with its strike and its notionals too.
            let (mut by_strike, payoff) = (0.0, option.payoff);
            for (i, period) in basket.swaps.swaps[option.swap].periods().enumerate() {
                let (annuity, floating) =
                    basket
                        .swaps
                        .period_value(&basket.projection, period, |slot| self.weights[slot]);
                by_strike += payoff.receives * basket.swaps.periods[period].notional * annuity;
                if let Some(notionals) = &quoted.notionals {
                    let slope = payoff.receives * (payoff.strike * annuity - floating);
                    output = Taped::with_slopes(0.0, [(output, 1.0), (notionals[i], slope)]);
                }
            }
            output = output + quoted.strike * by_strike;
        }
        self.unwind(output, Some(instrument));
        let by_vol = quotes.slope(&self.slopes);
        shares.drain(..).for_each(|(quote, share)| self.by_quotes[quote] += by_vol * share);
        self.shares = shares;
        Ok(())
    }

    /// Adds the derivatives of `output` for each input that was read, for `instrument` if for any.
    pub fn unwind(&mut self, output: Taped, instrument: Option<&Instrument>) {
        let (Basket { swaps, projection, .. }, mut by_dates) = (self.basket, Vec::new());
        self.tape.unwind(output, &mut self.slopes);
        for (input, number) in self.inputs.get_mut().drain(..) {
            let slope = number.slope(&self.slopes);
            match input {
                Input::Vol(quote) => self.by_quotes[quote] += slope,
                Input::LogDiscount(time) => {
                    self.by_log_discounts.extend((slope != 0.0).then_some((time, slope)))
                }
                Input::Swap { swap, leg } => self.by_swaps[swap][leg] += slope,
                Input::Period { period, leg } => self.by_periods[period][leg] += slope,
                Input::Early { period, leg, dates } => {
                    let scales = if leg == 0 { (slope, 0.0) } else { (0.0, slope) };
                    swaps.visit(projection, period, scales, &mut |flow| {
                        self.by_slots.add(flow, share(&dates, swaps.legs.dates[flow.slot]).1)
                    });
                }
                Input::Right(date) => {
                    by_dates.resize(by_dates.len().max(date + 1), 0.0);
                    by_dates[date] += slope;
                }
            }
        }
        if let (Some((live, gradient)), Some(own), false) =
            (&mut self.trade, instrument.and_then(|own| own.choice.stand_in), by_dates.is_empty())
        {
            let dates = self.basket.dates_of(own.swap);
            live.visit(own.right, &mut |flow| {
                let (i, early) = share(&dates, live.trade.legs.dates[flow.slot]);
                gradient.add(flow, early * by_dates[i] + (1.0 - early) * by_dates[i + 1]);
            });
        }
    }

    /// Adds to the curves' gradient, and returns the derivative for each quote.
    pub fn finish(mut self, gradient: &mut CurveGradient) -> Vec<f64> {
        let Basket { swaps, projection, .. } = self.basket;
        for (swap, slopes) in swaps.swaps.iter().zip(&self.by_swaps) {
            for period in swap.periods() {
                let (sums, notional) =
                    (&mut self.by_periods[period], swaps.periods[period].notional);
                *sums = [0, 1].map(|leg| sums[leg] + notional * slopes[leg]);
            }
        }
        for (period, &scales) in
            self.by_periods.iter().enumerate().filter(|sums| *sums.1 != [0.0; 2])
        {
            swaps
                .visit(projection, period, scales.into(), &mut |flow| self.by_slots.add(flow, 1.0));
        }
        projection.add_gradient(&self.by_slots, self.curves, gradient);
        for &(time, slope) in &self.by_log_discounts {
            self.curves.projecting().add_gradient_at(time, slope, gradient.projecting(self.curves));
        }
        if let Some((live, slots)) = &self.trade {
            live.projection.add_gradient(slots, self.curves, gradient);
        }
        self.by_quotes
    }
}
