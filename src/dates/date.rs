//! A calendar day, held as a spreadsheet's serial number.

use std::fmt;
use std::str::FromStr;

use crate::base::error::{Error, Quoted, Result, refuse, refuse_element};

/// A day from 1900-03-01 to 2199-12-31.
///
/// It parses from, and displays as, `yyyy-mm-dd`.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Date(i32);

/// Spreadsheets count a 29 February 1900 that never was, so earlier serials are ambiguous.
const FIRST_SERIAL: i32 = 61;
const LAST_SERIAL: i32 = 109_574;
/// Days from 0000-03-01 to serial 0. Years that start in March put the leap day last.
const MARCH_EPOCH: i32 = 693_899;

impl Date {
    /// The date of a serial number: days since 1899-12-30.
    pub fn from_serial(serial: i32) -> Result<Self> {
        if (FIRST_SERIAL..=LAST_SERIAL).contains(&serial) {
            return Ok(Self(serial));
        }
        if let Ok(meant) = Self::from_ymd(serial / 10_000, serial / 100 % 100, serial % 100) {
            refuse!(
                "{serial} looks like yyyymmdd, but a date is a count of days since 1899-12-30; \
                 for {meant} pass {}, as berm_date_from_ymd gives",
                meant.0
            );
        }
        refuse!(
            "{serial} is not a date; pass days since 1899-12-30, from {FIRST_SERIAL} (1900-03-01) \
             to {LAST_SERIAL} (2199-12-31)"
        )
    }

    /// The date of a year, a month from 1 to 12, and a day of that month.
    pub fn from_ymd(year: i32, month: i32, day: i32) -> Result<Self> {
        if !(1900..=2199).contains(&year) || (year == 1900 && (1..3).contains(&month)) {
            refuse!("year {year}, month {month} is out of range; use 1900-03-01 to 2199-12-31");
        }
        if !(1..=12).contains(&month) {
            refuse!("month {month} does not exist; use 1 to 12");
        }
        let last = days_in_month(year, month);
        if !(1..=last).contains(&day) {
            refuse!("day {day} does not exist in {year}-{month:02}; use 1 to {last}");
        }
        Ok(Self::civil(year, month, day))
    }

    /// Days since 1899-12-30.
    pub fn serial(self) -> i32 {
        self.0
    }

    /// The year, month and day.
    pub fn ymd(self) -> (i32, i32, i32) {
        let quarter_days = 4 * (self.0 + MARCH_EPOCH) as u32 + 3;
        let (century, in_century) = (quarter_days / 146_097, (quarter_days % 146_097) | 3);
        let (year, day_of_year) = (100 * century + in_century / 1461, in_century % 1461 / 4);
        let from_march = (5 * day_of_year + 2) / 153;
        let day = day_of_year - (153 * from_march + 2) / 5 + 1;
        let (year, month) =
            if from_march < 10 { (year, from_march + 3) } else { (year + 1, from_march - 9) };
        (year as i32, month as i32, day as i32)
    }

    /// Unchecked: schedules may step a little outside the range that users may pass.
    pub(crate) fn civil(year: i32, month: i32, day: i32) -> Self {
        let (year, from_march) = if month > 2 { (year, month - 3) } else { (year - 1, month + 9) };
        let leap_days = year / 4 - year / 100 + year / 400;
        Self(365 * year + leap_days + (153 * from_march + 2) / 5 + day - 1 - MARCH_EPOCH)
    }

    pub(crate) fn plus_days(self, days: i32) -> Self {
        Self(self.0 + days)
    }

    /// The same day of a later month, or that month's last day if it is too short.
    pub(crate) fn plus_months(self, months: i32) -> Self {
        let (year, month, day) = self.ymd();
        let index = 12 * year + month - 1 + months;
        let (year, month) = (index / 12, index % 12 + 1);
        Self::civil(year, month, day.min(days_in_month(year, month)))
    }

    pub(crate) fn days_since(self, earlier: Self) -> i32 {
        self.0 - earlier.0
    }

    pub(crate) fn month_end(self) -> Self {
        let (year, month, day) = self.ymd();
        self.plus_days(days_in_month(year, month) - day)
    }

    /// That day of its month, or the last if the month is too short.
    pub(crate) fn on_day(self, day: i32) -> Self {
        self.plus_days(day - self.ymd().2).min(self.month_end())
    }

    /// The third Wednesday of its month.
    pub(crate) fn imm_date(self) -> Self {
        let fifteenth = self.plus_days(15 - self.ymd().2);
        fifteenth.plus_days((2 - fifteenth.weekday()).rem_euclid(7))
    }

    /// 0 for Monday, to 6 for Sunday.
    pub(crate) fn weekday(self) -> i32 {
        (self.0 + 5).rem_euclid(7)
    }
}

pub fn is_leap(year: i32) -> bool {
    year % 4 == 0 && (year % 100 != 0 || year % 400 == 0)
}

fn days_in_month(year: i32, month: i32) -> i32 {
    match month {
        2 => 28 + i32::from(is_leap(year)),
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

/// Refuses a list of dates that is out of order or repeats one.
pub fn ascending(name: &str, dates: &[Date]) -> Result<()> {
    for (i, pair) in dates.windows(2).enumerate() {
        let (earlier, later, j) = (pair[0], pair[1], i + 1);
        if later == earlier {
            refuse_element!(name, j, "repeats {later}; list each date once");
        }
        if later < earlier {
            refuse_element!(
                name,
                j,
                "is {later}, before the {earlier} ahead of it; sort the dates"
            );
        }
    }
    Ok(())
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (year, month, day) = self.ymd();
        if !(1000..10_000).contains(&year) {
            return write!(f, "{year}-{month:02}-{day:02}");
        }
        // Ladders have many dates, and padding numbers is slow.
        let mut text = *b"0000-00-00";
        let digits =
            [year / 1000, year / 100, year / 10, year, 0, month / 10, month, 0, day / 10, day];
        text.iter_mut().zip(digits).for_each(|(byte, digit)| *byte += (digit % 10) as u8);
        f.write_str(str::from_utf8(&text).map_err(|_| fmt::Error)?)
    }
}

impl fmt::Debug for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Date {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut parts = text.trim().split('-').map(str::parse::<i32>);
        match (parts.next(), parts.next(), parts.next(), parts.next()) {
            (Some(Ok(year @ 1000..)), Some(Ok(month)), Some(Ok(day)), None) => {
                Self::from_ymd(year, month, day)
            }
            _ => refuse!("{} is not a date; write it as yyyy-mm-dd", Quoted(text)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn serials_follow_a_day_by_day_count() {
        let (mut year, mut month, mut day) = (1900, 3, 1);
        for serial in FIRST_SERIAL..=LAST_SERIAL {
            assert_eq!(Date(serial).ymd(), (year, month, day));
            assert_eq!(Date::from_ymd(year, month, day).unwrap().serial(), serial);
            day += 1;
            if day > days_in_month(year, month) {
                (year, month, day) = (year + month / 12, month % 12 + 1, 1);
            }
        }
        assert_eq!((year, month, day), (2200, 1, 1));
    }

    #[test]
    fn a_known_serial_and_weekday() {
        let date: Date = "2000-01-01".parse().unwrap();
        assert_eq!((date.serial(), date.weekday()), (36_526, 5));
    }
}
