//! Carr and Yang (1997): paths are bundled on each date, and the bundles are the states of a Markov
//! chain. A whole bundle exercises if its mean payoff beats the chain's value of holding on.

use super::super::observer::{DEFLATOR, EXERCISE, Extra};
use super::super::training::quantiles;
use super::{Decision, Fitter, Sample};
use crate::base::error::Result;
use crate::base::memory::{self, Need};
use crate::math::vector::{PATHS, Row};

const BUCKETS: Need = Need { what: "the bundles of paths", fix: "set fewer buckets" };

pub struct Chain {
    by_payoff: bool,
    buckets: usize,
    /// For each path, the value of its bundle on the date after.
    values: Vec<Row>,
}

struct Bundles {
    /// What paths are bundled by.
    row: usize,
    edges: Vec<f64>,
    margins: Vec<f64>,
}

impl Chain {
    pub fn new(by_payoff: bool, buckets: usize) -> Self {
        Self { by_payoff, buckets, values: Vec::new() }
    }

    /// Its mean over a bundle is the sum over the next bundles, by the chance of moving to each.
    fn hold(&self, sample: &Sample, block: usize) -> Row {
        match self.values.get(block) {
            Some(&value) => {
                sample.training.discount(block, sample.date, sample.date + 1) * value
                    - sample.gains[block]
            }
            None => sample.hold[block],
        }
    }
}

impl Bundles {
    fn of(&self, observation: &[Row]) -> [usize; PATHS] {
        observation[self.row].0.map(|value| self.edges.partition_point(|&edge| edge < value))
    }
}

impl Fitter for Chain {
    fn fit(&mut self, sample: &Sample) -> Result<Box<dyn Decision>> {
        let row =
            if self.by_payoff { EXERCISE } else { sample.observer.rows(Extra::Cash).start + 1 };
        let blocks = 0..sample.training.blocks();
        let _claim = memory::claim(memory::size::<f64>(&[5, self.buckets]), &BUCKETS)?;
        let mut values = sample.training.vec(blocks.len() * PATHS)?;
        values.extend(blocks.clone().flat_map(|block| sample.observation(block)[row].0));
        let edges =
            quantiles(values, (1..self.buckets).map(|edge| edge as f64 / self.buckets as f64));
        let (mut bundles, mut sums) =
            (Bundles { row, edges, margins: Vec::new() }, vec![[0.0; 3]; self.buckets]);
        let members: Vec<_> = blocks.map(|block| bundles.of(sample.observation(block))).collect();
        for (block, members) in members.iter().enumerate() {
            let (observation, hold) = (sample.observation(block), self.hold(sample, block));
            for (path, &bundle) in members.iter().enumerate() {
                for (sum, value) in sums[bundle].iter_mut().zip([
                    1.0,
                    observation[EXERCISE].0[path].max(0.0),
                    hold.0[path],
                ]) {
                    *sum += observation[DEFLATOR].0[path] * value;
                }
            }
        }
        let value = |[weight, exercise, hold]: [f64; 3]| exercise.max(hold) / weight;
        self.values =
            members.iter().map(|members| Row(members.map(|bundle| value(sums[bundle])))).collect();
        bundles.margins = sums.iter().map(|[_, exercise, hold]| exercise - hold).collect();
        Ok(Box::new(bundles))
    }

    fn price(&mut self, today: &Sample) -> Option<f64> {
        let blocks = today.training.blocks();
        Some(
            (0..blocks).map(|block| self.hold(today, block).sum()).sum::<f64>()
                / (blocks * PATHS) as f64,
        )
    }
}

impl Decision for Bundles {
    fn margin(&self, observation: &[Row], _: &mut Vec<Row>) -> Row {
        Row(self.of(observation).map(|bundle| self.margins[bundle]))
    }

    fn memory(&self) -> (u64, &'static Need) {
        (memory::size::<f64>(&[2, self.margins.len()]), &BUCKETS)
    }
}
