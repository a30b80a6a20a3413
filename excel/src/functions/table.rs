//! Every worksheet function. The XLL, the VBA module, the Calc add-in and the docs follow from this.
//!
//! An entry has the name after `BERM.`; the Rust function, which takes a `Range` for each argument;
//! whether it makes a handle; the arguments whose cells fail alone; the vocabulary's topic for its options;
//! the C functions that it stands for; its help; and its arguments, with the optional ones last, in
//! brackets. A released name or order never changes.

use super::define::functions;
use super::{
    about, book, curves, inspect, models, one_cell, portfolio, pricing, rates, trades, vols,
};

const VALUATION: &str = "The valuation date.";
const DISCOUNT_CURVE: &str = "The handle of the discount curve.";
const FORWARD_CURVE: &str =
    "The handle of the curve that projects floating rates. Leave it out for a single curve.";
const OPTIONS: &str =
    "Text such as \"a=1; b=2\", or a range of names and values. BERM.HELP lists them.";
const SIDED_OPTIONS: &str = "Text such as \"side=payer; convention=eur-estr\", or a range of names \
     and values. side is required. BERM.HELP lists the rest.";
const FIT_OPTIONS: &str = "Text such as \"mean_reversion=0.03\", or a range of names and values. \
     Most models need mean_reversion. BERM.HELP lists the rest.";
const TYPE_OPTIONS: &str = "Text such as \"type=normal\", or a range of names and values. type is \
     required. BERM.HELP lists the rest.";
const START: &str =
    "The date on which the first period starts. With discount, it may be a tenor such as 1Y.";
const SWAP_RATES: &str = "One fixed rate, or one for each fixed period. 4% is 0.04. With discount, it may be ATM or ATM+25bp.";
const TRADE_CURVE: &str =
    "The handle of the discount curve, for a start such as 1Y or a rate of ATM.";
const BOND_CURVE: &str = "The handle of a curve, for a start such as 1Y.";
const SWAP_STARTS: &str =
    "Dates; or spot, or tenors such as 1Y, which start on the spot date of that day.";
const SWAP_ENDS: &str = "Dates, or tenors from the start.";
const TRADES: &str = "A table with a row for each trade, under headings such as id, side, notional, rate, start and \
     end. If blank, the options are the one trade.";
const CURVES: &str = "A table with a column date, and discount factors under each curve's name; or the handle of a \
     market or a curve.";
const PAR_QUOTES: &str =
    "A table of par quotes headed type, tenor and rate, and perhaps curve and discount.";
const BOOK_VOLS: &str =
    "With its headings: a matrix, a cube, a list of quotes, or SABR's parameters. Or a handle.";
const ALL_OPTIONS: &str = "Those of the curves, vols, book and evaluation together, such as \"valuation=2026-06-15; \
     type=normal; mean_reversion=0.03; by=book\". Write vols.convention or curves.calendar for one table alone.";
const FIXINGS: &str = "A table with a column date, and rates under each forward curve's name.";
const SPREADS: &str =
    "A cube of spreads to add to a matrix: expiry, tenor, and strike offsets across.";
const FLOWS: &str =
    "For trades of type cashflows: a table headed id, exercise, payment and amount.";
const BASKET_TABLE: &str = "The options that every trade is calibrated to: a table headed expiry and tenor, and perhaps \
     strike and weight.";
const MORE_MEASURES: &str = "More measures that are one number each, as text or a range of names.";
const RISK_MEASURES: &str = "Text such as \"delta_discount, vega\", or a range of names. Leave it out for the price \
     and every sensitivity.";
const END: &str = "The date on which the last period ends, or a tenor from the start, such as 10Y.";
const NOTIONALS: &str = "One notional, or one for each fixed period.";
const RATES: &str = "One fixed rate, or one for each fixed period. 4% is 0.04.";
const CALL_DATES: &str = "The dates of redemption. Leave it out for every coupon date.";
const STEPS: &str =
    "The dates, or tenors from the valuation date, up to which each volatility applies.";
const LOG_VOLS: &str =
    "The volatility of the short rate's logarithm: one, or one more than there are steps.";
const FORWARD_DATES: &str =
    "The dates between which the forwards run, or tenors from the valuation date.";
const VOLS_HANDLE: &str = "The handle of the volatility quotes.";
const MODEL: &str = "The handle of a model.";
const TRADE: &str = "The handle of a trade.";
const PRICER_HANDLE: &str = "The handle of a pricer. Leave it out for the default settings.";
const MARKET_HANDLE: &str = "The handle of a market.";
const BOOK_HANDLE: &str = "The handle of a book.";
const ID: &str = "The id of a trade in the book.";
const ANY_HANDLE: &str =
    "The handle of a result, model, trade, curve, set of vols, market or book.";

functions! {
    BERMUDAN => one_cell::bermudan;
    "The price of a Bermudan swaption straight from ranges, under Hull-White fitted to its Europeans."
    (
        valuation: VALUATION,
        curve: "Two columns: dates or tenors, and discount factors (or zero rates, with values=zero).",
        vols: "A matrix with tenors along its top and expiries down its left.",
        start_date: "The date on which the swap starts, or a tenor from the valuation date.",
        end_date: END,
        notionals: NOTIONALS,
        rates: "One fixed rate, or one for each fixed period. 4% is 0.04. It may be ATM or ATM+25bp.",
        options: "Those of the curve, vols, swaption, calibration and pricer together. Required: \
                  side, type and mean_reversion.",
        [measure]: "A measure to give instead of the price, or \"warnings\". A price with warnings \
                    is given only if \"price\" is asked for.",
    )

    PORTFOLIO => |a, b, c, d, e, f, g, h, i, j| portfolio::prices([a, b, c, d, e, f, g, h, i, j]), itemises trades, topic "book_evaluation";
    "A whole book's prices straight from ranges, on all cores: a row for each trade, with id, price, any other measures, message and labels. With by=book, a row for each total."
    (
        trades: TRADES,
        [curves]: CURVES,
        [quotes]: PAR_QUOTES,
        [vols]: BOOK_VOLS,
        [options]: ALL_OPTIONS,
        [measures]: MORE_MEASURES,
        [fixings]: FIXINGS,
        [spreads]: SPREADS,
        [cashflows]: FLOWS,
        [basket]: BASKET_TABLE,
    )

    PORTFOLIORISK => |a, b, c, d, e, f, g, h, i, j| portfolio::risk([a, b, c, d, e, f, g, h, i, j]), itemises trades, topic "book_evaluation";
    "A whole book's risk straight from ranges, on all cores: a row for each bucket, with id, measure, bucket, value, message and curve. Options give totals, other tenors or a vega matrix."
    (
        trades: TRADES,
        [curves]: CURVES,
        [quotes]: PAR_QUOTES,
        [vols]: BOOK_VOLS,
        [options]: ALL_OPTIONS,
        [measures]: RISK_MEASURES,
        [fixings]: FIXINGS,
        [spreads]: SPREADS,
        [cashflows]: FLOWS,
        [basket]: BASKET_TABLE,
    )

    CURVE => curves::curve, makes handle, topic "curve", covers berm_curve_new;
    "A curve from discount factors or zero rates. Gives a handle."
    (
        valuation: VALUATION,
        dates: "Ascending dates, or tenors from the valuation date. A second column may hold the values.",
        [values]: "A discount factor for each date, or with values=zero a continuous zero rate.",
        [options]: OPTIONS,
    )

    BOOTSTRAP => curves::bootstrap, makes handle, topic "bootstrap", covers berm_curve_bootstrap;
    "A curve from par quotes. Gives a handle."
    (
        valuation: VALUATION,
        instruments: "Such as deposit 3M, fra 3x9, future 2027-03-17, ois 5Y or swap 10Y, in one or \
                      more columns. A last column may hold the quotes.",
        [quotes]: "A rate for each instrument, or a future's price.",
        [options]: OPTIONS,
        [discount]: "The handle of a discount curve, which makes the result a forward curve.",
    )

    SHIFTCURVE => curves::shift_curve, makes handle, topic "curve_shifted", covers berm_curve_shifted;
    "A copy of a curve with the zero rates of its pillars shifted. Gives a handle."
    (
        curve: "The handle of a curve.",
        shifts: "One parallel shift, or one for each tenor. 25 bp is 0.0025.",
        [tenors]: "Years, or tenors such as 10Y. The shift is linear between them, and flat outside.",
        [options]: OPTIONS,
    )

    DISCOUNT => curves::discount, itemises dates, covers berm_curve_discount;
    "The discount factor of each date."
    (
        curve: "The handle of a curve.",
        dates: "Dates, or tenors from the valuation date.",
    )

    FORWARDRATE => rates::forward_rate, itemises start_date end_date, topic "forward_rate", covers berm_curve_forward_rate;
    "The simple forward rate between two dates."
    (
        curve: "The handle of a curve.",
        start_date: SWAP_STARTS,
        end_date: "Dates, or tenors from the start, which are rolled.",
        [options]: "Text such as \"convention=eur-euribor-6m\". Tenors also follow the options of BERM.ADVANCE.",
    )

    SWAPRATE => rates::swap_rate, itemises start_date end_date, topic "swap_rate", covers berm_curve_swap_rate;
    "The fixed rate at which a swap is worth nothing."
    (
        discount: DISCOUNT_CURVE,
        start_date: SWAP_STARTS,
        end_date: SWAP_ENDS,
        [options]: OPTIONS,
        [forward]: FORWARD_CURVE,
    )

    ANNUITY => rates::annuity, itemises start_date end_date, topic "swap_rate", covers berm_curve_annuity;
    "The value of a swap's fixed leg, at a rate of 1 on a notional of 1."
    (
        discount: DISCOUNT_CURVE,
        start_date: SWAP_STARTS,
        end_date: SWAP_ENDS,
        [options]: OPTIONS,
    )

    ADVANCE => rates::advance, itemises dates period, topic "advance", covers berm_date_advance;
    "A date moved on a calendar."
    (
        dates: "One date, or a range of them.",
        period: "A tenor such as 6M or -10D, which is then rolled; business days, as in 2BD; or spot.",
        [options]: "Text such as \"calendar=target\" or \"convention=usd-sofr\". With none, every day is a business day.",
    )

    YEARFRACTION => rates::year_fraction, itemises start_date end_date day_count, covers berm_date_year_fraction;
    "The years between two dates by a day count."
    (
        start_date: "One date, or a range of them.",
        end_date: SWAP_ENDS,
        day_count: "30/360, 30e/360, act/360, act/365f or act/act.",
    )

    VOLS => vols::vols, makes handle, topic "vols", covers berm_vols_new;
    "Volatility quotes. Gives a handle."
    (
        vols: "A matrix with tenors along its top and expiries down its left; a table headed expiry, \
               tenor, strike and vol; or bare quotes. Blanks are holes.",
        options: TYPE_OPTIONS,
        [expiries]: "For bare quotes: their expiries, as years or tenors. One cell, or a row or column along them.",
        [tenors]: "For bare quotes: their tenors, laid out likewise.",
        [strikes]: "For bare quotes: their strikes, laid out likewise. Leave it out at the money.",
    )

    VOLSTABLE => vols::vols_table, makes handle, topic "vols_from_table", covers berm_vols_from_table;
    "Volatilities from a table laid out as the command's files are. Gives a handle."
    (
        table: "With its headings: a matrix, a cube with strikes across, a list of quotes, or SABR's parameters.",
        options: TYPE_OPTIONS,
        [spreads]: SPREADS,
    )

    SABR => vols::sabr, makes handle, topic "sabr", covers berm_vols_sabr;
    "Volatilities from a table of SABR's parameters. Gives a handle."
    (
        parameters: "A table headed expiry, tenor, alpha, beta, rho and nu.",
        options: TYPE_OPTIONS,
    )

    QUOTEDVOL => rates::quoted_vol, itemises expiry tenor strike, topic "quoted_vol", covers berm_vols_quoted_vol;
    "The volatility that every model reads for an option, of the quotes' type."
    (
        vols: VOLS_HANDLE,
        expiry: "Years, or tenors such as 6M.",
        tenor: "Years, or tenors such as 10Y. A row of them and a column of expiries give a matrix.",
        [strike]: "An absolute strike. Leave it out, or write ATM, for the forward.",
        [discount]: "The handle of the discount curve. An at-the-money matrix needs none.",
        [forward]: FORWARD_CURVE,
        [options]: OPTIONS,
    )

    SMILES => vols::smiles, makes handle, topic "smiles", covers berm_vols_smiles;
    "The quotes that are changed to avoid arbitrage, and with smile=sabr each fit. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        vols: VOLS_HANDLE,
        [options]: OPTIONS,
        [forward]: FORWARD_CURVE,
    )

    STRIPCAPLETS => vols::strip_caplets, makes handle, topic "strip_caplets", covers berm_vols_strip_caplets;
    "The caplet volatilities that reprice flat cap quotes. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        caps: "The handle of volatilities made with quotes=cap.",
        [options]: OPTIONS,
        [forward]: FORWARD_CURVE,
    )

    SHIFTVOLS => vols::shift_vols, makes handle, topic "vols_shifted", covers berm_vols_shifted;
    "A copy of volatility quotes with each shifted. Gives a handle."
    (
        vols: VOLS_HANDLE,
        shifts: "One shift for all, or a row or column of them.",
        options: "change=absolute adds each shift, and change=relative takes it as a fraction.",
        [expiries]: "The expiry of each shift, as years or a tenor. Leave it out for every expiry.",
        [tenors]: "The tenor of each shift, likewise.",
    )

    SWAPTION => trades::swaption, makes handle, topic "swaption", covers berm_trade_swaption;
    "The right to enter the rest of a swap. Gives a handle."
    (
        start_date: START,
        end_date: END,
        notionals: NOTIONALS,
        rates: SWAP_RATES,
        options: SIDED_OPTIONS,
        [exercises]: "The notice dates. Leave it out for every fixed period.",
        [discount]: TRADE_CURVE,
        [forward]: FORWARD_CURVE,
    )

    CANCELLABLESWAP => trades::cancellable_swap, makes handle, topic "cancellable_swap", covers berm_trade_cancellable_swap;
    "A swap that one party may cancel. Gives a handle."
    (
        start_date: START,
        end_date: END,
        notionals: NOTIONALS,
        rates: SWAP_RATES,
        options: SIDED_OPTIONS,
        [exercises]: "The notice dates. Leave it out for every fixed period but the first.",
        [discount]: TRADE_CURVE,
        [forward]: FORWARD_CURVE,
    )

    BOND => trades::bond, makes handle, topic "bond", covers berm_trade_bond;
    "A callable or puttable bond. Gives a handle."
    (
        start_date: START,
        end_date: END,
        notionals: NOTIONALS,
        rates: RATES,
        call_prices: "Clean: one, or one for each call date. Par is 1, or 100.",
        [options]: OPTIONS,
        [call_dates]: CALL_DATES,
        [discount]: BOND_CURVE,
    )

    ACCRETER => trades::accreter, makes handle, topic "bond", covers berm_trade_accreter;
    "A callable zero-coupon bond whose notional grows by the rate of each period. Gives a handle."
    (
        start_date: START,
        end_date: END,
        notional: "The notional at the start.",
        rates: RATES,
        call_prices: "As fractions of the accreted amount: one, or one for each call date.",
        [options]: OPTIONS,
        [call_dates]: CALL_DATES,
        [discount]: BOND_CURVE,
    )

    CASHFLOWS => trades::cashflows, makes handle, topic "cashflows", covers berm_trade_cashflows;
    "A trade from raw cash flows, one a row. Gives a handle."
    (
        exercises: "For each flow, the date of the exercise that delivers it.",
        payments: "For each flow, the date on which it is paid.",
        amounts: "For each flow, its amount, signed for the holder.",
        [options]: OPTIONS,
    )

    WITHFEES => trades::with_fees, makes handle, covers berm_trade_with_fees;
    "A trade with a fee that whoever exercises pays. Gives a handle."
    (
        trade: TRADE,
        fees: "One amount, or one for each exercise date, past ones included.",
    )

    WITHFIXINGS => trades::with_fixings, makes handle, covers berm_trade_with_fixings;
    "A trade with past values of its floating rate. Gives a handle."
    (
        trade: TRADE,
        dates: "Ascending fixing dates. A second column may hold the rates.",
        [rates]: "The rate fixed on each date.",
    )

    HULLWHITE => models::hull_white, makes handle, topic "hull_white", covers berm_model_hull_white;
    "Hull-White with given parameters. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        mean_reversion: "The mean reversion a year, such as 0.03. Ho-Lee has 0.",
        vols: "The volatility of the short rate: one, or one more than there are steps.",
        [steps]: STEPS,
        [forward]: FORWARD_CURVE,
        [options]: OPTIONS,
    )

    BLACKKARASINSKI => models::black_karasinski, makes handle, topic "black_karasinski", covers berm_model_black_karasinski;
    "Black-Karasinski, whose short rate is lognormal, with given parameters. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        mean_reversion: "The mean reversion a year, such as 0.03.",
        vols: LOG_VOLS,
        [steps]: STEPS,
        [forward]: FORWARD_CURVE,
        [options]: OPTIONS,
    )

    BLACKDERMANTOY => models::black_derman_toy, makes handle, topic "black_derman_toy", covers berm_model_black_derman_toy;
    "Black-Derman-Toy with given volatilities. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        vols: LOG_VOLS,
        [steps]: STEPS,
        [forward]: FORWARD_CURVE,
        [options]: OPTIONS,
    )

    MARKOVFUNCTIONAL => models::markov_functional, makes handle, topic "markov_functional", covers berm_model_markov_functional;
    "The Markov-functional model, which meets the smile of the rate set on each date but the last. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        vols: VOLS_HANDLE,
        dates: "Ascending dates, or tenors from the valuation date.",
        options: "Text such as \"kind=swap; mean_reversion=0.03\", or a range of names and values. Both are required.",
        [forward]: FORWARD_CURVE,
    )

    TWOFACTOR => models::g2, makes handle, topic "g2", covers berm_model_g2;
    "Two-factor Hull-White (G2++) with given parameters. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        a: "The first factor's mean reversion a year, such as 0.03.",
        sigma: "The first factor's normal volatility, such as 0.01.",
        b: "The second factor's mean reversion a year, such as 0.5.",
        eta: "The second factor's normal volatility.",
        rho: "The correlation of the factors, from -1 to 1.",
        [forward]: FORWARD_CURVE,
        [options]: OPTIONS,
    )

    RITCHKEN => models::ritchken_sankarasubramanian, makes handle, topic "ritchken_sankarasubramanian", covers berm_model_ritchken_sankarasubramanian;
    "Ritchken-Sankarasubramanian, whose volatility is a power of the short rate, with given parameters. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        mean_reversion: "The mean reversion a year, such as 0.03.",
        vols: "The factor on the short rate's power: one, or one more than there are steps.",
        options: "Text such as \"elasticity=0.5\", or a range of names and values. elasticity is required.",
        [steps]: STEPS,
        [forward]: FORWARD_CURVE,
    )

    LMM => models::lmm, makes handle, topic "lmm", covers berm_model_lmm;
    "The LIBOR market model with given loadings. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        dates: FORWARD_DATES,
        loadings: "A column for each factor. The first row applies in the last period before a reset, the next in the period before, and the last repeats.",
        [forward]: FORWARD_CURVE,
        [options]: OPTIONS,
    )

    LMMCALIBRATE => models::lmm_calibrate, makes handle, topic "lmm_calibrate", covers berm_model_lmm_calibrate;
    "The LIBOR market model from a humped volatility and a decaying correlation, given or fitted. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        dates: FORWARD_DATES,
        [caplets]: "The handle of caplet volatilities, which are met exactly.",
        [swaptions]: "The handle of swaption volatilities, which are met by best fit.",
        [options]: OPTIONS,
        [forward]: FORWARD_CURVE,
    )

    CALIBRATE => models::calibrate, makes handle, topic "calibrate", covers berm_model_calibrate;
    "A model fitted to a trade's own Europeans. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        vols: VOLS_HANDLE,
        trade: TRADE,
        options: FIT_OPTIONS,
        [forward]: FORWARD_CURVE,
    )

    CALIBRATEBASKET => models::calibrate_basket, makes handle, topic "calibrate_basket", covers berm_model_calibrate_basket;
    "A model fitted to a basket of your own, or to every quote. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        vols: VOLS_HANDLE,
        options: FIT_OPTIONS,
        [forward]: FORWARD_CURVE,
        [expiries]: "The expiry of each option, as years or a tenor. Leave the basket out for every quote.",
        [tenors]: "The tenor of each option.",
        [strikes]: "The absolute strike of each option. Leave it out at the money.",
        [weights]: "The weight of each squared error in a best fit. Leave it out for equal ones.",
    )

    CALIBRATETABLE => models::calibrate_table, makes handle, topic "calibrate_basket", covers berm_model_calibrate_table;
    "A model fitted to a basket in one table. Gives a handle."
    (
        discount: DISCOUNT_CURVE,
        vols: VOLS_HANDLE,
        basket: "A table headed expiry and tenor, and perhaps strike and weight.",
        options: FIT_OPTIONS,
        [forward]: FORWARD_CURVE,
    )

    WITHCAPLETS => models::with_caplets, makes handle, covers berm_model_with_caplets;
    "A model at which each floor and cap has the value that caplet quotes give it. Gives a handle."
    (
        model: MODEL,
        caplets: "The handle of volatilities made with quotes=caplet, or stripped from caps.",
    )

    PRICER => pricing::pricer, makes handle, topic "pricer", covers berm_pricer_new;
    "A numerical method and its settings. Gives a handle."
    ([options]: OPTIONS,)

    PRICE => pricing::price, covers berm_price;
    "The value of a trade to its holder on the valuation date, in the units of the notional."
    (
        model: MODEL,
        trade: TRADE,
        [pricer]: PRICER_HANDLE,
    )

    PRICEMANY => pricing::price_many, itemises models trades, covers berm_price_many;
    "The price of each trade in a range, on all cores. One that fails leaves the rest alone."
    (
        models: "The handle of one model, or a range of them of the same shape as the trades.",
        trades: "The handles of the trades. A blank gives a blank.",
        [pricer]: PRICER_HANDLE,
    )

    EVALUATE => pricing::evaluate, makes handle, topic "measures", covers berm_evaluate;
    "Works out a trade's price, risk and other measures together. Gives a handle for BERM.RESULT."
    (
        model: MODEL,
        trade: TRADE,
        measures: "Text such as \"price, delta_discount, vega\", or a range of names. BERM.HELP lists them.",
        [pricer]: PRICER_HANDLE,
    )

    IMPLIEDSPREAD => pricing::implied_spread, covers berm_implied_spread;
    "The credit spread at which a bond or accreter is worth a price."
    (
        model: MODEL,
        bond: "The handle of a bond or an accreter.",
        price: "In the units of the notional, with accrued interest.",
        [pricer]: PRICER_HANDLE,
    )

    IMPLIEDVOL => pricing::implied_vol, topic "implied_vol", covers berm_implied_vol;
    "The normal or Black volatility at which an option on a rate is worth a price."
    (
        price: "The option's price.",
        forward: "The forward rate.",
        strike: "The strike.",
        expiry: "The time to expiry, as years or a tenor.",
        annuity: "The value of receiving a rate of 1, in the units of the price.",
        options: "Text such as \"type=normal; side=payer\", or a range of names and values. Both are required.",
    )

    TRADEIMPLIEDVOL => pricing::trade_implied_vol, topic "trade_implied_vol", covers berm_trade_implied_vol;
    "The normal or Black volatility at which a European swaption is worth a price."
    (
        discount: DISCOUNT_CURVE,
        trade: "The handle of a swaption with one exercise.",
        price: "In the units of the notional.",
        options: TYPE_OPTIONS,
        [forward]: FORWARD_CURVE,
    )

    MARKET => book::market, makes handle, topic "market", covers berm_market_new;
    "A market of named curves, on which a book is priced. With no tables it is empty. Gives a handle."
    (
        [curves]: "A table with a column date, and discount factors under each curve's name. The first date is the valuation date.",
        [quotes]: PAR_QUOTES,
        [options]: OPTIONS,
    )

    MARKETWITH => book::market_with, makes handle, covers berm_market_with_curve berm_market_with_vols;
    "A copy of a market with one more curve or set of volatilities. Gives a handle."
    (
        market: MARKET_HANDLE,
        new_name: "The name by which a book's columns discount, forward or vols refer to it.",
        handle: "The handle of a curve, or of volatility quotes.",
    )

    MARKETFIXINGS => book::market_fixings, makes handle, topic "table", covers berm_market_with_fixings;
    "A copy of a market with these past fixings. Gives a handle."
    (
        market: MARKET_HANDLE,
        fixings: FIXINGS,
        [options]: OPTIONS,
    )

    MARKETCURVE => book::market_curve, makes handle, covers berm_market_curve;
    "One of a market's curves. Gives a handle."
    (
        market: MARKET_HANDLE,
        [curve_name]: "The curve's name. Leave it out if there is only one.",
    )

    BOOK => book::book, makes handle, itemises trades, topic "book", covers berm_book_new berm_table_from_cells;
    "A book of trades on a market, each with its own model. Gives a handle."
    (
        trades: TRADES,
        market: MARKET_HANDLE,
        [cashflows]: FLOWS,
        [basket]: BASKET_TABLE,
        [options]: "Text such as \"mean_reversion=0.03\", or a range of names and values. The name of any column fills that column's blanks.",
    )

    BOOKPRICES => book::prices, topic "book_evaluation", covers berm_book_price;
    "A table with a row for each trade of a book: id, price, any other measures, message and labels. With by=book, a row for each total."
    (
        book: BOOK_HANDLE,
        [measures]: MORE_MEASURES,
        [options]: OPTIONS,
    )

    BOOKRISK => book::risk, topic "book_evaluation", covers berm_book_risk;
    "A table with a row for each bucket of a book's risk: id, measure, bucket, value, message and curve. Options give totals, other tenors or a vega matrix."
    (
        book: BOOK_HANDLE,
        [measures]: RISK_MEASURES,
        [options]: OPTIONS,
    )

    BOOKSCENARIOS => book::scenarios, topic "book_revaluation", covers berm_book_revalue berm_book_scenarios;
    "A table with a row for each trade in each scenario: id, scenario, base_price, price, pnl and message."
    (
        book: BOOK_HANDLE,
        scenarios: "A table headed scenario, type and shift, and perhaps name, expiry, tenor and change.",
        [options]: OPTIONS,
    )

    BOOKTRADE => book::trade, makes handle, covers berm_book_trade;
    "The trade in one row of a book. Gives a handle."
    (
        book: BOOK_HANDLE,
        id: ID,
    )

    BOOKMODEL => book::model, makes handle, covers berm_book_model;
    "The model of one row of a book, given or calibrated as the row says. Gives a handle."
    (
        book: BOOK_HANDLE,
        id: ID,
    )

    RESULT => inspect::result, covers berm_curve_report berm_vols_report berm_trade_report berm_model_report berm_market_report berm_book_report;
    "A table of a handle, with its headings and the labels of its rows."
    (
        handle: ANY_HANDLE,
        [table]: "A measure, or a table such as fit or pillars. Leave it out for all of them.",
    )

    VALUES => inspect::values, covers berm_result_values;
    "The numbers of a table or of one of its columns, with no headings."
    (
        handle: ANY_HANDLE,
        table: "A name such as price or vega, or a column such as fit.model_vol.",
    )

    WARNINGS => inspect::warnings, covers berm_result_text;
    "What may make a handle's numbers less trustworthy than they look, or empty text."
    (handle: ANY_HANDLE,)

    DESCRIBE => inspect::describe;
    "What a handle is: its maker, options, tables and warnings."
    (handle: "Any handle.",)

    ERROR => inspect::error, covers berm_last_error;
    "Why a cell failed and how to fix it, or empty text if it did not."
    (cell: "A cell whose formula calls one of these functions.",)

    HELP => about::help;
    "The list of functions; or one function's arguments and options, with their defaults."
    ([topic]: "A function's name, such as \"SWAPTION\". Leave it out for the list.",)

    VERSION => about::version, covers berm_version;
    "The library's version."
    ()
}
