//! Turns rows into the text of their format. Any thread may do so, which leaves the one that writes
//! little to do.

use std::fmt::Write;

use super::Value;
use crate::arguments::Format;

#[derive(Clone)]
pub struct Layout {
    pub format: Format,
    pub headings: Vec<String>,
}

/// Rows that are ready to be written.
pub enum Block {
    /// Lines of CSV or TSV; or JSON objects, each after a comma.
    Text(String),
    /// For the formats whose columns must be measured.
    Rows(Vec<Vec<Value>>),
}

impl Layout {
    /// Missing values at the end of a row are empty.
    pub fn block(&self, rows: impl IntoIterator<Item = Vec<Value>>) -> Block {
        let mut text = String::new();
        match self.format {
            Format::Table | Format::Xlsx => return Block::Rows(rows.into_iter().collect()),
            Format::Csv => rows.into_iter().for_each(|row| self.add_line(&row, ',', &mut text)),
            Format::Tsv => rows.into_iter().for_each(|row| self.add_line(&row, '\t', &mut text)),
            Format::Json => rows.into_iter().for_each(|row| self.add_json(&row, &mut text)),
        }
        Block::Text(text)
    }

    fn add_line(&self, row: &[Value], separator: char, line: &mut String) {
        for column in 0..self.headings.len() {
            line.extend((column > 0).then_some(separator));
            let _ = match row.get(column).unwrap_or(&Value::Empty) {
                Value::Empty => Ok(()),
                Value::Date(date) => write!(line, "{date}"),
                Value::Number(number) => write!(line, "{number:?}"),
                Value::Text(text) => {
                    // A spreadsheet would run text that starts like a formula. The reader takes one
                    // apostrophe off, so such text that has its own gets another.
                    let is_formula =
                        text.trim_start_matches('\'').starts_with(['=', '+', '-', '@', '\t', '\r']);
                    line.extend(text.contains(NEEDS_QUOTES).then_some('"'));
                    line.extend(is_formula.then_some('\''));
                    match text.contains(NEEDS_QUOTES) {
                        true => write!(line, "{}\"", text.replace('"', "\"\"")),
                        false => line.write_str(text),
                    }
                }
            };
        }
        line.push('\n');
    }

    fn add_json(&self, row: &[Value], text: &mut String) {
        for (column, name) in self.headings.iter().enumerate() {
            let value: serde_json::Value = match row.get(column).unwrap_or(&Value::Empty) {
                Value::Empty => serde_json::Value::Null,
                Value::Text(text) => text.as_str().into(),
                Value::Number(number) => (*number).into(),
                Value::Date(date) => date.to_string().into(),
            };
            let before = if column == 0 { ",\n{" } else { ", " };
            let _ = write!(text, "{before}{}: {value}", serde_json::Value::from(name.as_str()));
        }
        text.push('}');
    }
}

const NEEDS_QUOTES: [char; 6] = [',', ';', '"', '\n', '\r', '\t'];
