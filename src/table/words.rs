//! The words that booking systems and vendors use for the values of a column.

use super::headings::squashed;

/// Values, each with its other spellings, which are [`squashed`].
type Words = &'static [(&'static str, &'static str)];

const SIDES: Words = &[
    ("payer", "p pay pays payers payfix payfixed rtp payerswaption"),
    (
        "receiver",
        "r rec rcv recv receive receives receivers recfix recfixed receivefixed rtr receiverswaption",
    ),
    ("straddle", "strd"),
];
const POSITIONS: Words =
    &[("long", "l b buy bought buyer purchased"), ("short", "s sell sold seller written")];
const STYLES: Words = &[("bermudan", "berm bermuda"), ("european", "euro"), ("american", "amer")];
const FREQUENCIES: Words = &[
    ("1Y", "a ann annual annually yearly"),
    ("6M", "s sa semi semiannual semiannually halfyearly"),
    ("3M", "q qtr quarterly"),
    ("1M", "monthly"),
];
const DAY_COUNTS: Words = &[
    ("act/360", "a360 actual360"),
    ("act/365f", "a365 a365f act365 actual365 actual365f act365fixed actual365fixed"),
    ("act/act", "actualactual actactisda actualactualisda"),
    ("30/360", "bondbasis 30360bondbasis"),
    ("30e/360", "eurobondbasis"),
    ("act/act-icma", "actactisma actualactualicma actualactualisma actactbond actualactualbond"),
    ("30/360-us", "30u360 30us360 30360sia"),
];
const ROLLS: Words = &[
    ("modified-following", "mf modfol modfoll modfollow modfollowing"),
    ("following", "f fol foll"),
    ("modified-preceding", "mp modpreceding"),
];
const CONVENTIONS: Words = &[
    ("usd-sofr", "sofr"),
    ("eur-estr", "estr ester eurester"),
    ("gbp-sonia", "sonia"),
    ("jpy-tona", "tona tonar jpytonar"),
    ("chf-saron", "saron"),
    ("eur-euribor-6m", "euribor6m 6meuribor"),
    ("eur-euribor-3m", "euribor3m 3meuribor"),
    ("usd-fed-funds", "fedfunds effr"),
    ("cad-corra", "corra"),
];
const FLAGS: Words = &[("true", "y yes 1"), ("false", "n no 0")];
const SETTLEMENTS: Words = &[
    ("physical", "swap delivery clearedphysical"),
    ("collateralised-cash", "collateralizedcash collateralizedcashprice collateralisedcashprice"),
    ("par-yield-cash", "paryield paryieldcurve paryieldcurveunadjusted cashirr irr"),
];
const INSTRUMENTS: Words = &[
    ("deposit", "deposits depo dep cash cashrates mm moneymarket"),
    ("fra", "fras"),
    ("future", "futures fut"),
    ("ois", "oisswap"),
    ("swap", "swaps irs swaprates"),
    ("basis", "basisswap basisswaps tenorbasis"),
];

/// The library's spelling of a value of this column, if it is one of its known words.
pub fn word(column: &str, text: &str) -> Option<&'static str> {
    let words = match column {
        "side" => SIDES,
        "position" => POSITIONS,
        "exercise" => STYLES,
        "fixed_frequency" | "float_frequency" | "exercise_frequency" | "basis_frequency" => {
            FREQUENCIES
        }
        "fixed_day_count" | "float_day_count" | "basis_day_count" => DAY_COUNTS,
        "roll" => ROLLS,
        "convention" => CONVENTIONS,
        "end_of_month" | "short_first_coupon" | "observation_shift" | "equal_coupons" => FLAGS,
        "settlement" => SETTLEMENTS,
        "instrument" => INSTRUMENTS,
        _ => return None,
    };
    if let Some((own, _)) = words.iter().find(|own| own.0.eq_ignore_ascii_case(text)) {
        return Some(own);
    }
    let typed = spelled_out(text)?;
    let fits = |(own, others): &&(&str, &str)| {
        others.split(' ').any(|other| other == typed) || squashed(own) == typed
    };
    words.iter().find(fits).map(|own| own.0)
}

/// As [`squashed`] gives it, unless a mark may be part of its meaning, as in -1, 0.1 or "Pay?".
pub fn spelled_out(text: &str) -> Option<String> {
    let is_plain = |c: char| c.is_alphanumeric() || " -_/()".contains(c);
    (text.starts_with(char::is_alphanumeric) && text.chars().all(is_plain)).then(|| squashed(text))
}

/// Whether a cell says that it has no value.
pub fn is_hole(text: &str) -> bool {
    const HOLES: [&str; 11] =
        ["n/a", "na", "n.a.", "nan", "null", "nd", "-", "--", "\u{2013}", "\u{2014}", "."];
    text.get(..4).is_some_and(|start| start.eq_ignore_ascii_case("#n/a"))
        || HOLES.iter().any(|hole| hole.eq_ignore_ascii_case(text))
}

/// Whether a cell is a label such as "Total", "Grand total:" or "RATES1 subtotal".
pub fn is_total(text: &str) -> bool {
    let mut words = text.split([' ', ':', '-']).filter(|word| !word.is_empty());
    let is_it = |word: &str| {
        ["total", "totals", "subtotal", "sum"].iter().any(|own| own.eq_ignore_ascii_case(word))
    };
    words.next().is_some_and(is_it) || words.next_back().is_some_and(is_it)
}
