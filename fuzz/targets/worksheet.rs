//! Any cells as the arguments of the worksheet functions.
//!
//! A line is a call: its name and its arguments, between tabs. `/` separates the rows of a range and
//! `|` its cells. `$0` is what the first line gave.
#![no_main]
#![allow(dead_code)]

#[path = "../../excel/src/call.rs"]
mod call;
#[path = "../../excel/src/failure.rs"]
mod failure;
#[path = "../../excel/src/functions/mod.rs"]
mod functions;
#[path = "../../excel/src/grid.rs"]
mod grid;
#[path = "../../excel/src/host.rs"]
mod host;
#[path = "../../excel/src/messages.rs"]
mod messages;
#[path = "../../excel/src/object.rs"]
mod object;
#[path = "../../excel/src/read/mod.rs"]
mod read;
#[path = "../../excel/src/store.rs"]
mod store;

use bermudan_fuzz::{briefly, check_message};

use crate::functions::Function;
use crate::grid::{Cell, ErrorCode, Grid, GridBuilder};
use crate::host::{Epoch, Host, Place};

/// The calling cell, which is also the one that `BERM.ERROR` asks about.
struct Line(i32);

impl Host for Line {
    fn caller(&self) -> Option<Place> {
        Some(Place { sheet: 0, row: self.0, column: 0 })
    }

    fn reference(&self) -> Option<Place> {
        self.caller()
    }

    fn epoch(&self) -> Epoch {
        Epoch::OF_1900
    }

    fn knows_epoch(&self) -> bool {
        true
    }
}

fn range(text: &str, results: &[Cell]) -> failure::Result<Grid> {
    let rows: Vec<Vec<&str>> = text.split('/').map(|row| row.split('|').collect()).collect();
    let mut builder = GridBuilder::new(rows.len(), rows.iter().map(Vec::len).max().unwrap_or(0));
    for (row, cells) in rows.iter().enumerate() {
        for (column, &typed) in cells.iter().enumerate() {
            let earlier =
                typed.strip_prefix('$').and_then(|i| results.get(i.parse::<usize>().ok()?));
            let cell = match typed {
                "#" => Cell::Error(ErrorCode::NOT_AVAILABLE),
                "TRUE" => Cell::Flag(true),
                _ => typed.parse().map_or(typed.trim_start_matches('\'').into(), Cell::Number),
            };
            builder.put(row, column, earlier.cloned().unwrap_or(cell))?;
        }
    }
    Ok(builder.finish())
}

fn run(row: i32, name: &str, arguments: &mut dyn Iterator<Item = &str>, results: &[Cell]) -> Cell {
    let Some(function) = Function::named(name) else { return Cell::Blank };
    let ranges = arguments.chain(std::iter::repeat("")).map(|text| range(text, results));
    briefly(|| call::run(function, &Line(row), ranges)).cell(0, 0).clone()
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut results = Vec::new();
    for (row, line) in (0..8).zip(String::from_utf8_lossy(bytes).lines()) {
        let mut words = line.split('\t');
        let result = run(row, words.next().unwrap_or(""), &mut words, &results);
        assert!(!matches!(result, Cell::Number(number) if !number.is_finite()), "{line}");
        if matches!(result, Cell::Error(_)) {
            check_message(run(row, "ERROR", &mut ["#"].into_iter(), &[]).text().unwrap_or(""));
        }
        results.push(result);
    }
});
