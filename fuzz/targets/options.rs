//! Any text as the options of each constructor, as a list of instruments, and as measures. The first
//! byte picks which, and whether the rest is the text itself or draws it from the vocabulary.
#![no_main]

use std::sync::LazyLock;

use bermudan::{Book, Curve, Date, Error, Input, Market, Model, Pricer, Report, Trade, Vols};
use bermudan_fuzz::{
    CALIBRATIONS, CURVES, Draw, MARKET, METHODS, QUOTES, REVERSION, SHAPE, briefly, check_message,
    sound,
};

fn year(years: i32) -> Date {
    Date::from_ymd(2026 + years, 1, 15).unwrap()
}

fn curve(options: &str) -> Result<Curve, Error> {
    Curve::new(year(0), &[year(1), year(30)], &[0.97, 0.4], options)
}

fn vols(options: &str) -> Result<Vols, Error> {
    Vols::new(&[1.0, 5.0], &[0.5, 0.5], None, &[0.007, 0.008], options)
}

fn swaption(options: &str) -> Result<Trade, Error> {
    Trade::swaption(year(1), year(4), &[1e6], &[0.03], None, options)
}

static CURVE: LazyLock<Curve> = LazyLock::new(|| curve("").unwrap());
static VOLS: LazyLock<Vols> = LazyLock::new(|| vols("type=normal").unwrap());
static TRADE: LazyLock<Trade> = LazyLock::new(|| swaption("side=payer").unwrap());
static MODEL: LazyLock<Model> =
    LazyLock::new(|| Model::hull_white(&CURVE, None, 0.03, &[], &[0.01], "").unwrap());

fn price(model: &Model, trade: &Trade, options: &str) -> Result<(), Error> {
    Pricer::new(options)?.price(model, trade).map(|price| assert!(price.is_finite()))
}

fn bootstrap(instruments: &str, options: &str) -> Result<(), Error> {
    let quotes = vec![0.03; instruments.split([',', '\n']).count()];
    Curve::bootstrap(year(0), instruments, &quotes, None, options).map(drop)
}

fn book(options: &str) -> Result<Book, Error> {
    let trades = "id,discount,side,notional,rate,start,end,mean_reversion,accuracy\n\
                  a,EUR-ESTR,payer,1e6,0.03,2027-01-15,2030-01-15,0.03,1e-4";
    Book::new(&sound(trades), &MARKET, None, None, options)
}

/// Each row has a price or a sound message.
fn check_rows(results: Report) -> Result<(), Error> {
    let (prices, messages) = (results.values("price")?, results.table("message")?.labels());
    let failed = prices.iter().zip(&messages).filter(|(price, _)| !price.is_finite());
    failed.for_each(|(_, message)| check_message(message));
    Ok(())
}

const LOOSE: &str = "accuracy=1e-4";
const FEW_PATHS: &str = "paths=1; training_paths=64";

/// A topic, the options that it requires, and a use of them.
type Use = (&'static str, &'static [&'static str], fn(&str) -> Result<(), Error>);

const USES: [Use; 28] = [
    ("curve", &[], |text| curve(text)?.report().map(drop)),
    ("bootstrap", &[], |text| bootstrap("deposit 3M, ois 1Y, swap 5Y", text)),
    ("instrument", &[], |text| bootstrap(text, "")),
    ("vols", &["type=normal"], |text| {
        Model::calibrate(&CURVE, None, &vols(text)?, &TRADE, REVERSION[0]).map(drop)
    }),
    ("sabr", &["type=normal"], |text| {
        let vols = Vols::sabr(&[1.0], &[5.0], [&[0.008], &[0.0], &[0.2], &[0.3]], text)?;
        Model::calibrate(&CURVE, None, &vols, &TRADE, REVERSION[0]).map(drop)
    }),
    ("smiles", &[], |text| VOLS.smiles(&CURVE, None, text).map(drop)),
    ("strip_caplets", &[], |text| {
        vols("type=normal; quotes=cap")?.strip_caplets(&CURVE, None, text).map(drop)
    }),
    ("vols_shifted", &["change=relative"], |text| {
        VOLS.shifted(None, None, &[0.01], text).map(drop)
    }),
    ("swaption", &["side=payer"], |text| price(&MODEL, &swaption(text)?, LOOSE)),
    ("cancellable_swap", &["side=payer"], |text| {
        let swap = Trade::cancellable_swap(year(0), year(3), &[1e6], &[0.03], None, text)?;
        price(&MODEL, &swap, LOOSE)
    }),
    ("swap", &["side=payer"], |text| {
        let terms = "type=swap; discount=EUR-ESTR; notional=1m; rate=3%; start=1Y; end=3Y";
        let book =
            Book::new(&Input::one_trade(), &MARKET, None, None, &format!("{terms}; {text}"))?;
        check_rows(book.price("", "")?)
    }),
    ("bond", &[], |text| {
        let bond = Trade::bond(year(-1), year(3), &[1e6], &[0.03], None, &[1.0], text)?;
        price(&MODEL, &bond, LOOSE)
    }),
    ("hull_white", &[], |text| {
        price(&Model::hull_white(&CURVE, None, 0.03, &[], &[0.01], text)?, &TRADE, LOOSE)
    }),
    ("markov_functional", &["mean_reversion=0.03", "kind=libor"], |text| {
        Model::markov_functional(&CURVE, None, &VOLS, &[1, 2, 3].map(year), text).map(drop)
    }),
    ("ritchken_sankarasubramanian", &["elasticity=0.5"], |text| {
        let model = Model::ritchken_sankarasubramanian(&CURVE, None, 0.03, &[], &[0.05], text)?;
        price(&model, &TRADE, FEW_PATHS)
    }),
    ("lmm", &[], |text| {
        let model = Model::lmm(&CURVE, None, &[1, 2, 3, 4].map(year), &[0.2, 0.1], 2, text)?;
        price(&model, &TRADE, FEW_PATHS)
    }),
    ("lmm_calibrate", SHAPE, |text| {
        let dates = [1, 2, 3, 4].map(year);
        price(
            &Model::lmm_calibrate(&CURVE, None, None, Some(&VOLS), &dates, text)?,
            &TRADE,
            FEW_PATHS,
        )
    }),
    ("calibrate", REVERSION, |text| Model::calibrate(&CURVE, None, &VOLS, &TRADE, text).map(drop)),
    ("calibrate_basket", REVERSION, |text| {
        Model::calibrate_basket(&CURVE, None, &VOLS, None, text).map(drop)
    }),
    ("pricer", &[], |text| price(&MODEL, &TRADE, text)),
    ("implied_vol", &["type=black", "side=payer"], |text| {
        bermudan::implied_vol(0.01, 0.03, 0.03, 1.0, 4.0, text).map(|vol| assert!(vol.is_finite()))
    }),
    ("table", &[], |text| {
        let table = Input::from_bytes("file", b"date;C\n46037;1\n03/04/2036;0,700".into(), text)?;
        Market::new(Some(&table), None, "").map(drop)
    }),
    ("market", &[], |text| {
        let quotes = sound("curve,type,tenor,rate\npar,swap,5Y,0.03");
        Market::new(Some(&CURVES), Some(&quotes), text).map(drop)
    }),
    ("vols_from_table", &["type=normal"], |text| Vols::from_table(&QUOTES, None, text).map(drop)),
    ("book", &[], |text| check_rows(book(text)?.price("", "")?)),
    ("book_evaluation", &[], |text| {
        let book = book("")?;
        book.price("", text).and_then(check_rows).and(book.risk(None, text).map(drop))
    }),
    ("book_revaluation", &[], |text| {
        check_rows(book("")?.revalue(&sound("scenario,type,shift\nup,curve,0.01"), text)?)
    }),
    ("measures", &[], |text| Pricer::new(LOOSE)?.evaluate(&MODEL, &TRADE, text).map(drop)),
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some((&first, rest)) = bytes.split_first() else { return };
    let ((topic, required, apply), mut draw) =
        (USES[usize::from(first) % USES.len()], Draw::new(rest));
    let text = match topic {
        _ if first >= 128 => String::from_utf8_lossy(rest).into(),
        "instrument" => draw.instruments(3),
        "measures" => draw.measures(),
        "calibrate" | "pricer" => {
            let required = draw.pick(if topic == "pricer" { &METHODS[..] } else { &CALIBRATIONS });
            draw.options(topic, required)
        }
        _ => draw.options(topic, required),
    };
    if let Err(error) = briefly(|| apply(&text)) {
        check_message(&format!("{topic}, {text:.200}: {error}"));
    }
});
