//! FpML, from the samples in `examples/fpml` with changes; and ISDA's own examples, which are not in this repository.

use bermudan::{Book, Date, Error, Input, Market, Report};

use crate::markets::shared;
use crate::support::*;

const SWAPTION: &str = include_str!("../../examples/fpml/swaption.xml");
const CANCELLABLE: &str = include_str!("../../examples/fpml/cancellable.xml");
const SWAPTION_ROW: &str = "side=payer; notional=25m; rate=0.031; start=2027-01-20; end=2036-01-20; convention=eur-euribor-6m; \
    spread=0.002; floor=0.002; notice=5; premium=400000; premium_date=2026-01-19";
const CANCELLABLE_ROW: &str = "type=cancellable-swap; side=receiver; cancelled_by=counterparty; notional=40m|40m|40m|30m|30m|30m; \
    rate=0.029; start=2026-01-20; end=2032-01-20; convention=eur-estr; lookback=2; exercises=2029-01-15";

fn file(text: &str, party: &str) -> Input {
    Input::from_bytes("trade.xml", text.into(), &format!("party={party}")).unwrap()
}

fn book(trades: &Input, curves: &str, options: &str) -> Result<Book, Error> {
    let market = Market::new(Some(&Input::from_bytes("curves", curves.into(), "")?), None, "")?;
    Book::new(
        trades,
        &market,
        None,
        None,
        &format!("mean_reversion=0.03; model_vols=0.01; {options}"),
    )
}

fn value(trades: &Input, options: &str) -> Result<f64, Error> {
    let book = book(trades, "date,C\n2026-01-15,1\n2046-01-15,0.55", options)?;
    Ok(book.position(0, None)?.evaluate(None, "price")?.values("price")?[0])
}

/// With the first of each text replaced, or all of it if it starts with a star. Lines are joined first.
fn changed(text: &str, changes: &[(&str, &str)]) -> String {
    changes.iter().fold(text.lines().map(str::trim).collect(), |text: String, (old, new)| {
        let (count, old) = old.strip_prefix('*').map_or((1, *old), |old| (usize::MAX, old));
        assert!(text.contains(old), "{old}");
        text.replacen(old, new, count)
    })
}

#[track_caller]
fn assert_is_row(sample: &str, changes: &[(&str, &str)], row: &str, own: &str) {
    let is_changed = |pair: &str| {
        own.split(';').any(|own| own.trim().split('=').next() == pair.trim().split('=').next())
    };
    let pairs = row
        .split(';')
        .filter(|pair| !is_changed(pair))
        .chain(own.split(';').filter(|own| !own.ends_with('=')));
    let expected = value(&Input::one_trade(), &pairs.collect::<Vec<_>>().join(";")).unwrap();
    let text = changed(sample, changes);
    assert_near(value(&file(&text, "us"), "").unwrap(), expected, 1e-3);
    assert_near(value(&file(&text, "dealer-1"), "").unwrap(), -expected, 1e-3);
}

fn offset(name: &str, days: i32) -> String {
    format!(
        "<{name}><periodMultiplier>{days}</periodMultiplier><period>D</period><dayType>Business</dayType><businessCenters>\
         <businessCenter>EUTA</businessCenter></businessCenters><dateRelativeTo href='exercise'/></{name}>"
    )
}

#[test]
fn a_swaptions_terms_give_the_price_of_the_same_row() {
    let is =
        |changes: &[(&str, &str)], own: &str| assert_is_row(SWAPTION, changes, SWAPTION_ROW, own);
    is(&[], "");
    is(&[("<swaptionStraddle>false", "<swaptionStraddle>true")], "side=straddle");
    is(
        &[
            ("*floorRateSchedule><initialValue>0<", "capRateSchedule><initialValue>0.04<"),
            ("/floorRate", "/capRate"),
        ],
        "floor=; cap=0.042",
    );
    is(
        &[(
            "<floorRateSchedule><initialValue>0</initialValue></floorRateSchedule>",
            "<negativeInterestRateTreatment>ZeroInterestRateMethod</negativeInterestRateTreatment>",
        )],
        "floor=0",
    );
    is(
        &[(
            "0.031</initialValue>",
            "0.031</initialValue><step><stepDate>2035-01-20</stepDate><stepValue>0.04</stepValue></step>",
        )],
        &format!("rate={}0.04", "0.031|".repeat(8)),
    );
    let regular = "<firstRegularPeriodStartDate>2028-01-20</firstRegularPeriodStartDate><calculationPeriodFrequency>";
    let floating_regular = "<firstRegularPeriodStartDate>2027-01-20</firstRegularPeriodStartDate><calculationPeriodFrequency><periodMultiplier>6";
    is(
        &[
            ("*2027-01-20", "2026-11-05"),
            ("<calculationPeriodFrequency>", regular),
            ("<calculationPeriodFrequency><periodMultiplier>6", floating_regular),
        ],
        "start=2026-11-05; first_regular=2028-01-20",
    );
    let fee = format!(
        "<exerciseFee><payerPartyReference href='us'/><receiverPartyReference href='them'/><feeRate>0.001</feeRate>{}</exerciseFee></bermudaExercise>",
        offset("feePaymentDate", 20)
    );
    is(&[("</bermudaExercise>", &fee)], "fees=25000; fee_lag=20");
    let plain = (
        "<spreadSchedule><initialValue>0.002</initialValue></spreadSchedule><floorRateSchedule><initialValue>0</initialValue></floorRateSchedule>",
        "",
    );
    let cash = format!(
        "<cashSettlement><cashSettlementPaymentDate>{}</cashSettlementPaymentDate><parYieldCurveUnadjustedMethod/></cashSettlement><swap>",
        offset("relativeDate", 2)
    );
    is(&[plain, ("<swap>", &cash)], "spread=; floor=; settlement=par-yield-cash; settlement_lag=2");

    let text = changed(SWAPTION, &[plain]);
    let own =
        &text[text.find("<bermudaExercise ").unwrap()..text.find("<swaptionStraddle>").unwrap()];
    let date = |name: &str, day: &str| {
        format!(
            "<{name}><adjustableDate><unadjustedDate>{day}</unadjustedDate></adjustableDate></{name}>"
        )
    };
    let american = format!(
        "<americanExercise id='exercise'>{}{}<relevantUnderlyingDate>{}</relevantUnderlyingDate></americanExercise>",
        date("commencementDate", "2027-06-01"),
        date("expirationDate", "2027-09-01"),
        offset("relativeDates", 5)
    );
    is(
        &[plain, (own, &american)],
        "spread=; floor=; exercise=american; first_exercise=2027-06-01; last_exercise=2027-09-01",
    );
}

#[test]
fn a_swaps_terms_give_the_price_of_the_same_row() {
    let is = |changes: &[(&str, &str)], own: &str| {
        assert_is_row(CANCELLABLE, changes, CANCELLABLE_ROW, own)
    };
    is(&[], "");
    is(&[("*lookback>", "observationShift>")], "observation_shift=true");
    is(
        &[("*lookback>", "lockout>"), ("Compounding", "Averaging")],
        "lookback=; lockout=1; float_rate=averaged",
    );
    is(
        &[("<unadjustedDate>2029-01-20", "<unadjustedDate>2029-03-01")],
        "short_first_coupon=true; notice=33",
    );
    is(
        &[
            ("*2032-01-20", "2029-01-20"),
            ("*cancelable", "extendible"),
            ("<adjustableDates><unadjustedDate>2029", "<adjustableDates><unadjustedDate>2032"),
        ],
        "",
    );
    let at_market = [
        ("<cancelableProvision>", "<earlyTerminationProvision><optionalEarlyTermination>"),
        (
            "</cancelableProvision>",
            "<cashSettlement><cashPriceMethod/></cashSettlement></optionalEarlyTermination></earlyTerminationProvision>",
        ),
    ];
    is(&at_market, "type=swap; cancelled_by=; exercises=");
}

#[test]
fn an_element_that_is_not_read_refuses_its_trade_by_name() {
    let refused = |sample: &str, change: (&str, &str), name: &str| {
        assert_refused(value(&file(&changed(sample, &[change]), "us"), ""), name)
    };
    refused(SWAPTION, ("</swap>", "<additionalPayment/></swap>"), "<additionalPayment>");
    refused(
        SWAPTION,
        (">CalculationPeriodStartDate", ">CalculationPeriodEndDate"),
        "<resetRelativeTo>",
    );
    refused(SWAPTION, ("EUR-EURIBOR", "EUR-EURIBOR ICE Swap Rate-11:00"), "CMS");
    refused(
        SWAPTION,
        ("<indexTenor><periodMultiplier>6", "<indexTenor><periodMultiplier>3"),
        "<indexTenor>",
    );
    refused(
        SWAPTION,
        ("<paymentFrequency><periodMultiplier>6", "<paymentFrequency><periodMultiplier>12"),
        "<paymentFrequency>",
    );
    refused(SWAPTION, ("25000000", "20000000"), "<notionalSchedule>");
    refused(SWAPTION, ("<currency>EUR", "<currency>USD"), "<currency>");
    refused(SWAPTION, ("EUTA", "BRSP"), "<businessCenter>");
    refused(
        SWAPTION,
        ("href=\"fixed\"/></relativeDates>", "href=\"exercise\"/></relativeDates>"),
        "relative to itself",
    );
    refused(
        CANCELLABLE,
        ("</lookback>", "</lookback><observationFloorRate>0</observationFloorRate>"),
        "<observationFloorRate>",
    );
    refused(
        CANCELLABLE,
        (
            "</swapStream>",
            "<principalExchanges><finalExchange>true</finalExchange></principalExchanges></swapStream>",
        ),
        "<principalExchanges>",
    );

    // Wherever it is, apart from the parts that hold no terms.
    for sample in [SWAPTION, CANCELLABLE] {
        let terms =
            sample.find("</tradeHeader>").unwrap() + 2..sample.find("</trade>").unwrap() + 2;
        for (place, _) in sample.match_indices("</").filter(|own| terms.contains(&own.0)) {
            let open = |name: &str| sample[..place].matches(name).count() % 2 == 1;
            if ![
                "ExerciseTime>",
                "expirationTime>",
                "followUpConfirmation>",
                "resetDatesAdjustments>",
            ]
            .into_iter()
            .any(open)
            {
                let text = format!("{}<novel>1</novel>{}", &sample[..place], &sample[place..]);
                assert_refused(value(&file(&text, "us"), ""), "<novel>");
            }
        }
    }
}

#[test]
fn a_file_as_people_save_it_gives_the_same_price() {
    let expected = value(&file(SWAPTION, "us"), "").unwrap();
    let prefixed = SWAPTION
        .replace("</", "\0")
        .replace('<', "<f:")
        .replace('\0', "</f:")
        .replace("<f:?", "<?")
        .replace("xmlns=", "xmlns:f=");
    let wide =
        [0xfeff].into_iter().chain(SWAPTION.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let padded = SWAPTION
        .replace(">0.031<", ">\n <!-- strike --><![CDATA[0.0]]>&#51;1 <")
        .replace("2027-01-20<", "2027-01-20Z<");
    for bytes in [
        prefixed.into(),
        wide,
        padded.into(),
        format!("\u{feff}\n{}", SWAPTION.replace('\n', "\r\n")).into(),
    ] {
        assert_eq!(
            value(&Input::from_bytes("file", bytes, "party=Our Desk").unwrap(), "decimal=comma")
                .unwrap(),
            expected
        );
    }
}

#[test]
fn what_is_not_one_partys_plain_document_is_refused() {
    let refused = |text: &str, words: &str| assert_refused(value(&file(text, "us"), ""), words);
    refused(&SWAPTION.replace("?>", "?><!DOCTYPE a [<!ENTITY b 'c'>]>"), "DOCTYPE");
    refused(&SWAPTION.replace("SW-1", "&b;"), "not sound XML");
    refused(&SWAPTION[..SWAPTION.len() / 2], "not sound XML");
    refused(&SWAPTION.replace("5-13", "4-4"), "FpML 5");
    refused(&SWAPTION.replace("<trade>", &"<a>".repeat(100)), "limit of 64");
    refused(&(SWAPTION.to_string() + &" ".repeat(32 << 20)), "limit of 32 MB");
    assert_refused(value(&file(SWAPTION, "other"), ""), "us (OUR-DESK) or them (DEALER-1)");
    assert_refused(
        value(&Input::from_bytes("file", SWAPTION.into(), "").unwrap(), ""),
        "no party is named",
    );
}

fn isdas(name: &str) -> (String, Result<Report, Error>) {
    let text = std::fs::read_to_string(shared().join("fpml").join(name)).unwrap();
    let party = if text.contains("id=\"party1\"") { "party1" } else { "partyA" };
    let book = book(&file(&text, party), "date,C\n1994-12-12,1\n2060-01-15,0.06", "").unwrap();
    let listing = book
        .position(0, None)
        .and_then(|position| position.evaluate(None, "price").and(position.trade())?.report());
    (text, listing)
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn eighteen_of_isdas_examples_are_read_and_four_refused_by_name() {
    let names = std::fs::read_dir(shared().join("fpml"))
        .unwrap()
        .map(|own| own.unwrap().file_name().into_string().unwrap());
    let mut read = 0;
    for name in names.filter(|name| name.ends_with(".xml")) {
        match (&name[6..8], isdas(&name).1) {
            ("05", listing) => assert_refused(listing, "<stubRate>"),
            ("46" | "47" | "48", listing) => assert_refused(listing, "<observationCapRate>"),
            (_, listing) => read += listing.map(|_| 1).expect(&name),
        }
    }
    assert_eq!(read, 18);
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn the_schedules_are_those_that_isdas_examples_list() {
    let mut misses = Vec::new();
    for name in [
        "ird-ex02-stub-amort-swap.xml",
        "ird-ex13-euro-swaption-cash-with-cfs.xml",
        "ird-ex18-opt-berm-term-swap.xml",
    ] {
        let (text, listing) = isdas(name);
        for stream in text.split("<swapStream").skip(1) {
            let leg = if stream.contains("fixedRateSchedule") { "fixed" } else { "floating" };
            let columns =
                [("Payment", "payment"), ("Start", "start"), ("End", "end"), ("Fixing", "fixing")];
            for (tag, column) in columns.into_iter().take(if leg == "fixed" { 3 } else { 4 }) {
                let listed: Vec<Date> = stream
                    .split(&format!("<adjusted{tag}Date>"))
                    .skip(1)
                    .map(|own| day(&own[..10]))
                    .collect();
                let ours = listing
                    .as_ref()
                    .unwrap()
                    .values(&format!("{leg}_flows.{column}_date"))
                    .unwrap();
                assert_eq!(ours.len(), listed.len(), "{name} {leg} {column}");
                let wrong =
                    listed.iter().zip(ours).filter(|own| f64::from(own.0.serial()) != own.1);
                misses.extend(wrong.map(|own| format!("{} {leg} {column} {}", &name[4..8], own.0)));
            }
        }
    }
    assert_eq!(
        misses,
        ["ex13", "ex18"].map(|name| TYPOS.map(|typo| format!("{name} {typo}"))).concat()
    );
}

/// Each disagrees with the other dates of its own listing.
const TYPOS: [&str; 5] = [
    "fixed payment 2002-08-20",
    "fixed start 2002-08-28",
    "fixed end 2005-08-30",
    "floating end 2005-08-30",
    "floating fixing 2004-08-27",
];
