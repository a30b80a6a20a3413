//! Prices, measures, and what a price implies.

use bermudan::{Model, Pricer, Trade};

use crate::call::Outcome;
use crate::failure::{Failure, Result, refuse};
use crate::grid::Cell;
use crate::object::Object;
use crate::read::{Item, Range};

pub fn pricer(options: Range) -> Result<Outcome> {
    Ok(Outcome::Made(Object::Pricer(Pricer::new(&options.options()?)?), "Pricer".into()))
}

fn or_default(pricer: Range) -> Result<Pricer> {
    if pricer.is_blank() { Ok(Pricer::new("")?) } else { pricer.object() }
}

pub fn price(model: Range, trade: Range, pricer: Range) -> Result<Outcome> {
    Ok(or_default(pricer)?.price(&model.object()?, &trade.object()?)?.into())
}

pub fn price_many(models: Range, trades: Range, pricer: Range) -> Result<Outcome> {
    let is_shared = models.is_single();
    if !is_shared && (models.rows, models.columns) != (trades.rows, trades.columns) {
        refuse!(
            "models has {} by {} cells and trades {} by {}; pass one model, or one for each trade",
            models.rows,
            models.columns,
            trades.rows,
            trades.columns
        );
    }
    let mut book: Vec<(Item, Model, Trade)> = Vec::new();
    let mut cells = trades.map(|trade| {
        let model = if is_shared { models.at(0, 0) } else { models.at(trade.row, trade.column) };
        book.push((trade, model.object()?, trade.object()?));
        Ok(Cell::Blank)
    })?;
    let pairs: Vec<_> = book.iter().map(|(_, model, trade)| (model, trade)).collect();
    // Backwards, so that the message left for the cell is that of the first failure.
    for ((item, ..), price) in book.iter().zip(or_default(pricer)?.price_many(&pairs)).rev() {
        cells[item.row][item.column] = match price {
            Ok(price) => price.into(),
            Err(error) => Cell::Error(trades.call.note(&Failure::from(error).within(item))),
        };
    }
    Ok(cells.into())
}

pub fn evaluate(model: Range, trade: Range, measures: Range, pricer: Range) -> Result<Outcome> {
    let (model, trade) = (model.object()?, trade.object()?);
    let report = or_default(pricer)?.evaluate(&model, &trade, &measures.measures()?)?;
    Ok(Outcome::Made(Object::Result(report), "Result".into()))
}

pub fn implied_spread(model: Range, bond: Range, price: Range, pricer: Range) -> Result<Outcome> {
    let (model, bond, price) = (model.object()?, bond.object()?, price.number()?);
    Ok(or_default(pricer)?.implied_spread(&model, &bond, price)?.into())
}

pub fn implied_vol(
    price: Range,
    forward: Range,
    strike: Range,
    expiry: Range,
    annuity: Range,
    options: Range,
) -> Result<Outcome> {
    let (price, forward, strike) = (price.number()?, forward.number()?, strike.number()?);
    let (expiry, annuity, options) =
        (expiry.one()?.years()?, annuity.number()?, options.options()?);
    Ok(bermudan::implied_vol(price, forward, strike, expiry, annuity, &options)?.into())
}

pub fn trade_implied_vol(
    discount: Range,
    trade: Range,
    price: Range,
    options: Range,
    forward: Range,
) -> Result<Outcome> {
    let (discount, forward) = (discount.object()?, forward.optional(Range::object)?);
    let (trade, price) = (trade.object::<Trade>()?, price.number()?);
    Ok(trade.implied_vol(&discount, forward.as_ref(), price, &options.options()?)?.into())
}
