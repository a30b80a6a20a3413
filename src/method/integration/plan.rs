//! From an accuracy to a grid for each date.

use std::ops::Range;

use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::base::memory::{self, Claim, Need};
use crate::math::grid::Grid;
use crate::math::interpolant::MARGIN;
use crate::math::smoothing::{Kernel, power_of_two_below};
use crate::method::Problem;
use crate::model::OneFactor;

/// A state that moves no bond by this much is taken as known.
const NEGLIGIBLE_SPREAD: f64 = 1e-14;
/// The kink's error falls as this power of the nodes to a deviation.
const ORDER: f64 = 13.5;
/// These two were set from the errors of random trades, which the property tests try.
const NODES_FACTOR: f64 = 0.80;
const FEWEST_NODES: f64 = 1.6;

/// As long as the largest grid. Some grow by doubling.
const BUFFERS: usize = 10;
const GRID: Need = Need { what: "the nodes of the grid", fix: "ask for less accuracy" };

/// Decisions with so little variance between them that they are made on one state.
#[derive(Clone, Debug)]
pub struct Stage {
    pub decisions: Range<usize>,
    pub variance: f64,
    /// The largest loading of any flow still to come.
    pub loading: f64,
    pub grid: Grid,
    /// The step from the stage before, or from today.
    pub kernel: Kernel,
    /// The widest spacing that resolves that step on this stage's values, away from their own kinks.
    pub smooth_spacing: f64,
    /// An option with no more of the state's variance to run than this is taken to expire here.
    pub negligible: f64,
}

#[derive(Clone, Debug)]
pub struct Plan {
    /// How many decisions come first, on today's state.
    pub certain: usize,
    pub stages: Vec<Stage>,
    /// A bound on the cost of joining dates into stages, as a fraction of the trade's scale.
    pub merging_error: f64,
    /// The accuracy, over the size of the flows.
    tolerance: f64,
    /// Deviations of the state that are added, in quadrature, to the width of each grid.
    extra_width: f64,
    /// A multiple of the nodes that the model itself asks for.
    refinement: f64,
}

impl Plan {
    pub fn new(problem: &Problem, accuracy: f64) -> Result<Self> {
        let gross = problem.gross();
        let tolerance = accuracy / gross;
        let mut stages: Vec<Stage> = Vec::with_capacity(problem.decisions.len());
        let (mut certain, mut merging_error, mut opened) = (0, 0.0, 0.0);
        for (i, decision) in problem.decisions.iter().enumerate() {
            let variance = problem.variances[decision.right];
            let loading = problem.notice_loadings[decision.right];
            match stages.last_mut() {
                // A relative change in the variance moves a price by under a quarter of that
                // change times the log_stdev.
                Some(stage) if (variance - opened) * stage.log_stdev() <= tolerance * opened => {
                    stage.decisions.end = i + 1;
                    stage.variance = 0.5 * (opened + variance);
                    let error = 0.25 * gross * stage.log_stdev() * (variance - opened) / opened;
                    merging_error = error.max(merging_error);
                }
                None if loading * variance.sqrt() < NEGLIGIBLE_SPREAD => certain += 1,
                _ => {
                    let (grid, kernel) = Default::default();
                    stages.push(Stage {
                        negligible: tolerance * variance
                            / (loading * variance.sqrt()).clamp(0.01, 1.0),
                        decisions: i..i + 1,
                        variance,
                        loading,
                        grid,
                        kernel,
                        smooth_spacing: 0.0,
                    });
                    opened = variance;
                }
            }
        }
        Self { certain, stages, merging_error, tolerance, extra_width: 0.0, refinement: 1.0 }
            .with_grids(problem)
    }

    pub fn most_nodes(&self) -> usize {
        self.stages.iter().map(|stage| stage.grid.count).max().unwrap_or(0)
    }

    /// For the buffers of a pass over the grids.
    pub fn claim(nodes: usize) -> Result<Claim> {
        memory::claim(memory::size::<f64>(&[BUFFERS, nodes]), &GRID)
    }

    /// The same stages, with errors smaller by `factor`.
    pub fn tightened(&self, problem: &Problem, factor: f64) -> Result<Self> {
        Self { tolerance: self.tolerance / factor, refinement: 2.3, ..self.clone() }
            .with_grids(problem)
    }

    /// The same stages, accurate even `extra_width` deviations from the mean.
    pub fn widened(self, problem: &Problem, extra_width: f64) -> Result<Self> {
        Self { extra_width, ..self }.with_grids(problem)
    }

    fn with_grids(mut self, problem: &Problem) -> Result<Self> {
        let count = self.stages.len() as f64;
        let log_stdev = self.stages.iter().map(Stage::log_stdev).fold(0.0, f64::max);
        // A path that leaves the grid at any date loses the whole excess. Cutting a kernel loses
        // only a little variance, as its taps are scaled to sum to one.
        let deviations = |ratio: f64| (2.0 * libm::log(ratio.max(1e4))).sqrt();
        let width = deviations(0.3 * count.sqrt().min(10.0) / self.tolerance);
        let width = (width * width + self.extra_width * self.extra_width).sqrt();
        let cut = deviations(4.0 * log_stdev / self.tolerance);

        let mut before = 0.0;
        for stage in &mut self.stages {
            let deviation = (stage.variance - before).sqrt();
            stage.kernel =
                Kernel { deviation, cut: cut + stage.loading * deviation, is_oversampled: false };
            before = stage.variance;
        }
        let (mut after, precision) = (f64::INFINITY, count.sqrt() / self.tolerance);
        for stage in self.stages.iter_mut().rev() {
            // The kernel of the step before meets features as narrow as the step after.
            let before = stage.kernel.deviation * stage.kernel.deviation;
            if problem.coupons.is_some() {
                after = after.min(problem.narrowest(stage));
            }
            let joint = before / (1.0 + before / after);
            stage.smooth_spacing = (joint.sqrt() / 1.1).min(stage.kernel.deviation / 1.3);
            let need = stage.log_stdev() * precision * joint / stage.variance;
            let nodes = (NODES_FACTOR * rough_root(need)).max(FEWEST_NODES);
            stage.grid.spacing = (joint.sqrt() / nodes).min(0.5 / stage.loading);
            if let OneFactor::Grid(model) = problem.model {
                stage.grid.spacing = stage
                    .grid
                    .spacing
                    .min(stage.variance.sqrt() / (model.finest() * self.refinement));
            }
            after = before;
        }

        let (base, mut work) = (self.cheapest_base(), 0.0);
        for stage in &mut self.stages {
            let spacing = stage.spacing_on(base);
            let reach = width * stage.variance.sqrt();
            let high = stage.loading * stage.variance + reach;
            let nodes = (high + reach) / spacing;
            let decisions = &problem.decisions[stage.decisions.clone()];
            let flows = decisions[decisions.len() - 1].forgone.end - decisions[0].forgone.start;
            let flows = flows + 20 * decisions.iter().map(|own| own.coupons.len()).sum::<usize>();
            work += nodes * (flows as f64 + 10.0 * cut);
            if !(nodes <= limits::GRID_NODES as f64 && work <= limits::GRID_WORK) {
                refuse!(
                    LimitExceeded,
                    "by {} the grid passes its limits of {} nodes a date and {:e} operations; ask \
                     for less accuracy, or set a volatility that is almost zero to zero",
                    problem.live.rights[decisions[0].right].notice,
                    limits::GRID_NODES,
                    limits::GRID_WORK
                );
            }
            stage.grid = Grid::covering(-reach, high, spacing, MARGIN);
        }
        Ok(self)
    }

    /// Spacings differ by powers of two, so most are finer than they need be. This picks the
    /// family of spacings that wastes least.
    fn cheapest_base(&self) -> f64 {
        let wanted = || self.stages.iter().map(|stage| stage.grid.spacing);
        let (finest, coarsest) = wanted().fold((f64::MAX, 0.0), |(a, b), h| (h.min(a), h.max(b)));
        if coarsest < 1.5 * finest {
            return finest;
        }
        let sample = || self.stages.iter().step_by(self.stages.len().div_ceil(16));
        let cost = |base: f64| -> f64 {
            sample().map(|stage| stage.variance / stage.spacing_on(base).powi(2)).sum()
        };
        let bases = [1.0, 1.19, 1.41, 1.68].map(|factor| (finest * factor, cost(finest * factor)));
        bases.into_iter().fold(bases[0], |best, next| if next.1 < best.1 { next } else { best }).0
    }
}

impl Stage {
    /// How far the state moves the flows, as a fraction of their size.
    fn log_stdev(&self) -> f64 {
        (self.loading * self.variance.sqrt()).min(1.0)
    }

    /// The widest spacing that is fine enough, among `base` times the powers of two.
    fn spacing_on(&self, base: f64) -> f64 {
        base * power_of_two_below(self.grid.spacing / base)
    }
}

/// The root of order [`ORDER`], to 1%, from the bits of `x`. It is continuous and rising.
fn rough_root(x: f64) -> f64 {
    const ONE: f64 = (1u64 << 52) as f64;
    let log = (x.max(1.0).to_bits() as i64 as f64 / ONE - 1023.0) / ORDER;
    let (whole, part) = (log as u64, log - (log as u64) as f64);
    (1u64 << whole.min(60)) as f64 * (1.0 + part * (0.66 + 0.34 * part))
}
