//! Models whose volatility depends on the rate: Black-Karasinski and Black-Derman-Toy, fitted on
//! their own tree, and Ritchken-Sankarasubramanian, on its own paths.
//!
//! A quote's variance is nearly a weighted sum of the model's squared volatilities; but under
//! Black-Derman-Toy it is the volatilities that add. Each round prices the basket, and solves that
//! linear system for the change that the misses ask for.

use nalgebra::{DMatrix, DVector};

use super::basket::{Basket, Instrument, Swaption};
use super::family::Family;
use crate::base::error::{Result, refuse};
use crate::base::{limits, progress};
use crate::dates::Date;
use crate::market::{Curves, Law};
use crate::method::simulation;
use crate::method::tree::Tree;
use crate::model::paths::{Portfolio, Timeline};
use crate::model::{Dynamics, Gaussian, Reversion};

const STEPS: usize = 500;
const ROUNDS: usize = 100;
const LARGEST_BASKET: usize = 200;
const PATHS: usize = 1 << 14;

pub struct Fitted {
    pub dynamics: Dynamics,
    pub steps: Vec<Date>,
    pub unmet: Vec<Date>,
}

pub fn fit(
    basket: &Basket,
    curves: &Curves,
    (family, reversion): (&Family, Reversion),
    law: Law,
    constant: bool,
) -> Result<Fitted> {
    let (instruments, toy) = (&basket.instruments, family.is_derman_toy());
    limits::at_most("options in a short-rate model's basket", instruments.len(), LARGEST_BASKET)?;
    let steps = if constant { Vec::new() } else { step_dates(basket, toy)? };
    let times: Vec<f64> = steps.iter().map(|&date| curves.time(date)).collect();
    let power = if toy { 1.0 } else { 2.0 };
    let build = |unknowns: &DVector<f64>| {
        let vols: Vec<f64> = unknowns.iter().map(|unknown| unknown.powf(1.0 / power)).collect();
        family.dynamics(Gaussian::new(reversion.clone(), &times, &vols))
    };
    let ((elasticity, shift), largest) = (family.elasticity_and_shift(), family.largest_vol());
    let first = instruments.first().map_or(0.0, |first| {
        first.normal_vol(law) / libm::pow((first.payoff.forward + shift).max(1e-9), elasticity)
    });
    let mut unknowns = DVector::from_element(
        steps.len() + 1,
        first.clamp(largest / 300.0, largest / 3.0).powf(power),
    );
    if instruments.is_empty() {
        return Ok(Fitted { dynamics: build(&(0.0 * unknowns)), steps, unmet: Vec::new() });
    }
    let shares = DMatrix::from_fn(instruments.len(), steps.len() + 1, |i, step| {
        let piece = (
            step.checked_sub(1).map_or(0.0, |before| times[before]),
            times.get(step).copied().unwrap_or(f64::MAX),
        );
        share(basket, &instruments[i], curves, piece, (!toy).then_some(&reversion))
    });
    for round in 0..ROUNDS {
        progress::check(round as f64 / ROUNDS as f64)?;
        let dynamics = build(&unknowns);
        let vols = implied_vols(basket, law, &prices(basket, curves, &dynamics)?);
        let ratios: Vec<f64> = instruments
            .iter()
            .zip(&vols)
            .map(|(quote, vol)| (quote.vol / vol.max(1e-300)).clamp(0.5, 2.0))
            .collect();
        let (change, unmet) = if constant {
            // Least squares, with each model volatility taken as proportional to the model's.
            let sum = |term: &dyn Fn(usize) -> f64| {
                (0..vols.len())
                    .map(|i| instruments[i].choice.weight * vols[i] * term(i))
                    .sum::<f64>()
            };
            let ratio = sum(&|i| instruments[i].vol) / sum(&|i| vols[i]);
            (
                &unknowns
                    * (if ratio.is_nan() { 2.0 } else { ratio.clamp(0.5, 2.0) }.powf(power) - 1.0),
                Vec::new(),
            )
        } else {
            let (mut matrix, mut misses) = (shares.clone(), &shares * &unknowns);
            let held: Vec<usize> =
                (0..ratios.len()).filter(|&i| unknowns[i] == 0.0 && ratios[i] < 1.0).collect();
            misses
                .iter_mut()
                .zip(&ratios)
                .for_each(|(miss, ratio)| *miss *= ratio.powf(power) - 1.0);
            for &i in &held {
                matrix.row_mut(i).fill(0.0);
                (matrix[(i, i)], misses[i]) = (1.0, 0.0);
            }
            let Some(change) = matrix.lu().solve(&misses) else { break };
            (change, held.iter().map(|&i| instruments[i].notice).collect())
        };
        // A dense basket settles slowly, long after its misses have ceased to matter.
        let tolerance = if round < ROUNDS / 2 { 1e-10 } else { 1e-5 };
        if change.amax() <= tolerance * unknowns.amax() {
            return Ok(Fitted { dynamics, steps, unmet });
        }
        unknowns = (unknowns + change).map(|unknown| unknown.clamp(0.0, largest.powf(power)));
    }
    refuse!(
        NoSolution,
        "no volatilities up to {largest:.2} make the short-rate model meet the quotes; use a larger \
         rate_shift, volatility=constant or basket_strike=atm"
    )
}

/// Black-Karasinski's volatility acts before an expiry, and Black-Derman-Toy's over the swap.
fn step_dates(basket: &Basket, toy: bool) -> Result<Vec<Date>> {
    basket.check_distinct_expiries()?;
    let step = |pair: &[Instrument]| match (toy, pair[1].options.len()) {
        (false, _) => pair[0].notice,
        (true, 1) => pair[1].notice,
        (true, _) => basket.swaps.swaps[pair[0].choice.swaps.end - 1].end,
    };
    Ok(basket.instruments.windows(2).map(step).collect())
}

/// The weight in an instrument of the volatility between two times: by the variance that it adds
/// under a mean reversion, or else by the part of the swap's annuity that lies there.
fn share(
    basket: &Basket,
    instrument: &Instrument,
    curves: &Curves,
    (from, to): (f64, f64),
    reversion: Option<&Reversion>,
) -> f64 {
    let mut sum = 0.0;
    for option in &basket.options[instrument.options.clone()] {
        if let Some(reversion) = reversion {
            let [part, whole] = [(from.min(option.time), to.min(option.time)), (0.0, option.time)]
                .map(|(a, b)| reversion.exposure(2.0, a, b));
            sum += option.annuity * option.time.sqrt() * part / whole.max(1e-300);
            continue;
        }
        let swap = &basket.swaps.swaps[option.swap];
        let mut start = curves.time(swap.start);
        for i in swap.periods() {
            let (period, end) =
                (&basket.swaps.periods[i], curves.time(basket.swaps.periods[i].end));
            let part = (end.min(to) - start.max(from)).max(0.0) / (end - start).max(1e-9);
            (sum, start) = (
                sum + option.time.sqrt() * period.notional * basket.period_values[i].0 * part,
                end,
            );
        }
    }
    sum / instrument.annuity
}

fn implied_vols(basket: &Basket, law: Law, prices: &[f64]) -> Vec<f64> {
    basket
        .instruments
        .iter()
        .zip(prices)
        .map(|(instrument, &price)| basket.implied_vol(instrument, law, price).unwrap_or(1e3))
        .collect()
}

pub fn prices(basket: &Basket, curves: &Curves, dynamics: &Dynamics) -> Result<Vec<f64>> {
    match dynamics {
        Dynamics::Ritchken(_) => on_paths(basket, curves, dynamics),
        _ => on_tree(basket, curves, dynamics),
    }
}

/// The paths are the same each time, so that the prices are continuous in the volatilities.
fn on_paths(basket: &Basket, curves: &Curves, dynamics: &Dynamics) -> Result<Vec<f64>> {
    let mut order: Vec<usize> = (0..basket.options.len()).collect();
    order.sort_by(|&i, &j| basket.options[i].time.total_cmp(&basket.options[j].time));
    let timed = |&i: &usize| {
        basket.flows[basket.options[i].flows.clone()]
            .iter()
            .map(|&(slot, value)| (basket.projection.times[slot], value))
            .collect()
    };
    let (notices, flows): (Vec<f64>, Vec<Portfolio>) = (
        order.iter().map(|&i| basket.options[i].time).collect(),
        order.iter().map(timed).collect(),
    );
    let mut options = simulation::Options { controls: false, ..Default::default() };
    options.sampling.paths = PATHS;
    let timeline = Timeline::new(dynamics, &notices, None)?;
    let mut values = vec![0.0; order.len()];
    for (i, value) in order.into_iter().zip(simulation::europeans(
        (dynamics, &curves.discount),
        (&timeline, &flows),
        &options,
        Some(1),
    )?) {
        values[i] = value;
    }
    Ok(basket
        .instruments
        .iter()
        .map(|instrument| values[instrument.options.clone()].iter().sum())
        .collect())
}

/// Each instrument's price on the tree, with the kink of its payoff corrected, so that the price
/// does not depend on where the strike falls between nodes.
fn on_tree(basket: &Basket, curves: &Curves, dynamics: &Dynamics) -> Result<Vec<f64>> {
    let mut marks: Vec<f64> = basket.options.iter().map(|option| option.time).collect();
    marks.sort_by(f64::total_cmp);
    let tree = Tree::new(dynamics, &curves.discount, (&marks, basket.horizon()), STEPS, None)?;
    let value = |option: &Swaption| {
        let flows = basket.flows[option.flows.clone()]
            .iter()
            .map(|&(slot, value)| (basket.projection.times[slot], value));
        let level = tree.level(option.time);
        let (values, prices) = (tree.values(level, &flows.collect::<Vec<_>>()), tree.prices(level));
        let kink = |i: usize| {
            let part = values[i - 1] / (values[i - 1] - values[i]);
            let price = prices[i - 1] + part * (prices[i] - prices[i - 1]);
            0.5 * price * (values[i] - values[i - 1]).abs() * (part * part - part + 1.0 / 6.0)
        };
        let kinks: f64 = (1..values.len())
            .filter(|&i| (values[i - 1] > 0.0) != (values[i] > 0.0))
            .map(kink)
            .sum();
        (kinks
            + values.iter().zip(prices).map(|(value, price)| value.max(0.0) * price).sum::<f64>())
        .max(0.0)
    };
    Ok(basket
        .instruments
        .iter()
        .map(|instrument| basket.options[instrument.options.clone()].iter().map(value).sum())
        .collect())
}
