//! Numbers that may carry derivatives, so that a formula is written once for values and for risk.

use std::array::from_fn;
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Sub};

use super::normal;

pub trait Real:
    Copy
    + From<f64>
    + Sum
    + Neg<Output = Self>
    + Add<Output = Self>
    + Sub<Output = Self>
    + Mul<Output = Self>
    + Div<Output = Self>
    + Add<f64, Output = Self>
    + Sub<f64, Output = Self>
    + Mul<f64, Output = Self>
    + Div<f64, Output = Self>
{
    /// False for a plain number, which can skip work that only derivatives need.
    const HAS_DERIVATIVES: bool = true;

    fn value(self) -> f64;
    fn exponential(self) -> Self;
    fn logarithm(self) -> Self;
    fn root(self) -> Self;
    /// As [`normal::mills`].
    fn mills(self) -> (Self, Self);

    fn squared(self) -> Self {
        self * self
    }

    fn inverse(self) -> Self {
        Self::from(1.0) / self
    }

    fn floored(self, floor: f64) -> Self {
        if self.value() < floor { floor.into() } else { self }
    }

    /// A `value` that was found elsewhere, with its slope for each input. Only first derivatives are right.
    fn with_slopes<const N: usize>(value: f64, slopes: [(Self, f64); N]) -> Self {
        if !Self::HAS_DERIVATIVES {
            return value.into();
        }
        slopes.into_iter().fold(value.into(), |sum, (x, slope)| sum + (x - x.value()) * slope)
    }
}

impl Real for f64 {
    const HAS_DERIVATIVES: bool = false;

    fn value(self) -> f64 {
        self
    }

    fn exponential(self) -> Self {
        libm::exp(self)
    }

    fn logarithm(self) -> Self {
        libm::log(self)
    }

    fn root(self) -> Self {
        self.sqrt()
    }

    fn mills(self) -> (Self, Self) {
        normal::mills(self)
    }
}

/// A value with its slopes for `N` variables. One inside another gives second derivatives.
#[derive(Clone, Copy, Debug)]
pub struct Dual<R, const N: usize> {
    pub real: R,
    pub slopes: [R; N],
}

/// A value with its gradient and Hessian.
pub type Second<const N: usize> = Dual<Dual<f64, N>, N>;

impl<R: Real, const N: usize> Dual<R, N> {
    pub fn constant(real: R) -> Self {
        Self { real, slopes: [0.0.into(); N] }
    }

    pub fn variables(reals: [R; N]) -> [Self; N] {
        from_fn(|i| Self { real: reals[i], slopes: from_fn(|j| f64::from(i == j).into()) })
    }

    fn chain(self, real: R, slope: R) -> Self {
        Self { real, slopes: self.slopes.map(|own| own * slope) }
    }
}

impl<R: Real, const N: usize> Real for Dual<R, N> {
    fn value(self) -> f64 {
        self.real.value()
    }

    fn exponential(self) -> Self {
        let real = self.real.exponential();
        self.chain(real, real)
    }

    fn logarithm(self) -> Self {
        self.chain(self.real.logarithm(), self.real.inverse())
    }

    fn root(self) -> Self {
        let real = self.real.root();
        self.chain(real, real.inverse() * 0.5)
    }

    fn mills(self) -> (Self, Self) {
        let (ratio, excess) = self.real.mills();
        (self.chain(ratio, -excess), self.chain(excess, self.real * excess - ratio))
    }
}

impl<R: Real, const N: usize> From<f64> for Dual<R, N> {
    fn from(value: f64) -> Self {
        Self::constant(value.into())
    }
}

impl<R: Real, const N: usize> Sum for Dual<R, N> {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(0.0.into(), |sum, term| sum + term)
    }
}

impl<R: Real, const N: usize> Neg for Dual<R, N> {
    type Output = Self;

    fn neg(self) -> Self {
        self * -1.0
    }
}

macro_rules! operators {
    ($($name:ident $method:ident |$a:ident, $b:ident, $i:ident| $slope:expr, $beside_constant:expr;)*) => {$(
        impl<R: Real, const N: usize> $name for Dual<R, N> {
            type Output = Self;

            fn $method(self, $b: Self) -> Self {
                let $a = self;
                Self { real: $a.real.$method($b.real), slopes: from_fn(|$i| $slope) }
            }
        }

        impl<R: Real, const N: usize> $name<f64> for Dual<R, N> {
            type Output = Self;

            fn $method(self, $b: f64) -> Self {
                let $a = self;
                Self { real: $a.real.$method($b), slopes: from_fn(|$i| $beside_constant) }
            }
        }
    )*};
}

operators! {
    Add add |a, b, i| a.slopes[i] + b.slopes[i], a.slopes[i];
    Sub sub |a, b, i| a.slopes[i] - b.slopes[i], a.slopes[i];
    Mul mul |a, b, i| a.slopes[i] * b.real + a.real * b.slopes[i], a.slopes[i] * b;
    Div div |a, b, i| (a.slopes[i] - a.real / b.real * b.slopes[i]) / b.real, a.slopes[i] / b;
}
