//! A book under scenarios, by trade or in total.

use super::columns::{Columns, Headings, ROWS, named};
use super::run::{Run, range, status};
use super::totals::{Tally, Totals};
use crate::base::error::Error;
use crate::base::{limits, memory};
use crate::book::{Book, Revaluation};
use crate::options::Options;
use crate::options::book::{FIRST_SCENARIO, REVALUATION, SCENARIOS};
use crate::report::Report;
use crate::table::Input;

impl Book {
    /// A row for each trade in each scenario: `id`, `scenario`, `base_price`, `price`, `pnl`, `status`,
    /// `message` and its labels; or totals, as for [`price`](Self::price). The options are those of the
    /// `book_revaluation` topic.
    pub fn revalue(&self, scenarios: &Input, options: &str) -> Result<Report, Error> {
        let options = Options::parse(options, &REVALUATION)?;
        let (run, wanted) =
            (Run::new(self, &options)?, range(&options, &FIRST_SCENARIO, &SCENARIOS)?);
        let (scenarios, warnings) = self.some_scenarios(scenarios, wanted)?;
        let count = scenarios.len();
        let check = |rows: usize| {
            limits::at_most("prices in one call", rows.saturating_mul(count), limits::BATCH)
        };
        let numbers = named(&["base_price", "price", "pnl"]);
        let mut columns =
            Columns::new(&run, Headings { texts: &["scenario"], numbers, later: &[] });
        let revalue = |index, threads| self.revalue_row(index, threads, &scenarios);
        let row = |own: &Revaluation, i: usize| -> Result<_, Error> {
            let numbers = own.numbers(i).map(|number| number.unwrap_or(f64::NAN));
            Ok((numbers, status(own.shifted.get(i).unwrap_or(&own.base))?, own.message(i)))
        };
        let Some(grouping) = &run.grouping else {
            check(run.trades.len())?;
            run.each(count, revalue, |index, own| {
                for (i, scenario) in scenarios.iter().enumerate() {
                    let (numbers, status, message) = row(&own, i)?;
                    columns.add(
                        &mut run.subject(index, status, message),
                        &[scenario.name()],
                        &numbers,
                        &[],
                    )?;
                }
                Ok(())
            })?;
            return columns.finish(&[self.warnings(), &warnings]);
        };
        let mut totals = Totals::<Vec<(Tally, [f64; 3])>>::new(self, grouping);
        run.each(count, revalue, |index, own| {
            let rows = (0..count).map(|i| row(&own, i)).collect::<Result<Vec<_>, _>>()?;
            let worst = rows.iter().rev().max_by_key(|row| (row.1 != 0, !row.2.is_empty()));
            let sums = totals.group(index, worst.map_or("", |row| &row.2))?;
            memory::grow(sums, count - sums.len(), &ROWS)?;
            sums.resize(count, Default::default());
            for ((tally, sums), (numbers, status, message)) in sums.iter_mut().zip(&rows) {
                tally.add(self.id(index), *status, message);
                // A price that is missing leaves its total missing.
                sums.iter_mut().zip(numbers).for_each(|(sum, number)| *sum += number);
            }
            check(totals.count())
        })?;
        let remarks = totals.finish(|sums, subject| {
            for ((tally, sums), scenario) in sums.iter().zip(&scenarios) {
                columns.add(&mut subject(tally), &[scenario.name()], sums, &[])?;
            }
            Ok(())
        })?;
        columns.finish(&[self.warnings(), &warnings, &remarks])
    }
}
