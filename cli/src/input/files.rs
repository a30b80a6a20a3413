//! A file's rows of text, from CSV or a workbook.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use anyhow::{Result, bail};
use csv::StringRecord;
use encoding_rs::Encoding;

use super::{delimited, workbook};

pub const LARGEST_FILE: usize = 256 << 20;
/// As in a worksheet.
pub const MOST_COLUMNS: usize = 1 << 14;
/// Titles and notes may fill this many rows above the headings.
pub const PREAMBLE: usize = 100;

pub type IsHeadings<'a> = &'a dyn Fn(&StringRecord) -> bool;
/// Gets the headings, and then each row, with their line numbers.
pub type Take<'a> = &'a mut dyn FnMut(u64, StringRecord) -> Result<()>;

/// What the kind of a file says of its decimal mark.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Commas separate its cells, so the mark is a point unless they show otherwise.
    Commas,
    /// A workbook that stores fractions. They are given with a point, whatever its text uses.
    StoredFractions,
    Other,
}

/// If no row looks like the headings, `take` gets nothing.
pub fn read(
    path: &Path,
    code_page: Option<&'static Encoding>,
    is_headings: IsHeadings,
    take: Take,
) -> Result<Kind> {
    let file = File::open(path)?;
    let size = file.metadata()?.len().try_into().unwrap_or(usize::MAX);
    let mut bytes = Vec::with_capacity(within_limit(size)? + delimited::SPARE_BYTES);
    within_limit(file.take(LARGEST_FILE as u64 + 1).read_to_end(&mut bytes)?)?;
    if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
        return workbook::read(&bytes, path, is_headings, take);
    }
    delimited::read(delimited::decode(bytes, code_page, path), is_headings, take)
}

pub fn within_limit(bytes: usize) -> Result<usize> {
    if bytes > LARGEST_FILE {
        bail!("the file holds more than the limit of {} MB; split it", LARGEST_FILE >> 20);
    }
    Ok(bytes)
}

/// Without the spaces and marks around each cell.
pub fn tidy(cells: impl Iterator<Item = impl AsRef<str>>) -> StringRecord {
    let mut record = StringRecord::new();
    for cell in cells {
        let text = cell
            .as_ref()
            .trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'));
        // Quotes survive after a space, and in ="007", which keeps a spreadsheet from retyping text.
        let quoted = text
            .strip_prefix('=')
            .unwrap_or(text)
            .strip_prefix('"')
            .and_then(|rest| rest.strip_suffix('"'));
        let text = quoted.filter(|inner| !inner.contains('"')).map_or(text, str::trim);
        record.push_field(&text.replace('\u{a0}', " "));
    }
    record
}
