//! What one smile owes every model: convex prices, no jumps, and the quotes.

use bermudan::{Curve, Date, Model, Pricer, Trade, Vols};

use crate::bumps::{Inputs, assert_agree};
use crate::markets::{CUBES, Market};
use crate::random::{Draw, VolData};
use crate::support::*;

const BP: f64 = 1e-4;
const MODELS: [&str; 2] =
    ["mean_reversion=0.03", "model=markov-functional; kind=swap; mean_reversion=0.03"];

fn value(market: &Market, (curve, vols): (&Curve, &Vols), trade: &Trade, options: &str) -> f64 {
    let model =
        Model::calibrate(curve, market.forward.as_ref(), vols, trade, options).expect(&market.name);
    Pricer::new("").unwrap().price(&model, trade).expect(&market.name)
}

/// With its expiry and tenor in years.
fn swaption(market: &Market, (expiry, tenor): (i32, i32), strike: f64, options: &str) -> Trade {
    let start = later(market.today, 4).to_string();
    let after = |years: i32| -> Date {
        day(&format!(
            "{}{}",
            start[..4].parse::<i32>().unwrap() + years,
            start[4..].replace("-02-29", "-02-28")
        ))
    };
    let options = format!("{}; {options}", market.convention);
    Trade::swaption(after(expiry), after(expiry + tenor), &[1.0], &[strike], None, &options)
        .unwrap()
}

fn forward(market: &Market, vols: &Vols, place: (i32, i32)) -> f64 {
    let trade = swaption(market, place, 0.03, "side=payer; exercise=european");
    let model =
        Model::calibrate(&market.discount, market.forward.as_ref(), vols, &trade, MODELS[0]);
    reported(&model.expect(&market.name), "fit.forward")[0]
}

/// Receivers rise convexly out to 500 bp on each side. Returns how far apart the two models' are.
fn assert_convex(market: &Market, place: (i32, i32)) -> f64 {
    let vols = market.vols.build();
    let centre = forward(market, &vols, place);
    let [gaussian, markov] = MODELS.map(|options| {
        let receiver = |step: i32| {
            let trade = swaption(
                market,
                place,
                centre + 20.0 * BP * f64::from(step),
                "side=receiver; exercise=european",
            );
            value(market, (&market.discount, &vols), &trade, options)
        };
        let prices: Vec<f64> = (-25..=25).map(receiver).collect();
        // The default accuracy is 1e-8.
        let holds = |p: &[f64]| p[1] - p[0] > -2e-8 && p[0] - 2.0 * p[1] + p[2] > -4e-8;
        assert!(prices.windows(3).all(holds), "{} {place:?} {options}: {prices:?}", market.name);
        prices
    });
    let apart = largest(&gaussian.iter().zip(markov).map(|(a, b)| a - b).collect::<Vec<_>>());
    assert!(apart < 0.25 * BP, "{} {place:?}: the models are {apart:e} apart", market.name);
    apart
}

/// Scans from -1 to 1, and closes in on the step that is least like its neighbours. Returns what is left of it.
fn largest_jump(steps: i32, price: impl Fn(f64) -> f64) -> f64 {
    let points: Vec<(f64, f64)> =
        (-steps..=steps).map(|i| f64::from(i) / f64::from(steps)).map(|x| (x, price(x))).collect();
    let oddness = |p: &&[(f64, f64)]| (p[3].1 - 3.0 * p[2].1 + 3.0 * p[1].1 - p[0].1).abs();
    let odd = points.windows(4).max_by(|a, b| oddness(a).total_cmp(&oddness(b))).unwrap();
    let (mut low, mut high) = (odd[1], odd[2]);
    let mut slope = (odd[3].1 - odd[2].1 + odd[1].1 - odd[0].1) / (2.0 * (high.0 - low.0));
    let excess = |a: (f64, f64), b: (f64, f64), slope: f64| (b.1 - a.1 - slope * (b.0 - a.0)).abs();
    for _ in 0..14 {
        let middle = 0.5 * (low.0 + high.0);
        let middle = (middle, price(middle));
        let (kept, dropped) = match excess(low, middle, slope) > excess(middle, high, slope) {
            true => ((low, middle), (middle, high)),
            false => ((middle, high), (low, middle)),
        };
        ((low, high), slope) = (kept, (dropped.1.1 - dropped.0.1) / (dropped.1.0 - dropped.0.0));
    }
    excess(low, high, slope)
}

/// As the curves move by 30 bp, and as one quote moves by a tenth. Returns the largest jump.
fn assert_no_jump(
    market: &Market,
    (place, offset): ((i32, i32), f64),
    quote: usize,
    steps: i32,
) -> f64 {
    let vols = market.vols.build();
    let side = if offset < 0.0 { "side=receiver" } else { "side=payer" };
    let trade = swaption(market, place, forward(market, &vols, place) + offset, side);
    let of_model = |options: &str| {
        let by_curve = |x: f64| {
            let shifted = |curve: &Curve| curve.shifted(None, &[30.0 * BP * x], "").unwrap();
            let moved = Market { forward: market.forward.as_ref().map(shifted), ..market.clone() };
            value(&moved, (&shifted(&market.discount), &vols), &trade, options)
        };
        let by_quote = |x: f64| {
            let mut moved = market.vols.clone();
            moved.vols[quote] *= 1.0 + 0.1 * x;
            value(market, (&market.discount, &moved.build()), &trade, options)
        };
        let jumps = [largest_jump(steps, by_curve), largest_jump(steps, by_quote)];
        assert!(
            largest(&jumps) < 0.01 * BP,
            "{} {place:?} {offset} {options}: {jumps:?}",
            market.name
        );
        largest(&jumps)
    };
    largest(&MODELS.map(of_model))
}

#[test]
fn the_search_for_a_jump_finds_one() {
    assert_near(largest_jump(10, |x| x.exp() + if x > 0.337 { 0.01 } else { 0.0 }), 0.01, 1e-6);
    assert!(largest_jump(10, |x| (x - 0.337).abs()) < 2e-5);
}

/// Random curves, and smiles with noise that leaves arbitrage in most.
fn noisy_market(draw: &mut Draw) -> Market {
    let ((discount, forward), level) = (draw.curves(0.015), draw.between(0.006, 0.011));
    let (law, units) = draw.pick(&[("type=normal", 1.0), ("type=black; shift=0.01", 18.0)]);
    let smile = draw.pick(&["spline", "spline", "sabr"]);
    let mut vols =
        VolData { options: format!("{law}; strikes=offset; smile={smile}"), ..VolData::default() };
    for (expiry, tenor) in [(1.0, 2.0), (1.0, 10.0), (6.0, 2.0), (6.0, 10.0)] {
        for offset in [-0.02, -0.01, -0.005, -0.0025, 0.0, 0.0025, 0.005, 0.01, 0.02] {
            vols.expiries.push(expiry);
            vols.tenors.push(tenor);
            vols.strikes.get_or_insert_default().push(offset);
            vols.vols.push(
                units
                    * level
                    * (1.0 + 2.0 * offset + 200.0 * offset * offset + draw.between(-0.03, 0.03)),
            );
        }
    }
    Market::new(&format!("{} {}", vols.options, draw.log), (discount, forward), vols, "")
}

#[test]
fn europeans_are_monotone_and_convex_in_the_strike() {
    for mut draw in cases(24).map(Draw::new) {
        assert_convex(&noisy_market(&mut draw), (draw.rng.i32(1..9), draw.rng.i32(1..12)));
    }
}

#[test]
fn no_price_jumps_as_a_curve_or_one_quote_moves() {
    for mut draw in cases(12).map(Draw::new) {
        let (market, place) = (noisy_market(&mut draw), (draw.rng.i32(1..4), draw.rng.i32(2..6)));
        assert_no_jump(&market, (place, draw.between(-0.02, 0.02)), draw.rng.usize(..36), 10);
    }
}

#[test]
fn the_adjoint_follows_repaired_and_fitted_smiles() {
    for mut draw in cases(8).map(Draw::new) {
        let (market, (discount, forward)) = (noisy_market(&mut draw), draw.curves(0.005));
        let trade = swaption(
            &market,
            (2, 4),
            discount.zeros[5] + draw.between(-0.01, 0.02),
            "side=receiver",
        );
        let inputs = Inputs { discount, forward, vols: market.vols, mean_reversion: Some(0.03) };
        assert_agree(
            &inputs,
            &|inputs| inputs.calibrate(&trade, "").unwrap(),
            (&trade, 1.0),
            &market.name,
        );
    }
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn on_every_real_cube_prices_are_convex_and_do_not_jump_and_the_models_agree() {
    for market in CUBES
        .map(|(date, currency)| Market::cube(date, currency))
        .into_iter()
        .chain([Market::eur_2012(true)])
    {
        let apart = [(1, 1), (1, 10), (2, 7), (3, 12), (5, 5), (10, 20), (20, 10)]
            .map(|place| assert_convex(&market, place));
        let VolData { expiries, tenors, strikes, .. } = &market.vols;
        let quote = |offset: f64| {
            let distance = |&i: &usize| {
                (expiries[i] - 5.0).abs()
                    + (tenors[i] - 5.0).abs()
                    + (strikes.as_ref().unwrap()[i] - offset).abs()
            };
            (0..expiries.len()).min_by(|a, b| distance(a).total_cmp(&distance(b))).unwrap()
        };
        let jumps = [-0.05, -0.02, -0.005, 0.0, 0.01, 0.05]
            .map(|offset| assert_no_jump(&market, ((1, 9), offset), quote(offset), 15));
        println!(
            "{}: Europeans {:.1e} bp apart, and jumps of {:.1e} bp",
            market.name,
            largest(&apart) / BP,
            largest(&jumps) / BP
        );
    }
}

/// That of a European on [`flat_curve`] at 4%, two years into five.
fn implied(vols: &Vols, strike: f64, law: &str) -> f64 {
    let side = if strike < 0.04 { "receiver" } else { "payer" };
    let options = format!("side={side}; exercise=european");
    let (curve, trade) = (
        flat_curve(0.04),
        Trade::swaption(year(2), year(7), &[1.0], &[strike], None, &options).unwrap(),
    );
    let model = Model::calibrate(&curve, None, vols, &trade, MODELS[0]).unwrap();
    trade.implied_vol(&curve, None, price(&model, &trade), law).unwrap()
}

#[test]
fn a_table_of_sabrs_parameters_gives_quantlibs_volatilities() {
    // QuantLib's shiftedSabrVolatility. Its normal one is another expansion, which agrees to a thousandth.
    let black = [0.1900257049549058, 0.15284199798079226, 0.1373217482988108, 0.13939127373253798];
    let normal =
        [0.009421462445284249, 0.00882759615444651, 0.008952995660512995, 0.010364188496741422];
    for (kind, law, expected, share) in
        [("black", "type=black; shift=0.02", black, 1e-5), ("normal", "type=normal", normal, 2e-3)]
    {
        let vols = Vols::sabr(
            &[2.0],
            &[5.0],
            [&[0.035], &[0.5], &[-0.2], &[0.35]],
            &format!("type={kind}; shift=0.02"),
        )
        .unwrap();
        for (strike, expected) in [0.02, 0.035, 0.05, 0.07].into_iter().zip(expected) {
            assert_near(implied(&vols, strike, law), expected, share * expected);
        }
    }
}

#[test]
fn sabr_is_free_of_arbitrage_where_its_formula_is_not() {
    // At low strikes and long expiries Hagan's formula has a negative density.
    let (curve, vols) = (
        flat_curve(0.02),
        Vols::sabr(&[20.0], &[5.0], [&[0.04], &[0.5], &[-0.2], &[0.45]], "type=black").unwrap(),
    );
    let receiver = |step: i32| {
        let strike = 5.0 * BP * f64::from(step);
        let trade = Trade::swaption(
            year(20),
            year(25),
            &[1.0],
            &[strike],
            None,
            "side=receiver; exercise=european",
        )
        .unwrap();
        price(&Model::calibrate(&curve, None, &vols, &trade, MODELS[0]).unwrap(), &trade)
    };
    let prices: Vec<f64> = (-20..60).map(receiver).collect();
    assert!(prices.windows(3).all(|p| p[1] > p[0] && p[0] + p[2] > 2.0 * p[1]), "{prices:?}");
    assert!(vols.smiles(&curve, None, "").unwrap().warnings()[0].contains("arbitrage"));
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn sabr_fits_the_dollar_smile_as_an_independent_search_does() {
    let Market { discount, mut vols, .. } = Market::cube("2025-09-30", "usd");
    vols.options += "; smile=sabr";
    let report = vols.build().smiles(&discount, None, "").unwrap();
    let row = report.table("sabr").unwrap().rows().find(|row| row[..2] == [5.0, 5.0]).unwrap();
    for (ours, theirs) in [(row[2], 0.008068), (row[4], 0.3651), (row[5], 0.3454)] {
        assert_near(ours, theirs, 2e-3 * theirs);
    }
    assert!(row[7] < 0.75 * BP, "{row:?}");
}

#[test]
fn the_wings_do_not_depend_on_the_type_of_the_quotes() {
    let (offsets, forward) = ([-0.02, -0.01, 0.0, 0.01, 0.02], 0.04f64.exp_m1());
    let smile = |vols: &[f64], law: &str| {
        Vols::new(&[2.0; 5], &[5.0; 5], Some(&offsets), vols, &format!("{law}; strikes=offset"))
            .unwrap()
    };
    let normal = smile(&[0.0088, 0.0082, 0.008, 0.0084, 0.0092], "type=normal");
    let black = smile(
        &offsets.map(|offset| implied(&normal, forward + offset, "type=black")),
        "type=black",
    );
    for strike in [-0.01, 0.0, 0.012, 0.035, 0.08, 0.1] {
        assert_near(
            implied(&black, strike, "type=normal"),
            implied(&normal, strike, "type=normal"),
            1e-9,
        );
    }
}

#[test]
fn a_black_quote_that_means_nothing_leaves_the_other_prices_alone() {
    let offsets = [-0.05, -0.039, -0.03, -0.01, 0.0, 0.01];
    let smile = |wild: f64| {
        Vols::new(
            &[2.0; 6],
            &[5.0; 6],
            Some(&offsets),
            &[wild, wild, 0.36, 0.23, 0.2, 0.19],
            "type=black; strikes=offset",
        )
        .unwrap()
    };
    for strike in [0.0, 0.01, 0.02, 0.035] {
        assert_near(
            implied(&smile(2.5), strike, "type=normal"),
            implied(&smile(9.0), strike, "type=normal"),
            1e-12,
        );
    }
    assert_near(implied(&smile(2.5), 0.04f64.exp_m1() - 0.03, "type=black"), 0.36, 1e-7);
}
