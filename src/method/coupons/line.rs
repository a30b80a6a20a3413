//! Gaussian claims along a line of equally spaced states.

use super::gaussian::Claim;
use crate::math::vector::{self, Exponential, widest};

/// A function on some nodes: a smooth part, and multiples of the positive parts of others.
#[derive(Default)]
pub struct Gain {
    pub smooth: Vec<f64>,
    weights: Vec<f64>,
    /// One after the other.
    margins: Vec<f64>,
    scratch: Vec<f64>,
}

impl Gain {
    /// Makes it zero on so many nodes.
    pub fn start(&mut self, count: usize) {
        for list in [&mut self.smooth, &mut self.weights, &mut self.margins] {
            list.clear();
        }
        self.smooth.resize(count, 0.0);
    }

    /// Adds `weight` times the positive part of the zeros that are returned, once those are filled in.
    pub fn add_kink(&mut self, weight: f64) -> &mut [f64] {
        let known = self.margins.len();
        self.weights.push(weight);
        self.margins.resize(known + self.smooth.len(), 0.0);
        &mut self.margins[known..]
    }

    /// Adds what the next right's settlement has over this one's. Either may be empty.
    pub fn add_settlements(&mut self, next: &[f64], own: &[f64]) {
        for (sign, values) in [(1.0, next), (-1.0, own)] {
            self.smooth.iter_mut().zip(values).for_each(|(sum, value)| *sum += sign * value);
        }
    }

    /// Each weight, with the values whose positive part it multiplies.
    pub fn kinks(&self) -> impl Iterator<Item = (f64, &[f64])> {
        self.weights.iter().copied().zip(self.margins.chunks(self.smooth.len()))
    }

    /// Its values, where `positive_part` takes that of a function.
    pub fn values(&self, positive_part: &dyn Fn(&[f64]) -> Vec<f64>) -> Vec<f64> {
        let mut values = self.smooth.clone();
        for (weight, margins) in self.kinks() {
            values
                .iter_mut()
                .zip(positive_part(margins))
                .for_each(|(sum, own)| *sum += weight * own);
        }
        values
    }

    /// Adds a multiple of a claim. `bonds` are those of its coupon's start and end, each worth one today.
    ///
    /// The logarithm of their ratio has had the variance `reached`. If no more than `negligible` of it is
    /// left, an option is taken to expire here.
    #[inline]
    pub fn add_claim(
        &mut self,
        (claim, notional): (&Claim, f64),
        [start, end]: [Exponential; 2],
        [reached, negligible]: [f64; 2],
    ) {
        let Claim { side, underlying, strike, power, .. } = *claim;
        let (weight, variance) = (notional * claim.weight, claim.variance_after(reached));
        let ratio = (
            power * (start.start - end.start + 0.5 * (1.0 - power) * reached),
            power * (start.step - end.step),
        );
        let terms = |sign: f64| {
            let grown = Exponential {
                scale: sign * underlying,
                start: end.start + ratio.0,
                step: end.step + ratio.1,
            };
            [grown, Exponential { scale: -sign * strike, ..end }]
        };
        if side == 0.0 || (strike <= 0.0 && side > 0.0) {
            return vector::add_exponentials(&mut self.smooth, &terms(weight));
        }
        if strike <= 0.0 {
            return;
        }
        if variance <= power * power * negligible {
            return vector::add_exponentials(self.add_kink(weight), &terms(side));
        }
        let (count, deviation) = (self.smooth.len(), variance.sqrt());
        let first = side * (libm::log(underlying / strike) + ratio.0 + 0.5 * variance) / deviation;
        let step = side * ratio.1 / deviation;
        self.scratch.clear();
        self.scratch.resize(4 * count, 0.0);
        let (chances, values) = self.scratch.split_at_mut(2 * count);
        for (chances, first) in chances.chunks_mut(count).zip([first, first - side * deviation]) {
            widest(
                #[inline(always)]
                || {
                    (0..count as i32)
                        .zip(chances)
                        .for_each(|(node, own)| *own = first + step * f64::from(node))
                },
            );
        }
        vector::cdf_in_place(chances);
        for ((values, chances), term) in
            values.chunks_mut(count).zip(chances.chunks(count)).zip(terms(side * weight))
        {
            vector::add_exponentials(values, &[term]);
            widest(
                #[inline(always)]
                || {
                    self.smooth
                        .iter_mut()
                        .zip(values.iter().zip(chances))
                        .for_each(|(sum, (value, chance))| *sum += value * chance)
                },
            );
        }
    }
}
