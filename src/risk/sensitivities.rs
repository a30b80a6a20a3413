//! First derivatives of a price.

use crate::market::CurveGradient;

pub const BASIS_POINT: f64 = 1e-4;

/// Which derivatives are asked for. The adjoint gives the first two together for no more.
#[derive(Clone, Copy, Debug, Default)]
pub struct Wanted {
    pub curves: bool,
    pub vols: bool,
    pub mean_reversion: bool,
}

/// Derivatives of the price, with the quotes held and the model recalibrated.
pub struct FirstOrder {
    pub curves: CurveGradient,
    /// For each quote, or each volatility of a model that has none.
    pub vols: Vec<f64>,
    pub mean_reversion: f64,
}
