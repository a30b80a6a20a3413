//! Rows into a table, CSV, TSV, JSON or a workbook. Memory does not grow with their number.

use std::io::Write;

use anyhow::{Context, Result};

use super::layout::Layout;
use super::table::exact;
use super::worksheet::Worksheet;
use super::{Block, Destination, Value, aligned};
use crate::arguments::{Format, Output};
use crate::guard::guarded;

/// The rows of a table that are lined up together, under headings of their own.
const PAGE: usize = 2_000;
const UNWRITTEN: &str = "the workbook cannot be written";

pub struct Writer {
    pub format: Format,
    layout: Layout,
    destination: Destination,
    worksheet: Option<Worksheet>,
    page: Vec<Vec<Value>>,
    /// Whether a JSON list has been opened.
    opened: bool,
    is_input: bool,
}

impl Writer {
    pub fn new(output: &Output, headings: &[&str]) -> Result<Self> {
        let format = output.chosen_format()?;
        let layout = Layout { format, headings: headings.iter().map(|h| h.to_string()).collect() };
        let destination = Destination::new(output.output.as_deref())?;
        let worksheet =
            (format == Format::Xlsx).then(|| Worksheet::new(&layout.headings)).transpose()?;
        let mut writer = Self {
            format,
            layout,
            destination,
            worksheet,
            page: Vec::new(),
            opened: false,
            is_input: false,
        };
        if matches!(format, Format::Csv | Format::Tsv) {
            writer.row(headings.iter().copied().map(Value::text).collect())?;
        }
        Ok(writer)
    }

    /// For a file that is to be read back, so that even a table keeps every digit.
    pub fn of_input(output: &Output, headings: &[&str]) -> Result<Self> {
        Ok(Self { is_input: true, ..Self::new(output, headings)? })
    }

    /// Refuses, before the work is done, more rows than the format holds.
    pub fn expect(&self, rows: usize) -> Result<()> {
        if self.format == Format::Xlsx { Worksheet::check_room(rows) } else { Ok(()) }
    }

    /// For other threads to make blocks with.
    pub fn layout(&self) -> Layout {
        self.layout.clone()
    }

    /// Missing values at the end are empty.
    pub fn row(&mut self, row: Vec<Value>) -> Result<()> {
        self.block(self.layout.block([row]))
    }

    pub fn block(&mut self, block: Block) -> Result<()> {
        match (block, &mut self.worksheet) {
            (Block::Rows(rows), Some(sheet)) => {
                guarded(|| rows.iter().try_for_each(|row| sheet.row(row))).context(UNWRITTEN)
            }
            (Block::Rows(rows), None) => rows.into_iter().try_for_each(|row| {
                if self.page.len() == PAGE {
                    self.write_page()?;
                    self.text("\n")?;
                }
                self.page.push(row);
                Ok(())
            }),
            (Block::Text(text), _) => match text.strip_prefix(',') {
                Some(first) if self.format == Format::Json && !self.opened => {
                    self.opened = true;
                    self.text(&format!("[{first}"))
                }
                _ => self.text(&text),
            },
        }
    }

    /// Text that is already laid out, in place of a table's rows.
    pub fn text(&mut self, text: &str) -> Result<()> {
        Ok(self.destination.write_all(text.as_bytes())?)
    }

    pub fn finish(mut self) -> Result<()> {
        if self.format == Format::Json {
            self.text(if self.opened { "\n]\n" } else { "[]\n" })?;
        }
        if !self.page.is_empty() {
            self.write_page()?;
        }
        if let Some(sheet) = self.worksheet {
            guarded(|| sheet.save(&mut self.destination)).context(UNWRITTEN)?;
        }
        self.destination.finish()
    }

    fn write_page(&mut self) -> Result<()> {
        let mut rows = std::mem::take(&mut self.page);
        let mut headings: Vec<&str> = self.layout.headings.iter().map(String::as_str).collect();
        // Messages are long, and have gone to standard error.
        let messages = headings.iter().position(|heading| *heading == "message");
        if let Some(column) = messages.filter(|_| !self.is_input) {
            headings.remove(column);
            rows.iter_mut()
                .filter(|row| column < row.len())
                .for_each(|row| drop(row.remove(column)));
        }
        let text = if self.is_input { exact(&headings, &rows) } else { aligned(&headings, &rows) };
        self.text(&text)
    }
}
