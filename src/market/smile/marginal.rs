//! The distribution of a rate at its expiry, under its annuity's measure, as a rising function of a standard normal.

use super::{Fitted, Shape, Smile};
use crate::market::{Payoff, VolType};
use crate::math::normal::{density, quantile};

/// A Black rate levels off, smoothly, this many deviations above its mass. That takes about 1e-9
/// of the forward from it.
const CEILING: f64 = 7.2;
/// A smile's table reaches this many deviations each way, and goes on in a line.
const REACH: f64 = 6.5;
/// The most that the normal, or the logarithm of the slope, moves from one row of the table to the next.
const STEP: f64 = 0.1;

#[derive(Clone, Debug)]
pub struct Marginal {
    vol_type: VolType,
    forward: f64,
    /// At the money.
    deviation: f64,
    /// Empty if there is no smile.
    rows: Vec<Row>,
}

#[derive(Clone, Copy, Debug)]
struct Row {
    /// The normal's value at which the rate is the forward plus `offset`.
    level: f64,
    offset: f64,
    /// Of the rate, for the normal.
    slope: f64,
}

impl Fitted<f64> {
    fn row(&self, offset: f64) -> Row {
        let (side, mut chance, mut height) = (offset.signum(), 0.0, 0.0);
        for (weight, part) in &self.parts {
            let own = part.distribution(offset, side);
            (chance, height) = (chance + weight * own.0, height + weight * own.1);
        }
        let level = -side * quantile(chance.clamp(1e-300, 1.0 - 1e-16));
        Row { level, offset, slope: density(level) / height.max(1e-300) }
    }

    /// From the forward outwards: up if `side` is 1, and down if it is -1.
    fn rows(&self, side: f64, deviation: f64) -> Vec<Row> {
        let knots: Vec<f64> = (0..self.target.knots.len()).map(|i| self.target.offset(i)).collect();
        let mut rows = vec![self.row(0.0)];
        while let last = rows[rows.len() - 1]
            && side * last.level < REACH
        {
            // No step passes over a knot, where the density may have a peak.
            let ahead = knots.iter().map(|knot| side * (knot - last.offset));
            let room = ahead.filter(|&gap| gap > 1e-9 * deviation).fold(f64::MAX, f64::min);
            let mut step = (0.9 * STEP * last.slope).min(room);
            rows.push(loop {
                let next = self.row(last.offset + side * step);
                let width = (next.level - last.level).abs();
                let lopsided = (2.0 * step / (width * (next.slope + last.slope)) - 1.0).abs();
                let change =
                    libm::log(next.slope / last.slope).abs().max(width).max(100.0 * lopsided);
                if change <= STEP || step < 1e-6 * deviation {
                    break next;
                }
                step *= (0.7 * STEP / change).max(0.1);
            });
        }
        rows
    }
}

impl Marginal {
    /// What it has allocated.
    pub fn bytes(&self) -> u64 {
        (size_of::<Row>() * self.rows.capacity()) as u64
    }

    pub fn of(smile: &Smile) -> Self {
        let (forward, deviation) = (smile.forward, smile.vol(smile.forward) * smile.time.sqrt());
        let mut rows = Vec::new();
        if let Shape::Fitted(fitted) = &smile.shape {
            rows.extend(fitted.rows(-1.0, deviation).into_iter().skip(1).rev());
            rows.extend(fitted.rows(1.0, deviation));
            rows.dedup_by(|later, earlier| later.level <= earlier.level);
        }
        Self { vol_type: smile.vol_type(), forward, deviation, rows }
    }

    pub fn has_smile(&self) -> bool {
        !self.rows.is_empty()
    }

    /// How far the rate's mass lies above the normal's, in deviations.
    pub fn skew(&self) -> f64 {
        if self.vol_type == VolType::Normal { 0.0 } else { self.deviation }
    }

    /// The rate when the normal is `x`.
    pub fn rate(&self, x: f64) -> f64 {
        match self.vol_type {
            _ if self.has_smile() => self.forward + self.offset(x),
            VolType::Normal => self.forward + self.deviation * x,
            VolType::Black { shift } => {
                // Unbounded rates compound, over many dates, into bonds that no grid can hold.
                let beyond =
                    Payoff { forward: x, strike: self.deviation + CEILING, receives: -1.0 };
                let x = x - if x > beyond.strike - 6.0 {
                    VolType::Normal.premium(beyond, 0.7).value
                } else {
                    0.0
                };
                self.forward
                    + (self.forward + shift)
                        * libm::expm1(self.deviation * (x - 0.5 * self.deviation))
            }
        }
    }

    /// By Hermite's cubic between rows.
    fn offset(&self, x: f64) -> f64 {
        let next = self.rows.partition_point(|row| row.level <= x);
        let low = self.rows[next.max(1) - 1];
        let Some(high) = self.rows.get(next).filter(|_| next > 0) else {
            return low.offset + low.slope * (x - low.level);
        };
        let (width, rise) = (high.level - low.level, high.offset - low.offset);
        let [start, end] =
            [low.slope, high.slope].map(|slope| (slope * width).min(3.0 * rise) - rise);
        let part = (x - low.level) / width;
        low.offset + part * (rise + (1.0 - part) * (start * (1.0 - part) - end * part))
    }
}
