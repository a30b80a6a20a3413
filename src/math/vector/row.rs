//! One number for each path of a block, and sums over such rows.

use std::ops::{Add, AddAssign, Div, Mul, MulAssign, Neg, Sub, SubAssign};

use fearless_simd::{dispatch, f64x8, prelude::*};

use super::{LANES, cdf_in_place, exp_in_place, level};

/// The paths of a block.
pub const PATHS: usize = 32;

#[derive(Clone, Copy, Debug, Default)]
#[repr(C, align(64))]
pub struct Row(pub [f64; PATHS]);

/// Runs `work` with the widest instructions. Only what is inlined into it has them.
#[inline(always)]
pub fn widest<T>(work: impl FnOnce() -> T) -> T {
    dispatch!(level(), _simd => work())
}

impl Row {
    pub const ZERO: Self = Self::all(0.0);
    pub const ONE: Self = Self::all(1.0);

    #[inline(always)]
    pub const fn all(value: f64) -> Self {
        Self([value; PATHS])
    }

    #[inline(always)]
    pub fn from_fn(mut value: impl FnMut(usize) -> f64) -> Self {
        let mut row = Self::ZERO;
        for path in 0..PATHS {
            row.0[path] = value(path);
        }
        row
    }

    #[inline(always)]
    pub fn map(self, mut change: impl FnMut(f64) -> f64) -> Self {
        Self::from_fn(|path| change(self.0[path]))
    }

    #[inline(always)]
    pub fn zip(self, other: Self, join: impl Fn(f64, f64) -> f64) -> Self {
        Self::from_fn(|path| join(self.0[path], other.0[path]))
    }

    /// 1 where it is above zero, and else 0.
    #[inline(always)]
    pub fn positive(self) -> Self {
        self.map(|value| if value > 0.0 { 1.0 } else { 0.0 })
    }

    /// Not a number becomes `low`.
    #[inline(always)]
    pub fn at_least(self, low: f64) -> Self {
        self.map(|value| if value > low { value } else { low })
    }

    #[inline(always)]
    pub fn within(self, low: f64, high: f64) -> Self {
        self.at_least(low).map(|value| if value < high { value } else { high })
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.zip(other, |a, b| if a > b { a } else { b })
    }

    #[inline(always)]
    pub fn sum(self) -> f64 {
        let mut sums = [0.0; LANES];
        for chunk in self.0.as_chunks::<LANES>().0 {
            sums.iter_mut().zip(chunk).for_each(|(sum, value)| *sum += value);
        }
        sums.iter().sum()
    }

    #[inline(always)]
    pub fn exp(mut self) -> Self {
        exp_in_place(&mut self.0);
        self
    }

    #[inline(always)]
    pub fn cdf(mut self) -> Self {
        cdf_in_place(&mut self.0);
        self
    }

    /// Good to 1e-12, for positive numbers that are not subnormal.
    #[inline(always)]
    pub fn ln(self) -> Self {
        const ROOT_HALF: u64 = std::f64::consts::FRAC_1_SQRT_2.to_bits();
        const TWO_TO_52: f64 = 4_503_599_627_370_496.0;
        self.map(|value| {
            let biased = (value.to_bits() + (1f64.to_bits() - ROOT_HALF)) >> 52;
            let power = f64::from_bits(biased | TWO_TO_52.to_bits()) - (TWO_TO_52 + 1023.0);
            let rest = f64::from_bits(value.to_bits() + 1f64.to_bits() - (biased << 52));
            let ratio = (rest - 1.0) / (rest + 1.0);
            let odd = [13.0, 11.0, 9.0, 7.0, 5.0, 3.0, 1.0];
            let series = odd.iter().fold(0.0, |sum, n| sum * (ratio * ratio) + 2.0 / n);
            power * std::f64::consts::LN_2 + ratio * series
        })
    }
}

macro_rules! operator {
    ($name:ident, $method:ident $(, $assigning:ident, $assign:ident)?) => {
        impl $name for Row {
            type Output = Row;
            #[inline(always)]
            fn $method(self, other: Row) -> Row {
                self.zip(other, f64::$method)
            }
        }

        impl $name<f64> for Row {
            type Output = Row;
            #[inline(always)]
            fn $method(self, other: f64) -> Row {
                self.map(|value| value.$method(other))
            }
        }

        $(impl $assigning for Row {
            #[inline(always)]
            fn $assign(&mut self, other: Row) {
                *self = self.$method(other);
            }
        })?
    };
}

operator!(Add, add, AddAssign, add_assign);
operator!(Sub, sub, SubAssign, sub_assign);
operator!(Mul, mul, MulAssign, mul_assign);
operator!(Div, div);

impl Neg for Row {
    type Output = Row;
    #[inline(always)]
    fn neg(self) -> Row {
        self * -1.0
    }
}

#[inline(always)]
pub(super) fn load<S: Simd>(simd: S, row: &Row, chunk: usize) -> f64x8<S> {
    f64x8::load_array_ref(simd, &row.0.as_chunks::<LANES>().0[chunk])
}

#[inline(always)]
pub(super) fn store<S: Simd>(values: f64x8<S>, row: &mut Row, chunk: usize) {
    values.store_array(&mut row.0.as_chunks_mut::<LANES>().0[chunk]);
}

/// At least `count` rows, whose values are left over.
#[inline]
pub fn room(scratch: &mut Vec<Row>, count: usize) -> &mut [Row] {
    if scratch.len() < count {
        scratch.resize(count, Row::ZERO);
    }
    &mut scratch[..count]
}

/// The sum of `weights[i] * rows[i]`.
pub fn weighted(weights: &[f64], rows: &[Row]) -> Row {
    #[inline(always)]
    fn with<S: Simd>(simd: S, weights: &[f64], rows: &[Row]) -> Row {
        let (mut sums, mut out) = ([f64x8::splat(simd, 0.0); PATHS / LANES], Row::ZERO);
        for (&weight, row) in weights.iter().zip(rows) {
            for (chunk, sum) in sums.iter_mut().enumerate() {
                *sum = load(simd, row, chunk).mul_add(weight, *sum);
            }
        }
        for (chunk, sum) in sums.into_iter().enumerate() {
            store(sum, &mut out, chunk);
        }
        out
    }
    dispatch!(level(), simd => with(simd, weights, rows))
}

/// Adds the product of each pair of rows, summed over the paths, to a lower triangle that is packed
/// row by row. Each entry keeps eight partial sums.
pub fn add_products(rows: &[Row], triangle: &mut [[f64; LANES]]) {
    #[inline(always)]
    fn with<S: Simd>(simd: S, rows: &[Row], mut triangle: &mut [[f64; LANES]]) {
        for (i, row) in rows.iter().enumerate() {
            let own = [0, 1, 2, 3].map(
                #[inline(always)]
                |chunk| load(simd, row, chunk),
            );
            let sums = triangle.split_off_mut(..=i).expect("the triangle has a row for each");
            for (sum, other) in sums.iter_mut().zip(rows) {
                let mut total = f64x8::load_array_ref(simd, sum);
                for (chunk, own) in own.into_iter().enumerate() {
                    total = load(simd, other, chunk).mul_add(own, total);
                }
                total.store_array(sum);
            }
        }
    }
    dispatch!(level(), simd => with(simd, rows, triangle));
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_logarithm_matches_the_scalar_one() {
        let values = Row::from_fn(|path| {
            1.37f64.powi(path as i32 - 16) * 10f64.powi(path as i32 % 5 * 60 - 120)
        });
        for (ours, value) in values.ln().0.iter().zip(values.0) {
            assert!((ours - value.ln()).abs() < 1e-12, "{value}");
        }
    }
}
