//! The terms that swaps and bonds share.

use crate::dates::{Convention, Date};

/// `notionals` and `rates` hold one value, or one for each fixed period.
#[derive(Clone, Debug)]
pub struct LegTerms {
    pub start: Date,
    pub end: Date,
    pub notionals: Vec<f64>,
    pub rates: Vec<f64>,
    pub convention: Convention,
}
