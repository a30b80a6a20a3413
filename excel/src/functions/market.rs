//! Curves and volatilities.

use bermudan::{Curve, Date, Vols};

use crate::call::Outcome;
use crate::failure::{Failure, Result};
use crate::object::Object;
use crate::read::{Quotes, Range};

pub fn curve(valuation: Range, dates: Range, values: Range, options: Range) -> Result<Outcome> {
    read_curve(valuation.date()?, dates.beside(values)?, &options.options()?).map(made_curve)
}

pub fn read_curve(
    valuation: Date,
    (dates, values): (Range, Range),
    options: &str,
) -> Result<Curve> {
    let dates = dates.each(|item| item.date_after(valuation))?;
    Ok(Curve::new(valuation, &dates, &values.numbers()?, options)?)
}

pub fn bootstrap(
    valuation: Range,
    instruments: Range,
    quotes: Range,
    options: Range,
    discount: Range,
) -> Result<Outcome> {
    let (valuation, (instruments, quotes)) = (valuation.date()?, instruments.instruments(quotes)?);
    let (options, discount) = (options.options()?, discount.optional(Range::object)?);
    Ok(made_curve(Curve::bootstrap(valuation, &instruments, &quotes, discount.as_ref(), &options)?))
}

pub fn made_curve(curve: Curve) -> Outcome {
    let label = format!("Curve {}", curve.valuation());
    Outcome::Made(Object::Curve(curve), label)
}

pub fn shift_curve(curve: Range, shifts: Range, tenors: Range, options: Range) -> Result<Outcome> {
    let (curve, tenors): (Curve, _) = (curve.object()?, tenors.optional(Range::years)?);
    Ok(made_curve(curve.shifted(tenors.as_deref(), &shifts.numbers()?, &options.options()?)?))
}

pub fn discount(curve: Range, dates: Range) -> Result<Outcome> {
    let curve: Curve = curve.object()?;
    let factors = dates.map(|item| {
        let factor = curve.discount(item.date_after(curve.valuation())?);
        Ok(factor.map_err(|error| Failure::from(error).within(item))?.into())
    });
    Ok(factors?.into())
}

pub fn vols<'a>(
    vols: Range<'a>,
    options: Range,
    expiries: Range<'a>,
    tenors: Range<'a>,
    strikes: Range<'a>,
) -> Result<Outcome> {
    let strikes = strikes.optional(Ok)?;
    let quotes = if expiries.is_blank() && tenors.is_blank() && strikes.is_none() {
        Quotes::labelled(vols)?
    } else {
        Quotes { vols, expiries, tenors, strikes }.aligned()?
    };
    let (vols, count) = quotes.build(&options.options()?)?;
    Ok(Outcome::Made(Object::Vols(vols), format!("Vols of {count}")))
}

pub fn vols_table(table: Range, options: Range, spreads: Range) -> Result<Outcome> {
    let (reading, options) = options.table_options()?;
    let spreads = spreads.optional(|range| range.table(&reading))?;
    let vols = Vols::from_table(&table.table(&reading)?, spreads.as_ref(), &options)?;
    Ok(Outcome::Made(Object::Vols(vols), "Vols".into()))
}

pub fn sabr(parameters: Range, options: Range) -> Result<Outcome> {
    let [expiries, tenors, alphas, betas, rhos, nus] = parameters.sabr_columns()?;
    let vols = Vols::sabr(&expiries, &tenors, [&alphas, &betas, &rhos, &nus], &options.options()?)?;
    Ok(Outcome::Made(Object::Vols(vols), format!("SABR of {}", alphas.len())))
}

pub fn smiles(discount: Range, vols: Range, options: Range, forward: Range) -> Result<Outcome> {
    let (discount, forward) = (discount.object()?, forward.optional(Range::object)?);
    let vols: Vols = vols.object()?;
    let report = vols.smiles(&discount, forward.as_ref(), &options.options()?)?;
    Ok(Outcome::Made(Object::Result(report), "Smiles".into()))
}

pub fn strip_caplets(
    discount: Range,
    caps: Range,
    options: Range,
    forward: Range,
) -> Result<Outcome> {
    let (discount, forward) = (discount.object()?, forward.optional(Range::object)?);
    let caps: Vols = caps.object()?;
    let caplets = caps.strip_caplets(&discount, forward.as_ref(), &options.options()?)?;
    Ok(Outcome::Made(Object::Vols(caplets), "Caplet vols".into()))
}

pub fn shift_vols(
    vols: Range,
    shifts: Range,
    options: Range,
    expiries: Range,
    tenors: Range,
) -> Result<Outcome> {
    let (vols, shifts): (Vols, _) = (vols.object()?, shifts.numbers()?);
    let (expiries, tenors) = (expiries.optional(Range::years)?, tenors.optional(Range::years)?);
    let vols =
        vols.shifted(expiries.as_deref(), tenors.as_deref(), &shifts, &options.options()?)?;
    Ok(Outcome::Made(Object::Vols(vols), "Shifted vols".into()))
}
