//! The dates that bound a leg's periods.

use super::{Convention, Date, Tenor, ascending};
use crate::base::error::{Result, refuse, refuse_argument, refuse_element};
use crate::base::limits;

/// Which end takes an odd period, and whether that joins the one beside it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stub {
    Front,
    Back,
    LongFront,
    LongBack,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RollDay {
    /// Or the last of a shorter month.
    Day(i32),
    /// The third Wednesday.
    Imm,
}

/// Regular dates, without end.
#[derive(Clone, Copy, Debug)]
struct Cycle {
    anchor: Date,
    frequency: Tenor,
    day: Option<RollDay>,
    /// Whether the day is that of the anchor, and not one that was asked for.
    follows_anchor: bool,
}

/// Period `i` runs from element `i` to element `i + 1` of either list.
#[derive(Clone, Debug)]
pub struct Schedule {
    pub unadjusted: Vec<Date>,
    pub rolled: Vec<Date>,
    cycle: Cycle,
}

impl Cycle {
    fn new(anchor: Date, frequency: Tenor, convention: &Convention) -> Self {
        let month_ends = convention.keeps_month_end(anchor, frequency).then_some(RollDay::Day(31));
        let day = convention.roll_day.filter(|_| matches!(frequency, Tenor::Months(_)));
        Self { anchor, frequency, day: day.or(month_ends), follows_anchor: day.is_none() }
    }

    #[inline]
    fn moved(&self, date: Date) -> Date {
        match self.day {
            None => date,
            Some(RollDay::Day(day)) => date.on_day(day),
            Some(RollDay::Imm) => date.imm_date(),
        }
    }

    fn date(&self, count: i32) -> Date {
        self.moved(self.frequency.step(self.anchor, count))
    }

    /// The count of the last date that is on or before `date`.
    fn before(&self, date: Date) -> i32 {
        let years = f64::from(date.days_since(self.anchor)) / 365.25;
        let mut count = (years * self.frequency.per_year()) as i32;
        while self.date(count) > date {
            count -= 1;
        }
        while self.date(count + 1) <= date {
            count += 1;
        }
        count
    }

    fn has(&self, date: Date) -> bool {
        self.date(self.before(date)) == date
    }

    /// Appends its dates between two others, going from the anchor in a direction.
    fn add_dates(
        &self,
        direction: i32,
        [start, end]: [Date; 2],
        dates: &mut Vec<Date>,
    ) -> Result<()> {
        for count in 1.. {
            let date = self.frequency.step(self.anchor, direction * count);
            let moved = self.moved(date);
            // A month's end that was only moved past the start makes no period of its own.
            let earliest = if self.follows_anchor { date } else { moved };
            if earliest <= start || moved >= end {
                break;
            }
            if dates.len() >= limits::PERIODS {
                refuse!(
                    LimitExceeded,
                    "a frequency of {} from {start} to {end} makes more than the limit of {} \
                     periods; use a longer frequency",
                    self.frequency,
                    limits::PERIODS
                );
            }
            dates.push(moved);
        }
        Ok(())
    }
}

fn check_order(start: Date, end: Date) -> Result<()> {
    if end <= start {
        refuse!("end {end} is not after start {start}; check their order");
    }
    Ok(())
}

impl Schedule {
    pub fn new(start: Date, end: Date, frequency: Tenor, convention: &Convention) -> Result<Self> {
        check_order(start, end)?;
        let is_from_end = matches!(convention.stub, Stub::Front | Stub::LongFront);
        let (anchor, direction) = if is_from_end { (end, -1) } else { (start, 1) };
        let (cycle, mut dates) = (Cycle::new(anchor, frequency, convention), vec![start]);
        cycle.add_dates(direction, [start, end], &mut dates)?;
        dates[1..].sort_unstable();
        Self::with_stubs((dates, end), cycle, [None; 2], convention)
    }

    /// With regular periods from the first of `regular` to the second, and one period on either side.
    pub fn with_regular(
        [start, end]: [Date; 2],
        regular: [Option<Date>; 2],
        frequency: Tenor,
        convention: &Convention,
    ) -> Result<Self> {
        check_order(start, end)?;
        for (name, date) in ["first_regular", "last_regular"].into_iter().zip(regular) {
            if let Some(date) = date.filter(|date| !(start..=end).contains(date)) {
                refuse_argument!(name, "{name} is {date}, outside {start} to {end}; check it");
            }
        }
        let [first, last] = [regular[0].unwrap_or(start), regular[1].unwrap_or(end)];
        if last < first {
            refuse_argument!(
                "last_regular",
                "last_regular {last} is before first_regular {first}; swap them"
            );
        }
        // A short month hides the day on which the others fall, so each end is tried.
        let cycles = [last, first].map(|anchor| Cycle::new(anchor, frequency, convention));
        let fits =
            |own: &&Cycle| [first, last].iter().all(|&date| date == own.anchor || own.has(date));
        let cycle = match (cycles.iter().find(fits), regular) {
            (Some(&cycle), _) => cycle,
            (None, [Some(_), None]) => cycles[1],
            (None, [None, _]) => cycles[0],
            _ => refuse_argument!(
                "last_regular",
                "periods of {frequency} do not lead from first_regular {first} to last_regular \
                 {last}; check them, or list fixed_dates"
            ),
        };
        let mut dates = vec![start, first, last];
        cycle.add_dates(if cycle.anchor == last { -1 } else { 1 }, [first, last], &mut dates)?;
        Self::with_stubs((sorted_before(dates, end), end), cycle, regular, convention)
    }

    /// The same term at another frequency, counted from the same date. It keeps the `regular` dates.
    pub fn in_step(
        &self,
        frequency: Tenor,
        regular: [Option<Date>; 2],
        convention: &Convention,
    ) -> Result<Self> {
        let (start, end) = (self.unadjusted[0], self.unadjusted[self.periods()]);
        if regular == [None; 2] {
            return Self::new(start, end, frequency, convention);
        }
        let cycle = Cycle::new(self.cycle.anchor, frequency, convention);
        let mut dates = vec![start, cycle.anchor];
        for direction in [-1, 1] {
            cycle.add_dates(direction, [start, end], &mut dates)?;
        }
        Self::with_stubs((sorted_before(dates, end), end), cycle, regular, convention)
    }

    /// From the dates between its start and its end, which the option `name` lists.
    pub fn listed(
        [start, end]: [Date; 2],
        (name, between): (&str, &[Date]),
        frequency: Tenor,
        convention: &Convention,
    ) -> Result<Self> {
        check_order(start, end)?;
        limits::at_most(name, between.len(), limits::PERIODS - 1)?;
        ascending(name, between)?;
        if let Some(i) = between.iter().position(|date| !(start..=end).contains(date)) {
            refuse_element!(name, i, "is {}, outside {start} to {end}; remove it", between[i]);
        }
        let dates = sorted_before([&[start], between].concat(), end);
        let (count, anchor) = (dates.len(), dates.get(1).copied().unwrap_or(end));
        let schedule =
            Self::rolling((dates, end), Cycle::new(anchor, frequency, convention), convention)?;
        if schedule.periods() != count {
            refuse_argument!(
                name,
                "two dates of the schedule in {name} roll to the same day; remove one"
            );
        }
        Ok(schedule)
    }

    /// Its periods, and then those of one that starts on its end.
    pub fn followed_by(mut self, later: &Self) -> Self {
        self.unadjusted.extend(&later.unadjusted[1..]);
        self.rolled.extend(&later.rolled[1..]);
        self
    }

    /// Joins an odd period to its neighbour if stubs are long, unless a date of `kept` parts them.
    fn with_stubs(
        (mut dates, end): (Vec<Date>, Date),
        cycle: Cycle,
        kept: [Option<Date>; 2],
        convention: &Convention,
    ) -> Result<Self> {
        let joint = match convention.stub {
            Stub::LongFront if !cycle.has(dates[0]) => 1,
            Stub::LongBack if !cycle.has(end) => dates.len() - 1,
            _ => 0,
        };
        if (1..dates.len()).contains(&joint) && !kept.contains(&Some(dates[joint])) {
            dates.remove(joint);
        }
        Self::rolling((dates, end), cycle, convention)
    }

    /// `unadjusted` has the start of each period.
    fn rolling(
        (mut unadjusted, end): (Vec<Date>, Date),
        cycle: Cycle,
        convention: &Convention,
    ) -> Result<Self> {
        let (Convention { calendar, roll, .. }, start) = (convention, unadjusted[0]);
        let (first, last) = (calendar.roll(start, *roll), calendar.roll(end, *roll));
        if last <= first {
            refuse!("start {start} and end {end} both roll to {first}; move them further apart");
        }
        // Rolling can close up a period of a day or two; it then joins its neighbour.
        let mut rolled: Vec<Date> = Vec::with_capacity(unadjusted.len() + 1);
        unadjusted.retain(|&date| {
            let date = calendar.roll(date, *roll);
            let distinct = date < last && rolled.last().is_none_or(|&previous| date > previous);
            if distinct {
                rolled.push(date);
            }
            distinct
        });
        unadjusted.push(end);
        rolled.push(last);
        Ok(Self { unadjusted, rolled, cycle })
    }

    pub fn periods(&self) -> usize {
        self.rolled.len() - 1
    }

    pub fn frequency(&self) -> Tenor {
        self.cycle.frequency
    }

    pub fn is_regular(&self, period: usize) -> bool {
        let (cycle, start, end) =
            (&self.cycle, self.unadjusted[period], self.unadjusted[period + 1]);
        let count = cycle.before(start);
        (cycle.date(count) == start && cycle.date(count + 1) == end)
            || (!cycle.has(start) && !cycle.has(end) && cycle.frequency.step(start, 1) == end)
    }

    /// How many regular periods lie between two dates, counting part of one by its days.
    pub fn regular_periods(&self, from: Date, to: Date) -> f64 {
        let place = |date: Date| {
            let count = self.cycle.before(date);
            let [start, end] = [count, count + 1].map(|count| self.cycle.date(count));
            f64::from(count) + f64::from(date.days_since(start)) / f64::from(end.days_since(start))
        };
        place(to) - place(from)
    }

    pub fn middles(&self) -> impl Iterator<Item = Date> {
        self.rolled.windows(2).map(|pair| pair[0].plus_days(pair[1].days_since(pair[0]) / 2))
    }

    pub fn start(&self) -> Date {
        self.rolled[0]
    }

    pub fn end(&self) -> Date {
        self.rolled[self.periods()]
    }

    /// The period that holds `date`, by rolled dates; the nearest one if it is outside them all.
    pub fn period_of(&self, date: Date) -> usize {
        self.rolled[1..self.periods()].partition_point(|&start| start <= date)
    }
}

fn sorted_before(mut dates: Vec<Date>, end: Date) -> Vec<Date> {
    dates.retain(|&date| date < end);
    dates.sort_unstable();
    dates.dedup();
    dates
}
