//! `bermudan scenarios`.

use std::io::{BufRead, BufReader};
use std::process::Stdio;

use super::*;

const HEADINGS: &str = "scenario,type,name,expiry,tenor,shift,change";

/// An example file with `change` of each number's row label, column and value.
fn edited(name: &str, change: impl Fn(&str, usize, f64) -> f64) -> String {
    let line = |line: &str| {
        let label = line.split(',').next().unwrap();
        let cell = |(column, cell): (usize, &str)| {
            cell.parse().map_or(cell.into(), |number| change(label, column, number).to_string())
        };
        line.split(',').enumerate().map(cell).collect::<Vec<_>>().join(",") + "\n"
    };
    example(name).lines().map(line).collect()
}

#[test]
fn each_price_is_that_of_market_files_shifted_by_hand() {
    let (scratch, book) = (Scratch::new(), "--trades examples/book.csv");
    let rows = scratch
        .rows(&format!("scenarios {CURVES} {VOLS} {book} --scenarios examples/scenarios.csv"));
    let base = scratch.numbers(&format!("price {CURVES} {VOLS} {book}"), "price");
    // The shift of a zero rate by its years and its curve's column, and a quote by its expiry.
    type Shift = (&'static str, fn(f64, usize) -> f64, fn(f64, f64) -> f64);
    let by_hand: [Shift; 6] = [
        ("up 100", |_, _| 0.01, |_, vol| vol),
        ("down 100", |_, _| -0.01, |_, vol| vol),
        ("steeper", |years, _| (years.clamp(2.0, 10.0) - 6.0) * 0.000625, |_, vol| vol),
        ("basis wider", |_, column| if column == 2 { 0.001 } else { 0.0 }, |_, vol| vol),
        ("vols up a tenth", |_, _| 0.0, |_, vol| 1.1 * vol),
        ("crisis", |_, _| -0.0075, |years, vol| vol + (29.0 - 2.0 * years.clamp(1.0, 10.0)) / 9e3),
    ];
    assert_eq!(rows.len(), base.len() * by_hand.len());
    for (i, (name, rates, vols)) in by_hand.into_iter().enumerate() {
        let discount = |date: &str, column, factor: f64| {
            let years = f64::from(date.parse::<Date>().unwrap().serial() - 46037) / 365.0;
            factor * (-rates(years, column) * years).exp()
        };
        let quote = |expiry: &str, _, vol| {
            vols(expiry.strip_suffix('Y').map_or(0.5, |years| years.parse().unwrap()), vol)
        };
        scratch.write("curves", edited("curves.csv", discount));
        scratch.write("vols", edited("vols.csv", quote));
        let line = format!("price --curves @curves --vols @vols --vol-type normal {book}");
        let ours = rows.iter().skip(i).step_by(by_hand.len());
        for ((row, expected), base) in ours.zip(scratch.numbers(&line, "price")).zip(&base) {
            let [given, price, pnl] =
                ["base_price", "price", "pnl"].map(|column| row[column].parse::<f64>().unwrap());
            assert!(row["scenario"] == name && given == *base && pnl == price - base, "{row:?}");
            assert!((price - expected).abs() < 1e-3, "{row:?} against {expected}");
        }
    }
}

fn ladder(count: usize) -> String {
    let rows = (0..count).map(|i| format!("s{i},curve,,,,{}bp,\n", i % 200));
    format!("{HEADINGS}\n{}", rows.collect::<String>())
}

#[test]
fn the_results_do_not_depend_on_the_threads_and_no_shift_is_no_pnl() {
    let scratch = Scratch::new();
    scratch.write("shifts", ladder(70)).write("book", many_trades(3));
    let line = format!("scenarios {CURVES} {VOLS} --trades @book --scenarios @shifts");
    let [one, many] = [1, 7].map(|threads| scratch.rows(&format!("{line} --threads {threads}")));
    assert!(one == many && one.len() == 210);
    for (i, row) in one.iter().enumerate() {
        assert_eq!(
            [&row["id"], &row["scenario"]],
            [&(i / 70).to_string(), &format!("s{}", i % 70)]
        );
        assert_eq!(row["pnl"] == "0.0", i % 70 == 0);
    }
}

#[test]
fn rows_come_long_before_the_end_and_a_reader_that_leaves_ends_the_run() {
    let scratch = Scratch::new();
    // A hundred million prices.
    scratch.write("shifts", ladder(10_000)).write("book", many_trades(10_000));
    let line = format!("scenarios {CURVES} {VOLS} --trades @book --scenarios @shifts --format csv");
    let mut child = scratch.command(&line).stdout(Stdio::piped()).spawn().unwrap();
    let second = BufReader::new(child.stdout.take().unwrap()).lines().nth(1).unwrap().unwrap();
    assert!(child.wait().unwrap().success() && second.starts_with("0,s0,"), "{second}");
}

#[test]
fn a_failure_under_one_scenario_or_of_one_trade_leaves_the_rest() {
    let scratch = Scratch::new();
    scratch.write("shifts", format!("{HEADINGS}\nup,curve,,,,1%,\nnegative,curve,,,,-5%,\n"));
    scratch.write("book", many_trades(2).replacen("payer", "buyer", 1));
    scratch.write("vols", "expiry,5Y\n5Y,0.2\n");
    let run = scratch.run(&format!(
        "scenarios {CURVES} --vols @vols --vol-type black --trades @book --scenarios @shifts --format json"
    ));
    for words in ["error: 0: ", "line 2, column side", "error: 1, negative: ", "3 of 4 prices"] {
        run.assert_says(1, words);
    }
    let rows: Vec<serde_json::Value> = serde_json::from_str(&run.out).unwrap();
    let has = |column: &str| rows.iter().map(|row| !row[column].is_null()).collect::<Vec<_>>();
    assert_eq!(has("base_price"), [false, false, true, true]);
    assert_eq!(has("pnl"), [false, false, true, false]);
    assert_eq!(has("message"), [true, true, false, true]);
}

#[test]
fn a_shift_that_moves_nothing_is_warned_of() {
    let scratch = Scratch::new();
    let spike = "a,curve,,,21Y,0,\na,curve,,,22Y,1%,\na,curve,,,23Y,0,\nb,vols,,,,0.1,relative";
    scratch.write("shifts", format!("{HEADINGS}\n{spike}\n"));
    let run = scratch.run(&format!("scenarios {CURVES} {VOLS} {DESK} --scenarios @shifts"));
    run.assert_says(0, "scenario a, EUR-ESTR: the shift at tenor 22 moves nothing");
    run.assert_says(0, "own flows: no scenario shifts its model_vols");
}

#[test]
fn a_slip_in_the_file_stops_the_run_and_is_located() {
    let scratch = Scratch::new();
    let line = format!("scenarios {CURVES} {VOLS} --trades examples/book.csv --scenarios @shifts");
    for (rows, words) in [
        ("a,rates,,,,1%,", "line 2, column type: 'rates'"),
        ("a,curve,EUR-ESTER,,,1%,", "column name: there is no curve 'EUR-ESTER'; the nearest"),
        ("a,curve,,5Y,,1%,", "column expiry: '5Y' would be ignored"),
        ("a,curve,,,,1%,relative", "column change: 'relative'"),
        ("a,vols,,,,10%,", "column change: a shift of vols is absolute or relative"),
        ("a,curve,,,1Y,1%,\na,curve,,,2Y,25,", "line 3, column shift: the shift is 25, outside"),
        ("a,curve,,,1Y,1%,\na,curve,,,,1%,", "line 3, column tenor: it is empty, but line 2"),
        ("a,curve,,,,1%,\nb,curve,,,,0,\na,curve,,,,1%,", "line 4: line 2 shifts the same"),
        ("a,curve,,,1Y,1%,\na,curve,,,12M,0,", "two shifts are for tenor 1"),
        ("a,vols,,,,-1%,absolute", "line 2, scenario a, vols: a shift of -0.01 takes"),
        (",curve,,,,1%,", "no value in a column scenario"),
    ] {
        let run = scratch.write("shifts", format!("{HEADINGS}\n{rows}\n")).run(&line);
        run.assert_says(2, words);
        assert_eq!(run.out, "");
    }
    scratch.write("shifts", ladder(20_001)).run(&line).assert_says(2, "limit of 20000");
}
