//! Statuses, and the message of each thread's last failure.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_char};

use super::floating_point::Settings;
use super::progress::watched;
use crate::base::guard::guarded;
use crate::{Error, ErrorKind};

/// The outcome of a call. A status's number never changes.
pub type berm_status = i32;

/// Success.
pub const BERM_OK: berm_status = 0;
/// An argument or option is wrong, alone or with the others.
pub const BERM_INVALID_ARGUMENT: berm_status = 1;
/// A handle is NULL, freed, invented, or of another type.
pub const BERM_INVALID_HANDLE: berm_status = 2;
/// The buffer is too small. The size needed has been written.
pub const BERM_BUFFER_TOO_SMALL: berm_status = 3;
/// The input is past one of the library's stated limits.
pub const BERM_LIMIT_EXCEEDED: berm_status = 4;
/// The request makes sense, but the library does not model it.
pub const BERM_UNSUPPORTED: berm_status = 5;
/// No parameter gives the quote or price that was asked for.
pub const BERM_NO_SOLUTION: berm_status = 6;
/// A fault in the library. Other handles stay valid.
pub const BERM_INTERNAL_ERROR: berm_status = 7;
/// The progress function asked to stop.
pub const BERM_CANCELLED: berm_status = 8;

pub struct Failure {
    pub status: berm_status,
    pub message: String,
}

pub type Outcome<T = ()> = Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::InvalidArgument => BERM_INVALID_ARGUMENT,
            ErrorKind::LimitExceeded => BERM_LIMIT_EXCEEDED,
            ErrorKind::Unsupported => BERM_UNSUPPORTED,
            ErrorKind::NoSolution => BERM_NO_SOLUTION,
            ErrorKind::Internal => BERM_INTERNAL_ERROR,
            ErrorKind::Cancelled => BERM_CANCELLED,
        };
        Self { status, message: error.to_string() }
    }
}

thread_local! {
    static LAST_ERROR: RefCell<Option<CString>> = const { RefCell::new(None) };
}

/// Runs the body of an export.
pub fn call(body: impl FnOnce() -> Outcome) -> berm_status {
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
    let message = LAST_ERROR.try_with(|last| last.borrow().as_deref().map(CStr::as_ptr));
    message.ok().flatten().unwrap_or(c"".as_ptr())
}
