//! Rows of text, wherever they come from.

use crate::base::error::{Result, refuse};
use crate::base::limits::FILE_BYTES;

/// Stands for a formula that was saved without its value. An empty cell would be the default.
pub const UNCALCULATED: &str = "#formula with no value; recalculate and save the workbook";
/// Titles and notes may fill this many rows above the headings.
pub const PREAMBLE: usize = 100;

pub type IsHeadings<'a> = &'a dyn Fn(&[String]) -> bool;
/// Gets the headings, and then each row, with their line numbers.
pub type Take<'a> = &'a mut dyn FnMut(u64, Vec<String>) -> Result<()>;

/// What the kind of a file says of its decimal mark.
#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    /// Commas separate its cells, so the mark is a point unless they show otherwise.
    Commas,
    /// A workbook that stores fractions. They are given with a point, whatever its text uses.
    StoredFractions,
    #[cfg(feature = "files")]
    Other,
}

pub fn within_limit(bytes: usize) -> Result<usize> {
    if bytes > FILE_BYTES {
        refuse!(
            LimitExceeded,
            "the file holds more than the limit of {} MB; split it",
            FILE_BYTES >> 20
        );
    }
    Ok(bytes)
}

/// Without the spaces and marks around each cell.
pub fn tidy(cells: impl Iterator<Item = impl AsRef<str>>) -> Vec<String> {
    let mut record = Vec::new();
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
        record.push(text.replace('\u{a0}', " "));
    }
    record
}

/// A name without its differences of case and spacing.
pub fn key(name: &str) -> String {
    name.trim().to_lowercase().replace(|c: char| c.is_whitespace() || c == '-', "_")
}
