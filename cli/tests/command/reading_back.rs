//! What the command writes, it reads back: also as JSON, and as a table aligned with spaces.

use super::*;

const FILES: [&str; 6] = ["out.csv", "out.tsv", "out.json", "out.xlsx", "out.txt", "out"];

/// `reading` gives the same result, to the last digit, from each format of what `writing` writes.
#[track_caller]
fn assert_reads_back(scratch: &Scratch, writing: &str, reading: &str, column: &str) -> Vec<f64> {
    let results = FILES.map(|name| {
        match name {
            "out" => drop(scratch.write(name, scratch.run(writing).out)),
            _ => scratch.run(&format!("{writing} --output @{name}")).assert_says(0, ""),
        }
        scratch.numbers(&reading.replace("FILE", &format!("@{name}")), column)
    });
    assert!(!results[0].is_empty() && results.iter().all(|r| *r == results[0]), "{results:?}");
    results[0].clone()
}

fn short_trade() -> String {
    ONE_TRADE.replace("2036", "2030")
}

#[test]
fn curves_read_back_with_their_holes_and_whatever_their_names() {
    let (scratch, names) = (Scratch::new(), ["-é  1,5", "'=6M"]);
    let quotes = format!(
        "curve,type,tenor,rate\n\"{0}\",ois,1Y,0.02\n\"{0}\",ois,10Y,0.03\n'{1},ois,3Y,-0.001\n\
         '{1},ois,12Y,0.031\nmessage,ois,2Y,0.01\n",
        names[0], names[1]
    );
    let curves = format!("\"{}\",'{}", names[0], names[1]);
    let book = short_trade().replace("discount", "discount,forward").replace("EUR-ESTR", &curves);
    scratch.write("quotes", quotes).write("book", book);
    let (market, pricing) =
        ("--quotes @quotes --valuation 2026-01-15", format!("price {VOLS} --trades @book"));
    let reading = format!("{pricing} --curves FILE");
    let price = assert_reads_back(&scratch, &format!("curves {market}"), &reading, "price")[0];
    let direct = scratch.numbers(&format!("{pricing} {market}"), "price")[0];
    assert!((price / direct - 1.0).abs() < 1e-12, "{price} {direct}");
    for file in FILES {
        let again = scratch.run(&format!("curves --curves @{file} --format json")).out;
        assert!(
            names.iter().all(|name| again.contains(&format!("\"{name}\":"))),
            "{file}: {again}"
        );
    }
}

#[test]
fn a_curve_of_several_pages_reads_back() {
    let (scratch, today) = (Scratch::new(), "2026-01-15".parse::<Date>().unwrap().serial());
    // The first page's factors are short, so the second has other widths.
    let row = |day: i32| {
        let factor =
            if day < 2_000 { f64::from(10_000 - day) / 1e4 } else { 1.6e3 / f64::from(day) };
        let other = if day % 7 == 0 { factor.to_string() } else { String::new() };
        format!("{},{other},{factor}\n", Date::from_serial(today + day).unwrap())
    };
    scratch.write("curves", format!("date,A,B\n{}", (0..2_100).map(row).collect::<String>()));
    let factors =
        assert_reads_back(&scratch, "curves --curves @curves", "curves --curves FILE", "B");
    assert_eq!(factors, scratch.numbers("curves --curves @curves", "B"));
    assert_eq!(scratch.read("out.txt").matches("date").count(), 2);
}

#[test]
fn caplets_and_sabr_fits_read_back() {
    let (scratch, market) = (Scratch::new(), format!("{CURVES} --vol-type normal"));
    scratch
        .write("book", short_trade())
        .write("caps", "maturity,0.02,0.04\n1Y,0.005,0.0055\n5Y,0.0067,0.0075\n");
    scratch.write(
        "cube",
        "expiry,tenor,-0.01,0,0.01\n1Y,2Y,0.0064,0.006,0.0066\n5Y,5Y,0.0072,0.007,0.0075\n",
    );
    let pricing = format!("price {market} --trades @book --vols FILE --vol-options");
    let caplets = format!(
        "caplets {market} --discount EUR-ESTR --vols @caps --cap-tenor 6M --vol-options quotes=cap;strikes=absolute"
    );
    assert_reads_back(
        &scratch,
        &caplets,
        &format!("{pricing} quotes=caplet;strikes=absolute"),
        "price",
    );
    let smiles = format!(
        "smiles {market} --discount EUR-ESTR --vols @cube --vol-options smile=sabr;strikes=offset"
    );
    assert_reads_back(&scratch, &smiles, &format!("{pricing} smile=sabr"), "price");
}

#[test]
fn a_book_may_be_json_with_lists_and_names_in_any_order() {
    let scratch = Scratch::new();
    let terms =
        r#""discount": "EUR-ESTR", "side": "payer", "start": "2027-04-13", "end": "2029-04-13""#;
    let json = format!(
        r#"[{{"id": 12345678901234567891, {terms}, "notional": 1.125, "rate": 3.1e-2, "spread": null}},
        {{"spread": "10bp", "rate": 0.031, "notional": [2, 1.125], {terms}, "id": "\u00e9"}}]"#
    );
    let terms = "EUR-ESTR,payer,2027-04-13,2029-04-13,0.031";
    let clean = format!(
        "id,discount,side,start,end,rate,notional,spread\n12345678901234567891,{terms},1.125,\né,{terms},2|1.125,0.001\n"
    );
    let line = |book| format!("price {CURVES} {VOLS} --set mean_reversion=0.03 --trades @{book}");
    scratch.write("json", &json).write("clean", clean);
    assert_eq!(scratch.rows(&line("json")), scratch.rows(&line("clean")));
    for (wrong, status, words) in [
        (json.replace("10bp", "ten"), 1, "line 2, column spread"),
        (
            json.replace("null", "0, \"spread\": 1"),
            2,
            "line 1, column spread: the object has this name twice",
        ),
        (json.replace("null", "{\"a\": 1}"), 2, "'{\"a\": 1}' does not fit in a cell"),
        (json.replace("[2,", "[null,"), 2, "'null' does not fit in a cell"),
        (json.replace("}]", "}"), 2, "the JSON cannot be read"),
        (json.replace("}]", "}, 7]"), 2, "'7' is not an object"),
        (format!("{{\"trades\": {json}}}"), 2, "the JSON is not a list"),
    ] {
        scratch.write("json", wrong).run(&line("json")).assert_says(status, words);
    }
}

#[test]
fn a_cell_of_an_aligned_table_is_under_its_heading_or_is_refused() {
    let scratch = Scratch::new();
    let line = |vols| format!("price {CURVES} --vols @{vols} --vol-type normal --trades @book");
    scratch
        .write("book", short_trade())
        .write("clean", "expiry,1Y,5Y\n1Y,0.006,0.007\n10Y,,0.008\n");
    let table = |last: &str| {
        let top = "Normal vols\n\n         1Y      5Y\n---  ------  ------\n1Y   0.006    0.007\n";
        scratch.write("vols", format!("{top}# A note, which is not lined up\n{last}\n"))
    };
    assert_eq!(table("10Y           0.008").rows(&line("vols")), scratch.rows(&line("clean")));
    for last in [
        "10Y         0.008",
        "10Y     0.008",
        "10Y   0.008 0.008000",
        "10Y                    0.008",
    ] {
        table(last)
            .run(&line("vols"))
            .assert_says(2, "on line 7 is not lined up under one heading");
    }
}
