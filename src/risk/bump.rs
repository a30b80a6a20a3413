//! Sensitivities from pricing again. They need nothing of a model but that it can be rebuilt.

use std::sync::Arc;

use super::sensitivities::{BASIS_POINT, FirstOrder, Wanted};
use super::valuation::Chosen;
use super::valuation::{Valuation, coupons, price};
use crate::base::error::Result;
use crate::base::parallel;
use crate::market::Curves;
use crate::models::Change;

/// Bumps are this part of a sensitivity's unit where the price is smooth. Where it is not, as on a
/// tree, they are half of it, so that they span its small kinks.
const SMALL_STEP: f64 = 0.02;
/// In basis points. A simulation's gamma lies in the paths that change their exercise, so it needs
/// a move that changes many.
const SIMULATED_GAMMA_STEP: f64 = 25.0;

#[derive(Clone, Copy)]
enum Input {
    /// Of the discount curve at 0, and of the forward curve at 1.
    Pillar {
        side: usize,
        pillar: usize,
    },
    Vol(usize),
    MeanReversion,
}

pub fn on(curves: Curves) -> Change {
    Change { curves: Some(curves), ..Change::default() }
}

impl Valuation<'_> {
    /// With the rule of a simulation fitted again.
    fn prices(&self, count: usize, change: &(dyn Fn(usize) -> Change + Sync)) -> Result<Vec<f64>> {
        let settings = self.settings.for_differences(self.method);
        // A few fast prices take less time than starting a thread.
        let (threads, settings) = if count > 3 {
            (settings.threads, settings.shared_by(count))
        } else {
            (Some(1), settings)
        };
        let job = |i: usize| price(&self.model.changed(change(i))?, self.live.trade, settings);
        parallel::map(count, threads, job).into_iter().collect()
    }

    /// The price from which gamma and theta are differences. `known` keeps it for the other.
    fn centre(&self, known: &mut Option<f64>) -> Result<f64> {
        let settings = self.settings.for_differences(self.method);
        let centre =
            known.map_or_else(|| Valuation::new(self.model, self.live, settings)?.price(), Ok)?;
        Ok(*known.insert(centre))
    }

    /// The second difference for a basis point on all zero rates.
    pub fn gamma(&self, centre: &mut Option<f64>) -> Result<f64> {
        let size =
            if matches!(self.chosen, Chosen::Simulated(_)) { SIMULATED_GAMMA_STEP } else { 1.0 };
        let shifted = |sign: f64| {
            on(self.model.curves.map(|curve| curve.shifted(|_| sign * size * BASIS_POINT)))
        };
        let prices = self.prices(2, &|i| shifted([1.0, -1.0][i]))?;
        Ok((prices[0] + prices[1] - 2.0 * self.centre(centre)?) / (size * size))
    }

    /// The change in price by the next calendar day.
    pub fn theta(&self, centre: &mut Option<f64>) -> Result<f64> {
        let later = self.model.curves.map(|curve| curve.a_day_later());
        match &self.chosen {
            Chosen::Simulated(engine)
                if self.live.trade.live(later.valuation()).len() == self.live.rights.len() =>
            {
                Ok(engine.changes(1, &|_| self.model.changed(on(later.clone())))?[0])
            }
            _ => Ok(self.prices(1, &|_| on(later.clone()))?[0] - self.centre(centre)?),
        }
    }

    fn change(&self, input: Input, step: f64) -> Change {
        match input {
            Input::Pillar { side, pillar } => {
                let mut curves = self.model.curves.clone();
                let curve =
                    curves.forward.as_mut().filter(|_| side == 1).unwrap_or(&mut curves.discount);
                *curve = Arc::new(curve.shifted(|i| if i == pillar { step } else { 0.0 }));
                on(curves)
            }
            Input::Vol(i) => Change { vol: Some((i, step)), ..Change::default() },
            Input::MeanReversion => Change {
                mean_reversion: self.model.mean_reversion().map(|own| own + step),
                ..Change::default()
            },
        }
    }

    /// Each input that is wanted and may count, with its steps up and down.
    fn bumps(&self, wanted: Wanted, smooth: bool) -> Result<Vec<(Input, [f64; 2])>> {
        let (Curves { discount, forward }, mut bumps) = (&self.model.curves, Vec::new());
        let part = if smooth { SMALL_STEP } else { 0.5 };
        for (side, curve) in
            [discount].into_iter().chain(forward).enumerate().filter(|_| wanted.curves)
        {
            // Hagan and West's curve bends on the scale of the steps between its forwards.
            let size = part * BASIS_POINT * if smooth && !curve.is_linear() { 0.01 } else { 1.0 };
            bumps.extend(
                (0..curve.pillars().len())
                    .map(|pillar| (Input::Pillar { side, pillar }, [size, -size])),
            );
        }
        let inputs = if wanted.vols { self.model.vega_inputs() } else { Vec::new() };
        let mut counts: Vec<bool> = inputs.iter().map(|input| input.counts).collect();
        if wanted.vols
            && let Some(coupons) = coupons(self.model, self.live)?
        {
            coupons.mark_caplets(&mut counts[self.model.first_caplet()..]);
        }
        for (i, input) in inputs.iter().enumerate().filter(|(i, _)| counts[*i]) {
            // A point of Black volatility is some 3 bp of normal, and more bends the price.
            let size = part * input.unit.min(2e-3);
            bumps.push((Input::Vol(i), [size, -input.vol.min(size)]));
        }
        bumps.extend(
            wanted.mean_reversion.then_some((Input::MeanReversion, [part * 5e-3, -part * 5e-3])),
        );
        Ok(bumps)
    }

    /// The same derivatives as [`Self::adjoint`], by differences. A simulation holds each path's exercise.
    pub fn bumped(&self, wanted: Wanted) -> Result<FirstOrder> {
        let (model, smooth) = (self.model, self.method.is_smooth() && self.model.is_smooth());
        let bumps = self.bumps(wanted, smooth)?;
        let change = |i: usize| self.change(bumps[i / 2].0, bumps[i / 2].1[i % 2]);
        let central = |prices: Vec<f64>| {
            prices
                .chunks(2)
                .zip(&bumps)
                .map(|(pair, (_, [up, down]))| (pair[0] - pair[1]) / (up - down))
                .collect()
        };
        let slopes: Vec<f64> = match &self.chosen {
            // So small a step leaves far less bias than the paths leave noise.
            Chosen::Simulated(engine) if smooth => {
                let changes = engine.changes(bumps.len(), &|i| model.changed(change(2 * i)))?;
                changes.iter().zip(&bumps).map(|(change, (_, [up, _]))| change / up).collect()
            }
            Chosen::Simulated(engine) => {
                central(engine.changes(2 * bumps.len(), &|i| model.changed(change(i)))?)
            }
            _ => central(self.prices(2 * bumps.len(), &change)?),
        };
        let vols = if wanted.vols { vec![0.0; model.vega_units().0.len()] } else { Vec::new() };
        let mut risk =
            FirstOrder { curves: model.curves.zero_gradient(), vols, mean_reversion: 0.0 };
        for ((input, _), slope) in bumps.iter().zip(slopes) {
            match (*input, &model.curves.forward) {
                (Input::Pillar { side: 1, pillar }, Some(curve)) => {
                    risk.curves.forward[pillar + 1] = slope / curve.pillar_times()[pillar]
                }
                (Input::Pillar { pillar, .. }, _) => {
                    risk.curves.discount[pillar + 1] =
                        slope / model.curves.discount.pillar_times()[pillar]
                }
                (Input::Vol(i), _) => risk.vols[i] = slope,
                (Input::MeanReversion, _) => risk.mean_reversion = slope,
            }
        }
        Ok(risk)
    }
}
