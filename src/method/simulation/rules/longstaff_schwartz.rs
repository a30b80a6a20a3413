//! Longstaff and Schwartz (2001): the gain from exercising is regressed on a cubic in some
//! explanatory variables.
//!
//! Only paths count on which exercising could be right: it is worth more than nothing, and more than
//! the next right. Where two parties have rights, all paths do. A second regression, weighted towards the first one's boundary, decides near it.

use super::super::Regressors;
use super::super::observer::{EXERCISE, Extra, FAR, NEXT};
use super::super::training::quantiles;
use super::{Decision, Fitter, Sample};
use crate::base::error::Result;
use crate::math::regression::Triangle;
use crate::math::vector::{PATHS, Row, room, weighted, widest};

/// Variables are held within this many deviations, as a cubic runs wild where it saw no paths.
const REACH: f64 = 5.0;
/// The first variables have cubic terms, and the others only quadratic ones.
const CUBIC_VARIABLES: usize = 3;
const PATHS_PER_TERM: f64 = 8.0;
/// The share of the paths that are near the boundary.
const NEAR: f64 = 0.25;

struct Regression {
    rows: Vec<usize>,
    /// Of a constant and the variables.
    whitening: Triangle,
    /// After the constant and the variables, each term is the product of two earlier ones.
    products: Vec<(usize, usize)>,
    overall: Vec<f64>,
    /// Used where the overall gain is within twice `band` of zero.
    near: Vec<f64>,
    band: f64,
    /// The right's, if two parties have rights.
    owner: Option<f64>,
}

/// 1 where exercising could be right.
#[inline(always)]
fn candidates(observation: &[Row], owner: Option<f64>) -> Row {
    match owner {
        Some(_) => Row::ONE,
        None => (observation[EXERCISE] - observation[NEXT].at_least(0.0)).positive(),
    }
}

impl Regressors {
    fn rows(&self, sample: &Sample) -> Vec<usize> {
        let (observer, mut rows) = (sample.observer, Vec::new());
        rows.extend(self.exercise_value.then_some(EXERCISE));
        rows.extend([NEXT, FAR].into_iter().filter(|_| self.later_values));
        rows.extend(self.swap_rate.then(|| observer.rows(Extra::Rates).start));
        rows.extend(self.forward_rate.then(|| observer.rows(Extra::Rates).start + 1));
        rows.extend(self.factors.then(|| observer.rows(Extra::Factors)).into_iter().flatten());
        rows
    }
}

impl Fitter for Regressors {
    fn fit(&mut self, sample: &Sample) -> Result<Box<dyn Decision>> {
        let (training, rows, owner) =
            (sample.training, self.rows(sample), sample.observer.owner(sample.date));
        let moments = training.products(rows.len() + 1, |block, columns| {
            widest(
                #[inline(always)]
                || {
                    let observation = sample.observation(block);
                    columns[0] = candidates(observation, owner);
                    for (i, &row) in rows.iter().enumerate() {
                        columns[i + 1] = columns[0] * observation[row];
                    }
                    true
                },
            )
        })?;
        let count = moments.get(0, 0);
        let whitening = Triangle::new(rows.len() + 1, |i, j| moments.get(i, j) / count.max(1.0));
        let mut products = products(rows.len());
        products.truncate(((count / PATHS_PER_TERM) as usize).saturating_sub(rows.len() + 1));
        let mut regression = Regression {
            rows,
            whitening,
            products,
            overall: vec![1.0],
            near: Vec::new(),
            band: 0.0,
            owner,
        };
        if count == 0.0 {
            regression.whitening.0[0][0] = 1.0;
            return Ok(Box::new(regression));
        }
        regression.overall = regression.solve(sample)?;

        let (mut sizes, mut scratch) = (Vec::new(), Vec::new());
        for observation in (0..training.blocks()).map(|block| sample.observation(block)) {
            let (gain, wanted) =
                (regression.margin(observation, &mut scratch), candidates(observation, owner));
            sizes.extend(
                (0..PATHS).filter(|&path| wanted.0[path] > 0.0).map(|path| gain.0[path].abs()),
            );
            if sizes.len() > 500 {
                break;
            }
        }
        if count * NEAR > 2.0 * PATHS_PER_TERM * regression.terms() as f64 {
            regression.band = quantiles(sizes, [NEAR].into_iter())[0];
            regression.near = regression.solve(sample)?;
        }
        Ok(Box::new(regression))
    }
}

/// The terms of degree two and three, in that order.
fn products(variables: usize) -> Vec<(usize, usize)> {
    let mut products: Vec<(usize, usize)> =
        (1..=variables).flat_map(|j| (1..=j).map(move |i| (i, j))).collect();
    for square in 0..products.len() {
        let later = products[square].1..=variables.min(CUBIC_VARIABLES);
        products.extend(later.map(|variable| (variables + 1 + square, variable)));
    }
    products
}

impl Regression {
    fn terms(&self) -> usize {
        1 + self.rows.len() + self.products.len()
    }

    #[inline(always)]
    fn expand(&self, observation: &[Row], terms: &mut [Row]) {
        let linear = 1 + self.rows.len();
        terms[0] = Row::ONE;
        for (term, &row) in terms[1..].iter_mut().zip(&self.rows) {
            *term = observation[row];
        }
        self.whitening.whiten(terms);
        for term in &mut terms[1..linear] {
            *term = term.within(-REACH, REACH);
        }
        for (term, &(i, j)) in (linear..).zip(&self.products) {
            terms[term] = terms[i] * terms[j];
        }
    }

    /// Once there is a band, paths count for less the further they are from the boundary.
    fn solve(&self, sample: &Sample) -> Result<Vec<f64>> {
        let terms = self.terms();
        let products = sample.training.products(terms + 1, |block, columns| {
            widest(
                #[inline(always)]
                || {
                    let observation = sample.observation(block);
                    let mut weights = candidates(observation, self.owner);
                    if weights.sum() == 0.0 {
                        return false;
                    }
                    self.expand(observation, columns);
                    columns[terms] =
                        (observation[EXERCISE] - sample.hold[block]) * self.owner.unwrap_or(1.0);
                    if self.band > 0.0 {
                        let distance = weighted(&self.overall, columns) * self.band.recip();
                        weights = weights / (distance * distance + 1.0);
                    }
                    for column in columns {
                        *column *= weights;
                    }
                    true
                },
            )
        })?;
        Ok(products.solve(1e-6))
    }
}

impl Decision for Regression {
    fn margin(&self, observation: &[Row], scratch: &mut Vec<Row>) -> Row {
        widest(
            #[inline(always)]
            || {
                let terms = room(scratch, self.terms());
                self.expand(observation, terms);
                let (overall, near) = (weighted(&self.overall, terms), weighted(&self.near, terms));
                candidates(observation, self.owner)
                    * overall.zip(near, |overall, near| {
                        if overall.abs() < 2.0 * self.band { near } else { overall }
                    })
            },
        )
    }
}
