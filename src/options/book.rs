//! The options of tables, markets and books.

use super::market::{QUOTED, SHAPE, SPOT, VALUES, VOL_TYPE};
use super::term::{BOOLEAN, Form, Term, Topic};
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
pub static KEEP_COLUMNS: Term = Term::value(
    "keep_columns",
    "none",
    "Columns of a book to carry to its results as labels. book, portfolio, counterparty, netting_set, trader and \
     currency always are.",
);
pub const LABELS: [&str; 6] =
    ["book", "portfolio", "counterparty", "netting_set", "trader", "currency"];
/// The column that says why a trade of an FpML file was not read. A book refuses a row that fills it.
pub const REFUSED: &str = "refused";
pub static PARTY: Term =
    Term::value("party", "none", "The id or the name of the party from whose side FpML is read.");
pub static COLUMNS: Term =
    Term::value("columns", "none", "Headings to rename, as Kupon=rate,Nennwert=notional.")
        .read_as(Form::Pairs);
pub static UNITS: Term = Term::value(
    "units",
    "as the table shows",
    "The unit of bare numbers: decimal, percent or bp. Name what has it, as vols=bp,strikes=percent, or give one \
     alone for the table's rates or volatilities.",
)
.read_as(Form::Pairs);
pub static SHEET: Term =
    Term::value("sheet", "by its name and headings", "The sheet of a workbook to read.");
pub static PLACES: Term = Term::choice(
    "places",
    &["lines", "rows"],
    "How a message names a place: by its line, counted from 1, or as in a data frame, by its row under the headings, \
     counted from 0. No row of a frame is a note.",
);
pub static VALUATION: Term = Term::value(
    "valuation",
    "the curves' first date",
    "The valuation date. Par quotes need it, and so do curves that do not list it.",
);
pub static QUOTE_SET: Term = Term::value(
    "quote_set",
    "none",
    "Values for the par quotes' empty or absent columns, as curve=SOFR,type=ois,convention=usd-sofr.",
)
.read_as(Form::Pairs);
pub static CAP_TENOR: Term = Term::value(
    "cap_tenor",
    "none",
    "The length of the rate of caps or caplets whose table has no column tenor.",
);
pub static BASKET: Term = Term::choice(
    "basket",
    &["trade", "all"],
    "What each trade is calibrated to if there is no table for it: its own Europeans, or every quote. A book also takes the \
     name of any of its columns, with the value of that column's empty cells.",
);
pub static THREADS: Term =
    Term::value("threads", "all cores", "The most threads that work on the book.");
pub static FIRST_TRADE: Term =
    Term::value("first_trade", "0", "The first trade to evaluate, counted from 0.");
pub static TRADES: Term = Term::value("trades", "all", "The most trades to evaluate.");
pub static FIRST_SCENARIO: Term =
    Term::value("first_scenario", "0", "The first scenario to apply, counted from 0.");
pub static SCENARIOS: Term = Term::value("scenarios", "all", "The most scenarios to apply.");

pub static BY: Term = Term::value(
    "by",
    "none",
    "Columns of the book to total by, or all. Currencies are always kept apart.",
);
pub static TENORS: Term = Term::value(
    "tenors",
    "none",
    "Tenors to gather deltas and vegas onto, as 1Y,5Y,10Y; or standard for 2W, 1M, 3M, 6M, 1Y, 2Y, 3Y, 5Y, 10Y, 15Y, \
     20Y and 30Y.",
);
pub static VEGA_MATRIX: Term = Term::choice(
    "vega_matrix",
    BOOLEAN,
    "Whether the risk is vega alone, with a row for each expiry and a column for each tenor.",
);

/// A function that reads a table takes these too, so that a bare path or frame will do.
pub static READING: &[&Term] = &[&UNITS, &COLUMNS, &IGNORE_COLUMNS, &DECIMAL, &DATE_ORDER];
pub static TABLE: Topic = Topic {
    name: "table",
    groups: &[READING, &[&KEEP_COLUMNS, &SHEET, &SERIALS, &ENCODING, &PLACES, &PARTY]],
};
pub static MARKET: Topic = Topic {
    name: "market",
    groups: &[&[&VALUATION, &QUOTE_SET, &VALUES], SHAPE, FIXED_LEG, FLOATING_LEG, SPOT, READING],
};
pub static VOLS_FROM_TABLE: Topic = Topic {
    name: "vols_from_table",
    groups: &[&[&CAP_TENOR], VOL_TYPE, QUOTED, FIXED_LEG, FLOATING_LEG, SPOT, READING],
};
pub static BOOK: Topic =
    Topic { name: "book", groups: &[&[&BASKET, &KEEP_COLUMNS], READING, &[&PARTY]] };
static PART: &[&Term] = &[&THREADS, &FIRST_TRADE, &TRADES, &BY];
pub static EVALUATION: Topic =
    Topic { name: "book_evaluation", groups: &[PART, &[&TENORS, &VEGA_MATRIX]] };
pub static REVALUATION: Topic =
    Topic { name: "book_revaluation", groups: &[PART, &[&FIRST_SCENARIO, &SCENARIOS]] };
