/* bermudan: prices and hedges Bermudan swaptions and callable bonds.
 *
 * Generated from src/ffi/ by cbindgen. Do not edit.
 *
 * Statuses. A function that can fail returns a berm_status, and writes its outputs only on success.
 *   berm_last_error() then says what was wrong and how to fix it. The library never prints, exits
 *   or unwinds into its caller.
 * Handles are typed like pointers, but are keys into a table and are never dereferenced. A freed,
 *   invented or wrongly typed one gives BERM_INVALID_HANDLE. An object keeps alive what it was built
 *   from, so handles may be freed in any order.
 * Threads. Objects are immutable. Any handle may be used, or freed, from any thread at any time.
 * Pointers are NULL, or valid for their count. Text is NUL-terminated UTF-8. Inputs are copied.
 * Options are name=value pairs separated by ";", and NULL means the defaults. Each function names
 *   its table in docs/options.md.
 * Units. Rates and volatilities are decimals: 0.04 is 4%.
 */

#ifndef BERMUDAN_H
#define BERMUDAN_H

#include <stddef.h>
#include <stdint.h>

/**
 * A table of trades, with the market that prices it.
 */
typedef struct berm_book berm_book;

/**
 * Discount factors from a valuation date on.
 */
typedef struct berm_curve berm_curve;

/**
 * Named curves and volatilities, with past fixings.
 */
typedef struct berm_market berm_market;

/**
 * The dynamics of rates, on one curve or two.
 */
typedef struct berm_model berm_model;

/**
 * A numerical method and its settings.
 */
typedef struct berm_pricer berm_pricer;

/**
 * Named tables of numbers, and warnings.
 */
typedef struct berm_result berm_result;

/**
 * Cells under headings: trades, curves, quotes or scenarios.
 */
typedef struct berm_table berm_table;

/**
 * A list of exercise rights, with the swap or bond that they cancel if there is one.
 */
typedef struct berm_trade berm_trade;

/**
 * Volatility quotes.
 */
typedef struct berm_vols berm_vols;

/**
 * The outcome of a call. A status's number never changes.
 */
typedef int32_t berm_status;

/**
 * Days since 1899-12-30: a spreadsheet's serial number.
 */
typedef int32_t berm_date;

/**
 * Receives the fraction of a call that is done. Returns 0 to go on, or anything else to stop the
 * call with BERM_CANCELLED. It must not throw or jump out.
 */
typedef int32_t (*berm_progress)(double done, void *context);

/**
 * Success.
 */
#define BERM_OK 0

/**
 * An argument or option is wrong, alone or with the others.
 */
#define BERM_INVALID_ARGUMENT 1

/**
 * A handle is NULL, freed, invented, or of another type.
 */
#define BERM_INVALID_HANDLE 2

/**
 * The buffer is too small. The size needed has been written.
 */
#define BERM_BUFFER_TOO_SMALL 3

/**
 * The input is past one of the library's stated limits, or needs more memory than there is.
 */
#define BERM_LIMIT_EXCEEDED 4

/**
 * The request makes sense, but the library does not model it.
 */
#define BERM_UNSUPPORTED 5

/**
 * No parameter gives the quote or price that was asked for.
 */
#define BERM_NO_SOLUTION 6

/**
 * A fault in the library. Other handles stay valid.
 */
#define BERM_INTERNAL_ERROR 7

/**
 * The progress function asked to stop.
 */
#define BERM_CANCELLED 8

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * A book of the trades in a table; or with NULL, of the one trade that the options give. cashflows is NULL, or has the flows of the trades of that type.
 * basket is NULL, or has the options that every trade is calibrated to. Options: "book", and values
 * for empty cells.
 */
berm_status berm_book_new(const struct berm_table *trades,
                          const struct berm_market *market,
                          const struct berm_table *cashflows,
                          const struct berm_table *basket,
                          const char *options,
                          struct berm_book **out);

/**
 * Prices a book on all cores. The result has a table for each column, with a row for each trade: "id",
 * "price", any other measures that are one number, "status", "message" and the book's labels. measures may
 * be NULL. With the option by, it has a row for each total.
 *
 * A trade that fails does not fail the call. Its status is not BERM_OK, its numbers are NaN, and its
 * message says why. Read id and message with berm_result_text. Options: "book_evaluation".
 */
berm_status berm_book_price(const struct berm_book *book,
                            const char *measures,
                            const char *options,
                            struct berm_result **out);

/**
 * The same with a row for each bucket of each measure of each trade: "id", "measure", "bucket", "value",
 * "status", "message", "curve" and the labels. With NULL for measures, it has the price and every
 * sensitivity. Options: "book_evaluation".
 */
berm_status berm_book_risk(const struct berm_book *book,
                           const char *measures,
                           const char *options,
                           struct berm_result **out);

/**
 * The same with a row for each trade in each scenario: "id", "scenario", "base_price", "price", "pnl",
 * "status", "message" and the labels. Options: "book_revaluation".
 */
berm_status berm_book_revalue(const struct berm_book *book,
                              const struct berm_table *scenarios,
                              const char *options,
                              struct berm_result **out);

/**
 * The trade of the row with this id; or with NULL, of the only row.
 */
berm_status berm_book_trade(const struct berm_book *book, const char *id, struct berm_trade **out);

/**
 * That row's model, given or calibrated as the row says.
 */
berm_status berm_book_model(const struct berm_book *book, const char *id, struct berm_model **out);

/**
 * The "id" of each trade, as text; and the warnings of reading the book's tables.
 */
berm_status berm_book_report(const struct berm_book *book, struct berm_result **out);

/**
 * Checks a table of scenarios against a book's market, and prices nothing. The result has the name of
 * each "scenario", as text; and any warnings.
 */
berm_status berm_book_scenarios(const struct berm_book *book,
                                const struct berm_table *scenarios,
                                struct berm_result **out);

/**
 * Frees a book. NULL is accepted.
 */
berm_status berm_book_free(struct berm_book *book);

/**
 * The library's version, such as "0.1.0". The text is static.
 */
const char *berm_version(void);

/**
 * Why this thread's last failed call failed. Never NULL; valid until this thread's next failure.
 */
const char *berm_last_error(void);

/**
 * The date of a year, a month from 1 to 12, and a day, from 1900-03-01 to 2199-12-31.
 */
berm_status berm_date_from_ymd(int32_t year, int32_t month, int32_t day, berm_date *out);

/**
 * The year, month and day of a date.
 */
berm_status berm_date_to_ymd(berm_date date, int32_t *year, int32_t *month, int32_t *day);

/**
 * A date moved by a period: a tenor such as "6M" or "-10D", which is then rolled; business days, as
 * in "2BD"; or "spot". A period of no length only rolls it. Options: "advance".
 */
berm_status berm_date_advance(berm_date date,
                              const char *period,
                              const char *options,
                              berm_date *out);

/**
 * The years from start to end by a day count: "30/360", "30e/360", "act/360", "act/365f" or "act/act".
 */
berm_status berm_date_year_fraction(berm_date start,
                                    berm_date end,
                                    const char *day_count,
                                    double *years);

/**
 * The LIBOR market model of the forwards between the dates.
 *
 * loadings is rows by factors, row-major, in annual volatilities of log(forward + shift). Row 0
 * applies to a forward in the last period before it resets, row 1 in the period before that, and
 * the last row repeats. Before the first date, periods are as long as the first. Options: "lmm".
 */
berm_status berm_model_lmm(const struct berm_curve *discount,
                           const struct berm_curve *forward,
                           const berm_date *dates,
                           size_t date_count,
                           const double *loadings,
                           size_t rows,
                           size_t factors,
                           const char *options,
                           struct berm_model **out);

/**
 * The same with its loadings from a humped volatility and a decaying correlation.
 *
 * It meets the caplets of its periods exactly, and the swaptions within its dates as well as it can.
 * Either may be NULL. With both NULL, the options hump and correlation_decay give the model.
 * Options: "lmm_calibrate".
 */
berm_status berm_model_lmm_calibrate(const struct berm_curve *discount,
                                     const struct berm_curve *forward,
                                     const struct berm_vols *caplets,
                                     const struct berm_vols *swaptions,
                                     const berm_date *dates,
                                     size_t date_count,
                                     const char *options,
                                     struct berm_model **out);

/**
 * A curve from a discount factor, or with values=zero a continuous zero rate, for each of the
 * ascending dates. The first may be the valuation date. Options: "curve".
 */
berm_status berm_curve_new(berm_date valuation,
                           const berm_date *dates,
                           const double *values,
                           size_t count,
                           const char *options,
                           struct berm_curve **out);

/**
 * A curve from par quotes. discount is NULL for a single curve; otherwise the result projects the
 * quotes' floating rate.
 *
 * instruments has one for each quote, separated by commas or lines: "deposit 3M" (or ON, TN, SN),
 * "fra 3x9", "future 2027-03-17", "ois 5Y" or "swap 10Y". Options of an "instrument" may follow
 * each, after spaces. A future's quote is its price, and the others are rates. Options: "bootstrap".
 */
berm_status berm_curve_bootstrap(berm_date valuation,
                                 const char *instruments,
                                 const double *quotes,
                                 size_t count,
                                 const struct berm_curve *discount,
                                 const char *options,
                                 struct berm_curve **out);

/**
 * A copy of a curve with a shift added to each pillar's continuous zero rate. The shift is linear
 * between the tenors, which are in years, and flat outside them. tenors is NULL for one parallel
 * shift. The copy has no par quotes. Options: "curve_shifted".
 */
berm_status berm_curve_shifted(const struct berm_curve *curve,
                               const double *tenors,
                               const double *shifts,
                               size_t count,
                               const char *options,
                               struct berm_curve **out);

/**
 * The value on the valuation date of 1 paid on a date.
 */
berm_status berm_curve_discount(const struct berm_curve *curve, berm_date date, double *discount);

/**
 * A curve's "valuation_date"; and its "pillars", in rows of date, discount and zero.
 */
berm_status berm_curve_report(const struct berm_curve *curve, struct berm_result **out);

/**
 * Frees a curve. NULL is accepted.
 */
berm_status berm_curve_free(struct berm_curve *curve);

/**
 * Volatility quotes, one an element, so a matrix may have holes. Expiries and tenors are in years.
 * strikes is NULL for at-the-money quotes. Options: "vols"; type is required.
 */
berm_status berm_vols_new(const double *expiries,
                          const double *tenors,
                          const double *strikes,
                          const double *vols,
                          size_t count,
                          const char *options,
                          struct berm_vols **out);

/**
 * A smile for each element, from SABR's parameters. Options: "sabr"; type is required, and says
 * whether they are for Hagan's normal formula or his lognormal one.
 */
berm_status berm_vols_sabr(const double *expiries,
                           const double *tenors,
                           const double *alphas,
                           const double *betas,
                           const double *rhos,
                           const double *nus,
                           size_t count,
                           const char *options,
                           struct berm_vols **out);

/**
 * How each smile differs from its quotes: the table "arbitrage" has each quote that was changed, and
 * with smile=sabr the table "sabr" has each fit. forward is NULL for a single curve. Options: "smiles".
 */
berm_status berm_vols_smiles(const struct berm_curve *discount,
                             const struct berm_curve *forward,
                             const struct berm_vols *vols,
                             const char *options,
                             struct berm_result **out);

/**
 * The caplet volatilities that reprice flat cap quotes, level between the caps' maturities.
 * forward is NULL for a single curve. Options: "strip_caplets".
 */
berm_status berm_vols_strip_caplets(const struct berm_curve *discount,
                                    const struct berm_curve *forward,
                                    const struct berm_vols *caps,
                                    const char *options,
                                    struct berm_vols **out);

/**
 * A copy of the quotes with each shifted, alike at every strike. The shift is bilinear between the
 * expiries and tenors, which are in years, and flat outside them. It is the same all along one that
 * is NULL. Options: "vols_shifted"; change is required.
 */
berm_status berm_vols_shifted(const struct berm_vols *vols,
                              const double *expiries,
                              const double *tenors,
                              const double *shifts,
                              size_t count,
                              const char *options,
                              struct berm_vols **out);

/**
 * The "quotes", in rows of expiry, tenor, strike and vol.
 */
berm_status berm_vols_report(const struct berm_vols *vols, struct berm_result **out);

/**
 * Frees volatility quotes. NULL is accepted.
 */
berm_status berm_vols_free(struct berm_vols *vols);

/**
 * Hull-White with given parameters; Ho-Lee at a mean reversion of 0.
 *
 * forward is NULL for a single curve. vols[i] applies up to steps[i]; steps has vol_count - 1
 * dates. Options: "hull_white".
 */
berm_status berm_model_hull_white(const struct berm_curve *discount,
                                  const struct berm_curve *forward,
                                  double mean_reversion,
                                  const berm_date *steps,
                                  const double *vols,
                                  size_t vol_count,
                                  const char *options,
                                  struct berm_model **out);

/**
 * Black-Karasinski, whose short rate is lognormal with mean reversion. The arguments are those of
 * berm_model_hull_white. Options: "black_karasinski".
 */
berm_status berm_model_black_karasinski(const struct berm_curve *discount,
                                        const struct berm_curve *forward,
                                        double mean_reversion,
                                        const berm_date *steps,
                                        const double *vols,
                                        size_t vol_count,
                                        const char *options,
                                        struct berm_model **out);

/**
 * Black-Derman-Toy, in which the logarithm of the short rate is its volatility at the time times
 * one Brownian motion. Options: "black_derman_toy".
 */
berm_status berm_model_black_derman_toy(const struct berm_curve *discount,
                                        const struct berm_curve *forward,
                                        const berm_date *steps,
                                        const double *vols,
                                        size_t vol_count,
                                        const char *options,
                                        struct berm_model **out);

/**
 * Ritchken-Sankarasubramanian: Hull-White whose volatility is multiplied by a power of the short
 * rate. The arguments are those of berm_model_hull_white. Options: "ritchken_sankarasubramanian";
 * elasticity is required.
 */
berm_status berm_model_ritchken_sankarasubramanian(const struct berm_curve *discount,
                                                   const struct berm_curve *forward,
                                                   double mean_reversion,
                                                   const berm_date *steps,
                                                   const double *vols,
                                                   size_t vol_count,
                                                   const char *options,
                                                   struct berm_model **out);

/**
 * Two-factor Hull-White (G2++). a and b are the factors' mean reversions, sigma and eta their normal
 * volatilities, and rho their correlation. Options: "g2".
 */
berm_status berm_model_g2(const struct berm_curve *discount,
                          const struct berm_curve *forward,
                          double a,
                          double sigma,
                          double b,
                          double eta,
                          double rho,
                          const char *options,
                          struct berm_model **out);

/**
 * The one-factor Markov-functional model, which meets the smile of the rate that is set on each
 * date but the last. Options: "markov_functional"; kind and mean_reversion are required.
 */
berm_status berm_model_markov_functional(const struct berm_curve *discount,
                                         const struct berm_curve *forward,
                                         const struct berm_vols *vols,
                                         const berm_date *dates,
                                         size_t date_count,
                                         const char *options,
                                         struct berm_model **out);

/**
 * A model fitted to a trade's own Europeans. forward is NULL for a single curve. Read the
 * "warnings" of its report, or of any result. Options: "calibrate"; most models require
 * mean_reversion.
 */
berm_status berm_model_calibrate(const struct berm_curve *discount,
                                 const struct berm_curve *forward,
                                 const struct berm_vols *vols,
                                 const struct berm_trade *trade,
                                 const char *options,
                                 struct berm_model **out);

/**
 * A model fitted to the caller's basket, of the kind that vols quotes.
 *
 * expiries and tenors are in years. strikes is absolute, or NULL at the money. weights applies to
 * the squared errors of a best fit, or is NULL. With every array NULL and a count of 0, the basket
 * is every quote. Options: "calibrate_basket"; mean_reversion is required.
 */
berm_status berm_model_calibrate_basket(const struct berm_curve *discount,
                                        const struct berm_curve *forward,
                                        const struct berm_vols *vols,
                                        const double *expiries,
                                        const double *tenors,
                                        const double *strikes,
                                        const double *weights,
                                        size_t count,
                                        const char *options,
                                        struct berm_model **out);

/**
 * A model's "mean_reversion", "vols" and "steps"; and the "fit" of each quote, in rows of
 * notice_date, expiry, tenor, strike, forward, market_vol, model_vol, market_price, model_price
 * and met (1 or 0). Prices are of the side that is out of the money.
 *
 * A fit with formula=rebonato adds its "approximation". A Markov-functional model adds its
 * "digitals", the quotes dropped for "arbitrage", and its "last_vol" if it has one. G2++ adds its
 * "second_mean_reversion", "second_vols" and "correlation". A LIBOR market model adds its
 * "forwards" and "loadings", and if it was calibrated its "hump" and "correlation_decay".
 */
berm_status berm_model_report(const struct berm_model *model, struct berm_result **out);

/**
 * A copy of a model with quotes of caplets, at which every floor and cap has its market value
 * today. Its dynamics stay as they are, and its vega has a row for each of these quotes, last.
 */
berm_status berm_model_with_caplets(const struct berm_model *model,
                                    const struct berm_vols *caplets,
                                    struct berm_model **out);

/**
 * Frees a model. NULL is accepted.
 */
berm_status berm_model_free(struct berm_model *model);

/**
 * A pricer. Options: "pricer".
 */
berm_status berm_pricer_new(const char *options, struct berm_pricer **out);

/**
 * Frees a pricer. NULL is accepted.
 */
berm_status berm_pricer_free(struct berm_pricer *pricer);

/**
 * The present value to the holder on the valuation date, in the units of the notional.
 */
berm_status berm_price(const struct berm_pricer *pricer,
                       const struct berm_model *model,
                       const struct berm_trade *trade,
                       double *price);

/**
 * Prices count trades on all cores. models has one for them all, or one for each.
 *
 * Each trade gets a status, and a price if that is BERM_OK. The call returns the status of the
 * first that failed, with its message; berm_price gives the message of any other.
 */
berm_status berm_price_many(const struct berm_pricer *pricer,
                            const struct berm_model *const *models,
                            size_t model_count,
                            const struct berm_trade *const *trades,
                            size_t count,
                            double *prices,
                            berm_status *statuses);

/**
 * The measures that are named, separated by commas, such as "price,delta_discount,vega".
 */
berm_status berm_evaluate(const struct berm_pricer *pricer,
                          const struct berm_model *model,
                          const struct berm_trade *trade,
                          const char *measures,
                          struct berm_result **out);

/**
 * The credit spread at which a bond or accreter is worth a price, which is in the units of the
 * notional and includes accrued interest. The model is not calibrated again.
 */
berm_status berm_implied_spread(const struct berm_pricer *pricer,
                                const struct berm_model *model,
                                const struct berm_trade *bond,
                                double price,
                                double *spread);

/**
 * The normal or Black volatility at which an option on a rate is worth a price.
 *
 * expiry is in years. annuity is the value of receiving a rate of 1, in the price's units.
 * Options: "implied_vol"; type and side are required, and a caplet is a payer.
 */
berm_status berm_implied_vol(double price,
                             double forward,
                             double strike,
                             double expiry,
                             double annuity,
                             const char *options,
                             double *vol);

/**
 * The normal or Black volatility at which a European swaption is worth a price. forward is NULL
 * for a single curve. Options: "trade_implied_vol"; type is required.
 */
berm_status berm_trade_implied_vol(const struct berm_curve *discount,
                                   const struct berm_curve *forward,
                                   const struct berm_trade *trade,
                                   double price,
                                   const char *options,
                                   double *vol);

/**
 * Sets the function that this thread's long calls report to, or with NULL removes it. It runs on
 * this thread alone, at most every 10 ms, and never from a call that takes only microseconds.
 */
berm_status berm_progress_set(berm_progress progress, void *context);

/**
 * The simple rate between two dates, which are not rolled. Options: "forward_rate".
 */
berm_status berm_curve_forward_rate(const struct berm_curve *curve,
                                    berm_date start,
                                    berm_date end,
                                    const char *options,
                                    double *rate);

/**
 * The fixed rate at which a swap is worth nothing. Its dates are those of a trade with this start and
 * end. forward is NULL for a single curve. Options: "swap_rate".
 */
berm_status berm_curve_swap_rate(const struct berm_curve *discount,
                                 const struct berm_curve *forward,
                                 berm_date start,
                                 berm_date end,
                                 const char *options,
                                 double *rate);

/**
 * The value of that swap's fixed leg, at a rate of 1 on a notional of 1. Options: "swap_rate".
 */
berm_status berm_curve_annuity(const struct berm_curve *discount,
                               berm_date start,
                               berm_date end,
                               const char *options,
                               double *annuity);

/**
 * The volatility, of the quotes' type, that every model reads for an option. expiry and tenor are in
 * years. strike points to an absolute strike, or is NULL at the money. discount may be NULL for an
 * at-the-money matrix, and forward is NULL for a single curve. Options: "quoted_vol".
 */
berm_status berm_vols_quoted_vol(const struct berm_curve *discount,
                                 const struct berm_curve *forward,
                                 const struct berm_vols *vols,
                                 double expiry,
                                 double tenor,
                                 const double *strike,
                                 const char *options,
                                 double *vol);

/**
 * Copies a result's numbers, row by row; or, for a name such as "fit.model_vol", one column's.
 *
 * count receives how many there are. A capacity of 0 asks for that alone. Another that is too
 * small sets it too, with BERM_BUFFER_TOO_SMALL. Dates are berm_date values.
 */
berm_status berm_result_values(const struct berm_result *result,
                               const char *name,
                               double *values,
                               size_t capacity,
                               size_t *count);

/**
 * Copies text, one item a line: the "warnings" (a result inherits its model's), the results'
 * "names", the labels of a result's rows, or for a name such as "fit.columns" its headings. "fit.types"
 * says of each column whether it is a "number", a "date" or "text". The labels of a column of text are its cells.
 *
 * length receives the bytes without the closing NUL, so the capacity needed is one more. A
 * capacity of 0 asks for the length alone. Another that is too small sets it too, with
 * BERM_BUFFER_TOO_SMALL.
 */
berm_status berm_result_text(const struct berm_result *result,
                             const char *name,
                             char *buffer,
                             size_t capacity,
                             size_t *length);

/**
 * Frees a result. NULL is accepted.
 */
berm_status berm_result_free(struct berm_result *result);

/**
 * A table from a CSV file or a workbook, or from one sheet as market.xlsx#Vols. It is read at once.
 * Options: "table".
 */
berm_status berm_table_from_file(const char *path, const char *options, struct berm_table **out);

/**
 * A table from the length bytes that such a file holds: text in any usual encoding, a workbook, or FpML.
 * name stands for it in messages. Options: "table".
 */
berm_status berm_table_from_text(const char *name,
                                 const char *bytes,
                                 size_t length,
                                 const char *options,
                                 struct berm_table **out);

/**
 * A table from rows by columns cells, row by row, with the headings first. A cell is its text, read as
 * in a file; or, where that is NULL, its number. It is empty if that is NaN, or if numbers is NULL.
 * name stands for the table in messages. Options: "table".
 */
berm_status berm_table_from_cells(const char *name,
                                  const char *const *texts,
                                  const double *numbers,
                                  size_t rows,
                                  size_t columns,
                                  const char *options,
                                  struct berm_table **out);

/**
 * Frees a table. NULL is accepted.
 */
berm_status berm_table_free(struct berm_table *table);

/**
 * Volatilities from a matrix, a cube, a list of quotes or SABR's parameters. spreads is NULL, or a cube
 * to add to a matrix. Options: "vols_from_table"; type is required.
 */
berm_status berm_vols_from_table(const struct berm_table *table,
                                 const struct berm_table *spreads,
                                 const char *options,
                                 struct berm_vols **out);

/**
 * berm_model_calibrate_basket, for a table of expiry, tenor, and perhaps strike and weight.
 * Options: "calibrate_basket".
 */
berm_status berm_model_calibrate_table(const struct berm_curve *discount,
                                       const struct berm_curve *forward,
                                       const struct berm_vols *vols,
                                       const struct berm_table *basket,
                                       const char *options,
                                       struct berm_model **out);

/**
 * A market with the curves of a table of discount factors, and of one of par quotes. Either may be
 * NULL, or both for an empty market. Options: "market".
 */
berm_status berm_market_new(const struct berm_table *curves,
                            const struct berm_table *quotes,
                            const char *options,
                            struct berm_market **out);

/**
 * A copy of a market with one more curve.
 */
berm_status berm_market_with_curve(const struct berm_market *market,
                                   const char *name,
                                   const struct berm_curve *curve,
                                   struct berm_market **out);

/**
 * A copy of a market with one more set of volatilities.
 */
berm_status berm_market_with_vols(const struct berm_market *market,
                                  const char *name,
                                  const struct berm_vols *vols,
                                  struct berm_market **out);

/**
 * A copy of a market with these past fixings: a column date, and one for each forward curve.
 */
berm_status berm_market_with_fixings(const struct berm_market *market,
                                     const struct berm_table *fixings,
                                     struct berm_market **out);

/**
 * A market's curve of this name, in any letter case; or with NULL, its only one.
 */
berm_status berm_market_curve(const struct berm_market *market,
                              const char *name,
                              struct berm_curve **out);

/**
 * The names of a market's "curves" and "vols", as text; and the warnings of reading its tables.
 */
berm_status berm_market_report(const struct berm_market *market, struct berm_result **out);

/**
 * Frees a market. NULL is accepted.
 */
berm_status berm_market_free(struct berm_market *market);

/**
 * The right to enter the rest of a swap.
 *
 * notionals and rates: one value, or one for each fixed period. exercises: notice dates, or NULL
 * for every fixed period (an empty list is refused). Options: "swaption"; side is required.
 */
berm_status berm_trade_swaption(berm_date start,
                                berm_date end,
                                const double *notionals,
                                size_t notional_count,
                                const double *rates,
                                size_t rate_count,
                                const berm_date *exercises,
                                size_t exercise_count,
                                const char *options,
                                struct berm_trade **out);

/**
 * A swap that one party may cancel. The arguments are those of berm_trade_swaption, but NULL
 * exercises leave out the first period. Options: "cancellable_swap"; side is required.
 */
berm_status berm_trade_cancellable_swap(berm_date start,
                                        berm_date end,
                                        const double *notionals,
                                        size_t notional_count,
                                        const double *rates,
                                        size_t rate_count,
                                        const berm_date *exercises,
                                        size_t exercise_count,
                                        const char *options,
                                        struct berm_trade **out);

/**
 * A callable or puttable bond. A notional that falls is repaid at par.
 *
 * call_dates: dates of redemption, or NULL for every coupon date. call_prices: clean, as fractions
 * of the notional or from 10 up per 100; one, or one for each date. With exercise=american or an
 * exercise_frequency, calls start on the first date, and each price holds from its own date on.
 * Options: "bond".
 */
berm_status berm_trade_bond(berm_date start,
                            berm_date end,
                            const double *notionals,
                            size_t notional_count,
                            const double *rates,
                            size_t rate_count,
                            const berm_date *call_dates,
                            size_t date_count,
                            const double *call_prices,
                            size_t price_count,
                            const char *options,
                            struct berm_trade **out);

/**
 * A zero-coupon bond whose notional at the start grows by the rate of each period. Call prices are
 * fractions of the accreted amount. The rest is as for berm_trade_bond.
 */
berm_status berm_trade_accreter(berm_date start,
                                berm_date end,
                                double notional,
                                const double *rates,
                                size_t rate_count,
                                const berm_date *call_dates,
                                size_t date_count,
                                const double *call_prices,
                                size_t price_count,
                                const char *options,
                                struct berm_trade **out);

/**
 * For systems with their own schedules: exercising on exercises[i] pays amounts[i] on
 * payments[i]. Rows are in any order. It has no options.
 */
berm_status berm_trade_cashflows(const berm_date *exercises,
                                 const berm_date *payments,
                                 const double *amounts,
                                 size_t count,
                                 const char *options,
                                 struct berm_trade **out);

/**
 * A new trade with a fee, which whoever exercises pays, by default when it takes effect. fees: one
 * amount, or one for each exercise date, past ones included.
 */
berm_status berm_trade_with_fees(const struct berm_trade *trade,
                                 const double *fees,
                                 size_t count,
                                 struct berm_trade **out);

/**
 * A new trade with past values of its floating rate, by ascending fixing date. A running coupon
 * of a cancellable swap needs its term fixing, or each overnight one so far.
 */
berm_status berm_trade_with_fixings(const struct berm_trade *trade,
                                    const berm_date *dates,
                                    const double *rates,
                                    size_t count,
                                    struct berm_trade **out);

/**
 * A trade's schedule, signed for the holder: its "exercises"; the "fixed_flows" and
 * "floating_flows" of its swap or bond; and the "exercise_fixed_flows" and
 * "exercise_floating_flows" that belong to one exercise alone.
 */
berm_status berm_trade_report(const struct berm_trade *trade, struct berm_result **out);

/**
 * Frees a trade. NULL is accepted.
 */
berm_status berm_trade_free(struct berm_trade *trade);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* BERMUDAN_H */
