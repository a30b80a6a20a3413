//! How a model's state moves from one date to the next, taken from its own steps.
//!
//! The move is Gaussian in the model's coordinates. Its mean is where the state goes with no noise,
//! and its covariance follows from the response to each normal. That is exact for a Gaussian state
//! and for one log-Euler step, and close for the rest.

use crate::base::error::{Result, refuse};
use crate::base::memory::{self, Claim, Need};
use crate::math::regression::Triangle;
use crate::math::vector::{PATHS, Row};
use crate::method::contract::Contract;
use crate::model::paths::{Process, Timeline};

/// The steps to a date are moved in at most this many groups.
const GROUPS: usize = 64;
/// A coordinate is tied to the others if they leave less than this share of its deviation.
const TIED: f64 = 1e-3;
const MOVES: Need = Need { what: "the densities of the mesh", fix: "set mesh_weights=digital" };

/// A observation's rows are the discount to the next date, the coordinates on arrival, and the mean of
/// those on the next date. The coordinates are scaled so that the move is a standard normal.
pub struct Transition {
    dimensions: usize,
    /// For the move to each date.
    whitenings: Vec<Triangle>,
    _claim: Claim,
}

/// What `read` gives on a date, less that with no noise, when one normal is one.
struct Responses<'a> {
    process: &'a dyn Process,
    timeline: &'a Timeline,
    /// On the date before, with no noise.
    state: Vec<Row>,
}

impl<'a> Responses<'a> {
    fn new(process: &'a dyn Process, timeline: &'a Timeline) -> Self {
        Self { process, timeline, state: process.start().into_iter().map(Row::all).collect() }
    }

    /// For each group of steps and factor. Dates must be asked for in turn.
    fn to(
        &mut self,
        date: usize,
        groups: usize,
        read: impl Fn(&[Row]) -> Vec<Row>,
    ) -> Vec<Vec<f64>> {
        let (steps, factors) = (self.timeline.steps_to(date), self.process.factors());
        let group = |step: usize| (step - steps.start) * groups.min(steps.len()) / steps.len();
        let mut lengths = vec![0.0; groups.min(steps.len())];
        steps.clone().for_each(|step| lengths[group(step)] += self.timeline.length(step));
        let (mut responses, mut state) = (Vec::new(), self.state.clone());
        // The last path of a block has no noise.
        for first in (0..lengths.len() * factors).step_by(PATHS - 1) {
            state.copy_from_slice(&self.state);
            for step in steps.clone() {
                let weight = (self.timeline.length(step) / lengths[group(step)].max(1e-300)).sqrt();
                let normal = |factor: usize| {
                    Row::from_fn(|path| {
                        f64::from(
                            path < PATHS - 1 && first + path == group(step) * factors + factor,
                        ) * weight
                    })
                };
                self.process.advance(
                    step,
                    &mut state,
                    &(0..factors).map(normal).collect::<Vec<_>>(),
                );
            }
            let (seen, count) = (read(&state), (lengths.len() * factors - first).min(PATHS - 1));
            responses.extend(
                (0..count)
                    .map(|path| seen.iter().map(|row| row.0[path] - row.0[PATHS - 1]).collect()),
            );
        }
        self.state = state.iter().map(|row| Row::all(row.0[PATHS - 1])).collect();
        responses
    }
}

/// For each step and factor, its weight in the standard normal that most moves the first portfolio
/// of the date that it leads to.
pub fn shock_weights(process: &dyn Process, timeline: &Timeline) -> Vec<f64> {
    let (mut responses, mut weights) = (Responses::new(process, timeline), Vec::new());
    for date in 1..timeline.dates.len() {
        let moves = responses.to(date, 1, |state| {
            let mut value = vec![Row::ZERO];
            process.value(date, state, &mut value, &mut Vec::new());
            value
        });
        let start = weights.len();
        for step in timeline.steps_to(date) {
            // The small constant gives a direction where nothing moves.
            weights.extend(
                moves.iter().map(|by| (by[0] + 1e-30) * (timeline.length(step) + 1e-30).sqrt()),
            );
        }
        let length =
            weights[start..].iter().map(|weight: &f64| weight * weight).sum::<f64>().sqrt();
        weights[start..].iter_mut().for_each(|weight| *weight /= length);
    }
    weights
}

impl Transition {
    pub fn new(
        contract: &Contract,
        process: &dyn Process,
        timeline: &Timeline,
        joint: bool,
    ) -> Result<Self> {
        let (mut responses, mut whitenings) =
            (Responses::new(process, timeline), vec![Triangle(Vec::new())]);
        let (mut moves, mut claim) = (Vec::<Vec<f64>>::new(), Claim::default());
        for date in 1..timeline.dates.len() {
            let read = |state: &[Row]| {
                let mut coordinates = Vec::new();
                process.coordinates(date, state, &mut coordinates);
                coordinates.truncate(if joint { usize::MAX } else { 1 });
                coordinates
            };
            let (size, groups) =
                (read(&responses.state).len(), timeline.steps_to(date).len().min(GROUPS));
            claim.keep(memory::size::<f64>(&[size, size + 6]), &MOVES)?;
            let _moves =
                memory::claim(memory::size::<f64>(&[groups, process.factors(), size + 8]), &MOVES)?;
            let own = responses.to(date, GROUPS, read);
            // Where nothing moves there is no density, so a narrow one stands in.
            let moved = own.iter().flatten().any(|&change| change != 0.0);
            let narrowing = if moved { 1.0 } else { 0.01 };
            if moved {
                moves = own;
            }
            let change = |moves: &[f64], i: usize| {
                moves[moves.len().saturating_sub(size)..].get(i).copied().unwrap_or(0.0)
            };
            let covariance = |i, j| {
                narrowing
                    * moves.iter().map(|moves| change(moves, i) * change(moves, j)).sum::<f64>()
            };
            let whitening = Triangle::new(size, covariance);
            if date > 1 && (0..size).any(|i| whitening.0[i][i] < TIED * covariance(i, i).sqrt()) {
                refuse!(
                    Unsupported,
                    "{} has {size} states on {} and only {} factors to move them, so they have no \
                     joint density for the mesh's likelihood weights; set mesh_weights=digital",
                    contract.dynamics.title(),
                    contract.live.rights[date - 1].notice,
                    process.factors()
                );
            }
            whitenings.push(whitening);
        }
        let dimensions =
            whitenings.iter().map(|whitening| whitening.0.len()).max().unwrap_or(0).max(1);
        Ok(Self { dimensions, whitenings, _claim: claim })
    }

    pub fn rows(&self) -> usize {
        1 + 2 * self.dimensions
    }

    pub fn observe(
        &self,
        (process, timeline): (&dyn Process, &Timeline),
        date: usize,
        state: &[Row],
        rows: &mut [Row],
        scratch: &mut Vec<Row>,
    ) {
        let whitened = |date: usize, state: &[Row], rows: &mut [Row], scratch: &mut Vec<Row>| {
            let whitening = &self.whitenings[date];
            scratch.clear();
            process.coordinates(date, state, scratch);
            whitening.whiten(scratch);
            rows[..whitening.0.len()].copy_from_slice(&scratch[..whitening.0.len()]);
            rows[whitening.0.len()..].fill(Row::ZERO);
        };
        let (arrival, departure) = rows[1..].split_at_mut(self.dimensions);
        whitened(date, state, arrival, scratch);
        if date + 1 < self.whitenings.len() {
            let (mut ahead, quiet) = (state.to_vec(), vec![Row::ZERO; process.factors()]);
            timeline.steps_to(date + 1).for_each(|step| process.advance(step, &mut ahead, &quiet));
            whitened(date + 1, &ahead, departure, scratch);
            let mut deflator =
                |date: usize, state: &[Row]| process.value(date, state, &mut [], scratch);
            let arriving =
                if process.discounts_on_arrival() { Row::ONE } else { deflator(date + 1, &ahead) };
            rows[0] = arriving / deflator(date, state);
        }
    }
}
