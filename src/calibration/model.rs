//! A model with the market that it stands on, and how it came by its parameters.

use std::sync::{Arc, OnceLock};

use super::basket::{Basket, Instrument};
use super::best_fit::{BestFit, Objective};
use super::bootstrap::{Met, bootstrap};
use super::family::{Family, ShortRate};
use super::g2;
use super::libor::{LiborFit, LiborRecipe};
use super::markov::{MarkovFit, MarkovRecipe};
use super::misses::Cause;
use super::repricer::Solved;
use super::selection::Target;
use crate::base::error::Result;
use crate::dates::Date;
use crate::market::{Curves, Vols};
use crate::model::{Dynamics, Reversion};

#[derive(Clone, Debug)]
pub struct Recipe {
    pub vols: Arc<Vols>,
    pub target: Target,
    /// More quotes, which tell the shape of G2++ but need not be met.
    pub surface: Option<Target>,
    /// `None` fits it.
    pub mean_reversion: Option<f64>,
    /// One volatility by best fit, in place of one for each expiry.
    pub constant: bool,
    /// Whether a best fit uses Rebonato's approximation.
    pub approximate: bool,
    /// Where the search of G2++ ended, and starts on a changed market.
    pub found: Option<g2::Point>,
}

pub struct Calibration {
    pub recipe: Recipe,
    pub(super) basket: Basket,
    pub(super) surface: Option<Basket>,
    pub(super) best_fit: Option<BestFit>,
    /// From Hull-White's bootstrap.
    pub(super) slopes: Option<Vec<Option<Met>>>,
    /// For each instrument of the basket, what may keep it from being met. Empty if nothing does.
    pub(super) causes: Vec<Option<Cause>>,
    pub(super) solved: Option<Solved>,
    /// The model's prices of the basket and of the surface.
    pub(super) prices: [OnceLock<Vec<f64>>; 2],
}

pub enum Source {
    Given,
    Basket(Box<Calibration>),
    Markov(Box<MarkovFit>),
    Libor(Box<LiborFit>),
}

pub struct Model {
    pub curves: Curves,
    pub dynamics: Dynamics,
    /// The dates on which the volatility changes.
    pub steps: Vec<Date>,
    pub source: Source,
    pub(super) family: Family,
}

impl Calibration {
    /// Whether no option was found to fit to.
    pub fn is_empty(&self) -> bool {
        self.basket.instruments.is_empty()
    }

    fn hull_white(&mut self, mut reversion: Reversion) -> Result<(Dynamics, Vec<Date>)> {
        let (recipe, basket, law) = (&self.recipe, &self.basket, self.recipe.vols.rules.law);
        if !self.is_empty() && (recipe.constant || recipe.mean_reversion.is_none()) {
            let objective =
                Objective { reversion: reversion.clone(), law, approximate: recipe.approximate };
            let fit = self.best_fit.insert(BestFit::new(basket, objective, recipe.mean_reversion)?);
            if recipe.constant {
                self.causes = vec![Some(Cause::BestFit); basket.instruments.len()];
                return Ok((Dynamics::Gaussian(fit.objective.model(fit.parameters)), Vec::new()));
            }
            reversion.base = fit.parameters[1];
        }
        let (model, outcome) = bootstrap(basket, reversion)?;
        let steps = basket
            .instruments
            .iter()
            .map(|quote| quote.notice)
            .take(model.vols().len() - 1)
            .collect();
        if !outcome.unmet.is_empty() {
            let held =
                |quote: &Instrument| outcome.unmet.contains(&quote.notice).then_some(Cause::Held);
            self.causes = basket.instruments.iter().map(held).collect();
        }
        self.slopes = Some(outcome.slopes);
        Ok((Dynamics::Gaussian(model), steps))
    }
}

impl Model {
    /// A model that has no steps.
    pub(super) fn of(curves: Curves, dynamics: Dynamics, source: Source) -> Self {
        Self { curves, dynamics, steps: Vec::new(), source, family: Family::default() }
    }

    pub fn calibrate(curves: Curves, family: Family, recipe: Recipe) -> Result<Self> {
        Self::calibrate_from(curves, family, recipe, None)
    }

    /// `earlier` is what the same recipe gave on a nearby market.
    pub(super) fn calibrate_from(
        curves: Curves,
        family: Family,
        recipe: Recipe,
        earlier: Option<&Solved>,
    ) -> Result<Self> {
        // A tree or a simulation has too little in its tails for the strikes that a formula can take.
        let farthest = if matches!(family.short_rate, ShortRate::HullWhite | ShortRate::G2(_)) {
            10.0
        } else {
            3.0
        };
        let of = |target| Basket::new(&curves, &recipe.vols, target, farthest);
        let (basket, surface) = (of(&recipe.target)?, recipe.surface.as_ref().map(of).transpose()?);
        let reversion = family.reversion(recipe.mean_reversion.unwrap_or(0.0), &curves);
        let mut calibration = Calibration {
            recipe,
            basket,
            surface,
            best_fit: None,
            slopes: None,
            causes: Vec::new(),
            solved: None,
            prices: Default::default(),
        };
        let (dynamics, steps) = match family.short_rate {
            ShortRate::HullWhite => calibration.hull_white(reversion)?,
            ShortRate::G2(second) => calibration.g2(second, &curves)?,
            _ => calibration.rate_dependent(&curves, (&family, reversion), earlier)?,
        };
        Ok(Self { curves, dynamics, steps, source: Source::Basket(calibration.into()), family })
    }

    pub fn markov_functional(curves: Curves, family: Family, recipe: MarkovRecipe) -> Result<Self> {
        let reversion = family.reversion(recipe.mean_reversion, &curves);
        let (model, fit) = recipe.calibrate(&curves, reversion)?;
        Ok(Self { family, ..Self::of(curves, Dynamics::Markov(model), Source::Markov(fit.into())) })
    }

    pub fn libor_calibrated(curves: Curves, recipe: LiborRecipe) -> Result<Self> {
        Self::libor_calibrated_from(curves, recipe, None)
    }

    pub(super) fn libor_calibrated_from(
        curves: Curves,
        recipe: LiborRecipe,
        earlier: Option<&LiborFit>,
    ) -> Result<Self> {
        let (model, fit) = recipe.calibrate(&curves, earlier)?;
        Ok(Self::of(curves, Dynamics::Libor(model.into()), Source::Libor(fit.into())))
    }

    pub fn calibration(&self) -> Option<&Calibration> {
        if let Source::Basket(calibration) = &self.source { Some(calibration) } else { None }
    }

    /// Whether it was calibrated, but found no option to fit to.
    pub fn fits_nothing(&self) -> bool {
        match &self.source {
            Source::Basket(calibration) => calibration.is_empty(),
            Source::Libor(fit) => fit.is_empty(),
            _ => false,
        }
    }

    pub fn has_mean_reversion(&self) -> bool {
        !self.family.is_derman_toy() && !matches!(self.dynamics, Dynamics::Libor(_))
    }
}
