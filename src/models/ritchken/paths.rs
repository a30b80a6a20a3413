//! Paths of Ritchken and Sankarasubramanian's model.
//!
//! The volatility is held over each step, which makes the step Hull-White's. Every bond is then a
//! martingale exactly, however long the steps.

use super::dynamics::Ritchken;
use crate::base::error::{Figure, Result, refuse};
use crate::base::memory::{self, Claim};
use crate::market::Curve;
use crate::math::vector::{Row, room, widest};
use crate::model::paths::{
    BondWeights, Holdings, LEAST_DEFLATOR, PATH_TABLES, Process, Timeline, check_log_stdev,
};

struct Step {
    /// B over the step, and that over its length.
    exposure: f64,
    slope: f64,
    /// Today's forward rate for the step, plus the shift.
    rate: f64,
    /// The root of what ζ gains where the shifted rate is one.
    deviation: f64,
}

/// The state is the deflator, x and ζ, as in Hull-White's paths.
pub struct Paths {
    steps: Vec<Step>,
    /// With each bond's B.
    dates: Vec<(Holdings, Vec<f64>)>,
    /// For each date, the step that ends on it.
    arrivals: Vec<usize>,
    elasticity: f64,
    highest_rate: f64,
    _claim: Claim,
}

impl Paths {
    pub fn new(
        model: &Ritchken,
        curve: &Curve,
        timeline: &Timeline,
        portfolios: &[Vec<BondWeights>],
    ) -> Result<Self> {
        let exposure = |from, to| model.terms.reversion().exposure(-1.0, from, to);
        let mut claim = Claim::default();
        let date = |(&time, portfolios): (&f64, &Vec<BondWeights>)| {
            let (holdings, times) = Holdings::by_time(portfolios);
            claim.keep(holdings.bytes() + memory::size::<f64>(&[times.len()]), &PATH_TABLES)?;
            Ok((holdings, times.iter().map(|&maturity| exposure(time, maturity)).collect()))
        };
        let dates = timeline.dates.iter().zip(portfolios).map(date).collect::<Result<_>>()?;
        let horizon = portfolios
            .iter()
            .flatten()
            .filter_map(|flows| flows.last())
            .fold(0.0, |most, flow| flow.0.max(most));
        claim.keep(memory::size::<Step>(&[timeline.times.len()]), &PATH_TABLES)?;
        let (mut steps, mut variance) = (Vec::with_capacity(timeline.times.len()), 0.0);
        for (from, to) in timeline.steps() {
            let length = (to - from).max(1e-3);
            let forward =
                (curve.log_discount_at(from) - curve.log_discount_at(from + length)) / length;
            if forward + model.shift <= 0.0 && model.elasticity > 0.0 {
                refuse!(
                    "the forward rate {from:.1} years from now is {}, where Ritchken-Sankarasubramanian \
                     with rate_shift={} has no volatility; set a larger rate_shift",
                    Figure(forward),
                    model.shift
                );
            }
            let deviation = (model.terms.variance(to) - model.terms.variance(from)).max(0.0).sqrt();
            variance +=
                (deviation * model.normal_units(forward) * exposure(to, horizon.max(to))).powi(2);
            let slope = exposure(from, from + length) / length;
            steps.push(Step {
                exposure: exposure(from, to),
                slope,
                rate: forward + model.shift,
                deviation,
            });
        }
        check_log_stdev(variance.sqrt())?;
        let arrivals = timeline
            .dates
            .iter()
            .map(|&date| timeline.times.partition_point(|&end| end < date))
            .collect();
        Ok(Self {
            steps,
            dates,
            arrivals,
            elasticity: model.elasticity,
            highest_rate: Ritchken::RATES.1 + model.shift,
            _claim: claim,
        })
    }
}

#[inline(always)]
fn bond(exposure: f64, state: &[Row]) -> Row {
    ((state[1] + state[2] * (0.5 * exposure)) * -exposure).exp()
}

impl Process for Paths {
    fn factors(&self) -> usize {
        1
    }

    fn start(&self) -> Vec<f64> {
        vec![1.0, 0.0, 0.0]
    }

    fn rows(&self) -> usize {
        3 + 2 * self.dates.iter().map(|(_, bonds)| bonds.len()).max().unwrap_or(0)
    }

    fn advance(&self, step: usize, state: &mut [Row], normals: &[Row]) {
        let step = &self.steps[step];
        widest(
            #[inline(always)]
            || {
                let rate = (state[1] * step.slope + step.rate)
                    .within(Ritchken::RATES.0, self.highest_rate);
                let deviation = (rate.ln() * self.elasticity).exp() * step.deviation;
                state[0] = (state[0] * bond(step.exposure, state)).at_least(LEAST_DEFLATOR);
                state[1] += state[2] * step.exposure + deviation * normals[0];
                state[2] += deviation * deviation;
            },
        );
    }

    fn value(&self, date: usize, state: &[Row], values: &mut [Row], scratch: &mut Vec<Row>) -> Row {
        let (holdings, exposures) = &self.dates[date];
        let prices = room(scratch, exposures.len());
        widest(
            #[inline(always)]
            || {
                for (price, &exposure) in prices.iter_mut().zip(exposures) {
                    *price = bond(exposure, state);
                }
            },
        );
        holdings.value(prices, values);
        state[0]
    }

    fn coordinates(&self, date: usize, state: &[Row], coordinates: &mut Vec<Row>) {
        // This power of the rate has a volatility that does not depend on it.
        let power = (1.0 - self.elasticity).max(0.01);
        let rate = self
            .steps
            .get(self.arrivals[date])
            .map_or(Row::ONE, |step| state[1] * step.slope + step.rate);
        let levelled = (rate.at_least(Ritchken::RATES.0).ln() * power).exp();
        coordinates.extend([if self.elasticity > 0.0 { levelled } else { rate }, state[2]]);
    }
}
