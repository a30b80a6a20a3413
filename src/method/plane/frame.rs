//! One date's nodes: parallel lines in the plane of the states.

use crate::math::grid::Grid;
use crate::math::interpolant::MARGIN;
use crate::math::vector::{self, Exponential, LANES};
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
/// independently. Over the stretch of dates that share the grid, q moves by a standard normal.
#[derive(Clone, Copy)]
pub struct Frame {
    pub axes: [Pair; 2],
    /// What gives q and p from a state.
    duals: [Pair; 2],
    pub along: Grid,
    pub across: Grid,
    /// The step's deviations in q and in p.
    pub deviation: f64,
    pub sideways: f64,
    pub cut: f64,
    /// Whether any other date has this grid, and whether the one before has.
    pub shared: bool,
    pub inherited: bool,
}

/// A step along the lines, between two dates that share them.
pub struct StepAlong {
    taps: Vec<f64>,
    padded: Vec<f64>,
}

impl StepAlong {
    /// It is its own transpose.
    pub fn apply(&mut self, from: &[f64], to: &mut [f64]) {
        self.padded[self.taps.len() / 2..][..from.len()].copy_from_slice(from);
        vector::convolve(to, &self.padded, &self.taps, 1.0);
    }
}

impl Frame {
    /// A frame for each date of a stretch, with the covariance that its steps add up to by then.
    /// `covariances` are the model's, from the date before the stretch on.
    ///
    /// The second axis is the boundary's tangent, and `normal` its normal. `cash` is the loading of
    /// the earliest flow. The kink of the `next` date must be resolved too, and so must the
    /// stretch's `options`, which say how sharp they are along an axis.
    pub fn of_stretch(
        normal: Pair,
        covariances: &[Covariance],
        cash: Pair,
        (next, options): (Option<&Frame>, &dyn Fn(Pair) -> f64),
        fineness: GridResolution,
    ) -> Vec<(Self, Covariance)> {
        let total = covariances[covariances.len() - 1];
        let step = total.less(covariances[0]);
        let normal = step.moving(normal);
        let along = step.axes(normal)[0];
        let (scale, square) = (dot(normal, along), [-along[1], along[0]]);
        let deviation = total.of(square).sqrt();
        let flat = deviation <= 1e-6 * total.size(square).sqrt();
        let (stretch, shrink) =
            if flat { (0.0, 0.0) } else { (deviation / scale, deviation.recip()) };
        let axes = [along, [-normal[1] * stretch, normal[0] * stretch]];
        let duals = [normal.map(|value| value / scale), square.map(|value| value * shrink)];
        let shared = covariances.len() > 2;
        let deviations = |pair: &[Covariance]| {
            let [along, across] = duals.map(|dual| pair[1].less(pair[0]).of(dual).sqrt());
            [if shared { along.max(1e-6) } else { 1.0 }, across]
        };
        let steps: Vec<Pair> = covariances.windows(2).map(deviations).collect();
        // How many of the next stretch's deviations a unit of each axis is, across its boundary.
        // Along the lines, each single step must be resolved.
        let mut sharpness =
            axes.map(|axis| next.map_or(0.0, |next| dot(next.duals[0], axis).abs()));
        sharpness[0] /= next.map_or(1.0, |next| next.deviation);
        sharpness[0] = steps.iter().fold(sharpness[0], |most, step| most.max(step[0].recip()));
        sharpness[0] = sharpness[0].max(options(axes[0]));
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
        let (cut, mut reached) = (fineness.cut + growth[0], covariances[0]);
        let frame = |(i, &[deviation, sideways]): (usize, &Pair)| {
            reached = reached.plus(axes[0], deviation.powi(2)).plus(axes[1], sideways.powi(2));
            let inherited = i > 0;
            (
                Self { axes, duals, along, across, deviation, sideways, cut, shared, inherited },
                if i + 1 < steps.len() { reached } else { total },
            )
        };
        steps.iter().enumerate().map(frame).collect()
    }

    pub fn is_flat(&self) -> bool {
        self.axes[1] == [0.0; 2]
    }

    pub fn nodes(&self) -> f64 {
        self.along.count as f64 * self.across.count as f64
    }

    pub fn state(&self, line: usize, node: usize) -> Pair {
        let (q, p) = (self.along.position(node as f64), self.across.position(line as f64));
        [0, 1].map(|i| q * self.axes[0][i] + p * self.axes[1][i])
    }

    /// A flow's value along one line.
    pub fn on_line(
        &self,
        line: usize,
        (loading, scale): (Pair, f64),
        covariance: Covariance,
    ) -> Exponential {
        let start = dot(loading, self.state(line, 0)) - 0.5 * covariance.of(loading);
        Exponential { scale, start, step: dot(loading, self.axes[0]) * self.along.spacing }
    }

    /// The gradient of the nodes from a boundary, which moves by `slant` nodes from line to line.
    pub fn normal(&self, slant: f64) -> Pair {
        let [along, across] = self.duals;
        [0, 1].map(|i| along[i] / self.along.spacing - slant * across[i] / self.across.spacing)
    }

    pub fn step_along(&self) -> StepAlong {
        let spacing = self.along.spacing / self.deviation;
        let radius = (self.cut / spacing) as usize;
        let mut taps = vec![0.0; 2 * radius + 1];
        let sum = vector::gaussian(&mut taps, -(radius as f64) * spacing, spacing);
        taps.iter_mut().for_each(|tap| *tap /= sum);
        StepAlong { padded: vec![0.0; self.along.count + taps.len() + LANES], taps }
    }

    /// Where a state lies, counting nodes and lines.
    pub fn place(&self, state: Pair) -> Pair {
        let place = |dual: Pair, grid: Grid| dot(dual, state) / grid.spacing - grid.first as f64;
        [place(self.duals[0], self.along), place(self.duals[1], self.across)]
    }
}
