//! One call of a worksheet function.

use std::cell::{Cell as Slot, OnceCell, RefCell};
use std::hash::Hash;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use bermudan::Date;
use siphasher::sip128::{Hasher128, SipHasher};

use crate::failure::{Failure, Result, refuse};
use crate::functions::Function;
use crate::grid::{Cell, ErrorCode, Grid};
use crate::host::{Epoch, Host};
use crate::messages;
use crate::object::Object;
use crate::read::Range;
use crate::store::{self, Dating, Entry, store};

/// The rows of a sheet.
const MOST_ROWS: usize = 1 << 20;

pub struct Call<'a> {
    pub function: &'static Function,
    pub host: &'a dyn Host,
    grids: &'a [Grid],
    dating: OnceCell<Dating>,
    /// That of the handles read so far.
    inherited: Slot<Option<Dating>>,
    /// As they were read, for `BERM.DESCRIBE`.
    pub options: RefCell<String>,
}

/// What a function gives.
pub enum Outcome {
    Cells(Grid),
    /// A new object, and the readable part of its handle.
    Made(Object, String),
}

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
        let (dating, inherited, options) = Default::default();
        Call { function, host, grids: &grids, dating, inherited, options }.evaluate()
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

    pub fn argument(&self, index: usize) -> Range<'_> {
        Range::new(self, self.function.arguments[index].name, &self.grids[index])
    }

    fn arguments(&self) -> impl Iterator<Item = Range<'_>> {
        (0..self.grids.len()).map(|index| self.argument(index))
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

    /// The objects of the arguments that are single handles.
    fn inputs(&self) -> impl Iterator<Item = Arc<Entry>> {
        let singles = self.grids.iter().filter(|grid| grid.shape() == (1, 1));
        let keys = singles.filter_map(|grid| store::key_of(grid.cell(0, 0).text()?));
        keys.filter_map(|key| store().find(key))
    }

    /// Stores an object, and gives its handle.
    fn keep(&self, object: Object, mut label: String) -> Result<String> {
        let is_dated = !matches!(object, Object::Pricer(_) | Object::Vols(_));
        let dating = is_dated.then(|| self.dating()).transpose()?;
        let report = object.report()?;
        match report.warnings().len() {
            0 => {}
            1 => label.push_str(" (1 warning)"),
            count => label.push_str(&format!(" ({count} warnings)")),
        }
        let mut hasher = SipHasher::new();
        let epoch = self.dating.get().map(|dating| dating.epoch);
        (env!("CARGO_PKG_VERSION"), self.function.name, epoch, self.grids).hash(&mut hasher);

        let options = self.options.take();
        let numbers = report.tables().iter().map(|t| t.rows().len() * t.columns().len());
        // These hold more of their tables than they report.
        let holds_cells = matches!(object, Object::Market(_) | Object::Book(_));
        let cells = self.arguments().filter(|_| holds_cells).map(|own| own.rows * own.columns);
        let own = 1_024 + 2 * options.len() + 16 * numbers.chain(cells).sum::<usize>();
        let bytes = self.inputs().fold(own, |sum, input| sum.saturating_add(input.bytes));
        let (digest, function) = (hasher.finish128().as_u128(), self.function.name);
        let entry =
            Entry { object, label, digest, function, options, dating, bytes: bytes.min(1 << 26) };
        let (handle, place) = (entry.handle(), self.host.caller());
        store().insert(entry, place)?;
        Ok(handle)
    }

    /// Notes the date system of a handle. Objects that were read in different ones never meet.
    pub fn inherit(&self, entry: &Entry) -> Result<()> {
        let Some(dating) = entry.dating else { return Ok(()) };
        let earlier = self.inherited.get().unwrap_or(dating);
        if earlier.epoch != dating.epoch {
            refuse!(
                "{} was made in the {} date system, and another argument in the {}; set the same \
                 date_system on every curve and trade",
                entry.label,
                dating.epoch.name(),
                earlier.epoch.name()
            );
        }
        self.inherited
            .set(Some(Dating { declared: dating.declared || earlier.declared, ..dating }));
        Ok(())
    }

    /// The date system of the option, or else of the handles, or else of the host.
    fn dating(&self) -> Result<Dating> {
        if let Some(&dating) = self.dating.get() {
            return Ok(dating);
        }
        self.inputs().try_for_each(|input| self.inherit(&input))?;
        let options = self.arguments().find(|range| range.name == "options");
        let option = options.map(Range::date_system).transpose()?.flatten();
        let (inherited, hosts) = (self.inherited.get(), self.host.epoch());
        let declared = option.or(inherited.filter(|own| own.declared).map(|own| own.epoch));
        let epoch = declared.unwrap_or(hosts);
        if epoch != hosts && self.host.knows_epoch() {
            refuse!(
                "date_system is {}, but this workbook's is {}; leave the option out",
                epoch.name(),
                hosts.name()
            );
        }
        if let Some(other) = inherited.filter(|own| own.epoch != epoch) {
            refuse!(
                "a handle was made in the {} date system, but this formula is in the {}; make it \
                 again in this workbook, with the same date_system",
                other.epoch.name(),
                epoch.name()
            );
        }
        Ok(*self.dating.get_or_init(|| Dating { epoch, declared: declared.is_some() }))
    }

    pub fn epoch(&self) -> Result<Epoch> {
        Ok(self.dating()?.epoch)
    }

    /// A date as this workbook counts it.
    pub fn date_cell(&self, date: Date) -> Result<Cell> {
        Ok(f64::from(date.serial() - self.epoch()?.0).into())
    }

    /// Keeps the message of a failure that spoils only part of a result.
    pub fn note(&self, failure: &Failure) -> ErrorCode {
        messages::record(self.host.caller(), self.function.name, failure);
        failure.code
    }
}

impl<T: Into<Cell>> From<T> for Outcome {
    fn from(value: T) -> Self {
        Self::Cells(value.into().into())
    }
}

impl From<Vec<Vec<Cell>>> for Outcome {
    fn from(rows: Vec<Vec<Cell>>) -> Self {
        Self::Cells(Grid::of_rows(rows))
    }
}
