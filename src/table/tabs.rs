//! Which sheet of a workbook holds a table.

use super::rows::{IsHeadings, Kind, PREAMBLE, Take, key};
use super::workbook::Workbook;
use crate::base::error::Result;

pub fn read(
    bytes: &[u8],
    is_headings: IsHeadings,
    take: Take,
    warnings: &mut Vec<String>,
) -> Result<Kind> {
    let mut workbook = Workbook::open(bytes)?;
    let (mut chosen, mut kind) = (None::<(String, Vec<String>)>, Kind::Other);
    for tab in workbook.tabs().into_iter().filter(|tab| tab.is_visible) {
        let top = match workbook.top(&tab.name, PREAMBLE) {
            // A sheet after the one that was read need not be sound.
            Err(_) if chosen.is_some() => continue,
            top => top?,
        };
        let Some((line, headings)) = top.into_iter().find(|row| is_headings(&row.1)) else {
            continue;
        };
        let keys: Vec<String> =
            headings.iter().map(|heading| key(heading)).filter(|key| !key.is_empty()).collect();
        match &chosen {
            None => {
                kind = workbook.read(&tab.name, line, &mut |row| take(row.line, row.cells))?;
                chosen = Some((tab.name, keys));
            }
            Some((first, own)) if *own == keys => warnings.push(format!(
                "only sheet {first} is read; move the rows of sheet {} there",
                tab.name
            )),
            Some(_) => {}
        }
    }
    Ok(kind)
}
