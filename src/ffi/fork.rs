//! Keeps the library usable in the child of a `fork`.
//!
//! Only the forking thread lives on in the child, so a lock that another held would stay held for
//! good. The forking thread therefore takes every lock first, and each process then lets them go.

use std::cell::RefCell;
use std::sync::atomic::{AtomicBool, Ordering};

use super::registry::{self, Frozen};
use crate::base::{guard, memory};

thread_local! {
    static HELD: RefCell<Option<Frozen>> = const { RefCell::new(None) };
}

/// Must come before any lock is taken. It waits for nothing, as a `Once` would be one more lock; so
/// threads that race may each register the handlers, which allow for that.
pub fn watch() {
    static WATCHING: AtomicBool = AtomicBool::new(false);
    // SAFETY: the handlers take nothing, and the C library forgets them if this one is unloaded.
    let register = || unsafe { libc::pthread_atfork(Some(hold), Some(release), Some(begin_child)) };
    if !WATCHING.load(Ordering::Acquire) && register() == 0 {
        WATCHING.store(true, Ordering::Release);
    }
}

extern "C" fn hold() {
    guard::silence_panics();
    let _ = HELD.try_with(|held| {
        held.borrow_mut().get_or_insert_with(registry::freeze);
    });
}

extern "C" fn begin_child() {
    memory::forget_other_threads();
    release();
}

extern "C" fn release() {
    let _ = HELD.try_with(RefCell::take);
}
