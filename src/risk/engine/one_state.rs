//! Models with one state, by integration or on a trinomial tree.
//!
//! The schemes of integration differ only in their prices; what belongs to the model alone, such as
//! the boundary, comes from the fast one.

use super::traits::{Engine, Slopes};
use crate::base::error::Result;
use crate::market::Curves;
use crate::method::contract::SwapLegs;
use crate::method::coupons::Coupons;
use crate::method::tree::Solution;
use crate::method::{Method, Problem, canary, henrard};
use crate::model::OneFactor;
use crate::models::Model;
use crate::trade::LiveRights;

pub struct OneState<'a> {
    pub problem: Problem<'a>,
    curves: &'a Curves,
    method: Method,
    pub accuracy: f64,
}

impl<'a> OneState<'a> {
    pub fn new(
        model: &'a Model,
        live: &'a LiveRights<'a>,
        method: Method,
        accuracy: f64,
    ) -> Result<Self> {
        let dynamics = model.dynamics();
        dynamics.check(live)?;
        Ok(Self {
            problem: Problem::new(
                live,
                dynamics.one_factor().expect("the method suits the model"),
                Coupons::new(live, &model.curves, model.caplet_quotes())?,
            )?,
            curves: &model.curves,
            method,
            accuracy,
        })
    }

    /// `None` if the method is not a tree.
    pub fn tree(&self, refinement: usize) -> Result<Option<Solution<'_>>> {
        let Method::Tree { steps, measure } = self.method else { return Ok(None) };
        Solution::new(
            &self.problem,
            &self.curves.discount,
            refinement * Method::steps(steps),
            measure,
        )
        .map(Some)
    }
}

impl Engine for OneState<'_> {
    fn option_value(&self) -> Result<f64> {
        match self.method {
            Method::Henrard(scheme) => henrard::price(&self.problem, scheme),
            Method::Canary(points) => canary::price(&self.problem, points, self.accuracy),
            _ => self
                .tree(1)?
                .map_or_else(|| self.problem.price(self.accuracy), |tree| Ok(tree.price)),
        }
    }

    fn error(&self, rights: f64) -> Result<f64> {
        match (self.method, self.problem.model) {
            (Method::Integration, _) => self.problem.error(rights, self.accuracy),
            // A tree's error swings with the steps, so one finer tree may agree by chance.
            (_, OneFactor::ShortRate(_)) => {
                let miss = |refinement| {
                    Ok(self.tree(refinement)?.map_or(0.0, |tree| (tree.price - rights).abs()))
                };
                Ok(2.0 * f64::max(miss(2)?, miss(5)?))
            }
            _ => {
                let exact = self.problem.price(self.accuracy / 10.0)?;
                Ok((rights - exact).abs() + self.problem.error(exact, self.accuracy / 10.0)?)
            }
        }
    }

    fn slopes(&self) -> Result<Option<Slopes>> {
        let (Method::Integration, OneFactor::Grid(model)) = (self.method, self.problem.model)
        else {
            return Ok(None);
        };
        let (value, by_slots, terms) = self.problem.grid_slopes(model, self.accuracy)?;
        let mut curves = self.curves.zero_gradient();
        self.problem.live.projection.add_gradient(&by_slots, self.curves, &mut curves);
        Ok(Some(Slopes { value, curves, terms }))
    }

    fn coupon_values(&self) -> Result<Vec<f64>> {
        Ok(self.tree(1)?.map_or_else(|| self.problem.coupon_values(), |tree| tree.coupon_values()))
    }

    fn europeans(&self) -> Result<Vec<f64>> {
        self.tree(1)?.map_or_else(|| self.problem.europeans(self.accuracy), Solution::europeans)
    }

    fn probabilities(&self) -> Result<Vec<f64>> {
        self.tree(1)?.map_or_else(
            || self.problem.probabilities(self.accuracy),
            |tree| Ok(tree.probabilities()),
        )
    }

    fn boundary(&self) -> Result<Vec<(usize, f64)>> {
        let tree = self.tree(1)?;
        let points = tree
            .as_ref()
            .map_or_else(|| self.problem.boundary(self.accuracy), |tree| Ok(tree.boundary()))?;
        let swaps = SwapLegs::of_rights(
            self.problem.live,
            self.curves,
            points.iter().map(|point| point.0),
        )?;
        let rate = |(swap, point): (&SwapLegs, (usize, f64))| {
            let value = |flows: &[(f64, f64)]| {
                tree.as_ref().map_or_else(
                    || self.problem.value_at(point, flows),
                    |tree| tree.value_at(point, flows),
                )
            };
            Some((point.0, swap.rate(value)?))
        };
        Ok(swaps.iter().zip(points).filter_map(rate).collect())
    }
}
