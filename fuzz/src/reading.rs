//! Gives a file, or one cell, to the library's readers of tables.

use std::sync::LazyLock;

use bermudan::{Book, Error, Input, Market, Model, Value, Vols};

use crate::{REVERSION, briefly, check_message};

/// Sound tables, which are small so that the time goes to the one under test.
pub static CURVES: LazyLock<Input> =
    LazyLock::new(|| sound("date,EUR-ESTR,EUR-EURIBOR-6M\n2026-01-15,1,1\n2066-01-15,0.32,0.31"));
pub static QUOTES: LazyLock<Input> =
    LazyLock::new(|| sound("expiry,2Y,10Y\n1Y,0.006,0.007\n5Y,0.007,0.007"));
static TRADES: LazyLock<Input> =
    LazyLock::new(|| sound("id,type,discount\nown flows,cashflows,EUR-ESTR"));
pub static MARKET: LazyLock<Market> = LazyLock::new(|| {
    let vols = Vols::from_table(&QUOTES, None, NORMAL).unwrap();
    Market::new(Some(&CURVES), None, "").unwrap().with_vols("vols", &vols).unwrap()
});

const NORMAL: &str = "type=normal";

type Reader = fn(&Input) -> Result<(), Error>;

const READERS: [Reader; 10] = [
    |trades| book(trades, &MARKET, None),
    |cashflows| book(&TRADES, &MARKET, Some(cashflows)),
    |fixings| book(&TRADES, &MARKET.with_fixings(fixings)?, None),
    |curves| {
        checked(Market::new(Some(curves), None, "valuation=2026-01-15; values=zero"));
        Market::new(Some(curves), None, "").map(drop)
    },
    |quotes| Market::new(None, Some(quotes), "valuation=2026-01-15; quote_set=type=ois").map(drop),
    |vols| Vols::from_table(vols, None, NORMAL).map(drop),
    |caps| {
        let options = "type=normal; cap_tenor=6M; quotes=cap; strikes=absolute";
        Vols::from_table(caps, None, options).map(drop)
    },
    |spreads| Vols::from_table(&QUOTES, Some(spreads), NORMAL).map(drop),
    |basket| {
        let (curve, vols) = (MARKET.curve(Some("EUR-ESTR"))?, MARKET.vols(None)?);
        Model::calibrate_table(curve, None, vols, basket, REVERSION[0]).map(drop)
    },
    |scenarios| Book::new(&TRADES, &MARKET, None, None, "")?.scenarios(scenarios).map(drop),
];

/// A table from text that is known to be good.
pub fn sound(text: &str) -> Input {
    Input::from_bytes("sound", text.into(), "").unwrap()
}

/// The digits 0 to 9 pick the readers in their order above, and any other byte picks one of them.
pub fn read_file(reader: u8, content: &[u8]) {
    // The workbook crate panics on some damaged files, which the library catches. Under libFuzzer's
    // hook that would end the run. A panic that is not caught still does.
    static UNHOOK: std::sync::Once = std::sync::Once::new();
    UNHOOK.call_once(|| drop(std::panic::take_hook()));
    let reader = READERS[usize::from(reader.wrapping_sub(b'0')) % READERS.len()];
    checked(briefly(|| reader(&Input::from_bytes("file", content.into(), "")?)));
}

/// As a book, and as `bermudan import` writes it.
pub fn read_fpml(input: Result<Input, Error>) {
    let Some(input) = checked(input) else { return };
    checked(input.imported());
    let fills = "discount=EUR-ESTR; mean_reversion=0; model_vols=0.01; threads=1";
    checked(briefly(|| {
        let book = Book::new(&input, &MARKET, None, None, fills)?;
        book.position(0, Some(1))?.evaluate(None, "host")
    }));
}

/// What a book makes of `text` in the column of an option. `options` are the table's.
pub fn read_cell(column: &str, text: &str, options: &str) -> Option<String> {
    let cells = ["id", column, "trade", text].map(Value::Text);
    let pair = checked(Input::from_cells("cells", 2, &cells, options).and_then(|table| {
        let book = Book::new(&table, &MARKET, None, None, "")?;
        book.position(0, None)?.options(|name| name == column)
    }))?;
    pair.split_once('=').map(|(_, value)| value.into())
}

/// `None` for a refusal, whose message must be sound.
pub fn checked<T>(outcome: Result<T, Error>) -> Option<T> {
    outcome.inspect_err(|error| check_message(&error.to_string())).ok()
}

fn book(trades: &Input, market: &Market, cashflows: Option<&Input>) -> Result<(), Error> {
    let book = Book::new(trades, market, cashflows, None, "mean_reversion=0")?;
    for index in 0..book.ids().len().min(8) {
        checked(book.position(index, Some(1)).and_then(|position| {
            position.pricer()?;
            position.model(&position.trade()?)
        }));
    }
    book.price("accrued", "by=all; trades=2; threads=1").map(drop)
}
