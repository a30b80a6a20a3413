//! Gathers ladders onto a few tenors. Each bucket is shared linearly between the two around it.

use std::sync::Arc;

use super::ladders::Ladder;
use crate::base::error::{Result, refuse_argument};
use crate::base::limits;
use crate::book::{Market, Position};
use crate::dates::{Date, Tenor};
use crate::market::{Vols, neighbours};
use crate::options::Options;
use crate::options::book::TENORS;
use crate::report::{Labels, length};

/// Those of ISDA's margin model.
const STANDARD: &str = "2W 1M 3M 6M 1Y 2Y 3Y 5Y 10Y 15Y 20Y 30Y";

/// Lengths of time, rising.
#[derive(Clone)]
pub struct Axis {
    years: Vec<f64>,
    pub names: Arc<[String]>,
}

pub struct Tenors {
    /// For curves. Empty if they are left as they are.
    listed: Vec<Tenor>,
    pub expiries: Axis,
    pub tenors: Axis,
    /// Such as `5Y x 10Y`, expiry by expiry.
    cells: Arc<[String]>,
}

impl Tenors {
    pub fn asked(options: &Options) -> Result<Option<Self>> {
        let names: Vec<&str> = match options.text(&TENORS) {
            None => return Ok(None),
            Some(text) if text.eq_ignore_ascii_case("standard") => STANDARD.split(' ').collect(),
            Some(_) => options.items(&TENORS).collect(),
        };
        limits::at_most("tenors", names.len(), limits::RISK_TENORS)?;
        let listed = names.iter().map(|name| name.parse()).collect::<Result<Vec<Tenor>>>();
        let listed = listed.map_err(|error| error.within_argument(TENORS.name()))?;
        // A month has 28 to 31 days, so the order must hold at both lengths.
        let days = |tenor: Tenor, in_a_month: i32| match tenor {
            Tenor::Days(days) => days,
            Tenor::Months(months) => in_a_month * months,
        };
        let rises =
            |pair: &[Tenor]| [28, 31].iter().all(|&own| days(pair[0], own) < days(pair[1], own));
        if listed.is_empty() || !listed.windows(2).all(rises) {
            refuse_argument!(
                TENORS.name(),
                "tenors must rise; list some such as 1Y,5Y,10Y, or pass standard"
            );
        }
        let years = |tenor: &Tenor| match *tenor {
            Tenor::Days(days) => f64::from(days) / 365.0,
            Tenor::Months(months) => f64::from(months) / 12.0,
        };
        let names = listed.iter().map(Tenor::to_string).collect();
        let axis = Axis { years: listed.iter().map(years).collect(), names };
        Ok(Some(Self::new(listed, axis.clone(), axis)))
    }

    /// Every expiry and tenor that the market quotes, so that only the strikes are gathered.
    pub fn quoted(market: &Market) -> Result<Self> {
        let quotes = || market.vols.items.iter().flat_map(|own| own.1.quotes.quotes());
        let axis = |mut years: Vec<f64>| {
            years.sort_by(f64::total_cmp);
            years.dedup_by_key(|years| length(*years));
            Axis { names: years.iter().copied().map(length).collect(), years }
        };
        let expiries = axis(quotes().map(|quote| quote.expiry).collect());
        let tenors = axis(quotes().map(|quote| quote.tenor).collect());
        let cells = expiries.years.len().saturating_mul(tenors.years.len());
        limits::at_most("cells of a vega matrix", cells, limits::VOL_QUOTES)?;
        Ok(Self::new(Vec::new(), expiries, tenors))
    }

    fn new(listed: Vec<Tenor>, expiries: Axis, tenors: Axis) -> Self {
        let row = |expiry| tenors.names.iter().map(move |tenor| format!("{expiry} x {tenor}"));
        let cells = expiries.names.iter().flat_map(row).collect();
        Self { listed, expiries, tenors, cells }
    }

    /// A ladder of two sets of quotes gives two. One that has no tenors stays as it is.
    pub fn gather(&self, ladder: Ladder, position: &Position) -> Result<Vec<Ladder>> {
        let dates: Vec<Date> = match &ladder.buckets {
            Labels::Pillars(curve) => curve.pillars().into(),
            Labels::ParQuotes(quotes) => quotes.ends().collect(),
            Labels::Quotes(sets) => {
                let mut values = ladder.values.iter().copied();
                let of_set = |set: &Arc<Vols>| {
                    let (width, mut sums) = (self.tenors.years.len(), vec![0.0; self.cells.len()]);
                    let filled =
                        set.quotes().iter().zip(values.by_ref()).filter(|own| own.1 != 0.0);
                    for (quote, value) in filled {
                        for (row, weight) in shares(&self.expiries.years, quote.expiry) {
                            for (column, share) in shares(&self.tenors.years, quote.tenor) {
                                sums[row * width + column] += weight * share * value;
                            }
                        }
                    }
                    let (curve, buckets) =
                        (position.name_of(set).into(), Labels::Text(self.cells.clone()));
                    Ladder { measure: ladder.measure, curve, buckets, values: sums }
                };
                return Ok(sets.iter().map(of_set).collect());
            }
            Labels::Both(both, first) => {
                let part = |i: usize, values: &[f64]| Ladder {
                    measure: ladder.measure,
                    curve: ladder.curve.clone(),
                    buckets: both[i].clone(),
                    values: values.into(),
                };
                let (own, caplets) = ladder.values.split_at(*first);
                let caplets = self.gather(part(1, caplets), position)?;
                return Ok([part(0, own)].into_iter().chain(caplets).collect());
            }
            _ => return Ok(vec![ladder]),
        };
        let today = position.curves()?.0.valuation();
        let day = |date: Date| f64::from(date.serial());
        let days: Vec<f64> = self.listed.iter().map(|tenor| day(tenor.step(today, 1))).collect();
        let mut values = vec![0.0; days.len()];
        for (date, value) in dates.into_iter().zip(&ladder.values) {
            shares(&days, day(date)).for_each(|(i, share)| values[i] += share * value);
        }
        Ok(vec![Ladder { buckets: Labels::Text(self.tenors.names.clone()), values, ..ladder }])
    }

    /// Whether a ladder has been gathered onto its expiries and tenors.
    pub fn is_matrix(&self, ladder: &Ladder) -> bool {
        matches!(&ladder.buckets, Labels::Text(names) if *names == self.cells)
    }
}

/// The indices on either side of `x` with their weights, or the nearer end.
fn shares(axis: &[f64], x: f64) -> impl Iterator<Item = (usize, f64)> {
    let index = |own: &f64| axis.partition_point(|other| other < own);
    neighbours(axis, |own| *own, x).map(move |(own, weight)| (index(own), weight))
}
