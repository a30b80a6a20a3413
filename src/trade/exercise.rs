//! When notice may be given, and the date on which it takes effect.

use crate::base::error::{Result, refuse, refuse_argument, refuse_element};
use crate::base::limits;
use crate::dates::{Calendar, Convention, Date, Roll, Schedule, Stub, ascending};
use crate::product::{ExerciseTerms, Style};

impl ExerciseTerms {
    /// Where the dates of a swap or bond that can be cancelled start, if none are listed: after its
    /// first period, unless `first_exercise` says otherwise.
    pub(super) fn first_cancellation(&self, schedule: &Schedule) -> Date {
        schedule.unadjusted[usize::from(self.first.is_none())]
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Exercise {
    pub notice: Date,
    pub entry: Date,
    /// The entry before it was rolled.
    pub unadjusted: Date,
}

/// A date so soon after the start of a period that it was most likely meant to enter that period.
#[derive(Clone, Copy, Debug)]
pub struct NearMiss {
    pub given: Date,
    pub missed: Exercise,
    /// When the next period starts.
    pub entry: Date,
}

/// The rules of exercise into one schedule.
pub struct Exercises<'a> {
    pub terms: &'a ExerciseTerms,
    pub convention: &'a Convention,
    pub schedule: &'a Schedule,
    /// The last date that may be entered.
    pub last_entry: Date,
}

impl Exercises<'_> {
    fn calendar(&self) -> &Calendar {
        self.terms.calendar.as_ref().unwrap_or(&self.convention.calendar)
    }

    /// The exercise that takes effect on `unadjusted`, once rolled.
    pub fn on(&self, unadjusted: Date) -> Exercise {
        let entry = self.convention.calendar.roll(unadjusted, self.convention.roll);
        let notice = match self.convention.notice {
            0 if self.terms.calendar.is_none() => entry,
            days if days == 0 || self.terms.notice_in_calendar_days => {
                self.calendar().roll(entry.plus_days(-days), Roll::Preceding)
            }
            days => self.calendar().advance(entry, -days),
        };
        Exercise { notice, entry, unadjusted }
    }

    /// The exercise of each period that may be entered.
    fn period_starts(&self) -> Vec<Exercise> {
        let starts = self.schedule.unadjusted.iter().map(|&date| self.on(date));
        starts.take_while(|exercise| exercise.entry <= self.last_entry).collect()
    }

    /// Notice on `notice`, with effect as soon as its period allows.
    fn at_once(&self, notice: Date, starts: &[Exercise]) -> Exercise {
        let next = starts.partition_point(|start| start.notice < notice);
        if let Some(start) = starts.get(next).filter(|start| start.notice == notice || next == 0) {
            return Exercise { notice, ..*start };
        }
        let earliest = match self.convention.notice {
            days if self.terms.notice_in_calendar_days => notice.plus_days(days),
            days => self.calendar().advance(notice, days),
        };
        let entry = self.convention.calendar.roll(earliest, Roll::Following);
        match starts.get(next) {
            Some(start) if start.entry <= entry => Exercise { notice, ..*start },
            _ => Exercise { notice, entry, unadjusted: entry },
        }
    }

    /// From the user's own notice dates.
    pub fn listed(&self, notices: &[Date]) -> Result<Vec<Exercise>> {
        if notices.is_empty() {
            refuse_argument!(
                "exercises",
                "exercises is empty; list notice dates, or pass none for every fixed period"
            );
        }
        limits::at_most("exercise dates", notices.len(), limits::EXERCISES)?;
        ascending("exercises", notices)?;
        match self.terms.style {
            _ if self.terms.frequency.is_some() => {
                refuse_argument!(
                    "exercise_frequency",
                    "exercise_frequency would be ignored beside listed exercises; remove one"
                )
            }
            Style::American => refuse_argument!(
                "exercise",
                "exercise=american would ignore the listed exercises; bound it with \
                 first_exercise and last_exercise instead"
            ),
            Style::European if notices.len() > 1 => {
                refuse_argument!(
                    "exercise",
                    "exercise=european has one date, but {} are listed; remove it",
                    notices.len()
                )
            }
            _ => {}
        }
        let starts = self.period_starts();
        let exercise = |(i, &notice): (usize, &Date)| {
            let found = if self.terms.short_first_coupon {
                Some(self.at_once(notice, &starts)).filter(|found| found.entry <= self.last_entry)
            } else {
                refuse_start_date(notice, &starts)
                    .map_err(|error| error.within_element("exercises", i))?;
                let next = starts.get(starts.partition_point(|start| start.notice < notice));
                next.map(|start| Exercise { notice, ..*start })
            };
            match (found, starts.last()) {
                (Some(found), _) => Ok(found),
                (None, last) => refuse_element!(
                    "exercises",
                    i,
                    "is {notice}, which enters no period: the last period's notice date is \
                     {}; remove it",
                    last.map_or(notice, |last| last.notice)
                ),
            }
        };
        self.bounded(notices.iter().enumerate().map(exercise).collect::<Result<_>>()?)
    }

    /// By the style and frequency, with effect on or after `from`, which is unadjusted.
    pub fn regular(&self, from: Date) -> Result<Vec<Exercise>> {
        let (starts, first) = (self.period_starts(), self.on(from));
        if let Some(date) = self.terms.first.filter(|_| self.terms.style != Style::American) {
            refuse_start_date(date, &starts).map_err(|error| error.within("first_exercise"))?;
        }
        let opens = self.terms.first.map_or(first.notice, |date| date.max(first.notice));
        let open = starts.iter().copied().filter(|start| start.notice >= opens);
        let on_schedule = starts.contains(&first);
        let every =
            self.terms.frequency.map(|f| (f, f.multiple_of(self.convention.fixed_frequency)));
        let exercises = match (self.terms.style, every) {
            (Style::American | Style::European, Some(_)) => {
                refuse_argument!(
                    "exercise_frequency",
                    "exercise_frequency applies only to exercise=bermudan; remove one"
                )
            }
            (Style::American, None) => {
                let days = (0..).map(|day| opens.plus_days(day));
                let notices = days.filter(|&day| {
                    self.calendar().is_business_day(day)
                        || starts.binary_search_by_key(&day, |start| start.notice).is_ok()
                });
                let all = notices.map(|notice| self.at_once(notice, &starts));
                all.take_while(|day| day.entry <= self.last_entry)
                    .take(limits::EXERCISES + 1)
                    .collect()
            }
            (Style::European, None) => open.take(1).collect(),
            (Style::Bermudan, None) => open.collect(),
            (Style::Bermudan, Some((_, Some(periods)))) if on_schedule => {
                open.step_by(periods).collect()
            }
            (Style::Bermudan, Some((frequency, _))) => {
                if !self.terms.short_first_coupon {
                    refuse_argument!(
                        "exercise_frequency",
                        "exercise_frequency={frequency} enters in the middle of fixed periods of {}; \
                         set short_first_coupon=true, or use a multiple of that",
                        self.convention.fixed_frequency
                    );
                }
                let end = self.schedule.unadjusted[self.schedule.periods()];
                // A date off the schedule is the user's own, so the others are counted from it.
                let mut convention = self.convention.clone();
                convention.stub = if on_schedule { convention.stub } else { Stub::Back };
                convention.roll_day = convention.roll_day.filter(|_| on_schedule);
                let dates = Schedule::new(from, end, frequency, &convention)?.unadjusted;
                let all = dates.into_iter().map(|date| self.on(date));
                all.filter(|exercise| exercise.entry <= self.last_entry).collect()
            }
        };
        self.bounded(exercises)
    }

    /// Among the user's `notices`, and `first_exercise`.
    pub fn near_misses(&self, notices: Option<&[Date]>) -> Vec<NearMiss> {
        let ExerciseTerms { first, style, frequency, short_first_coupon, .. } = *self.terms;
        let dates = match notices {
            Some(notices) if !short_first_coupon => notices,
            None if style != Style::American && (frequency.is_none() || !short_first_coupon) => {
                first.as_slice()
            }
            _ => &[],
        };
        let starts = if dates.is_empty() { Vec::new() } else { self.period_starts() };
        let near_miss =
            |&given: &Date| {
                let next = starts.partition_point(|start| start.notice < given);
                let (missed, next) = (*starts[..next].last()?, starts.get(next)?);
                let soon = (next.entry.days_since(missed.entry) / 4).min(31);
                (given < next.notice && given.days_since(missed.entry) <= soon)
                    .then_some(NearMiss { given, missed, entry: next.entry })
            };
        dates.iter().filter_map(near_miss).collect()
    }

    /// Those from `first_exercise` to `last_exercise`.
    pub fn bounded(&self, mut exercises: Vec<Exercise>) -> Result<Vec<Exercise>> {
        let ExerciseTerms { first, last, .. } = *self.terms;
        exercises.retain(|Exercise { notice, .. }| {
            first.is_none_or(|first| first <= *notice) && last.is_none_or(|last| *notice <= last)
        });
        if exercises.len() > limits::EXERCISES {
            refuse!(
                LimitExceeded,
                "the trade has more than the limit of {} exercise dates; set last_exercise",
                limits::EXERCISES
            );
        }
        if exercises.is_empty() {
            refuse!(
                "the trade from {} to {} has no date of exercise; list one, or check \
                 first_exercise and last_exercise",
                self.schedule.start(),
                self.schedule.end()
            );
        }
        Ok(exercises)
    }
}

impl NearMiss {
    pub fn warning(&self) -> String {
        let Self { given, missed, entry } = self;
        format!(
            "notice on {given} just misses the period that starts on {}, so it enters only on {entry}; \
             if that period was meant, pass its notice date, {}",
            missed.entry, missed.notice
        )
    }
}

/// Refuses a date after a period's notice date but not after its start.
fn refuse_start_date(date: Date, starts: &[Exercise]) -> Result<()> {
    let next = starts.partition_point(|start| start.notice < date);
    let is_a_notice = starts.get(next).is_some_and(|start| start.notice == date);
    match starts[..next].last() {
        Some(missed) if date <= missed.entry && !is_a_notice => refuse!(
            "{date} is too late for the period that starts on {}, and looks like a start date; \
             pass its notice date, {}",
            missed.entry,
            missed.notice
        ),
        _ => Ok(()),
    }
}
