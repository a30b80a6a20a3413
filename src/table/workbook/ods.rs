//! OpenDocument spreadsheets: their sheets and rows.

use std::collections::HashSet;
use std::io::{self, Read};

use calamine::Data;
use quick_xml::events::{BytesStart, Event};

use super::archive::Archive;
use super::grid::{Grid, Span};
use super::ods_cell::Cell;
use super::xml::{Xml, attribute, count, flag};
use super::{Sheets, Tab, Workbook, damaged, value};
use crate::base::error::{Result, refuse};
use crate::base::limits::COLUMNS;
use crate::table::dates::{self, DateOrder};

const CONTENT: &str = "content.xml";
const USUAL_ORIGIN: &str = "1899-12-30";
const ORIGIN_1904: &str = "1904-01-01";

struct Ods<'a> {
    archive: Archive<'a>,
    /// Where each tab starts in the content.
    starts: Vec<u64>,
    /// The date of serial number 0.
    origin: String,
}

pub fn open(mut archive: Archive<'_>) -> Result<Workbook<'_>> {
    let (mut tabs, mut starts, mut origin) = (Vec::new(), Vec::new(), String::from(USUAL_ORIGIN));
    let (mut style, mut hidden_styles) = (String::new(), HashSet::new());
    let mut xml = Xml::new(archive.part(CONTENT)?);
    loop {
        let start = xml.position();
        let tag = match xml.next()? {
            Event::Start(tag) => tag,
            Event::Eof => break,
            _ => continue,
        };
        let text = |name| attribute(&tag, name).map(|text| text.unwrap_or_default().into_owned());
        match tag.name().as_ref() {
            "style:style" => style = text("style:name")?,
            "style:table-properties" if flag(&tag, "table:display")? == Some(false) => {
                hidden_styles.insert(style.clone());
            }
            "table:null-date" => {
                let date = attribute(&tag, "table:date-value")?.unwrap_or(USUAL_ORIGIN.into());
                origin = format!("{date:.10}");
            }
            "table:table" => {
                let is_visible = !hidden_styles.contains(&text("table:style-name")?);
                tabs.push(Tab { name: text("table:name")?, is_visible });
                starts.push(start);
                xml.skip()?;
            }
            // The tables in these are not sheets.
            "table:dde-links" | "table:tracked-changes" => xml.skip()?,
            _ => {}
        }
    }
    drop(xml);
    if tabs.is_empty() {
        return Err(damaged("it has no sheet"));
    }
    let is_1904 = origin == ORIGIN_1904;
    Ok(Workbook { tabs, is_1904, sheets: Box::new(Ods { archive, starts, origin }) })
}

/// A row that may stand for many.
struct Rows {
    first: u32,
    count: u32,
    is_hidden: bool,
}

impl Sheets for Ods<'_> {
    fn fill(&mut self, index: usize, _: &str, grid: &mut Grid) -> Result<()> {
        let mut part = self.archive.part(CONTENT)?;
        io::copy(&mut (&mut part).take(self.starts[index]), &mut io::sink()).map_err(damaged)?;
        let mut xml = Xml::new(part);
        // After a byte order mark, the end of the tag before comes first.
        while !matches!(xml.next()?, Event::Start(_) | Event::Eof) {}
        // For each element that is open around the rows, whether it hides them.
        let (mut open, mut first) = (vec![false], 0_u32);
        while let Some(&is_closed) = open.last().filter(|_| !grid.is_full()) {
            match xml.next()? {
                Event::Start(tag) => match tag.name().as_ref() {
                    "table:table-row" => {
                        let rows = Rows::new(&tag, first, is_closed)?;
                        let cells = cells(&mut xml, grid)?;
                        if !grid.is_glance() {
                            cells
                                .iter()
                                .try_for_each(|cell| check_origin(&self.origin, &cell.1))?;
                        }
                        rows.fill(&cells, grid)?;
                        first = first.saturating_add(rows.count);
                    }
                    "table:table-row-group" | "table:table-header-rows" | "table:table-rows" => {
                        open.push(is_closed || flag(&tag, "table:display")? == Some(false));
                    }
                    _ => xml.skip()?,
                },
                Event::End(_) => drop(open.pop()),
                Event::Eof => return Err(damaged("it is cut short")),
                _ => {}
            }
        }
        Ok(())
    }
}

/// The cells of the row that has just opened, if they have a value or a span, with their columns.
fn cells(xml: &mut Xml<impl Read>, grid: &Grid) -> Result<Vec<(u32, Cell)>> {
    let (mut cells, mut column, mut bytes) = (Vec::new(), 0_u32, 0_usize);
    loop {
        match xml.next()? {
            Event::Start(tag) if tag.name().as_ref().ends_with("table-cell") => {
                let tag = tag.into_owned();
                let cell = Cell::read(&tag, xml)?;
                let end = column.saturating_add(cell.repeats);
                if cell.value != Data::Empty || cell.span.is_some() {
                    if end as usize > COLUMNS {
                        refuse!(
                            LimitExceeded,
                            "a row has more than the limit of {COLUMNS} cells; remove some"
                        );
                    }
                    bytes = bytes.saturating_add(cell.bytes());
                    grid.expect(0, bytes)?;
                    cells.push((column, cell));
                }
                column = end;
            }
            Event::Start(_) => xml.skip()?,
            Event::End(_) => return Ok(cells),
            Event::Eof => return Err(damaged("it is cut short")),
            _ => {}
        }
    }
}

/// Dates are saved as such, so another origin matters only to a number that could be a serial.
fn check_origin(origin: &str, cell: &Cell) -> Result<()> {
    if [USUAL_ORIGIN, ORIGIN_1904].contains(&origin) {
        return Ok(());
    }
    let text = value::text(&cell.value);
    if dates::is_serial(&text) && dates::read(&text, DateOrder::DayFirst).is_some() {
        refuse!(
            "the workbook counts days from {origin}, and {text:.20} could be a date; save it as xlsx or CSV with its dates formatted as dates, or count from {USUAL_ORIGIN}"
        );
    }
    Ok(())
}

impl Rows {
    fn new(tag: &BytesStart, first: u32, is_closed: bool) -> Result<Self> {
        let is_hidden = attribute(tag, "table:visibility")?.is_some_and(|state| state != "visible");
        let count = count(tag, "table:number-rows-repeated")?.unwrap_or(1).max(1);
        Ok(Self { first, count, is_hidden: is_hidden || is_closed })
    }

    fn fill(&self, cells: &[(u32, Cell)], grid: &mut Grid) -> Result<()> {
        let mut filled = cells.iter().filter(|(_, cell)| cell.value != Data::Empty);
        let Some((column, last)) = filled.next_back() else { return Ok(()) };
        if !grid.is_glance() {
            let times = |size: usize| size.saturating_mul(self.count as usize);
            let bytes = cells.iter().map(|(_, cell)| cell.bytes()).sum();
            grid.expect(times((column + last.repeats) as usize), times(bytes))?;
        }
        let end = self.first.checked_add(self.count);
        for row in self.first..end.ok_or_else(|| damaged("a row is out of its place"))? {
            if grid.is_full() {
                break;
            }
            if self.is_hidden {
                grid.hide(row)?;
            }
            for (first, cell) in cells {
                for column in *first..first + cell.repeats {
                    if let Some((kind, (down, across))) = cell.span {
                        let last = (row.saturating_add(down), column.saturating_add(across));
                        grid.span(Span { first: (row, column), last, kind })?;
                    }
                    grid.cell((row, column), &cell.value)?;
                }
            }
        }
        Ok(())
    }
}
