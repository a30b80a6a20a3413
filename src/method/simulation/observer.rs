//! Moves a block of paths from one exercise date to the next, and records what is seen there.
//!
//! Date 0 is today, and date d is the notice date of right d - 1. What is seen on a date, its observation,
//! is some rows. Its values are in units that the deflator turns into present values.

use std::ops::Range;
use std::sync::Arc;

use super::transition::{self, Transition};
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::math::vector::{Row, weighted, widest};
use crate::method::contract::{Contract, SwapLegs};
use crate::model::paths::{BondWeights, PATH_TABLES, Process, Timeline};

pub const DEFLATOR: usize = 0;
/// The one standard normal that did most to move the exercise value since the date before.
pub const SHOCK: usize = 1;
/// The values of this date's right, of the next, and of a far one.
pub const EXERCISE: usize = 2;
pub const NEXT: usize = 3;
pub const FAR: usize = 4;
/// The value of the right that was far on the date before.
pub const WAS_FAR: usize = 5;
const USUAL_ROWS: usize = 6;
/// The row of [`Extra::Settled`], which comes first.
pub const SETTLED: usize = USUAL_ROWS;

pub const LATER_RIGHTS: usize = 4;
const SEEN_FACTORS: usize = 4;

/// Rows that only some rules and measures need.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Extra {
    /// The part of the date's right that is a settlement, and so no martingale.
    Settled,
    /// The values of the rights of [`later_date`].
    Later,
    /// The swap's rate, that of its first period, and that of the rest.
    Rates,
    /// Cash on the notice date, and the money-market account on the next, each over its forward value.
    Cash,
    /// The first Brownian motions.
    Factors,
    /// The rows of a [`Transition`], with all of the state or only the next rate.
    Transition { joint: bool },
}

pub struct Observer {
    pub process: Box<dyn Process>,
    pub timeline: Timeline,
    extras: Vec<(Extra, Range<usize>)>,
    portfolios: usize,
    /// Each right's, if two parties have rights.
    owners: Vec<f64>,
    /// Each normal's weight in the shock.
    shock: Vec<f64>,
    transition: Option<Transition>,
    /// The bytes of a [`PathBlock`], before any scratch of a rule's.
    block_bytes: u64,
    claims: [Claim; 2],
}

/// A block of paths on some date, with buffers.
#[derive(Clone, Default)]
pub struct PathBlock {
    pub state: Vec<Row>,
    pub observation: Vec<Row>,
    /// The observation of the date before.
    pub before: Vec<Row>,
    pub scratch: Vec<Row>,
    values: Vec<Row>,
}

/// The `i`th of some dates after the next, ever further apart. None is after `last`.
pub fn later_date(date: usize, i: usize, last: usize) -> usize {
    let gap = libm::pow((last - date) as f64, (i + 1) as f64 / (LATER_RIGHTS + 1) as f64);
    (date + (gap.round() as usize).max(i + 2)).min(last)
}

fn far_date(date: usize, last: usize) -> usize {
    (date + ((last - date) / 3).max(2)).min(last)
}

/// The dates whose rights are in the rows from [`EXERCISE`] to [`WAS_FAR`]. Today and the date
/// after the last have none.
pub fn seen_dates(date: usize, last: usize) -> [usize; 4] {
    [date, date + 1, far_date(date, last), far_date(date.max(1) - 1, last)]
}

impl Observer {
    pub fn new(contract: &Contract, timeline: Timeline, extras: &[Extra]) -> Result<Self> {
        let settles = contract.live.trade.par_yield.is_some();
        let extras: &[Extra] =
            &[if settles { &[Extra::Settled][..] } else { &[] }, extras].concat();
        let swaps = match extras.contains(&Extra::Rates) {
            true => SwapLegs::of_rights(contract.live, contract.curves, 0..contract.flows.len())?,
            false => Vec::new(),
        };
        let portfolios = portfolios(contract, &timeline, extras, &swaps);
        let (count, last) = (portfolios[0].len(), contract.flows.len());
        let rights = |date: usize| {
            let later = (0..LATER_RIGHTS)
                .filter(|_| extras.first() == Some(&Extra::Later))
                .map(|i| later_date(date, i, last));
            let dates = seen_dates(date, last).into_iter().chain(later);
            dates.map(|date| date.checked_sub(1).filter(|&right| right < last)).collect()
        };
        let process = contract.process(
            (&timeline, portfolios),
            &rights,
            settles.then_some(SETTLED - EXERCISE),
        )?;
        // The timeline, and the shock's weights, which grow by doubling.
        let tables = memory::claim(
            memory::size::<f64>(&[timeline.times.len(), 1 + 2 * process.factors()]),
            &PATH_TABLES,
        )?;
        // A transition has two rows for each coordinate, in two observations, and copies the state.
        let copies = if extras.contains(&Extra::Transition { joint: true }) { 3 } else { 1 };
        let block_bytes = memory::size::<Row>(&[copies, process.rows() + process.factors() + 64]);
        // For today's block, and for one that is moved on from it.
        let blocks = memory::claim(2 * block_bytes, &PATH_TABLES)?;
        let mut observer = Self {
            block_bytes,
            claims: [tables, blocks],
            process,
            timeline,
            extras: Vec::new(),
            portfolios: count,
            owners: contract
                .live
                .rights
                .iter()
                .filter(|_| contract.live.trade.has_two_parties)
                .map(|right| right.owner)
                .collect(),
            shock: Vec::new(),
            transition: None,
        };
        observer.shock = transition::shock_weights(&*observer.process, &observer.timeline);
        observer.claims[0].settle();
        for &extra in extras {
            let rows = match extra {
                Extra::Settled => 1,
                Extra::Later => LATER_RIGHTS,
                Extra::Rates => 3,
                Extra::Cash => 2,
                Extra::Factors => observer.process.factors().min(SEEN_FACTORS),
                Extra::Transition { joint } => observer
                    .transition
                    .insert(Transition::new(
                        contract,
                        &*observer.process,
                        &observer.timeline,
                        joint,
                    )?)
                    .rows(),
            };
            observer.extras.push((extra, observer.width()..observer.width() + rows));
        }
        Ok(observer)
    }

    /// Whether its observations have the row [`SETTLED`].
    pub fn settles(&self) -> bool {
        self.extras.first().is_some_and(|own| own.0 == Extra::Settled)
    }

    /// That of a date's right, if two parties have rights.
    pub fn owner(&self, date: usize) -> Option<f64> {
        self.owners.get(date - 1).copied()
    }

    pub fn block_bytes(&self) -> u64 {
        self.block_bytes
    }

    /// The rows of a observation.
    pub fn width(&self) -> usize {
        self.extras.last().map_or(USUAL_ROWS, |extra| extra.1.end)
    }

    pub fn rows(&self, extra: Extra) -> Range<usize> {
        self.extras
            .iter()
            .find(|own| own.0 == extra)
            .expect("the observer was asked for it")
            .1
            .clone()
    }

    pub fn last_date(&self) -> usize {
        self.timeline.dates.len() - 1
    }

    /// The rows of a path's normals that lead to a date.
    pub fn normals_to(&self, date: usize) -> Range<usize> {
        let (steps, factors) = (self.timeline.steps_to(date), self.process.factors());
        steps.start * factors..steps.end * factors
    }

    /// Today's paths.
    pub fn start(&self) -> PathBlock {
        let mut block = PathBlock {
            state: self.process.start().into_iter().map(Row::all).collect(),
            observation: vec![Row::ZERO; self.width()],
            before: vec![Row::ZERO; self.width()],
            values: vec![Row::ZERO; self.portfolios],
            scratch: Vec::new(),
        };
        self.observe(0, &mut block, &[]);
        block
    }

    /// From the date before, with the rows of [`Self::normals_to`].
    pub fn advance(&self, date: usize, block: &mut PathBlock, normals: &[Row]) {
        for (step, normals) in
            self.timeline.steps_to(date).zip(normals.chunks(self.process.factors()))
        {
            self.process.advance(step, &mut block.state, normals);
        }
        std::mem::swap(&mut block.observation, &mut block.before);
        self.observe(date, block, normals);
        block.observation[SHOCK] = weighted(&self.shock[self.normals_to(date)], normals);
    }

    fn observe(&self, date: usize, block: &mut PathBlock, normals: &[Row]) {
        let PathBlock { state, observation, before, scratch, values } = block;
        if self.portfolios == USUAL_ROWS - EXERCISE {
            observation[DEFLATOR] =
                self.process.value(date, state, &mut observation[EXERCISE..USUAL_ROWS], scratch);
        } else {
            observation[DEFLATOR] = self.process.value(date, state, values, scratch);
            observation[EXERCISE..USUAL_ROWS].copy_from_slice(&values[..USUAL_ROWS - EXERCISE]);
        }
        let mut values = &values[USUAL_ROWS - EXERCISE..];
        let mut take =
            |count: usize| values.split_off(..count).expect("each extra has its portfolios");
        for (extra, rows) in &self.extras {
            let (observation, before) = (&mut observation[rows.clone()], &before[rows.clone()]);
            match extra {
                Extra::Settled => observation.copy_from_slice(take(1)),
                Extra::Later => observation.copy_from_slice(take(LATER_RIGHTS)),
                Extra::Rates => {
                    let legs = take(4);
                    widest(
                        #[inline(always)]
                        || {
                            let rate =
                                |annuity: Row, floating: Row| floating / annuity.at_least(1e-100);
                            observation[0] = rate(legs[0] + legs[2], legs[1] + legs[3]);
                            observation[1] = rate(legs[0], legs[1]);
                            observation[2] = rate(legs[2], legs[3]);
                        },
                    );
                }
                Extra::Cash => {
                    let bonds = take(2);
                    observation[0] = bonds[0];
                    observation[1] = if date == 0 {
                        Row::ONE
                    } else {
                        before[1] * bonds[0] / bonds[1].at_least(1e-100)
                    };
                }
                Extra::Factors if date == 0 => {}
                Extra::Factors => {
                    observation.copy_from_slice(before);
                    let steps = self.timeline.steps_to(date);
                    for (step, normals) in steps.zip(normals.chunks(self.process.factors())) {
                        let root = self.timeline.length(step).sqrt();
                        observation
                            .iter_mut()
                            .zip(normals)
                            .for_each(|(motion, &normal)| *motion += normal * root);
                    }
                }
                Extra::Transition { .. } => {
                    let transition =
                        self.transition.as_ref().expect("it was made with the observer");
                    transition.observe(
                        (&*self.process, &self.timeline),
                        date,
                        state,
                        observation,
                        scratch,
                    );
                }
            }
        }
    }
}

impl PathBlock {
    /// Puts every path where the paths of `other` are.
    pub fn copy(&mut self, other: &Self) {
        self.state.copy_from_slice(&other.state);
        self.observation.copy_from_slice(&other.observation);
    }

    /// Puts every path where one path of `other` is.
    pub fn branch_from(&mut self, other: &Self, path: usize) {
        for (own, other) in
            [(&mut self.state, &other.state), (&mut self.observation, &other.observation)]
        {
            own.iter_mut().zip(other).for_each(|(own, other)| *own = Row::all(other.0[path]));
        }
    }
}

pub fn portfolios(
    contract: &Contract,
    timeline: &Timeline,
    extras: &[Extra],
    swaps: &[SwapLegs],
) -> Vec<Vec<BondWeights>> {
    let (last, nothing): (_, BondWeights) = (contract.flows.len(), Arc::new([]));
    let right = |date: usize| contract.flows.get(date.wrapping_sub(1)).unwrap_or(&nothing).clone();
    let of_date = |date: usize| {
        let mut all = seen_dates(date, last).map(right).to_vec();
        for extra in extras {
            match extra {
                Extra::Settled => all.push(nothing.clone()),
                Extra::Later => {
                    all.extend((0..LATER_RIGHTS).map(|i| right(later_date(date, i, last))))
                }
                Extra::Rates => {
                    let swap = &swaps[date.max(1) - 1];
                    all.extend(swap.first_period.iter().chain(&swap.rest).cloned());
                }
                Extra::Cash => all.extend(
                    [date, last.min(date + 1)]
                        .map(|date| BondWeights::from([(timeline.dates[date], 1.0)])),
                ),
                Extra::Factors | Extra::Transition { .. } => {}
            }
        }
        all
    };
    (0..=last).map(of_date).collect()
}
