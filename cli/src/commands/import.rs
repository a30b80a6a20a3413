//! `bermudan import`.

use anyhow::{Context, Result};
use bermudan::Table;

use crate::arguments::Import;
use crate::inputs::{self, names, options};
use crate::output::{Value, Writer, say};

/// Columns of the user's own words, which stay text whatever they look like.
const WORDS: [&str; 3] = ["id", "counterparty", "refused"];

pub fn import(arguments: &Import) -> Result<usize> {
    arguments.output.chosen_format()?;
    let path = arguments
        .file
        .as_ref()
        .or(arguments.trades.as_ref())
        .context("pass an FpML file or a folder")?;
    let reading = options([
        ("party", names(arguments.party.as_slice())),
        ("encoding", arguments.encoding.clone()),
    ]);
    let book = inputs::table(path, &reading)?.imported()?;
    let headings: Vec<&str> = book.tables().iter().map(Table::name).collect();
    let columns: Vec<Vec<String>> = book.tables().iter().map(Table::labels).collect();
    let (mut writer, mut refused) = (Writer::of_input(&arguments.output, &headings)?, 0);
    for row in 0..columns[0].len() {
        let value =
            |(heading, column): (&&str, &Vec<String>)| match (&column[row], column[row].parse()) {
                (text, _) if text.is_empty() => Value::Empty,
                (_, Ok(number)) if !WORDS.contains(heading) => Value::Number(number),
                (text, _) => Value::Text(text.clone()),
            };
        writer.row(headings.iter().zip(&columns).map(value).collect())?;
        if let Some(why) = headings
            .iter()
            .position(|own| *own == "refused")
            .map(|own| &columns[own][row])
            .filter(|own| !own.is_empty())
        {
            say(&format!("error: {}: {why}", columns[0][row]));
            refused += 1;
        }
    }
    writer.finish().map(|()| refused)
}
