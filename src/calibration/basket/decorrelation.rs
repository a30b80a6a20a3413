//! A right that is a sum of quoted swaps, under a model with several factors.
//!
//! Each swap keeps its quoted volatility, and the model says how their rates move together. That
//! takes a little from an amortiser, and adds to a mid-curve option.

use super::{Basket, Instrument};
use crate::base::error::Result;
use crate::market::{Curves, Place, VolType, Vols};
use crate::math::normal::PEAK;
use crate::trade::Flow;

/// From an expiry, and the times and present values of some flows: how far their value then moves
/// with each of the model's independent normals.
pub type Moves<'a> = &'a dyn Fn(f64, &[(f64, f64)]) -> Vec<f64>;

impl Basket {
    /// Says whether any price changed.
    pub fn decorrelate(&mut self, curves: &Curves, vols: &Vols, moves: Moves) -> Result<bool> {
        let mut changed = false;
        for i in 0..self.instruments.len() {
            let own = &self.instruments[i];
            let gain = self.variance_gain(own, curves, vols, moves)?;
            if gain == 0.0 {
                continue;
            }
            let variance = self.normal_vol_at(own, own.price).powi(2) * own.time;
            let deviation = (variance + gain).max(0.25 * variance).sqrt();
            let price = own.annuity * VolType::Normal.premium(own.payoff, deviation).value;
            let vol = self.implied_vol(own, vols.rules.vol_type, price).unwrap_or(0.0);
            (self.instruments[i].price, self.instruments[i].vol, changed) = (price, vol, true);
        }
        Ok(changed)
    }

    /// The normal variance of an instrument's rate, less what it is if its swaps' rates move as one.
    fn variance_gain(
        &self,
        own: &Instrument,
        curves: &Curves,
        vols: &Vols,
        moves: Moves,
    ) -> Result<f64> {
        let Some(bullets) = self.bullets_of(own).filter(|bullets| bullets.len() > 1) else {
            return Ok(0.0);
        };
        let (swaps, time) = (&self.swaps.swaps, own.time);
        let wait = own.choice.stand_in.and_then(|stand_in| stand_in.wait);
        let (mut sum, mut together) = (Vec::new(), 0.0);
        for bullet in bullets.iter().filter(|bullet| bullet.notional != 0.0) {
            let periods = wait.into_iter().flat_map(|wait| swaps[wait].periods());
            let periods =
                periods.chain(swaps[own.choice.swaps.start].periods().take(bullet.periods));
            let values = periods.clone().map(|period| self.period_values[period]);
            let (annuity, floating) =
                values.fold((0.0, 0.0), |sum, own| (sum.0 + own.0, sum.1 + own.1));
            let (forward, mut flows) = (floating / annuity, Vec::new());
            for period in periods {
                let add =
                    &mut |flow: Flow| flows.push((self.projection.times[flow.slot], flow.value));
                self.swaps.visit(&self.projection, period, (forward, -1.0), add);
            }
            let direction = moves(time, &flows);
            let length = direction.iter().map(|part| part * part).sum::<f64>().sqrt();
            // A Black quote has no volatility for a rate below zero, nor a model for one before its dates.
            if length == 0.0 || vols.rules.vol_type.admits(forward).is_err() {
                continue;
            }
            let place =
                Place { expiry: own.choice.expiry, time, forward, tenors: &[(bullet.tenor, 1.0)] };
            let at_the_money = vols.smile(&place, curves)?.time_value(forward);
            let deviation = bullet.notional * annuity / own.annuity * at_the_money / PEAK;
            sum.resize(direction.len(), 0.0);
            sum.iter_mut().zip(direction).for_each(|(sum, part)| *sum += deviation * part / length);
            together += deviation;
        }
        let gain = sum.iter().map(|part| part * part).sum::<f64>() - together.max(0.0).powi(2);
        Ok(if gain.abs() > 1e-12 * together * together { gain } else { 0.0 })
    }
}
