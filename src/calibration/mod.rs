//! Quotes into model parameters and curves.

mod adjoint;
mod basket;
mod best_fit;
mod bootstrap;
mod caplets;
mod curves;
mod family;
mod fit;
mod g2;
mod given;
mod implied;
mod levels;
mod libor;
mod markov;
mod misses;
mod model;
mod rate_dependent;
mod rebonato;
mod rebuild;
mod repricer;
mod selection;
mod smiles;
mod standard;
mod warnings;

pub use caplets::strip_caplets;
pub use curves::{CurveQuote, Instrument, ParQuotes};
pub use family::{Family, ShortRate};
pub use fit::Fit;
pub use g2::SecondFactor;
pub use implied::{implied_vol, implied_vol_of_trade};
pub use libor::LiborRecipe;
pub use markov::{LastPeriod, MarkovRecipe, RateSpan};
pub use model::{Model, Recipe, Source};
pub use rebuild::Change;
pub use selection::{Listed, Strike, Target};
pub use smiles::{SmileAt, smiles_of_cells};
