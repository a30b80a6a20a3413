//! What a row's `market_price` implies.

use super::position::Position;
use crate::api::Trade;
use crate::base::error::{Error, error, refuse};
use crate::calibration::implied_vol_of_trade;
use crate::product::{Product, Terms};

impl Position<'_> {
    fn market_price(&self) -> Result<Option<f64>, Error> {
        self.row.get("market_price").map(|cell| cell.amount()).transpose()
    }

    /// The volatility at which a European has its `market_price`, if it has one. It is of the type of
    /// the row's quotes. If the market has none, `options` give the type, as in the `trade_implied_vol` topic.
    pub fn implied_vol(&self, options: Option<&str>) -> Result<Option<f64>, Error> {
        let Some(price) = self.market_price()?.filter(|_| self.kind.has_option) else {
            return Ok(None);
        };
        let (market, (discount, forward), trade) =
            (&self.book.market, self.curves()?, self.trade()?);
        let vol = match options {
            _ if !market.vols.items.is_empty() => {
                let vol_type = self.vols(market, "vols")?.quotes.rules.vol_type;
                implied_vol_of_trade(vol_type, &discount.with(forward)?, &trade.rights, price)
            }
            Some(options) => trade.implied_vol(discount, forward, price, options),
            None => refuse!("the type of volatility is missing; pass --vol-type, or some quotes"),
        };
        vol.map(Some).map_err(|error| self.locate(error))
    }

    /// The credit spread at which a bond has its `market_price`, if it has one; and the model's warnings.
    ///
    /// The spread moves the strikes of the bond's basket, so the two are solved in turn.
    pub fn implied_spread(&self) -> Result<(Option<f64>, Vec<String>), Error> {
        let Some(price) = self.market_price()? else { return Ok((None, Vec::new())) };
        let (pricer, mut terms, mut spread) =
            (self.pricer()?, Terms::clone(&self.as_booked()?.terms), 0.0);
        for _ in 0..30 {
            if let Product::Bond(bond) = &mut terms.product {
                (bond.credit_spread, bond.quoted_price) = (spread, None);
            }
            let bond = Trade::resolved(terms.clone())?;
            let model = self.model(&bond)?;
            let next =
                pricer.implied_spread(&model, &bond, price).map_err(|error| self.locate(error))?;
            if (next - std::mem::replace(&mut spread, next)).abs() < 1e-10 {
                return Ok((Some(spread), model.report()?.warnings()));
            }
        }
        Err(self.locate(error!(
            NoSolution,
            "the spread and the calibration do not settle; set basket_strike=atm"
        )))
    }
}
