//! Which method suits which model, and which trade. It is stated here alone.

use super::Method;
use super::grid::Stepped;
use super::simulation::Rule;
use crate::base::error::{Result, refuse};
use crate::model::{Dynamics, OneFactor};
use crate::trade::Trade;

/// Methods that ask the same of a model.
pub struct MethodKind {
    /// The value of the option `method` that chooses it.
    pub name: &'static str,
    pub suits: fn(&dyn Dynamics) -> bool,
    /// Follows the name of a model that it does not suit.
    pub lacks: &'static str,
    /// The option that makes it finer.
    pub refined_by: &'static str,
}

pub static INTEGRATION: MethodKind = MethodKind {
    name: "integration",
    suits: |model| {
        model.two_factor().is_some()
            || matches!(model.one_factor(), Some(OneFactor::Gaussian(_) | OneFactor::Grid(_)))
    },
    lacks: "has no bond prices to integrate, or too many states",
    refined_by: "accuracy",
};

pub static SCHEMES: MethodKind = MethodKind {
    suits: |model| matches!(model.one_factor(), Some(OneFactor::Gaussian(_))),
    lacks: "is not Gaussian in one factor, as the papers' schemes need",
    name: "integration",
    refined_by: "points",
};

pub static GRID: MethodKind = MethodKind {
    name: "grid",
    suits: |model| Stepped::of(model).is_some(),
    lacks: "has no finite-difference grid here",
    refined_by: "accuracy",
};

pub static TREE: MethodKind = MethodKind {
    name: "tree",
    suits: |model| model.one_factor().is_some(),
    lacks: "has too many states for that method",
    refined_by: "steps",
};

pub static PATHS: MethodKind = MethodKind {
    name: "monte-carlo",
    suits: |model| model.paths().is_some(),
    lacks: "has no bond prices along a path",
    refined_by: "paths",
};

/// Refuses a trade with terms that the method cannot value under the model.
pub fn check_takes(method: Method, model: &dyn Dynamics, trade: &Trade) -> Result<()> {
    let first = |terms: &[(bool, &'static str)]| terms.iter().find(|own| own.0).map(|own| own.1);
    let coupons = first(&[
        (trade.has_optionlets, "a floor or a cap"),
        (trade.has_averages, "an averaged rate"),
    ]);
    let rights = first(&[
        (trade.par_yield.is_some(), "par-yield cash settlement"),
        (trade.has_two_parties, "calls and puts on one bond"),
        (trade.is_straddle, "a straddle"),
    ]);
    let has_caplets = || {
        matches!(model.one_factor(), Some(OneFactor::Gaussian(_)))
            || model.two_factor().is_some()
            || model.forward_rates().is_some()
    };
    match (method, coupons, rights) {
        (Method::Henrard(_) | Method::Canary(_), Some(term), _)
        | (Method::Henrard(_) | Method::Canary(_), _, Some(term)) => {
            refuse!(Unsupported, "the papers' schemes cannot take {term}; use scheme=auto")
        }
        (Method::Simulation(_) | Method::SimplexTree(_), Some(term), _) if !has_caplets() => {
            let own = if (GRID.suits)(model) { GRID.name } else { INTEGRATION.name };
            refuse!(
                Unsupported,
                "{} has no formula for a caplet, so its paths cannot take {term}; use method={own}",
                model.title()
            )
        }
        (Method::Simulation(options), _, Some(term))
            if !matches!(options.rule, Rule::LongstaffSchwartz(_)) =>
        {
            refuse!(
                Unsupported,
                "only exercise_rule=longstaff-schwartz takes {term}; use that, with method=monte-carlo"
            )
        }
        (Method::Simulation(options), Some(term), _)
            if matches!(options.rule, Rule::ClewlowStrickland) =>
        {
            refuse!(
                Unsupported,
                "exercise_rule=clewlow-strickland cannot take {term}; use another rule"
            )
        }
        _ => Ok(()),
    }
}
