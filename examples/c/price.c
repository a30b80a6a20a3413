/* Calibrates Hull-White to a Bermudan swaption, and prints its price and vega. */
#include <bermudan.h>
#include <stdio.h>
#include <stdlib.h>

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

int main(void) {
    const berm_date pillar = date(2046, 1, 15);
    const double zero_rate = 0.03, expiry = 1, tenor = 10, quote = 0.008, notional = 1e6, strike = 0.03;
    berm_curve *curve = NULL;
    berm_vols *vols = NULL;
    berm_trade *trade = NULL;
    berm_model *model = NULL;
    berm_pricer *pricer = NULL;
    berm_result *result = NULL;
    double price = 0, vega = 0;
    char warnings[4000] = "";
    size_t size = 0;

    check(berm_curve_new(date(2026, 1, 15), &pillar, &zero_rate, 1, "values=zero", &curve));
    check(berm_vols_new(&expiry, &tenor, NULL, &quote, 1, "type=normal", &vols));
    check(berm_trade_swaption(date(2027, 1, 19), date(2037, 1, 19), &notional, 1, &strike, 1, NULL, 0,
                              "side=payer; convention=eur-estr", &trade));
    check(berm_model_calibrate(curve, NULL, vols, trade, "mean_reversion=0.03", &model));
    check(berm_pricer_new(NULL, &pricer));
    check(berm_evaluate(pricer, model, trade, "price, vega", &result));
    check(berm_result_values(result, "price", &price, 1, &size));
    check(berm_result_values(result, "vega", &vega, 1, &size));
    check(berm_result_text(result, "warnings", warnings, sizeof warnings, &size));
    printf("price %.2f, vega %.2f\n", price, vega);
    if (size > 0) fprintf(stderr, "%s\n", warnings);

    check(berm_result_free(result));
    check(berm_pricer_free(pricer));
    check(berm_model_free(model));
    check(berm_trade_free(trade));
    check(berm_vols_free(vols));
    check(berm_curve_free(curve));
    return EXIT_SUCCESS;
}
