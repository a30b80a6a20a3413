//! Calculations that do not fit in memory together take turns.
//!
//! One that runs short gives up all that it holds, waits until the other large ones have ended, and
//! starts again alone. Nothing waits while it holds a large claim, so there is no deadlock.

use std::cell::Cell;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst};
use std::time::Duration;

use super::SMALL;
use crate::base::error::Result;
use crate::base::progress;

/// How many calculations are [`Role::Sharing`].
static SHARING: AtomicUsize = AtomicUsize::new(0);
/// Whether one is alone, or is waiting to be.
static RESERVED: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Copy, PartialEq, Eq)]
enum Role {
    Outside,
    /// In a calculation that has needed little so far.
    Small,
    Sharing,
    Alone,
    /// For the calculation of another thread.
    Helping,
}

thread_local! {
    /// With the bytes that it has asked for since the last check.
    static THREAD: Cell<(Role, u64)> = const { Cell::new((Role::Outside, 0)) };
}

fn role() -> Role {
    THREAD.get().0
}

/// Ends a role, also after a panic.
struct Leave;

impl Drop for Leave {
    #[inline]
    fn drop(&mut self) {
        match THREAD.replace((Role::Outside, 0)).0 {
            Role::Sharing => drop(SHARING.fetch_sub(1, SeqCst)),
            Role::Alone => RESERVED.store(false, SeqCst),
            _ => {}
        }
    }
}

fn begin(role: Role) -> Leave {
    THREAD.set((role, 0));
    Leave
}

/// Runs `work`; and if that lacks memory, runs it again while no other large calculation does.
///
/// It may wait for other calculations, so `work` must not wait for a lock that is held around one.
#[inline]
pub fn calculation<T>(work: impl Fn() -> Result<T>) -> Result<T> {
    if role() != Role::Outside {
        return work();
    }
    let first = begin(Role::Small);
    let outcome = work();
    drop(first);
    if !outcome.as_ref().is_err_and(|error| error.lacks_memory()) {
        return outcome;
    }
    wait_until(|| !RESERVED.swap(true, SeqCst))?;
    let _second = begin(Role::Alone);
    wait_until(|| SHARING.load(SeqCst) == 0)?;
    work()
}

/// It polls, so that the calling program can still cancel.
fn wait_until(ready: impl Fn() -> bool) -> Result<()> {
    while !ready() {
        progress::check(0.0)?;
        std::thread::sleep(Duration::from_millis(1));
    }
    Ok(())
}

/// Counts `bytes`, and says whether it is time for a check.
#[inline]
pub fn is_due(bytes: u64) -> bool {
    THREAD.with(|thread| {
        let (role, unchecked) = thread.get();
        let due = unchecked + bytes >= SMALL;
        thread.set((role, if due { 0 } else { unchecked + bytes }));
        due
    })
}

/// Before a calculation's first large claim, this lets one that waits to be alone go first.
pub fn enter() -> Result<()> {
    if role() != Role::Small {
        return Ok(());
    }
    // A call from the progress hook, during the wait, must not enter for this one.
    THREAD.set((Role::Helping, 0));
    wait_until(|| {
        SHARING.fetch_add(1, SeqCst);
        let reserved = RESERVED.load(SeqCst);
        SHARING.fetch_sub(reserved.into(), SeqCst);
        !reserved
    })?;
    THREAD.set((Role::Sharing, 0));
    Ok(())
}

/// Whether other calculations may be allocating, while this one will get a second try.
pub fn is_shared() -> bool {
    matches!(role(), Role::Sharing | Role::Helping)
}

/// Carries the calculation of this thread, if it is in one, to threads that help it.
pub struct Team(bool);

impl Team {
    pub fn new() -> Result<Self> {
        enter().map(|()| Self(role() != Role::Outside))
    }

    pub fn is_one_calculation(&self) -> bool {
        self.0
    }

    /// On a new thread.
    pub fn run<T>(&self, work: impl FnOnce() -> T) -> T {
        let _role = self.0.then(|| begin(Role::Helping));
        work()
    }
}

#[cfg(unix)]
pub fn clear() {
    SHARING.store(0, SeqCst);
    RESERVED.store(false, SeqCst);
}
