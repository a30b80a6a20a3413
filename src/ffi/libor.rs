//! The LIBOR market model.

use libc::c_char;

use super::arguments::{self, array, berm_date, create};
use super::registry::{berm_curve, berm_model, berm_vols, get, optional};
use super::status::berm_status;
use crate::Model;
use crate::base::limits::{FACTORS, MODEL_DATES, at_most};

/// The LIBOR market model of the forwards between the dates.
///
/// loadings is rows by factors, row-major, in annual volatilities of log(forward + shift). Row 0
/// applies to a forward in the last period before it resets, row 1 in the period before that, and
/// the last row repeats. Before the first date, periods are as long as the first. Options: "lmm".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_lmm(
    discount: *const berm_curve,
    forward: *const berm_curve,
    dates: *const berm_date,
    date_count: usize,
    loadings: *const f64,
    rows: usize,
    factors: usize,
    options: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        let (discount, forward) = (get("discount", discount)?, optional("forward", forward)?);
        let dates = arguments::dates("dates", dates, date_count, MODEL_DATES)?;
        at_most("rows of loadings", rows, MODEL_DATES).and(at_most("factors", factors, FACTORS))?;
        let loadings = array("loadings", loadings, rows * factors, MODEL_DATES * FACTORS)?;
        Ok(Model::lmm(
            &discount,
            forward.as_ref(),
            &dates,
            loadings,
            factors,
            arguments::options(options)?,
        )?)
    })
}

/// The same with its loadings from a humped volatility and a decaying correlation.
///
/// It meets the caplets of its periods exactly, and the swaptions within its dates as well as it can.
/// Either may be NULL. With both NULL, the options hump and correlation_decay give the model.
/// Options: "lmm_calibrate".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_lmm_calibrate(
    discount: *const berm_curve,
    forward: *const berm_curve,
    caplets: *const berm_vols,
    swaptions: *const berm_vols,
    dates: *const berm_date,
    date_count: usize,
    options: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        let (discount, forward) = (get("discount", discount)?, optional("forward", forward)?);
        let (caplets, swaptions) =
            (optional("caplets", caplets)?, optional("swaptions", swaptions)?);
        let (dates, options) = (
            arguments::dates("dates", dates, date_count, MODEL_DATES)?,
            arguments::options(options)?,
        );
        Ok(Model::lmm_calibrate(
            &discount,
            forward.as_ref(),
            caplets.as_ref(),
            swaptions.as_ref(),
            &dates,
            options,
        )?)
    })
}
