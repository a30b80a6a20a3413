//! The functions of `include/bermudan.h`. None that opens a file is among them.

use std::ffi::{c_char, c_void};

/// A handle of any type, as the fuzzer also passes the wrong one.
pub type Handle = *mut c_void;
type Out = *mut Handle;
pub type Text = *const c_char;
type Dates = *const i32;
type Numbers = *const f64;

/// Each returns a status.
macro_rules! declare {
    ($($name:ident($($argument:ty),*);)*) => {
        unsafe extern "C" {
            pub safe fn berm_last_error() -> Text;
            $(pub fn $name($(_: $argument),*) -> i32;)*
        }
    };
}

declare! {
    berm_curve_new(i32, Dates, Numbers, usize, Text, Out);
    berm_curve_bootstrap(i32, Text, Numbers, usize, Handle, Text, Out);
    berm_curve_shifted(Handle, Numbers, Numbers, usize, Text, Out);
    berm_curve_discount(Handle, i32, *mut f64);
    berm_curve_forward_rate(Handle, i32, i32, Text, *mut f64);
    berm_curve_swap_rate(Handle, Handle, i32, i32, Text, *mut f64);
    berm_curve_annuity(Handle, i32, i32, Text, *mut f64);
    berm_date_advance(i32, Text, Text, *mut i32);
    berm_date_year_fraction(i32, i32, Text, *mut f64);
    berm_vols_quoted_vol(Handle, Handle, Handle, f64, f64, Numbers, Text, *mut f64);
    berm_curve_report(Handle, Out);
    berm_curve_free(Handle);
    berm_vols_new(Numbers, Numbers, Numbers, Numbers, usize, Text, Out);
    berm_vols_sabr(Numbers, Numbers, Numbers, Numbers, Numbers, Numbers, usize, Text, Out);
    berm_vols_smiles(Handle, Handle, Handle, Text, Out);
    berm_vols_strip_caplets(Handle, Handle, Handle, Text, Out);
    berm_vols_shifted(Handle, Numbers, Numbers, Numbers, usize, Text, Out);
    berm_vols_report(Handle, Out);
    berm_vols_free(Handle);
    berm_model_hull_white(Handle, Handle, f64, Dates, Numbers, usize, Text, Out);
    berm_model_black_karasinski(Handle, Handle, f64, Dates, Numbers, usize, Text, Out);
    berm_model_black_derman_toy(Handle, Handle, Dates, Numbers, usize, Text, Out);
    berm_model_ritchken_sankarasubramanian(Handle, Handle, f64, Dates, Numbers, usize, Text, Out);
    berm_model_g2(Handle, Handle, f64, f64, f64, f64, f64, Text, Out);
    berm_model_markov_functional(Handle, Handle, Handle, Dates, usize, Text, Out);
    berm_model_lmm(Handle, Handle, Dates, usize, Numbers, usize, usize, Text, Out);
    berm_model_lmm_calibrate(Handle, Handle, Handle, Handle, Dates, usize, Text, Out);
    berm_model_calibrate(Handle, Handle, Handle, Handle, Text, Out);
    berm_model_calibrate_basket(Handle, Handle, Handle, Numbers, Numbers, Numbers, Numbers, usize, Text, Out);
    berm_model_with_caplets(Handle, Handle, Out);
    berm_model_report(Handle, Out);
    berm_model_free(Handle);
    berm_pricer_new(Text, Out);
    berm_pricer_free(Handle);
    berm_price(Handle, Handle, Handle, *mut f64);
    berm_price_many(Handle, *const Handle, usize, *const Handle, usize, *mut f64, *mut i32);
    berm_evaluate(Handle, Handle, Handle, Text, Out);
    berm_implied_spread(Handle, Handle, Handle, f64, *mut f64);
    berm_implied_vol(f64, f64, f64, f64, f64, Text, *mut f64);
    berm_trade_implied_vol(Handle, Handle, Handle, f64, Text, *mut f64);
    berm_result_values(Handle, Text, *mut f64, usize, *mut usize);
    berm_result_text(Handle, Text, *mut c_char, usize, *mut usize);
    berm_result_free(Handle);
    berm_trade_swaption(i32, i32, Numbers, usize, Numbers, usize, Dates, usize, Text, Out);
    berm_trade_cancellable_swap(i32, i32, Numbers, usize, Numbers, usize, Dates, usize, Text, Out);
    berm_trade_bond(i32, i32, Numbers, usize, Numbers, usize, Dates, usize, Numbers, usize, Text, Out);
    berm_trade_accreter(i32, i32, f64, Numbers, usize, Dates, usize, Numbers, usize, Text, Out);
    berm_trade_cashflows(Dates, Dates, Numbers, usize, Text, Out);
    berm_trade_with_fees(Handle, Numbers, usize, Out);
    berm_trade_with_fixings(Handle, Dates, Numbers, usize, Out);
    berm_trade_report(Handle, Out);
    berm_trade_free(Handle);
    berm_table_from_text(Text, Text, usize, Text, Out);
    berm_table_from_cells(Text, *const Text, Numbers, usize, usize, Text, Out);
    berm_table_free(Handle);
    berm_vols_from_table(Handle, Handle, Text, Out);
    berm_model_calibrate_table(Handle, Handle, Handle, Handle, Text, Out);
    berm_market_new(Handle, Handle, Text, Out);
    berm_market_with_curve(Handle, Text, Handle, Out);
    berm_market_with_vols(Handle, Text, Handle, Out);
    berm_market_with_fixings(Handle, Handle, Out);
    berm_market_curve(Handle, Text, Out);
    berm_market_report(Handle, Out);
    berm_market_free(Handle);
    berm_book_new(Handle, Handle, Handle, Handle, Text, Out);
    berm_book_price(Handle, Text, Text, Out);
    berm_book_risk(Handle, Text, Text, Out);
    berm_book_revalue(Handle, Handle, Text, Out);
    berm_book_trade(Handle, Text, Out);
    berm_book_model(Handle, Text, Out);
    berm_book_report(Handle, Out);
    berm_book_scenarios(Handle, Handle, Out);
    berm_book_free(Handle);
}
