//! `bermudan scenarios`.

use std::collections::HashSet;

use anyhow::Result;
use bermudan::{Pricer, Trade};

use super::batch::{self, Done};
use super::pipeline::{self, Pipeline};
use crate::arguments::Scenarios;
use crate::book::{Book, Entry, Market, Scenario, id, read_scenarios};
use crate::guard::guarded;
use crate::input::Row;
use crate::output::{Value, Writer};

const COLUMNS: [&str; 6] = ["id", "scenario", "base_price", "price", "pnl", "message"];
/// The most scenarios in one job, which builds its trade and finds the base price for itself.
const SLICE: usize = 64;

/// A trade that is ready for any market.
struct Position<'a> {
    entry: Entry<'a>,
    trade: Trade,
    pricer: Pricer,
}

/// One trade under some scenarios.
#[derive(Default)]
struct Outcome {
    rows: Vec<Vec<Value>>,
    /// The lines for standard error.
    remarks: Vec<String>,
    failed: usize,
}

pub fn scenarios(arguments: &Scenarios) -> Result<usize> {
    let Scenarios { scenarios: path, batch: flags } = arguments;
    let book = batch::read(flags)?;
    let scenarios = read_scenarios(path, &flags.book.reading, &book.market)?;
    let (trades, mut writer) = (book.sheet.rows().len(), Writer::new(&flags.output, &COLUMNS)?);
    let total = trades.saturating_mul(scenarios.len());
    writer.expect(total)?;
    // A book of few trades still fills the threads.
    let size = total.div_ceil(pipeline::threads(flags)).min(SLICE);
    let slices: Vec<&[Scenario]> = scenarios.chunks(size).collect();
    let (pipeline, layout) = (Pipeline::new(flags, total, "prices")?, writer.layout());
    let job = |index: usize| {
        let (row, slice) = (book.sheet.row(index / slices.len()), slices[index % slices.len()]);
        let Outcome { rows, remarks, failed } = revalue(&book, row, slice, &pipeline);
        (layout.block(rows), remarks, failed)
    };
    let (mut failed, mut said) = (0, HashSet::new());
    pipeline.run(trades * slices.len(), job, |index, (block, remarks, failures)| {
        if index % slices.len() == 0 {
            said.clear();
        }
        for remark in remarks.into_iter().filter(|remark| said.insert(remark.clone())) {
            pipeline.say(&remark);
        }
        failed += failures;
        pipeline.show(|| writer.block(block))
    })?;
    if failed > 0 {
        pipeline.say(&format!("{failed} of {total} prices failed"));
    }
    writer.finish().map(|()| failed)
}

fn revalue(book: &Book, row: Row, scenarios: &[Scenario], pipeline: &Pipeline) -> Outcome {
    let (id, mut outcome) = (id(row), Outcome::default());
    let base = guarded(|| {
        let entry = Entry::new(book, row)?;
        let position = Position { trade: entry.trade()?, pricer: entry.pricer()?, entry };
        let (price, mut warnings) = position.price(&book.market)?;
        outcome.remarks.extend(warnings.iter().map(|warning| format!("warning: {id}: {warning}")));
        warnings.iter_mut().for_each(|warning| warning.insert_str(0, AS_GIVEN));
        Ok((position, price, warnings))
    });
    outcome.remarks.extend(base.as_ref().err().map(|error| format!("error: {id}: {error:#}")));
    for scenario in scenarios {
        let (numbers, message) = match &base {
            Err(error) => (Vec::new(), format!("error: {error:#}")),
            Ok((position, base, known)) => match position.under(scenario, known, &mut outcome) {
                Ok((price, warnings)) => {
                    (vec![*base, price, price - base], batch::message(&warnings))
                }
                Err(error) => {
                    outcome.remarks.push(format!("error: {id}, {}: {error:#}", scenario.name));
                    (vec![*base], format!("error: {error:#}"))
                }
            },
        };
        let [base, price, pnl] =
            [0, 1, 2].map(|i| numbers.get(i).copied().map_or(Value::Empty, Value::Number));
        outcome.failed += usize::from(matches!(pnl, Value::Empty));
        let [id, scenario, message] = [id, &scenario.name, &message].map(Value::text);
        outcome.rows.push(vec![id, scenario, base, price, pnl, message]);
        pipeline.advance();
    }
    outcome
}

/// Marks a warning that comes from the base price.
const AS_GIVEN: &str = "before the shifts, ";

impl Position<'_> {
    fn price(&self, market: &Market) -> Result<Done<f64>> {
        let model = self.entry.model(market, &self.trade)?;
        let report = self.pricer.evaluate(&model, &self.trade, "price");
        let report = report.map_err(|error| self.entry.locate(error))?;
        Ok((report.values("price")?[0], report.warnings()))
    }

    /// The P&L rests on both prices, so the warnings are the `known` ones of the base, and any others.
    fn under(
        &self,
        scenario: &Scenario,
        known: &[String],
        outcome: &mut Outcome,
    ) -> Result<Done<f64>> {
        let (id, (price, mut own)) =
            (id(self.entry.row), guarded(|| self.price(&scenario.market))?);
        own.retain(|warning| !known.iter().any(|known| known[AS_GIVEN.len()..] == *warning));
        let remark = |warning| format!("warning: {id}, {}: {warning}", scenario.name);
        outcome.remarks.extend(own.iter().map(remark));
        if scenario.shifts_vols && self.entry.row.get("model_vols").is_some() {
            let warning = "no scenario shifts its model_vols; clear them to calibrate it";
            outcome.remarks.push(format!("warning: {id}: {warning}"));
            own.push(warning.into());
        }
        Ok((price, [known, &own].concat()))
    }
}
