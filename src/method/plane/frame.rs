//! One date's nodes: parallel lines in the plane of the states.

use crate::math::grid::Grid;
use crate::math::interpolant::MARGIN;
use crate::model::two_factor::{Covariance, Pair, dot};

/// A value between lines is read from this many.
pub const STENCIL: usize = 8;

/// How fine and how wide grids are.
#[derive(Clone, Copy)]
pub struct GridResolution {
    /// Nodes to a deviation of a step, along the lines.
    pub nodes: f64,
    /// Lines to a deviation of the state, across them.
    pub lines: f64,
    /// In deviations of the state, and of a step.
    pub width: f64,
    pub cut: f64,
}

/// A state is q times the first axis plus p times the second. The step to this date moves q and p
/// independently, and q by a standard normal.
#[derive(Clone, Copy)]
pub struct Frame {
    pub axes: [Pair; 2],
    /// What gives q and p from a state.
    duals: [Pair; 2],
    pub along: Grid,
    pub across: Grid,
    /// The step's deviation in p.
    pub sideways: f64,
    pub cut: f64,
}

impl Frame {
    /// The second axis is the boundary's tangent, and `normal` its normal. `cash` is the loading of
    /// the earliest flow. The kink of the `next` date must be resolved too.
    pub fn new(
        normal: Pair,
        (step, total): (Covariance, Covariance),
        cash: Pair,
        next: Option<&Frame>,
        fineness: GridResolution,
    ) -> Self {
        let normal = step.moving(normal);
        let along = step.axes(normal)[0];
        let (scale, square) = (dot(normal, along), [-along[1], along[0]]);
        let deviation = total.of(square).sqrt();
        let flat = deviation <= 1e-6 * total.size(square).sqrt();
        let (stretch, shrink) =
            if flat { (0.0, 0.0) } else { (deviation / scale, deviation.recip()) };
        let axes = [along, [-normal[1] * stretch, normal[0] * stretch]];
        let duals = [normal.map(|value| value / scale), square.map(|value| value * shrink)];
        // How many of the next step's deviations a unit of each axis is, across the next boundary.
        let sharpness = axes.map(|axis| next.map_or(0.0, |next| dot(next.duals[0], axis).abs()));
        let covering = |axis: usize, spacing: f64, margin: usize| {
            let (centre, reach) = (
                dot(duals[axis], total.times(cash)),
                fineness.width * total.of(duals[axis]).sqrt(),
            );
            Grid::covering(centre.min(0.0) - reach, centre.max(0.0) + reach, spacing, margin)
        };
        let growth =
            axes.map(|axis| 2.0 * (cash[0] * axis[0]).abs() + 2.0 * (cash[1] * axis[1]).abs());
        let density = |axis: usize| sharpness[axis].max(growth[axis]).clamp(1.0, 1e6);
        let across = match flat {
            true => Grid { first: 0, count: STENCIL, spacing: 1.0 },
            false => covering(1, (fineness.lines * density(1)).recip(), 0),
        };
        let along = covering(0, (fineness.nodes * density(0)).recip(), MARGIN);
        Self {
            axes,
            duals,
            along,
            across,
            sideways: step.of(duals[1]).sqrt(),
            cut: fineness.cut + growth[0],
        }
    }

    pub fn nodes(&self) -> f64 {
        self.along.count as f64 * self.across.count as f64
    }

    pub fn state(&self, line: usize, node: usize) -> Pair {
        let (q, p) = (self.along.position(node as f64), self.across.position(line as f64));
        [0, 1].map(|i| q * self.axes[0][i] + p * self.axes[1][i])
    }

    /// Where a state lies, counting nodes and lines.
    pub fn place(&self, state: Pair) -> Pair {
        let place = |dual: Pair, grid: Grid| dot(dual, state) / grid.spacing - grid.first as f64;
        [place(self.duals[0], self.along), place(self.duals[1], self.across)]
    }
}
