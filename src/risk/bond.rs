//! A bond's measures as the market quotes them. `docs/bonds.md` defines them.

use super::bump::on;
use super::evaluation::Evaluation;
use super::sensitivities::{BASIS_POINT, Wanted};
use super::valuation::Valuation;
use crate::base::error::{Result, error};
use crate::base::parallel;
use crate::dates::{Date, Tenor};
use crate::market::{Curve, Curves, neighbours};
use crate::math::roots;
use crate::report::{Labels, Table};
use crate::trade::{LiveRights, Settlement};

/// Each with its months.
const KEY_RATES: [(&str, i32); 9] = [
    ("6M", 6),
    ("1Y", 12),
    ("2Y", 24),
    ("3Y", 36),
    ("5Y", 60),
    ("7Y", 84),
    ("10Y", 120),
    ("20Y", 240),
    ("30Y", 360),
];
/// The move in rates where the price is smooth, and one that spans the kinks of a tree or the noise of paths.
const STEPS: [f64; 2] = [1e-3, 2.5e-3];

impl<'a> Valuation<'a> {
    fn settlement(&self) -> Result<Settlement<'a>> {
        Settlement::new(self.live, &self.model.curves, self.coupon_values()?)
    }

    fn step(&self) -> f64 {
        STEPS[usize::from(!self.method.is_smooth() || self.simulated("").is_ok())]
    }

    /// The dirty price on each of some curves, with the model fitted again.
    fn dirty_prices(
        &self,
        count: usize,
        curves: impl Fn(usize) -> Curves + Sync,
    ) -> Result<Vec<f64>> {
        let (model, trade, settings) = (self.model, self.live.trade, self.settings);
        let (threads, settings) = if count > 3 {
            (settings.threads, settings.shared_by(count))
        } else {
            (Some(1), settings)
        };
        let job = |i: usize| {
            let model = model.changed(on(curves(i)))?;
            let live = LiveRights::new(trade, &model.curves)?;
            let valuation = Valuation::new(&model, &live, settings)?;
            Ok(valuation.settlement()?.dirty(valuation.price()?))
        };
        parallel::map(count, threads, job).into_iter().collect()
    }
}

/// With the dirty price.
fn settled<'a>(own: &mut Evaluation<'a>) -> Result<(Settlement<'a>, f64)> {
    let settlement = own.valuation.settlement()?;
    settlement.check_outstanding()?;
    let dirty = settlement.dirty(own.price()?);
    Ok((settlement, dirty))
}

pub fn accrued(own: &mut Evaluation) -> Result<f64> {
    Ok(own.valuation.live.trade.position * own.valuation.settlement()?.accrued + 0.0)
}

pub fn clean_price(own: &mut Evaluation) -> Result<f64> {
    let (settlement, dirty) = settled(own)?;
    Ok(100.0 * (dirty - settlement.accrued) / settlement.face)
}

/// The continuous rate at which amounts, each with its years, are worth `price`.
fn continuous_yield(flows: impl Iterator<Item = [f64; 2]> + Clone, price: f64) -> Result<f64> {
    let longest = flows.clone().fold(0.0, |most, flow| flow[1].max(most));
    if !(longest > 0.0 && price > 0.0) {
        return Err(error!(
            NoSolution,
            "the bond has no time or no value left, so no yield; ask for price"
        ));
    }
    let most = (50.0 / longest).max(5.0);
    Ok(roots::rising((-most, most), 0.0, 1e-13, |rate| {
        let (value, slope) = flows.clone().fold((0.0, 0.0), |sum, [amount, years]| {
            let value = amount * libm::exp(-rate * years);
            (sum.0 + value, sum.1 + value * years)
        });
        (libm::log(price / value.max(1e-300)), slope / value)
    }))
}

/// A continuous spread, over the zero rate to maturity, with the coupons' compounding.
fn compounded(spread: f64, settlement: &Settlement, curves: &Curves) -> f64 {
    let (times, maturity) =
        (settlement.frequency(), settlement.flows.last().map_or(1.0, |flow| flow.time));
    let zero = -curves.discount.log_discount_at(maturity) / maturity;
    times * libm::exp(zero / times) * libm::expm1(spread / times)
}

pub fn oas(own: &mut Evaluation) -> Result<f64> {
    let settlement = own.valuation.settlement()?;
    settlement.check_outstanding()?;
    Ok(compounded(own.valuation.live.trade.credit_spread, &settlement, &own.valuation.model.curves))
}

pub fn z_spread(own: &mut Evaluation) -> Result<f64> {
    let (settlement, dirty) = settled(own)?;
    let flows = settlement
        .flows
        .iter()
        .map(|flow| [flow.value / settlement.discount, flow.time - settlement.time]);
    let spread = own.valuation.live.trade.credit_spread + continuous_yield(flows, dirty)?;
    Ok(compounded(spread, &settlement, &own.valuation.model.curves))
}

fn compounded_yield(
    settlement: &Settlement,
    flows: impl Iterator<Item = [f64; 2]> + Clone,
    dirty: f64,
) -> Result<f64> {
    let times = settlement.frequency();
    Ok(times * libm::expm1((continuous_yield(flows, dirty)? / times).min(700.0)))
}

pub fn yield_to_maturity(own: &mut Evaluation) -> Result<f64> {
    let (settlement, dirty) = settled(own)?;
    compounded_yield(&settlement, settlement.redemptions().0.iter().copied(), dirty)
}

fn call_yields(own: &mut Evaluation) -> Result<(Vec<Date>, Vec<f64>)> {
    let (settlement, dirty) = settled(own)?;
    let (flows, calls) = settlement.redemptions();
    let to_call = |(date, before, paid): (Date, usize, [f64; 2])| {
        Ok((
            date,
            compounded_yield(&settlement, flows[..before].iter().copied().chain([paid]), dirty)?,
        ))
    };
    calls.into_iter().map(to_call).collect()
}

pub fn yields_to_call(own: &mut Evaluation, name: &'static str) -> Result<Table> {
    let (dates, yields) = call_yields(own)?;
    Ok(Table::list(name, yields, Labels::Dates(dates)))
}

pub fn yield_to_worst(own: &mut Evaluation) -> Result<f64> {
    Ok(call_yields(own)?.1.into_iter().fold(yield_to_maturity(own)?, f64::min))
}

/// The duration and the convexity.
pub fn effective(own: &mut Evaluation) -> Result<[f64; 2]> {
    if let Some(found) = own.effective {
        return Ok(found);
    }
    let (dirty, step, curves) =
        (settled(own)?.1, own.valuation.step(), &own.valuation.model.curves);
    let moved = own
        .valuation
        .dirty_prices(2, |i| curves.map(|curve| curve.shifted(|_| [step, -step][i])))?;
    let duration = (moved[1] - moved[0]) / (2.0 * step * dirty);
    Ok(*own
        .effective
        .insert([duration, (moved[0] + moved[1] - 2.0 * dirty) / (step * step * dirty)]))
}

pub fn key_rate_durations(own: &mut Evaluation, name: &'static str) -> Result<Table> {
    let ((settlement, dirty), valuation) = (settled(own)?, &own.valuation);
    let (today, trade) = (valuation.model.curves.valuation(), valuation.live.trade);
    let keys = KEY_RATES.map(|key| Tenor::Months(key.1).step(today, 1));
    let share = |key: usize, date: Date| {
        let mut near = neighbours(&keys, |own| f64::from(own.serial()), f64::from(date.serial()));
        near.find(|own| *own.0 == keys[key]).map_or(0.0, |own| own.1)
    };
    // With a pillar at each key and each payment, a curve moves as it is told to, however few pillars it had.
    let dates =
        keys.iter().chain(&trade.legs.dates).chain([&settlement.date]).copied().collect::<Vec<_>>();
    let curves = valuation.model.curves.map(|curve| curve.with_pillars(&dates));

    let mut slopes = None;
    if valuation.model.adjoint().is_some()
        && !valuation.settings.bumps
        && !settlement.keeps_floating_flow()
    {
        let model = valuation.model.changed(on(curves.clone()))?;
        let live = LiveRights::new(trade, &model.curves)?;
        let risk = Valuation::new(&model, &live, valuation.settings)?
            .adjoint(Wanted { curves: true, ..Wanted::default() })?;
        slopes = risk.map(|(_, mut risk)| {
            settlement.turn_into_dirty(dirty, &curves, &mut risk.curves);
            let of_curve = |key: usize, curve: &Curve, by_nodes: &[f64]| -> f64 {
                let pillars = curve.pillars().iter().zip(curve.pillar_times()).zip(&by_nodes[1..]);
                pillars.map(|((&date, time), slope)| share(key, date) * time * slope).sum()
            };
            let of_key = |key: usize| {
                let forward = curves
                    .forward
                    .as_ref()
                    .map_or(0.0, |curve| of_curve(key, curve, &risk.curves.forward));
                of_curve(key, &curves.discount, &risk.curves.discount) + forward
            };
            (0..keys.len()).map(of_key).collect()
        });
    }
    let slopes: Vec<f64> = match slopes {
        Some(slopes) => slopes,
        None => {
            let step = if valuation.step() == STEPS[0] { BASIS_POINT } else { STEPS[1] };
            let moved = |i: usize| {
                curves.map(|curve| {
                    curve.shifted(|own| [step, -step][i % 2] * share(i / 2, curve.pillars()[own]))
                })
            };
            valuation
                .dirty_prices(2 * keys.len(), moved)?
                .chunks(2)
                .map(|pair| (pair[0] - pair[1]) / (2.0 * step))
                .collect()
        }
    };
    let durations = slopes.into_iter().map(|slope| 0.0 - slope / dirty).collect();
    Ok(Table::list(name, durations, Labels::Words(KEY_RATES.map(|key| key.0).into())))
}
