//! `bermudan explain`.

use std::io::Write;

use anyhow::Result;
use bermudan::{Report, Table, Trade};
use rayon::prelude::*;

use crate::arguments::Explain;
use crate::book::{Book, Entry, id};
use crate::output::{Destination, Panel, Series, Value, aligned, draw, printable, warn};

pub fn explain(arguments: &Explain) -> Result<usize> {
    let book = Book::read(&arguments.book)?;
    let entry = Entry::new(&book, book.choose(arguments.id.as_deref())?)?;
    let (trade, pricer) = (entry.trade()?, entry.pricer()?);
    let model = entry.model(&book.market, &trade)?;
    let summary = ["price", "error", "host", "option", "switch_value", "accrued"];
    let summary = &summary[..if entry.is_bond() { 6 } else { 5 }];
    let boundary = if entry.has_boundary()? { ",exercise_boundary" } else { "" };
    let measures = format!(
        "{},cashflows,exercise_dates,europeans,exercise_probabilities{boundary}",
        summary.join(",")
    );
    let report = pricer.evaluate(&model, &trade, &measures).map_err(|error| entry.locate(error))?;
    let (listing, fit) = (trade.report()?, model.report()?);

    let numbers = summary
        .iter()
        .map(|name| Ok(Value::Number(report.values(name)?[0])))
        .collect::<Result<_>>()?;
    let mut text = format!("== {} ==\n{}", printable(id(entry.row)), aligned(summary, &[numbers]));
    text.extend(report.warnings().iter().map(|warning| format!("warning: {warning}\n")));
    let fitted = |name: &str| fit.table(name).ok().and_then(whole);
    for (title, body) in [
        (
            "Cash flows of the host, or else of the first live exercise",
            whole(report.table("cashflows")?),
        ),
        ("Paid on exercise", whole(listing.table("exercise_fixed_flows")?)),
        ("Calibration", fitted("fit")),
        ("Rebonato's approximation", fitted("approximation")),
        ("Digitals", fitted("digitals")),
        ("Quotes changed to avoid arbitrage", fitted("arbitrage")),
        ("SABR", fitted("sabr")),
        ("Mean reversion", fitted("mean_reversion")),
        ("Volatilities", fitted("vols")),
        ("The second factor's mean reversion", fitted("second_mean_reversion")),
        ("The second factor's volatilities", fitted("second_vols")),
        ("Correlation", fitted("correlation")),
        ("The hump of volatility", fitted("hump")),
        ("Decay of correlation", fitted("correlation_decay")),
        ("Forwards", fitted("forwards")),
        ("Loadings", fitted("loadings")),
        ("The last period's volatility", fitted("last_vol")),
        ("Exercise", exercises(&report, &listing)?),
    ] {
        text.extend(body.map(|body| format!("\n{title}\n{body}")));
    }
    if arguments.map {
        let map =
            pricer.evaluate(&model, &trade, "exercise_map").map_err(|error| entry.locate(error))?;
        text.extend(
            whole(map.table("exercise_map")?).map(|body| format!("\nNodes of the tree\n{body}")),
        );
    }
    if let Some(path) = &arguments.svg {
        let mut file = Destination::new(Some(path))?;
        file.write_all(draw(id(entry.row), &panels(&book, &entry, &trade, &report)?)?.as_bytes())?;
        file.finish()?;
    }
    std::io::stdout().write_all(text.as_bytes())?;
    Ok(0)
}

/// `None` if the table has no rows.
fn whole(table: &Table) -> Option<String> {
    let labels = table.labels();
    let row = |(i, numbers): (usize, &[f64])| {
        let values =
            numbers.iter().enumerate().map(|(column, &number)| Value::of(table, column, number));
        labels.get(i).map(Value::text).into_iter().chain(values).collect()
    };
    let rows: Vec<Vec<Value>> = table.rows().enumerate().map(row).collect();
    let headings: Vec<&str> =
        labels.first().map(|_| "").into_iter().chain(table.columns().iter().copied()).collect();
    (!rows.is_empty()).then(|| aligned(&headings, &rows))
}

fn exercises(report: &Report, listing: &Report) -> Result<Option<String>> {
    let (all, europeans) = (listing.table("exercises")?, report.values("europeans")?);
    let (chances, boundary) = (
        report.values("exercise_probabilities")?,
        report.values("exercise_boundary").unwrap_or_default(),
    );
    let live = all.rows().skip(all.rows().len() - europeans.len());
    let row = |(i, dates): (usize, &[f64])| {
        let rates = boundary
            .chunks(2)
            .filter(|point| point[0] == dates[0])
            .map(|point| format!("{:.4}%", 100.0 * point[1]));
        let [notice, entry] = [0, 1].map(|column| Value::of(all, column, dates[column]));
        vec![
            notice,
            entry,
            Value::Number(europeans[i]),
            Value::Number(chances[i]),
            Value::text(rates.collect::<Vec<_>>().join(" ")),
        ]
    };
    let rows: Vec<Vec<Value>> = live.enumerate().map(row).collect();
    Ok((!rows.is_empty()).then(|| {
        aligned(&["notice_date", "entry_date", "european", "probability", "boundary"], &rows)
    }))
}

fn panels(book: &Book, entry: &Entry, trade: &Trade, report: &Report) -> Result<Vec<Panel>> {
    let today = f64::from(entry.curve_pair(&book.market)?.0.valuation().serial());
    let in_percent = |date: f64, value: f64| ((date - today) / 365.25, 100.0 * value);
    let boundary = report.values("exercise_boundary").unwrap_or_default();
    let boundary = boundary.chunks(2).map(|point| in_percent(point[0], point[1])).collect();
    let chances =
        report.values("exercise_dates")?.into_iter().zip(report.values("exercise_probabilities")?);
    let chances = chances.map(|(date, chance)| in_percent(date, chance)).collect();

    let pricer = entry.pricer()?;
    let shifted = |shift: f64| -> Result<((f64, f64), (f64, f64))> {
        let mut market = book.market.clone();
        for (_, (curve, _)) in &mut market.curves.named.0 {
            *curve = curve.shifted(None, &[1e-4 * shift], "")?;
        }
        let report = pricer.evaluate(&entry.model(&market, trade)?, trade, "price,gamma")?;
        Ok(((shift, report.values("price")?[0]), (shift, report.values("gamma")?[0])))
    };
    let points: Vec<Result<_>> =
        (-40..=40).into_par_iter().map(|step| shifted(5.0 * f64::from(step))).collect();
    // A Black quote, for one, cannot follow rates below zero.
    if let Some(Err(error)) = points.iter().find(|point| point.is_err()) {
        warn("some shifts are left out of the picture", format!("{error:#}"));
    }
    let (prices, gammas) = points.into_iter().flatten().unzip();
    let (years, shifts) = ("Years to notice", "Shift of all zero rates, in bp");
    Ok(vec![
        Panel {
            title: "Exercise boundary: swap rate, in %",
            across: years,
            series: Series::Points(boundary),
        },
        Panel {
            title: "Probability of exercise, in %",
            across: years,
            series: Series::Points(chances),
        },
        Panel { title: "Price", across: shifts, series: Series::Line(prices) },
        Panel { title: "Gamma, for 1 bp", across: shifts, series: Series::Line(gammas) },
    ])
}
