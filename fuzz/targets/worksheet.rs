//! Any cells as the arguments of the worksheet functions, through the exports that VBA and Calc call.
//!
//! A line is a call: its name and its arguments, between tabs. `/` separates the rows of a range and
//! `|` its cells. `$0` is what the first line gave.
//!
//! Every `unsafe` here is a call whose pointer is valid for its length.
#![no_main]

use bermudan_fuzz::{briefly, check_message};
// Nothing of it is named in Rust, so without this it would not be linked.
use bermudan_sheet as _;

unsafe extern "system" {
    fn berm_sheet_begin(name: *const u16, length: i32, epoch: i32);
    fn berm_sheet_caller(sheet: *const u16, length: i32, row: i32, column: i32);
    fn berm_sheet_reference(sheet: *const u16, length: i32, row: i32, column: i32);
    safe fn berm_sheet_argument(rows: i32, columns: i32);
    safe fn berm_sheet_put_number(row: i32, column: i32, number: f64);
    fn berm_sheet_put_text(row: i32, column: i32, text: *const u16, length: i32);
    safe fn berm_sheet_put_flag(row: i32, column: i32, flag: i32);
    safe fn berm_sheet_put_error(row: i32, column: i32, code: i32);
    safe fn berm_sheet_run();
    safe fn berm_sheet_kind(row: i32, column: i32) -> i32;
    safe fn berm_sheet_number(row: i32, column: i32) -> f64;
    fn berm_sheet_text(row: i32, column: i32, buffer: *mut u16, capacity: i32) -> i32;
}

const NO_SUCH_FUNCTION: i32 = 29;
const NOT_AVAILABLE: i32 = 42;

#[derive(Clone)]
enum Cell {
    Text(Vec<u16>),
    Number(f64),
    Flag,
    Error(i32),
}

fn add_range(text: &str, results: &[Cell]) {
    let rows: Vec<Vec<&str>> = text.split('/').map(|row| row.split('|').collect()).collect();
    berm_sheet_argument(rows.len() as i32, rows.iter().map(Vec::len).max().unwrap_or(0) as i32);
    for (row, cells) in (0..).zip(rows) {
        for (column, typed) in (0..).zip(cells) {
            let earlier =
                typed.strip_prefix('$').and_then(|i| results.get(i.parse::<usize>().ok()?));
            let cell = match (typed, typed.parse()) {
                ("#", _) => Cell::Error(NOT_AVAILABLE),
                ("TRUE", _) => Cell::Flag,
                (_, Ok(number)) => Cell::Number(number),
                _ => Cell::Text(typed.trim_start_matches('\'').encode_utf16().collect()),
            };
            match earlier.unwrap_or(&cell) {
                Cell::Text(text) => unsafe {
                    berm_sheet_put_text(row, column, text.as_ptr(), text.len() as i32);
                },
                Cell::Number(number) => berm_sheet_put_number(row, column, *number),
                Cell::Flag => berm_sheet_put_flag(row, column, 1),
                Cell::Error(code) => berm_sheet_put_error(row, column, *code),
            }
        }
    }
}

/// The first cell of the result. The calling cell is also the one that `BERM.ERROR` asks about.
fn run<'a>(row: i32, name: &str, ranges: impl Iterator<Item = &'a str>, results: &[Cell]) -> Cell {
    let name: Vec<u16> = name.encode_utf16().collect();
    unsafe {
        berm_sheet_begin(name.as_ptr(), name.len() as i32, 0);
        berm_sheet_caller(std::ptr::null(), 0, row, 0);
        berm_sheet_reference(std::ptr::null(), 0, row, 0);
    }
    ranges.for_each(|text| add_range(text, results));
    briefly(|| berm_sheet_run());
    match berm_sheet_kind(0, 0) {
        1 => Cell::Number(berm_sheet_number(0, 0)),
        2 => Cell::Error(berm_sheet_number(0, 0) as i32),
        _ => unsafe {
            let mut text = vec![0; berm_sheet_text(0, 0, std::ptr::null_mut(), 0) as usize];
            berm_sheet_text(0, 0, text.as_mut_ptr(), text.len() as i32);
            Cell::Text(text)
        },
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut results = Vec::new();
    for (row, line) in (0..8).zip(String::from_utf8_lossy(bytes).lines()) {
        let mut words = line.split('\t');
        let result = run(row, words.next().unwrap_or(""), words, &results);
        assert!(!matches!(result, Cell::Number(number) if !number.is_finite()), "{line}");
        if matches!(result, Cell::Error(code) if code != NO_SUCH_FUNCTION) {
            let Cell::Text(message) = run(row, "ERROR", ["#"].into_iter(), &[]) else {
                panic!("no message for {line}")
            };
            check_message(&String::from_utf16_lossy(&message));
        }
        results.push(result);
    }
});
