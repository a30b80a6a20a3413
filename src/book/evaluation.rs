//! One row's price, risk and P&L, each with its warnings or its error.

use std::borrow::Cow;
use std::sync::Arc;

use super::market::Market;
use super::position::Position;
use super::scenarios::Scenario;
use super::trades::Book;
use crate::api::{Model, Pricer, Trade};
use crate::base::error::{Error, refuse};
use crate::base::guard::guarded;
use crate::base::memory;
use crate::market;
use crate::report::{Labels, Report, Table};
use crate::risk::measures::{self, Needs};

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
    pub(super) fn of(work: impl FnOnce() -> Result<(T, Vec<String>), Error>) -> Self {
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
        let unshifted =
            position.row.get("model_vols").filter(|_| position.has_model).map(|_| {
                "no scenario shifts its model_vols; clear them to calibrate it".to_string()
            });
        let under = |scenario: &Scenario| {
            let (price, mut warnings) =
                position.price_in(&*position.market_in(scenario)?, &trade, &pricer)?;
            warnings.retain(|warning| !base.warnings.contains(warning));
            warnings.extend(unshifted.clone().filter(|_| scenario.shifts_vols()));
            Ok((price, warnings))
        };
        Revaluation {
            shifted: scenarios.iter().map(|scenario| Outcome::of(|| under(scenario))).collect(),
            base,
            unshifted,
        }
    }
}

impl<'a> Position<'a> {
    /// Only what the row uses is shifted.
    fn market_in<'s>(&self, scenario: &'s Scenario) -> Result<Cow<'s, Market>, Error> {
        let ((discount, forward), all) = (self.curve_indices()?, &self.book.market.vols);
        let is_named = |i: usize| {
            let columns =
                self.form.iter().flat_map(|form| form.columns).chain(&["vols", "caplet_vols"]);
            let mut names = columns.filter_map(|column| self.row.get(column));
            all.items.len() == 1 || names.any(|name| all.position(Some(name.text)) == Ok(i))
        };
        scenario.market(|is_vols, i| match is_vols {
            true => self.has_model && is_named(i),
            false => i == discount || Some(i) == forward,
        })
    }

    fn price_in(
        &self,
        market: &Market,
        trade: &Trade,
        pricer: &Pricer,
    ) -> Result<(f64, Vec<String>), Error> {
        let report =
            self.measure(&self.model_in(market, trade)?, trade, pricer, ("price", false))?;
        Ok((report.values("price")?[0], report.warnings()))
    }

    /// Calibrates the row's model, to a scenario's market or else to the book's, and evaluates its trade.
    pub fn evaluate(&self, scenario: Option<&Scenario>, measures: &str) -> Result<Report, Error> {
        let market = scenario.map(|scenario| self.market_in(scenario)).transpose()?;
        let (trade, pricer) = (self.trade()?, self.pricer()?);
        let model = self.model_in(market.as_deref().unwrap_or(&self.book.market), &trade)?;
        self.measure(&model, &trade, &pricer, (measures, false))
    }

    /// A measure that does not apply to the row is NaN.
    fn evaluate_any(&self, measures: impl FnOnce(&Model) -> String) -> Result<Report, Error> {
        let (trade, pricer) = (self.trade()?, self.pricer()?);
        let model = self.model(&trade)?;
        self.measure(&model, &trade, &pricer, (&measures(&model), true))
    }

    fn measure(
        &self,
        model: &Model,
        trade: &Trade,
        pricer: &Pricer,
        measures: (&str, bool),
    ) -> Result<Report, Error> {
        let model = (&model.inner, &model.par);
        let report = memory::calculation(|| {
            measures::evaluate(model, &trade.rights, pricer.settings, measures)
        });
        let mut report = report.map_err(|error| self.locate(error))?;
        // Some systems call a payer swap "bought", and give its side as well.
        let is_turned = !self.kind.has_option && trade.rights.position < 0.0;
        report.warn(is_turned.then(|| {
            "a short swap is the opposite of its side; if the side is already yours, clear the position".into()
        }));
        Ok(report)
    }

    /// The curve, or the set of volatilities, that one of its [`ladders`](Self::ladders) is for. Empty if
    /// it is for no one of them.
    pub fn curve_of(&self, ladder: &Table) -> Cow<'a, str> {
        let market = &self.book.market;
        match (measures::needs(ladder.name()), ladder.places(), self.curve_indices()) {
            (Needs::Curve(side), _, Ok((discount, forward))) => {
                [Some(discount), forward][side].map_or("", |i| &market.curves.items[i].0).into()
            }
            (Needs::Vols, Labels::Quotes(sets), _) => {
                sets.iter().map(|set| self.name_of(set)).collect::<Vec<_>>().join(" and ").into()
            }
            // Two models' volatilities are not in one unit, so they must not be added.
            (Needs::Vols, ..) => self.model.map_or("", |kind| kind.name).into(),
            _ => "".into(),
        }
    }

    /// A set that a model made of the row's, as by stripping caps, has the row's name.
    pub(super) fn name_of(&self, set: &Arc<market::Vols>) -> &'a str {
        let all = &self.book.market.vols;
        let same = all.items.iter().find(|own| Arc::ptr_eq(&own.1.quotes, set));
        let stripped =
            self.row.get("caplet_vols").filter(|_| set.rules.quotes == market::Quotes::Caplet);
        same.or_else(|| all.find(stripped.or(self.row.get("vols")).map(|cell| cell.text)).ok())
            .map_or("", |own| &own.0)
    }

    /// Measures that are one number each. One that does not apply to the row is NaN.
    pub fn numbers(&self, measures: &str) -> Result<Report, Error> {
        let report = self.evaluate_any(|_| measures.into())?;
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
    /// row's curves and model have. One that does not apply to the row is NaN.
    pub fn ladders(&self, measures: Option<&str>) -> Result<Report, Error> {
        let report = self.evaluate_any(|model| {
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
