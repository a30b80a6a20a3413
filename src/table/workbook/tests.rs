//! `tools/workbooks.py` makes the files. In each, the fifth column is the cell under test.

use std::io::{Cursor, Read, Write};

use zip::write::SimpleFileOptions;
use zip::{ZipArchive, ZipWriter};

use super::*;
use crate::base::error::ErrorKind;
use crate::table::rows::UNCALCULATED;

const FORMATS: [&str; 4] = ["xlsx", "xls", "xlsb", "ods"];
const DESK: &str = "R&D é";

fn file(name: &str) -> Vec<u8> {
    std::fs::read(format!("{}/tests/data/workbooks/{name}", env!("CARGO_MANIFEST_DIR"))).unwrap()
}

/// From the headings of the first visible sheet.
fn records(bytes: &[u8]) -> Result<Vec<Record>> {
    let (mut workbook, mut records) = (Workbook::open(bytes)?, Vec::new());
    let tab = workbook.tabs().into_iter().find(|tab| tab.is_visible).unwrap();
    let top = workbook.top(&tab.name, 2)?;
    let line = top.iter().find(|row| row.1[0] == "id").unwrap().0;
    workbook.read(&tab.name, line, &mut |record| {
        records.push(record);
        Ok(())
    })?;
    Ok(records)
}

#[track_caller]
fn assert_spreads(bytes: &[u8], expected: &[(&str, &str)]) {
    let records = records(bytes).unwrap();
    let spread = |id: &str| {
        let record = records.iter().find(|record| record.cells[0] == id).unwrap();
        record.cells.get(4).map_or("", String::as_str)
    };
    assert_eq!(Vec::from_iter(expected.iter().map(|&(id, _)| (id, spread(id)))), expected);
}

#[track_caller]
fn replaced(bytes: &[u8], from: impl AsRef<[u8]>, to: impl AsRef<[u8]>) -> Vec<u8> {
    let from = from.as_ref();
    let start = bytes.windows(from.len()).position(|window| window == from).unwrap();
    [&bytes[..start], to.as_ref(), &bytes[start + from.len()..]].concat()
}

fn edited(name: &str, path: &str, edit: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    changed(file(name), path, edit)
}

/// An archive with a change to one part.
fn changed(archive: Vec<u8>, path: &str, edit: impl Fn(&[u8]) -> Vec<u8>) -> Vec<u8> {
    let mut parts = ZipArchive::new(Cursor::new(archive)).unwrap();
    let mut archive = ZipWriter::new(Cursor::new(Vec::new()));
    for i in 0..parts.len() {
        let (mut part, mut content) = (parts.by_index(i).unwrap(), Vec::new());
        part.read_to_end(&mut content).unwrap();
        let name = part.name().unwrap();
        archive.start_file(&name, SimpleFileOptions::default()).unwrap();
        archive.write_all(&if name == path { edit(&content) } else { content }).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

/// The ods of odfpy, with more rows at its end.
fn ods_with(rows: &str) -> Vec<u8> {
    let end = "</table:table>";
    edited("odfpy.ods", "content.xml", |xml| replaced(xml, end, format!("{rows}{end}")))
}

fn ods_row(row: &str, cell: &str, inside: &str) -> String {
    let id = r#"<table:table-cell table:number-columns-repeated="4" office:string-value="new"/>"#;
    format!(
        "<table:table-row {row}>{id}<table:table-cell {cell}>{inside}</table:table-cell></table:table-row>"
    )
}

#[test]
fn every_format_gives_the_same_rows_in_either_date_system() {
    let expected = [
        ("plain", "0.0010"),
        ("formula", "0.0010"),
        ("zero", "0"),
        ("blank", ""),
        ("text", "10bp"),
        ("missing", "#N/A"),
        ("divided", "#DIV/0!"),
        ("merged", "0.0020"),
        ("below", "0.0020"),
        ("across", "0.0310"),
        ("hidden", "0.0010"),
        ("two  é", "-3"),
    ];
    for (format, year) in FORMATS.into_iter().flat_map(|format| [(format, 1900), (format, 1904)]) {
        println!("{format}, {year}");
        let bytes = file(&format!("desk_{year}.{format}"));
        let (workbook, records) = (Workbook::open(&bytes).unwrap(), records(&bytes).unwrap());
        assert_eq!(workbook.is_1904(), year == 1904);
        let tabs = Vec::from_iter(workbook.tabs().into_iter().map(|t| (t.name, t.is_visible)));
        assert_eq!(tabs, [("old".into(), false), (DESK.into(), true)]);
        assert_spreads(&bytes, &expected);
        assert!(records.iter().map(|record| record.line).eq(2..=15));
        assert!(
            records[1..13].iter().all(|r| r.cells[1..4] == ["2027-04-13", "2029-04-13", "0.0310"])
        );
        assert!(records.iter().all(|record| record.is_hidden == (record.cells[0] == "hidden")));
        assert_eq!(records[13].cells, ["# A note"]);
    }
}

#[test]
fn an_xls_of_excel_95_is_read_in_its_code_page() {
    // SheetJS writes _ for a letter outside ASCII.
    let bytes = replaced(&file("excel_95.xls"), "two  _", b"two  \xe9");
    assert_spreads(&bytes, &[("plain", "0.0010"), ("text", "10bp"), ("two  é", "-3")]);
    assert_eq!(records(&bytes).unwrap()[1].cells[1], "2027-04-13");
    let russian = replaced(&bytes, b"\x42\0\x02\0\xe4\x04", b"\x42\0\x02\0\xe3\x04");
    assert_spreads(&russian, &[("two  й", "-3")]);
}

#[test]
fn text_goes_on_from_one_record_of_an_xls_to_the_next() {
    let bytes = file("xlwt.xls");
    let rows = Workbook::open(&bytes).unwrap().top("names", 9).unwrap();
    let name = |row: u64| format!("{row}{}", ["é", "я"][row as usize % 2].repeat(2_500));
    assert!(rows.into_iter().eq((0..6).map(|row| (row + 1, vec![name(row)]))));
}

#[test]
fn a_writer_that_calculates_nothing_gives_no_formula_a_value_by_default() {
    let plain = [("plain", "0.0010"), ("zero", "0"), ("formula", UNCALCULATED)];
    let array = [("array", UNCALCULATED), ("rest of array", UNCALCULATED)];
    for name in ["xlsxwriter.xlsx", "openpyxl.xlsx", "odfpy.ods"] {
        assert_spreads(&file(name), &[&plain[..], &array].concat());
    }
    assert_spreads(&file("xlwt.xls"), &[&plain[..], &[("missing", "#N/A")]].concat());
    assert_spreads(&file("xlsxwriter.xlsx"), &[("given", "0.0010")]);
    assert_spreads(&file("odfpy.ods"), &[("given", "0.0010"), ("placeholder", UNCALCULATED)]);

    for (cell, spread) in [
        (r#" t="str"><f>IF(D5="","",1)</f><v></v>"#, UNCALCULATED),
        (r#" t="str"><f>""</f><v></v>"#, ""),
        ("><f>0</f><v>0</v>", "0"),
    ] {
        let bytes = edited("xlsxwriter.xlsx", "xl/worksheets/sheet1.xml", |xml| {
            replaced(xml, "><f>1/1000</f><v>0</v>", cell)
        });
        assert_spreads(&bytes, &[("formula", spread)]);
    }
    let first_is_given = edited("xlsxwriter.xlsx", "xl/worksheets/sheet1.xml", |xml| {
        replaced(xml, "/31</f><v>0<", "/31</f><v>2<")
    });
    assert_spreads(&first_is_given, &[("array", "2"), ("rest of array", UNCALCULATED)]);
}

/// Of the desk's book.
const STALE: [(&str, &str); 4] = [
    ("plain", "0.0010"),
    ("formula", UNCALCULATED),
    ("blank", UNCALCULATED),
    ("text", UNCALCULATED),
];

#[test]
fn no_formula_is_trusted_in_an_xlsx_that_was_changed_after_it_was_calculated() {
    let with = |settings: &str| {
        edited("desk_1900.xlsx", "xl/workbook.xml", |xml| {
            replaced(xml, "<calcPr ", format!("<calcPr {settings} "))
        })
    };
    assert_spreads(&with(r#"calcId="191029" fullCalcOnLoad="true""#), &STALE);
    assert_spreads(&with(r#"calcMode="manual" calcCompleted="0""#), &STALE);
    assert_spreads(&with(r#"calcMode="manual""#), &[("formula", "0.0010"), ("zero", "0")]);
    let one_sheet = edited("desk_1900.xlsx", "xl/worksheets/sheet2.xml", |xml| {
        replaced(xml, "</sheetData>", r#"</sheetData><sheetCalcPr fullCalcOnLoad="1"/>"#)
    });
    assert_spreads(&one_sheet, &STALE);
}

#[test]
fn an_xls_says_of_itself_of_a_sheet_or_of_a_formula_that_it_is_not_calculated() {
    let bytes = file("desk_1900.xls");
    // Each sheet's record CalcCount becomes Uncalced, which is as long.
    let mark = |bytes: &[u8]| replaced(bytes, b"\x0c\0\x02\0\x64\0", b"\x5e\0\x02\0\0\0");
    assert_spreads(&mark(&mark(&bytes)), &STALE);
    let engine = |id: u32| [&b"\xc1\x01\x08\0\xc1\x01\0\0"[..], &id.to_le_bytes()].concat();
    assert_spreads(&replaced(&bytes, engine(0x18d54), engine(0)), &STALE);
    let zero = |flags: u8| [&b"\x04\0\x04\0\x0f\0"[..], &[0; 8], &[flags]].concat();
    assert_spreads(&replaced(&bytes, zero(0), zero(2)), &[("zero", UNCALCULATED)]);
    let text_is_lost = replaced(&bytes, b"\x07\x02\x07\0\x04\0", b"\xff\x7f\x07\0\x04\0");
    assert_spreads(&text_is_lost, &[("text", UNCALCULATED)]);
}

#[test]
fn an_xlsb_says_of_itself_or_of_a_sheet_that_it_is_not_calculated() {
    // SheetJS writes no formulas, so a row gets one: BrtFmlaNum, with the value 7.
    let formula = [
        &[9, 29, 4, 0, 0, 0, 0, 0, 0, 0][..],
        &7_f64.to_le_bytes(),
        &[0, 0, 3, 0, 0, 0, 0x1e, 7, 0, 0, 0, 0, 0],
    ];
    let (formula, end) = (formula.concat(), [0x92, 1, 0]);
    let sheet = |after: &[u8]| {
        edited("desk_1900.xlsb", "xl/worksheets/sheet2.bin", |part| {
            replaced(part, end, [&formula[..], &end, after].concat())
        })
    };
    assert_spreads(&sheet(&[]), &[("# A note", "7")]);
    assert_spreads(&sheet(&[0x97, 5, 1, 1]), &[("# A note", UNCALCULATED), ("plain", "0.0010")]);
    for (flags, spread) in [(0x6a, "7"), (0x6b, UNCALCULATED), (0x7a, UNCALCULATED)] {
        let (settings, end) = ([&[0x9d, 1, 26][..], &[0; 24], &[flags, 0]].concat(), [0x84, 1, 0]);
        let bytes = changed(sheet(&[]), "xl/workbook.bin", |part| {
            replaced(part, end, [&settings[..], &end].concat())
        });
        assert_spreads(&bytes, &[("# A note", spread), ("plain", "0.0010")]);
    }
}

#[test]
fn an_error_is_never_its_stored_number_or_an_empty_cell() {
    let zero = r#"table:formula="of:=1" office:value-type="float" office:value="0""#;
    let marked = format!(r#"{zero} calcext:value-type="error""#);
    for (cell, shown, text) in [
        (&*marked, "<text:p>#REF!</text:p>", "#REF!"),
        (&marked, "<text:p>Err:502</text:p>", "#VALUE!"),
        (&marked, "<text:p>#NV</text:p>", "#N/A"),
        (&marked, "", "#VALUE!"),
        (zero, "<text:p>#N/A</text:p>", "#N/A"),
        (zero, "<text:p>0</text:p>", "0"),
        (r##"office:value-type="error" office:string-value="#NUM!""##, "", "#NUM!"),
    ] {
        assert_spreads(&ods_with(&ods_row("", cell, shown)), &[("new", text)]);
    }
    for (cell, text) in [("<v>#SPILL!</v>", "#SPILL!"), ("<v/>", "#VALUE!"), ("", "#VALUE!")] {
        let bytes = edited("xlsxwriter.xlsx", "xl/worksheets/sheet1.xml", |xml| {
            replaced(xml, r#""E3"><v>0</v>"#, format!(r#""E3" t="e">{cell}"#))
        });
        assert_spreads(&bytes, &[("zero", text)]);
    }
}

#[test]
fn rows_of_an_ods_are_hidden_by_a_filter_or_a_closed_group() {
    let row = |attributes| ods_row(attributes, "", "");
    let rows = format!(
        r#"{}<table:table-row-group table:display="false">{}</table:table-row-group>{}"#,
        row(r#"table:visibility="filter" table:number-rows-repeated="2""#),
        row(""),
        row("")
    );
    let records = records(&ods_with(&rows)).unwrap();
    let hidden = records.iter().filter(|record| record.is_hidden).map(|record| record.line);
    assert_eq!((hidden.collect(), records.len()), (vec![9, 10, 11], 12));
}

#[test]
fn an_ods_with_another_null_date_is_refused_only_where_that_matters() {
    let with = |spread: &str| {
        let bytes = ods_with(&ods_row("", &format!(r#"office:value="{spread}""#), ""));
        let settings = r#"<table:null-date table:date-value="1900-01-01"/><table:table "#;
        changed(bytes, "content.xml", |xml| replaced(xml, "<table:table ", settings))
    };
    assert_spreads(&with("1000000"), &[("new", "1000000")]);
    let message = records(&with("46488")).err().unwrap().to_string();
    assert!(message.contains("from 1900-01-01, and 46488 could be a date"), "{message}");
}

#[test]
fn a_cell_in_the_far_corner_is_read_as_any_other() {
    let far_cell =
        [&[0, 25][..], &[0xff, 0xff, 0x0f], &[0; 22], &[2, 12, 0xff, 0x3f], &[0; 6], &[6, 0, 0, 0]];
    let end = [0x92, 1, 0];
    let xlsb = edited("desk_1900.xlsb", "xl/worksheets/sheet2.bin", |part| {
        replaced(part, end, [&far_cell.concat()[..], &end].concat())
    });
    let ods = ods_with(
        r#"<table:table-row table:number-rows-repeated="1048567"><table:table-cell table:number-columns-repeated="2000000000"/></table:table-row>
        <table:table-row><table:table-cell table:number-columns-repeated="16383"/><table:table-cell office:value="1"/></table:table-row>"#,
    );
    let sizes = [(1 << 16, 256), (1 << 20, 1 << 14), (1 << 20, 1 << 14)];
    for (bytes, size) in [file("xlwt.xls"), xlsb, ods].iter().zip(sizes) {
        let last = records(bytes).unwrap().pop().unwrap();
        assert_eq!((last.line, last.cells.len()), size);
    }
}

#[test]
fn a_small_file_that_stands_for_a_vast_sheet_is_refused_before_its_rows_are_given() {
    let long = format!("<text:p>{}</text:p>", "x".repeat(100_000));
    for row in [
        ods_row(r#"table:number-rows-repeated="2000000000""#, "", ""),
        ods_row(r#"table:number-rows-repeated="10000""#, "", &long),
        ods_row("", r#"table:number-columns-repeated="10000""#, &long),
        ods_row("", r#"table:number-columns-repeated="2000000000" office:value="1""#, ""),
        ods_row("", "", r#"<text:p><text:s text:c="2000000000"/></text:p>"#),
    ] {
        let (bytes, mut count) = (ods_with(&row), 0);
        let read = Workbook::open(&bytes).unwrap().read("book", 1, &mut |_| {
            count += 1;
            Ok(())
        });
        assert!(read.err().unwrap().kind() == ErrorKind::LimitExceeded && count < 9, "{row:.200}");
    }
}

#[test]
fn a_part_that_would_unpack_past_its_limit_is_refused_unopened() {
    let mut bytes = file("xlsxwriter.xlsx");
    // In the archive's directory, a part's size stands 22 bytes before its name.
    let name = bytes.windows(20).rposition(|name| name == b"xl/sharedStrings.xml").unwrap();
    bytes[name - 22..name - 18].copy_from_slice(&(1_u32 << 30).to_le_bytes());
    let message = Workbook::open(&bytes).err().unwrap().to_string();
    assert!(message.contains("unpacks to 1024 MB, more than the limit of 256"), "{message}");
    bytes[name - 22..name - 18].copy_from_slice(&9_u32.to_le_bytes());
    assert!(Workbook::open(&bytes).is_err());
}

#[test]
fn a_sheet_that_is_cut_short_is_never_a_shorter_book() {
    for (name, path) in [
        ("desk_1900.xlsx", "xl/worksheets/sheet2.xml"),
        ("desk_1900.xlsb", "xl/worksheets/sheet2.bin"),
        ("odfpy.ods", "content.xml"),
    ] {
        let bytes = edited(name, path, |part| part[..part.len() * 2 / 3].into());
        let message = records(&bytes).err().unwrap().to_string();
        assert!(message.contains("cannot be read"), "{name}: {message}");
    }
}

#[test]
fn an_xlsb_is_refused_for_a_record_that_would_be_lost_or_is_not_as_long_as_it_says() {
    let with = |record: &[u8]| {
        let end = [0x92, 1, 0];
        edited("desk_1900.xlsb", "xl/worksheets/sheet2.bin", |part| {
            replaced(part, end, [record, &end].concat())
        })
    };
    let vast = with(&[[2, 0xff, 0xff, 0xff, 0x7f].as_slice(), &[0; 2_000]].concat());
    let message = Workbook::open(&vast).unwrap().top(DESK, 100).unwrap_err().to_string();
    assert!(message.contains("a record is cut short"), "{message}");
    let rich = with(&[62, 15, 4, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, b'7', 0]);
    assert!(records(&rich).err().unwrap().to_string().contains("row 15 has rich text"));
}

#[test]
fn a_shared_string_that_is_empty_does_not_shift_the_others() {
    let bytes = edited("xlsxwriter.xlsx", "xl/sharedStrings.xml", |xml| {
        replaced(xml, "<si><t>notional</t></si>", "<si/>")
    });
    assert_spreads(&bytes, &[("plain", "0.0010"), ("zero", "0")]);
    assert_eq!(records(&bytes).unwrap()[0].cells.len(), 5);
}

#[test]
fn a_cell_that_is_merged_across_fills_only_columns_with_headings_unless_it_is_a_note() {
    for (text, width) in [("7", 6), ("#note", 1)] {
        let bytes = ods_with(&format!(
            r#"<table:table-row><table:table-cell table:number-columns-spanned="9" office:string-value="{text}"/></table:table-row>"#
        ));
        assert_eq!(records(&bytes).unwrap().pop().unwrap().cells, vec![text; width]);
    }
}

#[test]
fn a_binary_record_that_ends_before_its_fields_is_an_error() {
    for length in 0..4 {
        assert!(biff::Fields::of(&[1; 3][..length]).u32().is_err());
        assert!(biff::record(&mut &[1; 3][..length]).is_err());
    }
    // A real number in the fifth column, without all of its eight bytes.
    for length in 0..16_u8 {
        let cell = [5, length, 4, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0];
        let (cell, end) = (&cell[..2 + usize::from(length)], [0x92, 1, 0]);
        let bytes = edited("desk_1900.xlsb", "xl/worksheets/sheet2.bin", |part| {
            replaced(part, end, [cell, &end].concat())
        });
        assert!(records(&bytes).is_err(), "{length} bytes");
    }
}
