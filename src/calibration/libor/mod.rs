//! The LIBOR market model from quotes: its hump and correlation by best fit, and then a factor
//! for each forward or period, so that one basket is met exactly. The best fit prices by the model's
//! formula; a trade's swaptions are met on the model's paths.

mod europeans;
mod paces;
mod recipe;
mod scales;
mod shape;

pub use recipe::LiborRecipe;

use std::sync::OnceLock;

use self::recipe::{Part, Role};

use super::basket::{Basket, Instrument};
use super::family::LARGEST_LOGNORMAL_VOL;
use super::fit::Rows;
use super::misses::Cause;
use crate::base::error::Result;
use crate::market::{Curves, Law, Payoff};
use crate::model::Libor;
use crate::model::libor::{Hump, Loadings, SwapRate};

/// In deviations. Beyond it, too few paths exercise to tell a volatility.
const FARTHEST_STRIKE: f64 = 3.0;

pub struct LiborFit {
    pub recipe: LiborRecipe,
    pub hump: Hump,
    /// For each part of the recipe: its basket, the model's prices once they are needed, and what
    /// may keep each instrument from being met.
    baskets: Vec<Basket>,
    prices: Vec<OnceLock<Vec<f64>>>,
    pub(super) causes: Vec<Vec<Option<Cause>>>,
    paced: Option<paces::Paced>,
}

/// One option of a basket, in the model's terms.
struct Quoted {
    part: usize,
    rate: SwapRate,
    /// Of the shifted rate's logarithm, at which the formula gives the market's price.
    variance: f64,
    /// The same, but within what a best fit can follow.
    shape_variance: f64,
    /// Whether the strike is at or below minus the shift, so that the quote is fitted at the money.
    out_of_range: bool,
    role: Role,
}

impl LiborRecipe {
    /// `earlier` is what the same recipe gave on a nearby market.
    pub fn calibrate(
        mut self,
        curves: &Curves,
        earlier: Option<&LiborFit>,
    ) -> Result<(Libor, LiborFit)> {
        self.terms.check()?;
        let mut model =
            Libor::new(curves, self.terms.clone(), Loadings { values: vec![0.0], factors: 1 })?;
        let basket = |part: &Part| {
            Basket::new(curves, &self.quotes[part.quotes], &part.target, FARTHEST_STRIKE)
        };
        let mut baskets: Vec<Basket> = self.parts.iter().map(basket).collect::<Result<_>>()?;
        let mut quotes = self.quoted(&model, &baskets)?;
        let mut hump = shape::fit(&mut self, &mut model, &quotes, curves)?;
        // Only the first part can be a trade's.
        let moves = |time: f64, flows: &[(f64, f64)]| model.moves(time, flows);
        if baskets[0].decorrelate(curves, &self.quotes[self.parts[0].quotes], &moves)? {
            quotes = self.quoted(&model, &baskets)?;
            if self.parts[0].role == Role::Shape {
                hump = shape::fit(&mut self, &mut model, &quotes, curves)?;
            }
        }
        scales::meet(&mut model, &quotes);

        let (mut causes, mut paced) = (Vec::new(), None);
        let for_trade = matches!(self.parts[0].target, super::Target::Trade { .. });
        for (i, (part, basket)) in self.parts.iter().zip(&baskets).enumerate() {
            let own: Vec<&Quoted> = quotes.iter().filter(|quote| quote.part == i).collect();
            let found = match part.role {
                Role::Pace => {
                    let earlier = earlier.and_then(|fit| fit.paced.as_ref());
                    let found;
                    (found, paced) =
                        paces::meet(&mut model, (basket, &part.target), &own, curves, earlier)?;
                    found
                }
                Role::Scale => own.iter().map(|quote| scales::cause(&model, quote)).collect(),
                // Beside a trade's own quotes, the surface only tells the shape.
                Role::Shape if for_trade && i > 0 => Vec::new(),
                Role::Shape => vec![Some(Cause::BestFit); own.len()],
            };
            let in_range = |(quote, cause): (&&Quoted, _)| {
                if quote.out_of_range { Some(Cause::OutOfRange) } else { cause }
            };
            causes.push(own.iter().zip(found).map(in_range).collect());
        }
        let prices = vec![OnceLock::new(); baskets.len()];
        Ok((model, LiborFit { recipe: self, hump, baskets, prices, causes, paced }))
    }

    fn quoted(&self, model: &Libor, baskets: &[Basket]) -> Result<Vec<Quoted>> {
        let all = baskets.iter().enumerate().flat_map(|(i, basket)| {
            let quoted = move |own| Quoted::new(model, (basket, own), (i, self.parts[i].role));
            basket.instruments.iter().map(quoted)
        });
        all.collect()
    }
}

impl Quoted {
    fn new(
        model: &Libor,
        (basket, instrument): (&Basket, &Instrument),
        (part, role): (usize, Role),
    ) -> Result<Self> {
        let option = &basket.options[instrument.options.start];
        let rate =
            model.swap_rate((&basket.swaps, &basket.projection), option.swap, option.time)?;
        let variance_at = |payoff: Payoff, price: f64| {
            let vol = rate.law.implied(&[(payoff, option.annuity, option.time)], price);
            vol.unwrap_or(f64::MAX).min(LARGEST_LOGNORMAL_VOL).powi(2) * option.time
        };
        let deviation = basket.normal_vol_at(instrument, instrument.price) * option.time.sqrt();
        let level = rate.law.normal_units(option.payoff.forward);
        let out_of_range = rate.law.normal_units(option.payoff.strike) <= 1e-10;
        let variance = if out_of_range {
            let payoff = Payoff { strike: option.payoff.forward, ..option.payoff };
            variance_at(payoff, option.annuity * Law::Normal.premium(payoff, deviation).value)
        } else {
            variance_at(option.payoff, instrument.price)
        };
        // Near the floor a quote may need any volatility, and must not decide the shape alone.
        let shape_variance = variance.min((3.0 * deviation / level).powi(2));
        Ok(Self { part, rate, variance, shape_variance, out_of_range, role })
    }

    fn vol(&self, variance: f64) -> f64 {
        (variance / self.rate.expiry).sqrt()
    }

    /// Whether its price needs more than the largest volatility.
    fn is_capped(&self) -> bool {
        self.vol(self.variance) > 0.999 * LARGEST_LOGNORMAL_VOL
    }
}

impl LiborFit {
    pub fn is_empty(&self) -> bool {
        self.baskets.iter().all(|basket| basket.instruments.is_empty())
    }

    pub fn is_smooth(&self) -> bool {
        self.recipe.found.is_none()
            && self.paced.as_ref().is_none_or(|paced| paced.0.solution.smooth)
    }

    /// Those that read one set of quotes.
    pub(super) fn baskets_of(&self, set: usize) -> impl Iterator<Item = &Basket> {
        self.baskets
            .iter()
            .zip(&self.recipe.parts)
            .filter(move |(_, part)| part.quotes == set)
            .map(|(basket, _)| basket)
    }

    /// Of each part of the recipe.
    pub(super) fn rows(&self) -> impl Iterator<Item = Rows<'_>> {
        self.recipe.parts.iter().enumerate().map(|(i, part)| Rows {
            basket: &self.baskets[i],
            target: &part.target,
            vols: &self.recipe.quotes[part.quotes],
            prices: &self.prices[i],
        })
    }
}
