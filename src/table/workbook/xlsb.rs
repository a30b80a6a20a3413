//! Excel's binary workbooks. The records are those of [MS-XLSB].

use std::collections::{HashMap, HashSet};
use std::io::{self, BufRead, BufReader, Cursor, Read};

use calamine::Reader;

use super::archive::Archive;
use super::biff::Fields;
use super::grid::{Grid, Place, Span, Spanned};
use super::value::uncalculated;
use super::{Sheets, Workbook, damaged, sound, worksheets};
use crate::base::error::Result;

pub const MAIN: &str = "xl/workbook.bin";

const ROW: u32 = 0;
const FORMULAS: std::ops::RangeInclusive<u32> = 8..=11;
const RICH_TEXT: u32 = 62;
const SHEET: u32 = 156;
const CALCULATION: u32 = 157;
const MERGE: u32 = 176;
const SHEET_CALCULATION: u32 = 663;
/// No field that is read here lies further into its record.
const HEAD: usize = 1_024;

struct Xlsb<'a> {
    cells: calamine::Xlsb<Cursor<&'a [u8]>>,
    archive: Archive<'a>,
    /// Of each sheet, by its name.
    paths: HashMap<String, String>,
    is_stale: bool,
}

pub fn open<'a>(bytes: &'a [u8], mut archive: Archive<'a>) -> Result<Workbook<'a>> {
    let (links, mut paths, mut is_stale) = (archive.links(MAIN)?, HashMap::new(), false);
    each_record(archive.part(MAIN)?, |kind, mut fields| {
        match kind {
            SHEET => {
                let link = links.get(&text(fields.skip(8)?)?);
                let name = text(&mut fields)?;
                if let Some(link) = link {
                    paths.entry(name).or_insert_with(|| link.path.clone());
                }
            }
            // fFullCalcOnLoad and fSomeUncalced.
            CALCULATION => is_stale = fields.skip(24)?.u8()? & 0x11 != 0,
            _ => {}
        }
        Ok(())
    })?;
    for path in ["xl/styles.bin", "xl/sharedStrings.bin"] {
        if archive.has(path) {
            check_lengths(&mut archive, path)?;
        }
    }
    let cells = sound(|| calamine::Xlsb::new(Cursor::new(bytes)))?;
    Ok(Workbook {
        tabs: worksheets(cells.sheets_metadata()),
        is_1904: cells.has_1904_epoch(),
        sheets: Box::new(Xlsb { cells, archive, paths, is_stale }),
    })
}

impl Sheets for Xlsb<'_> {
    fn fill(&mut self, _: usize, name: &str, grid: &mut Grid) -> Result<()> {
        let path = self.paths.get(name).ok_or_else(|| damaged("a sheet is missing"))?.clone();
        let stale = match grid.is_glance() {
            true => check_lengths(&mut self.archive, &path).map(|()| HashSet::new())?,
            false => self.survey(&path, grid)?,
        };
        let mut reader = sound(|| self.cells.worksheet_cells_reader(name))?;
        while !grid.is_full()
            && let Some(cell) = sound(|| reader.next_cell())?
        {
            let (place, saved) = (cell.get_position(), cell.get_value().clone());
            grid.cell(place, &if stale.contains(&place) { uncalculated() } else { saved.into() })?;
        }
        Ok(())
    }
}

impl Xlsb<'_> {
    /// Gives `grid` what calamine leaves out, and finds the formulas whose values are not results.
    fn survey(&mut self, path: &str, grid: &mut Grid) -> Result<HashSet<Place>> {
        let (mut is_stale, mut stale, mut row) = (self.is_stale, HashSet::new(), 0);
        each_record(self.archive.part(path)?, |kind, mut fields| match kind {
            ROW => {
                row = fields.u32()?;
                // calamine would take it for the end of the sheet.
                if row >= 1 << 20 {
                    return Err(damaged("a row is out of its place"));
                }
                // fDyZero.
                let is_hidden = fields.skip(7).and_then(Fields::u8).is_ok_and(|f| f & 0x10 != 0);
                if is_hidden { grid.hide(row) } else { Ok(()) }
            }
            MERGE => {
                let (top, bottom) = (fields.u32()?, fields.u32()?);
                let (first, last) = ((top, fields.u32()?), (bottom, fields.u32()?));
                grid.span(Span { first, last, kind: Spanned::Merged })
            }
            // calamine would take it for an empty cell.
            RICH_TEXT => Err(damaged(format_args!("row {} has rich text of its own", row + 1))),
            SHEET_CALCULATION => fields.u8().map(|flags| is_stale |= flags & 1 != 0),
            _ => Ok(()),
        })?;
        // A sheet says only after its cells that they are stale.
        if is_stale {
            each_record(self.archive.part(path)?, |kind, mut fields| {
                if kind == ROW {
                    row = fields.u32()?;
                } else if FORMULAS.contains(&kind) {
                    stale.insert((row, fields.u32()?));
                }
                grid.expect(stale.len(), stale.len() * size_of::<Place>())
            })?;
        }
        Ok(stale)
    }
}

/// Refuses a record that says it is longer than it is, as calamine would first make room for it.
fn check_lengths(archive: &mut Archive, path: &str) -> Result<()> {
    each_record(archive.part(path)?, |_, _| Ok(()))
}

/// Gives `take` the kind of each record, and its first fields.
fn each_record(part: impl Read, mut take: impl FnMut(u32, Fields) -> Result<()>) -> Result<()> {
    let (mut part, mut head) = (BufReader::new(part), [0; HEAD]);
    while !part.fill_buf().map_err(damaged)?.is_empty() {
        let (kind, length) = (packed(&mut part, 2)?, packed(&mut part, 4)?);
        let head = &mut head[..HEAD.min(length as usize)];
        part.read_exact(head).map_err(damaged)?;
        let rest = u64::from(length) - head.len() as u64;
        if rest > 0
            && io::copy(&mut (&mut part).take(rest), &mut io::sink()).map_err(damaged)? < rest
        {
            return Err(damaged("a record is cut short"));
        }
        take(kind, Fields::of(head))?;
    }
    Ok(())
}

/// A number in up to `most` bytes of seven bits.
fn packed(part: &mut impl Read, most: u32) -> Result<u32> {
    let (mut number, mut byte) = (0, [0]);
    for i in 0..most {
        part.read_exact(&mut byte).map_err(damaged)?;
        number |= u32::from(byte[0] & 0x7f) << (7 * i);
        if byte[0] < 0x80 {
            break;
        }
    }
    Ok(number)
}

/// Empty if it is null.
fn text(fields: &mut Fields) -> Result<String> {
    let length = Some(fields.u32()?).filter(|&length| length != u32::MAX).unwrap_or(0);
    let units: Vec<u16> = (0..length).map(|_| fields.u16()).collect::<Result<_>>()?;
    Ok(String::from_utf16_lossy(&units))
}
