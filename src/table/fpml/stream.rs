//! What both legs of a swap have: parties, periods, payments and notionals.

use super::dates::{Adjustment, Steps};
use super::document::Element;
use crate::base::error::Result;
use crate::dates::{Convention, Date, Roll, RollDay, Schedule, Tenor};

const DAY_COUNTS: [(&str, &str); 7] = [
    ("ACT/360", "act/360"),
    ("ACT/365.FIXED", "act/365f"),
    ("30/360", "30/360"),
    ("30E/360", "30e/360"),
    ("ACT/ACT.ISDA", "act/act"),
    ("ACT/ACT.ICMA", "act/act-icma"),
    ("ACT/ACT.ISMA", "act/act-icma"),
];

pub struct Periods<'a> {
    pub element: Element<'a>,
    /// `None` is the whole term.
    stated: Option<Tenor>,
    pub frequency: Tenor,
    pub roll_day: Option<RollDay>,
    pub unadjusted: Vec<Date>,
    pub adjusted: Vec<Date>,
}

pub struct Stream<'a> {
    pub element: Element<'a>,
    pub payer: Element<'a>,
    pub receiver: Element<'a>,
    pub periods: Periods<'a>,
    pub payments: Vec<Date>,
    pub adjustment: Adjustment,
    pub pay_lag: i32,
    pub calculation: Element<'a>,
    pub notionals: Vec<f64>,
    pub currency: &'a str,
    pub day_count: &'static str,
}

/// For schedules that are not rolled.
pub fn unrolled(roll_day: Option<RollDay>) -> Convention {
    Convention { roll: Roll::Unadjusted, roll_day, ..Convention::default() }
}

impl<'a> Periods<'a> {
    /// `extended` is the unadjusted end in place of their own.
    pub fn of(element: Element<'a>, extended: Option<Date>) -> Result<Self> {
        let effective = element.get("effectiveDate")?.adjustable()?[0];
        let start = element
            .find("firstPeriodStartDate")
            .map_or(Ok(effective), |own| own.adjustable().map(|own| own[0]))?;
        let (termination, rules) = (
            element.get("terminationDate")?,
            Adjustment::of(element.get("calculationPeriodDatesAdjustments")?)?,
        );
        let own_end = termination.adjustable()?[0];
        let end = extended.map_or(own_end, |date| [date, rules.apply(date)]);

        let cycle = element.get("calculationPeriodFrequency")?;
        let stated = cycle.frequency()?;
        let frequency =
            stated.unwrap_or(Tenor::Months(end[0].days_since(start[0]).max(0) / 365 * 12 + 12));
        let roll_day = match cycle.find("rollConvention").map(|own| (own, own.text())) {
            None | Some((_, "NONE")) => None,
            Some((_, "EOM")) => Some(RollDay::Day(31)),
            Some((_, "IMM")) => Some(RollDay::Imm),
            Some((_, "MON" | "TUE" | "WED" | "THU" | "FRI"))
                if matches!(frequency, Tenor::Days(_)) =>
            {
                None
            }
            Some((own, text)) => Some(RollDay::Day(
                text.parse()
                    .ok()
                    .filter(|day| (1..=31).contains(day))
                    .ok_or_else(|| own.unknown())?,
            )),
        };
        let roll_day = roll_day.filter(|_| matches!(stated, Some(Tenor::Months(_))));

        let date = |name| element.find(name).map(Element::date).transpose();
        let (regular, term) = (
            [date("firstRegularPeriodStartDate")?, date("lastRegularPeriodEndDate")?],
            [start[0], end[0]],
        );
        let mut convention = unrolled(roll_day);
        let stub = element.find("stubPeriodType").filter(|_| regular == [None; 2]);
        if let Some(stub) = stub {
            use crate::dates::Stub::*;
            convention.stub = stub.one_of(&[
                ("ShortInitial", Front),
                ("ShortFinal", Back),
                ("LongInitial", LongFront),
                ("LongFinal", LongBack),
            ])?;
        }
        let schedule = match regular {
            [None, None] => Schedule::new(term[0], term[1], frequency, &convention),
            _ => Schedule::with_regular(term, regular, frequency, &convention),
        };
        let schedule = schedule
            .map_err(|cause| element.refusal(format_args!("makes no schedule: {cause}")))?;
        let is_odd = |period: usize| stated.is_some() && !schedule.is_regular(period);
        let is_declared = regular != [None; 2] || stub.is_some() || schedule.periods() == 1;
        if !is_declared
            && (is_odd(0) || is_odd(schedule.periods() - 1))
            && !is_moved(&schedule, &rules, frequency, roll_day)
        {
            return Err(element.refusal("has an odd period, but does not say at which end"));
        }
        let unadjusted = schedule.unadjusted;
        let inner = unadjusted[1..unadjusted.len() - 1].iter().map(|&date| rules.apply(date));
        let adjusted = [start[1]].into_iter().chain(inner).chain([end[1]]).collect();
        Ok(Self { element, stated, frequency, roll_day, unadjusted, adjusted })
    }

    /// With their adjustment, and their lag in business days.
    pub fn payments(&self, dates: Element) -> Result<(Vec<Date>, Adjustment, i32)> {
        let frequency = dates.get("paymentFrequency")?;
        let is_one = self.unadjusted.len() == 2;
        if frequency.frequency()? != self.stated && !is_one {
            return Err(frequency.refusal(
                "is not that of the periods, and coupons that compound are not supported",
            ));
        }
        dates.expect("payRelativeTo", "CalculationPeriodEndDate")?;
        for own in ["firstPaymentDate", "lastRegularPaymentDate"]
            .into_iter()
            .filter_map(|name| dates.find(name))
        {
            let (date, count) = (own.date()?, self.unadjusted.len());
            let ends = if own.name() == "firstPaymentDate" { 1..2 } else { count - 2..count };
            if !ends.into_iter().any(|i| [self.unadjusted[i], self.adjusted[i]].contains(&date)) {
                return Err(own.refusal("joins several periods in one payment"));
            }
        }
        let rules = Adjustment::of(dates.get("paymentDatesAdjustments")?)?;
        let lag = match dates.find("paymentDaysOffset") {
            Some(own) => own
                .business_days()?
                .filter(|days| (0..=100).contains(days))
                .ok_or_else(|| own.refusal("is not 0 to 100 business days"))?,
            None => 0,
        };
        let paid = |i: usize| {
            if lag == 0 {
                rules.apply(self.unadjusted[i])
            } else {
                rules.calendar.advance(self.adjusted[i], lag)
            }
        };
        Ok(((1..self.unadjusted.len()).map(paid).collect(), rules, lag))
    }

    /// The value of a schedule in each period.
    pub fn values(&self, schedule: Element) -> Result<Vec<f64>> {
        let steps = Steps::of(schedule)?;
        // Some systems write a step's date adjusted.
        Ok((0..self.unadjusted.len() - 1)
            .map(|i| steps.on(self.unadjusted[i].max(self.adjusted[i])))
            .collect())
    }
}

/// Whether the first period is odd only because its start is written as adjusted.
fn is_moved(
    schedule: &Schedule,
    rules: &Adjustment,
    frequency: Tenor,
    roll_day: Option<RollDay>,
) -> bool {
    let before = frequency.step(schedule.unadjusted[1], -1);
    let before = if let Some(RollDay::Day(day)) = roll_day { before.on_day(day) } else { before };
    schedule.is_regular(schedule.periods() - 1) && rules.apply(before) == schedule.unadjusted[0]
}

impl<'a> Stream<'a> {
    pub fn of(element: Element<'a>, extended: Option<Date>) -> Result<Self> {
        let periods = Periods::of(element.get("calculationPeriodDates")?, extended)?;
        let (payments, adjustment, pay_lag) = periods.payments(element.get("paymentDates")?)?;
        let amount = element.get("calculationPeriodAmount")?;
        let calculation = amount
            .find("calculation")
            .ok_or_else(|| amount.refusal("has a <knownAmountSchedule>, or no <calculation>"))?;
        let notional = calculation.find("notionalSchedule").ok_or_else(|| {
            calculation.refusal("has an <fxLinkedNotionalSchedule>, or no <notionalSchedule>")
        })?;
        let steps = notional.get("notionalStepSchedule")?;
        // With a payment for each period, there is nothing to compound.
        calculation.find("compoundingMethod");
        if let Some(exchanges) = element.find("principalExchanges") {
            for exchange in ["initialExchange", "intermediateExchange", "finalExchange"]
                .into_iter()
                .filter_map(|own| exchanges.find(own))
            {
                if exchange.flag()? {
                    return Err(exchanges.refusal("is not supported"));
                }
            }
        }
        if let Some(listed) = element.find("cashflows") {
            let agrees = listed.get("cashflowsMatchParameters")?;
            if !agrees.flag()? {
                return Err(agrees
                    .refusal("is false, and <cashflows> that override the terms are not read"));
            }
            listed.skip();
        }
        Ok(Self {
            element,
            payer: element.get("payerPartyReference")?.target()?,
            receiver: element.get("receiverPartyReference")?.target()?,
            notionals: periods.values(steps)?,
            currency: steps.get("currency")?.text(),
            day_count: calculation.get("dayCountFraction")?.one_of(&DAY_COUNTS)?,
            periods,
            payments,
            adjustment,
            pay_lag,
            calculation,
        })
    }

    /// Its `fixed_accrual` or `float_accrual`, where both legs pay by the rules of `first`. Refuses dates that
    /// those rules cannot make.
    pub fn accrual(&self, first: &Self) -> Result<&'static str> {
        let Periods { unadjusted, adjusted, element, .. } = &self.periods;
        let rolled: Vec<Date> =
            unadjusted.iter().map(|&date| first.adjustment.apply(date)).collect();
        let paid =
            rolled[1..].iter().map(|&date| first.adjustment.calendar.advance(date, first.pay_lag));
        if let Some((_, own)) = paid.zip(&self.payments).find(|own| own.0 != *own.1) {
            let problem = format_args!(
                "pays on {own}, but both legs must pay alike from their adjusted ends"
            );
            return Err(self.element.get("paymentDates")?.refusal(problem));
        }
        match adjusted {
            own if *own == rolled => Ok("adjusted"),
            own if own == unadjusted => Ok("unadjusted"),
            _ => Err(element.refusal(
                "has dates that are neither all adjusted as the payments are, nor all unadjusted",
            )),
        }
    }
}
