//! Renews the tables in `docs/comparison.md`: `cargo run --release --example comparison`.

mod american;
mod factors;
mod methods;
#[path = "../papers/page.rs"]
#[expect(dead_code, reason = "this page has no pictures")]
mod page;

use anyhow::Result;
use bermudan::{Curve, Date, Model, Pricer, Trade};

fn main() -> Result<()> {
    let mut page = page::Page::open("comparison")?;
    methods::compare(&mut page)?;
    factors::compare(&mut page)?;
    american::compare(&mut page)?;
    page.save()
}

/// This many months from the valuation date. On a 30/360 clock, twelve make exactly a year.
fn month(count: i32) -> Date {
    Date::from_ymd(2025 + count / 12, 1 + count % 12, 15).expect("the dates are in range")
}

fn dates(months: usize, end: i32) -> Vec<Date> {
    (0..=end).step_by(months).map(month).collect()
}

fn flat(rate: f64) -> Result<Curve> {
    Ok(Curve::new(month(0), &[month(480)], &[rate], "values=zero; clock=30/360")?)
}

fn hull_white() -> Result<Model> {
    Ok(Model::hull_white(&flat(0.04)?, None, 0.03, &[], &[0.01], "")?)
}

/// From a year on, with a notional that makes its prices basis points.
fn swaption(end: i32, strike: f64, options: &str) -> Result<Trade> {
    Ok(Trade::swaption(month(12), month(end), &[1e4], &[strike], None, options)?)
}

fn numbers<const N: usize>(
    options: &str,
    model: &Model,
    trade: &Trade,
    names: [&str; N],
) -> Result<[f64; N]> {
    let report = Pricer::new(options)?.evaluate(model, trade, &names.join(","))?;
    Ok(names.map(|name| report.values(name).expect("it was asked for")[0]))
}

/// The lower and the upper bound, each with its standard error.
fn bounds(options: &str, model: &Model, trade: &Trade) -> Result<[String; 2]> {
    let names = ["price", "error", "upper_bound", "upper_bound_error"];
    let [lower, error, upper, upper_error] = numbers(options, model, trade, names)?;
    Ok([format!("{lower:.2} ± {error:.2}"), format!("{upper:.2} ± {upper_error:.2}")])
}
