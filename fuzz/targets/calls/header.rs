//! The functions of `include/bermudan.h`.

use std::ffi::{c_char, c_void};

/// A handle of any type, as the fuzzer also passes the wrong one.
pub type Handle = *mut c_void;
pub type Text = *const c_char;

unsafe extern "C" {
    pub safe fn berm_last_error() -> Text;
    pub fn berm_curve_new(
        _: i32,
        _: *const i32,
        _: *const f64,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_curve_bootstrap(
        _: i32,
        _: Text,
        _: *const f64,
        _: usize,
        _: Handle,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_curve_shifted(
        _: Handle,
        _: *const f64,
        _: *const f64,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_curve_discount(_: Handle, _: i32, _: *mut f64) -> i32;
    pub fn berm_curve_report(_: Handle, _: *mut Handle) -> i32;
    pub fn berm_curve_free(_: Handle) -> i32;
    pub fn berm_vols_new(
        _: *const f64,
        _: *const f64,
        _: *const f64,
        _: *const f64,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_vols_strip_caplets(_: Handle, _: Handle, _: Handle, _: Text, _: *mut Handle)
    -> i32;
    pub fn berm_vols_shifted(
        _: Handle,
        _: *const f64,
        _: *const f64,
        _: *const f64,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_vols_report(_: Handle, _: *mut Handle) -> i32;
    pub fn berm_vols_free(_: Handle) -> i32;
    pub fn berm_model_hull_white(
        _: Handle,
        _: Handle,
        _: f64,
        _: *const i32,
        _: *const f64,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_model_black_karasinski(
        _: Handle,
        _: Handle,
        _: f64,
        _: *const i32,
        _: *const f64,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_model_black_derman_toy(
        _: Handle,
        _: Handle,
        _: *const i32,
        _: *const f64,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_model_markov_functional(
        _: Handle,
        _: Handle,
        _: Handle,
        _: *const i32,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_model_calibrate(
        _: Handle,
        _: Handle,
        _: Handle,
        _: Handle,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_model_calibrate_basket(
        _: Handle,
        _: Handle,
        _: Handle,
        _: *const f64,
        _: *const f64,
        _: *const f64,
        _: *const f64,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_model_report(_: Handle, _: *mut Handle) -> i32;
    pub fn berm_model_free(_: Handle) -> i32;
    pub fn berm_pricer_new(_: Text, _: *mut Handle) -> i32;
    pub fn berm_pricer_free(_: Handle) -> i32;
    pub fn berm_price(_: Handle, _: Handle, _: Handle, _: *mut f64) -> i32;
    pub fn berm_price_many(
        _: Handle,
        _: *const Handle,
        _: usize,
        _: *const Handle,
        _: usize,
        _: *mut f64,
        _: *mut i32,
    ) -> i32;
    pub fn berm_evaluate(_: Handle, _: Handle, _: Handle, _: Text, _: *mut Handle) -> i32;
    pub fn berm_implied_spread(_: Handle, _: Handle, _: Handle, _: f64, _: *mut f64) -> i32;
    pub fn berm_implied_vol(_: f64, _: f64, _: f64, _: f64, _: f64, _: Text, _: *mut f64) -> i32;
    pub fn berm_trade_implied_vol(
        _: Handle,
        _: Handle,
        _: Handle,
        _: f64,
        _: Text,
        _: *mut f64,
    ) -> i32;
    pub fn berm_result_values(_: Handle, _: Text, _: *mut f64, _: usize, _: *mut usize) -> i32;
    pub fn berm_result_text(_: Handle, _: Text, _: *mut c_char, _: usize, _: *mut usize) -> i32;
    pub fn berm_result_free(_: Handle) -> i32;
    pub fn berm_trade_swaption(
        _: i32,
        _: i32,
        _: *const f64,
        _: usize,
        _: *const f64,
        _: usize,
        _: *const i32,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_trade_cancellable_swap(
        _: i32,
        _: i32,
        _: *const f64,
        _: usize,
        _: *const f64,
        _: usize,
        _: *const i32,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_trade_bond(
        _: i32,
        _: i32,
        _: *const f64,
        _: usize,
        _: *const f64,
        _: usize,
        _: *const i32,
        _: usize,
        _: *const f64,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_trade_accreter(
        _: i32,
        _: i32,
        _: f64,
        _: *const f64,
        _: usize,
        _: *const i32,
        _: usize,
        _: *const f64,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_trade_cashflows(
        _: *const i32,
        _: *const i32,
        _: *const f64,
        _: usize,
        _: Text,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_trade_with_fees(_: Handle, _: *const f64, _: usize, _: *mut Handle) -> i32;
    pub fn berm_trade_with_fixings(
        _: Handle,
        _: *const i32,
        _: *const f64,
        _: usize,
        _: *mut Handle,
    ) -> i32;
    pub fn berm_trade_report(_: Handle, _: *mut Handle) -> i32;
    pub fn berm_trade_free(_: Handle) -> i32;
}
