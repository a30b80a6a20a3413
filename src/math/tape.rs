//! Derivatives for many inputs at once: each operation is recorded, and the record is run backwards.

use std::cell::RefCell;
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::normal;
use super::real::Real;

/// For each number, the two that it was made from, and its slope for each. Number 0 is every constant.
pub struct Tape(RefCell<Vec<[(u32, f64); 2]>>);

#[derive(Clone, Copy)]
pub struct Taped<'t> {
    value: f64,
    index: u32,
    /// `None` for a constant.
    tape: Option<&'t Tape>,
}

const NOTHING: (u32, f64) = (0, 0.0);

impl Tape {
    pub fn new() -> Self {
        let mut record = Vec::with_capacity(30);
        record.push([NOTHING; 2]);
        Self(record.into())
    }

    #[inline]
    pub fn input(&self, value: f64) -> Taped<'_> {
        self.push(value, [NOTHING; 2])
    }

    #[inline]
    fn push(&self, value: f64, parents: [(u32, f64); 2]) -> Taped<'_> {
        let mut record = self.0.borrow_mut();
        record.push(parents);
        Taped { value, index: (record.len() - 1) as u32, tape: Some(self) }
    }

    /// Sets `slopes` to the derivatives of `output`, which [`Taped::slope`] reads, and forgets the record.
    pub fn unwind(&self, output: Taped, slopes: &mut Vec<f64>) {
        let mut record = self.0.borrow_mut();
        slopes.clear();
        slopes.resize(record.len(), 0.0);
        slopes[output.index as usize] = 1.0;
        for (index, parents) in record.iter().enumerate().skip(1).rev() {
            let own = slopes[index];
            if own != 0.0 {
                parents.iter().for_each(|&(parent, slope)| slopes[parent as usize] += own * slope);
            }
        }
        record.truncate(1);
    }
}

impl Taped<'_> {
    pub fn is_constant(self) -> bool {
        self.tape.is_none()
    }

    pub fn slope(self, slopes: &[f64]) -> f64 {
        slopes[self.index as usize]
    }

    #[inline]
    fn chain(self, value: f64, slope: f64) -> Self {
        self.tape.map_or(value.into(), |tape| tape.push(value, [(self.index, slope), NOTHING]))
    }

    #[inline]
    fn join(self, other: Self, value: f64, [own, others]: [f64; 2]) -> Self {
        let parents = [(self.index, own), (other.index, others)];
        self.tape.or(other.tape).map_or(value.into(), |tape| tape.push(value, parents))
    }
}

impl Real for Taped<'_> {
    fn value(self) -> f64 {
        self.value
    }

    fn exponential(self) -> Self {
        let value = libm::exp(self.value);
        self.chain(value, value)
    }

    fn logarithm(self) -> Self {
        self.chain(libm::log(self.value), self.value.recip())
    }

    fn root(self) -> Self {
        let value = self.value.sqrt();
        self.chain(value, 0.5 / value)
    }

    #[inline]
    fn with_slopes<const N: usize>(value: f64, slopes: [(Self, f64); N]) -> Self {
        let mut live = slopes.into_iter().filter(|own| !own.0.is_constant());
        let first = live.next().unwrap_or((value.into(), 0.0));
        let second = live.next().unwrap_or((value.into(), 0.0));
        let pair = first.0.join(second.0, value, [first.1, second.1]);
        live.fold(pair, |sum, (next, slope)| sum.join(next, value, [1.0, slope]))
    }

    fn mills(self) -> (Self, Self) {
        let (ratio, excess) = normal::mills(self.value);
        (self.chain(ratio, -excess), self.chain(excess, self.value * excess - ratio))
    }
}

impl From<f64> for Taped<'_> {
    fn from(value: f64) -> Self {
        Self { value, index: 0, tape: None }
    }
}

impl Sum for Taped<'_> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.reduce(|sum, term| sum + term).unwrap_or(0.0.into())
    }
}

impl Neg for Taped<'_> {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

macro_rules! operators {
    ($($name:ident $method:ident |$a:pat_param, $b:pat_param| $slopes:expr;)*) => {$(
        impl $name for Taped<'_> {
            type Output = Self;

            #[inline]
            fn $method(self, other: Self) -> Self {
                let ($a, $b) = (self.value, other.value);
                self.join(other, self.value.$method(other.value), $slopes)
            }
        }

        impl $name<f64> for Taped<'_> {
            type Output = Self;

            #[inline]
            fn $method(self, other: f64) -> Self {
                self.$method(Self::from(other))
            }
        }
    )*};
}

operators! {
    Add add |_, _| [1.0, 1.0];
    Sub sub |_, _| [1.0, -1.0];
    Mul mul |a, b| [b, a];
    Div div |a, b| [1.0 / b, -a / (b * b)];
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::real::{Dual, Second};

    fn formula<R: Real>([x, y]: [R; 2]) -> R {
        let (ratio, excess) = (x * 3.0 - y).mills();
        (x / y + 2.0).logarithm() * (-y).exponential() + (ratio - excess / 4.0).root() - 1.0
    }

    #[test]
    fn the_tape_and_dual_numbers_agree_with_differences() {
        for point in [[0.4, 0.7], [3.0, 0.5]] {
            let moved = |i: usize, step: f64| [0, 1].map(|j| point[j] + f64::from(i == j) * step);
            let (tape, mut slopes) = (Tape::new(), Vec::new());
            let inputs = point.map(|x| tape.input(x));
            tape.unwind(formula(inputs), &mut slopes);
            let second = formula(Second::variables(Dual::variables(point)));
            for (i, input) in inputs.iter().enumerate() {
                let [up, down] = [1e-5, -1e-5].map(|step| formula(Dual::variables(moved(i, step))));
                let slope = (up.real - down.real) / 2e-5;
                assert!((input.slope(&slopes) - slope).abs() < 1e-9);
                assert!((second.real.slopes[i] - slope).abs() < 1e-9);
                let bend = (up.slopes[0] - down.slopes[0]) / 2e-5;
                assert!((second.slopes[i].slopes[0] - bend).abs() < 1e-8);
            }
        }
    }
}
