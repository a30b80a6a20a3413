//! The pass forward, which carries the density of not having exercised.
//!
//! The price is the first right's flows less, for each right, what is forgone in the states that
//! wait past it. It is stationary in each boundary, so no derivative needs to move one.

use std::ops::Range;

use super::backward::Trace;
use super::envelope::{HOLD, Piece, hull};
use super::plan::{Plan, Stage};
use crate::base::error::Result;
use crate::base::progress::Meter;
use crate::math::interpolant;
use crate::math::normal::PEAK;
use crate::math::smoothing::Smoother;
use crate::math::vector::{self, LANES};
use crate::method::Problem;
use crate::method::coupons::ClaimSlopes;
use crate::method::problem::Valued;
use crate::model::European;
use crate::trade::SlotGradient;

/// Derivatives of the price.
pub struct Slopes {
    pub curves: SlotGradient,
    /// For each slot's G.
    pub loadings: Vec<f64>,
    /// For each right's ζ.
    pub variances: Vec<f64>,
    pub(super) claims: Vec<ClaimSlopes>,
}

impl Slopes {
    fn zero(problem: &Problem) -> Self {
        let claims = match problem.coupons.as_deref() {
            Some((_, Valued::Claims(claims))) => vec![ClaimSlopes::default(); claims.all.len()],
            _ => Vec::new(),
        };
        Self {
            claims,
            curves: problem.live.projection.zero_gradient(),
            loadings: vec![0.0; problem.loadings.len()],
            variances: vec![0.0; problem.variances.len()],
        }
    }
}

/// Calls `visit` with each stage, the range of its pieces, and the density of arriving at it.
pub(super) fn carry_forward(
    plan: &Plan,
    trace: &Trace,
    mut visit: impl FnMut(&Stage, Range<usize>, &[f64]),
) -> Result<()> {
    let (_claim, mut meter) = (Plan::claim(plan.most_nodes())?, Meter::default());
    let [mut density, mut waiting] = [(); 2].map(|()| Vec::with_capacity(plan.most_nodes()));
    let (mut smoother, mut earlier) = (Smoother::with_capacity(plan.most_nodes()), None);
    for (stage, pieces) in plan.stages.iter().zip(trace.stages.iter().rev()) {
        let Stage { grid, kernel, .. } = *stage;
        density.resize(grid.count, 0.0);
        match earlier {
            Some((known, nodes)) => {
                smoother.apply(kernel, (known, &waiting[nodes]), (grid, &mut density))
            }
            None => {
                let scale = kernel.deviation.recip();
                vector::gaussian(&mut density, grid.position(0.0) * scale, grid.spacing * scale);
                density.iter_mut().for_each(|value| *value *= PEAK * scale);
            }
        }
        visit(stage, pieces.clone(), &density);
        let pieces = &trace.pieces[pieces.clone()];
        waiting.clear();
        waiting.resize(grid.count, 0.0);
        let nodes = add_owned(&mut waiting, &density, pieces, HOLD);
        earlier = Some((grid.part(nodes.clone()), nodes));
        meter.add(30 * grid.count, || 1.0)?;
    }
    Ok(())
}

/// Adds the density within the pieces of `owner` to `sum`, and returns the nodes that changed.
pub(super) fn add_owned(
    sum: &mut [f64],
    density: &[f64],
    pieces: &[Piece],
    owner: usize,
) -> Range<usize> {
    let owned = || pieces.iter().filter(|piece| piece.owner == owner);
    for piece in owned() {
        let nodes = piece.support(density.len());
        interpolant::add_restricted(&mut sum[nodes.clone()], &density[nodes], piece.interval());
    }
    hull(owned(), density.len())
}

fn whole_vectors(nodes: Range<usize>) -> Range<usize> {
    nodes.start / LANES * LANES..nodes.end.next_multiple_of(LANES)
}

pub fn slopes(problem: &Problem, plan: &Plan, trace: &Trace) -> Result<Slopes> {
    let (live, mut slopes) = (problem.live, Slopes::zero(problem));
    // Decisions made on today's state only settle which right comes first.
    if let Some(first) = problem.decisions.get(trace.exercised_now.unwrap_or(plan.certain)) {
        live.visit(first.right, &mut |flow| slopes.curves.add(flow, 1.0));
        problem.add_today(first.right, trace.exercised_now.is_some(), &mut slopes);
    }
    if trace.exercised_now.is_some() {
        return Ok(slopes);
    }

    let (mut weights, mut waiting) = (vec![0.0; problem.loadings.len()], Vec::new());
    carry_forward(plan, trace, |stage, range, density| {
        let (&Stage { grid, variance, .. }, pieces) = (stage, &trace.pieces[range.clone()]);
        // Either side of a kink solves the heat equation, so the variance acts only at the kink.
        for (pair, kink) in pieces.windows(2).zip(&trace.kinks[range]).filter(|own| *own.1 != 0.0) {
            let right = problem.decisions[pair[0].owner.min(pair[1].owner)].right;
            slopes.variances[right] +=
                0.5 * interpolant::at(density, pair[0].to).0 * kink / grid.spacing;
        }
        waiting.clear();
        waiting.resize(grid.count, 0.0);
        let mut nodes = whole_vectors(add_owned(&mut waiting, density, pieces, HOLD));
        for index in stage.decisions.clone().rev() {
            let (decision, part) = (&problem.decisions[index], grid.part(nodes.clone()));
            for &(slot, value) in problem.forgone(decision) {
                let loading = problem.loadings[slot];
                let bond = Problem::bond(-grid.spacing, loading, variance, part);
                let (sum, moment) = vector::exponential_moments(&waiting[nodes.clone()], bond);
                let centre = part.position(0.0) - loading * variance;
                slopes.loadings[slot] += value * (centre * sum + grid.spacing * moment);
                weights[slot] = sum;
            }
            live.visit_forgone(decision.right, &mut |flow| {
                slopes.curves.add(flow, weights[flow.slot])
            });
            if !problem.is_linear() {
                problem.add_nonlinear(index, (stage, pieces, density), &mut slopes);
            }
            if index > stage.decisions.start {
                add_owned(&mut waiting, density, pieces, index);
                nodes = 0..grid.count;
            }
        }
    })?;
    Ok(slopes)
}

pub fn probabilities(problem: &Problem, plan: &Plan, trace: &Trace) -> Result<Vec<f64>> {
    let (mut chances, mut exercised) = (vec![0.0; problem.variances.len()], Vec::new());
    if let Some(index) = trace.exercised_now {
        chances[problem.decisions[index].right] = 1.0;
        return Ok(chances);
    }
    carry_forward(plan, trace, |stage, pieces, density| {
        for index in stage.decisions.clone() {
            exercised.clear();
            exercised.resize(density.len(), 0.0);
            add_owned(&mut exercised, density, &trace.pieces[pieces.clone()], index);
            let right = problem.decisions[index].right;
            let mut cash = vec![0.0; density.len()];
            problem.add_timed(
                &[(problem.cash_time(right), stage.grid.spacing)],
                stage.variance,
                stage.grid,
                &mut cash,
            );
            chances[right] = exercised
                .iter()
                .zip(cash)
                .map(|(density, cash)| density * cash)
                .sum::<f64>()
                .clamp(0.0, 1.0);
        }
    })?;
    Ok(chances)
}

/// The price and derivatives of a single right, from the explicit formula.
pub fn of_european(problem: &Problem) -> (f64, Slopes) {
    let (mut european, mut slopes) = (European::default(), Slopes::zero(problem));
    let (flows, variance) = (&problem.forgone, problem.variances[0]);
    let price = european.price(flows, &problem.loadings, variance);
    let mut weights = vec![0.0; problem.loadings.len()];
    flows.iter().zip(european.weights()).for_each(|(flow, &weight)| weights[flow.0] = weight);
    problem.live.visit(0, &mut |flow| slopes.curves.add(flow, weights[flow.slot]));
    let by_log_variance =
        european.slopes(variance, |i, slope| slopes.loadings[flows[i].0] += slope);
    if variance > 0.0 {
        slopes.variances[0] = by_log_variance / variance;
    }
    (price, slopes)
}
