//! Seeded smiles, from clean to absurd.

use fastrand::Rng;

use super::*;
use crate::market::{Quote, QuoteRules, Strikes};
use crate::math::normal::density;
use crate::math::tape::{Tape, Taped};

/// A flat curve at this rate.
struct Flat(f64);

impl Inputs<f64> for Flat {
    fn vol(&self, _: usize, vol: f64) -> f64 {
        vol
    }

    fn log_discount(&self, time: f64) -> f64 {
        -self.0 * time
    }
}

impl<'t> Inputs<Taped<'t>> for (Flat, &[Taped<'t>]) {
    fn vol(&self, quote: usize, _: f64) -> Taped<'t> {
        self.1[quote]
    }

    fn log_discount(&self, time: f64) -> Taped<'t> {
        self.0.log_discount(time).into()
    }
}

#[derive(Clone, Debug)]
struct Case {
    time: f64,
    forward: f64,
    strikes: Vec<f64>,
    vols: Vec<f64>,
    rules: QuoteRules,
}

impl Case {
    /// With `wildness`, one quote may be this multiple or fraction of what it should be.
    fn draw(seed: u64, wildness: f64) -> Self {
        let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let mut pick = |choices: &[f64]| choices[rng.usize(..choices.len())];
        let (time, forward) =
            (pick(&[0.01, 0.1, 1.0, 5.0, 10.0, 30.0]), pick(&[0.005, 0.022, 0.04]));
        let (skew, bend, noise, wild) = (
            pick(&[-8.0, 0.0, 4.0, 12.0]),
            pick(&[0.0, 100.0, 600.0]),
            pick(&[0.0, 0.002, 0.02, 0.1]),
            pick(&[1.0, 1.0, 1.1, 1.0 / wildness, wildness]),
        );
        let (black, absolute, sabr) = (
            pick(&[0.0, 0.0, 1.0]) > 0.0,
            pick(&[0.0, 0.0, 1.0]) > 0.0,
            pick(&[-1.0, -1.0, -1.0, 0.0, 0.5]),
        );
        let half: &[f64] = [
            &[100.0, 200.0][..],
            &[25.0, 50.0, 100.0, 200.0],
            &[12.5, 25.0, 50.0, 75.0, 100.0, 150.0, 200.0, 300.0, 400.0, 500.0, 1000.0],
        ][rng.usize(..3)];
        let offsets = half
            .iter()
            .rev()
            .map(|bp| -1e-4 * bp)
            .chain([0.0])
            .chain(half.iter().map(|bp| 1e-4 * bp));
        let offsets: Vec<f64> = offsets.collect();
        let odd = rng.usize(..offsets.len());
        let vol = |(i, x): (usize, &f64)| {
            let clean = (1.0 + 2.0 * skew * x + (bend + skew * skew) * x * x).sqrt()
                * if black { 0.25 } else { 0.008 };
            (clean * (1.0 + noise * (rng.f64() - 0.5)) * if i == odd { wild } else { 1.0 })
                .min(if black { 4.0 } else { 0.1 })
        };
        let shift = 0.01;
        let rules = QuoteRules {
            vol_type: if black { VolType::Black { shift } } else { VolType::Normal },
            quotes: Quotes::Swaption,
            strikes: if absolute { Strikes::Absolute } else { Strikes::Offset },
            shapes: if sabr < 0.0 {
                Shapes::Spline
            } else {
                Shapes::Sabr(Backbone { beta: sabr, shift })
            },
            convention: None,
        };
        let strikes =
            offsets.iter().map(|offset| offset + if absolute { 0.03 } else { 0.0 }).collect();
        Self { time, forward, strikes, vols: offsets.iter().enumerate().map(vol).collect(), rules }
    }

    fn read<R: Real>(&self, forward: R, inputs: &impl Inputs<R>) -> Smile<R> {
        let quote = |(&strike, &vol)| Quote { expiry: self.time, tenor: 5.0, strike, vol };
        let vols =
            Vols::new(self.strikes.iter().zip(&self.vols).map(quote).collect(), self.rules.clone())
                .unwrap();
        vols.smile(
            &Place { expiry: self.time, time: self.time, forward, tenors: &[(5.0, 1.0.into())] },
            inputs,
        )
        .unwrap()
    }

    fn smile(&self) -> Smile {
        self.read(self.forward, &Flat(self.forward))
    }
}

fn seeds(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("BERMUDAN_CASES").map_or(1, |factor| factor.parse().unwrap())
}

#[test]
fn prices_are_convex_at_every_strike() {
    for seed in seeds(150) {
        let (case, step) = (Case::draw(seed, 3.0), 2e-4);
        let smile = case.smile();
        let put = |i: i32| {
            smile.time_value(case.forward + step * f64::from(i)) + step * f64::from(i.max(0))
        };
        for three in (-600..600).map(put).collect::<Vec<_>>().windows(3) {
            let rounding = 1e-12 * three[1] + 1e-18;
            let [down, up] = [three[1] - three[0], three[2] - three[1]];
            assert!(
                -rounding <= down && down <= up + rounding,
                "seed {seed}: {three:?} in {case:?}"
            );
        }
    }
}

#[test]
fn the_marginal_law_has_the_smiles_prices() {
    for seed in seeds(40) {
        let case = Case::draw(seed, 3.0);
        let (smile, step) = (case.smile(), 1e-3);
        let (marginal, size) = (Marginal::of(&smile), smile.time_value(case.forward));
        for strike in [-0.01, 0.0, 0.03].map(|offset| case.forward + offset) {
            let payoff = |x: f64| (marginal.rate(x) - strike).max(0.0) * density(x) * step;
            let call: f64 = (-9000..9000).map(|i| payoff(f64::from(i) * step)).sum();
            let miss = call - smile.time_value(strike) - (case.forward - strike).max(0.0);
            assert!(miss.abs() < 2e-5 * size, "seed {seed}: {miss:e} at {strike} in {case:?}");
        }
    }
}

#[test]
fn derivatives_agree_with_differences() {
    for seed in seeds(100) {
        let (case, tape, mut slopes) = (Case::draw(seed, 2.0), Tape::new(), Vec::new());
        let strike = case.forward
            + [-0.03, -0.004, 0.012, 0.05][seed as usize % 4] * case.time.sqrt().min(1.0);
        let (forward, quotes): (_, Vec<_>) =
            (tape.input(case.forward), case.vols.iter().map(|&vol| tape.input(vol)).collect());
        let vol = case.read(forward, &(Flat(case.forward), &quotes[..])).vol(strike.into());
        tape.unwind(vol, &mut slopes);
        for (i, input) in [&quotes[..], &[forward]]
            .concat()
            .iter()
            .enumerate()
            .rev()
            .step_by(1 + quotes.len() / 6)
        {
            let step = 1e-6 * input.value();
            let [up, down] = [step, -step].map(|step| {
                let mut moved = case.clone();
                *moved.vols.get_mut(i).unwrap_or(&mut moved.forward) += step;
                moved.read(moved.forward, &Flat(case.forward)).vol(strike)
            });
            let (slope, scale) = (input.slope(&slopes), vol.value() / input.value());
            let miss = (up - down) / (2.0 * step) - slope;
            assert!(
                miss.abs() < 1e-4 * (scale + slope.abs()),
                "seed {seed}, input {i}: {slope} is off by {miss:e} in {case:?}"
            );
        }
    }
}
