//! The trades of some FpML files, each as a row or as its refusal.

use std::collections::HashMap;
use std::path::Path;

use super::document::{Document, Element, check_size};
use super::product;
use super::row::{COLUMNS, Cells};
use crate::base::error::{Error, Quoted, Result, error, refuse};
use crate::base::memory;
use crate::options::book::REFUSED;
use crate::table::delimited;
use crate::table::lines::CELLS;
use crate::table::rows::within_limit;

/// Its name, and its text.
pub struct File(pub String, pub Result<String>);

pub struct Rows {
    pub headings: Vec<&'static str>,
    /// Each with its line: in its file, or if there are several, in the book that they make.
    pub rows: Vec<(u64, Vec<String>)>,
}

pub fn is_fpml(text: &str) -> bool {
    let start = text.trim_start();
    start.starts_with('<')
        && start.as_bytes().windows(4).take(1 << 16).any(|own| own.eq_ignore_ascii_case(b"fpml"))
}

/// Those named `.xml` or `.fpml` in a folder, by name.
pub fn files_in(
    folder: &Path,
    code_page: Option<&'static encoding_rs::Encoding>,
) -> Result<Vec<File>> {
    let failed = |cause| error!(InvalidArgument, "{cause}");
    let (mut paths, mut total) = (Vec::new(), 0usize);
    for entry in std::fs::read_dir(folder).map_err(failed)? {
        let path = entry.map_err(failed)?.path();
        let name = path.file_name().unwrap_or_default().to_string_lossy().to_string();
        let is_xml = [".xml", ".fpml"].iter().any(|own| name.to_lowercase().ends_with(own));
        // Other systems leave hidden files of the same name beside them.
        if is_xml && !name.starts_with('.') && !path.is_dir() {
            let size = path.metadata().map_or(0, |own| own.len().try_into().unwrap_or(usize::MAX));
            total = within_limit(total.saturating_add(check_size(size).map_or(0, |()| size)))?;
            paths.push((name, path, size));
        }
    }
    if paths.is_empty() {
        refuse!("it is a folder with no FpML files, named .xml or .fpml; pass a file");
    }
    paths.sort();
    let _claim = memory::claim(2 * total as u64, &CELLS)?;
    let text = |path: &Path, size: usize| {
        check_size(size)?;
        if !path.is_file() {
            refuse!("it is not a file that can be read; remove it");
        }
        Ok(delimited::decode(std::fs::read(path).map_err(failed)?, code_page).0)
    };
    Ok(paths.into_iter().map(|(name, path, size)| File(name, text(&path, size))).collect())
}

/// `party` is the id or the name of the party whose side is taken.
pub fn read(files: &[File], party: Option<&str>) -> Result<Rows> {
    let (mut all, mut first_fault) = (Vec::new(), None::<Error>);
    for File(name, text) in files {
        let stem = name.rsplit(['/', '\\']).next().unwrap_or_default();
        let stem = stem.rsplit_once('.').map_or(stem, |own| own.0);
        let in_file = |error: Error| if files.len() > 1 { error.within(name) } else { error };
        match text.clone().and_then(|text| trades(&text, party, &in_file)) {
            Ok(rows) => all.extend(rows.into_iter().map(|(line, cells)| (stem, line, cells, true))),
            Err(error) if error.is_interruption() || error.lacks_memory() => return Err(error),
            Err(error) => {
                let error = in_file(error);
                all.push((stem, 0, refused(stem, &error), false));
                first_fault.get_or_insert(error);
            }
        }
    }
    if let Some(error) = first_fault.filter(|_| !all.iter().any(|own| own.3)) {
        return Err(error);
    }
    let mut counts = HashMap::<String, usize>::new();
    all.iter().for_each(|own| *counts.entry(own.2.get("id").into()).or_default() += 1);
    for (stem, line, cells, _) in &mut all {
        match cells.get("id").to_string() {
            id if id.is_empty() => cells.set("id", format_args!("{stem}:{line}")),
            // Within one file, an id that is repeated is a fault for the book to find.
            id if counts[&id] > 1 && files.len() > 1 => {
                cells.set("id", format_args!("{stem}:{id}"))
            }
            _ => {}
        }
    }
    let is_used = |column: &&str| {
        ["id", "notional"].contains(column) || all.iter().any(|own| !own.2.get(column).is_empty())
    };
    let headings: Vec<&str> = COLUMNS.into_iter().filter(is_used).collect();
    let row = |(place, (_, line, cells, _)): (u64, &(&str, u64, Cells, bool))| {
        (
            if files.len() > 1 { place } else { *line },
            headings.iter().map(|column| cells.get(column).into()).collect(),
        )
    };
    Ok(Rows { rows: (2..).zip(&all).map(row).collect(), headings })
}

fn refused(id: &str, error: &Error) -> Cells {
    let mut cells = Cells::default();
    cells.set("id", id);
    cells.set(REFUSED, error);
    // With no dates at all, a row might be taken for a note or a total.
    cells.set("start", "n/a");
    cells
}

fn trades(
    text: &str,
    party: Option<&str>,
    in_file: &dyn Fn(Error) -> Error,
) -> Result<Vec<(u64, Cells)>> {
    let document = Document::parse(text.trim_end_matches('\x1a'))?;
    let root = document.root();
    if !document.version.as_deref().is_some_and(|own| own.starts_with('5')) {
        return Err(root.refusal("has no fpmlVersion of 5; export it as FpML 5"));
    }
    if root.find("trade").is_none() || root.name().contains("Retracted") {
        return Err(
            root.refusal("holds no live <trade> of its own; export the trade's confirmation")
        );
    }
    let party = find_party(root, party)?;
    let row = |trade: Element| {
        let (id, mut cells) = (id_of(trade, party), Cells::default());
        cells.set("id", id);
        match product::add(trade, party, &mut cells) {
            Ok(other) => cells.set("counterparty", names(other).next().unwrap_or_default()),
            Err(error) => {
                cells = refused(
                    id,
                    &in_file(error.clone().reworded(format!(
                        "{error}; book this trade as a row, or price it elsewhere"
                    ))),
                )
            }
        }
        (trade.line(), cells)
    };
    Ok(root.all("trade").map(row).collect())
}

/// The most telling first.
fn names(party: Element<'_>) -> impl Iterator<Item = &str> {
    party.all("partyName").chain(party.all("partyId")).map(Element::text).chain(party.id())
}

fn find_party<'a>(root: Element<'a>, name: Option<&str>) -> Result<Element<'a>> {
    let spelled = crate::table::reading::spelling;
    let is_it = |own: &Element| {
        name.is_some_and(|name| names(*own).any(|own| spelled(own) == spelled(name)))
    };
    let exact = root.all("party").find(|own| name.is_some() && own.id() == name);
    let problem = match (exact, &root.all("party").filter(is_it).collect::<Vec<_>>()[..], name) {
        (Some(own), ..) | (_, &[own], _) => return Ok(own),
        (_, _, None) => "a trade has two sides, and no party is named".into(),
        (_, [], Some(name)) => format!("it has no party {}", Quoted(name)),
        (_, _, Some(name)) => format!("several of its parties are {}", Quoted(name)),
    };
    let described = |own: Element| {
        format!(
            "{:.60} ({:.60})",
            own.id().unwrap_or_default(),
            names(own).next().unwrap_or_default()
        )
    };
    let parties: Vec<String> = root.all("party").take(10).map(described).collect();
    refuse!("{problem}; pass yours with --party, or the option party: {}", parties.join(" or "))
}

/// The party's own, or else the first.
fn id_of<'a>(trade: Element<'a>, party: Element) -> &'a str {
    let identifiers =
        || trade.find("tradeHeader").into_iter().flat_map(|own| own.all("partyTradeIdentifier"));
    let is_own = |own: &Element| {
        own.find("partyReference").is_some_and(|own| own.target().is_ok_and(|own| own == party))
    };
    let mut ids = identifiers().filter(is_own).chain(identifiers()).flat_map(Element::descendants);
    ids.find(|own| own.name() == "tradeId")
        .map_or("", |own| own.text().trim_start_matches(['#', ' ']))
}
