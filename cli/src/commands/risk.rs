//! `bermudan risk`.

use anyhow::{Context, Result};
use bermudan::{Book, Position, Report, Table, vocabulary};

use super::{batch, columns};
use crate::arguments::{Format, Risk};
use crate::inputs;
use crate::output::{Block, Value, aligned, printable};

const HEADINGS: [&str; 6] = ["id", "measure", "bucket", "value", "message", "curve"];

pub fn risk(arguments: &Risk) -> Result<usize> {
    let measures = arguments.measures.as_deref();
    measures.map(vocabulary::measures).transpose().context("--measures")?;
    let Risk { batch: flags, totals, tenors, vega_matrix, .. } = arguments;
    let book = inputs::book_with(&flags.book, &totals.by)?;
    let (tenors, matrix) = (inputs::list(tenors.as_slice()), vega_matrix.then(|| "true".into()));
    let shape = inputs::options([("tenors", tenors), ("vega_matrix", matrix)]);
    if !(totals.by.is_empty() && shape.is_empty()) {
        let evaluate = |options: &str| book.risk(measures, &format!("{shape}{options}"));
        return columns::write(&book, (flags, totals), evaluate);
    }
    let mut writer = batch::labelled_writer(&book, &flags.output, &HEADINGS)?;
    let layout = writer.layout();
    let work = |index: usize, position: &Position| {
        let report = position.ladders(measures)?;
        let warnings = report.warnings();
        if layout.format == Format::Table {
            return Ok((Block::Text(for_reading((&book, index), position, &report)), warnings));
        }
        // The first row carries the warnings.
        let (mut message, mut block) = (batch::message(&warnings), layout.block([]));
        for table in report.tables() {
            let before = [book.id(index), table.name()].map(Value::text);
            let (curve, labels) = (position.curve_of(table), table.borrowed_labels());
            let after = ["", &curve].into_iter().chain(book.labels(index));
            let (mut after, mut rungs): (Vec<Value>, _) =
                (after.map(Value::text).collect(), rungs(table, &labels));
            if !message.is_empty() && rungs.len() > 0 {
                after[0] = Value::Text(std::mem::take(&mut message));
                layout.add_ladder(&mut block, (&before, &after), rungs.next().into_iter());
                after[0] = Value::Empty;
            }
            layout.add_ladder(&mut block, (&before, &after), rungs);
        }
        Ok((block, warnings))
    };
    let failed = batch::run(&book, flags, work, |index, block, message| match block {
        Some(block) => writer.block(block),
        None if writer.format == Format::Table => Ok(()),
        None => writer.row(batch::row(&book, index, ["", "", "", &message, ""].map(Value::text))),
    })?;
    writer.finish().map(|()| failed)
}

/// The bucket and value of each row.
fn rungs<'a>(
    table: &'a Table,
    labels: &'a [String],
) -> impl ExactSizeIterator<Item = (Option<&'a str>, Value)> {
    let rung = |(i, row): (usize, &[f64])| {
        (labels.get(i).map(String::as_str), Value::of(table, 0, row[0]))
    };
    table.rows().enumerate().map(rung)
}

/// The single numbers in a row, and then each ladder without its zeros.
fn for_reading((book, index): (&Book, usize), position: &Position, report: &Report) -> String {
    let (singles, ladders): (Vec<&Table>, Vec<&Table>) = report
        .tables()
        .iter()
        .partition(|table| table.rows().len() == 1 && table.labels().is_empty());
    let names: Vec<&str> = singles.iter().map(|table| table.name()).collect();
    let numbers = singles.iter().flat_map(|table| rungs(table, &[])).map(|rung| rung.1).collect();
    let labels = book.labels(index).filter(|label| !label.is_empty());
    let title = [book.id(index)].into_iter().chain(labels).collect::<Vec<_>>().join(", ");
    let mut text = format!("== {} ==\n", printable(&title));
    text.extend((!names.is_empty()).then(|| aligned(&names, &[numbers])));
    for table in ladders.into_iter().filter(|table| table.rows().len() > 0) {
        let labels = table.borrowed_labels();
        let filled = rungs(table, &labels).filter(|rung| !matches!(rung.1, Value::Number(0.0)));
        let row = |(label, value): (Option<&str>, Value)| {
            vec![label.map_or(Value::Empty, Value::text), value]
        };
        let mut rows: Vec<Vec<Value>> = filled.map(row).collect();
        if !table.is_date(0) && table.name() != "yields_to_call" {
            rows.push(vec![
                Value::text("total"),
                Value::Number(table.rows().map(|row| row[0]).sum()),
            ]);
        }
        let curve = position.curve_of(table);
        let heading = if curve.is_empty() { "bucket" } else { &curve };
        text += &format!("\n{}", aligned(&[heading, table.name()], &rows));
    }
    text + "\n"
}
