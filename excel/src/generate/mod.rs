//! Writes the files that follow from the table of functions, or fails if one is stale.
//!
//! `BERMUDAN_WRITE=1 cargo test -p bermudan-sheet generate` writes them.

mod calc;
mod docs;
mod vba;

use std::fs;
use std::path::Path;

use crate::functions::FUNCTIONS;

const NOTICE: &str = "Generated from excel/src/functions/table.rs. Do not edit.";

fn read(path: &str) -> String {
    fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(path)).unwrap_or_default()
}

fn check(path: &str, text: &str) {
    if std::env::var_os("BERMUDAN_WRITE").is_some() {
        fs::write(Path::new(env!("CARGO_MANIFEST_DIR")).join(path), text).unwrap();
    }
    assert!(
        read(path) == text,
        "excel/{path} is stale; run BERMUDAN_WRITE=1 cargo test -p bermudan-sheet generate"
    );
}

#[test]
fn the_vba_module_is_current() {
    check("vba/Bermudan.bas", &vba::module(&read("vba/runtime.bas")));
}

#[test]
fn the_calc_declarations_are_current() {
    check("calc/XFunctions.idl", &calc::interface());
    check("calc/functions.json", &calc::table());
}

#[test]
fn the_docs_are_current() {
    check("../docs/excel.md", &docs::page(&read("../docs/excel.md")));
}

#[test]
fn every_function_of_the_c_api_has_a_worksheet_function() {
    // A sheet has dates of its own, and the add-in frees objects and watches for Esc. Its tables
    // are ranges, and never files.
    let is_needless = |name: &str| {
        name.ends_with("_free")
            || name.ends_with("_ymd")
            || ["berm_progress_set", "berm_table_from_file", "berm_table_from_text"].contains(&name)
    };
    let header = read("../include/bermudan.h");
    let declarations = header.lines().filter(|line| line.starts_with(char::is_alphabetic));
    let names = declarations.filter_map(|line| line.split_once('(')?.0.rsplit([' ', '*']).next());
    let mut declared: Vec<_> =
        names.filter(|n| n.starts_with("berm_") && !is_needless(n)).collect();
    let mut covered: Vec<_> =
        FUNCTIONS.iter().flat_map(|function| function.covers).copied().collect();
    declared.sort_unstable();
    covered.sort_unstable();
    assert_eq!(covered, declared, "add an entry to excel/src/functions/table.rs");
}

#[test]
fn every_function_with_options_names_their_topic() {
    for function in FUNCTIONS.iter().filter(|function| function.name != "BERM.BERMUDAN") {
        let has_options = function.arguments.iter().any(|argument| argument.name == "options");
        assert!(!has_options || function.topic().is_some(), "{}", function.name);
    }
}
