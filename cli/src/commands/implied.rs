//! `bermudan implied`.

use anyhow::{Result, bail};

use super::batch::{self, Done};
use crate::arguments::Batch;
use crate::book::{Book, Entry};
use crate::output::{Value, Writer};

pub fn implied(arguments: &Batch) -> Result<usize> {
    let book = batch::read(arguments)?;
    let mut writer =
        Writer::new(&arguments.output, &["id", "implied_vol", "credit_spread", "message"])?;
    let flags = &arguments.book.vols;
    let work = |entry: &Entry| {
        let Some(price) = entry.row.get("market_price").map(|cell| cell.number()).transpose()?
        else {
            return Ok(([Value::Empty, Value::Empty], Vec::new()));
        };
        if entry.is_bond() {
            return spread(&book, entry, price)
                .map(|(spread, warnings)| ([Value::Empty, Value::Number(spread)], warnings));
        }
        let law = match (&flags.vols[..], &flags.vol_type[..]) {
            ([], []) => bail!("the type of volatility is missing; pass --vol-type"),
            ([], [kind, ..]) => format!("type={kind};{}", flags.vol_options.concat()),
            _ => entry.vols(&book.market)?.law.clone(),
        };
        let (discount, forward) = entry.curve_pair(&book.market)?;
        let vol = entry
            .trade()?
            .implied_vol(discount, forward, price, &law)
            .map_err(|error| entry.locate(error))?;
        Ok(([Value::Number(vol), Value::Empty], Vec::new()))
    };
    if book.sheet.column("market_price").is_none() {
        bail!("{} has no column market_price; add one", book.sheet.name);
    }
    let failed = batch::run(&book, arguments, work, |id, values, message| {
        let [vol, spread] = values.unwrap_or([Value::Empty, Value::Empty]);
        writer.row(vec![Value::text(id), vol, spread, Value::text(message)])
    })?;
    writer.finish().map(|()| failed)
}

/// The spread moves the strikes of the bond's basket, so the two are solved in turn.
fn spread(book: &Book, entry: &Entry, price: f64) -> Result<Done<f64>> {
    let (pricer, mut spread) = (entry.pricer()?, 0.0);
    for _ in 0..30 {
        let bond = entry.trade_at(Some(spread))?;
        let model = entry.model(&book.market, &bond)?;
        let next =
            pricer.implied_spread(&model, &bond, price).map_err(|error| entry.locate(error))?;
        if (next - std::mem::replace(&mut spread, next)).abs() < 1e-10 {
            return Ok((spread, model.report()?.warnings()));
        }
    }
    bail!(
        "{}: the spread and the calibration do not settle; set basket_strike=atm",
        entry.row.place()
    )
}
