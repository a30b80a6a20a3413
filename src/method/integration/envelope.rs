//! The best of several smooth choices on one grid, piece by piece.

use std::ops::Range;

use crate::math::interpolant::{self, MARGIN};

/// The owner of the pieces in which none of the stage's rights is used.
pub const HOLD: usize = usize::MAX;

/// An interval of positions on the grid in which one choice is best. The outer ends are infinite.
#[derive(Clone, Copy, Debug)]
pub struct Piece {
    pub from: f64,
    pub to: f64,
    /// The decision that exercises here, or [`HOLD`].
    pub owner: usize,
}

/// The value of one choice, on the nodes that its pieces need.
struct Branch {
    owner: usize,
    first: usize,
    values: Vec<f64>,
}

/// The excess of the option over exercising the earliest right so far. That right's own pieces
/// are zero, and need no branch.
#[derive(Default)]
pub struct Envelope {
    pub pieces: Vec<Piece>,
    /// The crossings that the latest decision found.
    pub roots: Vec<f64>,
    hold: Vec<f64>,
    /// By falling owner.
    branches: Vec<Branch>,
    latest: Option<usize>,
    old_pieces: Vec<Piece>,
    scratch: Vec<f64>,
}

impl Piece {
    pub fn interval(&self) -> (f64, f64) {
        (self.from, self.to)
    }

    pub fn support(&self, count: usize) -> Range<usize> {
        interpolant::support(self.interval(), count)
    }
}

/// The nodes that `pieces` need, which are in order.
pub fn hull<'a>(pieces: impl Iterator<Item = &'a Piece>, count: usize) -> Range<usize> {
    pieces.map(|piece| piece.support(count)).reduce(|a, b| a.start..b.end).unwrap_or(0..0)
}

impl Envelope {
    /// Starts a stage. The caller fills in the value of holding through it.
    pub fn start(&mut self, count: usize) -> &mut [f64] {
        self.start_within(count, (f64::NEG_INFINITY, f64::INFINITY))
    }

    /// The same for only an interval of positions.
    pub fn start_within(&mut self, count: usize, (from, to): (f64, f64)) -> &mut [f64] {
        self.pieces.clear();
        self.pieces.push(Piece { from, to, owner: HOLD });
        self.branches.clear();
        self.latest = None;
        self.hold.resize(count, 0.0);
        &mut self.hold
    }

    /// Adds an earlier right: what `gain` adds joins every choice, and it is exercised where they are not
    /// then above zero. With a `party` of -1 it is the other party's, and is exercised where they are.
    pub fn decide(&mut self, (decision, party): (usize, f64), gain: impl FnOnce(&mut [f64])) {
        match self.latest.replace(decision) {
            None => gain(&mut self.hold),
            Some(later) => self.add_to_branches(later, gain),
        }
        let old = std::mem::replace(&mut self.pieces, std::mem::take(&mut self.old_pieces));
        let mut roots = std::mem::take(&mut self.roots);
        roots.clear();
        self.pieces.clear();
        for &piece in &old {
            let (first, values) = branch(&self.hold, &self.branches, piece.owner);
            let known = roots.len();
            split(piece, (first, values), &mut roots, known, |part, exercised| {
                let owner = if exercised == (party > 0.0) { decision } else { piece.owner };
                match self.pieces.last_mut() {
                    Some(last) if last.owner == owner => last.to = part.1,
                    _ => self.pieces.push(Piece { from: part.0, to: part.1, owner }),
                }
            });
        }
        (self.old_pieces, self.roots) = (old, roots);
    }

    fn add_to_branches(&mut self, later: usize, gain: impl FnOnce(&mut [f64])) {
        let count = self.hold.len();
        let mut owners: Vec<usize> = self.pieces.iter().map(|piece| piece.owner).collect();
        owners.sort_unstable();
        self.branches.retain(|branch| owners.binary_search(&branch.owner).is_ok());
        let nodes = hull(self.pieces.iter().filter(|piece| piece.owner == later), count);
        self.branches.push(Branch {
            owner: later,
            first: nodes.start,
            values: vec![0.0; nodes.len()],
        });

        self.scratch.clear();
        self.scratch.resize(count, 0.0);
        gain(&mut self.scratch);
        let branches = self.branches.iter_mut().map(|branch| (branch.first, &mut branch.values));
        for (first, values) in branches.chain([(0, &mut self.hold)]) {
            values.iter_mut().zip(&self.scratch[first..]).for_each(|(value, gain)| *value += gain);
        }
    }

    /// Writes the envelope with its kinks corrected, and returns the nodes where it is not zero.
    /// `out` holds just those.
    pub fn flatten(&self, out: &mut Vec<f64>) -> Range<usize> {
        let pieces = || self.pieces.iter().filter(|piece| Some(piece.owner) != self.latest);
        let nodes = hull(pieces(), self.hold.len());
        out.clear();
        for piece in pieces() {
            let (first, values) = branch(&self.hold, &self.branches, piece.owner);
            let Range { start, end } = piece.support(self.hold.len());
            let values = &values[start - first..end - first];
            if out.is_empty() {
                out.extend_from_slice(values);
                interpolant::cut_ends(out, values, piece.interval());
            } else {
                out.resize(end - nodes.start, 0.0);
                interpolant::add_restricted(
                    &mut out[start - nodes.start..],
                    values,
                    piece.interval(),
                );
            }
        }
        nodes
    }

    /// The rise in slope, for a step of one node, where piece `i` gives way to the next.
    pub fn kink(&self, i: usize) -> f64 {
        let slope = |owner: usize| {
            if Some(owner) == self.latest {
                return 0.0;
            }
            let (first, values) = branch(&self.hold, &self.branches, owner);
            interpolant::at(values, self.pieces[i].to - first as f64).1
        };
        slope(self.pieces[i + 1].owner) - slope(self.pieces[i].owner)
    }
}

/// The first node and the values of the choice of `owner`.
fn branch<'a>(hold: &'a [f64], branches: &'a [Branch], owner: usize) -> (usize, &'a [f64]) {
    if owner == HOLD {
        return (0, hold);
    }
    let branch = &branches[branches.partition_point(|branch| branch.owner > owner)];
    (branch.first, &branch.values)
}

/// Appends the piece's crossings to the `known` roots, and calls `part` with each interval between
/// them and whether the values there are at or below zero.
fn split(
    piece: Piece,
    (first, values): (usize, &[f64]),
    roots: &mut Vec<f64>,
    known: usize,
    mut part: impl FnMut((f64, f64), bool),
) {
    let offset = first as f64;
    let cell = |position: f64| (position - offset) as usize;
    let start = if piece.from.is_finite() { cell(piece.from) } else { MARGIN - 1 };
    let end = if piece.to.is_finite() { cell(piece.to) + 1 } else { values.len() - MARGIN };
    interpolant::crossings(values, start..end, roots);
    // Signs alternate from one crossing to the next, so the first node settles them all.
    let (mut exercised, mut from, mut kept) = (values[start] <= 0.0, piece.from, known);
    for i in known..roots.len() {
        // Adding the offset must not round a root up into the next cell.
        let root = (roots[i] + offset).min(((roots[i] as usize + first + 1) as f64).next_down());
        if root >= piece.to {
            break;
        }
        if root > from {
            part((from, root), exercised);
            (from, roots[kept]) = (root, root);
            kept += 1;
        }
        exercised = !exercised;
    }
    roots.truncate(kept);
    part((from, piece.to), exercised);
}
