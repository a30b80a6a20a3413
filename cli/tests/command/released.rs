//! The command against its record in `tests/data/released/`. Flags and columns there are never
//! removed. An output is renewed, with `BERMUDAN_WRITE=1`, only for a result that was wrong.

use std::fs;

use crate::{CURVES, DESK, ONE_TRADE, ROOT, Scratch, VOLS};

fn path(name: &str) -> String {
    format!("{ROOT}/tests/data/released/{name}")
}

fn recorded(name: &str) -> Vec<(String, String)> {
    let pair = |line: &str| line.split_once(' ').map(|(first, rest)| (first.into(), rest.into()));
    fs::read_to_string(path(name)).unwrap().lines().filter_map(pair).collect()
}

#[test]
fn every_released_flag_is_still_there() {
    for flags in recorded("flags.txt").chunk_by(|a, b| a.0 == b.0) {
        let help = Scratch::new().run(&format!("{} --help", flags[0].0)).out;
        for (command, flag) in flags {
            assert!(help.split_whitespace().any(|word| word == flag), "{command} {flag}");
        }
    }
}

#[test]
fn every_released_column_is_still_known() {
    for (flag, columns) in recorded("columns.txt") {
        let scratch = Scratch::new();
        scratch.write("book", ONE_TRADE).write("shifts", "scenario,type,shift\na,curve,0");
        let usual = [("--trades", "@book"), ("--scenarios", "@shifts")]
            .into_iter()
            .filter(|own| own.0 != flag);
        let usual: String = usual.map(|(flag, file)| format!(" {flag} {file}")).collect();
        let is_refused = |columns: &str| {
            scratch.write("file", format!("{}\nx\n", columns.replace(' ', ",")));
            scratch
                .run(&format!("scenarios {CURVES} {VOLS}{usual} {flag} @file"))
                .errors
                .contains("unknown column")
        };
        assert!(!is_refused(&columns) && is_refused(&format!("{columns} zebra")), "{flag}");
    }
}

#[test]
fn the_example_books_give_their_recorded_outputs() {
    for (name, line) in recorded("runs.txt") {
        let line = line.replace("{curves}", CURVES).replace("{vols}", VOLS).replace("{desk}", DESK);
        let (ours, path) =
            (Scratch::new().run(&format!("{line} --format csv")).out, path(&format!("{name}.csv")));
        if std::env::var_os("BERMUDAN_WRITE").is_some() {
            fs::write(&path, &ours).unwrap();
        }
        let rows = |text: &str| {
            let reader = csv::ReaderBuilder::new().has_headers(false).from_reader(text.as_bytes());
            reader.into_records().map(Result::unwrap).collect::<Vec<_>>()
        };
        let (ours, theirs) = (rows(&ours), rows(&fs::read_to_string(path).unwrap()));
        assert_eq!(ours.len(), theirs.len(), "{name}");
        for (row, recorded) in ours.iter().zip(&theirs) {
            // New columns go last, and messages may be reworded.
            let cells = row.iter().zip(recorded).zip(&theirs[0]).filter(|cell| cell.1 != "message");
            for ((ours, theirs), _) in cells {
                let agree = match (ours.parse::<f64>(), theirs.parse::<f64>()) {
                    // Processors of another kind round otherwise, and gamma is a difference of prices.
                    (Ok(ours), Ok(theirs)) => {
                        (ours - theirs).abs()
                            <= 1e-7 * theirs.abs() + if name == "risk" { 1e-6 } else { 1e-12 }
                    }
                    _ => ours == theirs,
                };
                assert!(
                    agree && row.len() >= recorded.len(),
                    "{name}: {row:?} against {recorded:?}"
                );
            }
        }
    }
}
