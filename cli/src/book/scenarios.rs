//! A file of shifts, as the markets that they make.

use std::path::Path;

use anyhow::{Context, Result, bail};
use indexmap::{IndexMap, IndexSet};

use super::Market;
use crate::arguments::Reading;
use crate::input::{Cell, Row, Sheet, key};
use crate::market::Named;
use crate::output::warn;

const COLUMNS: [&str; 7] = ["scenario", "type", "name", "expiry", "tenor", "shift", "change"];
/// Each has its market in memory.
const MOST_SCENARIOS: usize = 20_000;

pub struct Scenario {
    pub name: String,
    pub market: Market,
    pub shifts_vols: bool,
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

/// In the order of their first rows.
pub fn read_scenarios(path: &Path, reading: &Reading, base: &Market) -> Result<Vec<Scenario>> {
    let sheet = Sheet::with_column(path, "shift", reading)?;
    sheet.allow_only(&COLUMNS)?;
    let (mut names, mut shifts) = (IndexSet::new(), IndexMap::<Target, Vec<Row>>::new());
    for row in sheet.rows() {
        let (scenario, _) = names.insert_full(row.aligned()?.require("scenario")?.text);
        if scenario == MOST_SCENARIOS {
            let place = row.place();
            bail!(
                "{place}: there are more scenarios than the limit of {MOST_SCENARIOS}; split the file"
            );
        }
        shifts.entry(Target::of(row, scenario, base)?).or_default().push(row);
    }
    let unshifted =
        |name: &str| Scenario { name: name.into(), market: base.clone(), shifts_vols: false };
    let mut scenarios: Vec<Scenario> = names.into_iter().map(unshifted).collect();
    for (target, rows) in shifts {
        scenarios[target.scenario].shift(target, &rows)?;
    }
    Ok(scenarios)
}

impl Target {
    fn of(row: Row, scenario: usize, base: &Market) -> Result<Self> {
        let (kind, name) = (row.require("type")?, row.get("name"));
        let is_vols = match key(kind.text).as_str() {
            "curve" => false,
            "vols" if base.vols.0.is_empty() => {
                return Err(kind.error("would move nothing; pass --vols, or remove the row"));
            }
            "vols" => true,
            _ => return Err(kind.error("is not a type of shift; use curve or vols")),
        };
        let index = match is_vols {
            true => position(&base.vols, "file of --vols", name)?,
            false => position(&base.curves.named, "curve", name)?,
        };
        if let Some(expiry) = row.get("expiry").filter(|_| !is_vols) {
            return Err(expiry.error("would be ignored by a curve; move it to the column tenor"));
        }
        let is_relative = match row.get("change").map(|cell| (key(cell.text), cell)) {
            None if is_vols => bail!(
                "{}, column change: a shift of vols is absolute or relative; say which",
                row.place()
            ),
            None => false,
            Some((change, _)) if change == "absolute" => false,
            Some((change, _)) if change == "relative" && is_vols => true,
            Some((_, cell)) => {
                return Err(cell.error("is not a change; use absolute, or for vols relative"));
            }
        };
        Ok(Self { scenario, is_vols, index, is_relative })
    }
}

fn position<T>(all: &Named<T>, kind: &str, name: Option<Cell>) -> Result<Option<usize>> {
    let Some(name) = name else { return Ok(None) };
    let found = all.find(kind, Some(name.text)).with_context(|| name.place())?;
    Ok(all.0.iter().position(|item| item.0 == found.0))
}

impl Scenario {
    fn shift(&mut self, target: Target, rows: &[Row]) -> Result<()> {
        let (expiries, tenors) = (axis(rows, "expiry")?, axis(rows, "tenor")?);
        let (expiries, tenors) = (expiries.as_deref(), tenors.as_deref());
        let sizes = rows.iter().map(|row| row.require("shift")?.number());
        let sizes = sizes.collect::<Result<Vec<f64>>>()?;
        if let ([first, second, ..], None, None) = (rows, expiries, tenors) {
            let (place, line) = (second.place(), first.line());
            bail!("{place}: line {line} shifts the same; keep one, or give each a tenor");
        }
        let is_target = |i: usize| target.index.is_none_or(|index| index == i);
        let place = |name: &str| format!("{}, scenario {:.60}, {name}", rows[0].place(), self.name);
        let warn_of_new = |name: &str, before: bermudan::Report, after: bermudan::Report| {
            let known = before.warnings();
            let new = after.warnings().into_iter().filter(|warning| !known.contains(warning));
            new.for_each(|warning| warn(place(name), warning));
        };
        if target.is_vols {
            let change = if target.is_relative { "change=relative" } else { "change=absolute" };
            let all = self.market.vols.0.iter_mut().enumerate();
            for (_, (name, quoted)) in all.filter(|(i, _)| is_target(*i)) {
                let shifted = quoted.vols.shifted(expiries, tenors, &sizes, change);
                let shifted = shifted.map_err(|error| locate(error, rows, place(name)))?;
                warn_of_new(name, quoted.vols.report()?, shifted.report()?);
                quoted.vols = shifted;
            }
            self.shifts_vols = true;
        } else {
            let all = self.market.curves.named.0.iter_mut().enumerate();
            for (_, (name, held)) in all.filter(|(i, _)| is_target(*i)) {
                let shifted = held.0.shifted(tenors, &sizes, "");
                let shifted = shifted.map_err(|error| locate(error, rows, place(name)))?;
                warn_of_new(name, held.0.report()?, shifted.report()?);
                *held = (shifted, false);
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
        None => bail!(
            "{}, column {column}: it is empty, but line {} of the same shift has one; fill it",
            row.place(),
            filled.line()
        ),
    };
    rows.iter().map(years).collect::<Result<_>>().map(Some)
}

/// At the cell that the library's message names, as in `shifts[2]`; or else at `otherwise`.
fn locate(error: bermudan::Error, rows: &[Row], otherwise: String) -> anyhow::Error {
    let message = error.to_string();
    let at_cell = |(list, column): (&str, &str)| {
        let (index, rest) = message.strip_prefix(list)?.split_once(']')?;
        let cell = rows.get(index.parse::<usize>().ok()?)?.get(column)?;
        Some(format!("{}: the {column}{rest}", cell.place()))
    };
    let lists = [("shifts[", "shift"), ("tenors[", "tenor"), ("expiries[", "expiry")];
    anyhow::Error::msg(
        lists.into_iter().find_map(at_cell).unwrap_or(format!("{otherwise}: {message}")),
    )
}
