//! Markets, books and scenarios, from tables. The front ends only bring cells in and take results out.

mod attachments;
mod basket;
mod curves;
mod evaluation;
mod implied;
mod market;
mod model;
mod named;
mod position;
mod quotes;
mod results;
mod scenarios;
#[cfg(test)]
mod tests;
mod trades;

pub use evaluation::{Outcome, Revaluation};
pub use market::Market;
pub use position::Position;
pub use scenarios::Scenario;
pub use trades::Book;
