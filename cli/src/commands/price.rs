//! `bermudan price`.

use anyhow::{Context, Result};
use bermudan::{Position, Table, vocabulary};

use super::{batch, columns};
use crate::arguments::Price;
use crate::inputs;
use crate::output::Value;

pub fn price(arguments: &Price) -> Result<usize> {
    let names = vocabulary::measures(&format!("price,{}", arguments.measures.join(",")))
        .context("--measures")?;
    let Price { batch: flags, totals, .. } = arguments;
    let (book, measures) = (inputs::book_with(&flags.book, &totals.by)?, names.join(","));
    if !totals.by.is_empty() {
        return columns::write(&book, (flags, totals), |options| book.price(&measures, options));
    }
    let headings = [&["id"], &names[..], &["message"]].concat();
    let mut writer = batch::labelled_writer(&book, &flags.output, &headings)?;
    writer.expect(book.ids().len())?;
    let work = |_, position: &Position| {
        let report = position.numbers(&measures)?;
        let values = report
            .tables()
            .iter()
            .flat_map(|table: &Table| table.rows().map(|row| Value::of(table, 0, row[0])));
        Ok((values.collect(), report.warnings()))
    };
    let failed = batch::run(&book, flags, work, |index, values, message| {
        let values: Vec<Value> = values.unwrap_or_else(|| vec![Value::Empty; names.len()]);
        writer.row(batch::row(&book, index, values.into_iter().chain([Value::text(message)])))
    })?;
    writer.finish().map(|()| failed)
}
