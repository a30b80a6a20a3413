//! A stage whose gains have kinks of their own, as when a floor is set on the notice date.
//!
//! The nodes are cut at those kinks. In each region the gains are smooth, and go on smoothly past its ends.

use std::ops::Range;

use super::envelope::{Envelope, Piece};
use crate::base::error::Result;
use crate::base::memory;
use crate::math::interpolant::{self, MARGIN};
use crate::method::coupons::Gain;
use crate::trade::FLOWS;

/// Keeps its buffers from one stage to the next.
#[derive(Default)]
pub struct Regions {
    /// Each piece, with the kink of exercise at its upper end if those were wanted.
    pub pieces: Vec<(Piece, f64)>,
    /// Decisions, and positions at which they are on the point of being exercised.
    pub roots: Vec<(usize, f64)>,
    gains: Vec<Gain>,
    /// Each position at which a kink of some gain changes sign, with that kink's place in `active`.
    cuts: Vec<(f64, usize)>,
    /// For each kink of each gain, whether it is above zero in the current region.
    active: Vec<bool>,
    crossings: Vec<f64>,
    part: Vec<f64>,
    envelope: Envelope,
}

impl Regions {
    /// Sets `excess` to the option's excess over the stage's first right, on all the nodes.
    ///
    /// `gain` adds what exercising the next right instead of one would gain, and says whose that one is.
    pub fn solve(
        &mut self,
        (hold, decisions): (&[f64], Range<usize>),
        wants_kinks: bool,
        (party, mut gain): (impl Fn(usize) -> f64, impl FnMut(usize, &mut Gain) -> Result<()>),
        excess: &mut Vec<f64>,
    ) -> Result<()> {
        let count = hold.len();
        let _claim = memory::claim(memory::size::<f64>(&[8, decisions.len(), count]), &FLOWS)?;
        self.gains.resize_with(decisions.len().max(self.gains.len()), Gain::default);
        self.cuts.clear();
        self.active.clear();
        for (decision, own) in decisions.clone().rev().zip(&mut self.gains) {
            own.start(count);
            gain(decision, own)?;
            for (_, margins) in own.kinks() {
                interpolant::crossings(margins, MARGIN - 1..count - MARGIN, &mut self.crossings);
                self.cuts
                    .extend(self.crossings.drain(..).map(|position| (position, self.active.len())));
                self.active.push(margins[MARGIN - 1] > 0.0);
            }
        }
        self.cuts.sort_by(|a, b| a.0.total_cmp(&b.0));
        self.pieces.clear();
        self.roots.clear();
        excess.clear();
        excess.resize(count, 0.0);
        let mut from = f64::NEG_INFINITY;
        for cut in 0..=self.cuts.len() {
            let to = self.cuts.get(cut).map_or(f64::INFINITY, |own| own.0);
            if to > from {
                self.envelope.start_within(count, (from, to)).copy_from_slice(hold);
                self.decide(decisions.clone(), &party);
                self.gather(wants_kinks, excess);
            }
            self.cuts.get(cut).inspect(|own| self.active[own.1] ^= true);
            from = to;
        }
        Ok(())
    }

    fn decide(&mut self, decisions: Range<usize>, party: impl Fn(usize) -> f64) {
        let mut active = self.active.iter();
        for (decision, gain) in decisions.rev().zip(&self.gains) {
            self.envelope.decide((decision, party(decision)), |sum| {
                let kinks = gain.kinks().zip(active.by_ref()).filter(|own| *own.1).map(|own| own.0);
                for (weight, values) in [(1.0, &gain.smooth[..])].into_iter().chain(kinks) {
                    sum.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
                }
            });
            self.roots.extend(self.envelope.roots.iter().map(|&root| (decision, root)));
        }
    }

    fn gather(&mut self, wants_kinks: bool, excess: &mut [f64]) {
        let (envelope, nodes) = (&self.envelope, self.envelope.flatten(&mut self.part));
        excess[nodes].iter_mut().zip(&self.part).for_each(|(sum, value)| *sum += value);
        let kink = |i: usize| {
            if wants_kinks && i + 1 < envelope.pieces.len() { envelope.kink(i) } else { 0.0 }
        };
        self.pieces.extend(envelope.pieces.iter().enumerate().map(|(i, &piece)| (piece, kink(i))));
    }
}
