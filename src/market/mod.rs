//! Curves, volatility quotes, smiles, and the formulas of Black and Bachelier.

mod curve;
mod interpolation;
mod law;
mod shift;
mod smile;
mod vols;

pub use curve::{Curve, CurveGradient, CurveRules, Curves, Values};
pub use interpolation::Interpolation;
pub use law::{Law, Payoff};
pub use shift::Shift;
pub use smile::{Backbone, Inputs, Marginal, Place, QuoteFit, SabrFit, Smile, SmileNotes};
pub use vols::{Quote, QuoteRules, Quotes, Shapes, Strikes, Vols};
