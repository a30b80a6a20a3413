//! Tests through the public API. They share one program, which links faster than a dozen.

mod bumps;
mod calibration;
#[cfg(unix)]
mod compiled;
mod curves;
mod g2;
mod hosts;
mod libor;
mod limits;
mod markov;
mod measures;
mod properties;
mod quantlib;
mod random;
mod real_markets;
mod reference;
mod risk;
mod schedules;
mod schemes;
mod shifts;
mod short_rates;
mod simulation;
mod support;
mod vocabulary;
