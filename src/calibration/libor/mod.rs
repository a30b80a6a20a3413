//! The LIBOR market model from quotes: its hump and correlation by best fit, and then a factor
//! for each forward or period, so that one basket is met exactly. Prices are by the model's own formula.

mod europeans;
mod recipe;
mod scales;
mod shape;

pub use recipe::LiborRecipe;

use self::recipe::Role;

use super::basket::{Basket, Instrument, list};
use super::fit::Fit;
use super::warnings::mislabelled;
use crate::base::error::{Figure, Result, refuse};
use crate::dates::Date;
use crate::market::Curves;
use crate::model::Libor;
use crate::model::libor::{Hump, Loadings, SwapRate};

pub struct LiborFit {
    pub recipe: LiborRecipe,
    pub hump: Hump,
    /// For each part of the recipe.
    baskets: Vec<Basket>,
    quotes: Vec<Quoted>,
    /// The expiries that no scale or pace meets.
    unmet: Vec<Date>,
}

/// One option of a basket, in the model's terms.
struct Quoted {
    part: usize,
    notice: Date,
    rate: SwapRate,
    /// Of the shifted rate's logarithm, at which the formula gives the market's price.
    variance: f64,
    role: Role,
}

impl LiborRecipe {
    pub fn calibrate(mut self, curves: &Curves) -> Result<(Libor, LiborFit)> {
        self.terms.check()?;
        let mut model =
            Libor::new(curves, self.terms.clone(), Loadings { values: vec![0.0], factors: 1 })?;
        let (mut baskets, mut quotes) = (Vec::new(), Vec::new());
        for (i, part) in self.parts.iter().enumerate() {
            let basket = Basket::new(curves, &self.quotes[part.quotes], &part.target, 5.0)?;
            for instrument in &basket.instruments {
                quotes.push(Quoted::new(&model, (&basket, instrument), (i, part.role))?);
            }
            baskets.push(basket);
        }
        let hump = shape::fit(&mut self, &mut model, &quotes, curves)?;
        let unmet = scales::meet(&mut model, &quotes);
        Ok((model, LiborFit { recipe: self, hump, baskets, quotes, unmet }))
    }
}

impl Quoted {
    fn new(
        model: &Libor,
        (basket, instrument): (&Basket, &Instrument),
        (part, role): (usize, Role),
    ) -> Result<Self> {
        let (option, notice) = (&basket.options[instrument.options.start], instrument.notice);
        let rate =
            model.swap_rate((&basket.swaps, &basket.projection), option.swap, option.time)?;
        let vol =
            rate.law.implied(&[(option.payoff, option.annuity, option.time)], instrument.price);
        let Some(vol) =
            vol.filter(|vol| rate.law.normal_units(option.payoff.strike) > 0.0 && vol.is_finite())
        else {
            refuse!(
                NoSolution,
                "no lognormal volatility gives the price of the quote of {} at strike {} for expiry \
                 {notice}; set a shift larger than {}",
                Figure(instrument.vol),
                Figure(option.payoff.strike),
                model.terms.shift
            );
        };
        Ok(Self { part, notice, variance: vol * vol * option.time, rate, role })
    }

    fn vol(&self, variance: f64) -> f64 {
        (variance / self.rate.expiry).sqrt()
    }
}

impl LiborFit {
    pub fn is_empty(&self) -> bool {
        self.quotes.is_empty()
    }

    /// Those that read one set of quotes.
    pub(super) fn baskets_of(&self, set: usize) -> impl Iterator<Item = &Basket> {
        self.baskets
            .iter()
            .zip(&self.recipe.parts)
            .filter(move |(_, part)| part.quotes == set)
            .map(|(basket, _)| basket)
    }

    pub(super) fn fits(&self, model: &Libor) -> Vec<Fit> {
        let mut fits = Vec::new();
        for (i, (basket, part)) in self.baskets.iter().zip(&self.recipe.parts).enumerate() {
            let own = self.quotes.iter().filter(|quote| quote.part == i).zip(&basket.instruments);
            let prices = own
                .map(|(quote, instrument)| model.european(&quote.rate, instrument.payoff))
                .collect();
            fits.extend(basket.fits(self.recipe.quotes[part.quotes].rules.law, prices));
        }
        fits
    }

    pub(super) fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        for (basket, part) in self.baskets.iter().zip(&self.recipe.parts) {
            let law = self.recipe.quotes[part.quotes].rules.law;
            warnings.extend(basket.warnings.iter().cloned());
            warnings.extend(
                basket
                    .instruments
                    .iter()
                    .find_map(|i| mislabelled(law, i.vol, i.payoff.forward, i.notice)),
            );
        }
        if self.is_empty() {
            warnings.push("no option expires after today, so the model has no volatility".into());
        }
        if !self.unmet.is_empty() {
            warnings.push(format!(
                "the model cannot meet the quote at {}, as its variance would have to fall, or to \
                 change within a period; another hump may fit",
                list(&self.unmet)
            ));
        }
        warnings
    }
}
