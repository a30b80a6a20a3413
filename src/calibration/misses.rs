//! Quotes that a model does not meet: by how much, and why.

use super::basket::{Basket, Instrument, list};
use super::fit::Tolerance;
use crate::base::error::Figure;
use crate::dates::Date;
use crate::market::VolType;

/// A best fit is warned of if it misses a price by this share, and by this much of the notional.
const BAD_FIT: (f64, f64) = (0.05, 0.5e-4);

/// Normal volatilities outside these are more often a wrong label or unit than a market.
const LIKELY_NORMAL_VOLS: (f64, f64) = (0.0005, 0.04);

pub const LARGEST_NORMAL_VOL: f64 = 0.15;
pub const LARGEST_LOGNORMAL_VOL: f64 = 3.0;

/// How a model's volatility acts, as far as its limits and the advice in a warning depend on that.
#[derive(Clone, Copy, Debug)]
pub struct VolShape {
    /// The volatility multiplies the rate plus `shift`, to this power.
    pub elasticity: f64,
    pub shift: f64,
    /// The name of the option that sets the shift.
    pub shift_option: &'static str,
    pub has_mean_reversion: bool,
    /// Whether a quote takes its variance from the later quotes' volatilities, not the earlier ones'.
    pub looks_ahead: bool,
}

impl VolShape {
    pub const NORMAL: Self = Self {
        elasticity: 0.0,
        shift: 0.0,
        shift_option: "rate_shift",
        has_mean_reversion: true,
        looks_ahead: false,
    };

    pub fn largest_vol(self) -> f64 {
        match self.elasticity {
            1.0 => LARGEST_LOGNORMAL_VOL,
            power => {
                LARGEST_NORMAL_VOL * libm::pow(LARGEST_LOGNORMAL_VOL / LARGEST_NORMAL_VOL, power)
            }
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Cause {
    /// The model's rates cannot reach the strike.
    OutOfRange,
    /// The model is too cheap at the largest volatility that is allowed.
    AtBound,
    /// The model is too dear with no volatility of the quote's own.
    Held,
    /// The quote has no volatility of its own.
    Shared,
    /// The search gave up.
    Unsettled,
    BestFit,
}

/// A basket with its model prices, and for each instrument what may keep it from being met.
pub struct Outcome<'a> {
    pub basket: &'a Basket,
    pub prices: &'a [f64],
    pub causes: &'a [Option<Cause>],
    pub tolerance: Tolerance,
    pub shape: VolShape,
}

impl Outcome<'_> {
    /// One for each cause of a miss.
    pub fn warnings(&self, name: &str) -> Vec<String> {
        use Cause::*;
        let warning = |cause: Cause| {
            let missed = self.missed(cause);
            let (size, first) = (self.worst(&missed)?, missed[0].0);
            let mut dates: Vec<_> = missed.iter().map(|miss| miss.0.notice).collect();
            dates.dedup();
            let (dates, shift) = (list(&dates), self.shape.shift_option);
            Some(match cause {
                OutOfRange => format!(
                    "the strike for {dates} is below the lowest rate that {name} allows, so it is \
                     fitted at the money instead, and {size}; set a larger {shift}"
                ),
                AtBound => {
                    let advice = match missed.iter().any(|miss| self.feels_floor(miss.0)) {
                        true => {
                            format!("its rates are too near their floor, so set a larger {shift}")
                        }
                        false => "that quote is far above what its neighbours allow".into(),
                    };
                    format!(
                        "the volatility of {name} stops at its bound before it meets the quote at \
                         {dates}, and {size}; {advice}"
                    )
                }
                Held => format!(
                    "the variance would have to fall to meet the quote at {dates}, so it is held, \
                     and {size}; {}",
                    self.why_held(first, shift)
                ),
                Shared => format!(
                    "the quote at {dates} shares its volatility with a neighbour, as {name} cannot \
                     change it between dates so close, and {size}"
                ),
                Unsettled => format!(
                    "the search found no volatility of {name} that meets the quote at {dates}, and \
                     {size}; check the price against another model's"
                ),
                BestFit => format!(
                    "the best fit misses the quote at {dates} by over {}%, and {size}; a volatility \
                     that is the same at all times cannot follow these quotes",
                    100.0 * BAD_FIT.0
                ),
            })
        };
        [OutOfRange, AtBound, Held, Shared, Unsettled, BestFit]
            .into_iter()
            .filter_map(warning)
            .collect()
    }

    /// Instruments, with their model prices.
    fn missed(&self, cause: Cause) -> Vec<(&Instrument, f64)> {
        let tolerance = match cause {
            Cause::BestFit => Tolerance {
                share: BAD_FIT.0,
                amount: BAD_FIT.1 * self.tolerance.notional,
                ..self.tolerance
            },
            _ => self.tolerance,
        };
        let counts = |quote: &Instrument| cause != Cause::BestFit || quote.choice.weight > 0.0;
        let rows = self.basket.instruments.iter().zip(self.prices.iter().copied()).zip(self.causes);
        rows.filter(|&((quote, price), own)| {
            *own == Some(cause) && counts(quote) && !tolerance.admits(quote, price)
        })
        .map(|row| row.0)
        .collect()
    }

    /// The size of the miss that is largest in money.
    fn worst(&self, missed: &[(&Instrument, f64)]) -> Option<String> {
        let size = |(quote, price): &(&Instrument, f64)| (price - quote.price).abs();
        let &(quote, price) = missed.iter().max_by(|a, b| size(a).total_cmp(&size(b)))?;
        let [ours, market] =
            [price, quote.price].map(|price| self.basket.normal_vol_at(quote, price));
        let share = match 100.0 * (price / quote.price - 1.0).abs() {
            share if share <= 1000.0 => format!("{}%", rounded(share)),
            _ => "over 1000%".into(),
        };
        Some(format!(
            "{}the model is {} than the market there by {} bp of normal volatility, or {share} of the price",
            if missed.len() > 1 {
                format!("the worst is {}: ", quote.notice)
            } else {
                String::new()
            },
            if price > quote.price { "dearer" } else { "cheaper" },
            rounded(1e4 * (ours - market).abs())
        ))
    }

    fn why_held(&self, first: &Instrument, shift: &str) -> String {
        let others = if self.shape.looks_ahead { "later" } else { "earlier" };
        let spoils =
            |(quote, _): &(&Instrument, f64)| (quote.time < first.time) == (others == "earlier");
        if self.missed(Cause::AtBound).iter().any(spoils) {
            return "that follows from the volatility at its bound".into();
        }
        let mut reason = format!("the {others} quotes already give it more variance than it has");
        if self.shape.has_mean_reversion {
            reason += " at this mean_reversion";
        }
        if self.feels_floor(first) {
            reason += &format!(", with the skew of this {shift}");
        }
        reason
    }

    /// Whether the model's volatility fades at a floor that is within three deviations of the option.
    fn feels_floor(&self, quote: &Instrument) -> bool {
        let VolShape { elasticity, shift, .. } = self.shape;
        let deviation = self.basket.normal_vol_at(quote, quote.price) * quote.time.sqrt();
        elasticity > 0.0 && quote.payoff.forward.min(quote.payoff.strike) + shift < 3.0 * deviation
    }
}

/// To one decimal, or two digits if that is more.
fn rounded(value: f64) -> String {
    let decimals = (1.0 - libm::log10(value).floor()).clamp(1.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

pub fn mislabelled(vol_type: VolType, vol: f64, forward: f64, expiry: Date) -> Option<String> {
    let (normal, (low, high)) = (vol * vol_type.normal_units(forward), LIKELY_NORMAL_VOLS);
    // A Black quote on a forward near zero is rightly a tiny normal one.
    (normal > high || (0.0 < normal && normal < low && vol < 0.05)).then(|| {
        format!(
            "the {} quote of {} for expiry {expiry} moves rates by {:.1} bp a year, so the quotes \
             look mislabelled; check their type, shift and units",
            if vol_type == VolType::Normal { "normal" } else { "Black" },
            Figure(vol),
            1e4 * normal
        )
    })
}
