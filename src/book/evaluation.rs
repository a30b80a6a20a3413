//! One row's price, risk and P&L, each with its warnings or its error.

use super::market::Market;
use super::position::Position;
use super::scenarios::Scenario;
use super::trades::Book;
use crate::api::{Model, Pricer, Trade};
use crate::base::error::{Error, refuse};
use crate::base::guard::guarded;
use crate::report::Report;

/// What came of one row.
#[non_exhaustive]
pub struct Outcome<T> {
    /// Or why there is none.
    pub value: Result<T, Error>,
    /// What may make it less trustworthy than it looks.
    pub warnings: Vec<String>,
}

/// One trade under some scenarios.
#[non_exhaustive]
pub struct Revaluation {
    /// The price on the book's own market.
    pub base: Outcome<f64>,
    /// That in each scenario, with the warnings that the base does not have. Empty if the base failed.
    pub shifted: Vec<Outcome<f64>>,
    /// The warning that the trade has in each scenario of volatilities, if those cannot reach its model.
    pub unshifted: Option<String>,
}

impl<T> Outcome<T> {
    /// A panic is a failure of this row alone.
    fn of(work: impl FnOnce() -> Result<(T, Vec<String>), Error>) -> Self {
        match guarded(work) {
            Ok((value, warnings)) => Self { value: Ok(value), warnings },
            Err(error) => Self { value: Err(error), warnings: Vec::new() },
        }
    }

    /// The error or the warnings, as the column `message` has them.
    pub fn message(&self) -> String {
        match &self.value {
            Ok(_) => message(self.warnings.iter().cloned()),
            Err(error) => format!("error: {error}"),
        }
    }
}

fn message(warnings: impl Iterator<Item = String>) -> String {
    warnings.map(|warning| format!("warning: {warning}")).collect::<Vec<_>>().join(". ")
}

impl Revaluation {
    /// The base price, the price and the P&L in a scenario, as far as they were found.
    pub fn numbers(&self, scenario: usize) -> [Option<f64>; 3] {
        let [base, price] = [Some(&self.base), self.shifted.get(scenario)]
            .map(|own| own?.value.as_ref().ok().copied());
        [base, price, base.zip(price).map(|(base, price)| price - base)]
    }

    /// The P&L rests on both prices, so it has the warnings of both.
    pub fn message(&self, scenario: usize) -> String {
        match self.shifted.get(scenario) {
            None => self.base.message(),
            Some(own) if own.value.is_err() => own.message(),
            Some(own) => {
                let of_base = self
                    .base
                    .warnings
                    .iter()
                    .map(|warning| format!("before the shifts, {warning}"));
                message(of_base.chain(own.warnings.iter().cloned()))
            }
        }
    }
}

impl Book {
    /// Runs `work` on the [`position`](Self::position) at an index. It gives a value and its warnings.
    pub fn row<T>(
        &self,
        index: usize,
        threads: Option<usize>,
        work: impl FnOnce(&Position) -> Result<(T, Vec<String>), Error>,
    ) -> Outcome<T> {
        Outcome::of(|| work(&self.position(index, threads)?))
    }

    /// The trade at an index, calibrated again in each scenario.
    pub fn revalue_row(
        &self,
        index: usize,
        threads: Option<usize>,
        scenarios: &[Scenario],
    ) -> Revaluation {
        let mut ready = None;
        let base = Outcome::of(|| {
            let position = self.position(index, threads)?;
            let (trade, pricer) = (position.trade()?, position.pricer()?);
            let price = position.price_in(&self.0.market, &trade, &pricer)?;
            ready = Some((position, trade, pricer));
            Ok(price)
        });
        let Some((position, trade, pricer)) = ready else {
            return Revaluation { base, shifted: Vec::new(), unshifted: None };
        };
        let unshifted = position
            .row
            .get("model_vols")
            .map(|_| "no scenario shifts its model_vols; clear them to calibrate it".to_string());
        let under = |scenario: &Scenario| {
            let (price, mut warnings) = position.price_in(&scenario.market, &trade, &pricer)?;
            warnings.retain(|warning| !base.warnings.contains(warning));
            warnings.extend(unshifted.clone().filter(|_| scenario.shifts_vols));
            Ok((price, warnings))
        };
        Revaluation {
            shifted: scenarios.iter().map(|scenario| Outcome::of(|| under(scenario))).collect(),
            base,
            unshifted,
        }
    }
}

impl Position<'_> {
    fn price_in(
        &self,
        market: &Market,
        trade: &Trade,
        pricer: &Pricer,
    ) -> Result<(f64, Vec<String>), Error> {
        let report = pricer
            .evaluate(&self.model_in(market, trade)?, trade, "price")
            .map_err(|error| self.locate(error))?;
        Ok((report.values("price")?[0], report.warnings()))
    }

    /// Calibrates the row's model, to a scenario's market or else to the book's, and evaluates its trade.
    pub fn evaluate(&self, scenario: Option<&Scenario>, measures: &str) -> Result<Report, Error> {
        self.evaluate_in(scenario.map_or(&self.book.market, |scenario| &scenario.market), |_| {
            measures.into()
        })
    }

    fn evaluate_in(
        &self,
        market: &Market,
        measures: impl FnOnce(&Model) -> String,
    ) -> Result<Report, Error> {
        let (trade, pricer) = (self.trade()?, self.pricer()?);
        let model = self.model_in(market, &trade)?;
        pricer.evaluate(&model, &trade, &measures(&model)).map_err(|error| self.locate(error))
    }

    /// Measures that are one number each.
    pub fn numbers(&self, measures: &str) -> Result<Report, Error> {
        let report = self.evaluate(None, measures)?;
        match report.tables().iter().find(|table| {
            table.rows().len() * table.columns().len() != 1 || !table.labels().is_empty()
        }) {
            Some(table) => {
                refuse!("{} is not one number; ask for it among the book's risk", table.name())
            }
            None => Ok(report),
        }
    }

    /// Measures that are numbers or ladders. With none named, the price and every sensitivity that the
    /// row's curves and model have.
    pub fn ladders(&self, measures: Option<&str>) -> Result<Report, Error> {
        let report = self.evaluate_in(&self.book.market, |model| {
            measures.map_or_else(|| every_sensitivity(model), String::from)
        })?;
        match report.tables().iter().find(|table| table.columns().len() > 1) {
            Some(table) => refuse!(
                "{} is not a ladder; ask for it of one trade, as bermudan explain does",
                table.name()
            ),
            None => Ok(report),
        }
    }
}

fn every_sensitivity(model: &Model) -> String {
    let mut measures = String::from("price,gamma,theta");
    measures.extend(model.inner.mean_reversion().map(|_| ",mean_reversion_sensitivity"));
    let sides = ["discount", "forward"]
        .into_iter()
        .take(1 + usize::from(model.inner.curves.forward.is_some()));
    for (side, par) in sides.zip(&model.par) {
        measures += &format!(",delta_{side}");
        measures.extend(par.as_ref().map(|_| format!(",par_delta_{side}")));
    }
    measures + ",vega"
}
