//! What every calibration owes: a solution where there is one, the prices of the model's own method,
//! and otherwise a warning with the size and the cause of the miss.

use bermudan::{Curve, Date, Model, Trade, Vols};

use crate::calibration::{flat_vols, rising_curve};
use crate::support::*;

const BP: f64 = 1e-4;
const HULL_WHITE: &str = "mean_reversion=0.03";
const G2: &str = "model=g2; mean_reversion=fit";
const KARASINSKI: &str = "model=black-karasinski; mean_reversion=0.03";
const DERMAN_TOY: &str = "model=black-derman-toy";
const RITCHKEN: &str = "model=ritchken-sankarasubramanian; mean_reversion=0.03; elasticity=0.5";
const LIBOR: &str = "model=lmm";

fn swaption((start, end): (Date, Date), strike: f64, options: &str) -> Trade {
    Trade::swaption(start, end, &[1.0], &[strike], None, options).unwrap()
}

fn fitted(curve: &Curve, vols: &Vols, trade: &Trade, options: &str) -> Model {
    Model::calibrate(curve, None, vols, trade, options).expect(options)
}

fn europeans(model: &Model, trade: &Trade) -> Vec<f64> {
    let [europeans] = measures("", model, trade, ["europeans"]);
    europeans
}

fn warnings(model: &Model) -> String {
    model.report().unwrap().warnings().join("\n")
}

/// One normal quote for each of the first years, at all tenors.
fn by_expiry(vols: &[f64]) -> Vols {
    let expiries: Vec<f64> = (1..=vols.len()).map(|year| year as f64).collect();
    Vols::new(&expiries, &vec![5.0; vols.len()], None, vols, "type=normal").unwrap()
}

/// Bachelier's price of the side that is out of the money, on [`flat_curve`] with annual periods.
fn bachelier(rate: f64, (expiry, end): (i32, i32), strike: f64, vol: f64) -> f64 {
    let annuity: f64 = (expiry + 1..=end).map(|year| (-rate * f64::from(year)).exp()).sum();
    let deviation = vol * f64::from(expiry).sqrt();
    let d = -(rate.exp_m1() - strike).abs() / deviation;
    let density = (-0.5 * d * d).exp() / std::f64::consts::TAU.sqrt();
    annuity * deviation * (density + 0.5 * d * libm::erfc(-d / 2f64.sqrt()))
}

/// The number before some words of a message.
#[track_caller]
fn number_before(message: &str, words: &str) -> f64 {
    let before = message.split_once(words).expect(message).0;
    before.rsplit(' ').next().unwrap().parse().expect(message)
}

#[test]
fn each_models_own_europeans_are_bacheliers_and_its_report_has_them() {
    // So low a strike needs lognormal volatilities near 100%, where a price barely answers to them.
    let (curve, vols) = (flat_curve(0.02), flat_vols(0.007, "type=normal"));
    let trade = swaption((year(1), year(6)), 0.012, "side=receiver");
    for options in [G2, KARASINSKI, DERMAN_TOY, RITCHKEN, LIBOR] {
        let model = fitted(&curve, &vols, &trade, options);
        let ours = europeans(&model, &trade);
        for (expiry, &ours) in (1..).zip(&ours) {
            assert_near(ours / bachelier(0.02, (expiry, 6), 0.012, 0.007), 1.0, 5e-4);
        }
        assert_all_near(&reported(&model, "fit.model_price")[..5], &ours, 1e-10);
        assert_eq!((&reported(&model, "fit.met")[..5], &*warnings(&model)), (&[1.0; 5][..], ""));
    }
}

/// Whatever the model, a calibrated European has the price and the risk of the market's formula.
#[test]
fn a_calibrated_european_has_the_markets_risk_where_the_libor_formula_is_far_off() {
    let curve =
        Curve::new(today(), &[5, 30].map(year), &[0.03; 2], "values=zero; clock=30/360").unwrap();
    let vols = flat_vols(0.4, "type=black");
    let trade = swaption((year(6), year(26)), 0.03, "side=receiver; exercise=european");
    let names = ["price", "vega", "delta_discount"];
    let market = measures("", &fitted(&curve, &vols, &trade, HULL_WHITE), &trade, names);
    let flat_libor = "model=lmm; hump=0, 0, 0, 0.4; correlation_decay=0.1";
    let [karasinski, ritchken] =
        [KARASINSKI, RITCHKEN].map(|own| format!("{own}; rate_shift=0.05"));
    for options in [LIBOR, flat_libor, &karasinski, &ritchken] {
        let model = fitted(&curve, &vols, &trade, options);
        let ours = measures("", &model, &trade, names);
        for ((ours, market), share) in ours.iter().zip(&market).zip([0.002, 0.01, 0.01]) {
            assert_all_near(ours, market, share * largest(market));
        }
        if options == flat_libor {
            let [formula] = numbers("", &model, &trade, ["approximate_europeans"]);
            // Three times what the price may miss, so the formula alone would fail.
            assert!((formula / market[0][0] - 1.0).abs() > 0.006, "{formula} {market:?}");
        }
    }
}

#[test]
fn a_libor_models_best_fit_reports_simulated_prices() {
    let curve = flat_curve(0.03);
    let vols = Vols::new(&[2.0, 5.0], &[2.0, 25.0], None, &[0.5, 0.5], "type=black").unwrap();
    let dates: Vec<Date> = (0..=30).map(year).collect();
    let model =
        Model::lmm_calibrate(&curve, None, None, Some(&vols), &dates, "correlation_decay=0.1")
            .unwrap();
    let quoted = swaption((year(5), year(30)), 0.03f64.exp_m1(), "side=payer; exercise=european");
    let [price, error, formula] =
        numbers("", &model, &quoted, ["price", "error", "approximate_europeans"]);
    assert_near(reported(&model, "fit.model_price")[1], price, 0.002 * price + 3.0 * error);
    assert!(
        (formula / price - 1.0).abs() > 0.01 && reported(&model, "fit.met")[1] == 0.0,
        "{formula} {price}"
    );
}

#[test]
fn a_strike_below_the_models_lowest_rate_is_warned_of_and_the_other_quotes_are_met() {
    let (curve, vols) = (flat_curve(0.015), flat_vols(0.006, "type=normal"));
    let rates = [0.03, 0.02, 0.015, -0.001];
    let trade = Trade::swaption(year(1), year(5), &[1.0], &rates, None, "side=payer").unwrap();
    let market = europeans(&fitted(&curve, &vols, &trade, HULL_WHITE), &trade);
    for (options, mend) in [
        (KARASINSKI, "rate_shift"),
        (DERMAN_TOY, "rate_shift"),
        (RITCHKEN, "rate_shift"),
        (LIBOR, "shift"),
    ] {
        let model = fitted(&curve, &vols, &trade, options);
        let message = warnings(&model);
        assert!(message.contains("strike for expiry 2029-01-15 is below"), "{message}");
        assert!(message.contains(&format!("set a larger {mend}")), "{message}");
        assert_near(europeans(&model, &trade)[0], market[0], 0.1 * BP);
        // The advice works.
        let shifted = fitted(&curve, &vols, &trade, &format!("{options}; {mend}=0.1"));
        assert_all_near(&europeans(&shifted, &trade), &market, 0.1 * BP);
    }
}

#[test]
fn a_quote_that_no_volatility_reaches_is_warned_of_with_its_size() {
    // A receiver cannot be worth more than its fixed leg while rates stay above zero.
    let (curve, vols) = (flat_curve(0.01), flat_vols(0.012, "type=normal"));
    let trade = swaption((year(3), year(5)), 0.004, "side=receiver; exercise=european");
    let market = bachelier(0.01, (3, 5), 0.004, 0.012);
    assert!(market > 2.0 * 0.004);
    for options in [KARASINSKI, DERMAN_TOY, LIBOR] {
        let model = fitted(&curve, &vols, &trade, options);
        let (message, ours) = (warnings(&model), europeans(&model, &trade)[0]);
        assert!(
            message.contains("stops at its bound") && message.contains("cheaper"),
            "{options}: {ours} {market} {message}"
        );
        assert_near(number_before(&message, "% of the price"), 100.0 * (1.0 - ours / market), 0.06);
        assert_eq!(reported(&model, "fit.met")[0], 0.0);
    }
}

#[test]
fn a_held_variance_is_warned_of_with_its_size_and_the_models_own_terms() {
    let (curve, vols) = (flat_curve(0.04), by_expiry(&[0.01, 0.01, 0.005, 0.01]));
    let (strike, g2) = (
        0.04f64.exp_m1(),
        "model=g2; mean_reversion=0.03; second_mean_reversion=0.5; correlation=-0.7; vol_ratio=1",
    );
    let trade = swaption((year(1), year(6)), strike, "side=payer");
    let market = bachelier(0.04, (3, 6), strike, 0.005);
    for options in [HULL_WHITE, g2, KARASINSKI, DERMAN_TOY, RITCHKEN, LIBOR] {
        let model = fitted(&curve, &vols, &trade, options);
        let (message, excess) = (warnings(&model), europeans(&model, &trade)[2] / market - 1.0);
        assert!(message.contains("expiry 2028-01-15, so it is held"), "{message}");
        assert_near(number_before(&message, "% of the price"), 100.0 * excess, 0.06);
        // At the money, a price is in proportion to its normal volatility.
        assert_near(number_before(&message, " bp of normal volatility"), 50.0 * excess, 0.06);
        assert_eq!(message.contains("mean_reversion"), options.contains("mean_reversion"));
    }
}

#[test]
fn a_best_fit_says_so_only_if_it_misses_badly() {
    let (curve, trade) = (flat_curve(0.04), swaption((year(1), year(6)), 0.04, "side=payer"));
    for options in [HULL_WHITE, G2, KARASINSKI, DERMAN_TOY, RITCHKEN, LIBOR] {
        let options = format!("{options}; volatility=constant");
        let of = |vols: &[f64]| warnings(&fitted(&curve, &by_expiry(vols), &trade, &options));
        let message = of(&[0.008, 0.011, 0.008, 0.011]);
        assert!(message.contains("the best fit misses"), "{options}: {message}");
        assert!(number_before(&message, " bp of normal volatility") > 10.0, "{message}");
        assert_eq!(of(&[0.008; 4]), "", "{options}");
    }
}

#[test]
fn a_fitted_volatility_is_not_blamed_on_units() {
    let (curve, trade) = (flat_curve(0.04), one_into_nine("side=payer"));
    let strong =
        warnings(&fitted(&curve, &flat_vols(0.01, "type=normal"), &trade, "mean_reversion=0.8"));
    assert!(strong.contains("mean reversion is strong") && !strong.contains("units"), "{strong}");
    let calm = format!("{KARASINSKI}; rate_shift=0.09");
    assert_eq!(warnings(&fitted(&curve, &flat_vols(0.002, "type=normal"), &trade, &calm)), "");
    let given = Model::hull_white(&curve, None, 0.03, &[], &[0.08], "").unwrap();
    assert!(warnings(&given).contains("check its units"));
}

#[test]
fn a_stub_of_a_day_or_two_is_no_obstacle() {
    let (curve, vols) = (rising_curve(), humped_matrix(0.0));
    for (days, stub) in [(1, "front"), (2, "front"), (1, "back"), (2, "back")] {
        let options = format!("side=payer; convention=eur-euribor-6m; stub={stub}");
        let (early, late) = if stub == "front" { (days, 0) } else { (0, days) };
        let term = (later(day("2026-03-13"), -early), later(day("2028-03-13"), late));
        let trade = swaption(term, 0.03, &options);
        let market = europeans(&fitted(&curve, &vols, &trade, HULL_WHITE), &trade);
        assert_eq!(market.len(), 3);
        for options in [G2, KARASINSKI, DERMAN_TOY, RITCHKEN, LIBOR] {
            let ours = europeans(&fitted(&curve, &vols, &trade, options), &trade);
            assert_all_near(&ours, &market, 0.5 * BP);
        }
    }
}

#[test]
fn g2_takes_a_first_european_that_is_far_from_the_money_or_days_away() {
    let (curve, vols) = (flat_curve(0.04), flat_vols(0.008, "type=normal"));
    for (days, strike) in [(365, 0.11), (365, 0.08), (3, 0.047), (1, 0.038), (10, 0.03)] {
        let trade = swaption((later(today(), days), later(year(6), days)), strike, "side=payer");
        let gaussian = fitted(&curve, &vols, &trade, HULL_WHITE);
        let model = fitted(&curve, &vols, &trade, G2);
        assert_eq!(reported(&model, "fit.strike")[0], strike);
        assert_all_near(&reported(&model, "fit.model_vol")[..6], &[0.008; 6], 1e-9);
        assert_all_near(&europeans(&model, &trade), &europeans(&gaussian, &trade), 1e-9);
    }
}

/// Quotes that rise with the expiry as those near a floor of rates do. Two factors that cancel fit them best.
fn rising_matrix(shift: f64) -> Vols {
    let places = [0.25, 1.0, 2.0, 3.0, 5.0, 7.0];
    let (expiries, tenors): (Vec<f64>, Vec<f64>) = places
        .iter()
        .flat_map(|&expiry| [1.0, 2.0, 3.0, 5.0, 7.0].map(|tenor| (expiry, tenor)))
        .unzip();
    let vol = |(expiry, tenor): (&f64, &f64)| {
        shift + 0.0085 * (1.0 - 0.85 * (-0.25 * expiry - 0.14 * tenor).exp())
    };
    let vols: Vec<f64> = expiries.iter().zip(&tenors).map(vol).collect();
    Vols::new(&expiries, &tenors, None, &vols, "type=normal").unwrap()
}

#[test]
fn g2s_default_fit_stays_with_factors_of_the_size_of_the_quotes() {
    let model = fitted(&flat_curve(0.04), &rising_matrix(0.0), &one_into_nine("side=payer"), G2);
    let [first, second] = ["vols", "second_vols"].map(|name| largest(&reported(&model, name)));
    let correlation = reported(&model, "correlation")[0];
    assert!(
        first.max(second) < 0.03 && (-0.95..-0.7).contains(&correlation),
        "{first} {second} {correlation}"
    );
}

#[test]
fn prices_bend_smoothly_as_a_curve_or_the_quotes_move() {
    let trade = swaption((later(today(), 20), later(year(5), 20)), 0.039, "side=receiver");
    for (options, pricer) in [(G2, "accuracy=1e-8"), (KARASINSKI, ""), (DERMAN_TOY, "")] {
        for (by_curve, by_quotes) in [(0.5 * BP, 0.0), (0.0, 0.2 * BP)] {
            let price = |i: i32| {
                let (curve, vols) = (
                    flat_curve(0.04 + by_curve * f64::from(i)),
                    rising_matrix(by_quotes * f64::from(i)),
                );
                price_by(pricer, &fitted(&curve, &vols, &trade, options), &trade).unwrap()
            };
            let prices: Vec<f64> = (0..10).map(price).collect();
            let third = |p: &[f64]| p[3] - 3.0 * p[2] + 3.0 * p[1] - p[0];
            let kinks: Vec<f64> = prices.windows(4).map(third).collect();
            assert!(largest(&kinks) < 0.005 * BP, "{options}: {kinks:?}");
        }
    }
}

#[test]
fn every_row_of_a_trades_report_is_on_its_notional() {
    let (curve, matrix) = (flat_curve(0.04), humped_matrix(0.0));
    let strips = ["caplet", "cap"].map(|kind| {
        let options = format!("type=normal; quotes={kind}");
        Vols::new(&[2.0, 5.0], &[1.0; 2], None, &[0.008; 2], &options).unwrap()
    });
    let cases = [
        (&matrix, G2),
        (&matrix, LIBOR),
        (&strips[0], HULL_WHITE),
        (&strips[0], "model=lmm; factors=1"),
        (&strips[1], KARASINSKI),
    ];
    for (vols, options) in cases {
        let [unit, large] = [1.0, 1e6].map(|notional| {
            let trade = Trade::swaption(year(1), year(5), &[notional], &[0.04], None, "side=payer")
                .unwrap();
            fitted(&curve, vols, &trade, options)
        });
        for column in ["fit.market_price", "fit.model_price"] {
            let scaled: Vec<f64> =
                reported(&large, column).iter().map(|price| price / 1e6).collect();
            assert_all_near(&scaled, &reported(&unit, column), 1e-7);
        }
        if std::ptr::eq(vols, &matrix) {
            // The trade's four rows, and then the surface from 1Y x 1Y on.
            let [strikes, vols, prices] = ["strike", "market_vol", "market_price"]
                .map(|name| reported(&large, &format!("fit.{name}")));
            assert_eq!(strikes[..4], [0.04; 4]);
            assert_near(prices[4], 1e6 * bachelier(0.04, (1, 2), strikes[4], vols[4]), 1e-3);
        }
    }
}
