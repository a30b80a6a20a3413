/* Values that would give a wrong price if they were taken: each message names the value or the fix. */
#include <math.h>

#include "harness.h"

/* Each of these frees what it makes, and returns the status. */

static berm_status curve(berm_date first, berm_date second, double value, const char *options) {
    berm_date dates[2];
    double values[2];
    berm_curve *made = NULL;
    berm_status status;
    dates[0] = first, dates[1] = second, values[0] = values[1] = value;
    status = berm_curve_new(day("2025-01-15"), dates, values, 2, options, &made);
    OK(berm_curve_free(made));
    return status;
}

static berm_status quote(double expiry, const double *strike, double vol, const char *options) {
    double tenor = 5;
    berm_vols *made = NULL;
    berm_status status = berm_vols_new(&expiry, &tenor, strike, &vol, 1, options, &made);
    OK(berm_vols_free(made));
    return status;
}

static berm_status swaption(double notional, double rate, const berm_date *exercises, size_t count, const char *options) {
    berm_trade *made = NULL;
    berm_status status = berm_trade_swaption(day("2026-01-15"), day("2035-01-15"), &notional, 1, &rate, 1, exercises,
                                             count, options, &made);
    OK(berm_trade_free(made));
    return status;
}

static berm_status with_options(const char *options) {
    return swaption(1, 0.04, NULL, 0, options);
}

static berm_status model(const berm_curve *discount, const berm_curve *forward, double reversion, double vol) {
    berm_model *made = NULL;
    berm_status status = berm_model_hull_white(discount, forward, reversion, NULL, &vol, 1, NULL, &made);
    OK(berm_model_free(made));
    return status;
}

static void curves(void) {
    berm_date near = day("2026-01-15"), far = day("2030-01-15"), date = 7;
    OK(curve(near, far, 0.96, NULL));
    REFUSED(curve(near, far, NAN, NULL), "values[0] is NaN");
    REFUSED(curve(near, far, INFINITY, NULL), "values[0] is inf");
    REFUSED(curve(far, near, 0.96, NULL), "sort the dates");
    REFUSED(curve(near, near, 0.96, NULL), "repeats 2026-01-15");
    REFUSED(curve(near, 20261221, 0.96, NULL), "for 2026-12-21 pass 46377");
    REFUSED(curve(day("2024-01-15"), far, 0.96, NULL), "before its valuation date");
    REFUSED(curve(near, far, 0.04, NULL), "values=zero");
    REFUSED(curve(near, far, -0.01, NULL), "values=zero");
    REFUSED(curve(near, far, 4, "values=zero"), "pass 4% as 0.04");
    REFUSED(curve(near, far, 0.96, "values=zero"), "values=discount");
    REFUSED(curve(near, far, 0.96, "extrapolation=true"), "the nearest is extrapolate");
    REFUSED(curve(near, far, 0.96, "clock=\xff"), "not UTF-8");
    REFUSED(berm_date_from_ymd(2026, 2, 29, &date), "use 1 to 28");
    REFUSED(berm_date_from_ymd(INT32_MAX, INT32_MIN, 1, &date), "out of range");
    CHECK(date == 7);
}

static void quotes(void) {
    double strike = 0.01, basis_points = 100;
    OK(quote(1, NULL, 0.45, "TYPE = Black;"));
    REFUSED(quote(1, NULL, 0.45, "type=normal"), "type=black");
    REFUSED(quote(1, NULL, 45, "type=black"), "pass 20% as 0.2");
    REFUSED(quote(1, NULL, NAN, "type=black"), "vols[0] is NaN");
    REFUSED(quote(1, NULL, -0.01, "type=normal"), "never spreads");
    REFUSED(quote(46377, NULL, 0.01, "type=normal"), "pass years");
    REFUSED(quote(1, NULL, 0.01, NULL), "type=normal or black");
    REFUSED(quote(1, NULL, 0.01, "type=normal; shift=0.02"), "ignored");
    REFUSED(quote(1, &strike, 0.01, "type=normal"), "strikes=offset or absolute");
    REFUSED(quote(1, &basis_points, 0.01, "type=normal; strikes=offset"), "strikes[0] is 100");
}

static void trades(void) {
    berm_date starts[2], late = day("2034-06-15");
    starts[0] = day("2027-01-15"), starts[1] = day("2026-01-15");
    REFUSED(swaption(1, 4, NULL, 0, "side=payer"), "for 4% pass 0.04");
    REFUSED(swaption(NAN, 0.04, NULL, 0, "side=payer"), "notionals[0] is NaN");
    REFUSED(swaption(-1, 0.04, NULL, 0, "side=payer"), "notionals[0] is -1");
    REFUSED(swaption(1e308, 0.04, NULL, 0, "side=payer"), "1e308");
    REFUSED(swaption(1, 0.04, starts, 0, "side=payer"), "exercises is empty");
    REFUSED(swaption(1, 0.04, starts, 2, "side=payer"), "sort the dates");
    REFUSED(swaption(1, 0.04, starts, 1, "side=payer; convention=eur-estr"), "its notice date, 2027-01-13");
    REFUSED(swaption(1, 0.04, &late, 1, "side=payer"), "enters no period");
    REFUSED(with_options(NULL), "side=payer or receiver");
    REFUSED(with_options("side=payer; fixed_frequncy=6M"), "the nearest is fixed_frequency");
    REFUSED(with_options("side=payer; side=receiver"), "twice");
    REFUSED(with_options("side=payer, notice=2"), "separate options with ;");
    REFUSED(with_options("side=payer; spread=1,002%"), "could be 10.02 or 0.01002");
    REFUSED(with_options("side=payer; spread=25"), "25 bp as 0.0025");
    REFUSED(with_options("side=payer; spread=nan"), "spread is 'nan'");
    REFUSED(with_options("side=payer; notice=-1"), "whole number");
    REFUSED(with_options("side=payer; calendar=paris"), "target");
    REFUSED(with_options("side=payer; fixed_frequency=3M; float_frequency=6M"), "short_first_coupon=true");
    FAILS(with_options("side=payer; float_rate=cms"), BERM_UNSUPPORTED, "CMS coupons");
    FAILS(with_options("side=payer; daily_floor=0"), BERM_UNSUPPORTED, "daily floors");
}

static void models(void) {
    berm_date end = day("2030-01-15");
    double rate = 0.04, one = 1, black = 0.3, price = -1;
    berm_curve *usual = flat_curve(0.04), *negative = flat_curve(-0.005), *brief = NULL, *later = NULL;
    berm_trade *trade = one_into_nine("side=payer");
    berm_vols *vols = NULL;
    berm_model *made = NULL;
    berm_pricer *pricer = NULL;
    berm_result *result = NULL;
    OK(berm_curve_new(day("2025-01-15"), &end, &rate, 1, "values=zero", &brief));
    OK(berm_curve_new(day("2025-01-16"), &end, &rate, 1, "values=zero", &later));
    OK(berm_vols_new(&one, &one, NULL, &black, 1, "type=black", &vols));

    REFUSED(model(usual, later, 0.03, 0.01), "2025-01-15 but the forward curve's is 2025-01-16");
    REFUSED(model(usual, NULL, NAN, 0.01), "mean_reversion is NaN");
    REFUSED(model(usual, NULL, 3, 0.01), "for 3% pass 0.03");
    REFUSED(model(usual, NULL, 0.03, 1), "pass 100 bp as 0.01");
    REFUSED(model(usual, NULL, 0.03, -INFINITY), "vols[0] is -inf");
    REFUSED(berm_model_calibrate(negative, NULL, vols, trade, "mean_reversion=0", &made), "type=normal");
    REFUSED(berm_model_calibrate(usual, NULL, vols, trade, NULL, &made), "mean_reversion is missing");
    REFUSED(berm_model_calibrate(brief, NULL, vols, trade, "mean_reversion=0", &made), "extrapolate=true");
    REFUSED(berm_pricer_new("accuracy=1e-15", &pricer), "1e-11");
    REFUSED(berm_pricer_new("acuracy=1e-8", &pricer), "the nearest is accuracy");

    made = hull_white(brief);
    OK(berm_pricer_new(NULL, &pricer));
    REFUSED(berm_price(pricer, made, trade, &price),
            "curve ends 2030-01-15 but the trade pays on 2035-01-15; extend it or set extrapolate=true");
    REFUSED(berm_evaluate(pricer, made, trade, "price,vegas", &result), "the nearest is vega");
    OK(berm_model_free(made));
    OK(berm_model_hull_white(usual, NULL, -1.5, NULL, &rate, 1, NULL, &made));
    FAILS(berm_price(pricer, made, trade, &price), BERM_LIMIT_EXCEEDED, "raise mean_reversion");
    CHECK(price == -1 && !result);

    OK(berm_model_free(made));
    OK(berm_pricer_free(pricer));
    OK(berm_vols_free(vols));
    OK(berm_trade_free(trade));
    OK(berm_curve_free(usual));
    OK(berm_curve_free(negative));
    OK(berm_curve_free(brief));
    OK(berm_curve_free(later));
}

void check_bad_values(void) {
    curves();
    quotes();
    trades();
    models();
}
