//! Any model that has paths, by simulation. The rule is fitted once, for all the measures.

use once_cell::sync::OnceCell;

use super::traits::{Engine, Slopes};
use crate::base::error::{Result, refuse};
use crate::base::{parallel, progress};
use crate::method::contract::Contract;
use crate::method::simulation::{self, Estimate, Options, RightsAdjoint, Simulation};
use crate::model::paths::Timeline;
use crate::models::Model;
use crate::trade::LiveRights;

/// The changed models that are held at once.
const CHUNK: usize = 32;

pub struct Simulated<'a> {
    contract: Contract<'a>,
    timeline: Timeline,
    options: Options,
    threads: usize,
    fitted: OnceCell<Simulation>,
    price: OnceCell<Estimate>,
    gap: OnceCell<Estimate>,
}

impl<'a> Simulated<'a> {
    pub fn new(contract: Contract<'a>, options: Options, threads: usize) -> Result<Self> {
        let timeline = contract.dynamics.timeline(contract.notices(), options.steps)?;
        Ok(Self {
            contract,
            timeline,
            options,
            threads,
            fitted: OnceCell::new(),
            price: OnceCell::new(),
            gap: OnceCell::new(),
        })
    }

    /// The default if no right is live.
    fn with<T: Default>(&self, work: impl FnOnce(&Simulation) -> Result<T>) -> Result<T> {
        if self.contract.flows.is_empty() {
            return Ok(T::default());
        }
        let share = if self.fitted.get().is_some() { 0.0 } else { 0.2 };
        let fit =
            || Simulation::new(&self.contract, self.timeline.clone(), self.options, self.threads);
        let simulation = progress::part(0.0, share, || self.fitted.get_or_try_init(fit))?;
        progress::part(share, 1.0 - share, || work(simulation))
    }

    fn estimate(
        &self,
        cell: &OnceCell<Estimate>,
        work: fn(&Simulation) -> Result<Estimate>,
    ) -> Result<Estimate> {
        let Estimate { mean, error } = *cell.get_or_try_init(|| self.with(work))?;
        Ok(Estimate { mean: self.contract.in_money(mean), error: self.contract.in_money(error) })
    }

    /// The upper bound of the value of the rights.
    pub fn upper_bound(&self) -> Result<Estimate> {
        let trade = self.contract.live.trade;
        if trade.has_two_parties || trade.par_yield.is_some() {
            let term = if trade.has_two_parties {
                "calls and puts on one bond"
            } else {
                "par-yield cash settlement"
            };
            refuse!(Unsupported, "there is no upper_bound for {term}; leave it out");
        }
        let (price, gap) = (
            self.estimate(&self.price, Simulation::price)?,
            self.estimate(&self.gap, Simulation::gap)?,
        );
        Ok(Estimate {
            mean: price.mean.max(0.0) + gap.mean.max(0.0),
            error: libm::hypot(price.error, gap.error),
        })
    }

    pub fn training_price(&self) -> Result<f64> {
        self.with(|simulation| Ok(self.contract.in_money(simulation.training_price())))
    }

    /// What each of `count` nearby models adds to the holder's price, with the exercises held. They
    /// leave the same rights live.
    pub fn changes(
        &self,
        count: usize,
        model: &(dyn Fn(usize) -> Result<Model> + Sync),
    ) -> Result<Vec<f64>> {
        let (own, mut changes) = (self.contract.live, Vec::with_capacity(count));
        for first in (0..count).step_by(CHUNK) {
            let (size, share) = (CHUNK.min(count - first), 1.0 / count as f64);
            let mut chunk = || -> Result<()> {
                let models = progress::part(0.0, 0.1, || {
                    parallel::map(size, Some(self.threads), |i| model(first + i))
                });
                let models: Vec<Model> = models.into_iter().collect::<Result<_>>()?;
                let lives: Vec<LiveRights> = models
                    .iter()
                    .map(|model| LiveRights::new(own.trade, &model.curves))
                    .collect::<Result<_>>()?;
                let contracts = models.iter().zip(&lives).map(|(model, live)| {
                    Contract::new(live, (&model.curves, model.caplet_quotes()), model.dynamics())
                });
                let contracts: Vec<Contract> = contracts.collect::<Result<_>>()?;
                let mut rights = progress::part(0.1, 0.9, || {
                    self.with(|simulation| simulation.changes(&contracts))
                })?;
                rights.resize(size, 0.0);
                let underlying = |own: &Contract| own.live.underlying_with(&own.coupon_values());
                let to_holder = |(changed, rights): (&Contract, f64)| {
                    underlying(changed) - underlying(&self.contract)
                        + own.trade.option_sign() * self.contract.in_money(rights)
                };
                changes.extend(contracts.iter().zip(rights).map(to_holder));
                Ok(())
            };
            progress::part(first as f64 * share, size as f64 * share, &mut chunk)?;
        }
        Ok(changes)
    }
}

impl Engine for Simulated<'_> {
    fn option_value(&self) -> Result<f64> {
        Ok(self.contract.live.bounded(self.estimate(&self.price, Simulation::price)?.mean))
    }

    fn error(&self, _: f64) -> Result<f64> {
        Ok(self.estimate(&self.price, Simulation::price)?.error)
    }

    fn slopes(&self) -> Result<Option<Slopes>> {
        let Some(mut adjoint) = RightsAdjoint::new(&self.contract, &self.timeline)? else {
            return Ok(None);
        };
        let value = progress::part(0.0, 0.3, || self.option_value())?;
        progress::part(0.3, 0.7, || self.with(|simulation| adjoint.follow(simulation)))?;
        Ok(Some(Slopes { value, curves: adjoint.by_curves(), terms: adjoint.by_terms() }))
    }

    fn coupon_values(&self) -> Result<Vec<f64>> {
        Ok(self.contract.coupon_values())
    }

    fn europeans(&self) -> Result<Vec<f64>> {
        if self.contract.flows.is_empty() {
            return Ok(Vec::new());
        }
        let values =
            simulation::europeans_of(&self.contract, &self.timeline, &self.options, self.threads)?;
        Ok(values.into_iter().map(|value| self.contract.in_money(value)).collect())
    }

    fn probabilities(&self) -> Result<Vec<f64>> {
        self.with(|simulation| simulation.probabilities(&self.contract))
    }

    fn boundary(&self) -> Result<Vec<(usize, f64)>> {
        self.with(|simulation| simulation.boundary(&self.contract))
    }
}
