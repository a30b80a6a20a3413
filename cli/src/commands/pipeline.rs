//! Does jobs on all cores, and hands on their results in order, with a progress bar.

use std::collections::VecDeque;
use std::io::IsTerminal;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc;
use std::time::Duration;

use anyhow::{Context, Result};
use indicatif::{ProgressBar, ProgressStyle};

use crate::arguments::Batch;
use crate::output;

/// Tasks in hand for each thread. This bounds memory, yet lets the others go on past a slow one.
const LEAD: usize = 32;
/// Quick jobs share a task, so that the writing thread is seldom woken.
const MOST_JOBS_IN_A_TASK: usize = 8;

pub struct Pipeline {
    threads: usize,
    /// It shows only on a terminal, and clears itself when dropped.
    bar: ProgressBar,
    /// Whether the results go to a terminal too.
    shares_screen: bool,
}

pub fn threads(arguments: &Batch) -> usize {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    arguments.threads.map_or_else(cores, usize::from)
}

impl Pipeline {
    /// The bar counts to `total` of `unit`, such as "trades".
    pub fn new(arguments: &Batch, total: usize, unit: &'static str) -> Result<Self> {
        let style = ProgressStyle::with_template("{wide_bar} {pos}/{len} {msg}, {eta} left")?;
        let bar = ProgressBar::new(total as u64).with_style(style).with_message(unit);
        if !bar.is_hidden() {
            bar.enable_steady_tick(Duration::from_millis(100));
        }
        let shares_screen = arguments.output.output.is_none() && std::io::stdout().is_terminal();
        Ok(Self { threads: threads(arguments), bar, shares_screen })
    }

    pub fn advance(&self, count: usize) {
        self.bar.inc(count as u64);
    }

    /// Writes a line to standard error, above the bar.
    pub fn say(&self, line: &str) {
        self.bar.suspend(|| output::say(line));
    }

    /// Writes results, above the bar if they share its screen.
    pub fn show<T>(&self, write: impl FnOnce() -> T) -> T {
        if self.shares_screen { self.bar.suspend(write) } else { write() }
    }

    /// `take` gets each of `0..count`, in order, with what `job` made of it. If it fails, the jobs
    /// that have not begun never do.
    pub fn run<T: Send>(
        &self,
        count: usize,
        job: impl Fn(usize) -> T + Sync,
        mut take: impl FnMut(usize, T) -> Result<()>,
    ) -> Result<()> {
        let threads = self.threads.min(count).max(1);
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build()?;
        let size = (count / (threads * LEAD)).clamp(1, MOST_JOBS_IN_A_TASK);
        let (job, stopped) = (&job, &AtomicBool::new(false));
        pool.in_place_scope_fifo(|scope| {
            let mut tasks = (0..count).step_by(size).map(|first| {
                let (sender, results) = mpsc::sync_channel::<Vec<T>>(1);
                let jobs = first..count.min(first + size);
                scope.spawn_fifo(move |_| {
                    let wanted = jobs.take_while(|_| !stopped.load(Ordering::Relaxed));
                    let _ = sender.send(wanted.map(job).collect());
                });
                (first, results)
            });
            let mut in_hand: VecDeque<_> = tasks.by_ref().take(threads * LEAD).collect();
            let mut drain = || {
                while let Some((first, results)) = in_hand.pop_front() {
                    let results = results.recv().context("a thread died")?;
                    in_hand.extend(tasks.next());
                    (first..).zip(results).try_for_each(|(index, result)| take(index, result))?;
                }
                Ok(())
            };
            drain().inspect_err(|_| stopped.store(true, Ordering::Relaxed))
        })
    }
}
