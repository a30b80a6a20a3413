//! Curves.

use std::sync::Arc;

use crate::base::error::{Error, Figure, Quoted, all_finite, refuse};
use crate::base::limits;
use crate::calibration::{BasisLeg, CurveQuote, Instrument, ParQuotes};
use crate::dates::{Convention, Date, DayCount, Tenor};
use crate::market::{self, CurveRules, Curves, Interpolation, Shift, Values, claim_pillars};
use crate::options::Options;
use crate::options::market::*;
use crate::options::trades::{FIXED_DAY_COUNT, FLOAT_FREQUENCY};
use crate::report::{Labels, Report, Table, serial};

/// Discount factors from a valuation date on.
#[derive(Clone)]
pub struct Curve {
    pub(crate) nodes: Arc<market::Curve>,
    pub(crate) par: Option<Arc<ParQuotes>>,
    warning: Option<Arc<str>>,
}

impl Curve {
    /// From a discount factor or zero rate for each of the ascending `dates`, which may start with
    /// the valuation date. The options are those of the `curve` topic.
    pub fn new(
        valuation: Date,
        dates: &[Date],
        values: &[f64],
        options: &str,
    ) -> Result<Self, Error> {
        let options = Options::parse(options, &CURVE)?;
        let kind =
            if options.choice(&VALUES)? == Some("zero") { Values::Zero } else { Values::Discount };
        let curve = market::Curve::new(valuation, (dates, values), kind, rules(&options)?)?;
        Ok(Self { nodes: Arc::new(curve), par: None, warning: None })
    }

    /// From par quotes. With a `discount` curve, the result projects the quotes' floating rate.
    ///
    /// `instruments` has one for each quote, separated by commas or lines: `deposit 3M` (or `ON`,
    /// `TN`, `SN`), `fra 3x9`, `future 2027-03-17`, `ois 5Y`, `swap 10Y`, or `basis 5Y` against
    /// the discount curve's own rate. Options of the
    /// `instrument` topic may follow, after spaces. A future's quote is its price, and the others
    /// are rates. `options` are those of the `bootstrap` topic.
    pub fn bootstrap(
        valuation: Date,
        instruments: &str,
        quotes: &[f64],
        discount: Option<&Curve>,
        options: &str,
    ) -> Result<Self, Error> {
        Self::bootstrap_against(valuation, (instruments, quotes), [discount, None], options)
    }

    /// The same where the second curve projects the other legs of basis swaps.
    pub(crate) fn bootstrap_against(
        valuation: Date,
        (instruments, quotes): (&str, &[f64]),
        known: [Option<&Curve>; 2],
        options: &str,
    ) -> Result<Self, Error> {
        limits::at_most("curve quotes", quotes.len(), limits::CURVE_QUOTES)?;
        limits::at_most("bytes of instruments", instruments.len(), limits::TEXT_BYTES)?;
        let options = Options::parse(options, &BOOTSTRAP)?;
        let convention = options.convention(Convention::default())?;
        let names = instruments.split([',', '\n']).map(str::trim).filter(|name| !name.is_empty());
        let count = names.clone().count();
        if count != quotes.len() || count == 0 {
            refuse!(
                "there are {count} instruments and {} quotes; pass one each, and at least one",
                quotes.len()
            );
        }
        all_finite("quotes", quotes)?;
        let read = |(name, &quote)| {
            read_quote(name, quote, &convention).map_err(|e| e.within(Quoted(name)))
        };
        let mut quotes: Vec<CurveQuote> =
            names.clone().zip(quotes).map(read).collect::<Result<_, _>>()?;
        // A label has its instrument's options only where they tell it from another.
        let labels: Vec<String> = quotes.iter().map(|quote| quote.label.clone()).collect();
        for (quote, name) in quotes.iter_mut().zip(names) {
            if labels.iter().filter(|label| **label == quote.label).count() > 1 {
                quote.label = name.into();
            }
        }
        let known = known.map(|curve| curve.map(|curve| curve.nodes.clone()));
        let par = ParQuotes::bootstrap(valuation, quotes, known, rules(&options)?)?;
        Ok(Self { nodes: par.curve().clone(), par: Some(Arc::new(par)), warning: None })
    }

    /// A copy with a shift added to each pillar's continuous zero rate. The shift is linear between
    /// the `tenors`, which are in years, and flat outside them; with `None`, one shift is parallel.
    /// The copy has no par quotes. The options are those of the `curve_shifted` topic.
    pub fn shifted(
        &self,
        tenors: Option<&[f64]>,
        shifts: &[f64],
        options: &str,
    ) -> Result<Self, Error> {
        Options::parse(options, &CURVE_SHIFTED)?;
        let (shift, _claim) =
            (Shift::new(None, tenors, shifts)?, claim_pillars(self.nodes.pillars().len())?);
        shift.check_sizes(-0.2, 0.2, "pass 25 bp as 0.0025")?;
        let pillars = self.nodes.pillar_times().iter().map(|&time| (0.0, time));
        let (sizes, warning) = shift.at(pillars, "pillar");
        let nodes = Arc::new(self.nodes.shifted(|i| sizes[i]).within_range()?);
        Ok(Self { nodes, par: None, warning: warning.map(Arc::from).or(self.warning.clone()) })
    }

    /// The valuation date.
    pub fn valuation(&self) -> Date {
        self.nodes.valuation()
    }

    /// The value on the valuation date of 1 paid on `date`.
    pub fn discount(&self, date: Date) -> Result<f64, Error> {
        if date < self.valuation() {
            refuse!("{date} is before the valuation date {}; pass a later one", self.valuation());
        }
        self.nodes.covers("curve", "a value is asked for on", date)?;
        let discount = libm::exp(self.nodes.log_discounts(&[date])[0]);
        if !discount.is_finite() {
            refuse!("the discount factor for {date} overflows; check the curve's last values");
        }
        Ok(discount)
    }

    /// The `valuation_date`; and the `pillars`, in rows of `date`, `discount` and `zero`.
    pub fn report(&self) -> Result<Report, Error> {
        let (curve, mut report) = (&self.nodes, Report::default());
        report.add(Table::number("valuation_date", serial(curve.valuation())).dated(1))?;
        let _claim = claim_pillars(curve.pillars().len())?;
        let pillars = curve.pillars().iter().zip(curve.pillar_logs()).zip(curve.pillar_times());
        let rows = pillars.map(|((&date, log), time)| [serial(date), libm::exp(-log), log / time]);
        report.add(
            Table::of_rows("pillars", &["date", "discount", "zero"], rows, Labels::None).dated(1),
        )?;
        report.warn(curve.warning());
        report.warn(self.warning.as_deref().map(String::from));
        Ok(report)
    }

    pub(crate) fn with(&self, forward: Option<&Self>) -> Result<Curves, Error> {
        Curves::new(self.nodes.clone(), forward.map(|curve| curve.nodes.clone()))
    }
}

fn rules(options: &Options) -> Result<CurveRules, Error> {
    Ok(CurveRules {
        clock: options.day_count(&CLOCK)?.unwrap_or(DayCount::Act365Fixed),
        interpolation: match options.choice(&INTERPOLATION)? {
            Some("linear-zero") => Interpolation::LinearZero,
            Some("monotone-convex") => Interpolation::MonotoneConvex,
            _ => Interpolation::LogLinear,
        },
        extrapolate: options.flag(&EXTRAPOLATE)?.unwrap_or(false),
    })
}

fn read_quote(text: &str, quote: f64, base: &Convention) -> Result<CurveQuote, Error> {
    let mut words = text.split([' ', '\t', ';']).filter(|word| !word.is_empty());
    let label = words.clone().take(2).collect::<Vec<_>>().join(" ");
    let [kind, term] =
        [words.next(), words.next()].map(|word| word.unwrap_or_default().to_lowercase());
    let options = Options::from_pairs(words, &INSTRUMENT)?;
    let (mut convention, mut rate) = (options.convention(base.clone())?, quote);
    if kind != "future" {
        options.forbid(&LENGTH, "by all but a future")?;
        options.forbid(&CONVEXITY, "by all but a future")?;
    }
    let mut basis = None;
    if kind != "basis" {
        options.forbid_all(&[OF_BASIS], "by all but a basis swap")?;
    }
    let instrument = match kind.as_str() {
        "deposit" => {
            match ["on", "tn", "sn"].iter().position(|name| *name == term.replace('/', "")) {
                Some(lag) => {
                    convention.spot_lag = lag as i32;
                    Instrument::Deposit(Tenor::Days(1))
                }
                None => Instrument::Deposit(term.parse()?),
            }
        }
        "fra" => match term.split_once('x').map(|(from, to)| (from.parse(), to.parse())) {
            Some((Ok(from @ 0..), Ok(to @ ..=600))) if from < to => Instrument::Fra(from, to),
            _ => refuse!("write a FRA's months to its start and end, as in fra 3x9"),
        },
        "future" => {
            if !(50.0..=150.0).contains(&quote) {
                refuse!("the quote is {}; pass a future's price, such as 96.5", Figure(quote));
            }
            let convexity = options.number(&CONVEXITY, -0.02..=0.02, "pass 1 bp as 0.0001")?;
            rate = (100.0 - quote) / 100.0 - convexity.unwrap_or(0.0);
            Instrument::Future(term.parse()?, options.parsed(&LENGTH)?.unwrap_or(Tenor::Months(3)))
        }
        "ois" => {
            convention.float_frequency = options.parsed(&FLOAT_FREQUENCY)?;
            convention.fixed_day_count =
                options.day_count(&FIXED_DAY_COUNT)?.unwrap_or(convention.float_day_count);
            Instrument::Swap(term.parse()?)
        }
        "swap" => Instrument::Swap(term.parse()?),
        "basis" => {
            let own = (convention.float_frequency(), convention.float_day_count);
            let frequency: Tenor = options.parsed(&BASIS_FREQUENCY)?.unwrap_or(own.0);
            let day_count = options.day_count(&BASIS_DAY_COUNT)?.unwrap_or(own.1);
            let has_spread = options
                .choice(&SPREAD_LEG)?
                .map_or(frequency.per_year() >= own.0.per_year(), |leg| leg == "other");
            (convention.fixed_frequency, convention.fixed_day_count) =
                if has_spread { (frequency, day_count) } else { own };
            (convention.float_frequency, convention.adjusted_accrual) = (Some(own.0), true);
            basis = Some(BasisLeg { frequency, day_count, has_spread });
            Instrument::Swap(term.parse()?)
        }
        _ => refuse!(
            "this is not an instrument; start with deposit, fra, future, ois, swap or basis"
        ),
    };
    if rate.abs() > 0.75 {
        refuse!("the quote is {}; pass 4% as 0.04", Figure(quote));
    }
    Ok(CurveQuote { label, instrument, convention, rate, basis })
}
