//! How well a model meets each quote.

use super::basket::{Basket, Instrument};
use crate::dates::Date;
use crate::market::{Payoff, VolType};

/// Prices are of the side that is out of the money.
#[derive(Clone)]
pub struct Fit {
    pub notice: Date,
    pub expiry: f64,
    pub tenor: f64,
    pub payoff: Payoff,
    pub market_vol: f64,
    /// Zero if the quotes' formula cannot reach the model's price.
    pub model_vol: f64,
    pub market_price: f64,
    pub model_price: f64,
    pub met: bool,
}

/// How near a model's price must be to meet a quote.
#[derive(Clone, Copy)]
pub struct Tolerance {
    pub share: f64,
    pub amount: f64,
    /// Of the basket's options.
    pub notional: f64,
}

impl Tolerance {
    pub fn admits(self, quote: &Instrument, price: f64) -> bool {
        (price - quote.price).abs()
            <= (self.share * quote.price).max(self.amount) + 1e-16 * quote.annuity
    }
}

impl Basket {
    /// With prices on `notional`.
    pub fn fits(
        &self,
        vol_type: VolType,
        prices: &[f64],
        tolerance: Tolerance,
        notional: f64,
    ) -> Vec<Fit> {
        let scale = notional / tolerance.notional;
        let fit = |(instrument, &price): (&Instrument, &f64)| Fit {
            notice: instrument.notice,
            expiry: instrument.choice.expiry,
            tenor: self.tenor(instrument),
            payoff: instrument.payoff,
            market_vol: instrument.vol,
            model_vol: self.implied_vol(instrument, vol_type, price).unwrap_or(0.0),
            market_price: scale * instrument.price,
            model_price: scale * price,
            met: tolerance.admits(instrument, price),
        };
        self.instruments.iter().zip(prices).map(fit).collect()
    }
}
