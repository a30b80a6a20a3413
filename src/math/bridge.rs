//! The Brownian bridge, which gives the first normals the most say over a path.

use std::collections::VecDeque;

use super::vector::{Row, widest};

/// A point of the path, from two that are known. Points count steps from the start.
struct Link {
    point: usize,
    known: [usize; 2],
    weights: [f64; 2],
    deviation: f64,
}

pub struct Bridge {
    links: Vec<Link>,
    /// One over the root of each step's length.
    scales: Vec<f64>,
}

impl Bridge {
    /// `times` rise from above zero. The point after `first` steps is set first, and then the last.
    pub fn new(times: &[f64], first: usize) -> Self {
        let time = |point: usize| point.checked_sub(1).map_or(0.0, |step| times[step]);
        let (mut links, mut gaps) = (Vec::new(), VecDeque::new());
        for (from, to) in
            [(0, first), (first, times.len())].into_iter().filter(|(from, to)| from < to)
        {
            let deviation = (time(to) - time(from)).sqrt();
            links.push(Link { point: to, known: [from; 2], weights: [1.0, 0.0], deviation });
            gaps.push_front((from, to));
        }
        while let Some((from, to)) = gaps.pop_front() {
            if to - from < 2 {
                continue;
            }
            let point = (from + to) / 2;
            let part = (time(point) - time(from)) / (time(to) - time(from));
            let deviation = (part * (time(to) - time(point))).sqrt();
            links.push(Link { point, known: [from, to], weights: [1.0 - part, part], deviation });
            gaps.extend([(from, point), (point, to)]);
        }
        let scales = (0..times.len()).map(|step| (time(step + 1) - time(step)).sqrt().recip());
        Self { links, scales: scales.collect() }
    }

    /// The step in whose place [`Self::apply`] expects the normal of this rank.
    pub fn step(&self, rank: usize) -> usize {
        self.links[rank].point - 1
    }

    /// Turns normals by rank into normals by step. Each step has a row for each of `factors`.
    pub fn apply(&self, rows: &mut [Row], factors: usize) {
        widest(
            #[inline(always)]
            || {
                for factor in 0..factors {
                    let place = |point: usize| (point - 1) * factors + factor;
                    for link in &self.links {
                        let mut value = rows[place(link.point)] * link.deviation;
                        for (&point, weight) in link.known.iter().zip(link.weights) {
                            if point > 0 {
                                value += rows[place(point)] * weight;
                            }
                        }
                        rows[place(link.point)] = value;
                    }
                    let mut before = Row::ZERO;
                    for (step, &scale) in self.scales.iter().enumerate() {
                        let now = rows[place(step + 1)];
                        rows[place(step + 1)] = (now - before) * scale;
                        before = now;
                    }
                }
            },
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn is_a_rotation_so_that_the_steps_stay_independent() {
        let times = [0.3, 1.0, 1.01, 2.0, 2.5, 4.0, 9.0];
        for first in [0, 2, 7] {
            let mut rows: Vec<Row> =
                (0..7).map(|step| Row::from_fn(|path| f64::from(path == step))).collect();
            Bridge::new(&times, first).apply(&mut rows, 1);
            for (i, j) in (0..49).map(|pair| (pair / 7, pair % 7)) {
                assert!(((rows[i] * rows[j]).sum() - f64::from(i == j)).abs() < 1e-12);
            }
        }
    }
}
