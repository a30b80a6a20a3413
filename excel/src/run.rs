//! Runs a worksheet function, and turns what comes of it into cells.

use std::panic::{self, AssertUnwindSafe};

use crate::call::{Call, Outcome};
use crate::failure::{Failure, Result, refuse};
use crate::function::Function;
use crate::grid::{Cell, Grid};
use crate::host::{Epoch, Host};
use crate::messages;
use crate::read::Range;

/// The rows of a sheet.
const MOST_ROWS: usize = 1 << 20;

/// The cells that `function` gives for the `arguments`, which are as many as it takes. A failure,
/// or a panic, gives an error value and leaves its message for `BERM.ERROR`.
pub fn run(
    function: &'static Function,
    host: &dyn Host,
    arguments: impl Iterator<Item = Result<Grid>>,
) -> Grid {
    let attempt = || {
        let named = function.arguments.iter().zip(arguments);
        let grids = named.map(|(argument, grid)| grid.map_err(|e| e.within(argument.name)));
        let grids = grids.collect::<Result<Vec<_>>>()?;
        Call::new(function, host, &grids, date_system).evaluate()
    };
    // Objects are immutable, so a panic cannot leave one half changed.
    let outcome = panic::catch_unwind(AssertUnwindSafe(attempt)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no detail");
        refuse!("internal error ({cause}); please report it with the inputs")
    });
    outcome.unwrap_or_else(|failure| fail(function, host, &failure))
}

/// The error value of a failure, whose message is kept.
pub fn fail(function: &'static Function, host: &dyn Host, failure: &Failure) -> Grid {
    messages::record(host.caller(), function.name, failure);
    Cell::Error(failure.code).into()
}

fn date_system(call: &Call) -> Result<Option<Epoch>> {
    let options = call.arguments().find(|range| range.name == "options");
    Ok(options.map(Range::date_system).transpose()?.flatten())
}

impl Call<'_> {
    fn evaluate(&self) -> Result<Grid> {
        if let Some(failure) = self.passed_error().filter(|_| !self.function.takes_reference()) {
            messages::record_passed(self.host.caller(), self.function.name, &failure);
            return Ok(Cell::Error(failure.code).into());
        }
        match (self.function.body)(self)? {
            Outcome::Cells(grid) if grid.shape().0 > MOST_ROWS => {
                refuse!(NUM, "the result has {} rows, more than a sheet", grid.shape().0)
            }
            Outcome::Cells(grid) => Ok(grid),
            Outcome::Made(object, label) => Ok(Cell::from(self.keep(object, label)?).into()),
        }
    }

    fn passed_error(&self) -> Option<Failure> {
        let mut passing = self.arguments().flat_map(|range| {
            range.items().filter(move |item| !self.function.keeps_error(range.name, item.column))
        });
        passing.find_map(|item| {
            let &Cell::Error(code) = item.cell else { return None };
            let message = format!("{item} is {}; fix the cell that it comes from", item.cell);
            Some(Failure { code, message })
        })
    }
}
