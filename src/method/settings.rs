//! Which method prices, and how finely.

use super::henrard::Scheme;
use super::tree::Measure;
use super::{simplex_tree, simulation};
use crate::base::error::{Result, refuse};
use crate::model::Dynamics;

const USUAL_ACCURACY: f64 = 1e-8;
const USUAL_PLANE_ACCURACY: f64 = 1e-6;
const USUAL_STEPS: usize = 1000;

#[derive(Clone, Copy, Debug)]
pub enum Method {
    /// The fast integration, over one state.
    Fast,
    /// The same over the two states of G2++.
    Plane,
    Henrard(Scheme),
    /// With a count of equal-weight points, or else to the accuracy.
    Canary(Option<usize>),
    Tree {
        steps: Option<usize>,
        measure: Option<Measure>,
    },
    Simulation(simulation::Options),
    SimplexTree(simplex_tree::Options),
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Settings {
    /// `None` is the model's own.
    pub method: Option<Method>,
    pub accuracy: Option<f64>,
    /// The option because of which the method is a tree or a simulation, if that was not asked for.
    /// `method=auto` allows this for a model whose own method it is.
    pub implied_by: Option<&'static str>,
    /// `None` is all cores.
    pub threads: Option<usize>,
}

impl Settings {
    /// A fraction of the trade's scale.
    pub fn accuracy(&self, method: Method) -> f64 {
        self.accuracy.unwrap_or(if matches!(method, Method::Plane) {
            USUAL_PLANE_ACCURACY
        } else {
            USUAL_ACCURACY
        })
    }

    pub fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(|| std::thread::available_parallelism().map_or(1, usize::from))
    }

    /// For each of `jobs` that run at once.
    pub fn shared_by(&self, jobs: usize) -> Self {
        Self { threads: Some((self.thread_count() / jobs.max(1)).max(1)), ..*self }
    }

    /// The method for a model. Refuses one that the model cannot use.
    pub fn method_for(&self, dynamics: &Dynamics) -> Result<Method> {
        let name = dynamics.name();
        let (own, own_name) = match dynamics {
            Dynamics::Gaussian(_) | Dynamics::Markov(_) => (Method::Fast, "integration"),
            Dynamics::G2(_) => (Method::Plane, "integration"),
            Dynamics::Lognormal(_) => (Method::Tree { steps: None, measure: None }, "tree"),
            Dynamics::Ritchken(_) | Dynamics::Libor(_) => {
                (Method::Simulation(Default::default()), "monte-carlo")
            }
        };
        let Some(method) = self.method else {
            if self.accuracy.is_some() && own_name != "integration" {
                let mend = if own_name == "tree" { "steps" } else { "paths" };
                refuse!(
                    "accuracy would be ignored, as {name} is priced by method={own_name}; set {mend} instead"
                )
            }
            return Ok(own);
        };
        let one_state = matches!(
            dynamics,
            Dynamics::Gaussian(_) | Dynamics::Markov(_) | Dynamics::Lognormal(_)
        );
        match (method, own, self.implied_by) {
            (Method::Tree { .. }, Method::Tree { .. }, _)
            | (Method::Simulation(_), Method::Simulation(_), _) => Ok(method),
            (Method::Tree { steps, measure: None }, Method::Simulation(options), Some(_)) => {
                Ok(Method::Simulation(simulation::Options { steps, ..options }))
            }
            (_, _, Some(option)) => {
                let meant =
                    if matches!(method, Method::Tree { .. }) { "tree" } else { "monte-carlo" };
                refuse!("{option} would be ignored by the {own_name} of {name}; set method={meant}")
            }
            (Method::Simulation(_) | Method::SimplexTree(_), Method::Tree { .. }, _) => {
                refuse!(Unsupported, "{name} has no bond prices along a path; use method=tree")
            }
            (Method::Simulation(_) | Method::SimplexTree(_), ..) => Ok(method),
            (Method::Tree { .. }, ..) if one_state => Ok(method),
            (Method::Fast | Method::Plane, Method::Fast | Method::Plane, _) => Ok(own),
            (_, Method::Tree { .. }, _) => {
                refuse!(Unsupported, "{name} has no bond prices to integrate; use method=tree")
            }
            _ if matches!(dynamics, Dynamics::Gaussian(_)) => Ok(method),
            (Method::Henrard(_) | Method::Canary(_), ..) => {
                refuse!(
                    Unsupported,
                    "the papers' schemes are for Hull-White, not {name}; use scheme=auto"
                )
            }
            _ => refuse!(
                Unsupported,
                "{name} has too many states for that method; use method={own_name}"
            ),
        }
    }

    /// With `method` at an accuracy fit for differences of prices, which are far smaller than one.
    pub fn for_differences(&self, method: Method) -> Self {
        let tight = if matches!(method, Method::Plane) { 1e-8 } else { 1e-10 };
        Self {
            method: Some(method),
            accuracy: Some(self.accuracy(method).min(tight)),
            implied_by: None,
            ..*self
        }
    }
}

impl Method {
    pub fn steps(steps: Option<usize>) -> usize {
        steps.unwrap_or(USUAL_STEPS)
    }

    /// Whether the price is smooth in its inputs, far below a basis point. A simulation's is, with
    /// its exercise dates held.
    pub fn is_smooth(self) -> bool {
        matches!(self, Self::Fast | Self::Plane | Self::Canary(None) | Self::Simulation(_))
    }
}
