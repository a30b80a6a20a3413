//! The non-recombining tree of Jäckel (2000), for every model that offers paths.
//!
//! It is walked depth first, a block of nodes at a time, so memory is linear in the steps.

use super::contract::Contract;
use crate::base::error::{Figure, Result, refuse};
use crate::base::memory::{self, Claim, Need};
use crate::base::{limits, parallel, progress};
use crate::math::simplex;
use crate::math::vector::{PATHS, Row, widest};
use crate::model::paths::{BondWeights, Process};

/// With no count of branches given, there are as many as keep the tree within these.
const USUAL_LEAVES: f64 = (1 << 24) as f64;
const USUAL_BRANCHES: f64 = 256.0;
/// A subtree with more leaves is worth a thread, and a report of progress.
const LARGE: f64 = 2e3;
const BRANCHES: Need =
    Need { what: "the nodes of the simplex tree", fix: "set fewer branches, or use fewer factors" };

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub branches: Option<usize>,
    pub steps: Option<usize>,
    pub aligned: bool,
    /// Whether every other step has the branches' signs changed.
    pub alternates: bool,
}

pub struct SimplexTree {
    process: Box<dyn Process>,
    branches: Vec<Vec<f64>>,
    alternates: bool,
    /// For each count of steps, the dates that are reached with it, from the last.
    dates: Vec<Vec<usize>>,
    /// Each right's.
    owners: Vec<f64>,
    threads: usize,
    _claim: Claim,
}

/// The buffers of one depth.
#[derive(Clone, Default)]
struct Level {
    state: Vec<Row>,
    normals: Vec<Row>,
    /// The option's present value; and if wanted, each right's European and chance of exercise.
    values: Vec<Row>,
    scratch: Vec<Row>,
}

impl SimplexTree {
    pub fn new(contract: &Contract, options: Options, threads: usize) -> Result<Self> {
        let timeline =
            contract.dynamics.timeline(contract.notices(), Some(options.steps.unwrap_or(1)))?;
        let of_right = |(flows, &notice): (&BondWeights, &f64)| {
            vec![flows.clone(), BondWeights::from([(notice, 1.0)])]
        };
        let portfolios: Vec<_> = [Vec::new()]
            .into_iter()
            .chain(contract.flows.iter().zip(contract.notices()).map(of_right))
            .collect();
        let (factors, steps) = (contract.dynamics.factors(), timeline.times.len());
        let usual = libm::pow(USUAL_LEAVES, 1.0 / steps.max(1) as f64).min(USUAL_BRANCHES) + 1e-9;
        let branches = options.branches.unwrap_or((usual as usize).max(factors + 1));
        if branches <= factors {
            refuse!(
                "branches is {branches}, but {factors} factors need at least {}; set more",
                factors + 1
            );
        }
        let digits =
            steps as f64 * libm::log10(branches as f64) - libm::log10(1.0 - 1.0 / branches as f64);
        if digits > libm::log10(limits::TREE_NODES) {
            refuse!(
                LimitExceeded,
                "a simplex tree of {steps} steps with {branches} branches has {:.1}e{:.0} nodes, above the \
                 limit of {}; use fewer, or method=monte-carlo",
                libm::pow(10.0, digits.fract()),
                digits.floor(),
                Figure(limits::TREE_NODES)
            );
        }
        let mut dates = vec![Vec::new(); steps + 1];
        (1..timeline.dates.len())
            .rev()
            .for_each(|date| dates[timeline.steps_to(date).end].push(date));
        // Aligning the branches takes several matrices of their size.
        let _matrices = memory::claim(memory::size::<f64>(&[8, branches, factors]), &BRANCHES)?;
        let claim = memory::claim(memory::size::<f64>(&[branches, factors]), &BRANCHES)?;
        Ok(Self {
            _claim: claim,
            process: contract.process(
                (&timeline, portfolios),
                &|date| vec![date.checked_sub(1)],
                None,
            )?,
            branches: simplex::branches(branches, factors, options.aligned),
            alternates: options.alternates,
            dates,
            owners: contract.live.rights.iter().map(|right| right.owner).collect(),
            threads,
        })
    }

    pub fn price(&self) -> Result<f64> {
        Ok(self.solve(1)?[0])
    }

    /// For each right: its value alone, and the chance of its exercise.
    pub fn by_right(&self) -> Result<Vec<[f64; 2]>> {
        Ok(self.solve(1 + 2 * self.owners.len())?[1..].as_chunks().0.to_vec())
    }

    fn solve(&self, width: usize) -> Result<Vec<f64>> {
        let _claim = self.claim_levels(self.dates.len() + 1, width)?;
        let level = Level {
            state: self.process.start().into_iter().map(Row::all).collect(),
            normals: vec![Row::ZERO; self.process.factors()],
            values: vec![Row::ZERO; width],
            scratch: Vec::new(),
        };
        let mut levels = vec![level; self.dates.len()];
        self.value(&mut levels, 1, self.threads)?;
        Ok(levels[0].values.iter().map(|row| row.0[0]).collect())
    }

    fn claim_levels(&self, count: usize, width: usize) -> Result<Claim> {
        let rows = self.process.rows() + self.process.factors() + width;
        memory::claim(memory::size::<Row>(&[count, rows]), &BRANCHES)
    }

    /// Sets the values of the first `nodes` of the first level. The other levels are for their subtrees.
    fn value(&self, levels: &mut [Level], nodes: usize, threads: usize) -> Result<()> {
        let (depth, count) = (self.dates.len() - levels.len(), self.branches.len());
        let (level, below) = levels.split_first_mut().expect("there is a level for each depth");
        level.values.fill(Row::ZERO);
        let blocks = if below.is_empty() { 0 } else { (nodes * count).div_ceil(PATHS) };
        if libm::pow(count as f64, below.len() as f64) < LARGE {
            for block in 0..blocks {
                self.descend(&level.state, (nodes, block), below, 1)?;
                self.gather(&below[0].values, (nodes, block), &mut level.values);
            }
        } else {
            let width = level.values.len();
            let _results = memory::claim(memory::size::<Row>(&[blocks, width + 1]), &BRANCHES)?;
            let subtree = |block: usize| {
                let _claim = self.claim_levels(below.len(), width)?;
                let mut below = below.to_vec();
                self.descend(&level.state, (nodes, block), &mut below, threads.div_ceil(blocks))?;
                Ok(below.swap_remove(0).values)
            };
            for (block, values) in
                parallel::map(blocks, Some(threads), subtree).into_iter().enumerate()
            {
                self.gather(&values?, (nodes, block), &mut level.values);
            }
            progress::check(1.0)?;
        }
        self.dates[depth].iter().for_each(|&date| self.decide(date, level));
        Ok(())
    }

    /// Values one block of the children of `nodes`. They are numbered by branch, and then by parent.
    fn descend(
        &self,
        parents: &[Row],
        (nodes, block): (usize, usize),
        below: &mut [Level],
        threads: usize,
    ) -> Result<()> {
        let step = self.dates.len() - below.len() - 1;
        let sign = if self.alternates && step % 2 == 1 { -1.0 } else { 1.0 };
        let (children, Level { state, normals, .. }) =
            ((nodes * self.branches.len() - block * PATHS).min(PATHS), &mut below[0]);
        if nodes == PATHS {
            state.copy_from_slice(parents);
            normals
                .iter_mut()
                .zip(&self.branches[block])
                .for_each(|(row, normal)| *row = Row::all(sign * normal));
        } else {
            let child = |path: usize| block * PATHS + path.min(children - 1);
            state.iter_mut().zip(parents).for_each(|(row, parents)| {
                *row = Row::from_fn(|path| parents.0[child(path) % nodes])
            });
            for (factor, row) in normals.iter_mut().enumerate() {
                *row = Row::from_fn(|path| sign * self.branches[child(path) / nodes][factor]);
            }
        }
        self.process.advance(step, state, normals);
        self.value(below, children, threads)
    }

    fn gather(&self, children: &[Row], (nodes, block): (usize, usize), sums: &mut [Row]) {
        let (count, chance) = (nodes * self.branches.len(), (self.branches.len() as f64).recip());
        for (sum, values) in sums.iter_mut().zip(children) {
            if nodes == PATHS {
                *sum += *values * chance;
            } else {
                (block * PATHS..count)
                    .zip(values.0)
                    .for_each(|(child, value)| sum.0[child % nodes] += chance * value);
            }
        }
    }

    fn decide(&self, date: usize, Level { state, values, scratch, .. }: &mut Level) {
        let mut seen = [Row::ZERO; 2];
        let deflator = self.process.value(date, state, &mut seen[..values.len().min(2)], scratch);
        widest(
            #[inline(always)]
            || {
                let owner = self.owners[date - 1];
                let (exercise, hold) = (deflator * seen[0] * owner, values[0] * owner);
                let stops = (exercise - hold).positive();
                values[0] = hold.max(exercise) * owner;
                if let Some(([own, later @ ..], _)) =
                    values.get_mut(2 * date - 1..).map(<[Row]>::as_chunks_mut::<2>)
                {
                    *own = [exercise.at_least(0.0), stops * deflator * seen[1]];
                    later.iter_mut().for_each(|[_, chance]| *chance *= Row::ONE - stops);
                }
            },
        );
    }
}
