//! Coupons for the integration, under a model that has its bonds on grids.

use super::Coupons;
use super::line::Gain;
use super::nodes::{Anchor, LocalVariance, Nodes, bonds};
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::base::progress::Meter;
use crate::math::grid::Grid;
use crate::math::interpolant::{self, MARGIN};
use crate::math::smoothing::{self, Kernel};
use crate::model::{GridBonds, OneFactor};
use crate::trade::FLOWS;

/// Deviations of the state that a table spans on each side.
const WIDTH: f64 = 10.0;
/// A table's nodes to a deviation: of the state, at least and at most, and of any step to or from it.
const FEWEST_NODES: f64 = 16.0;
const MOST_NODES: f64 = 1000.0;
const NODES_A_STEP: f64 = 3.0;

pub struct Tables {
    all: Vec<Table>,
    pub today: Vec<f64>,
    _claim: Claim,
}

/// A coupon's values on its anchor, with their kinks corrected for a convolution.
struct Table {
    anchor: Anchor,
    /// The state's, on the anchor.
    variance: f64,
    grid: Grid,
    values: Vec<f64>,
    strikes: Vec<Option<f64>>,
}

fn positive_part(values: &[f64]) -> Vec<f64> {
    let (mut roots, mut sum) = (Vec::new(), vec![0.0; values.len()]);
    interpolant::crossings(values, MARGIN - 1..values.len() - MARGIN, &mut roots);
    let ends = [&[f64::NEG_INFINITY], &roots[..], &[f64::INFINITY]].concat();
    for pair in ends.windows(2).skip(usize::from(values[MARGIN - 1] <= 0.0)).step_by(2) {
        let nodes = interpolant::support((pair[0], pair[1]), values.len());
        interpolant::add_restricted(&mut sum[nodes.clone()], &values[nodes], (pair[0], pair[1]));
    }
    sum
}

fn kernel(variance: f64) -> Kernel {
    Kernel { deviation: variance.sqrt(), cut: 4.0, is_oversampled: false }
}

fn nodes(
    coupons: &Coupons,
    (place, anchor): (usize, Anchor),
    model: &dyn GridBonds,
    grid: (Grid, f64),
) -> Result<Nodes> {
    let (coupon, variance) =
        (&coupons.all[place], LocalVariance::OneFactor(OneFactor::Grid(model)));
    coupons.nodes((coupon, anchor), variance, bonds(model, coupon, grid), grid)
}

impl Tables {
    /// `notices` has the state's variance on each notice date.
    pub fn new(coupons: &Coupons, model: &dyn GridBonds, notices: &[f64]) -> Result<Self> {
        let (mut all, mut today, mut claim, mut meter) =
            (Vec::new(), Vec::new(), Claim::default(), Meter::default());
        for (place, coupon) in coupons.all.iter().enumerate() {
            let anchor = coupons.anchor(coupon, LocalVariance::OneFactor(OneFactor::Grid(model)));
            let variance = model.reversion().exposure(2.0, 0.0, anchor.time);
            let (deviation, is_known) = (variance.sqrt(), variance <= 0.0);
            let steps = notices.iter().map(|notice| variance - notice).chain([anchor.variance]);
            let step = steps.filter(|&step| step > 1e-9 * variance).fold(f64::MAX, f64::min).sqrt();
            let spacing = (step / NODES_A_STEP)
                .min(deviation / model.finest().max(FEWEST_NODES))
                .max(deviation / MOST_NODES);
            let grid = match is_known {
                true => Grid { first: 0, count: 2 * MARGIN, spacing: 0.0 },
                false => Grid::covering(
                    -WIDTH * deviation,
                    WIDTH * deviation + model.loading(anchor.time) * variance,
                    spacing,
                    MARGIN,
                ),
            };
            claim.keep(memory::size::<f64>(&[2, grid.count + 16]), &FLOWS)?;
            meter.add(2000 * grid.count, || 0.0)?;
            let price = |values: &[f64]| {
                if is_known {
                    values[0]
                } else {
                    smoothing::expectation(kernel(variance), (grid, values), 0.0)
                }
            };
            let positive = |values: &[f64]| {
                if is_known {
                    values.iter().map(|own| own.max(0.0)).collect()
                } else {
                    positive_part(values)
                }
            };
            let (nodes, mut gain) =
                (nodes(coupons, (place, anchor), model, (grid, variance))?, Gain::default());
            let strikes = coupons.strikes(coupon, &nodes, (&price, &positive))?;
            gain.start(grid.count);
            nodes.add(coupon, &strikes, 1.0, &mut gain);
            let values = gain.values(&positive);
            today.push(price(&values));
            all.push(Table { anchor, variance, grid, values, strikes });
        }
        Ok(Self { all, today, _claim: claim })
    }

    /// The variance of the state that a coupon has still to run, from when that is `variance`.
    pub fn variance_after(&self, place: usize, variance: f64) -> f64 {
        let table = &self.all[place];
        table.anchor.variance
            + if table.is_later_than(variance) { table.variance - variance } else { 0.0 }
    }

    /// Adds a multiple of a coupon's values, on states that have a variance.
    pub fn add(
        &self,
        (coupons, model): (&Coupons, &dyn GridBonds),
        (place, notional): (usize, f64),
        (grid, variance): (Grid, f64),
        gain: &mut Gain,
    ) -> Result<()> {
        let table = &self.all[place];
        if !table.is_later_than(variance) {
            let nodes = nodes(coupons, (place, table.anchor), model, (grid, variance))?;
            nodes.add(&coupons.all[place], &table.strikes, notional, gain);
            return Ok(());
        }
        let kernel = kernel(table.variance - variance);
        for (node, sum) in gain.smooth.iter_mut().enumerate() {
            *sum += notional
                * smoothing::expectation(
                    kernel,
                    (table.grid, &table.values),
                    grid.position(node as f64),
                );
        }
        Ok(())
    }
}

impl Table {
    /// Whether its nodes resolve the step from an earlier variance.
    fn is_later_than(&self, variance: f64) -> bool {
        self.variance - variance > (0.8 * NODES_A_STEP * self.grid.spacing).powi(2)
    }
}
