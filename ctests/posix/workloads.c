#include "workloads.h"

#include <stdio.h>

#include "../harness.h"

/* Skipped once an earlier call has failed. */
#define THEN(call) (status = status == BERM_OK ? (call) : status)

enum { MANY = 450000, QUOTES = 100000, PILLARS = 50000, SWAPS = 100000 };

berm_curve *workload_curve;
static berm_vols *vols;
static berm_date today, notices[MANY], payments[MANY], days[PILLARS];
static double smalls[MANY], expiries[QUOTES], tenors[QUOTES], strikes[QUOTES];

void prepare_workloads(void) {
    const double rate = 0.03;
    const berm_date end = day("2190-01-15");
    today = day("2025-01-15");
    OK(berm_curve_new(today, &end, &rate, 1, "values=zero", &workload_curve));
    vols = flat_vols(0.005);
    for (int i = 0; i < MANY; i++) notices[i] = today + 100 + i % 3, payments[i] = today + 200 + i % 9000, smalls[i] = 0.005;
    for (int i = 0; i < PILLARS; i++) days[i] = today + 1 + i;
    for (int i = 0; i < QUOTES; i++) expiries[i] = 1 + i / 10000, tenors[i] = 1 + i / 2000 % 5, strikes[i] = (i % 2000 - 1000) * 1e-5;
}

berm_trade *workload_trade(int years, const char *terms, berm_status *status) {
    const double notional = 1, rate = 0.03;
    char options[200];
    berm_trade *trade = NULL;
    berm_date end = 0;
    snprintf(options, sizeof options, "side=payer; %s", terms);
    berm_date_from_ymd(2026 + years, 1, 15, &end);
    *status = berm_trade_swaption(today + 365, end, &notional, 1, &rate, 1, NULL, 0, options, &trade);
    return trade;
}

static berm_status evaluate(const char *options, const berm_model *model, const berm_trade *trade, const char *measures,
                            double *price) {
    berm_pricer *pricer = NULL;
    berm_result *result = NULL;
    size_t count;
    berm_status status = berm_pricer_new(options, &pricer);
    THEN(berm_evaluate(pricer, model, trade, measures, &result));
    THEN(berm_result_values(result, "price", price, 1, &count));
    berm_result_free(result), berm_pricer_free(pricer);
    return status;
}

berm_status run_workload(const Workload *workload, double *price) {
    berm_status status;
    berm_trade *trade = workload_trade(workload->years, workload->terms, &status);
    berm_model *model = NULL;
    THEN(berm_model_calibrate(workload_curve, NULL, vols, trade, workload->model, &model));
    THEN(evaluate(workload->pricer, model, trade, workload->measures, price));
    berm_model_free(model), berm_trade_free(trade);
    return status;
}

/* Reads a table's size, which copies it, and frees the result. */
static berm_status count_of(berm_status status, berm_result *result, const char *name, double *number) {
    size_t count = 0, length;
    THEN(berm_result_values(result, name, NULL, 0, &count));
    THEN(berm_result_text(result, name, NULL, 0, &length));
    berm_result_free(result);
    *number = (double)count;
    return status;
}

static berm_status given_model(const berm_curve *curve, berm_model **model) {
    return berm_model_hull_white(curve, NULL, 0.03, NULL, smalls, 1, NULL, model);
}

static berm_status cash_flows(double *number) {
    berm_trade *trade = NULL, *with_fees = NULL;
    berm_model *model = NULL;
    berm_result *result = NULL;
    berm_status status = berm_trade_cashflows(notices, payments, smalls, MANY, NULL, &trade);
    THEN(berm_trade_with_fees(trade, smalls, 1, &with_fees));
    berm_trade_free(with_fees);
    THEN(given_model(workload_curve, &model));
    THEN(evaluate(NULL, model, trade, "price, cashflows", number));
    THEN(berm_trade_report(trade, &result));
    berm_model_free(model), berm_trade_free(trade);
    return count_of(status, result, "exercise_fixed_flows", number);
}

static berm_status daily_curve(double *number) {
    berm_curve *curve = NULL, *shifted = NULL;
    berm_model *model = NULL;
    berm_status status;
    berm_trade *trade = workload_trade(5, "", &status);
    THEN(berm_curve_new(today, days, smalls, PILLARS, "values=zero", &curve));
    THEN(berm_curve_shifted(curve, NULL, smalls, 1, NULL, &shifted));
    THEN(given_model(shifted, &model));
    THEN(evaluate("threads=2", model, trade, "price, delta_discount, gamma", number));
    berm_model_free(model), berm_trade_free(trade), berm_curve_free(shifted), berm_curve_free(curve);
    return status;
}

/* A step with almost no variance needs a very fine grid. */
static berm_status fine_grid(double *number) {
    const berm_date steps[] = {today + 365, today + 730};
    const double step_vols[] = {0.01, 3e-7, 0.01};
    berm_model *model = NULL;
    berm_status status;
    berm_trade *trade = workload_trade(4, "", &status);
    THEN(berm_model_hull_white(workload_curve, NULL, 0.03, steps, step_vols, 3, NULL, &model));
    THEN(evaluate("accuracy=1e-11", model, trade, "price, vega, error, exercise_probabilities, exercise_boundary", number));
    berm_model_free(model), berm_trade_free(trade);
    return status;
}

static berm_status wide_smiles(double *number) {
    berm_vols *cube = NULL, *shifted = NULL;
    berm_model *model = NULL;
    berm_result *result = NULL;
    berm_status status;
    berm_trade *trade = workload_trade(5, "", &status);
    THEN(berm_vols_new(expiries, tenors, strikes, smalls, QUOTES, "type=normal; strikes=offset", &cube));
    THEN(berm_vols_shifted(cube, NULL, NULL, smalls, 1, "change=relative", &shifted));
    THEN(berm_model_calibrate(workload_curve, NULL, shifted, trade, "mean_reversion=0.03", &model));
    THEN(evaluate(NULL, model, trade, "price, vega", number));
    THEN(berm_vols_smiles(workload_curve, NULL, cube, NULL, &result));
    berm_model_free(model), berm_trade_free(trade), berm_vols_free(shifted), berm_vols_free(cube);
    return count_of(status, result, "arbitrage", number);
}

/* A market model with a date each month, and as many factors as are asked for. */
static berm_status many_factors(size_t factors, const char *pricer, double *number) {
    static double loadings[1000];
    berm_date dates[130];
    berm_model *model = NULL;
    berm_status status;
    berm_trade *trade = workload_trade(2, "", &status);
    for (int i = 0; i < 130; i++) dates[i] = today + 30 * i;
    for (size_t i = 0; i < factors; i++) loadings[i] = 0.005;
    THEN(berm_model_lmm(workload_curve, NULL, dates, COUNT(dates), loadings, 1, factors, NULL, &model));
    THEN(evaluate(pricer, model, trade, "price", number));
    berm_model_free(model), berm_trade_free(trade);
    return status;
}

static berm_status simulated_factors(double *number) {
    return many_factors(1000, "paths=1; training_paths=32; steps=100; sampling=random; threads=2", number);
}

static berm_status branching_factors(double *number) {
    const berm_date dates[] = {today + 365, today + 730, today + 1095};
    berm_model *model = NULL;
    berm_status status;
    berm_trade *trade = workload_trade(1, "", &status);
    THEN(berm_model_lmm(workload_curve, NULL, dates, COUNT(dates), smalls, 1, 1000, NULL, &model));
    THEN(evaluate("method=simplex-tree; branches=4096; alignment=false; threads=2", model, trade, "price", number));
    berm_model_free(model), berm_trade_free(trade);
    return status;
}

/* None of the trades is a handle, so each has a message. */
static berm_status long_list(double *number) {
    static const berm_trade *trades[MANY];
    static berm_status statuses[MANY];
    static double prices[MANY];
    berm_model *model = NULL;
    berm_pricer *pricer = NULL;
    berm_status status = given_model(workload_curve, &model);
    THEN(berm_pricer_new("threads=2", &pricer));
    THEN(berm_price_many(pricer, (const berm_model *const *)&model, 1, trades, MANY, prices, statuses));
    berm_pricer_free(pricer), berm_model_free(model);
    *number = statuses[MANY - 1];
    return status == BERM_INVALID_HANDLE ? BERM_OK : status;
}

static berm_status small_objects(double *number) {
    static berm_curve *curves[20000];
    berm_status status = BERM_OK;
    for (size_t i = 0; i < COUNT(curves); i++) THEN(berm_curve_new(today, days, smalls, 100, "values=zero", curves + i));
    for (size_t i = 0; i < COUNT(curves); i++) berm_curve_free(curves[i]), curves[i] = NULL;
    *number = 1;
    return status;
}

/* A table of plain swaps, each with a label of its own, priced by trade and in total. */
static berm_status long_book(double *number) {
    static char text[60 * SWAPS];
    static const char shifts[] = "scenario,type,shift\nup,curve,0.01\ndown,curve,-0.01\n";
    berm_table *trades = NULL, *scenarios = NULL;
    berm_market *empty = NULL, *market = NULL;
    berm_book *book = NULL;
    berm_result *result = NULL;
    int length = sprintf(text, "id,book,notional,comment\r\n");
    berm_status status = berm_market_new(NULL, NULL, NULL, &empty);
    for (int i = 0; i < SWAPS; i++) length += sprintf(text + length, "swap %d,book %d,1m,a hedge of a Bermudan\r\n", i, i);
    THEN(berm_market_with_curve(empty, "flat", workload_curve, &market));
    THEN(berm_table_from_text("trades", text, (size_t)length, NULL, &trades));
    THEN(berm_table_from_text("shifts", shifts, sizeof shifts - 1, NULL, &scenarios));
    THEN(berm_book_new(trades, market, NULL, NULL, "type=swap; side=payer; rate=3%; start=1Y; end=1Y", &book));
    THEN(berm_book_revalue(book, scenarios, "threads=2", &result));
    status = count_of(status, result, "id", number), result = NULL;
    THEN(berm_book_risk(book, "delta_discount", "by=book; threads=2", &result));
    berm_book_free(book), berm_table_free(trades), berm_table_free(scenarios), berm_market_free(market), berm_market_free(empty);
    return count_of(status, result, "book", number);
}

const LargeInput large_inputs[] = {
    {"cash flows", cash_flows},
    {"a daily curve", daily_curve},
    {"a fine grid", fine_grid},
    {"wide smiles", wide_smiles},
    {"a simulation of many factors", simulated_factors},
    {"a simplex tree of many factors", branching_factors},
    {"a long list of trades", long_list},
    {"a long book", long_book},
    {"many small objects", small_objects},
};
const size_t large_input_count = COUNT(large_inputs);
