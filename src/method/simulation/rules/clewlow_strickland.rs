//! Clewlow and Strickland (1998): exercise where a one-factor lattice would, at the same intrinsic
//! value. For a model with more states, the lattice is a Gaussian model's with the same Europeans.

use super::super::observer::{EXERCISE, Extra};
use super::super::{Options, europeans};
use super::{Decision, Fitter, Sample};
use crate::base::error::Result;
use crate::math::roots;
use crate::math::vector::Row;
use crate::method::Problem;
use crate::method::contract::{Contract, present_value};
use crate::method::tree::Solution;
use crate::model::paths::Timeline;
use crate::model::{European, Gaussian, OneFactor};

const STEPS: usize = 500;
const PATHS: usize = 1 << 14;

/// For each right, the least value over cash at which the lattice exercises.
pub struct Lattice(Vec<f64>);

struct Critical {
    level: f64,
    cash: usize,
}

impl Lattice {
    pub fn new(contract: &Contract, timeline: &Timeline, options: &Options) -> Result<Self> {
        let stand_in;
        let model = match contract.dynamics.one_factor() {
            Some(own) => own,
            None => {
                stand_in = gaussian_like(contract, timeline, options)?;
                OneFactor::Gaussian(&stand_in)
            }
        };
        let problem = Problem::new(contract.live, model, None)?;
        let tree = Solution::new(&problem, &contract.curves.discount, STEPS, None)?;
        let mut levels = vec![f64::MAX; contract.flows.len()];
        // With no boundary among its likely nodes, the lattice exercises at all of them or at none.
        tree.map().filter(|node| node.1 == 0 && node.3).for_each(|node| levels[node.0] = 0.0);
        for point in tree.boundary() {
            let cash = tree.value_at(point, &[(problem.cash_time(point.0), 1.0)]);
            levels[point.0] = tree.value_at(point, &contract.flows[point.0]) / cash;
        }
        Ok(Self(levels))
    }
}

fn gaussian_like(contract: &Contract, timeline: &Timeline, options: &Options) -> Result<Gaussian> {
    let mut options = Options { controls: true, ..*options };
    (options.sampling.paths, options.sampling.seed) = (PATHS, !options.training_seed);
    let prices = europeans(
        (contract.dynamics, &contract.curves.discount),
        (timeline, &contract.flows),
        &options,
        Some(1),
    )?;
    let reversion = contract.dynamics.reversion();
    let (mut model, mut start, mut european) =
        (Gaussian::starting(reversion.clone(), 0.0), 0.0, European::default());
    for ((flows, &notice), price) in contract.flows.iter().zip(contract.notices()).zip(prices) {
        let Some(&(end, _)) =
            flows.last().filter(|_| notice > start && price > present_value(flows).max(0.0))
        else {
            continue;
        };
        let loadings: Vec<f64> =
            flows.iter().map(|flow| reversion.exposure(-1.0, flow.0, end)).collect();
        let indexed: Vec<(usize, f64)> = flows.iter().map(|flow| flow.1).enumerate().collect();
        let most = -2.0 * libm::log(loadings[0].max(1e-3));
        let variance = libm::exp(roots::rising((most - 30.0, most), most - 5.0, 1e-6, |log| {
            let value = european.price(&indexed, &loadings, libm::exp(log));
            (value - price, european.slopes(libm::exp(log), |_, _| ()))
        }));
        let added = (variance - model.variance(start)).max(0.0);
        model.step(start, (added / reversion.exposure(2.0, start, notice)).sqrt());
        start = notice;
    }
    Ok(model)
}

impl Fitter for Lattice {
    fn fit(&mut self, sample: &Sample) -> Result<Box<dyn Decision>> {
        Ok(Box::new(Critical {
            level: self.0[sample.date - 1],
            cash: sample.observer.rows(Extra::Cash).start,
        }))
    }
}

impl Decision for Critical {
    fn margin(&self, observation: &[Row], _: &mut Vec<Row>) -> Row {
        observation[EXERCISE] / observation[self.cash] - self.level
    }
}
