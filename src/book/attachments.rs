//! Tables that add to a book's trades: raw cash flows, and past fixings.

use std::collections::HashMap;

use super::quantities::RATES;
use crate::base::error::Result;
use crate::dates::Date;
use crate::table::{Fit, Input, Layout, Role, Sheet, key};
const CASHFLOWS: Layout = Layout {
    role: Role::Cashflows,
    known: &["id", "exercise", "payment", "amount"],
    aliases: &[
        ("id", "tradeid dealid"),
        ("exercise", "exercisedate noticedate"),
        ("payment", "paymentdate paydate"),
    ],
    essential: &["exercise", "payment"],
    fit: &|headings| Fit::by_columns(headings, &["payment", "amount"]),
    wanted: "payment among them",
};
const FIXINGS: Layout = Layout {
    role: Role::Fixings,
    known: &[],
    aliases: &[("date", "fixingdate effectivedate observationdate dates")],
    essential: &[],
    fit: &|headings| Fit::by_columns(headings, &["date"]),
    wanted: "date among them",
};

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
    pub fn read(
        input: &Input,
        is_trade: impl Fn(&str) -> bool,
        warnings: &mut Vec<String>,
    ) -> Result<Self> {
        let (sheet, mut all) = (Sheet::open(input, &CASHFLOWS)?, Self(HashMap::new()));
        sheet.allow_only(&CASHFLOWS, |_| false)?;
        warnings.extend_from_slice(&sheet.warnings);
        for row in sheet.rows() {
            let id = row.aligned()?.require("id")?;
            if !is_trade(id.text) {
                return Err(id.error("is not a trade in the book; fix the id, or remove the row"));
            }
            let flows = all.0.entry(id.text.into()).or_default();
            flows.exercises.push(row.require("exercise")?.date()?);
            flows.payments.push(row.require("payment")?.date()?);
            flows.amounts.push(row.require("amount")?.amount()?);
        }
        Ok(all)
    }
}

impl Fixings {
    pub fn read(input: &Input, warnings: &mut Vec<String>) -> Result<Self> {
        let (mut sheet, mut all) = (Sheet::open(input, &FIXINGS)?, Self(HashMap::new()));
        let columns = sheet.headings().filter(|own| own.key() != "date");
        let columns: Vec<usize> = columns.map(|own| own.column()).collect();
        // Each has a unit of its own, as a volume may stand beside a rate.
        for &column in &columns {
            sheet.settle(&[column], (&RATES, &["fixings", ""]), None, |_| true);
        }
        warnings.extend_from_slice(&sheet.warnings);
        let rows = sheet.rows().map(|row| Ok((row.aligned()?.require("date")?.date()?, row)));
        let mut rows = rows.collect::<Result<Vec<_>>>()?;
        rows.sort_by_key(|row| row.0);
        for column in columns {
            // Published series mark a holiday as a hole. A fixing that is needed and missing is an error later.
            let cells = rows.iter().map(|(date, row)| (*date, row.at(column)));
            let cells = cells.filter(|own| !own.1.is_hole());
            // A column that is not of rates, such as a source, is a fault only if a trade's curve has its name.
            let series = cells.clone().map(|(date, cell)| Ok((date, cell.number()?))).collect();
            if cells.clone().any(|own| own.1.is_number()) {
                cells
                    .clone()
                    .filter(|own| !own.1.is_number())
                    .try_for_each(|own| own.1.number().map(drop))?;
            }
            if cells.count() > 0 {
                all.0.insert(sheet.heading(column).key.clone(), series);
            }
        }
        Ok(all)
    }

    pub fn of(&self, curve: &str) -> Result<Option<&Series>> {
        self.0.get(&key(curve)).map(|own| own.as_ref().map_err(Clone::clone)).transpose()
    }
}
