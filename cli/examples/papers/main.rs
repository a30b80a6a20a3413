//! Reproduces the papers' results: `cargo run --release --example papers`.
//!
//! It draws the pictures in `docs/images/`, and renews the tables in `docs/papers.md`.

mod blunck;
mod chart;
mod henrard;
mod page;
mod tamba;

use anyhow::Result;
use bermudan::Date;

fn main() -> Result<()> {
    let mut page = page::Page::open("papers")?;
    henrard::reproduce(&mut page)?;
    blunck::reproduce(&mut page)?;
    tamba::reproduce(&mut page)?;
    page.save()
}

/// This many months from the valuation date. On a 30/360 clock, twelve make exactly a year.
fn month(count: i32) -> Date {
    Date::from_ymd(2025 + count / 12, 1 + count % 12, 15).expect("the dates are in range")
}
