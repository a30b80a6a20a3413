//! A table as it was given, before its use says which row has the headings.

use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use super::layout::Fit;
use super::lines::{CELLS, Lines};
use super::numbers::{self, Decimal};
use super::reading::Reading;
use super::rows::{Found, Kind, PREAMBLE, Take, Wanted, tidied, within_limit};
#[cfg(feature = "files")]
use super::{Role, delimited, fpml, tabs};
use crate::base::error::{Error, Result, error, refuse};
use crate::base::{limits, memory};
use crate::options::Options;
use crate::options::book::*;
use crate::report::Report;

/// A table of trades, curves, quotes or scenarios: from a CSV file, a workbook, FpML or cells.
///
/// The options of each constructor are those of the `table` topic.
#[derive(Clone)]
pub struct Input {
    /// For messages.
    pub(crate) name: String,
    pub(super) reading: Reading,
    content: Arc<Content>,
    /// Whether it is [`Self::one_trade`].
    pub(super) is_bare: bool,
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

enum Content {
    Cells(Lines, Kind),
    /// With any warning of its encoding.
    #[cfg(feature = "files")]
    Text(String, Option<&'static str>),
    #[cfg(feature = "files")]
    Workbook(Vec<u8>),
    #[cfg(feature = "files")]
    Fpml(Vec<fpml::File>),
}

impl Input {
    /// A CSV file or a workbook, or one sheet as `market.xlsx#Vols`; or an FpML file, or a folder of
    /// them. It is read at once.
    pub fn from_file(path: impl AsRef<Path>, options: &str) -> std::result::Result<Self, Error> {
        let (path, sheet) = Self::file_and_sheet(path.as_ref());
        #[cfg(feature = "files")]
        if path.is_dir() {
            let (name, options) = (path.display().to_string(), Options::parse(options, &TABLE)?);
            let files =
                fpml::files_in(path, code_page(&options)?).map_err(|error| error.within(&name))?;
            return Self::new(&name, Content::Fpml(files), &options);
        }
        let failed = |cause| error!(InvalidArgument, "{cause}");
        let read = || {
            let file = std::fs::File::open(path).map_err(failed)?;
            let size = file.metadata().map_err(failed)?.len().try_into().unwrap_or(usize::MAX);
            // Room for a closing line saves a copy of the text.
            let mut bytes = memory::vec(within_limit(size)? + 8, &CELLS)?;
            file.take(limits::FILE_BYTES as u64 + 1).read_to_end(&mut bytes).map_err(failed)?;
            Ok(bytes)
        };
        let name = path.display().to_string();
        let bytes = read().map_err(|error: Error| error.within(&name))?;
        let mut input = Self::from_bytes(&name, bytes, options)?;
        input.reading.sheet = sheet.map(String::from).or(input.reading.sheet);
        Ok(input)
    }

    /// What such a file holds. `name` stands for it in messages.
    pub fn from_bytes(
        name: &str,
        bytes: Vec<u8>,
        options: &str,
    ) -> std::result::Result<Self, Error> {
        let options = Options::parse(options, &TABLE)?;
        within_limit(bytes.len()).map_err(|error| error.within(name))?;
        Self::new(name, Content::of_file(name, bytes, &options)?, &options)
    }

    /// `cells` are row by row, with the headings among them.
    pub fn from_cells(
        name: &str,
        columns: usize,
        cells: &[Value],
        options: &str,
    ) -> std::result::Result<Self, Error> {
        Self::of_cells(name, (columns, None), cells, options)
    }

    /// The same where the `headings` are not among the cells, whose first row is then line 1.
    pub fn from_rows(
        name: &str,
        headings: &[&str],
        cells: &[Value],
        options: &str,
    ) -> std::result::Result<Self, Error> {
        Self::of_cells(name, (headings.len(), Some(headings)), cells, options)
    }

    fn of_cells(
        name: &str,
        (columns, headings): (usize, Option<&[&str]>),
        cells: &[Value],
        options: &str,
    ) -> Result<Self> {
        limits::at_most("columns", columns, limits::COLUMNS)?;
        limits::at_most("cells", cells.len(), limits::CELLS)?;
        if columns == 0 || !cells.len().is_multiple_of(columns) {
            refuse!("{name:.60} has {} cells in {columns} columns; pass whole rows", cells.len());
        }
        let shows_comma = |cell: &Value| matches!(cell, Value::Text(text) if text.split(['|', ';']).any(|item| numbers::evidence(item.trim()) == Some(Decimal::Comma)));
        let options = Options::parse(options, &TABLE)?;
        let has_commas =
            options.choice(&DECIMAL)? == Some("comma") || cells.iter().any(shows_comma);
        let (mut lines, mut texts) = (Lines::default(), vec![String::new(); columns]);
        headings.map(|headings| lines.push(0, headings.iter().copied())).transpose()?;
        for (line, row) in (1..).zip(cells.chunks(columns)) {
            for (text, cell) in texts.iter_mut().zip(row) {
                text.clear();
                match *cell {
                    Value::Text(own) => text.push_str(&tidied(own)),
                    Value::Number(number) if number.is_nan() => {}
                    Value::Number(number) if has_commas => *text = numbers::unambiguous(number),
                    Value::Number(number) => numbers::write(number, text),
                }
            }
            lines.push(line, texts.iter().map(String::as_str))?;
        }
        Self::new(
            name,
            Content::Cells(lines, if has_commas { Kind::StoredFractions } else { Kind::Commas }),
            &options,
        )
    }

    /// A book of one row with nothing in it, so that the options of [`Book::new`](crate::Book::new)
    /// are the trade.
    pub fn one_trade() -> Self {
        let cells = [Value::Text("type"), Value::Text("")];
        let input = Self::from_cells("the trade", 1, &cells, "").expect("the cells are a table");
        Self { is_bare: true, ..input }
    }

    /// The file and the sheet of a path such as `market.xlsx#Vols`. A file whose own name has a `#`
    /// comes first.
    pub fn file_and_sheet(path: &Path) -> (&Path, Option<&str>) {
        let text = path.to_str().filter(|_| !path.exists()).unwrap_or_default();
        let mut splits =
            text.rmatch_indices('#').map(|(i, _)| (Path::new(&text[..i]), &text[i + 1..]));
        splits.find(|own| own.0.is_file()).map_or((path, None), |own| (own.0, Some(own.1)))
    }

    /// The book that FpML makes: a result of text for each column. A trade that is not read has the reason in a
    /// last column, `refused`.
    pub fn imported(&self) -> std::result::Result<Report, Error> {
        #[cfg(feature = "files")]
        if let Content::Fpml(files) = &*self.content {
            let book = fpml::read(files, self.reading.party.as_deref())
                .map_err(|error| error.within(&self.name))?;
            let mut report = Report::default();
            for (column, heading) in book.headings.iter().enumerate() {
                report.add(crate::report::Table::texts(
                    heading,
                    book.rows.iter().map(|row| row.1[column].clone()),
                ))?;
            }
            return Ok(report);
        }
        refuse!("{} is not FpML; pass such a file, or a folder of them", self.name)
    }

    fn new(name: &str, content: Content, options: &Options) -> Result<Self> {
        let (name, reading) = (format!("{name:.500}"), Reading::default());
        Self { name, reading, content: content.into(), is_bare: false }.read_with(options)
    }

    /// A copy that is also read by those of the options that are of the `table` topic.
    pub(crate) fn read_with(&self, options: &Options) -> Result<Self> {
        let mut input = self.clone();
        input.reading.add(options).map(|()| input)
    }

    /// The names of the columns that it carries along as labels.
    pub(crate) fn kept(&self) -> &[String] {
        &self.reading.kept
    }

    /// Gives `take` the headings and each row. If no row of a file looks like the headings, it gets nothing.
    pub(super) fn read(&self, wanted: &Wanted, take: Take) -> Result<Found> {
        match (&*self.content, wanted.sheet) {
            #[cfg(feature = "files")]
            (Content::Workbook(bytes), _) => tabs::read(bytes, wanted, take),
            (_, Some(sheet)) => {
                refuse!("it is not a workbook, so it has no sheet '{sheet:.60}'; leave that out")
            }
            #[cfg(feature = "files")]
            (Content::Fpml(_), None) if wanted.role != Role::Trades => {
                refuse!("it is FpML, or a folder, from which only trades are read; pass a table")
            }
            #[cfg(feature = "files")]
            (Content::Fpml(files), None) => {
                let book = fpml::read(files, self.reading.party.as_deref())?;
                take(0, &mut book.headings.into_iter().map(String::from).collect::<Vec<_>>())?;
                book.rows.into_iter().try_for_each(|(line, mut row)| take(line, &mut row))?;
                Ok(Found { kind: Kind::Commas, ..Found::default() })
            }
            (Content::Cells(lines, kind), None) => {
                let row = |i: usize| lines.line(i).cells().map(String::from).collect::<Vec<_>>();
                let (mut top, mut best) = (0, Fit::None);
                for i in 0..lines.count().min(PREAMBLE) {
                    let fit = (wanted.fit)(&row(i));
                    if fit > best {
                        (top, best) = (i, fit);
                    }
                    if best == Fit::Strong {
                        break;
                    }
                }
                // One row's strings serve for all, since a sheet reads its book again at every edit.
                let mut texts = Vec::<String>::new();
                for line in (top..lines.count()).map(|i| lines.line(i)) {
                    texts.resize(texts.len().max(line.width()), String::new());
                    texts
                        .iter_mut()
                        .zip(line.cells())
                        .for_each(|(text, cell)| cell.clone_into(text));
                    take(line.number, &mut texts[..line.width()])?;
                }
                Ok(Found { kind: *kind, is_stored: true, ..Found::default() })
            }
            #[cfg(feature = "files")]
            (Content::Text(text, warning), None) => {
                let (mut kind, mut is_found) = (Kind::Other, false);
                for least in [Fit::Strong, Fit::Weak] {
                    if !is_found {
                        let is_headings = |row: &[String]| (wanted.fit)(row) >= least;
                        kind = delimited::read(text, &is_headings, &mut |line, row| {
                            is_found = true;
                            take(line, row)
                        })?;
                    }
                }
                let warnings = Vec::from_iter(warning.map(String::from));
                Ok(Found { kind, warnings, ..Found::default() })
            }
        }
    }
}

#[cfg(feature = "files")]
fn code_page(options: &Options) -> Result<Option<&'static encoding_rs::Encoding>> {
    let named = |name: &str| {
        let unknown = || {
            error!(
                InvalidArgument,
                "encoding is '{name:.60}'; use a name such as windows-1251, shift_jis, gbk or euc-kr"
            )
        };
        encoding_rs::Encoding::for_label(name.as_bytes()).ok_or_else(unknown)
    };
    options.text(&ENCODING).map(named).transpose()
}

impl Content {
    #[cfg(feature = "files")]
    fn of_file(name: &str, bytes: Vec<u8>, options: &Options) -> Result<Self> {
        let code_page = code_page(options)?;
        if bytes.starts_with(b"PK\x03\x04") || bytes.starts_with(b"\xd0\xcf\x11\xe0") {
            return Ok(Self::Workbook(bytes));
        }
        // The text may be longer than its bytes, and is copied to end its lines alike.
        let _claim = memory::claim(4 * bytes.len() as u64, &CELLS)?;
        let (text, warning) = delimited::decode(bytes, code_page);
        if fpml::is_fpml(&text) {
            return Ok(Self::Fpml(vec![fpml::File(name.into(), Ok(text))]));
        }
        Ok(Self::Text(text, warning))
    }

    #[cfg(not(feature = "files"))]
    fn of_file(_: &str, _: Vec<u8>, _: &Options) -> Result<Self> {
        refuse!(
            Unsupported,
            "this build of the library reads no files; pass cells, or build it with the feature files"
        )
    }
}
