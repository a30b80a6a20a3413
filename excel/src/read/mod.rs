//! Reads arguments as people lay them out.

mod instruments;
mod item;
mod options;
mod quotes;
mod range;
mod table;
mod tenor;

pub use item::Item;
pub use quotes::Quotes;
pub use range::Range;
