/* The trade of docs/tutorial.md: from SOFR par rates and a volatility matrix to its price, risk and boundary. */
#include <bermudan.h>
#include <stdio.h>
#include <stdlib.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

static void check(berm_status status) {
    if (status == BERM_OK) return;
    fprintf(stderr, "%s\n", berm_last_error());
    exit(EXIT_FAILURE);
}

static berm_date date(int32_t year, int32_t month, int32_t day) {
    berm_date found = 0;
    check(berm_date_from_ymd(year, month, day, &found));
    return found;
}

/* The quotes of examples/sofr/quotes.csv. */
static berm_curve *sofr_curve(void) {
    const char *instruments = "ois 1M, ois 6M, ois 1Y, ois 2Y, ois 3Y, ois 5Y, ois 7Y, ois 10Y, ois 15Y";
    const double rates[] = {0.0367, 0.0358, 0.0346, 0.0337, 0.0340, 0.0352, 0.0366, 0.0384, 0.0406};
    berm_curve *curve = NULL;
    check(berm_curve_bootstrap(date(2026, 1, 15), instruments, rates, COUNT(rates), NULL, "convention=usd-sofr",
                               &curve));
    return curve;
}

/* The matrix of examples/sofr/vols.csv. Each quote has its own expiry and tenor, in years. */
static berm_vols *sofr_vols(void) {
    const double expiries[] = {1, 1, 1, 1, 2, 2, 2, 2, 5, 5, 5, 5, 10, 10, 10, 10};
    const double tenors[] = {1, 2, 5, 10, 1, 2, 5, 10, 1, 2, 5, 10, 1, 2, 5, 10};
    const double quotes[] = {
        0.0078, 0.0080, 0.0079, 0.0076,
        0.0084, 0.0084, 0.0082, 0.0079,
        0.0087, 0.0086, 0.0084, 0.0081,
        0.0084, 0.0083, 0.0081, 0.0078,
    };
    berm_vols *vols = NULL;
    check(berm_vols_new(expiries, tenors, NULL, quotes, COUNT(quotes), "type=normal", &vols));
    return vols;
}

/* The sum of a ladder, or the value of a measure that is one number. */
static double total(const berm_result *result, const char *measure) {
    double values[64], sum = 0;
    size_t count = 0;
    check(berm_result_values(result, measure, values, COUNT(values), &count));
    for (size_t i = 0; i < count; i++) sum += values[i];
    return sum;
}

/* A table comes row by row. This one has two columns: a notice date and a swap rate. */
static void print_boundary(const berm_result *result) {
    double cells[64];
    size_t count = 0;
    check(berm_result_values(result, "exercise_boundary", cells, COUNT(cells), &count));
    for (size_t i = 0; i < count; i += 2) {
        int32_t year = 0, month = 0, day = 0;
        check(berm_date_to_ymd((berm_date)cells[i], &year, &month, &day));
        printf("%d-%02d-%02d  %.4f%%\n", (int)year, (int)month, (int)day, 100 * cells[i + 1]);
    }
}

int main(void) {
    const double notional = 1e8, strike = 0.0375;
    berm_curve *curve = sofr_curve();
    berm_vols *vols = sofr_vols();
    berm_trade *trade = NULL;
    berm_model *model = NULL;
    berm_pricer *pricer = NULL;
    berm_result *result = NULL;
    char warnings[4000] = "";
    size_t length = 0;

    check(berm_trade_swaption(date(2027, 1, 20), date(2036, 1, 20), &notional, 1, &strike, 1, NULL, 0,
                              "side=receiver; convention=usd-sofr", &trade));
    check(berm_model_calibrate(curve, NULL, vols, trade, "mean_reversion=0.03", &model));
    check(berm_pricer_new(NULL, &pricer));
    check(berm_evaluate(pricer, model, trade, "price, par_delta_discount, vega, exercise_boundary", &result));

    printf("price %.2f, delta %.2f, vega %.2f\n", total(result, "price"), total(result, "par_delta_discount"),
           total(result, "vega"));
    print_boundary(result);
    check(berm_result_text(result, "warnings", warnings, sizeof warnings, &length));
    if (length > 0) fprintf(stderr, "%s\n", warnings);

    check(berm_result_free(result));
    check(berm_pricer_free(pricer));
    check(berm_model_free(model));
    check(berm_trade_free(trade));
    check(berm_vols_free(vols));
    check(berm_curve_free(curve));
    return EXIT_SUCCESS;
}
