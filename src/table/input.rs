//! A table as it was given, before its use says which row has the headings.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::dates::DateOrder;
use super::lines::Lines;
use super::numbers::{self, Decimal};
use super::rows::{IsHeadings, Kind, PREAMBLE, Take, key, tidy, within_limit};
#[cfg(feature = "files")]
use super::{delimited, tabs};
use crate::base::error::{Error, Result, error, refuse};
use crate::base::limits;
use crate::options::Options;
use crate::options::book::*;

/// Days from the serial numbers of the 1904 date system to the usual ones.
const SHIFT_1904: i32 = 1462;

/// A table of trades, curves, quotes or scenarios: from a CSV file, a workbook or cells.
///
/// The options of each constructor are those of the `table` topic.
#[derive(Clone)]
pub struct Input {
    /// For messages.
    pub(crate) name: String,
    pub(super) reading: Reading,
    content: Arc<Content>,
}

/// One cell of a table.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Value<'a> {
    /// NaN is an empty cell.
    Number(f64),
    /// It is read as in a file, so it may be `3.5%`, a date or a list.
    Text(&'a str),
}

#[derive(Clone)]
pub(super) struct Reading {
    pub decimal: Option<Decimal>,
    pub date_order: Option<DateOrder>,
    pub serial_shift: i32,
    /// Headings, as [`Reading::ignores`] spells them.
    ignored: Vec<String>,
    pub counts_rows: bool,
}

enum Content {
    Cells(Lines, Kind),
    /// With any warning of its encoding.
    #[cfg(feature = "files")]
    Text(String, Option<&'static str>),
    #[cfg(feature = "files")]
    Workbook(Vec<u8>),
}

impl Input {
    /// A CSV file or a workbook. It is read at once.
    pub fn from_file(path: impl AsRef<Path>, options: &str) -> std::result::Result<Self, Error> {
        let (path, failed) = (path.as_ref(), |cause| error!(InvalidArgument, "{cause}"));
        let read = || {
            let file = std::fs::File::open(path).map_err(failed)?;
            let size = file.metadata().map_err(failed)?.len().try_into().unwrap_or(usize::MAX);
            // Room for a closing line saves a copy of the text.
            let mut bytes = Vec::with_capacity(within_limit(size)? + 8);
            file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
            Ok(bytes)
        };
        let name = path.display().to_string();
        Self::from_bytes(&name, read().map_err(|error: Error| error.within(&name))?, options)
    }

    /// What such a file holds. `name` stands for it in messages.
    pub fn from_bytes(
        name: &str,
        bytes: Vec<u8>,
        options: &str,
    ) -> std::result::Result<Self, Error> {
        let options = Options::parse(options, &TABLE)?;
        within_limit(bytes.len()).map_err(|error| error.within(name))?;
        Self::new(name, Content::of_file(bytes, &options)?, &options)
    }

    /// `cells` are row by row, with the headings among them.
    pub fn from_cells(
        name: &str,
        columns: usize,
        cells: &[Value],
        options: &str,
    ) -> std::result::Result<Self, Error> {
        limits::at_most("columns", columns, limits::COLUMNS)?;
        limits::at_most("cells", cells.len(), limits::CELLS)?;
        if columns == 0 || !cells.len().is_multiple_of(columns) {
            refuse!("{name:.60} has {} cells in {columns} columns; pass whole rows", cells.len());
        }
        let shows_comma = |cell: &Value| matches!(cell, Value::Text(text) if text.split(['|', ';']).any(|item| numbers::evidence(item.trim()) == Some(Decimal::Comma)));
        let options = Options::parse(options, &TABLE)?;
        let has_commas =
            options.choice(&DECIMAL)? == Some("comma") || cells.iter().any(shows_comma);
        let text = |cell: &Value| match *cell {
            Value::Text(text) => text.to_string(),
            Value::Number(number) if number.is_nan() => String::new(),
            Value::Number(number) if has_commas => numbers::unambiguous(number),
            Value::Number(number) => number.to_string(),
        };
        let mut lines = Lines::default();
        for (line, row) in (1..).zip(cells.chunks(columns)) {
            lines.push(line, tidy(row.iter().map(text)).iter().map(String::as_str))?;
        }
        Self::new(
            name,
            Content::Cells(lines, if has_commas { Kind::StoredFractions } else { Kind::Commas }),
            &options,
        )
    }

    fn new(name: &str, content: Content, options: &Options) -> Result<Self> {
        let remarks = ["comment", "comments", "note", "notes", "remark", "remarks", "description"];
        let ignored = options.text(&IGNORE_COLUMNS).into_iter().flat_map(|list| list.split(','));
        let reading = Reading {
            decimal: options
                .choice(&DECIMAL)?
                .map(|mark| if mark == "point" { Decimal::Point } else { Decimal::Comma }),
            date_order: options.choice(&DATE_ORDER)?.map(|order| {
                if order == "day-first" { DateOrder::DayFirst } else { DateOrder::MonthFirst }
            }),
            serial_shift: if options.choice(&SERIALS)? == Some("1904") { SHIFT_1904 } else { 0 },
            ignored: ignored.chain(remarks).map(key).collect(),
            counts_rows: options.choice(&PLACES)? == Some("rows"),
        };
        Ok(Self { name: format!("{name:.500}"), reading, content: content.into() })
    }

    /// Gives `take` the headings and each row. If no row of a file looks like the headings, it gets nothing.
    pub(super) fn read(&self, is_headings: IsHeadings, take: Take) -> Result<(Kind, Vec<String>)> {
        match &*self.content {
            Content::Cells(lines, kind) => {
                let row = |i: usize| lines.line(i).cells().map(String::from).collect::<Vec<_>>();
                let top =
                    (0..lines.count().min(PREAMBLE)).find(|&i| is_headings(&row(i))).unwrap_or(0);
                (top..lines.count()).try_for_each(|i| take(lines.line(i).number, row(i)))?;
                Ok((*kind, Vec::new()))
            }
            #[cfg(feature = "files")]
            Content::Text(text, warning) => Ok((
                delimited::read(text, is_headings, take)?,
                Vec::from_iter(warning.map(String::from)),
            )),
            #[cfg(feature = "files")]
            Content::Workbook(bytes) => {
                let mut warnings = Vec::new();
                Ok((tabs::read(bytes, is_headings, take, &mut warnings)?, warnings))
            }
        }
    }
}

impl Content {
    #[cfg(feature = "files")]
    fn of_file(bytes: Vec<u8>, options: &Options) -> Result<Self> {
        let named = |name: &str| {
            let unknown = || {
                error!(
                    InvalidArgument,
                    "encoding is '{name:.60}'; use a name such as windows-1251, shift_jis, gbk or euc-kr"
                )
            };
            encoding_rs::Encoding::for_label(name.as_bytes()).ok_or_else(unknown)
        };
        let code_page = options.text(&ENCODING).map(named).transpose()?;
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Ok(Self::Workbook(bytes));
        }
        let (text, warning) = delimited::decode(bytes, code_page);
        Ok(Self::Text(text, warning))
    }

    #[cfg(not(feature = "files"))]
    fn of_file(_: Vec<u8>, _: &Options) -> Result<Self> {
        refuse!(
            Unsupported,
            "this build of the library reads no files; pass cells, or build it with the feature files"
        )
    }
}

impl Reading {
    /// An option cannot hold `;` or `=`, so in a heading they match a space.
    pub fn ignores(&self, heading: &str) -> bool {
        self.ignored.contains(&key(&heading.replace([';', '='], " ")))
    }
}
