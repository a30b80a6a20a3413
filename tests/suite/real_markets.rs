//! Checks on market data that may not be redistributed. They run with `--ignored`, when
//! `BERMUDAN_SHARED` names a folder that holds `market/` and `reference/market.json`.

use bermudan::{Curve, Model, Trade};

use crate::bumps::{Inputs, assert_agree};
use crate::markets::*;
use crate::support::*;

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
#[cfg(unix)]
fn the_calibrated_reference_cases_hold_through_the_c_api() {
    let mut harness = crate::compiled::harness("harness-market", None);
    harness.arg(shared().join("reference/market.json")).arg(shared().join("market"));
    crate::compiled::assert_passes(&mut harness, "\n5 cases");
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn the_2012_quotes_give_quantlibs_discount_factors() {
    let quote = |row: &Vec<String>| {
        (format!("{} {} spot_lag={}", row[0], row[1], row[2]), row[3].parse::<f64>().unwrap())
    };
    let (instruments, quotes): (Vec<_>, Vec<_>) =
        table("ql_2012-11-14_eur_quotes.csv")[1..].iter().map(quote).unzip();
    let options = "convention=eur-euribor-6m; fixed_day_count=act/360";
    let ours = Curve::bootstrap(day("2012-11-14"), &instruments.join(","), &quotes, None, options)
        .unwrap();
    let (pillars, theirs) = (ours.report().unwrap().values("pillars").unwrap(), table(CURVE_2012));
    assert_eq!(pillars.len(), 3 * 60);
    for (pillar, row) in pillars.chunks(3).zip(&theirs[2..]) {
        assert_eq!(pillar[0], f64::from(day(&row[0]).serial()));
        assert_near(pillar[1], row[1].parse().unwrap(), 2e-12);
    }
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn hull_white_meets_a_european_on_every_market() {
    let older =
        [Market::eur_2012(false), Market::eur_2012(true), Market::eur_2016(), Market::usd_2016()];
    for market in
        older.into_iter().chain(CUBES.map(|(date, currency)| Market::cube(date, currency)))
    {
        let Market { name, today, discount, forward, vols, convention } = market;
        let options = format!("side=payer; exercise=european; {convention}");
        let (start, end) = (later(today, 1826), later(today, 3652));
        let trade = Trade::swaption(start, end, &[1.0], &[0.03], None, &options).unwrap();
        let model = Model::calibrate(
            &discount,
            forward.as_ref(),
            &vols.build(),
            &trade,
            "mean_reversion=0.03",
        );
        assert_eq!(reported(&model.expect(&name), "fit.met"), [1.0], "{name}");
    }
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn real_caps_strip_and_fit() {
    for (discount, forward, caps) in caps() {
        let (discount, forward) = (discount.build(), forward.map(|curve| curve.build()));
        let caplets =
            caps.build().strip_caplets(&discount, forward.as_ref(), "").unwrap().report().unwrap();
        println!("{:?}", caplets.warnings());
        assert!(caplets.values("quotes.vol").unwrap().iter().all(|&vol| vol > 0.0));
        let options = "mean_reversion=fit; volatility=constant";
        let model =
            Model::calibrate_basket(&discount, forward.as_ref(), &caps.build(), None, options)
                .unwrap();
        let report = model.report().unwrap();
        println!(
            "{:?} {:?} {:?}",
            report.values("mean_reversion"),
            report.values("vols"),
            report.warnings()
        );
        assert!((0.002..0.02).contains(&report.values("vols").unwrap()[0]));
    }
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn the_adjoint_agrees_with_bumps() {
    let swaption = |start, end, rate, options| {
        Trade::swaption(day(start), day(end), &[1.0], &[rate], None, options).unwrap()
    };
    let eur =
        swaption("2017-02-09", "2026-02-09", 0.008, "side=receiver; convention=eur-euribor-6m");
    let usd = swaption(
        "2018-02-09",
        "2031-02-09",
        0.02,
        "side=payer; calendar=us-sofr; notice=2; fixed_frequency=6M; float_frequency=3M",
    );
    let long =
        swaption("2017-11-16", "2042-11-16", 0.03, "side=receiver; convention=eur-euribor-6m");
    let [eur_caps, caps_2012] = caps();
    let eur_swaptions = (
        eur_caps.0.clone(),
        eur_caps.1.clone(),
        matrix("ore_2016-02-05_eur_swaption_atm_normal.csv", "type=normal"),
    );
    let usd_vols = matrix("ore_2016-02-05_usd_swaption_atm_black.csv", "type=black");
    let black_2012 = matrix("ql_2012-11-14_eur_swaption_atm_black.csv", "type=black");
    for (name, (discount, forward, vols), trade, mean_reversion) in [
        ("EUR", eur_swaptions.clone(), &eur, Some(0.03)),
        ("EUR, fitted", eur_swaptions, &eur, None),
        ("EUR caps", eur_caps, &eur, Some(0.03)),
        (
            "USD",
            (
                curve(CURVES_2016, "USD-FedFunds"),
                Some(curve(CURVES_2016, "USD-LIBOR-3M")),
                usd_vols,
            ),
            &usd,
            Some(0.02),
        ),
        ("2012", (caps_2012.0.clone(), None, black_2012), &long, Some(0.01)),
        ("2012 smile", (caps_2012.0.clone(), None, smile_2012()), &long, Some(0.01)),
        ("2012 caps", caps_2012, &long, Some(0.01)),
    ] {
        let inputs = Inputs { discount, forward, vols, mean_reversion };
        let worst = assert_agree(
            &inputs,
            &|inputs| inputs.calibrate(trade, "").unwrap(),
            (trade, 1.0),
            name,
        );
        println!("{name}: the largest miss is {worst:.1e} of a ladder");
    }
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn the_markov_swap_model_reprices_the_2012_smile() {
    let (curve, smile) = (curve(CURVE_2012, "discount").build(), smile_2012().build());
    for (first, last) in [(2013, 2022), (2013, 2032), (2017, 2042)] {
        let dates: Vec<_> = (first..=last).map(|year| day(&format!("{year}-11-16"))).collect();
        let options = "kind=swap; mean_reversion=0.01; day_count=30/360";
        let model = Model::markov_functional(&curve, None, &smile, &dates, options).unwrap();
        let (report, mut worst) = (model.report().unwrap(), 0.0f64);
        let (fit, changed) = (report.table("fit").unwrap(), report.table("arbitrage").unwrap());
        for row in fit.rows() {
            let change = changed.rows().find(|other| (other[0], other[1]) == (row[0], row[3]));
            let expected = row[7] + change.map_or(0.0, |change| change[4]);
            let start = bermudan::Date::from_serial(row[0] as i32).unwrap();
            let options = format!(
                "exercise=european; side={}",
                if row[3] < row[4] { "receiver" } else { "payer" }
            );
            let european =
                Trade::swaption(start, dates[dates.len() - 1], &[1.0], &[row[3]], None, &options)
                    .unwrap();
            worst = worst.max((pricer(1e-8).price(&model, &european).unwrap() - expected).abs());
        }
        let (all, far) =
            (fit.rows().len(), changed.rows().filter(|row| row[8].abs() > 1e-4).count());
        println!(
            "{first} to {last}: {far} of {all} quotes changed by over 1 bp, and all met within {:.4} bp",
            1e4 * worst
        );
        assert!(worst < 1e-5 && 8 * far < all);
    }
}
