//! What a LIBOR market model is fitted to.

use std::sync::Arc;

use super::dynamics::LiborTerms;
use crate::base::error::{Result, refuse};
use crate::calibration::{Strike, Target};
use crate::dates::{Convention, Date};
use crate::market::{Curves, Quotes, Vols};
use crate::trade::Trade;

/// The volatility at the reset, the hump's slope and speed, the volatility far from the reset, and
/// the correlation's decay. Each is without bounds, and zero is a flat volatility.
pub type Point = [f64; 5];

#[derive(Clone, Debug)]
pub struct LiborRecipe {
    pub terms: LiborTerms,
    pub factors: usize,
    /// `None` fits them.
    pub hump: Option<[f64; 4]>,
    pub decay: Option<f64>,
    pub quotes: Vec<Arc<Vols>>,
    pub goals: Vec<Goal>,
    /// Where the search ended, and starts on a changed market.
    pub found: Option<Point>,
}

#[derive(Clone, Debug)]
pub struct Goal {
    /// One of [`LiborRecipe::quotes`].
    pub quotes: usize,
    pub target: Target,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// Counts in the best fit.
    Shape,
    /// Counts in the best fit, and is then met by the paces.
    Pace,
    /// Is met by the scales at each step of the best fit, which prefers scales near one.
    Scale,
}

impl LiborRecipe {
    fn add(
        &mut self,
        vols: &Arc<Vols>,
        targets: impl IntoIterator<Item = (Target, Role)>,
    ) -> Result<()> {
        if vols.rules.quotes == Quotes::Cap {
            refuse!(
                Unsupported,
                "the LIBOR market model needs the volatility of each rate; strip caplets from the caps first"
            );
        }
        let quotes = self.quotes.len();
        self.quotes.push(vols.clone());
        self.goals.extend(targets.into_iter().map(|(target, role)| Goal { quotes, target, role }));
        Ok(())
    }

    /// The caplet of each period. `exact` meets them by the scales.
    pub fn add_caplets(
        &mut self,
        vols: &Arc<Vols>,
        strike: Strike,
        exact: bool,
        curves: &Curves,
    ) -> Result<()> {
        let own = self.terms.day_count.unwrap_or(curves.discount.clock());
        let float_day_count =
            vols.rules.convention.as_ref().map_or(own, |quoted| quoted.float_day_count);
        let convention = Convention { float_day_count, ..Convention::default() };
        let target =
            Target::Periods { dates: self.terms.dates.as_slice().into(), convention, strike };
        self.add(vols, [(target, if exact { Role::Scale } else { Role::Shape })])
    }

    /// Each quoted swap that lies within the dates, at the money.
    pub fn add_swaptions(
        &mut self,
        vols: &Arc<Vols>,
        convention: Convention,
        curves: &Curves,
    ) -> Result<()> {
        let (first, last) = (self.terms.dates[0], self.terms.dates[self.terms.dates.len() - 1]);
        let Some(target) = Target::surface(curves, vols, convention, (first, last))? else {
            refuse!(
                "no quoted swap lies within the model's dates, from {first} to {last}; extend them, or pass no swaption volatilities"
            );
        };
        self.add(vols, [(target, Role::Shape)])
    }

    /// Takes its dates from the floating leg, and meets the trade's Europeans if `exact`.
    pub fn add_trade(
        &mut self,
        vols: &Arc<Vols>,
        (trade, at_the_money): (&Arc<Trade>, bool),
        exact: bool,
        curves: &Curves,
    ) -> Result<()> {
        let quoted = trade.quoted_convention(vols);
        let floating =
            trade.underlying.as_ref().map_or(&quoted, |underlying| &underlying.convention);
        let mut dates = trade.model_dates(true, &quoted, curves.valuation())?;
        // A swap of constant maturity ends after the trade's own schedule.
        let (last, period) = (trade.last_swap_end(), floating.float_frequency());
        let end = dates[dates.len() - 1];
        dates.extend(
            (1..).map(|i| period.step(end, i)).take_while(|date| date.days_since(last) < -7),
        );
        dates.extend((last > end).then_some(last));
        // Time before the first date passes in periods as long as the first, which must be no stub.
        if dates.len() > 2 && 10 * dates[1].days_since(dates[0]) < 7 * dates[2].days_since(dates[1])
        {
            dates.insert(0, period.step(dates[0], -1));
        }
        // The quoted swaps start at the notice, which may be long before the trade's.
        let notice = trade.live(curves.valuation()).first().map_or(dates[0], |right| right.notice);
        let earlier = (1..).map(|i| period.step(dates[0], -i));
        let earlier: Vec<Date> = earlier.take_while(|date| date.days_since(notice) > -7).collect();
        dates.splice(..0, earlier.into_iter().rev());
        let fitted = self.hump.is_none() || (self.decay.is_none() && self.factors > 1);
        let surface = Target::surface_of(curves, vols, trade, dates[0])?
            .filter(|_| fitted && vols.rules.quotes == Quotes::Swaption);
        let own = Target::Trade { trade: trade.clone(), at_the_money };
        (self.terms.dates, self.terms.day_count) =
            (dates, self.terms.day_count.or(Some(floating.float_day_count)));
        let role = if vols.rules.quotes == Quotes::Swaption { Role::Pace } else { Role::Scale };
        let own = (own, if exact { role } else { Role::Shape });
        self.add(vols, [own].into_iter().chain(surface.map(|target| (target, Role::Shape))))
    }

    /// Refuses a parameter that the quotes cannot tell, and quotes that tell none. `constant` is
    /// whether there are no scales.
    pub fn check(&self, constant: bool) -> Result<()> {
        if constant && self.hump.is_some() && (self.decay.is_some() || self.factors == 1) {
            refuse!(
                "with hump and correlation_decay given and no scales, the quotes would be ignored; set hump=fit, or leave out volatility=constant"
            );
        }
        if self.decay.is_none()
            && self.factors > 1
            && self.quotes.iter().all(|vols| vols.rules.quotes != Quotes::Swaption)
        {
            refuse!(
                "caplets say nothing of correlation; set correlation_decay to a number such as 0.1, or factors=1"
            );
        }
        Ok(())
    }
}
