//! The rate of any coupon, as a mix of the LIBOR market model's forwards.

use super::dynamics::Libor;
use crate::model::ForwardRates;

impl Libor {
    /// Each forward that a rate moves with, and the slope of the logarithm of its growth for that forward's.
    /// Where the model has no forward that still moves, the nearest stands in.
    fn mix(&self, [start, end]: [f64; 2]) -> Vec<(usize, f64)> {
        let (Some(first), count) =
            (self.levels.iter().position(|&level| level > 0.0), self.levels.len())
        else {
            return Vec::new();
        };
        let slope = |(period, from, to): (isize, f64, f64)| {
            let i = period.clamp(first as isize, count as isize - 1) as usize;
            (i, self.levels[i] / self.growth(i) * (to - from) / (self.times[i + 1] - self.times[i]))
        };
        self.pieces(start, end).map(slope).collect()
    }
}

impl ForwardRates for Libor {
    fn lognormal_share(&self, times: [f64; 2]) -> f64 {
        self.mix(times).iter().map(|own| own.1).sum()
    }

    fn variance(&self, times: [f64; 2], until: f64) -> f64 {
        let (mix, mut sums, mut variance) =
            (self.mix(times), vec![0.0; self.loadings.factors], 0.0);
        let share: f64 = mix.iter().map(|own| own.1).sum();
        for (period, from, to) in self.pieces(0.0, until).filter(|_| share > 0.0) {
            sums.fill(0.0);
            for &(forward, slope) in &mix {
                let period = period.min(forward as isize - 1);
                let slope = slope / share * self.scales[forward] * self.pace(period);
                sums.iter_mut()
                    .zip(self.loading(forward, period).unwrap_or_default())
                    .for_each(|(sum, own)| *sum += slope * own);
            }
            variance += (to - from) * sums.iter().map(|sum| sum * sum).sum::<f64>();
        }
        variance
    }
}
