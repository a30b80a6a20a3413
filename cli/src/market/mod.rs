//! Curves and volatilities from their files.

mod curves;
mod vols;

use anyhow::{Result, bail};
use bermudan::vocabulary::{nearest, topic};

pub use curves::Curves;
pub use vols::{Basket, Quoted, read_vols};

use crate::input::key;

/// Things by name, in any letter case.
#[derive(Clone)]
pub struct Named<T>(pub Vec<(String, T)>);

impl<T> Named<T> {
    /// With no name, the only one there is. `kind` is as in "curve".
    pub fn find(&self, kind: &str, name: Option<&str>) -> Result<&(String, T)> {
        let names = || self.0.iter().map(|item| item.0.as_str());
        match (name, &self.0[..]) {
            (None, [only]) => Ok(only),
            (None, _) => {
                bail!("no {kind} is named; name one of {}", names().collect::<Vec<_>>().join(", "))
            }
            (Some(name), all) => match all.iter().find(|item| key(&item.0) == key(name)) {
                Some(found) => Ok(found),
                None => bail!(
                    "there is no {kind} '{name:.60}'; the nearest is {}",
                    nearest(name, names()).unwrap_or("none")
                ),
            },
        }
    }
}

/// The pairs of some options, each with its name in lower case.
pub fn pairs(options: &str) -> impl Iterator<Item = (String, &str)> {
    let pairs = options.split(';').map(str::trim).filter(|pair| !pair.is_empty());
    pairs.map(|pair| (pair.split('=').next().unwrap_or(pair).trim().to_lowercase(), pair))
}

/// Whether an option describes the swaps behind quotes.
pub fn is_convention(option: &str) -> bool {
    topic("smiles").is_some_and(|topic| topic.terms().any(|term| term.name() == option))
}
