//! The version, errors and dates.

use libc::c_char;

use super::arguments::{self, berm_date, output, produce};
use super::entry::{call, last_error};
use super::status::berm_status;
use crate::Date;

/// The library's version, such as "0.1.0". The text is static.
#[unsafe(no_mangle)]
pub extern "C" fn berm_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Why this thread's last failed call failed. Never NULL; valid until this thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn berm_last_error() -> *const c_char {
    last_error()
}

/// The date of a year, a month from 1 to 12, and a day, from 1900-03-01 to 2199-12-31.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_date_from_ymd(
    year: i32,
    month: i32,
    day: i32,
    out: *mut berm_date,
) -> berm_status {
    produce("out", out, || Ok(Date::from_ymd(year, month, day)?.serial()))
}

/// The year, month and day of a date.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_date_to_ymd(
    date: berm_date,
    year: *mut i32,
    month: *mut i32,
    day: *mut i32,
) -> berm_status {
    call(|| {
        let places = [output("year", year)?, output("month", month)?, output("day", day)?];
        let parts: [i32; 3] = arguments::date("date", date)?.ymd().into();
        places.into_iter().zip(parts).for_each(|(place, part)| place.write(part));
        Ok(())
    })
}
