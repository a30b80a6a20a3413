//! The five schemes of Henrard (2008), on his cut grid and under his rolling forward measure.
//!
//! The state Y is sampled at one spacing on every date, and each step at 2p + 1 points. The last
//! right is his explicit European, whose root is found once. The values here are his W times
//! exp(H(θ) Y), which leaves each sum the same and keeps it from overflowing.

mod rules;

pub use rules::Rule;

use super::Problem;
use super::problem::Decision;
use crate::base::error::{Result, refuse};
use crate::base::memory::{self, Claim, Need};
use crate::base::{limits, progress};
use crate::math::grid::Grid;
use crate::math::normal::cdf;
use crate::math::vector::{self, Exponential, LANES};
use crate::model::European;
use crate::trade::FLOWS;

const GRID: Need =
    Need { what: "the nodes of Henrard's grid", fix: "set fewer points, or a smaller cut" };

#[derive(Clone, Copy, Debug)]
pub struct Scheme {
    pub rule: Rule,
    /// Whether exercise on the first date is integrated exactly.
    pub semi_analytic: bool,
    /// His p.
    pub points: usize,
    /// The half-width of the grid, in multiples of p. `None` covers the state.
    pub cut: Option<f64>,
}

/// A right after today.
struct ExerciseStep {
    /// Its flows' slots and present values.
    flows: Vec<(usize, f64)>,
    /// G of its notice date, and the deviation of the step that leads to it.
    loading: f64,
    deviation: f64,
    /// The sums of the steps' variances so far, times their G to the powers 0, 1 and 2.
    sums: [f64; 3],
}

impl ExerciseStep {
    /// A flow's value as a scale, and the slope of its logarithm in Y.
    fn bond(&self, value: f64, loading: f64) -> (f64, f64) {
        let [variance, first, second] = self.sums;
        (
            value * libm::exp(-0.5 * (second - loading * (2.0 * first - loading * variance))),
            loading - self.loading,
        )
    }
}

pub fn price(problem: &Problem, scheme: Scheme) -> Result<f64> {
    problem.check_log_stdev_for("Henrard's schemes")?;
    let certain =
        problem.decisions.partition_point(|decision| problem.variances[decision.right] == 0.0);
    let (now, later) = problem.decisions.split_at(certain);
    let value = match later {
        [] => 0.0,
        [only] => problem.european(only.right, &mut European::default()),
        _ => roll_back(problem, later, scheme)?,
    };
    Ok(now.iter().map(|decision| problem.live.value(decision.right)).fold(value.max(0.0), f64::max))
}

fn roll_back(problem: &Problem, decisions: &[Decision], scheme: Scheme) -> Result<f64> {
    let mut sums = [0.0; 3];
    let date = |decision: &Decision| {
        let (loading, step) =
            (problem.notice_loadings[decision.right], problem.variances[decision.right] - sums[0]);
        sums = [sums[0] + step, sums[1] + loading * step, sums[2] + loading * loading * step];
        ExerciseStep { flows: problem.flows(decision.right), loading, deviation: step.sqrt(), sums }
    };
    let (mut dates, mut kept) = (Vec::with_capacity(decisions.len()), Claim::default());
    for date in decisions.iter().map(date) {
        kept.keep(memory::size::<(usize, f64)>(&[date.flows.capacity()]), &FLOWS)?;
        dates.push(date);
    }
    let (grid, cut) = plan(problem, decisions, &dates, scheme)?;
    let _claim = memory::claim(memory::size::<f64>(&[8, grid.count]), &GRID)?;
    let (points, centre) = (scheme.points, -grid.first as usize);
    let inside = centre - cut..centre + cut + 1;

    let mut hold = last_european(problem, &dates, grid);
    for (k, date) in dates[..dates.len() - 1].iter().enumerate().rev() {
        progress::check(1.0 - k as f64 / dates.len() as f64)?;
        // Beyond the cut an option is worth its swap or nothing.
        hold[..inside.start].fill(0.0);
        hold[inside.end..].fill(0.0);
        let bonds =
            date.flows.iter().map(|&(slot, value)| date.bond(value, problem.loadings[slot]));
        let bonds: Vec<(f64, f64)> = bonds.collect();
        let mut exercise = vec![0.0; grid.count];
        vector::add_exponentials(
            &mut exercise,
            &bonds.iter().map(|&bond| on_grid(bond, grid)).collect::<Vec<_>>(),
        );
        let explicit = scheme.semi_analytic && k == 0;
        let samples = scheme.rule.sample(&exercise, &hold, explicit);
        let step = grid.spacing / date.deviation;
        let taps = scheme.rule.taps(points, step);

        let (first, count) = if k == 0 {
            (centre, LANES)
        } else {
            (inside.start, inside.len().next_multiple_of(LANES))
        };
        vector::convolve(
            &mut hold[first..first + count],
            &samples.values[first - points..],
            &taps,
            1.0,
        );
        if k == 0 {
            let chance = |shift: f64| -> f64 {
                let below = |position: f64| cdf((position - centre as f64) * step - shift);
                samples.exercised.iter().map(|&(from, to)| below(to) - below(from)).sum()
            };
            let part = |&(scale, slope): &(f64, f64)| {
                scale
                    * libm::exp(0.5 * (slope * date.deviation).powi(2))
                    * chance(slope * date.deviation)
            };
            return Ok(hold[centre] + if explicit { bonds.iter().map(part).sum() } else { 0.0 });
        }
        discount(&mut hold, date.loading - dates[k - 1].loading, grid);
    }
    unreachable!("the first date returns")
}

/// The grid, whose node at Y = 0 has an even index; and the nodes on each side inside the cut.
fn plan(
    problem: &Problem,
    decisions: &[Decision],
    dates: &[ExerciseStep],
    scheme: Scheme,
) -> Result<(Grid, usize)> {
    let (points, last) = (scheme.points as f64, &dates[dates.len() - 2]);
    // The chance left over beyond the points falls as fast as the best rule's error.
    let reach = (8.0 * libm::log(points)).sqrt();
    let widest = |date: &ExerciseStep| (reach + date.loading * date.deviation) * date.deviation;
    let spacing = dates[..dates.len() - 1].iter().map(widest).fold(0.0, f64::max) / points;
    if let Some(k) = dates.iter().position(|date| date.deviation < spacing) {
        let (notice, needed) = (
            problem.live.rights[decisions[k].right].notice,
            1.6 * points * spacing / dates[k].deviation,
        );
        let fix = if needed <= limits::POINTS as f64 {
            format!("points={needed:.0} or more")
        } else {
            "scheme=auto".into()
        };
        refuse!(
            Unsupported,
            "Henrard's one spacing is too wide for the small variance up to {notice}; use {fix}"
        );
    }
    let covering = |deviations: f64| (deviations * last.sums[0].sqrt() + last.sums[1]) / spacing;
    let cut = scheme.cut.map_or(covering(reach + 0.5), |multiple| multiple * points).ceil();
    if cut < covering(2.5) {
        let needed = covering(2.5) / points;
        refuse!(
            "the cut leaves out much of the state's range on this trade; use cut={needed:.1} or more, or leave it out"
        );
    }
    let flows: usize = dates.iter().map(|date| date.flows.len()).sum();
    if 2.0 * (cut + points) * (2.0 * points * dates.len() as f64 + flows as f64) > limits::GRID_WORK
        || cut > 1e6
    {
        refuse!(
            LimitExceeded,
            "Henrard's grid would take over {:e} operations; use fewer points",
            limits::GRID_WORK
        );
    }
    let half = (cut as usize + scheme.points + 2 * LANES).next_multiple_of(LANES);
    Ok((Grid { first: -(half as i64), count: 2 * half + LANES, spacing }, cut as usize))
}

fn on_grid((scale, slope): (f64, f64), grid: Grid) -> Exponential {
    Exponential { scale, start: slope * grid.position(0.0), step: slope * grid.spacing }
}

/// Multiplies by the bond from one date to the next, which is exp(slope Y) but for a constant.
fn discount(values: &mut [f64], slope: f64, grid: Grid) {
    let mut factors = vec![0.0; grid.count];
    vector::add_exponentials(&mut factors, &[on_grid((1.0, slope), grid)]);
    values.iter_mut().zip(factors).for_each(|(value, factor)| *value *= factor);
}

/// The last right's value on the date before it (his Theorem 4 and Lemma 3).
fn last_european(problem: &Problem, dates: &[ExerciseStep], grid: Grid) -> Vec<f64> {
    let [.., before, last] = dates else { unreachable!("there are two dates or more") };
    let (mut european, [variance, drift, _]) = (European::default(), last.sums);
    european.price(&last.flows, &problem.loadings, variance);
    let mut values = vec![0.0; grid.count];
    for &(slot, value) in &last.flows {
        let (scale, slope) = last.bond(value, problem.loadings[slot]);
        let shift = slope * last.deviation;
        let mut bond = vec![0.0; grid.count];
        vector::add_exponentials(
            &mut bond,
            &[on_grid((scale * libm::exp(0.5 * shift * shift), slope), grid)],
        );
        // The European's state is Y plus the drift between the two measures.
        let means =
            (0..grid.count).map(|node| grid.position(node as f64) + drift + shift * last.deviation);
        let chances = european.chances(means, variance, last.deviation);
        values
            .iter_mut()
            .zip(bond)
            .zip(chances)
            .for_each(|((sum, bond), chance)| *sum += bond * chance);
    }
    discount(&mut values, last.loading - before.loading, grid);
    values
}
