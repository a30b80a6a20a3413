//! One pass from the last right back to today, and the pass forward that gives chances of exercise.

use std::ops::Range;

use super::frame::{Frame, GridResolution};
use super::sheet::{GRID, Sheet};
use super::{Decision, Plane, value};
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::base::memory::{self, Claim};
use crate::base::progress::Meter;
use crate::math::interpolant;
use crate::math::roots;
use crate::math::vector::{self, Exponential, widest};
use crate::method::contract::present_value;
use crate::method::integration::envelope::{Envelope, HOLD, Piece};
use crate::model::two_factor::{Covariance, Pair, dot};

/// The multiplications that a node costs.
const NODE_WORK: usize = 400;
/// For the pieces that are kept of each line.
const BYTES_A_LINE: u64 = 144;
/// The boundary is sought within this many deviations.
const BOUNDARY_WIDTH: i32 = 6;

pub struct Run<'a> {
    plane: &'a Plane<'a>,
    pub price: f64,
    pub roots: Vec<(usize, Pair)>,
    /// From the last date back: the frame, and the pieces of each line.
    stages: Vec<(Frame, Vec<Vec<Piece>>)>,
    exercised_now: Option<usize>,
    kept: Claim,
}

/// A flow's value along one line.
fn on_line(
    frame: &Frame,
    line: usize,
    (loading, scale): (Pair, f64),
    covariance: Covariance,
) -> Exponential {
    let start = dot(loading, frame.state(line, 0)) - 0.5 * covariance.of(loading);
    Exponential { scale, start, step: dot(loading, frame.axes[0]) * frame.along.spacing }
}

impl<'a> Run<'a> {
    pub fn new(plane: &'a Plane, refinement: i32) -> Result<Self> {
        let (decisions, tolerance) = (&plane.decisions, plane.tolerance());
        let (certain, groups) = plane.groups(tolerance);
        let fineness = fineness(groups.len(), tolerance, refinement);
        let mut run = Self {
            plane,
            price: 0.0,
            roots: Vec::new(),
            stages: Vec::new(),
            exercised_now: None,
            kept: Claim::default(),
        };
        let (mut later, mut meter) = (None::<Sheet>, Meter::default());
        for (i, group) in groups.iter().enumerate().rev() {
            let Decision { covariance, cash, .. } = decisions[group.start];
            let before = i
                .checked_sub(1)
                .map_or_else(Covariance::default, |i| decisions[groups[i].start].covariance);
            let normal = run.find_boundary(group.clone(), later.as_ref());
            let frame = Frame::new(
                normal,
                (covariance.less(before), covariance),
                cash,
                later.as_ref().map(|sheet| &sheet.frame),
                fineness,
            );
            if frame.nodes() > limits::GRID_NODES as f64
                || frame.nodes() * (NODE_WORK * (i + 1)) as f64 > 10.0 * limits::GRID_WORK
            {
                refuse!(
                    LimitExceeded,
                    "the integration over two factors needs {:.0} nodes on {}, which is above the limit for this trade; ask for \
                     less accuracy, or use method=monte-carlo",
                    frame.nodes(),
                    plane.contract.live.rights[decisions[group.start].right].notice
                );
            }
            run.kept.keep(BYTES_A_LINE * frame.across.count as u64, &GRID)?;
            let _line = memory::claim(memory::size::<f64>(&[8, frame.along.count]), &GRID)?;
            let mut sheet = Sheet::zero(frame)?;
            run.fill(group.clone(), later.as_ref(), &mut sheet);
            meter.add(NODE_WORK * sheet.values.len(), || 1.0 - i as f64 / groups.len() as f64)?;
            later = Some(sheet.smoothed(false)?);
        }
        let mut excess = later.map_or(0.0, |sheet| sheet.expected([0.0; 2], &mut Vec::new()));
        for (index, decision) in decisions[..certain].iter().enumerate().rev() {
            excess -= decision.forgone.iter().map(|flow| flow.1).sum::<f64>();
            if excess <= 0.0 {
                (excess, run.exercised_now) = (0.0, Some(index));
            }
        }
        run.price = decisions
            .first()
            .map_or(0.0, |first| present_value(&plane.contract.flows[first.right]) + excess)
            .max(0.0);
        run.roots.sort_by_key(|root| root.0);
        Ok(run)
    }

    /// Notes where a group's boundaries cross the likeliest line, and returns the first one's normal.
    fn find_boundary(&mut self, group: Range<usize>, later: Option<&Sheet>) -> Pair {
        let (decisions, mut taps) = (&self.plane.decisions[group], Vec::new());
        let Decision { covariance, cash, right, .. } = decisions[0];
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
                let less = |excess: f64, decision: &Decision| {
                    excess.max(0.0) - value(&decision.forgone, covariance, state)
                };
                decisions[i..].iter().rev().fold(hold, less)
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

    fn fill(&mut self, group: Range<usize>, later: Option<&Sheet>, sheet: &mut Sheet) {
        let (frame, covariance) = (sheet.frame, self.plane.decisions[group.start].covariance);
        let (mut envelope, mut pieces) = (Envelope::default(), Vec::new());
        let (mut taps, mut gains, mut excess) = (Vec::new(), Vec::new(), Vec::new());
        for line in 0..frame.across.count {
            let hold = envelope.start(frame.along.count);
            widest(
                #[inline(always)]
                || {
                    for (node, hold) in hold.iter_mut().enumerate() {
                        *hold = if let Some(sheet) = later {
                            sheet.expected(frame.state(line, node), &mut taps)
                        } else {
                            0.0
                        };
                    }
                },
            );
            for index in group.clone().rev() {
                let flows = self.plane.decisions[index].forgone.iter();
                gains.clear();
                gains.extend(
                    flows.map(|&(loading, value)| {
                        on_line(&frame, line, (loading, -value), covariance)
                    }),
                );
                envelope.decide(index, |sum| vector::add_exponentials(sum, &gains));
            }
            let nodes = envelope.flatten(&mut excess);
            sheet.line(line)[nodes].copy_from_slice(&excess);
            pieces.push(envelope.pieces.clone());
        }
        self.stages.push((frame, pieces));
    }

    pub fn probabilities(&self) -> Result<Vec<f64>> {
        let (decisions, mut chances) =
            (&self.plane.decisions, vec![0.0; self.plane.contract.flows.len()]);
        if let Some(index) = self.exercised_now {
            chances[decisions[index].right] = 1.0;
            return Ok(chances);
        }
        let (mut waiting, mut taps, mut meter) =
            (vec![([0.0; 2], 1.0)], Vec::new(), Meter::default());
        for (frame, pieces) in self.stages.iter().rev() {
            let mut density = Sheet::zero(*frame)?;
            meter.add(NODE_WORK * waiting.len(), || 1.0)?;
            waiting.drain(..).for_each(|(state, mass)| density.log_stdev(state, mass, &mut taps));
            let mut density = density.smoothed(true)?;
            for (line, piece) in pieces
                .iter()
                .enumerate()
                .flat_map(|(line, pieces)| pieces.iter().map(move |piece| (line, piece)))
            {
                let nodes = piece.support(frame.along.count);
                let mut masses = vec![0.0; nodes.len()];
                interpolant::add_restricted(
                    &mut masses,
                    &density.line(line)[nodes.clone()],
                    piece.interval(),
                );
                let masses = nodes.zip(masses).map(|(node, mass)| (frame.state(line, node), mass));
                if piece.owner == HOLD {
                    memory::grow(&mut waiting, masses.len(), &GRID)?;
                    waiting.extend(masses);
                } else {
                    let Decision { right, covariance, cash, .. } = decisions[piece.owner];
                    chances[right] += masses
                        .map(|(state, mass)| mass * value(&[(cash, 1.0)], covariance, state))
                        .sum::<f64>();
                }
            }
        }
        Ok(chances.into_iter().map(|chance| chance.max(0.0)).collect())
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

    /// How many decisions are made on today's state; and the others, in groups with so little
    /// variance between them that they are made on one state.
    fn groups(&self, tolerance: f64) -> (usize, Vec<Range<usize>>) {
        let (mut certain, mut groups) = (0, Vec::<Range<usize>>::new());
        for (i, decision) in self.decisions.iter().enumerate() {
            let added = |first: &Decision| {
                decision.covariance.less(first.covariance).size(first.cash)
                    / first.covariance.size(first.cash).sqrt()
            };
            match groups.last_mut() {
                Some(group) if added(&self.decisions[group.start]) <= 0.5 * tolerance => {
                    group.end = i + 1
                }
                None if decision.covariance.size(decision.cash) < 1e-28 => certain += 1,
                _ => groups.push(i..i + 1),
            }
        }
        (certain, groups)
    }
}
