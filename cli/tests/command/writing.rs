//! Results in each format, whole or not at all.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use calamine::{Data, Reader};

use super::*;

#[test]
fn a_long_book_keeps_its_order_and_its_numbers_in_every_format() {
    let (scratch, count) = (Scratch::new(), 2_100);
    let line = format!("price {CURVES} {VOLS} --trades @book --threads 3");
    let prices = scratch.write("book", many_trades(count)).numbers(&line, "price");
    assert_eq!(scratch.run(&format!("{line} --output @out.xlsx")).status, 0);
    let mut workbook = calamine::open_workbook_auto(scratch.0.path().join("out.xlsx")).unwrap();
    let sheet = workbook.worksheet_range("Results").unwrap();
    let json = scratch.run(&format!("{line} --format json")).out;
    assert_eq!(serde_json::from_str::<Vec<serde_json::Value>>(&json).unwrap().len(), count);
    assert_eq!((prices.len(), sheet.height()), (count, count + 1));
    for ((i, price), object) in prices.iter().enumerate().zip(json.lines().skip(1)) {
        assert!((price / prices[0] - (i + 1) as f64).abs() < 1e-6);
        assert!(object.starts_with(&format!("{{\"id\": \"{i}\", \"price\": {price:?},")));
        assert_eq!(sheet[(i + 1, 1)], *price);
    }
    let table = scratch.run(&line).out;
    let ids = table.lines().filter_map(|line| line.split(' ').next()?.parse::<usize>().ok());
    assert!(ids.eq(0..count) && table.matches("price").count() == 2);
}

#[test]
fn an_id_is_text_in_a_workbook_and_in_json_whatever_it_looks_like() {
    let ids = ["=1+1", "<r><t>a</t></r>", "007", "_x0041_", "a\u{1}&b", "@SUM(A1)", "{=A1}", "\\"];
    let (scratch, (headings, row)) = (Scratch::new(), ONE_TRADE.split_once('\n').unwrap());
    scratch.write("book", format!("{headings}\n{}", ids.map(|id| row.replace('é', id)).concat()));
    let line = format!("risk {CURVES} {VOLS} --trades @book --measures gamma");
    assert_eq!(scratch.run(&format!("{line} --output @out.xlsx")).status, 0);
    let mut workbook = calamine::open_workbook_auto(scratch.0.path().join("out.xlsx")).unwrap();
    assert!(workbook.worksheet_formula("Results").unwrap().is_empty());
    let sheet = workbook.worksheet_range("Results").unwrap();
    let json: serde_json::Value =
        serde_json::from_str(&scratch.run(&format!("{line} --format json")).out).unwrap();
    for (i, id) in ids.into_iter().enumerate() {
        assert_eq!((&sheet[(i + 1, 0)], &json[i]["id"]), (&Data::String(id.into()), &id.into()));
    }
}

#[test]
fn a_run_that_is_killed_leaves_the_old_output_and_nothing_else() {
    let scratch = Scratch::new();
    // The error of this trade shows that a thousand others have been written.
    let book = many_trades(50_000).replacen("payer,1000,", "buyer,1000,", 1);
    scratch.write("book", book).write("out.csv", "old");
    let line = format!("risk {CURVES} {VOLS} --trades @book --output @out.csv");
    let mut child = scratch.command(&line).stderr(Stdio::piped()).spawn().unwrap();
    let said = BufReader::new(child.stderr.take().unwrap()).lines().next().unwrap().unwrap();
    child.kill().unwrap();
    assert!(!child.wait().unwrap().success() && said.contains("buyer"), "{said}");
    assert_eq!(scratch.read("out.csv"), "old");
    assert_eq!(scratch.0.path().read_dir().unwrap().count(), 2);
}

/// The command as a line for a shell.
#[cfg(target_os = "linux")]
fn quoted(command: &Command) -> String {
    let words = [command.get_program()].into_iter().chain(command.get_args());
    words.map(|word| format!("'{}' ", word.display())).collect()
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_is_an_error_that_leaves_the_old_output() {
    for name in ["out.csv", "out.xlsx"] {
        let scratch = Scratch::new();
        let line = format!("risk {CURVES} {VOLS} --trades examples/book.csv --output @{name}");
        let command = quoted(&scratch.write(name, "old").command(&line));
        let limited = format!("trap '' XFSZ; ulimit -f 8; {command}");
        let output = Command::new("sh").current_dir(ROOT).args(["-c", &limited]).output().unwrap();
        let errors = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.code() == Some(2) && errors.contains("too large"), "{errors}");
        assert!(scratch.read(name) == "old" && scratch.0.path().read_dir().unwrap().count() == 1);
    }
}

#[test]
#[cfg(target_os = "linux")]
fn the_progress_bar_shows_on_a_terminal_and_nowhere_else() {
    let (scratch, line) = (Scratch::new(), format!("risk {CURVES} {VOLS} --trades @book"));
    let line = format!("{line} --output @out.csv");
    assert_eq!(scratch.write("book", many_trades(2_000)).run(&line).errors, "");
    // `script` gives it a terminal.
    let mut script = Command::new("script");
    script.current_dir(ROOT).env("TERM", "xterm").env_remove("NO_COLOR");
    let output = script.args(["-qec", &quoted(&scratch.command(&line)), "/dev/null"]).output();
    let screen = String::from_utf8(output.unwrap().stdout).unwrap();
    assert!(screen.contains("/2000 trades"), "{screen}");
}

#[test]
fn more_rows_than_a_worksheet_holds_are_refused_before_the_work() {
    let scratch = Scratch::new();
    let shifts: String = (0..1_024).map(|i| format!("{i},curve,0\n")).collect();
    scratch
        .write("book", many_trades(1_024))
        .write("shifts", format!("scenario,type,shift\n{shifts}"));
    let line =
        format!("scenarios {CURVES} {VOLS} --trades @book --scenarios @shifts --output @a.xlsx");
    scratch.run(&line).assert_says(2, "use --format csv");
}

#[test]
fn a_file_gets_the_format_that_its_extension_names() {
    let scratch = Scratch::new();
    for (flags, name, start) in [
        ("", "a.CSV", "date,EUR"),
        ("--format csv", "b.csv", "date,EUR"),
        ("", "a.tsv", "date\tEUR"),
        ("", "a.2026.Json", "[\n{"),
        ("", ".json", "[\n{"),
        ("", "a.XLSX", "PK"),
        ("", "a.out", "date  "),
        ("", "a.2026-01-15", "date  "),
        ("--format csv", "a.txt", "date,EUR"),
        ("--format json", "csv", "[\n{"),
    ] {
        scratch.run(&format!("curves {CURVES} {flags} --output @{name}")).assert_says(0, "");
        assert!(
            fs::read(scratch.0.path().join(name)).unwrap().starts_with(start.as_bytes()),
            "{name}"
        );
    }
}

#[test]
fn an_extension_that_names_another_format_is_refused_before_the_work() {
    let scratch = Scratch::new();
    // The trade would fail, and the curves' file is not there.
    scratch.write("book", ONE_TRADE.replace("payer", "neither"));
    let book = format!("{CURVES} {VOLS} --trades @book");
    for command in [format!("price {book}"), "curves --curves @none".into()] {
        for name in ["xls", "ods", "xlsb", "XLSM", "parquet", "html", "pdf", "svg", "csv.gz"] {
            let run = scratch.run(&format!("{command} --output @a.{name}"));
            run.assert_says(2, "which is not written; end the name with .xlsx");
            assert_eq!(run.errors.lines().count(), 1);
        }
        for flags in ["json --output @a.csv", "table --output @a.xlsx", "csv --output @a.tsv"] {
            scratch
                .run(&format!("{command} --format {flags}"))
                .assert_says(2, "disagrees with --output");
        }
    }
    for name in ["a.png", "a.PDF", "a.csv"] {
        scratch
            .run(&format!("explain {book} --svg @{name}"))
            .assert_says(2, "end the name with .svg");
    }
    assert_eq!(scratch.0.path().read_dir().unwrap().count(), 1);
}
