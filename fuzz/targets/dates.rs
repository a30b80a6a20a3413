//! Any text as a date, for the library and for the command; and any date in each usual form.
#![no_main]

#[path = "../../cli/src/input/dates.rs"]
mod dates;

use bermudan::Date;
use bermudan_fuzz::arguments::{self, DateOrder::*};
use bermudan_fuzz::check_message;

fn any_text(text: &str) {
    let either = [DayFirst, MonthFirst].map(|order| dates::read(text, order));
    match text.parse::<Date>() {
        Ok(date) => assert_eq!(either, [Some(date); 2]),
        Err(error) => check_message(&error.to_string()),
    }
    for date in either.into_iter().flatten() {
        assert_eq!(date.to_string().parse().ok(), Some(date));
    }
    if let Some(order) = dates::evidence(text) {
        assert!(dates::read(text, order).is_some() && either.contains(&None));
    }
}

fn any_date(year: i32, month: i32, day: i32) {
    let Ok(date) = Date::from_ymd(year, month, day) else { return };
    assert_eq!(date.ymd(), (year, month, day));
    assert_eq!(Date::from_serial(date.serial()).ok(), Some(date));
    let name = &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * month as usize - 3..][..3];
    for (text, order) in [
        (format!("{year}/{month}/{day}"), DayFirst),
        (format!("{year}{month:02}{day:02}"), MonthFirst),
        (format!("{day}/{month}/{year}"), DayFirst),
        (format!("{month:02}/{day:02}/{year} 00:00"), MonthFirst),
        (format!("{day}.{month}.{year}"), MonthFirst),
        (format!("{day:02}-{name}-{year}"), MonthFirst),
        (format!("{name} {day}, {year}"), DayFirst),
    ] {
        assert_eq!(dates::read(&text, order), Some(date), "{text}");
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    any_text(&String::from_utf8_lossy(bytes));
    let mut draw = bermudan_fuzz::Draw::new(bytes);
    any_date(draw.any(), draw.any(), draw.any());
    any_date(
        1890 + i32::from(draw.any::<u16>() % 320),
        draw.below(14) as i32,
        draw.below(33) as i32,
    );
});
