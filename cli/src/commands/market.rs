//! `bermudan curves` and `bermudan caplets`.

use std::collections::BTreeMap;

use anyhow::{Result, bail};
use bermudan::{Date, Report};

use crate::arguments;
use crate::market::{Curves, read_vols};
use crate::output::{Value, Writer, warn};

pub fn curves(arguments: &arguments::Curves) -> Result<usize> {
    let curves = Curves::read(&arguments.curves, &arguments.reading)?.named.0;
    let mut rows = BTreeMap::new();
    for (column, (name, (curve, _))) in curves.iter().enumerate() {
        let report = warned(name, curve.report()?);
        let pillars = report.table("pillars")?.rows().map(|pillar| (pillar[0] as i32, pillar[1]));
        for (serial, discount) in pillars.chain([(curve.valuation().serial(), 1.0)]) {
            rows.entry(serial).or_insert_with(|| vec![Value::Empty; curves.len()])[column] =
                Value::Number(discount);
        }
    }
    let headings: Vec<&str> =
        ["date"].into_iter().chain(curves.iter().map(|curve| curve.0.as_str())).collect();
    let mut writer = Writer::new(&arguments.output, &headings)?;
    for (serial, factors) in rows {
        writer.row([vec![Value::Date(Date::from_serial(serial)?)], factors].concat())?;
    }
    writer.finish().map(|()| 0)
}

pub fn caplets(arguments: &arguments::Caplets) -> Result<usize> {
    let curves = Curves::read(&arguments.curves, &arguments.reading)?;
    let [(name, caps)] = &read_vols(&arguments.vols, &arguments.reading)?.0[..] else {
        bail!("caplets are stripped from one file of caps; pass --vols once");
    };
    let curve = |name: Option<&str>| curves.find(name).map(|(_, (curve, _))| curve);
    let forward = arguments.forward.as_deref().map(|name| curve(Some(name))).transpose()?;
    let report = warned(
        name,
        caps.vols.strip_caplets(curve(arguments.discount.as_deref())?, forward, "")?.report()?,
    );
    let quotes = report.table("quotes")?;
    let mut writer = Writer::new(&arguments.output, quotes.columns())?;
    for quote in quotes.rows() {
        writer.row(quote.iter().copied().map(Value::Number).collect())?;
    }
    writer.finish().map(|()| 0)
}

fn warned(name: &str, report: Report) -> Report {
    report.warnings().iter().for_each(|warning| warn(name, warning));
    report
}
