//! The normal law, roots, grids, convolution, tree geometry, random numbers and least squares.

pub mod bridge;
pub mod grid;
pub mod interpolant;
pub mod lattice;
pub mod least_squares;
pub mod normal;
pub mod quadrature;
pub mod random;
pub mod regression;
pub mod roots;
pub mod simplex;
pub mod smoothing;
pub mod vector;
