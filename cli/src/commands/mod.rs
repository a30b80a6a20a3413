//! The subcommands. Each returns how many trades failed.

mod batch;
mod columns;
mod compare;
mod explain;
mod implied;
mod import;
mod market;
mod pipeline;
mod price;
mod risk;
mod scenarios;
mod thinning;

pub use compare::compare;
pub use explain::explain;
pub use implied::implied;
pub use import::import;
pub use market::{caplets, curves, smiles};
pub use price::price;
pub use risk::risk;
pub use scenarios::scenarios;
