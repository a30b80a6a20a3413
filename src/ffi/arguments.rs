//! C's pointers as Rust's values. Each function needs a pointer that is null or valid.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use libc::c_char;

use super::entry::call;
use super::registry::{self, Handle};
use super::status::{Outcome, berm_status};
use crate::Date;
use crate::base::error::{Result, error, refuse};
use crate::base::limits;
use crate::base::memory::{self, Need};

pub const ARGUMENTS: Need =
    Need { what: "the copies of the arguments", fix: "pass shorter arrays" };
const OBJECTS: Need = Need { what: "new objects", fix: "free some handles" };
/// Objects that are made between two looks at the memory that is left.
const UNCHECKED_OBJECTS: usize = 15;

/// Days since 1899-12-30: a spreadsheet's serial number.
pub type berm_date = i32;

fn usable<T>(name: &str, pointer: *const T, fix: &str) -> Result<()> {
    if pointer.is_null() {
        refuse!("{name} is NULL; pass {fix}");
    }
    if !pointer.is_aligned() {
        refuse!("{name} ({pointer:p}) is not aligned; pass {fix}");
    }
    Ok(())
}

/// The count is checked against `limit` before any element is read.
pub unsafe fn array<'a, T>(
    name: &str,
    values: *const T,
    count: usize,
    limit: usize,
) -> Result<&'a [T]> {
    limits::at_most(name, count, limit)?;
    if count == 0 {
        return Ok(&[]);
    }
    usable(name, values, "an array")?;
    Ok(std::slice::from_raw_parts(values, count))
}

/// `None` for NULL.
pub unsafe fn optional_array<'a, T>(
    name: &str,
    values: *const T,
    count: usize,
    limit: usize,
) -> Result<Option<&'a [T]>> {
    (!values.is_null()).then(|| array(name, values, count, limit)).transpose()
}

pub fn date(name: &str, serial: berm_date) -> Result<Date> {
    Date::from_serial(serial).map_err(|error| error.within_argument(name))
}

pub unsafe fn dates(
    name: &str,
    serials: *const berm_date,
    count: usize,
    limit: usize,
) -> Result<Vec<Date>> {
    let (serials, mut dates) =
        (array(name, serials, count, limit)?, memory::vec(count, &ARGUMENTS)?);
    for (i, &serial) in serials.iter().enumerate() {
        dates.push(Date::from_serial(serial).map_err(|e| e.within_element(name, i))?);
    }
    Ok(dates)
}

/// `None` for NULL with a count of zero.
pub unsafe fn optional_dates(
    name: &str,
    serials: *const berm_date,
    count: usize,
) -> Result<Option<Vec<Date>>> {
    (!serials.is_null() || count > 0)
        .then(|| dates(name, serials, count, limits::EXERCISES))
        .transpose()
}

pub unsafe fn text<'a>(name: &str, text: *const c_char) -> Result<&'a str> {
    usable(name, text, "a NUL-terminated string")?;
    let Some(length) = (0..=limits::TEXT_BYTES).find(|&i| *text.add(i) == 0) else {
        refuse!(
            LimitExceeded,
            "{name} is longer than the limit of {} bytes; end it with NUL",
            limits::TEXT_BYTES
        );
    };
    str::from_utf8(std::slice::from_raw_parts(text.cast(), length)).map_err(|e| {
        error!(InvalidArgument, "byte {} of {name} is not UTF-8; encode it so", e.valid_up_to())
    })
}

/// `None` for NULL.
pub unsafe fn optional_text<'a>(name: &str, pointer: *const c_char) -> Result<Option<&'a str>> {
    (!pointer.is_null()).then(|| text(name, pointer)).transpose()
}

/// NULL is the defaults.
pub unsafe fn options<'a>(options: *const c_char) -> Result<&'a str> {
    if options.is_null() { Ok("") } else { text("options", options) }
}

/// Checks a place for a result, before any work is done.
pub fn output<T>(name: &str, out: *mut T) -> Result<*mut T> {
    usable(name, out, "the address to write to").map(|()| out)
}

/// The body of an export that has one output.
pub unsafe fn produce<T>(
    name: &str,
    out: *mut T,
    body: impl FnOnce() -> Outcome<T>,
) -> berm_status {
    call(|| {
        output(name, out)?.write(body()?);
        Ok(())
    })
}

/// The body of an export that makes an object.
pub unsafe fn create<H: Handle>(
    out: *mut *mut H,
    body: impl FnOnce() -> Outcome<H::Value>,
) -> berm_status {
    produce("out", out, || {
        check_room()?;
        Ok(registry::insert(body()?))
    })
}

/// Small objects claim no memory, but enough of them would use it all.
fn check_room() -> Result<()> {
    static LEFT: AtomicUsize = AtomicUsize::new(0);
    if LEFT.fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1)).is_err() {
        memory::check_room(&OBJECTS)?;
        LEFT.store(UNCHECKED_OBJECTS, Relaxed);
    }
    Ok(())
}
