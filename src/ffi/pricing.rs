//! Pricers, prices, and what prices imply.

use libc::c_char;

use super::arguments::{self, ARGUMENTS, array, create, output, produce, text};
use super::entry::call;
use super::registry::{
    berm_curve, berm_model, berm_pricer, berm_result, berm_trade, free, get, optional,
};
use super::status::{BERM_OK, Failure, Outcome, berm_status};
use crate::base::error::error;
use crate::base::limits::BATCH;
use crate::base::{memory, progress};
use crate::{Model, Pricer, Trade};

/// Trades of a long list that are looked up together, so that memory does not grow with the list.
const AT_ONCE: usize = 1 << 14;
/// For its objects, its result and perhaps a message.
const BYTES_A_TRADE: u64 = 512;

/// A pricer. Options: "pricer".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_pricer_new(
    options: *const c_char,
    out: *mut *mut berm_pricer,
) -> berm_status {
    create(out, || Ok(Pricer::new(arguments::options(options)?)?))
}

/// Frees a pricer. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn berm_pricer_free(pricer: *mut berm_pricer) -> berm_status {
    call(|| free("pricer", pricer))
}

/// The present value to the holder on the valuation date, in the units of the notional.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_price(
    pricer: *const berm_pricer,
    model: *const berm_model,
    trade: *const berm_trade,
    price: *mut f64,
) -> berm_status {
    produce("price", price, || {
        Ok(get("pricer", pricer)?.price(&get("model", model)?, &get("trade", trade)?)?)
    })
}

/// Prices count trades on all cores. models has one for them all, or one for each.
///
/// Each trade gets a status, and a price if that is BERM_OK. The call returns the status of the
/// first that failed, with its message; berm_price gives the message of any other.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_price_many(
    pricer: *const berm_pricer,
    models: *const *const berm_model,
    model_count: usize,
    trades: *const *const berm_trade,
    count: usize,
    prices: *mut f64,
    statuses: *mut berm_status,
) -> berm_status {
    call(|| {
        let (pricer, trades) = (get("pricer", pricer)?, array("trades", trades, count, BATCH)?);
        if model_count != 1 && model_count != count {
            let message = "pass one model, or one for each trade";
            return Err(error!(
                InvalidArgument,
                "there are {model_count} models for {count} trades; {message}"
            )
            .into());
        }
        let models = array("models", models, model_count, BATCH)?;
        if count > 0 {
            output("prices", prices).and(output("statuses", statuses))?;
        }
        let find =
            |i: usize| Ok((get("model", models[i % model_count])?, get("trade", trades[i])?));
        let _claim = memory::claim(BYTES_A_TRADE * count.min(AT_ONCE) as u64, &ARGUMENTS)?;
        let mut first_failure = Ok(());
        for first in (0..count).step_by(AT_ONCE) {
            let found: Vec<Outcome<(Model, Trade)>> =
                (first..count.min(first + AT_ONCE)).map(find).collect();
            let book: Vec<(&Model, &Trade)> =
                found.iter().flatten().map(|(model, trade)| (model, trade)).collect();
            let [from, share] = [first, found.len()].map(|trades| trades as f64 / count as f64);
            let mut priced = progress::part(from, share, || pricer.price_many(&book)).into_iter();
            for (i, objects) in (first..).zip(found) {
                let price =
                    objects.and_then(|_| Ok(priced.next().expect("each pair has a result")?));
                statuses
                    .add(i)
                    .write(price.as_ref().map_or_else(|failure| failure.status, |_| BERM_OK));
                match price {
                    Ok(price) => prices.add(i).write(price),
                    Err(Failure { status, message }) if first_failure.is_ok() => {
                        first_failure =
                            Err(Failure { status, message: format!("trades[{i}]: {message}") });
                    }
                    Err(_) => {}
                }
            }
        }
        first_failure
    })
}

/// The measures that are named, separated by commas, such as "price,delta_discount,vega".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_evaluate(
    pricer: *const berm_pricer,
    model: *const berm_model,
    trade: *const berm_trade,
    measures: *const c_char,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || {
        let (pricer, model, trade) =
            (get("pricer", pricer)?, get("model", model)?, get("trade", trade)?);
        Ok(pricer.evaluate(&model, &trade, text("measures", measures)?)?.into())
    })
}

/// The credit spread at which a bond or accreter is worth a price, which is in the units of the
/// notional and includes accrued interest. The model is not calibrated again.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_implied_spread(
    pricer: *const berm_pricer,
    model: *const berm_model,
    bond: *const berm_trade,
    price: f64,
    spread: *mut f64,
) -> berm_status {
    produce("spread", spread, || {
        Ok(get("pricer", pricer)?.implied_spread(
            &get("model", model)?,
            &get("bond", bond)?,
            price,
        )?)
    })
}

/// The normal or Black volatility at which an option on a rate is worth a price.
///
/// expiry is in years. annuity is the value of receiving a rate of 1, in the price's units.
/// Options: "implied_vol"; type and side are required, and a caplet is a payer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_implied_vol(
    price: f64,
    forward: f64,
    strike: f64,
    expiry: f64,
    annuity: f64,
    options: *const c_char,
    vol: *mut f64,
) -> berm_status {
    produce("vol", vol, || {
        Ok(crate::implied_vol(
            price,
            forward,
            strike,
            expiry,
            annuity,
            arguments::options(options)?,
        )?)
    })
}

/// The normal or Black volatility at which a European swaption is worth a price. forward is NULL
/// for a single curve. Options: "trade_implied_vol"; type is required.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_trade_implied_vol(
    discount: *const berm_curve,
    forward: *const berm_curve,
    trade: *const berm_trade,
    price: f64,
    options: *const c_char,
    vol: *mut f64,
) -> berm_status {
    produce("vol", vol, || {
        let (discount, forward) = (get("discount", discount)?, optional("forward", forward)?);
        Ok(get("trade", trade)?.implied_vol(
            &discount,
            forward.as_ref(),
            price,
            arguments::options(options)?,
        )?)
    })
}
