//! The headings of a table of volatilities.

use crate::table::{Fit, Heading, Layout, Role, key, years};

/// The last three are what `smiles` writes beside the parameters, and are not read.
pub const SABR_COLUMNS: [&str; 9] =
    ["expiry", "tenor", "alpha", "beta", "rho", "nu", "forward", "rms_error", "worst_error"];
const LIST_COLUMNS: [&str; 4] = ["expiry", "tenor", "strike", "vol"];
/// What a vendor's list has beside its quotes.
pub const BESIDE: [&str; 8] =
    ["ticker", "source", "currency", "ccy", "date", "bid", "ask", VOL_TYPE];
pub const VOL_TYPE: &str = "vol_type";

pub fn layout(role: Role) -> Layout<'static> {
    Layout {
        role,
        known: &LIST_COLUMNS,
        aliases: &[
            (
                "expiry",
                "expiration optionexpiry optiontenor optionterm optionmaturity maturity term",
            ),
            (
                "tenor",
                "swaptenor underlyingtenor swapterm swaplength swapmaturity underlying tail maturity term",
            ),
            ("vol", "volatility normalvol blackvol impliedvol atmvol mid value quote"),
            ("strike", "offset strikeoffset relativestrike strikespread"),
            (VOL_TYPE, "voltype volatilitytype model"),
            ("nu", "volvol volofvol"),
        ],
        essential: &["expiry"],
        fit: if role == Role::Spreads { &fit_of_spreads } else { &fit },
        wanted: "expiry and then tenors such as 10Y",
    }
}

pub fn is_expiry(heading: &Heading) -> bool {
    heading.key == "expiry" || heading.key != "tenor" && starts_as_expiry(&heading.name)
}

pub fn starts_as_expiry(text: &str) -> bool {
    ["expir", "maturit", "option"].iter().any(|start| key(text).starts_with(start))
}

/// A matrix is not a cube of spreads.
fn fit_of_spreads(headings: &[Heading]) -> Fit {
    let is_matrix = headings.iter().any(|own| years(&own.name).is_some());
    fit(headings).min(if is_matrix { Fit::Weak } else { Fit::Strong })
}

fn fit(headings: &[Heading]) -> Fit {
    let filled: Vec<&Heading> = headings.iter().filter(|own| !own.name.is_empty()).collect();
    let others: Vec<&Heading> = filled.iter().copied().filter(|own| !is_expiry(own)).collect();
    if others.len() == filled.len() {
        return fit_of_matrix(headings, &filled);
    }
    let is_good = |own: &&&Heading| {
        let is_axis = own.name.contains(|c: char| c.is_ascii_digit()) && own.name.len() < 16;
        let mut known = ["atm"].iter().chain(&LIST_COLUMNS).chain(&SABR_COLUMNS).chain(&BESIDE);
        is_axis || known.any(|known| *known == own.key)
    };
    let is_plain = filled.iter().any(|own| own.key == "expiry");
    match others.iter().filter(is_good).count() {
        0 => Fit::None,
        good if good == others.len() => Fit::Strong,
        // A mistake among the headings is then named, where the row would pass for a title.
        good if is_plain && 2 * good > others.len() => Fit::Weak,
        _ => Fit::None,
    }
}

/// Its corner may be empty, or hold any text.
fn fit_of_matrix(headings: &[Heading], filled: &[&Heading]) -> Fit {
    let is_tenor = |own: &&Heading| years(&own.name).is_some();
    let is_whole = |own: &&Heading| own.name.parse::<u8>().is_ok_and(|years| years > 0);
    let is_strike =
        |own: &&Heading| own.key.starts_with("atm") || own.name.contains(char::is_numeric);
    match filled {
        [] | [_] => Fit::None,
        _ if headings[0].name.is_empty() && filled.iter().all(is_tenor) => Fit::Strong,
        [corner, ..]
            if is_tenor(corner)
                || corner.key == "date"
                || !corner.name.contains(|c: char| c.is_alphabetic() || c == '%') =>
        {
            Fit::None
        }
        [_, rest @ ..]
            if rest.len() > 1 && (rest.iter().all(is_tenor) || rest.iter().all(is_whole)) =>
        {
            Fit::Weak
        }
        [_, rest @ ..] if rest.iter().any(|own| own.key == "atm") && rest.iter().all(is_strike) => {
            Fit::Weak
        }
        _ => Fit::None,
    }
}
