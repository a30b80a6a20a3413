//! What a method may ask of a model. It never asks which model it is.

use super::gaussian::Gaussian;
use super::local_vol::LocalVol;
use super::paths::{BondWeights, Paths, Process, Timeline};
use super::reversion::Reversion;
use super::two_factor::TwoFactor;
use crate::base::error::{Figure, Result, refuse};
use crate::market::{Curve, Curves};
use crate::math::grid::Grid;
use crate::trade::LiveRights;

/// A model offers one or more of `one_factor`, `two_factor`, `local_vol` and `paths`. Those decide its methods.
pub trait Dynamics: Send + Sync {
    /// For messages.
    fn title(&self) -> &'static str;

    /// How many Brownian motions drive it.
    fn factors(&self) -> usize {
        1
    }

    /// That of the factor which fades most slowly.
    fn reversion(&self) -> &Reversion {
        static NONE: Reversion = Reversion::NONE;
        &NONE
    }

    fn one_factor(&self) -> Option<OneFactor<'_>> {
        None
    }

    fn two_factor(&self) -> Option<&TwoFactor> {
        None
    }

    fn local_vol(&self) -> Option<&LocalVol> {
        None
    }

    fn paths(&self) -> Option<&dyn Paths> {
        None
    }

    fn forward_rates(&self) -> Option<&dyn ForwardRates> {
        None
    }

    /// Refuses rights whose flows it cannot value.
    fn check(&self, _: &LiveRights) -> Result<()> {
        Ok(())
    }

    /// Of rights that it values poorly.
    fn warning(&self, _: &LiveRights, _: &Curves) -> Option<String> {
        None
    }

    /// Each live right alone, by the formula of a model that prices by simulation.
    fn approximate_europeans(&self, _: &LiveRights, _: &Curves) -> Result<Vec<f64>> {
        refuse!(
            Unsupported,
            "{} has no formula for approximate_europeans; ask for europeans",
            self.title()
        )
    }
}

/// A model in which the rate between two times, plus a shift, is lognormal.
pub trait ForwardRates {
    /// The part of the growth at that rate which is lognormal.
    fn lognormal_share(&self, times: [f64; 2]) -> f64;

    /// Of the logarithm of that part, `until` a time. Past its reset, a rate goes on as it did just before.
    fn variance(&self, times: [f64; 2], until: f64) -> f64;
}

/// A model whose one state is a driftless Gaussian, by what it knows of bonds.
#[derive(Clone, Copy)]
pub enum OneFactor<'a> {
    /// Each is an exponential of the state.
    Gaussian(&'a Gaussian),
    Grid(&'a dyn GridBonds),
    /// It has only a short rate, from which a grid or a tree finds them.
    ShortRate(&'a dyn ShortRate),
}

/// Bonds as functions of the state, in units of the last one. The state's variance is ∫ exp(2A).
pub trait GridBonds: Dynamics {
    /// The slope of the exponential whose mass lies as far out as that of the bonds at a time.
    fn loading(&self, time: f64) -> f64;

    /// Nodes to a deviation that a grid needs, to follow their kinks.
    fn finest(&self) -> f64;

    /// When cash that is due at a time counts as paid.
    fn cash_time(&self, time: f64) -> f64;

    /// When the bond of a time, or of the model's date before it, stops moving.
    fn set_time(&self, time: f64) -> f64;

    /// Adds flows, given by their times and present values, on a grid of states.
    fn add_flows(
        &self,
        flows: &mut dyn Iterator<Item = (f64, f64)>,
        variance: f64,
        grid: Grid,
        sum: &mut [f64],
    );

    /// A zero for each node of each bond.
    fn zero_gradient(&self) -> Result<Vec<f64>>;

    /// The transpose of [`Self::add_flows`]. Of the flows' sum against `weights`, it adds the
    /// derivative for each node of each bond, and returns that for each flow's present value.
    fn add_slopes(
        &self,
        flows: &[(f64, f64)],
        variance: f64,
        weights: (Grid, &[f64]),
        by_nodes: &mut [f64],
    ) -> Vec<f64>;
}

/// The short rate plus a shift is exp(α(t) + scale(t) y), with y the state. The method finds α.
pub trait ShortRate: Dynamics {
    fn shift(&self) -> f64;

    /// The mean reversion and the volatilities.
    fn terms(&self) -> &Gaussian;

    fn vol_acts(&self) -> VolActs;

    /// The forward rate of a time plus the shift. Refuses one that the model cannot reach.
    fn shifted(&self, forward: f64, time: f64) -> Result<f64> {
        if forward + self.shift() <= 0.0 {
            refuse!(
                "the forward rate in {time:.2} years is {}, and {} with rate_shift={} has none so low; \
                 use a larger one, or a Gaussian model",
                Figure(forward),
                self.title(),
                self.shift()
            );
        }
        Ok(forward + self.shift())
    }

    /// Whether its tree corrects the payoff's kinks.
    fn corrects_kinks(&self) -> bool;

    /// Of the state, at each of the ascending times.
    fn variances(&self, times: &[f64]) -> Vec<f64>;

    /// The mean of the scale over a step.
    fn scale(&self, from: f64, to: f64) -> f64;
}

/// What a lognormal short rate's volatility multiplies.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum VolActs {
    /// The moves of a state that reverts to zero.
    OnMoves,
    /// A Brownian motion itself.
    OnState,
}

impl VolActs {
    /// The state's volatility, and its multiple in the logarithm of the rate.
    pub fn split(self, vol: f64) -> (f64, f64) {
        if self == Self::OnMoves { (vol, 1.0) } else { (1.0, vol) }
    }
}

impl<'a> OneFactor<'a> {
    /// Of the state, at each of the ascending times.
    pub fn variances(self, times: &[f64]) -> Vec<f64> {
        match self {
            Self::Gaussian(model) => model.variances(times),
            Self::Grid(model) => model.reversion().growths(times),
            Self::ShortRate(model) => model.variances(times),
        }
    }

    pub fn reversion(self) -> &'a Reversion {
        match self {
            Self::Gaussian(model) => model.reversion(),
            Self::Grid(model) => model.reversion(),
            Self::ShortRate(model) => model.reversion(),
        }
    }

    /// The slope of the logarithm of the bond of each time, over that of `horizon`; or of a like exponential.
    pub fn loadings(self, times: &[f64], horizon: f64) -> Result<Vec<f64>> {
        match self {
            Self::Gaussian(model) => model.loadings(times, horizon),
            Self::Grid(model) => Ok(times.iter().map(|&time| model.loading(time)).collect()),
            Self::ShortRate(_) => Ok(vec![0.0; times.len()]),
        }
    }
}

impl dyn Dynamics + '_ {
    fn simulated(&self) -> &dyn Paths {
        self.paths().expect("a method on paths is chosen only for a model that has them")
    }

    /// `steps` asks for about that many in all, in place of as many as the model's accuracy needs.
    pub fn timeline(&self, notices: &[f64], steps: Option<usize>) -> Result<Timeline> {
        let (model, last) = (self.simulated(), notices.last().copied().unwrap_or(0.0));
        let longest = steps.map_or_else(|| model.longest_step(), |steps| last / steps as f64);
        Timeline::new(notices, longest, |from, to| model.step_ends(from, to))
    }

    pub fn process(
        &self,
        curve: &Curve,
        timeline: &Timeline,
        portfolios: &[Vec<BondWeights>],
    ) -> Result<Box<dyn Process>> {
        let last_flows = portfolios.iter().flatten().filter_map(|flows| flows.last());
        let horizon = last_flows.fold(timeline.end(), |most, flow| flow.0.max(most));
        self.reversion().check(horizon)?;
        self.simulated().process(curve, timeline, (portfolios, horizon))
    }
}
