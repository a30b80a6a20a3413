//! Tables that add to a book's trades: raw cash flows, and past fixings.

use std::collections::HashMap;

use crate::base::error::Result;
use crate::dates::Date;
use crate::table::{Sheet, key};

/// By id.
pub struct Cashflows(pub HashMap<String, Flows>);

#[derive(Default)]
pub struct Flows {
    pub exercises: Vec<Date>,
    pub payments: Vec<Date>,
    pub amounts: Vec<f64>,
}

/// The dates and rates of each forward curve, by its key.
pub struct Fixings(HashMap<String, Result<Series>>);

type Series = (Vec<Date>, Vec<f64>);

impl Cashflows {
    /// Refuses a flow that is for no trade: with a mistake in its id, its trade would be priced without it.
    pub fn read(sheet: &Sheet, is_trade: impl Fn(&str) -> bool) -> Result<Self> {
        let mut all = Self(HashMap::new());
        sheet.allow_only(&["id", "exercise", "payment", "amount"])?;
        for row in sheet.rows() {
            let id = row.aligned()?.require("id")?;
            if !is_trade(id.text) {
                return Err(id.error("is not a trade in the book; fix the id, or remove the row"));
            }
            let flows = all.0.entry(id.text.into()).or_default();
            flows.exercises.push(row.require("exercise")?.date()?);
            flows.payments.push(row.require("payment")?.date()?);
            flows.amounts.push(row.require("amount")?.number()?);
        }
        Ok(all)
    }
}

impl Fixings {
    pub fn read(sheet: &Sheet) -> Result<Self> {
        let mut all = Self(HashMap::new());
        let rows = sheet.rows().map(|row| Ok((row.aligned()?.require("date")?.date()?, row)));
        let mut rows = rows.collect::<Result<Vec<_>>>()?;
        rows.sort_by_key(|row| row.0);
        for heading in sheet.headings().filter(|heading| heading.key() != "date") {
            let cells =
                rows.iter().filter_map(|(date, row)| Some((*date, row.get(heading.key())?)));
            let series: Result<Series> =
                cells.clone().map(|(date, cell)| Ok((date, cell.number()?))).collect();
            // A column of words, such as a source, is a fault only if a trade's curve has its name.
            let is_words = cells.clone().all(|(_, cell)| !cell.is_number());
            if cells.count() > 0 {
                all.0.insert(heading.key().into(), if is_words { series } else { Ok(series?) });
            }
        }
        Ok(all)
    }

    pub fn of(&self, curve: &str) -> Result<Option<&Series>> {
        self.0.get(&key(curve)).map(|own| own.as_ref().map_err(Clone::clone)).transpose()
    }
}
