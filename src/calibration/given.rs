//! Models whose parameters the user gives.

use super::family::{Family, LARGEST_LOGNORMAL_VOL, LARGEST_NORMAL_VOL};
use super::model::{Model, Source};
use crate::base::error::{Figure, Result, all_finite, finite, refuse};
use crate::base::limits;
use crate::dates::{Date, ascending};
use crate::market::Curves;
use crate::model::g2::G2Shape;
use crate::model::libor::{LiborTerms, Loadings};
use crate::model::{Dynamics, G2, Gaussian, Libor, check_mean_reversion};

impl Model {
    /// `vols[i]` applies up to `steps[i]`.
    pub fn with_parameters(
        curves: Curves,
        family: Family,
        mean_reversion: f64,
        steps: &[Date],
        vols: &[f64],
    ) -> Result<Self> {
        limits::at_most("volatilities", vols.len(), limits::EXERCISES)?;
        if steps.len() + 1 != vols.len() {
            refuse!(
                "there are {} vols and {} steps; pass at least one volatility, and one step fewer",
                vols.len(),
                steps.len()
            );
        }
        check_mean_reversion(mean_reversion)?;
        all_finite("vols", vols)?;
        let (kind, mend) = match family.elasticity_and_shift().0 {
            0.0 => ("normal", "pass 100 bp as 0.01"),
            1.0 => ("lognormal", "pass 20% as 0.2"),
            _ => ("partly lognormal", "pass 5% as 0.05"),
        };
        if let Some(i) = vols.iter().position(|vol| !(0.0..=family.largest_vol()).contains(vol)) {
            refuse!(
                "vols[{i}] is {}, but the model's volatility is a {kind} one from 0 to {}; {mend}",
                Figure(vols[i]),
                Figure(family.largest_vol())
            );
        }
        ascending("steps", steps)?;
        Ok(Self::one_factor(curves, family, mean_reversion, steps, vols))
    }

    pub(super) fn one_factor(
        curves: Curves,
        family: Family,
        mean_reversion: f64,
        steps: &[Date],
        vols: &[f64],
    ) -> Self {
        let times: Vec<f64> = steps.iter().map(|&date| curves.time(date)).collect();
        let dynamics =
            family.dynamics(Gaussian::new(family.reversion(mean_reversion, &curves), &times, vols));
        Self { curves, dynamics, steps: steps.to_vec(), source: Source::Given, family }
    }

    /// The shape's weights are the two volatilities.
    pub fn g2(curves: Curves, shape: G2Shape) -> Result<Self> {
        for (name, reversion) in ["a", "b"].into_iter().zip(shape.reversions) {
            check_mean_reversion(reversion).map_err(|error| error.within(name))?;
        }
        for (name, vol) in ["sigma", "eta"].into_iter().zip(shape.weights) {
            if !(0.0..=LARGEST_NORMAL_VOL).contains(&finite(name, vol)?) {
                refuse!(
                    "{name} is {}, but it is a normal volatility from 0 to {LARGEST_NORMAL_VOL}; pass 100 bp as 0.01",
                    Figure(vol)
                );
            }
        }
        if finite("rho", shape.correlation)?.abs() > 1.0 {
            refuse!("rho is {}; pass a correlation from -1 to 1", Figure(shape.correlation));
        }
        Ok(Self::of(curves, Dynamics::G2(G2::new(shape, &[], &[1.0]).into()), Source::Given))
    }

    pub fn libor(curves: Curves, terms: LiborTerms, loadings: Loadings) -> Result<Self> {
        terms.check()?;
        all_finite("loadings", &loadings.values)?;
        let vols = loadings.vols();
        if let Some(row) = vols.iter().position(|&vol| vol > LARGEST_LOGNORMAL_VOL) {
            refuse!(
                "row {row} of the loadings is a volatility of {}, but it is a lognormal one up to {LARGEST_LOGNORMAL_VOL}; pass 20% as 0.2",
                Figure(vols[row])
            );
        }
        let dynamics = Dynamics::Libor(Libor::new(&curves, terms, loadings)?.into());
        Ok(Self::of(curves, dynamics, Source::Given))
    }
}
