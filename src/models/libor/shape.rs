//! The hump and the correlation that best meet the quotes.

use std::cell::RefCell;

use super::dynamics::Libor;
use super::loadings::{Hump, Loadings};
use super::quoted::Quoted;
use super::recipe::{LiborRecipe, Role};
use super::scales;
use crate::base::error::Result;
use crate::market::Curves;
use crate::math::least_squares::minimise_some;

/// What settles a parameter of which the quotes say nothing.
const USUAL_SPEED: f64 = 0.5;
const USUAL_DECAY: f64 = 0.05;
const RIDGE: f64 = 3e-4;
/// How much a scale's distance from one counts, against a miss of the same size.
const STATIONARITY: f64 = 0.1;

/// Sets the model's loadings.
pub fn fit(
    recipe: &mut LiborRecipe,
    model: &mut Libor,
    quotes: &[Quoted],
    curves: &Curves,
) -> Result<Hump> {
    let size = quotes.iter().map(|quote| quote.vol(quote.shape_variance)).sum::<f64>()
        / quotes.len().max(1) as f64;
    let ((period, rows), factors) = (recipe.terms.rows(curves)?, recipe.factors);
    let hump_at = |point: &[f64]| {
        let bounded = |i: usize, most: f64| libm::exp(most * libm::tanh(point[i] / most));
        let (near, far) = (size * bounded(0, 4.0), size * bounded(3, 4.0));
        let terms = recipe.hump.unwrap_or([
            near - far,
            size * point[1],
            USUAL_SPEED * bounded(2, 3.5),
            far,
        ]);
        Hump { terms, decay: recipe.decay.unwrap_or(USUAL_DECAY * bounded(4, 6.0)) }
    };
    let mut point = recipe.found.unwrap_or_default();
    let (shapes, decays) = (recipe.hump.is_none(), recipe.decay.is_none() && factors > 1);
    let searches = size > 0.0 && (shapes || decays);
    if searches {
        let always = quotes.iter().any(|quote| quote.role == Role::Scale);
        let swaptions = quotes.iter().any(|quote| quote.role == Role::Shape);
        // The principal components cost more than the prices, and only the decay moves them.
        let kept = RefCell::new((model.clone(), f64::NAN, model.loadings.clone()));
        let residuals = |point: &[f64]| {
            let ((model, decay, directions), hump) = (&mut *kept.borrow_mut(), hump_at(point));
            if *decay != hump.decay {
                (*decay, *directions) =
                    (hump.decay, Loadings::directions(hump.decay, period, rows, factors));
            }
            model.loadings = directions.clone().humped(&hump, period);
            model.scales.fill(1.0);
            let miss = |model: &Libor, quote: &Quoted| {
                (quote.vol(model.variance(&quote.rate)) - quote.vol(quote.shape_variance)) / size
            };
            let with =
                |met: bool| quotes.iter().filter(move |quote| (quote.role == Role::Scale) == met);
            let weight = if swaptions { STATIONARITY } else { 1.0 };
            let mut misses: Vec<f64> =
                with(true).map(|quote| weight * miss(model, quote)).collect();
            if always && swaptions {
                scales::meet(model, quotes);
            }
            misses.extend(with(false).map(|quote| miss(model, quote)));
            misses.extend(point.iter().map(|entry| RIDGE * entry));
            Ok(misses)
        };
        minimise_some(&mut point, &[shapes, shapes, shapes, shapes, decays], &residuals)?;
    }
    let hump = hump_at(&point);
    recipe.found = searches.then_some(point);
    model.loadings = Loadings::directions(hump.decay, period, rows, factors).humped(&hump, period);
    Ok(hump)
}
