//! Excel's XML workbooks: xlsx and xlsm.

use std::collections::{HashMap, HashSet};
use std::io::Cursor;

use calamine::{CellErrorType, Data, Reader, XlsxFormulaMetadata as Formula};
use quick_xml::events::BytesStart;

use super::archive::Archive;
use super::grid::{Grid, Place, Span, Spanned};
use super::value::Trust;
use super::xml::{Xml, attribute, count, flag};
use super::{Sheets, Workbook, damaged, sound, worksheets};
use crate::base::error::Result;

pub const ROOT: &str = "_rels/.rels";
/// The `calcId` of XlsxWriter, its ports and openpyxl. None of them keeps a value from an older file.
const FRESH_WRITER: &str = "124519";

struct Xlsx<'a> {
    cells: calamine::Xlsx<Cursor<&'a [u8]>>,
    archive: Archive<'a>,
    /// Of each sheet, by its name.
    paths: HashMap<String, String>,
    trust: Trust,
}

pub fn open<'a>(bytes: &'a [u8], mut archive: Archive<'a>) -> Result<Workbook<'a>> {
    let main = archive.links("")?.into_values().find(|link| link.kind.ends_with("/officeDocument"));
    let main = main.ok_or_else(|| damaged("it has no list of sheets"))?.path;
    let links = archive.links(&main)?;
    let (mut paths, mut trust) = (HashMap::new(), Trust::All);
    Xml::new(archive.part(&main)?).each_tag(|name, tag| {
        match name {
            "sheet" => {
                let link = attribute(tag, "id")?.and_then(|id| links.get(&*id));
                if let (Some(name), Some(link)) = (attribute(tag, "name")?, link) {
                    paths.entry(name.into()).or_insert_with(|| link.path.clone());
                }
            }
            "calcPr" => trust = trust_of(tag)?,
            _ => {}
        }
        Ok(())
    })?;
    let cells = sound(|| calamine::Xlsx::new(Cursor::new(bytes)))?;
    Ok(Workbook {
        tabs: worksheets(cells.sheets_metadata()),
        is_1904: cells.has_1904_epoch(),
        sheets: Box::new(Xlsx { cells, archive, paths, trust }),
    })
}

/// Manual calculation alone is no reason for doubt: Excel says so if it saves with work left to do.
fn trust_of(settings: &BytesStart) -> Result<Trust> {
    let is_fresh = attribute(settings, "calcId")?.is_some_and(|id| id == FRESH_WRITER);
    Ok(match (flag(settings, "calcCompleted")?, flag(settings, "fullCalcOnLoad")?) {
        (Some(false), _) => Trust::Nothing,
        (_, Some(true)) if is_fresh => Trust::Given,
        (_, Some(true)) => Trust::Nothing,
        _ => Trust::All,
    })
}

impl Sheets for Xlsx<'_> {
    fn fill(&mut self, _: usize, name: &str, grid: &mut Grid) -> Result<()> {
        let (trust, errors) =
            if grid.is_glance() { (self.trust, HashSet::new()) } else { self.survey(name, grid)? };
        let mut reader = sound(|| self.cells.worksheet_cells_reader(name))?;
        while !grid.is_full()
            && let Some(cell) = sound(|| reader.next_cell_with_formula_metadata())?
        {
            let value = match (cell.formula, Data::from(cell.value)) {
                (None, Data::Empty) if errors.contains(&cell.pos) => {
                    Data::Error(CellErrorType::Value)
                }
                (None, value) => value,
                // These are their own results, though they look like placeholders.
                (Some(Formula::Normal { formula }), _) if formula == r#""""# => Data::Empty,
                (Some(Formula::Normal { formula }), _) if formula == "0" => Data::Float(0.0),
                (Some(_), saved) => trust.result(saved),
            };
            grid.cell(cell.pos, &value)?;
        }
        Ok(())
    }
}

impl Xlsx<'_> {
    /// Gives `grid` what calamine leaves out. Finds how far this sheet's formulas can be trusted, and
    /// its errors, as calamine takes one that is saved without its name for an empty cell.
    fn survey(&mut self, name: &str, grid: &mut Grid) -> Result<(Trust, HashSet<Place>)> {
        let path = self.paths.get(name).ok_or_else(|| damaged("a sheet is missing"))?;
        let (mut trust, mut errors, mut line, mut next) = (self.trust, HashSet::new(), 0_u32, 0);
        let array = Spanned::Array { has_placeholders: trust != Trust::All };
        Xml::new(self.archive.part(path)?).each_tag(|name, tag| match name {
            "row" => {
                (line, next) = (count(tag, "r")?.unwrap_or(line.saturating_add(1)), 0);
                let is_flat = attribute(tag, "ht")?.is_some_and(|height| height.parse() == Ok(0.0));
                match is_flat || flag(tag, "hidden")? == Some(true) {
                    true => grid.hide(line.saturating_sub(1)),
                    false => Ok(()),
                }
            }
            "c" => {
                let named = attribute(tag, "r")?.and_then(|name| place(&name));
                let place = named.unwrap_or((line.saturating_sub(1), next));
                next = place.1.saturating_add(1);
                errors.extend(attribute(tag, "t")?.filter(|kind| kind == "e").map(|_| place));
                grid.expect(errors.len(), errors.len() * size_of::<Place>())
            }
            "mergeCell" => grid.span(span(tag, Spanned::Merged)?),
            "f" if matches!(attribute(tag, "t")?.as_deref(), Some("array" | "dataTable"))
                && attribute(tag, "ref")?.is_some() =>
            {
                grid.span(span(tag, array)?)
            }
            "sheetCalcPr" if trust == Trust::All && flag(tag, "fullCalcOnLoad")? == Some(true) => {
                trust = Trust::Nothing;
                Ok(())
            }
            _ => Ok(()),
        })?;
        Ok((trust, errors))
    }
}

fn span(tag: &BytesStart, kind: Spanned) -> Result<Span> {
    let range = attribute(tag, "ref")?.unwrap_or_default();
    let (first, last) = range.split_once(':').unwrap_or((&range, &range));
    let ends = place(first).zip(place(last));
    let (first, last) = ends.ok_or_else(|| damaged(format_args!("'{range:.20}' is no range")))?;
    Ok(Span { first, last, kind })
}

/// Of a name such as `B7`.
fn place(name: &str) -> Option<Place> {
    let name = name.replace('$', "");
    let (letters, digits) = name.split_at(name.find(|c: char| c.is_ascii_digit())?);
    let column = letters.chars().try_fold(0_u32, |sum, letter| {
        sum.checked_mul(26)?.checked_add(letter.to_digit(36)? - 9)
    })?;
    Some((digits.parse::<u32>().ok()?.checked_sub(1)?, column.checked_sub(1)?))
}
