//! Derivatives for a calibrated model's parameters, carried back to its quotes and curves.
//!
//! The calibration solves some equations R(parameters, market) = 0. By the implicit function
//! theorem, the market's derivatives gain those of R, each times one multiplier.

use std::cell::RefCell;

use super::best_fit::{self, BestFit, Parameters};
use super::bootstrap::Met;
use crate::base::error::{Result, refuse};
use crate::calibration::Part;
use crate::calibration::basket::{Basket, Input, Instrument, Reader, share};
use crate::market::{CurveGradient, Curves, Vols};
use crate::math::normal::PEAK;
use crate::math::real::Real;
use crate::math::tape::{Tape, Taped};
use crate::model::{European, Gaussian, GaussianGradient};
use crate::trade::{LiveRights, SlotGradient};

/// What the calibration's searches found.
#[derive(Default)]
pub struct Solved {
    pub best_fit: Option<BestFit>,
    /// From the bootstrap, if there was one.
    pub slopes: Option<Vec<Option<Met>>>,
}

impl Solved {
    /// Adds the effect of recalibration to both gradients, and returns the derivative for each quote.
    pub fn carry_back(
        &self,
        (part, market): (&Part, &Curves),
        gaussian: &Gaussian,
        model: &mut GaussianGradient,
        curves: &mut CurveGradient,
    ) -> Result<Vec<f64>> {
        let tape = Tape::new();
        let (mut pass, basket) = (Pass::new(part, market, &tape)?, &part.basket);
        let mut by_log_vol = 0.0;
        if let Some(slopes) = &self.slopes {
            pass.use_model(gaussian)?;
            for (step, slope) in slopes.iter().enumerate().rev() {
                let Some(Met { slope, root }) = *slope else { continue };
                *pass.european.guess() = root;
                let weight = -gaussian.by_squared_vol(step, model) / slope;
                pass.add_residual(&basket.instruments[step], gaussian, (weight, 0.0), Some(model))?;
            }
            let slots = (&basket.projection.times[..], basket.horizon());
            gaussian.add_by_loadings(slots, &pass.by_loadings, model);
        } else {
            by_log_vol =
                gaussian.vols()[0] * (2.0 * gaussian.vols()[0] * gaussian.by_squared_vol(0, model));
        }
        if let Some(fit) = &self.best_fit {
            pass.add_best_fit(fit, by_log_vol, &mut model.mean_reversion)?;
        }
        Ok(pass.finish(curves))
    }
}

/// Sums of derivatives.
struct Pass<'a> {
    basket: &'a Basket,
    curves: &'a Curves,
    vols: &'a Vols,
    /// The trade, if its rights are matched.
    trade: Option<(LiveRights<'a>, SlotGradient)>,
    by_slots: SlotGradient,
    by_loadings: Vec<f64>,
    /// For each period's annuity and floating leg, on a notional of 1.
    by_periods: Vec<[f64; 2]>,
    by_swaps: Vec<[f64; 2]>,
    by_quotes: Vec<f64>,
    loadings: Vec<f64>,
    weights: Vec<f64>,
    european: European,
    /// For the curve that projects rates, at some times.
    by_log_discounts: Vec<(f64, f64)>,
    tape: &'a Tape,
    inputs: RefCell<Vec<(Input, Taped<'a>)>>,
    slopes: Vec<f64>,
}

impl<'a> Pass<'a> {
    fn new(part: &'a Part, curves: &'a Curves, tape: &'a Tape) -> Result<Self> {
        let Part { basket, vols, target, .. } = part;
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
            by_loadings: vec![0.0; basket.projection.slots()],
            by_periods: vec![[0.0; 2]; basket.period_values.len()],
            by_swaps: vec![[0.0; 2]; basket.swaps.swaps.len()],
            by_quotes: vec![0.0; vols.quotes().len()],
            loadings: Vec::new(),
            weights: vec![0.0; basket.projection.slots()],
            european: European::default(),
            by_log_discounts: Vec::new(),
            tape,
            inputs: Vec::with_capacity(16).into(),
            slopes: Vec::new(),
        })
    }

    fn use_model(&mut self, model: &Gaussian) -> Result<()> {
        self.loadings = model.loadings(&self.basket.projection.times, self.basket.horizon())?;
        Ok(())
    }

    /// The equations are that the residuals times their slopes sum to zero. The market moves both;
    /// its effect on the slopes is a difference along the multipliers' direction.
    fn add_best_fit(
        &mut self,
        fit: &BestFit,
        by_log_vol: f64,
        by_reversion: &mut Option<f64>,
    ) -> Result<()> {
        let [[vv, vr], [_, rr]] = fit.hessian(self.basket)?;
        if vv < 1e-200 {
            refuse!(
                NoSolution,
                "the basket's prices do not move with the volatility; check its quotes"
            );
        }
        let (free, mut multipliers) = (rr - vr * vr / vv, [by_log_vol / vv, 0.0]);
        if let Some(total) = by_reversion {
            *total -= multipliers[0] * vr;
            if fit.free_reversion {
                if free <= 1e-12 * rr {
                    refuse!(
                        NoSolution,
                        "the basket does not determine mean_reversion; give it a number"
                    );
                }
                multipliers = [multipliers[0] - *total / free * vr / vv, *total / free];
            }
        }
        let size = multipliers[0].abs().max(10.0 * multipliers[1].abs());
        if size == 0.0 {
            return Ok(());
        }
        let (basket, step) = (self.basket, 1e-4 / size);
        let centre = best_fit::residuals(basket, &fit.objective, fit.parameters)?;
        for step in [0.0, step, -step] {
            let parameters: Parameters = [0, 1].map(|i| fit.parameters[i] + step * multipliers[i]);
            let (model, moved) = (
                fit.objective.model(parameters),
                best_fit::residuals(basket, &fit.objective, parameters)?,
            );
            self.use_model(&model)?;
            for ((instrument, centre), moved) in basket.instruments.iter().zip(&centre).zip(moved) {
                let along = centre.slopes[0] * multipliers[0] + centre.slopes[1] * multipliers[1];
                let factor = if step == 0.0 { along } else { 0.5 * centre.value / step };
                let weight = -factor / basket.vega(instrument);
                let weights = (weight * instrument.choice.weight.sqrt(), -weight * moved.value);
                self.add_residual(instrument, &model, weights, None)?;
            }
        }
        Ok(())
    }

    /// Adds the derivatives of `weight` times the model's price less the market's, and of
    /// `vega_weight` times [`Basket::vega`].
    fn add_residual(
        &mut self,
        instrument: &Instrument,
        model: &Gaussian,
        (weight, vega_weight): (f64, f64),
        mut by_model: Option<&mut GaussianGradient>,
    ) -> Result<()> {
        let (basket, choice, tape, inputs) =
            (self.basket, &instrument.choice, self.tape, &self.inputs);
        let input = |input: Input, value: f64| {
            let number = tape.input(value);
            inputs.borrow_mut().push((input, number));
            number
        };
        let live = self.trade.as_ref().map(|trade| &trade.0);
        let reader = Reader { basket, curves: self.curves, vols: self.vols, live, input };
        let replica = choice.stand_in.filter(|own| own.matched).and_then(|own| reader.replica(own));
        let quoted = reader.quote(choice, replica)?.expect("it was quoted before");
        let slopes = [(quoted.exposure, vega_weight * PEAK), (quoted.price, -weight)];
        let mut residual = Taped::with_slopes(0.0, slopes);

        for option in &basket.options[instrument.options.clone()] {
            let (flows, variance) =
                (&basket.flows[option.flows.clone()], model.variance(option.time));
            self.european.price(flows, &self.loadings, variance);
            for (flow, chance) in flows.iter().zip(self.european.weights()) {
                self.weights[flow.0] = weight * chance;
            }
            basket.visit(option, &mut |flow| self.by_slots.add(flow, self.weights[flow.slot]));
            if let Some(by_model) = by_model.as_deref_mut().filter(|_| variance > 0.0) {
                let each = |i: usize, slope: f64| self.by_loadings[flows[i].0] += weight * slope;
                let by_variance = self.european.slopes(variance, each) / variance;
                model.add_by_variance(option.time, weight * by_variance, by_model);
            }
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
                    residual = residual
                        + notionals[i] * (payoff.receives * (payoff.strike * annuity - floating));
                }
            }
            residual = residual + quoted.strike * by_strike;
        }
        self.unwind(residual, instrument);
        Ok(())
    }

    /// Adds the derivatives of `output` for each input of an instrument's quote.
    fn unwind(&mut self, output: Taped, instrument: &Instrument) {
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
            (&mut self.trade, instrument.choice.stand_in, by_dates.is_empty())
        {
            let dates = self.basket.dates_of(own.swap);
            live.visit(own.right, &mut |flow| {
                let (i, early) = share(&dates, live.trade.legs.dates[flow.slot]);
                gradient.add(flow, early * by_dates[i] + (1.0 - early) * by_dates[i + 1]);
            });
        }
    }

    fn finish(mut self, gradient: &mut CurveGradient) -> Vec<f64> {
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
            let nodes = if self.curves.forward.is_some() {
                &mut gradient.forward
            } else {
                &mut gradient.discount
            };
            self.curves.projecting().add_gradient_at(time, slope, nodes);
        }
        if let Some((live, slots)) = &self.trade {
            live.projection.add_gradient(slots, self.curves, gradient);
        }
        self.by_quotes
    }
}
