//! An exercise rule with its hedge: fitted from the last date back, and followed along fresh paths.

use std::ops::Range;

use super::control_variate::ControlVariate;
use super::observer::{DEFLATOR, EXERCISE, Observer, PathBlock};
use super::rules::{Decision, Fitter, Sample};
use super::training::Training;
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::base::progress;
use crate::math::vector::{PATHS, Row, widest};
use crate::model::paths::PATH_TABLES;

/// For a hedge, and a decision of a few numbers.
const BYTES_A_STAGE: u64 = 4096;

pub struct Policy {
    /// For each date but the last. Today has a hedge, and no decision.
    stages: Vec<(ControlVariate, Option<Box<dyn Decision>>)>,
    /// The method's own value on the paths that it was fitted to.
    pub training_price: f64,
    /// The rows of scratch that its decisions use.
    scratch: usize,
    owners: Vec<Option<f64>>,
    _claim: Claim,
}

/// Gives the normals of some rows of a path, which are asked for in order.
pub trait Noise {
    fn rows(&mut self, rows: Range<usize>) -> &[Row];
}

impl Noise for &[Row] {
    fn rows(&mut self, rows: Range<usize>) -> &[Row] {
        &self[rows]
    }
}

/// 1 on the paths that exercise. Where two parties have rights, `owner` is this one's, and may take a loss to
/// forestall the other.
#[inline(always)]
fn exercises(
    (decision, owner): (Option<&dyn Decision>, Option<f64>),
    observation: &[Row],
    alive: Row,
    scratch: &mut Vec<Row>,
) -> Row {
    let open = match (decision, owner) {
        (Some(_), Some(_)) => alive,
        (None, Some(owner)) => alive * (observation[EXERCISE] * owner).positive(),
        (_, None) => alive * observation[EXERCISE].positive(),
    };
    match decision {
        Some(decision) if open.sum() > 0.0 => {
            open * decision.margin(observation, scratch).positive()
        }
        _ => open,
    }
}

impl Policy {
    pub fn fit(observer: &Observer, training: &Training, fitter: &mut dyn Fitter) -> Result<Self> {
        let last = observer.last_date();
        let owner = observer.owner(last).unwrap_or(1.0);
        let mut values = training.map(|block, _| {
            (training.observation(block, last)[EXERCISE] * owner).at_least(0.0) * owner
        })?;
        let (mut stages, mut own_price) = (Vec::with_capacity(last), None);
        let mut claim = Claim::default();
        for date in (0..last).rev() {
            let stage = || -> Result<_> {
                let hedge = ControlVariate::fit(training, (date, observer.settles()), &values)?;
                let (gains, hold): (Vec<Row>, Vec<Row>) = training
                    .map(|block, scratch| {
                        widest(
                            #[inline(always)]
                            || {
                                let gain = hedge.gain(
                                    training.observation(block, date),
                                    training.observation(block, date + 1),
                                    scratch,
                                );
                                (
                                    gain,
                                    training.discount(block, date, date + 1) * values[block] - gain,
                                )
                            },
                        )
                    })?
                    .into_iter()
                    .unzip();
                let sample = Sample { observer, training, date, hold: &hold, gains: &gains };
                if date == 0 {
                    own_price = fitter.price(&sample);
                    return Ok((hedge, None, hold));
                }
                let decision = fitter.fit(&sample)?;
                let values = training.map(|block, scratch| {
                    widest(
                        #[inline(always)]
                        || {
                            let observation = training.observation(block, date);
                            hold[block]
                                + exercises(
                                    (Some(&*decision), observer.owner(date)),
                                    observation,
                                    Row::ONE,
                                    scratch,
                                ) * (observation[EXERCISE] - hold[block])
                        },
                    )
                })?;
                Ok((hedge, Some(decision), values))
            };
            let (hedge, decision, earlier) =
                progress::part((last - 1 - date) as f64 / last as f64, 1.0 / last as f64, stage)?;
            let (bytes, need) = decision.as_ref().map_or((0, &PATH_TABLES), |own| own.memory());
            claim.keep(bytes + BYTES_A_STAGE, need)?;
            stages.push((hedge, decision));
            values = earlier;
        }
        stages.reverse();
        let mean = values.iter().map(|row| row.sum()).sum::<f64>() / (values.len() * PATHS) as f64;
        let training_price = own_price.unwrap_or(mean);
        let owners = (1..=last).map(|date| observer.owner(date)).collect();
        Ok(Self { stages, training_price, scratch: fitter.scratch(), owners, _claim: claim })
    }

    /// Of a block of paths that follows it.
    pub fn block_bytes(&self, observer: &Observer) -> u64 {
        observer.block_bytes() + memory::size::<Row>(&[self.scratch])
    }

    pub fn hedge(&self, date: usize) -> &ControlVariate {
        &self.stages[date].0
    }

    /// 1 on the paths of `alive` that exercise on a date after today.
    #[inline(always)]
    pub fn exercises(&self, date: usize, path_block: &mut PathBlock, alive: Row) -> Row {
        let decision = self.stages.get(date).and_then(|stage| stage.1.as_deref());
        exercises(
            (decision, self.owners[date - 1]),
            &path_block.observation,
            alive,
            &mut path_block.scratch,
        )
    }

    /// The present value on each path of holding on at `from` and then following the rule. `each` is
    /// told of each date, with the paths that reach it and those that exercise there.
    pub fn follow(
        &self,
        (observer, controls): (&Observer, bool),
        (from, path_block): (usize, &mut PathBlock),
        noise: &mut dyn Noise,
        each: &mut dyn FnMut(usize, &mut PathBlock, [&Row; 2]),
    ) -> Row {
        widest(
            #[inline(always)]
            || {
                let (mut total, mut alive) = (Row::ZERO, Row::ONE);
                for date in from + 1..=observer.last_date() {
                    observer.advance(date, path_block, noise.rows(observer.normals_to(date)));
                    if controls {
                        let gain = self.hedge(date - 1).gain(
                            &path_block.before,
                            &path_block.observation,
                            &mut path_block.scratch,
                        );
                        total -= alive * path_block.before[DEFLATOR] * gain;
                    }
                    let stops = self.exercises(date, path_block, alive);
                    total +=
                        stops * path_block.observation[DEFLATOR] * path_block.observation[EXERCISE];
                    each(date, path_block, [&alive, &stops]);
                    alive -= stops;
                    if alive.sum() == 0.0 {
                        break;
                    }
                }
                total
            },
        )
    }
}
