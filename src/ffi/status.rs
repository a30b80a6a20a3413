//! Statuses.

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
/// The input is past one of the library's stated limits, or needs more memory than there is.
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

const _: () = {
    use ErrorKind::*;
    assert!(
        InvalidArgument.status() == BERM_INVALID_ARGUMENT
            && LimitExceeded.status() == BERM_LIMIT_EXCEEDED
    );
    assert!(Unsupported.status() == BERM_UNSUPPORTED && NoSolution.status() == BERM_NO_SOLUTION);
    assert!(Internal.status() == BERM_INTERNAL_ERROR && Cancelled.status() == BERM_CANCELLED);
};

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self { status: error.kind().status(), message: error.to_string() }
    }
}
