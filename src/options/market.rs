//! The options of curves, volatilities and dates.

use super::term::{BOOLEAN, Term, Topic};
use super::trades::{
    CALENDAR, CONVENTION, END_OF_MONTH, FIXED_LEG, FLOAT_DAY_COUNT, FLOATING_LEG, HOLIDAYS, ROLL,
    SIDE, SPOT_LAG,
};

pub static VALUES: Term =
    Term::choice("values", &["discount", "zero"], "Discount factors, or continuous zero rates.");
pub static CLOCK: Term =
    Term::choice("clock", &["act/365f", "30/360"], "How dates become model years.");
pub static INTERPOLATION: Term = Term::choice(
    "interpolation",
    &["log-linear", "linear-zero", "monotone-convex"],
    "Linear in the logarithm of discount factors, linear in zero rates, or Hagan and West's.",
);
pub static EXTRAPOLATE: Term = Term::choice(
    "extrapolate",
    BOOLEAN,
    "Whether the last forward rate goes on past the last pillar.",
);
pub static LENGTH: Term = Term::value("length", "3M", "The length of a future's period.");
pub static CONVEXITY: Term =
    Term::value("convexity", "0", "How far a future's rate lies above the forward rate.");

pub static BASIS_FREQUENCY: Term =
    Term::value("basis_frequency", "float_frequency", "The periods of a basis swap's other leg.");
pub static BASIS_DAY_COUNT: Term =
    Term::choice("basis_day_count", super::trades::DAY_COUNTS, "The day count of that leg.")
        .or("float_day_count");
pub static SPREAD_LEG: Term = Term::choice(
    "spread_leg",
    &["own", "other"],
    "The leg of a basis swap to which its quote is added. With equal periods it is the other.",
)
.or("the one with shorter periods");
pub static OF_BASIS: &[&Term] = &[&BASIS_FREQUENCY, &BASIS_DAY_COUNT, &SPREAD_LEG];

pub static TYPE: Term =
    Term::choice("type", &["normal", "black"], "The formula of the quotes.").or("");
pub static SHIFT: Term =
    Term::value("shift", "0", "Added to forward and strike in Black's formula, and in SABR's.");
pub static QUOTES: Term = Term::choice(
    "quotes",
    &["swaption", "caplet", "cap"],
    "What is quoted. A cap's expiry is its maturity; a cap's or caplet's tenor is its rate's.",
);
pub static STRIKES: Term = Term::choice(
    "strikes",
    &["offset", "absolute"],
    "Whether strikes are measured from the forward. Needed only where strikes are given.",
)
.or("");
pub static SMILE: Term = Term::choice(
    "smile",
    &["spline", "sabr"],
    "What joins the quotes of one expiry and tenor: a curve through them all, or SABR's best fit.",
);
pub static BETA: Term = Term::value(
    "beta",
    "0.5, or 0 for normal quotes with no shift",
    "The power of the shifted rate in SABR's volatility, from 0 to 1.",
);
pub static CHANGE: Term = Term::choice(
    "change",
    &["absolute", "relative"],
    "Whether a shift is added to a volatility, or is a fraction of it.",
)
.or("");

pub static SHAPE: &[&Term] = &[&CLOCK, &INTERPOLATION, &EXTRAPOLATE];
pub static VOL_TYPE: &[&Term] = &[&TYPE, &SHIFT];
pub static SPOT: &[&Term] = &[&SPOT_LAG];

pub static QUOTED: &[&Term] = &[&QUOTES, &STRIKES, &SMILE, &BETA];

pub static CURVE: Topic = Topic { name: "curve", groups: &[&[&VALUES], SHAPE] };
pub static BOOTSTRAP: Topic =
    Topic { name: "bootstrap", groups: &[SHAPE, FIXED_LEG, FLOATING_LEG, SPOT] };
pub static INSTRUMENT: Topic = Topic {
    name: "instrument",
    groups: &[&[&LENGTH, &CONVEXITY], FIXED_LEG, FLOATING_LEG, SPOT, OF_BASIS],
};
pub static VOLS: Topic =
    Topic { name: "vols", groups: &[VOL_TYPE, QUOTED, FIXED_LEG, FLOATING_LEG, SPOT] };
pub static SABR: Topic =
    Topic { name: "sabr", groups: &[VOL_TYPE, &[&QUOTES, &SMILE], FIXED_LEG, FLOATING_LEG, SPOT] };
pub static SMILES: Topic = Topic { name: "smiles", groups: &[FIXED_LEG, FLOATING_LEG, SPOT] };
pub static STRIP_CAPLETS: Topic =
    Topic { name: "strip_caplets", groups: &[FIXED_LEG, FLOATING_LEG, SPOT] };
pub static CURVE_SHIFTED: Topic = Topic { name: "curve_shifted", groups: &[] };
pub static VOLS_SHIFTED: Topic = Topic { name: "vols_shifted", groups: &[&[&CHANGE]] };
pub static IMPLIED_VOL: Topic = Topic { name: "implied_vol", groups: &[VOL_TYPE, &[&SIDE]] };
pub static TRADE_IMPLIED_VOL: Topic = Topic { name: "trade_implied_vol", groups: &[VOL_TYPE] };

static DATING: &[&Term] = &[&CONVENTION, &CALENDAR, &HOLIDAYS, &ROLL, &END_OF_MONTH, &SPOT_LAG];
pub static ADVANCE: Topic = Topic { name: "advance", groups: &[DATING] };
pub static FORWARD_RATE: Topic =
    Topic { name: "forward_rate", groups: &[&[&CONVENTION, &FLOAT_DAY_COUNT]] };
pub static SWAP_RATE: Topic = Topic { name: "swap_rate", groups: &[FIXED_LEG, FLOATING_LEG] };
pub static QUOTED_VOL: Topic =
    Topic { name: "quoted_vol", groups: &[FIXED_LEG, FLOATING_LEG, SPOT] };
