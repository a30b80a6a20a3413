//! The credit spread that a bond's quoted price implies.

use super::spread::SPREADS;
use super::valuation::Valuation;
use crate::base::error::{Figure, Result, error};
use crate::math::roots;
use crate::method::Settings;
use crate::models::Model;
use crate::trade::{LiveRights, Settlement, Trade};

const USUAL_DURATION: f64 = 5.0;

/// The bond at that spread, with the model as it is.
pub fn at_quoted_price(model: &Model, bond: &Trade, settings: Settings) -> Result<Trade> {
    Ok(solve_for_quoted_price(bond, settings, |_| Ok(model))?.0)
}

/// The same, and the model, where that is made for the bond at each spread.
pub fn solve_for_quoted_price<M: std::ops::Deref<Target = Model>>(
    bond: &Trade,
    settings: Settings,
    model_for: impl Fn(&Trade) -> Result<M>,
) -> Result<(Trade, M)> {
    let quoted = bond.quoted_price.expect("the bond is quoted");
    let mut trade = Trade { quoted_price: None, has_implied_spread: true, ..bond.clone() };
    // The model, the clean price, the logarithm by which the dirty one misses, and whether it is simulated.
    let mut at = |spread: f64| -> Result<(M, f64, f64, bool)> {
        trade.credit_spread = spread;
        let model = model_for(&trade)?;
        let live = LiveRights::new(&trade, &model.curves)?;
        let valuation = Valuation::new(&model, &live, settings)?;
        let settlement = Settlement::new(&live, &model.curves, valuation.coupon_values()?)?;
        settlement.check_outstanding()?;
        let [dirty, accrued] = [settlement.dirty(valuation.price()?), settlement.accrued]
            .map(|own| 100.0 * own / settlement.face);
        let (miss, is_simulated) = (
            libm::log((quoted + accrued).max(1e-9) / dirty.max(1e-9)),
            valuation.simulated("").is_ok(),
        );
        drop(valuation);
        Ok((model, dirty - accrued, miss, is_simulated))
    };
    let (mut last, mut before, mut tries) = (None, None::<(f64, f64)>, 0);
    roots::rising(SPREADS, bond.credit_spread, 0.0, |spread| {
        let Ok((_, _, miss, is_simulated)) = *last.insert(at(spread)) else { return (0.0, 1.0) };
        // A price has small jumps where a grid changes or a rule of exercise is fitted again, so the aim widens.
        tries += 1;
        let aim =
            (1e-11 * 1.4f64.powi(tries.max(8) - 8)).max(if is_simulated { 1e-6 } else { 0.0 });
        let is_at_bound = (spread - if miss > 0.0 { SPREADS.0 } else { SPREADS.1 }).abs() < 1e-7;
        let slope = before
            .replace((spread, miss))
            .map_or(USUAL_DURATION, |own| (miss - own.1) / (spread - own.0));
        (if miss.abs() <= aim || is_at_bound { 0.0 } else { miss }, slope)
    });
    match last.expect("a spread was tried")? {
        (model, _, miss, is_simulated) if miss.abs() < if is_simulated { 1e-4 } else { 1e-6 } => Ok((trade, model)),
        (_, clean, ..) => Err(error!(
            NoSolution,
            "quoted_price is {}, but the clean price is {} even at a spread of {}; check it against the \
             coupon, and the prices and notice of any calls and puts",
            Figure(quoted),
            Figure(clean),
            Figure((1e4 * trade.credit_spread).round() / 1e4)
        )
        .of("quoted_price")),
    }
}
