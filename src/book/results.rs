//! A whole book on all cores, as columns.
//!
//! Each result is a report with a table for each column, all of one length. The last two are each
//! row's `status`, which is 0 or a status of the C API, and its `message`. A number that was not found is NaN.

use std::ops::Range;

use super::evaluation::Outcome;
use super::trades::Book;
use crate::base::error::{Error, ErrorKind};
use crate::base::{limits, parallel};
use crate::options::book::*;
use crate::options::{Options, Term};
use crate::report::{Labels, Report, Table};
use crate::risk::measures;
use crate::table::Input;

/// Rows of text and of numbers, gathered by column.
struct Columns {
    texts: Vec<(&'static str, Vec<String>)>,
    numbers: Vec<(&'static str, Vec<f64>)>,
    statuses: Vec<f64>,
    messages: Vec<String>,
}

impl Book {
    /// A row for each trade: its `id`, its `price` and any other `measures` that are one number, its
    /// `status` and its `message`. The options are those of the `book_evaluation` topic.
    pub fn price(&self, measures: &str, options: &str) -> Result<Report, Error> {
        let names = measures::names(&format!("price,{measures}"))?;
        let (measures, mut columns) = (names.join(","), Columns::new(&["id"], &names));
        let numbers = |index, threads| {
            self.row(index, threads, |position| {
                let report = position.numbers(&measures)?;
                Ok((
                    report
                        .tables()
                        .iter()
                        .flat_map(Table::rows)
                        .map(|row| row[0])
                        .collect::<Vec<_>>(),
                    report.warnings(),
                ))
            })
        };
        for (index, outcome) in self.each(&Options::parse(options, &EVALUATION)?, numbers)? {
            columns.add(
                [self.id(index).into()],
                outcome.value.as_deref().unwrap_or_default(),
                status(&outcome)?,
                outcome.message(),
            );
        }
        Ok(columns.finish(self.warnings()))
    }

    /// A row for each bucket of each measure of each trade: `id`, `measure`, `bucket`, `value`,
    /// `status` and `message`. A trade's first row has its warnings. With no `measures`, it has the price
    /// and every sensitivity. The options are those of the `book_evaluation` topic.
    pub fn risk(&self, measures: Option<&str>, options: &str) -> Result<Report, Error> {
        measures.map(measures::names).transpose()?;
        let mut columns = Columns::new(&["id", "measure", "bucket"], &["value"]);
        let rungs = |index, threads| {
            self.row(index, threads, |position| {
                let (report, mut rungs) = (position.ladders(measures)?, Vec::new());
                for table in report.tables() {
                    let mut labels = table.labels().into_iter();
                    rungs.extend(
                        table
                            .rows()
                            .map(|row| (table.name(), labels.next().unwrap_or_default(), row[0])),
                    );
                }
                Ok((rungs, report.warnings()))
            })
        };
        for (index, outcome) in self.each(&Options::parse(options, &EVALUATION)?, rungs)? {
            let (status, mut message) = (status(&outcome)?, outcome.message());
            for (measure, bucket, value) in
                outcome.value.unwrap_or_else(|_| vec![("", String::new(), f64::NAN)])
            {
                columns.add(
                    [self.id(index).into(), measure.into(), bucket],
                    &[value],
                    status,
                    std::mem::take(&mut message),
                );
            }
        }
        Ok(columns.finish(self.warnings()))
    }

    /// A row for each trade in each scenario: `id`, `scenario`, `base_price`, `price`, `pnl`, `status`
    /// and `message`. The options are those of the `book_revaluation` topic.
    pub fn revalue(&self, scenarios: &Input, options: &str) -> Result<Report, Error> {
        let options = Options::parse(options, &REVALUATION)?;
        let (scenarios, warnings) =
            self.some_scenarios(scenarios, range(&options, &FIRST_SCENARIO, &SCENARIOS)?)?;
        limits::at_most(
            "prices in one call",
            self.trades(&options)?.len().saturating_mul(scenarios.len()),
            limits::BATCH,
        )?;
        let mut columns = Columns::new(&["id", "scenario"], &["base_price", "price", "pnl"]);
        for (index, own) in
            self.each(&options, |index, threads| self.revalue_row(index, threads, &scenarios))?
        {
            for (i, scenario) in scenarios.iter().enumerate() {
                let (numbers, outcome) = (
                    own.numbers(i).map(|number| number.unwrap_or(f64::NAN)),
                    own.shifted.get(i).unwrap_or(&own.base),
                );
                columns.add(
                    [self.id(index).into(), scenario.name().into()],
                    &numbers,
                    status(outcome)?,
                    own.message(i),
                );
            }
        }
        Ok(columns.finish(&[self.warnings(), &warnings].concat()))
    }

    /// The `id` of each trade, as text; and its [`warnings`](Self::warnings).
    pub fn report(&self) -> Result<Report, Error> {
        names("id", self.ids(), self.warnings())
    }

    /// The name of each `scenario` of a table, as text; and any warnings of applying them.
    pub fn check_scenarios(&self, scenarios: &Input) -> Result<Report, Error> {
        let (scenarios, warnings) = self.scenarios(scenarios)?;
        names("scenario", scenarios.iter().map(|scenario| scenario.name()), &warnings)
    }

    fn trades(&self, options: &Options) -> Result<Range<usize>, Error> {
        let (wanted, count) = (range(options, &FIRST_TRADE, &TRADES)?, self.ids().len());
        Ok(wanted.start.min(count)..wanted.end.min(count))
    }

    /// `work` gets each wanted trade's index, and its share of the threads.
    fn each<T: Send>(
        &self,
        options: &Options,
        work: impl Fn(usize, Option<usize>) -> T + Sync,
    ) -> Result<Vec<(usize, T)>, Error> {
        let (trades, threads) =
            (self.trades(options)?, options.count(&THREADS, 1, limits::THREADS)?);
        let threads =
            threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from));
        let share = Some((threads / trades.len().max(1)).max(1));
        let job = |i: usize| Ok((trades.start + i, work(trades.start + i, share)));
        parallel::map(trades.len(), Some(threads), job).into_iter().collect()
    }
}

fn names<'a>(
    heading: &'static str,
    names: impl Iterator<Item = &'a str>,
    warnings: &[String],
) -> Result<Report, Error> {
    let mut report = Report::default();
    report.add(Table::texts(heading, names.map(String::from)))?;
    warnings.iter().for_each(|warning| report.warn(Some(warning.clone())));
    Ok(report)
}

fn range(options: &Options, first: &Term, count: &Term) -> Result<Range<usize>, Error> {
    let [first, count] = [first, count].map(|term| options.count(term, 0, 1 << 30));
    let first = first?.unwrap_or(0);
    Ok(first..count?.map_or(usize::MAX, |count| first + count))
}

/// A row that was cancelled ends the whole call.
fn status<T>(outcome: &Outcome<T>) -> Result<i32, Error> {
    match &outcome.value {
        Ok(_) => Ok(0),
        Err(error) if error.kind() == ErrorKind::Cancelled => Err(error.clone()),
        Err(error) => Ok(error.kind().status()),
    }
}

impl Columns {
    fn new(texts: &[&'static str], numbers: &[&'static str]) -> Self {
        Self {
            texts: texts.iter().map(|&name| (name, Vec::new())).collect(),
            numbers: numbers.iter().map(|&name| (name, Vec::new())).collect(),
            statuses: Vec::new(),
            messages: Vec::new(),
        }
    }

    fn add(
        &mut self,
        texts: impl IntoIterator<Item = String>,
        numbers: &[f64],
        status: i32,
        message: String,
    ) {
        self.texts.iter_mut().zip(texts).for_each(|(column, text)| column.1.push(text));
        for (i, column) in self.numbers.iter_mut().enumerate() {
            column.1.push(numbers.get(i).copied().unwrap_or(f64::NAN));
        }
        self.statuses.push(status.into());
        self.messages.push(message);
    }

    fn finish(self, warnings: &[String]) -> Report {
        let mut report = Report::default();
        let texts =
            |(name, texts): (&'static str, Vec<String>)| Table::texts(name, texts.into_iter());
        let numbers = self.numbers.into_iter().chain([("status", self.statuses)]);
        let numbers = numbers.map(|(name, values)| Table::list(name, values, Labels::None));
        let all = self
            .texts
            .into_iter()
            .map(texts)
            .chain(numbers)
            .chain([texts(("message", self.messages))]);
        all.for_each(|table| report.add_column(table));
        warnings.iter().for_each(|warning| report.warn(Some(warning.clone())));
        report
    }
}
