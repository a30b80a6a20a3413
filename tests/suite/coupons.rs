//! Floors, caps and overnight rates; straddles and par-yield settlement.

use bermudan::{Curve, Date, Model, Pricer, Trade, Vols};

use crate::bumps::{Inputs, assert_agree};
use crate::random::{Draw, Terms, VolData};
use crate::support::*;

/// Two factors that move as one, and a grid in two states.
pub fn hull_white_in_other_forms(curve: &Curve) -> [Model; 2] {
    [
        Model::g2(curve, None, (0.03, 0.008), (0.03, 0.006), 0.0, "").unwrap(),
        Model::ritchken_sankarasubramanian(curve, None, 0.03, &[], &[0.01], "elasticity=0")
            .unwrap(),
    ]
}

fn unseasoned(draw: &mut Draw) -> Terms {
    let mut terms = draw.terms(9, false);
    if terms.start < later(draw.today, 10) {
        terms = Terms {
            start: later(draw.today, 30),
            notionals: vec![1.0],
            rates: vec![0.03],
            ..terms
        };
    }
    terms
}

fn coupon_terms(draw: &mut Draw, terms: &Terms) -> String {
    let strike = draw.between(0.0, 0.06);
    let is_overnight = ["sofr", "sonia", "saron"].iter().any(|own| terms.options.contains(own));
    let daily = draw.pick(&[
        "",
        "float_rate=averaged",
        "lookback=5",
        "lookback=2; observation_shift=true",
        "lockout=2",
    ]);
    let formulas = [
        format!("floor={strike}"),
        format!("cap={strike}; gearing=1.3; spread=-0.004"),
        format!("floor={strike}; cap={}", strike + 0.015),
        format!("gearing=-1; spread={}; floor=0", strike + 0.02),
    ];
    let own =
        format!("{}; {}", formulas[draw.rng.usize(..4)], if is_overnight { daily } else { "" });
    draw.log += &own;
    own
}

fn swap(terms: &Terms, options: &str) -> Trade {
    let Terms { start, end, notionals, rates, .. } = terms;
    Trade::cancellable_swap(
        *start,
        *end,
        notionals,
        rates,
        None,
        &format!("{}; {options}", terms.options),
    )
    .unwrap()
}

#[test]
fn a_far_floor_is_no_floor_and_a_floor_at_the_cap_is_a_fixed_coupon() {
    for seed in cases(60) {
        let mut draw = Draw::new(seed);
        let (model, terms, side) =
            (draw.model(), unseasoned(&mut draw), draw.pick(&["side=payer", "side=receiver"]));
        let is_swap = draw.one_in(3);
        let with = |own: &str| {
            let options = format!("{side}; {own}");
            price(
                &model,
                &if is_swap { swap(&terms, &options) } else { terms.swaption(None, &options) },
            ) / terms.scale()
        };
        let (plain, fixed) = (with(""), with("gearing=0; spread=0.03"));
        let pairs = [
            (with("floor=-0.9; cap=0.95"), plain),
            (with("floor=0.03; cap=0.03"), fixed),
            (with("floor=0.03; cap=0.0300000001"), fixed),
        ];
        assert!(pairs.iter().all(|own| (own.0 - own.1).abs() < 3e-9), "{pairs:?} {}", draw.log);
    }
}

#[test]
fn a_european_straddle_is_a_payer_and_a_receiver_and_their_difference_is_the_swap() {
    for seed in cases(60) {
        let mut draw = Draw::new(seed);
        let (model, terms) = (draw.model(), unseasoned(&mut draw));
        let own = coupon_terms(&mut draw, &terms);
        let of = |side: &str, style: &str| {
            price(&model, &terms.swaption(None, &format!("side={side}; exercise={style}; {own}")))
        };
        let [payer, receiver, straddle] =
            ["payer", "receiver", "straddle"].map(|side| of(side, "european"));
        let host = measure(&model, &swap(&terms, &format!("side=payer; {own}")), "host")[0];
        let misses =
            [payer + receiver - straddle, payer - receiver - host].map(|own| own / terms.scale());
        assert!(largest(&misses) < 1e-9, "{misses:?} {}", draw.log);
        // One exercise serves for either side.
        let [payer, receiver, either] =
            ["payer", "receiver", "straddle"].map(|side| of(side, "bermudan"));
        let slack = 1e-9 * terms.scale();
        assert!(
            payer.max(receiver).max(straddle) <= either + slack
                && either <= payer + receiver + slack,
            "{}",
            draw.log
        );
    }
}

#[test]
fn the_default_accuracy_holds_and_a_tree_agrees() {
    for seed in cases(60) {
        let mut draw = Draw::new(seed);
        let (model, terms) = (draw.model(), unseasoned(&mut draw));
        let own = if seed % 5 == 0 && terms.rates.len() == 1 {
            "settlement=par-yield-cash".into()
        } else {
            coupon_terms(&mut draw, &terms)
        };
        let trade = terms.swaption(
            None,
            &format!("side={}; {own}", draw.pick(&["payer", "receiver", "straddle"])),
        );
        let exact = price(&model, &trade);
        let miss =
            |options| (price_by(options, &model, &trade).unwrap() - exact).abs() / terms.scale();
        assert!(miss("") < 1e-8, "{} {}", miss(""), draw.log);
        if reported(&model, "vols").len() == 1 {
            assert!(
                miss("method=tree; steps=600") < 1e-4,
                "{} {}",
                miss("method=tree; steps=600"),
                draw.log
            );
        }
    }
}

fn caplet_quotes(vols: &[f64]) -> Vols {
    Vols::new(
        &[1.0, 1.0, 8.0, 8.0],
        &[0.5; 4],
        Some(&[0.0, 0.06, 0.0, 0.06]),
        vols,
        "type=normal; quotes=caplet; strikes=absolute",
    )
    .unwrap()
}

#[test]
fn the_adjoint_agrees_with_bumps() {
    for seed in cases(24) {
        let mut draw = Draw::new(seed);
        let ((discount, forward), terms) = (draw.curves(-0.01), unseasoned(&mut draw));
        let own = if seed % 6 == 0 && terms.rates.len() == 1 {
            "settlement=par-yield-cash".into()
        } else {
            coupon_terms(&mut draw, &terms)
        };
        let trade = match seed % 3 {
            1 => swap(&terms, &format!("side=payer; cancelled_by=counterparty; {own}")),
            _ => terms.swaption(
                None,
                &format!("side={}; {own}", draw.pick(&["payer", "receiver", "straddle"])),
            ),
        };
        let vols = VolData {
            vols: vec![0.009, 0.011, 0.008, 0.0085, 0.009, 0.0095],
            ..VolData::default()
        };
        let (inputs, step) = (
            Inputs { discount, forward, vols, mean_reversion: Some(0.03) },
            later(draw.today, 900),
        );
        let build = |own: &Inputs| {
            let (forward, (vols, caplets)) =
                (own.forward.as_ref().map(|own| own.build()), own.vols.vols.split_at(2));
            let model = Model::hull_white(
                &own.discount.build(),
                forward.as_ref(),
                own.mean_reversion.unwrap(),
                &[step],
                vols,
                "",
            )
            .unwrap();
            if seed % 2 == 0 { model } else { model.with_caplets(&caplet_quotes(caplets)).unwrap() }
        };
        // An average sums thousands of small differences, so its prices have ten times the rounding.
        let noise = terms.scale() * if own.contains("averaged") { 10.0 } else { 1.0 };
        assert_agree(&inputs, &build, (&trade, noise), &draw.log);
    }
}

pub fn every_model(curve: &Curve, trade: &Trade) -> Vec<(&'static str, Model)> {
    let (a, vols) = ("mean_reversion=0.03", humped_matrix(0.0));
    let kinds = [
        ("hull-white", a),
        ("black-karasinski", a),
        ("black-derman-toy", ""),
        ("markov-functional", "kind=swap; mean_reversion=0.03"),
        ("ritchken-sankarasubramanian", "elasticity=0.5; mean_reversion=0.03"),
        ("g2", a),
        ("lmm", ""),
    ];
    kinds
        .map(|(name, own)| {
            (
                name,
                Model::calibrate(curve, None, &vols, trade, &format!("model={name}; {own}"))
                    .expect(name),
            )
        })
        .into()
}

/// Bachelier's value of the floorlets of a swap from the first year to the sixth, each of half a year.
fn floorlets(curve: &Curve, strike: f64, vol: f64) -> f64 {
    let floorlet = |half: i32| {
        let [start, end] = [half, half + 1].map(|half| curve.discount(month(6 * half)).unwrap());
        let (gain, deviation) =
            (strike - 2.0 * (start / end - 1.0), vol * (0.5 * f64::from(half)).sqrt());
        let below = 0.5 * libm::erfc(-gain / deviation / 2f64.sqrt());
        0.5 * end
            * (gain * below
                + deviation * (-0.5 * (gain / deviation).powi(2)).exp()
                    / std::f64::consts::TAU.sqrt())
    };
    (2..12).map(floorlet).sum()
}

#[test]
fn with_caplet_quotes_a_floor_has_its_market_value_in_every_model() {
    let (curve, terms) =
        (curve_with_pillars(), "side=payer; float_frequency=6M; float_day_count=30/360");
    let trade = |own: &str| {
        Trade::cancellable_swap(
            year(1),
            year(6),
            &[1.0],
            &[0.045],
            None,
            &format!("{terms}; {own}"),
        )
        .unwrap()
    };
    let (floored, caplets) = (trade("floor=0.035"), caplet_quotes(&[0.011; 4]));
    let (expected, mut prices) = (
        measure(&hull_white(&curve), &trade(""), "host")[0] + floorlets(&curve, 0.035, 0.011),
        Vec::new(),
    );
    for (name, model) in every_model(&curve, &floored) {
        let warnings = |model: &Model| {
            Pricer::new("").unwrap().evaluate(model, &floored, "host").unwrap().warnings().join("")
        };
        let adjusted = model.with_caplets(&caplets).unwrap();
        assert!(
            warnings(&model).contains("own volatility")
                && !warnings(&adjusted).contains("own volatility")
        );
        let [host, price] = numbers("", &adjusted, &floored, ["host", "price"]);
        assert!((host - expected).abs() < 1e-7, "{name}: {host} against {expected}");
        prices.push(price);
    }
    assert_all_near(&prices, &[prices[0]; 7], 1.5e-3);

    let model =
        Model::calibrate(&curve, None, &humped_matrix(0.0), &floored, "mean_reversion=0.03")
            .unwrap()
            .with_caplets(&caplets)
            .unwrap();
    let vega = Pricer::new("").unwrap().evaluate(&model, &floored, "vega").unwrap();
    assert_eq!(vega.table("vega").unwrap().labels()[36], "caplet 1Y x 6M @ 0");
    assert_all_near(
        &vega.values("vega").unwrap(),
        &measures("risk=bump", &model, &floored, ["vega"])[0],
        1e-8,
    );
    assert!(vega.values("vega").unwrap()[36..].iter().all(|&own| own > 1e-6));
}

#[test]
fn other_forms_of_hull_white_and_its_simulation_give_its_prices() {
    let curve = flat_curve(0.04);
    let (model, others) = (hull_white(&curve), hull_white_in_other_forms(&curve));
    for own in [
        "side=payer; floor=0.035; float_frequency=6M",
        "side=receiver; cap=0.045; float_rate=compounded",
        "side=payer; float_rate=averaged",
        "side=straddle; settlement=par-yield-cash",
    ] {
        let trade = Trade::swaption(year(1), year(6), &[1.0], &[0.042], None, own).unwrap();
        let exact = price(&model, &trade);
        for other in &others {
            let ours = price_by("", other, &trade).unwrap();
            assert!((ours - exact).abs() < 5e-6, "{own}: {ours} against {exact}");
        }
        for model in [&model, &others[0]] {
            let [ours, error] = numbers("method=monte-carlo", model, &trade, ["price", "error"]);
            assert!((ours - exact).abs() < 4.0 * error + 6e-5, "{own}: {ours} against {exact}");
        }
    }
}

#[test]
fn every_model_keeps_the_parities() {
    let (curve, plain) = (curve_with_pillars(), one_into_nine("side=payer; exercise=european"));
    for (name, model) in every_model(&curve, &one_into_nine("side=payer")) {
        let of = |own: &str| {
            price_by("", &model, &one_into_nine(&format!("exercise=european; {own}"))).expect(name)
        };
        let slack = if name == "lmm" { 3e-4 } else { 1e-5 };
        let [payer, receiver, straddle] =
            ["payer", "receiver", "straddle"].map(|side| of(&format!("side={side}; floor=0.035")));
        let swap = Trade::cancellable_swap(
            year(1),
            year(10),
            &[1.0],
            &[0.04],
            None,
            "side=payer; floor=0.035",
        )
        .unwrap();
        let physical = price_by("", &model, &plain).unwrap();
        let misses = [
            payer + receiver - straddle,
            payer - receiver - numbers("", &model, &swap, ["host"])[0],
            of("side=payer; floor=-0.5") - physical,
        ];
        assert!(largest(&misses) < slack, "{name}: {misses:?}");
        assert!(
            (of("side=payer; settlement=par-yield-cash") / physical - 1.0).abs() < 0.015,
            "{name}"
        );
    }
}

#[test]
fn what_cannot_take_a_floor_says_so() {
    let (curve, floored) = (flat_curve(0.04), one_into_nine("side=payer; floor=0.02"));
    let grid = Model::calibrate(
        &curve,
        None,
        &humped_matrix(0.0),
        &floored,
        "model=markov-functional; kind=swap; mean_reversion=0",
    )
    .unwrap();
    assert_refused(price_by("method=monte-carlo", &grid, &floored), "cannot take a floor or a cap");
    assert_refused(
        price_by("scheme=canary", &hull_white(&curve), &floored),
        "cannot take a floor or a cap",
    );
    for (option, feature) in [
        ("float_rate=cms", "CMS coupons"),
        ("range_accrual=true", "range accruals"),
        ("daily_floor=0", "daily floors"),
        ("make_whole_spread=0.002", "make-whole calls"),
    ] {
        assert_refused(
            Trade::swaption(
                year(1),
                year(5),
                &[1.0],
                &[0.04],
                None,
                &format!("side=payer; {option}"),
            ),
            feature,
        );
    }
}

#[test]
fn overnight_coupons_are_quantlibs_with_their_fixings() {
    for row in lines_of(include_str!("../data/quantlib_overnight.txt")) {
        let [today, start, end] = [0, 1, 2].map(|i| day(row[i]));
        let kind = if row[3] == "1" { "averaged" } else { "compounded" };
        let options = format!(
            "side=payer; convention=usd-sofr; first_exercise=1990-01-01; float_rate={kind}; lookback={}; lockout={}; observation_shift={}",
            row[4], row[5], row[6]
        );
        let past: Vec<Date> = (-120..0).map(|days| later(today, days)).collect();
        let rates: Vec<f64> =
            past.iter().map(|date| 0.03 + f64::from(date.serial() % 50) * 1e-4).collect();
        let curve = Curve::new(today, &[day("2095-01-15")], &[0.04], "values=zero").unwrap();
        let model = Model::hull_white(&curve, None, 0.03, &[], &[1e-6], "").unwrap();
        let rate = |own: &str| {
            let swap = Trade::cancellable_swap(
                start,
                end,
                &[1.0],
                &[0.0],
                None,
                &format!("{options}; {own}"),
            )
            .unwrap();
            measure(&model, &swap.with_fixings(&past, &rates).unwrap(), "cashflows.rate")[1]
        };
        assert!((rate("") - row[7].parse::<f64>().unwrap()).abs() < 1e-11, "{} {row:?}", rate(""));
        assert_near(rate("floor=0.045"), 0.045, 1e-11);
    }
}

#[test]
fn a_later_payment_of_cash_or_of_a_fee_is_discounted() {
    let model = Model::hull_white(&flat_curve(0.04), None, 0.03, &[], &[1e-6], "").unwrap();
    let european = |own: &str| {
        Trade::swaption(
            year(1),
            year(6),
            &[1.0],
            &[0.02],
            None,
            &format!("side=payer; exercise=european; {own}"),
        )
        .unwrap()
    };
    let [now, later] = ["", "settlement_dates=2027-01-15"]
        .map(|own| price(&model, &european(&format!("settlement=par-yield-cash; {own}"))));
    // On a flat curve the par yield is the curve's own rate.
    assert_all_near(&[now, later], &[price(&model, &european("")), now * (-0.04f64).exp()], 1e-9);
    assert_near(
        price(&model, &european("fee_dates=2028-01-15").with_fees(&[0.01]).unwrap()),
        now - 0.01 * (-0.12f64).exp(),
        1e-9,
    );
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn floors_and_quoted_bonds_work_on_real_markets() {
    use crate::markets::*;
    let older = [Market::eur_2012(true), Market::eur_2016(), Market::usd_2016()];
    for market in
        older.into_iter().chain(CUBES.map(|(date, currency)| Market::cube(date, currency)))
    {
        let (start, end, vols) =
            (later(market.today, 370), later(market.today, 4020), market.vols.build());
        let fitted = |trade: &Trade| {
            Model::calibrate(
                &market.discount,
                market.forward.as_ref(),
                &vols,
                trade,
                "mean_reversion=0.03",
            )
            .unwrap()
        };
        let floored = Trade::swaption(
            start,
            end,
            &[1.0],
            &[0.02],
            None,
            &format!("side=payer; floor=0.005; {}", market.convention),
        )
        .unwrap();
        let model = fitted(&floored);
        let [ours, vega] = measures("", &model, &floored, ["price", "vega"]);
        assert_near(ours[0], price(&model, &floored), 1e-8);
        assert_near(ours[0], price_by("method=tree; steps=1000", &model, &floored).unwrap(), 5e-5);
        // A cube has thousands of quotes to bump.
        if market.vols.strikes.is_none() {
            assert_all_near(
                &vega,
                &measures("risk=bump", &model, &floored, ["vega"])[0],
                5e-3 * largest(&vega),
            );
        }

        if market.name == Market::eur_2016().name {
            let caplets = caps()[0]
                .2
                .build()
                .strip_caplets(&market.discount, market.forward.as_ref(), "")
                .unwrap();
            let [up, down] = [1e-6, -1e-6].map(|step| {
                let moved = caplets.shifted(None, None, &[step], "change=absolute").unwrap();
                price(&model.with_caplets(&moved).unwrap(), &floored)
            });
            let all = measure(&model.with_caplets(&caplets).unwrap(), &floored, "vega");
            assert_near(all[vega.len()..].iter().sum::<f64>() / (50.0 * (up - down)), 1.0, 2e-3);
        }

        let bond = Trade::bond(
            later(start, -500),
            end,
            &[100.0],
            &[0.04],
            None,
            &[102.0],
            "convention=eur-corporate; quoted_price=97",
        )
        .unwrap();
        let [clean, oas, z_spread, duration] = numbers(
            "",
            &fitted(&bond),
            &bond,
            ["clean_price", "oas", "z_spread", "effective_duration"],
        );
        assert!(
            (clean - 97.0).abs() < 1e-7 && oas < z_spread && (0.5..11.0).contains(&duration),
            "{}",
            market.name
        );
    }
}
