/* What the parts of the harness share: checks, and a few standard objects. */
#ifndef HARNESS_H
#define HARNESS_H

#include <bermudan.h>

#define COUNT(array) (sizeof(array) / sizeof *(array))

/* Each of these counts one check, and prints it if it fails. */
#define CHECK(holds) check((holds), #holds, __FILE__, __LINE__)
#define OK(call) check_status((call), BERM_OK, "", #call, __FILE__, __LINE__)
/* The call gives this status, and a message that holds `words`. */
#define FAILS(call, status, words) check_status((call), (status), (words), #call, __FILE__, __LINE__)
#define REFUSED(call, words) FAILS(call, BERM_INVALID_ARGUMENT, words)
#define NEAR(ours, expected, tolerance) check_near((ours), (expected), (tolerance), #ours, __FILE__, __LINE__)

int check(int holds, const char *what, const char *file, int line);
int check_status(berm_status status, berm_status expected, const char *words, const char *what,
                 const char *file, int line);
int check_near(double ours, double expected, double tolerance, const char *what, const char *file, int line);
/* Prints the totals, and returns the program's exit status. */
int check_summary(void);

/* From yyyy-mm-dd. */
berm_date day(const char *text);
/* A continuous rate, from 2025-01-15 for 70 years, on a 30/360 clock. */
berm_curve *flat_curve(double rate);
/* A mean reversion of 0.03 and a volatility of 0.01. */
berm_model *hull_white(const berm_curve *curve);
/* One normal volatility for every swaption. */
berm_vols *flat_vols(double vol);
/* One year into nine at 4%, on a notional of 1. */
berm_trade *one_into_nine(const char *options);
/* At the default accuracy. */
double price_of(const berm_model *model, const berm_trade *trade);
/* The first number of a result. */
double first_value(const berm_result *result, const char *name);

void example(void);
/* `market` is the folder of the files that the cases name, or NULL. */
void check_reference(const char *cases, const char *market, int print_prices);
void check_features(void);
void check_books(void);
void check_floating_point(void);
void check_handles(void);
void check_pointers(void);
void check_bad_values(void);

#endif
