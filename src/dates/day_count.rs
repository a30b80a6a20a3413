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
            Self::ActActIsda => {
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
