//! The most memory that a price holds at once. It needs its own allocator, and so its own program.

#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use bermudan::{Curve, Date, Error, Model, Pricer, Trade};

struct Counting;

static HELD: AtomicUsize = AtomicUsize::new(0);
static PEAK: AtomicUsize = AtomicUsize::new(0);

// SAFETY: it passes each request on to the system's allocator unchanged.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        PEAK.fetch_max(HELD.fetch_add(layout.size(), Relaxed) + layout.size(), Relaxed);
        // SAFETY: the caller's promises are the same.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, pointer: *mut u8, layout: Layout) {
        HELD.fetch_sub(layout.size(), Relaxed);
        // SAFETY: as above.
        unsafe { System.dealloc(pointer, layout) }
    }
}

#[global_allocator]
static ALLOCATOR: Counting = Counting;

fn peak<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<usize, Error> {
    let before = HELD.load(Relaxed);
    PEAK.store(before, Relaxed);
    work().map(|_| PEAK.load(Relaxed) - before)
}

/// One test, as two would count each other's memory.
#[test]
fn s2_needs_under_two_megabytes_with_its_risk_and_more_paths_need_no_more() -> Result<(), Error> {
    let day = str::parse::<Date>;
    let curve = Curve::new(
        day("2025-01-15")?,
        &[day("2095-01-15")?],
        &[0.04],
        "values=zero; clock=30/360",
    )?;
    let options = "side=payer; fixed_frequency=3M";
    let trade =
        Trade::swaption(day("2026-01-15")?, day("2055-01-15")?, &[1.0], &[0.04], None, options)?;
    let model = Model::hull_white(&curve, None, 0.03, &[], &[0.01], "")?;
    let needed = peak(|| Pricer::new("")?.evaluate(&model, &trade, "price, delta_discount, vega"))?;
    println!("S2 needs {} kB", needed / 1000);
    assert!((10_000..2_000_000).contains(&needed));

    let annual = Trade::swaption(
        day("2026-01-15")?,
        day("2031-01-15")?,
        &[1.0],
        &[0.04],
        None,
        "side=payer",
    )?;
    let simulated = |paths: usize| {
        let pricer = Pricer::new(&format!(
            "method=monte-carlo; paths={paths}; training_paths=512; threads=1"
        ))?;
        peak(|| pricer.evaluate(&model, &annual, "price, vega"))
    };
    let (few, many) = (simulated(1 << 10)?, simulated(1 << 20)?);
    assert!(few > 100_000 && many < few + 10_000, "{few} {many}");
    Ok(())
}
