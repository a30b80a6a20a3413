//! Models.

use bermudan::{Basket, Curve, Date, Error, Model};

use crate::call::Outcome;
use crate::failure::{Result, refuse};
use crate::object::Object;
use crate::read::{Item, Options, Range};

pub fn hull_white(
    discount: Range,
    mean_reversion: Range,
    vols: Range,
    steps: Range,
    forward: Range,
    options: Range,
) -> Result<Outcome> {
    let (mean_reversion, vols, steps) =
        (mean_reversion.number()?, vols.numbers()?, dates_on(discount, steps)?);
    on_curves(discount, forward, options, |discount, forward, options| {
        Model::hull_white(discount, forward, mean_reversion, &steps, &vols, options)
    })
}

pub fn black_karasinski(
    discount: Range,
    mean_reversion: Range,
    vols: Range,
    steps: Range,
    forward: Range,
    options: Range,
) -> Result<Outcome> {
    let (mean_reversion, vols, steps) =
        (mean_reversion.number()?, vols.numbers()?, dates_on(discount, steps)?);
    on_curves(discount, forward, options, |discount, forward, options| {
        Model::black_karasinski(discount, forward, mean_reversion, &steps, &vols, options)
    })
}

pub fn black_derman_toy(
    discount: Range,
    vols: Range,
    steps: Range,
    forward: Range,
    options: Range,
) -> Result<Outcome> {
    let (vols, steps) = (vols.numbers()?, dates_on(discount, steps)?);
    on_curves(discount, forward, options, |discount, forward, options| {
        Model::black_derman_toy(discount, forward, &steps, &vols, options)
    })
}

pub fn markov_functional(
    discount: Range,
    vols: Range,
    dates: Range,
    options: Range,
    forward: Range,
) -> Result<Outcome> {
    let (vols, dates) = (vols.object()?, dates_on(discount, dates)?);
    on_curves(discount, forward, options, |discount, forward, options| {
        Model::markov_functional(discount, forward, &vols, &dates, options)
    })
}

#[expect(clippy::too_many_arguments, reason = "one for each of the worksheet function's")]
pub fn g2(
    discount: Range,
    a: Range,
    sigma: Range,
    b: Range,
    eta: Range,
    rho: Range,
    forward: Range,
    options: Range,
) -> Result<Outcome> {
    let (first, second) = ((a.number()?, sigma.number()?), (b.number()?, eta.number()?));
    let rho = rho.number()?;
    on_curves(discount, forward, options, |discount, forward, options| {
        Model::g2(discount, forward, first, second, rho, options)
    })
}

pub fn ritchken_sankarasubramanian(
    discount: Range,
    mean_reversion: Range,
    vols: Range,
    options: Range,
    steps: Range,
    forward: Range,
) -> Result<Outcome> {
    let (mean_reversion, vols, steps) =
        (mean_reversion.number()?, vols.numbers()?, dates_on(discount, steps)?);
    on_curves(discount, forward, options, |discount, forward, options| {
        Model::ritchken_sankarasubramanian(
            discount,
            forward,
            mean_reversion,
            &steps,
            &vols,
            options,
        )
    })
}

pub fn lmm(
    discount: Range,
    dates: Range,
    loadings: Range,
    forward: Range,
    options: Range,
) -> Result<Outcome> {
    let (dates, factors) = (dates_on(discount, dates)?, loadings.columns);
    let loadings = loadings.items().map(Item::number).collect::<Result<Vec<_>>>()?;
    on_curves(discount, forward, options, |discount, forward, options| {
        Model::lmm(discount, forward, &dates, &loadings, factors, options)
    })
}

pub fn lmm_calibrate(
    discount: Range,
    dates: Range,
    caplets: Range,
    swaptions: Range,
    options: Range,
    forward: Range,
) -> Result<Outcome> {
    let (caplets, swaptions) =
        (caplets.optional(Range::object)?, swaptions.optional(Range::object)?);
    let dates = dates_on(discount, dates)?;
    on_curves(discount, forward, options, |discount, forward, options| {
        Model::lmm_calibrate(
            discount,
            forward,
            caplets.as_ref(),
            swaptions.as_ref(),
            &dates,
            options,
        )
    })
}

/// Dates, or tenors from the curve's valuation date. There are none if the range is blank.
fn dates_on(curve: Range, dates: Range) -> Result<Vec<Date>> {
    let valuation = curve.object::<Curve>()?.valuation();
    Ok(dates.optional(|dates| dates.each(|date| date.date_after(valuation)))?.unwrap_or_default())
}

pub fn calibrate(
    discount: Range,
    vols: Range,
    trade: Range,
    options: Range,
    forward: Range,
) -> Result<Outcome> {
    let (vols, trade) = (vols.object()?, trade.object()?);
    on_curves(discount, forward, options, |discount, forward, options| {
        Model::calibrate(discount, forward, &vols, &trade, options)
    })
}

#[expect(clippy::too_many_arguments, reason = "one for each of the worksheet function's")]
pub fn calibrate_basket(
    discount: Range,
    vols: Range,
    options: Range,
    forward: Range,
    expiries: Range,
    tenors: Range,
    strikes: Range,
    weights: Range,
) -> Result<Outcome> {
    let vols = vols.object()?;
    let (expiries, tenors) = (expiries.optional(Range::years)?, tenors.optional(Range::years)?);
    let (strikes, weights) = (strikes.optional(Range::numbers)?, weights.optional(Range::numbers)?);
    let basket = match (&expiries, &tenors, strikes.as_deref(), weights.as_deref()) {
        (None, None, None, None) => None,
        (Some(expiries), Some(tenors), strikes, weights) => {
            Some(Basket { expiries, tenors, strikes, weights })
        }
        _ => {
            refuse!("the basket lacks expiries or tenors; pass both, or no basket for every quote")
        }
    };
    on_curves(discount, forward, options, |discount, forward, options| {
        Model::calibrate_basket(discount, forward, &vols, basket, options)
    })
}

pub fn calibrate_table(
    discount: Range,
    vols: Range,
    basket: Range,
    options: Range,
    forward: Range,
) -> Result<Outcome> {
    let (vols, Options { reading, rest: fit, .. }) = (vols.object()?, options.table_options()?);
    let basket = basket.table(&reading)?;
    on_curves(discount, forward, options, |discount, forward, _| {
        Model::calibrate_table(discount, forward, &vols, &basket, &fit)
    })
}

pub fn with_caplets(model: Range, caplets: Range) -> Result<Outcome> {
    let model: Model = model.object()?;
    let adjusted = model.with_caplets(&caplets.object()?)?;
    Ok(Outcome::Made(Object::Model(adjusted), "Model with caplets".into()))
}

/// Reads what every model takes, and makes the handle of the model that `build` gives.
fn on_curves(
    discount: Range,
    forward: Range,
    options: Range,
    build: impl FnOnce(&Curve, Option<&Curve>, &str) -> std::result::Result<Model, Error>,
) -> Result<Outcome> {
    let (discount, forward) = (discount.object()?, forward.optional(Range::object)?);
    let model = build(&discount, forward.as_ref(), &options.options()?)?;
    Ok(made_model(model, &discount))
}

pub fn made_model(model: Model, discount: &Curve) -> Outcome {
    Outcome::Made(Object::Model(model), format!("Model {}", discount.valuation()))
}
