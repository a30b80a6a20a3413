//! Writes a result that the library gives as columns: totals, or ladders on other tenors.

use anyhow::Result;
use bermudan::{Book, Error, Report, Table, with_progress};
use indicatif::{ProgressBar, ProgressStyle};

use super::batch;
use crate::arguments::{Batch, Format, Totals};
use crate::inputs;
use crate::output::{Value, Writer, say};

/// Rows that are not totals are asked for so many trades at a time, so that memory stays flat.
const BLOCK: usize = 2_048;
const STEPS: f64 = 1_000.0;

/// `evaluate` gets the options of one call. Returns how many rows failed.
pub fn write(
    book: &Book,
    (flags, totals): (&Batch, &Totals),
    evaluate: impl Fn(&str) -> Result<Report, Error>,
) -> Result<usize> {
    let (by, count) = (inputs::names(&totals.by), book.ids().len());
    let size = if by.is_some() { count } else { BLOCK };
    let threads = flags.threads.map(|threads| threads.to_string());
    let options = inputs::options([("by", by.clone()), ("threads", threads)]);
    let call = |first: usize, size: usize| {
        evaluate(&format!("{options}first_trade={first};trades={size}"))
    };
    // No trades give the headings, so a fault in the flags or the output is found before the work.
    let empty = call(0, 0)?;
    let headings: Vec<&str> = shown(&empty).map(Table::heading).collect();
    let (mut writer, mut failed) = (batch::writer(book, &flags.output, &headings)?, 0);
    let known = empty.warnings();
    known[book.warnings().len()..].iter().for_each(|warning| say(&format!("warning: {warning}")));
    let style = ProgressStyle::with_template("{wide_bar} {percent}%, {eta} left")?;
    let bar = ProgressBar::new(STEPS as u64).with_style(style);
    for first in (0..count).step_by(size) {
        let (shown, part) = (bar.clone(), size.min(count - first) as f64);
        let hook = move |done: f64| {
            shown.set_position((STEPS * (first as f64 + done * part) / count as f64) as u64);
            true
        };
        let report = with_progress(hook, || call(first, size))?;
        failed += report.values("status")?.iter().filter(|status| **status != 0.0).count();
        bar.suspend(|| {
            report.warnings()[known.len()..].iter().for_each(|remark| say(remark));
            write_rows(&mut writer, &report, if by.is_some() { totals.by.len() } else { 1 })
        })?;
    }
    bar.finish_and_clear();
    writer.finish().map(|()| failed)
}

fn shown(report: &Report) -> impl Iterator<Item = &Table> {
    report.tables().iter().filter(|table| table.name() != "status")
}

/// The first `names` columns say whom a row is about.
fn write_rows(writer: &mut Writer, report: &Report, names: usize) -> Result<()> {
    let cells = |table: &Table| -> Vec<Value> {
        match table.is_text() {
            true => table.labels().into_iter().map(Value::text).collect(),
            false => table.rows().map(|row| Value::of(table, 0, row[0])).collect(),
        }
    };
    let mut columns: Vec<_> = shown(report).map(|table| cells(table).into_iter()).collect();
    let subjects: Vec<Vec<String>> =
        report.tables().iter().take(names).map(Table::labels).collect();
    let buckets = report.table("bucket").map(Table::labels).unwrap_or_default();
    let values = report.values("value").unwrap_or_default();
    for (i, message) in report.table("message")?.labels().into_iter().enumerate() {
        let row = columns.iter_mut().filter_map(Iterator::next).collect();
        if !message.is_empty() {
            let subject: Vec<&str> =
                subjects.iter().filter_map(|own| Some(&**own.get(i)?)).collect();
            say(&format!("{}: {message}", subject.join(", ")));
        }
        let is_empty_bucket = buckets.get(i).is_some_and(|own| !own.is_empty()) && values[i] == 0.0;
        if !(is_empty_bucket && writer.format == Format::Table) {
            writer.row(row)?;
        }
    }
    Ok(())
}
