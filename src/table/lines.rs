//! Rows of text, packed so that a large book takes little more memory than its file.

use super::rows::within_limit;
use crate::base::error::Result;
use crate::base::memory::{self, Need};

pub const CELLS: Need = Need { what: "the table's cells", fix: "split the table" };

#[derive(Default)]
pub struct Lines {
    text: String,
    /// Where each cell ends in `text`.
    cell_ends: Vec<u32>,
    /// Each row's line in its file, and where the row ends in `cell_ends`.
    rows: Vec<(u32, u32)>,
}

#[derive(Clone, Copy)]
pub struct Line<'a> {
    pub number: u64,
    text: &'a str,
    start: u32,
    cell_ends: &'a [u32],
}

impl Lines {
    pub fn push<'a>(&mut self, number: u64, cells: impl Iterator<Item = &'a str>) -> Result<()> {
        let mut filled = self.cell_ends.len();
        for cell in cells {
            // A workbook is compressed, so its size is known only now.
            within_limit(self.text.len() + cell.len() + self.cell_ends.len())?;
            memory::grow_text(&mut self.text, cell.len(), &CELLS)?;
            memory::grow(&mut self.cell_ends, 1, &CELLS)?;
            self.text.push_str(cell);
            self.cell_ends.push(self.text.len() as u32);
            if !cell.is_empty() {
                filled = self.cell_ends.len();
            }
        }
        self.cell_ends.truncate(filled);
        memory::grow(&mut self.rows, 1, &CELLS)?;
        self.rows.push((number as u32, filled as u32));
        Ok(())
    }

    pub fn count(&self) -> usize {
        self.rows.len()
    }

    pub fn cells(&self) -> usize {
        self.cell_ends.len()
    }

    pub fn line(&self, index: usize) -> Line<'_> {
        let (number, end) = self.rows[index];
        let first = index.checked_sub(1).map_or(0, |before| self.rows[before].1 as usize);
        let start = first.checked_sub(1).map_or(0, |before| self.cell_ends[before]);
        let cell_ends = &self.cell_ends[first..end as usize];
        Line { number: number.into(), text: &self.text, start, cell_ends }
    }
}

impl<'a> Line<'a> {
    /// Up to the last cell that is filled.
    pub fn width(self) -> usize {
        self.cell_ends.len()
    }

    /// Empty past the end.
    pub fn cell(self, column: usize) -> &'a str {
        let Some(&end) = self.cell_ends.get(column) else { return "" };
        let start = column.checked_sub(1).map_or(self.start, |before| self.cell_ends[before]);
        &self.text[start as usize..end as usize]
    }

    pub fn cells(self) -> impl Iterator<Item = &'a str> {
        (0..self.width()).map(move |column| self.cell(column))
    }
}
