//! The unit of a column's bare numbers: stated, or else the only one that is plausible.

use std::ops::Range;

use super::headings::squashed;
use super::rows::key;
use crate::base::error::{Figure, Quoted, Result, refuse};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    Decimal,
    Percent,
    Bp,
    Thousands,
    Millions,
    Billions,
    Years,
    Months,
}

/// What the option `units` may name: tables, the strikes of any, and columns of a book.
const NAMES: [&str; 14] = [
    "vols",
    "spreads",
    "strikes",
    "quotes",
    "curves",
    "fixings",
    "scenarios",
    "trades",
    "rate",
    "spread",
    "credit_spread",
    "floor",
    "cap",
    "",
];

/// What a column measures, by the sizes that are plausible for it.
pub struct Quantity {
    /// As in "normal volatilities".
    pub noun: &'static str,
    /// A decimal is likely up to the first, and impossible above the second.
    pub decimals: (f64, f64),
    /// Likely decimals so many times smaller than the next value show that the units are mixed.
    pub gap: f64,
    /// Whether the column is judged by its median, and not by its largest value.
    pub by_median: bool,
    /// The sizes at which that unit is the only plausible one.
    pub percent: Range<f64>,
    pub bp: Range<f64>,
    /// Below this size, as a decimal, a stated unit is in doubt.
    pub least: f64,
    /// Another way out, for a message. It starts with a comma.
    pub or_else: &'static str,
}

/// Where a unit was stated.
#[derive(Clone, Copy, Default)]
pub struct Stated {
    pub heading: Option<Unit>,
    pub option: Option<Unit>,
    /// Whether numbers come from a spreadsheet, which stores 3% as 0.03 whatever the heading says.
    pub is_stored: bool,
}

/// How a column's bare numbers are read.
#[derive(Clone, Debug, PartialEq)]
pub enum Scale {
    Of(Unit),
    /// Those above a size are refused, for this reason. The rest are decimals.
    Refused(f64, String),
}

impl Unit {
    pub fn named(text: &str) -> Option<Self> {
        let text = text.trim().to_lowercase();
        let text = text.strip_prefix("in ").unwrap_or(&text).trim_end_matches("p.a.").trim();
        Some(match squashed(text).as_str() {
            "" if text.trim_matches(['(', ')', '[', ']']) == "%" => Self::Percent,
            _ if text.contains('%') => return None,
            "percent" | "pct" | "percentage" => Self::Percent,
            "bp" | "bps" | "basispoints" | "bpyr" | "bpsyr" | "bpyear" | "bppa" => Self::Bp,
            "decimal" | "decimals" | "fraction" => Self::Decimal,
            "k" | "000" | "000s" | "thousands" => Self::Thousands,
            "m" | "mm" | "mn" | "mio" | "mln" | "million" | "millions" => Self::Millions,
            "b" | "bn" | "billion" | "billions" => Self::Billions,
            "y" | "yr" | "yrs" | "years" => Self::Years,
            "months" => Self::Months,
            _ => return None,
        })
    }

    /// Of ten.
    pub fn power(self) -> i32 {
        match self {
            Self::Percent => -2,
            Self::Bp => -4,
            Self::Thousands => 3,
            Self::Millions => 6,
            Self::Billions => 9,
            Self::Decimal | Self::Years | Self::Months => 0,
        }
    }

    pub fn size(self) -> f64 {
        10f64.powi(self.power())
    }

    fn option(self) -> &'static str {
        if self == Self::Bp { "bp" } else { "percent" }
    }
}

impl std::fmt::Display for Unit {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(match self {
            Self::Percent => "per cent",
            Self::Bp => "basis points",
            _ => "that unit",
        })
    }
}

/// One item of the option `units`.
pub fn stated(name: &str, unit: &str) -> Result<(String, Unit)> {
    let name = match key(name).as_str() {
        "smile_spreads" => "spreads".into(),
        "book" => "trades".into(),
        other => other.to_string(),
    };
    if !NAMES.contains(&name.as_str()) {
        let names = NAMES[..NAMES.len() - 1].join(", ");
        refuse!("units names {}; use one of {names}", Quoted(&name));
    }
    match Unit::named(unit) {
        Some(unit @ (Unit::Decimal | Unit::Percent | Unit::Bp)) => Ok((name, unit)),
        _ => refuse!("units has {}; use decimal, percent or bp", Quoted(unit)),
    }
}

impl Quantity {
    /// From the bare `numbers`; with a warning. `name` is what the option `units` calls them.
    pub(super) fn judge(
        &self,
        name: &str,
        mut numbers: Vec<f64>,
        stated: Stated,
    ) -> (Scale, Option<String>) {
        numbers.retain(|number| *number != 0.0);
        numbers.sort_by(|a, b| a.abs().total_cmp(&b.abs()));
        let typical = if self.by_median { numbers.get(numbers.len() / 2) } else { numbers.last() };
        let unit = match stated.option {
            Some(Unit::Decimal) => stated.option,
            _ => stated.heading.or(stated.option),
        };
        let Some(&typical) = typical.filter(|_| unit != Some(Unit::Decimal)) else {
            return (Scale::Of(unit.unwrap_or(Unit::Decimal)), None);
        };
        let (noun, size, typical) = (self.noun, typical.abs(), Figure(typical));
        let pass = |units: &str| format!("pass --units {name}={units}, or the option units");
        if let Some(unit) = unit {
            let read = size * unit.size();
            let doubt = format!("{noun} such as {typical} are very small for {unit}");
            let if_decimals = format!("if they are decimals, {}", pass("decimal"));
            let is_formatted = stated.is_stored && stated.option.is_none();
            return match read {
                _ if read >= self.least => (Scale::Of(unit), None),
                _ if read < 0.1 * self.least => {
                    let fix = format!("{if_decimals}; or else write the unit in each cell");
                    (Scale::Refused(0.0, format!("{doubt}; {fix}")), None)
                }
                _ if unit != Unit::Percent => (Scale::Of(unit), None),
                _ if is_formatted => {
                    let why = "a cell that shows 3% holds 0.03";
                    let fix = pass(&format!("decimal or {name}=percent"));
                    (Scale::Refused(0.0, format!("{doubt}, and {why}; {fix}")), None)
                }
                _ => (Scale::Of(unit), Some(format!("{doubt}; {if_decimals}"))),
            };
        }
        let (likely, possible) = self.decimals;
        if size <= possible {
            return (Scale::Of(Unit::Decimal), None);
        }
        let (small, large) = numbers.split_at(numbers.partition_point(|own| own.abs() <= likely));
        if let Some(small) = small.last().filter(|small| self.gap * small.abs() < large[0].abs()) {
            let (small, fix) = (Figure(*small), pass(&format!("percent or {name}=bp")));
            let why = format!(
                "it is too large for a decimal, but other {noun} are as small as {small}; write its \
                 unit, as in 3.5% or 25bp; or if all have one unit, {fix}"
            );
            return (Scale::Refused(possible, why), None);
        }
        let plausible = [(Unit::Percent, &self.percent), (Unit::Bp, &self.bp)];
        match plausible.into_iter().find(|own| own.1.contains(&size)) {
            Some((unit, _)) => {
                let fix = pass(unit.option());
                let note = format!("{noun} such as {typical} are read as {unit}; to say so, {fix}");
                (Scale::Of(unit), Some(note))
            }
            None => {
                let fix = pass(&format!("percent or {name}=bp"));
                let why = format!(
                    "{noun} such as {typical} are too large for decimals, and their unit is not \
                     clear; {fix}{}",
                    self.or_else
                );
                (Scale::Refused(possible, why), None)
            }
        }
    }
}
