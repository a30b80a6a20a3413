//! Turns a panic into an error, without printing.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Once;

use super::error::{Error, error};

thread_local! {
    static GUARDED: Cell<bool> = const { Cell::new(false) };
}

/// Keeps guarded panics from printing. It returns once that is so, whichever thread began it.
pub fn silence_panics() {
    static QUIET: Once = Once::new();
    QUIET.call_once(|| {
        // A Rust host shares the hook, so its own panics still print.
        let previous = panic::take_hook();
        panic::set_hook(Box::new(move |info| {
            if !GUARDED.get() {
                previous(info);
            }
        }));
    });
}

/// Runs `work`. A panic in it becomes an internal error.
pub fn guarded<T, E: From<Error>>(work: impl FnOnce() -> Result<T, E>) -> Result<T, E> {
    silence_panics();
    let outer = GUARDED.replace(true);
    // Objects are immutable, so a panic cannot leave one half changed.
    let outcome = panic::catch_unwind(AssertUnwindSafe(work));
    GUARDED.set(outer);
    outcome.unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no detail");
        Err(error!(Internal, "internal error ({cause}); please report it with the inputs").into())
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::error::ErrorKind;

    #[test]
    fn a_panic_becomes_an_error_with_its_message() {
        let error = guarded::<(), Error>(|| panic!("row {}", 7)).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Internal);
        assert!(error.to_string().contains("row 7"));
        assert!(!GUARDED.get());
    }
}
