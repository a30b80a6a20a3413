//! Tables from files, as people save them.

mod dates;
mod delimited;
mod files;
mod lines;
mod numbers;
mod sheet;
mod workbook;

pub use numbers::years;
pub use sheet::{Cell, Row, Sheet, key};
