//! The paths on which a rule is fitted. They are kept whole, and are never used for the price.

use std::sync::{Mutex, PoisonError};

use super::observer::{DEFLATOR, Observer};
use super::sampler::{Purpose, Sampler};
use super::{Options, Sampling};
use crate::base::error::{Result, refuse};
use crate::base::memory::{self, Claim, Need};
use crate::base::{limits, parallel};
use crate::math::random::SOBOL_BLOCKS;
use crate::math::regression::Products;
use crate::math::vector::{PATHS, Row};

const USUAL_PATHS: usize = 1 << 14;
const FEWEST_PATHS: usize = 1 << 10;
/// The blocks of one job.
const CHUNK: usize = 64;
/// The most numbers for each path that fitting one date holds at once.
const FITTING: usize = 12;
const TRAINING: Need = Need { what: "the training paths", fix: "set fewer training_paths" };

pub struct Training {
    /// Blocks, in the order in which they were finished. Each is the observation of each date in turn.
    slabs: Vec<Vec<Row>>,
    /// Each block's slab, and its start there.
    blocks: Vec<(usize, usize)>,
    width: usize,
    threads: usize,
    /// For the paths, and for the lists that fitting a rule makes.
    _claim: Claim,
}

impl Training {
    pub fn new(observer: &Observer, options: &Options, threads: usize) -> Result<Self> {
        let (width, dates) = (observer.width(), observer.last_date() + 1);
        let most = limits::SIMULATION_NUMBERS / (width * dates);
        let usual = (1 << (most / 2).max(FEWEST_PATHS).ilog2()).min(USUAL_PATHS);
        let paths = options.training_paths.unwrap_or(usual);
        if paths > most {
            refuse!(
                LimitExceeded,
                "{paths} training_paths on {} exercise dates need {} MB, above the limit of {} MB; \
                 set training_paths to {most} or fewer",
                dates - 1,
                (paths as u64 * (width * dates) as u64) >> 17,
                limits::SIMULATION_NUMBERS >> 17
            );
        }
        let sampling =
            Sampling { paths, seed: options.training_seed, sobol: true, antithetic: false };
        let sampler = Sampler::new(
            &observer.timeline,
            observer.process.factors(),
            sampling,
            Purpose::Training,
        )?;
        let (count, today) = (paths.div_ceil(PATHS), observer.start());
        let rows = width * dates;
        let bytes = memory::size::<Row>(&[count, rows]);
        let mut claim = memory::claim(bytes + memory::size::<Row>(&[count, FITTING]), &TRAINING)?;
        let slab_count = ((bytes / memory::RETURNED) as usize).clamp(1, count);
        let slab = |slab: usize| {
            memory::claimed_vec((count - slab).div_ceil(slab_count) * rows, &TRAINING)
                .map(Mutex::new)
        };
        let slabs: Vec<Mutex<Vec<Row>>> = (0..slab_count).map(slab).collect::<Result<_>>()?;
        claim.settle_part(bytes);
        let chunk = |chunk: usize| {
            let _claim = memory::claim(observer.block_bytes(), &TRAINING)?;
            let (mut buffer, mut observations) =
                (sampler.normals()?, memory::vec(rows, &TRAINING)?);
            let (mut path_block, normals) = (today.clone(), &mut buffer.rows);
            let block = |block: usize| {
                sampler.draw(block / SOBOL_BLOCKS, block % SOBOL_BLOCKS, normals);
                path_block.copy(&today);
                observations.extend_from_slice(&path_block.observation);
                for date in 1..dates {
                    observer.advance(date, &mut path_block, &normals[observer.normals_to(date)]);
                    observations.extend_from_slice(&path_block.observation);
                }
                let mut slab =
                    slabs[block % slab_count].lock().unwrap_or_else(PoisonError::into_inner);
                slab.append(&mut observations);
                (block % slab_count, slab.len() - rows)
            };
            Ok((chunk * 8..count.min((chunk + 1) * 8)).map(block).collect::<Vec<_>>())
        };
        let chunks = parallel::map(count.div_ceil(8), Some(threads), chunk)
            .into_iter()
            .collect::<Result<Vec<_>>>()?;
        let slabs =
            slabs.into_iter().map(|slab| slab.into_inner().unwrap_or_else(PoisonError::into_inner));
        Ok(Self { slabs: slabs.collect(), blocks: chunks.concat(), width, threads, _claim: claim })
    }

    pub fn blocks(&self) -> usize {
        self.blocks.len()
    }

    #[inline]
    pub fn observation(&self, block: usize, date: usize) -> &[Row] {
        let (slab, start) = self.blocks[block];
        &self.slabs[slab][start + date * self.width..][..self.width]
    }

    /// What turns a value on the `later` date into one on `date`.
    #[inline(always)]
    pub fn discount(&self, block: usize, date: usize, later: usize) -> Row {
        self.observation(block, later)[DEFLATOR] / self.observation(block, date)[DEFLATOR]
    }

    /// Room for a list that has an entry for each block or path.
    pub fn vec<T>(&self, capacity: usize) -> Result<Vec<T>> {
        memory::claimed_vec(capacity, &TRAINING)
    }

    /// The results of `work` on each block, which it is given with a buffer.
    pub fn map<T: Send>(&self, work: impl Fn(usize, &mut Vec<Row>) -> T + Sync) -> Result<Vec<T>> {
        let chunks = self.by_chunk(|blocks| {
            let mut scratch = Vec::new();
            blocks.map(|block| work(block, &mut scratch)).collect::<Vec<_>>()
        });
        let mut results = self.vec(self.blocks())?;
        results.extend(chunks?.into_iter().flatten());
        Ok(results)
    }

    /// The products of the columns that `fill` sets for each block, if it says that they count.
    pub fn products(
        &self,
        columns: usize,
        fill: impl Fn(usize, &mut [Row]) -> bool + Sync,
    ) -> Result<Products> {
        let chunks = self.by_chunk(|blocks| {
            let (mut products, mut rows) = (Products::new(columns), vec![Row::ZERO; columns]);
            for block in blocks {
                if fill(block, &mut rows) {
                    products.add(&rows);
                }
            }
            products
        });
        Ok(chunks?.into_iter().fold(Products::new(columns), Products::merge))
    }

    fn by_chunk<T: Send>(
        &self,
        work: impl Fn(std::ops::Range<usize>) -> T + Sync,
    ) -> Result<Vec<T>> {
        let job = |chunk: usize| Ok(work(chunk * CHUNK..self.blocks().min((chunk + 1) * CHUNK)));
        parallel::map(self.blocks().div_ceil(CHUNK), Some(self.threads), job).into_iter().collect()
    }
}

/// The values below which each of the ascending `shares` of `values` lie.
pub fn quantiles(mut values: Vec<f64>, shares: impl Iterator<Item = f64>) -> Vec<f64> {
    values.sort_unstable_by(f64::total_cmp);
    shares
        .map(|share| values.get((share * values.len() as f64) as usize).copied().unwrap_or(0.0))
        .collect()
}
