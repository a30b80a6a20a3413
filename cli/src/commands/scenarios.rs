//! `bermudan scenarios`.

use std::collections::HashSet;

use anyhow::Result;
use bermudan::{Outcome, Revaluation, Scenario};

use super::pipeline::{self, Pipeline};
use super::{batch, columns};
use crate::arguments::Scenarios;
use crate::inputs;
use crate::output::{Value, warn};

const COLUMNS: [&str; 6] = ["id", "scenario", "base_price", "price", "pnl", "message"];
/// The most scenarios in one job, which builds its trade and finds the base price for itself.
const SLICE: usize = 64;

pub fn scenarios(arguments: &Scenarios) -> Result<usize> {
    let Scenarios { scenarios: path, batch: flags, totals } = arguments;
    let (book, table) =
        (inputs::book_with(&flags.book, &totals.by)?, flags.book.reading.table(path)?);
    if !totals.by.is_empty() {
        return columns::write(&book, (flags, totals), |options| book.revalue(&table, options));
    }
    let (scenarios, warnings) = book.scenarios(&table)?;
    warnings.iter().for_each(warn);
    let (trades, mut writer) =
        (book.ids().len(), batch::labelled_writer(&book, &flags.output, &COLUMNS)?);
    let total = trades.saturating_mul(scenarios.len());
    writer.expect(total)?;
    // A book of few trades still fills the threads.
    let size = total.div_ceil(pipeline::threads(flags)).min(SLICE);
    let slices: Vec<&[Scenario]> = scenarios.chunks(size).collect();
    let (pipeline, layout) = (Pipeline::new(flags, total, "prices")?, writer.layout());
    let threads = batch::share(&book, flags);
    let job = |index: usize| {
        let (row, slice) = (index / slices.len(), slices[index % slices.len()]);
        let (id, own) = (book.id(row), book.revalue_row(row, threads, slice));
        let cells = |(i, scenario): (usize, &Scenario)| {
            let [base, price, pnl] =
                own.numbers(i).map(|number| number.map_or(Value::Empty, Value::Number));
            let (name, message) = (Value::text(scenario.name()), Value::text(own.message(i)));
            batch::row(&book, row, [name, base, price, pnl, message])
        };
        pipeline.advance(slice.len());
        let failed =
            slice.len() - own.shifted.iter().filter(|outcome| outcome.value.is_ok()).count();
        (layout.block(slice.iter().enumerate().map(cells)), remarks(id, &own, slice), failed)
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

/// The lines for standard error.
fn remarks(id: &str, own: &Revaluation, scenarios: &[Scenario]) -> Vec<String> {
    let mut remarks = Vec::new();
    let mut add = |outcome: &Outcome<f64>, subject: &str| {
        remarks
            .extend(outcome.value.as_ref().err().map(|error| format!("error: {subject}: {error}")));
        for warning in &outcome.warnings {
            let subject = if Some(warning) == own.unshifted.as_ref() { id } else { subject };
            remarks.push(format!("warning: {subject}: {warning}"));
        }
    };
    add(&own.base, id);
    for (outcome, scenario) in own
        .shifted
        .iter()
        .zip(scenarios)
        .filter(|own| own.0.value.is_err() || !own.0.warnings.is_empty())
    {
        add(outcome, &format!("{id}, {}", scenario.name()));
    }
    remarks
}
