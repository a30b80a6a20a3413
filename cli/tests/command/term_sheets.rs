//! Real term sheets. The values are from QuantLib's schedules and yields, and from pricers independent of this one.

use super::*;

const GIVEN: &str = "--curves tests/data/term_sheets/curves.csv --set 'discount=OIS; mean_reversion=0.03; model_vols=0.01'";
const SWAPTION: &str = "notional=1; start=2027-01-20; end=2036-01-20; convention=eur-euribor-6m";

/// Each measure of the one trade that the options give, against its value and tolerance.
#[track_caller]
fn assert_measures(market: &str, trade: &str, expected: &[(&str, f64, f64)]) {
    let names: Vec<&str> = expected.iter().map(|own| own.0).collect();
    let row = &Scratch::new()
        .rows(&format!("price {market} --set '{trade}' --measures {}", names.join(",")))[0];
    for (name, value, tolerance) in expected {
        assert!(
            (row[*name].parse::<f64>().unwrap() - value).abs() <= *tolerance,
            "{name}: {row:?} for {trade}"
        );
    }
}

fn one(trade: &str, measure: &str) -> f64 {
    Scratch::new().numbers(&format!("price {GIVEN} --set '{trade}'"), measure)[0]
}

#[test]
fn floors_caps_gearings_and_overnight_rates() {
    for (own, price) in [
        ("side=payer; forward=TERM; rate=0.034; floor=0.028", 0.044294866108),
        ("side=receiver; forward=TERM; rate=0.03; floor=0", 0.040957474163),
        (
            "side=payer; forward=TERM; rate=0.034; gearing=1.25; spread=0.002; cap=0.045",
            0.030884144518,
        ),
        (
            "side=receiver; forward=TERM; rate=0.034; gearing=1.25; spread=0.002; cap=0.045; floor=0.015",
            0.028092316978,
        ),
        (
            "side=payer; forward=TERM; rate=0.028; gearing=0.8; spread=0.0010|0.0010|0.0015|0.0015|0.0020|0.0020|0.0025|0.0025|0.0030|0.0030|0.0035|0.0035|0.0040|0.0040|0.0045|0.0045|0.0050|0.0050",
            0.040967444346,
        ),
        ("side=payer; forward=TERM; rate=0.034; floor=0.028; notice=10", 0.044110060301),
        ("side=payer; forward=TERM; rate=0.034; gearing=-1; spread=0.065; floor=0", 0.054880192180),
        (
            "side=payer; fixed_day_count=act/360; float_frequency=1Y; rate=0.031; float_rate=compounded; floor=0.025",
            0.046136004882,
        ),
        (
            "side=payer; fixed_day_count=act/360; float_frequency=1Y; rate=0.027; float_rate=averaged",
            0.051872301935,
        ),
    ] {
        assert_measures(GIVEN, &format!("{SWAPTION}; {own}"), &[("price", price, 2e-8)]);
    }
}

#[test]
fn a_long_first_period_and_listed_dates() {
    let long = "forward=TERM; side=payer; notional=1; rate=0.03; start=2026-10-07; end=2036-01-20; convention=eur-euribor-6m; stub=long-front";
    assert_measures(GIVEN, long, &[("price", 0.0525847986, 5e-8)]);
    let listed = "side=receiver; notional=1; rate=0.029; start=2027-03-10; end=2035-10-05; convention=eur-estr; pay_lag=0; \
        fixed_dates=2027-11-02|2029-02-14|2029-08-14|2031-01-08|2032-06-30|2033-04-19";
    assert_measures(GIVEN, listed, &[("price", 0.0482575265, 2e-8)]);
}

#[test]
fn par_yield_settlement_and_a_straddle() {
    let terms = "forward=TERM; notional=1; rate=0.033; start=2031-01-20; end=2040-01-20; convention=eur-euribor-6m; exercise=european; settlement=par-yield-cash";
    for (side, price, tolerance) in [
        ("payer", 0.0489922303, 2e-8),
        ("receiver", 0.0538337629, 2e-8),
        ("straddle", 0.1028259932, 4e-8),
    ] {
        assert_measures(GIVEN, &format!("{terms}; side={side}"), &[("price", price, tolerance)]);
    }
}

#[test]
fn a_swap_is_a_payer_less_a_receiver_and_a_premium_counts_until_it_is_paid() {
    let of = |own: &str| {
        one(
            &format!(
                "notional=1e6; rate=0.025; start=2031-01-20; end=2040-01-20; convention=eur-estr; {own}"
            ),
            "price",
        )
    };
    let [payer, receiver] =
        ["payer", "receiver"].map(|side| of(&format!("exercise=european; side={side}")));
    let [unpaid, paid] = ["2027-01-15", "2026-01-15"].map(|date| {
        of(&format!("exercise=european; side=payer; premium=20k; premium_date={date}"))
    });
    assert_near(
        &[of("type=swap; side=payer"), unpaid, paid],
        &[payer - receiver, payer - 20000.0 * (-0.02f64).exp(), payer],
        1e-9,
    );
}

#[test]
fn icma_bonds_with_odd_first_coupons_for_settlement_in_two_days() {
    let calls: Vec<String> = (2028..2035).map(|year| format!("{year}-09-15")).collect();
    let terms = format!(
        "type=bond; notional=100; rate=0.0375; end=2035-09-15; fixed_day_count=act/act-icma; fixed_accrual=unadjusted; roll=following; \
         calendar=target; settlement_days=2; call_dates={}; call_prices=1.02|1.015|1.01|1.005|1|1|1",
        calls.join("|")
    );
    let is =
        |own: &str, expected: &[_]| assert_measures(GIVEN, &format!("{terms}; {own}"), expected);
    is("start=2025-10-28", &[("clean_price", 102.548260, 1e-5), ("accrued", 0.852739726, 5e-9)]);
    is(
        "start=2025-11-27; fixed_frequency=6M; first_regular=2026-09-15",
        &[("clean_price", 102.687830, 1e-5), ("accrued", 0.549033149, 5e-9)],
    );
    let quoted = [
        ("credit_spread", 0.00752841, 2e-8),
        ("clean_price", 98.5, 1e-7),
        ("yield_to_maturity", 0.03939108, 1e-8),
        ("yield_to_worst", 0.03939108, 1e-8),
        ("effective_duration", 5.7557, 0.01),
        ("effective_convexity", -82.95, 2.4),
    ];
    is("start=2025-10-28; quoted_price=98.5", &quoted);
}

#[test]
fn a_high_yield_bond_has_the_measures_of_a_dealers_screen() {
    let terms = "type=bond; notional=1e6; rate=0.1; start=2025-04-15; end=2032-04-15; convention=us-corporate; calendar=none; settlement_days=0; \
        exercise=american; call_dates=2028-04-15|2029-04-15|2030-04-15; call_prices=105|102.5|100; model=black-karasinski; mean_reversion=0; \
        model_vols=0.2223; quoted_price=103.3975";
    let expected = [
        ("oas", 0.04771, 1e-4),
        ("yield_to_maturity", 0.09241903, 1e-7),
        ("yield_to_worst", 0.08955349, 1e-7),
    ];
    assert_measures("--curves tests/data/term_sheets/treasury.csv", terms, &expected);
}

#[test]
fn coupons_at_the_ends_of_february_and_august_are_equal() {
    let terms = "type=bond; notional=100; rate=0.06; start=2025-08-31; end=2032-08-31; convention=us-corporate; calendar=none; settlement_days=0; \
        mean_reversion=0.03; model_vols=0.01";
    assert_measures("--curves tests/data/term_sheets/flat.csv", terms, &[("host", 113.5206, 1e-4)]);
}

#[test]
fn calls_beside_puts_and_a_reset_that_is_always_called() {
    let both = "type=bond; notional=100; rate=0.03; start=2026-01-15; end=2036-01-15; call_dates=2028-01-15|2030-01-15|2032-01-15|2034-01-15; \
        call_prices=1.02; put_dates=2029-01-15|2031-01-15|2033-01-15|2035-01-15; put_prices=0.99";
    assert_measures(GIVEN, both, &[("price", 101.974674, 5e-6)]);
    let terms = "type=bond; notional=100; rate=0.05; start=2026-01-15";
    let (reset, five_years) = (
        format!(
            "{terms}; end=2036-01-15; float_from=2031-01-15; spread=0.02; call_dates=2031-01-15"
        ),
        one(&format!("{terms}; end=2031-01-15"), "host"),
    );
    assert_measures(GIVEN, &reset, &[("price", five_years, 1e-5)]);
    assert!(one(&reset, "host") > five_years + 7.0);
}

#[test]
fn a_book_takes_caplets_for_its_floors_and_holds_a_quoted_spread_in_a_scenario() {
    let scratch = Scratch::new();
    let book = "id,type,side,rate,floor (%),quoted_price,credit_spread,convention\n\
        floored,swap,payer,0.03,2,,,eur-euribor-6m\nplain,swap,payer,0.03,none,,,eur-euribor-6m\nbond,bond,,0.04,,97,,eur-corporate\n";
    scratch.write("book.csv", book).write(
        "up.csv",
        "scenario,type,name,shift,change\nrates,curve,,0.001,\ncaps,vols,caps,0.001,absolute\n",
    );
    let line = format!(
        "{CURVES} --vols examples/vols.csv --vols examples/caps.csv --vol-type normal --vol-options '' --vol-options 'quotes=cap; strikes=absolute' \
         --cap-tenor 6M --trades @book.csv --set 'discount=EUR-ESTR; vols=vols; caplet_vols=caps; mean_reversion=0.03; notional=100; start=2026-07-20; end=2033-07-20'"
    );
    let rows = scratch.rows(&format!("price {line}"));
    assert!(rows.iter().all(|row| row["message"].is_empty()), "{rows:?}");
    let [prices, pnl] = [("price", "price"), ("scenarios --scenarios @up.csv", "pnl")]
        .map(|(own, column)| scratch.numbers(&format!("{own} {line}"), column));
    assert!(
        prices[0] > prices[1] + 0.1 && pnl[1] > 0.01 && pnl[3] == 0.0 && pnl[4] < -0.1,
        "{prices:?} {pnl:?}"
    );
    let vegas = scratch.rows(&format!("risk {line} --measures vega"));
    let of_caplets =
        vegas.iter().filter(|row| row["id"] == "floored" && row["bucket"].starts_with("caplet"));
    assert_near(
        &[10.0 * of_caplets.map(|row| row["value"].parse::<f64>().unwrap()).sum::<f64>()],
        &[pnl[1]],
        0.05,
    );
    scratch
        .write("book.csv", "id,notional,make-whole spread\na,1,0.002\n")
        .run(&format!("price {line}"))
        .assert_says(2, "make-whole calls are not modelled");
}

#[test]
fn a_bonds_basket_is_of_its_markets_swaps() {
    let line = format!(
        "explain {CURVES} {VOLS} --basket examples/basket.csv --set 'discount=EUR-ESTR; mean_reversion=0.03; volatility=constant; notional=1; rate=0.03; start=2026-07-20; end=2033-07-20'"
    );
    let [bond, swaption] =
        ["type=bond; convention=us-corporate", "side=payer; convention=usd-sofr"].map(|own| {
            let out = Scratch::new().run(&format!("{line} --set '{own}'")).out;
            out.split("\n\n").find(|block| block.starts_with("Volatilities")).unwrap().to_string()
        });
    assert_eq!(bond, swaption);
}

#[test]
fn an_imported_folder_is_priced_as_the_folder_is_and_keeps_what_it_refuses() {
    let scratch = Scratch::new();
    let swaption = example("fpml/swaption.xml");
    scratch.write("a.xml", &swaption).write(
        "b.XML",
        example("fpml/cancellable.xml").replace(">0.029<", ">-0.001<").replace("CS-1", "=1+1"),
    );
    scratch.write("c.xml", swaption.replace("<initialValue>0.002</initialValue>", "<initialValue>-0.002</initialValue><step><stepDate>2030-01-20</stepDate><stepValue>0</stepValue></step>"));
    assert_eq!(scratch.run("import @. --party us --output @book.csv").status, 0);
    let [direct, imported] = ["@. --party us", "@book.csv"]
        .map(|own| scratch.numbers(&format!("price {GIVEN} --trades {own}"), "price"));
    assert!(
        direct.len() == 3 && direct == imported && !scratch.read("book.csv").contains("\n=1+1")
    );

    scratch
        .write("d.xml", "<fpml>")
        .write("e.xml", swaption.replace("</swap>", "<additionalPayment/></swap>"));
    scratch.run("import @. --party us --output @book.csv").assert_says(1, "<additionalPayment>");
    let run = scratch.run(&format!("price {GIVEN} --trades @book.csv --format csv"));
    assert!(
        run.status == 1 && run.out.lines().count() == 6 && run.out.contains("d.xml: line"),
        "{}",
        run.out
    );
    scratch
        .run("import @. --party us --format csv --output @a.xml")
        .assert_says(2, "would overwrite");
    scratch.run("import @a.xml").assert_says(2, "--party");
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn isdas_sold_bermudan_cancellable_swap_and_break_are_their_rows() {
    let (scratch, shared) = (Scratch::new(), std::env::var("BERMUDAN_SHARED").unwrap());
    let line = "price --curves tests/data/term_sheets/curve_2000.csv --set 'mean_reversion=0.03; model_vols=0.01'";
    let terms = "side=payer; notional=1e8; rate=0.05; start=2001-08-30; convention=eur-euribor-6m";
    for (file, party, row) in [
        (
            "14-berm-swaption",
            "party2",
            "position=short; end=2006-08-30; exercises=2000-12-28|2001-04-30|2001-08-28",
        ),
        (
            "20-euro-cancel-swap",
            "party1",
            "type=cancellable-swap; end=2011-08-30; exercises=2006-08-15; cancelled_by=counterparty",
        ),
        ("17-opt-euro-term-swap", "party1", "type=swap; end=2006-08-30"),
    ] {
        let ours = scratch.numbers(
            &format!("{line} --trades '{shared}/fpml/ird-ex{file}.xml' --party {party}"),
            "price",
        );
        assert_near(
            &ours,
            &scratch.numbers(&format!("{line} --set '{terms}; {row}'"), "price"),
            1e-7,
        );
    }
}
