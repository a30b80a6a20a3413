//! Turns a panic into an error. The crate that writes workbooks panics on a full disk.

use std::panic::{self, AssertUnwindSafe};

use anyhow::{Result, anyhow};

pub fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T> {
    panic::catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str);
        let cause = text.or(payload.downcast_ref::<&str>().copied()).unwrap_or("no detail");
        Err(anyhow!("unexpected failure ({cause})"))
    })
}
