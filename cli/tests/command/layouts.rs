//! Other vendors' layouts of the same market and trade.

use crate::{MARKET, Scratch, assert_near};

const SOFR: &str = "price --quotes @quotes.csv --valuation 2026-01-15 --vols @vols.csv \
    --vol-type normal --trades @sofr_trade.csv";
const OIS: &str = "--quote-set curve=SOFR,type=ois,convention=usd-sofr";

/// Each layout in place of the clean `file` gives the same price.
#[track_caller]
fn assert_same(line: &str, file: &str, layouts: &[&str]) {
    let desk = Scratch::desk();
    let clean = desk.numbers(line, "price");
    for layout in layouts {
        println!("{layout}");
        assert_near(&desk.write(file, layout).numbers(line, "price"), &clean, 1e-9);
    }
}

/// The clean matrix in basis points, under these headings and beside these expiries.
fn matrix(headings: &str, expiries: [&str; 4]) -> String {
    let rows = ["64,66,68,69", "69,70,70,69", "72,72,71,69", "70,70,68,66"];
    let rows = expiries.iter().zip(rows).map(|(expiry, row)| format!("{expiry},{row}\n"));
    format!("{headings}\n{}", rows.collect::<String>())
}

#[test]
fn par_quotes() {
    let layouts = [
        "Maturity,Mid\n1Mo,3.68\n1Yr,3.48\n5Yr,3.53\n12Yr,3.91\n",
        "USD SOFR swaps\n\nTerm,Ticker,Mid\n,,%\n1M,A,3.68\n12M,B,3.48\n3Y,C,#N/A N/A\n5Y,D,3.53\n12Y,E,3.91\n",
        "Term;Unit;Bid;Ask\n1;MO;3,67;3,69\n1;YR;3,47;3,49\n5;YR;3,52;3,54\n12;YR;3,90;3,92\n",
        "Term,Market Rate,Shift (bp),Shifted Rate,Zero Rate,Discount\n1 MO,3.68,0,3.68,3.7,0.997\n\
         12 MO,3.48,0,3.48,3.5,0.96\n5 YR,3.53,0,3.53,3.5,0.84\n12 YR,3.91,0,3.91,3.9,0.62\n",
        "Maturity,Swap Rate\n0.0833,3.68\n1.0,3.48\n5.0,3.53\n12.0,3.91\n",
        "Months,Yield\n1,3.68\n12,3.48\n60,3.53\n144,3.91\n",
        "Tenor\tPar Rate [bp]\n1 month\t368\n1 year\t348\n2 years\tn/a\n5 years\t353\n12 years\t391\n",
    ];
    assert_same(&format!("{SOFR} {OIS}"), "quotes.csv", &layouts);
}

#[test]
fn one_curve_in_several_forms() {
    let desk = Scratch::new();
    let factors = |table: &str, options: &str| {
        let line = format!("curves --curves @curve --valuation 2026-01-15 {options} --format csv");
        let run = desk.write("curve", table).run(&line);
        let factor = |line: &str| line.split_once(',').unwrap().1.parse().unwrap();
        (run.out.lines().skip(2).map(factor).collect::<Vec<f64>>(), run)
    };
    let export = "Maturity Date,Term[day],Market Rate,Shift (bp),Zero Rate,Discount\n\
        01/15/2027,365,3.1,0,3,0.97\n01/15/2028,730,4.1,0,4,0.92\n";
    let (zero, of_rates) = ("--curve-options values=zero", [-0.03, -0.08].map(f64::exp));
    assert_near(&factors(export, "").0, &[0.97, 0.92], 1e-15);
    assert_near(&factors(export, zero).0, &of_rates, 1e-15);
    assert_near(&factors("Years,Zero Rate (%)\n1,3\n2,4\n", zero).0, &of_rates, 1e-15);
    // These could pass for discount factors, and for zero rates.
    factors("Tenor,Zero Rate\n5Y,0.86\n10Y,0.78\n", "").1.assert_says(2, "set values=zero");
    factors("Tenor,Par Rate\n5Y,3%\n10Y,4%\n", zero).1.assert_says(2, "pass par rates as quotes");
}

#[test]
fn a_matrix() {
    let years = ["1Y", "2Y", "5Y", "10Y"];
    let layouts = [
        matrix(",1Y,2Y,5Y,10Y", years),
        matrix("USD normal vols (bp),1Yr,2Yr,5Yr,10Yr", ["12Mo", "2 YR", "5 yr", "10 Yr"]),
        matrix("Expiry \\ Tenor,1,2,5,10", ["1", "2", "5", "10"]),
        matrix("Swaption ATM,as of 2026-01-15\n\nOption,1Y,2Y,5Y,10Y\n,bp,bp,bp,bp", years),
        matrix("Expiry,,1Y,2Y,5Y,10Y", ["1Y,Vol", "2Y,Vol", "5Y,Vol", "10Y,Vol"])
            .replace("69\n", "69\n,Strike,3.4,3.5,3.6,3.9\n"),
        matrix("Expiry,1Y,2Y,5Y,10Y\n,-,-,-,-", years),
        matrix("Expiry,1Y,2Y,5Y,10Y", years) + "20Y,n/a,#N/A N/A,-,\n",
    ];
    assert_same(SOFR, "vols.csv", &layouts.each_ref().map(String::as_str));
}

#[test]
fn a_list_of_volatilities() {
    let square = matrix("", ["1Y", "2Y", "5Y", "10Y"]);
    let mut list = String::from("Option Tenor,Swap Tenor,Normal Vol (bp),Source,Model\n");
    for (expiry, vols) in square.lines().filter_map(|line| line.split_once(',')) {
        for (tenor, vol) in ["1Y", "2Y", "5Y", "10Y"].iter().zip(vols.split(',')) {
            list += &format!("{expiry},{tenor},{vol},broker,Normal\n");
        }
    }
    assert_same(SOFR, "vols.csv", &[&list]);
}

#[test]
fn a_trade() {
    let layouts = [
        "Deal No,Product,Long/Short,Pay/Rec,Nominal,Fixed Rate (%),Effective Date,Termination Date\n\
         1,Bermudan Swaption,Long,R,\"100,000,000.00\",2.8,01/20/2027,01/20/2036\n\
         Total,,,,\"100,000,000.00\",,,\n",
        "Ref,Direction,Side,Notional (MM),Coupon,Start,Maturity,Fixed Freq,Day Count\n\
         1,Receive Fixed,Buy,100,2.8,20 Jan 2027,9Y,Annual,Actual/360\n",
        "Trade ID,Side,Notional,Strike,Start Date,End Date,Call Price\n,,EUR,bp,,,\n\
         1,Rec,0.1bn,280,20270120,20360120,n/a\n",
    ];
    let set = "--set discount=OIS;convention=eur-estr;mean_reversion=0.03";
    assert_same(&format!("price {MARKET} --trades @one.csv {set}"), "one.csv", &layouts);
}

#[test]
fn what_has_two_readings_is_refused() {
    for (file, content, words) in [
        ("vols.csv", matrix("Tenor/Expiry,1Y,2Y,5Y,10Y", ["1Y", "2Y", "5Y", "10Y"]), "which way"),
        ("vols.csv", "expiry,1Y,10Y\n1Y,64,0.0069\n5Y,72,69\n".into(), "as small as 0.0069"),
        ("quotes.csv", "Term,Mid (%)\n1Y,0.00348\n12Y,0.00391\n".into(), "very small for per cent"),
        ("vols.csv", "expiry,tenor,vol,vol_type\n1Y,9Y,0.09,black\n".into(), "is not normal"),
        ("quotes.csv", "Term,Mid\n1,3.48\n12,3.91\n".into(), "'1' has no unit"),
        ("quotes.csv", "Term,Mid\n1Y,3.48\n\"5Y,12Y\",3.91\n".into(), "is not one tenor"),
        ("quotes.csv", "Term,Mid\n1Y,3.48\n12Y,0.0391\n".into(), "as small as 0.0391"),
    ] {
        let run = Scratch::desk().write(file, content).run(&format!("{SOFR} {OIS}"));
        assert!(run.errors.contains(words), "{words}: {}", run.errors);
    }
}

#[test]
fn a_hole_is_never_a_trades_default() {
    let desk = Scratch::desk();
    let book = desk.read("one.csv").replace("eur-estr", "#N/A N/A");
    desk.write("one.csv", book)
        .run(&format!("price {MARKET} --trades @one.csv --set convention=eur-estr"))
        .assert_says(1, "column convention");
}
