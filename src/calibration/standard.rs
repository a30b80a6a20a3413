//! The market's standard swaps that stand for a trade's rights.

use super::selection::StandIn;
use crate::base::error::Result;
use crate::base::limits;
use crate::dates::{Convention, Date, Roll, Schedule, Tenor};
use crate::market::{Curves, Vols};
use crate::trade::{
    Extent, LiveRights, Netting, Right, StandIns, Swaps, SwapsBuilder, Trade, Underlying,
};

/// Dates this many days apart differ only by a lag or a roll.
pub const LAG: i32 = 14;

impl Trade {
    /// That of the swaps whose volatilities are quoted.
    pub fn quoted_convention(&self, vols: &Vols) -> Convention {
        let own = self.underlying.as_ref().map(|underlying| &underlying.convention);
        match (&vols.rules.convention, own) {
            (Some(quoted), _) => quoted.clone(),
            (None, None) => Convention::default(),
            (None, Some(own)) => {
                let Convention { calendar, roll, stub, end_of_month, .. } = own.clone().plain();
                match (own.market, own.fixed_frequency) {
                    (Some(market), _) if market.is_for_bonds() => market.swaps().convention(),
                    (Some(market), _) => {
                        Convention { calendar, roll, stub, end_of_month, ..market.convention() }
                    }
                    // No market quotes longer periods than a year.
                    (None, Tenor::Months(13..) | Tenor::Days(367..)) => {
                        Convention { fixed_frequency: Tenor::Months(12), ..own.clone().plain() }
                    }
                    (None, _) => own.clone().plain(),
                }
            }
        }
    }

    /// The fixed rate, if each right is a swap of this convention at that rate, whatever its notionals.
    pub fn standard_rate(&self, convention: &Convention) -> Option<f64> {
        let underlying = self.underlying.as_ref()?;
        underlying.strike.filter(|_| underlying.convention.has_swaps_of(convention))
    }

    /// The dates of the fixed or the floating leg, from the period of the first live right on. Raw flows
    /// have those of a `quoted` swap.
    pub fn model_dates(
        &self,
        floating: bool,
        quoted: &Convention,
        valuation: Date,
    ) -> Result<Vec<Date>> {
        let unadjusted = Convention { roll: Roll::Unadjusted, ..quoted.clone() };
        let (convention, start, end) = match &self.underlying {
            Some(Underlying { convention, leg, .. }) => (
                convention,
                leg.schedule.unadjusted[0],
                leg.schedule.unadjusted[leg.schedule.periods()],
            ),
            None => {
                let later = self.legs.dates.partition_point(|&date| date <= valuation);
                let (start, last) = (
                    self.legs.dates.get(later).map_or(valuation, |&date| date),
                    self.legs.dates[self.legs.dates.len() - 1],
                );
                (&unadjusted, start, last.max(start.plus_days(2)))
            }
        };
        let frequency =
            if floating { convention.float_frequency() } else { convention.fixed_frequency };
        let mut dates = match &self.underlying {
            Some(Underlying { floating_dates: Some(dates), .. }) if floating => dates.clone(),
            Some(Underlying { floating_dates: Some(_), leg, .. }) => leg.schedule.rolled.clone(),
            _ => Schedule::new(start, end, frequency, convention)?.rolled,
        };
        let first =
            self.live(valuation).first().map_or(dates[dates.len() - 1], |right| right.entry);
        dates.drain(..dates[..dates.len() - 1].partition_point(|&date| date <= first).max(1) - 1);
        Ok(dates)
    }

    /// The live rights that tell something about the volatility, at distinct times.
    fn telling_rights(&self, curves: &Curves) -> Vec<usize> {
        let live = self.live(curves.valuation());
        let telling = self.underlying.as_ref().map(|underlying| {
            let (leg, starts) = (&underlying.leg, &underlying.leg.schedule.rolled);
            let funded_to =
                starts[leg.notionals.iter().rposition(|&notional| notional > 0.0).unwrap_or(0) + 1];
            move |i: usize, right: &Right| {
                // Quotes say nothing new from one day to the next.
                let starts_period = || starts.binary_search(&right.entry).is_ok();
                right.entry < funded_to
                    && match live.get(i + 1) {
                        _ if !underlying.daily => true,
                        Some(next) => i == 0 || (starts_period() && next.entry != right.entry),
                        None => starts_period() || right.term.1.days_since(right.entry) > 182,
                    }
            }
        });
        let (mut chosen, mut latest) = (Vec::with_capacity(live.len().min(limits::BASKET)), 0.0);
        for (i, right) in live.iter().enumerate() {
            let time = curves.time(right.notice);
            if time > latest && telling.is_none_or(|telling| telling(i, right)) {
                chosen.push(i);
                latest = time;
            }
        }
        if chosen.len() > limits::BASKET {
            chosen =
                chosen.iter().copied().step_by(chosen.len().div_ceil(limits::BASKET)).collect();
        }
        chosen
    }

    /// Of each telling right. Without `live`, the rights are standard swaps already.
    fn extents(&self, (curves, live): (&Curves, Option<&LiveRights>)) -> Vec<Extent> {
        let (rights, chosen) = (self.live(curves.valuation()), self.telling_rights(curves));
        let own = |&right: &usize| {
            let Right { notice, entry, term, .. } = rights[right];
            Extent { right, notice, entry, term }
        };
        live.map_or_else(|| chosen.iter().map(own).collect(), |live| extents(live, &chosen))
    }

    /// A swap for each telling right, and any wait for it. With `live`, their notionals are still to
    /// be matched to the rights' flows.
    pub(super) fn standard_swaps(
        &self,
        convention: &Convention,
        market: (&Curves, Option<&LiveRights>),
    ) -> Result<(Swaps, Vec<StandIn>)> {
        let (extents, matched) = (self.extents(market), market.1.is_some());
        if let Some(kept) = self.stand_ins.find(convention, &extents) {
            return Ok((kept.swaps.clone(), stand_ins(&extents, &kept.waits, matched)));
        }
        let mut builder = SwapsBuilder::default();
        let waits = self.add_swaps(&mut builder, convention, market, &extents)?;
        let made = StandIns { swaps: builder.finish(), waits };
        self.stand_ins.keep(convention, &extents, &made);
        Ok((made.swaps, stand_ins(&extents, &made.waits, matched)))
    }

    /// The same, for more swaps to be added.
    pub(super) fn start_standard_swaps(
        &self,
        convention: &Convention,
        market: (&Curves, Option<&LiveRights>),
    ) -> Result<(SwapsBuilder, Vec<StandIn>)> {
        let (extents, matched) = (self.extents(market), market.1.is_some());
        let mut builder = SwapsBuilder::default();
        let waits = self.add_swaps(&mut builder, convention, market, &extents)?;
        Ok((builder, stand_ins(&extents, &waits, matched)))
    }

    /// Returns the waits. `builder` is empty.
    fn add_swaps(
        &self,
        builder: &mut SwapsBuilder,
        convention: &Convention,
        (curves, live): (&Curves, Option<&LiveRights>),
        extents: &[Extent],
    ) -> Result<Vec<Option<usize>>> {
        match &self.underlying {
            Some(underlying) if live.is_none() => {
                let all = self.live(curves.valuation());
                let rights: Vec<&Right> = extents.iter().map(|extent| &all[extent.right]).collect();
                builder.add_rights(underlying, &rights, &underlying.convention)?;
            }
            underlying => {
                // Raw flows' dates are rolled already.
                let roll = if underlying.is_some() { convention.roll } else { Roll::Unadjusted };
                let convention = Convention { roll, ..convention.clone() };
                for group in extents.chunk_by(|a, b| a.term.1 == b.term.1) {
                    let start =
                        group.iter().map(|extent| extent.term.0).fold(group[0].term.0, Date::min);
                    let entries = group.iter().map(|extent| (extent.notice, extent.entry));
                    builder.add_level(
                        (start, group[0].term.1),
                        self.scale,
                        &convention,
                        entries,
                    )?;
                }
            }
        }
        let wait = |(swap, &Extent { notice, .. }): (usize, &Extent)| {
            let entry = builder.swap(swap).start;
            let spot = (entry.days_since(notice) > LAG).then(|| convention.spot(notice));
            let Some(spot) = spot.filter(|&spot| entry.days_since(spot) > LAG) else {
                return Ok(None);
            };
            let wait = builder.count();
            builder.add_level((spot, entry), 1.0, convention, [(notice, spot)].into_iter())?;
            Ok(Some(wait))
        };
        extents.iter().enumerate().map(wait).collect()
    }
}

fn stand_ins(extents: &[Extent], waits: &[Option<usize>], matched: bool) -> Vec<StandIn> {
    let stand_in =
        |swap: usize| StandIn { right: extents[swap].right, swap, wait: waits[swap], matched };
    (0..extents.len()).map(stand_in).collect()
}

/// Leaves out the rights whose flows are all on one date, as no rate decides them.
fn extents(live: &LiveRights, chosen: &[usize]) -> Vec<Extent> {
    let (mut netting, mut flows) = (Netting::new(live.projection.slots()), Vec::new());
    let extent = |&index: &usize| {
        flows.clear();
        live.visit(index, &mut |flow| netting.add(flow));
        netting.drain_into(&mut flows);
        flows.retain(|flow| flow.1 != 0.0);
        let [(first, _), .., (last, _)] = flows[..] else { return None };
        let (right, [first, last]) =
            (&live.rights[index], [first, last].map(|slot| live.trade.legs.dates[slot]));
        let Some(underlying) = &live.trade.underlying else {
            return Some(Extent {
                right: index,
                notice: right.notice,
                entry: first,
                term: (first, last),
            });
        };
        // The trade's own dates are used where they are the flows' but for a lag, so the periods agree.
        let near = |date: Date, flow: Date| flow.days_since(date).abs() <= LAG;
        let entry = if near(right.entry, first) { right.entry } else { first };
        let ends = [right.term.1]
            .into_iter()
            .chain(underlying.leg.schedule.unadjusted.iter().rev().copied());
        let end = ends.filter(|&end| end >= entry).find(|&end| near(end, last)).unwrap_or(last);
        Some(Extent { right: index, notice: right.notice, entry, term: (right.term.0, end) })
    };
    chosen.iter().filter_map(extent).collect()
}

impl Trade {
    /// The latest end of a swap that a right enters.
    pub fn last_swap_end(&self) -> Date {
        let own = self.underlying.as_ref().map(|underlying| underlying.leg.schedule.end());
        self.rights.iter().map(|right| right.term.1).chain(own).max().expect("a trade has a right")
    }
}
