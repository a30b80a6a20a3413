//! The one place where a product is known by name.

use super::rights::Trade;
use crate::base::error::Result;
use crate::product::{Product, Terms};

impl Terms {
    pub fn resolve(&self) -> Result<Trade> {
        let trade = match &self.product {
            Product::Swaption(swap, terms) => Trade::swaption(swap, terms),
            Product::CancellableSwap(terms, option_sign) => {
                Trade::cancellable_swap(terms, *option_sign)
            }
            Product::Swap(terms) => Trade::swap(terms),
            Product::Bond(terms) => Trade::bond(terms),
            Product::Cashflows { exercises, payments, amounts } => {
                Trade::cashflows(exercises, payments, amounts)
            }
        };
        let trade = Trade { position: self.position, ..trade? };
        let trade = match self.premium {
            Some((date, amount)) => trade.with_premium(date, amount),
            None => trade,
        };
        let trade = self
            .fees
            .iter()
            .try_fold(trade, |trade, fees| trade.with_fees(fees, &self.fee_payment))?;
        match &self.fixings {
            Some((dates, rates)) => trade.with_fixings(dates, rates),
            None => Ok(trade),
        }
    }
}
