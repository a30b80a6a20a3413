//! Lengths of time such as `6M` and `10Y`.

use std::fmt;
use std::str::FromStr;

use super::Date;
use crate::base::error::{Error, Quoted, Result, refuse};

/// A positive length of time, of 150 years at most.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tenor {
    Days(i32),
    Months(i32),
}

const LONGEST_YEARS: f64 = 150.0;

impl Tenor {
    /// The nearest whole months to `years` or, where that is over three days out, whole days.
    pub fn from_years(years: f64) -> Result<Self> {
        if !(1.0 / 366.0..=LONGEST_YEARS).contains(&years) {
            refuse!("{years} years is out of range; use one day to {LONGEST_YEARS} years");
        }
        let months = (12.0 * years).round();
        Ok(if months >= 1.0 && (years - months / 12.0).abs() < 3.0 / 365.0 {
            Self::Months(months as i32)
        } else {
            Self::Days((365.0 * years).round() as i32)
        })
    }

    /// One day, week, month or year, by a name such as `M`, `Mo` or `months`.
    pub fn unit(name: &str) -> Option<Self> {
        let name = name.strip_suffix(['s', 'S']).unwrap_or(name);
        let is = |names: &[&str]| names.iter().any(|own| own.eq_ignore_ascii_case(name));
        match () {
            () if is(&["y", "yr", "year"]) => Some(Self::Months(12)),
            () if is(&["m", "mo", "mth", "month"]) => Some(Self::Months(1)),
            () if is(&["w", "wk", "week"]) => Some(Self::Days(7)),
            () if is(&["d", "dy", "day"]) => Some(Self::Days(1)),
            () => None,
        }
    }

    /// `times` of this tenor after `date`, or before it if negative. No date is rolled.
    pub fn step(self, date: Date, times: i32) -> Date {
        match self {
            Self::Days(days) => date.plus_days(days * times),
            Self::Months(months) => date.plus_months(months * times),
        }
    }

    /// How many of it make a year.
    pub fn per_year(self) -> f64 {
        match self {
            Self::Days(days) => 365.0 / f64::from(days),
            Self::Months(months) => 12.0 / f64::from(months),
        }
    }

    /// How many of `unit` make this tenor, if that is a whole number.
    pub fn multiple_of(self, unit: Self) -> Option<usize> {
        match (self, unit) {
            (Self::Days(a), Self::Days(b)) | (Self::Months(a), Self::Months(b)) if a % b == 0 => {
                Some((a / b) as usize)
            }
            _ => None,
        }
    }
}

impl FromStr for Tenor {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (mut days, mut months, mut readable) = (0, 0, true);
        let mut rest = text.trim();
        while readable && !rest.is_empty() {
            let (count, after) = rest.split_at(rest.find(char::is_alphabetic).unwrap_or(0));
            let unit;
            (unit, rest) =
                after.split_at(after.find(|c: char| !c.is_alphabetic()).unwrap_or(after.len()));
            match (count.trim().parse::<u16>().map(i64::from), Self::unit(unit)) {
                (Ok(count), Some(Self::Days(each))) => days += i64::from(each) * count,
                (Ok(count), Some(Self::Months(each))) => months += i64::from(each) * count,
                _ => readable = false,
            }
        }
        match (readable, days, months) {
            (true, 1..=54_750, 0) => Ok(Self::Days(days as i32)),
            (true, 0, 1..=1_800) => Ok(Self::Months(months as i32)),
            _ => refuse!(
                "{} is not a tenor; write one such as 1W, 6M or 10Y, up to 150Y",
                Quoted(text)
            ),
        }
    }
}

impl fmt::Display for Tenor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Days(days) if days % 7 == 0 => write!(f, "{}W", days / 7),
            Self::Days(days) => write!(f, "{days}D"),
            Self::Months(months) if months % 12 == 0 => write!(f, "{}Y", months / 12),
            Self::Months(months) => write!(f, "{months}M"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reads_tenors_and_refuses_the_rest() {
        assert_eq!("1y6M".parse(), Ok(Tenor::Months(18)));
        assert_eq!("1 Year 6Mo".parse(), Ok(Tenor::Months(18)));
        assert_eq!(" 2 W".parse(), Ok(Tenor::Days(14)));
        for text in ["", "6", "M", "0M", "-1Y", "1.5Y", "1Y2D", "151Y", "6Mé"] {
            assert!(text.parse::<Tenor>().is_err(), "{text}");
        }
    }
}
