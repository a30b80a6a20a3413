//! Volatilities from a matrix, a cube, a list or SABR's parameters.

mod axes;
mod headings;
mod quotes;

use self::headings::{SABR_COLUMNS, VOL_TYPE, layout};
use self::quotes::{Quotes, Request};
use super::quantities::{BLACK_VOLS, NORMAL_VOLS, vol_spreads};
use crate::api::Vols;
use crate::base::error::{Error, Result, refuse};
use crate::options::book::{CAP_TENOR, VOLS_FROM_TABLE};
use crate::options::market::{QUOTES, STRIKES, TYPE, VOLS};
use crate::options::{Options, pairs};
use crate::table::{Input, Layout, Role, Sheet, Unit, years};

impl Vols {
    /// From a matrix with tenors across, a cube with strikes across, a list of quotes, or a table of
    /// SABR's parameters. `spreads` is a cube to add to a matrix. The options are those of the
    /// `vols_from_table` topic.
    pub fn from_table(
        table: &Input,
        spreads: Option<&Input>,
        options: &str,
    ) -> std::result::Result<Self, Error> {
        let within = |error: Error| error.within(&table.name);
        let parsed = Options::parse(options, &VOLS_FROM_TABLE).map_err(within)?;
        let cap_tenor = match parsed.text(&CAP_TENOR).map(|text| (text, years(text))) {
            Some((text, None)) => refuse!("the cap tenor is '{text:.60}'; write one such as 6M"),
            found => found.and_then(|found| found.1),
        };
        let own = pairs(options).filter(|pair| VOLS.term(&pair.0).is_some());
        let mut options: Vec<&str> = own.map(|pair| pair.1).collect();
        let open = |input: &Input, role| Sheet::open(&input.read_with(&parsed)?, &layout(role));
        let mut sheet = open(table, Role::Vols)?;
        let mut notes = Vec::new();
        let vols = if sheet.column("alpha").is_some() {
            if let Some(spreads) = spreads {
                refuse!(
                    "{} has SABR's parameters, which give the smile; leave out {}",
                    sheet.name,
                    spreads.name
                );
            }
            let [expiries, tenors, alphas, betas, rhos, nus] = sabr_columns(&sheet)?;
            Self::sabr(&expiries, &tenors, [&alphas, &betas, &rhos, &nus], &options.join(";"))
        } else {
            let are_normal = parsed.required(&TYPE).map_err(within)? == "normal";
            check_type(&sheet, are_normal)?;
            let of_caps = matches!(parsed.choice(&QUOTES)?, Some("cap" | "caplet"));
            let request = Request {
                quantity: if are_normal { &NORMAL_VOLS } else { &BLACK_VOLS },
                names: &["vols", ""],
                usual_unit: None,
                strikes: parsed.choice(&STRIKES)?,
                of_caps,
                cap_tenor: cap_tenor.filter(|_| of_caps),
            };
            let mut quotes = Quotes::read(&mut sheet, &request)?;
            if let Some(spreads) = spreads {
                let mut spreads = open(spreads, Role::Spreads)?;
                let request = Request {
                    quantity: &vol_spreads(quotes.median(), are_normal),
                    names: &["spreads", "vols", ""],
                    usual_unit: Some(quotes.unit).filter(|unit| *unit != Unit::Decimal),
                    strikes: Some("offset"),
                    cap_tenor: None,
                    ..request
                };
                let read = Quotes::read(&mut spreads, &request)?;
                quotes.add_spreads(&read).map_err(|error| error.within(&spreads.name))?;
                notes = spreads.warnings;
            }
            options.extend(
                (quotes.are_offsets && request.strikes.is_none()).then_some("strikes=offset"),
            );
            let strikes = Some(&quotes.strikes[..]).filter(|strikes| !strikes.is_empty());
            Self::new(&quotes.expiries, &quotes.tenors, strikes, &quotes.vols, &options.join(";"))
        };
        let vols = vols.map_err(|error| error.within(&sheet.name))?;
        Ok(Self { notes: [sheet.warnings, notes].concat().into(), ..vols })
    }
}

/// A column that names each quote's formula must agree with the option.
fn check_type(sheet: &Sheet, are_normal: bool) -> Result<()> {
    let names = if are_normal { ["normal", "bachelier"] } else { ["black", "lognormal"] };
    let mut cells = sheet.column(VOL_TYPE).into_iter().flat_map(|column| sheet.cells_of(column));
    match cells.find(|cell| !names.contains(&&*cell.text.to_lowercase())) {
        Some(cell) => Err(cell.error(format_args!(
            "is not {}, the type that is given; keep quotes of one type in a table, and pass that type",
            names[0]
        ))),
        None => Ok(()),
    }
}

fn sabr_columns(sheet: &Sheet) -> Result<[Vec<f64>; 6]> {
    let known = &SABR_COLUMNS;
    sheet.allow_only(&Layout { known, ..layout(Role::Vols) }, |_| false)?;
    if sheet.stated_unit(&["vols", ""]).is_some_and(|unit| unit != Unit::Decimal) {
        refuse!(
            "{} has SABR's parameters, which have no one unit; put each in its heading, as in alpha (%)",
            sheet.name
        );
    }
    let mut columns = <[Vec<f64>; 6]>::default();
    for row in sheet.rows() {
        for (i, (column, name)) in columns.iter_mut().zip(SABR_COLUMNS).enumerate() {
            let cell = row.aligned()?.require(name)?;
            column.push(if i < 2 { cell.years() } else { cell.number() }?);
        }
    }
    Ok(columns)
}
