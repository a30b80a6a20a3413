//! How smiles differ from their quotes.

use super::{Labels, Report, Table, serial};
use crate::base::error::Error;
use crate::base::memory;
use crate::calibration::SmileAt;
use crate::market::{Payoff, QuoteFit, SMILES, SabrFit};

impl Report {
    pub(crate) fn add_smiles(&mut self, smiles: &[SmileAt]) -> Result<(), Error> {
        // A strike has at most a row in each table, which is smaller than its part of the smile.
        let _claim = memory::claim(smiles.iter().map(|at| 2 * at.smile.bytes()).sum(), &SMILES)?;
        let repairs = smiles.iter().flat_map(|at| {
            at.smile.repairs().into_iter().map(move |repair| repair_row(at, repair))
        });
        self.add(
            Table::of_rows("arbitrage", &REPAIR_COLUMNS, repairs, Labels::None)
                .dated(1)
                .titled("Quotes changed to avoid arbitrage"),
        )?;
        let fits: Vec<_> =
            smiles.iter().filter_map(|at| Some(sabr_row(at, at.smile.sabr_fit()?))).collect();
        if !fits.is_empty() {
            self.add(
                Table::of_rows("sabr", &SABR_COLUMNS, fits.into_iter(), Labels::None)
                    .titled("SABR"),
            )?;
        }
        Ok(())
    }
}

#[rustfmt::skip]
const REPAIR_COLUMNS: [&str; 9] = [
    "date", "strike", "market_vol", "model_vol", "price_change",
    "expiry", "tenor", "forward", "normal_vol_change",
];

#[rustfmt::skip]
fn repair_row(at: &SmileAt, QuoteFit { strike, quoted_vol, change }: QuoteFit) -> [f64; 9] {
    let (smile, payoff) = (&at.smile, Payoff::out_of_the_money(at.smile.forward, strike));
    let quoted = smile.quoted_vol_type().premium(payoff, quoted_vol * smile.time.sqrt()).value;
    let price_change = at.annuity * (smile.time_value(strike) - quoted);
    [
        serial(at.notice), strike, quoted_vol, smile.quoted_vol(strike), price_change,
        at.expiry, at.tenor, smile.forward, change,
    ]
}

const SABR_COLUMNS: [&str; 9] =
    ["expiry", "tenor", "alpha", "beta", "rho", "nu", "forward", "rms_error", "worst_error"];

fn sabr_row(at: &SmileAt, fit: SabrFit) -> [f64; 9] {
    let [alpha, beta, rho, nu] = fit.parameters;
    [at.expiry, at.tenor, alpha, beta, rho, nu, at.smile.forward, fit.rms_error, fit.worst.change]
}
