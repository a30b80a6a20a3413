//! Models whose volatility depends on the rate: Black-Karasinski and Black-Derman-Toy, fitted on
//! their own tree, and Ritchken-Sankarasubramanian, on its own paths.
//!
//! A quote's normal variance is nearly a weighted sum of the model's squared volatilities; but under
//! Black-Derman-Toy it is the volatilities that add. Those are the levels that are solved for.

use nalgebra::{DMatrix, DVector};

use super::basket::{Basket, Instrument, Swaption};
use super::family::{Family, ShortRate};
use super::levels::Equations;
use super::misses::Cause;
use super::model::Calibration;
use super::repricer::{Repricer, Solved};
use crate::base::error::Result;
use crate::base::limits;
use crate::dates::Date;
use crate::market::Curves;
use crate::model::paths::LARGEST_SPREAD;
use crate::model::{Dynamics, Gaussian, Reversion};

const LARGEST_BASKET: usize = 200;
/// In days. A step of Black-Derman-Toy that is shorter moves no quote enough to be told from the next.
const SHORTEST_STEP: i32 = 5;

/// A model of the family on a market, but for its volatilities.
struct Setting<'a> {
    basket: &'a Basket,
    curves: &'a Curves,
    family: &'a Family,
    reversion: Reversion,
}

impl Calibration {
    pub(super) fn rate_dependent(
        &mut self,
        curves: &Curves,
        (family, reversion): (&Family, Reversion),
        earlier: Option<&Solved>,
    ) -> Result<(Dynamics, Vec<Date>)> {
        let (basket, constant) = (&self.basket, self.recipe.constant);
        let (quotes, setting) =
            (&basket.instruments, Setting { basket, curves, family, reversion });
        limits::at_most("options in a short-rate model's basket", quotes.len(), LARGEST_BASKET)?;
        if quotes.is_empty() {
            return Ok((setting.model(&[], &[0.0]), Vec::new()));
        }
        let (owners, steps) = if constant { (vec![0], Vec::new()) } else { setting.steps()? };
        let times: Vec<f64> = steps.iter().map(|&date| curves.time(date)).collect();
        let piece = |step: usize| {
            let start = step.checked_sub(1).map_or(0.0, |before| times[before]);
            (start, times.get(step).copied().unwrap_or(f64::MAX))
        };
        let power = if family.is_derman_toy() { 1.0 } else { 2.0 };
        let model = |levels: &DVector<f64>| {
            let vols: Vec<f64> =
                levels.iter().map(|&level| libm::pow(level, 1.0 / power)).collect();
            setting.model(&times, &vols)
        };

        let (wanted, count) = (basket.target_vols(), owners.len());
        let guess = DVector::from_element(count, libm::pow(setting.usual_vol(&wanted), power));
        let outside: Vec<bool> = quotes.iter().map(|quote| !setting.reaches(quote)).collect();
        let mut repricer =
            Repricer::new((basket, &self.recipe.target), (&model(&guess), curves), |i| outside[i])?;
        let earlier = repricer.resume(earlier);
        // A best fit is in the quotes' own volatilities, each taken as proportional to the model's.
        let law = self.recipe.vols.rules.law;
        let weight =
            |i: usize| quotes[i].choice.weight / law.normal_units(quotes[i].payoff.forward).powi(2);
        let values = |levels: &DVector<f64>, precision| {
            let vols = repricer.normal_vols(&model(levels), curves, precision)?;
            let along = |other: &[f64]| {
                (0..vols.len()).map(|i| weight(i) * vols[i] * other[i]).sum::<f64>()
            };
            let value = |i: usize| {
                if constant { along(&vols) / along(&wanted).max(1e-30) } else { vols[owners[i]] }
            };
            Ok(DVector::from_fn(count, |i, _| libm::pow(value(i), power)))
        };
        let target = |i: usize| if constant { 1.0 } else { libm::pow(wanted[owners[i]], power) };
        let equations = Equations {
            values: &values,
            targets: DVector::from_fn(count, |i, _| target(i)),
            shares: DMatrix::from_fn(count, count, |i, step| {
                setting.share(&quotes[owners[i]], piece(step)).max(if i == step {
                    1e-12
                } else {
                    0.0
                })
            }),
            bounds: DVector::from_fn(count, |step, _| {
                libm::pow(setting.largest_vol(piece(step)), power)
            }),
            simulated: repricer.is_simulated(),
        };
        let solution = equations.solve(guess, earlier)?;

        self.causes =
            vec![Some(if constant { Cause::BestFit } else { Cause::Shared }); quotes.len()];
        if !constant {
            owners.iter().zip(&solution.causes).for_each(|(&i, &cause)| self.causes[i] = cause);
        }
        (0..quotes.len())
            .filter(|&i| outside[i])
            .for_each(|i| self.causes[i] = Some(Cause::OutOfRange));
        let dynamics = model(&solution.levels);
        self.solved = Some(repricer.solved(solution));
        Ok((dynamics, steps))
    }
}

impl Setting<'_> {
    fn model(&self, times: &[f64], vols: &[f64]) -> Dynamics {
        self.family.dynamics(Gaussian::new(self.reversion.clone(), times, vols))
    }

    /// The normal volatility that a unit of the model's is worth at a rate.
    fn normal_units(&self, rate: f64) -> f64 {
        let (elasticity, shift) = self.family.elasticity_and_shift();
        libm::pow((rate + shift).max(1e-6), elasticity)
    }

    /// Where the search starts, for quotes of these normal volatilities.
    fn usual_vol(&self, normal_vols: &[f64]) -> f64 {
        let quotes = self.basket.instruments.iter().zip(normal_vols);
        let sum: f64 =
            quotes.map(|(quote, vol)| vol / self.normal_units(quote.payoff.forward)).sum();
        (sum / normal_vols.len() as f64).min(self.family.largest_vol() / 3.0)
    }

    /// The instruments that have a volatility of their own, and the dates between those.
    ///
    /// Black-Karasinski's volatility acts before an expiry, and Black-Derman-Toy's over the swap.
    fn steps(&self) -> Result<(Vec<usize>, Vec<Date>)> {
        self.basket.check_distinct_expiries()?;
        let (quotes, swaps) = (&self.basket.instruments, &self.basket.swaps.swaps);
        if !self.family.is_derman_toy() {
            let steps = quotes[..quotes.len() - 1].iter().map(|quote| quote.notice);
            return Ok(((0..quotes.len()).collect(), steps.collect()));
        }
        let last_swap = |i: usize| &swaps[self.basket.options[quotes[i].options.end - 1].swap];
        let (mut owners, mut steps, mut begun) = (vec![0], Vec::new(), last_swap(0).start);
        if quotes[0].options.len() > 1 {
            begun = swaps[self.basket.options[quotes[0].options.start].swap].start;
        }
        for (i, quote) in quotes.iter().enumerate().skip(1) {
            // A cap's own part is what it adds to the one before.
            let start =
                if quote.options.len() > 1 { last_swap(i - 1).end } else { last_swap(i).start };
            // The tree has a level on a notice date, and a spot lag changes nothing.
            let lagged =
                quote.options.len() == 1 && start.days_since(quote.notice) <= 2 * SHORTEST_STEP;
            let step = if lagged && quote.notice.days_since(begun) >= SHORTEST_STEP {
                quote.notice
            } else {
                start
            };
            if step.days_since(begun) >= SHORTEST_STEP {
                owners.push(i);
                steps.push(step);
                begun = start;
            }
        }
        Ok((owners, steps))
    }

    /// Whether the model's rates can fall far enough for the instrument to pay.
    fn reaches(&self, instrument: &Instrument) -> bool {
        let ((elasticity, shift), payoff) = (self.family.elasticity_and_shift(), instrument.payoff);
        if payoff.receives < 0.0 || elasticity == 0.0 {
            return true;
        }
        if matches!(self.family.short_rate, ShortRate::Ritchken { .. }) {
            return payoff.strike + shift > 0.0;
        }
        // It is the discount curve's short rate that stops at minus the shift, not the swap's rate.
        let pays = |option: &Swaption| {
            let flows = self.basket.timed_flows(option);
            let end = flows.last().map_or(0.0, |flow| flow.0);
            let at_floor = |&(time, value): &(f64, f64)| {
                value * libm::exp(shift * (time - end) - self.curves.discount.log_discount_at(time))
            };
            flows.iter().map(at_floor).sum::<f64>() > 1e-10 * option.annuity
        };
        self.basket.options[instrument.options.clone()].iter().any(pays)
    }

    /// Between two times. A simulation's bonds must also stay within the spread that it can draw.
    fn largest_vol(&self, (from, to): (f64, f64)) -> f64 {
        const SAMPLES: usize = 24;
        let (largest, horizon) = (self.family.largest_vol(), self.basket.horizon());
        if !matches!(self.family.short_rate, ShortRate::Ritchken { .. }) {
            return largest;
        }
        // The variance that the last bond gains at a volatility of one: normal, and the model's.
        let variances = |from: f64, to: f64| {
            let (length, curve) = ((to - from) / SAMPLES as f64, &self.curves.discount);
            (0..SAMPLES).map(|i| from + length * i as f64).fold((0.0, 0.0), |sums, start| {
                let end = start + length;
                let rate = (curve.log_discount_at(start) - curve.log_discount_at(end)) / length;
                let loading = self.reversion.exposure(-1.0, start + 0.5 * length, horizon);
                let gain = self.reversion.exposure(2.0, start, end) * loading * loading;
                (sums.0 + gain, sums.1 + gain * self.normal_units(rate).powi(2))
            })
        };
        let last = self.basket.instruments.last().map_or(0.0, |quote| quote.time);
        let ((normal, own), whole) = (variances(from, to.min(last)), variances(0.0, last).0);
        largest.min(0.95 * LARGEST_SPREAD * (normal / (own * whole)).sqrt())
    }

    /// The weight in an instrument of the volatility between two times: by the variance that it adds,
    /// or under Black-Derman-Toy by the part of the swap's interest that lies there.
    fn share(&self, instrument: &Instrument, (from, to): (f64, f64)) -> f64 {
        let (basket, mut sum) = (self.basket, 0.0);
        for option in &basket.options[instrument.options.clone()] {
            if !self.family.is_derman_toy() {
                let [part, whole] =
                    [(from.min(option.time), to.min(option.time)), (0.0, option.time)]
                        .map(|(a, b)| self.reversion.exposure(2.0, a, b));
                sum += option.annuity * option.time.sqrt() * part / whole.max(1e-300);
                continue;
            }
            let swap = &basket.swaps.swaps[option.swap];
            let mut start = self.curves.time(swap.start);
            for i in swap.periods() {
                let (period, (annuity, floating)) =
                    (&basket.swaps.periods[i], basket.period_values[i]);
                let end = self.curves.time(period.end);
                let part = (end.min(to) - start.max(from)).max(0.0) / (end - start).max(1e-9);
                let interest = period.notional * annuity * self.normal_units(floating / annuity);
                (sum, start) = (sum + option.time.sqrt() * interest.abs() * part, end);
            }
        }
        sum / instrument.annuity
    }
}
