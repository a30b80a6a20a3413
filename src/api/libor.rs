//! The LIBOR market model.

use std::sync::Arc;

use super::options::Options;
use super::vocabulary::pricing::*;
use super::vocabulary::trades::{FIXED_LEG, FLOATING_LEG};
use super::{Curve, Model, Vols};
use crate::base::error::{Error, Quoted, Result, refuse};
use crate::base::limits;
use crate::calibration::{self, LiborRecipe, Strike};
use crate::dates::Date;
use crate::market::{Law, Quotes};
use crate::model::libor::{Approximation, Hump, LiborTerms, Loadings};
use crate::trade::Trade;

impl Model {
    /// The LIBOR market model of the forwards between `dates`. `loadings` is rows by `factors`, row
    /// by row, in annual volatilities of log(forward + shift). Row 0 applies in the last period
    /// before a forward resets, row 1 in the period before that, and the last row repeats. The
    /// options are those of the `lmm` topic.
    pub fn lmm(
        discount: &Curve,
        forward: Option<&Curve>,
        dates: &[Date],
        loadings: &[f64],
        factors: usize,
        options: &str,
    ) -> std::result::Result<Self, Error> {
        limits::at_most("factors", factors, limits::FACTORS)?;
        if loadings.is_empty() || !loadings.len().is_multiple_of(factors) {
            refuse!(
                "there are {} loadings for {factors} factors; pass one row or more, each with a loading for every factor",
                loadings.len()
            );
        }
        limits::at_most("rows of loadings", loadings.len() / factors, limits::MODEL_DATES)?;
        let terms = Options::parse(options, &LMM)?.libor_terms(dates, &[])?;
        let model = calibration::Model::libor(
            discount.with(forward)?,
            terms,
            Loadings { values: loadings.to_vec(), factors },
        )?;
        Ok(Self::new(model, discount, forward))
    }

    /// The same with its loadings from a humped volatility and a decaying correlation. It meets the
    /// `caplets` of its periods exactly, and the `swaptions` within its dates as well as it can. With
    /// neither, `hump` and `correlation_decay` give the model. The options are those of the
    /// `lmm_calibrate` topic.
    pub fn lmm_calibrate(
        discount: &Curve,
        forward: Option<&Curve>,
        caplets: Option<&Vols>,
        swaptions: Option<&Vols>,
        dates: &[Date],
        options: &str,
    ) -> std::result::Result<Self, Error> {
        let (options, curves) = (Options::parse(options, &LMM_CALIBRATE)?, discount.with(forward)?);
        let sets: Vec<&Vols> = caplets.into_iter().chain(swaptions).collect();
        let mut recipe = options.libor_recipe(dates, &sets)?;
        recipe.terms.check()?;
        let constant = options.choice(&VOLATILITY)? == Some("constant");
        match caplets {
            Some(vols) if vols.quotes.rules.quotes == Quotes::Swaption => {
                refuse!("the caplet volatilities are of swaptions; build them with quotes=caplet")
            }
            Some(vols) => {
                let strike = options.number(&CAPLET_STRIKE, -0.99..=0.99, "pass 4% as 0.04")?;
                recipe.add_caplets(
                    &vols.quotes,
                    strike.map_or(Strike::Offset(0.0), Strike::Fixed),
                    !constant,
                    &curves,
                )?;
            }
            None if constant => options.forbid(&CAPLET_STRIKE, "without caplet volatilities")?,
            None => options
                .forbid_all(&[&[&CAPLET_STRIKE, &VOLATILITY]], "without caplet volatilities")?,
        }
        match swaptions.map(|vols| &vols.quotes) {
            Some(vols) if vols.rules.quotes != Quotes::Swaption => refuse!(
                "the swaption volatilities are of caplets or caps; pass them as the caplet volatilities"
            ),
            Some(vols) => recipe.add_swaptions(
                vols,
                options.convention(vols.rules.convention.clone().unwrap_or_default())?,
                &curves,
            )?,
            None => options.forbid_all(
                &[FIXED_LEG, FLOATING_LEG, super::vocabulary::market::SPOT],
                "without swaption volatilities",
            )?,
        }
        if !sets.is_empty() {
            recipe.check(constant || caplets.is_none())?;
            let warning = sets.iter().find_map(|vols| vols.warning.clone());
            return Ok(Self {
                warning,
                ..Self::new(
                    calibration::Model::libor_calibrated(curves, recipe)?,
                    discount,
                    forward,
                )
            });
        }
        let (Some(terms), Some(decay)) =
            (recipe.hump, recipe.decay.or((recipe.factors == 1).then_some(0.0)))
        else {
            refuse!(
                "there are no volatilities to fit; pass some, or give hump and correlation_decay as numbers"
            );
        };
        let (period, rows) = recipe.terms.rows(&curves)?;
        let loadings = Loadings::directions(decay, period, rows, recipe.factors)
            .humped(&Hump { terms, decay }, period);
        Ok(Self::new(calibration::Model::libor(curves, recipe.terms, loadings)?, discount, forward))
    }

    pub(super) fn lmm_for_trade(
        (discount, forward): (&Curve, Option<&Curve>),
        vols: &Vols,
        trade: (&Arc<Trade>, bool),
        options: &Options,
    ) -> Result<Self> {
        options.forbid_others("lmm")?;
        options.forbid_all(
            &[&[&MEAN_REVERSION, &REVERSION_STEPS, &FORMULA, &RATE_SHIFT]],
            "by the LIBOR market model",
        )?;
        let (mut recipe, curves) = (options.libor_recipe(&[], &[vols])?, discount.with(forward)?);
        let constant = options.choice(&VOLATILITY)? == Some("constant");
        recipe.add_trade(&vols.quotes, trade, !constant, &curves)?;
        recipe.check(constant)?;
        let model = calibration::Model::libor_calibrated(curves, recipe)?;
        Ok(Self { warning: vols.warning.clone(), ..Self::new(model, discount, forward) })
    }
}

impl Options<'_> {
    fn libor_terms(&self, dates: &[Date], quotes: &[&Vols]) -> Result<LiborTerms> {
        limits::at_most("dates", dates.len(), limits::MODEL_DATES)?;
        let quoted = quotes.iter().find_map(|vols| {
            if let Law::Black { shift } = vols.quotes.rules.law { Some(shift) } else { None }
        });
        Ok(LiborTerms {
            dates: dates.to_vec(),
            day_count: self.day_count(&DAY_COUNT)?,
            shift: self
                .number(&FORWARD_SHIFT, 0.0..=1000.0, "pass 2% as 0.02")?
                .or(quoted)
                .unwrap_or(0.0),
            corrects: self.choice(&STEPPING)? != Some("log-euler"),
            approximation: match self.choice(&APPROXIMATION)? {
                Some("rebonato") => Approximation::Rebonato,
                _ => Approximation::ShapeCorrector,
            },
        })
    }

    fn libor_recipe(&self, dates: &[Date], quotes: &[&Vols]) -> Result<LiborRecipe> {
        let factors = self.count(&FACTORS, 1, limits::FACTORS)?.unwrap_or(3);
        if factors == 1 {
            self.forbid(&CORRELATION_DECAY, "with one factor, which moves all forwards together")?;
        }
        Ok(LiborRecipe {
            terms: self.libor_terms(dates, quotes)?,
            factors,
            hump: self
                .text(&HUMP)
                .filter(|text| !text.eq_ignore_ascii_case("fit"))
                .map(hump)
                .transpose()?,
            decay: self.number_or_fit(
                &CORRELATION_DECAY,
                0.0..=50.0,
                "pass a rate a year, such as 0.1",
            )?,
            quotes: Vec::new(),
            parts: Vec::new(),
            found: None,
        })
    }
}

fn hump(text: &str) -> Result<[f64; 4]> {
    let numbers: Option<Vec<f64>> = text
        .split(',')
        .take(5)
        .map(|item| item.trim().parse().ok().filter(|x: &f64| x.abs() <= 100.0))
        .collect();
    let Some(terms) = numbers.and_then(|numbers| <[f64; 4]>::try_from(numbers).ok()) else {
        refuse!("hump is {}; write a, b, c and d, as 0.05, 0.1, 0.8, 0.15", Quoted(text));
    };
    let [a, b, c, d] = terms;
    // The curve has one turning point at most.
    let turn = if b != 0.0 && c > 0.0 { (1.0 / c - a / b).max(0.0) } else { 0.0 };
    let lowest = [0.0, turn, 100.0]
        .map(|years| (a + b * years) * libm::exp(-c * years) + d)
        .into_iter()
        .fold(f64::MAX, f64::min);
    if c < 0.0 || lowest < 0.0 || terms == [0.0, 0.0, c, 0.0] {
        refuse!(
            "hump is {}, whose volatility is not always above zero, or grows without end; keep c, d and a + d at 0 or more",
            Quoted(text)
        );
    }
    Ok(terms)
}
