//! The standard normal distribution, one value at a time.

use std::f64::consts::{FRAC_1_SQRT_2, SQRT_2};

/// The density at zero.
pub const PEAK: f64 = 0.398_942_280_401_432_7;

pub fn density(x: f64) -> f64 {
    PEAK * libm::exp(-0.5 * x * x)
}

/// Keeps its relative precision in the lower tail. That of statrs is good to 1e-10 only, which shows in gamma.
pub fn cdf(x: f64) -> f64 {
    0.5 * libm::erfc(-x * FRAC_1_SQRT_2)
}

/// Mills's ratio, which is the chance above `x` over the density there; and the mean excess over
/// `x`, also over the density. Neither underflows. `x` is above -37.
pub fn mills(x: f64) -> (f64, f64) {
    if x < 6.0 {
        let ratio = cdf(-x) / density(x);
        return (ratio, 1.0 - x * ratio);
    }
    // Laplace's continued fraction.
    let tail = (1..=20).rev().fold(0.0, |tail, n| f64::from(n) / (x + tail));
    (1.0 / (x + tail), tail / (x + tail))
}

/// The `x` whose [`cdf`] is `chance`, which is above 0 and below 1.
pub fn quantile(chance: f64) -> f64 {
    -SQRT_2 * statrs::function::erf::erfc_inv(2.0 * chance)
}

#[cfg(test)]
mod tests {
    #[test]
    fn mills_ratio_is_the_tail_over_the_density() {
        for x in [6.0, 7.0, 12.0] {
            let ((ratio, excess), direct) = (super::mills(x), super::cdf(-x) / super::density(x));
            assert!(
                (ratio / direct - 1.0).abs() < 1e-13 && (excess + x * direct - 1.0).abs() < 1e-13
            );
        }
    }

    #[test]
    fn the_quantile_inverts_the_cdf_far_into_the_tail() {
        for x in (-300..=20).map(|tenths| f64::from(tenths) / 10.0) {
            assert!((super::quantile(super::cdf(x)) - x).abs() < 2e-14, "{x}");
        }
    }
}
