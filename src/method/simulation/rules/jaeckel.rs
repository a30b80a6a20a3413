//! Jäckel (2000): exercise where the first period's rate passes a hyperbola in the rate of the rest
//! of the swap. Its three parameters are the best on the training paths.
//!
//! The hyperbola p₁ + p₂ / (S + p₃) is written by its level, slope and bend at a typical S, which
//! keeps the search well scaled, and includes the straight line.

use super::super::observer::Extra;
use super::{Decision, Fitter, Sample, best_threshold};
use crate::base::error::Result;
use crate::math::vector::Row;

pub struct Jaeckel {
    pub receives: f64,
}

#[derive(Clone, Copy)]
struct Hyperbola {
    /// The row of the first period's rate. The next has that of the rest.
    row: usize,
    side: f64,
    centre: f64,
    /// The boundary's direction: 0 looks at the first rate alone, and a right angle at the rest.
    angle: f64,
    bend: f64,
    level: f64,
}

impl Hyperbola {
    fn scorer(&self) -> impl Fn(f64, f64) -> f64 {
        let (sine, cosine) = libm::sincos(self.angle);
        move |first, rest| {
            let distance = rest - self.centre;
            self.side * (cosine * first + sine * distance / (1.0 + self.bend * distance).max(0.05))
        }
    }
}

impl Fitter for Jaeckel {
    fn fit(&mut self, sample: &Sample) -> Result<Box<dyn Decision>> {
        let row = sample.observer.rows(Extra::Rates).start + 1;
        let paths = sample.in_the_money(|observation| [observation[row], observation[row + 1]])?;
        let mean = |value: &dyn Fn(f64) -> f64| {
            paths.iter().map(|path| value(path.0[1])).sum::<f64>() / paths.len().max(1) as f64
        };
        let centre = mean(&|rest| rest);
        let spread = mean(&|rest| (rest - centre).abs()).max(1e-6);
        let mut scores = sample.training.vec(paths.len())?;
        let mut tried = |curve: Hyperbola| {
            let score = curve.scorer();
            scores.clear();
            scores.extend(paths.iter().map(|&([first, rest], gain)| (score(first, rest), gain)));
            let (level, gain) = best_threshold(&scores);
            (Hyperbola { level, ..curve }, gain)
        };
        let mut best = tried(Hyperbola {
            row,
            side: -self.receives,
            centre,
            angle: 0.0,
            bend: 0.0,
            level: 0.0,
        });
        // A compass search, whose steps halve.
        for step in [0.8, 0.4, 0.4, 0.2, 0.2, 0.1, 0.05, 0.025] {
            for (turn, bend) in [(step, 0.0), (-step, 0.0), (0.0, 0.5 * step), (0.0, -0.5 * step)] {
                let moved = tried(Hyperbola {
                    angle: best.0.angle + turn,
                    bend: best.0.bend + bend / spread,
                    ..best.0
                });
                if moved.1 > best.1 {
                    best = moved;
                }
            }
        }
        Ok(Box::new(best.0))
    }
}

impl Decision for Hyperbola {
    fn margin(&self, observation: &[Row], _: &mut Vec<Row>) -> Row {
        observation[self.row].zip(observation[self.row + 1], self.scorer()) - self.level
    }
}
