//! `bermudan price`.

use anyhow::{Result, bail};

use super::batch;
use crate::arguments::Price;
use crate::book::Entry;
use crate::output::{Value, Writer};

pub fn price(arguments: &Price) -> Result<usize> {
    let mut names = vec!["price"];
    for name in &arguments.measures {
        names.extend(Some(batch::measure(name)?).filter(|name| !names.contains(name)));
    }
    let (book, measures) = (batch::read(&arguments.batch)?, names.join(","));
    let mut writer =
        Writer::new(&arguments.batch.output, &[&["id"], &names[..], &["message"]].concat())?;
    writer.expect(book.sheet.rows().len())?;
    let work = |entry: &Entry| {
        let (report, warnings) = batch::evaluate(&book, entry, &measures)?;
        let mut values = Vec::new();
        for table in report.tables() {
            match (&report.values(table.name())?[..], table.labels().is_empty()) {
                (&[number], true) => values.push(Value::of(table, 0, number)),
                _ => bail!("{} is not one number; ask bermudan risk for it", table.name()),
            }
        }
        Ok((values, warnings))
    };
    let failed = batch::run(&book, &arguments.batch, work, |id, values, message| {
        let values = values.unwrap_or_else(|| vec![Value::Empty; names.len()]);
        writer.row([vec![Value::text(id)], values, vec![Value::text(message)]].concat())
    })?;
    writer.finish().map(|()| failed)
}
