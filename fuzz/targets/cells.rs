//! Any text as a number or a tenor in a table; and any number in each usual form.
#![no_main]

use bermudan::{Input, Value, Vols};
use bermudan_fuzz::{checked, read_cell};

/// The closing `|` makes the cell a list, whose items must be numbers.
fn numbers(text: &str, mark: &str) -> Option<Vec<f64>> {
    let list = read_cell("hump", &format!("{text}|"), &format!("decimal={mark}"))?;
    Some(list.split(',').map(|number| number.parse().unwrap()).collect())
}

fn years(text: &str) -> Option<f64> {
    let cells = ["expiry", "5Y", text, "0.007"].map(Value::Text);
    let table = checked(Input::from_cells("cells", 2, &cells, ""))?;
    let vols = checked(Vols::from_table(&table, None, "type=normal"))?;
    Some(vols.report().unwrap().values("quotes.expiry").unwrap()[0])
}

fn any_text(text: &str) {
    let read = numbers(text, "point");
    assert!(read.iter().flatten().all(|number| number.is_finite()));
    assert!(years(text).is_none_or(|years| years.is_finite() && years >= 0.0));
    if let (Ok(plain), Some(read)) = (text.parse::<f64>(), &read) {
        assert_eq!(read, &[plain]);
    }
    // With its marks swapped, it is the same number in the other convention.
    let swap = |c| match c {
        '.' => ',',
        ',' => '.',
        other => other,
    };
    assert_eq!(numbers(&text.chars().map(swap).collect::<String>(), "comma"), read);
}

fn any_number(number: f64) {
    let plain = number.abs().to_string();
    let (whole, fraction) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
    let groups = whole.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy);
    let grouped = groups.collect::<Vec<_>>().join(",") + fraction;
    let scientific = format!("{number:e}");
    let (digits, exponent) = scientific.split_once('e').unwrap();
    for text in [
        format!("{number}"),
        format!("{number:E}"),
        format!("{digits}e{} %", exponent.parse::<i32>().unwrap() + 2),
        if number < 0.0 { format!("({grouped})") } else { format!("${grouped}") },
    ] {
        assert_eq!(numbers(&text, "point"), Some(vec![number]), "{text}");
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    any_text(&String::from_utf8_lossy(bytes));
    let number: f64 = bermudan_fuzz::Draw::new(bytes).any();
    if number.is_finite() {
        any_number(number);
    }
});
