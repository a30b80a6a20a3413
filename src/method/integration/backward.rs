//! The price: from the last right back to today.

use std::ops::Range;

use super::envelope::{Envelope, Piece};
use super::plan::{Plan, Stage};
use super::regions::Regions;
use crate::base::error::Result;
use crate::base::progress::Meter;
use crate::math::grid::Grid;
use crate::math::smoothing::{self, Kernel, Smoother};
use crate::method::Problem;
use crate::method::par_yield::excess_today;
use crate::model::OneFactor;

/// The decisions that were made, for the pass that goes forward.
#[derive(Default)]
pub struct Trace {
    /// Each piece, with the kink at its upper end.
    pub pieces: Vec<Piece>,
    pub kinks: Vec<f64>,
    /// The pieces of each stage, from the last stage to the first.
    pub stages: Vec<Range<usize>>,
    /// Rights, and states at which they are on the point of being exercised.
    pub roots: Vec<(usize, f64)>,
    /// The decision that exercises on today's state, if one does.
    pub exercised_now: Option<usize>,
}

pub fn roll_back(problem: &Problem, plan: &Plan, mut trace: Option<&mut Trace>) -> Result<f64> {
    let Some(first) = problem.decisions.first() else { return Ok(0.0) };
    let largest = plan.most_nodes();
    let _claim = Plan::claim(largest)?;
    let (mut envelope, mut smoother) = (Envelope::default(), Smoother::with_capacity(largest));
    let (mut excess, mut gain) = (Vec::with_capacity(largest), Vec::new());
    let (mut later, mut meter) = (None::<(Kernel, Grid)>, Meter::default());
    let mut regions = None::<Regions>;
    for stage in plan.stages.iter().rev() {
        let Stage { grid, variance, .. } = *stage;
        let hold = envelope.start(grid.count);
        match later {
            Some((kernel, known)) => smoother.apply(kernel, (known, &excess), (grid, hold)),
            None => hold.fill(0.0),
        }
        if !problem.is_linear() {
            let buffers = (regions.get_or_insert_default(), &mut gain);
            problem.solve_stage((stage, hold), buffers, &mut excess, trace.as_deref_mut())?;
            let coupons: usize = problem.decisions[stage.decisions.clone()]
                .iter()
                .map(|own| 1 + own.coupons.len())
                .sum();
            meter.add(100 * grid.count * coupons, || {
                1.0 - stage.decisions.start as f64 / problem.decisions.len() as f64
            })?;
            let first = excess.iter().position(|&value| value != 0.0).unwrap_or(0);
            excess.truncate(
                excess.iter().rposition(|&value| value != 0.0).map_or(0, |last| last + 1),
            );
            excess.drain(..first);
            later = Some((stage.kernel, grid.part(first..first + excess.len())));
            continue;
        }
        for index in stage.decisions.clone().rev() {
            let decision = &problem.decisions[index];
            envelope.decide((index, decision.owner), |sum| {
                problem.add_flows(problem.gains(decision), (grid, variance), sum, &mut gain)
            });
            let done = || 1.0 - index as f64 / problem.decisions.len() as f64;
            meter.add(grid.count * (gain.len() + 30), done)?;
            if let Some(trace) = &mut trace {
                let roots =
                    envelope.roots.iter().map(|&root| (decision.right, grid.position(root)));
                trace.roots.extend(roots);
            }
        }
        if let Some(trace) = &mut trace {
            let (start, count) = (trace.pieces.len(), envelope.pieces.len());
            trace.stages.push(start..start + count);
            trace.pieces.extend(&envelope.pieces);
            trace.kinks.extend((1..count).map(|i| envelope.kink(i - 1)).chain([0.0]));
        }
        let is_oversampled = 2.0 * grid.spacing <= stage.smooth_spacing
            && stage.decisions.len() == 1
            && envelope.pieces.len() <= 2
            && matches!(problem.model, OneFactor::Gaussian(_));
        let kernel = Kernel { is_oversampled, ..stage.kernel };
        later = Some((kernel, grid.part(envelope.flatten(&mut excess))));
    }

    let expected = |(kernel, known)| smoothing::expectation(kernel, (known, &excess), 0.0);
    let mut excess = later.map_or(0.0, expected);
    for (index, decision) in problem.decisions[..plan.certain].iter().enumerate().rev() {
        excess -= problem.forgone(decision).iter().map(|flow| flow.1).sum::<f64>()
            + problem.coupon_value(&decision.coupons);
        let settled = excess_today(problem.live, decision.right);
        if decision.owner * (excess - settled) <= 0.0 {
            excess = settled;
            trace.iter_mut().for_each(|trace| trace.exercised_now = Some(index));
        }
    }
    let coupons = problem.coupon_value(&problem.coupons_of(first.right));
    Ok(problem.live.bounded(problem.live.value(first.right) + coupons + excess))
}
