//! What the user says of how a table is to be read.

use super::dates::DateOrder;
use super::headings::squashed;
use super::numbers::Decimal;
use super::rows::key;
use super::units::{self, Unit};
use crate::base::error::{Quoted, Result, refuse_argument};
use crate::options::book::*;
use crate::options::{Options, Term};

const REMARKS: [&str; 7] =
    ["comment", "comments", "note", "notes", "remark", "remarks", "description"];

#[derive(Clone, Debug, Default)]
pub struct Reading {
    pub decimal: Option<Decimal>,
    pub date_order: Option<DateOrder>,
    pub is_1904: bool,
    /// Whether it is a data frame, whose rows count from 0 and are never notes.
    pub is_frame: bool,
    pub sheet: Option<String>,
    pub party: Option<String>,
    /// Headings, as [`spelling`] gives them.
    ignored: Vec<String>,
    pub kept: Vec<String>,
    renames: Vec<(String, String)>,
    /// An empty name stands for the table itself.
    units: Vec<(String, Unit)>,
}

/// An option cannot hold every mark that a heading can, so marks do not count.
pub fn spelling(name: &str) -> String {
    Some(squashed(name)).filter(|own| !own.is_empty()).unwrap_or_else(|| key(name))
}

impl Reading {
    /// Adds those of the options that are of the `table` topic.
    pub fn add(&mut self, options: &Options) -> Result<()> {
        let mark = |mark| if mark == "point" { Decimal::Point } else { Decimal::Comma };
        let order = |order| match order {
            "day-first" => DateOrder::DayFirst,
            _ => DateOrder::MonthFirst,
        };
        self.decimal = options.choice(&DECIMAL)?.map(mark).or(self.decimal);
        self.date_order = options.choice(&DATE_ORDER)?.map(order).or(self.date_order);
        self.is_1904 |= options.choice(&SERIALS)? == Some("1904");
        self.is_frame |= options.choice(&PLACES)? == Some("rows");
        self.sheet = options.text(&SHEET).map(String::from).or(self.sheet.take());
        self.party = options.text(&PARTY).map(String::from).or(self.party.take());
        let names = |term: &Term| options.items(term).map(String::from).collect::<Vec<_>>();
        self.ignored.extend(names(&IGNORE_COLUMNS).iter().map(|name| ignored_as(name)));
        self.kept.extend(names(&KEEP_COLUMNS));
        for (old, new) in options.named_items(&COLUMNS) {
            if old.is_empty() || new.is_empty() {
                let item = Quoted(if old.is_empty() { new } else { old });
                refuse_argument!("columns", "columns has {item}; write a pair such as Kupon=rate");
            }
            self.renames.push((spelling(old), new.into()));
        }
        for (name, unit) in options.named_items(&UNITS) {
            self.units.push(units::stated(name, unit).map_err(|error| error.of("units"))?);
        }
        Ok(())
    }

    pub fn ignores(&self, heading: &str) -> bool {
        let own = ignored_as(heading);
        self.ignored.contains(&own) || (REMARKS.contains(&&*own) && !self.keeps(heading))
    }

    pub fn keeps(&self, heading: &str) -> bool {
        self.kept.iter().any(|kept| spelling(kept) == spelling(heading))
    }

    pub fn renamed(&self, heading: &str) -> Option<&str> {
        let own = (!self.renames.is_empty()).then(|| spelling(heading))?;
        self.renames.iter().rfind(|pair| pair.0 == own).map(|pair| pair.1.as_str())
    }

    /// The unit that is stated for the first of these names that has one.
    pub fn unit(&self, names: &[&str]) -> Option<Unit> {
        let stated = |name: &&str| self.units.iter().rfind(|pair| pair.0 == *name);
        names.iter().find_map(stated).map(|pair| pair.1)
    }
}

/// Marks count here, so that ignoring "Spread %" never drops "Spread". Those that an option cannot
/// hold match a space.
fn ignored_as(heading: &str) -> String {
    key(&heading.replace([';', '=', '|'], " "))
}
