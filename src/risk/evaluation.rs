//! The work that several measures share, done once.

use std::sync::Arc;

use super::sensitivities::{BASIS_POINT, FirstOrder};
use super::valuation::Valuation;
use crate::base::error::{Result, refuse_argument};
use crate::calibration::ParQuotes;
use crate::report::{Labels, Table};

pub const DISCOUNT: usize = 0;
pub const FORWARD: usize = 1;

pub struct Evaluation<'a> {
    pub valuation: Valuation<'a>,
    /// The quotes of the discount and the forward curve, if they were bootstrapped.
    pub par: &'a [Option<Arc<ParQuotes>>; 2],
    /// The value of the rights, to whoever has them.
    pub value: Option<f64>,
    /// The price at the accuracy of differences, which gamma and theta share.
    pub centre: Option<f64>,
    /// Present if a measure needs it.
    pub risk: Option<FirstOrder>,
    /// A bond's effective duration and convexity, once either is found.
    pub effective: Option<[f64; 2]>,
}

impl Evaluation<'_> {
    pub fn option_value(&mut self) -> Result<f64> {
        let value = self.value.map_or_else(|| self.valuation.engine().option_value(), Ok)?;
        Ok(*self.value.insert(value))
    }

    pub fn price(&mut self) -> Result<f64> {
        self.option_value().and_then(|value| self.valuation.to_holder(value))
    }

    pub fn by_right(&self, name: &'static str, values: Vec<f64>) -> Table {
        Table::list(
            name,
            values,
            Labels::Dates(self.valuation.live.rights.iter().map(|right| right.notice).collect()),
        )
    }

    pub fn risk(&self) -> &FirstOrder {
        self.risk.as_ref().expect("a sensitivity was asked for")
    }

    pub fn delta(&self, name: &'static str, side: usize) -> Table {
        let (curves, gradient) = (&self.valuation.model.curves, &self.risk().curves);
        let Some(curve) = [Some(&curves.discount), curves.forward.as_ref()][side] else {
            return Table::list(name, Vec::new(), Labels::None);
        };
        let by_nodes = [&gradient.discount, &gradient.forward][side][1..].iter();
        let deltas =
            by_nodes.zip(curve.pillar_times()).map(|(by_node, time)| by_node * time * BASIS_POINT);
        Table::list(name, deltas.collect(), Labels::Pillars(curve.clone()))
    }

    pub fn par_delta(&self, name: &'static str, side: usize) -> Result<Table> {
        let (curves, gradient, par) = (&self.valuation.model.curves, &self.risk().curves, self.par);
        if side == FORWARD && curves.forward.is_none() {
            return Ok(Table::list(name, Vec::new(), Labels::None));
        }
        let Some(quotes) = &par[side] else {
            let curve = ["discount", "forward"][side];
            refuse_argument!(
                name,
                "the {curve} curve was not bootstrapped, so it has no {name}; ask for delta_{curve}"
            );
        };
        let mut by_nodes = [&gradient.discount, &gradient.forward][side].clone();
        if let (DISCOUNT, Some(forward)) = (side, &par[FORWARD]) {
            forward.add_through_discounting(
                &forward.by_quotes(&gradient.forward)?,
                &curves.discount,
                &mut by_nodes,
            );
        }
        let deltas =
            quotes.by_quotes(&by_nodes)?.into_iter().map(|slope| slope * BASIS_POINT + 0.0);
        Ok(Table::list(name, deltas.collect(), Labels::ParQuotes(quotes.clone())))
    }

    pub fn vega(&self, name: &'static str) -> Table {
        let (mut vegas, labels) = self.valuation.model.vega_units();
        vegas.iter_mut().zip(&self.risk().vols).for_each(|(unit, slope)| *unit *= slope);
        Table::list(name, vegas, labels)
    }
}
