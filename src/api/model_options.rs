//! Options into the recipes of models.

use std::ops::RangeInclusive;

use super::Vols;
use super::options::Options;
use super::vocabulary::Term;
use super::vocabulary::pricing::*;
use crate::base::error::{Quoted, Result, refuse};
use crate::base::limits;
use crate::calibration::{
    Family, LastPeriod, MarkovRecipe, RateSpan, Recipe, SecondFactor, ShortRate, Target,
};
use crate::dates::{Date, ascending};
use crate::model::check_mean_reversion;

impl Options<'_> {
    pub fn fits_mean_reversion(&self) -> bool {
        self.text(&MEAN_REVERSION).is_some_and(|value| value.eq_ignore_ascii_case("fit"))
    }

    fn mean_reversion(&self, model: &str) -> Result<f64> {
        if self.fits_mean_reversion() {
            refuse!(
                Unsupported,
                "mean_reversion=fit is for Hull-White and G2++; give model={model} a number"
            );
        }
        match self.number(&MEAN_REVERSION, -1e6..=1e6, "pass 3% as 0.03")? {
            Some(given) => check_mean_reversion(given),
            None => refuse!("option mean_reversion is missing; set it to a number such as 0.03"),
        }
    }

    /// `None` if it is to be fitted, which is the default.
    pub fn number_or_fit(
        &self,
        term: &Term,
        range: RangeInclusive<f64>,
        mend: &str,
    ) -> Result<Option<f64>> {
        match self.text(term) {
            Some(value) if !value.eq_ignore_ascii_case("fit") => self.number(term, range, mend),
            _ => Ok(None),
        }
    }

    /// Refuses the options of every model but this choice of the option `model`.
    pub fn forbid_others(&self, model: &str) -> Result<()> {
        let owners: [(&[&str], &[&[&Term]]); 5] = [
            (&["markov-functional"], &[MARKOV]),
            (&["g2"], &[SECOND_FACTOR]),
            (&["ritchken-sankarasubramanian"], &[&[&ELASTICITY]]),
            (&["lmm"], &[LIBOR, LIBOR_SHAPE]),
            (&["markov-functional", "lmm"], &[&[&DAY_COUNT]]),
        ];
        let mut others = owners.iter().filter(|(models, groups)| {
            !models.contains(&model) && groups.iter().any(|terms| self.has_any(terms))
        });
        others.try_for_each(|(models, groups)| {
            self.forbid_all(groups, &format!("by all but model={}", models.join(" or ")))
        })
    }

    fn second_factor(&self) -> Result<SecondFactor> {
        self.forbid_all(&[&[&REVERSION_STEPS, &RATE_SHIFT]], "by G2++")?;
        let reversion =
            self.number_or_fit(&SECOND_MEAN_REVERSION, -1e6..=1e6, "pass 50% as 0.5")?;
        Ok(SecondFactor {
            mean_reversion: reversion
                .map(check_mean_reversion)
                .transpose()
                .map_err(|e| e.within(SECOND_MEAN_REVERSION.name()))?,
            correlation: self.number_or_fit(&CORRELATION, -1.0..=1.0, "pass -70% as -0.7")?,
            ratio: self.number_or_fit(&VOL_RATIO, 0.0..=100.0, "pass 1 for equal volatilities")?,
        })
    }

    /// `model` is a choice of the option of that name.
    pub fn family(&self, model: &str, mean_reversion: f64) -> Result<Family> {
        let shift = self.number(&RATE_SHIFT, 0.0..=1000.0, "pass 2% as 0.02")?.unwrap_or(0.0);
        let short_rate = match model {
            "black-karasinski" => ShortRate::BlackKarasinski(shift),
            "black-derman-toy" => ShortRate::BlackDermanToy(shift),
            "g2" => ShortRate::G2(self.second_factor()?),
            "ritchken-sankarasubramanian" => {
                match self.number(&ELASTICITY, 0.0..=1.0, "pass 0.5 for a square root")? {
                    Some(elasticity) => ShortRate::Ritchken { elasticity, shift },
                    None => refuse!(
                        "option elasticity is missing; set it from 0, which is normal, to 1, which is lognormal"
                    ),
                }
            }
            _ => self
                .forbid(&RATE_SHIFT, "by a model that is not lognormal")
                .map(|()| ShortRate::HullWhite)?,
        };
        let Some(list) = self.text(&REVERSION_STEPS) else {
            return Ok(Family { short_rate, ..Family::default() });
        };
        let step = |item: &str| match item
            .split_once(':')
            .map(|(date, value)| (date.parse::<Date>(), value.trim().parse()))
        {
            Some((date, Ok(value))) => Ok((date?, check_mean_reversion(value)? - mean_reversion)),
            _ => refuse!(
                "{} is not a step; write a date and a value, as 2030-01-15:0.05",
                Quoted(item)
            ),
        };
        limits::at_most("reversion_steps", list.split(',').count(), limits::MODEL_DATES)?;
        let steps = list
            .split(',')
            .map(step)
            .collect::<Result<Vec<_>>>()
            .map_err(|e| e.within(REVERSION_STEPS.name()))?;
        ascending(REVERSION_STEPS.name(), &steps.iter().map(|step| step.0).collect::<Vec<_>>())?;
        Ok(Family { short_rate, reversion_steps: steps })
    }

    /// For a model that is fitted to a basket.
    pub fn recipe(&self, vols: &Vols, target: Target) -> Result<(Family, Recipe)> {
        let model = self.choice(&MODEL)?.unwrap_or("hull-white");
        if matches!(model, "markov-functional" | "lmm") {
            refuse!(
                "model={model} is fitted to the rates of its dates, not to a basket; calibrate it to a trade"
            );
        }
        self.forbid_others(model)?;
        let mean_reversion = match model {
            "black-derman-toy" => {
                let when = "by Black-Derman-Toy, whose volatilities set its mean reversion";
                self.forbid(&MEAN_REVERSION, when)
                    .and(self.forbid(&REVERSION_STEPS, when))
                    .map(|()| Some(0.0))?
            }
            "hull-white" | "g2" if self.fits_mean_reversion() => self
                .forbid(&REVERSION_STEPS, "by mean_reversion=fit, which finds one value")
                .map(|()| None)?,
            _ => Some(self.mean_reversion(model)?),
        };
        let constant = self.choice(&VOLATILITY)? == Some("constant");
        let approximate = self.choice(&FORMULA)? == Some("rebonato");
        if approximate && !(model == "hull-white" && (constant || mean_reversion.is_none())) {
            self.forbid(
                &FORMULA,
                "except in Hull-White's best fit, with volatility=constant or mean_reversion=fit",
            )?;
        }
        let family = self.family(model, mean_reversion.unwrap_or(0.0))?;
        Ok((
            family,
            Recipe {
                vols: vols.quotes.clone(),
                target,
                surface: None,
                mean_reversion,
                constant,
                approximate,
                found: None,
            },
        ))
    }

    pub fn markov_recipe(&self, vols: &Vols, dates: Vec<Date>) -> Result<MarkovRecipe> {
        let span = match self.required(&KIND)? {
            "libor" => self.forbid(&RATE_TENOR, "by kind=libor").map(|()| RateSpan::OnePeriod)?,
            _ => self.parsed(&RATE_TENOR)?.map_or(RateSpan::ToTheEnd, RateSpan::Tenor),
        };
        let vol = self.number(&LAST_VOL, 0.0..=5.0, "pass 20% as 0.2")?;
        let price =
            self.number(&LAST_DIGITAL, 1e-12..=100.0, "pass the price on a notional of 1")?;
        let last = match (vol, price, self.number(&LAST_STRIKE, 1e-6..=0.99, "pass 4% as 0.04")?) {
            (vol, None, None) => vol.map(LastPeriod::Vol),
            (None, Some(price), Some(strike)) => Some(LastPeriod::Digital { price, strike }),
            _ => refuse!(
                "the last period takes last_vol, or last_digital with last_strike; give one or the other"
            ),
        };
        let (day_count, mean_reversion) =
            (self.day_count(&DAY_COUNT)?, self.mean_reversion("markov-functional")?);
        Ok(MarkovRecipe {
            vols: vols.quotes.clone(),
            trade: None,
            notional: 1.0,
            dates,
            span,
            day_count,
            mean_reversion,
            last,
        })
    }
}
