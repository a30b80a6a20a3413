//! Exact paths of the Markov-functional model, under the measure of its last bond.
//!
//! A portfolio's value is a function of the state, which is read from a table.

use super::dynamics::Markov;
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::math::grid::Grid;
use crate::math::vector::Row;
use crate::model::GridBonds;
use crate::model::paths::{
    BondWeights, LEAST_DEFLATOR, PATH_TABLES, Process, Timeline, check_log_stdev,
};

/// A table has this many nodes to a deviation, and reaches this many deviations.
const DENSITY: f64 = 32.0;
const REACH: f64 = 6.5;

struct Tables {
    grid: Grid,
    /// Cash, and then each portfolio.
    values: Vec<Vec<f64>>,
}

/// The state is one row.
pub struct Paths {
    deviations: Vec<f64>,
    dates: Vec<Tables>,
    _claim: Claim,
}

impl Paths {
    pub fn new(
        model: &Markov,
        timeline: &Timeline,
        portfolios: &[Vec<BondWeights>],
    ) -> Result<Self> {
        let variance = |from, to| model.reversion.exposure(2.0, from, to);
        let (mut dates, mut claim) = (Vec::new(), Claim::default());
        claim.keep(memory::size::<f64>(&[timeline.times.len()]), &PATH_TABLES)?;
        for (&time, portfolios) in timeline.dates.iter().zip(portfolios) {
            let reached = variance(0.0, time);
            check_log_stdev(model.loading(time) * reached.sqrt())?;
            let (spacing, reach) = if time > 0.0 {
                (reached.sqrt() / DENSITY, REACH * reached.sqrt())
            } else {
                (1.0, 0.0)
            };
            let grid = Grid::covering(-reach, reach, spacing, 2);
            claim.keep(memory::size::<f64>(&[portfolios.len() + 1, grid.count]), &PATH_TABLES)?;
            let table = |flows: &[(f64, f64)]| {
                if time == 0.0 || model.bonds.is_empty() {
                    return vec![flows.iter().map(|flow| flow.1).sum(); grid.count];
                }
                // Cash before the model's next date counts as paid on it.
                let (mut values, next) =
                    (vec![0.0; grid.count], model.times[model.date_after(time)]);
                model.add_flows(
                    &mut flows.iter().map(|flow| (flow.0.max(next), flow.1)),
                    reached,
                    grid,
                    &mut values,
                );
                values
            };
            let values = [table(&[(time, 1.0)])]
                .into_iter()
                .chain(portfolios.iter().map(|flows| table(flows)));
            dates.push(Tables { grid, values: values.collect() });
        }
        Ok(Self {
            deviations: timeline.steps().map(|(from, to)| variance(from, to).sqrt()).collect(),
            dates,
            _claim: claim,
        })
    }
}

impl Process for Paths {
    fn factors(&self) -> usize {
        1
    }

    fn start(&self) -> Vec<f64> {
        vec![0.0]
    }

    fn rows(&self) -> usize {
        1
    }

    fn advance(&self, step: usize, state: &mut [Row], normals: &[Row]) {
        state[0] += normals[0] * self.deviations[step];
    }

    fn value(&self, date: usize, state: &[Row], values: &mut [Row], _: &mut Vec<Row>) -> Row {
        let Tables { grid, values: tables } = &self.dates[date];
        let places =
            (state[0] / grid.spacing - grid.first as f64).within(1.0, grid.count as f64 - 3.0);
        let mut deflator = Row::ZERO;
        for (path, &place) in places.0.iter().enumerate() {
            let (node, x) = (place as usize, place - (place as usize) as f64);
            let (outer, inner) = (x * (x - 1.0) / 6.0, (x + 1.0) * (x - 2.0) / 2.0);
            let cubic = [outer * (2.0 - x), inner * (x - 1.0), -inner * x, outer * (x + 1.0)];
            let read = |table: &[f64]| {
                table[node - 1..]
                    .iter()
                    .zip(cubic)
                    .map(|(value, weight)| value * weight)
                    .sum::<f64>()
            };
            deflator.0[path] = read(&tables[0]).max(LEAST_DEFLATOR);
            for (value, table) in values.iter_mut().zip(&tables[1..]) {
                value.0[path] = read(table) / deflator.0[path];
            }
        }
        deflator
    }

    fn coordinates(&self, _: usize, state: &[Row], coordinates: &mut Vec<Row>) {
        coordinates.push(state[0]);
    }

    fn discounts_on_arrival(&self) -> bool {
        true
    }
}
