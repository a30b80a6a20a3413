//! `explain` at a length that a person can read.

use super::*;

/// The lines under the headings of a table.
fn table<'a>(text: &'a str, title: &str) -> Vec<&'a str> {
    text.split("\n\n").find(|part| part.starts_with(title)).unwrap().lines().skip(2).collect()
}

#[test]
fn an_american_is_thinned_and_keeps_its_probabilities_and_its_best_european() {
    let scratch = Scratch::new();
    scratch.write("book", ONE_TRADE.replace("2036-04", "2028-04").replace("0.031", "0.022"));
    let files = format!("{CURVES} {VOLS} --trades @book --set exercise=american");
    let text = scratch.run(&format!("explain {files}")).out;
    assert_eq!(text.lines().nth(1), Some("Valuation date: 2026-01-15"));
    assert!(text.lines().count() < 80, "{text}");
    assert!(table(&text, "Paid on").last().unwrap().ends_with("rows are left out."), "{text}");

    let [chances, europeans] = ["exercise_probabilities", "europeans"]
        .map(|name| scratch.numbers(&format!("risk {files} --measures {name}"), "value"));
    let mut rows = table(&text, "Exercise");
    let (note, count) = (rows.pop().unwrap(), chances.len());
    assert!(note.starts_with(&format!("{} of {count} rows are left out.", count - rows.len())));
    let column = |i: usize| {
        let cells = rows.iter().map(move |row| row.split_whitespace().nth(i).unwrap());
        cells.map(|cell| cell.replace(',', "").parse::<f64>().unwrap())
    };
    // Each is printed with six decimals or more.
    let (shown, whole) = (column(3).sum::<f64>(), chances.iter().sum::<f64>());
    assert!(whole > 0.1 && (shown - whole).abs() <= 5e-7 * rows.len() as f64, "{shown} {whole}");
    let best = europeans.iter().copied().fold(0.0, f64::max);
    assert!(column(2).any(|european| (european - best).abs() <= 0.005), "{best}: {text}");
}

#[test]
fn a_bermudan_shows_every_date_however_many() {
    let scratch = Scratch::new();
    scratch.write("book", ONE_TRADE.replace("2036", "2031"));
    let files =
        format!("{CURVES} {VOLS} --trades @book --set fixed_frequency=1M;float_frequency=1M");
    let run = scratch.run(&format!("explain {files}"));
    run.assert_says(0, "");
    assert!(
        table(&run.out, "Exercise").len() == 48 && !run.out.contains("left out"),
        "{}",
        run.out
    );
}
