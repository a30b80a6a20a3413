//! One time step of lognormal forwards under the spot measure, across a block of paths.
//!
//! A period's growth, 1 + δL, is a lognormal `level` plus a constant `floor`. Each forward has two
//! rows: its level, and one over its growth.

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::elementary::rough_exp;
use super::row::{PATHS, Row, load, store};
use super::{LANES, level};

/// A lognormal rate explodes on some paths. Its bond is worthless long before this.
const LARGEST_LEVEL: f64 = 1e12;

pub struct ForwardStep<'a> {
    pub floors: &'a [f64],
    /// For each forward: less half its variance over the step, and then its deviation by factor.
    pub terms: &'a [f64],
    /// Whether the drift is the mean of those at the step's start and at its predicted end.
    pub corrects: bool,
}

impl ForwardStep<'_> {
    /// There is a row of `normals` for each factor.
    pub fn apply(&self, forwards: &mut [[Row; 2]], normals: &[Row]) {
        #[inline(always)]
        fn with<S: Simd>(simd: S, step: &ForwardStep, forwards: &mut [[Row; 2]], normals: &[Row]) {
            // With a count that is known when compiling, the running sums stay in registers.
            let zero = f64x8::splat(simd, 0.0);
            match normals.len() {
                1 => step.run(simd, forwards, normals, &mut [zero; 1]),
                2 => step.run(simd, forwards, normals, &mut [zero; 2]),
                3 => step.run(simd, forwards, normals, &mut [zero; 3]),
                count @ ..=16 => step.run(simd, forwards, normals, &mut [zero; 16][..count]),
                count => step.run(simd, forwards, normals, &mut vec![zero; count]),
            }
        }
        dispatch!(level(), simd => with(simd, self, forwards, normals));
    }

    /// Short loops, each of which the processor can overlap with its own next turns.
    #[inline(always)]
    fn run<S: Simd>(
        &self,
        simd: S,
        forwards: &mut [[Row; 2]],
        normals: &[Row],
        sums: &mut [f64x8<S>],
    ) {
        let (stride, one) = (sums.len() + 1, f64x8::splat(simd, 1.0));
        for chunk in 0..PATHS / LANES {
            for (sum, normal) in sums.iter_mut().zip(normals) {
                *sum = load(simd, normal, chunk);
            }
            for ([level, inverse], terms) in
                forwards.iter_mut().zip(self.terms.chunks_exact(stride))
            {
                let share = load(simd, level, chunk) * load(simd, inverse, chunk);
                let exponent = gather(share, f64x8::splat(simd, terms[0]), &terms[1..], sums);
                store(exponent, inverse, chunk);
            }
        }
        // Each second row holds an exponent now, then the level after it, and then a correction.
        for [level, inverse] in forwards.iter_mut() {
            for chunk in 0..PATHS / LANES {
                let growth = rough_exp(simd, load(simd, inverse, chunk));
                store((load(simd, level, chunk) * growth).min(LARGEST_LEVEL), inverse, chunk);
            }
        }
        for ([level, inverse], &floor) in forwards.iter_mut().zip(self.floors) {
            for chunk in 0..PATHS / LANES {
                let (before, after) = (load(simd, level, chunk), load(simd, inverse, chunk));
                store(after, level, chunk);
                let next = if self.corrects {
                    // A quarter of the change in level over growth.
                    (after - before) * (0.25 * floor) / ((after + floor) * (before + floor))
                } else {
                    one / (after + floor)
                };
                store(next, inverse, chunk);
            }
        }
        if !self.corrects {
            return;
        }
        for chunk in 0..PATHS / LANES {
            let zero = f64x8::splat(simd, 0.0);
            sums.fill(zero);
            for ([_, inverse], terms) in forwards.iter_mut().zip(self.terms.chunks_exact(stride)) {
                store(gather(load(simd, inverse, chunk), zero, &terms[1..], sums), inverse, chunk);
            }
        }
        for ([level, inverse], &floor) in forwards.iter_mut().zip(self.floors) {
            for chunk in 0..PATHS / LANES {
                // The correction is tiny, and this square stays positive where it is not.
                let half = load(simd, inverse, chunk);
                let root = half.mul_add(0.5, one).mul_add(half, one);
                let after = load(simd, level, chunk) * (root * root);
                store(after, level, chunk);
                store(one / (after + floor), inverse, chunk);
            }
        }
    }
}

/// Adds `share` of a forward's deviations to the `sums`, and returns `start` plus their product.
#[inline(always)]
fn gather<S: Simd>(
    share: f64x8<S>,
    mut start: f64x8<S>,
    deviations: &[f64],
    sums: &mut [f64x8<S>],
) -> f64x8<S> {
    for (sum, &deviation) in sums.iter_mut().zip(deviations) {
        *sum = share.mul_add(deviation, *sum);
        start = sum.mul_add(deviation, start);
    }
    start
}
