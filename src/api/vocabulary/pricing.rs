//! The options of models and pricers.

use super::market::SPOT;
use super::simulation::{SIMPLEX_TREE, SIMULATION};
use super::trades::{DAY_COUNTS, FIXED_LEG, FLOATING_LEG};
use super::{Term, Topic};

pub static MODEL: Term = Term::choice(
    "model",
    &[
        "hull-white",
        "black-karasinski",
        "black-derman-toy",
        "markov-functional",
        "g2",
        "ritchken-sankarasubramanian",
        "lmm",
    ],
    "The model to calibrate.",
);
pub static MEAN_REVERSION: Term = Term::value(
    "mean_reversion",
    "",
    "A number a year, or fit: the one that best meets the basket with a constant volatility.",
);
pub static VOLATILITY: Term = Term::choice(
    "volatility",
    &["bootstrap", "constant"],
    "One for each expiry, which meets every quote that can be met; or one in all, by best fit.",
);
pub static BASKET_STRIKE: Term = Term::choice(
    "basket_strike",
    &["trade", "atm"],
    "The strike of the trade's Europeans in the basket.",
);

pub static FORMULA: Term = Term::choice(
    "formula",
    &["exact", "rebonato"],
    "How a best fit prices Hull-White's Europeans: exactly, or by Tamba's use of Rebonato's approximation.",
);
pub static REVERSION_STEPS: Term = Term::value(
    "reversion_steps",
    "none",
    "Later mean reversions, each from its date on, as in 2030-01-15:0.05, 2035-01-15:0.1.",
);
pub static RATE_SHIFT: Term = Term::value(
    "rate_shift",
    "0",
    "Added to the short rate before its logarithm, or its power, is taken.",
);
pub static KIND: Term = Term::choice(
    "kind",
    &["libor", "swap"],
    "Whether a Markov-functional model meets the law of each period's rate, or of each date's swap rate.",
)
.or("");
pub static RATE_TENOR: Term = Term::value(
    "rate_tenor",
    "to the end",
    "With kind=swap, the length of each swap, cut at the last date.",
);
pub static DAY_COUNT: Term =
    Term::choice("day_count", DAY_COUNTS, "The day count of the model's rates.")
        .or("the curve's clock, or the trade's");
pub static LAST_VOL: Term = Term::value(
    "last_vol",
    "none",
    "Makes the last period's rate lognormal, with this volatility times exp(at).",
);
pub static LAST_DIGITAL: Term = Term::value(
    "last_digital",
    "none",
    "Implies last_vol from this price of the last period's digital caplet, on a notional of 1.",
);
pub static LAST_STRIKE: Term =
    Term::value("last_strike", "none", "The strike of that digital caplet.");

pub static ELASTICITY: Term = Term::value(
    "elasticity",
    "",
    "The power of the short rate in Ritchken-Sankarasubramanian's volatility: from 0, which is Hull-White, to 1.",
);
pub static SECOND_MEAN_REVERSION: Term = Term::value(
    "second_mean_reversion",
    "fit",
    "That of the second factor of G2++: a number a year, or fit.",
);
pub static CORRELATION: Term =
    Term::value("correlation", "fit", "Of the two factors of G2++: a number from -1 to 1, or fit.");
pub static VOL_RATIO: Term = Term::value(
    "vol_ratio",
    "fit",
    "The second factor's volatility over the first's: a number, or fit.",
);

pub static FORWARD_SHIFT: Term = Term::value(
    "shift",
    "0, or that of Black quotes",
    "Added to each forward rate of the LIBOR market model, to make it lognormal.",
);
pub static STEPPING: Term = Term::choice(
    "stepping",
    &["predictor-corrector", "log-euler"],
    "How the LIBOR market model takes a time step.",
);
pub static APPROXIMATION: Term = Term::choice(
    "approximation",
    &["shape-corrector", "rebonato"],
    "The LIBOR market model's formula for a swaption: with Jäckel and Rebonato's correction, or without.",
);
pub static FACTORS: Term = Term::value(
    "factors",
    "3",
    "How many principal components of the forwards' correlation are kept.",
);
pub static HUMP: Term = Term::value(
    "hump",
    "fit",
    "a, b, c, d: a forward that resets in t years has the volatility (a + bt) exp(-ct) + d. Or fit.",
);
pub static CORRELATION_DECAY: Term = Term::value(
    "correlation_decay",
    "fit",
    "Forwards that reset t years apart have the correlation exp(-t times this). Or fit.",
);
pub static CAPLET_STRIKE: Term =
    Term::value("caplet_strike", "at the money", "The strike at which caplets are met.");

pub static METHOD: Term = Term::choice(
    "method",
    &["auto", "integration", "tree", "monte-carlo", "mesh", "simplex-tree"],
    "The numerical method. auto is integration where the model has it, and else a tree or monte-carlo.",
);
pub static SCHEME: Term = Term::choice(
    "scheme",
    &[
        "auto",
        "rectangle",
        "trapezoid",
        "parabola",
        "semi-analytic-trapezoid",
        "semi-analytic-parabola",
        "canary",
    ],
    "The fast scheme of integration, or one of Henrard's.",
);
pub static POINTS: Term = Term::value(
    "points",
    "100",
    "Henrard's points on each side of a step. With scheme=canary: that many of equal weight, instead of an accuracy.",
);
pub static CUT: Term = Term::value(
    "cut",
    "covers the state",
    "The half-width of Henrard's grid, in multiples of the points. His is 2.",
);
pub static STEPS: Term = Term::value(
    "steps",
    "1000 on a trinomial tree",
    "The time steps, roughly. A simulation takes as many as its model needs, and a simplex tree one to each date.",
);
pub static TREE_MEASURE: Term = Term::choice(
    "tree_measure",
    &["risk-neutral", "terminal", "rolling-forward"],
    "The numeraire of Hull-White's tree: the bank account, the last bond, or the bond of the next notice date.",
);
pub static ACCURACY: Term = Term::value(
    "accuracy",
    "1e-8, or 1e-6 for G2++",
    "The error allowed, as a fraction of the largest notional or raw cash flow: 1e-4 to 1e-11.",
);
pub static RISK: Term = Term::choice(
    "risk",
    &["auto", "bump"],
    "Deltas and vegas by the adjoint where there is one, or always by pricing again.",
);
pub static THREADS: Term = Term::value(
    "threads",
    "all cores",
    "The most threads used for many trades, for bumps, or for paths.",
);

static FIT: &[&Term] =
    &[&MODEL, &MEAN_REVERSION, &REVERSION_STEPS, &VOLATILITY, &FORMULA, &RATE_SHIFT, &ELASTICITY];
pub static MARKOV: &[&Term] = &[&KIND, &RATE_TENOR, &LAST_VOL, &LAST_DIGITAL, &LAST_STRIKE];
pub static SECOND_FACTOR: &[&Term] = &[&SECOND_MEAN_REVERSION, &CORRELATION, &VOL_RATIO];
pub static LIBOR: &[&Term] = &[&FORWARD_SHIFT, &STEPPING, &APPROXIMATION];
pub static LIBOR_SHAPE: &[&Term] = &[&FACTORS, &HUMP, &CORRELATION_DECAY];

pub static HULL_WHITE: Topic = Topic { name: "hull_white", groups: &[&[&REVERSION_STEPS]] };
pub static BLACK_KARASINSKI: Topic =
    Topic { name: "black_karasinski", groups: &[&[&RATE_SHIFT, &REVERSION_STEPS]] };
pub static BLACK_DERMAN_TOY: Topic = Topic { name: "black_derman_toy", groups: &[&[&RATE_SHIFT]] };
pub static MARKOV_FUNCTIONAL: Topic = Topic {
    name: "markov_functional",
    groups: &[&[&MEAN_REVERSION, &REVERSION_STEPS, &DAY_COUNT], MARKOV],
};
pub static G2: Topic = Topic { name: "g2", groups: &[] };
pub static RITCHKEN: Topic = Topic {
    name: "ritchken_sankarasubramanian",
    groups: &[&[&ELASTICITY, &RATE_SHIFT, &REVERSION_STEPS]],
};
pub static LMM: Topic = Topic { name: "lmm", groups: &[LIBOR, &[&DAY_COUNT]] };
pub static LMM_CALIBRATE: Topic = Topic {
    name: "lmm_calibrate",
    groups: &[
        LIBOR_SHAPE,
        &[&VOLATILITY, &CAPLET_STRIKE, &DAY_COUNT],
        LIBOR,
        FIXED_LEG,
        FLOATING_LEG,
        SPOT,
    ],
};
pub static CALIBRATE: Topic = Topic {
    name: "calibrate",
    groups: &[FIT, &[&BASKET_STRIKE, &DAY_COUNT], MARKOV, SECOND_FACTOR, LIBOR_SHAPE, LIBOR],
};
pub static CALIBRATE_BASKET: Topic = Topic {
    name: "calibrate_basket",
    groups: &[FIT, SECOND_FACTOR, FIXED_LEG, FLOATING_LEG, SPOT],
};
pub static PRICER: Topic = Topic {
    name: "pricer",
    groups: &[
        &[&METHOD, &ACCURACY, &SCHEME, &POINTS, &CUT, &STEPS, &TREE_MEASURE, &RISK, &THREADS],
        SIMULATION,
        SIMPLEX_TREE,
    ],
};
