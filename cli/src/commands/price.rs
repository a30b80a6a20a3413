//! `bermudan price`.

use anyhow::{Context, Result};
use bermudan::{Position, Table, vocabulary};

use super::batch;
use crate::arguments::Price;
use crate::inputs;
use crate::output::{Value, Writer};

pub fn price(arguments: &Price) -> Result<usize> {
    let names = vocabulary::measures(&format!("price,{}", arguments.measures.join(",")))
        .context("--measures")?;
    let (book, measures) = (inputs::book(&arguments.batch.book)?, names.join(","));
    let mut writer =
        Writer::new(&arguments.batch.output, &[&["id"], &names[..], &["message"]].concat())?;
    writer.expect(book.ids().len())?;
    let work = |_: &str, position: &Position| {
        let report = position.numbers(&measures)?;
        let values = report
            .tables()
            .iter()
            .flat_map(|table: &Table| table.rows().map(|row| Value::of(table, 0, row[0])));
        Ok((values.collect(), report.warnings()))
    };
    let failed = batch::run(&book, &arguments.batch, work, |id, values, message| {
        let values = values.unwrap_or_else(|| vec![Value::Empty; names.len()]);
        writer.row([vec![Value::text(id)], values, vec![Value::text(message)]].concat())
    })?;
    writer.finish().map(|()| failed)
}
