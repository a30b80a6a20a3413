//! Works through a book on all cores, and hands on the results in the book's order.

use anyhow::Result;
use bermudan::{Book, Error, Position};

use super::pipeline::{self, Pipeline};
use crate::arguments::{Batch, Format, Output};
use crate::output::{Value, Writer};

/// For a book's results. A table for people starts with the valuation date.
pub fn writer(book: &Book, output: &Output, headings: &[&str]) -> Result<Writer> {
    let mut writer = Writer::new(output, headings)?;
    if let Some(date) = book.valuation().filter(|_| writer.format == Format::Table) {
        writer.text(&format!("Valuation date: {date}\n\n"))?;
    }
    Ok(writer)
}

/// The same, with the book's labels after the headings.
pub fn labelled_writer(book: &Book, output: &Output, headings: &[&str]) -> Result<Writer> {
    writer(book, output, &headings.iter().copied().chain(book.label_names()).collect::<Vec<_>>())
}

/// A row of the trade at an index: its id, its `own` cells, and its labels.
pub fn row(book: &Book, index: usize, own: impl IntoIterator<Item = Value>) -> Vec<Value> {
    let own = [Value::text(book.id(index))].into_iter().chain(own);
    own.chain(book.labels(index).map(Value::text)).collect()
}

/// Each trade's share of the threads.
pub fn share(book: &Book, arguments: &Batch) -> Option<usize> {
    Some((pipeline::threads(arguments) / book.ids().len()).max(1))
}

/// `work` gives a trade's result and its warnings. `write` gets each index, the result if there is one,
/// and the warnings or the error as one message.
pub fn run<T: Send>(
    book: &Book,
    arguments: &Batch,
    work: impl Fn(usize, &Position) -> Result<(T, Vec<String>), Error> + Sync,
    mut write: impl FnMut(usize, Option<T>, String) -> Result<()>,
) -> Result<usize> {
    let (count, threads, mut failed) = (book.ids().len(), share(book, arguments), 0);
    let pipeline = Pipeline::new(arguments, count, "trades")?;
    let job = |index| {
        let outcome = book.row(index, threads, |position| work(index, position));
        pipeline.advance(1);
        outcome
    };
    pipeline.run(count, job, |index, outcome| {
        let (id, message) = (book.id(index), outcome.message());
        outcome
            .warnings
            .iter()
            .for_each(|warning| pipeline.say(&format!("warning: {id}: {warning}")));
        if let Err(error) = &outcome.value {
            failed += 1;
            pipeline.say(&format!("error: {id}: {error}"));
        }
        pipeline.show(|| write(index, outcome.value.ok(), message))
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
