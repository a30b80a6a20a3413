//! The passes over one grid: back for a value, and forward for its derivatives.

use super::kink;
use super::mesh::GRID;
use super::nonlinear::Beyond;
use super::scheme::{Delivery, Gradient, Scheme, add_multiple};
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::base::progress::Meter;
use crate::math::dot;

/// The multiplications that a value costs in a step.
const WORK: usize = 50;
/// A pass that would keep more values than this goes in laps, and repeats each when it is needed.
const VALUES_A_LAP: usize = 1 << 19;
/// A boundary is sought where the state's density is at least this part of its peak.
const RAREST_BOUNDARY: f64 = 1e-6;

/// Rights of which one may be used, by rising time.
#[derive(Clone, Copy)]
pub struct Rights<'a> {
    pub deliveries: &'a [Delivery],
    /// Whether each delivery is only what waiting for the next right gives up. The value is then the
    /// excess over using the first.
    pub are_forgone: bool,
    /// Empty, or for each delivery as a right's owner. Only what is forgone may be the other party's.
    pub owners: &'a [f64],
}

/// How much of a pass back is kept.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kept {
    Value,
    Margins,
    Everything,
}

pub struct Pass<'a> {
    rights: Rights<'a>,
    beyond: &'a Beyond,
    kept: Kept,
    pub value: f64,
    /// The level of the last right; the levels in a lap; and the lap that is kept.
    last: usize,
    lap_length: usize,
    lap: usize,
    /// The values with which each later lap starts, from the last back.
    checkpoints: Vec<Vec<f64>>,
    /// Within the lap, from its end back: each right's value of holding on less that of exercising,
    /// and the values on each level after today.
    margins: Vec<Vec<f64>>,
    values: Vec<Vec<f64>>,
    _claim: Claim,
}

impl<'a> Pass<'a> {
    pub fn new(
        scheme: &mut dyn Scheme,
        (rights, beyond): (Rights<'a>, &'a Beyond),
        kept: Kept,
    ) -> Result<Self> {
        let (deliveries, size) = (rights.deliveries, scheme.size());
        scheme.take(deliveries, kept == Kept::Everything)?;
        let last = deliveries.last().map_or(0, |own| scheme.mesh().level(own.time));
        let lap_length = (VALUES_A_LAP / size).max(last.isqrt()).min(last) + 1;
        let stored = if kept == Kept::Value { 0 } else { 2 * lap_length + last / lap_length };
        let mut pass = Self {
            _claim: memory::claim(memory::size::<f64>(&[stored, size + 8]), &GRID)?,
            rights,
            beyond,
            kept,
            value: 0.0,
            last,
            lap_length,
            lap: 0,
            checkpoints: Vec::new(),
            margins: Vec::new(),
            values: Vec::new(),
        };
        let mut values = vec![0.0; size];
        for lap in (1..=last / lap_length).rev() {
            pass.checkpoints.extend((kept > Kept::Value).then(|| values.clone()));
            pass.roll_back(scheme, (lap, Kept::Value), &mut values)?;
        }
        pass.roll_back(scheme, (0, kept), &mut values)?;
        pass.value = values[scheme.axis().middle() * scheme.lines()];
        pass._claim.settle();
        Ok(pass)
    }

    fn roll_back(
        &mut self,
        scheme: &mut dyn Scheme,
        (lap, kept): (usize, Kept),
        values: &mut Vec<f64>,
    ) -> Result<()> {
        let (Rights { deliveries, are_forgone, owners }, lines) = (self.rights, scheme.lines());
        let levels = lap * self.lap_length..((lap + 1) * self.lap_length).min(self.last + 1);
        let count = deliveries.partition_point(|own| scheme.mesh().level(own.time) < levels.end);
        let mut waiting = deliveries[..count].iter().enumerate().rev().peekable();
        let (mut delivered, mut meter) = (vec![0.0; values.len()], Meter::default());
        for level in levels.rev() {
            while let Some(delivery) =
                waiting.next_if(|own| scheme.mesh().level(own.1.time) == level)
            {
                scheme.deliver(delivery, &mut delivered);
                add_multiple(values, -1.0, &delivered);
                if are_forgone {
                    delivered.fill(0.0);
                }
                let (more, is_others) =
                    (self.beyond.of(delivery.0), owners.get(delivery.0) == Some(&-1.0));
                let turn = |values: &mut [f64]| {
                    values.iter_mut().filter(|_| is_others).for_each(|value| *value = -*value)
                };
                more.iter().for_each(|more| add_multiple(values, -1.0, more));
                turn(values);
                kink::add_positive_part(values, (lines, level == 0), &mut delivered);
                turn(&mut delivered);
                add_multiple(&mut delivered, 1.0, more[1]);
                std::mem::swap(values, &mut delivered);
                self.margins.extend((kept >= Kept::Margins).then(|| delivered.clone()));
            }
            if level > 0 {
                self.values.extend((kept == Kept::Everything).then(|| values.clone()));
                scheme.back(level - 1, values);
                meter.add(WORK * values.len(), || 1.0 - level as f64 / self.last as f64)?;
            }
        }
        Ok(())
    }

    /// Moves on to the lap of a level. All that was kept of earlier levels has been taken.
    fn reach(&mut self, scheme: &mut dyn Scheme, level: usize) -> Result<()> {
        while self.lap < level / self.lap_length {
            self.lap += 1;
            let mut values = self.checkpoints.pop().expect("each later lap has one");
            self.roll_back(scheme, (self.lap, self.kept), &mut values)?;
        }
        Ok(())
    }

    /// Those of each right in turn.
    fn next_margins(&mut self, scheme: &mut dyn Scheme, right: usize) -> Result<Vec<f64>> {
        let level = scheme.mesh().level(self.rights.deliveries[right].time);
        self.reach(scheme, level)?;
        Ok(self.margins.pop().expect("each right has them"))
    }

    /// Calls `each` with each right, the weights that arrive at it, and those that wait past it.
    fn carry_forward(
        &mut self,
        scheme: &mut dyn Scheme,
        mut each: impl FnMut(&mut dyn Scheme, usize, [&mut Vec<f64>; 2]),
    ) -> Result<()> {
        let (mut weights, mut level, mut meter) = (scheme.today(), 0, Meter::default());
        for (i, delivery) in self.rights.deliveries.iter().enumerate() {
            while level < scheme.mesh().level(delivery.time) {
                self.reach(scheme, level + 1)?;
                scheme.forward(level, &mut weights, self.values.pop().as_deref());
                meter.add(3 * WORK * weights.len(), || 1.0)?;
                level += 1;
            }
            let margins = self.next_margins(scheme, i)?;
            let mut waiting = kink::by_values(&margins, (scheme.lines(), level == 0), &weights);
            each(scheme, i, [&mut weights, &mut waiting]);
            weights = waiting;
        }
        Ok(())
    }

    /// Of a pass that kept everything, under a model with this many terms.
    pub fn gradient(mut self, scheme: &mut dyn Scheme, terms: usize) -> Result<Gradient> {
        let Rights { deliveries, are_forgone, .. } = self.rights;
        let flows = deliveries.iter().map(|own| vec![0.0; own.flows.len()]).collect();
        let mut gradient = Gradient { flows, log_discounts: Vec::new(), terms: vec![0.0; terms] };
        self.carry_forward(scheme, |scheme, i, [arriving, waiting]| {
            if are_forgone {
                arriving.fill(0.0);
            }
            add_multiple(arriving, -1.0, waiting);
            scheme.weigh((i, &deliveries[i]), arriving, &mut gradient);
        })?;
        scheme.finish(&mut gradient).map(|()| gradient)
    }

    /// The chance of each right's exercise under the forward measure of its date.
    pub fn probabilities(mut self, scheme: &mut dyn Scheme) -> Result<Vec<f64>> {
        let mut chances = Vec::new();
        self.carry_forward(scheme, |_, _, weights| {
            let [arriving, waiting] = weights.map(|own| own.iter().sum::<f64>());
            chances.push(arriving - waiting);
        })?;
        Ok(chances)
    }

    /// Each right, with each likely point at which its margin is zero, as weights on the values there.
    /// With two states, the second is at its mean given the first.
    pub fn boundary(mut self, scheme: &mut dyn Scheme) -> Result<Vec<(usize, Point)>> {
        let (lines, mut points) = (scheme.lines(), Vec::new());
        visit_weights(
            scheme,
            &mut Density::default(),
            self.rights.deliveries,
            |scheme, right, weights| {
                let margins = self.next_margins(scheme, right)?;
                let masses: Vec<f64> = weights.chunks(lines).map(|own| own.iter().sum()).collect();
                let density = |node: usize| masses[node] * scheme.axis().slopes[node];
                let least = RAREST_BOUNDARY * (0..masses.len()).map(density).fold(0.0, f64::max);
                let given = |node: usize, share: f64| {
                    let masses = &masses;
                    weights[node * lines..][..lines]
                        .iter()
                        .map(move |weight| share * weight / masses[node])
                };
                let margin = |node: usize| {
                    given(node, 1.0).zip(&margins[node * lines..]).map(|(a, b)| a * b).sum::<f64>()
                };
                for node in
                    (1..masses.len()).filter(|&node| density(node - 1).min(density(node)) > least)
                {
                    let (below, above) = (margin(node - 1), margin(node));
                    if (below > 0.0) != (above > 0.0) {
                        let part = below / (below - above);
                        let weights =
                            given(node - 1, 1.0 - part).chain(given(node, part)).collect();
                        points.push((right, Point { first: (node - 1) * lines, weights }));
                    }
                }
                Ok(())
            },
        )?;
        Ok(points)
    }
}

/// A place between two nodes.
pub struct Point {
    first: usize,
    weights: Vec<f64>,
}

impl Point {
    pub fn read(&self, values: &[f64]) -> f64 {
        dot(&self.weights, &values[self.first..])
    }
}

/// The weights of a level, with no exercise on the way. Today's are left empty.
#[derive(Clone, Default)]
pub struct Density {
    level: usize,
    weights: Vec<f64>,
}

/// Calls `each` with each delivery and the weights of its level.
pub fn visit_weights(
    scheme: &mut dyn Scheme,
    Density { level: reached, weights }: &mut Density,
    deliveries: &[Delivery],
    mut each: impl FnMut(&mut dyn Scheme, usize, &[f64]) -> Result<()>,
) -> Result<()> {
    if weights.is_empty() {
        *weights = scheme.today();
    }
    let mut meter = Meter::default();
    for (i, delivery) in deliveries.iter().enumerate() {
        let level = scheme.mesh().level(delivery.time);
        if let Some(known) = scheme.known_weights(level) {
            weights.copy_from_slice(known);
            *reached = level;
        }
        for step in std::mem::replace(reached, level)..level {
            scheme.forward(step, weights, None);
            meter.add(WORK * weights.len(), || i as f64 / deliveries.len() as f64)?;
        }
        each(scheme, i, weights)?;
    }
    Ok(())
}

/// The value of the right to each delivery alone.
pub fn europeans(
    scheme: &mut dyn Scheme,
    density: &mut Density,
    (deliveries, beyond): (&[Delivery], &Beyond),
) -> Result<Vec<f64>> {
    scheme.take(deliveries, false)?;
    let (mut values, mut prices) = (vec![0.0; scheme.size()], Vec::new());
    visit_weights(scheme, density, deliveries, |scheme, i, weights| {
        scheme.deliver((i, &deliveries[i]), &mut values);
        beyond.of(i).iter().for_each(|more| add_multiple(&mut values, 1.0, more));
        let mut taken = vec![0.0; values.len()];
        kink::add_positive_part(&values, (scheme.lines(), deliveries[i].time <= 0.0), &mut taken);
        prices.push(dot(weights, &taken));
        Ok(())
    })?;
    Ok(prices)
}
