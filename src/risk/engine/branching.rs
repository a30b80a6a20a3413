//! Any model that has paths, on the simplex tree.

use super::traits::Engine;
use crate::base::error::{Result, refuse};
use crate::method::contract::Contract;
use crate::method::simplex_tree::{Options, SimplexTree};

/// The value by the model's own method, and its error.
type Better<'a> = Box<dyn Fn() -> Result<(f64, f64)> + Sync + 'a>;

pub struct Branching<'a> {
    contract: Contract<'a>,
    tree: SimplexTree,
    better: Better<'a>,
}

impl<'a> Branching<'a> {
    pub fn new(
        contract: Contract<'a>,
        options: Options,
        threads: usize,
        better: Better<'a>,
    ) -> Result<Self> {
        Ok(Self { tree: SimplexTree::new(&contract, options, threads)?, contract, better })
    }
}

impl Engine for Branching<'_> {
    fn option_value(&self) -> Result<f64> {
        Ok(self.contract.in_money(self.tree.price()?))
    }

    /// The distance to the model's own method, and that one's error.
    fn error(&self, rights: f64) -> Result<f64> {
        let (better, error) = (self.better)()?;
        Ok((rights - better).abs() + error)
    }

    fn coupon_values(&self) -> Result<Vec<f64>> {
        Ok(self.contract.coupon_values())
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
