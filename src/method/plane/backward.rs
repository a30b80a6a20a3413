//! One pass from the last right back to today.

use std::ops::Range;

use super::frame::{Frame, GridResolution};
use super::sheet::{GRID, Sheet};
use super::{Decision, Plane, value};
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::base::memory::{self, Claim};
use crate::base::progress::Meter;
use crate::math::roots;
use crate::math::vector::{self, widest};
use crate::method::coupons::Gain;
use crate::method::integration::envelope::{Envelope, Piece};
use crate::method::integration::regions::Regions;
use crate::model::two_factor::{Covariance, Pair};

/// The multiplications that a node costs.
pub const NODE_WORK: usize = 400;
/// For the pieces that are kept of each line.
const BYTES_A_LINE: u64 = 168;
/// The boundary is sought within this many deviations.
const BOUNDARY_WIDTH: i32 = 6;

pub struct Run<'a> {
    pub plane: &'a Plane<'a>,
    pub refinement: i32,
    pub price: f64,
    pub roots: Vec<(usize, Pair)>,
    /// From the last date back.
    pub stages: Vec<Stage>,
    pub exercised_now: Option<usize>,
    kept: Claim,
}

/// Decisions that are made on one state.
pub struct Stage {
    pub decisions: Range<usize>,
    pub frame: Frame,
    pub covariance: Covariance,
    /// The pieces of each line, each with the kink at its end.
    pub lines: Vec<Vec<(Piece, f64)>>,
}

impl<'a> Run<'a> {
    pub fn new(plane: &'a Plane, refinement: i32) -> Result<Self> {
        let (decisions, tolerance) = (&plane.decisions, plane.tolerance());
        let (certain, groups) = plane.groups(tolerance);
        let fineness = fineness(groups.len(), tolerance, refinement);
        let mut run = Self {
            plane,
            refinement,
            price: 0.0,
            roots: Vec::new(),
            stages: Vec::new(),
            exercised_now: None,
            kept: Claim::default(),
        };
        let (mut later, mut meter) = (None::<Sheet>, Meter::default());
        let earlier = groups.iter().map(|group| decisions[group.start].covariance);
        let covariances: Vec<_> = [Covariance::default()].into_iter().chain(earlier).collect();
        for stretch in plane.stretches(&groups, refinement).into_iter().rev() {
            let last = groups[stretch.end - 1].clone();
            let normal = run.find_boundary(last, covariances[stretch.end], later.as_ref());
            let within = &decisions[groups[stretch.start].start..groups[stretch.end - 1].end];
            let options = |axis| within.iter().map(|own| own.sharpness(axis)).fold(0.0, f64::max);
            let frames = Frame::of_stretch(
                normal,
                &covariances[stretch.start..=stretch.end],
                decisions[groups[stretch.start].start].cash,
                (later.as_ref().map(|sheet| &sheet.frame), &options),
                fineness,
            );
            for (i, (frame, covariance)) in stretch.clone().zip(frames).rev() {
                if i + 1 < stretch.end {
                    run.find_boundary(groups[i].clone(), covariance, later.as_ref());
                }
                let stage =
                    Stage { decisions: groups[i].clone(), frame, covariance, lines: Vec::new() };
                run.check_size(&stage, i + 1)?;
                run.kept.keep(BYTES_A_LINE * frame.across.count as u64, &GRID)?;
                let _line = memory::claim(memory::size::<f64>(&[8, frame.along.count]), &GRID)?;
                let mut sheet = Sheet::zero(frame)?;
                run.fill(stage, later.as_ref(), &mut sheet)?;
                meter
                    .add(NODE_WORK * sheet.values.len(), || 1.0 - i as f64 / groups.len() as f64)?;
                later = Some(sheet.smoothed(false)?);
            }
        }
        let mut excess = later.map_or(0.0, |sheet| sheet.expected([0.0; 2], &mut Vec::new()));
        for (index, decision) in decisions[..certain].iter().enumerate().rev() {
            let [coupons, settled] = plane.nonlinear_at(decision, Covariance::default(), [0.0; 2]);
            excess -= decision.forgone.iter().map(|flow| flow.1).sum::<f64>() + coupons;
            if decision.owner * (excess - settled) <= 0.0 {
                (excess, run.exercised_now) = (settled, Some(index));
            }
        }
        let value =
            decisions.first().map_or(0.0, |first| plane.contract.value(first.right) + excess);
        run.price = plane.contract.live.bounded(value);
        run.roots.sort_by_key(|root| root.0);
        Ok(run)
    }

    /// Refuses a stage that is too large, with so many `dates` still to do.
    fn check_size(&self, stage: &Stage, dates: usize) -> Result<()> {
        let nodes = stage.frame.nodes();
        if nodes > limits::GRID_NODES as f64
            || nodes * (NODE_WORK * dates) as f64 > 10.0 * limits::GRID_WORK
        {
            let right = self.plane.decisions[stage.decisions.start].right;
            refuse!(
                LimitExceeded,
                "the integration over two factors needs {nodes:.0} nodes on {}, which is above the limit for this trade; ask for \
                 less accuracy, or use method=monte-carlo",
                self.plane.contract.live.rights[right].notice
            );
        }
        Ok(())
    }

    /// Notes where a group's boundaries cross the likeliest line, and returns the first one's normal.
    fn find_boundary(
        &mut self,
        group: Range<usize>,
        covariance: Covariance,
        later: Option<&Sheet>,
    ) -> Pair {
        let (decisions, mut taps) = (&self.plane.decisions[group], Vec::new());
        let Decision { cash, right, .. } = decisions[0];
        let flows = self.plane.loaded(&self.plane.contract.flows[right]);
        let centre = covariance.times(cash);
        let mut normal = [0, 1]
            .map(|i| flows.iter().map(|(loading, value)| value * (loading[i] - cash[i])).sum());
        let [along, across] = covariance.axes(normal);
        let at = |x: f64, y: f64| [0, 1].map(|i| centre[i] + x * along[i] + y * across[i]);
        let mut nearest = f64::MAX;
        for (i, decision) in decisions.iter().enumerate().rev() {
            let mut margin = |state: Pair| {
                let hold = later.map_or(0.0, |sheet| sheet.expected(state, &mut taps));
                let (mut excess, mut margin) = (self.plane.contract.live.bounded(hold), 0.0);
                // A settlement may leave the option below the next right's flows.
                excess = if decision.settlement.is_some() { hold } else { excess };
                for decision in decisions[i..].iter().rev() {
                    let [coupons, settled] = self.plane.nonlinear_at(decision, covariance, state);
                    margin = decision.owner
                        * (excess
                            - value(&decision.forgone, covariance, state)
                            - coupons
                            - settled);
                    excess = decision.owner * margin.max(0.0) + settled;
                }
                margin
            };
            let mut low = margin(at(-f64::from(BOUNDARY_WIDTH), 0.0));
            for cell in (-BOUNDARY_WIDTH..BOUNDARY_WIDTH).map(f64::from) {
                let (high, mut last) = (margin(at(cell + 1.0, 0.0)), (cell, low));
                if (std::mem::replace(&mut low, high) > 0.0) == (high > 0.0) {
                    continue;
                }
                let sign = if high > 0.0 { 1.0 } else { -1.0 };
                let root =
                    roots::rising((cell, cell + 1.0), cell + last.1 / (last.1 - high), 1e-6, |x| {
                        let (from, was) = std::mem::replace(&mut last, (x, margin(at(x, 0.0))));
                        (sign * last.1, sign * (last.1 - was) / (x - from))
                    });
                // Far out, the next date's grid ends, and leaves false roots.
                self.roots.extend((root.abs() < 4.5).then(|| (decision.right, at(root, 0.0))));
                if root.abs() < nearest.min(3.5) && across != [0.0; 2] {
                    let [by_along, by_across] = [(0.05, 0.0), (0.0, 0.05)]
                        .map(|(x, y)| margin(at(root + x, y)) - margin(at(root - x, -y)));
                    normal = [
                        by_along * across[1] - by_across * along[1],
                        by_across * along[0] - by_along * across[0],
                    ];
                    nearest = root.abs();
                }
            }
        }
        // Only its direction matters, and at this size no product overflows.
        let size = covariance.size(normal).sqrt().max(1e-300);
        normal.map(|value| value / size)
    }

    fn fill(&mut self, mut stage: Stage, later: Option<&Sheet>, sheet: &mut Sheet) -> Result<()> {
        let (frame, covariance, mut envelope) =
            (stage.frame, stage.covariance, Envelope::default());
        let (mut taps, mut gains, mut excess) = (Vec::new(), Vec::new(), Vec::new());
        let mut step =
            later.filter(|next| next.frame.inherited).map(|next| next.frame.step_along());
        let (decisions, mut regions) = (&self.plane.decisions, Regions::default());
        for line in 0..frame.across.count {
            let hold = envelope.start(frame.along.count);
            match (later, &mut step) {
                (None, _) => hold.fill(0.0),
                (Some(later), Some(step)) => step.apply(later.line(line), hold),
                (Some(later), None) => widest(
                    #[inline(always)]
                    || {
                        for (node, hold) in hold.iter_mut().enumerate() {
                            *hold = later.expected(frame.state(line, node), &mut taps);
                        }
                    },
                ),
            }
            let mut add_flows =
                |index: usize, sum: &mut [f64]| {
                    let flows = decisions[index].forgone.iter();
                    gains.clear();
                    gains.extend(flows.map(|&(loading, value)| {
                        frame.on_line(line, (loading, -value), covariance)
                    }));
                    vector::add_exponentials(sum, &gains);
                };
            if !self.plane.contract.is_linear() {
                let (bond, mut settled) =
                    (|loading| frame.on_line(line, (loading, 1.0), covariance), Vec::new());
                let gain = |index: usize, gain: &mut Gain| {
                    add_flows(index, &mut gain.smooth);
                    let later = std::mem::replace(
                        &mut settled,
                        self.plane.settled(&decisions[index], frame.along.count, &bond),
                    );
                    gain.add_settlements(&later, &settled);
                    decisions[index].subtract_coupons(covariance, &bond, gain);
                    Ok(())
                };
                regions.solve(
                    (hold, stage.decisions.clone()),
                    false,
                    (|index| decisions[index].owner, gain),
                    &mut excess,
                )?;
                excess.iter_mut().zip(settled).for_each(|(sum, value)| *sum += value);
                sheet.line_mut(line).copy_from_slice(&excess);
                stage.lines.push(regions.pieces.clone());
                continue;
            }
            for index in stage.decisions.clone().rev() {
                envelope.decide((index, decisions[index].owner), |sum| add_flows(index, sum));
            }
            let nodes = envelope.flatten(&mut excess);
            sheet.line_mut(line)[nodes].copy_from_slice(&excess);
            let with_kink = |(i, &piece): (usize, &Piece)| {
                (piece, if piece.to.is_finite() { envelope.kink(i) } else { 0.0 })
            };
            stage.lines.push(envelope.pieces.iter().enumerate().map(with_kink).collect());
        }
        self.stages.push(stage);
        Ok(())
    }
}

fn fineness(dates: usize, tolerance: f64, refinement: i32) -> GridResolution {
    let (count, deviations) =
        ((dates as f64).sqrt(), |ratio: f64| (2.0 * libm::log(ratio.max(1e5))).sqrt());
    GridResolution {
        // The kink's error falls as the power 13.5 of the nodes to a deviation.
        nodes: (0.62 * libm::pow(count / tolerance, 1.0 / 13.5)).max(1.6)
            * 1.08f64.powi(refinement),
        lines: 1.2 * 1.4f64.powi(refinement) * libm::pow(1e-6 / tolerance, 0.08),
        width: deviations(count.min(10.0) / tolerance),
        cut: deviations(dates as f64 / tolerance),
    }
}

impl Plane<'_> {
    /// The accuracy, over the size of the flows.
    fn tolerance(&self) -> f64 {
        let trade = self.contract.live.trade;
        2.0 * self.accuracy / (trade.gross / trade.scale).max(2.0)
    }
}
