//! The exercise rules. Each sees only observations, and so serves every model.

mod andersen;
mod carr_yang;
mod clewlow_strickland;
mod jaeckel;
mod longstaff_schwartz;
mod mesh;
mod threshold;

pub use threshold::best_threshold;

use super::observer::{DEFLATOR, EXERCISE, Extra, Observer};
use super::training::Training;
use super::{Options, Rule};
use crate::base::error::Result;
use crate::base::memory::Need;
use crate::math::vector::{PATHS, Row};
use crate::method::contract::Contract;
use crate::model::paths::PATH_TABLES;

/// The training paths on one date.
pub struct Sample<'a> {
    pub observer: &'a Observer,
    pub training: &'a Training,
    pub date: usize,
    /// For each block, what holding on earned under the later dates' decisions, less the hedge's gains.
    pub hold: &'a [Row],
    /// The hedge's gains up to the next date.
    pub gains: &'a [Row],
}

/// A rule on one date.
pub trait Decision: Send + Sync {
    /// Above zero on the paths that exercise, if they are in the money.
    fn margin(&self, observation: &[Row], scratch: &mut Vec<Row>) -> Row;

    /// The bytes of its tables, if it has more than a few numbers.
    fn memory(&self) -> (u64, &'static Need) {
        (0, &PATH_TABLES)
    }
}

/// Is given each date but the last, going back, and then today.
pub trait Fitter {
    fn fit(&mut self, sample: &Sample) -> Result<Box<dyn Decision>>;

    /// The method's own estimate of the price, if it has one.
    fn price(&mut self, _today: &Sample) -> Option<f64> {
        None
    }

    /// The rows that a decision's `margin` uses, if they are more than a few dozen.
    fn scratch(&self) -> usize {
        0
    }
}

/// What a rule needs to see.
pub fn extras(rule: Rule) -> Vec<Extra> {
    match rule {
        Rule::LongstaffSchwartz(regressors) => {
            let wanted = [
                (regressors.swap_rate || regressors.forward_rate, Extra::Rates),
                (regressors.factors, Extra::Factors),
            ];
            wanted.into_iter().filter_map(|(wanted, extra)| wanted.then_some(extra)).collect()
        }
        Rule::Andersen { against_europeans: true } => vec![Extra::Later],
        Rule::Andersen { .. } | Rule::CarrYang { by_payoff: true, .. } => Vec::new(),
        Rule::Jaeckel => vec![Extra::Rates],
        Rule::CarrYang { .. } | Rule::ClewlowStrickland => vec![Extra::Cash],
        Rule::Mesh { likelihood, .. } => vec![Extra::Transition { joint: likelihood }],
    }
}

pub fn fitter(
    contract: &Contract,
    observer: &Observer,
    options: &Options,
) -> Result<Box<dyn Fitter>> {
    Ok(match options.rule {
        Rule::LongstaffSchwartz(regressors) => Box::new(regressors),
        Rule::Andersen { against_europeans } => Box::new(andersen::Andersen { against_europeans }),
        Rule::Jaeckel => Box::new(jaeckel::Jaeckel { receives: contract.receives() }),
        Rule::CarrYang { by_payoff, buckets } => {
            Box::new(carr_yang::Chain::new(by_payoff, buckets))
        }
        Rule::ClewlowStrickland => {
            Box::new(clewlow_strickland::Lattice::new(contract, &observer.timeline, options)?)
        }
        Rule::Mesh { likelihood, points } => Box::new(mesh::Mesh::new(likelihood, points)),
    })
}

impl Sample<'_> {
    #[inline]
    pub fn observation(&self, block: usize) -> &[Row] {
        self.training.observation(block, self.date)
    }

    /// For each path in the money: what `read` gives, and the present value that exercising gains.
    fn in_the_money<const N: usize>(
        &self,
        read: impl Fn(&[Row]) -> [Row; N],
    ) -> Result<Vec<([f64; N], f64)>> {
        let mut paths = self.training.vec(self.hold.len() * PATHS)?;
        for (block, hold) in self.hold.iter().enumerate() {
            let observation = self.observation(block);
            let (rows, gain) =
                (read(observation), observation[DEFLATOR] * (observation[EXERCISE] - *hold));
            let wanted = (0..PATHS).filter(|&path| observation[EXERCISE].0[path] > 0.0);
            paths.extend(wanted.map(|path| (rows.each_ref().map(|row| row.0[path]), gain.0[path])));
        }
        Ok(paths)
    }
}
