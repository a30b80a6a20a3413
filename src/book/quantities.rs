//! The sizes that are plausible for the numbers of markets and books, by which a table's unit is judged.

use crate::table::Quantity;

const NEVER: std::ops::Range<f64> = 0.0..0.0;
const BELOW_ONE: f64 = 1.0 - f64::EPSILON;

/// Par rates, zero rates and fixings.
pub const RATES: Quantity = Quantity {
    noun: "rates",
    decimals: (0.25, 0.75),
    gap: 10.0,
    by_median: false,
    percent: 0.75..25.0,
    bp: 50.0..5000.0,
    least: 0.0015,
    or_else: "",
};
/// Trades owe nothing to each other, so one likely decimal among them shows that the units are mixed.
pub const FIXED_RATES: Quantity =
    Quantity { decimals: (0.25, BELOW_ONE), gap: 1.0, bp: 50.0..2500.0, ..RATES };
pub const MARGINS: Quantity = Quantity {
    noun: "spreads",
    decimals: (0.2, 0.2),
    percent: NEVER,
    bp: 10.0..2000.0,
    least: 0.0002,
    ..FIXED_RATES
};
pub const CREDIT_SPREADS: Quantity = Quantity {
    noun: "credit spreads",
    decimals: (0.99, 0.99),
    bp: 20.0..5000.0,
    least: 0.0005,
    ..MARGINS
};

/// A normal volatility of 0.68 may be 68 bp, or a Black one of 68%.
pub const NORMAL_VOLS: Quantity = Quantity {
    noun: "normal volatilities",
    decimals: (0.1, 0.1),
    by_median: true,
    percent: NEVER,
    bp: 10.0..500.0,
    least: 0.001,
    or_else: ", or set type=black if they are Black's",
    ..RATES
};
pub const BLACK_VOLS: Quantity = Quantity {
    noun: "Black volatilities",
    decimals: (5.0, 5.0),
    percent: 5.0..400.0,
    bp: NEVER,
    least: 0.03,
    or_else: "",
    ..NORMAL_VOLS
};

pub const OFFSETS: Quantity = Quantity {
    noun: "strike offsets",
    decimals: (0.2, BELOW_ONE),
    percent: 1.0..6.0,
    bp: 20.0..3000.0,
    least: 0.0005,
    ..RATES
};
pub const STRIKES: Quantity =
    Quantity { noun: "strikes", percent: 1.0..21.0, bp: 50.0..3000.0, ..OFFSETS };

/// One column holds shifts of rates and of volatilities, absolute and relative, so its unit is never guessed.
pub const SHIFTS: Quantity =
    Quantity { noun: "shifts", decimals: (f64::MAX, f64::MAX), least: 0.00005, ..RATES };

/// Over a matrix whose typical volatility is `level`.
pub fn vol_spreads(level: f64, are_normal: bool) -> Quantity {
    let possible = if are_normal { 0.1 } else { f64::MAX };
    Quantity {
        noun: "volatility spreads",
        decimals: (possible, possible),
        gap: f64::INFINITY,
        bp: 0.1..200.0,
        least: 0.01 * level,
        or_else: "",
        ..NORMAL_VOLS
    }
}
