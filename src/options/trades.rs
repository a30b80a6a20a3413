//! The options of trades.

use super::term::{BOOLEAN, Form, Term, Topic};
pub use super::term_sheets::*;

const FIXED_DAY_COUNTS: &[&str] =
    &["30/360", "30e/360", "act/360", "act/365f", "act/act", "30/360-us", "act/act-icma"];
/// Those that need no schedule.
pub const DAY_COUNTS: &[&str] = FIXED_DAY_COUNTS.split_at(FIXED_DAY_COUNTS.len() - 1).0;

pub static CONVENTION: Term = Term::choice(
    "convention",
    &[
        "eur-euribor-6m",
        "eur-euribor-3m",
        "eur-estr",
        "usd-sofr",
        "gbp-sonia",
        "jpy-tona",
        "chf-saron",
        "usd-fed-funds",
        "cad-corra",
        "aud-bbsw-6m",
        "aud-bbsw-3m",
        "nzd-bkbm-3m",
        "sek-stibor-3m",
        "nok-nibor-6m",
        "dkk-cibor-6m",
        "pln-wibor-6m",
        "czk-pribor-6m",
        "zar-jibar-3m",
        "us-corporate",
        "us-agency",
        "us-muni",
        "eur-corporate",
        "gbp-corporate",
    ],
    "A market's frequencies, day counts, calendar and lags. The last five are for bonds. Any option given beside it wins.",
)
.or("none");
pub static FIXED_FREQUENCY: Term =
    Term::value("fixed_frequency", "1Y", "The length of a fixed period.");
pub static FLOAT_FREQUENCY: Term =
    Term::value("float_frequency", "as fixed", "The length of a floating period.");
pub static FIXED_DAY_COUNT: Term = Term::choice(
    "fixed_day_count",
    FIXED_DAY_COUNTS,
    "The fixed leg's day count. 30/360 is the bond basis, and act/act is ISDA's.",
);
pub static FLOAT_DAY_COUNT: Term =
    Term::choice("float_day_count", DAY_COUNTS, "The floating leg's day count.").or("act/360");
pub static FLOAT_RATE: Term = Term::choice(
    "float_rate",
    &["term", "compounded", "averaged"],
    "Whether a coupon has one fixing, or compounds or averages a fixing for each business day.",
);
pub static CALENDAR: Term = Term::value(
    "calendar",
    "none",
    "none, weekends, target, london, us-sofr, new-york (the Federal Reserve's), us-settlement, tokyo, \
     zurich, sydney, auckland, wellington, toronto, stockholm, oslo, copenhagen, warsaw, prague or johannesburg; or several joined by +.",
);
pub static HOLIDAYS: Term =
    Term::value("holidays", "none", "More holidays, as yyyy-mm-dd separated by commas.")
        .read_as(Form::Dates);
pub static ROLL: Term = Term::choice(
    "roll",
    &["modified-following", "following", "modified-preceding", "preceding", "unadjusted"],
    "How a date moves off a holiday.",
);
pub static FIXED_ACCRUAL: Term = Term::choice(
    "fixed_accrual",
    &["adjusted", "unadjusted"],
    "Whether fixed coupons accrue between rolled dates.",
);
pub static STUB: Term = Term::choice(
    "stub",
    &["front", "back", "long-front", "long-back"],
    "Which end of each leg takes an odd period, and whether that is short or long.",
);
pub static END_OF_MONTH: Term = Term::choice(
    "end_of_month",
    BOOLEAN,
    "Whether all dates end a month when the one that they are counted from does.",
);
pub static NOTICE: Term =
    Term::value("notice", "0", "Days from notice to the date that it takes effect.");
pub static PAY_LAG: Term =
    Term::value("pay_lag", "0", "Business days from a period's end to its payment.");
pub static FIXING_LAG: Term = Term::value(
    "fixing_lag",
    "0",
    "Business days from a term rate's fixing to its period's start.",
);
pub static SPOT_LAG: Term =
    Term::value("spot_lag", "0", "Business days from dealing to a swap's start.");

pub static EXERCISE: Term = Term::choice(
    "exercise",
    &["bermudan", "european", "american"],
    "Every period, only the first, or every business day with a short first coupon.",
);
pub static EXERCISE_FREQUENCY: Term =
    Term::value("exercise_frequency", "as fixed", "The time from one exercise to the next.");
pub static EXERCISE_CALENDAR: Term = Term::value(
    "exercise_calendar",
    "the swap's",
    "The calendar on which notice is counted and given.",
);
pub static FIRST_EXERCISE: Term =
    Term::value("first_exercise", "none", "No notice is given before this date.")
        .read_as(Form::Date);
pub static LAST_EXERCISE: Term =
    Term::value("last_exercise", "none", "No notice is given after this date.").read_as(Form::Date);
pub static NOTICE_DAYS: Term = Term::choice(
    "notice_days",
    &["business", "calendar"],
    "The days that notice counts. Calendar days end on the business day before a holiday.",
);
pub static SHORT_FIRST_COUPON: Term = Term::choice(
    "short_first_coupon",
    BOOLEAN,
    "Whether notice takes effect at once, in the middle of a period, instead of from the next.",
);

pub static SIDE: Term = Term::choice(
    "side",
    &["payer", "receiver"],
    "Whether the holder pays or receives the fixed rate.",
)
.or("");
pub static SWAPTION_SIDE: Term = Term::choice(
    "side",
    &["payer", "receiver", "straddle"],
    "Whether the holder pays or receives the fixed rate. A straddle's holder chooses on exercise.",
)
.or("");
pub static POSITION: Term = Term::choice(
    "position",
    &["long", "short"],
    "A short position is the other party's: a sold option, or an issued bond. Its other terms are as the buyer sees them.",
);
pub static TENOR: Term = Term::value(
    "tenor",
    "none",
    "Each exercise starts a swap of this length. The trade's end is that of the last swap.",
);
pub static SETTLEMENT: Term = Term::choice(
    "settlement",
    &["physical", "collateralised-cash", "par-yield-cash"],
    "The swap; its value on the discount curve, which is worth the same; or its value at its own par rate.",
);
pub static CANCELLED_BY: Term =
    Term::choice("cancelled_by", &["holder", "counterparty"], "Who may cancel the swap.");
pub static RIGHT: Term =
    Term::choice("right", &["call", "put"], "The issuer's call, or the holder's put.");
pub static CREDIT_SPREAD: Term =
    Term::value("credit_spread", "0", "Added to the discount curve's continuous zero rates.");

pub static FIXED_LEG: &[&Term] = &[
    &CONVENTION,
    &FIXED_FREQUENCY,
    &FIXED_DAY_COUNT,
    &CALENDAR,
    &HOLIDAYS,
    &ROLL,
    &FIXED_ACCRUAL,
    &STUB,
    &END_OF_MONTH,
    &PAY_LAG,
];
pub static FLOATING_LEG: &[&Term] = &[&FLOAT_FREQUENCY, &FLOAT_DAY_COUNT, &FLOAT_RATE, &FIXING_LAG];
static EXERCISES: &[&Term] = &[
    &NOTICE,
    &NOTICE_DAYS,
    &EXERCISE,
    &EXERCISE_FREQUENCY,
    &EXERCISE_CALENDAR,
    &FIRST_EXERCISE,
    &LAST_EXERCISE,
];
static OPTION_ON_SWAP: &[&Term] = &[&POSITION, &SHORT_FIRST_COUPON, &PREMIUM, &PREMIUM_DATE];
static FEE_PAYMENT: &[&Term] = &[&FEE_LAG, &FEE_DATES];

pub static SWAPTION: Topic = Topic {
    name: "swaption",
    groups: &[
        &[&SWAPTION_SIDE],
        OPTION_ON_SWAP,
        &[&TENOR, &SETTLEMENT, &SETTLEMENT_LAG, &SETTLEMENT_DATES],
        FEE_PAYMENT,
        FIXED_LEG,
        SCHEDULE,
        FLOATING_LEG,
        COUPONS,
        EXERCISES,
    ],
};
pub static CANCELLABLE_SWAP: Topic = Topic {
    name: "cancellable_swap",
    groups: &[
        &[&SIDE],
        OPTION_ON_SWAP,
        &[&CANCELLED_BY],
        FEE_PAYMENT,
        FIXED_LEG,
        SCHEDULE,
        FLOATING_LEG,
        COUPONS,
        EXERCISES,
    ],
};
pub static BOND: Topic = Topic {
    name: "bond",
    groups: &[
        &[&RIGHT, &POSITION, &CREDIT_SPREAD],
        QUOTED_BOND,
        FEE_PAYMENT,
        FIXED_LEG,
        SCHEDULE,
        FLOATING_LEG,
        COUPONS,
        EXERCISES,
    ],
};
pub static CASHFLOWS: Topic = Topic { name: "cashflows", groups: &[&[&POSITION]] };
pub static SWAP: Topic = Topic {
    name: "swap",
    groups: &[&[&SIDE, &POSITION], FIXED_LEG, SCHEDULE, FLOATING_LEG, COUPONS],
};
