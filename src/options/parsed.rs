//! Reads `name=value` pairs against the vocabulary.

use std::ops::RangeInclusive;
use std::str::FromStr;

use super::term::{Form, Term, Topic, nearest};
use super::unsupported::refuse_unsupported;
use crate::base::error::{Error, Quoted, Result, error, refuse_argument};
use crate::base::limits;
use crate::base::numerals::{self, Decimal};
use crate::dates::Date;

pub struct Options<'a> {
    given: Vec<(&'static Term, &'a str)>,
}

impl<'a> Options<'a> {
    pub fn parse(text: &'a str, topic: &Topic) -> Result<Self> {
        limits::at_most("bytes of options", text.len(), limits::TEXT_BYTES)?;
        Self::from_pairs(text.split([';', '\n']), topic)
    }

    pub fn from_pairs(pairs: impl Iterator<Item = &'a str>, topic: &Topic) -> Result<Self> {
        let mut given: Vec<(&Term, &str)> = Vec::new();
        for pair in pairs.map(str::trim).filter(|pair| !pair.is_empty()) {
            let (name, value) = pair.split_once('=').unwrap_or((pair, ""));
            let (term, value) = (find(topic, name.trim(), "option")?, value.trim());
            let name = term.name();
            if value.is_empty() {
                refuse_argument!(
                    name,
                    "option {name} has no value; write {name}=value, or leave it out"
                );
            }
            if value.contains('=') && !matches!(term.form, Form::Pairs) {
                refuse_argument!(
                    name,
                    "option {name} has the value {}; separate options with ;",
                    Quoted(value)
                );
            }
            if given.iter().any(|(earlier, _)| std::ptr::eq(*earlier, term)) {
                refuse_argument!(name, "option {name} is given twice; keep one");
            }
            given.push((term, value));
        }
        Ok(Self { given })
    }

    pub fn text(&self, term: &Term) -> Option<&'a str> {
        self.given.iter().find(|(given, _)| std::ptr::eq(*given, term)).map(|(_, value)| *value)
    }

    /// Those between commas or `|`.
    pub fn items(&self, term: &Term) -> impl Iterator<Item = &'a str> + use<'a> {
        let items = self.text(term).unwrap_or_default().split([',', '|']);
        items.map(str::trim).filter(|item| !item.is_empty())
    }

    /// Items such as `a=b` or `a:b`. One with no name has an empty one.
    pub fn named_items(&self, term: &Term) -> impl Iterator<Item = (&'a str, &'a str)> + use<'a> {
        self.items(term).map(|item| {
            let pair = item.rsplit_once('=').or_else(|| item.rsplit_once(':'));
            pair.map_or(("", item), |(name, value)| (name.trim(), value.trim()))
        })
    }

    /// The same where a value may itself be a list, which runs on to the next `name=`.
    pub fn settings_in(&self, term: &Term) -> Vec<(&'a str, &'a str)> {
        let (text, mut settings) = (self.text(term).unwrap_or_default(), Vec::new());
        let is_start =
            |rest: &str| rest.split([',', '|']).next().is_some_and(|own| own.contains(['=', ':']));
        let ends =
            text.match_indices([',', '|']).map(|own| own.0).filter(|&i| is_start(&text[i + 1..]));
        let mut start = 0;
        for end in ends.chain([text.len()]).filter(|&end| end > 0) {
            let item = text[start..end].trim_start_matches([',', ' ']);
            let (name, value) = item.split_once(['=', ':']).unwrap_or((item, ""));
            settings.push((name.trim(), value.trim().trim_end_matches([',', ' '])));
            start = end + 1;
        }
        settings.retain(|own| *own != ("", ""));
        settings
    }

    pub fn terms(&self) -> impl Iterator<Item = &'static Term> {
        self.given.iter().map(|given| given.0)
    }

    /// `None` if it is to be fitted, which is the default.
    pub fn number_or_fit(
        &self,
        term: &Term,
        range: RangeInclusive<f64>,
        fix: &str,
    ) -> Result<Option<f64>> {
        if self.is_fit(term) { Ok(None) } else { self.number(term, range, fix) }
    }

    pub fn is_fit(&self, term: &Term) -> bool {
        self.text(term).is_some_and(|value| value.eq_ignore_ascii_case("fit"))
    }

    pub fn has_any(&self, terms: &[&Term]) -> bool {
        terms.iter().any(|term| self.text(term).is_some())
    }

    /// Refuses an option that would have no effect. `when` completes "would be ignored ...".
    pub fn forbid(&self, term: &Term, when: &str) -> Result<()> {
        match self.text(term) {
            Some(value) => {
                refuse_argument!(
                    term.name(),
                    "{}={value:.60} would be ignored {when}; leave it out",
                    term.name()
                )
            }
            None => Ok(()),
        }
    }

    pub fn forbid_all(&self, groups: &[&[&Term]], when: &str) -> Result<()> {
        groups.iter().copied().flatten().try_for_each(|term| self.forbid(term, when))
    }

    /// The vocabulary's spelling of the chosen value.
    pub fn choice(&self, term: &Term) -> Result<Option<&'static str>> {
        let Some(value) = self.text(term) else { return Ok(None) };
        match term.choices().iter().find(|choice| choice.eq_ignore_ascii_case(value)) {
            Some(choice) => Ok(Some(choice)),
            None => {
                refuse_unsupported(value).map_err(|error| error.within_argument(term.name()))?;
                refuse_argument!(
                    term.name(),
                    "{} is {}; use {}",
                    term.name(),
                    Quoted(value),
                    term.choices().join(" or ")
                )
            }
        }
    }

    /// The choice of an option that has no default.
    pub fn required(&self, term: &Term) -> Result<&'static str> {
        self.choice(term)?.ok_or_else(|| {
            let (name, choices) = (term.name(), term.choices().join(" or "));
            error!(InvalidArgument, "option {name} is missing; set {name}={choices}")
        })
    }

    pub fn flag(&self, term: &Term) -> Result<Option<bool>> {
        Ok(self.choice(term)?.map(|choice| choice == "true"))
    }

    /// `fix` follows a number outside the range.
    pub fn number(
        &self,
        term: &Term,
        range: RangeInclusive<f64>,
        fix: &str,
    ) -> Result<Option<f64>> {
        self.text(term).map(|value| checked(term, value, &range, fix)).transpose()
    }

    /// Empty if it is not given. The word `none` stands for `absent`, if there is such a value.
    pub fn numbers(
        &self,
        term: &Term,
        range: RangeInclusive<f64>,
        absent: Option<f64>,
        fix: &str,
    ) -> Result<Vec<f64>> {
        let Some(text) = self.text(term) else { return Ok(Vec::new()) };
        // The comma of a rate such as 0,0025 is its decimal mark.
        let is_rate = *range.end() < 1.0 && !text.contains('|');
        let is_one = is_rate && number_of(term, text)?.is_some();
        let separator = if is_one || text.contains('|') { '|' } else { ',' };
        let items = text.trim_end_matches(separator).split(separator).map(str::trim);
        limits::at_most(term.name(), items.clone().count(), limits::EXERCISES)?;
        let number = |item: &str| match absent.filter(|_| item.eq_ignore_ascii_case("none")) {
            Some(absent) => Ok(absent),
            None => checked(term, item, &range, fix),
        };
        items.map(number).collect()
    }

    pub fn dates(&self, term: &Term) -> Result<Option<Vec<Date>>> {
        let Some(list) = self.text(term) else { return Ok(None) };
        let dates = || list.split([',', '|', ' ']).filter(|date| !date.is_empty());
        limits::at_most(term.name(), dates().count(), limits::EXERCISES)?;
        let dates: Result<Vec<Date>> = dates().map(str::parse).collect();
        dates.map(Some).map_err(|error| error.within_argument(term.name()))
    }

    pub fn whole(&self, term: &Term, range: RangeInclusive<i32>) -> Result<Option<i32>> {
        let Some(value) = self.text(term) else { return Ok(None) };
        let (name, low, high) = (term.name(), range.start(), range.end());
        match number_of(term, value)? {
            Some(number) if number.fract() == 0.0 && range.contains(&(number as i32)) => {
                Ok(Some(number as i32))
            }
            _ => refuse_argument!(
                name,
                "{name} is {}; use a whole number from {low} to {high}",
                Quoted(value)
            ),
        }
    }

    pub fn count(&self, term: &Term, least: usize, most: usize) -> Result<Option<usize>> {
        Ok(self.whole(term, least as i32..=most as i32)?.map(|count| count as usize))
    }

    /// A date, a tenor or a calendar.
    pub fn parsed<T: FromStr<Err = Error>>(&self, term: &Term) -> Result<Option<T>> {
        self.text(term)
            .map(|value| value.parse().map_err(|e: Error| e.within_argument(term.name())))
            .transpose()
    }
}

fn checked(term: &Term, value: &str, range: &RangeInclusive<f64>, fix: &str) -> Result<f64> {
    let (name, quoted) = (term.name(), Quoted(value));
    match number_of(term, value)? {
        Some(number) if range.contains(&number) => Ok(number),
        Some(_) => refuse_argument!(
            name,
            "{name} is {quoted}, outside {:?} to {:?}; {fix}",
            range.start(),
            range.end()
        ),
        None => {
            refuse_unsupported(&format!("{value}{name}"))
                .map_err(|error| error.within_argument(name))?;
            refuse_argument!(name, "{name} is {quoted}, not a number; write one such as 0.03 or 3%")
        }
    }
}

/// An option has no other numbers to show its decimal mark, so a comma counts only where it can be
/// read one way.
fn number_of(term: &Term, value: &str) -> Result<Option<f64>> {
    if let Ok(number) = value.parse() {
        return Ok(Some(number));
    }
    let name = term.name();
    match [Decimal::Point, Decimal::Comma].map(|mark| numerals::read(value, mark, 0)) {
        [Some(point), Some(comma)] if point != comma && value.contains(',') => refuse_argument!(
            name,
            "{name} is {}, which could be {point} or {comma}; write the one that you mean",
            Quoted(value)
        ),
        [point, comma] => Ok(point.or(comma)),
    }
}

/// The term of this name. `kind` is "option" or "measure".
pub fn find(topic: &Topic, name: &str, kind: &str) -> Result<&'static Term> {
    topic.term(name).ok_or_else(|| {
        if let Err(error) = refuse_unsupported(name) {
            return error;
        }
        let (quoted, owner) = (Quoted(name), topic.name());
        let of = if kind == "option" { format!(" for {owner}") } else { String::new() };
        match nearest(name, topic.terms().map(Term::name)) {
            Some(meant) => {
                error!(InvalidArgument, "unknown {kind} {quoted}{of}; the nearest is {meant}")
            }
            None => {
                error!(InvalidArgument, "unknown {kind} {quoted}: {owner} takes none; leave it out")
            }
        }
    })
}

/// The pairs of some options, each with its name in lower case.
pub fn pairs(options: &str) -> impl Iterator<Item = (String, &str)> {
    let pairs = options.split([';', '\n']).map(str::trim).filter(|pair| !pair.is_empty());
    pairs.map(|pair| (pair.split('=').next().unwrap_or(pair).trim().to_lowercase(), pair))
}
