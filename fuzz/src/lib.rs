//! What the fuzz targets share.

mod draw;
mod reading;

pub use draw::Draw;
pub use reading::{CURVES, MARKET, QUOTES, checked, read_cell, read_file, read_fpml, sound};

use std::time::{Duration, Instant};

/// A calculation is cancelled after this, so a target times out only on one that cannot be stopped.
pub const PATIENCE: Duration = Duration::from_millis(20);

/// The options that a model requires.
pub const REVERSION: &[&str] = &["mean_reversion=0.03"];
/// Those of a LIBOR market model without quotes.
pub const SHAPE: &[&str] = &["hump=0.05,0.09,0.44,0.11", "correlation_decay=0.1"];
/// Those of each model that is calibrated to a trade.
pub const CALIBRATIONS: [&[&str]; 6] = [
    REVERSION,
    &["model=black-karasinski", REVERSION[0]],
    &["model=markov-functional", "kind=swap", REVERSION[0]],
    &["model=ritchken-sankarasubramanian", "elasticity=0.5", REVERSION[0]],
    &["model=g2", REVERSION[0], "second_mean_reversion=0.5", "correlation=-0.5", "vol_ratio=1"],
    &["model=lmm", SHAPE[0], SHAPE[1]],
];
/// Small enough to finish before they are cancelled.
pub const METHODS: [&[&str]; 5] = [
    &[],
    &["method=tree", "steps=20"],
    &["method=monte-carlo", "paths=1", "training_paths=128", "outer_paths=32", "inner_paths=32"],
    &["method=mesh", "paths=1", "mesh_points=32", "outer_paths=32", "inner_paths=32"],
    &["method=simplex-tree", "branches=4"],
];

/// Runs `work`, and cancels its calculations once they have had their time.
pub fn briefly<T>(work: impl FnOnce() -> T) -> T {
    let began = Instant::now();
    bermudan::with_progress(move |_| began.elapsed() < PATIENCE, work)
}

/// A refusal is short, and is not a panic that a guard has caught.
#[track_caller]
pub fn check_message(message: &str) {
    let is_fault = message.contains("; please report it with the inputs");
    assert!(!is_fault && (1..2_000).contains(&message.chars().count()), "{message}");
}
