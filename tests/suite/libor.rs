//! The LIBOR market model against published tables, its own formulas, and Ho-Lee.

use bermudan::{Curve, Date, Model, Trade, Vols};

use crate::random::Draw;
use crate::support::*;

const BP: f64 = 1e-4;

fn dates(months: i32, end: i32) -> Vec<Date> {
    (0..=end).step_by(months as usize).map(month).collect()
}

/// Every forward of `months` is `rate`.
fn level_forwards(rate: f64, months: i32) -> Curve {
    let period = f64::from(months) / 12.0;
    flat_curve((rate * period).ln_1p() / period)
}

fn payer((first, end): (i32, i32), months: i32, strike: f64) -> Trade {
    Trade::swaption(
        month(first),
        month(end),
        &[1.0],
        &[strike],
        None,
        &format!("side=payer; fixed_frequency={months}M"),
    )
    .unwrap()
}

fn andersen(factors: usize, end: i32, options: &str) -> Model {
    let two = (1..=44)
        .flat_map(|quarters| [0.15, 0.15 - (0.009 * 0.25 * f64::from(quarters)).sqrt()])
        .collect();
    let loadings = if factors == 1 { vec![0.2] } else { two };
    Model::lmm(&level_forwards(0.1, 3), None, &dates(3, end), &loadings, factors, options).unwrap()
}

/// Lower bounds from a separate simulation of a million paths, with their standard errors.
#[test]
fn andersens_table_holds() {
    let table = [
        (1, (3, 15), [184.6, 49.1, 8.8], 0.04),
        (1, (12, 36), [355.3, 157.0, 61.7], 0.14),
        (1, (12, 72), [808.7, 417.2, 213.9], 0.3),
        (1, (12, 132), [1380.6, 814.0, 497.4], 0.5),
        (2, (12, 36), [339.8, 125.6, 36.6], 0.11),
        (2, (12, 72), [753.0, 321.2, 129.9], 0.2),
        (2, (12, 132), [1259.2, 638.3, 340.8], 0.4),
    ];
    for (factors, term, prices, their_error) in table {
        for (strike, theirs) in [0.08, 0.1, 0.12].into_iter().zip(prices) {
            let [ours, error] = numbers(
                "",
                &andersen(factors, term.1, ""),
                &payer(term, 3, strike),
                ["price", "error"],
            )
            .map(|value| value / BP);
            // On the longest trades their rule loses about 0.4% of the price, which ours does not.
            let (allowed, better) =
                (3.0 * error.hypot(their_error), if term.1 == 132 { 0.004 * theirs } else { 0.0 });
            assert!(
                theirs - allowed < ours && ours < theirs + allowed + better,
                "{factors} {term:?} {strike}: {ours}"
            );
        }
    }
}

#[test]
fn the_bounds_of_the_longest_trades_are_close_and_the_upper_one_is_above_the_table() {
    for (factors, widest, theirs) in [(1, 1.0, 814.0), (2, 3.0, 638.3)] {
        let options = "paths=16384; outer_paths=256";
        let [lower, upper] = numbers(
            options,
            &andersen(factors, 132, ""),
            &payer((12, 132), 3, 0.1),
            ["price", "upper_bound"],
        );
        assert!(
            lower < upper && upper < lower + widest * BP && theirs * BP < upper,
            "{lower} {upper}"
        );
    }
}

#[test]
fn premias_table_holds() {
    for (term, vol, theirs, interval) in
        [((12, 48), 0.2, 157.1, 1.7), ((24, 60), 0.2, 188.4, 2.3), ((60, 120), 0.15, 283.6, 3.3)]
    {
        let model =
            Model::lmm(&level_forwards(0.06, 6), None, &dates(6, term.1), &[vol], 1, "").unwrap();
        for options in ["", "exercise_rule=andersen"] {
            let [ours, error] = numbers(options, &model, &payer(term, 6, 0.06), ["price", "error"])
                .map(|value| value / BP);
            assert_near(ours, theirs, 3.0 * error.hypot(interval / 1.96));
        }
    }
}

/// Kolodko and Schoenmakers' case, where a barrier gives 102.8 bp and their best rule 110.5, each to 0.6.
#[test]
fn ten_factors_tell_the_rules_apart() {
    let options = "factors=10; hump=0.1, 0.3, 3.5, 0.1; correlation_decay=0.1652";
    let model =
        Model::lmm_calibrate(&level_forwards(0.1, 3), None, None, None, &dates(3, 123), options)
            .unwrap();
    let by = |options| price_by(options, &model, &payer((12, 123), 3, 0.12)).unwrap() / BP;
    assert!((110.0..112.5).contains(&by("")), "{}", by(""));
    assert_near(by("exercise_rule=andersen; paths=16384"), 102.8, 3.0 * 0.62);
}

#[test]
fn simulated_bonds_and_caplets_match_their_formulas() {
    let curve = level_forwards(0.1, 3);
    for (stepping, bias) in [("predictor-corrector", 0.02 * BP), ("log-euler", 0.5 * BP)] {
        let model = andersen(2, 132, &format!("stepping={stepping}"));
        let plain = |trade: &Trade| {
            numbers("controls=false; training_paths=32", &model, trade, ["price", "error"])
        };
        for (notice, payment) in [
            (month(60), month(132)),
            (month(129), month(129)),
            (later(month(40), 11), later(month(100), 17)),
        ] {
            let [ours, error] =
                plain(&Trade::cashflows(&[notice], &[payment], &[1.0], "").unwrap());
            assert_near(ours, curve.discount(payment).unwrap(), 3.0 * error + 10.0 * bias);
        }
        for (quarter, strike) in [(1, 0.1), (20, 0.07), (20, 0.13), (43, 0.1)] {
            let square = |row: i32| {
                0.15f64.powi(2) + (0.15 - (0.009 * 0.25 * f64::from(row)).sqrt()).powi(2)
            };
            let deviation = (0.25 * (1..=quarter).map(square).sum::<f64>()).sqrt();
            let (above, cdf) = ((0.1f64 / strike).ln() / deviation + 0.5 * deviation, |x: f64| {
                0.5 * libm::erfc(-x / 2f64.sqrt())
            });
            let black = 0.25
                * 1.025f64.powi(-quarter - 1)
                * (0.1 * cdf(above) - strike * cdf(above - deviation));
            let caplet = payer((3 * quarter, 3 * quarter + 3), 3, strike);
            let [ours, error] = plain(&caplet);
            assert_near(ours, black, 3.0 * error + bias);
            assert_near(numbers("", &model, &caplet, ["approximate_europeans"])[0], black, 1e-15);
        }
    }
}

/// With a shift of one over the period, each bond's growth is lognormal, and one flat factor is Ho-Lee.
#[test]
fn it_is_ho_lee_at_the_largest_shift_on_two_curves_and_off_its_dates() {
    let (discount, forward) = (curve_with_pillars(), flat_curve(0.045));
    let model =
        Model::lmm(&discount, Some(&forward), &dates(6, 126), &[0.005], 1, "shift=2").unwrap();
    let exact = Model::hull_white(&discount, Some(&forward), 0.0, &[], &[0.01], "").unwrap();
    for options in [
        "side=payer",
        "side=receiver; convention=eur-euribor-6m; pay_lag=2",
        "side=payer; notice=45; notice_days=calendar",
    ] {
        let (trade, names) =
            (one_into_nine(options), ["price", "error", "delta_discount", "delta_forward"]);
        let (ours, exact) =
            (measures("paths=16384", &model, &trade, names), measures("", &exact, &trade, names));
        assert_near(ours[0][0], exact[0][0], 3.0 * ours[1][0] + 0.1 * BP);
        (2..4).for_each(|side| {
            assert_all_near(&ours[side], &exact[side], 0.005 * largest(&exact[3]))
        });
    }
}

#[test]
fn the_shape_corrector_is_nearer_than_rebonatos_formula_on_a_steep_curve() {
    let curve = Curve::new(
        today(),
        &[1, 4, 8, 15].map(year),
        &[0.01, 0.03, 0.055, 0.075],
        "values=zero; clock=30/360",
    )
    .unwrap();
    let trade =
        Trade::swaption(year(2), year(15), &[1.0], &[0.085], Some(&[year(2)]), "side=payer")
            .unwrap();
    let [corrected, plain] = ["shape-corrector", "rebonato"].map(|formula| {
        let options =
            format!("hump=0.05, 0.09, 0.44, 0.11; correlation_decay=0.1; approximation={formula}");
        let model =
            Model::lmm_calibrate(&curve, None, None, None, &dates(12, 180), &options).unwrap();
        let [simulated, approximate] =
            numbers("", &model, &trade, ["price", "approximate_europeans"]);
        (approximate / simulated - 1.0).abs()
    });
    assert!(corrected < 0.003 && 10.0 * corrected < plain, "{corrected} {plain}");

    // With one flat factor, Rebonato's frozen weights give the swap rate that same volatility.
    let flat =
        Model::lmm(&curve, None, &dates(12, 180), &[0.2], 1, "approximation=rebonato").unwrap();
    let [price] = numbers("", &flat, &trade, ["approximate_europeans"]);
    assert_near(trade.implied_vol(&curve, None, price, "type=black").unwrap(), 0.2, 1e-10);
}

#[test]
fn calibration_meets_caplets_exactly_and_finds_the_shape_behind_swaptions() {
    let (curve, dates) = (curve_with_pillars(), dates(12, 144));
    let known = Model::lmm_calibrate(
        &curve,
        None,
        None,
        None,
        &dates,
        "hump=0.02, 0.12, 0.6, 0.14; correlation_decay=0.12",
    )
    .unwrap();
    let expiries: Vec<f64> = (1..12).map(f64::from).collect();
    let caplet_vols = &reported(&known, "forwards.caplet_vol")[1..];
    let caplets =
        Vols::new(&expiries, &[1.0; 11], None, caplet_vols, "type=black; quotes=caplet").unwrap();
    let places = [(1, 2), (1, 5), (1, 10), (3, 3), (3, 8), (5, 2), (5, 5), (8, 4)];
    let vol = |(expiry, tenor)| {
        let trade = at_the_money(expiry, tenor);
        trade
            .implied_vol(
                &curve,
                None,
                numbers("", &known, &trade, ["approximate_europeans"])[0],
                "type=black",
            )
            .unwrap()
    };
    let swaptions = Vols::new(
        &places.map(|p| f64::from(p.0)),
        &places.map(|p| f64::from(p.1)),
        None,
        &places.map(vol),
        "type=black",
    )
    .unwrap();
    for (caplets, options) in
        [(Some(&caplets), ""), (Some(&caplets), "volatility=constant"), (None, "")]
    {
        let model =
            Model::lmm_calibrate(&curve, None, caplets, Some(&swaptions), &dates, options).unwrap();
        // The best fit is by the formula, and the report by simulation.
        for (expiry, tenor) in places {
            let formula = |model| {
                numbers("", model, &at_the_money(expiry, tenor), ["approximate_europeans"])[0]
            };
            assert_near(formula(&model) / formula(&known), 1.0, 1e-4);
        }
        assert_all_near(&reported(&model, "forwards.caplet_vol")[1..], caplet_vols, 2e-5);
        assert_all_near(&reported(&model, "hump"), &[0.02, 0.12, 0.6, 0.14], 0.01);
        assert_near(reported(&model, "correlation_decay")[0], 0.12, 0.002);
    }

    let rough: Vec<f64> = (0..11).map(|i| 0.008 + 0.001 * f64::from(i % 3)).collect();
    let caplets =
        Vols::new(&expiries, &[1.0; 11], None, &rough, "type=normal; quotes=caplet").unwrap();
    let model = Model::lmm_calibrate(
        &curve,
        None,
        Some(&caplets),
        Some(&swaptions),
        &dates,
        "shift=0.02; caplet_strike=0.05",
    )
    .unwrap();
    assert_eq!(reported(&model, "fit.met")[..11], [1.0; 11]);
    let caplet = payer((60, 72), 12, 0.05);
    let report =
        bermudan::Pricer::new("").unwrap().evaluate(&model, &caplet, "price, vega").unwrap();
    assert_near(
        caplet
            .implied_vol(&curve, None, report.values("price").unwrap()[0], "type=normal")
            .unwrap(),
        rough[4],
        0.1 * BP,
    );
    let (vega, labels) = (report.values("vega").unwrap(), report.table("vega").unwrap().labels());
    assert_eq!([&labels[4], &labels[11]], ["caplet 5Y x 1Y", "swaption 1Y x 2Y"]);
    assert!(
        vega.iter().enumerate().all(|(i, other)| i == 4 || other.abs() < 0.02 * vega[4]),
        "{vega:?}"
    );
}

#[test]
fn fitted_to_a_trade_it_simulates_the_quoted_europeans_and_its_vega_is_a_real_bump() {
    let (curve, trade) =
        (curve_with_pillars(), one_into_nine("side=receiver; convention=eur-euribor-6m"));
    let fitted = |options, shift| {
        Model::calibrate(&curve, None, &humped_matrix(shift), &trade, options).unwrap()
    };
    let quoted = measure(&fitted("mean_reversion=0.03", 0.0), &trade, "europeans");
    for options in
        ["model=lmm; shift=0.03", "model=lmm; factors=2; hump=0, 0, 0, 0.2; correlation_decay=0.1"]
    {
        let model = fitted(options, 0.0);
        assert_eq!(
            (&reported(&model, "fit.met")[..9], model.report().unwrap().warnings()),
            (&[1.0; 9][..], vec![])
        );
        assert_all_near(
            &measures("", &model, &trade, ["europeans"])[0],
            &quoted,
            0.005 * largest(&quoted),
        );
        let [up, down] = [5.0 * BP, -5.0 * BP]
            .map(|shift| price_by("paths=16384", &fitted(options, shift), &trade).unwrap());
        let vega: f64 = measures("paths=4096", &model, &trade, ["vega"])[0].iter().sum();
        assert_near(vega, (up - down) / 10.0, 0.02 * vega);
    }
}

#[test]
fn random_trades_cost_about_what_hull_white_asks() {
    for seed in cases(40) {
        let mut draw = Draw::new(seed);
        let ((discount, forward), vols, (trade, scale)) =
            (draw.curves(0.0), draw.vols().build(), draw.trade(8));
        let (discount, forward) = (discount.build(), forward.map(|curve| curve.build()));
        let option = |options: &str, pricer: &str| {
            let model = Model::calibrate(&discount, forward.as_ref(), &vols, &trade, options);
            numbers(
                pricer,
                &model.unwrap_or_else(|error| panic!("{error}\n{}", draw.log)),
                &trade,
                ["option"],
            )[0]
        };
        let (ours, gaussian) = (
            option(
                "model=lmm; shift=0.5; factors=1; hump=0, 0, 0, 0.01",
                "paths=4096; training_paths=2048",
            ),
            option("mean_reversion=0", ""),
        );
        assert!(
            (ours - gaussian).abs() < 0.02 * gaussian.abs() + 2.0 * BP * scale,
            "{ours} {gaussian}\n{}",
            draw.log
        );
    }
}

#[test]
fn an_exercise_inside_a_period_whose_rate_has_stopped_is_warned_of() {
    let warns = |months, options: &str| {
        let model = Model::lmm(&flat_curve(0.04), None, &dates(months, 36), &[0.2], 1, "").unwrap();
        let options = format!("side=payer; {options}");
        let trade = Trade::swaption(month(12), month(36), &[1.0], &[0.04], None, &options).unwrap();
        let pricer = bermudan::Pricer::new("paths=1024; training_paths=1024").unwrap();
        let report = pricer.evaluate(&model, &trade, "price").unwrap();
        report.warnings().iter().any(|warning| warning.contains("falls inside a period"))
    };
    let quarterly = "exercise_frequency=3M; short_first_coupon=true";
    assert!(warns(12, quarterly) && !warns(3, quarterly) && !warns(12, "notice=30"));
}

#[test]
fn what_it_cannot_do_is_refused_with_the_mend() {
    let (curve, trade) = (flat_curve(0.04), one_into_nine("side=payer"));
    let given = |curve: &Curve, end, loadings: &[f64], factors| {
        Model::lmm(curve, None, &dates(12, end), loadings, factors, "")
    };
    assert_refused(given(&flat_curve(-0.01), 120, &[0.2], 1), "set a larger shift");
    assert_refused(given(&curve, 120, &[20.0], 1), "pass 20% as 0.2");
    assert_refused(given(&curve, 120, &[0.2, 0.1, 0.1], 2), "a loading for every factor");
    assert_refused(given(&curve, 120, &[0.2], 0), "a loading for every factor");
    assert_refused(given(&curve, 0, &[0.2], 1), "and the end");
    assert_refused(
        price_by("", &given(&curve, 108, &[0.2], 1).unwrap(), &trade),
        "extend its dates",
    );
    let model = given(&curve, 120, &[0.2], 1).unwrap();
    assert_refused(price_by("method=mesh", &model, &trade), "set mesh_weights=digital");
    assert_refused(price_by("method=integration", &model, &trade), "use method=monte-carlo");
    let fitted = |options| Model::calibrate(&curve, None, &humped_matrix(0.0), &trade, options);
    assert_refused(fitted("model=lmm; mean_reversion=0.03"), "ignored by the LIBOR market model");
    assert_refused(fitted("mean_reversion=0.03; factors=2"), "all but model=lmm");
    assert_refused(fitted("model=lmm; hump=-0.3, 0, 1, 0.1"), "above zero");
    assert_refused(
        Model::lmm_calibrate(&curve, None, None, None, &dates(12, 120), ""),
        "as numbers",
    );
}

#[test]
fn with_a_factor_for_each_forward_the_mesh_has_its_likelihood() {
    let options = "factors=4; hump=0, 0, 0, 0.2; correlation_decay=0.3";
    let model =
        Model::lmm_calibrate(&flat_curve(0.04), None, None, None, &dates(12, 60)[1..], options)
            .unwrap();
    let trade = payer((12, 60), 12, 0.04);
    let [best, error] = numbers("", &model, &trade, ["price", "error"]);
    let [mesh, mesh_error, high] =
        numbers("method=mesh", &model, &trade, ["price", "error", "training_price"]);
    assert_near(mesh, best, 3.0 * error.hypot(mesh_error) + 0.2 * BP);
    assert_near(high, best, 2.0 * BP);
    assert_near(price_by("method=simplex-tree", &model, &trade).unwrap(), best, 1.5 * BP);
}
