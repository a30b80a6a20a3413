//! Two exercise dates, after Henrard (2003): one root, and one integral.
//!
//! On the first date the second right is a European, whose root is the same in every state. Where
//! the first right is used its value integrates exactly, which leaves one integral over the rest.

use super::Problem;
use crate::base::error::{Result, refuse};
use crate::base::memory::{self, Need};
use crate::math::normal::{cdf, density, quantile};
use crate::math::{quadrature, roots, vector};
use crate::model::European;

/// In deviations, from each flow's mass.
const REACH: f64 = 8.5;
const POINTS: Need =
    Need { what: "the points of the integral", fix: "set fewer points, or ask for less accuracy" };

/// With `points`, the integral takes that many of equal weight, as in the paper's section 6.
pub fn price(problem: &Problem, points: Option<usize>, accuracy: f64) -> Result<f64> {
    let mut european = European::default();
    let (first, second) = match &problem.decisions[..] {
        [] => return Ok(0.0),
        [only] => return Ok(problem.european(only.right, &mut european)),
        [first, second] => (first.right, second.right),
        more => refuse!(
            Unsupported,
            "scheme=canary takes two exercise dates, and the trade has {} that are live; use scheme=auto",
            more.len()
        ),
    };
    problem.check_log_stdev_for("scheme=canary")?;
    let (alone, [variance, later]) =
        (problem.european(second, &mut european), [first, second].map(|i| problem.variances[i]));
    if variance == 0.0 {
        return Ok(problem.live.value(first).max(alone));
    }
    let (deviation, step) = (variance.sqrt(), (later - variance).sqrt());
    let (exercised, held) = (problem.flows(first), problem.flows(second));
    // The state x is in deviations, under the measure of the last payment.
    let bond = |slot: usize, xs: &[f64]| {
        let log_stdev = problem.loadings[slot] * deviation;
        let mut values: Vec<f64> = xs.iter().map(|x| log_stdev * (x - 0.5 * log_stdev)).collect();
        vector::exp_in_place(&mut values);
        values
    };
    let hold = |xs: &[f64]| {
        let mut sums = vec![0.0; xs.len()];
        for &(slot, value) in &held {
            let means = xs.iter().map(|x| x * deviation + problem.loadings[slot] * step * step);
            let terms = bond(slot, xs).into_iter().zip(european.chances(means, later, step));
            sums.iter_mut()
                .zip(terms)
                .for_each(|(sum, (bond, chance))| *sum += value * bond * chance);
        }
        sums
    };
    let gain = |xs: &[f64]| {
        let mut gains: Vec<f64> = hold(xs).into_iter().map(|value| -value).collect();
        for &(slot, value) in &exercised {
            gains.iter_mut().zip(bond(slot, xs)).for_each(|(gain, bond)| *gain += value * bond);
        }
        gains
    };

    // A region thinner than this mesh is worth less than the accuracy.
    let (mesh, centre) = (3.0 * accuracy.cbrt(), problem.notice_loadings[first] * deviation);
    // A mark has a panel of points, and each of those is in a few lists.
    let count = points.unwrap_or(0) + 8 * ((centre + 2.0 * REACH) / mesh) as usize;
    let _claim = memory::claim(memory::size::<f64>(&[12, count]), &POINTS)?;
    let mut marks: Vec<f64> =
        (0..=((centre + 2.0 * REACH) / mesh) as usize).map(|i| i as f64 * mesh - REACH).collect();
    // The European bends within a few of its own deviations of its roots.
    let bends = european
        .roots(later)
        .flat_map(|root| (-16..=16).map(move |i| (root + 0.5 * step * f64::from(i)) / deviation));
    marks.extend(bends.filter(|x| (-REACH..centre + REACH).contains(x)));
    marks.sort_by(f64::total_cmp);

    let (gains, mut from, mut sum) = (gain(&marks), f64::NEG_INFINITY, 0.0);
    for i in 0..marks.len() {
        let exercises = gains[i] > 0.0;
        let to = match gains.get(i + 1) {
            Some(&next) if (next > 0.0) == exercises => continue,
            None => f64::INFINITY,
            Some(_) => roots::rising((marks[i], marks[i + 1]), f64::NAN, 1e-8, |x| {
                let (values, sign) = (gain(&[x, x + 1e-7]), if exercises { -1.0 } else { 1.0 });
                (sign * values[0], sign * (values[1] - values[0]) / 1e-7)
            }),
        };
        if exercises {
            let part = |&(slot, value): &(usize, f64)| {
                let log_stdev = problem.loadings[slot] * deviation;
                value * (cdf(to - log_stdev) - cdf(from - log_stdev))
            };
            sum += exercised.iter().map(part).sum::<f64>();
        } else {
            let (xs, weights): (Vec<f64>, Vec<f64>) = match points {
                Some(count) => equal_weights((from, to), centre, count).unzip(),
                None => {
                    gauss((from.max(-REACH), to.min(centre + REACH)), &marks).into_iter().unzip()
                }
            };
            sum += hold(&xs)
                .into_iter()
                .zip(weights)
                .map(|(value, weight)| value * weight)
                .sum::<f64>();
        }
        from = to;
    }
    Ok(sum.max(0.0))
}

/// Points and weights for an integral against the normal density, in panels between the marks.
fn gauss((from, to): (f64, f64), marks: &[f64]) -> Vec<(f64, f64)> {
    let inner = marks.iter().copied().filter(|&x| from < x && x < to);
    let ends: Vec<f64> = [from].into_iter().chain(inner).chain([to]).collect();
    ends.windows(2)
        .flat_map(|pair| quadrature::points(pair[0], pair[1], 1.0))
        .map(|(x, w)| (x, w * density(x)))
        .collect()
}

/// The same, with points of equal chance under the first date's own measure, whose mean is `centre`.
fn equal_weights(
    (from, to): (f64, f64),
    centre: f64,
    count: usize,
) -> impl Iterator<Item = (f64, f64)> {
    let (low, high) = (cdf(from - centre), cdf(to - centre));
    let share = (high - low) / count as f64;
    (0..count).map(move |i| {
        let x =
            centre + quantile((low + share * (i as f64 + 0.5)).clamp(1e-300, 1.0f64.next_down()));
        (x, share * libm::exp(centre * (0.5 * centre - x)))
    })
}
