//! `bermudan curves`, `bermudan caplets` and `bermudan smiles`.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use bermudan::{Curve, Date, Market, Report, Table, Vols};

use crate::arguments::{self, OneVols};
use crate::inputs;
use crate::output::{Value, Writer, warn};

pub fn curves(arguments: &arguments::Curves) -> Result<usize> {
    arguments.output.chosen_format()?;
    let market = inputs::curves(&arguments.curves, &arguments.reading)?;
    let curves = names(&market, "curves")?;
    let mut rows = BTreeMap::new();
    for (column, name) in curves.iter().enumerate() {
        let curve = market.curve(Some(name))?;
        let report = warned(name, curve.report()?);
        let pillars = report.table("pillars")?.rows().map(|pillar| (pillar[0] as i32, pillar[1]));
        for (serial, discount) in pillars.chain([(curve.valuation().serial(), 1.0)]) {
            rows.entry(serial).or_insert_with(|| vec![Value::Empty; curves.len()])[column] =
                Value::Number(discount);
        }
    }
    let headings: Vec<&str> =
        ["date"].into_iter().chain(curves.iter().map(String::as_str)).collect();
    let mut writer = Writer::of_input(&arguments.output, &headings)?;
    for (serial, factors) in rows {
        writer.row([vec![Value::Date(Date::from_serial(serial)?)], factors].concat())?;
    }
    writer.finish().map(|()| 0)
}

pub fn caplets(arguments: &OneVols) -> Result<usize> {
    let report = report_on(arguments, |caps, discount, forward| {
        caps.strip_caplets(discount, forward, "")?.report()
    })?;
    let quotes = report.table("quotes")?;
    write(Writer::of_input(&arguments.output, quotes.columns())?, quotes)
}

pub fn smiles(arguments: &arguments::Smiles) -> Result<usize> {
    let report =
        report_on(&arguments.market, |vols, discount, forward| vols.smiles(discount, forward, ""))?;
    let output = &arguments.market.output;
    if let Some(fits) = report.table("sabr").ok().filter(|_| !arguments.changes) {
        return write(Writer::of_input(output, fits.columns())?, fits);
    }
    let changes = report.table("arbitrage")?;
    write(Writer::new(output, changes.columns())?, changes)
}

fn report_on(
    arguments: &OneVols,
    report: impl Fn(&Vols, &Curve, Option<&Curve>) -> Result<Report, bermudan::Error>,
) -> Result<Report> {
    let OneVols { curves, vols, reading, discount, forward, output } = arguments;
    output.chosen_format()?;
    let market = inputs::with_vols(inputs::curves(curves, reading)?, vols, reading)?;
    let [name] = &names(&market, "vols")?[..] else {
        bail!("this reads one file of volatilities; pass --vols once");
    };
    let forward = forward.as_deref().map(|name| market.curve(Some(name))).transpose()?;
    Ok(warned(name, report(market.vols(None)?, market.curve(discount.as_deref())?, forward)?))
}

fn write(mut writer: Writer, table: &Table) -> Result<usize> {
    for row in table.rows() {
        writer.row(
            row.iter().enumerate().map(|(i, &number)| Value::of(table, i, number)).collect(),
        )?;
    }
    writer.finish().map(|()| 0)
}

/// Of the market's `curves` or `vols`. It also says the warnings of their files.
fn names(market: &Market, kind: &str) -> Result<Vec<String>> {
    let report = market.report()?;
    report.warnings().iter().for_each(warn);
    Ok(report.table(kind)?.labels())
}

fn warned(name: &str, report: Report) -> Report {
    report.warnings().iter().for_each(|warning| warn(format_args!("{name}: {warning}")));
    report
}
