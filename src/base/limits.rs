//! The stated limits on size. `docs/limits.md` lists them for users.

use super::error::{Result, refuse};

pub const PILLARS: usize = 50_000;
pub const CURVE_QUOTES: usize = 500;
pub const VOL_QUOTES: usize = 100_000;
/// Of one smile.
pub const STRIKES: usize = 10_000;
pub const SHIFTS: usize = 100_000;
pub const BASKET: usize = 2_000;
pub const PERIODS: usize = 5_000;
pub const EXERCISES: usize = 40_000;
pub const CASH_FLOWS: usize = 1_000_000;
pub const BATCH: usize = 10_000_000;
pub const FILE_BYTES: usize = 256 << 20;
/// Of a sheet of a workbook, unpacked. It is streamed, so this bounds time.
#[cfg(feature = "files")]
pub const SHEET_BYTES: u64 = 2 << 30;
/// Of one FpML file.
#[cfg(feature = "files")]
pub const XML_BYTES: usize = 32 << 20;
#[cfg(feature = "files")]
pub const XML_DEPTH: usize = 64;
/// Of a table, as in a worksheet.
pub const COLUMNS: usize = 1 << 14;
pub const CELLS: usize = 1 << 26;
pub const SCENARIOS: usize = 20_000;
/// Onto which risk is gathered.
pub const RISK_TENORS: usize = 200;
pub const TEXT_BYTES: usize = 1 << 20;
pub const THREADS: usize = 1_024;
pub const POINTS: usize = 100_000;
pub const STEPS: usize = 100_000;
pub const SIMULATED_EXERCISES: usize = 3_000;
pub const PATHS: usize = 1 << 30;
pub const NESTED_PATHS: usize = 1 << 20;
pub const FACTORS: usize = 1_000;
/// Numbers that a simulation keeps in one table, which bounds memory.
pub const SIMULATION_NUMBERS: usize = 1 << 26;
pub const MESH_POINTS: usize = 1 << 14;
pub const BRANCHES: usize = 4_096;
/// Nodes of a simplex tree, which bounds time.
pub const TREE_NODES: f64 = 1e10;
/// Of a model that has dates of its own.
pub const MODEL_DATES: usize = 1_000;
/// Periods whose correlation is cut to its principal components, which bounds time.
pub const HUMPED_PERIODS: usize = 500;
/// Nodes at one date, which bounds memory.
pub const GRID_NODES: usize = 1 << 23;
/// Multiplications in one price, which bounds time.
pub const GRID_WORK: f64 = 1e11;
/// In units of currency. Far above any notional, and far below overflow.
pub const AMOUNT: f64 = 1e18;

/// Refuses a count above its limit.
pub fn at_most(what: &str, count: usize, limit: usize) -> Result<()> {
    if count > limit {
        refuse!(LimitExceeded, "{count} {what} are more than the limit of {limit}; pass fewer");
    }
    Ok(())
}
