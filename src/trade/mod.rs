//! Contract terms into exercise rights.

mod bond;
mod cashflows;
mod doubts;
mod exercise;
mod fixings;
mod floating;
mod flows;
mod live;
mod overnight;
mod projection;
mod resolve;
mod rights;
mod settlement;
mod stand_ins;
mod swap;
mod swaption;
mod underlying;

pub use floating::{Floating, Optionlet};
pub use flows::{FLOWS, Fixed, Kind, Span};
pub use live::LiveRights;
pub use projection::{Flow, Netting, Projection, SlotGradient};
pub use rights::{ParYield, Right, Trade};
pub use settlement::Settlement;
pub use stand_ins::{Extent, StandIns};
pub use underlying::{Period, Swaps, SwapsBuilder, Underlying};
