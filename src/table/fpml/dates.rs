//! FpML's calendars, offsets and dates.

use super::document::Element;
use super::stream::Periods;
use crate::base::error::Result;
use crate::base::limits;
use crate::dates::{Calendar, Date, Roll, Tenor};

const CENTRES: [(&str, &str); 16] = [
    ("EUTA", "target"),
    ("GBLO", "london"),
    ("USNY", "new-york"),
    ("USGS", "us-sofr"),
    ("JPTO", "tokyo"),
    ("CHZU", "zurich"),
    ("AUSY", "sydney"),
    ("NZAU", "auckland"),
    ("NZWE", "wellington"),
    ("CATO", "toronto"),
    ("SEST", "stockholm"),
    ("NOOS", "oslo"),
    ("DKCO", "copenhagen"),
    ("PLWA", "warsaw"),
    ("CZPR", "prague"),
    ("ZAJO", "johannesburg"),
];
const ROLLS: [(&str, (Roll, &str)); 6] = [
    ("MODFOLLOWING", (Roll::ModifiedFollowing, "modified-following")),
    ("FOLLOWING", (Roll::Following, "following")),
    ("MODPRECEDING", (Roll::ModifiedPreceding, "modified-preceding")),
    ("PRECEDING", (Roll::Preceding, "preceding")),
    ("NONE", (Roll::Unadjusted, "unadjusted")),
    ("NotApplicable", (Roll::Unadjusted, "unadjusted")),
];
/// How many references a date may be reached through.
const LONGEST_CHAIN: usize = 12;

/// A business day convention and its centres, each with its name in a book.
#[derive(Clone)]
pub struct Adjustment {
    pub roll: Roll,
    pub roll_name: &'static str,
    pub calendar: Calendar,
    pub calendar_name: String,
}

impl Adjustment {
    /// From the children of an element.
    pub fn of(element: Element) -> Result<Self> {
        let (roll, roll_name) = element
            .find("businessDayConvention")
            .map_or(Ok(ROLLS[4].1), |own| own.one_of(&ROLLS))?;
        let centres = match element.find("businessCentersReference") {
            Some(reference) => Some(reference.target()?),
            None => element.find("businessCenters"),
        };
        let names = centres
            .iter()
            .flat_map(|own| own.all("businessCenter"))
            .map(|own| own.one_of(&CENTRES));
        let mut names = names.collect::<Result<Vec<_>>>()?;
        names.sort_unstable();
        names.dedup();
        let calendar_name = if names.is_empty() { "weekends".into() } else { names.join("+") };
        Ok(Self { roll, roll_name, calendar: calendar_name.parse()?, calendar_name })
    }

    pub fn apply(&self, date: Date) -> Date {
        self.calendar.roll(date, self.roll)
    }
}

impl Element<'_> {
    /// `None` is the whole term.
    pub fn frequency(self) -> Result<Option<Tenor>> {
        let (count, unit) = (self.get("periodMultiplier")?, self.get("period")?);
        match (count.whole()?, unit.text()) {
            (1, "T") => Ok(None),
            (count @ 1.., unit @ ("D" | "W" | "M" | "Y")) => {
                format!("{count}{unit}").parse().map(Some).map_err(|_| self.refusal("is too long"))
            }
            (1.., _) => Err(unit.unknown()),
            _ => Err(count.unknown()),
        }
    }

    /// Of an offset, if it is in business days or is none.
    pub fn business_days(self) -> Result<Option<i32>> {
        let (count, unit) = (self.get("periodMultiplier")?.whole()?, self.get("period")?.text());
        let kinds = [("Business", true), ("CurrencyBusiness", true), ("Calendar", false)];
        let is_business = self.find("dayType").map_or(Ok(false), |own| own.one_of(&kinds))?;
        Ok((count == 0 || is_business && unit == "D").then_some(count))
    }

    /// Those of an adjustable date or dates, before and after their adjustment.
    pub fn adjustable(self) -> Result<Vec<[Date; 2]>> {
        let rules = match self.find("dateAdjustmentsReference") {
            Some(reference) => reference.target()?,
            None => self.find("dateAdjustments").unwrap_or(self),
        };
        let rules = Adjustment::of(rules)?;
        let mut dates: Vec<_> = self
            .all("unadjustedDate")
            .map(|own| own.date().map(|date| [date, rules.apply(date)]))
            .collect::<Result<_>>()?;
        if dates.is_empty() {
            dates =
                self.all("adjustedDate").map(|own| Ok([own.date()?; 2])).collect::<Result<_>>()?;
        }
        if dates.is_empty() { Err(self.refusal("has no <unadjustedDate>")) } else { Ok(dates) }
    }

    /// The adjusted dates that an element stands for. There is at least one.
    pub fn dates(self) -> Result<Vec<Date>> {
        self.dates_within(LONGEST_CHAIN)
    }

    fn dates_within(self, steps: usize) -> Result<Vec<Date>> {
        let Some(steps) = steps.checked_sub(1) else {
            return Err(self.refusal("is relative to itself"));
        };
        let inner = [
            "adjustableDate",
            "adjustableDates",
            "relativeDate",
            "relativeDates",
            "expirationDate",
            "bermudaExerciseDates",
        ];
        let dates = match (self.name(), self.any_of(&inner), self.find("dateRelativeTo")) {
            ("unadjustedDate" | "adjustedDate" | "tradeDate", ..) => vec![self.date()?],
            ("calculationPeriodDates", ..) => Periods::of(self, None)?.adjusted,
            ("paymentDates", ..) => {
                Periods::of(self.get("calculationPeriodDatesReference")?.target()?, None)?
                    .payments(self)?
                    .0
            }
            (_, Some(inner), _) => inner.dates_within(steps)?,
            (_, _, Some(reference)) => self.offsets(&reference.target()?.dates_within(steps)?)?,
            _ => self.adjustable()?.into_iter().map(|own| own[1]).collect(),
        };
        limits::at_most("dates", dates.len(), limits::EXERCISES)?;
        if dates.is_empty() { Err(self.refusal("leaves no date")) } else { Ok(dates) }
    }

    /// Relative dates, from those that they are counted from.
    pub fn offsets(self, anchors: &[Date]) -> Result<Vec<Date>> {
        let (rules, mut anchors) = (Adjustment::of(self)?, anchors.to_vec());
        if let Some(bounds) = self.find("scheduleBounds") {
            // The bounds are unadjusted, and the dates are not.
            let (first, last) = (
                bounds.get("unadjustedFirstDate")?.date()?,
                bounds.get("unadjustedLastDate")?.date()?,
            );
            anchors.retain(|date| date.days_since(first) >= -5 && date.days_since(last) <= 5);
        }
        let skip = self.find("periodSkip").map_or(Ok(1), Element::whole)?.max(1) as usize;
        let (count, unit) = (self.get("periodMultiplier")?.whole()?, self.get("period")?);
        let step = unit.one_of(&[
            ("D", Tenor::Days(1)),
            ("W", Tenor::Days(7)),
            ("M", Tenor::Months(1)),
            ("Y", Tenor::Months(12)),
        ])?;
        let (days, last) = (
            self.business_days()?,
            self.find("relativeDateAdjustments").map(Adjustment::of).transpose()?,
        );
        if f64::from(count.abs()) > step.per_year() {
            return Err(self.refusal("is an offset of more than a year"));
        }
        let moved = |&anchor: &Date| {
            let date = match days {
                Some(days) if days != 0 => rules.calendar.advance(anchor, days),
                _ => rules.apply(step.step(anchor, count)),
            };
            Date::from_serial(last.as_ref().map_or(date, |own| own.apply(date)).serial())
        };
        anchors.iter().step_by(skip).map(moved).collect()
    }
}

/// An initial value and its steps.
pub struct Steps(f64, Vec<(Date, f64)>);

impl Steps {
    pub fn of(schedule: Element) -> Result<Self> {
        let step =
            |own: Element| Ok((own.get("stepDate")?.date()?, own.get("stepValue")?.number()?));
        let mut steps: Vec<(Date, f64)> = schedule.all("step").map(step).collect::<Result<_>>()?;
        steps.sort_by_key(|own| own.0);
        Ok(Self(schedule.get("initialValue")?.number()?, steps))
    }

    pub fn on(&self, date: Date) -> f64 {
        self.1[..self.1.partition_point(|own| own.0 <= date)].last().map_or(self.0, |own| own.1)
    }

    pub fn is_level(&self) -> bool {
        self.1.is_empty()
    }
}
