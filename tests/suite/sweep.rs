//! Every model on ordinary trades and real markets. None is refused, and the Europeans that a
//! model's own method prices are the quotes that its report calls met.

use std::time::Instant;

use bermudan::{Date, Error, Model, Pricer, Trade, Vols};
use fastrand::Rng;

use crate::markets::Market;
use crate::support::*;

const TRADES: u64 = 210;
const NOTIONAL: f64 = 1e4;

struct Case<'a> {
    market: &'a Market,
    vols: &'a Vols,
    trade: Trade,
    strike: f64,
    /// What a lognormal model adds to its rates.
    shift: f64,
    log: String,
}

/// A quote of one of the trade's own Europeans, as the price of the trade's side.
struct Quote {
    right: usize,
    price: f64,
    reported: f64,
    met: bool,
}

fn months_after(date: Date, months: i32) -> Date {
    let text = date.to_string();
    let [year, month, of_month] =
        [0..4, 5..7, 8..10].map(|part| text[part].parse::<i32>().unwrap());
    let months = 12 * year + month - 1 + months;
    day(&format!("{}-{:02}-{:02}", months / 12, 1 + months % 12, of_month.min(28)))
}

impl<'a> Case<'a> {
    fn new(seed: u64, (market, vols): &'a (Market, Vols)) -> Self {
        let mut rng = Rng::with_seed(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
        let (today, years) =
            (market.today, rng.choice([2, 3, 4, 5, 5, 7, 7, 9, 10, 10, 14, 20]).unwrap());
        // New, seasoned, or seasoned and days before a notice.
        let (start, age) = match (rng.u32(..4), rng.i32(1..4)) {
            (0 | 1, _) => {
                (months_after(later(today, 4), rng.choice([6, 12, 12, 24, 60]).unwrap()), 0)
            }
            (2, age) => (months_after(later(today, rng.i32(20..340)), -12 * age), age),
            (_, age) => (months_after(later(today, rng.i32(5..12)), -12 * age), age),
        };
        let end = months_after(start, 12 * (years + age));
        let discount =
            |date| market.forward.as_ref().unwrap_or(&market.discount).discount(date).unwrap();
        let live: Vec<f64> =
            (age..=age + years).map(|i| discount(months_after(start, 12 * i))).collect();
        let forward = (live[0] - live[live.len() - 1]) / live[1..].iter().sum::<f64>();
        let offset =
            rng.choice([0.0, 0.0, 0.002, -0.002, 0.005, -0.005, 0.01, -0.01, 0.02, -0.02, 0.03]);
        let strike = (1e4 * (forward + offset.unwrap()).max(0.001)).round() / 1e4;
        let periods =
            (years + age) * if market.convention.contains("fixed_frequency=6M") { 2 } else { 1 };
        let notionals: Vec<f64> = match rng.u32(..4) {
            0 => (0..periods)
                .map(|i| NOTIONAL * f64::from(periods - i) / f64::from(periods))
                .collect(),
            _ => vec![NOTIONAL],
        };
        let side = if rng.bool() { "payer" } else { "receiver" };
        let options = format!("side={side}; {}", market.convention);
        // Both of the older euro curves have a negative forward rate.
        let least = match &market.name[..8] {
            "2016 EUR" => 0.02,
            "2012 EUR" => 0.005,
            _ => 0.0,
        };
        let shift = if rng.bool() { 0.02 } else { least };
        let amortising = if notionals.len() > 1 { "amortising " } else { "" };
        Self {
            market,
            vols,
            trade: Trade::swaption(start, end, &notionals, &[strike], None, &options).unwrap(),
            strike,
            shift,
            log: format!(
                "seed {seed}, {}: {amortising}{side} at {strike} from {start} to {end}, shift {shift}",
                market.name
            ),
        }
    }

    fn calibrate(&self, options: &str) -> Result<Model, Error> {
        let Market { discount, forward, .. } = self.market;
        Model::calibrate(discount, forward.as_ref(), self.vols, &self.trade, options)
    }

    /// The notice dates, and each one's European by the model's own method.
    fn europeans(&self, model: &Model) -> Result<(Vec<String>, Vec<f64>), Error> {
        let report = Pricer::new("threads=1")?.evaluate(model, &self.trade, "europeans")?;
        Ok((report.table("europeans")?.labels(), report.values("europeans")?))
    }

    /// The trade's rows come first. One whose strike was moved is not the trade's European.
    fn quotes(&self, model: &Model) -> Result<Vec<Quote>, Error> {
        let Market { discount, forward, .. } = self.market;
        let still = Model::hull_white(discount, forward.as_ref(), 0.0, &[], &[0.0], "")?;
        let ((notices, intrinsic), report) = (self.europeans(&still)?, model.report()?);
        let quote = |row: &[f64]| {
            let notice = Date::from_serial(row[0] as i32).unwrap().to_string();
            let right = notices.iter().position(|own| *own == notice)?;
            ((row[3] - self.strike).abs() < 1e-6).then(|| Quote {
                right,
                price: row[7] + intrinsic[right],
                reported: row[8] + intrinsic[right],
                met: row[9] == 1.0,
            })
        };
        Ok(report.table("fit")?.rows().take(notices.len()).filter_map(quote).collect())
    }
}

/// `options` takes a case's shift. At least `least_met` of the quotes must be met.
fn sweep(options: impl Fn(f64) -> String, least_met: f64) {
    let markets = [
        Market::eur_2012(false),
        Market::eur_2012(true),
        Market::eur_2016(),
        Market::usd_2016(),
        Market::cube("2025-09-30", "usd"),
        Market::cube("2025-09-30", "eur"),
        Market::cube("2025-02-10", "gbp"),
    ]
    .map(|market| (market.vols.build(), market))
    .map(|(vols, market)| (market, vols));
    let (mut faults, mut rights, mut quoted, mut met, mut worst) = (Vec::new(), 0, 0, 0, 0.0f64);
    let started = Instant::now();
    for seed in cases(TRADES) {
        let case = Case::new(seed, &markets[seed as usize % markets.len()]);
        let options = options(case.shift);
        let mut check = || -> Result<Vec<String>, Error> {
            let model = case.calibrate(&options)?;
            let (notices, europeans) = case.europeans(&model)?;
            // The Markov-functional model meets the whole smile, so Hull-White's report has its quotes.
            let whole_smile = options.contains("markov");
            let quotes = match whole_smile {
                true => case.quotes(&case.calibrate("mean_reversion=0.03")?)?,
                false => case.quotes(&model)?,
            };
            let (warnings, mut faults) = (model.report()?.warnings().join("\n"), Vec::new());
            (rights, quoted) = (rights + notices.len(), quoted + quotes.len());
            for quote in quotes {
                let (ours, notice) = (europeans[quote.right], &notices[quote.right]);
                let allowed = (0.005 * quote.price).max(0.5e-4 * NOTIONAL);
                if quote.met || whole_smile {
                    (met, worst) = (met + 1, worst.max((ours - quote.price).abs() / allowed));
                    if (ours - quote.price).abs() > allowed {
                        faults.push(format!(
                            "{notice} is {ours:.2}, but quoted at {:.2}",
                            quote.price
                        ));
                    }
                } else if !warnings.contains("bp of normal volatility") {
                    faults.push(format!("{notice} is not met, and nothing warns of it"));
                }
                if !whole_smile && (ours - quote.reported).abs() > 0.01 * allowed {
                    faults.push(format!(
                        "{notice} is {ours:.4}, but reported as {:.4}",
                        quote.reported
                    ));
                }
            }
            Ok(faults)
        };
        let found = check().unwrap_or_else(|error| vec![format!("refused: {error}")]);
        faults.extend(found.first().map(|fault| format!("{}: {fault}", case.log)));
    }
    println!(
        "{}: {met} of {quoted} quotes met, of {rights} rights; the worst by {worst:.3} of the tolerance; {:.0?}",
        options(0.0),
        started.elapsed()
    );
    assert!(faults.is_empty(), "{} trades fail:\n{}", faults.len(), faults.join("\n"));
    assert!(10 * quoted > 8 * rights && met as f64 >= least_met * quoted as f64);
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn hull_white_meets_its_quotes() {
    sweep(|_| "mean_reversion=0.03".into(), 0.9);
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn the_markov_functional_model_meets_its_quotes() {
    sweep(|_| "model=markov-functional; kind=swap; mean_reversion=0.03".into(), 1.0);
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn g2_meets_its_quotes() {
    sweep(|_| "model=g2; mean_reversion=fit".into(), 0.9);
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn black_karasinski_meets_its_quotes() {
    sweep(|shift| format!("model=black-karasinski; mean_reversion=0.03; rate_shift={shift}"), 0.8);
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn black_derman_toy_meets_its_quotes() {
    sweep(|shift| format!("model=black-derman-toy; rate_shift={shift}"), 0.8);
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn ritchken_sankarasubramanian_meets_its_quotes() {
    let model = "model=ritchken-sankarasubramanian; mean_reversion=0.03; elasticity=0.5";
    sweep(|shift| format!("{model}; rate_shift={shift}"), 0.8);
}

#[test]
#[ignore = "needs BERMUDAN_SHARED"]
fn the_libor_market_model_meets_its_quotes() {
    sweep(|shift| format!("model=lmm; shift={shift}"), 0.8);
}
