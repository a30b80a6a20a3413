//! Rows of standard normals: pseudo-random, or from scrambled Sobol points.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2};

use sobol_burley::parts::{owen_scramble_rev, sobol_rev};

use super::vector::{PATHS, Row, widest};

pub const SOBOL_DIMENSIONS: usize = sobol_burley::NUM_DIMENSIONS as usize;
/// Blocks in one scrambling of the Sobol points.
pub const SOBOL_BLOCKS: usize = (1 << 16) / PATHS;

/// The normal quantile of `(1 + x) / 2`, over `x`, as a polynomial in `√(3 - ln(1 - x²)) - 3`. A
/// least-squares fit, in the variable of Giles (2011), that is good to 4e-6 out to 6.3 deviations.
const QUANTILE: [f32; 14] = [
    3.2334921e+00,
    1.6947482e+00,
    -5.594307e-02,
    -3.4517918e-02,
    5.5685174e-02,
    -3.474625e-02,
    3.2024367e-03,
    1.2655577e-02,
    -7.6975534e-03,
    -1.3360473e-03,
    2.4917736e-03,
    -3.0142628e-04,
    -3.0174002e-04,
    7.884621e-05,
];

/// A key for the stream `index` within `key`, by SplitMix64's finaliser.
pub fn substream(key: u64, index: u64) -> u64 {
    let mut bits = key ^ (index + 1).wrapping_mul(0x9e37_79b9_7f4a_7c15);
    bits = (bits ^ bits >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ bits >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ bits >> 31
}

/// The chance in both tails beyond `bits` over 2³², at the middle of that step.
#[inline(always)]
fn tails(bits: u32) -> f32 {
    ((bits as i32 ^ bits as i32 >> 31) as f32 + 0.5) * (1.0 / 2_147_483_648.0)
}

/// What is under the root in the variable of [`QUANTILE`].
#[inline(always)]
fn depth(tails: f32) -> f32 {
    let inner = (tails * (2.0 - tails)).to_bits() as i32;
    let power = (inner - FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let rest = f32::from_bits((inner - (power << 23)) as u32);
    let ratio = (rest - 1.0) / (rest + 1.0);
    let square = ratio * ratio;
    let series = (2.0 + square * (2.0 / 3.0)) + square * square * (0.4 + square * (2.0 / 7.0));
    3.0 - power as f32 * LN_2 - ratio * series
}

/// Each stage is a loop of its own, as one long chain would leave the processor waiting on itself.
fn normals(bits: &[u32; PATHS], row: &mut Row) {
    widest(
        #[inline(always)]
        || {
            let (mut xs, mut sums) = ([0.0; PATHS], [0.0; PATHS]);
            for path in 0..PATHS {
                xs[path] = depth(tails(bits[path]));
            }
            for x in &mut xs {
                *x = x.sqrt() - 3.0;
            }
            for pair in QUANTILE.as_chunks::<2>().0.iter().rev() {
                for (sum, x) in sums.iter_mut().zip(xs) {
                    *sum = *sum * (x * x) + (pair[0] + pair[1] * x);
                }
            }
            for (sum, &bits) in sums.iter_mut().zip(bits) {
                *sum = f32::from_bits((*sum * (tails(bits) - 1.0)).to_bits() ^ (bits & 1 << 31));
            }
            row.0 = sums.map(f64::from);
        },
    );
}

pub struct Stream(fastrand::Rng);

impl Stream {
    pub fn new(key: u64) -> Self {
        Self(fastrand::Rng::with_seed(key))
    }

    pub fn fill(&mut self, row: &mut Row) {
        let mut bits = [0; PATHS];
        for pair in bits.as_chunks_mut::<2>().0 {
            let word = self.0.u64(..);
            *pair = [word as u32, (word >> 32) as u32];
        }
        normals(&bits, row);
    }
}

/// Joe and Kuo's Sobol points under Owen's scrambling.
pub struct Sobol {
    /// For each dimension, the first block's points with their bits reversed.
    first: Vec<[u32; PATHS]>,
}

impl Sobol {
    pub fn new(dimensions: usize) -> Self {
        let points = |dimension| {
            std::array::from_fn(|path| sobol_rev((path as u32).reverse_bits(), dimension))
        };
        Self { first: (0..dimensions.min(SOBOL_DIMENSIONS) as u32).map(points).collect() }
    }

    pub fn dimensions(&self) -> usize {
        self.first.len()
    }

    /// One dimension of a block of points, under the scrambling `key`.
    pub fn fill(&self, key: u64, block: usize, dimension: usize, row: &mut Row) {
        let offset = sobol_rev(((block * PATHS) as u32).reverse_bits(), dimension as u32);
        let (key, mut bits) = (substream(key, dimension as u64), self.first[dimension]);
        // The crate's hash leaves each point nearly uniform, and the digital shift exactly so.
        let (scramble, shift) = (key as u32, (key >> 32) as u32);
        widest(
            #[inline(always)]
            || {
                for bits in &mut bits {
                    *bits = owen_scramble_rev(*bits ^ offset, scramble).reverse_bits() ^ shift;
                }
            },
        );
        normals(&bits, row);
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::normal::{cdf, quantile};

    #[test]
    fn normals_match_the_quantile_at_every_size() {
        let normal = |bits| {
            let mut row = Row::ZERO;
            normals(&[bits; PATHS], &mut row);
            row.0[PATHS - 1]
        };
        for bits in (0..=310).map(|tenths| 2f64.powf(f64::from(tenths) / 10.0) as u32 - 1) {
            let exact = quantile((f64::from(bits) + 0.5) / 4_294_967_296.0);
            let allowed = if exact > -3.0 { 2e-6 } else { 3e-5 };
            assert!((normal(bits) - exact).abs() < allowed, "{bits}: {}", normal(bits));
            assert_eq!(normal(!bits), -normal(bits));
        }
    }

    #[test]
    fn scrambled_points_keep_one_in_each_square() {
        let (sobol, mut counts) = (Sobol::new(2), [[0; 16]; 16]);
        for block in 0..256 / PATHS {
            let [mut across, mut down] = [Row::ZERO; 2];
            sobol.fill(7, block, 0, &mut across);
            sobol.fill(7, block, 1, &mut down);
            for (x, y) in across.0.into_iter().zip(down.0) {
                counts[(16.0 * cdf(x)) as usize][(16.0 * cdf(y)) as usize] += 1;
            }
        }
        assert_eq!(counts, [[1; 16]; 16]);
    }
}
