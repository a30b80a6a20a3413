//! What a file's name says of its format. A file never gets another format than it names.

use std::path::Path;

use anyhow::{Result, bail};
use clap::ValueEnum;

use crate::arguments::{Format, Output};

/// Formats that are named by an extension, and that no table is written in. Any other extension,
/// such as `txt`, `out` or a date, names none.
const FOREIGN: &str = "xls xlsm xlsb xlt xltx xltm xla xlam xll xlw ods fods ots numbers gnumeric \
    slk dif dbf wk1 psv jsonl ndjson json5 xml fpml yaml yml toml ini parquet pq arrow feather ipc orc \
    avro h5 hdf hdf5 nc npy npz pkl pickle mat rds rda rdata dta sav sas7bdat db sqlite sqlite3 duckdb \
    mdb accdb sql msgpack bson cbor html htm xhtml mht mhtml md markdown rst tex ipynb rtf doc docx \
    odt ppt pptx odp pdf ps eps xps svg svgz png jpg jpeg gif bmp tif tiff webp avif heic ico emf wmf \
    zip gz tgz bz2 xz zst lz4 7z rar tar";

/// In lower case. Windows drops points and spaces from the end of a name.
fn extension(path: &Path) -> Option<String> {
    let name = path.file_name()?.to_string_lossy();
    Some(name.trim_end_matches(['.', ' ']).rsplit_once('.')?.1.to_lowercase())
}

fn named(extension: &str) -> Option<Format> {
    let extension = if extension == "tab" { "tsv" } else { extension };
    Format::from_str(extension, true).ok().filter(|&format| format != Format::Table)
}

fn is_foreign(extension: &str) -> bool {
    FOREIGN.split(' ').any(|foreign| foreign == extension)
}

impl Output {
    /// The format to write, unless the flags disagree or ask for one that there is not.
    pub fn chosen_format(&self) -> Result<Format> {
        let Some(path) = &self.output else {
            if self.format == Some(Format::Xlsx) {
                bail!("a workbook needs a file; pass --output");
            }
            return Ok(self.format.unwrap_or(Format::Table));
        };
        let (extension, path) = (extension(path).unwrap_or_default(), path.display());
        if is_foreign(&extension) {
            bail!(
                "--output {path} names the format {extension}, which is not written; end the name with .xlsx, .csv, .tsv, .json or .txt"
            );
        }
        match (self.format, named(&extension)) {
            (Some(asked), Some(named)) if asked != named => {
                let asked = asked.to_possible_value().unwrap_or_default();
                bail!(
                    "--format {} disagrees with --output {path}; leave out --format, or change the extension",
                    asked.get_name()
                )
            }
            (asked, named) => Ok(asked.or(named).unwrap_or(Format::Table)),
        }
    }
}

pub fn check_svg(path: &Path) -> Result<()> {
    let is_other = |name: &String| name != "svg" && (is_foreign(name) || named(name).is_some());
    match extension(path).filter(is_other) {
        Some(other) => bail!(
            "--svg {} names the format {other}, but the picture is SVG; end the name with .svg",
            path.display()
        ),
        None => Ok(()),
    }
}
