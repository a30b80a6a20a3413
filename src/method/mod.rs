//! The numerical methods.

pub mod canary;
pub mod contract;
pub mod coupons;
pub mod grid;
pub mod henrard;
pub mod integration;
mod options;
mod par_yield;
pub mod plane;
mod problem;
mod settings;
pub mod simplex_tree;
pub mod simulation;
mod table;
pub mod tree;

pub use problem::Problem;
pub use settings::{Method, Settings};
pub use table::check_takes;
