//! The exercise of a swaption, or of a right to cancel or extend.

use super::dates::{Adjustment, Steps};
use super::document::Element;
use super::row::Cells;
use super::stream::Stream;
use crate::base::error::Result;
use crate::dates::{Calendar, Date, Roll};

/// An option's exercise, as it was written to a row.
pub struct Exercise<'a> {
    pub element: Element<'a>,
    /// For each listed date, whether it is kept. An American option lists none.
    kept: Vec<bool>,
    notices: Vec<Date>,
}

pub fn element_of(option: Element) -> Result<Element> {
    let found = option.any_of(&["europeanExercise", "bermudaExercise", "americanExercise"]);
    found.ok_or_else(|| {
        option.refusal("has no <europeanExercise>, <bermudaExercise> or <americanExercise>")
    })
}

impl<'a> Exercise<'a> {
    /// `entry` is the date on which it takes effect, if its own `relevantUnderlyingDate` means something else.
    pub fn add(
        element: Element<'a>,
        fixed: &Stream,
        entry: Option<Date>,
        cells: &mut Cells,
    ) -> Result<Self> {
        let starts: Vec<Date> =
            fixed.periods.unadjusted.iter().map(|&date| fixed.adjustment.apply(date)).collect();
        let underlying = element.find("relevantUnderlyingDate").filter(|_| entry.is_none());
        if element.name() == "americanExercise" {
            return Self::american(element, underlying, (fixed, starts[0]), cells);
        }
        let notices = element.dates()?;
        let next_start = |notice: Date| {
            starts[starts.partition_point(|&start| start < notice).min(starts.len() - 1)]
        };
        let entries = match (entry, underlying) {
            (Some(entry), _) => vec![entry],
            (_, Some(own)) => own.dates()?,
            _ => notices.iter().map(|&notice| next_start(notice)).collect(),
        };
        let at_fault = underlying.unwrap_or(element);
        if entries.len() != notices.len() || !notices.is_sorted_by(|a, b| a < b) {
            return Err(at_fault.refusal("does not have one date for each exercise, in order"));
        }
        // A period's start may be written unadjusted, and nothing takes effect before the swap starts.
        let as_start = |date: Date| {
            fixed.periods.unadjusted.binary_search(&date).map_or(date.max(starts[0]), |i| starts[i])
        };
        let entries: Vec<Date> = entries.into_iter().map(as_start).collect();
        let kept: Vec<bool> =
            entries.iter().map(|entry| *entry < starts[starts.len() - 1]).collect();
        let own = Self { element, kept, notices };
        let (notices, entries) = (own.keep(&own.notices), own.keep(&entries));
        if notices.is_empty() {
            return Err(at_fault.refusal("takes effect only when the swap has ended"));
        }
        cells.set("exercise", if notices.len() == 1 { "european" } else { "bermudan" });
        cells.set_dates("exercises", &notices);
        let enters_next =
            notices.iter().zip(&entries).all(|(&notice, &entry)| next_start(notice) == entry);
        cells.set("short_first_coupon", !enters_next);
        if enters_next {
            cells.set("notice", 0);
            return Ok(own);
        }
        let offset = underlying.and_then(|own| own.find("relativeDates"));
        let rules = offset.map_or(Ok(fixed.adjustment.clone()), Adjustment::of)?;
        let days = business_days(
            &rules.calendar,
            [notices[notices.len() - 1], entries[entries.len() - 1]],
        );
        let entry = |notice: Date| {
            fixed
                .adjustment
                .calendar
                .roll(rules.calendar.advance(notice, days), Roll::Following)
                .max(starts[0])
        };
        if !notices.iter().map(|&notice| entry(notice)).eq(entries) {
            return Err(at_fault.refusal("is neither the next period's start nor one number of business days after each notice"));
        }
        cells.set("notice", days);
        cells.set("exercise_calendar", rules.calendar_name);
        Ok(own)
    }

    fn american(
        element: Element<'a>,
        underlying: Option<Element>,
        (fixed, start): (&Stream, Date),
        cells: &mut Cells,
    ) -> Result<Self> {
        let (opens, closes) =
            (element.get("commencementDate")?.dates()?, element.get("expirationDate")?.dates()?);
        let (first, last) = (opens[0], closes[closes.len() - 1]);
        let (days, rules) = match underlying.and_then(|own| own.find("relativeDates")) {
            Some(offset) => (lag(offset, element)?, Adjustment::of(offset)?),
            None if underlying.is_none() && last <= start => (0, fixed.adjustment.clone()),
            None => {
                return Err(element.refusal(
                    "has no <relevantUnderlyingDate> in business days from its exercise",
                ));
            }
        };
        // Of the notices that all enter the whole swap, only the last is worth giving.
        if rules.calendar.advance(last, days) <= start {
            cells.set("exercise", "european");
            cells.set("exercises", last);
            cells.set("notice", 0);
        } else {
            cells.set("exercise", "american");
            cells.set("first_exercise", first);
            cells.set("last_exercise", last);
            cells.set("notice", days);
            cells.set("exercise_calendar", rules.calendar_name);
        }
        Ok(Self { element, kept: Vec::new(), notices: Vec::new() })
    }

    fn keep<T: Copy>(&self, values: &[T]) -> Vec<T> {
        values.iter().zip(&self.kept).filter(|own| *own.1).map(|own| *own.0).collect()
    }

    /// Writes when something is paid: as a lag for an American option, and else as dates.
    pub fn add_payment(
        &self,
        dates: Element,
        [as_lag, as_dates]: [&'static str; 2],
        cells: &mut Cells,
    ) -> Result<()> {
        if self.notices.is_empty() {
            cells.set(as_lag, lag(dates.find("relativeDate").unwrap_or(dates), self.element)?);
            return Ok(());
        }
        match dates.dates()? {
            own if own.len() == self.notices.len() => cells.set_dates(as_dates, &self.keep(&own)),
            _ => return Err(dates.refusal("does not have one date for each exercise")),
        }
        Ok(())
    }

    /// Whether some dates are those of exercise.
    pub fn is_on(&self, dates: Element) -> Result<bool> {
        Ok(if self.notices.is_empty() {
            lag(dates, self.element)? == 0
        } else {
            dates.dates()? == self.notices
        })
    }

    /// `buyer` is whoever may exercise.
    pub fn add_fees(&self, buyer: Element, fixed: &Stream, cells: &mut Cells) -> Result<()> {
        let Some(fee) = self.element.any_of(&["exerciseFee", "exerciseFeeSchedule"]) else {
            return Ok(());
        };
        let names = ["feeAmount", "feeRate", "feeAmountSchedule", "feeRateSchedule"];
        let size = fee.any_of(&names).ok_or_else(|| fee.refusal("has no amount or rate"))?;
        let mut scale = paid_by(fee, buyer, fixed)?;
        size.expect("currency", fixed.currency)?;
        if size.name().starts_with("feeRate") {
            if fixed.notionals.iter().any(|own| *own != fixed.notionals[0]) {
                return Err(size.refusal("is of a notional that changes"));
            }
            scale *= fixed.notionals[0];
        }
        let amounts =
            match size.name().ends_with("Schedule").then(|| Steps::of(size)).transpose()? {
                None => vec![size.number()?],
                Some(steps) if steps.is_level() => vec![size.get("initialValue")?.number()?],
                Some(_) if self.notices.is_empty() => {
                    return Err(size.refusal("has steps, and the option is American"));
                }
                Some(steps) => {
                    self.keep(&self.notices).into_iter().map(|notice| steps.on(notice)).collect()
                }
            };
        cells.set_numbers("fees", &amounts.iter().map(|amount| scale * amount).collect::<Vec<_>>());
        self.add_payment(fee.get("feePaymentDate")?, ["fee_lag", "fee_dates"], cells)
    }
}

/// 1 if `buyer` pays, and -1 if the other party to the swap does.
pub fn paid_by(payment: Element, buyer: Element, fixed: &Stream) -> Result<f64> {
    let parties = (
        payment.get("payerPartyReference")?.target()?,
        payment.get("receiverPartyReference")?.target()?,
    );
    if parties != (fixed.payer, fixed.receiver) && parties != (fixed.receiver, fixed.payer) {
        return Err(payment.refusal("is not between the parties to the swap"));
    }
    Ok(if parties.0 == buyer { 1.0 } else { -1.0 })
}

/// The business days of an offset from `exercise`.
fn lag(offset: Element, exercise: Element) -> Result<i32> {
    let is_from_it =
        offset.find("dateRelativeTo").map(Element::target).transpose()? == Some(exercise);
    Adjustment::of(offset)?;
    let days = if is_from_it { offset.business_days()? } else { None };
    days.filter(|days| *days >= 0)
        .ok_or_else(|| offset.refusal("is not a number of business days after the exercise"))
}

fn business_days(calendar: &Calendar, [from, to]: [Date; 2]) -> i32 {
    (1..=to.days_since(from).min(1000))
        .filter(|&day| calendar.is_business_day(from.plus_days(day)))
        .count() as i32
}
