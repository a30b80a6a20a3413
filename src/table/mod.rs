//! Tables with headings, from cells or from files as people save them.

#[cfg(feature = "files")]
mod aligned;
mod dates;
#[cfg(feature = "files")]
mod delimited;
mod input;
#[cfg(feature = "files")]
mod json;
mod lines;
mod numbers;
mod rows;
mod sheet;
#[cfg(feature = "files")]
mod tabs;
#[cfg(feature = "files")]
mod workbook;

pub use input::{Input, Value};
pub use numbers::years;
pub use rows::key;
pub use sheet::{Cell, Row, Sheet};
