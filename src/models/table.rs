//! The table of models, and the vocabulary that follows from it.

use std::sync::Arc;

use super::kind::{ModelKind, Request};
use super::spec::Made;
use crate::base::error::{Result, refuse};
use crate::calibration::Target;
use crate::market::{Curves, Vols};
use crate::options::market::SPOT;
use crate::options::pricing::*;
use crate::options::trades::{FIXED_LEG, FLOATING_LEG};
use crate::options::{Options, Term, Topic};

/// The first is the default.
pub const MODELS: &[&ModelKind] = &[
    &super::hull_white::KIND,
    &super::black_karasinski::KIND,
    &super::black_derman_toy::KIND,
    &super::markov::KIND,
    &super::ritchken::KIND,
    &super::g2::KIND,
    &super::libor::KIND,
    #[cfg(test)]
    &super::toy::KIND,
];

// These are constants, as a table that is filled on first use needs a lock, which a fork could leave held.
static NAMES: [&str; MODELS.len()] = {
    let (mut names, mut i) = ([""; MODELS.len()], 0);
    while i < names.len() {
        (names[i], i) = (MODELS[i].name, i + 1);
    }
    names
};

pub static MODEL: Term = Term::choice("model", &NAMES, "The model to calibrate.");
static SHARED: &[&Term] =
    &[&MODEL, &MEAN_REVERSION, &REVERSION_STEPS, &VOLATILITY, &FORMULA, &RATE_SHIFT];
static FOR_TRADE: &[&Term] = &[&BASKET_STRIKE, &DAY_COUNT];

pub static CALIBRATE: Topic =
    Topic { name: "calibrate", groups: &with_models(&[SHARED, FOR_TRADE], false) };
pub static CALIBRATE_BASKET: Topic = Topic {
    name: "calibrate_basket",
    groups: &with_models(&[SHARED, FIXED_LEG, FLOATING_LEG, SPOT], true),
};

type Group = &'static [&'static Term];

/// Up to four groups, and then each model's own options.
const fn with_models(first: &[Group], for_basket: bool) -> [Group; MODELS.len() + 4] {
    let (mut groups, mut i): ([Group; _], _) = ([&[]; MODELS.len() + 4], 0);
    while i < groups.len() {
        if i < first.len() {
            groups[i] = first[i];
        } else if i >= 4 && (MODELS[i - 4].takes_basket || !for_basket) {
            groups[i] = MODELS[i - 4].own;
        }
        i += 1;
    }
    groups
}

/// The model of this name, in any letter case. An empty name is the default.
pub fn named(name: &str) -> Option<&'static ModelKind> {
    MODELS.iter().copied().find(|kind| name.is_empty() || kind.name.eq_ignore_ascii_case(name))
}

/// The model that the options name, fitted to a target.
pub fn calibrate(curves: &Curves, vols: &Arc<Vols>, target: Target, options: &Options) -> Made {
    let kind =
        named(options.choice(&MODEL)?.unwrap_or_default()).expect("the choices are the table's");
    if !kind.takes_basket && !matches!(target, Target::Trade { .. }) {
        refuse!(
            "model={} is fitted to the rates of its dates, not to a basket; calibrate it to a trade",
            kind.name
        );
    }
    options
        .terms()
        .filter(|term| !kind.takes(term))
        .try_for_each(|term| refuse_if_anothers(term, kind, options))?;
    (kind.calibrate)(Request { curves, vols, target, options })
}

fn refuse_if_anothers(term: &Term, kind: &ModelKind, options: &Options) -> Result<()> {
    let owners: Vec<&str> =
        MODELS.iter().filter(|other| other.takes(term)).map(|other| other.name).collect();
    match owners.is_empty() {
        true => Ok(()),
        false => options.forbid(
            term,
            &format!("by {}, as by all but model={}", kind.title, owners.join(" or ")),
        ),
    }
}
