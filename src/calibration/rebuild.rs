//! A model built again on a changed market, and the volatilities that can be changed.

use std::sync::Arc;

use super::markov::MarkovRecipe;
use super::model::{Model, Recipe, Source};
use crate::base::error::Result;
use crate::market::{Curves, Law, Vols};
use crate::model::{Dynamics, G2, Libor};

/// What a model is built again with. The default changes nothing.
#[derive(Default)]
pub struct Change {
    pub curves: Option<Curves>,
    pub mean_reversion: Option<f64>,
    /// One of [`Model::vega_inputs`], and what to add to it.
    pub vol: Option<(usize, f64)>,
}

pub struct VegaInput {
    pub vol: f64,
    /// What its vega is scaled to.
    pub unit: f64,
    /// False if the model cannot depend on it.
    pub counts: bool,
}

impl Model {
    /// Calibrated again to its quotes, if it has any.
    pub fn changed(&self, change: Change) -> Result<Self> {
        let (curves, family) =
            (change.curves.unwrap_or_else(|| self.curves.clone()), self.family.clone());
        // Each set of quotes takes its turn, in the order of `quotes`.
        let mut before = 0;
        let mut bumped = |vols: &Arc<Vols>| {
            let own = before..before + vols.quotes().len();
            before = own.end;
            match change.vol {
                Some((i, step)) if own.contains(&i) => vols.bumped(i - own.start, step).into(),
                _ => vols.clone(),
            }
        };
        let reversion = change.mean_reversion.unwrap_or(self.dynamics.reversion().base);
        match (&self.source, &self.dynamics) {
            (Source::Given, Dynamics::G2(model)) => {
                let mut shape = model.shape;
                shape.reversions[0] = reversion;
                change.vol.inspect(|&(i, step)| shape.weights[i] += step);
                Ok(Self::of(
                    curves,
                    Dynamics::G2(G2::new(shape, &[], &[1.0]).into()),
                    Source::Given,
                ))
            }
            (Source::Given, Dynamics::Libor(model)) => {
                let loadings = change.vol.map_or_else(
                    || model.loadings.clone(),
                    |(row, step)| model.loadings.bumped(row, step),
                );
                let dynamics =
                    Dynamics::Libor(Libor::new(&curves, model.terms.clone(), loadings)?.into());
                Ok(Self::of(curves, dynamics, Source::Given))
            }
            (Source::Given, dynamics) => {
                let mut vols = dynamics.vols().to_vec();
                change.vol.inspect(|&(i, step)| vols[i] += step);
                Ok(Self::one_factor(curves, family, reversion, &self.steps, &vols))
            }
            (Source::Basket(calibration), _) => {
                let recipe = calibration.recipe.clone();
                let mean_reversion = change.mean_reversion.or(recipe.mean_reversion);
                Self::calibrate_from(
                    curves,
                    family,
                    Recipe { vols: bumped(&recipe.vols), mean_reversion, ..recipe },
                    calibration.solved.as_ref(),
                )
            }
            (Source::Markov(fit), _) => {
                let recipe = MarkovRecipe {
                    vols: bumped(&fit.recipe.vols),
                    mean_reversion: reversion,
                    ..fit.recipe.clone()
                };
                Self::markov_functional(curves, family, recipe)
            }
            (Source::Libor(fit), _) => {
                let mut recipe = fit.recipe.clone();
                recipe.quotes.iter_mut().for_each(|vols| *vols = bumped(vols));
                Self::libor_calibrated_from(curves, recipe, Some(fit))
            }
        }
    }

    /// The sets of quotes that it was calibrated to.
    pub fn quotes(&self) -> &[Arc<Vols>] {
        match &self.source {
            Source::Given => &[],
            Source::Basket(calibration) => std::slice::from_ref(&calibration.recipe.vols),
            Source::Markov(fit) => std::slice::from_ref(&fit.recipe.vols),
            Source::Libor(fit) => &fit.recipe.quotes,
        }
    }

    /// Whether it moves smoothly with its inputs, far below a basis point. A search of several
    /// parameters does not find them to so many digits.
    pub fn is_smooth(&self) -> bool {
        match &self.source {
            Source::Given => true,
            Source::Basket(calibration) => {
                calibration.recipe.found.is_none()
                    && calibration.solved.as_ref().is_none_or(|solved| solved.solution.smooth)
            }
            Source::Markov(fit) => !fit.has_smile(),
            Source::Libor(fit) => fit.is_smooth(),
        }
    }

    /// What each of [`Self::vega_inputs`] has its vega scaled to.
    pub fn vega_units(&self) -> Vec<f64> {
        let own = |lognormal: bool| {
            if lognormal { Law::Black { shift: 0.0 } } else { Law::Normal }.vega_unit()
        };
        match (self.quotes(), &self.dynamics) {
            ([], Dynamics::Libor(_)) => vec![own(true); self.own_vols().len()],
            ([], _) => vec![own(self.family.elasticity_and_shift().0 > 0.0); self.own_vols().len()],
            (sets, _) => sets
                .iter()
                .flat_map(|vols| vec![vols.rules.law.vega_unit(); vols.quotes().len()])
                .collect(),
        }
    }

    fn own_vols(&self) -> Vec<f64> {
        match &self.dynamics {
            Dynamics::G2(model) => model.shape.weights.to_vec(),
            Dynamics::Libor(model) => model.loadings.vols(),
            dynamics => dynamics.vols().to_vec(),
        }
    }

    /// The quotes, or the model's own volatilities if it has none.
    pub fn vega_inputs(&self) -> Vec<VegaInput> {
        let mut inputs: Vec<(f64, bool)> = Vec::new();
        if self.quotes().is_empty() {
            inputs.extend(self.own_vols().into_iter().map(|vol| (vol, true)));
        }
        for (set, vols) in self.quotes().iter().enumerate() {
            let mut counts = vec![false; vols.quotes().len()];
            match &self.source {
                Source::Given => {}
                Source::Basket(own) => [&own.basket]
                    .into_iter()
                    .chain(&own.surface)
                    .for_each(|basket| basket.mark_quotes(vols, &mut counts)),
                Source::Markov(fit) => fit.mark_quotes(&mut counts),
                Source::Libor(fit) => {
                    fit.baskets_of(set).for_each(|basket| basket.mark_quotes(vols, &mut counts))
                }
            }
            inputs.extend(vols.quotes().iter().map(|quote| quote.vol).zip(counts));
        }
        inputs
            .into_iter()
            .zip(self.vega_units())
            .map(|((vol, counts), unit)| VegaInput { vol, unit, counts })
            .collect()
    }
}
