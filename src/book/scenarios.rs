//! A table of shifts, and the markets that they make.

use std::borrow::Cow;
use std::ops::Range;
use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use super::market::Market;
use super::named::Named;
use super::quantities::SHIFTS;
use super::trades::Book;
use crate::api::{Curve, Vols};
use crate::base::error::{Error, Result, error};
use crate::base::limits::SCENARIOS;
use crate::report::Report;
use crate::table::{Cell, Fit, Input, Layout, Role, Row, Sheet, Unit, key};

const LAYOUT: Layout = Layout {
    role: Role::Scenarios,
    known: &["scenario", "type", "name", "expiry", "tenor", "shift", "change"],
    aliases: &[("scenario", "scenarioname scenarioid"), ("shift", "shock bump"), ("tenor", "term")],
    essential: &["type"],
    fit: &|headings| Fit::by_columns(headings, &["shift", "scenario"]),
    wanted: "shift among them",
};
/// The first scenarios keep their markets, up to so many pillars and quotes in all: about 10 MB.
const KEPT_NUMBERS: usize = 200_000;

/// Shifts to a book's market.
pub struct Scenario {
    name: String,
    base: Arc<Market>,
    shifts: Vec<Shift>,
    kept: Option<Box<Market>>,
}

struct Shift {
    target: Target,
    expiries: Option<Box<[f64]>>,
    tenors: Option<Box<[f64]>>,
    sizes: Box<[f64]>,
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
        let (mut sheet, base) = (Sheet::open(table, &LAYOUT)?, &self.0.market);
        sheet.allow_only(&LAYOUT, |_| false)?;
        let column = Vec::from_iter(sheet.column("shift"));
        let unit = sheet.settle(&column, (&SHIFTS, &["scenarios", ""]), None, |_| true);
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
        let unshifted = |name: &str| Scenario {
            name: name.into(),
            base: base.clone(),
            shifts: Vec::new(),
            kept: None,
        };
        let mut scenarios: Vec<Scenario> =
            names.into_iter().take(wanted.end).skip(wanted.start).map(unshifted).collect();
        let (mut warnings, mut room) = (sheet.warnings.clone(), KEPT_NUMBERS);
        shifts.sort_by(|one, _, other, _| one.scenario.cmp(&other.scenario));
        let shifts: Vec<(Target, Vec<Row>)> = shifts.into_iter().collect();
        // Each is applied once now, so that a fault is found before any trade is priced.
        for own in shifts.chunk_by(|one, other| one.0.scenario == other.0.scenario) {
            let (scenario, mut market) = (&mut scenarios[own[0].0.scenario], base.bare());
            let mut size = market.curves.items.len() + market.vols.items.len();
            for (target, rows) in own {
                let shift = Shift::read(*target, rows, unit)?;
                size += shift.try_on(&mut market, (rows, &scenario.name), &mut warnings)?;
                scenario.shifts.push(shift);
            }
            scenario.kept = (size <= room).then(|| market.into());
            room = room.saturating_sub(size);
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

    pub(super) fn shifts_vols(&self) -> bool {
        self.shifts.iter().any(|shift| shift.target.is_vols)
    }

    /// The market, in which at least the `wanted` curves and volatilities are shifted. It gets whether
    /// one is of volatilities, and its index.
    pub(super) fn market(&self, wanted: impl Fn(bool, usize) -> bool) -> Result<Cow<'_, Market>> {
        if let Some(market) = &self.kept {
            return Ok(Cow::Borrowed(market));
        }
        let mut market = self.base.bare();
        for shift in &self.shifts {
            for (_, (_, curve)) in
                shift.among(false, &mut market.curves).filter(|own| wanted(false, own.0))
            {
                *curve = shift.of_curve(curve)?;
            }
            for (_, (_, vols)) in
                shift.among(true, &mut market.vols).filter(|own| wanted(true, own.0))
            {
                *vols = shift.of_vols(vols)?;
            }
        }
        Ok(Cow::Owned(market))
    }
}

impl Shift {
    /// `unit` is that of the column.
    fn read(target: Target, rows: &[Row], unit: Unit) -> Result<Self> {
        let (expiries, tenors) = (axis(rows, "expiry")?, axis(rows, "tenor")?);
        let size = |row: &Row| match row.require("shift")? {
            cell if target.is_relative && unit == Unit::Bp && cell.bare_number().is_some() => {
                Err(cell
                    .error("is relative, but its column is in basis points; write it such as 10%"))
            }
            cell => cell.number(),
        };
        let sizes = rows.iter().map(size).collect::<Result<_>>()?;
        if let ([first, second, ..], None, None) = (rows, &expiries, &tenors) {
            let error = error!(
                InvalidArgument,
                "{} shifts the same, which makes {} shifts but no tenors; keep one, or give each a tenor",
                first.position(),
                rows.len()
            );
            return Err(second.locate(error, None));
        }
        Ok(Self { target, expiries, tenors, sizes })
    }

    /// Those that it shifts, with their indices.
    fn among<'a, T>(
        &self,
        are_vols: bool,
        all: &'a mut Named<T>,
    ) -> impl Iterator<Item = (usize, &'a mut (String, T))> {
        let Target { is_vols, index, .. } = self.target;
        let is_target = move |i: usize| is_vols == are_vols && index.is_none_or(|index| index == i);
        all.items.iter_mut().enumerate().filter(move |own| is_target(own.0))
    }

    fn of_curve(&self, curve: &Curve) -> Result<Curve> {
        curve.shifted(self.tenors.as_deref(), &self.sizes, "")
    }

    fn of_vols(&self, vols: &Vols) -> Result<Vols> {
        let change = if self.target.is_relative { "change=relative" } else { "change=absolute" };
        vols.shifted(self.expiries.as_deref(), self.tenors.as_deref(), &self.sizes, change)
    }

    /// Shifts a market, with errors and warnings at its `rows`. Returns how many pillars and quotes it moved.
    fn try_on(
        &self,
        market: &mut Market,
        (rows, scenario): (&[Row], &str),
        warnings: &mut Vec<String>,
    ) -> Result<usize> {
        let place =
            |name: &str| format!("{}, scenario {scenario:.60}, {name:.60}", rows[0].place());
        let mut warn_of_new = |name: &str, before: Report, after: Report| {
            let known = before.warnings();
            let new = after.warnings().into_iter().filter(|warning| !known.contains(warning));
            warnings.extend(new.map(|warning| format!("{}: {warning}", place(name))));
        };
        let mut size = 0;
        for (_, (name, curve)) in self.among(false, &mut market.curves) {
            let shifted = self.of_curve(curve).map_err(|error| locate(error, rows, place(name)))?;
            warn_of_new(name, curve.report()?, shifted.report()?);
            size += shifted.nodes.pillars().len();
            *curve = shifted;
        }
        for (_, (name, vols)) in self.among(true, &mut market.vols) {
            let shifted = self.of_vols(vols).map_err(|error| locate(error, rows, place(name)))?;
            warn_of_new(name, vols.report()?, shifted.report()?);
            size += shifted.quotes.quotes().len();
            *vols = shifted;
        }
        Ok(size)
    }
}

/// The years in a column, which is filled in every row of a shift or in none.
fn axis(rows: &[Row], column: &str) -> Result<Option<Box<[f64]>>> {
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
