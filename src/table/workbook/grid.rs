//! A sheet's cells into rows, with each merged cell in all the places that it covers.

use std::collections::{BTreeMap, BTreeSet};

use calamine::Data;

use super::{Record, damaged, value};
use crate::base::error::{Result, refuse};
use crate::base::limits::{CELLS, COLUMNS};
use crate::table::rows::{Kind, UNCALCULATED, tidy, within_limit};

/// A row and a column, from 0.
pub type Place = (u32, u32);

/// A block of cells that depend on its first.
#[derive(Clone, Copy)]
pub struct Span {
    pub first: Place,
    pub last: Place,
    pub kind: Spanned,
}

#[derive(Clone, Copy)]
pub enum Spanned {
    Merged,
    /// The results of one formula, which only the first cell shows.
    Array {
        has_placeholders: bool,
    },
}

pub struct Grid<'a> {
    /// It says whether to go on.
    take: &'a mut dyn FnMut(Record) -> Result<bool>,
    /// The row of the headings. `None` while they are being looked for.
    headings: Option<u32>,
    headed: BTreeSet<u32>,
    row: u32,
    cells: BTreeMap<u32, String>,
    hidden: BTreeSet<u32>,
    spans_below: BTreeMap<Place, Span>,
    /// By their first columns, with the text of their first cells.
    open_spans: BTreeMap<u32, (Span, Option<String>)>,
    size: Size,
    kind: Kind,
    is_full: bool,
}

/// Of the rows so far. A small file can stand for a vast sheet.
#[derive(Clone, Copy, Default)]
struct Size {
    cells: usize,
    bytes: usize,
}

impl Size {
    fn grow(&mut self, cells: usize, bytes: usize) -> Result<()> {
        self.cells = self.cells.saturating_add(cells);
        self.bytes = within_limit(self.bytes.saturating_add(bytes))?;
        if self.cells > CELLS {
            refuse!(
                LimitExceeded,
                "a sheet's rows have more than the limit of {CELLS} cells, up to the last that is filled in each; delete the rows and columns beyond the table"
            );
        }
        Ok(())
    }
}

impl<'a> Grid<'a> {
    pub fn new(headings: Option<u32>, take: &'a mut dyn FnMut(Record) -> Result<bool>) -> Self {
        Self {
            take,
            headings,
            headed: BTreeSet::new(),
            row: 0,
            cells: BTreeMap::new(),
            hidden: BTreeSet::new(),
            spans_below: BTreeMap::new(),
            open_spans: BTreeMap::new(),
            size: Size::default(),
            kind: Kind::Other,
            is_full: false,
        }
    }

    /// Whether only the top is wanted, for which spans and hidden rows do not matter.
    pub fn is_glance(&self) -> bool {
        self.headings.is_none()
    }

    pub fn is_full(&self) -> bool {
        self.is_full
    }

    /// Before any cell of a later row.
    pub fn hide(&mut self, row: u32) -> Result<()> {
        self.hidden.insert(row);
        self.size.grow(1, 0)
    }

    /// Before any cell of a row after its first. One that starts in the headings or above is no data.
    pub fn span(&mut self, span: Span) -> Result<()> {
        if span.last.0 < span.first.0 || span.last.1 < span.first.1 {
            return Err(damaged("a block of cells ends before it starts"));
        }
        if self.headings.is_some_and(|headings| span.first.0 > headings) {
            self.spans_below.insert(span.first, span);
            self.size.grow(1, size_of::<Span>())?;
        }
        Ok(())
    }

    /// Refuses, before they are given, more cells or text than there is room for.
    pub fn expect(&self, cells: usize, bytes: usize) -> Result<()> {
        { self.size }.grow(cells, bytes)
    }

    pub fn cell(&mut self, (row, column): Place, value: &Data) -> Result<()> {
        let text = value::text(value);
        if text.is_empty() {
            return Ok(());
        }
        if column as usize >= COLUMNS || row < self.row {
            return Err(damaged("a cell is out of its place"));
        }
        if row > self.row {
            self.end_row()?;
            self.row = row;
        }
        if matches!(value, Data::Float(number) if number.fract() != 0.0) {
            self.kind = Kind::StoredFractions;
        }
        self.size.grow(0, text.len())?;
        self.cells.insert(column, text);
        Ok(())
    }

    pub fn finish(mut self) -> Result<Kind> {
        self.end_row().map(|()| self.kind)
    }

    fn end_row(&mut self) -> Result<()> {
        let is_hidden = self.hidden.remove(&self.row);
        let mut cells = std::mem::take(&mut self.cells);
        if cells.is_empty() || self.is_full || self.headings.is_some_and(|row| self.row < row) {
            return Ok(());
        }
        if self.headings == Some(self.row) {
            self.headed = cells.keys().copied().collect();
        }
        self.spread(&mut cells)?;
        let width = cells.last_key_value().map_or(0, |last| last.0 + 1);
        self.size.grow(width as usize, 0)?;
        let cells = tidy((0..width).map(|column| cells.get(&column).map_or("", String::as_str)));
        self.is_full = !(self.take)(Record { line: u64::from(self.row) + 1, cells, is_hidden })?;
        Ok(())
    }

    /// Fills the cells that spans cover, as an empty one would be the default.
    fn spread(&mut self, cells: &mut BTreeMap<u32, String>) -> Result<()> {
        let row = self.row;
        while let Some(entry) = self.spans_below.first_entry().filter(|entry| entry.key().0 <= row)
        {
            let span = entry.remove();
            if row <= span.last.0 {
                let text = cells.get(&span.first.1).filter(|_| span.first.0 == row).cloned();
                self.open_spans.insert(span.first.1, (span, text));
            }
        }
        self.open_spans.retain(|_, (span, _)| row <= span.last.0);
        let (leftmost, is_alone) = (cells.keys().next().copied(), cells.len() == 1);
        for (&left, (span, first)) in &self.open_spans {
            let mark = if is_alone { "#" } else { "# " };
            // A note across the table stays one cell.
            let is_note =
                Some(left) == leftmost && first.as_ref().is_some_and(|text| text.starts_with(mark));
            let right = if is_note { left } else { span.last.1 };
            let others = self.headed.range(left..=right).filter(|&&column| column != left);
            for &column in [&left].into_iter().chain(others) {
                let text = match (span.kind, first.as_deref()) {
                    (Spanned::Merged, text) | (_, text @ Some(UNCALCULATED)) => text,
                    (Spanned::Array { has_placeholders }, _) => {
                        let is_blank = cells.get(&column).is_none_or(|text| text == "0");
                        (has_placeholders && is_blank).then_some(UNCALCULATED)
                    }
                };
                self.size.grow(1, text.map_or(0, str::len))?;
                cells.extend(text.map(|text| (column, text.into())));
            }
        }
        Ok(())
    }
}
