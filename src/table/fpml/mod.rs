//! FpML 5 confirmations as the rows of a book. `docs/fpml.md` lists what is read, ignored and refused.
//!
//! Each element is marked as it is read. One that is left unmarked refuses its trade, unless it is known to change no value.

mod dates;
mod document;
mod exercise;
mod files;
mod floating;
mod product;
mod row;
mod stream;
mod swap;

pub use files::{File, files_in, is_fpml, read};
