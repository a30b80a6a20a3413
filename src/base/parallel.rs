//! Spreads independent jobs over threads.
//!
//! The threads live for one call. None is left behind to crash a host that unloads the library or
//! forks, and starting one costs less than ten prices.

use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::Duration;

use super::error::{Result, error};
use super::guard::guarded;
use super::memory::{self, Team};
use super::progress::{self, Relay};

/// The results of `job(0)` to `job(count - 1)`, in order. `threads` is `None` for all cores.
pub fn map<T: Send>(
    count: usize,
    threads: Option<usize>,
    job: impl Fn(usize) -> Result<T> + Sync,
) -> Vec<Result<T>> {
    let cores = || thread::available_parallelism().map_or(1, usize::from);
    let threads = threads.unwrap_or_else(cores).min(count).max(1);
    let share = 1.0 / count as f64;
    let job = |i: usize| {
        let checked = || progress::check(0.0).and_then(|()| job(i));
        guarded(|| progress::part(i as f64 * share, share, checked))
    };
    if threads == 1 {
        return (0..count).map(job).collect();
    }
    let team = match Team::new() {
        Ok(team) => team,
        Err(error) => return (0..count).map(|_| Err(error.clone())).collect(),
    };
    let mut results = spread(count, (threads, &team), &job);
    // Jobs that are calculations of their own have had their second try.
    for (i, result) in results.iter_mut().enumerate().filter(|_| team.is_one_calculation()) {
        if result.as_ref().is_err_and(|error| error.lacks_memory()) {
            *result = job(i);
        }
        if result.is_err() {
            break;
        }
    }
    results
}

fn spread<T: Send>(
    count: usize,
    (threads, team): (usize, &Team),
    job: &(dyn Fn(usize) -> Result<T> + Sync),
) -> Vec<Result<T>> {
    let batch = (count / (threads * 64)).max(1);
    let (next, relay) = (AtomicUsize::new(0), &Relay::new());
    let work = || {
        let mut done = Vec::new();
        loop {
            let first = next.fetch_add(batch, Ordering::Relaxed);
            if first >= count {
                return done;
            }
            done.extend((first..count.min(first + batch)).map(|i| (i, job(i))));
        }
    };
    let mut results: Vec<Option<Result<T>>> = (0..count).map(|_| None).collect();
    thread::scope(|scope| {
        // If there is no room for a thread, or the system refuses it, the others take its share.
        let spawn = |_| {
            let room = memory::for_thread()?;
            let help = move || {
                // Its first allocation makes its heap, which the system then counts.
                drop((std::hint::black_box(Box::new(0)), room));
                team.run(|| relay.run(work))
            };
            thread::Builder::new().spawn_scoped(scope, help).ok()
        };
        let helpers: Vec<_> = (1..threads).map_while(spawn).collect();
        let own = work();
        // Only this thread can ask the host whether the others should stop.
        while relay.is_watched() && helpers.iter().any(|helper| !helper.is_finished()) {
            let _ = progress::check(1.0);
            thread::sleep(Duration::from_micros(200));
        }
        let theirs = helpers.into_iter().flat_map(|helper| helper.join().unwrap_or_default());
        for (i, result) in own.into_iter().chain(theirs) {
            results[i] = Some(result);
        }
    });
    let lost = || Err(error!(Internal, "a worker thread died; please report it with the inputs"));
    results.into_iter().map(|result| result.unwrap_or_else(lost)).collect()
}
