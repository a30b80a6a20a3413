//! The values of a book's column `type`.

use super::position::Position;
use super::shorthand::Terms;
use crate::api::Trade;
use crate::base::error::{Error, Result};
use crate::options::trades::{BOND, CANCELLABLE_SWAP, CASHFLOWS, EXERCISE, SWAP, SWAPTION};
use crate::options::{Topic, refuse_unsupported};
use crate::table::{Cell, squashed};

/// The inner error is the constructor's.
type Built = Result<std::result::Result<Trade, Error>>;

pub struct TradeType {
    pub name: &'static str,
    /// Its other names, which are [`squashed`].
    others: &'static str,
    pub topic: &'static Topic,
    /// Its columns beside the topic's options.
    pub columns: &'static [&'static str],
    pub has_floating_leg: bool,
    /// Without one, only its coupons may need a model.
    pub has_option: bool,
    /// From the row, its options, and any rate in place of its own.
    pub build: fn(&Position, &str, Option<f64>) -> Built,
}

const OF_SWAPTIONS: &[&str] = &["notional", "rate", "start", "end", "exercises", "fees"];
const OF_BONDS: &[&str] =
    &["notional", "rate", "start", "end", "call_dates", "call_prices", "fees"];

/// The first is the default.
pub static TYPES: [TradeType; 6] = [
    TradeType {
        name: "swaption",
        others: "swpt swo bermudanswaption europeanswaption americanswaption",
        topic: &SWAPTION,
        columns: OF_SWAPTIONS,
        has_floating_leg: true,
        has_option: true,
        build: |position, options, rate| {
            let Terms { start, end, notionals, rates, dates, .. } = position.terms(rate)?;
            Ok(Trade::swaption(start, end, &notionals, &rates, dates.as_deref(), options))
        },
    },
    TradeType {
        name: "cancellable-swap",
        others: "cancelableswap",
        topic: &CANCELLABLE_SWAP,
        columns: OF_SWAPTIONS,
        has_floating_leg: true,
        has_option: true,
        build: |position, options, rate| {
            let Terms { start, end, notionals, rates, dates, .. } = position.terms(rate)?;
            Ok(Trade::cancellable_swap(start, end, &notionals, &rates, dates.as_deref(), options))
        },
    },
    TradeType {
        name: "swap",
        others: "irs ois vanillaswap plainswap interestrateswap",
        topic: &SWAP,
        columns: &["notional", "rate", "start", "end"],
        has_floating_leg: true,
        has_option: false,
        build: |position, options, rate| {
            let Terms { start, end, notionals, rates, .. } = position.terms(rate)?;
            Ok(Trade::swap((start, end), (&notionals, &rates), options))
        },
    },
    TradeType {
        name: "bond",
        others: "callablebond puttablebond frn floater callablefloater",
        topic: &BOND,
        columns: OF_BONDS,
        has_floating_leg: false,
        has_option: true,
        build: |position, options, rate| {
            let Terms { start, end, notionals, rates, dates, prices } = position.terms(rate)?;
            Ok(Trade::bond(start, end, &notionals, &rates, dates.as_deref(), &prices, options))
        },
    },
    TradeType {
        name: "accreter",
        others: "callablezero",
        topic: &BOND,
        columns: OF_BONDS,
        has_floating_leg: false,
        has_option: true,
        build: |position, options, rate| {
            let Terms { start, end, notionals, rates, dates, prices } = position.terms(rate)?;
            let [notional] = notionals[..] else {
                let cell = position.row.require("notional")?;
                return Err(
                    cell.error("is a list, but an accreter has one notional; keep the first")
                );
            };
            Ok(Trade::accreter(start, end, notional, &rates, dates.as_deref(), &prices, options))
        },
    },
    TradeType {
        name: "cashflows",
        others: "",
        topic: &CASHFLOWS,
        columns: &["fees"],
        has_floating_leg: false,
        has_option: true,
        build: |Position { book, row, index, .. }, options, _| match book
            .cashflows
            .as_ref()
            .and_then(|all| all.0.get(book.id(*index)))
        {
            Some(own) => Ok(Trade::cashflows(&own.exercises, &own.payments, &own.amounts, options)),
            None => Err(row.error(
                "id",
                "no flows have this id; list them in the table of cash flows (--cashflows)",
            )),
        },
    },
];

impl TradeType {
    /// With the style of exercise that its name implies, as "European swaption" does.
    pub fn of(cell: Option<Cell>) -> Result<(&'static Self, Option<&'static str>)> {
        let Some(cell) = cell else { return Ok((&TYPES[0], None)) };
        if let Some(kind) = TYPES.iter().find(|kind| kind.name == cell.text) {
            return Ok((kind, None));
        }
        let typed = squashed(cell.text);
        let is_it = |kind: &&Self| {
            squashed(kind.name) == typed || kind.others.split_whitespace().any(|own| own == typed)
        };
        let styles = EXERCISE.choices();
        match TYPES.iter().find(is_it) {
            Some(kind) => Ok((kind, styles.iter().copied().find(|own| typed.starts_with(own)))),
            None => {
                refuse_unsupported(cell.text).map_err(|error| cell.locate(error))?;
                let names = TYPES.each_ref().map(|kind| kind.name).join(", ");
                Err(cell.error(format_args!("is not a type of trade; use {names}")))
            }
        }
    }

    pub fn has_column(&self, key: &str) -> bool {
        self.columns.contains(&key)
    }
}
