//! One cell of an OpenDocument spreadsheet.

use std::io::Read;

use calamine::{CellErrorType, Data};
use quick_xml::escape::unescape;
use quick_xml::events::{BytesStart, Event};

use super::damaged;
use super::grid::Spanned;
use super::value::{self, Trust};
use super::xml::{Xml, attribute, count};
use crate::base::error::{Result, refuse};
use crate::base::limits::TEXT_BYTES;

/// `#N/A` as LibreOffice shows it in other languages.
const NOT_AVAILABLE: [&str; 5] = ["#NV", "#N/D", "#N/B", "#N/DISP", "#Н/Д"];

pub struct Cell {
    pub value: Data,
    /// The columns that it stands for.
    pub repeats: u32,
    /// With the further rows and columns that it covers.
    pub span: Option<(Spanned, (u32, u32))>,
}

impl Cell {
    /// Reads to the end of the cell that `tag` opens.
    pub fn read(tag: &BytesStart, xml: &mut Xml<impl Read>) -> Result<Self> {
        let shown = paragraphs(xml)?;
        // A spreadsheet saves the text that it shows, even if that is empty.
        let is_calculated = shown.is_some() || attribute(tag, "calcext:value-type")?.is_some();
        let is_formula = attribute(tag, "table:formula")?.is_some();
        let value = match saved(tag, shown, is_formula)? {
            saved if is_formula => {
                if is_calculated { Trust::All } else { Trust::Given }.result(saved)
            }
            saved => saved,
        };
        let further = |rows, columns| -> Result<_> {
            let more = |name| count(tag, name).map(|count| count.unwrap_or(1).saturating_sub(1));
            Ok(Some((more(rows)?, more(columns)?)).filter(|&further| further != (0, 0)))
        };
        let merged = further("table:number-rows-spanned", "table:number-columns-spanned")?;
        let array =
            further("table:number-matrix-rows-spanned", "table:number-matrix-columns-spanned")?;
        let array = array.map(|size| (Spanned::Array { has_placeholders: !is_calculated }, size));
        Ok(Self {
            value: if value == Data::String(String::new()) { Data::Empty } else { value },
            repeats: count(tag, "table:number-columns-repeated")?.unwrap_or(1).max(1),
            span: merged.map(|size| (Spanned::Merged, size)).or(array),
        })
    }

    /// Of its text, in all its columns.
    pub fn bytes(&self) -> usize {
        value::text(&self.value).len().saturating_mul(self.repeats as usize)
    }
}

fn saved(tag: &BytesStart, shown: Option<String>, is_formula: bool) -> Result<Data> {
    let text = |name| attribute(tag, name).map(|text| text.map(String::from));
    let (number, string) = (text("office:value")?, text("office:string-value")?);
    let kinds = [text("calcext:value-type")?, text("office:value-type")?];
    let string = string.filter(|text| !text.is_empty() || shown.is_none()).or(shown.clone());
    // Without LibreOffice's own mark, an error is a formula's 0 that is shown as one.
    let looks_wrong = is_formula
        && kinds[0].is_none()
        && shown.as_ref().is_some_and(|text| text.starts_with('#') || text.starts_with("Err:"));
    if looks_wrong || kinds.iter().flatten().any(|kind| kind == "error") {
        return Ok(Data::Error(match string.unwrap_or_default() {
            name if NOT_AVAILABLE.contains(&name.as_str()) => CellErrorType::NA,
            name => CellErrorType::Other(name),
        }));
    }
    if let Some(number) = number {
        let wrong = |_| damaged(format_args!("'{number:.20}' is no number"));
        return number.trim().parse().map(Data::Float).map_err(wrong);
    }
    if let Some(moment) = text("office:date-value")? {
        return Ok(Data::String(moment.split('T').next().unwrap_or_default().into()));
    }
    let truth = text("office:boolean-value")?.map(|truth| truth.to_lowercase());
    Ok(truth.or(text("office:time-value")?).or(string).map_or(Data::Empty, Data::String))
}

/// The text up to the end of the cell. `None` if it has no paragraph.
fn paragraphs(xml: &mut Xml<impl Read>) -> Result<Option<String>> {
    let (mut text, mut paragraphs, mut depth) = (String::new(), 0_u64, 0_u64);
    loop {
        match xml.next()? {
            Event::Start(tag) => {
                match tag.name().as_ref() {
                    "text:p" | "text:h" => {
                        text.extend((paragraphs > 0).then_some('\n'));
                        paragraphs += 1;
                    }
                    "text:s" => {
                        let spaces = count(&tag, "text:c")?.unwrap_or(1) as usize;
                        text += &" ".repeat(spaces.min(TEXT_BYTES + 1));
                    }
                    "text:tab" => text.push('\t'),
                    "text:line-break" => text.push('\n'),
                    name if name.starts_with("text:") && name != "text:ruby-text" => {}
                    // A comment, or a drawing.
                    _ => {
                        xml.skip()?;
                        continue;
                    }
                }
                depth += 1;
            }
            Event::End(_) if depth == 0 => return Ok((paragraphs > 0).then_some(text)),
            Event::End(_) => depth -= 1,
            Event::Eof => return Err(damaged("it is cut short")),
            _ if depth == 0 => {}
            Event::Text(piece) => text += &piece.xml10_content(),
            Event::CData(piece) => text += &piece.xml10_content(),
            Event::GeneralRef(name) => {
                text += &unescape(&format!("&{};", name.xml10_content())).map_err(damaged)?;
            }
            _ => {}
        }
        if text.len() > TEXT_BYTES {
            refuse!(
                LimitExceeded,
                "a cell has more than the limit of {TEXT_BYTES} bytes of text; shorten it"
            );
        }
    }
}
