//! Named curves and volatilities, with past fixings.

use std::sync::Arc;

use super::attachments::Fixings;
use super::curves;
use super::named::Named;
use crate::api::{Curve, Vols};
use crate::base::error::Error;
use crate::report::{Report, Table};
use crate::table::{Input, Sheet};

/// What a book is priced on. The default is empty.
#[derive(Clone)]
pub struct Market {
    pub(super) curves: Named<Curve>,
    pub(super) vols: Named<Vols>,
    pub(super) fixings: Option<Arc<Fixings>>,
    /// Of the reading of its tables.
    pub(super) warnings: Vec<String>,
}

impl Default for Market {
    fn default() -> Self {
        Self {
            curves: Named::new("curve"),
            vols: Named::new("set of volatilities"),
            fixings: None,
            warnings: Vec::new(),
        }
    }
}

impl Market {
    /// With the curves of a table of discount factors, of one of par quotes, or of both. The options
    /// are those of the `market` topic.
    pub fn new(
        curves: Option<&Input>,
        quotes: Option<&Input>,
        options: &str,
    ) -> Result<Self, Error> {
        let (curves, warnings) = curves::read(curves, quotes, options)?;
        Ok(Self { curves, warnings, ..Self::default() })
    }

    /// A copy with one more curve.
    pub fn with_curve(&self, name: &str, curve: &Curve) -> Result<Self, Error> {
        let mut market = self.clone();
        market.curves.add(name, curve.clone()).map(|()| market)
    }

    /// A copy with one more set of volatilities.
    pub fn with_vols(&self, name: &str, vols: &Vols) -> Result<Self, Error> {
        let mut market = self.clone();
        market.warnings.extend(vols.notes.iter().cloned());
        market.vols.add(name, vols.clone()).map(|()| market)
    }

    /// A copy with these past fixings: a column `date`, and one under the name of each forward curve.
    pub fn with_fixings(&self, fixings: &Input) -> Result<Self, Error> {
        let (sheet, mut market) = (Sheet::with_column(fixings, "date")?, self.clone());
        market.fixings = Some(Fixings::read(&sheet)?.into());
        market.warnings.extend(sheet.warnings);
        Ok(market)
    }

    /// The curve of this name, in any letter case; or with none, the only one.
    pub fn curve(&self, name: Option<&str>) -> Result<&Curve, Error> {
        Ok(&self.curves.find(name)?.1)
    }

    /// The same for volatilities.
    pub fn vols(&self, name: Option<&str>) -> Result<&Vols, Error> {
        Ok(&self.vols.find(name)?.1)
    }

    /// The names of its `curves` and of its `vols`, as text; and any warnings of the reading of its tables.
    pub fn report(&self) -> Result<Report, Error> {
        let mut report = Report::default();
        report.add(Table::texts("curves", self.curves.items.iter().map(|item| item.0.clone())))?;
        report.add(Table::texts("vols", self.vols.items.iter().map(|item| item.0.clone())))?;
        self.warnings.iter().for_each(|warning| report.warn(Some(warning.clone())));
        Ok(report)
    }
}
