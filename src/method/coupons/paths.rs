//! Coupons and cash settlements along paths, for the models that have a formula for a caplet.

use super::gaussian::{Claim, Claims, Factors, OneState, form};
use super::{Coupon, Coupons};
use crate::base::error::Result;
use crate::base::memory;
use crate::market::{Payoff, VolType};
use crate::math::vector::{Row, widest};
use crate::method::contract::Contract;
use crate::method::par_yield::Settlement;
use crate::model::paths::{BondWeights, PATH_TABLES, Process, Timeline};
use crate::model::{Dynamics, ForwardRates, OneFactor};

/// How each coupon is valued from the ratio of its two bonds.
pub enum Laws {
    Gaussian(Claims),
    /// With each coupon's value today.
    Forwards(Vec<Forward>, Vec<f64>),
}

/// A coupon whose rate, plus a shift, is lognormal.
#[derive(Clone)]
pub struct Forward {
    growth: f64,
    paid: f64,
    /// The part of the growth that is lognormal, and the variance of its logarithm.
    share: f64,
    variance: f64,
    /// For an average: the weight of its excess over the plain flows, and its convexity in the ratio.
    average: Option<[f64; 2]>,
    /// The side, the strike as interest on one unit, and the weight of each.
    options: Vec<[f64; 3]>,
}

#[derive(Clone)]
enum Law {
    Gaussian(Vec<Claim>),
    Forward(Forward),
}

/// What is valued on one date, beside the portfolios that were asked for.
struct Date {
    asked: usize,
    /// Each has the next two portfolios. With it are the variance that it has reached, and the portfolios that
    /// hold it with their notionals.
    coupons: Vec<(usize, f64, super::Holding)>,
    /// It has the last three.
    settlement: Option<Settlement>,
}

/// A process whose rights have their coupons and settlements.
pub struct WithCoupons {
    process: Box<dyn Process>,
    laws: Vec<Law>,
    dates: Vec<Date>,
    /// A portfolio that also has what a settlement adds.
    settled: Option<usize>,
    scale: f64,
    _claim: memory::Claim,
}

fn horizon(coupons: &Coupons) -> f64 {
    coupons.live.projection.times.last().copied().unwrap_or(0.0)
}

impl Laws {
    pub fn new(coupons: &Coupons, dynamics: &dyn Dynamics) -> Result<Self> {
        match (dynamics.one_factor(), dynamics.two_factor(), dynamics.forward_rates()) {
            (Some(OneFactor::Gaussian(model)), ..) => {
                Claims::of_one_factor(coupons, model, (horizon(coupons), &[])).map(Self::Gaussian)
            }
            (_, Some(model), _) => {
                Claims::new(coupons, &(model, horizon(coupons))).map(Self::Gaussian)
            }
            (.., model) => {
                let model = model.expect("the table of methods lets in only these three");
                let all = coupons
                    .all
                    .iter()
                    .map(|coupon| Forward::new(coupons, coupon, model))
                    .collect::<Result<Vec<_>>>()?;
                let today = all.iter().map(|own| own.value([Row::ONE; 2], 0.0).0[0]).collect();
                Ok(Self::Forwards(all, today))
            }
        }
    }

    pub fn today(&self) -> &[f64] {
        match self {
            Self::Gaussian(claims) => &claims.today,
            Self::Forwards(_, today) => today,
        }
    }

    fn each(&self) -> Vec<Law> {
        match self {
            Self::Gaussian(claims) => (0..claims.today.len())
                .map(|i| Law::Gaussian(claims.all[claims.of(i)].into()))
                .collect(),
            Self::Forwards(all, _) => all.iter().cloned().map(Law::Forward).collect(),
        }
    }
}

/// The variance that drives a coupon's law, up to a time.
fn reached(dynamics: &dyn Dynamics, coupon: &Coupon, time: f64) -> f64 {
    fn of<const N: usize>(factors: impl Factors<f64, N>, coupon: &Coupon, time: f64) -> f64 {
        let exposure = factors.exposure(coupon);
        form(factors.covariance(time), exposure, exposure)
    }
    match (dynamics.one_factor(), dynamics.two_factor(), dynamics.forward_rates()) {
        (Some(OneFactor::Gaussian(model)), ..) => {
            of(OneState { model, horizon: coupon.times[1], by_slots: &[] }, coupon, time)
        }
        (_, Some(model), _) => of((model, coupon.times[1]), coupon, time),
        (.., model) => model.map_or(0.0, |model| model.variance(coupon.times, time)),
    }
}

/// Black's formula for the deviation of a logarithm, where `forward` is above zero.
#[inline(always)]
fn black(side: f64, [forward, strike]: [Row; 2], deviation: f64) -> Row {
    if deviation <= 0.0 {
        return ((forward - strike) * side).at_least(0.0);
    }
    let upper =
        ((forward / strike.at_least(1e-200)).ln() * deviation.recip() + 0.5 * deviation) * side;
    (forward * upper.cdf() - strike * (upper - side * deviation).cdf()) * side
}

impl Forward {
    fn new(coupons: &Coupons, coupon: &Coupon, model: &dyn ForwardRates) -> Result<Self> {
        let [start, end] = coupon.times;
        let until = if coupon.terms.overnight.is_some() {
            start + (end - start) / 3.0
        } else {
            coupon.observed
        };
        let mut own = Self {
            growth: coupon.growth,
            paid: coupon.paid,
            share: model.lognormal_share(coupon.times).max(1e-9),
            variance: model.variance(coupon.times, until.max(coupon.last_notice)),
            average: coupon.days.map(|days| [coupon.linear_weight(), 0.5 * (1.0 - days.recip())]),
            options: Vec::new(),
        };
        let (level, base) = own.level(Row::ONE, own.variance);
        let (forward, deviation) = (level.0[0], own.variance.sqrt());
        for optionlet in coupon.terms.formula.optionlets() {
            let value = |strike: f64| {
                let payoff = Payoff { forward, strike: strike - base, receives: -optionlet.side };
                coupon.paid * VolType::Black { shift: 0.0 }.premium(payoff, deviation).value
            };
            let strike = coupons.adjusted_strike((coupon, optionlet), forward + base, value)?;
            own.options.extend(
                strike.map(|strike| {
                    [optionlet.side, strike, optionlet.weight * coupon.terms.stretch]
                }),
            );
        }
        Ok(own)
    }

    /// The mean of the interest, as a lognormal level and a constant, with so much `variance` to run.
    #[inline(always)]
    fn level(&self, ratio: Row, variance: f64) -> (Row, f64) {
        let (moved, level) = (ratio - 1.0, ratio + (self.share - 1.0));
        match self.average {
            None => (level * self.growth, self.growth * (1.0 - self.share) - 1.0),
            Some([_, convexity]) => {
                let square = moved * moved + level * level * libm::expm1(variance);
                (level - square * convexity, self.growth - 1.0 - self.share)
            }
        }
    }

    #[inline(always)]
    fn value(&self, [ratio, end]: [Row; 2], reached: f64) -> Row {
        let variance = (self.variance - reached).max(0.0);
        let ((level, base), mut sum) = (self.level(ratio, variance), Row::ZERO);
        if let Some([weight, _]) = self.average {
            sum = (level + (base + 1.0) - ratio * self.growth) * weight;
        }
        for &[side, strike, weight] in &self.options {
            sum += black(side, [level.at_least(1e-200), Row::all(strike - base)], variance.sqrt())
                * weight;
        }
        sum * end * self.paid
    }
}

impl Law {
    #[inline(always)]
    fn value(&self, [start, end]: [Row; 2], reached: f64) -> Row {
        let ratio = (start / end.at_least(1e-200)).within(1e-6, 1e6);
        let claims = match self {
            Self::Forward(own) => return own.value([ratio, end], reached),
            Self::Gaussian(claims) => claims,
        };
        let mut sum = Row::ZERO;
        for claim @ &Claim { weight, side, underlying, strike, power, .. } in claims {
            let moved = if power == 1.0 {
                ratio
            } else {
                ((ratio.ln() + 0.5 * (1.0 - power) * reached) * power).exp()
            };
            let terms = [moved * underlying, Row::all(strike)];
            let value = if side == 0.0 {
                terms[0] - terms[1]
            } else {
                black(side, terms, claim.variance_after(reached).sqrt())
            };
            sum += value * weight;
        }
        sum * end
    }
}

impl WithCoupons {
    /// The first portfolios of a date are the rights that `rights` gives, the date's own first.
    pub fn new(
        contract: &Contract,
        (timeline, mut portfolios): (&Timeline, Vec<Vec<BondWeights>>),
        rights: &dyn Fn(usize) -> Vec<Option<usize>>,
        settled: Option<usize>,
    ) -> Result<Self> {
        let Contract { live, curves, dynamics, .. } = *contract;
        let (mut dates, mut claim) = (Vec::new(), memory::Claim::default());
        for (date, portfolios) in portfolios.iter_mut().enumerate() {
            let mut own = Date { asked: portfolios.len(), coupons: Vec::new(), settlement: None };
            if let Some((coupons, _)) = &contract.coupons {
                let of_right = |(row, right): (usize, Option<usize>)| {
                    right
                        .into_iter()
                        .flat_map(|right| coupons.of_right(right))
                        .map(move |(place, notional)| (place, (row, notional)))
                };
                let mut held: Vec<_> =
                    rights(date).into_iter().enumerate().flat_map(of_right).collect();
                held.sort_by_key(|own| own.0);
                claim.keep(256 * held.len() as u64, &PATH_TABLES)?;
                for holders in held.chunk_by(|a, b| a.0 == b.0) {
                    let (place, coupon) = (holders[0].0, &coupons.all[holders[0].0]);
                    portfolios.extend(coupon.times.map(|time| BondWeights::from([(time, 1.0)])));
                    own.coupons.push((
                        place,
                        reached(dynamics, coupon, timeline.dates[date]),
                        holders.iter().map(|own| own.1).collect(),
                    ));
                }
            }
            own.settlement = date.checked_sub(1).and_then(|right| Settlement::new(live, right));
            for flows in own.settlement.iter().flat_map(|own| own.timed(live)) {
                claim.keep(memory::size::<f64>(&[8, flows.len()]), &PATH_TABLES)?;
                portfolios.push(flows.into());
            }
            dates.push(own);
        }
        Ok(Self {
            process: dynamics.process(&curves.discount, timeline, &portfolios)?,
            laws: contract.coupons.as_ref().map_or_else(Vec::new, |own| own.1.each()),
            dates,
            settled,
            scale: live.trade.scale.recip(),
            _claim: claim,
        })
    }
}

impl Date {
    fn portfolios(&self) -> usize {
        self.asked + 2 * self.coupons.len() + 3 * usize::from(self.settlement.is_some())
    }
}

impl Process for WithCoupons {
    fn factors(&self) -> usize {
        self.process.factors()
    }

    fn start(&self) -> Vec<f64> {
        self.process.start()
    }

    fn rows(&self) -> usize {
        self.process.rows() + self.dates.iter().map(Date::portfolios).max().unwrap_or(0)
    }

    fn advance(&self, step: usize, state: &mut [Row], normals: &[Row]) {
        self.process.advance(step, state, normals);
    }

    fn value(&self, date: usize, state: &[Row], values: &mut [Row], scratch: &mut Vec<Row>) -> Row {
        let (own, mut all) = (&self.dates[date], vec![Row::ZERO; self.dates[date].portfolios()]);
        let deflator = self.process.value(date, state, &mut all, scratch);
        let (asked, others) = all.split_at_mut(own.asked);
        widest(
            #[inline(always)]
            || {
                for ((place, reached, holders), bonds) in
                    own.coupons.iter().zip(others.as_chunks().0)
                {
                    let value = self.laws[*place].value(*bonds, *reached) * self.scale;
                    holders.iter().for_each(|&(row, notional)| asked[row] += value * notional);
                }
            },
        );
        if let (Some(settlement), Some(legs)) = (&own.settlement, others.last_chunk::<3>()) {
            let excess = Row::from_fn(|path| {
                self.scale * settlement.excess(legs.each_ref().map(|leg| leg.0[path]))
            });
            [0].into_iter().chain(self.settled).for_each(|row| asked[row] += excess);
        }
        values.iter_mut().zip(asked).for_each(|(value, own)| *value = *own);
        deflator
    }

    fn coordinates(&self, date: usize, state: &[Row], coordinates: &mut Vec<Row>) {
        self.process.coordinates(date, state, coordinates);
    }

    fn discounts_on_arrival(&self) -> bool {
        self.process.discounts_on_arrival()
    }
}
