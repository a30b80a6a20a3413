//! Andersen (2000): exercise where the intrinsic value passes a barrier, or where it passes the
//! most valuable live European by one. Each date's barrier is the best on the training paths.

use super::super::observer::{EXERCISE, Extra, LATER_RIGHTS, NEXT, later_date};
use super::{Decision, Fitter, Sample, best_threshold};
use crate::base::error::Result;
use crate::math::normal::PEAK;
use crate::math::vector::{Row, widest};

pub struct Andersen {
    pub against_europeans: bool,
}

/// Bachelier's formula on a later right's value, with a deviation that is a line in that value.
struct European {
    row: usize,
    deviation: [f64; 2],
    least: f64,
}

struct Barrier {
    level: f64,
    europeans: Vec<European>,
}

impl Fitter for Andersen {
    fn fit(&mut self, sample: &Sample) -> Result<Box<dyn Decision>> {
        let mut barrier = Barrier { level: 0.0, europeans: Vec::new() };
        if self.against_europeans {
            let (first, last) =
                (sample.observer.rows(Extra::Later).start, sample.observer.last_date());
            let mut rights = vec![(NEXT, sample.date + 1)];
            rights.extend((0..LATER_RIGHTS).map(|i| (first + i, later_date(sample.date, i, last))));
            rights.dedup_by_key(|right| right.1);
            barrier.europeans = rights
                .into_iter()
                .map(|(row, date)| European::fit(sample, row, date))
                .collect::<Result<_>>()?;
        }
        let paths =
            sample.in_the_money(|observation| [barrier.margin(observation, &mut Vec::new())])?;
        barrier.level = best_threshold(
            &paths.into_iter().map(|([score], gain)| (score, gain)).collect::<Vec<_>>(),
        )
        .0;
        Ok(Box::new(barrier))
    }
}

impl European {
    /// `row` has the value of the right of `date`.
    fn fit(sample: &Sample, row: usize, date: usize) -> Result<Self> {
        let training = sample.training;
        let products = training.products(3, |block, columns| {
            let now = sample.observation(block)[row];
            let then = training.discount(block, sample.date, date)
                * training.observation(block, date)[EXERCISE];
            columns.copy_from_slice(&[Row::ONE, now, (then - now).map(f64::abs) * (0.5 / PEAK)]);
            true
        })?;
        let line = products.solve(1e-9);
        Ok(Self {
            row,
            deviation: [line[0], line[1]],
            least: 0.1 * products.get(2, 0) / products.get(0, 0) + 1e-30,
        })
    }
}

impl Decision for Barrier {
    fn margin(&self, observation: &[Row], _: &mut Vec<Row>) -> Row {
        widest(
            #[inline(always)]
            || {
                let mut most_valuable = Row::ZERO;
                for european in &self.europeans {
                    let value = observation[european.row];
                    let deviation = (value * european.deviation[1] + european.deviation[0])
                        .at_least(european.least);
                    let moneyness = value / deviation;
                    most_valuable = most_valuable.max(
                        value * moneyness.cdf()
                            + deviation * (moneyness * moneyness * -0.5).exp() * PEAK,
                    );
                }
                observation[EXERCISE] - most_valuable - self.level
            },
        )
    }
}
