//! The sheets of a workbook, as rows of text.
//!
//! calamine reads the cells of xlsx and xlsb. It cannot stream xls or ods, where a stray cell would fill
//! the memory, and it does not say which of their formulas have values. So those are read here.

mod archive;
mod biff;
mod grid;
mod ods;
mod ods_cell;
mod value;
mod xls;
mod xlsb;
mod xlsx;
mod xml;

use std::fmt::Display;

use self::archive::Archive;
use self::grid::Grid;
use super::lines::CELLS;
use super::rows::Kind;
use crate::base::error::{Error, Result, error, refuse};
use crate::base::guard::guarded;
use crate::base::memory;

/// Short texts take so many times more room in memory than in a workbook's list of them.
const SWELLING: u64 = 8;

pub struct Workbook<'a> {
    tabs: Vec<Tab>,
    is_1904: bool,
    sheets: Box<dyn Sheets + 'a>,
}

#[derive(Clone)]
pub struct Tab {
    pub name: String,
    pub is_visible: bool,
}

/// A row that is not empty.
pub struct Record {
    /// From 1.
    pub line: u64,
    pub cells: Vec<String>,
    /// By hand, by a filter or in a closed group.
    pub is_hidden: bool,
}

/// What each format does in its own way.
trait Sheets {
    /// Gives `grid` the cells of a tab, row by row, until it is full.
    fn fill(&mut self, index: usize, name: &str, grid: &mut Grid) -> Result<()>;
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        if !bytes.starts_with(b"PK") {
            let _claim = memory::claim(SWELLING * bytes.len() as u64, &CELLS)?;
            return xls::open(bytes);
        }
        let archive = Archive::open(bytes)?;
        let _claim = memory::claim(SWELLING * archive.held(), &CELLS)?;
        match archive {
            archive if archive.has(xlsb::MAIN) => xlsb::open(bytes, archive),
            archive if archive.has(xlsx::ROOT) => xlsx::open(bytes, archive),
            archive => ods::open(archive),
        }
    }

    /// Its worksheets, in order.
    pub fn tabs(&self) -> Vec<Tab> {
        self.tabs.clone()
    }

    /// Whether its serial numbers count from 1904. Cells that are formatted as dates allow for it.
    pub fn is_1904(&self) -> bool {
        self.is_1904
    }

    /// The first `count` rows of a sheet, in which to look for its headings.
    pub fn top(&mut self, name: &str, count: usize) -> Result<Vec<(u64, Vec<String>)>> {
        let mut rows = Vec::new();
        let mut take = |record: Record| {
            rows.push((record.line, record.cells));
            Ok(rows.len() < count)
        };
        self.fill(name, Grid::new(None, &mut take))?;
        Ok(rows)
    }

    /// Gives `take` each row from the headings, which are on line `first`.
    pub fn read(
        &mut self,
        name: &str,
        first: u64,
        take: &mut dyn FnMut(Record) -> Result<()>,
    ) -> Result<Kind> {
        let mut take = |record| take(record).map(|()| true);
        self.fill(name, Grid::new(Some(first as u32 - 1), &mut take))
    }

    fn fill(&mut self, name: &str, mut grid: Grid) -> Result<Kind> {
        let Some(index) = self.tabs.iter().position(|tab| tab.name == name) else {
            refuse!("the workbook has no sheet {name:.60}; name one that it has");
        };
        self.sheets.fill(index, name, &mut grid)?;
        grid.finish()
    }
}

fn damaged(cause: impl Display) -> Error {
    error!(
        InvalidArgument,
        "the workbook cannot be read; save it again as xlsx or CSV, with no password: {:.200}",
        cause.to_string()
    )
}

/// Calls a crate that panics on some damaged workbooks.
fn sound<T, E: Display>(work: impl FnOnce() -> std::result::Result<T, E>) -> Result<T> {
    guarded::<_, Error>(|| Ok(work())).map_err(|_| damaged("it is damaged"))?.map_err(damaged)
}

/// The worksheets among the sheets that calamine lists.
fn worksheets(sheets: &[calamine::Sheet]) -> Vec<Tab> {
    let tab = |sheet: &calamine::Sheet| Tab {
        name: sheet.name.clone(),
        is_visible: sheet.visible == calamine::SheetVisible::Visible,
    };
    sheets.iter().filter(|sheet| sheet.typ == calamine::SheetType::WorkSheet).map(tab).collect()
}

#[cfg(test)]
mod tests;
