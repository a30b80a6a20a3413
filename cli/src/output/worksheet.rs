//! Rows into a workbook. They wait in a temporary file, and not in memory.

use std::io::Write;

use anyhow::{Context, Result, bail};
use rust_xlsxwriter::{Format, Workbook};

use super::Value;

/// Under the headings.
const MOST_ROWS: usize = (1 << 20) - 1;
const LONGEST_TEXT: usize = 16_000;

pub struct Worksheet {
    workbook: Workbook,
    /// In characters.
    widths: Vec<usize>,
    count: u32,
    dated: Format,
}

impl Worksheet {
    pub fn new(headings: &[String]) -> Result<Self> {
        let mut workbook = Workbook::new();
        let sheet = workbook
            .add_worksheet_with_constant_memory()
            .context("a workbook needs a temporary file; set TMPDIR, or use --format csv")?;
        sheet.set_name("Results")?.set_freeze_panes(1, 0)?;
        sheet.write_row_with_format(0, 0, headings, &Format::new().set_bold())?;
        let widths = headings.iter().map(|heading| heading.chars().count().max(12)).collect();
        Ok(Self { workbook, widths, count: 0, dated: Format::new().set_num_format("yyyy-mm-dd") })
    }

    pub fn check_room(rows: usize) -> Result<()> {
        if rows > MOST_ROWS {
            bail!(
                "there are more than the {MOST_ROWS} rows that a worksheet holds; use --format csv"
            );
        }
        Ok(())
    }

    pub fn row(&mut self, row: &[Value]) -> Result<()> {
        self.count += 1;
        Self::check_room(self.count as usize)?;
        let (sheet, line) = (self.workbook.worksheet_from_index(0)?, self.count);
        for ((column, value), width) in (0..).zip(row).zip(&mut self.widths) {
            match value {
                Value::Empty => continue,
                Value::Text(text) => {
                    *width = text.chars().take(60).count().max(*width);
                    sheet.write_string(line, column, format!("{text:.LONGEST_TEXT$}"))?
                }
                Value::Number(number) => sheet.write_number(line, column, *number)?,
                Value::Date(date) => {
                    sheet.write_number_with_format(line, column, date.serial(), &self.dated)?
                }
            };
        }
        Ok(())
    }

    pub fn save(mut self, file: impl Write + Send) -> Result<()> {
        let sheet = self.workbook.worksheet_from_index(0)?;
        for (column, width) in (0..).zip(self.widths) {
            sheet.set_column_width(column, width as f64 + 2.0)?;
        }
        Ok(self.workbook.save_to_writer(file)?)
    }
}
