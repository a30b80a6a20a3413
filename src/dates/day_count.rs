//! Day counts, as in section 4.16 of the 2006 ISDA Definitions.

use super::Date;
use super::date::is_leap;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DayCount {
    /// Bond basis.
    Thirty360,
    ThirtyE360,
    Act360,
    Act365Fixed,
    ActActIsda,
    /// The bond basis, with the end of February as its 30th.
    Thirty360Us,
    /// It needs a schedule. Without one it is ISDA's.
    ActActIcma,
}

impl DayCount {
    /// Years from `start` to `end`. Inlined, a loop over ends takes the start apart only once.
    #[inline(always)]
    pub fn years(self, start: Date, end: Date) -> f64 {
        let days = f64::from(end.days_since(start));
        match self {
            Self::Act360 => days / 360.0,
            Self::Act365Fixed => days / 365.0,
            Self::Thirty360 | Self::ThirtyE360 => {
                let ((y1, m1, d1), (y2, m2, d2)) = (start.ymd(), end.ymd());
                let d1 = d1.min(30);
                let d2 = if d1 == 30 || self == Self::ThirtyE360 { d2.min(30) } else { d2 };
                f64::from(360 * (y2 - y1) + 30 * (m2 - m1) + d2 - d1) / 360.0
            }
            Self::Thirty360Us => us_days(start, end) / 360.0,
            Self::ActActIsda | Self::ActActIcma => {
                let ((y1, part1), (y2, part2)) = (year_and_part(start), year_and_part(end));
                f64::from(y2 - y1) + (part2 - part1)
            }
        }
    }
}

#[inline(never)]
fn year_and_part(date: Date) -> (i32, f64) {
    let (year, ..) = date.ymd();
    let length = if is_leap(year) { 366.0 } else { 365.0 };
    (year, f64::from(date.days_since(Date::civil(year, 1, 1))) / length)
}

#[inline(never)]
fn us_days(start: Date, end: Date) -> f64 {
    let ends_february = |date: Date| date.ymd().1 == 2 && date == date.month_end();
    let ((y1, m1, d1), (y2, m2, d2)) = (start.ymd(), end.ymd());
    let d1 = if ends_february(start) { 30 } else { d1.min(30) };
    let is_thirtieth = (d1 == 30 && d2 == 31) || (ends_february(start) && ends_february(end));
    f64::from(360 * (y2 - y1) + 30 * (m2 - m1) + if is_thirtieth { 30 } else { d2 } - d1)
}
