//! One trade under one model and method.

use std::sync::OnceLock;

use super::engine::{Branching, Engine, OnGrids, OneState, Simulated, TwoStates};
use super::quoted;
use crate::base::error::{Result, refuse};
use crate::base::memory::{self, Claim, Need};
use crate::dates::Date;
use crate::method::contract::{Contract, SwapLegs};
use crate::method::coupons::Coupons;
use crate::method::grid::Stepped;
use crate::method::{Method, Settings, check_takes, simulation};
use crate::models::Model;
use crate::report::serial;
use crate::trade::{LiveRights, Trade, Underlying};

type Node = (Date, i64, f64, bool);

pub struct Valuation<'a> {
    pub model: &'a Model,
    pub live: &'a LiveRights<'a>,
    pub settings: Settings,
    pub method: Method,
    pub(super) chosen: Chosen<'a>,
    coupon_values: OnceLock<Result<Vec<f64>>>,
}

pub(super) enum Chosen<'a> {
    OneState(OneState<'a>),
    TwoStates(TwoStates<'a>),
    Grids(OnGrids<'a>),
    Simulated(Box<Simulated<'a>>),
    Branching(Branching<'a>),
}

/// The value to the holder.
pub fn price(model: &Model, trade: &Trade, settings: Settings) -> Result<f64> {
    if trade.quoted_price.is_some() {
        return price(model, &quoted::at_quoted_price(model, trade, settings)?, settings);
    }
    Valuation::new(model, &LiveRights::new(trade, &model.curves)?, settings)?.price()
}

pub(super) fn coupons<'a>(
    model: &'a Model,
    live: &'a LiveRights<'a>,
) -> Result<Option<Coupons<'a>>> {
    Coupons::new(live, &model.curves, model.caplet_quotes())
}

impl<'a> Valuation<'a> {
    pub fn new(model: &'a Model, live: &'a LiveRights<'a>, settings: Settings) -> Result<Self> {
        let method = settings.method_for(model.dynamics())?;
        check_takes(method, model.dynamics(), live.trade)?;
        if !model.has_volatility()
            && live.trade.has_optionlets
            && coupons(model, live)?.is_some_and(|own| own.has_optionlets())
        {
            refuse!(
                "the model was calibrated to no option, so it has no volatility for a floor or a cap; calibrate it to this trade"
            );
        }
        let market = (&model.curves, model.caplet_quotes());
        if !model.has_volatility()
            && let Some(right) = live.last_uncertain_right()
        {
            refuse!(
                "the model was calibrated to no option, so it has no volatility for the exercise on \
                 {}; calibrate it to this trade",
                right.notice
            );
        }
        let contract = || {
            simulation::check_exercises(live.rights.len(), model.dynamics().title())?;
            Contract::new(live, market, model.dynamics())
        };
        let chosen = match (method, model.dynamics().two_factor()) {
            (Method::Simulation(options), _) => Chosen::Simulated(
                Simulated::new(contract()?, options, settings.thread_count())?.into(),
            ),
            (Method::SimplexTree(options), _) => {
                let own =
                    Settings { threads: Some(settings.thread_count()), ..Settings::default() };
                let better = move || {
                    let own = Valuation::new(model, live, own)?;
                    own.engine()
                        .option_value()
                        .and_then(|value| Ok((value, own.engine().error(value)?)))
                };
                Chosen::Branching(Branching::new(
                    contract()?,
                    options,
                    settings.thread_count(),
                    Box::new(better),
                )?)
            }
            (Method::Grid, _) => {
                let stepped = Stepped::of(model.dynamics()).expect("the method suits the model");
                Chosen::Grids(OnGrids::new(stepped, live, market, settings.accuracy(method))?)
            }
            (_, Some(model)) => {
                Chosen::TwoStates(TwoStates::new(contract()?, model, settings.accuracy(method)))
            }
            _ => Chosen::OneState(OneState::new(model, live, method, settings.accuracy(method))?),
        };
        Ok(Self { model, live, settings, method, chosen, coupon_values: OnceLock::new() })
    }

    /// What a floor, a cap or an average adds to each floating coupon. Empty if nothing does.
    pub fn coupon_values(&self) -> Result<&[f64]> {
        let Trade { has_optionlets, has_averages, .. } = *self.live.trade;
        if !(has_optionlets || has_averages) {
            return Ok(&[]);
        }
        self.coupon_values
            .get_or_init(|| self.engine().coupon_values())
            .as_deref()
            .map_err(Clone::clone)
    }

    /// The value of the host and of any premium.
    pub fn underlying_value(&self) -> Result<f64> {
        let added = if self.live.host.floating.is_empty() { &[] } else { self.coupon_values()? };
        Ok(self.live.underlying_with(added))
    }

    /// The holder's price, if the rights are worth so much to whoever has them.
    pub fn to_holder(&self, rights: f64) -> Result<f64> {
        Ok(self.underlying_value()? + self.live.trade.option_sign() * rights)
    }

    pub fn price(&self) -> Result<f64> {
        self.to_holder(self.engine().option_value()?)
    }

    /// Where a coupon's value rests on less than the market's quotes.
    pub fn coupon_warning(&self) -> Result<Option<String>> {
        let Some(coupons) = coupons(self.model, self.live)? else { return Ok(None) };
        Ok(match coupons.has_optionlets() {
            true if self.model.caplet_quotes().is_none() => Some(
                "its floors and caps are valued at the model's own volatility, which may not be that of \
                 caplets; give caplet quotes too, as a book's column caplet_vols does",
            ),
            false if !self.model.has_volatility() => {
                Some("its averaged rate has no convexity, as there is no volatility; give the swap a model")
            }
            _ => None,
        }
        .map(String::from))
    }

    pub fn engine(&self) -> &dyn Engine {
        match &self.chosen {
            Chosen::OneState(engine) => engine,
            Chosen::TwoStates(engine) => engine,
            Chosen::Grids(engine) => engine,
            Chosen::Simulated(engine) => &**engine,
            Chosen::Branching(engine) => engine,
        }
    }

    /// An estimate of the error of `rights`, which the engine gave.
    pub fn error(&self, rights: f64) -> Result<f64> {
        let error = self.engine().error(rights)?;
        let holds_vol = self.model.dynamics().local_vol().is_some_and(|own| own.elasticity > 0.0);
        if !(holds_vol && matches!(self.chosen, Chosen::Simulated(_))) {
            return Ok(error);
        }
        // Paths hold such a volatility over each step, which leaves more bias than they have noise.
        let on_grids = Valuation::new(self.model, self.live, Settings::default())?;
        Ok(error.max((rights - on_grids.engine().option_value()?).abs()))
    }

    /// Refuses `measure` under another method.
    pub fn simulated(&self, measure: &str) -> Result<&Simulated<'a>> {
        match &self.chosen {
            Chosen::Simulated(engine) => Ok(engine),
            _ => refuse!(
                Unsupported,
                "{measure} belongs to a simulation; set method=monte-carlo, or ask for error"
            ),
        }
    }

    /// For each node of the tree on a notice date: that date, the node, the state in deviations,
    /// and whether to exercise. The claim is for a table of them.
    pub fn exercise_map(&self) -> Result<(Vec<Node>, Claim)> {
        let tree = if let Chosen::OneState(engine) = &self.chosen { engine.tree(1)? } else { None };
        let Some(tree) = tree else {
            refuse!(
                Unsupported,
                "only a trinomial tree has an exercise_map; set method=tree, or ask for exercise_boundary"
            );
        };
        const MAP: Need = Need { what: "the rows of the exercise_map", fix: "set fewer steps" };
        let count = tree.map().count();
        let mut nodes = memory::vec(count, &MAP)?;
        let dated = |(right, node, state, used): (usize, _, _, _)| {
            (self.live.rights[right].notice, node, state, used)
        };
        nodes.extend(tree.map().map(dated));
        Ok((nodes, memory::claim(memory::size::<[f64; 4]>(&[3, count]), &MAP)?))
    }

    fn underlying(&self, measure: &str) -> Result<&Underlying> {
        let Some(underlying) = &self.live.trade.underlying else {
            refuse!(Unsupported, "raw cash flows have no swap rate, so no {measure}; leave it out");
        };
        Ok(underlying)
    }

    /// The rows of `exercise_forwards`. A swap with no notional has none.
    pub fn forwards(&self) -> Result<Vec<[f64; 4]>> {
        let (live, underlying) = (self.live, self.underlying("exercise_forwards")?);
        let swaps = SwapLegs::of_rights(live, &self.model.curves, 0..live.rights.len())?;
        let today = |flows: &[(f64, f64)]| flows.iter().map(|flow| flow.1).sum::<f64>();
        let row = |(right, swap): (usize, &SwapLegs)| {
            let (forward, annuity) = (swap.rate(today)?, live.trade.scale * swap.legs(today)[0]);
            let receives = live.trade.receives(live.rights, right);
            let implied =
                || forward + receives * live.rights[right].owner * live.value(right) / annuity;
            let strike = underlying.strike.unwrap_or_else(implied);
            Some([serial(live.rights[right].notice), forward, strike, -receives])
        };
        Ok(swaps.iter().enumerate().filter_map(row).collect())
    }

    /// Notice dates, each with a swap rate at which exercising and holding on are worth the same.
    pub fn boundary(&self) -> Result<Vec<(Date, f64)>> {
        self.underlying("exercise_boundary")?;
        Ok(self
            .engine()
            .boundary()?
            .into_iter()
            .map(|(right, rate)| (self.live.rights[right].notice, rate))
            .collect())
    }
}
