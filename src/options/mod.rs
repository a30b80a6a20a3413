//! The name and help of each option that is not one model's own, and the reading of options.
//!
//! The parser, the command, and the reference page in `docs/` all read these tables.

pub mod book;
mod conventions;
pub mod market;
mod parsed;
pub mod pricing;
pub mod simulation;
mod term;
mod term_sheets;
pub mod trades;
mod unsupported;

pub use conventions::day_count_named;
pub use parsed::{Options, find, pairs};
pub use term::{Form, Term, Topic, close, nearest};
pub use unsupported::refuse_unsupported;
