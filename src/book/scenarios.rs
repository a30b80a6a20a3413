//! A table of shifts, as the markets that they make.

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};

use super::market::Market;
use super::named::Named;
use super::trades::Book;
use crate::base::error::{Error, Result, error};
use crate::base::limits::SCENARIOS;
use crate::report::Report;
use crate::table::{Cell, Input, Row, Sheet, key};

const COLUMNS: [&str; 7] = ["scenario", "type", "name", "expiry", "tenor", "shift", "change"];

/// A book's market, shifted.
pub struct Scenario {
    name: String,
    pub(super) market: Market,
    pub(super) shifts_vols: bool,
}

/// What the rows of one shift have in common.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Target {
    scenario: usize,
    is_vols: bool,
    /// Among the curves or the volatilities. `None` is all of them.
    index: Option<usize>,
    is_relative: bool,
}

impl Book {
    /// The scenarios of a table, in the order of their first rows; and any warnings.
    pub fn scenarios(
        &self,
        table: &Input,
    ) -> std::result::Result<(Vec<Scenario>, Vec<String>), Error> {
        self.some_scenarios(table, 0..usize::MAX)
    }

    pub(super) fn some_scenarios(
        &self,
        table: &Input,
        wanted: Range<usize>,
    ) -> Result<(Vec<Scenario>, Vec<String>)> {
        let (sheet, base) = (Sheet::with_column(table, "shift")?, &self.0.market);
        sheet.allow_only(&COLUMNS)?;
        let (mut names, mut shifts) = (IndexSet::new(), IndexMap::<Target, Vec<Row>>::new());
        for row in sheet.rows() {
            let (scenario, _) = names.insert_full(row.aligned()?.require("scenario")?.text);
            if scenario == SCENARIOS {
                let error = error!(
                    LimitExceeded,
                    "there are more scenarios than the limit of {SCENARIOS}; split the table"
                );
                return Err(row.locate(error, None));
            }
            if wanted.contains(&scenario) {
                shifts
                    .entry(Target::of(row, scenario - wanted.start, base)?)
                    .or_default()
                    .push(row);
            }
        }
        let unshifted =
            |name: &str| Scenario { name: name.into(), market: base.clone(), shifts_vols: false };
        let mut scenarios: Vec<Scenario> =
            names.into_iter().take(wanted.end).skip(wanted.start).map(unshifted).collect();
        let mut warnings = sheet.warnings.clone();
        for (target, rows) in shifts {
            scenarios[target.scenario].shift(target, &rows, &mut warnings)?;
        }
        Ok((scenarios, warnings))
    }
}

impl Target {
    fn of(row: Row, scenario: usize, base: &Market) -> Result<Self> {
        let (kind, name) = (row.require("type")?, row.get("name"));
        let is_vols = match key(kind.text).as_str() {
            "curve" => false,
            "vols" if base.vols.items.is_empty() => {
                return Err(kind.error("would move nothing; add volatilities to the market (--vols), or remove the row"));
            }
            "vols" => true,
            _ => return Err(kind.error("is not a type of shift; use curve or vols")),
        };
        let index = match is_vols {
            true => position(&base.vols, name)?,
            false => position(&base.curves, name)?,
        };
        if let Some(expiry) = row.get("expiry").filter(|_| !is_vols) {
            return Err(expiry.error("would be ignored by a curve; move it to the column tenor"));
        }
        let is_relative = match row.get("change").map(|cell| (key(cell.text), cell)) {
            None if is_vols => {
                return Err(row.error(
                    "change",
                    "a shift of vols is absolute or relative; use absolute or relative",
                ));
            }
            None => false,
            Some((change, _)) if change == "absolute" => false,
            Some((change, _)) if change == "relative" && is_vols => true,
            Some((_, cell)) => {
                return Err(cell.error("is not a change here; a curve's shift is absolute, and that of vols absolute or relative"));
            }
        };
        Ok(Self { scenario, is_vols, index, is_relative })
    }
}

fn position<T>(all: &Named<T>, name: Option<Cell>) -> Result<Option<usize>> {
    name.map(|name| all.position(Some(name.text)).map_err(|error| name.locate(error))).transpose()
}

impl Scenario {
    /// As the table has it.
    pub fn name(&self) -> &str {
        &self.name
    }

    fn shift(&mut self, target: Target, rows: &[Row], warnings: &mut Vec<String>) -> Result<()> {
        let (expiries, tenors) = (axis(rows, "expiry")?, axis(rows, "tenor")?);
        let (expiries, tenors) = (expiries.as_deref(), tenors.as_deref());
        let sizes = rows.iter().map(|row| row.require("shift")?.number());
        let sizes = sizes.collect::<Result<Vec<f64>>>()?;
        if let ([first, second, ..], None, None) = (rows, expiries, tenors) {
            let error = error!(
                InvalidArgument,
                "{} shifts the same, which makes {} shifts but no tenors; keep one, or give each a tenor",
                first.position(),
                rows.len()
            );
            return Err(second.locate(error, None));
        }
        let is_target = |i: usize| target.index.is_none_or(|index| index == i);
        let place =
            |name: &str| format!("{}, scenario {:.60}, {name:.60}", rows[0].place(), self.name);
        let mut warn_of_new = |name: &str, before: Report, after: Report| {
            let known = before.warnings();
            let new = after.warnings().into_iter().filter(|warning| !known.contains(warning));
            warnings.extend(new.map(|warning| format!("{}: {warning}", place(name))));
        };
        if target.is_vols {
            let change = if target.is_relative { "change=relative" } else { "change=absolute" };
            for (_, (name, vols)) in
                self.market.vols.items.iter_mut().enumerate().filter(|(i, _)| is_target(*i))
            {
                let shifted = vols
                    .shifted(expiries, tenors, &sizes, change)
                    .map_err(|error| locate(error, rows, place(name)))?;
                warn_of_new(name, vols.report()?, shifted.report()?);
                *vols = shifted;
            }
            self.shifts_vols = true;
        } else {
            for (_, (name, curve)) in
                self.market.curves.items.iter_mut().enumerate().filter(|(i, _)| is_target(*i))
            {
                let shifted = curve
                    .shifted(tenors, &sizes, "")
                    .map_err(|error| locate(error, rows, place(name)))?;
                warn_of_new(name, curve.report()?, shifted.report()?);
                *curve = shifted;
            }
        }
        Ok(())
    }
}

/// The years in a column, which is filled in every row of a shift or in none.
fn axis(rows: &[Row], column: &str) -> Result<Option<Vec<f64>>> {
    let Some(filled) = rows.iter().find(|row| row.get(column).is_some()) else { return Ok(None) };
    let years = |row: &Row| match row.get(column) {
        Some(cell) => cell.years(),
        None => Err(row.error(
            column,
            format_args!(
                "it is empty, but {} of the same shift has one; fill it",
                filled.position()
            ),
        )),
    };
    rows.iter().map(years).collect::<Result<_>>().map(Some)
}

/// At the cell of the element at fault, or else at `otherwise`.
fn locate(error: Error, rows: &[Row], otherwise: String) -> Error {
    let (place, columns) =
        (error.place(), [("shifts", "shift"), ("tenors", "tenor"), ("expiries", "expiry")]);
    let column = columns.into_iter().find(|pair| Some(pair.0) == place.argument.as_deref());
    match column
        .zip(place.index)
        .and_then(|((_, column), i)| Some((column, rows.get(i)?.get(column)?)))
    {
        Some((column, cell)) => {
            cell.locate(error.clone().reworded(error.message(|_, _| format!("the {column}"))))
        }
        None => error.within(otherwise).in_table(Some(rows[0].line()), None),
    }
}
