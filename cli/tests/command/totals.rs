//! A book's totals, against the sums of its rows.

use std::collections::HashMap;

use crate::{MARKET, Scratch, assert_near};

type Row = HashMap<String, String>;

/// Options, bought and sold, and swaps, in three books and on two curves.
fn mixed_book(count: usize) -> Scratch {
    let row = |i: usize| {
        let (kind, position) = [("swaption", "long"), ("swap", ""), ("swaption", "short")][i % 3];
        let (side, forward) = (["payer", "receiver"][i % 2], ["", "TERM"][i / 7 % 2]);
        let (book, rate, years) = (i * i % 5, 200 + i % 150, 2 + i % 4);
        format!("{i},B{book},{kind},{position},{side},{forward},{}k,{rate}bp,{years}Y\n", i + 1)
    };
    let (desk, rows): (_, String) = (Scratch::desk(), (0..count).map(row).collect());
    desk.write("book", format!("id,book,type,position,side,forward,notional,rate,end\n{rows}"));
    desk.write("shifts", "scenario,type,shift,change\nup,curve,25bp,\ncalm,vols,-10%,relative\n");
    desk
}

fn line(subcommand: &str) -> String {
    format!("{subcommand} {MARKET} --trades @book --set discount=OIS;start=1Y;mean_reversion=0.03")
}

/// Of a `column`, in the order of the rows, for each value of the `keys`.
fn sums(rows: &[Row], keys: &[&str], column: &str) -> HashMap<Vec<String>, f64> {
    let mut sums = HashMap::new();
    for row in rows.iter().filter(|row| !row[column].is_empty()) {
        let key = keys.iter().map(|key| row[*key].clone()).collect();
        *sums.entry(key).or_default() += row[column].parse::<f64>().unwrap();
    }
    sums
}

#[test]
fn totals_are_the_sums_of_the_rows_to_the_last_bit_on_any_number_of_threads() {
    let desk = mixed_book(600);
    for (subcommand, keys, column) in [
        ("price", &["book"][..], "price"),
        (
            "risk --measures price,delta_discount,vega",
            &["book", "measure", "curve", "bucket"],
            "value",
        ),
        ("scenarios --scenarios @shifts", &["book", "scenario"], "pnl"),
    ] {
        let expected = sums(&desk.rows(&line(subcommand)), keys, column);
        assert!(expected.len() >= 3);
        for threads in [1, 2, 7] {
            let totals = desk.rows(&format!("{} --by book --threads {threads}", line(subcommand)));
            assert_eq!(sums(&totals, keys, column), expected, "{subcommand} on {threads}");
        }
    }
}

#[test]
fn a_total_with_a_failed_trade_has_no_number() {
    let desk = mixed_book(6);
    desk.write("book", desk.read("book").replace("201bp", "high"));
    let run = desk.run(&format!("{} --by book --format csv", line("price")));
    run.assert_says(1, "'high' is not a number");
    let is_empty: Vec<bool> =
        run.out.lines().skip(1).map(|row| row[2..].starts_with(",,")).collect();
    assert_eq!(is_empty, [false, true, false], "{}", run.out);
}

#[test]
fn currencies_are_never_added_together() {
    let desk = Scratch::desk();
    let line = format!(
        "price {MARKET} --trades @book --set type=swap;side=payer;notional=1m;rate=2%;start=1Y;end=5Y"
    );
    for (column, [one, other], currencies) in [
        ("currency", ["eur", "USD"], ["EUR", "USD"]),
        ("convention", ["eur-estr", "usd-sofr"], ["EUR", "USD"]),
        ("trader", ["", ""], ["that of OIS", "that of TERM"]),
    ] {
        desk.write("book", format!("id,discount,{column}\na,OIS,{one}\nb,TERM,{other}\n"));
        let totals = desk.rows(&format!("{line} --by all"));
        assert_eq!(totals.iter().map(|row| &row["currency"]).collect::<Vec<_>>(), currencies);
        assert_eq!(
            desk.numbers(&format!("{line} --by all"), "price"),
            desk.numbers(&line, "price")
        );
    }
}

#[test]
fn any_column_can_be_carried_along_and_totalled_by() {
    let desk = mixed_book(6);
    desk.write("book", desk.read("book").replace("id,book", "id,Desk Name"));
    let rows = desk.rows(&format!("{} --keep-columns 'Desk Name'", line("price")));
    let totals = desk.rows(&format!("{} --by 'Desk Name'", line("price")));
    assert_eq!(sums(&totals, &["desk_name"], "price"), sums(&rows, &["desk_name"], "price"));
    desk.run(&format!("{} --by desk --ignore-columns 'Desk Name'", line("price")))
        .assert_says(2, "has no column 'desk'");
}

#[test]
fn risk_that_is_gathered_onto_tenors_keeps_its_sum_and_is_shared_by_distance() {
    let (desk, line) = (mixed_book(9), line("risk --measures delta_discount,delta_forward,vega"));
    let plain = desk.rows(&format!("{line} --by all"));
    let expected = sums(&plain, &["measure", "curve"], "value");
    for tenors in ["standard", "3Y", "1Y,3Y,10Y"] {
        let gathered = desk.rows(&format!("{line} --by all --tenors {tenors}"));
        for (key, sum) in sums(&gathered, &["measure", "curve"], "value") {
            assert_near(&[sum], &[expected[&key]], 1e-12);
        }
    }
    // The pillar at 5 years is 730 days after 3Y, and 1,826 before 10Y.
    let delta = |rows: &[Row], bucket: &str| {
        sums(rows, &["measure", "bucket"], "value")[&["delta_discount", bucket].map(String::from)[..]]
    };
    let gathered = desk.rows(&format!("{line} --by all --tenors 1Y,3Y,10Y"));
    let expected = delta(&plain, "2031-01-15") * 1826.0 / 2556.0;
    assert_near(&[delta(&gathered, "3Y")], &[expected], 1e-12);
}

#[test]
fn a_vega_matrix_has_each_quotes_vega_in_its_cell() {
    let desk = mixed_book(9);
    let ladder = desk.rows(&line("risk --measures vega --by all"));
    let matrix = desk.rows(&line("risk --vega-matrix --by all"));
    assert_eq!((ladder.len(), matrix.len()), (16, 4));
    for row in &ladder {
        let (expiry, tenor) = row["bucket"].split_once(" x ").unwrap();
        let cells = matrix.iter().find(|own| own["expiry"] == expiry).unwrap();
        assert_eq!((&cells[tenor], &*row["curve"]), (&row["value"], "vols"));
    }
}

/// Of the command, in megabytes.
#[cfg(target_os = "linux")]
fn peak_memory(desk: &Scratch, line: &str) -> f64 {
    let mut child = desk.command(&format!("{line} --output @out.csv")).spawn().unwrap();
    let (status, mut peak) = (format!("/proc/{}/status", child.id()), 0.0);
    while child.try_wait().unwrap().is_none() {
        let text = std::fs::read_to_string(&status).unwrap_or_default();
        let kilobytes = text.split_once("VmHWM:").and_then(|own| own.1.split_whitespace().next());
        peak = kilobytes.map_or(peak, |own| own.parse::<f64>().unwrap() / 1024.0);
        std::thread::sleep(std::time::Duration::from_millis(2));
    }
    assert!(child.wait().unwrap().success() && peak > 0.0);
    peak
}

#[test]
#[cfg(target_os = "linux")]
fn totals_of_100_000_trades_take_memory_for_little_but_the_table() {
    let line = line("risk --measures price,delta_discount,vega --by book --threads 2");
    let [few, many] = [2_000, 100_000].map(|count| peak_memory(&mixed_book(count), &line));
    // The ladders of each trade would take over 1,000 bytes, and its row of the table takes 200.
    assert!(many - few < 30.0, "{few} MB, and then {many} MB");
}

#[test]
#[cfg(target_os = "linux")]
fn scenarios_take_memory_for_their_shifts_and_not_for_their_markets() {
    let desk = mixed_book(1);
    let pillar = |day: i32| format!("{},{}\n", 46_037 + day, (-1e-4 * f64::from(day)).exp());
    desk.write("curves.csv", format!("date,OIS\n{}", (0..4_000).map(pillar).collect::<String>()));
    let [few, many] = [100, 1_100].map(|count| {
        let shifts: String = (0..count).map(|i| format!("{i},curve,{}bp\n", i % 50)).collect();
        desk.write("shifts", format!("scenario,type,shift\n{shifts}"));
        peak_memory(&desk, &line("scenarios --scenarios @shifts --threads 2"))
    });
    // A thousand copies of that curve would take over 100 MB.
    assert!(many - few < 10.0, "{few} MB, and then {many} MB");
}
