//! Short ways to build the objects that many tests need.

use bermudan::{Curve, Date, Model, Pricer, Trade, Vols};

pub fn day(text: &str) -> Date {
    text.parse().unwrap()
}

pub fn later(date: Date, days: i32) -> Date {
    Date::from_serial(date.serial() + days).unwrap()
}

pub fn today() -> Date {
    day("2025-01-15")
}

pub fn flat_curve(rate: f64) -> Curve {
    Curve::new(today(), &[day("2095-01-15")], &[rate], "values=zero; clock=30/360").unwrap()
}

pub fn hull_white(curve: &Curve) -> Model {
    Model::hull_white(curve, None, 0.03, &[], &[0.01], "").unwrap()
}

/// One year into nine at 4%, on a notional of 1. With `side=payer` this is S1.
pub fn one_into_nine(options: &str) -> Trade {
    Trade::swaption(day("2026-01-15"), day("2035-01-15"), &[1.0], &[0.04], None, options).unwrap()
}

pub fn pricer(accuracy: f64) -> Pricer {
    Pricer::new(&format!("accuracy={accuracy}")).unwrap()
}

pub fn price_by(options: &str, model: &Model, trade: &Trade) -> Result<f64, bermudan::Error> {
    Pricer::new(options)?.price(model, trade)
}

pub fn reported(model: &Model, name: &str) -> Vec<f64> {
    model.report().unwrap().values(name).unwrap()
}

/// The 15th of January, this many years from today.
pub fn year(count: i32) -> Date {
    day(&format!("{}-01-15", 2025 + count))
}

/// At the tightest accuracy.
pub fn price(model: &Model, trade: &Trade) -> f64 {
    pricer(1e-11).price(model, trade).unwrap()
}

pub fn measure(model: &Model, trade: &Trade, name: &str) -> Vec<f64> {
    let table = name.split('.').next().unwrap();
    pricer(1e-11).evaluate(model, trade, table).unwrap().values(name).unwrap()
}

/// The words of each line of a file that a tool wrote.
pub fn lines_of(file: &str) -> impl Iterator<Item = Vec<&str>> {
    file.lines().filter(|line| !line.starts_with('#')).map(|line| line.split(' ').collect())
}

pub fn largest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, value| value.abs().max(most))
}

/// How many random cases a test tries. `BERMUDAN_CASES` multiplies it, for a longer search.
pub fn cases(usual: u64) -> std::ops::Range<u64> {
    0..usual * std::env::var("BERMUDAN_CASES").map_or(1, |factor| factor.parse().unwrap())
}

#[track_caller]
pub fn assert_near(ours: f64, expected: f64, tolerance: f64) {
    let error = (ours - expected).abs();
    assert!(error <= tolerance, "{ours} against {expected}: {error:e} is over {tolerance:e}");
}

/// The 15th, this many months from today.
pub fn month(count: i32) -> Date {
    day(&format!("{}-{:02}-15", 2025 + count / 12, 1 + count % 12))
}

/// The values of each of some measures, by a pricer with these options.
#[track_caller]
pub fn measures<const N: usize>(
    options: &str,
    model: &Model,
    trade: &Trade,
    names: [&str; N],
) -> [Vec<f64>; N] {
    let report = Pricer::new(options).unwrap().evaluate(model, trade, &names.join(",")).unwrap();
    names.map(|name| report.values(name).unwrap())
}

#[track_caller]
pub fn numbers<const N: usize>(
    options: &str,
    model: &Model,
    trade: &Trade,
    names: [&str; N],
) -> [f64; N] {
    measures(options, model, trade, names).map(|values| values[0])
}

#[track_caller]
pub fn assert_all_near(ours: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(ours.len(), expected.len());
    ours.iter().zip(expected).for_each(|(&ours, &expected)| assert_near(ours, expected, tolerance));
}

#[track_caller]
pub fn assert_refused<T>(outcome: Result<T, bermudan::Error>, words: &str) {
    let message = outcome.err().expect("it should be refused").to_string();
    assert!(message.contains(words), "{message}");
}

/// A European payer, with its expiry and tenor in years, at the money on a curve at 4%.
pub fn at_the_money(expiry: i32, tenor: i32) -> Trade {
    let (start, end, strike) = (year(expiry), year(expiry + tenor), 0.04f64.exp_m1());
    Trade::swaption(start, end, &[1.0], &[strike], Some(&[start]), "side=payer").unwrap()
}

/// A curve at 4% with pillars within and beyond [`one_into_nine`].
pub fn curve_with_pillars() -> Curve {
    Curve::new(today(), &[1, 2, 5, 10, 12].map(year), &[0.04; 5], "values=zero; clock=30/360")
        .unwrap()
}

/// Normal quotes with a hump in the expiry, that fall with the tenor.
pub fn humped_matrix(shift: f64) -> Vols {
    let places = [1.0, 2.0, 3.0, 5.0, 7.0, 10.0];
    let (expiries, tenors): (Vec<f64>, Vec<f64>) =
        places.iter().flat_map(|&expiry| places.map(|tenor| (expiry, tenor))).unzip();
    let vol = |(expiry, tenor): (&f64, &f64)| {
        shift + 0.008 + 0.002 * expiry * (-0.4 * expiry).exp() - 0.00012 * tenor
    };
    Vols::new(
        &expiries,
        &tenors,
        None,
        &expiries.iter().zip(&tenors).map(vol).collect::<Vec<_>>(),
        "type=normal",
    )
    .unwrap()
}
