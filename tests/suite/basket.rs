//! The basket follows from a right's cash flows, however they were booked.

use bermudan::{Curve, Date, Model, Trade, Vols};

use crate::bumps::Inputs;
use crate::calibration::flat_vols;
use crate::random::Draw;
use crate::support::*;

const MODELS: [(&str, f64); 5] = [
    ("mean_reversion=0.03", 1e-6),
    ("model=markov-functional; kind=swap; mean_reversion=0.03", 1e-5),
    ("model=g2; mean_reversion=fit", 1e-5),
    ("model=black-karasinski; mean_reversion=0.03; rate_shift=0.03", 1e-5),
    ("model=lmm; shift=0.03", 2e-3),
];

/// A receiver of annual coupons between two years, with notice in each year of `notices`, written out.
fn written_out(notionals: &[f64], rates: &[f64], start: i32, notices: &[i32]) -> Trade {
    let mut rows = Vec::new();
    for &notice in notices {
        for (period, (notional, rate)) in
            (start..).zip(notionals.iter().zip(rates)).filter(|own| own.0 >= notice)
        {
            rows.push((year(notice), year(period), -notional));
            rows.push((year(notice), year(period + 1), notional * (1.0 + rate)));
        }
    }
    let [exercises, payments] =
        [0, 1].map(|i| rows.iter().map(|row| [row.0, row.1][i]).collect::<Vec<_>>());
    Trade::cashflows(&exercises, &payments, &rows.iter().map(|row| row.2).collect::<Vec<_>>(), "")
        .unwrap()
}

#[test]
fn two_bookings_of_the_same_cash_flows_have_one_price() {
    for seed in cases(40) {
        let mut draw = Draw::new(seed);
        draw.today = today();
        let (curve, mut vols) = (draw.curves(0.01).0.build(), draw.vols());
        vols.options = vols.options.replace("; convention=eur-euribor-6m", "");
        let (wait, first, periods) =
            (draw.pick(&[0, 0, 1, 3]), draw.rng.i32(1..4), draw.rng.i32(2..8));
        let (start, rate) = (first + wait, draw.between(0.02, 0.06));
        let (growth, step) = (draw.pick(&[0.0, 0.0, -0.12, 0.05]), draw.pick(&[0.0, 0.0, 0.002]));
        let notionals: Vec<f64> = (0..periods).map(|i| 1.0 + growth * f64::from(i)).collect();
        let rates: Vec<f64> = (0..periods).map(|i| rate + step * f64::from(i)).collect();
        let notices: Vec<i32> = [first].into_iter().chain(start + 1..start + periods).collect();
        let dates: Vec<Date> = notices.iter().copied().map(year).collect();
        let swaption = |start, notionals: &[f64], rates: &[f64]| {
            let end = year(first + wait + periods);
            Trade::swaption(year(start), end, notionals, rates, Some(&dates), "side=receiver")
                .unwrap()
        };
        let padded = |first: f64, rest: &[f64]| [&vec![first; wait as usize][..], rest].concat();
        let mut bookings = vec![
            swaption(start, &notionals, &rates),
            swaption(first, &padded(0.0, &notionals), &padded(rate, &rates)),
            written_out(&notionals, &rates, start, &notices),
        ];
        if wait == 0 {
            let (start, end) = (year(start - 1), year(start + periods));
            let (notionals, rates) =
                ([&[1.0][..], &notionals].concat(), [&[rate][..], &rates].concat());
            bookings.push(
                Trade::bond(start, end, &notionals, &rates, Some(&dates), &[1.0], "").unwrap(),
            );
        }
        // Simulation is slow, so only the first seeds have every model.
        let (options, tolerance) = MODELS[if seed < 15 { seed % 5 } else { seed % 2 } as usize];
        let value = |trade: &Trade| {
            let log = format!("{options} {wait} {growth} {step} {}", draw.log);
            let model = Model::calibrate(&curve, None, &vols.build(), trade, options).expect(&log);
            numbers("", &model, trade, ["option"])[0].abs()
        };
        let values: Vec<f64> = bookings.iter().map(value).collect();
        let agree = values.iter().all(|value| (value / values[0] - 1.0).abs() < tolerance);
        assert!(agree, "{options}: {values:?} {wait} {growth} {step}; {}", draw.log);
    }
}

fn european(start: i32, notionals: &[f64], notice: i32) -> Trade {
    let (end, strike) = (year(start + notionals.len() as i32), 0.04f64.exp_m1());
    Trade::swaption(year(start), end, notionals, &[strike], Some(&[year(notice)]), "side=receiver")
        .unwrap()
}

/// Exercising the long swap with the short ones against it is one way to use the right.
#[test]
fn a_zero_coupon_swaption_is_worth_at_least_the_standard_ones_that_it_is_made_of() {
    let (curve, vols, growth) = (flat_curve(0.04), flat_vols(0.008, "type=normal"), 0.04f64.exp());
    let value = |trade: &Trade| {
        price(&Model::calibrate(&curve, None, &vols, trade, "mean_reversion=0.03").unwrap(), trade)
    };
    let zero = Trade::cashflows(&[year(5); 2], &[year(5), year(25)], &[-1.0, growth.powi(20)], "")
        .unwrap();
    let standard = |tenor: i32| value(&european(5, &vec![1.0; tenor as usize], 5));
    let shorter: f64 =
        (1..20).map(|tenor| (growth.powi(tenor) - growth.powi(tenor - 1)) * standard(tenor)).sum();
    let bound = growth.powi(19) * standard(20) - shorter;
    assert_near(value(&zero) / bound, 1.0, 1e-6);

    // Fitted to the longest alone, Hull-White gives the shorter ones too much volatility, and breaks the bound.
    let longest = european(5, &[1.0; 20], 5);
    let model = Model::calibrate(&curve, None, &vols, &longest, "mean_reversion=0.03").unwrap();
    assert!(price(&model, &zero) < 0.985 * bound);
}

/// The quotes come from one model, which the calibration must then give back.
#[test]
fn with_two_factors_a_mid_curve_option_and_an_amortiser_keep_their_decorrelation() {
    let curve = flat_curve(0.04);
    let known = Model::g2(&curve, None, (0.03, 0.012), (0.6, 0.016), -0.8, "").unwrap();
    let tenors = [1, 2, 3, 4, 5, 6, 7];
    let quotes = tenors.map(|tenor| {
        let standard = at_the_money(2, tenor);
        standard
            .implied_vol(&curve, None, price_by("", &known, &standard).unwrap(), "type=normal")
            .unwrap()
    });
    let vols = Vols::new(&[2.0; 7], &tenors.map(f64::from), None, &quotes, "type=normal").unwrap();
    let shape = "model=g2; mean_reversion=0.03; second_mean_reversion=0.6; correlation=-0.8; vol_ratio=1.3333333333";
    for trade in [european(3, &[1.0; 2], 2), european(2, &[1.0, 0.4, 0.3, 0.2, 0.1, 0.1, 0.1], 2)] {
        let value = |options| {
            price_by("", &Model::calibrate(&curve, None, &vols, &trade, options).unwrap(), &trade)
                .unwrap()
        };
        let exact = price_by("", &known, &trade).unwrap();
        assert_near(value(shape) / exact, 1.0, 3e-4);
        assert!((value("mean_reversion=0.03") / exact - 1.0).abs() > 0.005);
    }
}

#[test]
fn in_the_libor_market_model_a_mid_curve_option_keeps_its_decorrelation() {
    let (curve, dates): (_, Vec<Date>) = (flat_curve(0.04), (2..=8).map(year).collect());
    let shape = "shift=0.5; hump=0, 0, 0, 0.015; correlation_decay=0.2";
    let known = Model::lmm_calibrate(&curve, None, None, None, &dates, shape).unwrap();
    let formula = |trade: &Trade| numbers("", &known, trade, ["approximate_europeans"])[0];
    let quotes = [4, 6].map(|tenor| {
        let standard = at_the_money(2, tenor);
        standard.implied_vol(&curve, None, formula(&standard), "type=normal").unwrap()
    });
    let vols = Vols::new(&[2.0; 2], &[4.0, 6.0], None, &quotes, "type=normal").unwrap();
    let trade = european(6, &[1.0; 2], 2);
    let value = |options: &str| {
        price_by("", &Model::calibrate(&curve, None, &vols, &trade, options).unwrap(), &trade)
            .unwrap()
    };
    assert_near(value(&format!("model=lmm; {shape}")) / formula(&trade), 1.0, 3e-3);
    assert!(value("mean_reversion=0.03") < 0.9 * formula(&trade));
}

#[test]
fn the_adjoint_follows_mid_curves_and_raw_cash_flows() {
    for mut draw in cases(12).map(Draw::new) {
        draw.today = today();
        let (discount, forward) = draw.curves(0.01);
        let inputs = Inputs { discount, forward, vols: draw.vols(), mean_reversion: Some(0.03) };
        let (notionals, rates) =
            ([1.0, 0.9, 1.1, 0.5], [0.03, 0.035, 0.04, draw.between(0.02, 0.06)]);
        let trade = match draw.rng.bool() {
            true => written_out(&notionals, &rates, 4, &[1, 4, 6]),
            false => {
                let (notices, options) = ([1, 2, 5].map(year), "side=payer; convention=usd-sofr");
                Trade::swaption(
                    later(year(4), 5),
                    later(year(8), 5),
                    &notionals,
                    &rates[..1],
                    Some(&notices),
                    options,
                )
                .unwrap()
            }
        };
        let build = |inputs: &Inputs| inputs.calibrate(&trade, "").unwrap();
        crate::bumps::assert_agree(&inputs, &build, (&trade, 1.0), &draw.log);
    }
}

#[test]
fn a_convention_that_is_missing_or_of_another_currency_is_warned_of() {
    let warnings = |quoted: &str, own: &str| {
        let (vols, trade) = (
            flat_vols(0.008, &format!("type=normal; {quoted}")),
            one_into_nine(&format!("side=payer; {own}")),
        );
        let model = Model::calibrate(&flat_curve(0.04), None, &vols, &trade, "mean_reversion=0.03")
            .unwrap();
        model.report().unwrap().warnings().join("\n")
    };
    assert!(warnings("convention=usd-sofr", "").contains("the trade has no convention"));
    assert!(warnings("convention=usd-sofr", "convention=eur-estr").contains("another currency's"));
    assert!(warnings("", "fixed_frequency=1M").contains("a fixed coupon every 1M"));
    assert_eq!(warnings("convention=eur-euribor-6m", "convention=eur-estr"), "");
    assert_eq!(warnings("", "convention=usd-sofr; fixed_frequency=1M"), "");
}

#[test]
fn an_overnight_future_ends_on_the_next_imm_date() {
    // Three months from 17 December are 17 March, but the third Wednesday is the 18th.
    let curve =
        Curve::bootstrap(today(), "future 2025-12-17", &[96.0], None, "convention=usd-sofr")
            .unwrap();
    let [start, end] = ["2025-12-17", "2026-03-18"].map(|date| curve.discount(day(date)).unwrap());
    assert_near((start / end - 1.0) * 360.0 / 91.0, 0.04, 1e-13);
}
