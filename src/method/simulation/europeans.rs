//! Options with one exercise date each, from the same paths.

use super::sampler::{Estimate, Purpose, Sampler};
use super::sweep::Sweep;
use super::{Options, Sampling};
use crate::base::error::Result;
use crate::base::memory;
use crate::market::Curve;
use crate::math::vector::Row;
use crate::method::contract::{Contract, present_value};
use crate::model::Dynamics;
use crate::model::paths::{BondWeights, Process, Timeline};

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

/// The same for a trade's live rights, to whoever has each.
pub fn europeans_of(
    contract: &Contract,
    timeline: &Timeline,
    options: &Options,
    threads: usize,
) -> Result<Vec<f64>> {
    let sampler =
        Sampler::new(timeline, contract.dynamics.factors(), options.sampling, Purpose::Pricing)?;
    let process = contract.process(
        (timeline, portfolios(&contract.flows)),
        &|date| vec![date.checked_sub(1)],
        None,
    )?;
    // A settlement's value is not known, so it cannot be a control.
    let controls = options.controls && contract.live.trade.par_yield.is_none();
    let rights =
        contract.live.rights.iter().enumerate().map(|(i, right)| (right.owner, contract.value(i)));
    on_process(
        (&*process, timeline),
        &rights.collect::<Vec<_>>(),
        (&sampler, controls),
        Some(threads),
    )
}

/// The same on few paths and one thread, for a search. The values are continuous in the model, which
/// the control variate's count of paths would spoil.
pub fn rough_europeans(
    model: (&dyn Dynamics, &Curve),
    rights: (&Timeline, &[BondWeights]),
    paths: usize,
) -> Result<Vec<f64>> {
    on_paths(model, rights, (&rough_sampler(model.0, rights.0, paths)?, false), Some(1))
}

/// The derivatives of the sum of those values, each times its weight. `None` if the paths cannot be swept.
pub fn rough_european_slopes<'a>(
    (dynamics, curve): (&'a dyn Dynamics, &Curve),
    (timeline, flows): (&'a Timeline, &[BondWeights]),
    paths: usize,
    weights: &[f64],
) -> Result<Option<Sweep<'a>>> {
    let portfolios = portfolios(flows);
    let Some(mut sweep) = Sweep::new(dynamics, timeline, &portfolios)? else { return Ok(None) };
    let process = dynamics.process(curve, timeline, &portfolios)?;
    let today = process.start();
    let weigh = |buffers: &mut Buffers, normals: &[Row], rows: &mut [Row]| {
        follow((&*process, timeline, &today), buffers, normals, |date, value, _| {
            rows[date] = value.positive() * weights[date - 1]
        });
        flows.len()
    };
    let worker = (Default::default, memory::size::<Row>(&[process.rows()]));
    sweep.run((&rough_sampler(dynamics, timeline, paths)?, Some(1)), worker, weigh)?;
    Ok(Some(sweep))
}

fn rough_sampler(dynamics: &dyn Dynamics, timeline: &Timeline, paths: usize) -> Result<Sampler> {
    let sampling = Sampling { paths, ..Options::default().sampling };
    Ok(Sampler::new(timeline, dynamics.factors(), sampling, Purpose::Pricing)?.without_error())
}

fn portfolios(flows: &[BondWeights]) -> Vec<Vec<BondWeights>> {
    [Vec::new()].into_iter().chain(flows.iter().map(|flows| vec![flows.clone()])).collect()
}

/// A block's state, and scratch.
type Buffers = (Vec<Row>, Vec<Row>);

/// Tells `each` of every date after today, with its right's value and the deflator.
#[inline(always)]
fn follow(
    (process, timeline, today): (&dyn Process, &Timeline, &[f64]),
    (state, scratch): &mut Buffers,
    normals: &[Row],
    mut each: impl FnMut(usize, Row, Row),
) {
    let factors = process.factors();
    state.clear();
    state.extend(today.iter().copied().map(Row::all));
    for date in 1..timeline.dates.len() {
        timeline
            .steps_to(date)
            .for_each(|step| process.advance(step, state, &normals[step * factors..][..factors]));
        let mut value = [Row::ZERO];
        let deflator = process.value(date, state, &mut value, scratch);
        each(date, value[0], deflator);
    }
}

fn on_paths(
    (dynamics, curve): (&dyn Dynamics, &Curve),
    (timeline, flows): (&Timeline, &[BondWeights]),
    sampling: (&Sampler, bool),
    threads: Option<usize>,
) -> Result<Vec<f64>> {
    let process = dynamics.process(curve, timeline, &portfolios(flows))?;
    let rights: Vec<_> = flows.iter().map(|flows| (1.0, present_value(flows))).collect();
    on_process((&*process, timeline), &rights, sampling, threads)
}

/// Each of `rights` has its owner, and its own value today.
fn on_process(
    (process, timeline): (&dyn Process, &Timeline),
    rights: &[(f64, f64)],
    (sampler, controls): (&Sampler, bool),
    threads: Option<usize>,
) -> Result<Vec<f64>> {
    let today = process.start();
    let add = |buffers: &mut Buffers, normals: &[Row], sums: &mut [f64]| {
        follow((process, timeline, &today), buffers, normals, |date, value, deflator| {
            let value = value * rights[date - 1].0;
            let (value, exercised) = (value * deflator, value.positive());
            sums[3 * (date - 1)..]
                .iter_mut()
                .zip([value * exercised, value, exercised])
                .for_each(|(sum, row)| *sum += row.sum());
        })
    };
    let worker = (Default::default, memory::size::<Row>(&[process.rows()]));
    let means = sampler.estimate((3 * rights.len(), threads), worker, add)?;
    // The flows' own value is known, and is held in the share of paths that exercise.
    let controlled = |(means, (owner, value)): (&[Estimate], &(f64, f64))| {
        let held = if controls { means[2].mean } else { 0.0 };
        (means[0].mean - held * (means[1].mean - owner * value)).max(0.0)
    };
    Ok(means.chunks(3).zip(rights).map(controlled).collect())
}
