//! Gives a file to one of the command's readers.

use std::fs;
use std::sync::LazyLock;

use anyhow::Result;
use clap::Parser;

use crate::arguments::{self, Command};
use crate::book::{Book, Entry, read_scenarios};
use crate::market::{Basket, Curves, read_vols};
use crate::{briefly, check_message};

/// Sound files, which are small so that the time goes to the one under test.
const SOUND: [(&str, &str); 3] = [
    ("curves", "date,EUR-ESTR,EUR-EURIBOR-6M\n2026-01-15,1,1\n2066-01-15,0.32,0.31\n"),
    ("vols", "expiry,2Y,10Y\n1Y,0.006,0.007\n5Y,0.007,0.007\n"),
    ("trades", "id,type,discount\nown flows,cashflows,EUR-ESTR\n"),
];

type Reader = fn(&arguments::Book) -> Result<()>;

/// The flags that name the file under test, `@file`, and what reads it.
const READERS: [(&str, Reader); 10] = [
    ("--trades @file", book),
    ("--cashflows @file", book),
    ("--fixings @file", book),
    ("--curves @file", curves),
    ("--quotes @file --valuation 2026-01-15", curves),
    ("--vols @file", vols),
    ("--vols @file --cap-tenor 6M --vol-options quotes=cap;strikes=absolute", vols),
    ("--smile-spreads @file", vols),
    ("--basket @file", |flags| Basket::read(&FOLDER.path().join("file"), &flags.reading).map(drop)),
    ("", scenarios),
];

static FOLDER: LazyLock<tempfile::TempDir> = LazyLock::new(|| {
    // The workbook crate panics on some damaged files, which the command catches. Under libFuzzer's
    // hook that would end the run. A panic that is not caught still does.
    drop(std::panic::take_hook());
    let folder = tempfile::tempdir().unwrap();
    SOUND.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    folder
});

static FLAGS: LazyLock<[arguments::Book; READERS.len()]> = LazyLock::new(|| {
    READERS.map(|(own, _)| {
        let mut line = format!("bermudan explain --vol-type normal --set mean_reversion=0 {own}");
        let is_replaced =
            |name: &str| own.replace("quotes ", "curves ").contains(&format!("--{name} "));
        for (name, _) in SOUND.iter().filter(|(name, _)| !is_replaced(name)) {
            line += &format!(" --{name} @{name}");
        }
        let word = |word: &str| {
            word.strip_prefix('@').map_or(word.into(), |name| FOLDER.path().join(name))
        };
        match Command::parse_from(line.split_whitespace().map(word)) {
            Command::Explain(explain) => explain.book,
            _ => unreachable!(),
        }
    })
});

/// The digits 0 to 9 pick the readers in their order above, and any other byte picks one of them.
pub fn read_file(reader: u8, content: &[u8]) {
    let index = usize::from(reader.wrapping_sub(b'0')) % READERS.len();
    fs::write(FOLDER.path().join("file"), content).unwrap();
    check(briefly(|| READERS[index].1(&FLAGS[index])));
}

fn check(outcome: Result<()>) {
    if let Err(error) = outcome {
        check_message(&format!("{error:#}"));
    }
}

fn book(flags: &arguments::Book) -> Result<()> {
    let book = Book::read(flags)?;
    for row in book.sheet.rows().take(8) {
        check(Entry::new(&book, row).and_then(|entry| {
            entry.pricer()?;
            entry.model(&book.market, &entry.trade()?).map(drop)
        }));
    }
    Ok(())
}

fn curves(flags: &arguments::Book) -> Result<()> {
    Curves::read(&flags.curves, &flags.reading).map(drop)
}

fn vols(flags: &arguments::Book) -> Result<()> {
    read_vols(&flags.vols, &flags.reading).map(drop)
}

fn scenarios(flags: &arguments::Book) -> Result<()> {
    static BOOK: LazyLock<Book> = LazyLock::new(|| Book::read(&FLAGS[READERS.len() - 1]).unwrap());
    read_scenarios(&FOLDER.path().join("file"), &flags.reading, &BOOK.market).map(drop)
}
