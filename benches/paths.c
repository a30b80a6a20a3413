/* Times simulation and G2++ through the C API, by the wall clock. Each line is a name, the least
 * seconds of some calls, a value and its error. paths.py sets these beside QuantLib's. */
#define _POSIX_C_SOURCE 199309L
#include <math.h>
#include <string.h>

#include "common.h"

static const char *only = "";

static berm_date month(int count) {
    berm_date date;
    OK(berm_date_from_ymd(2025 + count / 12, 1 + count % 12, 15, &date));
    return date;
}

static berm_curve *flat(double rate) {
    berm_date end = month(360);
    berm_curve *curve;
    OK(berm_curve_new(month(0), &end, &rate, 1, "values=zero; clock=30/360", &curve));
    return curve;
}

static berm_trade *payer(int first, int end, double rate, const char *options) {
    const double notional = 1;
    berm_trade *trade;
    OK(berm_trade_swaption(month(first), month(end), &notional, 1, &rate, 1, NULL, 0, options, &trade));
    return trade;
}

/* That of peers/ql_lmm.cpp: 20 semiannual forwards of 4%, with three factors. */
static berm_model *twenty_forwards(void) {
    const char *shape = "factors=3; hump=0, 0, 0, 0.2; correlation_decay=0.1";
    berm_date dates[21];
    berm_model *model;
    for (int i = 0; i < 21; i++) dates[i] = month(6 + 6 * i);
    OK(berm_model_lmm_calibrate(flat(2 * log(1.02)), NULL, NULL, NULL, dates, 21, shape, &model));
    return model;
}

/* Andersen's: quarterly forwards of 10% for 11 years. */
static berm_model *two_factors(void) {
    berm_date dates[45];
    double loadings[44][2];
    berm_model *model;
    for (int i = 0; i < 45; i++) dates[i] = month(3 * i);
    for (int i = 0; i < 44; i++) {
        loadings[i][0] = 0.15;
        loadings[i][1] = 0.15 - sqrt(0.009 * 0.25 * (i + 1));
    }
    OK(berm_model_lmm(flat(4 * log(1.025)), NULL, dates, 45, loadings[0], 44, 2, NULL, &model));
    return model;
}

static double first(const berm_result *result, const char *name) {
    double value;
    size_t count;
    return berm_result_values(result, name, &value, 1, &count) == BERM_OK ? value : 0;
}

static void time_call(const char *name, const berm_model *model, const berm_trade *trade, const char *options,
                      const char *measures, int calls) {
    double best = 1e9, value = 0, error = 0;
    berm_pricer *pricer;
    if (strncmp(name, only, strlen(only)) != 0) return;
    OK(berm_pricer_new(options, &pricer));
    for (int call = 0; call < calls; call++) {
        double start = seconds(CLOCK_MONOTONIC);
        berm_result *result;
        OK(berm_evaluate(pricer, model, trade, measures, &result));
        best = fmin(best, seconds(CLOCK_MONOTONIC) - start);
        value = first(result, "price") + first(result, "europeans");
        error = first(result, "error");
        OK(berm_result_free(result));
    }
    OK(berm_pricer_free(pricer));
    printf("%s %.6f %.12f %.12f\n", name, best, value, error);
}

int main(int argc, char **argv) {
    const char *semiannual = "side=payer; fixed_frequency=6M";
    berm_model *twenty = twenty_forwards(), *two = two_factors(), *g2;
    /* The last caplet takes every forward through every step, as QuantLib's loop does. */
    berm_trade *caplet = payer(120, 126, 0.04, semiannual), *bermudan = payer(6, 126, 0.04, semiannual);
    berm_trade *longest = payer(12, 132, 0.1, "side=payer; fixed_frequency=3M");
    char options[100];
    if (argc > 1) only = argv[1];

    time_call("paths-1", twenty, caplet, "paths=1048576; threads=1", "europeans", 3);
    time_call("paths-2", twenty, caplet, "paths=1048576; threads=2", "europeans", 3);
    time_call("bermudan-1", twenty, bermudan, "paths=1048576; threads=1", "price, error", 3);
    time_call("bermudan-2", twenty, bermudan, "paths=1048576; threads=2", "price, error", 3);
    for (int seed = 1; seed <= 4; seed++) {
        snprintf(options, sizeof options, "threads=1; seed=%d", seed);
        time_call("default", two, longest, options, "price, error", 1);
        snprintf(options, sizeof options, "threads=1; seed=%d; sampling=random; controls=false; paths=262144", seed);
        time_call("plain", two, longest, options, "price, error", 1);
    }
    time_call("training", two, longest, "threads=1", "training_price", 3);

    OK(berm_model_g2(flat(0.04), NULL, 0.03, 0.01, 0.5, 0.008, -0.7, NULL, &g2));
    time_call("g2", g2, payer(12, 120, 0.04, "side=payer"), "threads=1", "price", 20);
    time_call("g2-fine", g2, payer(12, 120, 0.04, "side=payer"), "threads=1; accuracy=1e-8", "price", 1);
    return 0;
}
