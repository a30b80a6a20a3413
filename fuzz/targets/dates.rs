//! Any text as a date, for an option and for a table; and any date in each usual form.
#![no_main]

use bermudan::Date;
use bermudan_fuzz::{check_message, read_cell};

const DAY_FIRST: &str = "date_order=day-first";
const MONTH_FIRST: &str = "date_order=month-first";

/// A book writes the date out again, and that must read back.
fn read(text: &str, order: &str) -> Option<Date> {
    read_cell("first_exercise", text, order).map(|date| date.parse().unwrap())
}

fn any_text(text: &str) {
    let either = [DAY_FIRST, MONTH_FIRST].map(|order| read(text, order));
    match text.parse::<Date>() {
        Ok(date) => assert_eq!(either, [Some(date); 2]),
        Err(error) => check_message(&error.to_string()),
    }
    // With no order given, a date that could be two is refused. The items of a list may show one.
    if !text.contains(['|', ';']) {
        let is_ambiguous = matches!(either, [Some(one), Some(other)] if one != other);
        assert_eq!(read(text, ""), either[0].or(either[1]).filter(|_| !is_ambiguous));
    }
}

fn any_date(year: i32, month: i32, day: i32) {
    let Ok(date) = Date::from_ymd(year, month, day) else { return };
    assert_eq!(date.ymd(), (year, month, day));
    assert_eq!(Date::from_serial(date.serial()).ok(), Some(date));
    let name = &"JanFebMarAprMayJunJulAugSepOctNovDec"[3 * month as usize - 3..][..3];
    for (text, order) in [
        (format!("{year}/{month}/{day}"), DAY_FIRST),
        (format!("{year}{month:02}{day:02}"), MONTH_FIRST),
        (format!("{day}/{month}/{year}"), DAY_FIRST),
        (format!("{month:02}/{day:02}/{year} 00:00"), MONTH_FIRST),
        (format!("{day}.{month}.{year}"), MONTH_FIRST),
        (format!("{day:02}-{name}-{year}"), MONTH_FIRST),
        (format!("{name} {day}, {year}"), DAY_FIRST),
    ] {
        assert_eq!(read(&text, order), Some(date), "{text}");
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
