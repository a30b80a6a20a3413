//! Small files on which a calibration can go quietly wrong. On a notional of 10,000 a price is in basis points.

use std::fs;

use crate::Scratch;

const FLAT: &str = "--curves @flat.csv --vols @v.csv --trades @b.csv";
const CUBE: &str = "--vol-type normal --vol-options strikes=offset;convention=usd-sofr";
const EUR_2012: &str = "--curves @ql_2012-11-14_eur_discount.csv --trades @b.csv \
    --vols @ql_2012-11-14_eur_swaption_atm_black.csv --vol-type black \
    --smile-spreads @ql_2012-11-14_eur_swaption_smile_spreads.csv \
    --set mean_reversion=0.03;convention=eur-euribor-6m;side=receiver";
const EUR_2016: &str = "--curves @ore_2016-02-05_discount.csv --trades @b.csv \
    --vols @ore_2016-02-05_eur_swaption_atm_normal.csv --vol-type normal \
    --set mean_reversion=0.03;convention=eur-euribor-6m;side=receiver";
const USD_2016: &str = "--curves @ore_2016-02-05_discount.csv --curve-options extrapolate=true --trades @b.csv \
    --vols @ore_2016-02-05_usd_swaption_atm_black.csv --vol-type black \
    --set fixed_frequency=6M;float_frequency=3M;calendar=new-york;notice=2;fixing_lag=2;side=receiver";
const AMORTISING: &str = "1400|1300|1200|1100|1000|900|800|700|600|500|400|300|200|100";
/// Samples of a normal SABR smile.
const SABR_QUOTES: &str = "expiry,tenor,-200bp,-100bp,-50bp,-25bp,0bp,25bp,50bp,100bp,200bp
1Y,10Y,100.7309bp,93.3896bp,92.8521bp,93.5944bp,95bp,97.0045bp,99.5161bp,105.6695bp,120.403bp
5Y,10Y,93.7561bp,92.7909bp,93.4988bp,94.1541bp,95bp,96.0246bp,97.2134bp,100.0195bp,106.9077bp";
const WINGS: &str = "id,discount,notional,rate,start,end,side,convention,exercise,mean_reversion
wing,C,1e8,0.05725,2027-01-20,2037-01-20,payer,usd-sofr,european,0.03
low,C,1e8,0.05525,2031-01-21,2041-01-21,payer,usd-sofr,european,0.03
middle,C,1e8,0.05725,2031-01-21,2041-01-21,payer,usd-sofr,european,0.03
high,C,1e8,0.05925,2031-01-21,2041-01-21,payer,usd-sofr,european,0.03";

/// With a curve at 4%.
fn flat(vols: &str, book: &str) -> Scratch {
    let scratch = Scratch::new();
    scratch.write("flat.csv", "date,C\n2026-01-15,1\n2066-01-15,0.201675382728719\n");
    scratch.write("v.csv", vols).write("b.csv", book);
    scratch
}

fn real(book: &str) -> Scratch {
    let scratch = Scratch::new();
    let market = format!("{}/market", std::env::var("BERMUDAN_SHARED").unwrap());
    for file in fs::read_dir(market).unwrap().map(Result::unwrap) {
        scratch.write(file.file_name().to_str().unwrap(), fs::read(file.path()).unwrap());
    }
    scratch.write("b.csv", book);
    scratch
}

#[track_caller]
fn assert_within(ours: f64, expected: f64, share: f64) {
    assert!((ours / expected - 1.0).abs() <= share, "{ours} against {expected}");
}

fn bends(values: &[f64]) -> Vec<f64> {
    assert!(values.len() > 2);
    values.windows(3).map(|three| three[0] - 2.0 * three[1] + three[2]).collect()
}

#[test]
fn a_mid_curve_option_has_the_price_of_the_same_flows_booked_with_zero_notionals() {
    let book = "id,discount,side,notional,rate,start,end,convention,exercises,mean_reversion
mid-curve,C,payer,1e8,0.04,2032-01-20,2034-01-20,usd-sofr,2027-01-15,0.03
zeros,C,payer,0|0|0|0|0|1e8|1e8,0.04,2027-01-20,2034-01-20,usd-sofr,2027-01-15,0.03";
    let line = format!("price {FLAT} --vol-type normal --vol-options convention=usd-sofr");
    let prices = flat("expiry,2Y,5Y,7Y\n1Y,40bp,53bp,61bp", book).numbers(&line, "price");
    // In any model it is worth at least the 1y7y payer less the 1y5y, which by Bachelier is 522,938.
    assert!(prices[0] > 522_800.0, "{prices:?}");
    assert_within(prices[0], prices[1], 1e-3);
}

#[test]
fn quotes_are_of_the_markets_standard_swaps_whatever_the_trades_own_fixed_leg() {
    let book = "id,discount,side,notional,rate,start,end,convention,fixed_frequency,float_frequency,exercise,mean_reversion
zero,C,receiver,1e8,0.06046,2031-01-21,2051-01-21,usd-sofr,20Y,1Y,european,0.03
monthly,C,receiver,1e8,0.04,2027-01-21,2037-01-21,usd-sofr,1M,,,0.03";
    let scratch = flat("expiry,10Y\n5Y,80bp", book);
    let [own, quoted] = ["", "--vol-options convention=usd-sofr"]
        .map(|flag| scratch.numbers(&format!("price {FLAT} --vol-type normal {flag}"), "price"));
    assert_within(own[1], quoted[1], 1e-6);
    assert_within(own[1], 4_890_818.0, 5e-3);

    // The zero-coupon swap is an annual one whose notional accretes, at about the money. So Bachelier's
    // formula holds with the accreting annuity: each coupon's present value is that of the first.
    let (first_coupon, expiry) = ((-0.04f64 * 6.02).exp() * 365.25 / 360.0, 5.008f64);
    let bachelier = 1e8 * 20.0 * first_coupon * 0.008 * (expiry / std::f64::consts::TAU).sqrt();
    assert_within(own[0], bachelier, 0.005);
}

#[test]
fn a_callable_zero_has_one_price_as_an_accreter_or_as_a_bond_with_call_prices() {
    let book = "id,type,discount,notional,rate,start,end,call_dates,call_prices,mean_reversion
accreter,accreter,C,26.7000015507,0.045,2026-01-15,2056-01-15,2031-01-15|2036-01-15|2041-01-15,,0.03
bond,bond,C,100,0,2026-01-15,2056-01-15,2031-01-15|2036-01-15|2041-01-15,0.332730596678|0.414642859685|0.516720442316,0.03";
    let options = flat("expiry,10Y\n5Y,0.2", book)
        .numbers(&format!("price {FLAT} --vol-type black"), "option");
    assert_within(options[1], options[0], 1e-3);
}

#[test]
fn between_its_outer_quotes_a_smile_neither_bulges_nor_has_arbitrage() {
    let prices = flat(SABR_QUOTES, WINGS).numbers(&format!("price {FLAT} {CUBE}"), "price");
    assert_within(prices[0], 287_044.0, 0.015);
    assert_within(bends(&prices[1..])[0], 29_654.0, 0.25);
}

#[test]
fn the_fits_that_smiles_writes_are_a_file_of_volatilities() {
    let scratch = flat(SABR_QUOTES, WINGS);
    let fitted = scratch.numbers(&format!("price {FLAT} {CUBE};smile=sabr"), "price");
    assert_within(fitted[0], 287_044.0, 5e-4);
    let smiles = format!("smiles --curves @flat.csv --vols @v.csv {CUBE};smile=sabr");
    assert!(scratch.numbers(&smiles, "worst_error").iter().all(|error| error.abs() < 1e-8));
    assert!(scratch.rows(&format!("{smiles} --changes")).is_empty());
    assert_eq!(scratch.run(&format!("{smiles} --output @sabr.csv")).status, 0);
    let line = "price --curves @flat.csv --trades @b.csv --vols @sabr.csv --vol-type normal";
    scratch
        .numbers(line, "price")
        .iter()
        .zip(&fitted)
        .for_each(|(given, &fitted)| assert_within(*given, fitted, 5e-4));

    scratch
        .write("sabr.csv", "expiry,tenor,alpha,beta,rho,nu\n1Y,10Y,0.009,0,35,0.4")
        .run(line)
        .assert_says(2, "35");
    scratch
        .write("sabr.csv", "expiry,tenor,alpha,rho,nu\n1Y,10Y,0.009,0.3,0.4")
        .run(line)
        .assert_says(2, "beta");
}

#[test]
fn one_quote_that_is_off_its_neighbours_does_not_cost_a_whole_wing() {
    let vols = "expiry,tenor,-200bp,-100bp,-50bp,-25bp,-10bp,0bp,10bp,25bp,50bp,100bp,200bp
2Y,8Y,94bp,92.5bp,93.625bp,94.6562bp,95.425bp,101bp,96.625bp,97.6562bp,99.625bp,104.5bp,118bp";
    let book = "id,discount,notional,rate,start,end,exercise
european,C,10000,0.0502,2028-01-20,2036-01-20,european
bermudan,C,10000,0.04,2027-01-20,2036-01-20,";
    let set =
        "side=payer;convention=usd-sofr;mean_reversion=0.03;model=markov-functional;kind=swap";
    let (scratch, line) = (flat(vols, book), format!("price {FLAT} {CUBE} --set {set}"));
    let prices = scratch.numbers(&line, "price");
    assert_within(prices[0], 139.41, 0.04);
    assert!((465.0..530.0).contains(&prices[1]), "{prices:?}");
    scratch.run(&line).assert_says(0, "arbitrage");
    let changes = scratch
        .numbers(&format!("smiles --curves @flat.csv --vols @v.csv {CUBE}"), "normal_vol_change");
    assert!(changes.iter().any(|change| (-5e-4..-2e-4).contains(change)), "{changes:?}");
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn on_a_cube_with_meaningless_wing_quotes_receivers_rise_convexly_with_the_strike() {
    let row = |rate| format!("{rate},discount,10000,{rate},2015-11-16,2027-11-16,european\n");
    let rows = [0.007, 0.0095, 0.012, 0.0145, 0.017].map(row).concat();
    let scratch = real(&format!("id,discount,notional,rate,start,end,exercise\n{rows}"));
    let prices = scratch.numbers(&format!("price {EUR_2012}"), "price");
    assert!(prices.is_sorted() && bends(&prices).iter().all(|&bend| bend > 0.0), "{prices:?}");
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn the_markov_functional_price_is_smooth_as_the_curve_moves() {
    let scratch = real(
        "id,discount,notional,rate,start,end,model,kind\nT,discount,10000,0.022,2013-11-16,2022-11-16,markov-functional,swap",
    );
    let shifts: String = (-30..=40).map(|shift| format!("s{shift},curve,{shift}bp\n")).collect();
    scratch.write("s.csv", format!("scenario,type,shift\n{shifts}"));
    let bends =
        bends(&scratch.numbers(&format!("scenarios {EUR_2012} --scenarios @s.csv"), "price"));
    assert!(bends.iter().all(|bend| bend.abs() < 0.25), "{bends:?}");
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn the_markov_functional_model_meets_the_europeans_of_an_amortiser_and_of_a_constant_maturity() {
    for (notional, tenor) in [(AMORTISING, ""), ("10000", "5Y")] {
        let terms =
            format!("EUR-EONIA,EUR-EURIBOR-6M,{notional},0.01,2017-02-09,2031-02-09,{tenor}");
        let scratch = real(&format!(
            "id,discount,forward,notional,rate,start,end,tenor,model,kind\nA,{terms},,\nB,{terms},markov-functional,swap"
        ));
        let line = format!("price {EUR_2016} --measures price,switch_value");
        let [prices, switches] =
            ["price", "switch_value"].map(|column| scratch.numbers(&line, column));
        // The price less the switch value is the most valuable European.
        assert_within(prices[1] - switches[1], prices[0] - switches[0], 5e-3);
    }
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn the_libor_market_models_simulated_european_is_the_one_that_it_was_fitted_to() {
    let book = "id,discount,forward,notional,rate,start,end,exercise,model,mean_reversion
market,USD-FedFunds,USD-LIBOR-3M,10000,0.023,2022-02-09,2046-02-09,european,,0.03
lmm,USD-FedFunds,USD-LIBOR-3M,10000,0.023,2022-02-09,2046-02-09,european,lmm,";
    let prices = real(book).numbers(&format!("price {USD_2016}"), "price");
    assert_within(prices[1], prices[0], 5e-3);
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn g2_takes_a_first_european_that_is_far_from_the_money_and_its_default_fit_is_not_degenerate() {
    let book = "id,discount,forward,notional,rate,start,end,model,mean_reversion
one factor,EUR-EONIA,EUR-EURIBOR-6M,10000,0.01,2014-02-20,2023-02-20,,
seasoned,EUR-EONIA,EUR-EURIBOR-6M,10000,0.01,2014-02-20,2023-02-20,g2,fit
5%,EUR-EONIA,EUR-EURIBOR-6M,10000,0.05,2017-02-09,2026-02-09,g2,fit
1%,EUR-EONIA,EUR-EURIBOR-6M,10000,0.01,2017-02-09,2026-02-09,g2,fit";
    let (scratch, line) = (real(book), format!("price {EUR_2016}"));
    let prices = scratch.numbers(&line, "price");
    assert_within(prices[1], prices[0], 0.12);
    assert!(!scratch.run(&line).errors.contains("units"));
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn the_short_rate_calibrations_find_a_solution_that_exists() {
    // A damped Newton search meets every European, and gives 387.7 and 589.0 bp.
    let book = format!(
        "id,discount,forward,notional,rate,start,end,model,rate_shift
T,EUR-EONIA,EUR-EURIBOR-6M,{AMORTISING},0.01,2017-02-09,2031-02-09,black-karasinski,0.02"
    );
    assert_within(
        real(&book).numbers(&format!("price {EUR_2016}"), "price")[0] / 0.14,
        387.7,
        0.02,
    );
    let book = "id,discount,forward,notional,rate,start,end,model,elasticity,mean_reversion
T,USD-FedFunds,USD-LIBOR-3M,10000,0.02,2017-02-09,2026-02-09,ritchken-sankarasubramanian,0.5,0.03";
    assert_within(real(book).numbers(&format!("price {USD_2016}"), "price")[0], 589.0, 0.02);
}

#[test]
fn a_notice_date_just_after_a_periods_start_is_warned_of() {
    let book = "id,discount,side,notional,rate,start,end,convention,exercises,mean_reversion
T,C,payer,1e8,0.04,2027-01-20,2030-01-20,usd-sofr,2027-01-21,0.03";
    flat("expiry,1Y\n1Y,64bp", book)
        .run(&format!("price {FLAT} --vol-type normal"))
        .assert_says(0, "2028-01-20");
}

#[test]
fn end_of_month_moves_the_end_of_a_quoted_swap() {
    // Spot is 27 February, the month's last business day. One month later is 31 March, paid on 2 April.
    let quotes = "curve,type,tenor,rate,convention,end_of_month
SOFR,ois,1M,0.0428,usd-sofr,true\nSOFR,ois,1Y,0.0372,usd-sofr,true";
    let rows =
        Scratch::new().write("q.csv", quotes).rows("curves --quotes @q.csv --valuation 2026-02-25");
    assert_eq!(rows[1]["date"], "2026-04-02");
}

#[test]
fn a_bond_above_the_price_at_which_it_can_be_called_today_has_no_spread() {
    let book = "id,type,discount,notional,rate,start,end,fixed_frequency,exercise,call_dates,mean_reversion,model_vols,market_price
T,bond,C,100,0.05,2021-01-15,2031-01-15,6M,american,2024-01-15,0.03,0.01,100.05";
    flat("", book)
        .run("implied --curves @flat.csv --trades @b.csv")
        .assert_says(1, "the value of the call on");
}

#[test]
fn a_listed_basket_is_of_the_swaps_that_the_trades_convention_names() {
    let book = "id,discount,side,notional,rate,start,end,convention,fixed_frequency,mean_reversion
T,C,receiver,1e8,0.04,2027-01-21,2037-01-21,usd-sofr,1M,0.03";
    let (scratch, line) =
        (flat("expiry,10Y\n5Y,80bp", book), format!("price {FLAT} --vol-type normal --basket all"));
    let quoted = scratch.numbers(&format!("{line} --vol-options convention=usd-sofr"), "price");
    assert_eq!(scratch.numbers(&line, "price"), quoted);
}
