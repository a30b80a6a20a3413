//! Works through a book on all cores, and hands on the results in the book's order.

use anyhow::Result;
use bermudan::{Book, Error, Position};

use super::pipeline::{self, Pipeline};
use crate::arguments::Batch;

/// Each trade's share of the threads.
pub fn share(book: &Book, arguments: &Batch) -> Option<usize> {
    Some((pipeline::threads(arguments) / book.ids().len()).max(1))
}

/// `work` gives a trade's result and its warnings. `write` gets each id, the result if there is one,
/// and the warnings or the error as one message.
pub fn run<T: Send>(
    book: &Book,
    arguments: &Batch,
    work: impl Fn(&str, &Position) -> Result<(T, Vec<String>), Error> + Sync,
    mut write: impl FnMut(&str, Option<T>, String) -> Result<()>,
) -> Result<usize> {
    let (count, threads, mut failed) = (book.ids().len(), share(book, arguments), 0);
    let pipeline = Pipeline::new(arguments, count, "trades")?;
    let job = |index| {
        let outcome = book.row(index, threads, |position| work(book.id(index), position));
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
        pipeline.show(|| write(id, outcome.value.ok(), message))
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
