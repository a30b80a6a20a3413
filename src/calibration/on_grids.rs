//! A basket priced as the default pricer would price it, on a model's grids; and the derivatives of that.

use super::basket::{BASKET, Basket, BasketAdjoint, Instrument, Quoted, Swaption};
use super::outcome::Part;
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::market::{CurveGradient, Curves, Payoff, Smile, VolType};
use crate::math::real::Real;
use crate::math::tape::{Tape, Taped};
use crate::method::grid::{Delivery, Densities, Gradient, Grids, Layout, Rights, Stepped};
use crate::trade::{Flow, Netting};

/// A skew is the slope of the normal volatility from this far below a strike to this far above it.
pub const SKEW_STEP: f64 = 0.001;

/// Where an instrument's options are struck.
#[derive(Clone, Copy, PartialEq)]
pub enum Struck {
    AsQuoted,
    /// In place of a strike that the model cannot reach. It is still to have that strike's volatility.
    AtTheMoney,
    /// This far from the quote's strike, where it is to have the smile's volatility.
    Beside(f64),
}

/// An instrument at a strike.
#[derive(Clone, Copy)]
pub struct Probe {
    pub instrument: usize,
    pub struck: Struck,
}

/// The derivatives of some value: for a probe's normal volatility in the model and in the market,
/// for its forward, and for its quote's strike less that.
#[derive(Clone, Copy, Default)]
pub struct ByProbe {
    pub model: f64,
    pub market: f64,
    pub forward: f64,
    pub moneyness: f64,
}

pub struct GridBasket<'a> {
    basket: &'a Basket,
    probes: &'a [Probe],
    /// By rising time, with the probe and the option of each, and the slots of its flows.
    deliveries: Vec<Delivery>,
    owners: Vec<(usize, usize, Vec<usize>)>,
    _claim: Claim,
}

/// A probe's normal volatility in a model.
pub struct Sloped {
    pub vol: f64,
    /// The derivative of its price for that.
    pub vega: f64,
    /// The deliveries of its options, with the derivatives of their prices.
    options: Vec<(usize, Gradient)>,
}

impl Struck {
    fn strike<R: Real>(self, forward: R, strike: R) -> R {
        match self {
            Self::AsQuoted => strike,
            Self::AtTheMoney => forward,
            Self::Beside(offset) => strike + offset,
        }
    }
}

impl Sloped {
    /// The derivative of its volatility for one of the model's terms.
    pub fn by_term(&self, term: usize) -> f64 {
        self.options.iter().map(|option| option.1.terms[term]).sum::<f64>() / self.vega
    }
}

/// A premium for a unit of annuity, at a volatility of this type.
fn premium<R: Real>(vol_type: VolType, own: &Instrument, [forward, strike, vol]: [R; 3]) -> R {
    vol_type.premium_of(own.payoff.receives, [forward, strike], (vol, own.time.sqrt()))
}

fn smile_price<R: Real>(own: &Instrument, (smile, annuity): (&Smile<R>, R), strike: R) -> R {
    annuity * premium(smile.vol_type(), own, [smile.forward, strike, smile.vol(strike)])
}

impl<'a> GridBasket<'a> {
    pub fn new(basket: &'a Basket, probes: &'a [Probe]) -> Result<Self> {
        let (mut netting, mut net) = (Netting::new(basket.projection.slots()), Vec::new());
        let (mut all, mut claim) = (Vec::new(), Claim::default());
        for (i, probe) in probes.iter().enumerate() {
            let own = &basket.instruments[probe.instrument];
            let strike = probe.struck.strike(own.payoff.forward, own.payoff.strike);
            for (index, option) in own.options.clone().zip(&basket.options[own.options.clone()]) {
                let struck =
                    Swaption { payoff: Payoff { strike, ..option.payoff }, flows: 0..0, ..*option };
                net.clear();
                basket.visit(&struck, &mut |flow| netting.add(flow));
                netting.drain_into(&mut net);
                claim.keep(memory::size::<f64>(&[4, net.len() + 16]), &BASKET)?;
                let flows = net
                    .iter()
                    .map(|&(slot, value)| (basket.projection.times[slot], value))
                    .collect();
                all.push((
                    Delivery { time: option.time, flows },
                    (i, index, net.iter().map(|flow| flow.0).collect()),
                ));
            }
        }
        all.sort_by(|a, b| a.0.time.total_cmp(&b.0.time));
        let (deliveries, owners) = all.into_iter().unzip();
        Ok(Self { basket, probes, deliveries, owners, _claim: claim })
    }

    /// Each instrument at its own strike.
    pub fn quoted_prices(basket: &Basket, model: Stepped, curves: &Curves) -> Result<Vec<f64>> {
        let probe = |instrument| Probe { instrument, struck: Struck::AsQuoted };
        let probes: Vec<Probe> = (0..basket.instruments.len()).map(probe).collect();
        GridBasket::new(basket, &probes)?.prices(model, curves)
    }

    pub fn layout(&self, model: Stepped, curves: &Curves) -> Result<Layout> {
        Layout::new(model, &curves.discount, &self.deliveries, 1.0)
    }

    fn grids<'b>(&self, model: Stepped<'b>, curves: &Curves) -> Result<Grids<'b>> {
        self.layout(model, curves)?.grids(model, &curves.discount)
    }

    fn prices(&self, model: Stepped, curves: &Curves) -> Result<Vec<f64>> {
        let (values, mut prices) =
            (self.grids(model, curves)?.europeans(&self.deliveries)?, vec![0.0; self.probes.len()]);
        self.owners.iter().zip(values).for_each(|(owner, value)| prices[owner.0] += value);
        Ok(prices)
    }

    /// Each option's payoff, annuity and time.
    fn options(&self, probe: Probe) -> Vec<(Payoff, f64, f64)> {
        let own = &self.basket.instruments[probe.instrument];
        let strike = probe.struck.strike(own.payoff.forward, own.payoff.strike);
        let options = self.basket.options[own.options.clone()].iter();
        options
            .map(|option| (Payoff { strike, ..option.payoff }, option.annuity, option.time))
            .collect()
    }

    fn normal_vol(&self, probe: Probe, price: f64) -> f64 {
        VolType::Normal.implied(&self.options(probe), price).unwrap_or(1.0)
    }

    fn vega(&self, probe: Probe, vol: f64) -> f64 {
        let vega = |(payoff, annuity, time): (Payoff, f64, f64)| {
            annuity * time.sqrt() * VolType::Normal.premium(payoff, vol * time.sqrt()).by_deviation
        };
        self.options(probe).into_iter().map(vega).sum()
    }

    /// The normal volatility of each probe, which every price has.
    pub fn model_vols(&self, model: Stepped, curves: &Curves) -> Result<Vec<f64>> {
        let prices = self.probes.iter().zip(self.prices(model, curves)?);
        Ok(prices.map(|(&probe, price)| self.normal_vol(probe, price)).collect())
    }

    /// The same for one instrument's probes, where each has one option and no two instruments share an
    /// expiry. `densities` are from an earlier expiry.
    pub fn vols_after(
        &self,
        grids: &mut Grids,
        densities: &mut Densities,
        instrument: usize,
    ) -> Result<Vec<f64>> {
        let count = self.probes.len() / self.basket.instruments.len();
        let own = instrument * count..(instrument + 1) * count;
        let prices = grids.europeans_after(densities, &self.deliveries[own.clone()])?;
        let vol =
            |(owner, price): (&(usize, _, _), f64)| self.normal_vol(self.probes[owner.0], price);
        Ok(self.owners[own].iter().zip(prices).map(vol).collect())
    }

    pub fn market_vols(&self) -> Vec<f64> {
        let vol = |&probe: &Probe| {
            let own = &self.basket.instruments[probe.instrument];
            let Struck::Beside(offset) = probe.struck else {
                return self.basket.normal_vol_at(own, own.price);
            };
            self.normal_vol(
                probe,
                smile_price(own, (&own.smile, own.annuity), own.payoff.strike + offset),
            )
        };
        self.probes.iter().map(vol).collect()
    }

    /// For each probe that is `needed`.
    pub fn sloped(
        &self,
        model: Stepped,
        curves: &Curves,
        needed: impl Fn(usize) -> bool,
    ) -> Result<Vec<Sloped>> {
        let (mut grids, mut claim) = (self.grids(model, curves)?, Claim::default());
        let mut found: Vec<(f64, Vec<_>)> =
            self.probes.iter().map(|_| Default::default()).collect();
        for (i, owner) in self.owners.iter().enumerate().filter(|(_, owner)| needed(owner.0)) {
            let (value, gradient) = grids.gradient(Rights {
                deliveries: &self.deliveries[i..=i],
                are_forgone: false,
                owners: &[],
            })?;
            claim
                .keep(memory::size::<(f64, f64)>(&[gradient.log_discounts.capacity()]), &BASKET)?;
            found[owner.0].0 += value;
            found[owner.0].1.push((i, gradient));
        }
        let sloped = |(&probe, (price, options)): (&Probe, _)| {
            let vol = self.normal_vol(probe, price);
            Sloped { vol, vega: self.vega(probe, vol), options }
        };
        Ok(self.probes.iter().zip(found).map(sloped).collect())
    }

    /// Adds to the curves' gradient, with the model's terms held, and returns the derivative for each quote.
    /// A cap's forwards are held, which is right where the model has the market's volatility.
    pub fn carry_back(
        &self,
        (part, curves): (&Part, &Curves),
        (sloped, by_probes): (&[Sloped], &[ByProbe]),
        by_curves: &mut CurveGradient,
    ) -> Result<Vec<f64>> {
        let (tape, basket @ Basket { swaps, projection, .. }) = (Tape::new(), self.basket);
        let mut adjoint = BasketAdjoint::new((basket, &part.target), (curves, &part.vols), &tape)?;
        let all = self.probes.iter().zip(sloped).zip(by_probes).zip(self.market_vols());
        for (((&probe, sloped), by), market_vol) in all.filter(|own| !own.0.0.1.options.is_empty())
        {
            let (own, by_price) = (&basket.instruments[probe.instrument], by.model / sloped.vega);
            let set_weights = |(delivery, gradient): &(usize, Gradient), weights: &mut [f64]| {
                let slots = self.owners[*delivery].2.iter().zip(&gradient.flows[0]);
                slots.for_each(|(&slot, slope)| weights[slot] = by_price * slope);
            };
            // Away from the quote's strike, the flows have some more of the annuity.
            let (mut by_annuities, payoff) = (Vec::new(), own.payoff);
            if probe.struck != Struck::AsQuoted {
                let (mut weights, swap) =
                    (vec![0.0; projection.slots()], basket.options[own.options.start].swap);
                set_weights(&sloped.options[0], &mut weights);
                let offset = probe.struck.strike(payoff.forward, payoff.strike) - payoff.strike;
                for period in swaps.swaps[swap].periods() {
                    let notional = swaps.periods[period].notional;
                    let add = &mut |flow: Flow| adjoint.by_slots.add(flow, weights[flow.slot]);
                    swaps.visit(
                        projection,
                        period,
                        (payoff.receives * notional * offset, 0.0),
                        add,
                    );
                    let annuity = swaps.period_value(projection, period, |slot| weights[slot]).0;
                    by_annuities.push((notional, payoff.receives * annuity));
                }
            }
            let market_probe = match probe.struck {
                Struck::AtTheMoney => Probe { struck: Struck::AsQuoted, ..probe },
                _ => probe,
            };
            let by_market_price = by.market / self.vega(market_probe, market_vol);
            let of_quote = |quoted: &_| {
                let &Quoted::<Taped> { ref smile, ref notionals, annuity, strike, price, .. } =
                    quoted;
                if own.options.len() > 1 {
                    return price * by_market_price;
                }
                let [struck, market_strike] =
                    [probe, market_probe].map(|own| own.struck.strike(smile.forward, strike));
                let price = if let Struck::Beside(_) = probe.struck {
                    smile_price(own, (smile, annuity), struck)
                } else {
                    price
                };
                let held = |strike, vol: f64| {
                    annuity * premium(VolType::Normal, own, [smile.forward, strike, vol.into()])
                };
                let added = by_annuities.iter().enumerate().map(|(i, &(notional, slope))| {
                    notionals.as_ref().map_or(notional.into(), |all| all[i])
                        * (struck - strike)
                        * slope
                });
                (price - held(market_strike, market_vol)) * by_market_price
                    - held(struck, sloped.vol) * by_price
                    + smile.forward * by.forward
                    + (strike - smile.forward) * by.moneyness
                    + added.sum::<Taped>()
            };
            adjoint.add(own, of_quote, |option, weights| {
                let is_own = |found: &&(usize, _)| {
                    basket.options[self.owners[found.0].1].swap == option.swap
                };
                set_weights(
                    sloped.options.iter().find(is_own).expect("each option has a delivery"),
                    weights,
                );
            })?;
            for (_, gradient) in &sloped.options {
                gradient.add_to_curve(by_price, &curves.discount, &mut by_curves.discount);
            }
        }
        Ok(adjoint.finish(by_curves))
    }
}
