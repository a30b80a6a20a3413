//! The workbooks of Excel 5 to 2003. The records are those of [MS-XLS].

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::io::{Cursor, Read};

use calamine::{CellErrorType, Data, ExcelDateTime, ExcelDateTimeType};
use encoding_rs::WINDOWS_1252;

use super::biff::{Fields, Letters, record};
use super::grid::{Grid, Place, Span, Spanned};
use super::value::{Trust, uncalculated};
use super::{Sheets, Tab, Workbook, damaged, sound};
use crate::base::error::Result;

const FORMULA: u16 = 0x6;
const EOF: u16 = 0xa;
const DATE_1904: u16 = 0x22;
const FILE_PASS: u16 = 0x2f;
const CODE_PAGE: u16 = 0x42;
const UNCALCED: u16 = 0x5e;
const BOUND_SHEET: u16 = 0x85;
const MUL_RK: u16 = 0xbd;
const RICH_LABEL: u16 = 0xd6;
const XF: u16 = 0xe0;
const MERGE_CELLS: u16 = 0xe5;
const SST: u16 = 0xfc;
const LABEL_SST: u16 = 0xfd;
const RECALC_ID: u16 = 0x1c1;
const NUMBER: u16 = 0x203;
const LABEL: u16 = 0x204;
const BOOL_ERR: u16 = 0x205;
const STRING: u16 = 0x207;
const ROW: u16 = 0x208;
const RK: u16 = 0x27e;
const FORMAT: u16 = 0x41e;
const BOF: u16 = 0x809;

struct Xls {
    stream: Vec<u8>,
    /// Where each tab starts in the stream.
    starts: Vec<usize>,
    letters: Letters,
    strings: Vec<Data>,
    /// Whether each style is a date's.
    dated: Vec<bool>,
    is_1904: bool,
    /// Excel and LibreOffice name the engine that calculated the file. xlwt names none, and Apache POI
    /// sets it to 0 to ask for a recalculation.
    engine: Option<u32>,
}

pub fn open(bytes: &[u8]) -> Result<Workbook<'static>> {
    let stream = sound(|| {
        let mut file = cfb::CompoundFile::open(Cursor::new(bytes))?;
        let (part, mut stream) =
            (file.open_stream("Workbook").or_else(|_| file.open_stream("Book"))?, Vec::new());
        part.take(bytes.len() as u64).read_to_end(&mut stream).map(|_| stream)
    })?;
    let (mut tabs, mut starts, mut strings) = (Vec::new(), Vec::new(), Vec::new());
    let (mut formats, mut styles) = (HashMap::new(), Vec::new());
    let (mut letters, mut is_1904, mut engine) = (Letters::Unicode, false, None);
    let mut rest = &stream[..];
    loop {
        let (kind, mut fields) = record(&mut rest)?;
        let is_old = matches!(letters, Letters::CodePage(_));
        match kind {
            EOF => break,
            FILE_PASS => return Err(damaged("it has a password")),
            BOF if fields.u16()? == 0x500 => letters = Letters::CodePage(WINDOWS_1252),
            CODE_PAGE if is_old => {
                let named =
                    codepage::to_encoding(fields.u16()?).filter(|e| e.is_ascii_compatible());
                letters = Letters::CodePage(named.unwrap_or(WINDOWS_1252));
            }
            DATE_1904 => is_1904 = fields.u16()? == 1,
            RECALC_ID => engine = Some(fields.skip(4)?.u32()?),
            FORMAT => {
                let id = fields.u16()?;
                let length = if is_old { fields.u8()?.into() } else { fields.u16()? };
                // Without its format, a date is still its serial number.
                formats.insert(id, fields.text(length, letters).is_ok_and(|code| is_date(&code)));
            }
            XF => styles.push(fields.skip(2)?.u16()?),
            BOUND_SHEET => {
                let (start, [state, kind, length]) = (fields.u32()?, fields.array()?);
                if kind == 0 {
                    let name = fields.text(length.into(), letters)?;
                    tabs.push(Tab { name, is_visible: state & 3 == 0 });
                    starts.push(start as usize);
                }
            }
            SST => {
                fields.skip(8)?;
                while !fields.is_spent() {
                    strings.push(label(&mut fields, letters)?);
                }
            }
            _ => {}
        }
    }
    let is_built_in_date = |id: &u16| matches!(id, 14..=17 | 22 | 27..=36 | 50..=58);
    let dated =
        styles.iter().map(|id| formats.get(id).copied().unwrap_or(is_built_in_date(id))).collect();
    let sheets = Xls { stream, starts, letters, strings, dated, is_1904, engine };
    Ok(Workbook { tabs, is_1904, sheets: Box::new(sheets) })
}

impl Sheets for Xls {
    fn fill(&mut self, index: usize, _: &str, grid: &mut Grid) -> Result<()> {
        for (place, value) in self.cells(index, grid)? {
            if grid.is_full() {
                break;
            }
            grid.cell(place, &value)?;
        }
        Ok(())
    }
}

impl Xls {
    /// They may be saved in any order. `grid` gets the hidden rows and the merged cells.
    fn cells(&self, index: usize, grid: &mut Grid) -> Result<BTreeMap<Place, Cow<'_, Data>>> {
        let mut rest = self.stream.get(self.starts[index]..).unwrap_or_default();
        if record(&mut rest)?.0 != BOF {
            return Err(damaged("a sheet is not where it should be"));
        }
        let (mut cells, mut depth, mut is_stale) = (BTreeMap::new(), 1, self.engine == Some(0));
        // A formula whose text is in a record that follows.
        let mut awaited: Option<(Place, Trust)> = None;
        while depth > 0 {
            let (kind, mut fields) = record(&mut rest)?;
            match kind {
                BOF => depth += 1,
                EOF => depth -= 1,
                // A chart has cells of its own.
                _ if depth > 1 => {}
                UNCALCED => is_stale = true,
                ROW => {
                    let row = fields.u16()?;
                    // fDyZero.
                    if fields.skip(10)?.u8()? & 0x20 != 0 {
                        grid.hide(row.into())?;
                    }
                }
                MERGE_CELLS => {
                    (0..fields.u16()?).try_for_each(|_| grid.span(merged(&mut fields)?))?
                }
                LABEL_SST => {
                    let place = place(&mut fields)?;
                    let text = self.strings.get(fields.skip(2)?.u32()? as usize);
                    cells
                        .insert(place, Cow::Borrowed(text.ok_or_else(|| damaged("text is lost"))?));
                }
                RK | MUL_RK => {
                    let (row, first) = place(&mut fields)?;
                    for column in (first..).take((fields.left() / 6).max(1)) {
                        let number = self.number(fields.u16()?, fields.short_number()?);
                        cells.insert((row, column), Cow::Owned(number));
                    }
                }
                NUMBER | LABEL | RICH_LABEL | BOOL_ERR => {
                    let (place, style) = (place(&mut fields)?, fields.u16()?);
                    let value = match kind {
                        NUMBER => self.number(style, f64::from_le_bytes(fields.array()?)),
                        BOOL_ERR => match fields.array()? {
                            [value, 0] => Data::Bool(value != 0),
                            [code, _] => error(code),
                        },
                        _ => label(&mut fields, self.letters)?,
                    };
                    cells.insert(place, Cow::Owned(value));
                }
                FORMULA => {
                    let place = place(&mut fields)?;
                    let (saved, trust) = self.formula(&mut fields)?;
                    let trust = if is_stale { Trust::Nothing } else { trust };
                    awaited = saved.is_none().then_some((place, trust));
                    cells.insert(
                        place,
                        Cow::Owned(saved.map_or_else(uncalculated, |s| trust.result(s))),
                    );
                }
                STRING => {
                    if let Some((place, trust)) = awaited.take() {
                        let text = label(&mut fields, self.letters)?;
                        cells.insert(place, Cow::Owned(trust.result(text)));
                    }
                }
                _ => {}
            }
        }
        Ok(cells)
    }

    fn number(&self, style: u16, number: f64) -> Data {
        match self.dated.get(usize::from(style)) {
            Some(true) => Data::DateTime(ExcelDateTime::new(
                number,
                ExcelDateTimeType::DateTime,
                self.is_1904,
            )),
            _ => Data::Float(number),
        }
    }

    /// The saved value, unless it is text that follows.
    fn formula(&self, fields: &mut Fields) -> Result<(Option<Data>, Trust)> {
        let (style, saved, flags) = (fields.u16()?, fields.array::<8>()?, fields.u16()?);
        let saved = match saved {
            [0, .., 0xff, 0xff] => None,
            [1, _, value, .., 0xff, 0xff] => Some(Data::Bool(value != 0)),
            [2, _, code, .., 0xff, 0xff] => Some(error(code)),
            [3, .., 0xff, 0xff] => Some(Data::String(String::new())),
            [.., 0xff, 0xff] => Some(Data::Empty),
            _ => Some(self.number(style, f64::from_le_bytes(saved))),
        };
        // Apache POI and others save 0, with a flag to calculate on loading. xlwt saves empty text.
        let is_flagged = flags & 2 != 0;
        let is_doubted =
            is_flagged || self.engine.is_none() && matches!(saved, Some(Data::String(_)));
        Ok((saved, if is_doubted { Trust::Given } else { Trust::All }))
    }
}

fn place(fields: &mut Fields) -> Result<Place> {
    Ok((fields.u16()?.into(), fields.u16()?.into()))
}

fn merged(fields: &mut Fields) -> Result<Span> {
    let ((top, bottom), (left, right)) = (place(fields)?, place(fields)?);
    Ok(Span { first: (top, left), last: (bottom, right), kind: Spanned::Merged })
}

fn label(fields: &mut Fields, letters: Letters) -> Result<Data> {
    let length = fields.u16()?;
    fields.text(length, letters).map(Data::String)
}

fn error(code: u8) -> Data {
    Data::Error(match code {
        0x00 => CellErrorType::Null,
        0x07 => CellErrorType::Div0,
        0x17 => CellErrorType::Ref,
        0x1d => CellErrorType::Name,
        0x24 => CellErrorType::Num,
        0x2a => CellErrorType::NA,
        0x2b => CellErrorType::GettingData,
        _ => CellErrorType::Value,
    })
}

/// Whether a number format shows a day, a month or a year.
fn is_date(code: &str) -> bool {
    let mut characters = code.chars();
    while let Some(character) = characters.next() {
        match character.to_ascii_lowercase() {
            'd' | 'm' | 'y' => return true,
            '"' => characters.find(|&c| c == '"'),
            '[' => characters.find(|&c| c == ']'),
            '\\' | '_' | '*' => characters.next(),
            _ => None,
        };
    }
    false
}
