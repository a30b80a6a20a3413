//! Time values as logarithms, which keep their precision however far out the strike is.
//!
//! A deviation is a volatility times the root of the time. Each logarithm leaves out that of √2π.

use crate::math::real::Real;
use crate::math::roots;

/// `offset` is the strike less the forward.
pub fn log_time_value<R: Real>(offset: R, deviation: R) -> R {
    log_excess(offset * offset.value().signum() / deviation) + deviation.logarithm()
}

/// Of a standard normal's mean excess over `x`, which is above -37.
pub fn log_excess<R: Real>(x: R) -> R {
    x.mills().1.logarithm() - x.squared() * 0.5
}

/// The inverse of [`log_time_value`].
pub fn implied_deviation<R: Real>(offset: R, log_value: R, guess: f64) -> R {
    let (distance, target, guess) = (offset.value().abs(), log_value.value(), libm::log(guess));
    let miss = |log_deviation: f64| {
        let x = distance * libm::exp(-log_deviation);
        let excess = x.mills().1;
        (libm::log(excess) - 0.5 * x * x + log_deviation - target, excess.recip())
    };
    let log_deviation = roots::rising((guess - 30.0, guess + 30.0), guess, 1e-9, miss);
    let deviation = libm::exp(log_deviation);
    if !R::HAS_DERIVATIVES {
        return deviation.into();
    }
    let miss_of_inputs = log_value - log_time_value(offset, deviation.into());
    R::with_slopes(deviation, [(miss_of_inputs, deviation / miss(log_deviation).1)])
}

/// The normal deviation with the price of a Black one. The forward and strike are shifted, and positive.
pub fn normal_deviation<R: Real>(forward: R, strike: R, black: R) -> R {
    if black.value() < 1e-7 {
        return black * (forward * strike).root();
    }
    let moneyness = (strike / forward).logarithm();
    let distance = moneyness * moneyness.value().signum() / black;
    // Beyond this, Black's price is at its bound.
    let half = if black.value() > 60.0 { 30.0.into() } else { black * 0.5 };
    let ratios = (distance - half).mills().0 - (distance + half).mills().0;
    let mean = (forward * strike).root();
    let log_value = (mean * ratios).logarithm() - (distance.squared() + half.squared()) * 0.5;
    implied_deviation(strike - forward, log_value, mean.value() * black.value().min(2.0))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::market::{Payoff, VolType};

    #[test]
    fn a_black_deviation_and_its_normal_one_have_the_same_price() {
        for (strike, black) in [(0.03, 0.2), (0.001, 3.0), (0.02, 0.02), (0.12, 0.4), (0.05, 40.0)]
        {
            let payoff = Payoff::out_of_the_money(0.03, strike);
            let normal =
                VolType::Normal.premium(payoff, normal_deviation(0.03, strike, black)).value;
            let quoted = VolType::Black { shift: 0.0 }.premium(payoff, black).value;
            assert!((normal / quoted - 1.0).abs() < 1e-8, "{normal} against {quoted} at {strike}");
        }
    }
}
