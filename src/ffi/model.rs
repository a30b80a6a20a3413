//! Models.

use libc::c_char;

use super::arguments::{self, array, berm_date, create, optional_array};
use super::entry::call;
use super::registry::{
    berm_curve, berm_model, berm_result, berm_trade, berm_vols, free, get, optional,
};
use super::status::{Outcome, berm_status};
use crate::base::limits::{BASKET, EXERCISES, MODEL_DATES};
use crate::{Basket, Curve, Date, Model};

/// Hull-White with given parameters; Ho-Lee at a mean reversion of 0.
///
/// forward is NULL for a single curve. vols[i] applies up to steps[i]; steps has vol_count - 1
/// dates. Options: "hull_white".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_hull_white(
    discount: *const berm_curve,
    forward: *const berm_curve,
    mean_reversion: f64,
    steps: *const berm_date,
    vols: *const f64,
    vol_count: usize,
    options: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        let (discount, forward, steps, vols) =
            parameters(discount, forward, steps, vols, vol_count)?;
        Ok(Model::hull_white(
            &discount,
            forward.as_ref(),
            mean_reversion,
            &steps,
            vols,
            arguments::options(options)?,
        )?)
    })
}

/// Black-Karasinski, whose short rate is lognormal with mean reversion. The arguments are those of
/// berm_model_hull_white. Options: "black_karasinski".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_black_karasinski(
    discount: *const berm_curve,
    forward: *const berm_curve,
    mean_reversion: f64,
    steps: *const berm_date,
    vols: *const f64,
    vol_count: usize,
    options: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        let (discount, forward, steps, vols) =
            parameters(discount, forward, steps, vols, vol_count)?;
        let options = arguments::options(options)?;
        Ok(Model::black_karasinski(
            &discount,
            forward.as_ref(),
            mean_reversion,
            &steps,
            vols,
            options,
        )?)
    })
}

/// Black-Derman-Toy, in which the logarithm of the short rate is its volatility at the time times
/// one Brownian motion. Options: "black_derman_toy".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_black_derman_toy(
    discount: *const berm_curve,
    forward: *const berm_curve,
    steps: *const berm_date,
    vols: *const f64,
    vol_count: usize,
    options: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        let (discount, forward, steps, vols) =
            parameters(discount, forward, steps, vols, vol_count)?;
        Ok(Model::black_derman_toy(
            &discount,
            forward.as_ref(),
            &steps,
            vols,
            arguments::options(options)?,
        )?)
    })
}

/// Ritchken-Sankarasubramanian: Hull-White whose volatility is multiplied by a power of the short
/// rate. The arguments are those of berm_model_hull_white. Options: "ritchken_sankarasubramanian";
/// elasticity is required.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_ritchken_sankarasubramanian(
    discount: *const berm_curve,
    forward: *const berm_curve,
    mean_reversion: f64,
    steps: *const berm_date,
    vols: *const f64,
    vol_count: usize,
    options: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        let (discount, forward, steps, vols) =
            parameters(discount, forward, steps, vols, vol_count)?;
        let options = arguments::options(options)?;
        Ok(Model::ritchken_sankarasubramanian(
            &discount,
            forward.as_ref(),
            mean_reversion,
            &steps,
            vols,
            options,
        )?)
    })
}

/// Two-factor Hull-White (G2++). a and b are the factors' mean reversions, sigma and eta their normal
/// volatilities, and rho their correlation. Options: "g2".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_g2(
    discount: *const berm_curve,
    forward: *const berm_curve,
    a: f64,
    sigma: f64,
    b: f64,
    eta: f64,
    rho: f64,
    options: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        let (discount, forward) = (get("discount", discount)?, optional("forward", forward)?);
        Ok(Model::g2(
            &discount,
            forward.as_ref(),
            (a, sigma),
            (b, eta),
            rho,
            arguments::options(options)?,
        )?)
    })
}

type Parameters<'a> = (Curve, Option<Curve>, Vec<Date>, &'a [f64]);

unsafe fn parameters<'a>(
    discount: *const berm_curve,
    forward: *const berm_curve,
    steps: *const berm_date,
    vols: *const f64,
    count: usize,
) -> Outcome<Parameters<'a>> {
    let vols = array("vols", vols, count, EXERCISES)?;
    let steps = arguments::dates("steps", steps, count.saturating_sub(1), EXERCISES)?;
    Ok((get("discount", discount)?, optional("forward", forward)?, steps, vols))
}

/// The one-factor Markov-functional model, which meets the smile of the rate that is set on each
/// date but the last. Options: "markov_functional"; kind and mean_reversion are required.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_markov_functional(
    discount: *const berm_curve,
    forward: *const berm_curve,
    vols: *const berm_vols,
    dates: *const berm_date,
    date_count: usize,
    options: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        let (discount, forward, vols) =
            (get("discount", discount)?, optional("forward", forward)?, get("vols", vols)?);
        let dates = arguments::dates("dates", dates, date_count, MODEL_DATES)?;
        Ok(Model::markov_functional(
            &discount,
            forward.as_ref(),
            &vols,
            &dates,
            arguments::options(options)?,
        )?)
    })
}

/// A model fitted to a trade's own Europeans. forward is NULL for a single curve. Read the
/// "warnings" of its report, or of any result. Options: "calibrate"; most models require
/// mean_reversion.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_calibrate(
    discount: *const berm_curve,
    forward: *const berm_curve,
    vols: *const berm_vols,
    trade: *const berm_trade,
    options: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        Ok(Model::calibrate(
            &get("discount", discount)?,
            optional("forward", forward)?.as_ref(),
            &get("vols", vols)?,
            &get("trade", trade)?,
            arguments::options(options)?,
        )?)
    })
}

/// A model fitted to the caller's basket, of the kind that vols quotes.
///
/// expiries and tenors are in years. strikes is absolute, or NULL at the money. weights applies to
/// the squared errors of a best fit, or is NULL. With every array NULL and a count of 0, the basket
/// is every quote. Options: "calibrate_basket"; mean_reversion is required.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_calibrate_basket(
    discount: *const berm_curve,
    forward: *const berm_curve,
    vols: *const berm_vols,
    expiries: *const f64,
    tenors: *const f64,
    strikes: *const f64,
    weights: *const f64,
    count: usize,
    options: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        let basket = Basket {
            expiries: array("expiries", expiries, count, BASKET)?,
            tenors: array("tenors", tenors, count, BASKET)?,
            strikes: optional_array("strikes", strikes, count, BASKET)?,
            weights: optional_array("weights", weights, count, BASKET)?,
        };
        let listed = [expiries, tenors, strikes, weights].iter().any(|values| !values.is_null());
        let (discount, forward) = (get("discount", discount)?, optional("forward", forward)?);
        let (vols, options) = (get("vols", vols)?, arguments::options(options)?);
        Ok(Model::calibrate_basket(
            &discount,
            forward.as_ref(),
            &vols,
            listed.then_some(basket),
            options,
        )?)
    })
}

/// A model's "mean_reversion", "vols" and "steps"; and the "fit" of each quote, in rows of
/// notice_date, expiry, tenor, strike, forward, market_vol, model_vol, market_price, model_price
/// and met (1 or 0). Prices are of the side that is out of the money.
///
/// A fit with formula=rebonato adds its "approximation". A Markov-functional model adds its
/// "digitals", the quotes dropped for "arbitrage", and its "last_vol" if it has one. G2++ adds its
/// "second_mean_reversion", "second_vols" and "correlation". A LIBOR market model adds its
/// "forwards" and "loadings", and if it was calibrated its "hump" and "correlation_decay".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_report(
    model: *const berm_model,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || Ok(get("model", model)?.report()?.into()))
}

/// A copy of a model with quotes of caplets, at which every floor and cap has its market value
/// today. Its dynamics stay as they are, and its vega has a row for each of these quotes, last.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_model_with_caplets(
    model: *const berm_model,
    caplets: *const berm_vols,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || Ok(get("model", model)?.with_caplets(&get("caplets", caplets)?)?))
}

/// Frees a model. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn berm_model_free(model: *mut berm_model) -> berm_status {
    call(|| free("model", model))
}
