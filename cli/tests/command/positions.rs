//! Sold options and plain swaps, against parities.

use crate::{MARKET, Scratch, assert_near};

const SET: &str =
    "--set discount=OIS;notional=1m;rate=3%;start=2027-01-20;end=2032-01-20;mean_reversion=0.03";

fn numbers(book: &str, line: &str, column: &str) -> Vec<f64> {
    Scratch::desk()
        .write("book", book)
        .numbers(&format!("{line} {MARKET} --trades @book {SET}"), column)
}

#[test]
fn a_bought_payer_and_a_sold_receiver_are_a_swap_in_price_and_in_risk() {
    let book = "id,book,type,side,position,exercise\n\
        a,options,swaption,payer,long,european\n\
        b,options,swaption,receiver,short,european\n\
        c,swap,swap,payer,,\n";
    let line = "risk --by book --measures price,delta_discount,delta_forward --set forward=TERM";
    let values = numbers(book, line, "value");
    let (options, swap) = values.split_at(values.len() / 2);
    assert!(swap.len() > 8 && swap[0].abs() > 1e3);
    assert!(options.iter().zip(swap).all(|(a, b)| (a - b).abs() < 1e-3), "{options:?} {swap:?}");
}

#[test]
fn a_swap_is_worth_its_discounted_flows_and_needs_no_volatilities() {
    let desk = Scratch::new();
    desk.write("curve", "date,C\n2026-01-15,1\n2027-01-15,0.97\n2028-01-15,0.93\n2029-01-15,0.9\n");
    let terms = "type=swap; side=receiver; notional=100; rate=5%; start=2027-01-15; end=2029-01-15; \
        fixed_frequency=1Y; fixed_day_count=30/360; roll=unadjusted";
    let price = desk.numbers(&format!("price --curves @curve --set '{terms}'"), "price");
    assert_near(&price, &[5.0 * (0.93 + 0.9) - 100.0 * (0.97 - 0.9)], 1e-12);
}

#[test]
fn every_measure_of_a_sold_trade_is_the_opposite_under_every_method() {
    for (kind, options) in [
        ("swaption,payer", "method=integration"),
        ("swaption,payer", "method=tree;steps=30"),
        ("swaption,receiver", "method=monte-carlo;paths=512;training_paths=512"),
        ("swaption,receiver", "model=markov-functional;kind=swap"),
        ("cancellable-swap,payer", "method=integration"),
        ("bond,", "method=integration"),
    ] {
        let [long, short] = ["long", "short"].map(|position| {
            let book = format!("id,type,side,position\na,{kind},{position}\n");
            let line = "risk --measures price,host,option,theta,delta_discount,vega";
            numbers(&book, &format!("{line} --set {options}"), "value")
        });
        assert_near(&short.iter().map(|value| -value).collect::<Vec<_>>(), &long, 1e-9);
    }
}

#[test]
fn a_measure_that_does_not_apply_is_empty_and_fails_nothing() {
    let desk = Scratch::desk();
    desk.write(
        "book",
        "id,type,side,start\na,swaption,payer,\nb,bond,,2025-07-15\nc,swap,payer,\n",
    );
    let line = format!("price {MARKET} --trades @book {SET} --measures accrued");
    let rows = desk.rows(&line);
    let is_filled =
        |column: &str| rows.iter().map(|row| !row[column].is_empty()).collect::<Vec<_>>();
    assert_eq!(is_filled("price"), [true; 3]);
    assert_eq!(is_filled("accrued")[..2], [false, true]);
    let sum: f64 = desk.numbers(&line, "accrued").iter().sum();
    assert_near(&desk.numbers(&format!("{line} --by all"), "accrued"), &[sum], 1e-15);
}

#[test]
fn a_swap_can_be_explained() {
    let run = Scratch::desk().run(&format!("explain {MARKET} {SET};type=swap;side=payer"));
    assert!(run.status == 0 && run.out.contains("Cash flows"), "{}{}", run.out, run.errors);
}
