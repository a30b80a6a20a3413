//! The normals of each block of paths, and means over them with their standard errors.
//!
//! Paths come in independent replicates, whose scatter gives the error also for Sobol points. A
//! block's normals depend only on the seed and its place, so threads change nothing.

use super::Sampling;
use crate::base::error::Result;
use crate::base::memory::{self, Claim, Need};
use crate::base::{parallel, progress};
use crate::math::bridge::Bridge;
use crate::math::random::{SOBOL_BLOCKS, Sobol, Stream, substream};
use crate::math::vector::{PATHS, Row, widest};
use crate::model::paths::{PATH_TABLES, Timeline};

const REPLICATES: usize = 32;
/// Replicates whose sums are held at once.
const WAVE: usize = 256;
pub const NORMALS: Need = Need {
    what: "the random numbers of a block of paths",
    fix: "set fewer steps, or use fewer factors",
};

/// Keeps the streams of one seed apart.
#[derive(Clone, Copy)]
pub enum Purpose {
    Pricing,
    Training,
    Outer,
    Inner,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Estimate {
    pub mean: f64,
    pub error: f64,
}

pub struct Sampler {
    /// With the row that each dimension fills.
    sobol: Option<(Sobol, Bridge, Vec<usize>)>,
    factors: usize,
    rows: usize,
    antithetic: bool,
    paths: usize,
    fewest_replicates: usize,
    key: u64,
    _claim: Claim,
}

/// Room for the normals of a block.
pub struct Normals {
    pub rows: Vec<Row>,
    _claim: Claim,
}

impl Purpose {
    pub fn key(self, seed: u64) -> u64 {
        substream(substream(0, seed), self as u64)
    }
}

impl Sampler {
    pub fn new(
        timeline: &Timeline,
        factors: usize,
        sampling: Sampling,
        purpose: Purpose,
    ) -> Result<Self> {
        let rows = timeline.times.len() * factors;
        // Three lists order the dimensions, and the bridge has a few numbers for each step.
        let mut claim = memory::claim(
            memory::size::<usize>(&[3, rows]) + memory::size::<f64>(&[16, timeline.times.len()]),
            &NORMALS,
        )?;
        let sobol = sampling.sobol.then(|| {
            // The first exercise date comes first, as the hedge does least before it.
            let first = (1..timeline.dates.len())
                .map(|date| timeline.steps_to(date).end)
                .find(|&stop| stop > 0);
            let bridge = Bridge::new(&timeline.times, first.unwrap_or(0));
            let mut order: Vec<usize> = (0..rows).collect();
            order.sort_by_key(|i| (i / factors + 1) as u64 * (i % factors + 1).pow(2) as u64);
            let places =
                order.iter().map(|i| bridge.step(i / factors) * factors + i % factors).collect();
            (Sobol::new(rows), bridge, places)
        });
        let Sampling { paths, antithetic, seed, .. } = sampling;
        claim.settle();
        Ok(Self {
            _claim: claim,
            sobol,
            factors,
            rows,
            antithetic,
            paths,
            fewest_replicates: REPLICATES,
            key: purpose.key(seed),
        })
    }

    /// One long run of Sobol points has a better mean than many short ones, but no error.
    pub fn without_error(self) -> Self {
        Self { fewest_replicates: 1, ..self }
    }

    pub fn normals(&self) -> Result<Normals> {
        let mut claim = memory::claim(memory::size::<Row>(&[self.rows]), &NORMALS)?;
        let mut rows = memory::claimed_vec(self.rows, &NORMALS)?;
        claim.settle();
        rows.resize(self.rows, Row::ZERO);
        Ok(Normals { rows, _claim: claim })
    }

    /// A row for each step and factor.
    pub fn draw(&self, replicate: usize, block: usize, normals: &mut [Row]) {
        let key = substream(self.key, replicate as u64);
        let mut stream = Stream::new(substream(!key, block as u64));
        let Some((sobol, bridge, places)) = &self.sobol else {
            return normals.iter_mut().for_each(|row| stream.fill(row));
        };
        for (dimension, &place) in places.iter().enumerate() {
            if dimension < sobol.dimensions() {
                sobol.fill(key, block, dimension, &mut normals[place]);
            } else {
                stream.fill(&mut normals[place]);
            }
        }
        bridge.apply(normals, self.factors);
    }

    /// The mean over paths of `width` numbers, whose sums over a block `add` adds. A worker comes to
    /// hold at most `bytes`.
    pub fn estimate<Worker>(
        &self,
        (width, threads): (usize, Option<usize>),
        (worker, bytes): (impl Fn() -> Worker + Sync, u64),
        add: impl Fn(&mut Worker, &[Row], &mut [f64]) + Sync,
    ) -> Result<Vec<Estimate>> {
        let copies = if self.antithetic { 2 } else { 1 };
        let draws = self.paths.div_ceil(copies * PATHS);
        let replicates = draws.div_ceil(SOBOL_BLOCKS).max(self.fewest_replicates);
        let blocks = draws.div_ceil(replicates);
        let replicate = |replicate: usize| {
            let (mut buffer, _claim) = (self.normals()?, memory::claim(bytes, &PATH_TABLES)?);
            let (mut worker, normals, mut sums) = (worker(), &mut buffer.rows, vec![0.0; width]);
            for block in 0..blocks {
                self.draw(replicate, block, normals);
                add(&mut worker, normals, &mut sums);
                if self.antithetic {
                    widest(
                        #[inline(always)]
                        || {
                            for row in normals.iter_mut() {
                                *row = -*row
                            }
                        },
                    );
                    add(&mut worker, normals, &mut sums);
                }
                if block % 8 == 7 {
                    progress::check(block as f64 / blocks as f64)?;
                }
            }
            Ok(sums)
        };
        let _sums =
            memory::claim(memory::size::<f64>(&[WAVE.min(replicates), width]), &PATH_TABLES)?;
        let mut scatters = vec![RunningVariance::default(); width];
        for first in (0..replicates).step_by(WAVE) {
            let (count, share) = (WAVE.min(replicates - first), 1.0 / replicates as f64);
            let wave = || parallel::map(count, threads, |i| replicate(first + i));
            for sums in progress::part(first as f64 * share, count as f64 * share, wave) {
                for (scatter, sum) in scatters.iter_mut().zip(sums?) {
                    scatter.add(sum / (blocks * copies * PATHS) as f64);
                }
            }
        }
        Ok(scatters.iter().map(RunningVariance::estimate).collect())
    }
}

/// Welford's running mean and sum of squares.
#[derive(Clone, Copy, Default)]
pub struct RunningVariance {
    count: f64,
    mean: f64,
    squares: f64,
}

impl RunningVariance {
    pub fn add(&mut self, value: f64) {
        let miss = value - self.mean;
        self.count += 1.0;
        self.mean += miss / self.count;
        self.squares += miss * (value - self.mean);
    }

    pub fn estimate(&self) -> Estimate {
        Estimate {
            mean: self.mean,
            error: (self.squares / (self.count * (self.count - 1.0))).sqrt(),
        }
    }
}
