//! Named tables of numbers, and warnings.

use std::borrow::Cow;
use std::fmt;
use std::sync::Arc;

use crate::base::error::{Error, Figure, Quoted, Result, error, refuse};
use crate::base::memory::{self, Need};
use crate::calibration::ParQuotes;
use crate::dates::Date;
use crate::market::{self, Quotes, Strikes};
use crate::options::nearest;

/// Named tables of numbers, and warnings.
#[derive(Clone, Default)]
pub struct Report {
    tables: Vec<Table>,
    warnings: Vec<String>,
    /// Its warnings are the report's too.
    model: Option<Arc<dyn Warns>>,
}

/// What has warnings that cost something to find, so that they wait until they are read.
pub trait Warns: Send + Sync {
    fn warnings(&self) -> Vec<String>;
}

/// One result: a number, a list, or rows of several columns.
#[derive(Clone)]
pub struct Table {
    name: &'static str,
    /// The user's own name for it, if it has one.
    heading: Option<Arc<str>>,
    /// Empty for one column, which has the table's name.
    columns: &'static [&'static str],
    values: Vec<f64>,
    labels: Labels,
    /// How many columns, from the first, hold dates.
    dates: usize,
    title: &'static str,
}

/// What the rows stand for. Text is made only when it is asked for, as it costs more than risk.
#[derive(Clone)]
pub enum Labels {
    None,
    Dates(Vec<Date>),
    Words(Vec<&'static str>),
    /// The table is a column of text, and its numbers only count the rows.
    Text(Arc<[String]>),
    Pillars(Arc<market::Curve>),
    ParQuotes(Arc<ParQuotes>),
    Quotes(Vec<Arc<market::Vols>>),
    /// Those of so many rows, and those of the rest.
    Both(Box<[Labels; 2]>, usize),
    /// The rows' own numbers.
    Rows,
    /// The intervals that these dates divide time into.
    Steps(Vec<Date>),
}

const RESULT: Need = Need { what: "the rows of the result", fix: "ask for fewer at once" };
const BYTES_A_LABEL: u64 = 96;
/// Quotes keep their labels for the next trade, if those are too few to count as memory.
const KEPT_LABELS: usize = 8_000;

pub fn serial(date: Date) -> f64 {
    f64::from(date.serial())
}

impl Report {
    pub(crate) fn of_model(model: Arc<dyn Warns>) -> Self {
        Self { model: Some(model), ..Self::default() }
    }

    pub(crate) fn warn(&mut self, warning: Option<String>) {
        self.warnings.extend(warning);
    }

    pub(crate) fn add(&mut self, table: Table) -> Result<()> {
        if !table.values.iter().fold(true, |finite, value| finite & (value.abs() < f64::INFINITY)) {
            refuse!(
                Internal,
                "{} is not a finite number; please report it with the inputs",
                table.name
            );
        }
        self.tables.push(table);
        Ok(())
    }

    /// A column of a book's results, which is NaN where a trade failed.
    pub(crate) fn add_column(&mut self, table: Table) {
        self.tables.push(table);
    }

    /// Every result, in the order asked for.
    pub fn tables(&self) -> &[Table] {
        &self.tables
    }

    /// The result of this name, in any letter case.
    pub fn table(&self, name: &str) -> std::result::Result<&Table, Error> {
        let name = name.trim();
        self.tables.iter().find(|table| table.heading().eq_ignore_ascii_case(name)).ok_or_else(
            || {
                let names: Vec<&str> = self.tables.iter().map(Table::heading).collect();
                let (name, names) = (Quoted(name), names.join(", "));
                error!(InvalidArgument, "the result has no {name}; it has {names}")
            },
        )
    }

    /// A result's numbers, row by row; or, for a name such as `fit.model_vol`, one column's.
    pub fn values(&self, name: &str) -> std::result::Result<Vec<f64>, Error> {
        let Some((table, column)) = self.table_and_part(name.trim()) else {
            return memory::copy(&self.table(name)?.values, &RESULT);
        };
        let table = self.table(table)?;
        let columns = table.columns();
        let Some(index) = columns.iter().position(|known| known.eq_ignore_ascii_case(column))
        else {
            let meant = nearest(column, columns.iter().copied()).unwrap_or_default();
            refuse!("{} has no column {}; the nearest is {meant}", table.name, Quoted(column));
        };
        let mut values = memory::vec(table.rows().len(), &RESULT)?;
        values.extend(table.rows().map(|row| row[index]));
        Ok(values)
    }

    /// A user's heading may itself have a point.
    fn table_and_part<'a>(&self, name: &'a str) -> Option<(&'a str, &'a str)> {
        name.rsplit_once('.').filter(|_| self.table(name).is_err())
    }

    /// What may make the numbers less trustworthy than they look. Empty if nothing does.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.model.as_ref().map_or_else(Vec::new, |model| model.warnings());
        warnings.extend(self.warnings.iter().cloned());
        warnings
    }

    /// One item a line: the `warnings`, the results' `names`, a result's row labels, or for a name
    /// such as `fit.columns` its headings. `fit.types` says of each column whether it is a `number`, a
    /// `date` or `text`.
    pub fn text(&self, name: &str) -> std::result::Result<String, Error> {
        let name = name.trim().to_ascii_lowercase();
        Ok(match (name.as_str(), self.table_and_part(&name)) {
            ("warnings", _) => self.warnings().join("\n"),
            ("names", _) => self.tables.iter().map(Table::heading).collect::<Vec<_>>().join("\n"),
            (_, Some((table, "columns"))) => self.table(table)?.columns().join("\n"),
            (_, Some((table, "types"))) => {
                let table = self.table(table)?;
                let kind = |column| match table.is_date(column) {
                    true => "date",
                    false if table.is_text() => "text",
                    false => "number",
                };
                (0..table.columns().len()).map(kind).collect::<Vec<_>>().join("\n")
            }
            _ => self.table(&name)?.label_lines()?,
        })
    }
}

impl Table {
    pub(crate) fn list(name: &'static str, values: Vec<f64>, labels: Labels) -> Self {
        Self { name, heading: None, columns: &[], values, labels, dates: 0, title: "" }
    }

    pub(crate) fn number(name: &'static str, value: f64) -> Self {
        Self::list(name, vec![value], Labels::None)
    }

    pub(crate) fn of_rows<const N: usize>(
        name: &'static str,
        columns: &'static [&'static str; N],
        rows: impl Iterator<Item = [f64; N]>,
        labels: Labels,
    ) -> Self {
        Self { columns, ..Self::list(name, rows.flatten().collect(), labels) }
    }

    /// One line for each row, whatever the texts hold.
    pub(crate) fn texts(name: &'static str, texts: impl Iterator<Item = String>) -> Self {
        let line = |text: String| {
            if text.contains(char::is_control) { text.replace(char::is_control, " ") } else { text }
        };
        let texts: Arc<[String]> = texts.map(line).collect();
        Self::list(name, (0..texts.len()).map(|row| row as f64).collect(), Labels::Text(texts))
    }

    /// With dates in so many columns, from the first.
    pub(crate) fn dated(self, dates: usize) -> Self {
        Self { dates, ..self }
    }

    pub(crate) fn headed(self, heading: &str) -> Self {
        Self { heading: (heading != self.name).then(|| heading.into()), ..self }
    }

    pub(crate) fn into_parts(self) -> (Labels, Vec<f64>) {
        (self.labels, self.values)
    }

    pub(crate) fn places(&self) -> &Labels {
        &self.labels
    }

    pub(crate) fn titled(self, title: &'static str) -> Self {
        Self { title, ..self }
    }

    /// A heading for people. Empty if the table is not worth showing alone.
    pub fn title(&self) -> &'static str {
        self.title
    }

    /// Whether it is a column of text, which [`Self::labels`] gives.
    pub fn is_text(&self) -> bool {
        matches!(self.labels, Labels::Text(_))
    }

    /// The result's name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The name by which the report knows it. That is its [`name`](Self::name), but for the columns of a
    /// book's results that the user named: a label, or a tenor of a vega matrix.
    pub fn heading(&self) -> &str {
        self.heading.as_deref().unwrap_or(self.name)
    }

    /// The headings. There is at least one.
    pub fn columns(&self) -> &[&'static str] {
        if self.columns.is_empty() { std::slice::from_ref(&self.name) } else { self.columns }
    }

    /// Whether a column holds dates, as serial numbers.
    pub fn is_date(&self, column: usize) -> bool {
        column < self.dates
    }

    /// The rows, each with a number for every column.
    pub fn rows(&self) -> impl ExactSizeIterator<Item = &[f64]> {
        self.values.chunks_exact(self.columns().len())
    }

    /// With room for a closing NUL.
    fn label_lines(&self) -> Result<String> {
        let rows = if matches!(self.labels, Labels::None | Labels::Text(_)) {
            0
        } else {
            self.rows().len()
        };
        let claim = memory::claim(BYTES_A_LABEL * rows as u64, &RESULT)?;
        let labels = self.borrowed_labels();
        drop(claim);
        let bytes = memory::vec(labels.iter().map(|label| label.len() + 1).sum(), &RESULT)?;
        let mut lines = String::from_utf8(bytes).unwrap_or_default();
        for (i, label) in labels.iter().enumerate() {
            lines.extend([if i > 0 { "\n" } else { "" }, label]);
        }
        Ok(lines)
    }

    /// What each row stands for. Empty if the rows need no labels.
    pub fn labels(&self) -> Vec<String> {
        self.labels.texts(self.rows().len())
    }

    /// The same, without a copy of those that many trades share.
    pub fn borrowed_labels(&self) -> Cow<'_, [String]> {
        self.labels.kept().map_or_else(|| self.labels().into(), Cow::Borrowed)
    }
}

impl Labels {
    /// Whether they are known, at no cost, to be the same.
    pub fn is_shared_with(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::None, Self::None) => true,
            (Self::Text(own), Self::Text(other)) => Arc::ptr_eq(own, other),
            (Self::Pillars(own), Self::Pillars(other)) => Arc::ptr_eq(own, other),
            (Self::ParQuotes(own), Self::ParQuotes(other)) => Arc::ptr_eq(own, other),
            (Self::Quotes(own), Self::Quotes(other)) => {
                own.iter().map(Arc::as_ptr).eq(other.iter().map(Arc::as_ptr))
            }
            _ => false,
        }
    }

    fn kept(&self) -> Option<&[String]> {
        match self {
            Labels::Text(texts) => Some(texts),
            Labels::ParQuotes(quotes) => Some(&quotes.labels),
            Labels::Quotes(sets) if sets.len() == 1 && sets[0].quotes().len() <= KEPT_LABELS => {
                Some(sets[0].labels.get_or_init(|| quote_labels(&sets[0], "").into()))
            }
            _ => None,
        }
    }

    pub fn texts(&self, rows: usize) -> Vec<String> {
        let dates = |dates: &[Date]| dates.iter().map(Date::to_string).collect();
        match self {
            Labels::None => Vec::new(),
            Labels::Dates(own) => dates(own),
            Labels::Words(words) => words.iter().map(|word| word.to_string()).collect(),
            Labels::Text(texts) => texts.to_vec(),
            Labels::Pillars(curve) => dates(curve.pillars()),
            Labels::ParQuotes(quotes) => quotes.labels.clone(),
            Labels::Quotes(_) if self.kept().is_some() => self.kept().unwrap_or_default().to_vec(),
            Labels::Quotes(sets) => {
                let kind = |vols: &market::Vols| match vols.rules.quotes {
                    _ if sets.len() == 1 => "",
                    Quotes::Swaption => "swaption ",
                    Quotes::Caplet => "caplet ",
                    Quotes::Cap => "cap ",
                };
                sets.iter().flat_map(|vols| quote_labels(vols, kind(vols))).collect()
            }
            Labels::Both(both, first) => {
                [both[0].texts(*first), both[1].texts(rows - first)].concat()
            }
            Labels::Rows => (0..rows).map(|row| format!("row {row}")).collect(),
            Labels::Steps(steps) => step_labels(steps),
        }
    }
}

impl fmt::Debug for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}: {:?}", self.name, self.values)
    }
}

impl fmt::Debug for Report {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_list().entries(&self.tables).finish()
    }
}

/// Years, as a tenor such as `18M`.
pub fn length(years: f64) -> String {
    match (12.0 * years, 365.0 * years) {
        (months, _) if years.fract() != 0.0 && (months - months.round()).abs() < 1e-4 => {
            format!("{months:.0}M")
        }
        (_, days) if years < 0.5 && (days - days.round()).abs() < 1e-4 => format!("{days:.0}D"),
        _ => format!("{}Y", Figure(years)),
    }
}

/// Such as `5Y x 10Y`, with the strike after `@` if there is one.
fn quote_labels(vols: &market::Vols, kind: &str) -> Vec<String> {
    let label = |quote: &market::Quote| {
        let strike = match vols.rules.strikes {
            Strikes::AtTheMoney => String::new(),
            Strikes::Offset if quote.strike >= 0.0 => format!(" @ +{}", Figure(quote.strike.abs())),
            _ => format!(" @ {}", Figure(quote.strike)),
        };
        format!("{kind}{} x {}{strike}", length(quote.expiry), length(quote.tenor))
    };
    vols.quotes().iter().map(label).collect()
}

fn step_labels(steps: &[Date]) -> Vec<String> {
    let last = steps.last().map_or_else(|| "throughout".into(), |date| format!("after {date}"));
    steps.iter().map(|date| format!("to {date}")).chain([last]).collect()
}
