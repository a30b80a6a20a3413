//! The options of the methods that follow paths.

use super::term::{Form, Term};

const YES_FIRST: &[&str] = &["true", "false"];

pub static EXERCISE_RULE: Term = Term::choice(
    "exercise_rule",
    &["longstaff-schwartz", "andersen", "jaeckel", "carr-yang", "clewlow-strickland"],
    "How method=monte-carlo decides to exercise.",
);
pub static PATHS: Term = Term::value(
    "paths",
    "65536, or 8192 for a mesh",
    "The paths that give the price. They are rounded up to a multiple of 1024, or of 2048 with antithetics.",
);
pub static SEED: Term =
    Term::value("seed", "1", "Chooses the paths that give the price and the upper bound.");
pub static TRAINING_PATHS: Term = Term::value(
    "training_paths",
    "16384, as memory allows",
    "The other paths, to which the rule and the control are fitted.",
);
pub static TRAINING_SEED: Term = Term::value("training_seed", "1", "Chooses the training paths.");
pub static SAMPLING: Term = Term::choice(
    "sampling",
    &["sobol", "random"],
    "Scrambled Sobol points with a Brownian bridge, or pseudo-random numbers.",
);
pub static ANTITHETIC: Term = Term::choice(
    "antithetic",
    super::term::BOOLEAN,
    "Whether each path is followed by its mirror image.",
);
pub static CONTROLS: Term = Term::choice(
    "controls",
    YES_FIRST,
    "Whether the gains of a hedge are taken off each path, as a control variate.",
);
pub static REGRESSORS: Term = Term::value(
    "regressors",
    "exercise-value, later-values",
    "Longstaff and Schwartz's explanatory variables: any of exercise-value, later-values, swap-rate, forward-rate and factors.",
).read_as(Form::Words);
pub static BOUNDARY: Term = Term::choice(
    "boundary",
    &["intrinsic", "europeans"],
    "Whether Andersen's barrier is on the intrinsic value, or on that less the most valuable live European.",
);
pub static BUNDLE: Term = Term::choice(
    "bundle",
    &["payoff", "money-market"],
    "What Carr and Yang's paths are bundled by.",
);
pub static BUCKETS: Term = Term::value("buckets", "100", "Carr and Yang's bundles on each date.");
pub static MESH_WEIGHTS: Term = Term::choice(
    "mesh_weights",
    &["likelihood", "digital"],
    "Broadie and Glasserman's weights, which need a joint density, or Pedersen's from digital caplets.",
);
pub static MESH_POINTS: Term =
    Term::value("mesh_points", "1024", "The nodes of the mesh on each date.");
pub static OUTER_PATHS: Term = Term::value("outer_paths", "1024", "The paths of the upper bound.");
pub static INNER_PATHS: Term = Term::value(
    "inner_paths",
    "128",
    "The paths that value holding on, from each of the upper bound's dates.",
);

pub static BRANCHES: Term = Term::value(
    "branches",
    "as many as a second allows",
    "From each node of a simplex tree. The fewest are one more than the factors.",
);
pub static ALIGNMENT: Term = Term::choice(
    "alignment",
    YES_FIRST,
    "Whether the simplex is turned so that the first factor's moves are spread out.",
);
pub static ALTERNATE: Term = Term::choice(
    "alternate",
    YES_FIRST,
    "Whether every other step of a simplex tree changes its direction.",
);

pub static SIMULATION: &[&Term] = &[
    &EXERCISE_RULE,
    &PATHS,
    &SEED,
    &TRAINING_PATHS,
    &TRAINING_SEED,
    &SAMPLING,
    &ANTITHETIC,
    &CONTROLS,
    &REGRESSORS,
    &BOUNDARY,
    &BUNDLE,
    &BUCKETS,
    &MESH_WEIGHTS,
    &MESH_POINTS,
    &OUTER_PATHS,
    &INNER_PATHS,
];
pub static SIMPLEX_TREE: &[&Term] = &[&BRANCHES, &ALIGNMENT, &ALTERNATE];
