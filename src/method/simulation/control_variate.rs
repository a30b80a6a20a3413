//! The control variate: the gains of a hedge that is reset on each exercise date.
//!
//! It holds the next right's flows, a far right's, and the square of the shock less one. Each gain
//! has a mean of zero, so any holdings leave the price unbiased. They are found by regression, as
//! broken lines in the next right's value. The same hedge takes the noise out of the values to which
//! rules are fitted, and out of the upper bound's inner paths.

use super::observer::{DEFLATOR, EXERCISE, FAR, NEXT, SETTLED, SHOCK, WAS_FAR};
use super::training::{Training, quantiles};
use crate::base::error::Result;
use crate::math::normal::cdf;
use crate::math::regression::Products;
use crate::math::vector::{Row, room, weighted, widest};

/// The lines bend at these deviations of the next right's value.
const KNOTS: [f64; 9] = [-2.4, -1.7, -1.1, -0.5, 0.0, 0.5, 1.1, 1.7, 2.4];
const RAMPS: usize = KNOTS.len() - 1;
/// Features are: a constant, the ramps, their mean, a bell, and the bell times the curve's twist.
const LINES: usize = RAMPS + 1;
const FEATURES: usize = LINES + 3;
const MEAN: usize = LINES;
const BELL: usize = LINES + 1;
const TWIST: usize = LINES + 2;
/// The gain and the feature of each term of the hedge.
const TERMS: [(usize, usize); 2 * LINES + 5] = {
    let (mut terms, mut line) = ([(0, TWIST); 2 * LINES + 5], 0);
    while line < LINES {
        (terms[line], terms[LINES + line]) = ((0, line), (2, line));
        line += 1;
    }
    (terms[2 * LINES], terms[2 * LINES + 1], terms[2 * LINES + 2], terms[2 * LINES + 3]) =
        ((1, 0), (1, MEAN), (1, BELL), (2, TWIST));
    terms
};
/// The value's own level takes the features and two more.
const LEVELS: usize = FEATURES + 2;

pub struct ControlVariate {
    /// The start of each ramp, and one over its width.
    ramps: [(f64, f64); RAMPS],
    /// The twist is the far value less a line in the next, in deviations.
    twist: [f64; 3],
    /// For each gain, the weight of each feature.
    weights: [[f64; FEATURES]; 3],
    settles: bool,
}

/// The three gains from one observation to the next, in the units of the first. A settlement is no part of them.
#[inline(always)]
pub fn gains(before: &[Row], observation: &[Row], settles: bool) -> [Row; 3] {
    let discount = observation[DEFLATOR] / before[DEFLATOR];
    let swap =
        if settles { observation[EXERCISE] - observation[SETTLED] } else { observation[EXERCISE] };
    let next = discount * swap - before[NEXT];
    [
        next,
        discount * observation[WAS_FAR] - before[FAR] - next,
        observation[SHOCK] * observation[SHOCK] - 1.0,
    ]
}

impl ControlVariate {
    /// From `date` to the next, on which the option is worth `values`.
    pub fn fit(
        training: &Training,
        (date, settles): (usize, bool),
        values: &[Row],
    ) -> Result<Self> {
        let some = || (0..training.blocks().min(64)).map(|block| training.observation(block, date));
        let knots = quantiles(
            some().flat_map(|observation| observation[NEXT].0).collect(),
            KNOTS.into_iter().map(cdf),
        );
        let ramp = |i: usize| {
            (
                knots[i],
                if knots[i + 1] - knots[i] > 1e-12 {
                    (knots[i + 1] - knots[i]).recip()
                } else {
                    0.0
                },
            )
        };
        let mut line = Products::new(3);
        some().for_each(|observation| line.add(&[Row::ONE, observation[NEXT], observation[FAR]]));
        let (fit, spread) = (line.solve(0.0), line.factor().0[2][2] / line.get(0, 0).sqrt());
        let scale = if spread > 0.0 { spread.recip() } else { 0.0 };
        let mut hedge = Self {
            ramps: std::array::from_fn(ramp),
            twist: [-fit[0] * scale, -fit[1] * scale, scale],
            weights: [[0.0; FEATURES]; 3],
            settles,
        };

        let products = training.products(LEVELS + TERMS.len() + 1, |block, columns| {
            widest(
                #[inline(always)]
                || {
                    let (before, observation) =
                        (training.observation(block, date), training.observation(block, date + 1));
                    let (levels, terms) = columns.split_at_mut(LEVELS);
                    let twist = hedge.features(before, levels);
                    (levels[FEATURES], levels[FEATURES + 1]) = (before[NEXT], twist * levels[MEAN]);
                    let gains = gains(before, observation, settles);
                    for (term, (gain, feature)) in terms.iter_mut().zip(TERMS) {
                        *term = gains[gain] * levels[feature];
                    }
                    terms[TERMS.len()] = training.discount(block, date, date + 1) * values[block];
                },
            );
            true
        })?;
        // A gain that is only rounding, or the square of a shock that no step drew, is no martingale.
        let count = products.get(0, 0);
        let mean = |gain: usize| {
            let term = LEVELS
                + TERMS
                    .iter()
                    .position(|&term| term == (gain, 0))
                    .expect("each has a constant term");
            let (mean, square) = (products.get(term, 0) / count, products.get(term, term) / count);
            square > 1e-22 && mean * mean < 0.25 * square
        };
        let usable = [0, 1, 2].map(mean);
        let kept = |column: usize| {
            TERMS.get(column.wrapping_sub(LEVELS)).is_none_or(|term| usable[term.0])
        };
        for (&weight, (gain, feature)) in
            products.only(kept).solve(1e-7)[LEVELS..].iter().zip(TERMS)
        {
            hedge.weights[gain][feature] = weight;
        }
        Ok(hedge)
    }

    /// Returns the twist.
    #[inline(always)]
    fn features(&self, observation: &[Row], features: &mut [Row]) -> Row {
        let mut sum = Row::ZERO;
        features[0] = Row::ONE;
        for (feature, &(start, slope)) in features[1..].iter_mut().zip(&self.ramps) {
            *feature = ((observation[NEXT] - start) * slope).within(0.0, 1.0);
            sum += *feature;
        }
        let twist =
            (observation[NEXT] * self.twist[1] + observation[FAR] * self.twist[2] + self.twist[0])
                .within(-3.0, 3.0);
        features[MEAN] = sum * (1.0 / RAMPS as f64);
        features[BELL] = features[MEAN] * (Row::ONE - features[MEAN]);
        features[TWIST] = features[BELL] * twist;
        twist
    }

    /// How much of each gain to hold, from this observation on.
    #[inline(always)]
    pub fn holdings(&self, observation: &[Row], scratch: &mut Vec<Row>) -> [Row; 3] {
        let features = room(scratch, FEATURES);
        self.features(observation, features);
        [
            weighted(&self.weights[0], features),
            weighted(&self.weights[1], features),
            weighted(&self.weights[2], features),
        ]
    }

    /// In the units of the observation `before`.
    #[inline(always)]
    pub fn gain(&self, before: &[Row], observation: &[Row], scratch: &mut Vec<Row>) -> Row {
        let (holdings, gains) =
            (self.holdings(before, scratch), gains(before, observation, self.settles));
        holdings[0] * gains[0] + holdings[1] * gains[1] + holdings[2] * gains[2]
    }
}
