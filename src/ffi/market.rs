//! Curves and volatilities.

use libc::c_char;

use super::arguments::{self, array, berm_date, create, optional_array, produce, text};
use super::entry::call;
use super::registry::{berm_curve, berm_result, berm_vols, free, get, optional};
use super::status::berm_status;
use crate::base::limits::{CURVE_QUOTES, PILLARS, SHIFTS, VOL_QUOTES};
use crate::{Curve, Vols};

/// A curve from a discount factor, or with values=zero a continuous zero rate, for each of the
/// ascending dates. The first may be the valuation date. Options: "curve".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_curve_new(
    valuation: berm_date,
    dates: *const berm_date,
    values: *const f64,
    count: usize,
    options: *const c_char,
    out: *mut *mut berm_curve,
) -> berm_status {
    create(out, || {
        let valuation = arguments::date("valuation", valuation)?;
        let dates = arguments::dates("dates", dates, count, PILLARS)?;
        Ok(Curve::new(
            valuation,
            &dates,
            array("values", values, count, PILLARS)?,
            arguments::options(options)?,
        )?)
    })
}

/// A curve from par quotes. discount is NULL for a single curve; otherwise the result projects the
/// quotes' floating rate.
///
/// instruments has one for each quote, separated by commas or lines: "deposit 3M" (or ON, TN, SN),
/// "fra 3x9", "future 2027-03-17", "ois 5Y" or "swap 10Y". Options of an "instrument" may follow
/// each, after spaces. A future's quote is its price, and the others are rates. Options: "bootstrap".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_curve_bootstrap(
    valuation: berm_date,
    instruments: *const c_char,
    quotes: *const f64,
    count: usize,
    discount: *const berm_curve,
    options: *const c_char,
    out: *mut *mut berm_curve,
) -> berm_status {
    create(out, || {
        Ok(Curve::bootstrap(
            arguments::date("valuation", valuation)?,
            text("instruments", instruments)?,
            array("quotes", quotes, count, CURVE_QUOTES)?,
            optional("discount", discount)?.as_ref(),
            arguments::options(options)?,
        )?)
    })
}

/// A copy of a curve with a shift added to each pillar's continuous zero rate. The shift is linear
/// between the tenors, which are in years, and flat outside them. tenors is NULL for one parallel
/// shift. The copy has no par quotes. Options: "curve_shifted".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_curve_shifted(
    curve: *const berm_curve,
    tenors: *const f64,
    shifts: *const f64,
    count: usize,
    options: *const c_char,
    out: *mut *mut berm_curve,
) -> berm_status {
    create(out, || {
        Ok(get("curve", curve)?.shifted(
            optional_array("tenors", tenors, count, SHIFTS)?,
            array("shifts", shifts, count, SHIFTS)?,
            arguments::options(options)?,
        )?)
    })
}

/// The value on the valuation date of 1 paid on a date.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_curve_discount(
    curve: *const berm_curve,
    date: berm_date,
    discount: *mut f64,
) -> berm_status {
    produce("discount", discount, || {
        Ok(get("curve", curve)?.discount(arguments::date("date", date)?)?)
    })
}

/// A curve's "valuation_date"; and its "pillars", in rows of date, discount and zero.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_curve_report(
    curve: *const berm_curve,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || Ok(get("curve", curve)?.report()?.into()))
}

/// Frees a curve. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn berm_curve_free(curve: *mut berm_curve) -> berm_status {
    call(|| free("curve", curve))
}

/// Volatility quotes, one an element, so a matrix may have holes. Expiries and tenors are in years.
/// strikes is NULL for at-the-money quotes. Options: "vols"; type is required.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_vols_new(
    expiries: *const f64,
    tenors: *const f64,
    strikes: *const f64,
    vols: *const f64,
    count: usize,
    options: *const c_char,
    out: *mut *mut berm_vols,
) -> berm_status {
    create(out, || {
        Ok(Vols::new(
            array("expiries", expiries, count, VOL_QUOTES)?,
            array("tenors", tenors, count, VOL_QUOTES)?,
            optional_array("strikes", strikes, count, VOL_QUOTES)?,
            array("vols", vols, count, VOL_QUOTES)?,
            arguments::options(options)?,
        )?)
    })
}

/// A smile for each element, from SABR's parameters. Options: "sabr"; type is required, and says
/// whether they are for Hagan's normal formula or his lognormal one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_vols_sabr(
    expiries: *const f64,
    tenors: *const f64,
    alphas: *const f64,
    betas: *const f64,
    rhos: *const f64,
    nus: *const f64,
    count: usize,
    options: *const c_char,
    out: *mut *mut berm_vols,
) -> berm_status {
    create(out, || {
        let list = |name, values| array(name, values, count, VOL_QUOTES);
        Ok(Vols::sabr(
            list("expiries", expiries)?,
            list("tenors", tenors)?,
            [
                list("alphas", alphas)?,
                list("betas", betas)?,
                list("rhos", rhos)?,
                list("nus", nus)?,
            ],
            arguments::options(options)?,
        )?)
    })
}

/// How each smile differs from its quotes: the table "arbitrage" has each quote that was changed, and
/// with smile=sabr the table "sabr" has each fit. forward is NULL for a single curve. Options: "smiles".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_vols_smiles(
    discount: *const berm_curve,
    forward: *const berm_curve,
    vols: *const berm_vols,
    options: *const c_char,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || {
        let (discount, forward) = (get("discount", discount)?, optional("forward", forward)?);
        Ok(get("vols", vols)?
            .smiles(&discount, forward.as_ref(), arguments::options(options)?)?
            .into())
    })
}

/// The caplet volatilities that reprice flat cap quotes, level between the caps' maturities.
/// forward is NULL for a single curve. Options: "strip_caplets".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_vols_strip_caplets(
    discount: *const berm_curve,
    forward: *const berm_curve,
    caps: *const berm_vols,
    options: *const c_char,
    out: *mut *mut berm_vols,
) -> berm_status {
    create(out, || {
        let (discount, forward) = (get("discount", discount)?, optional("forward", forward)?);
        Ok(get("caps", caps)?.strip_caplets(
            &discount,
            forward.as_ref(),
            arguments::options(options)?,
        )?)
    })
}

/// A copy of the quotes with each shifted, alike at every strike. The shift is bilinear between the
/// expiries and tenors, which are in years, and flat outside them. It is the same all along one that
/// is NULL. Options: "vols_shifted"; change is required.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_vols_shifted(
    vols: *const berm_vols,
    expiries: *const f64,
    tenors: *const f64,
    shifts: *const f64,
    count: usize,
    options: *const c_char,
    out: *mut *mut berm_vols,
) -> berm_status {
    create(out, || {
        Ok(get("vols", vols)?.shifted(
            optional_array("expiries", expiries, count, SHIFTS)?,
            optional_array("tenors", tenors, count, SHIFTS)?,
            array("shifts", shifts, count, SHIFTS)?,
            arguments::options(options)?,
        )?)
    })
}

/// The "quotes", in rows of expiry, tenor, strike and vol.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_vols_report(
    vols: *const berm_vols,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || Ok(get("vols", vols)?.report()?.into()))
}

/// Frees volatility quotes. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn berm_vols_free(vols: *mut berm_vols) -> berm_status {
    call(|| free("vols", vols))
}
