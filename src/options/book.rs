//! The options of tables, markets and books.

use super::market::{QUOTED, SHAPE, SPOT, VALUES, VOL_TYPE};
use super::term::{Term, Topic};
use super::trades::{FIXED_LEG, FLOATING_LEG};

pub static DECIMAL: Term = Term::choice(
    "decimal",
    &["point", "comma"],
    "The decimal mark, where the cells do not show it.",
)
.or("as the cells show");
pub static DATE_ORDER: Term = Term::choice(
    "date_order",
    &["day-first", "month-first"],
    "The order of a date such as 03/04/2027, where the cells do not show it.",
)
.or("as the cells show");
pub static SERIALS: Term = Term::choice(
    "serials",
    &["1900", "1904"],
    "The date system of dates that are given as serial numbers.",
);
pub static ENCODING: Term = Term::value(
    "encoding",
    "windows-1252",
    "The code page of a file that is not Unicode, such as shift_jis.",
);
pub static IGNORE_COLUMNS: Term = Term::value(
    "ignore_columns",
    "none",
    "Columns to ignore, separated by commas. Those headed comment, notes, remarks or description always are.",
);
pub static PLACES: Term = Term::choice(
    "places",
    &["lines", "rows"],
    "How a message names a place: by its line, counted from 1, or by its row under the headings, counted from 0.",
);
pub static VALUATION: Term = Term::value(
    "valuation",
    "the curves' first date",
    "The valuation date. Par quotes alone need it.",
);
pub static CAP_TENOR: Term = Term::value(
    "cap_tenor",
    "none",
    "The length of the rate of caps or caplets whose table has no column tenor.",
);
pub static BASKET: Term = Term::choice(
    "basket",
    &["trade", "all"],
    "What each trade is calibrated to if there is no table for it: its own Europeans, or every quote. A book also takes any \
     option of a trade, of calibrate and of pricer, as the value of that column's empty cells.",
);
pub static THREADS: Term =
    Term::value("threads", "all cores", "The most threads that work on the book.");
pub static FIRST_TRADE: Term =
    Term::value("first_trade", "0", "The first trade to evaluate, counted from 0.");
pub static TRADES: Term = Term::value("trades", "all", "The most trades to evaluate.");
pub static FIRST_SCENARIO: Term =
    Term::value("first_scenario", "0", "The first scenario to apply, counted from 0.");
pub static SCENARIOS: Term = Term::value("scenarios", "all", "The most scenarios to apply.");

pub static TABLE: Topic = Topic {
    name: "table",
    groups: &[&[&DECIMAL, &DATE_ORDER, &SERIALS, &ENCODING, &IGNORE_COLUMNS, &PLACES]],
};
pub static MARKET: Topic = Topic {
    name: "market",
    groups: &[&[&VALUATION], &[&VALUES], SHAPE, FIXED_LEG, FLOATING_LEG, SPOT],
};
pub static VOLS_FROM_TABLE: Topic = Topic {
    name: "vols_from_table",
    groups: &[&[&CAP_TENOR], VOL_TYPE, QUOTED, FIXED_LEG, FLOATING_LEG, SPOT],
};
pub static BOOK: Topic = Topic { name: "book", groups: &[&[&BASKET]] };
static PART: &[&Term] = &[&THREADS, &FIRST_TRADE, &TRADES];
pub static EVALUATION: Topic = Topic { name: "book_evaluation", groups: &[PART] };
pub static REVALUATION: Topic =
    Topic { name: "book_revaluation", groups: &[PART, &[&FIRST_SCENARIO, &SCENARIOS]] };
