//! Works through a book on all cores, and hands on the results in the book's order.

use anyhow::{Result, bail};
use bermudan::Report;
use bermudan::vocabulary::{nearest, topic};

use super::pipeline::{self, Pipeline};
use crate::arguments::Batch;
use crate::book::{Book, Entry, id};
use crate::guard::guarded;

/// A trade's result, and its warnings.
pub type Done<T> = (T, Vec<String>);

/// The book, with the threads shared out among its trades.
pub fn read(arguments: &Batch) -> Result<Book> {
    let mut book = Book::read(&arguments.book)?;
    book.share_threads(pipeline::threads(arguments));
    Ok(book)
}

/// `write` gets each id, the result if there is one, and the warnings or the error as one message.
pub fn run<T: Send>(
    book: &Book,
    arguments: &Batch,
    work: impl Fn(&Entry) -> Result<Done<T>> + Sync,
    mut write: impl FnMut(&str, Option<T>, String) -> Result<()>,
) -> Result<usize> {
    let (count, mut failed) = (book.sheet.rows().len(), 0);
    let pipeline = Pipeline::new(arguments, count, "trades")?;
    let job = |index| {
        let result = guarded(|| work(&Entry::new(book, book.sheet.row(index))?));
        pipeline.advance();
        result
    };
    pipeline.run(count, job, |index, result| {
        let id = id(book.sheet.row(index));
        match result {
            Ok((value, warnings)) => {
                for warning in &warnings {
                    pipeline.say(&format!("warning: {id}: {warning}"));
                }
                pipeline.show(|| write(id, Some(value), message(&warnings)))
            }
            Err(error) => {
                failed += 1;
                pipeline.say(&format!("error: {id}: {error:#}"));
                pipeline.show(|| write(id, None, format!("error: {error:#}")))
            }
        }
    })?;
    if failed > 0 {
        pipeline.say(&format!("{failed} of {count} trades failed"));
    }
    Ok(failed)
}

/// Warnings as the column `message` has them.
pub fn message(warnings: &[String]) -> String {
    warnings.iter().map(|warning| format!("warning: {warning}")).collect::<Vec<_>>().join(". ")
}

/// Calibrates and evaluates one trade.
pub fn evaluate(book: &Book, entry: &Entry, measures: &str) -> Result<Done<Report>> {
    let trade = entry.trade()?;
    let report = entry.pricer()?.evaluate(&entry.model(&book.market, &trade)?, &trade, measures);
    let report = report.map_err(|error| entry.locate(error))?;
    let warnings = report.warnings();
    Ok((report, warnings))
}

/// The vocabulary's spelling of a measure. A slip is refused once, and not for every trade.
pub fn measure(name: &str) -> Result<&'static str> {
    let names =
        || topic("measures").into_iter().flat_map(|topic| topic.terms()).map(|term| term.name());
    match names().find(|known| known.eq_ignore_ascii_case(name.trim())) {
        Some(known) => Ok(known),
        None => bail!(
            "--measures has the unknown '{name:.60}'; the nearest is {}",
            nearest(name, names()).unwrap_or_default()
        ),
    }
}
