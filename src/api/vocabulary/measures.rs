//! What a pricer can be asked for.

use super::{Term, Topic};

const fn measure(name: &'static str, help: &'static str) -> Term {
    Term::value(name, "", help)
}

pub static MEASURES: Topic = Topic {
    name: "measures",
    groups: &[&[
        &measure(
            "price",
            "The value to the holder today, in the notional's units, with accrued interest.",
        ),
        &measure(
            "error",
            "An estimate of the price's numerical error, from a tighter run or a better method. In a \
             simulation, one standard error.",
        ),
        &measure(
            "upper_bound",
            "In a simulation: the price with the rights at Andersen and Broadie's upper bound. It is \
             below the price if the other party has the rights.",
        ),
        &measure("upper_bound_error", "The standard error of the upper bound."),
        &measure(
            "training_price",
            "In a simulation: the method's own estimate, on the paths to which its rule was fitted. \
             The mesh's is biased high.",
        ),
        &measure(
            "host",
            "The value of the bond or swap if it could not be cancelled; 0 for a swaption.",
        ),
        &measure("option", "The price less the host: negative if the other party has the rights."),
        &measure("accrued", "A bond's accrued interest. The clean price is the price less this."),
        &measure(
            "cashflows",
            "The host's unpaid flows, or those of the first live right, with their values.",
        ),
        &measure("exercise_dates", "The notice date of each live right."),
        &measure("europeans", "The value of each live right alone, to whoever has it."),
        &measure(
            "approximate_europeans",
            "The same by the LIBOR market model's formula, which for a caplet is Black's.",
        ),
        &measure("switch_value", "The value of the rights less that of the dearest European."),
        &measure(
            "exercise_probabilities",
            "For each live right, the value of 1 paid then if it is exercised, over that date's \
             discount factor.",
        ),
        &measure(
            "exercise_boundary",
            "Rows of a notice date and a swap rate at which exercising and holding on are worth the \
             same. A date has a row for each such rate within six deviations.",
        ),
        &measure(
            "exercise_map",
            "On a tree: rows of a notice date, a node, its state in deviations, and 1 if it is exercised or else 0.",
        ),
        &measure(
            "delta_discount",
            "For each pillar after the valuation date, the derivative for its continuous zero rate, \
             scaled to 1 bp. With one curve, this is the whole delta.",
        ),
        &measure(
            "delta_forward",
            "The same for the forward curve. Empty, with a warning, for one curve.",
        ),
        &measure(
            "par_delta_discount",
            "For each quote of a bootstrapped discount curve, the derivative for its rate, scaled to \
             1 bp. A forward curve that was bootstrapped on it keeps its own quotes.",
        ),
        &measure("par_delta_forward", "The same for a bootstrapped forward curve."),
        &measure("gamma", "The second difference for 1 bp up and down on all zero rates."),
        &measure(
            "vega",
            "For each quote, or each model volatility if none was calibrated, the derivative scaled \
             to 1 bp of normal or 1 point of Black volatility.",
        ),
        &measure(
            "theta",
            "The change in price one calendar day later, with forward rates and quotes fixed.",
        ),
        &measure(
            "mean_reversion_sensitivity",
            "The derivative for the mean reversion, scaled to 0.01.",
        ),
    ]],
};
