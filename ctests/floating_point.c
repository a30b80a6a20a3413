/* A host that has changed the processor's floating-point settings gets the same numbers, and its
 * settings back. */
#include <fenv.h>
#include <math.h>
#include <string.h>

#include "harness.h"

#if defined(__GNUC__) && (defined(__x86_64__) || defined(__i386__))
/* C has no standard way to unmask an exception, or to flush small numbers to zero. */
static unsigned long long settings(void) {
    uint32_t sse;
    uint16_t x87;
    __asm__ volatile("stmxcsr %0; fnstcw %1" : "=m"(sse), "=m"(x87));
    return (unsigned long long)x87 << 32 | sse;
}

static void install(unsigned long long both) {
    uint32_t sse = (uint32_t)both;
    uint16_t x87 = (uint16_t)(both >> 32);
    __asm__ volatile("fnclex; ldmxcsr %0; fldcw %1" : : "m"(sse), "m"(x87));
}

/* Every exception but that of an inexact result. */
static void trap(void) { install(settings() & ~(0x1full << 32 | 0x1f << 7 | 0x3f)); }
static void flush_to_zero(void) { install(settings() | 0x8040); }

/* The exceptions that the x87 unit has noted. They are the low bits of its environment's second word. */
static unsigned x87_flags(void) {
    uint16_t status;
    __asm__ volatile("fnstsw %0" : "=m"(status));
    return status & 0x3fu;
}

static void set_x87_flags(unsigned flags) {
    uint32_t environment[7];
    __asm__ volatile("fnclex; fnstenv %0" : "=m"(environment));
    environment[1] |= flags;
    __asm__ volatile("fldenv %0" : : "m"(environment));
}

static int32_t note_flags(double done, void *seen) {
    (void)done;
    *(unsigned *)seen = x87_flags();
    return 1;
}

/* None is lost and none is added: with the usual settings, Windows's precision, another rounding, and a trap. */
static void check_x87_flags(void) {
    static const unsigned long long controls[] = {0x037f, 0x027f, 0x0b7f, 0x037d};
    static const unsigned raised[] = {0, 0x04, 0x20, 0x3d};
    const unsigned long long usual = settings();
    berm_curve *curve = flat_curve(0.04);
    berm_model *model = hull_white(curve);
    berm_trade *trade = one_into_nine("side=payer"), *american = one_into_nine("side=payer; exercise=american");
    berm_pricer *pricer = NULL;
    OK(berm_pricer_new(NULL, &pricer));
    for (size_t i = 0; i < COUNT(controls) * COUNT(raised); i++) {
        const unsigned long long own = controls[i / COUNT(raised)] << 32 | (uint32_t)usual;
        const unsigned flags = raised[i % COUNT(raised)];
        unsigned priced, seen = ~0u, cancelled;
        berm_status statuses[2];
        double price;
        install(own);
        set_x87_flags(flags);
        statuses[0] = berm_price(pricer, model, trade, &price);
        priced = x87_flags();
        berm_progress_set(note_flags, &seen);
        statuses[1] = berm_price(pricer, model, american, &price);
        cancelled = x87_flags();
        berm_progress_set(NULL, NULL);
        CHECK(settings() >> 32 == own >> 32);
        install(usual);
        CHECK(statuses[0] == BERM_OK && statuses[1] == BERM_CANCELLED);
        CHECK(priced == flags && seen == flags && cancelled == flags);
    }
    OK(berm_pricer_free(pricer));
    OK(berm_trade_free(american));
    OK(berm_trade_free(trade));
    OK(berm_model_free(model));
    OK(berm_curve_free(curve));
}

/* Valgrind's processor has no such flags. */
static int keeps_x87_flags(void) {
    unsigned kept;
    set_x87_flags(0x04);
    kept = x87_flags();
    set_x87_flags(0);
    return kept == 0x04;
}
#else
static unsigned long long settings(void) { return (unsigned long long)fegetround(); }
static void install(unsigned long long rounding) { fesetround((int)rounding); }
#define ROUNDING_ONLY
#endif

static void round_up(void) { fesetround(FE_UPWARD); }
static void round_to_zero(void) { fesetround(FE_TOWARDZERO); }

typedef struct {
    double prices[4], risk[3], tiny;
} Numbers;

/* Stops the call. */
static int32_t note_settings(double done, void *seen) {
    (void)done;
    *(unsigned long long *)seen = settings();
    return 1;
}

/* It does no arithmetic of its own. */
static void calculate(Numbers *numbers) {
    static const double quotes[] = {0.031, 0.037}, not_a_number = NAN, huge = 1e308, tiny = 1e-310;
    const berm_date today = day("2025-01-15"), next = day("2026-01-15");
    const unsigned long long before = settings();
    unsigned long long seen = 0;
    berm_vols *vols = flat_vols(0.008);
    berm_trade *trade = one_into_nine("side=payer"), *flow = NULL;
    berm_trade *american = one_into_nine("side=payer; exercise=american; last_exercise=2027-01-15");
    berm_curve *curve = NULL;
    berm_model *model = NULL;
    berm_pricer *pricer = NULL;
    berm_result *result = NULL;
    const berm_trade *trades[4];
    berm_status statuses[4];
    size_t count = 0;

    REFUSED(berm_curve_new(today, &next, &not_a_number, 1, NULL, &curve), "finite");
    REFUSED(berm_curve_new(today, &next, &huge, 1, "values=zero", &curve), "0.04");
    OK(berm_curve_bootstrap(today, "swap 2Y, swap 12Y", quotes, 2, NULL, NULL, &curve));
    OK(berm_model_calibrate(curve, NULL, vols, trade, "mean_reversion=0.03", &model));
    OK(berm_pricer_new("threads=2", &pricer));
    OK(berm_evaluate(pricer, model, trade, "delta_discount,vega", &result));
    OK(berm_result_values(result, "delta_discount", numbers->risk, 2, &count));
    OK(berm_result_values(result, "vega", numbers->risk + 2, 1, &count));
    OK(berm_trade_cashflows(&today, &next, &tiny, 1, NULL, &flow));
    OK(berm_price(pricer, model, flow, &numbers->tiny));
    trades[0] = trades[1] = trades[2] = trades[3] = trade;
    OK(berm_price_many(pricer, (const berm_model *const *)&model, 1, trades, 4, numbers->prices, statuses));
    OK(berm_progress_set(note_settings, &seen));
    FAILS(berm_price(pricer, model, american, numbers->prices), BERM_CANCELLED, "cancelled");
    OK(berm_progress_set(NULL, NULL));
    CHECK(seen == before && settings() == before);

    OK(berm_result_free(result));
    OK(berm_pricer_free(pricer));
    OK(berm_model_free(model));
    OK(berm_curve_free(curve));
    OK(berm_trade_free(flow));
    OK(berm_trade_free(american));
    OK(berm_trade_free(trade));
    OK(berm_vols_free(vols));
}

void check_floating_point(void) {
#ifdef ROUNDING_ONLY
    void (*const changes[])(void) = {round_up, round_to_zero};
#else
    void (*const changes[])(void) = {round_up, round_to_zero, flush_to_zero, trap};
#endif
    const unsigned long long usual = settings();
    Numbers expected = {{0}, {0}, 0};
    calculate(&expected);
    CHECK(expected.prices[3] > 0.01);
    for (size_t i = 0; i < COUNT(changes); i++) {
        Numbers ours = {{0}, {0}, 0};
        changes[i]();
        calculate(&ours);
        install(usual);
        CHECK(memcmp(&ours, &expected, sizeof ours) == 0);
    }
#ifndef ROUNDING_ONLY
    if (keeps_x87_flags()) check_x87_flags();
#endif
}
