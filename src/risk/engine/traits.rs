//! What every method tells of a trade's rights. Values are to whoever has them.

use crate::base::error::Result;
use crate::market::CurveGradient;

/// The value of the rights, and its derivatives with the terms of the dynamics held.
pub struct Slopes {
    pub value: f64,
    pub curves: CurveGradient,
    /// For those terms.
    pub terms: Vec<f64>,
}

pub trait Engine {
    fn option_value(&self) -> Result<f64>;

    /// An estimate of the error of `rights`, which this method gave.
    fn error(&self, rights: f64) -> Result<f64>;

    /// What a floor, a cap or an average adds to each of the trade's floating coupons today. Empty if none does.
    fn coupon_values(&self) -> Result<Vec<f64>>;

    /// `None` if the method has no adjoint under this model.
    fn slopes(&self) -> Result<Option<Slopes>> {
        Ok(None)
    }

    /// Where the method may miss its accuracy.
    fn warning(&self) -> Result<Option<String>> {
        Ok(None)
    }

    fn europeans(&self) -> Result<Vec<f64>>;

    fn probabilities(&self) -> Result<Vec<f64>>;

    /// Live rights, each with a swap rate at which exercising and holding on are worth the same.
    /// The trade has a swap.
    fn boundary(&self) -> Result<Vec<(usize, f64)>>;
}
