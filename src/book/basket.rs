//! A table of options to calibrate to.

use std::sync::Arc;

use crate::api::{Basket, Curve, Model, Vols};
use crate::base::error::Error;
use crate::table::{Input, Sheet};

const COLUMNS: [&str; 4] = ["expiry", "tenor", "strike", "weight"];

pub struct Listed([Vec<f64>; 4]);

impl Listed {
    pub fn read(sheet: &Sheet) -> Result<Self, Error> {
        let mut columns = <[Vec<f64>; 4]>::default();
        sheet.allow_only(&COLUMNS)?;
        for row in sheet.rows() {
            for (i, name) in COLUMNS
                .into_iter()
                .enumerate()
                .filter(|&(i, name)| i < 2 || sheet.column(name).is_some())
            {
                let cell = row.aligned()?.require(name)?;
                columns[i].push(if i < 2 { cell.years() } else { cell.number() }?);
            }
        }
        Ok(Self(columns))
    }

    pub fn options(&self) -> Basket<'_> {
        let [expiries, tenors, strikes, weights] = &self.0;
        let [strikes, weights] =
            [strikes, weights].map(|column| Some(&column[..]).filter(|column| !column.is_empty()));
        Basket { expiries, tenors, strikes, weights }
    }
}

impl Model {
    /// [`Self::calibrate_basket`], for a table of `expiry`, `tenor`, and perhaps `strike` and `weight`.
    pub fn calibrate_table(
        discount: &Curve,
        forward: Option<&Curve>,
        vols: &Vols,
        basket: &Input,
        options: &str,
    ) -> Result<Self, Error> {
        let (sheet, mut vols) = (Sheet::with_column(basket, "expiry")?, vols.clone());
        // A model warns of what its quotes do.
        if let Some(warning) = sheet.warnings.first() {
            Arc::make_mut(&mut vols.quotes).warning.get_or_insert_with(|| warning.clone());
        }
        Self::calibrate_basket(
            discount,
            forward,
            &vols,
            Some(Listed::read(&sheet)?.options()),
            options,
        )
    }
}
