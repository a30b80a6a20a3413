/* Every argument that is a handle, given one that is NULL, freed, invented or of another type; and
 * every other pointer given as NULL. */
#include "harness.h"

#define BAD(call) FAILS(call, BERM_INVALID_HANDLE, "pass a live berm_")
#define MISSING(call) REFUSED(call, "is NULL")

static const double ONE = 1, RATE = 0.04, VOL = 0.01;
static const char *const FIT = "mean_reversion=0", *const NORMAL = "type=normal", *const PAYER = "side=payer";

static berm_curve *curve, *new_curve;
static berm_vols *vols, *new_vols;
static berm_trade *trade, *new_trade;
static berm_model *model, *new_model;
static berm_pricer *pricer;
static berm_result *result, *new_result;
static double number;
static size_t size;

static void set_up(void) {
    curve = flat_curve(0.04);
    vols = flat_vols(0.01);
    trade = one_into_nine(PAYER);
    model = hull_white(curve);
    OK(berm_pricer_new(NULL, &pricer));
    OK(berm_evaluate(pricer, model, trade, "price", &result));
}

static void tear_down(void) {
    CHECK(!new_curve && !new_vols && !new_trade && !new_model && !new_result && number == 0 && size == 0);
    OK(berm_curve_free(curve));
    OK(berm_vols_free(vols));
    OK(berm_trade_free(trade));
    OK(berm_model_free(model));
    OK(berm_pricer_free(pricer));
    OK(berm_result_free(result));
}

static void as_curve(void *bad) {
    BAD(berm_curve_discount(bad, 46000, &number));
    BAD(berm_curve_report(bad, &new_result));
    BAD(berm_curve_shifted(bad, NULL, &VOL, 1, NULL, &new_curve));
    BAD(berm_vols_strip_caplets(bad, NULL, vols, NULL, &new_vols));
    BAD(berm_vols_smiles(bad, NULL, vols, NULL, &new_result));
    BAD(berm_model_hull_white(bad, NULL, 0, NULL, &VOL, 1, NULL, &new_model));
    BAD(berm_model_black_karasinski(bad, NULL, 0, NULL, &VOL, 1, NULL, &new_model));
    BAD(berm_model_black_derman_toy(bad, NULL, NULL, &VOL, 1, NULL, &new_model));
    BAD(berm_model_markov_functional(bad, NULL, vols, NULL, 0, FIT, &new_model));
    BAD(berm_model_g2(bad, NULL, 0, VOL, 1, VOL, 0, NULL, &new_model));
    BAD(berm_model_ritchken_sankarasubramanian(bad, NULL, 0, NULL, &VOL, 1, "elasticity=0", &new_model));
    BAD(berm_model_lmm(bad, NULL, NULL, 0, &VOL, 1, 1, NULL, &new_model));
    BAD(berm_model_lmm_calibrate(bad, NULL, NULL, vols, NULL, 0, NULL, &new_model));
    BAD(berm_model_calibrate(bad, NULL, vols, trade, FIT, &new_model));
    BAD(berm_model_calibrate_basket(bad, NULL, vols, NULL, NULL, NULL, NULL, 0, FIT, &new_model));
    BAD(berm_trade_implied_vol(bad, NULL, trade, 0.01, NORMAL, &number));
    if (!bad) return;
    BAD(berm_curve_bootstrap(46000, "swap 5Y", &RATE, 1, bad, NULL, &new_curve));
    BAD(berm_vols_strip_caplets(curve, bad, vols, NULL, &new_vols));
    BAD(berm_vols_smiles(curve, bad, vols, NULL, &new_result));
    BAD(berm_model_hull_white(curve, bad, 0, NULL, &VOL, 1, NULL, &new_model));
    BAD(berm_model_calibrate(curve, bad, vols, trade, FIT, &new_model));
    BAD(berm_model_calibrate_basket(curve, bad, vols, NULL, NULL, NULL, NULL, 0, FIT, &new_model));
    BAD(berm_trade_implied_vol(curve, bad, trade, 0.01, NORMAL, &number));
    BAD(berm_curve_free(bad));
}

static void as_vols(void *bad) {
    BAD(berm_vols_report(bad, &new_result));
    BAD(berm_vols_shifted(bad, NULL, NULL, &VOL, 1, "change=relative", &new_vols));
    BAD(berm_vols_strip_caplets(curve, NULL, bad, NULL, &new_vols));
    BAD(berm_model_with_caplets(model, bad, &new_model));
    BAD(berm_vols_smiles(curve, NULL, bad, NULL, &new_result));
    BAD(berm_model_markov_functional(curve, NULL, bad, NULL, 0, FIT, &new_model));
    BAD(berm_model_calibrate(curve, NULL, bad, trade, FIT, &new_model));
    BAD(berm_model_calibrate_basket(curve, NULL, bad, NULL, NULL, NULL, NULL, 0, FIT, &new_model));
    if (!bad) return;
    BAD(berm_model_lmm_calibrate(curve, NULL, bad, NULL, NULL, 0, NULL, &new_model));
    BAD(berm_model_lmm_calibrate(curve, NULL, NULL, bad, NULL, 0, NULL, &new_model));
    BAD(berm_vols_free(bad));
}

static void as_trade(void *bad) {
    BAD(berm_trade_report(bad, &new_result));
    BAD(berm_trade_with_fees(bad, &RATE, 1, &new_trade));
    BAD(berm_trade_with_fixings(bad, NULL, NULL, 0, &new_trade));
    BAD(berm_trade_implied_vol(curve, NULL, bad, 0.01, NORMAL, &number));
    BAD(berm_model_calibrate(curve, NULL, vols, bad, FIT, &new_model));
    BAD(berm_price(pricer, model, bad, &number));
    BAD(berm_evaluate(pricer, model, bad, "price", &new_result));
    BAD(berm_implied_spread(pricer, model, bad, 1, &number));
    if (bad) BAD(berm_trade_free(bad));
}

static void as_model(void *bad) {
    const berm_model *models[1];
    const berm_trade *trades[1];
    berm_status status = BERM_OK;
    models[0] = bad;
    trades[0] = trade;
    BAD(berm_model_with_caplets(bad, vols, &new_model));
    BAD(berm_model_report(bad, &new_result));
    BAD(berm_price(pricer, bad, trade, &number));
    BAD(berm_price_many(pricer, models, 1, trades, 1, &number, &status));
    CHECK(status == BERM_INVALID_HANDLE);
    BAD(berm_evaluate(pricer, bad, trade, "price", &new_result));
    BAD(berm_implied_spread(pricer, bad, trade, 1, &number));
    if (bad) BAD(berm_model_free(bad));
}

static void as_pricer(void *bad) {
    BAD(berm_price(bad, model, trade, &number));
    BAD(berm_price_many(bad, NULL, 0, NULL, 0, NULL, NULL));
    BAD(berm_evaluate(bad, model, trade, "price", &new_result));
    BAD(berm_implied_spread(bad, model, trade, 1, &number));
    if (bad) BAD(berm_pricer_free(bad));
}

static void as_result(void *bad) {
    BAD(berm_result_values(bad, "price", &number, 1, &size));
    BAD(berm_result_text(bad, "warnings", NULL, 0, &size));
    if (bad) BAD(berm_result_free(bad));
}

static void list_objects(void **objects) {
    objects[0] = curve, objects[1] = vols, objects[2] = trade;
    objects[3] = model, objects[4] = pricer, objects[5] = result;
}

void check_handles(void) {
    void (*const uses[])(void *) = {as_curve, as_vols, as_trade, as_model, as_pricer, as_result};
    void *freed[6], *live[6];
    double price;
    set_up();
    list_objects(freed);
    tear_down();
    set_up();
    list_objects(live);
    for (size_t type = 0; type < COUNT(uses); type++) {
        uses[type](NULL);
        uses[type](freed[type]);
        uses[type](&number);
        uses[type]((void *)(uintptr_t)1);
        uses[type]((void *)UINTPTR_MAX);
        uses[type]((void *)((uintptr_t)live[type] + 1));
        for (size_t other = 0; other < COUNT(live); other++)
            if (other != type) uses[type](live[other]);
    }

    /* A model keeps its curve alive, and NULL may always be freed. */
    price = price_of(model, trade);
    OK(berm_curve_free(curve));
    curve = NULL;
    NEAR(price_of(model, trade), price, 0);
    tear_down();
    vols = NULL, trade = NULL, model = NULL, pricer = NULL, result = NULL;
    tear_down();
}

void check_pointers(void) {
    const berm_date start = day("2026-01-15"), end = day("2035-01-15");
    const double two[] = {0.01, 0.01};
    const berm_model *models[1];
    const berm_trade *trades[1];
    berm_status status;
    int32_t part;
    set_up();
    models[0] = model;
    trades[0] = trade;

    MISSING(berm_date_from_ymd(2026, 1, 15, NULL));
    MISSING(berm_date_to_ymd(start, &part, NULL, &part));
    MISSING(berm_curve_new(start, NULL, &ONE, 1, NULL, &new_curve));
    MISSING(berm_curve_new(start, &end, NULL, 1, NULL, &new_curve));
    MISSING(berm_curve_new(start, &end, &ONE, 1, NULL, NULL));
    MISSING(berm_curve_bootstrap(start, NULL, &RATE, 1, NULL, NULL, &new_curve));
    MISSING(berm_curve_bootstrap(start, "swap 5Y", NULL, 1, NULL, NULL, &new_curve));
    MISSING(berm_curve_bootstrap(start, "swap 5Y", &RATE, 1, NULL, NULL, NULL));
    MISSING(berm_curve_discount(curve, end, NULL));
    MISSING(berm_curve_report(curve, NULL));
    MISSING(berm_curve_shifted(curve, &ONE, NULL, 1, NULL, &new_curve));
    MISSING(berm_vols_shifted(vols, &ONE, &ONE, NULL, 1, "change=relative", &new_vols));
    MISSING(berm_vols_new(NULL, &ONE, NULL, &VOL, 1, NORMAL, &new_vols));
    MISSING(berm_vols_new(&ONE, NULL, NULL, &VOL, 1, NORMAL, &new_vols));
    MISSING(berm_vols_new(&ONE, &ONE, NULL, NULL, 1, NORMAL, &new_vols));
    MISSING(berm_vols_new(&ONE, &ONE, NULL, &VOL, 1, NORMAL, NULL));
    MISSING(berm_vols_strip_caplets(curve, NULL, vols, NULL, NULL));
    MISSING(berm_vols_report(vols, NULL));
    MISSING(berm_vols_sabr(&ONE, &ONE, &VOL, &RATE, &RATE, NULL, 1, NORMAL, &new_vols));
    MISSING(berm_vols_smiles(curve, NULL, vols, NULL, NULL));
    MISSING(berm_trade_swaption(start, end, NULL, 1, &RATE, 1, NULL, 0, PAYER, &new_trade));
    MISSING(berm_trade_swaption(start, end, &ONE, 1, NULL, 1, NULL, 0, PAYER, &new_trade));
    MISSING(berm_trade_swaption(start, end, &ONE, 1, &RATE, 1, NULL, 2, PAYER, &new_trade));
    MISSING(berm_trade_swaption(start, end, &ONE, 1, &RATE, 1, NULL, 0, PAYER, NULL));
    MISSING(berm_trade_cancellable_swap(start, end, NULL, 1, &RATE, 1, NULL, 0, PAYER, &new_trade));
    MISSING(berm_trade_bond(start, end, &ONE, 1, &RATE, 1, NULL, 0, NULL, 1, NULL, &new_trade));
    MISSING(berm_trade_bond(start, end, &ONE, 1, &RATE, 1, NULL, 1, &ONE, 1, NULL, &new_trade));
    MISSING(berm_trade_accreter(start, end, 1, NULL, 1, NULL, 0, &ONE, 1, NULL, &new_trade));
    MISSING(berm_trade_cashflows(NULL, &end, &ONE, 1, NULL, &new_trade));
    MISSING(berm_trade_cashflows(&start, NULL, &ONE, 1, NULL, &new_trade));
    MISSING(berm_trade_cashflows(&start, &end, NULL, 1, NULL, &new_trade));
    MISSING(berm_trade_with_fees(trade, NULL, 1, &new_trade));
    MISSING(berm_trade_with_fixings(trade, &start, NULL, 1, &new_trade));
    MISSING(berm_trade_report(trade, NULL));
    MISSING(berm_trade_implied_vol(curve, NULL, trade, 0.01, NORMAL, NULL));
    MISSING(berm_model_hull_white(curve, NULL, 0, NULL, NULL, 1, NULL, &new_model));
    MISSING(berm_model_hull_white(curve, NULL, 0, NULL, two, 2, NULL, &new_model));
    MISSING(berm_model_hull_white(curve, NULL, 0, NULL, &VOL, 1, NULL, NULL));
    MISSING(berm_model_calibrate(curve, NULL, vols, trade, FIT, NULL));
    MISSING(berm_model_calibrate_basket(curve, NULL, vols, &ONE, NULL, NULL, NULL, 1, FIT, &new_model));
    MISSING(berm_model_black_karasinski(curve, NULL, 0, NULL, NULL, 1, NULL, &new_model));
    MISSING(berm_model_black_derman_toy(curve, NULL, NULL, two, 2, NULL, &new_model));
    MISSING(berm_model_markov_functional(curve, NULL, vols, NULL, 2, FIT, &new_model));
    MISSING(berm_model_g2(curve, NULL, 0, VOL, 1, VOL, 0, NULL, NULL));
    MISSING(berm_model_ritchken_sankarasubramanian(curve, NULL, 0, NULL, NULL, 1, "elasticity=0", &new_model));
    MISSING(berm_model_lmm(curve, NULL, NULL, 2, &VOL, 1, 1, NULL, &new_model));
    MISSING(berm_model_lmm(curve, NULL, &start, 1, NULL, 1, 1, NULL, &new_model));
    MISSING(berm_model_lmm_calibrate(curve, NULL, NULL, vols, NULL, 2, NULL, &new_model));
    MISSING(berm_model_report(model, NULL));
    MISSING(berm_pricer_new(NULL, NULL));
    MISSING(berm_price(pricer, model, trade, NULL));
    MISSING(berm_price_many(pricer, NULL, 1, trades, 1, &number, &status));
    MISSING(berm_price_many(pricer, models, 1, NULL, 1, &number, &status));
    MISSING(berm_price_many(pricer, models, 1, trades, 1, NULL, &status));
    MISSING(berm_price_many(pricer, models, 1, trades, 1, &number, NULL));
    MISSING(berm_evaluate(pricer, model, trade, NULL, &new_result));
    MISSING(berm_evaluate(pricer, model, trade, "price", NULL));
    MISSING(berm_implied_spread(pricer, model, trade, 1, NULL));
    MISSING(berm_implied_vol(0.01, 0.04, 0.04, 1, 1, NORMAL, NULL));
    MISSING(berm_result_values(result, NULL, &number, 1, &size));
    MISSING(berm_result_values(result, "price", NULL, 1, &size));
    MISSING(berm_result_values(result, "price", &number, 1, NULL));
    MISSING(berm_result_text(result, NULL, NULL, 0, &size));
    MISSING(berm_result_text(result, "warnings", NULL, 1, &size));
    MISSING(berm_result_text(result, "warnings", NULL, 0, NULL));

    /* A count past its limit is refused before anything is read. */
    FAILS(berm_curve_new(start, &end, &ONE, SIZE_MAX, NULL, &new_curve), BERM_LIMIT_EXCEEDED, "limit of 50000");
    FAILS(berm_vols_new(&ONE, &ONE, NULL, &VOL, SIZE_MAX, NORMAL, &new_vols), BERM_LIMIT_EXCEEDED, "limit");
    FAILS(berm_trade_swaption(start, end, &ONE, SIZE_MAX, &RATE, 1, NULL, 0, PAYER, &new_trade), BERM_LIMIT_EXCEEDED, "limit");
    FAILS(berm_trade_cashflows(&start, &end, &ONE, 1000001, NULL, &new_trade), BERM_LIMIT_EXCEEDED, "limit");
    FAILS(berm_model_hull_white(curve, NULL, 0, &start, &VOL, SIZE_MAX, NULL, &new_model), BERM_LIMIT_EXCEEDED, "limit");
    FAILS(berm_model_lmm(curve, NULL, &start, 1, &VOL, SIZE_MAX, 2, NULL, &new_model), BERM_LIMIT_EXCEEDED, "limit");
    FAILS(berm_price_many(pricer, models, 1, trades, SIZE_MAX, &number, &status), BERM_LIMIT_EXCEEDED, "limit");
    tear_down();
}
