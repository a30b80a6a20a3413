//! What a simulation is asked to do.

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub rule: Rule,
    pub sampling: Sampling,
    /// Whether the hedge is taken off each path's payoff.
    pub controls: bool,
    pub steps: Option<usize>,
    /// `None` is as many as memory allows, up to a usual number.
    pub training_paths: Option<usize>,
    pub training_seed: u64,
    pub outer_paths: usize,
    pub inner_paths: usize,
}

#[derive(Clone, Copy, Debug)]
pub struct Sampling {
    pub paths: usize,
    pub seed: u64,
    pub sobol: bool,
    pub antithetic: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Rule {
    LongstaffSchwartz(Regressors),
    Andersen { against_europeans: bool },
    Jaeckel,
    CarrYang { by_payoff: bool, buckets: usize },
    ClewlowStrickland,
    Mesh { likelihood: bool, points: usize },
}

/// Longstaff and Schwartz's explanatory variables.
#[derive(Clone, Copy, Debug, Default)]
pub struct Regressors {
    pub exercise_value: bool,
    pub later_values: bool,
    pub swap_rate: bool,
    pub forward_rate: bool,
    pub factors: bool,
}

impl Default for Options {
    fn default() -> Self {
        let regressors =
            Regressors { exercise_value: true, later_values: true, ..Regressors::default() };
        Self {
            rule: Rule::LongstaffSchwartz(regressors),
            sampling: Sampling { paths: 1 << 16, seed: 1, sobol: true, antithetic: false },
            controls: true,
            steps: None,
            training_paths: None,
            training_seed: 1,
            outer_paths: 1024,
            inner_paths: 128,
        }
    }
}
