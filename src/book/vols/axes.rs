//! What runs down a table of volatilities, and what runs across.

use super::headings::starts_as_expiry;
use crate::base::error::Result;
use crate::table::{Cell, key, years};

/// The expiry in a cell, and the tenor too if it is such as `1Yx10Y`.
pub fn expiry(cell: Cell) -> Result<(f64, Option<f64>)> {
    let pair = cell.text.split_once(['x', 'X', '\u{d7}', '*']);
    match pair.map(|(expiry, tenor)| (years(expiry), years(tenor))) {
        Some((Some(expiry), Some(tenor))) => Ok((expiry, Some(tenor))),
        _ => Ok((cell.years()?, None)),
    }
}

/// A strike: its sign, its number if it has one, and whether it is marked as an offset, as `ATM+50` is.
pub fn strike(cell: Cell) -> (f64, Option<Cell>, bool) {
    let start = cell.text.get(..3).filter(|start| start.eq_ignore_ascii_case("atm"));
    let Some(rest) = start.map(|_| cell.text[3..].trim_start_matches(['f', 'F', ' '])) else {
        return (1.0, Some(cell), false);
    };
    match (rest.strip_prefix('+'), rest.strip_prefix(['-', '\u{2212}'])) {
        _ if rest.is_empty() => (1.0, None, true),
        (Some(size), _) => (1.0, Some(cell.part(size)), true),
        (_, Some(size)) => (-1.0, Some(cell.part(size)), true),
        _ => (1.0, Some(cell), false),
    }
}

/// Whether a swaption matrix has its tenors down and its expiries across; and a warning. Only expiries
/// are quoted below a year.
pub fn is_turned(corner: Cell, down: &[f64], across: &[f64]) -> Result<(bool, Option<String>)> {
    if corner.text.is_empty() || starts_as_expiry(corner.text) {
        return Ok((false, None));
    }
    let [down, across] = [down, across].map(|axis| axis.iter().any(|years| *years < 1.0));
    let has = |words: &[&str]| words.iter().any(|word| key(corner.text).contains(word));
    let (of_tenors, of_expiries) = (has(&["tenor", "swap_", "tail"]), has(&["expir", "option"]));
    let note = |axis: &str, why: &str| {
        Some(format!("{}: the {axis} are read as the expiries{why}", corner.place()))
    };
    match (down, across) {
        (false, true) => Ok((true, note("columns", ", as only they run below a year"))),
        (true, false) => Ok((false, None)),
        _ if of_tenors && of_expiries => Err(corner.error(
            "leaves open which way the expiries run; put them down the rows, and write expiry in the corner",
        )),
        _ if of_tenors => Ok((false, note("rows", "; to say so, write expiry in the corner"))),
        _ => Ok((false, None)),
    }
}
