//! Curves, volatility quotes, smiles, and the formulas of Black and Bachelier.

mod curve;
mod interpolation;
mod shift;
mod smile;
mod vol_type;
mod vols;

pub use curve::{Curve, CurveGradient, CurveRules, Curves, Values, claim_pillars};
pub use interpolation::Interpolation;
pub use shift::Shift;
pub use smile::{
    Backbone, Inputs, Marginal, MarginalSlopes, Place, QuoteFit, SMILES, SabrFit, Smile, SmileNotes,
};
pub use vol_type::{Payoff, Premium, VolType};
pub use vols::{Quote, QuoteRules, Quotes, Shapes, Strikes, VOL_QUOTES, Vols, neighbours};
