//! How smiles differ from their quotes.

use super::{Curve, Vols};
use crate::base::error::{Error, refuse};
use crate::calibration::smiles_of_cells;
use crate::market::Quotes;
use crate::options::Options;
use crate::options::market::SMILES;
use crate::report::Report;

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
            .chain(self.quotes.warning.clone())
            .for_each(|warning| report.warn(Some(warning)));
        Ok(report)
    }
}
