//! Tables with headings, from cells or from files as people save them.

#[cfg(feature = "files")]
mod aligned;
mod body;
mod cell;
mod dates;
#[cfg(feature = "files")]
mod delimited;
#[cfg(feature = "files")]
mod fpml;
mod headings;
mod input;
#[cfg(feature = "files")]
mod json;
mod layout;
mod lines;
mod numbers;
mod reading;
mod rows;
mod sheet;
#[cfg(feature = "files")]
mod tabs;
mod units;
mod words;
#[cfg(feature = "files")]
mod workbook;

pub use cell::Cell;
pub use headings::{Heading, squashed};
pub use input::{Input, Value};
pub use layout::{Fit, Layout, Role};
pub use numbers::years;
pub use rows::key;
pub use sheet::{Row, Sheet};
pub use units::{Quantity, Unit};
pub use words::word;
