//! Volatilities from prices.

use super::{Curve, Trade};
use crate::base::error::Error;
use crate::calibration;
use crate::market::Payoff;
use crate::options::Options;
use crate::options::market::{IMPLIED_VOL, TRADE_IMPLIED_VOL};

/// The normal or Black volatility at which an option on a rate is worth `price`.
///
/// `expiry` is in years. `annuity` is the value of receiving a rate of 1, in the price's units.
/// The options are those of the `implied_vol` topic; a caplet is a payer.
pub fn implied_vol(
    price: f64,
    forward: f64,
    strike: f64,
    expiry: f64,
    annuity: f64,
    options: &str,
) -> Result<f64, Error> {
    let options = Options::parse(options, &IMPLIED_VOL)?;
    let payoff = Payoff { forward, strike, receives: options.receives()? };
    calibration::implied_vol(options.vol_type()?, payoff, (annuity, expiry), price)
}

impl Trade {
    /// The volatility at which this European swaption is worth `price`. The options are those of
    /// the `trade_implied_vol` topic.
    pub fn implied_vol(
        &self,
        discount: &Curve,
        forward: Option<&Curve>,
        price: f64,
        options: &str,
    ) -> Result<f64, Error> {
        let vol_type = Options::parse(options, &TRADE_IMPLIED_VOL)?.vol_type()?;
        calibration::implied_vol_of_trade(vol_type, &discount.with(forward)?, &self.rights, price)
    }
}
