//! Exact paths of a Gaussian model, with one factor or two.
//!
//! Each step is taken under the forward measure of its end. With the state x = y - ζG(t), a bond is
//! its forward price times exp(-Bx - BζB/2), where B = ∫ exp(-A) from t to its maturity.

use super::process::{
    BondWeights, Holdings, LEAST_DEFLATOR, PATH_TABLES, Paths, Process, check_log_stdev,
};
use super::timeline::Timeline;
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::market::Curve;
use crate::math::vector::{Row, exp_in_place, room, widest};
use crate::model::gaussian::Gaussian;
use crate::model::two_factor::{Covariance, Pair, TwoFactor, dot};

/// The logarithm of a bond over its forward price, as a line in the state.
#[derive(Clone, Copy)]
struct Bond {
    slopes: Pair,
    constant: f64,
}

struct Step {
    bond: Bond,
    drift: Pair,
    /// The states' moves for each normal.
    axes: [Pair; 2],
}

/// The state is the deflator, and then x.
struct Exact {
    factors: usize,
    steps: Vec<Step>,
    dates: Vec<(Holdings, Vec<Bond>)>,
    /// For each date: the direction of its next rate, and another.
    views: Vec<[Pair; 2]>,
    _claim: Claim,
}

impl Bond {
    fn new(exposure: Pair, covariance: Covariance) -> Self {
        Self { slopes: exposure.map(|value| -value), constant: -0.5 * covariance.of(exposure) }
    }

    #[inline(always)]
    fn log(&self, state: &[Row]) -> Row {
        let first = state[1] * self.slopes[0] + self.constant;
        if let Some(&second) = state.get(2) { first + second * self.slopes[1] } else { first }
    }
}

impl Paths for Gaussian {
    fn process(
        &self,
        _: &Curve,
        timeline: &Timeline,
        (portfolios, horizon): (&[Vec<BondWeights>], f64),
    ) -> Result<Box<dyn Process>> {
        let exposure = |from, to| [self.reversion().exposure(-1.0, from, to), 0.0];
        let covariance = |time| Covariance([self.variance(time), 0.0, 0.0]);
        Ok(Box::new(Exact::new(1, &exposure, &covariance, timeline, portfolios, horizon)?))
    }
}

impl Paths for TwoFactor {
    fn process(
        &self,
        _: &Curve,
        timeline: &Timeline,
        (portfolios, horizon): (&[Vec<BondWeights>], f64),
    ) -> Result<Box<dyn Process>> {
        self.check(horizon)?;
        let (exposure, covariance) =
            (|from, to| self.loading(from, to), |time| self.covariance(time));
        Ok(Box::new(Exact::new(2, &exposure, &covariance, timeline, portfolios, horizon)?))
    }
}

impl Exact {
    fn new(
        factors: usize,
        exposure: &dyn Fn(f64, f64) -> Pair,
        covariance: &dyn Fn(f64) -> Covariance,
        timeline: &Timeline,
        portfolios: &[Vec<BondWeights>],
        horizon: f64,
    ) -> Result<Self> {
        let mut variance = 0.0;
        let step = |(from, to)| {
            let (before, to_end) = (covariance(from), exposure(to, horizon));
            let (added, over) = (covariance(to).less(before), exposure(from, to));
            variance += added.of(to_end);
            // The first normal moves the longest bond, so that it is the one that matters most.
            Step {
                bond: Bond::new(over, before),
                drift: before.times(over),
                axes: added.axes(exposure(to, horizon.max(to + 1.0))),
            }
        };
        let mut claim = Claim::default();
        claim.keep(memory::size::<Step>(&[timeline.times.len()]), &PATH_TABLES)?;
        let steps = timeline.steps().map(step).collect();
        check_log_stdev(variance.sqrt())?;
        let date = |(&time, portfolios): (&f64, &Vec<BondWeights>)| {
            let ((holdings, times), reached) = (Holdings::by_time(portfolios), covariance(time));
            claim.keep(holdings.bytes() + memory::size::<Bond>(&[times.len()]), &PATH_TABLES)?;
            let bonds = times.iter().map(|&maturity| Bond::new(exposure(time, maturity), reached));
            Ok((holdings, bonds.collect()))
        };
        let view = |&time: &f64| {
            let rate = exposure(time, time + 0.5);
            [rate, [rate[0], -rate[1]]]
        };
        let dates = timeline.dates.iter().zip(portfolios).map(date).collect::<Result<_>>()?;
        let views = timeline.dates.iter().map(view).collect();
        Ok(Self { factors, steps, dates, views, _claim: claim })
    }
}

impl Process for Exact {
    fn factors(&self) -> usize {
        self.factors
    }

    fn start(&self) -> Vec<f64> {
        [1.0, 0.0, 0.0][..=self.factors].to_vec()
    }

    fn rows(&self) -> usize {
        3 + 2 * self.dates.iter().map(|(_, bonds)| bonds.len()).max().unwrap_or(0)
    }

    fn advance(&self, step: usize, state: &mut [Row], normals: &[Row]) {
        let step = &self.steps[step];
        widest(
            #[inline(always)]
            || {
                state[0] = (state[0] * step.bond.log(state).exp()).at_least(LEAST_DEFLATOR);
                for (i, x) in state[1..].iter_mut().enumerate() {
                    *x = *x + step.drift[i];
                    for (&normal, axis) in normals.iter().zip(&step.axes) {
                        *x += normal * axis[i];
                    }
                }
            },
        );
    }

    fn value(&self, date: usize, state: &[Row], values: &mut [Row], scratch: &mut Vec<Row>) -> Row {
        let (holdings, bonds) = &self.dates[date];
        let prices = room(scratch, bonds.len());
        widest(
            #[inline(always)]
            || {
                for (price, bond) in prices.iter_mut().zip(bonds) {
                    *price = bond.log(state);
                    exp_in_place(&mut price.0);
                }
            },
        );
        holdings.value(prices, values);
        state[0]
    }

    fn coordinates(&self, date: usize, state: &[Row], coordinates: &mut Vec<Row>) {
        let along = |view: &Pair| {
            Row::from_fn(|path| dot(*view, [state[1].0[path], state[self.factors].0[path]]))
        };
        coordinates.extend(self.views[date][..self.factors].iter().map(along));
    }
}
