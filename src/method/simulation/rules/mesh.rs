//! Broadie and Glasserman's stochastic mesh: holding on is worth a weighted mean over the next
//! date's nodes, which are the first training paths.
//!
//! Their weight is the density of moving to a node, over its mean density from all of this date's
//! nodes. Pedersen's is the price of the spread of digital caplets that pays around the node's rate,
//! which needs the distribution of that one rate only. Either way, the next right's known value is a control.

use super::super::observer::{DEFLATOR, EXERCISE, Extra, NEXT};
use super::{Decision, Fitter, Sample};
use crate::base::error::Result;
use crate::base::memory::{self, Need};
use crate::base::progress;
use crate::math::vector::{PATHS, Row, exp_in_place, room, weighted, widest};

/// Digital weights are tabled at this many points to a deviation of the move, and no more in all.
const TABLE_DENSITY: f64 = 16.0;
const TABLE_POINTS: f64 = 2048.0;
const NODES: Need = Need { what: "the nodes of the mesh", fix: "set fewer mesh_points" };

pub struct Mesh {
    likelihood: bool,
    points: usize,
    /// The option's value at each node of the date after.
    values: Vec<Row>,
}

/// For each node: 1, the exercise value, its square, the option's value, and their product.
type Moments = [Vec<f64>; 5];

enum Weights {
    /// Each node's coordinates, and the logarithm of its mean density.
    Likelihood { places: Vec<Vec<f64>>, log_densities: Vec<f64>, moments: Moments },
    /// The weighted moments, for evenly spaced means of the rate.
    Digital { start: f64, spacing: f64, table: Vec<[f64; 5]> },
}

struct Continuation {
    /// The row of the discount. Those of the arrival and the departure follow it.
    row: usize,
    dimensions: usize,
    weights: Weights,
}

impl Mesh {
    pub fn new(likelihood: bool, points: usize) -> Self {
        Self { likelihood, points, values: Vec::new() }
    }

    fn blocks(&self, sample: &Sample) -> usize {
        self.points.div_ceil(PATHS).min(sample.training.blocks())
    }

    fn next_value(&self, sample: &Sample, block: usize) -> Row {
        let last = || sample.training.observation(block, sample.date + 1)[EXERCISE].at_least(0.0);
        self.values.get(block).copied().unwrap_or_else(last)
    }
}

impl Fitter for Mesh {
    fn fit(&mut self, sample: &Sample) -> Result<Box<dyn Decision>> {
        let (rows, blocks) = (
            sample.observer.rows(Extra::Transition { joint: self.likelihood }),
            0..self.blocks(sample),
        );
        let (row, dimensions) = (rows.start, rows.len() / 2);
        // The date's nodes, and a row of weights for each.
        let nodes = blocks.len() * PATHS;
        let _claim =
            memory::claim(node_bytes(nodes, dimensions) + memory::size::<Row>(&[nodes]), &NODES)?;
        let (mut places, mut moments) = (Vec::new(), Moments::default());
        for block in blocks.clone() {
            let observation = sample.training.observation(block, sample.date + 1);
            let unit = if sample.observer.process.discounts_on_arrival() {
                observation[DEFLATOR]
            } else {
                Row::ONE
            };
            let (exercise, value) =
                (unit * observation[EXERCISE], unit * self.next_value(sample, block));
            let rows = [Row::ONE, exercise, exercise * exercise, value, exercise * value];
            moments.iter_mut().zip(rows).for_each(|(moment, row)| moment.extend(row.0));
            places.extend((0..PATHS).map(|path| {
                observation[row + 1..][..dimensions]
                    .iter()
                    .map(|row| row.0[path])
                    .collect::<Vec<_>>()
            }));
        }
        let weights = if self.likelihood {
            let log_density = |place: &Vec<f64>| {
                let mut logs: Vec<f64> = blocks
                    .clone()
                    .flat_map(|block| {
                        log_kernel(&sample.observation(block)[row + 1 + dimensions..], place).0
                    })
                    .collect();
                let most = logs.iter().copied().fold(f64::MIN, f64::max);
                logs.iter_mut().for_each(|log| *log -= most);
                exp_in_place(&mut logs);
                progress::check(0.0).map(|()| most + libm::log(logs.iter().sum()))
            };
            Weights::Likelihood {
                log_densities: places.iter().map(log_density).collect::<Result<_>>()?,
                places,
                moments,
            }
        } else {
            digital_table(&places.concat(), &moments)
        };
        let continuation = Continuation { row, dimensions, weights };
        let mut scratch = Vec::new();
        self.values = blocks
            .map(|block| {
                continuation
                    .value(sample.observation(block), &mut scratch)
                    .max(sample.observation(block)[EXERCISE])
            })
            .collect();
        Ok(Box::new(continuation))
    }

    fn scratch(&self) -> usize {
        if self.likelihood { self.points.next_multiple_of(PATHS) } else { 0 }
    }

    fn price(&mut self, today: &Sample) -> Option<f64> {
        let value = |block| {
            (today.training.discount(block, 0, 1) * self.next_value(today, block)
                - today.gains[block])
                .sum()
        };
        Some((0..self.blocks(today)).map(value).sum::<f64>() / (self.blocks(today) * PATHS) as f64)
    }
}

/// A node has its coordinates, their list, its moments and its density. Lists grow by doubling.
fn node_bytes(nodes: usize, dimensions: usize) -> u64 {
    memory::size::<f64>(&[nodes, dimensions + 22])
}

#[inline(always)]
fn log_kernel(departure: &[Row], place: &[f64]) -> Row {
    let mut square = Row::ZERO;
    for (&mean, &coordinate) in departure.iter().zip(place) {
        square += (mean - coordinate) * (mean - coordinate);
    }
    square * -0.5
}

/// Each node stands for the rates that are nearer to its own than to another's.
fn digital_table(rates: &[f64], moments: &Moments) -> Weights {
    let mut order: Vec<usize> = (0..rates.len()).collect();
    order.sort_by(|&i, &j| rates[i].total_cmp(&rates[j]));
    let (start, width) = (rates[order[0]], rates[order[order.len() - 1]] - rates[order[0]]);
    let spacing = (width / TABLE_POINTS).max(1.0 / TABLE_DENSITY);
    let (mut table, mut spreads) = (Vec::new(), vec![Row::ZERO; rates.len()]);
    for first in (0..(width / spacing) as usize + 2).step_by(PATHS) {
        let (means, mut above) =
            (Row::from_fn(|point| start + (first + point) as f64 * spacing), Row::ONE);
        for (rank, &node) in order.iter().enumerate() {
            let digital = order
                .get(rank + 1)
                .map_or(Row::ZERO, |&next| (means - 0.5 * (rates[node] + rates[next])).cdf());
            spreads[node] = std::mem::replace(&mut above, digital) - digital;
        }
        let sums = moments.each_ref().map(|moment| weighted(moment, &spreads));
        table.extend((0..PATHS).map(|point| sums.each_ref().map(|sum| sum.0[point])));
    }
    Weights::Digital { start, spacing, table }
}

impl Continuation {
    fn moments(&self, departure: &[Row], scratch: &mut Vec<Row>) -> [Row; 5] {
        match &self.weights {
            Weights::Likelihood { places, log_densities, moments } => {
                let weights = room(scratch, places.len());
                widest(
                    #[inline(always)]
                    || {
                        let mut most = Row::all(f64::MIN);
                        for ((weight, place), &log_density) in
                            weights.iter_mut().zip(places).zip(log_densities)
                        {
                            *weight = log_kernel(departure, place) - log_density;
                            most = most.max(*weight);
                        }
                        for weight in weights.iter_mut() {
                            // Smaller weights count for nothing, and their products would be subnormal.
                            *weight = (*weight - most).at_least(-200.0);
                            exp_in_place(&mut weight.0);
                        }
                    },
                );
                moments.each_ref().map(|moment| weighted(moment, weights))
            }
            Weights::Digital { start, spacing, table } => {
                let places =
                    ((departure[0] - *start) / *spacing).within(0.0, table.len() as f64 - 1.001);
                std::array::from_fn(|i| {
                    places.map(|place| {
                        let (low, high) = (table[place as usize][i], table[place as usize + 1][i]);
                        low + (place - (place as usize) as f64) * (high - low)
                    })
                })
            }
        }
    }

    fn value(&self, observation: &[Row], scratch: &mut Vec<Row>) -> Row {
        let [weight, exercise, square, value, product] =
            self.moments(&observation[self.row + 1 + self.dimensions..], scratch);
        let (exercise, value) = (exercise / weight, value / weight);
        let slope = ((product / weight - exercise * value)
            / (square / weight - exercise * exercise))
            .within(0.0, 1.0);
        (observation[self.row] * (value - slope * exercise) + slope * observation[NEXT])
            .max(observation[NEXT])
            .at_least(0.0)
    }
}

impl Decision for Continuation {
    fn margin(&self, observation: &[Row], scratch: &mut Vec<Row>) -> Row {
        observation[EXERCISE] - self.value(observation, scratch)
    }

    fn memory(&self) -> (u64, &'static Need) {
        let bytes = match &self.weights {
            Weights::Likelihood { places, .. } => node_bytes(places.len(), self.dimensions),
            Weights::Digital { table, .. } => memory::size::<[f64; 5]>(&[table.capacity()]),
        };
        (bytes, &NODES)
    }
}
