//! Any model that has paths, on the simplex tree.

use super::super::Valuation;
use super::Engine;
use crate::base::error::{Result, refuse};
use crate::calibration::Model;
use crate::method::Settings;
use crate::method::contract::Contract;
use crate::method::simplex_tree::{Options, SimplexTree};

pub struct Branching<'a> {
    model: &'a Model,
    contract: Contract<'a>,
    tree: SimplexTree,
    threads: usize,
}

impl<'a> Branching<'a> {
    pub fn new(
        model: &'a Model,
        contract: Contract<'a>,
        options: Options,
        threads: usize,
    ) -> Result<Self> {
        Ok(Self { model, tree: SimplexTree::new(&contract, options, threads)?, contract, threads })
    }
}

impl Engine for Branching<'_> {
    fn rights(&self) -> Result<f64> {
        Ok(self.contract.in_money(self.tree.price()?))
    }

    /// The distance to the model's own method, and that one's error.
    fn error(&self, rights: f64) -> Result<f64> {
        let own = Valuation::new(
            self.model,
            self.contract.live,
            Settings { threads: Some(self.threads), ..Settings::default() },
        )?;
        let better = own.engine().rights()?;
        Ok((rights - better).abs() + own.engine().error(better)?)
    }

    fn europeans(&self) -> Result<Vec<f64>> {
        Ok(self
            .tree
            .by_right()?
            .into_iter()
            .map(|right| self.contract.in_money(right[0]))
            .collect())
    }

    fn probabilities(&self) -> Result<Vec<f64>> {
        Ok(self.tree.by_right()?.into_iter().map(|right| right[1]).collect())
    }

    fn boundary(&self) -> Result<Vec<(usize, f64)>> {
        refuse!(
            Unsupported,
            "a simplex tree keeps no nodes, so it has no exercise_boundary; use method=monte-carlo"
        )
    }
}
