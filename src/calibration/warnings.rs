//! What makes a calibration less trustworthy than it looks.

use super::basket::Instrument;
use super::best_fit::BestFit;
use super::fit::Rows;
use super::misses::{Cause, Outcome};
use super::model::{Calibration, Model, Source};
use crate::base::error::Figure;
use crate::dates::Date;
use crate::market::{Law, Payoff};
use crate::model::Dynamics;

/// Normal volatilities outside these are more often a wrong label or unit than a market.
const LIKELY_NORMAL_VOLS: (f64, f64) = (0.0005, 0.04);

impl Model {
    pub fn warnings(&self) -> Vec<String> {
        let curves = [Some(&self.curves.discount), self.curves.forward.as_ref()];
        let mut warnings: Vec<String> =
            curves.into_iter().flatten().filter_map(|c| c.warning()).collect();
        match &self.source {
            Source::Given => warnings.extend(self.dynamics.vol_warning()),
            Source::Basket(calibration) => warnings.extend(calibration.warnings(self)),
            Source::Markov(fit) => warnings.extend(fit.warnings()),
            Source::Libor(fit) => warnings.extend(
                fit.rows().zip(&fit.causes).flat_map(|(rows, causes)| rows.warnings(causes, self)),
            ),
        }
        if self.fits_nothing() {
            warnings.push("no option expires after today, so the model has no volatility".into());
        }
        if self.calibration().is_none_or(|own| own.recipe.mean_reversion.is_some()) {
            warnings.extend(self.dynamics.reversion_warning());
        }
        warnings.dedup();
        warnings
    }
}

impl Calibration {
    fn warnings(&self, model: &Model) -> Vec<String> {
        let mut warnings = self.own_rows().warnings(&self.causes, model);
        if let Some(BestFit { parameters: [_, reversion], free_reversion: false, .. }) =
            self.best_fit
            && self.recipe.mean_reversion.is_none()
        {
            let bound = Figure(reversion);
            warnings.push(format!(
                "the fitted mean_reversion stopped at its bound of {bound}, as the quotes do not \
                 settle it; give one"
            ));
        }
        if let Dynamics::Gaussian(_) | Dynamics::G2(_) = model.dynamics
            && let Some(vol) = model.dynamics.unlikely_normal_vol()
            && self.own_rows().mislabelled().is_none()
        {
            warnings.push(format!(
                "the fitted volatility reaches {:.0} bp, far above the quotes; either they rise \
                 steeply from one expiry to the next, or the mean reversion is strong",
                1e4 * vol
            ));
        }
        warnings
    }
}

impl Rows<'_> {
    fn warnings(&self, causes: &[Option<Cause>], model: &Model) -> Vec<String> {
        let mut warnings = self.basket.warnings.clone();
        if causes.iter().any(Option::is_some) {
            let (basket, tolerance) = (self.basket, self.tolerance(&model.dynamics));
            warnings.extend(match self.prices(model) {
                Ok(prices) => Outcome { basket, prices, causes, tolerance }.warnings(model),
                Err(error) => vec![format!(
                    "the model may miss some quotes, which could not be priced: {error}"
                )],
            });
        }
        warnings.extend(self.mislabelled());
        warnings
    }

    fn mislabelled(&self) -> Option<String> {
        let law = self.vols.rules.law;
        let check = |quote: &Instrument| {
            // A Black quote at a low strike is rightly large: it applies to the rates on the way there.
            let Payoff { forward, strike, .. } = quote.payoff;
            let level =
                (law.normal_units(forward) * law.normal_units(strike.min(forward)).max(0.0)).sqrt();
            mislabelled(law, quote.vol, level - law.normal_units(0.0), quote.notice)
        };
        self.basket.instruments.iter().find_map(check)
    }
}

pub fn mislabelled(law: Law, vol: f64, forward: f64, expiry: Date) -> Option<String> {
    let (normal, (low, high)) = (vol * law.normal_units(forward), LIKELY_NORMAL_VOLS);
    // A Black quote on a forward near zero is rightly a tiny normal one.
    (normal > high || (0.0 < normal && normal < low && vol < 0.05)).then(|| {
        format!(
            "the {} quote of {} for expiry {expiry} moves rates by {:.1} bp a year, so the quotes \
             look mislabelled; check their type, shift and units",
            if law == Law::Normal { "normal" } else { "Black" },
            Figure(vol),
            1e4 * normal
        )
    })
}
