//! One call of a worksheet function.

use std::cell::{Cell as Slot, OnceCell, RefCell};
use std::hash::Hash;
use std::sync::Arc;

use bermudan::Date;
use siphasher::sip128::{Hasher128, SipHasher};

use crate::failure::{Failure, Result, refuse};
use crate::function::Function;
use crate::grid::{Cell, ErrorCode, Grid};
use crate::host::{Epoch, Host};
use crate::messages;
use crate::object::Object;
use crate::store::{self, Dating, Entry, store};

/// Reads the option `date_system` from a call's arguments.
type ReadDateSystem = fn(&Call) -> Result<Option<Epoch>>;

pub struct Call<'a> {
    pub function: &'static Function,
    pub host: &'a dyn Host,
    pub grids: &'a [Grid],
    read_date_system: ReadDateSystem,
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

impl<'a> Call<'a> {
    pub fn new(
        function: &'static Function,
        host: &'a dyn Host,
        grids: &'a [Grid],
        read_date_system: ReadDateSystem,
    ) -> Self {
        let (dating, inherited, options) = Default::default();
        Self { function, host, grids, read_date_system, dating, inherited, options }
    }

    /// The objects of the arguments that are single handles.
    fn inputs(&self) -> impl Iterator<Item = Arc<Entry>> {
        let singles = self.grids.iter().filter(|grid| grid.shape() == (1, 1));
        let keys = singles.filter_map(|grid| store::key_of(grid.cell(0, 0).text()?));
        keys.filter_map(|key| store().find(key))
    }

    /// Stores an object, and gives its handle.
    pub fn keep(&self, object: Object, mut label: String) -> Result<String> {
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
        let cells =
            self.grids.iter().filter(|_| holds_cells).map(|own| own.shape().0 * own.shape().1);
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
        let option = (self.read_date_system)(self)?;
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
