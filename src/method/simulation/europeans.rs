//! Options with one exercise date each, from the same paths.

use super::sampler::{Estimate, Purpose, Sampler};
use super::{Options, Sampling};
use crate::base::error::Result;
use crate::base::memory;
use crate::market::Curve;
use crate::math::vector::Row;
use crate::method::contract::present_value;
use crate::model::Dynamics;
use crate::model::paths::{BondWeights, Timeline};

/// The value of the right to each of `flows`, on the date of `timeline` that follows today in its turn.
pub fn europeans(
    model: (&dyn Dynamics, &Curve),
    rights: (&Timeline, &[BondWeights]),
    options: &Options,
    threads: Option<usize>,
) -> Result<Vec<f64>> {
    let sampler = Sampler::new(rights.0, model.0.factors(), options.sampling, Purpose::Pricing)?;
    on_paths(model, rights, (&sampler, options.controls), threads)
}

/// The same on few paths and one thread, for a search. The values are continuous in the model, which
/// the control variate's count of paths would spoil.
pub fn rough_europeans(
    model: (&dyn Dynamics, &Curve),
    rights: (&Timeline, &[BondWeights]),
    paths: usize,
) -> Result<Vec<f64>> {
    let sampling = Sampling { paths, ..Options::default().sampling };
    let sampler = Sampler::new(rights.0, model.0.factors(), sampling, Purpose::Pricing)?;
    on_paths(model, rights, (&sampler.without_error(), false), Some(1))
}

fn on_paths(
    (dynamics, curve): (&dyn Dynamics, &Curve),
    (timeline, flows): (&Timeline, &[BondWeights]),
    (sampler, controls): (&Sampler, bool),
    threads: Option<usize>,
) -> Result<Vec<f64>> {
    let portfolios: Vec<_> =
        [Vec::new()].into_iter().chain(flows.iter().map(|flows| vec![flows.clone()])).collect();
    let process = dynamics.process(curve, timeline, &portfolios)?;
    let (today, factors) = (process.start(), process.factors());
    let add = |(state, scratch): &mut (Vec<Row>, Vec<Row>), normals: &[Row], sums: &mut [f64]| {
        state.clear();
        state.extend(today.iter().copied().map(Row::all));
        for (date, sums) in (1..).zip(sums.chunks_mut(3)) {
            timeline.steps_to(date).for_each(|step| {
                process.advance(step, state, &normals[step * factors..][..factors])
            });
            let mut value = [Row::ZERO];
            let deflator = process.value(date, state, &mut value, scratch);
            let (value, exercised) = (value[0] * deflator, value[0].positive());
            sums.iter_mut()
                .zip([value * exercised, value, exercised])
                .for_each(|(sum, row)| *sum += row.sum());
        }
    };
    let worker = (Default::default, memory::size::<Row>(&[process.rows()]));
    let means = sampler.estimate((3 * flows.len(), threads), worker, add)?;
    // The flows' own value is known, and is held in the share of paths that exercise.
    let controlled = |(means, flows): (&[Estimate], &BondWeights)| {
        let held = if controls { means[2].mean } else { 0.0 };
        (means[0].mean - held * (means[1].mean - present_value(flows))).max(0.0)
    };
    Ok(means.chunks(3).zip(flows).map(controlled).collect())
}
