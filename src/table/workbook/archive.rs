//! The parts of a workbook that is a zip archive.

use std::collections::HashMap;
use std::io::{Cursor, Read};

use zip::ZipArchive;

use super::xml::{Xml, attribute};
use super::{damaged, sound};
use crate::base::error::{Result, refuse};
use crate::base::limits::{FILE_BYTES, SHEET_BYTES};

pub struct Archive<'a> {
    zip: ZipArchive<Cursor<&'a [u8]>>,
    /// Each part's index, by its [`plain`] path.
    parts: HashMap<String, usize>,
}

/// Where a relationship leads.
pub struct Link {
    pub kind: String,
    pub path: String,
}

/// Writers differ in case and in slashes.
fn plain(path: &str) -> String {
    path.to_ascii_lowercase().replace('\\', "/")
}

/// The most bytes that a part may unpack to. `None` if it is never read.
fn limit(path: &str) -> Option<u64> {
    let name = path.rsplit('/').next()?;
    match name.rsplit_once('.')? {
        // These are held in memory, and styles take many times their size there.
        ("styles", _) => Some(FILE_BYTES as u64 / 4),
        ("sharedstrings" | "workbook", _) | (_, "rels") => Some(FILE_BYTES as u64),
        _ if path.contains("pivot") => None,
        (_, "xml" | "bin") => Some(SHEET_BYTES),
        _ => None,
    }
}

impl<'a> Archive<'a> {
    pub fn open(bytes: &'a [u8]) -> Result<Self> {
        let zip = sound(|| ZipArchive::new(Cursor::new(bytes)))?;
        let mut parts = HashMap::new();
        for (index, name) in zip.file_names_raw().enumerate() {
            let path = plain(&String::from_utf8_lossy(name));
            // The crate refuses a part that unpacks to more than it says.
            let size = zip.by_index_data(index).map_err(damaged)?.size();
            if let Some(limit) = limit(&path).filter(|&limit| size > limit) {
                refuse!(
                    LimitExceeded,
                    "the workbook's part {path:.60} unpacks to {} MB, more than the limit of {} MB; save the table in a workbook of its own, or as CSV",
                    size >> 20,
                    limit >> 20
                );
            }
            parts.insert(path, index);
        }
        Ok(Self { zip, parts })
    }

    /// The bytes that the parts which are held in memory unpack to.
    pub fn held(&self) -> u64 {
        let held =
            self.parts.iter().filter(|own| limit(own.0).is_some_and(|own| own < SHEET_BYTES));
        held.filter_map(|own| Some(self.zip.by_index_data(*own.1).ok()?.size())).sum()
    }

    pub fn has(&self, path: &str) -> bool {
        self.parts.contains_key(&plain(path))
    }

    pub fn part(&mut self, path: &str) -> Result<impl Read + use<'_, 'a>> {
        let missing = || damaged(format_args!("it has no {path}"));
        let index = *self.parts.get(&plain(path)).ok_or_else(missing)?;
        self.zip.by_index(index).map_err(damaged)
    }

    /// The relationships of a part, by their ids. Those of the whole archive are under "".
    pub fn links(&mut self, path: &str) -> Result<HashMap<String, Link>> {
        let (folder, name) = path.split_at(path.rfind('/').map_or(0, |slash| slash + 1));
        let mut xml = Xml::new(self.part(&format!("{folder}_rels/{name}.rels"))?);
        let mut links = HashMap::new();
        xml.each_tag(|name, tag| {
            if name == "Relationship" {
                let [id, kind, target] = ["Id", "Type", "Target"]
                    .map(|name| attribute(tag, name).map(Option::unwrap_or_default));
                let target = target?;
                let path = target.strip_prefix('/').map_or(format!("{folder}{target}"), Into::into);
                links.insert(id?.into(), Link { kind: kind?.into(), path });
            }
            Ok(())
        })?;
        Ok(links)
    }
}
