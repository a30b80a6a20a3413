//! Errors, limits, memory, the panic guard, threads and cancellation.

pub mod error;
pub mod guard;
pub mod limits;
pub mod memory;
pub mod parallel;
pub mod progress;
