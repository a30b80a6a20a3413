//! The sheets of a workbook, as rows of text.

use std::collections::{BTreeMap, HashMap};
use std::io::Cursor;

use calamine::{Data, DataRef, Reader, SheetType, SheetVisible, Sheets};

use super::numbers::unambiguous;
use super::rows::{Kind, Take, UNCALCULATED, tidy};
use crate::base::error::{Error, Result, error, refuse};
use crate::base::guard::guarded;
use crate::base::limits::COLUMNS;
use crate::dates::Date;

const DAMAGED: &str = "the workbook cannot be read; save it again as xlsx or CSV, with no password";

type Opened<'a> = Sheets<Cursor<&'a [u8]>>;
/// The text of the filled cells of a row, by column.
type Cells = BTreeMap<u32, String>;

type Read<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// The crate that reads workbooks panics on some damaged ones.
fn sound<T>(work: impl FnOnce() -> Read<T>) -> Result<T> {
    match guarded::<_, Error>(|| Ok(work())) {
        Ok(read) => {
            read.map_err(|cause| error!(InvalidArgument, "{DAMAGED}: {:.200}", cause.to_string()))
        }
        Err(_) => refuse!("{DAMAGED}"),
    }
}

pub struct Workbook<'a>(Opened<'a>);

pub struct Tab {
    pub name: String,
    pub is_visible: bool,
}

/// A row that is not empty.
pub struct Record {
    /// From 1.
    pub line: u64,
    pub cells: Vec<String>,
    pub is_hidden: bool,
}

impl<'a> Workbook<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        sound(|| Ok(Self(calamine::open_workbook_auto_from_rs(Cursor::new(bytes))?)))
    }

    /// Its worksheets, in order.
    pub fn tabs(&self) -> Vec<Tab> {
        let all = self.0.sheets_metadata().iter().filter(|sheet| sheet.typ == SheetType::WorkSheet);
        all.map(|sheet| Tab {
            name: sheet.name.clone(),
            is_visible: sheet.visible == SheetVisible::Visible,
        })
        .collect()
    }

    /// Whether its serial numbers count from 1904.
    pub fn is_1904(&self) -> bool {
        false
    }

    /// The first `count` rows of a sheet, in which to look for its headings.
    pub fn top(&mut self, name: &str, count: usize) -> Result<Vec<(u64, Vec<String>)>> {
        let mut rows = Vec::new();
        each_row(&mut self.0, name, &mut |row, cells| {
            rows.push((u64::from(row) + 1, record(&cells)));
            Ok(rows.len() < count)
        })?;
        Ok(rows)
    }

    /// Gives `take` each row from the headings, which are on line `first`.
    pub fn read(
        &mut self,
        name: &str,
        first: u64,
        take: &mut dyn FnMut(Record) -> Result<()>,
    ) -> Result<Kind> {
        let mut take = |line, cells| take(Record { line, cells, is_hidden: false });
        read_from(&mut self.0, name, first as u32 - 1, &mut take)
    }
}

/// From the headings on row `top`. A cell that is merged with those below it counts in each row.
fn read_from(workbook: &mut Opened, name: &str, top: u32, take: Take) -> Result<Kind> {
    let merged = sound(|| match workbook {
        Sheets::Xlsx(workbook) => Ok(workbook.merge_cells_by_sheet_name(name)?),
        Sheets::Xls(workbook) => Ok(workbook.merge_cells_by_sheet_name(name)?),
        _ => Ok(Vec::new()),
    });
    let merged = merged?.into_iter().filter(|cells| cells.start.0 > top);
    let last_rows: HashMap<(u32, u32), u32> = merged.map(|m| (m.start, m.end.0)).collect();
    let mut carried: BTreeMap<u32, (u32, String)> = BTreeMap::new();
    each_row(workbook, name, &mut |row, mut cells| {
        carried.retain(|_, (last, _)| row <= *last);
        for (&column, text) in &cells {
            carried
                .extend(last_rows.get(&(row, column)).map(|&last| (column, (last, text.clone()))));
        }
        cells.extend(carried.iter().map(|(&column, (_, text))| (column, text.clone())));
        if row >= top {
            take(u64::from(row) + 1, record(&cells))?;
        }
        Ok(true)
    })
}

/// Visits the rows that are not empty, for as long as `visit` says to go on.
fn each_row(
    workbook: &mut Opened,
    name: &str,
    visit: &mut dyn FnMut(u32, Cells) -> Result<bool>,
) -> Result<Kind> {
    let mut next = sound(|| cells(workbook, name))?;
    let (mut current, mut cells, mut kind) = (0, Cells::new(), Kind::Other);
    while let Some(((row, column), cell)) = sound(&mut next)? {
        if matches!(cell, Data::Float(number) if number.fract() != 0.0) {
            kind = Kind::StoredFractions;
        }
        let text = sound(|| Ok(cell_text(&cell)))?;
        if text.is_empty() {
            continue;
        }
        if column as usize >= COLUMNS || row < current {
            refuse!("{DAMAGED}");
        }
        if row > current && !cells.is_empty() && !visit(current, std::mem::take(&mut cells))? {
            return Ok(kind);
        }
        current = row;
        cells.insert(column, text);
    }
    if cells.is_empty() { Ok(kind) } else { visit(current, cells).map(|_| kind) }
}

/// Gives the row, column and value of each cell in turn.
type NextCell<'a> = Box<dyn FnMut() -> Read<Option<((u32, u32), Data)>> + 'a>;

fn cells<'a>(workbook: &'a mut Opened, name: &str) -> Read<NextCell<'a>> {
    // Read as a range, a sheet with one stray cell in a far corner would fill the memory.
    if let Sheets::Xlsx(workbook) = workbook {
        let mut reader = workbook.worksheet_cells_reader(name)?;
        return Ok(Box::new(move || {
            Ok(reader.next_cell_with_formula_metadata()?.map(|cell| match cell.value {
                DataRef::Empty if cell.formula.is_some() => {
                    (cell.pos, Data::String(UNCALCULATED.into()))
                }
                value => (cell.pos, value.into()),
            }))
        }));
    }
    let range = workbook.worksheet_range(name)?;
    let (top, left) = range.start().unwrap_or_default();
    let placed = |(row, column, cell): (usize, usize, &Data)| {
        ((top + row as u32, left + column as u32), cell.clone())
    };
    let mut cells = range.used_cells().map(placed).collect::<Vec<_>>().into_iter();
    Ok(Box::new(move || Ok(cells.next())))
}

fn record(cells: &Cells) -> Vec<String> {
    let width = cells.last_key_value().map_or(0, |last| last.0 + 1);
    tidy((0..width).map(|column| cells.get(&column).map_or("", String::as_str)))
}

fn cell_text(cell: &Data) -> String {
    match cell {
        // This allows for the 1904 date system.
        Data::DateTime(moment) => {
            let (year, month, day, ..) = moment.to_ymd_hms_milli();
            let date = Date::from_ymd(year.into(), month.into(), day.into());
            date.map_or_else(|_| cell.to_string(), |date| date.to_string())
        }
        Data::Float(number) => unambiguous(*number),
        _ => cell.to_string(),
    }
}
