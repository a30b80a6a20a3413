//! `bermudan risk`.

use anyhow::{Context, Result};
use bermudan::{Position, Report, Table, vocabulary};

use super::batch;
use crate::arguments::{Format, Risk};
use crate::inputs;
use crate::output::{Block, Value, Writer, aligned, printable};

pub fn risk(arguments: &Risk) -> Result<usize> {
    let measures = arguments.measures.as_deref();
    measures.map(vocabulary::measures).transpose().context("--measures")?;
    let book = inputs::book(&arguments.batch.book)?;
    let mut writer =
        Writer::new(&arguments.batch.output, &["id", "measure", "bucket", "value", "message"])?;
    let layout = writer.layout();
    let work = |id: &str, position: &Position| {
        let report = position.ladders(measures)?;
        let warnings = report.warnings();
        if layout.format == Format::Table {
            return Ok((Block::Text(for_reading(id, &report)), warnings));
        }
        // The first row carries the warnings.
        let mut message = batch::message(&warnings);
        let row = |[measure, bucket, value]: [Value; 3]| {
            vec![Value::text(id), measure, bucket, value, Value::text(std::mem::take(&mut message))]
        };
        Ok((layout.block(report.tables().iter().flat_map(rungs).map(row)), warnings))
    };
    let failed = batch::run(&book, &arguments.batch, work, |id, block, message| match block {
        Some(block) => writer.block(block),
        None if writer.format == Format::Table => Ok(()),
        None => {
            let empty = || Value::Empty;
            writer.row(vec![Value::text(id), empty(), empty(), empty(), Value::text(message)])
        }
    })?;
    writer.finish().map(|()| failed)
}

/// The measure, bucket and value of each row.
fn rungs(table: &Table) -> Vec<[Value; 3]> {
    let mut labels = table.labels().into_iter();
    let rung = |row: &[f64]| {
        [
            Value::text(table.name()),
            labels.next().map_or(Value::Empty, Value::Text),
            Value::of(table, 0, row[0]),
        ]
    };
    table.rows().map(rung).collect()
}

/// The single numbers in a row, and then each ladder without its zeros.
fn for_reading(id: &str, report: &Report) -> String {
    let (singles, ladders): (Vec<&Table>, Vec<&Table>) = report
        .tables()
        .iter()
        .partition(|table| table.rows().len() == 1 && table.labels().is_empty());
    let names: Vec<&str> = singles.iter().map(|table| table.name()).collect();
    let numbers = singles.iter().flat_map(|table| rungs(table)).map(|[.., value]| value).collect();
    let mut text = format!("== {} ==\n", printable(id));
    text.extend((!names.is_empty()).then(|| aligned(&names, &[numbers])));
    for table in ladders {
        let filled = rungs(table).into_iter().filter(|rung| !matches!(rung[2], Value::Number(0.0)));
        let mut rows: Vec<Vec<Value>> =
            filled.map(|[_, bucket, value]| vec![bucket, value]).collect();
        if !table.is_date(0) {
            rows.push(vec![
                Value::text("total"),
                Value::Number(table.rows().map(|row| row[0]).sum()),
            ]);
        }
        text += &format!("\n{}", aligned(&["bucket", table.name()], &rows));
    }
    text + "\n"
}
