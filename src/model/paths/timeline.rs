//! The time steps of a simulation.

use std::ops::Range;

use super::process::PATH_TABLES;
use crate::base::error::Result;
use crate::base::limits;
use crate::base::memory;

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
    /// No step is much above `longest`. `ends` gives the times, between two others, at which one must end.
    pub fn new(notices: &[f64], longest: f64, ends: impl Fn(f64, f64) -> Vec<f64>) -> Result<Self> {
        let dates = [&[0.0], notices].concat();
        let (mut times, mut stops, mut start) = (Vec::new(), vec![0], 0.0);
        for &date in notices {
            for end in ends(start, date).into_iter().chain((date > start).then_some(date)) {
                let count = ((end - start) / longest - 0.05).ceil().max(1.0) as usize;
                limits::at_most(
                    "time steps",
                    times.len() + count,
                    limits::STEPS + limits::SIMULATED_EXERCISES,
                )?;
                memory::grow(&mut times, count, &PATH_TABLES)?;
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
