//! A book of trades, with the market that prices it.

mod attachments;
mod entry;
mod model;
mod scenarios;

use std::collections::HashMap;

use anyhow::{Result, bail};
use bermudan::vocabulary::{nearest, topic};

use self::attachments::{Cashflows, Fixings};
pub use self::entry::Entry;
pub use self::scenarios::{Scenario, read_scenarios};
use crate::arguments;
use crate::input::{Row, Sheet};
use crate::market::{Basket, Curves, Named, Quoted, pairs, read_vols};

/// The columns that are not options.
const COLUMNS: [&str; 19] = [
    "id",
    "type",
    "discount",
    "forward",
    "vols",
    "notional",
    "rate",
    "start",
    "end",
    "exercises",
    "call_dates",
    "call_prices",
    "fees",
    "model_vols",
    "model_steps",
    "model_dates",
    "caplet_vols",
    "caplet_strike",
    "market_price",
];
/// The topics whose options may be columns.
const TOPICS: [&str; 5] = ["swaption", "cancellable_swap", "bond", "calibrate", "pricer"];

#[derive(Clone)]
pub struct Market {
    pub curves: Curves,
    pub vols: Named<Quoted>,
}

pub struct Book {
    pub sheet: Sheet,
    pub market: Market,
    /// From `--set`: each option's name, and its whole pair.
    defaults: Vec<(String, String)>,
    /// The line on which each id first appears.
    lines: HashMap<Box<str>, u64>,
    cashflows: Option<Cashflows>,
    fixings: Option<Fixings>,
    basket: Option<Basket>,
}

impl Book {
    pub fn read(arguments: &arguments::Book) -> Result<Self> {
        let (reading, options) = (&arguments.reading, option_names());
        let set = arguments.set.iter().flat_map(|text| pairs(text));
        let defaults: Vec<(String, String)> = set.map(|(name, pair)| (name, pair.into())).collect();
        if let Some((name, _)) = defaults.iter().find(|(name, _)| !options.contains(&name.as_str()))
        {
            let meant = nearest(name, options.iter().copied()).unwrap_or_default();
            bail!("--set has the unknown option '{name:.60}'; the nearest is {meant}");
        }
        let market = Market {
            curves: Curves::read(&arguments.curves, reading)?,
            vols: read_vols(&arguments.vols, reading)?,
        };

        let sheet = Sheet::with_column(&arguments.trades, "id", reading)?;
        sheet.allow_only(&[&options[..], &COLUMNS].concat())?;
        let mut lines = HashMap::with_capacity(sheet.rows().len());
        for row in sheet.rows() {
            lines.entry(id(row).into()).or_insert(row.line());
        }
        Ok(Self {
            cashflows: arguments
                .cashflows
                .as_deref()
                .map(|path| Cashflows::read(path, reading, |id| lines.contains_key(id)))
                .transpose()?,
            fixings: arguments
                .fixings
                .as_deref()
                .map(|path| Fixings::read(path, reading))
                .transpose()?,
            basket: arguments
                .basket
                .as_deref()
                .map(|path| Basket::read(path, reading))
                .transpose()?,
            sheet,
            market,
            defaults,
            lines,
        })
    }

    /// The row with this id, or with none the only row.
    pub fn choose(&self, wanted: Option<&str>) -> Result<Row<'_>> {
        let (mut rows, name) = (self.sheet.rows(), &self.sheet.name);
        let count = rows.len();
        match (rows.find(|&row| wanted.is_none_or(|wanted| id(row) == wanted)), wanted) {
            (Some(row), None) if count > 1 => {
                bail!("{name} has {count} trades; pick one, as in --id '{}'", id(row))
            }
            (Some(row), _) => Ok(row),
            (None, wanted) => {
                let (wanted, ids) = (wanted.unwrap_or_default(), self.sheet.rows().map(id));
                bail!(
                    "{name} has no trade '{wanted}'; the nearest is '{}'",
                    nearest(wanted, ids).unwrap_or_default()
                )
            }
        }
    }

    /// Gives each trade's pricer its share of the threads, unless it has a number of its own.
    pub fn share_threads(&mut self, threads: usize) {
        if self.defaults.iter().all(|(name, _)| name != "threads") {
            let share = (threads / self.sheet.rows().len()).max(1);
            self.defaults.push(("threads".into(), format!("threads={share}")));
        }
    }
}

pub fn id(row: Row<'_>) -> &str {
    row.get("id").map_or("", |cell| cell.text)
}

fn option_names() -> Vec<&'static str> {
    TOPICS
        .into_iter()
        .filter_map(topic)
        .flat_map(|topic| topic.terms())
        .map(|term| term.name())
        .collect()
}
