//! How a smile differs from its quotes.

use super::blend::Blend;
use super::{Shape, Smile, deviation};
use crate::base::error::Figure;
use crate::dates::Date;
use crate::market::{Payoff, VolType};

/// In normal volatility. A smaller change is below the last digit of most quotes.
const NOTICED_CHANGE: f64 = 1e-6;
/// SABR is not meant to meet its quotes, so only a miss this large is warned of.
const NOTICED_SABR_MISS: f64 = 2e-4;

/// A smile at one quoted strike.
#[derive(Clone, Copy, Debug)]
pub struct QuoteFit {
    pub strike: f64,
    /// Of the quotes' type.
    pub quoted_vol: f64,
    /// The smile less the quote, in normal volatility.
    pub change: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct SabrFit {
    /// α, β, ρ and ν.
    pub parameters: [f64; 4],
    /// Of the formula from the quotes, in normal volatility.
    pub rms_error: f64,
    pub worst: QuoteFit,
}

impl Smile {
    /// Of the side that is out of the money, for a unit of annuity.
    pub fn time_value(&self, strike: f64) -> f64 {
        let payoff = Payoff::out_of_the_money(self.forward, strike);
        self.vol_type().premium(payoff, self.vol(strike) * self.time.sqrt()).value
    }

    /// The price of a digital payer, for a unit of annuity.
    pub fn chance_above(&self, strike: f64) -> f64 {
        let Shape::Fitted(fitted) = &self.shape else {
            let payer = Payoff { forward: self.forward, strike, receives: -1.0 };
            return -self.vol_type.premium(payer, self.vol(strike) * self.time.sqrt()).by_strike;
        };
        fitted
            .parts
            .iter()
            .map(|(weight, part)| weight * part.distribution(strike - self.forward, 1.0).0)
            .sum()
    }

    pub fn quoted_vol_type(&self) -> VolType {
        self.vol_type
    }

    /// The volatility of the quotes' type. Zero where that type has none for the smile's price.
    pub fn quoted_vol(&self, strike: f64) -> f64 {
        if self.vol_type() == self.vol_type {
            return self.vol(strike);
        }
        let option = (Payoff::out_of_the_money(self.forward, strike), 1.0, self.time);
        self.vol_type.implied(&[option], self.time_value(strike)).unwrap_or(0.0)
    }

    /// `vol`, which is of the quotes' type, as a normal one.
    fn normal(&self, strike: f64, vol: f64) -> f64 {
        deviation((self.vol_type, self.forward, self.time), strike - self.forward, vol.max(0.0))
            / self.time.sqrt()
    }

    /// At each knot from `first` on that most of the cells quote, and that has a price.
    fn compare(
        &self,
        quotes: &Blend<f64>,
        first: usize,
        normal_vol: impl Fn(f64) -> f64,
    ) -> Vec<QuoteFit> {
        let fit = |i: usize| {
            let (strike, quoted_vol) = (self.forward + quotes.offset(i), quotes.quoted[i]);
            (quotes.support[i] >= 0.5 && self.vol_type.normal_units(strike) > 0.0).then(|| {
                QuoteFit {
                    strike,
                    quoted_vol,
                    change: normal_vol(strike) - self.normal(strike, quoted_vol),
                }
            })
        };
        (first..quotes.knots.len()).filter_map(fit).collect()
    }

    /// Empty if there is no smile, or if it is given by parameters.
    pub fn quote_fits(&self) -> Vec<QuoteFit> {
        let Shape::Fitted(fitted) = &self.shape else { return Vec::new() };
        let quotes = fitted.sabr.as_ref().map_or(&fitted.target, |sabr| &sabr.2);
        if quotes.is_formula {
            Vec::new()
        } else {
            self.compare(quotes, 0, |strike| self.vol(strike))
        }
    }

    /// The quotes, or the points of SABR's formula, that were changed to avoid arbitrage.
    pub fn repairs(&self) -> Vec<QuoteFit> {
        let Shape::Fitted(fitted) = &self.shape else { return Vec::new() };
        let target = &fitted.target;
        // The formula is not meant to hold near its floor.
        let first =
            if target.is_formula { target.trust.partition_point(|&trust| trust < 1.0) } else { 0 };
        if target.trust[first] == 1.0 && !fitted.parts.iter().any(|part| part.1.repaired) {
            return Vec::new();
        }
        let mut fits = self.compare(target, first, |strike| self.vol(strike));
        fits.retain(|fit| fit.change.abs() > NOTICED_CHANGE);
        fits
    }

    pub fn sabr_fit(&self) -> Option<SabrFit> {
        let Shape::Fitted(fitted) = &self.shape else { return None };
        let (sabr, own, quotes) = fitted.sabr.as_ref()?;
        let formula = |strike: f64| self.normal(strike, sabr.vol(*own, self.forward, strike));
        let fits =
            self.compare(quotes, quotes.trust.partition_point(|&trust| trust < 0.5), formula);
        let worst = *fits.iter().max_by(|a, b| a.change.abs().total_cmp(&b.change.abs()))?;
        let squares: f64 = fits.iter().map(|fit| fit.change * fit.change).sum();
        let parameters = [own.alpha, sabr.backbone.beta, own.rho, own.nu];
        Some(SabrFit { parameters, rms_error: (squares / fits.len() as f64).sqrt(), worst })
    }

    /// The lowest quoted strike, if Black's formula has no price there.
    fn priceless_strike(&self) -> Option<f64> {
        let Shape::Fitted(fitted) = &self.shape else { return None };
        let quotes = fitted.sabr.as_ref().map_or(&fitted.target, |sabr| &sabr.2);
        Some(self.forward + quotes.offset(0))
            .filter(|&strike| self.vol_type.normal_units(strike) <= 0.0)
    }
}

/// A quote of the smile for a notice date and a tenor.
#[derive(Clone, Copy)]
struct Located {
    notice: Date,
    tenor: f64,
    forward: f64,
    fit: QuoteFit,
}

/// Gathers what a user should hear of some smiles.
#[derive(Default)]
pub struct SmileNotes {
    repaired: usize,
    worst_repair: Option<Located>,
    worst_sabr: Option<Located>,
    priceless: Option<(Date, f64, VolType)>,
}

impl SmileNotes {
    pub fn add(&mut self, smile: &Smile, notice: Date, tenor: f64) {
        let keep_worst = |worst: &mut Option<Located>, fit: QuoteFit| {
            if worst.is_none_or(|worst| fit.change.abs() > worst.fit.change.abs()) {
                *worst = Some(Located { notice, tenor, forward: smile.forward, fit });
            }
        };
        let repairs = smile.repairs();
        self.repaired += usize::from(!repairs.is_empty());
        repairs.into_iter().for_each(|fit| keep_worst(&mut self.worst_repair, fit));
        if let Some(sabr) =
            smile.sabr_fit().filter(|sabr| sabr.worst.change.abs() > NOTICED_SABR_MISS)
        {
            keep_worst(&mut self.worst_sabr, sabr.worst);
        }
        self.priceless = self
            .priceless
            .or(smile.priceless_strike().map(|strike| (notice, strike, smile.vol_type)));
    }

    pub fn warnings(&self) -> impl Iterator<Item = String> {
        let repair = self.worst_repair.map(|worst| {
            let smiles = if self.repaired == 1 { "1 smile was".into() } else { format!("{} smiles were", self.repaired) };
            format!("{smiles} changed to be free of arbitrage, at most by {worst}; the report's table arbitrage lists the changes")
        });
        let sabr = self.worst_sabr.map(|worst| {
            format!("SABR misses a quote by {worst}; smile=spline meets every clean quote")
        });
        let priceless = self.priceless.map(|(notice, strike, vol_type)| {
            format!(
                "Black quotes say nothing at strikes of {} and below, such as {:.3}% for expiry {notice}, \
                 so those are ignored and the smile goes on from the others, free of arbitrage",
                Figure(0.0 - vol_type.normal_units(0.0)),
                100.0 * strike
            )
        });
        [repair, sabr, priceless].into_iter().flatten()
    }
}

impl std::fmt::Display for Located {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let Self { notice, tenor, forward, fit } = *self;
        write!(
            f,
            "{:.2} bp of normal volatility, at expiry {notice}, tenor {}Y and strike {:.3}% ({:+.0} bp from the forward)",
            1e4 * fit.change.abs(),
            (100.0 * tenor).round() / 100.0,
            100.0 * fit.strike,
            1e4 * (fit.strike - forward)
        )
    }
}
