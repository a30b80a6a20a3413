//! Prices from the workbooks that other programs save. `tools/workbooks.py` makes them.

use super::*;

const SET: &str = "--set side=payer;mean_reversion=0.03";

/// Each trade's price, which is empty if it failed; and what was said.
fn prices(scratch: &Scratch, book: &str) -> (HashMap<String, String>, String) {
    scratch.write("curves", "date,EUR\n2026-01-15,1\n2046-01-15,0.55\n");
    let run =
        scratch.run(&format!("price --curves @curves {VOLS} {SET} --trades {book} --format csv"));
    let rows = csv::Reader::from_reader(run.out.as_bytes()).into_deserialize().map(Result::unwrap);
    let price = |row: HashMap<String, String>| (row["id"].clone(), row["price"].clone());
    (rows.map(price).collect(), run.errors)
}

/// Each trade's price is that of its spread in CSV, or there is none.
#[track_caller]
fn assert_prices(name: &str, spreads: &[(&str, Option<&str>)]) -> String {
    let scratch = Scratch::new();
    let row = |&(id, spread): &(&str, Option<&str>)| {
        Some(format!("{id},1000000,2027-04-13,2029-04-13,0.031,{}\n", spread?))
    };
    let rows: String = spreads.iter().filter_map(row).collect();
    scratch.write("clean", format!("id,notional,start,end,rate,spread\n{rows}"));
    let (clean, _) = prices(&scratch, "@clean");
    let (found, errors) = prices(&scratch, &format!("tests/data/workbooks/{name}"));
    for (id, spread) in spreads {
        let expected = spread.map_or("", |_| &clean[*id]);
        assert_eq!(expected.is_empty(), spread.is_none());
        assert_eq!(found.get(*id).map(String::as_str), Some(expected), "{name}, {id}: {errors}");
    }
    errors
}

#[test]
fn a_book_has_the_same_prices_in_every_format_and_an_error_cell_has_none() {
    let spreads = [
        ("plain", Some("0.001")),
        ("formula", Some("0.001")),
        ("blank", Some("")),
        ("missing", None),
        ("divided", None),
        ("below", Some("0.002")),
        ("across", Some("0.031")),
    ];
    for format in ["xlsx", "xls", "xlsb", "ods"] {
        let errors = assert_prices(&format!("desk_1904.{format}"), &spreads);
        assert!(errors.contains("#N/A") && errors.contains("#DIV/0!"), "{errors}");
    }
}

#[test]
fn a_formula_that_nothing_has_calculated_fails_its_trade_alone() {
    for name in ["xlsxwriter.xlsx", "openpyxl.xlsx", "xlwt.xls", "odfpy.ods"] {
        let spreads = [("plain", Some("0.001")), ("zero", Some("0")), ("formula", None)];
        let errors = assert_prices(name, &spreads);
        assert!(errors.contains("recalculate"), "{name}: {errors}");
    }
}
