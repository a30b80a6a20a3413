//! Tables, and the markets that are read from them.

use libc::c_char;

use super::arguments::{self, ARGUMENTS, array, create, optional_array, optional_text, text};
use super::entry::call;
use super::registry::{
    berm_curve, berm_market, berm_model, berm_result, berm_table, berm_vols, free, get, optional,
};
use super::status::berm_status;
use crate::base::error::Result;
use crate::base::limits::{CELLS, FILE_BYTES};
use crate::base::memory;
use crate::{Input, Market, Model, Value, Vols};

/// A table from a CSV file or a workbook, or from one sheet as market.xlsx#Vols. It is read at once.
/// Options: "table".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_table_from_file(
    path: *const c_char,
    options: *const c_char,
    out: *mut *mut berm_table,
) -> berm_status {
    create(out, || Ok(Input::from_file(text("path", path)?, arguments::options(options)?)?.into()))
}

/// A table from the length bytes that such a file holds: text in any usual encoding, a workbook, or FpML.
/// name stands for it in messages. Options: "table".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_table_from_text(
    name: *const c_char,
    bytes: *const c_char,
    length: usize,
    options: *const c_char,
    out: *mut *mut berm_table,
) -> berm_status {
    create(out, || {
        let bytes = array("bytes", bytes.cast::<u8>(), length, FILE_BYTES)?;
        let copy = memory::copy(bytes, &ARGUMENTS)?;
        Ok(Input::from_bytes(text("name", name)?, copy, arguments::options(options)?)?.into())
    })
}

/// A table from rows by columns cells, row by row, with the headings first. A cell is its text, read as
/// in a file; or, where that is NULL, its number. It is empty if that is NaN, or if numbers is NULL.
/// name stands for the table in messages. Options: "table".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_table_from_cells(
    name: *const c_char,
    texts: *const *const c_char,
    numbers: *const f64,
    rows: usize,
    columns: usize,
    options: *const c_char,
    out: *mut *mut berm_table,
) -> berm_status {
    create(out, || {
        let count = rows.saturating_mul(columns);
        let (texts, numbers) = (
            array("texts", texts, count, CELLS)?,
            optional_array("numbers", numbers, count, CELLS)?,
        );
        let cell = |(i, &own)| -> Result<Value> {
            let own =
                optional_text("its text", own).map_err(|error| error.within_element("texts", i))?;
            Ok(own.map_or_else(
                || Value::Number(numbers.map_or(f64::NAN, |numbers| numbers[i])),
                Value::Text,
            ))
        };
        let mut cells = memory::vec(count, &ARGUMENTS)?;
        for own in texts.iter().enumerate() {
            cells.push(cell(own)?);
        }
        Ok(Input::from_cells(text("name", name)?, columns, &cells, arguments::options(options)?)?
            .into())
    })
}

/// Frees a table. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn berm_table_free(table: *mut berm_table) -> berm_status {
    call(|| free("table", table))
}

/// Volatilities from a matrix, a cube, a list of quotes or SABR's parameters. spreads is NULL, or a cube
/// to add to a matrix. Options: "vols_from_table"; type is required.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_vols_from_table(
    table: *const berm_table,
    spreads: *const berm_table,
    options: *const c_char,
    out: *mut *mut berm_vols,
) -> berm_status {
    create(out, || {
        Ok(Vols::from_table(
            &*get("table", table)?,
            optional("spreads", spreads)?.as_deref(),
            arguments::options(options)?,
        )?)
    })
}

/// berm_model_calibrate_basket, for a table of expiry, tenor, and perhaps strike and weight.
/// Options: "calibrate_basket".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_calibrate_table(
    discount: *const berm_curve,
    forward: *const berm_curve,
    vols: *const berm_vols,
    basket: *const berm_table,
    options: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        let (discount, forward) = (get("discount", discount)?, optional("forward", forward)?);
        Ok(Model::calibrate_table(
            &discount,
            forward.as_ref(),
            &get("vols", vols)?,
            &*get("basket", basket)?,
            arguments::options(options)?,
        )?)
    })
}

/// A market with the curves of a table of discount factors, and of one of par quotes. Either may be
/// NULL, or both for an empty market. Options: "market".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_market_new(
    curves: *const berm_table,
    quotes: *const berm_table,
    options: *const c_char,
    out: *mut *mut berm_market,
) -> berm_status {
    create(out, || {
        let (curves, quotes) = (optional("curves", curves)?, optional("quotes", quotes)?);
        Ok(Market::new(curves.as_deref(), quotes.as_deref(), arguments::options(options)?)?.into())
    })
}

/// A copy of a market with one more curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_market_with_curve(
    market: *const berm_market,
    name: *const c_char,
    curve: *const berm_curve,
    out: *mut *mut berm_market,
) -> berm_status {
    create(out, || {
        Ok(get("market", market)?.with_curve(text("name", name)?, &get("curve", curve)?)?.into())
    })
}

/// A copy of a market with one more set of volatilities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_market_with_vols(
    market: *const berm_market,
    name: *const c_char,
    vols: *const berm_vols,
    out: *mut *mut berm_market,
) -> berm_status {
    create(out, || {
        Ok(get("market", market)?.with_vols(text("name", name)?, &get("vols", vols)?)?.into())
    })
}

/// A copy of a market with these past fixings: a column date, and one for each forward curve.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_market_with_fixings(
    market: *const berm_market,
    fixings: *const berm_table,
    out: *mut *mut berm_market,
) -> berm_status {
    create(out, || Ok(get("market", market)?.with_fixings(&*get("fixings", fixings)?)?.into()))
}

/// A market's curve of this name, in any letter case; or with NULL, its only one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_market_curve(
    market: *const berm_market,
    name: *const c_char,
    out: *mut *mut berm_curve,
) -> berm_status {
    create(out, || Ok(get("market", market)?.curve(optional_text("name", name)?)?.clone()))
}

/// The names of a market's "curves" and "vols", as text; and the warnings of reading its tables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_market_report(
    market: *const berm_market,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || Ok(get("market", market)?.report()?.into()))
}

/// Frees a market. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn berm_market_free(market: *mut berm_market) -> berm_status {
    call(|| free("market", market))
}
