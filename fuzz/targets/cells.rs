//! Any text as a number or a tenor in a file; and any number in each usual form.
#![no_main]

#[path = "../../cli/src/input/numbers.rs"]
mod numbers;

use bermudan_fuzz::arguments::{self, Decimal::*};

fn any_text(text: &str) {
    let either = [Point, Comma].map(|mark| numbers::read(text, mark));
    assert!(either.into_iter().flatten().all(f64::is_finite));
    assert!(numbers::years(text).is_none_or(|years| years.is_finite() && years >= 0.0));
    if let (Ok(plain), Some(read)) = (text.parse::<f64>(), either[0]) {
        assert_eq!(plain, read);
    }
    if let Some(mark) = numbers::evidence(text) {
        assert!(numbers::read(text, mark).is_some() && either.contains(&None));
    }
    // With its marks swapped, it is the same number in the other convention.
    let swap = |c| match c {
        '.' => ',',
        ',' => '.',
        other => other,
    };
    assert_eq!(numbers::read(&text.chars().map(swap).collect::<String>(), Comma), either[0]);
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
        assert_eq!(numbers::read(&text, Point), Some(number), "{text}");
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    any_text(&String::from_utf8_lossy(bytes));
    let number: f64 = bermudan_fuzz::Draw::new(bytes).any();
    if number.is_finite() {
        any_number(number);
    }
});
