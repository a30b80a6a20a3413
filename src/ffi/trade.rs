//! Trades.

use libc::c_char;

use super::arguments::{self, array, berm_date, create, date, optional_dates};
use super::entry::call;
use super::registry::{berm_result, berm_trade, free, get};
use super::status::berm_status;
use crate::Trade;
use crate::base::limits::{CASH_FLOWS, EXERCISES, PERIODS};

/// The right to enter the rest of a swap.
///
/// notionals and rates: one value, or one for each fixed period. exercises: notice dates, or NULL
/// for every fixed period (an empty list is refused). Options: "swaption"; side is required.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_trade_swaption(
    start: berm_date,
    end: berm_date,
    notionals: *const f64,
    notional_count: usize,
    rates: *const f64,
    rate_count: usize,
    exercises: *const berm_date,
    exercise_count: usize,
    options: *const c_char,
    out: *mut *mut berm_trade,
) -> berm_status {
    create(out, || {
        Ok(Trade::swaption(
            date("start", start)?,
            date("end", end)?,
            array("notionals", notionals, notional_count, PERIODS)?,
            array("rates", rates, rate_count, PERIODS)?,
            optional_dates("exercises", exercises, exercise_count)?.as_deref(),
            arguments::options(options)?,
        )?)
    })
}

/// A swap that one party may cancel. The arguments are those of berm_trade_swaption, but NULL
/// exercises leave out the first period. Options: "cancellable_swap"; side is required.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_trade_cancellable_swap(
    start: berm_date,
    end: berm_date,
    notionals: *const f64,
    notional_count: usize,
    rates: *const f64,
    rate_count: usize,
    exercises: *const berm_date,
    exercise_count: usize,
    options: *const c_char,
    out: *mut *mut berm_trade,
) -> berm_status {
    create(out, || {
        let (start, end) = (date("start", start)?, date("end", end)?);
        let notionals = array("notionals", notionals, notional_count, PERIODS)?;
        let rates = array("rates", rates, rate_count, PERIODS)?;
        let exercises = optional_dates("exercises", exercises, exercise_count)?;
        let options = arguments::options(options)?;
        Ok(Trade::cancellable_swap(start, end, notionals, rates, exercises.as_deref(), options)?)
    })
}

/// A callable or puttable bond. A notional that falls is repaid at par.
///
/// call_dates: dates of redemption, or NULL for every coupon date. call_prices: clean, as fractions
/// of the notional or from 10 up per 100; one, or one for each date. With exercise=american or an
/// exercise_frequency, calls start on the first date, and each price holds from its own date on.
/// Options: "bond".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_trade_bond(
    start: berm_date,
    end: berm_date,
    notionals: *const f64,
    notional_count: usize,
    rates: *const f64,
    rate_count: usize,
    call_dates: *const berm_date,
    date_count: usize,
    call_prices: *const f64,
    price_count: usize,
    options: *const c_char,
    out: *mut *mut berm_trade,
) -> berm_status {
    create(out, || {
        Ok(Trade::bond(
            date("start", start)?,
            date("end", end)?,
            array("notionals", notionals, notional_count, PERIODS)?,
            array("rates", rates, rate_count, PERIODS)?,
            optional_dates("call_dates", call_dates, date_count)?.as_deref(),
            array("call_prices", call_prices, price_count, EXERCISES)?,
            arguments::options(options)?,
        )?)
    })
}

/// A zero-coupon bond whose notional at the start grows by the rate of each period. Call prices are
/// fractions of the accreted amount. The rest is as for berm_trade_bond.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_trade_accreter(
    start: berm_date,
    end: berm_date,
    notional: f64,
    rates: *const f64,
    rate_count: usize,
    call_dates: *const berm_date,
    date_count: usize,
    call_prices: *const f64,
    price_count: usize,
    options: *const c_char,
    out: *mut *mut berm_trade,
) -> berm_status {
    create(out, || {
        let (start, end) = (date("start", start)?, date("end", end)?);
        let rates = array("rates", rates, rate_count, PERIODS)?;
        let dates = optional_dates("call_dates", call_dates, date_count)?;
        let prices = array("call_prices", call_prices, price_count, EXERCISES)?;
        Ok(Trade::accreter(
            start,
            end,
            notional,
            rates,
            dates.as_deref(),
            prices,
            arguments::options(options)?,
        )?)
    })
}

/// For systems with their own schedules: exercising on exercises[i] pays amounts[i] on
/// payments[i]. Rows are in any order. It has no options.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_trade_cashflows(
    exercises: *const berm_date,
    payments: *const berm_date,
    amounts: *const f64,
    count: usize,
    options: *const c_char,
    out: *mut *mut berm_trade,
) -> berm_status {
    create(out, || {
        Ok(Trade::cashflows(
            &arguments::dates("exercises", exercises, count, CASH_FLOWS)?,
            &arguments::dates("payments", payments, count, CASH_FLOWS)?,
            array("amounts", amounts, count, CASH_FLOWS)?,
            arguments::options(options)?,
        )?)
    })
}

/// A new trade with a fee, which whoever exercises pays, by default when it takes effect. fees: one
/// amount, or one for each exercise date, past ones included.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_trade_with_fees(
    trade: *const berm_trade,
    fees: *const f64,
    count: usize,
    out: *mut *mut berm_trade,
) -> berm_status {
    create(out, || Ok(get("trade", trade)?.with_fees(array("fees", fees, count, EXERCISES)?)?))
}

/// A new trade with past values of its floating rate, by ascending fixing date. A running coupon
/// of a cancellable swap needs its term fixing, or each overnight one so far.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_trade_with_fixings(
    trade: *const berm_trade,
    dates: *const berm_date,
    rates: *const f64,
    count: usize,
    out: *mut *mut berm_trade,
) -> berm_status {
    create(out, || {
        let dates = arguments::dates("dates", dates, count, CASH_FLOWS)?;
        Ok(get("trade", trade)?.with_fixings(&dates, array("rates", rates, count, CASH_FLOWS)?)?)
    })
}

/// A trade's schedule, signed for the holder: its "exercises"; the "fixed_flows" and
/// "floating_flows" of its swap or bond; and the "exercise_fixed_flows" and
/// "exercise_floating_flows" that belong to one exercise alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_trade_report(
    trade: *const berm_trade,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || Ok(get("trade", trade)?.report()?.into()))
}

/// Frees a trade. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn berm_trade_free(trade: *mut berm_trade) -> berm_status {
    call(|| free("trade", trade))
}
