//! Calendars, schedules and day counts against QuantLib's.

use super::*;

fn rows(file: &str) -> impl Iterator<Item = Vec<&str>> {
    file.lines().filter(|line| !line.starts_with('#')).map(|line| line.split(' ').collect())
}

fn date(serial: &str) -> Date {
    Date::from_serial(serial.parse().unwrap()).unwrap()
}

#[test]
fn holidays_from_2000_to_2080() {
    let (mut years, mut wrong) = (0, Vec::new());
    for row in rows(include_str!("../../tests/data/quantlib_holidays.txt")) {
        let (calendar, year): (Calendar, i32) = (row[0].parse().unwrap(), row[1].parse().unwrap());
        let closed: Vec<String> = (0..366)
            .map(|day| Date::civil(year, 1, 1).plus_days(day))
            .filter(|day| day.ymd().0 == year && day.weekday() < 5)
            .filter(|&day| !calendar.is_business_day(day))
            .map(|day| format!("{:02}{:02}", day.ymd().1, day.ymd().2))
            .collect();
        if closed != row[2..] {
            wrong.push(format!("{closed:?}, and not {row:?}"));
        }
        years += 1;
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    assert_eq!(years, 17 * 81);
}

#[test]
fn the_indices_of_named_conventions() {
    for row in rows(include_str!("../../tests/data/quantlib_indices.txt")) {
        let (rules, start) = (Market(row[0]).convention(), date(row[1]));
        assert_eq!(
            rules.fixing_calendar().advance(start, -rules.fixing_lag),
            date(row[3]),
            "{row:?}"
        );
        let years = rules.float_day_count.years(start, date(row[2]));
        assert!((years - row[4].parse::<f64>().unwrap()).abs() < 1e-14, "{row:?}");
        let length = if rules.float_rate == FloatRate::Term {
            365.0 / rules.float_frequency().per_year()
        } else {
            1.0
        };
        assert!((f64::from(date(row[2]).days_since(start)) - length).abs() < 8.0, "{row:?}");
    }
}

#[test]
fn schedules() {
    use Roll::*;
    let rolls = [ModifiedFollowing, Following, ModifiedPreceding, Preceding, Unadjusted];
    let mut wrong = Vec::new();
    for row in rows(include_str!("../../tests/data/quantlib_schedules.txt")) {
        let convention = Convention {
            calendar: row[0].parse().unwrap(),
            roll: rolls[row[1].parse::<usize>().unwrap()],
            stub: if row[3] == "1" { Stub::Back } else { Stub::Front },
            end_of_month: row[4] == "1",
            ..Convention::default()
        };
        let frequency = Tenor::Months(row[2].parse().unwrap());
        let ours = Schedule::new(date(row[5]), date(row[6]), frequency, &convention).unwrap();
        let theirs: Vec<Date> = row[7..].iter().map(|serial| date(serial)).collect();
        if ours.rolled != theirs {
            wrong.push(format!(
                "{:?} {} {}\n  {:?}\n  {theirs:?}",
                &row[..5],
                date(row[5]),
                date(row[6]),
                ours.rolled
            ));
        }
    }
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
}

#[test]
fn year_fractions() {
    use DayCount::*;
    for row in rows(include_str!("../../tests/data/quantlib_fractions.txt")) {
        let day_counts = [Thirty360, ThirtyE360, Act360, Act365Fixed, ActActIsda];
        for (day_count, theirs) in day_counts.into_iter().zip(&row[2..]) {
            let ours = day_count.years(date(row[0]), date(row[1]));
            assert!((ours - theirs.parse::<f64>().unwrap()).abs() < 1e-13, "{day_count:?} {row:?}");
        }
    }
}

#[test]
fn own_holidays_add_to_a_centre() {
    let day = |text: &str| text.parse::<Date>().unwrap();
    let calendar = "target".parse::<Calendar>().unwrap().with_holidays(vec![day("2027-03-30")]);
    // Good Friday, the weekend, Easter Monday and the user's Tuesday.
    assert_eq!(calendar.advance(day("2027-03-25"), 1), day("2027-03-31"));
}
