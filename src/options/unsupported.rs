//! Terms that are not modelled. Each is refused by name, since leaving it out would change the price.

use crate::base::error::{Result, refuse};

/// The starts of a word or of two, and what they name.
const FEATURES: [(&[&str], &str); 4] = [
    (&["cms", "constantmaturity"], "CMS coupons"),
    (&["rangeaccrual", "accrualrange"], "range accruals"),
    (
        &["dailyfloor", "dailycap", "localfloor", "localcap", "observationfloor", "observationcap"],
        "daily floors and caps",
    ),
    (&["makewhole"], "make-whole calls"),
];

/// The feature that an option, a heading or a value names, if it is one of those.
fn unsupported(text: &str) -> Option<&'static str> {
    let text = format!("{text:.80}").to_lowercase();
    let words: Vec<&str> = text.split(|c: char| !c.is_alphabetic()).collect();
    let names = |start: &&str| (0..words.len()).any(|i| words[i..].concat().starts_with(start));
    FEATURES.iter().find(|own| own.0.iter().any(names)).map(|own| own.1)
}

pub fn refuse_unsupported(text: &str) -> Result<()> {
    match unsupported(text) {
        Some(feature) => {
            refuse!(Unsupported, "{feature} are not modelled; price this trade elsewhere")
        }
        None => Ok(()),
    }
}
