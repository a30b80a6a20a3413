//! Any sequence of C calls, on live, freed, wrong and invented handles.
//!
//! Every `unsafe` here is a call whose pointers are NULL or valid for their counts.
#![no_main]

mod books;
mod header;
mod host;

use std::ptr;

use bermudan_fuzz::{CALIBRATIONS, Draw, METHODS, REVERSION, SHAPE, briefly};

use crate::header::*;
use crate::host::Kind::{Curve, Model, Pricer, Result, Trade, Vols};
use crate::host::{BUFFER_TOO_SMALL, Host, OK};

const TODAY: i32 = Draw::TODAY;

fn curve(h: &mut Host, out: *mut Handle) -> i32 {
    let (today, n) = (if h.draw.rarely() { h.draw.date(TODAY) } else { TODAY }, h.count(2));
    unsafe {
        match h.draw.below(3) {
            0 => {
                let options = h.options("curve", &["values=zero", "extrapolate=true"]);
                berm_curve_new(today, h.dates(n, today), h.numbers(n, 0.02), n, options, out)
            }
            1 => {
                let instruments = h.draw.instruments(n);
                let (instruments, quotes) = (h.text(instruments), h.numbers(n, 0.02));
                let options = h.options("bootstrap", &["extrapolate=true"]);
                berm_curve_bootstrap(today, instruments, quotes, n, h.optional(Curve), options, out)
            }
            _ => {
                let (tenors, shifts) = (h.maybe(|h| h.times(n, 2.0)), h.numbers(n, 0.001));
                berm_curve_shifted(h.handle(Curve), tenors, shifts, n, ptr::null(), out)
            }
        }
    }
}

fn vols(h: &mut Host, out: *mut Handle) -> i32 {
    let n = h.count(1);
    unsafe {
        match h.draw.below(4) {
            3 => {
                let [expiries, tenors, alphas, betas, rhos, nus] =
                    [2.0, 1.0, 0.02, 0.2, 0.1, 0.2].map(|size| h.numbers(n, size));
                let options = h.options("sabr", &["type=normal"]);
                berm_vols_sabr(expiries, tenors, alphas, betas, rhos, nus, n, options, out)
            }
            0 => {
                let (kind, size) = h.draw.pick(&[("type=normal", 0.005), ("type=black", 0.15)]);
                let strikes = h.maybe(|h| h.times(n, 0.005));
                let required = [kind, if strikes.is_null() { "" } else { "strikes=absolute" }];
                let (expiries, tenors) = (h.numbers(n, 2.0), h.numbers(n, 1.0));
                let options = h.options("vols", &required);
                berm_vols_new(expiries, tenors, strikes, h.numbers(n, size), n, options, out)
            }
            1 => {
                let (discount, forward, caps) =
                    (h.handle(Curve), h.optional(Curve), h.handle(Vols));
                berm_vols_strip_caplets(
                    discount,
                    forward,
                    caps,
                    h.options("strip_caplets", &[]),
                    out,
                )
            }
            _ => {
                let [expiries, tenors] = [(); 2].map(|()| h.maybe(|h| h.numbers(n, 2.0)));
                let options = h.options("vols_shifted", &["change=absolute"]);
                berm_vols_shifted(
                    h.handle(Vols),
                    expiries,
                    tenors,
                    h.numbers(n, 1e-3),
                    n,
                    options,
                    out,
                )
            }
        }
    }
}

fn trade(h: &mut Host, out: *mut Handle) -> i32 {
    let start = h.draw.date(TODAY);
    let end = h.draw.date(start.wrapping_add(730));
    let [n, r, d, p] = [1, 1, 0, 1].map(|usual| h.count(usual));
    let (notionals, rates, prices) = (h.numbers(n, 1e6), h.numbers(r, 0.02), h.numbers(p, 1.0));
    let dates = if d == 0 { ptr::null() } else { h.dates(d, start.wrapping_sub(91)) };
    unsafe {
        match h.draw.below(7) {
            0 => {
                let options = h.options("swaption", &["side=payer"]);
                berm_trade_swaption(start, end, notionals, n, rates, r, dates, d, options, out)
            }
            1 => {
                let text = h.options("cancellable_swap", &["side=payer"]);
                berm_trade_cancellable_swap(start, end, notionals, n, rates, r, dates, d, text, out)
            }
            2 => {
                let text = h.options("bond", &[]);
                berm_trade_bond(start, end, notionals, n, rates, r, dates, d, prices, p, text, out)
            }
            3 => {
                let (notional, text) = (h.draw.number(1e6), h.options("bond", &[]));
                berm_trade_accreter(start, end, notional, rates, r, dates, d, prices, p, text, out)
            }
            4 => {
                let exercises = (0..d).map(|_| h.draw.date(TODAY)).collect();
                let (exercises, payments) = (h.array(exercises), h.dates(d, start));
                berm_trade_cashflows(exercises, payments, h.numbers(d, 1e6), d, ptr::null(), out)
            }
            5 => berm_trade_with_fees(h.handle(Trade), h.numbers(n, 1e3), n, out),
            _ => berm_trade_with_fixings(h.handle(Trade), h.dates(r, TODAY - 730), rates, r, out),
        }
    }
}

fn model(h: &mut Host, out: *mut Handle) -> i32 {
    let (discount, forward, n) = (h.handle(Curve), h.optional(Curve), h.count(1));
    let (reversion, steps) = (h.draw.number(0.03), h.dates(n.saturating_sub(1), TODAY));
    unsafe {
        match h.draw.below(11) {
            10 => berm_model_with_caplets(h.handle(Model), h.handle(Vols), out),
            0 => {
                let (vols, text) = (h.numbers(n, 0.005), h.options("hull_white", &[]));
                berm_model_hull_white(discount, forward, reversion, steps, vols, n, text, out)
            }
            1 => {
                let (vols, text) = (h.numbers(n, 0.15), h.options("black_karasinski", &[]));
                berm_model_black_karasinski(discount, forward, reversion, steps, vols, n, text, out)
            }
            2 => {
                let (vols, text) = (h.numbers(n, 0.15), h.options("black_derman_toy", &[]));
                berm_model_black_derman_toy(discount, forward, steps, vols, n, text, out)
            }
            3 => {
                let (vols, dates) = (h.handle(Vols), h.dates(n + 1, TODAY));
                let text = h.options("markov_functional", &[REVERSION[0], "kind=swap"]);
                berm_model_markov_functional(discount, forward, vols, dates, n + 1, text, out)
            }
            4 => {
                let (vols, trade) = (h.handle(Vols), h.handle(Trade));
                let required = h.draw.pick(&CALIBRATIONS);
                let text = h.options("calibrate", required);
                berm_model_calibrate(discount, forward, vols, trade, text, out)
            }
            5 => {
                let (vols, a) = (h.numbers(n, 0.03), reversion);
                let text = h.options("ritchken_sankarasubramanian", &["elasticity=0.5"]);
                berm_model_ritchken_sankarasubramanian(
                    discount, forward, a, steps, vols, n, text, out,
                )
            }
            6 => {
                let [sigma, b, eta, rho] =
                    [0.005, 0.3, 0.005, -0.3].map(|usual| h.draw.number(usual));
                berm_model_g2(discount, forward, reversion, sigma, b, eta, rho, ptr::null(), out)
            }
            7 => {
                let (count, factors) = (h.count(8), h.count(2));
                let (dates, loadings) = (h.dates(count, TODAY - 91), h.numbers(n * factors, 0.1));
                let text = h.options("lmm", &[]);
                berm_model_lmm(discount, forward, dates, count, loadings, n, factors, text, out)
            }
            8 => {
                let (count, caplets, swaptions) = (h.count(8), h.optional(Vols), h.optional(Vols));
                let (dates, text) = (h.dates(count, TODAY - 91), h.options("lmm_calibrate", SHAPE));
                berm_model_lmm_calibrate(
                    discount, forward, caplets, swaptions, dates, count, text, out,
                )
            }
            _ => {
                let [e, t] = [(); 2].map(|()| if n == 0 { ptr::null() } else { h.numbers(n, 2.0) });
                let [k, w] = [0.02, 1.0].map(|usual| h.maybe(|h| h.numbers(n, usual)));
                let (vols, text) = (h.handle(Vols), h.options("calibrate_basket", REVERSION));
                berm_model_calibrate_basket(discount, forward, vols, e, t, k, w, n, text, out)
            }
        }
    }
}

fn pricer(h: &mut Host, out: *mut Handle) -> i32 {
    let required = h.draw.pick(&METHODS);
    unsafe { berm_pricer_new(h.options("pricer", required), out) }
}

fn result(h: &mut Host, out: *mut Handle) -> i32 {
    unsafe {
        match h.draw.below(13) {
            12 => {
                let (discount, forward) = (h.handle(Curve), h.optional(Curve));
                berm_vols_smiles(discount, forward, h.handle(Vols), h.options("smiles", &[]), out)
            }
            8 => berm_curve_report(h.handle(Curve), out),
            9 => berm_vols_report(h.handle(Vols), out),
            10 => berm_trade_report(h.handle(Trade), out),
            11 => berm_model_report(h.handle(Model), out),
            _ => {
                let measures = h.draw.measures();
                berm_evaluate(
                    h.handle(Pricer),
                    h.handle(Model),
                    h.handle(Trade),
                    h.text(measures),
                    out,
                )
            }
        }
    }
}

fn number(h: &mut Host, out: *mut f64) -> i32 {
    unsafe {
        let (start, end) = (h.draw.date(TODAY + 365), h.draw.date(TODAY + 3650));
        match h.draw.below(14) {
            8 => berm_curve_forward_rate(
                h.handle(Curve),
                start,
                end,
                h.options("forward_rate", &[]),
                out,
            ),
            9 => {
                let (discount, forward) = (h.handle(Curve), h.optional(Curve));
                berm_curve_swap_rate(
                    discount,
                    forward,
                    start,
                    end,
                    h.options("swap_rate", &[]),
                    out,
                )
            }
            10 => berm_curve_annuity(h.handle(Curve), start, end, h.options("swap_rate", &[]), out),
            11 => berm_date_year_fraction(start, end, h.text("act/act".into()), out),
            12 => {
                let (sign, unit) =
                    (["", "-"][h.draw.below(2)], ["BD", "D", "M", "Y"][h.draw.below(4)]);
                let (count, mut moved) = (h.draw.below(200), 0);
                let period = h.text(format!("{sign}{count}{unit}"));
                let status =
                    berm_date_advance(start, period, h.options("advance", &[]), &raw mut moved);
                if status == OK {
                    berm_date_year_fraction(start, moved, h.text("30/360".into()), out)
                } else {
                    status
                }
            }
            13 => {
                let (discount, forward, vols) =
                    (h.optional(Curve), h.optional(Curve), h.handle(Vols));
                let (expiry, tenor, strike) =
                    (h.draw.number(2.0), h.draw.number(5.0), h.maybe(|h| h.numbers(1, 0.04)));
                berm_vols_quoted_vol(
                    discount,
                    forward,
                    vols,
                    expiry,
                    tenor,
                    strike,
                    h.options("quoted_vol", &[]),
                    out,
                )
            }
            4 => berm_curve_discount(h.handle(Curve), h.draw.date(TODAY), out),
            5 => {
                let price = h.draw.number(5e5);
                berm_implied_spread(h.handle(Pricer), h.handle(Model), h.handle(Trade), price, out)
            }
            6 => {
                let [price, forward, strike, expiry, annuity] =
                    [0.01, 0.02, 0.02, 1.0, 4.0].map(|usual| h.draw.number(usual));
                let options = h.options("implied_vol", &["type=normal", "side=payer"]);
                berm_implied_vol(price, forward, strike, expiry, annuity, options, out)
            }
            7 => {
                let (discount, forward) = (h.handle(Curve), h.optional(Curve));
                let (price, text) =
                    (h.draw.number(1e4), h.options("trade_implied_vol", &["type=black"]));
                berm_trade_implied_vol(discount, forward, h.handle(Trade), price, text, out)
            }
            _ => berm_price(h.handle(Pricer), h.handle(Model), h.handle(Trade), out),
        }
    }
}

fn price_many(h: &mut Host) {
    let n = h.draw.below(3) + 1;
    let m = h.draw.pick(&[1, n]);
    let [models, trades] = [(Model, m), (Trade, n)].map(|(kind, count)| {
        let handles = (0..count).map(|_| h.handle(kind)).collect();
        h.array(handles)
    });
    let (mut prices, mut statuses) = (vec![f64::NAN; n], vec![-1; n]);
    let (to_prices, to_statuses) = (prices.as_mut_ptr(), statuses.as_mut_ptr());
    let status =
        unsafe { berm_price_many(h.handle(Pricer), models, m, trades, n, to_prices, to_statuses) };
    assert_eq!(h.check(status), statuses.iter().all(|&status| status == OK));
    assert!(prices.iter().zip(statuses).all(|(price, status)| price.is_finite() == (status == OK)));
}

/// Reads one of a result's tables into buffers that may be too small, and must not be overrun.
fn read(h: &mut Host) {
    let (result, mut names, mut size) = (h.handle(Result), [0u8; 1_000], 0);
    let status = unsafe {
        berm_result_text(
            result,
            c"names".as_ptr(),
            names.as_mut_ptr().cast(),
            names.len(),
            &mut size,
        )
    };
    if !h.check(status) {
        return;
    }
    let names: Vec<&str> = str::from_utf8(&names[..size]).unwrap().split('\n').collect();
    let name = h.draw.pick(&names).to_owned() + h.draw.pick(&["", ".columns", ".date", "."]);
    let name = if h.draw.rarely() { h.draw.any() } else { name };
    let (name, room) = (h.text(name), h.draw.below(64));
    let (mut values, mut text) = (vec![-1.0; room + 1], vec![1; room + 1]);
    let status = unsafe { berm_result_values(result, name, values.as_mut_ptr(), room, &mut size) };
    assert!(h.check(status) || status != BUFFER_TOO_SMALL || size > room);
    let status = unsafe { berm_result_text(result, name, text.as_mut_ptr(), room, &mut size) };
    assert!(!h.check(status) || room == 0 || text[size] == 0);
    assert!(values[room] == -1.0 && text[room] == 1);
}

fn step(host: &mut Host, choice: usize) {
    briefly(|| match choice {
        0 => host.make(Curve, curve),
        1 => host.make(Vols, vols),
        2 => host.make(Trade, trade),
        3 => host.make(Model, model),
        4 => host.make(Pricer, pricer),
        5 | 6 => host.make(Result, result),
        7 => host.number(number),
        8 => price_many(host),
        9 => read(host),
        10 => host.free(),
        _ => books::step(host),
    });
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // With no bytes to draw from, each step makes a sound object.
    let mut host = Host::new(Draw::new(&[]));
    (0..5).for_each(|choice| step(&mut host, choice));
    books::begin(&mut host);
    host.draw = Draw::new(bytes);
    for _ in 0..12 {
        if !host.draw.is_spent() {
            let choice = host.draw.below(15);
            step(&mut host, choice);
        }
    }
    briefly(|| {
        host.number(|h, out| unsafe {
            berm_price(h.handle(Pricer), h.handle(Model), h.handle(Trade), out)
        })
    });
});
