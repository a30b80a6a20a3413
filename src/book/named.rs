//! Curves or volatilities by name, in any letter case.

use crate::base::error::{Result, refuse};
use crate::options::close;
use crate::table::{Heading, key};

#[derive(Clone)]
pub struct Named<T> {
    /// As in "curve".
    kind: &'static str,
    pub items: Vec<(String, T)>,
}

impl<T> Named<T> {
    pub fn new(kind: &'static str) -> Self {
        Self { kind, items: Vec::new() }
    }

    pub fn add(&mut self, name: &str, item: T) -> Result<()> {
        let wanted = key(name);
        if let Some((other, _)) = self.items.iter().find(|item| key(&item.0) == wanted) {
            refuse!(
                "'{other:.60}' and '{name:.60}' are one name, or differ only in case or spacing; rename one {}",
                self.kind
            );
        }
        self.items.push((name.into(), item));
        Ok(())
    }

    /// With no name, the only one there is.
    pub fn position(&self, name: Option<&str>) -> Result<usize> {
        let (kind, names) = (self.kind, || self.items.iter().map(|item| item.0.as_str()));
        let Some(name) = name else {
            return match self.items.len() {
                0 => refuse!("the market has no {kind}; add one"),
                1 => Ok(0),
                _ => refuse!(
                    "no {kind} is named; name one of {:.1000}",
                    names().collect::<Vec<_>>().join(", ")
                ),
            };
        };
        // A curve that was headed "SOFR (%)" is called SOFR.
        let by_key = |wanted: String| names().position(|own| key(own) == wanted);
        let found = names().position(|own| own == name).or_else(|| by_key(key(name)));
        if let Some(found) = found.or_else(|| by_key(Heading::new(name, true).key)) {
            return Ok(found);
        }
        let fix = match close(name, names()) {
            Some(near) => format!("the nearest is {near:.60}"),
            None if self.items.is_empty() => "add it to the market".into(),
            None => format!("name one of {:.1000}", names().collect::<Vec<_>>().join(", ")),
        };
        refuse!("there is no {kind} '{name:.60}'; {fix}")
    }

    pub fn find(&self, name: Option<&str>) -> Result<&(String, T)> {
        self.position(name).map(|i| &self.items[i])
    }
}
