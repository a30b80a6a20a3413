/* Tables, markets and books, against the same objects built by hand. */
#include <math.h>
#include <string.h>

#include "harness.h"

static const char TRADES[] = "id,side,notional,rate,start,end\n"
                             "pay,payer,1,4%,2026-01-15,2035-01-15\n"
                             "bad,payer,1,four,2026-01-15,2035-01-15\n"
                             "receive,receiver,1,0.04,2026-01-15,2035-01-15\n";
static const char REVERSION[] = "mean_reversion=0.03";

static berm_table *table_of(const char *text) {
    berm_table *table = NULL;
    OK(berm_table_from_text("table", text, strlen(text), NULL, &table));
    return table;
}

/* It is valid until the next call. */
static const char *text_of(const berm_result *result, const char *name) {
    static char text[2000];
    size_t length = 0;
    text[0] = 0;
    OK(berm_result_text(result, name, text, sizeof text, &length));
    return text;
}

static size_t rows_of(const berm_result *result, const char *name) {
    size_t count = 0;
    OK(berm_result_values(result, name, NULL, 0, &count));
    return count;
}

static double by_hand(const berm_curve *curve, const char *side) {
    berm_trade *trade = one_into_nine(side);
    berm_vols *vols = flat_vols(0.008);
    berm_model *model = NULL;
    double price;
    OK(berm_model_calibrate(curve, NULL, vols, trade, REVERSION, &model));
    price = price_of(model, trade);
    OK(berm_model_free(model));
    OK(berm_vols_free(vols));
    OK(berm_trade_free(trade));
    return price;
}

/* The table is freed. */
static berm_book *book_of(berm_table *trades, const berm_market *market) {
    berm_book *book = NULL;
    OK(berm_book_new(trades, market, NULL, NULL, REVERSION, &book));
    OK(berm_table_free(trades));
    return book;
}

static void from_text(const berm_book *book, const berm_curve *curve) {
    berm_result *result = NULL;
    berm_trade *trade = NULL;
    berm_model *model = NULL;
    double prices[3] = {0}, statuses[3] = {0};
    size_t count = 0;
    OK(berm_book_price(book, NULL, NULL, &result));
    CHECK(strcmp(text_of(result, "names"), "id\nprice\nstatus\nmessage") == 0);
    CHECK(strcmp(text_of(result, "id"), "pay\nbad\nreceive") == 0);
    OK(berm_result_values(result, "price", prices, 3, &count));
    OK(berm_result_values(result, "status", statuses, 3, &count));
    NEAR(prices[0], by_hand(curve, "side=payer"), 1e-15);
    NEAR(prices[2], by_hand(curve, "side=receiver"), 1e-15);
    CHECK(statuses[0] == BERM_OK && statuses[1] == BERM_INVALID_ARGUMENT && statuses[2] == BERM_OK && isnan(prices[1]));
    CHECK(strstr(text_of(result, "message"), "\nerror: table, line 3, column rate: 'four' is not a number") != NULL);
    OK(berm_result_free(result));

    OK(berm_book_trade(book, "receive", &trade));
    OK(berm_book_model(book, "receive", &model));
    NEAR(price_of(model, trade), prices[2], 1e-15);
    OK(berm_model_free(model));
    OK(berm_trade_free(trade));
    REFUSED(berm_book_trade(book, "bad", &trade), "'four' is not a number");
    REFUSED(berm_book_model(book, "absent", &model), "absent");
    OK(berm_book_report(book, &result));
    CHECK(strcmp(text_of(result, "id"), "pay\nbad\nreceive") == 0);
    OK(berm_result_free(result));
}

static void from_cells(const berm_market *market, const berm_curve *curve) {
    const char *texts[14] = {"id", "side", "notional", "rate", "start", "end", "fees", "pay", "payer"};
    double numbers[14] = {0};
    berm_table *table = NULL;
    berm_result *result = NULL;
    berm_book *book;
    numbers[9] = 1, numbers[10] = 0.04, numbers[11] = day("2026-01-15"), numbers[13] = NAN;
    texts[12] = "2035-01-15";
    OK(berm_table_from_cells("cells", texts, numbers, 2, 7, NULL, &table));
    book = book_of(table, market);
    OK(berm_book_price(book, NULL, NULL, &result));
    NEAR(first_value(result, "price"), by_hand(curve, "side=payer"), 1e-15);
    OK(berm_result_free(result));
    OK(berm_book_free(book));
}

static void risk_and_scenarios(const berm_book *book, const berm_curve *curve) {
    berm_table *scenarios = table_of("scenario,type,shift\nup,curve,0.01\ndown,curve,-0.01\n");
    berm_result *result = NULL;
    berm_curve *up = NULL;
    double shift = 0.01, base = by_hand(curve, "side=payer");
    /* One quote gives one bucket, and a trade that fails has one row. */
    OK(berm_book_risk(book, "price,vega", NULL, &result));
    CHECK(strcmp(text_of(result, "names"), "id\nmeasure\nbucket\nvalue\nstatus\nmessage\ncurve") == 0);
    CHECK(strcmp(text_of(result, "id"), "pay\npay\nbad\nreceive\nreceive") == 0);
    CHECK(strcmp(text_of(result, "measure"), "price\nvega\n\nprice\nvega") == 0 && rows_of(result, "value") == 5);
    NEAR(first_value(result, "value"), base, 1e-12);
    OK(berm_result_free(result));

    OK(berm_book_scenarios(book, scenarios, &result));
    CHECK(strcmp(text_of(result, "scenario"), "up\ndown") == 0);
    OK(berm_result_free(result));

    OK(berm_book_revalue(book, scenarios, "trades=2", &result));
    CHECK(strcmp(text_of(result, "id"), "pay\npay\nbad\nbad") == 0);
    CHECK(strcmp(text_of(result, "scenario"), "up\ndown\nup\ndown") == 0 && rows_of(result, "pnl") == 4);
    OK(berm_curve_shifted(curve, NULL, &shift, 1, NULL, &up));
    NEAR(first_value(result, "base_price"), base, 1e-15);
    NEAR(first_value(result, "pnl"), by_hand(up, "side=payer") - base, 1e-15);
    OK(berm_curve_free(up));
    OK(berm_result_free(result));
    OK(berm_table_free(scenarios));
}

/* A booking system's export: a bought option, and two fifths of it sold. */
static void totals(const berm_market *market, const berm_curve *curve) {
    static const char text[] = "Trade ID;Cpty;Buy/Sell;Pay/Rec;Nennwert;Strike (%);Effective Date;Maturity\n"
                               "T1;ACME;Buy;Pay;100m;4,0;15.01.2026;15.01.2035\n"
                               "T2;ACME;Sell;Pay;40MM;4,0;15.01.2026;15.01.2035\n"
                               "Total;;;;140m;;;\n";
    const double bought = 1e8 * by_hand(curve, "side=payer");
    berm_table *table = NULL;
    berm_result *result = NULL;
    berm_book *book;
    OK(berm_table_from_text("export", text, strlen(text), "columns=Nennwert=notional", &table));
    book = book_of(table, market);
    OK(berm_book_price(book, NULL, "by=counterparty", &result));
    CHECK(strcmp(text_of(result, "counterparty"), "ACME") == 0 && first_value(result, "trades") == 2);
    NEAR(first_value(result, "price"), 0.6 * bought, 1e-6);
    OK(berm_result_free(result));
    OK(berm_book_risk(book, NULL, "by=all; vega_matrix=true", &result));
    CHECK(strcmp(text_of(result, "expiry"), "5Y") == 0 && first_value(result, "5Y") > 0);
    OK(berm_result_free(result));
    OK(berm_book_free(book));

    /* With no table, the options are the one trade. */
    OK(berm_book_new(NULL, market, NULL, NULL, "type=swap; side=payer; notional=1m; rate=atm; start=1Y; end=9Y", &book));
    OK(berm_book_price(book, NULL, NULL, &result));
    NEAR(first_value(result, "price"), 0, 1e-6);
    OK(berm_result_free(result));
    OK(berm_book_free(book));
}

static void other_tables(const berm_market *market, const berm_curve *curve, const berm_vols *vols) {
    berm_table *curves = table_of("date,C\n2025-01-15,1\n2035-01-15,0.7\n"), *basket = table_of("expiry,tenor\n2Y,3Y\n");
    berm_table *fixings = table_of("date,flat\n2024-01-15,0.05\n");
    berm_market *other = NULL;
    berm_curve *read = NULL;
    berm_model *model = NULL;
    berm_result *result = NULL;
    double discount = 0;
    OK(berm_market_new(curves, NULL, NULL, &other));
    OK(berm_market_curve(other, "c", &read));
    OK(berm_curve_discount(read, day("2035-01-15"), &discount));
    NEAR(discount, 0.7, 1e-15);
    OK(berm_curve_free(read));
    OK(berm_market_free(other));

    OK(berm_market_with_fixings(market, fixings, &other));
    OK(berm_market_report(other, &result));
    CHECK(strcmp(text_of(result, "curves"), "flat") == 0 && strcmp(text_of(result, "vols"), "atm") == 0);
    OK(berm_result_free(result));
    OK(berm_market_free(other));

    OK(berm_model_calibrate_table(curve, NULL, vols, basket, REVERSION, &model));
    OK(berm_model_report(model, &result));
    NEAR(first_value(result, "fit.model_vol"), 0.008, 1e-8);
    OK(berm_result_free(result));
    OK(berm_model_free(model));
    OK(berm_table_free(curves));
    OK(berm_table_free(basket));
    OK(berm_table_free(fixings));
}

static void misuse(const berm_book *book, const berm_market *market) {
    berm_table *trades = table_of(TRADES), *table = NULL;
    berm_market *other = NULL;
    berm_book *made = NULL;
    berm_result *result = NULL;
    berm_vols *vols = NULL;
    REFUSED(berm_table_from_file(NULL, NULL, &table), "NULL");
    REFUSED(berm_table_from_file("no such file.csv", NULL, &table), "no such file.csv");
    REFUSED(berm_table_from_text("table", NULL, 1, NULL, &table), "NULL");
    REFUSED(berm_table_from_text("table", "id", 2, NULL, NULL), "NULL");
    REFUSED(berm_table_from_cells("cells", NULL, NULL, 2, 2, NULL, &table), "NULL");
    REFUSED(berm_book_price(book, NULL, NULL, NULL), "NULL");
    FAILS(berm_vols_from_table(NULL, NULL, "type=normal", &vols), BERM_INVALID_HANDLE, "NULL");
    FAILS(berm_market_with_curve(market, "other", NULL, &other), BERM_INVALID_HANDLE, "NULL");
    FAILS(berm_book_new(trades, NULL, NULL, NULL, NULL, &made), BERM_INVALID_HANDLE, "NULL");
    FAILS(berm_book_risk(NULL, NULL, NULL, &result), BERM_INVALID_HANDLE, "NULL");
    FAILS(berm_book_revalue(book, NULL, NULL, &result), BERM_INVALID_HANDLE, "NULL");
    FAILS(berm_book_price((const berm_book *)market, NULL, NULL, &result), BERM_INVALID_HANDLE, "market");
    CHECK(!table && !other && !made && !result && !vols);
    OK(berm_table_free(NULL));
    OK(berm_market_free(NULL));
    OK(berm_book_free(NULL));
    OK(berm_table_free(trades));
}

void check_books(void) {
    berm_curve *curve = flat_curve(0.04);
    berm_table *quotes = table_of("expiry,5Y\n5Y,80bp\n");
    berm_vols *vols = NULL;
    berm_market *empty = NULL, *with_curve = NULL, *market = NULL;
    berm_book *book;
    OK(berm_vols_from_table(quotes, NULL, "type=normal", &vols));
    OK(berm_market_new(NULL, NULL, NULL, &empty));
    OK(berm_market_with_curve(empty, "flat", curve, &with_curve));
    OK(berm_market_with_vols(with_curve, "atm", vols, &market));
    OK(berm_market_free(empty));
    OK(berm_market_free(with_curve));
    OK(berm_table_free(quotes));
    book = book_of(table_of(TRADES), market);
    from_text(book, curve);
    from_cells(market, curve);
    risk_and_scenarios(book, curve);
    totals(market, curve);
    other_tables(market, curve, vols);
    misuse(book, market);
    OK(berm_book_free(book));
    OK(berm_market_free(market));
    OK(berm_vols_free(vols));
    OK(berm_curve_free(curve));
}
