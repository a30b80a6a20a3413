//! The time steps of a simulation.

use std::ops::Range;

use crate::base::error::Result;
use crate::base::limits;
use crate::model::Dynamics;

/// The most variance of a lognormal forward in one step, at which predictor-corrector's bias is
/// some 0.01 bp. Log-Euler takes the same steps.
const STEP_VARIANCE: f64 = 0.04;
/// Ritchken-Sankarasubramanian's volatility is read at the start of steps this long, in years.
const RITCHKEN_STEP: f64 = 1.0 / 12.0;

#[derive(Clone, Debug)]
pub struct Timeline {
    /// Years to each date on which values are wanted. The first is today.
    pub dates: Vec<f64>,
    /// Years to the end of each step.
    pub times: Vec<f64>,
    /// How many steps lie before each date.
    stops: Vec<usize>,
}

impl Timeline {
    /// `steps` asks for about that many in all, in place of as many as the model's accuracy needs.
    pub fn new(dynamics: &Dynamics, notices: &[f64], steps: Option<usize>) -> Result<Self> {
        let dates = [&[0.0], notices].concat();
        let longest = match (steps, dynamics) {
            (Some(steps), _) => dates[dates.len() - 1] / steps as f64,
            (None, Dynamics::Libor(model)) => {
                let vol = model.stepping_vol.unwrap_or_else(|| model.largest_vol());
                (STEP_VARIANCE / vol.powi(2)).max(0.05)
            }
            (None, Dynamics::Ritchken(model)) if model.elasticity > 0.0 => RITCHKEN_STEP,
            (None, _) => f64::MAX,
        };
        let (mut times, mut stops, mut start) = (Vec::new(), vec![0], 0.0);
        for &date in notices {
            let mut ends = Vec::new();
            if let Dynamics::Libor(model) = dynamics {
                // A reset within days of a notice date shares its step, which halves a real trade's.
                let near = (0.15
                    * model.times.windows(2).map(|pair| pair[1] - pair[0]).fold(0.0, f64::max))
                .min(0.03);
                ends.extend(
                    model
                        .pieces(start, date)
                        .map(|piece| piece.2)
                        .filter(|end| end - start > near && date - end > near),
                );
            }
            for end in ends.into_iter().chain((date > start).then_some(date)) {
                let count = ((end - start) / longest - 0.05).ceil().max(1.0) as usize;
                limits::at_most(
                    "time steps",
                    times.len() + count,
                    limits::STEPS + limits::SIMULATED_EXERCISES,
                )?;
                times.extend((1..count).map(|i| start + (end - start) * i as f64 / count as f64));
                times.push(end);
                start = end;
            }
            stops.push(times.len());
        }
        Ok(Self { dates, times, stops })
    }

    /// The same steps, seen from a later day on which these are the years to the same notice dates.
    pub fn moved_to(&self, notices: &[f64]) -> Self {
        let mut moved = Self { dates: [&[0.0], notices].concat(), ..self.clone() };
        for date in 1..self.dates.len() {
            let (from, to) = (moved.dates[date - 1], moved.dates[date]);
            let steps = &mut moved.times[self.steps_to(date)];
            steps
                .iter_mut()
                .for_each(|time| *time = (*time + (to - self.dates[date])).clamp(from, to));
            steps.last_mut().into_iter().for_each(|time| *time = to);
        }
        moved
    }

    /// The steps from the date before.
    pub fn steps_to(&self, date: usize) -> Range<usize> {
        self.stops[date - 1]..self.stops[date]
    }

    /// The start and end of each step.
    pub fn steps(&self) -> impl Iterator<Item = (f64, f64)> {
        [0.0].iter().chain(&self.times).copied().zip(self.times.iter().copied())
    }

    pub fn length(&self, step: usize) -> f64 {
        self.times[step] - step.checked_sub(1).map_or(0.0, |before| self.times[before])
    }

    pub fn end(&self) -> f64 {
        self.dates[self.dates.len() - 1]
    }
}
