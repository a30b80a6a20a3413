//! Rows lined up for reading.

use super::{Value, printable};

/// A number to a useful precision, with its thousands marked.
pub fn figure(number: f64, decimals: usize) -> String {
    let plain = format!("{:.decimals$}", number.abs());
    let (whole, fraction) = plain.split_at(plain.find('.').unwrap_or(plain.len()));
    let mut text = String::from(if number < 0.0 && plain.bytes().any(|digit| digit > b'0') {
        "-"
    } else {
        ""
    });
    for (i, digit) in whole.chars().enumerate() {
        text.extend((i > 0 && (whole.len() - i) % 3 == 0).then_some(','));
        text.push(digit);
    }
    text + fraction
}

/// Each column of numbers has the decimals that suit its largest; a far smaller one keeps its own.
pub fn aligned(headings: &[&str], rows: &[Vec<Value>]) -> String {
    lined_up(headings, rows, printable, |heading, numbers| {
        let suited = |size: f64| {
            if size >= 1e3 { 2 } else { (5.0 - size.log10().floor()).clamp(2.0, 10.0) as usize }
        };
        let largest = numbers.iter().fold(0.0, |most: f64, number| most.max(number.abs()));
        let decimals =
            if numbers.iter().all(|number| number.fract() == 0.0) { 0 } else { suited(largest) };
        let is_mixed = largest >= 1e3 && heading == "price";
        move |number: f64| match is_mixed && (1e-6..1.0).contains(&number.abs()) {
            true => figure(number, suited(number.abs())),
            false => figure(number, decimals),
        }
    })
}

/// A table that reads back as the same names and numbers.
pub fn exact(headings: &[&str], rows: &[Vec<Value>]) -> String {
    // Two spaces would end the cell. A no-break space is read as a plain one.
    let text =
        |text: &str| printable(text).replace("  ", " \u{a0}").replace("\u{a0} ", "\u{a0}\u{a0}");
    let is_tiny = |number: f64| number != 0.0 && number.abs() < 1e-6;
    let decimals = |text: &str| text.split_once('.').map_or(0, |parts| parts.1.len());
    lined_up(headings, rows, text, |_, numbers| {
        let plain = numbers.iter().filter(|&&number| !is_tiny(number));
        let most = plain.map(|number| decimals(&number.to_string())).max().unwrap_or(0);
        // With three decimals, 1.125 could be a thousand and more.
        let most = if most == 3 { 4 } else { most };
        move |number: f64| match number.to_string() {
            _ if is_tiny(number) => format!("{number:e}"),
            text if most == 0 || !number.is_finite() => text,
            text => {
                let point = if text.contains('.') { "" } else { "." };
                format!("{text}{point}{}", "0".repeat(most - decimals(&text)))
            }
        }
    })
}

/// `style` gets a column's heading and its numbers, and says how to show each of them.
fn lined_up<Show: Fn(f64) -> String>(
    headings: &[&str],
    rows: &[Vec<Value>],
    text: impl Fn(&str) -> String,
    style: impl Fn(&str, &[f64]) -> Show,
) -> String {
    let mut lines = vec![String::new(); rows.len() + 1];
    for (column, heading) in headings.iter().enumerate() {
        let values = || rows.iter().map(|row| row.get(column).unwrap_or(&Value::Empty));
        let numbers: Vec<f64> = values()
            .filter_map(
                |value| if let Value::Number(number) = value { Some(*number) } else { None },
            )
            .collect();
        let number = style(heading, &numbers);
        let show = |value: &Value| match value {
            Value::Empty => String::new(),
            Value::Text(words) => text(words),
            Value::Date(date) => date.to_string(),
            Value::Number(value) => number(*value),
        };
        let cells: Vec<String> = [text(heading)].into_iter().chain(values().map(show)).collect();
        let width = cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
        for (line, cell) in lines.iter_mut().zip(cells) {
            let padding = " ".repeat(width - cell.chars().count());
            let parts = if numbers.is_empty() { [&cell, &padding] } else { [&padding, &cell] };
            line.extend([parts[0], parts[1], "  "]);
        }
    }
    lines.iter().flat_map(|line| [line.trim_end(), "\n"]).collect()
}
