//! Integration over one Gaussian state, after Henrard (2008).
//!
//! `docs/method.md` derives the scheme. In short: let f be the value of exercising a right, and
//! g what is forgone by exercising the next one instead. The option's excess over f is
//! U = max(0, E[U of the next right] - g). It is zero wherever one exercises, and g has only the
//! few flows in which two rights differ. Each expectation is a convolution on an even grid, with
//! the kink of the maximum corrected at the 16 nodes around it.

mod adjoint;
mod backward;
pub(super) mod envelope;
mod grid_adjoint;
mod nonlinear;
mod nonlinear_adjoint;
mod plan;
pub(super) mod regions;

pub use adjoint::Slopes;

use self::backward::Trace;
use self::plan::Plan;
use super::Problem;
use crate::base::error::Result;
use crate::math::grid::Grid;
use crate::math::vector::LANES;
use crate::model::{European, OneFactor};

/// The boundary is reported within this many deviations of the state's mean.
const BOUNDARY_WIDTH: f64 = 6.0;

/// Accuracies are fractions of the trade's scale. Values are to whoever has the rights.
impl Problem<'_> {
    pub fn price(&self, accuracy: f64) -> Result<f64> {
        if self.is_explicit() {
            return Ok(self.europeans(accuracy)?.pop().unwrap_or(0.0));
        }
        backward::roll_back(self, &Plan::new(self, accuracy)?, None)
    }

    /// A bound on the error of `price`, from a run that is a hundred times tighter.
    pub fn error(&self, price: f64, accuracy: f64) -> Result<f64> {
        let (scale, count) = (self.live.trade.scale, self.live.rights.len() as f64);
        let rounding = 2e-15 * (3.0 + count.sqrt()) * self.gross() * scale;
        if self.is_explicit() {
            return Ok(rounding * count);
        }
        let plan = Plan::new(self, accuracy)?;
        let (tighter, slack) = match plan.tightened(self, 100.0) {
            Ok(tight) => (backward::roll_back(self, &tight, None)?, accuracy / 100.0),
            Err(_) => (price, accuracy),
        };
        Ok((price - tighter).abs() + (slack + plan.merging_error) * scale + rounding)
    }

    /// The value of each live right alone.
    pub fn europeans(&self, accuracy: f64) -> Result<Vec<f64>> {
        let mut european = European::default();
        let price = |right: usize| match self.model {
            OneFactor::Gaussian(_) if self.is_linear() => Ok(self.european(right, &mut european)),
            _ => {
                let alone = self.alone(right);
                Ok(self.live.rights[right].owner
                    * backward::roll_back(&alone, &Plan::new(&alone, accuracy)?, None)?)
            }
        };
        (0..self.variances.len()).map(price).collect()
    }

    fn is_explicit(&self) -> bool {
        matches!(self.model, OneFactor::Gaussian(_))
            && self.live.rights.len() <= 1
            && self.is_linear()
            && !self.live.trade.has_two_parties
    }

    /// The value of flows, given by their times and present values, at a point of [`Self::boundary`].
    pub fn value_at(&self, (right, state): (usize, f64), flows: &[(f64, f64)]) -> f64 {
        // Node 1 of a grid with this spacing is the state. The others are not used.
        let (grid, mut values) = (Grid { first: 1, count: LANES, spacing: state }, [0.0; LANES]);
        self.add_timed(flows, self.variances[right], grid, &mut values);
        values[0]
    }

    /// The price, and its derivatives, under a Gaussian model.
    pub fn slopes(&self, accuracy: f64) -> Result<(f64, Slopes)> {
        if self.live.rights.len() == 1 && self.is_explicit() {
            return Ok(adjoint::of_european(self));
        }
        let (plan, mut trace) = (Plan::new(self, accuracy)?, Trace::default());
        let price = backward::roll_back(self, &plan, Some(&mut trace))?;
        Ok((price, adjoint::slopes(self, &plan, &trace)?))
    }

    /// For each live right, the chance of its exercise under the forward measure of its date.
    pub fn probabilities(&self, accuracy: f64) -> Result<Vec<f64>> {
        let (plan, mut trace) = (Plan::new(self, accuracy)?, Trace::default());
        backward::roll_back(self, &plan, Some(&mut trace))?;
        adjoint::probabilities(self, &plan, &trace)
    }

    /// Each right, with each state at which exercising it and holding on are worth the same.
    pub fn boundary(&self, accuracy: f64) -> Result<Vec<(usize, f64)>> {
        // Values near the edge of a grid lack what lies beyond it, so this grid is wider.
        let plan = Plan::new(self, accuracy)?.widened(self, BOUNDARY_WIDTH)?;
        let mut trace = Trace::default();
        backward::roll_back(self, &plan, Some(&mut trace))?;
        trace.roots.retain(|&(right, state)| {
            let (variance, loading) = (self.variances[right], self.notice_loadings[right]);
            (state - loading * variance).abs() <= BOUNDARY_WIDTH * variance.sqrt()
        });
        trace.roots.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        Ok(trace.roots)
    }
}
