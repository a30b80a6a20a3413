//! The way into every export, and the message of each thread's last failure.

use std::cell::RefCell;
use std::ffi::{CStr, CString};

use libc::c_char;

use super::floating_point::Settings;
use super::progress::watched;
use super::status::{BERM_OK, Failure, Outcome, berm_status};
use crate::base::guard::guarded;

thread_local! {
    static LAST_ERROR: RefCell<Option<CString>> = const { RefCell::new(None) };
}

/// Runs the body of an export.
pub fn call(body: impl FnOnce() -> Outcome) -> berm_status {
    super::resident::stay();
    #[cfg(unix)]
    super::fork::watch();
    let hosts = Settings::current();
    let outcome = Settings::DEFAULT.apply(|| guarded(|| watched(hosts, body)));
    let Err(Failure { status, message }) = outcome else { return BERM_OK };
    let message = CString::new(message.replace('\0', " ")).ok();
    // A call from a destructor may come after the thread's own storage has gone.
    let _ = LAST_ERROR.try_with(|last| last.replace(message));
    status
}

pub fn last_error() -> *const c_char {
    super::resident::stay();
    let message = LAST_ERROR.try_with(|last| last.borrow().as_deref().map(CStr::as_ptr));
    message.ok().flatten().unwrap_or(c"".as_ptr())
}
