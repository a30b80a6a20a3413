//! `bermudan risk`.

use anyhow::{Result, bail};
use bermudan::{Report, Table};

use super::batch;
use crate::arguments::{Format, Risk};
use crate::book::{Book, Entry, id};
use crate::output::{Block, Value, Writer, aligned, printable};

pub fn risk(arguments: &Risk) -> Result<usize> {
    for name in arguments.measures.iter().flat_map(|names| names.split(',')) {
        batch::measure(name)?;
    }
    let book = batch::read(&arguments.batch)?;
    let mut writer =
        Writer::new(&arguments.batch.output, &["id", "measure", "bucket", "value", "message"])?;
    let layout = writer.layout();
    let work = |entry: &Entry| {
        let measures =
            arguments.measures.clone().map_or_else(|| every_sensitivity(&book, entry), Ok)?;
        let (report, warnings) = batch::evaluate(&book, entry, &measures)?;
        if let Some(table) = report.tables().iter().find(|table| table.columns().len() > 1) {
            bail!("{} is not a ladder; ask bermudan explain for it", table.name());
        }
        let id = id(entry.row);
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

/// Those that the trade's curves allow.
fn every_sensitivity(book: &Book, entry: &Entry) -> Result<String> {
    let mut measures = String::from("price,gamma,theta");
    measures.extend(entry.has_mean_reversion()?.then_some(",mean_reversion_sensitivity"));
    for (side, curve) in ["discount", "forward"].into_iter().zip(entry.curves(&book.market)?) {
        measures.extend(curve.map(|_| format!(",delta_{side}")));
        measures.extend(
            curve.filter(|(_, bootstrapped)| *bootstrapped).map(|_| format!(",par_delta_{side}")),
        );
    }
    Ok(measures + ",vega")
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
