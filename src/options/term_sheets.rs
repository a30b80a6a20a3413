//! The options in which a trade differs from the swaps that the market quotes.

use super::term::{BOOLEAN, Form, Term};

pub static FIRST_REGULAR: Term = Term::value(
    "first_regular",
    "none",
    "The unadjusted start of the first regular fixed period. One odd period comes before it.",
)
.read_as(Form::Date);
pub static LAST_REGULAR: Term = Term::value(
    "last_regular",
    "none",
    "The unadjusted end of the last regular fixed period. One odd period comes after it.",
)
.read_as(Form::Date);
pub static ROLL_DAY: Term = Term::value(
    "roll_day",
    "that of the dates",
    "The day of the month of the dates between the start and the end: 1 to 31, or imm for the third Wednesday.",
);
pub static FIXED_DATES: Term = Term::value(
    "fixed_dates",
    "none",
    "The fixed leg's unadjusted dates between the start and the end.",
)
.read_as(Form::Dates);
pub static FLOAT_DATES: Term = Term::value(
    "float_dates",
    "fixed_dates, at the same frequency",
    "The same for the floating leg.",
)
.read_as(Form::Dates);

pub static FLOAT_ACCRUAL: Term = Term::choice(
    "float_accrual",
    &["adjusted", "unadjusted"],
    "Whether floating coupons accrue between rolled dates.",
);
pub static FIXING_CALENDAR: Term =
    Term::value("fixing_calendar", "calendar", "The calendar of the floating rate's fixings.");
pub static GEARING: Term = Term::value(
    "gearing",
    "1",
    "Multiplies the floating rate. It, spread, floor and cap take one value, or one for each floating period.",
)
.read_as(Form::Numbers);
pub static SPREAD: Term =
    Term::value("spread", "0", "Added to the geared floating rate.").read_as(Form::Numbers);
pub static FLOOR: Term = Term::value(
    "floor",
    "none",
    "The lowest rate of a floating coupon, with its gearing and spread. A period that has no floor takes none.",
)
.read_as(Form::Numbers);
pub static CAP: Term = Term::value("cap", "none", "The highest such rate.").read_as(Form::Numbers);
pub static LOOKBACK: Term = Term::value(
    "lookback",
    "0",
    "Each day takes the overnight rate of so many business days before.",
);
pub static LOCKOUT: Term = Term::value(
    "lockout",
    "0",
    "So many business days at the end of a period take the overnight rate of the day before them.",
);
pub static OBSERVATION_SHIFT: Term = Term::choice(
    "observation_shift",
    BOOLEAN,
    "Whether the days' weights are looked back with their rates.",
);

pub static PREMIUM: Term = Term::value(
    "premium",
    "0",
    "What the option's buyer pays. It is in the price until it is paid.",
)
.read_as(Form::Amount);
pub static PREMIUM_DATE: Term =
    Term::value("premium_date", "none", "When the premium is paid.").read_as(Form::Date);
pub static SETTLEMENT_LAG: Term = Term::value(
    "settlement_lag",
    "to the swap's start",
    "Business days from notice to the payment of a cash settlement.",
);
pub static SETTLEMENT_DATES: Term = Term::value(
    "settlement_dates",
    "none",
    "In place of that lag, a payment date for each exercise date.",
)
.read_as(Form::Dates);
pub static FEE_LAG: Term = Term::value(
    "fee_lag",
    "until the exercise takes effect",
    "Business days from notice to the payment of a fee.",
);
pub static FEE_DATES: Term = Term::value(
    "fee_dates",
    "none",
    "In place of that lag, a payment date for each exercise date.",
)
.read_as(Form::Dates);

pub static QUOTED_PRICE: Term = Term::value(
    "quoted_price",
    "none",
    "The clean price per 100, for settlement. It implies the credit spread, at which every measure then is.",
);
pub static SETTLEMENT_DAYS: Term =
    Term::value("settlement_days", "0", "Business days from the valuation date to settlement.");
pub static EX_COUPON_DAYS: Term = Term::value(
    "ex_coupon_days",
    "0",
    "A buyer who settles within so many business days of a coupon's payment does not get it.",
);
pub static EQUAL_COUPONS: Term = Term::choice(
    "equal_coupons",
    BOOLEAN,
    "Whether each regular fixed period is the same part of a year, whatever its days.",
);
pub static PUT_DATES: Term = Term::value(
    "put_dates",
    "none",
    "Dates on which the holder may redeem the bond. Beside them, only the calls that are listed count.",
)
.read_as(Form::Dates);
pub static PUT_PRICES: Term = Term::value(
    "put_prices",
    "1",
    "One clean price, or one for each put date. From 10 up it is per 100.",
)
.read_as(Form::Numbers);
pub static FLOAT_FROM: Term =
    Term::value("float_from", "none", "The bond floats from this date, which may be its start.")
        .read_as(Form::Date);

pub static SCHEDULE: &[&Term] = &[&FIRST_REGULAR, &LAST_REGULAR, &ROLL_DAY, &FIXED_DATES];
pub static COUPONS: &[&Term] = &[
    &FLOAT_DATES,
    &FLOAT_ACCRUAL,
    &FIXING_CALENDAR,
    &GEARING,
    &SPREAD,
    &FLOOR,
    &CAP,
    &LOOKBACK,
    &LOCKOUT,
    &OBSERVATION_SHIFT,
];
pub static QUOTED_BOND: &[&Term] = &[
    &QUOTED_PRICE,
    &SETTLEMENT_DAYS,
    &EX_COUPON_DAYS,
    &EQUAL_COUPONS,
    &PUT_DATES,
    &PUT_PRICES,
    &FLOAT_FROM,
];
