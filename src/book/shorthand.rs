//! A row's dates and amounts, which may be in a desk's shorthand: `1Y`, `100m`, `atm`.

use super::position::Position;
use crate::api::Trade;
use crate::base::error::Result;
use crate::dates::{Convention, Date, Roll, Tenor};
use crate::options::Options;
use crate::options::trades::SWAPTION;
use crate::table::{Cell, years};
use crate::trade::LiveRights;

/// A larger bare offset from the money is most likely in per cent or basis points.
const LARGEST_OFFSET: f64 = 0.05;

pub struct Terms {
    pub start: Date,
    pub end: Date,
    pub notionals: Vec<f64>,
    pub rates: Vec<f64>,
    pub dates: Option<Vec<Date>>,
    pub prices: Vec<f64>,
}

impl Position<'_> {
    /// Its start and end, with any tenor worked out. Raw cash flows have neither.
    pub fn dates(&self) -> Result<[Date; 2]> {
        self.terms(Some(0.0)).map(|terms| [terms.start, terms.end])
    }

    /// With a `rate` in place of the row's own.
    pub(super) fn terms(&self, rate: Option<f64>) -> Result<Terms> {
        let start = self.start()?;
        let from_start = |cell: &Cell| match tenor(*cell)? {
            Some(Some(tenor)) => Ok(tenor.step(start, 1)),
            _ => cell.date(),
        };
        let dates = match (self.cell("exercises"), self.cell("call_dates")) {
            (Some(notices), _) => Some(notices.list(Cell::date)?),
            (None, calls) => calls.map(|cell| cell.list(from_start)).transpose()?,
        };
        Ok(Terms {
            start,
            end: from_start(&self.row.require("end")?)?,
            notionals: self.row.require("notional")?.list(Cell::amount)?,
            rates: match rate {
                Some(rate) => vec![rate],
                None if self.row.get("rate").is_none_or(|cell| cell.is_hole())
                    && self.floats_from(start) =>
                {
                    vec![0.0]
                }
                None => self.row.require("rate")?.list(Cell::number)?,
            },
            dates,
            prices: self
                .cell("call_prices")
                .map_or(Ok(vec![1.0]), |cell| cell.list(Cell::number))?,
        })
    }

    fn floats_from(&self, start: Date) -> bool {
        self.is_bond()
            && self
                .row
                .get("float_from")
                .is_some_and(|cell| cell.date().is_ok_and(|date| date == start))
    }

    /// For a swaption, a tenor runs to the expiry, and the swap starts after the notice days. Any other
    /// trade starts on the spot date of that day.
    fn start(&self) -> Result<Date> {
        let cell = self.row.require("start")?;
        let Some(tenor) = tenor(cell)? else { return cell.date() };
        let (today, text) = (self.curves()?.0.valuation(), self.options_of(self.kind.topic)?);
        let start = || {
            let options = Options::parse(&text, self.kind.topic)?;
            let (rules, exercise) =
                (options.convention(Convention::default())?, options.exercise_terms()?);
            let calendar = exercise.calendar.as_ref().unwrap_or(&rules.calendar);
            let expiry = match tenor {
                Some(tenor) => calendar.roll(tenor.step(today, 1), rules.roll),
                None => calendar.roll(today, Roll::Following),
            };
            Ok(match exercise.notice_in_calendar_days {
                _ if !std::ptr::eq(self.kind.topic, &SWAPTION) => rules.spot(expiry),
                true => rules.calendar.roll(expiry.plus_days(rules.notice), Roll::Following),
                false => calendar.advance(expiry, rules.notice),
            })
        };
        start().map_err(|error| self.locate(error))
    }

    /// The rate that `atm` or `atm+25bp` stands for: that at which the swap, or the first that can
    /// still be entered, is worth nothing. `trade_at` makes the trade at a rate.
    pub(super) fn at_the_money(
        &self,
        trade_at: impl Fn(f64) -> Result<Trade>,
    ) -> Result<Option<f64>> {
        let Some(cell) = self.cell("rate") else { return Ok(None) };
        let Some(start) = cell.text.get(..3).filter(|own| own.eq_ignore_ascii_case("atm")) else {
            return Ok(None);
        };
        let rest = cell.text[start.len()..].trim_start_matches(['f', 'F', ' ']);
        let offset = match (rest.strip_prefix('+'), rest.strip_prefix('-')) {
            _ if !self.kind.has_floating_leg => {
                return Err(cell.error("is for swaps; give the coupon"));
            }
            _ if rest.is_empty() => 0.0,
            (Some(size), _) => cell.part(size).number()?,
            (_, Some(size)) => -cell.part(size).number()?,
            _ => return Err(cell.error("is not a rate; write atm, atm+25bp or 3.5%")),
        };
        if offset.abs() > LARGEST_OFFSET && !rest.contains(['%', 'b', 'B']) {
            return Err(cell.error("has an offset that needs its unit; write one such as atm+25bp"));
        }
        let (discount, forward) = self.curves()?;
        let value = |rate: f64| -> Result<f64> {
            let (trade, curves) = (trade_at(rate)?, discount.with(forward)?);
            let live =
                LiveRights::new(&trade.rights, &curves).map_err(|error| self.locate(error))?;
            Ok(match live.rights.first() {
                Some(_) if trade.rights.host.is_none() => live.value(0),
                _ => {
                    let mut value = 0.0;
                    live.projection.visit(&live.host, 1.0, &mut |flow| value += flow.value);
                    value
                }
            })
        };
        // The value is linear in the rate.
        let (at_zero, step) = (value(0.0)?, 0.0625);
        match step * at_zero / (at_zero - value(step)?) {
            par if par.is_finite() => Ok(Some(par + offset)),
            _ => Err(cell.error("has no meaning, as no fixed coupon is left; give the rate")),
        }
    }
}

/// `None` if the cell is not a tenor, and `Some(None)` if it is one of no length.
fn tenor(cell: Cell) -> Result<Option<Option<Tenor>>> {
    if !cell.text.ends_with(char::is_alphabetic) {
        return Ok(None);
    }
    match years(cell.text).or(cell.text.eq_ignore_ascii_case("spot").then_some(0.0)) {
        None => Ok(None),
        Some(0.0) => Ok(Some(None)),
        Some(years) => match cell.text.parse().or_else(|_| Tenor::from_years(years)) {
            Ok(tenor) => Ok(Some(Some(tenor))),
            Err(error) => Err(cell.locate(error)),
        },
    }
}
