//! The options that a model is fitted to, with their market prices.

use std::ops::Range;

use super::selection::{Choice, Strike, Target};
use crate::base::error::{Result, refuse};
use crate::base::limits;
use crate::dates::Date;
use crate::market::{Curves, Law, Payoff, Vols};
use crate::trade::{Flow, LiveRights, Netting, Projection, Swaps};

pub struct Basket {
    pub swaps: Swaps,
    pub projection: Projection,
    /// The annuity and the floating leg of each period, on a notional of 1.
    pub period_values: Vec<(f64, f64)>,
    pub instruments: Vec<Instrument>,
    pub options: Vec<Swaption>,
    /// Slots and present values.
    pub flows: Vec<(usize, f64)>,
    pub warnings: Vec<String>,
}

/// A quoted swaption or caplet, or a cap. Its side is the one that is out of the money.
pub struct Instrument {
    pub choice: Choice,
    /// A range of [`Basket::options`], in order of expiry.
    pub options: Range<usize>,
    /// The last notice date, and the years to it.
    pub notice: Date,
    pub time: f64,
    pub annuity: f64,
    pub payoff: Payoff,
    pub vol: f64,
    pub price: f64,
}

/// An option on one swap.
pub struct Swaption {
    pub swap: usize,
    pub time: f64,
    pub annuity: f64,
    pub payoff: Payoff,
    /// A range of [`Basket::flows`].
    pub flows: Range<usize>,
}

/// One of the swaps with a level notional that add up to an amortising or accreting one.
pub struct Bullet {
    pub tenor: f64,
    /// The period that it ends with.
    pub period: usize,
    pub notional: f64,
    /// Its share in the sum's volatility, before the shares are scaled to one.
    pub weight: f64,
}

impl Basket {
    /// Beyond `farthest` deviations from the money, a price is too small to tell a volatility.
    pub fn new(curves: &Curves, vols: &Vols, target: &Target, farthest: f64) -> Result<Self> {
        let (swaps, choices) = target.select(curves, vols)?;
        let live = target.live_rights(curves, choices.iter())?;
        let own =
            matches!(target, Target::Trade { .. }) && choices.iter().all(|c| c.tenor.is_none());
        let user = if own { "the trade pays on" } else { "the calibration basket pays on" };
        let projection = swaps.project(curves, user)?;
        let periods = 0..swaps.periods.len();
        let mut basket = Self {
            period_values: periods.map(|i| swaps.period_value(&projection, i, |_| 1.0)).collect(),
            instruments: Vec::with_capacity(choices.len()),
            options: Vec::with_capacity(choices.len()),
            flows: Vec::new(),
            warnings: Vec::new(),
            swaps,
            projection,
        };
        let (mut netting, mut moved) = (Netting::new(basket.projection.slots()), Vec::new());
        for choice in choices {
            let Some(mut instrument) = basket.quote(choice, curves, vols, live.as_ref())? else {
                continue;
            };
            if instrument.is_too_far(vols.rules.law, farthest) {
                moved.push(instrument.notice);
                let choice = Choice { strike: Strike::Offset(0.0), ..instrument.choice };
                let Some(at_the_money) = basket.quote(choice, curves, vols, None)? else {
                    continue;
                };
                instrument = at_the_money;
            }
            basket.add(instrument, curves, vols.rules.law, &mut netting)?;
        }
        basket.instruments.sort_by(|a, b| a.time.total_cmp(&b.time));
        if !moved.is_empty() {
            basket.warnings.push(format!(
                "the strike is too far from the money to imply a volatility for {}, so the \
                 at-the-money quote is fitted there",
                list(&moved)
            ));
        }
        Ok(basket)
    }

    /// The annuity and the floating leg of a swap.
    pub fn value(&self, swap: usize) -> (f64, f64) {
        self.swaps.swaps[swap].periods().fold((0.0, 0.0), |sum, period| {
            let (notional, unit) =
                (self.swaps.periods[period].notional, self.period_values[period]);
            (sum.0 + notional * unit.0, sum.1 + notional * unit.1)
        })
    }

    /// What turns a right's value into a swap's: the swap has no credit spread.
    pub fn match_factor(&self, swap: usize, live: &LiveRights, curves: &Curves) -> f64 {
        let (swap, trade) = (&self.swaps.swaps[swap], live.trade);
        let middle = 0.5 * (curves.time(swap.start) + curves.time(swap.end));
        let receives = trade.underlying.as_ref().map_or(1.0, |underlying| underlying.receives);
        receives * libm::exp(trade.credit_spread * middle)
    }

    /// The strike and volatility of a choice. `None` if it has no notional or no time to run.
    fn quote(
        &self,
        choice: Choice,
        curves: &Curves,
        vols: &Vols,
        live: Option<&LiveRights>,
    ) -> Result<Option<Instrument>> {
        let Some(last) = choice.swaps.clone().last() else { return Ok(None) };
        let notice = self.swaps.swaps[last].notice;
        let values = choice.swaps.clone().map(|swap| self.value(swap));
        let (annuity, floating) = values.fold((0.0, 0.0), |a, b| (a.0 + b.0, a.1 + b.1));
        let (forward, time) = (floating / annuity, curves.time(notice));
        if annuity <= 0.0 || time <= 0.0 {
            return Ok(None);
        }
        let strike = match (choice.strike, live) {
            (Strike::Fixed(strike), _) => strike,
            (Strike::Offset(offset), _) => forward + offset,
            (Strike::Matched { right, swap }, live) => {
                let (live, (annuity, floating)) = (live.expect("it has a trade"), self.value(swap));
                (floating + self.match_factor(swap, live, curves) * live.value(right)) / annuity
            }
        };
        let law = vols.rules.law;
        law.admits(forward).map_err(|error| error.within(format_args!("expiry {notice}")))?;
        let (coordinate, mut sum, mut weights) = (vols.coordinate(forward, strike), 0.0, 0.0);
        self.bullets(&choice, law, |bullet| {
            sum += bullet.weight * vols.at(choice.expiry, bullet.tenor, coordinate).0;
            weights += bullet.weight;
        });
        let (payoff, vol) = (Payoff::out_of_the_money(forward, strike), (sum / weights).max(0.0));
        Ok(Some(Instrument {
            choice,
            options: 0..0,
            notice,
            time,
            annuity,
            payoff,
            vol,
            price: 0.0,
        }))
    }

    /// Calls `each` with the quoted swaps that make up a choice's.
    ///
    /// In one factor their rates move together, so their deviations, in money, add up.
    pub fn bullets(&self, choice: &Choice, law: Law, mut each: impl FnMut(Bullet)) {
        if let Some(tenor) = choice.tenor {
            return each(Bullet { tenor, period: usize::MAX, notional: 0.0, weight: 1.0 });
        }
        let (swap, mut size) = (&self.swaps.swaps[choice.swaps.start], 0.0);
        let mut periods = swap.periods().peekable();
        while let Some(period) = periods.next() {
            let (annuity, floating) = self.period_values[period];
            size +=
                annuity * law.normal_units(0.0) + if law == Law::Normal { 0.0 } else { floating };
            let next = periods.peek().map_or(0.0, |&next| self.swaps.periods[next].notional);
            let notional = self.swaps.periods[period].notional - next;
            if notional != 0.0 {
                let tenor = swap.tenor_to(self.swaps.periods[period].end);
                each(Bullet { tenor, period, notional, weight: notional * size });
            }
        }
    }

    /// Adds the instrument's options, with their flows and market prices.
    fn add(
        &mut self,
        mut instrument: Instrument,
        curves: &Curves,
        law: Law,
        netting: &mut Netting,
    ) -> Result<()> {
        let first = self.options.len();
        for swap in instrument.choice.swaps.clone() {
            let ((annuity, floating), notice) = (self.value(swap), self.swaps.swaps[swap].notice);
            let payoff = Payoff { forward: floating / annuity, ..instrument.payoff };
            law.admits(payoff.forward)
                .map_err(|error| error.within(format_args!("expiry {notice}")))?;
            let (time, start) = (curves.time(notice).max(0.0), self.flows.len());
            instrument.price += annuity * law.premium(payoff, instrument.vol * time.sqrt()).value;
            let mut option = Swaption { swap, time, annuity, payoff, flows: start..start };
            self.visit(&option, &mut |flow| netting.add(flow));
            netting.drain_into(&mut self.flows);
            option.flows.end = self.flows.len();
            self.options.push(option);
        }
        if self.flows.len() > 10 * limits::CASH_FLOWS {
            refuse!(
                LimitExceeded,
                "the basket has over ten million cash flows; list a smaller one"
            );
        }
        self.instruments.push(Instrument { options: first..self.options.len(), ..instrument });
        Ok(())
    }

    /// Visits the flows that exercising an option delivers.
    #[inline]
    pub fn visit(&self, option: &Swaption, visit: &mut impl FnMut(Flow)) {
        for period in self.swaps.swaps[option.swap].periods() {
            let notional = option.payoff.receives * self.swaps.periods[period].notional;
            let scales = (notional * option.payoff.strike, -notional);
            self.swaps.visit(&self.projection, period, scales, visit);
        }
    }

    /// The quote at which an instrument is worth `price`, if there is one.
    pub fn implied_vol(&self, instrument: &Instrument, law: Law, price: f64) -> Option<f64> {
        let options = self.options[instrument.options.clone()].iter();
        law.implied(
            &options.map(|option| (option.payoff, option.annuity, option.time)).collect::<Vec<_>>(),
            price,
        )
    }

    /// A bootstrap meets one option a date.
    pub fn check_distinct_expiries(&self) -> Result<()> {
        if let Some(pair) = self.instruments.windows(2).find(|pair| pair[0].time == pair[1].time) {
            refuse!(
                "two of the basket's options expire on {}, and a bootstrap meets one a date; keep \
                 one, or set volatility=constant",
                pair[0].notice
            );
        }
        Ok(())
    }

    /// The years to the last payment.
    pub fn horizon(&self) -> f64 {
        self.projection.times.last().copied().unwrap_or(0.0)
    }
}

impl Instrument {
    fn is_too_far(&self, law: Law, farthest: f64) -> bool {
        let Payoff { forward, strike, .. } = self.payoff;
        let distance = match law {
            Law::Normal => strike - forward,
            Law::Black { shift } if strike + shift <= 0.0 => return true,
            Law::Black { shift } => libm::log((strike + shift) / (forward + shift)),
        };
        self.vol > 0.0 && distance.abs() > farthest * self.vol * self.time.sqrt()
    }

    /// The quote as a normal volatility, roughly.
    pub fn normal_vol(&self, law: Law) -> f64 {
        let Payoff { forward, strike, .. } = self.payoff;
        self.vol * (law.normal_units(forward) * law.normal_units(strike)).sqrt()
    }
}

impl Target {
    /// The trade against the curves, if any of `choices` takes its strike from it.
    pub(super) fn live_rights<'a>(
        &self,
        curves: &Curves,
        mut choices: impl Iterator<Item = &'a Choice>,
    ) -> Result<Option<LiveRights<'_>>> {
        match self {
            Self::Trade { trade, .. }
                if choices.any(|c| matches!(c.strike, Strike::Matched { .. })) =>
            {
                LiveRights::without_fixings(trade, curves).map(Some)
            }
            _ => Ok(None),
        }
    }
}

/// Some expiries, for a message.
pub fn list(dates: &[Date]) -> String {
    let names: Vec<String> = dates.iter().take(4).map(Date::to_string).collect();
    match dates.len() {
        1 => format!("expiry {}", names[0]),
        2..=4 => format!("expiries {}", names.join(", ")),
        count => format!("expiries {} and {} more", names.join(", "), count - 4),
    }
}
