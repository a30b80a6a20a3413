//! How smiles differ from their quotes.

use super::options::Options;
use super::report::{Labels, Report, Table, serial};
use super::vocabulary::market::SMILES;
use super::{Curve, Vols};
use crate::base::error::{Error, refuse};
use crate::calibration::{SmileAt, smiles_of_cells};
use crate::market::{Payoff, QuoteFit, Quotes, SabrFit};

impl Vols {
    /// The smile of each expiry and tenor that has one, as every model reads it.
    ///
    /// `arbitrage` has each quote that was changed, in rows of `date`, `strike`, `market_vol`,
    /// `model_vol`, `price_change`, `expiry`, `tenor`, `forward` and `normal_vol_change`. With
    /// `smile=sabr`, `sabr` has each fit, in rows of `expiry`, `tenor`, `alpha`, `beta`, `rho`, `nu`,
    /// `forward`, and the `rms_error` and `worst_error` in normal volatility. The options, those of the
    /// `smiles` topic, change the quotes' convention.
    pub fn smiles(
        &self,
        discount: &Curve,
        forward: Option<&Curve>,
        options: &str,
    ) -> Result<Report, Error> {
        let (rules, mut report) = (&self.quotes.rules, Report::default());
        if rules.quotes == Quotes::Cap {
            refuse!(Unsupported, "a smile is that of one rate; strip caplets from the caps first");
        }
        let convention = Options::parse(options, &SMILES)?
            .convention(rules.convention.clone().unwrap_or_default())?;
        let (smiles, warnings) =
            smiles_of_cells(&discount.with(forward)?, &self.quotes, convention)?;
        report.add_smiles(&smiles)?;
        warnings
            .into_iter()
            .chain(self.warning.clone())
            .for_each(|warning| report.warn(Some(warning)));
        Ok(report)
    }
}

impl Report {
    pub(super) fn add_smiles(&mut self, smiles: &[SmileAt]) -> Result<(), Error> {
        let repairs = smiles.iter().flat_map(|at| {
            at.smile.repairs().into_iter().map(move |repair| repair_row(at, repair))
        });
        self.add(Table::of_rows("arbitrage", &REPAIR_COLUMNS, repairs, Labels::None))?;
        let fits: Vec<_> =
            smiles.iter().filter_map(|at| Some(sabr_row(at, at.smile.sabr_fit()?))).collect();
        if !fits.is_empty() {
            self.add(Table::of_rows("sabr", &SABR_COLUMNS, fits.into_iter(), Labels::None))?;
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
    let quoted = smile.quoted_law().premium(payoff, quoted_vol * smile.time.sqrt()).value;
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
