//! Results by name.

pub mod listing;
mod smiles;
mod tables;

pub use tables::{Labels, Report, Table, Warns, length, serial};
