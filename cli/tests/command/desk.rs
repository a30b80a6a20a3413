//! A desk's own files and shorthand, which give the result of clean files, or say what is wrong.

use std::io::Write;
use std::process::Stdio;

use crate::{MARKET, Scratch, assert_near};

const SHEETS: &str = "--curves @all_in_one.xlsx --vols @all_in_one.xlsx --vol-type normal";
const EXPORT: &str =
    "--trades @export.csv --set 'discount=OIS; convention=eur-estr; mean_reversion=0.03'";

fn clean_price(desk: &Scratch) -> Vec<f64> {
    desk.numbers(&format!("price {MARKET} --trades @one.csv"), "price")
}

#[test]
fn a_zero_curve_need_not_list_the_valuation_date() {
    let desk = Scratch::desk();
    let line = "price --curves @zero.csv --curve-options values=zero --vols @vols.csv \
        --vol-type normal --trades @one.csv";
    let dated = format!("{line} --valuation 2026-01-15");
    assert_near(&desk.numbers(&dated, "price"), &clean_price(&desk), 1e-9);
    assert!(desk.run(&dated).out.starts_with("Valuation date: 2026-01-15\n"));
    desk.run(line).assert_says(0, "the valuation date is taken to be the first row's, 2027-01-15");
}

#[test]
fn no_advice_moves_the_valuation_date() {
    let desk = Scratch::desk();
    let line = format!("price {MARKET} --trades @one.csv");
    for date in ["2026-01-14", "2026-01-16"] {
        desk.run(&format!("{line} --valuation {date}"))
            .assert_says(2, &format!("pass the curves of {date}, or correct the date"));
    }
    let expected = clean_price(&desk);
    desk.write("curves.csv", desk.read("curves.csv").replace("2026-01-15,1,1\n", ""));
    desk.run(&line).assert_says(2, "pass that date with --valuation");
    assert_eq!(desk.numbers(&format!("{line} --valuation 2026-01-15"), "price"), expected);
}

#[test]
fn a_vendors_export_in_basis_points_and_per_cent_gives_the_clean_price() {
    let desk = Scratch::desk();
    let line = |files: &str| {
        format!("price --valuation 2026-01-15 --vol-type normal --trades @sofr_trade.csv {files}")
    };
    let clean = desk.numbers(&line("--quotes @quotes.csv --vols @vols.csv"), "price");
    let vendor = "--quotes @vendor_quotes.csv --vols @vols_bp.csv \
        --quote-set 'curve=SOFR; type=ois; convention=usd-sofr'";
    let percent = "--quotes @quotes.csv --vols @vols_percent.csv";
    for files in [vendor, &format!("{percent} --units vols=percent")] {
        assert_near(&desk.numbers(&line(files), "price"), &clean, 1e-9);
    }
    desk.run(&line(vendor)).assert_says(0, "are read as basis points");
    desk.run(&line(percent)).assert_says(2, "--units");
}

#[test]
fn a_booking_systems_export_is_priced_with_its_sold_trades_negative_and_totalled() {
    let desk = Scratch::desk();
    let (one, line) = (clean_price(&desk)[0], format!("{MARKET} {EXPORT}"));
    assert_near(&desk.numbers(&format!("price {line}"), "price"), &[one, -0.4 * one, one], 1e-9);
    let rows = desk.rows(&format!("price {line}"));
    assert_eq!(
        ["counterparty", "book", "currency"].map(|own| &rows[2][own]),
        ["BANK", "RATES2", "EUR"]
    );
    let totals = desk.numbers(&format!("price {line} --by counterparty"), "price");
    assert_near(&totals, &[0.6 * one, one], 1e-9);
    let risk = desk.rows(&format!("risk {line} --by counterparty"));
    let vega = |name: &str| -> f64 {
        let own = risk.iter().filter(|row| row["counterparty"] == name && row["measure"] == "vega");
        own.map(|row| row["value"].parse::<f64>().unwrap()).sum()
    };
    assert!(vega("BANK") > 0.0);
    assert_near(&[vega("ACME")], &[0.6 * vega("BANK")], 1e-6);
}

#[test]
fn a_table_for_people_has_each_label_under_its_heading() {
    let out = Scratch::desk().run(&format!("price {MARKET} {EXPORT}")).out;
    let last_words = |line: usize| {
        let words: Vec<&str> = out.lines().nth(line).unwrap().split_whitespace().collect();
        words[4..].join(" ")
    };
    assert_eq!([2, 3].map(last_words), ["book counterparty currency", "RATES1 ACME EUR"]);
}

#[test]
fn unknown_columns_are_named_at_once_and_may_be_renamed() {
    let (desk, line) = (Scratch::desk(), format!("price {MARKET} --trades @german.csv"));
    let run = desk.run(&line);
    run.assert_says(2, "unknown columns 'Nennwert', 'Kupon'");
    assert!(!run.errors.contains("nearest"), "{}", run.errors);
    let renamed = format!("{line} --columns Kupon=rate,Nennwert=notional");
    assert_eq!(desk.numbers(&renamed, "price"), clean_price(&desk));
}

#[test]
fn no_trade_is_passed_over_in_silence() {
    let desk = Scratch::desk();
    desk.run(&format!("price {SHEETS} --trades @two_sheets.xlsx"))
        .assert_says(0, "not sheet Bonds");
    let run = desk.run(&format!("price {MARKET} --trades @hash.csv"));
    run.assert_says(0, "line 3 is skipped for a leading '# '");
    assert!(!run.errors.contains("line 2"), "{}", run.errors);
}

#[test]
fn one_workbook_holds_every_input_and_a_sheet_can_be_named() {
    let desk = Scratch::desk();
    let all = "--trades @all_in_one.xlsx --fixings @all_in_one.xlsx \
        --smile-spreads @all_in_one.xlsx --set mean_reversion=0.03";
    assert!(desk.rows(&format!("price {SHEETS} {all}")).iter().all(|row| !row["price"].is_empty()));
    let bonds = desk.rows(&format!("price {SHEETS} --trades @two_sheets.xlsx#Bonds"));
    assert!(bonds.len() == 1 && bonds[0]["id"] == "b");
    desk.run(&format!("price {SHEETS} --trades @two_sheets.xlsx#Swaps"))
        .assert_says(2, "there is no sheet 'Swaps'");
}

#[test]
fn a_per_cent_typed_as_a_decimal_is_named_under_any_model() {
    let desk = Scratch::desk();
    for model in ["hull-white", "black-karasinski"] {
        let run = desk
            .run(&format!("price --curves @curves.csv --trades @slips.csv --set model={model}"));
        for words in ["rate is 0.875", "credit spread is 0.45", "spread is 0.15"] {
            run.assert_says(0, words);
        }
    }
    let cube = "--vols @cube_percent.csv --vol-type normal --vol-options strikes=offset";
    desk.run(&format!("price --curves @curves.csv {cube} --trades @one.csv"))
        .assert_says(0, "-0.5");
}

#[test]
fn one_trade_needs_no_file_and_may_be_typed_in_shorthand() {
    let desk = Scratch::desk();
    let price = |terms: &str| {
        let set = format!("discount=OIS; convention=eur-estr; mean_reversion=0.03; {terms}");
        desk.numbers(&format!("price {MARKET} --set '{set}'"), "price")
    };
    let short = price("side=receiver; notional=100m; rate=2.8%; start=1Y; end=9Y");
    let long = price("side=receiver; notional=1e8; rate=0.028; start=2027-01-19; end=2036-01-19");
    assert!(short == long && short[0] > 1e6, "{short:?} against {long:?}");
    let [payer, receiver] = ["payer", "receiver"].map(|side| {
        price(&format!("side={side}; notional=1m; rate=atm; start=5Y; end=5Y; exercise=european"))
    });
    assert_near(&payer, &receiver, 1e-9);
}

#[test]
fn a_book_may_come_from_standard_input() {
    let desk = Scratch::desk();
    let mut command = desk.command(&format!("price {MARKET} --trades - --format csv"));
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    child.stdin.take().unwrap().write_all(desk.read("one.csv").as_bytes()).unwrap();
    let from_file = desk.run(&format!("price {MARKET} --trades @one.csv --format csv"));
    assert_eq!(child.wait_with_output().unwrap().stdout, from_file.out.as_bytes());
}

#[test]
fn a_shell_can_complete_the_flags() {
    for shell in ["bash", "zsh", "fish", "powershell"] {
        let run = Scratch::new().run(&format!("completions {shell}"));
        assert!(run.status == 0 && run.out.contains("vega-matrix"), "{shell}: {}", run.errors);
    }
}
