//! A whole book on all cores, as columns.
//!
//! Each result is a report with a table for each column, all of one length. After the numbers come each
//! row's `status`, which is 0 or a status of the C API, and its `message`; and then its labels. A number
//! that was not found, or does not apply, is NaN.

mod columns;
mod ladders;
mod prices;
mod revaluation;
mod risk;
mod run;
mod tenors;
mod totals;

use super::trades::Book;
use crate::base::error::Error;
use crate::report::{Report, Table};
use crate::table::Input;

impl Book {
    /// The `id` of each trade, as text; and its [`warnings`](Self::warnings).
    pub fn report(&self) -> Result<Report, Error> {
        names("id", self.ids(), self.warnings())
    }

    /// The name of each `scenario` of a table, as text; and any warnings of applying them.
    pub fn check_scenarios(&self, scenarios: &Input) -> Result<Report, Error> {
        let (scenarios, warnings) = self.scenarios(scenarios)?;
        names("scenario", scenarios.iter().map(|scenario| scenario.name()), &warnings)
    }
}

fn names<'a>(
    heading: &'static str,
    names: impl Iterator<Item = &'a str>,
    warnings: &[String],
) -> Result<Report, Error> {
    let mut report = Report::default();
    report.add(Table::texts(heading, names.map(String::from)))?;
    warnings.iter().for_each(|warning| report.warn(Some(warning.clone())));
    Ok(report)
}
