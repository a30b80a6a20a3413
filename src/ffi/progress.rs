//! The host's hook for progress and cancellation.

use libc::c_void;
use std::cell::Cell;

use super::floating_point::Settings;
use super::status::{BERM_OK, berm_status};
use crate::with_progress;

/// Receives the fraction of a call that is done. Returns 0 to go on, or anything else to stop the
/// call with BERM_CANCELLED. It must not throw or jump out.
pub type berm_progress = Option<unsafe extern "C" fn(done: f64, context: *mut c_void) -> i32>;

thread_local! {
    static HOOK: Cell<(berm_progress, *mut c_void)> = const { Cell::new((None, std::ptr::null_mut())) };
}

/// Sets the function that this thread's long calls report to, or with NULL removes it. It runs on
/// this thread alone, at most every 10 ms, and never from a call that takes only microseconds.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_progress_set(
    progress: berm_progress,
    context: *mut c_void,
) -> berm_status {
    super::resident::stay();
    HOOK.set((progress, context));
    BERM_OK
}

/// The hook runs under the settings that the host called with.
pub fn watched<T>(hosts: Settings, work: impl FnOnce() -> T) -> T {
    let (Some(progress), context) = HOOK.get() else { return work() };
    let go_on = move |done: f64| {
        // Calls that the host makes from its hook do not report back to it.
        let hook = HOOK.replace((None, context));
        // SAFETY: the host promised that the function and its context stay valid while set.
        let stop = hosts.apply(|| unsafe { progress(done, context) });
        HOOK.set(hook);
        stop == 0
    };
    with_progress(go_on, work)
}
