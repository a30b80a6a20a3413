//! Bonds as the market quotes them.

use bermudan::{Curve, Model, Trade};

use crate::random::Draw;
use crate::support::*;

fn ten_year(calls: &[i32], options: &str) -> Trade {
    let calls: Vec<_> = calls.iter().map(|&own| year(own)).collect();
    Trade::bond(today(), year(10), &[100.0], &[0.05], Some(&calls), &[100.0], options).unwrap()
}

#[test]
fn accrued_interest_and_yields_are_quantlibs_in_each_convention() {
    let mut count = 0;
    for row in lines_of(include_str!("../data/quantlib_bonds.txt")) {
        let [today, start, first, last, end, call] = std::array::from_fn(|i| day(row[1 + i]));
        let [coupon, call_price, clean, accrued, to_maturity, to_call] =
            std::array::from_fn(|i| row[8 + i].parse::<f64>().unwrap());
        let options = format!(
            "convention={}; first_regular={first}; last_regular={last}; ex_coupon_days={}; quoted_price={clean}",
            row[0], row[7]
        );
        let bond =
            Trade::bond(start, end, &[100.0], &[coupon], Some(&[call]), &[call_price], &options)
                .unwrap();
        let curve = Curve::new(today, &[day("2095-01-15")], &[0.04], "values=zero").unwrap();
        let ours = numbers(
            "",
            &hull_white(&curve),
            &bond,
            ["accrued", "yield_to_maturity", "yields_to_call", "yield_to_worst", "clean_price"],
        );
        let theirs = [accrued, to_maturity, to_call, to_call.min(to_maturity), clean];
        assert!(
            ours.iter()
                .zip(theirs)
                .all(|(ours, theirs)| (ours - theirs).abs() < 1e-9 * theirs.max(1.0)),
            "{ours:?} {row:?}"
        );
        count += 1;
    }
    assert_eq!(count, 300);
}

#[test]
fn a_put_never_lowers_a_price_and_a_call_never_raises_one() {
    for seed in cases(60) {
        let mut draw = Draw::new(seed);
        let (model, start, coupon) =
            (draw.model(), later(draw.today, 20), draw.between(0.01, 0.07));
        let mut dates = || {
            (1..16)
                .filter(|_| draw.one_in(3))
                .chain([17])
                .map(|half| later(start, 183 * half))
                .collect::<Vec<_>>()
        };
        let (calls, puts) = (dates(), dates());
        let (convention, put_price) =
            (draw.pick(&["us-corporate", "eur-corporate"]), draw.between(0.95, 1.01));
        let bond = |dates: &[_], price: f64, options: &str| {
            let options = format!("convention={convention}; credit_spread=0.005; {options}");
            crate::support::price(
                &model,
                &Trade::bond(
                    start,
                    later(start, 3650),
                    &[1.0],
                    &[coupon],
                    Some(dates),
                    &[price],
                    &options,
                )
                .unwrap(),
            )
        };
        let listed = puts.iter().map(ToString::to_string).collect::<Vec<_>>().join(",");
        let both = bond(&calls, 1.01, &format!("put_dates={listed}; put_prices={put_price}"));
        assert!(both >= bond(&calls, 1.01, "") - 1e-9, "{}", draw.log);
        assert!(both <= bond(&puts, put_price, "right=put") + 1e-9, "{}", draw.log);
    }
}

#[test]
fn without_options_the_spreads_agree_and_the_duration_is_macaulays() {
    let (model, bond) = (
        hull_white(&flat_curve(0.04)),
        Trade::bond(today(), year(10), &[100.0], &[0.05], None, &[5.0], "credit_spread=0.01")
            .unwrap(),
    );
    let [oas, z_spread, to_maturity, duration, convexity] = numbers(
        "",
        &model,
        &bond,
        ["oas", "z_spread", "yield_to_maturity", "effective_duration", "effective_convexity"],
    );
    assert_all_near(
        &[oas, z_spread, to_maturity],
        &[0.05f64.exp() - 0.04f64.exp(), oas, 0.05f64.exp_m1()],
        1e-10,
    );
    let moment = |power: i32| {
        (1..=10)
            .map(|t| {
                f64::from(t).powi(power)
                    * if t == 10 { 105.0 } else { 5.0 }
                    * (-0.05 * f64::from(t)).exp()
            })
            .sum::<f64>()
    };
    assert_near(duration, moment(1) / moment(0), 2e-4);
    assert_near(convexity, moment(2) / moment(0), 1e-3);
    // On a curve of one pillar too, each flow counts at the keys on either side of it.
    let keys = measure(&model, &bond, "key_rate_durations");
    assert_near(keys[1], 5.0 * (-0.05f64).exp() / moment(0), 1e-9);
    assert_near(keys.iter().sum(), moment(1) / moment(0), 1e-9);
    assert_eq!([keys[0], keys[7], keys[8]], [0.0; 3]);
}

#[test]
fn key_rate_durations_by_the_adjoint_are_those_by_bumps() {
    let (curve, vols) = (curve_with_pillars(), humped_matrix(0.0));
    for options in [
        "quoted_price=101; settlement_days=3; position=short",
        "float_from=2030-01-15; spread=0.01; floor=0.04; quoted_price=99",
        "settlement_days=100; fixed_frequency=3M",
    ] {
        let bond = ten_year(&[3, 5, 7], options);
        let model = Model::calibrate(&curve, None, &vols, &bond, "mean_reversion=0.03").unwrap();
        let [ours, duration] =
            measures("", &model, &bond, ["key_rate_durations", "effective_duration"]);
        assert_all_near(
            &ours,
            &measures("risk=bump", &model, &bond, ["key_rate_durations"])[0],
            2e-4,
        );
        assert_near(ours.iter().sum(), duration[0], 4e-3);
    }
}

#[test]
fn a_quoted_price_is_met_by_the_model_that_its_own_spread_gives() {
    let (curve, vols) = (curve_with_pillars(), humped_matrix(0.0));
    let measured = |options: &str| {
        let bond = ten_year(&[3, 5, 7], &format!("convention=us-corporate; {options}"));
        let model = Model::calibrate(&curve, None, &vols, &bond, "mean_reversion=0.03").unwrap();
        numbers("", &model, &bond, ["credit_spread", "clean_price", "gamma"])
    };
    let quoted = measured("quoted_price=96.25");
    assert_all_near(
        &measured(&format!("credit_spread={}", quoted[0])),
        &[quoted[0], 96.25, quoted[2]],
        1e-7,
    );
    // A bond that can be called today has one price over a range of spreads.
    for quoted in [99.9999, 99.99, 99.5] {
        let bond = ten_year(&[0, 1, 2], &format!("quoted_price={quoted}"));
        assert_near(
            numbers("", &hull_white(&flat_curve(0.02)), &bond, ["clean_price"])[0],
            quoted,
            1e-6,
        );
    }
    let too_dear = ten_year(&[1], "quoted_price=140");
    assert_refused(price_by("", &hull_white(&curve), &too_dear), "even at a spread of -0.1");
}

#[test]
fn a_floater_is_worth_par_at_its_own_spread_and_accrues_its_fixing() {
    let model = hull_white(&flat_curve(0.04));
    let floater = |start: &str, options: &str| {
        let options = format!("float_from={start}; float_frequency=3M; {options}");
        Trade::bond(day(start), year(5), &[100.0], &[0.0], None, &[1.0], &options).unwrap()
    };
    assert_near(price(&model, &floater("2025-01-15", "")), 100.0, 1e-9);
    let seasoned = floater("2024-11-15", "stub=back; spread=0.01; cap=0.055")
        .with_fixings(&[day("2024-11-15")], &[0.05])
        .unwrap();
    assert_near(measure(&model, &seasoned, "accrued")[0], 5.5 * 61.0 / 360.0, 1e-12);
}

#[test]
fn a_callable_floater_is_fitted_at_the_money_and_its_floor_adds_value() {
    let floater = |own: &str| {
        Trade::bond(
            year(1),
            year(6),
            &[100.0],
            &[0.0],
            None,
            &[1.0],
            &format!("float_from=2026-01-15; {own}"),
        )
        .unwrap()
    };
    let (curve, floored) = (curve_with_pillars(), floater("floor=0.035"));
    for (name, model) in crate::coupons::every_model(&curve, &floored) {
        if name != "markov-functional" {
            assert_all_near(
                &reported(&model, "fit.strike"),
                &reported(&model, "fit.forward"),
                1e-12,
            );
        }
        let [ours, host] = numbers("", &model, &floored, ["price", "host"]);
        let par = 100.0 * (-0.04f64).exp();
        assert!(par + 0.01 < ours && ours < host - 0.1, "{name}: {ours} {host}");
    }
}

#[test]
fn every_method_agrees_on_calls_beside_puts() {
    let (curve, bond) = (
        flat_curve(0.05),
        ten_year(&[2, 4, 6, 8], "put_dates=2028-01-15,2030-01-15,2032-01-15; put_prices=99"),
    );
    let model = hull_white(&curve);
    let exact = price(&model, &bond);
    assert_near(price_by("method=tree; steps=1500", &model, &bond).unwrap(), exact, 4e-3);
    let [simulated, error] = numbers("method=monte-carlo", &model, &bond, ["price", "error"]);
    assert_near(simulated, exact, 4.0 * error + 0.01);
    for same in crate::coupons::hull_white_in_other_forms(&curve) {
        assert_near(price_by("", &same, &bond).unwrap(), exact, 2e-3);
    }
    assert_refused(price_by("scheme=canary", &model, &bond), "calls and puts on one bond");
}

#[test]
fn a_swaps_convention_is_warned_of() {
    let warnings = |options| ten_year(&[5], options).report().unwrap().warnings().join("");
    assert!(warnings("convention=usd-sofr").contains("use us-corporate"));
    assert_eq!(warnings("convention=us-corporate"), "");
}
