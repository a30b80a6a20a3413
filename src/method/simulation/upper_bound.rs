//! How much a rule leaves on the table, at most: Andersen and Broadie (2004).
//!
//! The rule's own value process, less what each exercise cost it, is a martingale. The most that
//! hindsight could gain over that martingale bounds the gain of any better rule. Values of holding on
//! come from inner paths, whose noise can only raise the bound.

use std::ops::Range;

use super::Options;
use super::observer::{DEFLATOR, EXERCISE, NEXT, Observer};
use super::policy::{Noise, Policy};
use super::sampler::{Estimate, NORMALS, Purpose, RunningVariance};
use crate::base::error::Result;
use crate::base::memory::{self, Need};
use crate::base::{parallel, progress};
use crate::math::random::{Stream, substream};
use crate::math::vector::{PATHS, Row};
use crate::model::paths::PATH_TABLES;

const OUTER: Need = Need { what: "the paths of the upper bound", fix: "set fewer outer_paths" };

/// Draws normals only as far as the paths go.
struct Lazy(Stream, Vec<Row>);

impl Noise for Lazy {
    fn rows(&mut self, rows: Range<usize>) -> &[Row] {
        self.1.resize(self.1.len().max(rows.len()), Row::ZERO);
        self.1[..rows.len()].iter_mut().for_each(|row| self.0.fill(row));
        &self.1[..rows.len()]
    }
}

/// The upper bound less the lower.
pub fn gap(
    observer: &Observer,
    policy: &Policy,
    options: &Options,
    threads: usize,
) -> Result<Estimate> {
    let (last, inner_blocks, today) =
        (observer.last_date(), options.inner_paths.div_ceil(PATHS), observer.start());
    let (blocks, rows) = (
        options.outer_paths.div_ceil(PATHS),
        (1..=last).map(|date| observer.normals_to(date).len()).max().unwrap_or(0),
    );
    // Each block's result is copied twice on its way from a thread, through a list that doubles.
    let _results = memory::claim(memory::size::<(usize, Result<Row>)>(&[4, blocks]), &OUTER)?;
    let block = |block: usize| {
        let _claim = memory::claim(2 * policy.block_bytes(observer), &PATH_TABLES)?;
        let noise = |purpose: Purpose| {
            let stream = Stream::new(substream(purpose.key(options.sampling.seed), block as u64));
            memory::vec(rows, &NORMALS).map(|rows| Lazy(stream, rows))
        };
        let (mut outer_noise, mut inner_noise) = (noise(Purpose::Outer)?, noise(Purpose::Inner)?);
        let (mut outer, mut inner) = (today.clone(), today.clone());
        // What the rule's exercises so far gained over holding on, and hindsight's best.
        let (mut gained, mut best) = (Row::ZERO, Row::all(f64::MIN));
        for date in 1..last {
            observer.advance(date, &mut outer, outer_noise.rows(observer.normals_to(date)));
            let stops = policy.exercises(date, &mut outer, Row::ONE);
            for path in 0..PATHS {
                let [deflator, exercise, next] =
                    [DEFLATOR, EXERCISE, NEXT].map(|row| outer.observation[row].0[path]);
                // No best rule exercises for less than nothing, or for less than the next right is worth.
                if stops.0[path] == 0.0 && exercise <= next.max(0.0) {
                    continue;
                }
                let mut sum = 0.0;
                for _ in 0..inner_blocks {
                    progress::check(date as f64 / last as f64)?;
                    inner.branch_from(&outer, path);
                    sum += policy
                        .follow(
                            (observer, options.controls),
                            (date, &mut inner),
                            &mut inner_noise,
                            &mut |_, _, _| (),
                        )
                        .sum();
                }
                let advantage = deflator * exercise - sum / (inner_blocks * PATHS) as f64;
                best.0[path] = best.0[path].max((1.0 - stops.0[path]) * advantage - gained.0[path]);
                gained.0[path] += stops.0[path] * advantage;
            }
        }
        // On the last date every rule is best.
        Ok(best.max(-gained))
    };
    let mut scatter = RunningVariance::default();
    for gaps in parallel::map(blocks, Some(threads), block) {
        gaps?.0.into_iter().for_each(|gap| scatter.add(gap));
    }
    Ok(scatter.estimate())
}
