//! Pricing by simulation, for every model that offers paths. `docs/simulation.md` describes it.
//!
//! A rule is fitted on one set of paths and followed on another, which gives a lower bound.

mod adjoint;
mod control_variate;
mod europeans;
mod observer;
mod options;
mod pathwise;
mod policy;
mod rules;
mod sampler;
mod sweep;
mod training;
mod transition;
mod upper_bound;

pub use adjoint::RightsAdjoint;
pub use europeans::{europeans, europeans_of, rough_european_slopes, rough_europeans};
pub use options::{Options, Regressors, Rule, Sampling};
pub use sampler::Estimate;
pub use sweep::Sweep;

use self::observer::{DEFLATOR, Extra, Observer, PathBlock};
use self::pathwise::Repricer;
use self::policy::Policy;
use self::sampler::{Purpose, Sampler};
use self::training::Training;
use super::contract::Contract;
use crate::base::error::{Result, refuse};
use crate::base::memory::{self, Need};
use crate::base::{limits, progress};
use crate::math::vector::{PATHS, Row};
use crate::model::paths::Timeline;

/// The blocks of paths from which the boundary is read.
const BOUNDARY_BLOCKS: usize = 256;
const BOUNDARY: Need =
    Need { what: "the paths that find the exercise_boundary", fix: "leave it out" };

/// A trade that has a live right, with its fitted rule. Values are fractions of the trade's scale.
pub struct Simulation {
    observer: Observer,
    policy: Policy,
    options: Options,
    threads: usize,
}

/// Refuses more exercise dates than a method with several states takes.
pub fn check_exercises(count: usize, model: &str) -> Result<()> {
    if count > limits::SIMULATED_EXERCISES {
        refuse!(
            LimitExceeded,
            "the trade has {count} live exercise dates, above the limit of {} for this method \
             under {model}; set exercise_frequency=1W or longer",
            limits::SIMULATED_EXERCISES
        );
    }
    Ok(())
}

impl Simulation {
    pub fn new(
        contract: &Contract,
        timeline: Timeline,
        options: Options,
        threads: usize,
    ) -> Result<Self> {
        let observer = Observer::new(contract, timeline, &rules::extras(options.rule))?;
        let training = progress::part(0.0, 0.3, || Training::new(&observer, &options, threads))?;
        let mut fitter = rules::fitter(contract, &observer, &options)?;
        let policy = progress::part(0.3, 0.7, || Policy::fit(&observer, &training, &mut *fitter))?;
        Ok(Self { observer, policy, options, threads })
    }

    pub fn timeline(&self) -> &Timeline {
        &self.observer.timeline
    }

    fn sampler(&self) -> Result<Sampler> {
        Sampler::new(
            self.timeline(),
            self.observer.process.factors(),
            self.options.sampling,
            Purpose::Pricing,
        )
    }

    pub fn price(&self) -> Result<Estimate> {
        let today = self.observer.start();
        let add = |path_block: &mut PathBlock, mut normals: &[Row], sums: &mut [f64]| {
            path_block.copy(&today);
            sums[0] += self
                .policy
                .follow(
                    (&self.observer, self.options.controls),
                    (0, path_block),
                    &mut normals,
                    &mut |_, _, _| (),
                )
                .sum();
        };
        let worker = (|| today.clone(), self.policy.block_bytes(&self.observer));
        Ok(self.sampler()?.estimate((1, Some(self.threads)), worker, add)?[0])
    }

    pub fn training_price(&self) -> f64 {
        self.policy.training_price
    }

    /// The upper bound less the price.
    pub fn gap(&self) -> Result<Estimate> {
        upper_bound::gap(&self.observer, &self.policy, &self.options, self.threads)
    }

    /// One that sees `extra` as well as what the rule needs.
    fn observer_with(&self, contract: &Contract, extra: Extra) -> Result<Observer> {
        let mut extras = rules::extras(self.options.rule);
        extras.extend((!extras.contains(&extra)).then_some(extra));
        Observer::new(contract, self.timeline().clone(), &extras)
    }

    pub fn probabilities(&self, contract: &Contract) -> Result<Vec<f64>> {
        let observer = self.observer_with(contract, Extra::Cash)?;
        let (today, cash) = (observer.start(), observer.rows(Extra::Cash).start);
        let add = |path_block: &mut PathBlock, mut normals: &[Row], sums: &mut [f64]| {
            path_block.copy(&today);
            self.policy.follow(
                (&observer, false),
                (0, path_block),
                &mut normals,
                &mut |date, path_block, [_, &stops]| {
                    sums[date - 1] +=
                        (stops * path_block.observation[DEFLATOR] * path_block.observation[cash])
                            .sum();
                },
            );
        };
        let estimates = self.sampler()?.estimate(
            (observer.last_date(), Some(self.threads)),
            (|| today.clone(), self.policy.block_bytes(&observer)),
            add,
        )?;
        Ok(estimates.iter().map(|estimate| estimate.mean).collect())
    }

    /// Each right, with the swap rate that best parts the paths that would exercise from the others.
    pub fn boundary(&self, contract: &Contract) -> Result<Vec<(usize, f64)>> {
        let receives = |right: usize| contract.live.trade.receives(contract.live.rights, right);
        let observer = self.observer_with(contract, Extra::Rates)?;
        let (sampler, rate, dates) =
            (self.sampler()?, observer.rows(Extra::Rates).start, observer.last_date());
        let (blocks, mut buffer) =
            (BOUNDARY_BLOCKS.min(100 * BOUNDARY_BLOCKS / dates), sampler.normals()?);
        let bytes = memory::size::<Row>(&[2, blocks, dates]) + self.policy.block_bytes(&observer);
        let (_claim, normals) = (memory::claim(bytes, &BOUNDARY)?, &mut buffer.rows);
        let mut seen: Vec<_> = (0..dates).map(|_| Vec::with_capacity(blocks * PATHS)).collect();
        for block in 0..blocks {
            progress::check(0.0)?;
            sampler.draw(0, block, normals);
            let mut path_block = observer.start();
            for (date, seen) in (1..).zip(&mut seen) {
                observer.advance(date, &mut path_block, &normals[observer.normals_to(date)]);
                let votes = self.policy.exercises(date, &mut path_block, Row::ONE) - 0.5;
                seen.extend(
                    (path_block.observation[rate] * -receives(date - 1)).0.into_iter().zip(votes.0),
                );
            }
        }
        let parting = |(right, seen): (usize, &Vec<(f64, f64)>)| {
            let level = rules::best_threshold(seen).0;
            (level.abs() < f64::MAX).then_some((right, -receives(right) * level))
        };
        Ok(seen.iter().enumerate().filter_map(parting).collect())
    }

    /// For each of `changed`, which have the same rights: its value less this one's, pathwise.
    pub fn changes(&self, changed: &[Contract]) -> Result<Vec<f64>> {
        let observer = |contract: &Contract| {
            Observer::new(contract, self.timeline().moved_to(contract.notices()), &[])
        };
        let Self { observer: own, policy, options, threads } = self;
        let repricer = Repricer {
            observer: own,
            policy,
            sampler: &self.sampler()?,
            controls: options.controls,
            threads: *threads,
        };
        repricer.changes(&changed.iter().map(observer).collect::<Result<Vec<_>>>()?)
    }
}
