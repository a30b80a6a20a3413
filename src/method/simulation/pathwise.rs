//! Prices in slightly changed models, on the same normals and with each path's exercise date held.
//!
//! A path's value is then smooth in the change, so differences are pathwise derivatives. A best rule
//! loses nothing at first order by being held.

use super::control_variate::gains;
use super::observer::{DEFLATOR, EXERCISE, Observer, PathBlock, WAS_FAR};
use super::policy::Policy;
use super::sampler::Sampler;
use crate::base::error::Result;
use crate::base::memory;
use crate::math::vector::{Row, widest};

/// What a block did on the way to one date: its holdings of the two swaps, and its exercises.
type Record = [Row; 3];

pub struct Repricer<'a> {
    pub observer: &'a Observer,
    pub policy: &'a Policy,
    pub sampler: &'a Sampler,
    pub controls: bool,
    pub threads: usize,
}

impl Repricer<'_> {
    /// The value under each of `changed`, less that under the model itself.
    pub fn changes(&self, changed: &[Observer]) -> Result<Vec<f64>> {
        let mut normals = self.sampler.normals()?;
        self.sampler.draw(0, 0, &mut normals.rows);
        let differing: Vec<usize> =
            (0..changed.len()).filter(|&i| self.differs(&changed[i], &normals.rows)).collect();
        drop(normals);
        let mut changes = vec![0.0; changed.len()];
        if differing.is_empty() {
            return Ok(changes);
        }
        let (today, todays): (_, Vec<PathBlock>) =
            (self.observer.start(), differing.iter().map(|&i| changed[i].start()).collect());
        let worker = || (today.clone(), todays.clone(), Vec::<Record>::new());
        let add = |(block, others, records): &mut (PathBlock, Vec<PathBlock>, Vec<Record>),
                   mut normals: &[Row],
                   sums: &mut [f64]| {
            let mut own = Row::ZERO;
            block.copy(&today);
            records.clear();
            self.policy.follow(
                (self.observer, false),
                (0, block),
                &mut normals,
                &mut |date, block, paths| {
                    records.push(record((self.policy, self.controls), date, block, paths));
                    own += earned(&records[date - 1], block, self.observer.settles());
                },
            );
            for (((&i, block), today), sum) in differing.iter().zip(others).zip(&todays).zip(sums) {
                let mut total = -own;
                block.copy(today);
                for (date, record) in (1..).zip(records.iter()) {
                    changed[i].advance(date, block, &normals[self.observer.normals_to(date)]);
                    total += earned(record, block, self.observer.settles());
                }
                *sum += total.sum();
            }
        };
        let bytes = self.policy.block_bytes(self.observer)
            + differing.iter().map(|&i| changed[i].block_bytes()).sum::<u64>()
            + memory::size::<Record>(&[2, self.observer.last_date()]);
        let estimates =
            self.sampler.estimate((differing.len(), Some(self.threads)), (worker, bytes), add)?;
        differing.iter().zip(estimates).for_each(|(&i, estimate)| changes[i] = estimate.mean);
        Ok(changes)
    }

    /// False for a change that the trade does not feel, such as to a pillar beyond its end.
    fn differs(&self, changed: &Observer, normals: &[Row]) -> bool {
        let (mut own, mut other) = (self.observer.start(), changed.start());
        (1..=self.observer.last_date()).any(|date| {
            self.observer.advance(date, &mut own, &normals[self.observer.normals_to(date)]);
            changed.advance(date, &mut other, &normals[self.observer.normals_to(date)]);
            [DEFLATOR]
                .into_iter()
                .chain(EXERCISE..=WAS_FAR)
                .any(|row| own.observation[row].0 != other.observation[row].0)
        })
    }
}

/// From the paths that reach a date, and those that exercise there.
#[inline(always)]
pub fn record(
    (policy, controls): (&Policy, bool),
    date: usize,
    block: &mut PathBlock,
    [&alive, &stops]: [&Row; 2],
) -> Record {
    let [next, far, _] = policy.hedge(date - 1).holdings(&block.before, &mut block.scratch);
    let held = alive * f64::from(controls);
    [next * held, far * held, stops]
}

/// The present value of one date's exercises, less the gains of the hedge on the way to it.
fn earned(
    [next, far, stops]: &Record,
    PathBlock { before, observation, .. }: &PathBlock,
    settles: bool,
) -> Row {
    widest(
        #[inline(always)]
        || {
            let gains = gains(before, observation, settles);
            *stops * observation[DEFLATOR] * observation[EXERCISE]
                - before[DEFLATOR] * (*next * gains[0] + *far * gains[1])
        },
    )
}
