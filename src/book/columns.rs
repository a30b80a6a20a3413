//! The columns of a table of trades, and the headings that booking systems give them.

use super::kinds::TYPES;
use super::quantities::{CREDIT_SPREADS, FIXED_RATES, MARGINS};
use crate::base::error::{Quoted, Result, refuse};
use crate::models::table::{CALIBRATE, MODELS};
use crate::options::book::{LABELS, REFUSED};
use crate::options::pricing::PRICER;
use crate::options::{Term, close, refuse_unsupported};
use crate::table::{Fit, Heading, Input, Layout, Role, Sheet, key};

/// The columns that any row may fill, beside options and labels.
pub const COMMON: [&str; 8] =
    ["id", "type", "discount", "forward", "vols", "market_price", "model", "model_vols"];

const ALIASES: &[(&str, &str)] = &[
    (
        "id",
        "tradeid dealid tradeno tradenumber dealno dealnumber traderef tradereference reference ref trade deal positionid name isin cusip",
    ),
    ("type", "tradetype producttype product instrumenttype instrument dealtype"),
    ("side", "payrec payreceive payerreceiver recpay receivepay payorreceive"),
    ("position", "buysell longshort boughtsold buyorsell bs"),
    ("notional", "nominal notionalamount nominalamount principal facevalue faceamount face"),
    ("rate", "strike strikerate fixedrate coupon couponrate"),
    (
        "start",
        "startdate effectivedate effective swapstart swapstartdate underlyingstart valuedate issuedate",
    ),
    ("end", "enddate terminationdate swapend swapenddate underlyingend maturitydate maturity"),
    ("exercise", "exercisestyle exercisetype optionstyle"),
    ("exercises", "exercisedates noticedates"),
    ("first_exercise", "firstexercisedate"),
    ("last_exercise", "lastexercisedate"),
    ("call_prices", "callprice"),
    ("fees", "fee exercisefee"),
    ("spread", "margin floatspread floatingspread"),
    ("floor", "floorrate floorstrike"),
    ("cap", "caprate capstrike"),
    ("gearing", "leverage ratemultiplier"),
    ("quoted_price", "cleanprice"),
    ("premium_date", "premiumpaymentdate"),
    ("discount", "discountcurve"),
    ("forward", "forwardcurve projectioncurve forecastcurve"),
    (
        "fixed_frequency",
        "fixedfreq fixedlegfrequency fixedpayfrequency couponfrequency couponfreq frequency freq",
    ),
    ("float_frequency", "floatfreq floatingfrequency floatlegfrequency floatinglegfrequency"),
    ("fixed_day_count", "fixedlegdaycount fixedbasis daycount"),
    ("float_day_count", "floatingdaycount floatlegdaycount floatbasis"),
    ("roll", "businessdayconvention bdc"),
    ("counterparty", "cpty counterpartyname"),
    ("currency", "ccy tradecurrency"),
    ("netting_set", "nettingsetid"),
    ("portfolio", "portfolioid"),
    ("book", "bookname tradingbook"),
];

/// The options that may be columns.
pub fn terms() -> impl Iterator<Item = &'static Term> {
    let forms = MODELS.iter().flat_map(|kind| kind.row_forms).map(|form| form.topic);
    let topics = TYPES.iter().map(|kind| kind.topic).chain([&CALIBRATE, &PRICER]).chain(forms);
    topics.flat_map(|topic| topic.terms())
}

fn fit(headings: &[Heading]) -> Fit {
    let has = |column: &&str| headings.iter().any(|own| own.key == *column);
    let terms = ["side", "notional", "rate", "start", "end"].into_iter().filter(has).count();
    match terms + usize::from(has(&"id")) {
        // A list of quotes, too, may have a maturity and a rate.
        2.. if Fit::is_possible(headings) && ["id", "side", "notional"].iter().any(has) => {
            Fit::Strong
        }
        _ => Fit::by_columns(headings, &["id", "notional"]),
    }
}

/// The table, with `fills` for its empty cells; and the keys of the columns that are kept as labels,
/// each with whether it means nothing else.
pub fn open(input: &Input, fills: &[(&str, &str)]) -> Result<(Sheet, Vec<(String, bool)>)> {
    let forms = MODELS.iter().flat_map(|kind| kind.row_forms).map(|form| form.columns);
    let plain = TYPES.iter().map(|kind| kind.columns).chain(forms).flatten();
    let mut known: Vec<&str> =
        plain.chain(&COMMON).chain(&LABELS).chain(&[REFUSED]).copied().collect();
    known.extend(terms().map(Term::name));
    known.sort_unstable();
    known.dedup();
    let layout = Layout {
        role: Role::Trades,
        known: &known,
        aliases: ALIASES,
        essential: &["start", "end"],
        fit: &fit,
        wanted: "id and notional among them",
    };
    let mut sheet = Sheet::open(input, &layout)?;
    let kept = input
        .kept()
        .iter()
        .map(|name| sheet.key_of(name).map_or_else(|| layout.column(name), String::from));
    let kept: Vec<String> = kept.collect();
    let is_kept = |column: &str| kept.iter().any(|own| own == column);
    for heading in sheet.headings().filter(|own| !known.contains(&own.key()) && !is_kept(own.key()))
    {
        refuse_unsupported(heading.text).map_err(|error| heading.locate(error))?;
    }
    sheet.allow_only(&layout, |cell| is_kept(cell.key()))?;
    let fill = |&(name, value): &(&str, &str)| {
        let column = if is_kept(&key(name)) { key(name) } else { layout.column(name) };
        if is_kept(&column) || known.contains(&&*column) {
            return Ok((column, value.to_string()));
        }
        refuse_unsupported(name)?;
        match close(name, known.iter().copied()) {
            Some(near) => {
                refuse!("unknown option {} for a book; the nearest is {near}", Quoted(name))
            }
            None => refuse!("unknown option {} for a book; set one of its columns", Quoted(name)),
        }
    };
    sheet.fill(fills.iter().map(fill).collect::<Result<_>>()?)?;
    // The currency of totals is found even where no column gives it.
    if let Some(missing) = kept.iter().find(|own| !sheet.has(own) && *own != "currency") {
        let names: Vec<&str> = sheet.headings().map(|own| own.key()).collect();
        refuse!(
            "{} has no column {}; name one of {:.1000}",
            sheet.name,
            Quoted(missing),
            names.join(", ")
        );
    }
    sheet.settle_column("rate", &FIXED_RATES, &["rate", "trades", ""]);
    sheet.settle_column("spread", &MARGINS, &["spread", "trades", ""]);
    sheet.settle_column("floor", &FIXED_RATES, &["floor", "rate", "trades", ""]);
    sheet.settle_column("cap", &FIXED_RATES, &["cap", "rate", "trades", ""]);
    sheet.settle_column("credit_spread", &CREDIT_SPREADS, &["credit_spread", "trades", ""]);
    let mut labels: Vec<(String, bool)> = Vec::new();
    for name in LABELS.map(String::from).into_iter().chain(kept) {
        if sheet.has(&name) && name != "id" && labels.iter().all(|own| own.0 != name) {
            let is_undated_premium = name == "premium" && !sheet.has("premium_date");
            let is_label_alone = LABELS.contains(&&*name)
                || !known.contains(&&*name)
                || is_undated_premium
                || name == REFUSED;
            labels.push((name, is_label_alone));
        }
    }
    Ok((sheet, labels))
}
