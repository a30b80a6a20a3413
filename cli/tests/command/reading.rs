//! Files that could be misread without a word.

use std::io::{Cursor, Write};

use rust_xlsxwriter::{Format, Workbook, Worksheet};
use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::*;

fn pricing(book: &str) -> String {
    format!("price {CURVES} {VOLS} --trades @{book}")
}

fn add_sheet<'a>(workbook: &'a mut Workbook, csv: &str) -> &'a mut Worksheet {
    let sheet = workbook.add_worksheet();
    for (row, line) in (0..).zip(csv.lines()) {
        sheet.write_row(row, 0, line.split(',')).unwrap();
    }
    sheet
}

/// A workbook of the rows, with an edit to its XML.
fn edited_workbook(csv: &str, from: &str, to: &str) -> Vec<u8> {
    let mut workbook = Workbook::new();
    add_sheet(&mut workbook, csv);
    let mut parts = ZipArchive::new(Cursor::new(workbook.save_to_buffer().unwrap())).unwrap();
    let mut edited = ZipWriter::new(Cursor::new(Vec::new()));
    for i in 0..parts.len() {
        let part = parts.by_index(i).unwrap();
        edited.start_file(part.name().unwrap(), SimpleFileOptions::default()).unwrap();
        edited
            .write_all(std::io::read_to_string(part).unwrap().replace(from, to).as_bytes())
            .unwrap();
    }
    edited.finish().unwrap().into_inner()
}

#[test]
fn strikes_with_decimal_commas_are_not_taken_for_more_columns() {
    let scratch = Scratch::new();
    let line = format!(
        "caplets {CURVES} --discount EUR-ESTR --vols @caps --vol-type normal --cap-tenor 6M \
         --vol-options quotes=cap;strikes=absolute"
    );
    let clean = scratch.write("caps", example("caps.csv")).rows(&line);
    let german = example("caps.csv").replace(',', ";").replace('.', ",");
    assert_eq!(scratch.write("caps", german).rows(&line), clean);
}

#[test]
fn a_quote_left_open_in_a_comment_never_hides_the_trades_below() {
    let book = many_trades(3).replacen('\n', ",comment\n", 1).replacen("03\n", "03,\"new\n", 1);
    let scratch = Scratch::new();
    scratch.write("book", book).run(&pricing("book")).assert_says(2, "line 2 is never closed");
}

#[test]
fn one_workbook_may_hold_every_file_and_a_hidden_sheet_is_not_read() {
    let (scratch, mut workbook) = (Scratch::new(), Workbook::new());
    add_sheet(&mut workbook, &example("desk.csv").replace("payer", "receiver")).set_hidden(true);
    for name in ["desk", "cashflows", "curves", "vols", "scenarios"] {
        add_sheet(&mut workbook, &example(&format!("{name}.csv"))).set_active(name == "desk");
    }
    scratch.write("all", workbook.save_to_buffer().unwrap());
    let clean = format!("scenarios {CURVES} {VOLS} {DESK} --scenarios examples/scenarios.csv");
    let is_in_it = |word: &str| word.starts_with("examples/") && !word.contains("fixings");
    let words = clean.split(' ').map(|word| if is_in_it(word) { "@all" } else { word });
    assert_eq!(scratch.rows(&words.collect::<Vec<_>>().join(" ")), scratch.rows(&clean));
}

#[test]
fn a_second_sheet_of_trades_is_warned_of() {
    let (scratch, mut workbook) = (Scratch::new(), Workbook::new());
    add_sheet(&mut workbook, ONE_TRADE);
    add_sheet(&mut workbook, ONE_TRADE);
    let run = scratch.write("book", workbook.save_to_buffer().unwrap()).run(&pricing("book"));
    run.assert_says(0, "only sheet Sheet1 is read, and not sheet Sheet2");
}

#[test]
fn a_merged_cell_counts_in_each_of_its_rows_and_a_far_note_costs_nothing() {
    let (scratch, mut workbook) = (Scratch::new(), Workbook::new());
    let plain = many_trades(3).replacen('\n', ",spread\n", 1);
    add_sheet(&mut workbook, &plain)
        .merge_range(1, 8, 2, 8, "10bp", &Format::new())
        .and_then(|sheet| sheet.write(1_048_575, 16_383, "# the end"))
        .unwrap();
    scratch.write("book", workbook.save_to_buffer().unwrap());
    scratch.write("clean", plain.replacen("03\n", "03,0.001\n", 2));
    assert_eq!(scratch.rows(&pricing("book")), scratch.rows(&pricing("clean")));
}

#[test]
fn a_formula_is_its_value_and_one_without_a_value_is_never_the_default() {
    let (scratch, plain) = (Scratch::new(), ONE_TRADE.replacen('\n', ",spread\n", 1));
    let with_cell = |cell: &str| {
        let end = "</row></sheetData>";
        scratch.write("book", edited_workbook(&plain, end, &format!("<c r=\"I2\"{cell}</c>{end}")))
    };
    for (cell, spread) in
        [("><f>1/1000</f><v>0.001</v>", "0.001"), (r#" t="str"><f>""</f><v></v>"#, "")]
    {
        scratch.write("clean", plain.replace("03\n", &format!("03,{spread}\n")));
        assert_eq!(with_cell(cell).rows(&pricing("book")), scratch.rows(&pricing("clean")));
    }
    for cell in ["><f>1/1000</f><v></v>", "><f>1/1000</f>"] {
        with_cell(cell).run(&pricing("book")).assert_says(1, "recalculate and save the workbook");
    }
}

#[test]
fn a_flag_meant_for_another_file_never_overrules_what_this_one_shows() {
    let scratch = Scratch::new();
    for (from, to, flag, words) in [
        ("1000000", "\"250,000\"", "--decimal comma", "--decimal disagrees"),
        (
            "2027-04-13,2036-04-13",
            "03/04/2027,03/04/2036",
            "--date-order month-first",
            "--date-order disagrees",
        ),
    ] {
        let day_first =
            ONE_TRADE.lines().last().unwrap().replace('é', "b").replace("2027-04-13", "13/04/2027");
        scratch.write("book", ONE_TRADE.replace(from, to) + &day_first);
        assert_eq!(scratch.rows(&pricing("book")).len(), 2);
        let run = scratch.run(&format!("{} {flag}", pricing("book")));
        run.assert_says(1, words);
        run.assert_says(1, "1 of 2 trades failed");
    }
}

#[test]
fn the_numbers_that_a_workbook_stores_do_not_make_a_point_in_its_text_a_decimal_mark() {
    let (scratch, mut workbook) = (Scratch::new(), Workbook::new());
    let short = ONE_TRADE.replace("2036", "2029");
    let sheet = add_sheet(&mut workbook, &short.replace("1000000", "500.000|250.000"));
    sheet.write(1, 4, 0.031).unwrap().write(1, 7, 0.03).unwrap();
    scratch.write("book", workbook.save_to_buffer().unwrap());
    scratch.write("clean", short.replace("1000000", "500000|250000"));
    scratch.run(&pricing("book")).assert_says(1, "could be 500 or 500000; pass --decimal");
    let settled = format!("{} --decimal comma", pricing("book"));
    assert_eq!(scratch.rows(&settled), scratch.rows(&pricing("clean")));
}

#[test]
fn a_slip_among_a_matrixs_headings_is_named() {
    let scratch = Scratch::new();
    scratch.write("book", ONE_TRADE).write("vols", example("vols.csv").replacen("7Y", "seven", 1));
    scratch
        .run(&format!("price {CURVES} --vols @vols --vol-type normal --trades @book"))
        .assert_says(2, "line 1, column seven: 'seven' is not a tenor");
}
