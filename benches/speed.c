/* Times the library through its C API, on one thread. Each line is a name, the least microseconds
 * that one call took over many batches, and a price. run.py sets these beside the peers'.
 * With a name as its argument, it runs only the cases that start with it, for a profiler. */
#define _POSIX_C_SOURCE 199309L
#include <string.h>

#include "common.h"

typedef struct {
    berm_curve *discount, *forward;
    berm_vols *vols; /* NULL for a model with given parameters */
    berm_trade *trade;
    berm_model *model; /* NULL to make a new one in each call */
    const char *measures; /* NULL for berm_price */
} job;

static berm_pricer *pricer;
static const char *only = "", *calibration = "mean_reversion=0.03";

static berm_date january(int year) {
    berm_date date;
    OK(berm_date_from_ymd(year, 1, 15, &date));
    return date;
}

/* Flat at a continuous rate, with its pillars spread over 30 years. */
static berm_curve *flat(double rate, int pillars) {
    berm_date dates[240];
    double zeros[240];
    berm_curve *curve;
    for (int i = 0; i < pillars; i++) {
        dates[i] = january(2025) + (january(2056) - january(2025)) * (i + 1) / pillars;
        zeros[i] = rate;
    }
    OK(berm_curve_new(january(2025), dates, zeros, (size_t)pillars, "values=zero; clock=30/360", &curve));
    return curve;
}

/* A matrix of 14 by 11 quotes, as large as a broker's. */
static berm_vols *matrix(double vol, const char *type) {
    static const double expiry[] = {1. / 12, .25, .5, 1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30};
    static const double tenor[] = {1, 2, 3, 4, 5, 7, 10, 15, 20, 25, 30};
    double expiries[154], tenors[154], quotes[154];
    berm_vols *vols;
    for (int i = 0; i < 154; i++) {
        expiries[i] = expiry[i / 11];
        tenors[i] = tenor[i % 11];
        quotes[i] = vol;
    }
    OK(berm_vols_new(expiries, tenors, NULL, quotes, 154, type, &vols));
    return vols;
}

static berm_trade *payer(int end_year, const char *options) {
    const double notional = 1, rate = 0.04;
    char text[100];
    berm_trade *trade;
    snprintf(text, sizeof text, "side=payer; %s", options);
    OK(berm_trade_swaption(january(2026), january(end_year), &notional, 1, &rate, 1, NULL, 0, text, &trade));
    return trade;
}

static berm_model *new_model(const job *work) {
    const double vol = 0.01;
    berm_model *model;
    if (work->vols)
        OK(berm_model_calibrate(work->discount, work->forward, work->vols, work->trade, calibration, &model));
    else
        OK(berm_model_hull_white(work->discount, work->forward, 0.03, NULL, &vol, 1, NULL, &model));
    return model;
}

static double run(const job *work) {
    berm_model *model = work->model ? work->model : new_model(work);
    double price;
    if (work->measures) {
        berm_result *result;
        size_t count;
        OK(berm_evaluate(pricer, model, work->trade, work->measures, &result));
        OK(berm_result_values(result, "price", &price, 1, &count));
        OK(berm_result_free(result));
    } else {
        OK(berm_price(pricer, model, work->trade, &price));
    }
    if (!work->model) OK(berm_model_free(model));
    return price;
}

static double cpu_seconds(void) { return seconds(CLOCK_PROCESS_CPUTIME_ID); }

static void time_job(const char *name, job work) {
    double best = 1e9, price = 0, first = cpu_seconds();
    if (strncmp(name, only, strlen(only)) != 0) return;
    while (cpu_seconds() - first < (*only ? 2.0 : 0.4)) {
        double start = cpu_seconds(), took;
        int calls = 0, batch = best > 1e-3 ? 1 : (int)(2e-3 / best);
        for (; calls < batch; calls++) price = run(&work);
        took = (cpu_seconds() - start) / calls;
        if (took < best) best = took;
    }
    printf("%s %.3f %.12f\n", name, 1e6 * best, price);
}

/* A bare price, and then the same with every delta and vega, on a model that is already built. */
static void time_risk(const char *name, int pillars, berm_vols *vols, berm_trade *trade) {
    job work = {flat(0.04, pillars), flat(0.042, pillars), vols, trade, NULL, NULL};
    char label[60];
    work.model = new_model(&work);
    snprintf(label, sizeof label, "%s-%d-price", name, pillars);
    time_job(label, work);
    work.measures = "price,delta_discount,delta_forward,vega";
    snprintf(label, sizeof label, "%s-%d-risk", name, pillars);
    time_job(label, work);
}

/* A ten-year bond that can be called on each coupon date: its price, and then all its measures from a quote. */
static void time_bond(const char *name, berm_vols *vols) {
    const double notional = 100, rate = 0.05, call = 100;
    job work = {flat(0.04, 20), NULL, vols, NULL, NULL, NULL};
    char label[60];
    for (int is_quoted = 0; is_quoted < 2; is_quoted++) {
        const char *options = is_quoted ? "convention=us-corporate; quoted_price=96" : "convention=us-corporate; credit_spread=0.009";
        OK(berm_trade_bond(january(2025), january(2035), &notional, 1, &rate, 1, NULL, 0, &call, 1, options, &work.trade));
        snprintf(label, sizeof label, "%s-%s", name, is_quoted ? "measures" : "alone");
        time_job(label, work);
        work.measures = "price,accrued,clean_price,credit_spread,oas,z_spread,yield_to_maturity,yields_to_call,"
                        "yield_to_worst,effective_duration,effective_convexity,key_rate_durations";
    }
}

int main(int argc, char **argv) {
    berm_curve *curve = flat(0.04, 1);
    berm_vols *vols = matrix(0.009, "type=normal");
    berm_trade *s1 = payer(2035, ""), *s2 = payer(2055, "fixed_frequency=3M");
    static const char *const scaling[][2] = {
        {"dates-35", "fixed_frequency=10M"},  {"dates-348", "fixed_frequency=1M"},
        {"dates-152", "fixed_frequency=10W"}, {"dates-1514", "fixed_frequency=1W"},
        {"american", "exercise=american; calendar=weekends"},
    };
    if (argc > 1) only = argv[1];
    OK(berm_pricer_new(NULL, &pricer));

    time_job("s1", (job){curve, NULL, NULL, s1, NULL, NULL});
    time_job("s2", (job){curve, NULL, NULL, s2, NULL, NULL});
    time_job("floored-s1", (job){curve, NULL, NULL, payer(2035, "floor=0.03"), NULL, NULL});
    time_job("par-yield-s1", (job){curve, NULL, NULL, payer(2035, "settlement=par-yield-cash"), NULL, NULL});
    time_bond("bond", NULL);
    time_bond("fitted-bond", vols);
    time_risk("floored-s1", 20, vols, payer(2035, "floor=0.03"));
    time_job("calibrate-s1", (job){curve, NULL, vols, s1, NULL, NULL});
    time_job("calibrate-s2", (job){curve, NULL, vols, s2, NULL, NULL});
    for (size_t i = 0; i < sizeof scaling / sizeof *scaling; i++)
        time_job(scaling[i][0], (job){curve, NULL, NULL, payer(2055, scaling[i][1]), NULL, NULL});
    for (int pillars = 20; pillars <= 240; pillars *= 12) {
        time_risk("given-s1", pillars, NULL, s1);
        time_risk("given-s2", pillars, NULL, s2);
        time_risk("fitted-s1", pillars, vols, s1);
        time_risk("fitted-s2", pillars, vols, s2);
    }
    calibration = "model=markov-functional; kind=swap; mean_reversion=0.03";
    time_job("markov-s1", (job){curve, NULL, matrix(0.2, "type=black"), s1, NULL, NULL});
    OK(berm_pricer_new("method=tree; steps=1000", &pricer));
    time_job("tree-s1", (job){curve, NULL, NULL, s1, NULL, NULL});
    return 0;
}
