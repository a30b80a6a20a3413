//! The Markov-functional model, against Blunck's table and closed forms, and against Hull-White.

use bermudan::{Curve, Date, ErrorKind, Model, Pricer, Trade, Vols};

use crate::calibration::{flat_vols, rising_curve};
use crate::support::*;

/// Blunck's six dates, and his curve.
fn premia() -> (Vec<Date>, Curve) {
    let dates: Vec<Date> =
        (0..6).map(|i| day(&format!("{}-{}-15", 2027 + i / 2, 1 + 6 * (i % 2)))).collect();
    let curve = Curve::new(
        today(),
        &dates,
        &[0.913719, 0.886658, 0.858484, 0.829613, 0.800395, 0.771123],
        "clock=30/360",
    );
    (dates, curve.unwrap())
}

/// His Proposition 5.1: Hull-White's caplets are Black's, with a shift of one over the period.
fn hull_white_digitals(expiries: &[f64], period: f64, a: f64) -> Vols {
    let vol = |t: &f64| {
        0.01 * ((-a * t).exp() - (-a * (t + period)).exp()) / a
            * ((2.0 * a * t).exp_m1() / (2.0 * a * t)).sqrt()
    };
    let (vols, options): (Vec<f64>, _) = (
        expiries.iter().map(vol).collect(),
        format!("type=black; quotes=caplet; shift={}", 1.0 / period),
    );
    Vols::new(expiries, &vec![period; vols.len()], None, &vols, &options).unwrap()
}

fn bluncks_model(options: &str) -> Model {
    let ((dates, curve), vols) =
        (premia(), hull_white_digitals(&[2.0, 2.5, 3.0, 3.5, 4.0], 0.5, 0.1));
    Model::markov_functional(
        &curve,
        None,
        &vols,
        &dates,
        &format!("kind=libor; mean_reversion=0.1; {options}"),
    )
    .unwrap()
}

fn annual(curve: &Curve, vols: &Vols, years: i32, options: &str) -> Result<Model, bermudan::Error> {
    Model::markov_functional(
        curve,
        None,
        vols,
        &(1..=years).map(year).collect::<Vec<_>>(),
        &format!("mean_reversion=0.03; {options}"),
    )
}

#[test]
fn bluncks_table_holds_to_a_hundredth_of_a_basis_point() {
    let ((dates, curve), model) = (premia(), bluncks_model("last_vol=0.09"));
    let gaussian = Model::hull_white(&curve, None, 0.1, &[], &[0.01], "").unwrap();
    // From an independent integration: the Markov-functional model, then Hull-White.
    for (count, row) in [
        (1, [(231.164, 231.742), (97.821, 97.734), (28.638, 27.903)]),
        (3, [(248.914, 249.919), (122.514, 122.986), (48.568, 47.845)]),
        (5, [(252.056, 253.363), (127.778, 128.925), (54.541, 54.301)]),
    ] {
        for (strike, converged) in [0.0589092, 0.0687274, 0.0785456].into_iter().zip(row) {
            let trade = Trade::swaption(
                dates[0],
                dates[5],
                &[1e4],
                &[strike],
                Some(&dates[..count]),
                "side=payer; fixed_frequency=6M",
            )
            .unwrap();
            assert_near(price_by("", &model, &trade).unwrap(), converged.0, 0.01);
            assert_near(
                price_by("method=tree; steps=4000", &model, &trade).unwrap(),
                converged.0,
                0.02,
            );
            assert_near(price_by("", &gaussian, &trade).unwrap(), converged.1, 0.01);
            assert_near(
                price_by("", &bluncks_model(""), &trade).unwrap(),
                price(&gaussian, &trade),
                1e-4,
            );
        }
    }
}

#[test]
fn the_four_black_cases_hold() {
    for (kind, payer, receiver) in [("libor", 0.0418987, 0.0214825), ("swap", 0.0436277, 0.0226892)]
    {
        let model =
            annual(&flat_curve(0.04), &flat_vols(0.2, "type=black"), 10, &format!("kind={kind}"))
                .unwrap();
        let low =
            Trade::swaption(year(1), year(10), &[1.0], &[0.035], None, "side=receiver").unwrap();
        assert_near(price_by("", &model, &one_into_nine("side=payer")).unwrap(), payer, 2e-7);
        assert_near(price_by("", &model, &low).unwrap(), receiver, 2e-7);
    }
}

#[test]
fn fitted_to_hull_whites_digitals_it_is_hull_white_in_every_measure() {
    for (rate, years) in [(0.04, 10), (-0.005, 30)] {
        let (curve, expiries): (_, Vec<f64>) =
            (flat_curve(rate), (1..years).map(f64::from).collect());
        let model = annual(&curve, &hull_white_digitals(&expiries, 1.0, 0.03), years, "kind=libor")
            .unwrap();
        let notionals: Vec<f64> = (1..years).map(|i| 1.0 - 0.02 * f64::from(i)).collect();
        let trade = Trade::swaption(
            year(1),
            year(years),
            &notionals,
            &[rate],
            None,
            "side=receiver; notice=30",
        )
        .unwrap();
        for (name, tolerance) in [
            ("price", 1e-9),
            ("europeans", 1e-9),
            ("exercise_probabilities", 2e-3),
            ("exercise_boundary", 1e-7),
            ("delta_discount", 1e-8),
            ("gamma", 1e-9),
        ] {
            let ours = pricer(1e-9).evaluate(&model, &trade, name).unwrap().values(name).unwrap();
            let exact = measure(&hull_white(&curve), &trade, name);
            assert_eq!(ours.len(), exact.len(), "{name}");
            ours.iter().zip(exact).for_each(|(&ours, exact)| assert_near(ours, exact, tolerance));
        }
    }
}

#[test]
fn the_closed_forms_of_his_section_7_hold() {
    let ((dates, curve), model) = (premia(), bluncks_model("last_vol=0.09"));
    let cdf = |x: f64| 0.5 * libm::erfc(-x / 2f64.sqrt());
    let (start, end) = (curve.discount(dates[4]).unwrap(), curve.discount(dates[5]).unwrap());
    // By Corollary 7.2, on the date before it the last forward is lognormal, with Σ² from (1).
    let sigma = 0.09 * ((0.2 * 3.5f64).exp_m1() / 0.2).sqrt();
    let last = Trade::swaption(
        dates[4],
        dates[5],
        &[1.0],
        &[0.08],
        Some(&dates[3..4]),
        "side=payer; fixed_frequency=6M",
    )
    .unwrap();
    let d = ((start / end - 1.0) / 0.04).ln() / sigma + 0.5 * sigma;
    assert_near(price(&model, &last), (start - end) * cdf(d) - 0.04 * end * cdf(d - sigma), 1e-10);

    // J(y) is the digital above the state y. With the state's own chance it gives the rate there,
    // and so the model's price of the last forward in the states above that rate.
    let (c1, y) = (start / end - 1.0, 0.5);
    let digital = cdf(-y) + c1 * cdf(sigma - y);
    let deviation =
        0.01 * ((-0.35f64).exp() - (-0.4f64).exp()) / 0.1 * (0.7f64.exp_m1() / 0.2).sqrt();
    let level = (0..60).fold(0.0, |x: f64, _| x - 2.0 * (cdf(x) - digital * end / start));
    let growth =
        curve.discount(dates[3]).unwrap() / start * (-deviation * (0.5 * deviation + level)).exp();
    // A caplet struck there is exercised with the chance that the state is above y.
    let caplet = Trade::cashflows(&[dates[3]; 2], &dates[3..5], &[1.0, -growth], "").unwrap();
    let tilted = Trade::cashflows(&[dates[3]; 3], &dates[3..6], &[1.0, -growth, 1e-7], "").unwrap();
    assert_near((price(&model, &tilted) - price(&model, &caplet)) / (1e-7 * end), cdf(-y), 2e-5);
}

#[test]
fn a_digital_caplet_implies_the_last_volatility() {
    let ((dates, curve), deviation) = (premia(), 0.09 * (0.8f64.exp_m1() / 0.2).sqrt());
    let (start, end) = (curve.discount(dates[4]).unwrap(), curve.discount(dates[5]).unwrap());
    for strike in [0.06, 0.09] {
        let d = (2.0 * (start / end - 1.0) / strike).ln() / deviation - 0.5 * deviation;
        let digital = 0.5 * end * 0.5 * libm::erfc(-d / 2f64.sqrt());
        let model = bluncks_model(&format!("last_digital={digital}; last_strike={strike}"));
        assert_near(reported(&model, "last_vol")[0], 0.09, 1e-12);
        let [market, own] = ["market_price", "model_price"]
            .map(|name| reported(&model, &format!("digitals.{name}")));
        assert_eq!(own.len(), 5);
        market.iter().zip(own).for_each(|(&market, own)| assert_near(own, market, 1e-8));
    }
}

#[test]
fn rates_of_a_given_tenor_are_repriced_at_any_strike_on_two_curves() {
    let (curve, forward, dates) =
        (flat_curve(-0.004), rising_curve(), (1..=12).map(year).collect::<Vec<_>>());
    for (vol, law) in [(0.007, "type=normal"), (0.2, "type=black; shift=0.01")] {
        let options =
            "kind=swap; rate_tenor=4Y; mean_reversion=0.02; reversion_steps=2030-01-15:0.06";
        let model =
            Model::markov_functional(&curve, Some(&forward), &flat_vols(vol, law), &dates, options)
                .unwrap();
        for (expiry, strike) in [(1, 0.03), (3, 0.02), (8, 0.06), (10, 0.04)] {
            let european = Trade::swaption(
                year(expiry),
                year((expiry + 4).min(12)),
                &[1.0],
                &[strike],
                None,
                "side=payer; exercise=european",
            )
            .unwrap();
            assert_near(
                european
                    .implied_vol(&curve, Some(&forward), price(&model, &european), law)
                    .unwrap(),
                vol,
                1e-7 * vol,
            );
        }
    }
}

#[test]
fn a_smile_is_met_and_a_quote_with_arbitrage_is_changed_and_reported() {
    let (curve, offsets) = (flat_curve(0.04), [-0.02, -0.01, 0.0, 0.01, 0.02]);
    for (quotes, changed) in
        [([0.0088, 0.0082, 0.008, 0.0084, 0.0092], 0), ([0.0088, 0.0082, 0.008, 0.0084, 0.03], 9)]
    {
        let vols =
            Vols::new(&[5.0; 5], &[5.0; 5], Some(&offsets), &quotes, "type=normal; strikes=offset")
                .unwrap();
        let model = annual(&curve, &vols, 10, "kind=swap").unwrap();
        let report = model.report().unwrap();
        // The wild quote gives way, and its neighbours hardly move.
        let changes = report.values("arbitrage.normal_vol_change").unwrap();
        let (large, small): (Vec<f64>, Vec<f64>) =
            changes.iter().partition(|&&change| change < -0.01);
        assert_eq!((large.len(), report.warnings().len()), (changed, changed.min(1)));
        assert!(largest(&small) < 1e-5, "{small:?}");
        for (expiry, i) in [1, 4, 9].into_iter().flat_map(|expiry| (0..4).map(move |i| (expiry, i)))
        {
            let strike = 0.04f64.exp_m1() + offsets[i];
            let european = Trade::swaption(
                year(expiry),
                year(10),
                &[1.0],
                &[strike],
                None,
                "side=payer; exercise=european",
            )
            .unwrap();
            // Hull-White, fitted to this one quote, gives its price.
            let quoted = Model::calibrate(
                &curve,
                None,
                &flat_vols(quotes[i], "type=normal"),
                &european,
                "mean_reversion=0",
            );
            assert_near(
                price_by("", &model, &european).unwrap(),
                price(&quoted.unwrap(), &european),
                1e-5,
            );
        }
    }
}

#[test]
fn long_and_volatile_cases_are_right_or_refused_with_the_reason() {
    let (curve, mut stable) = (flat_curve(0.04), 0);
    for (years, vol, kind) in [20, 30, 50]
        .into_iter()
        .flat_map(|y| [0.2, 0.4, 0.8].map(|v| (y, v)))
        .flat_map(|(y, v)| ["libor", "swap"].map(|k| (y, v, k)))
    {
        match annual(&curve, &flat_vols(vol, "type=black"), years, &format!("kind={kind}")) {
            Ok(model) => {
                let end = if kind == "libor" { years / 2 + 1 } else { years };
                let european = Trade::swaption(
                    year(years / 2),
                    year(end),
                    &[1.0],
                    &[0.06],
                    None,
                    "side=payer; exercise=european",
                )
                .unwrap();
                let implied = european.implied_vol(
                    &curve,
                    None,
                    price_by("", &model, &european).unwrap(),
                    "type=black",
                );
                assert_near(implied.unwrap(), vol, 1e-5);
                stable += 1;
                println!("stable: {kind}, {years} years at {vol}");
            }
            Err(error) => assert!(
                error.kind() == ErrorKind::LimitExceeded && error.to_string().contains("unstable"),
                "{error}"
            ),
        }
    }
    assert!(stable >= 6);
}

#[test]
fn it_calibrates_to_a_desks_trade_and_refuses_dates_that_it_lacks() {
    let (curve, forward, vols) =
        (flat_curve(0.03), flat_curve(0.033), flat_vols(0.008, "type=normal"));
    let fitted = |trade: &Trade, model| {
        Model::calibrate(
            &curve,
            Some(&forward),
            &vols,
            trade,
            &format!("mean_reversion=0.03; {model}"),
        )
        .unwrap()
    };
    for convention in ["eur-euribor-6m", "usd-sofr"] {
        let trade = Trade::swaption(
            day("2023-03-15"),
            day("2036-03-15"),
            &[1.0],
            &[0.035],
            None,
            &format!("side=payer; convention={convention}"),
        )
        .unwrap();
        let (markov, gaussian) =
            (fitted(&trade, "model=markov-functional; kind=swap"), fitted(&trade, ""));
        let report = Pricer::new("")
            .unwrap()
            .evaluate(&markov, &trade, "price, vega, theta, mean_reversion_sensitivity")
            .unwrap();
        // With normal quotes, the two models are close.
        for (name, part) in
            [("price", 0.01), ("vega", 0.02), ("theta", 0.1), ("mean_reversion_sensitivity", 0.1)]
        {
            let near = measure(&gaussian, &trade, name)[0];
            assert_near(report.values(name).unwrap()[0], near, part * near.abs());
        }
        let message = price_by("", &markov, &one_into_nine("side=payer")).unwrap_err().to_string();
        assert!(
            message.contains("the exercise on 2026-01-15 has flows from 2026-01-15"),
            "{message}"
        );
    }
}
