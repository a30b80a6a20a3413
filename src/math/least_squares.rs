//! Nonlinear least squares by Levenberg and Marquardt, with slopes from central differences.

use std::cell::RefCell;

use levenberg_marquardt::{LeastSquaresProblem, LevenbergMarquardt};
use nalgebra::{DMatrix, DVector, Dyn, Owned};

use crate::base::error::{Error, Result};
use crate::base::progress;

const STEP: f64 = 1e-5;

pub type Residuals<'a> = dyn Fn(&[f64]) -> Result<Vec<f64>> + 'a;

struct Problem<'a> {
    parameters: DVector<f64>,
    residuals: &'a Residuals<'a>,
    failure: RefCell<Option<Error>>,
}

/// Moves the `free` entries of `point`, which are of order one, to the least sum of squared `residuals`.
pub fn minimise_some(point: &mut [f64], free: &[bool], residuals: &Residuals) -> Result<()> {
    let (start, places): (_, Vec<usize>) =
        (point.to_vec(), (0..point.len()).filter(|&i| free[i]).collect());
    let whole = |moved: &[f64]| {
        let mut whole = start.clone();
        places.iter().zip(moved).for_each(|(&i, &value)| whole[i] = value);
        whole
    };
    let parameters = DVector::from_iterator(places.len(), places.iter().map(|&i| start[i]));
    let problem =
        Problem { parameters, residuals: &|moved| residuals(&whole(moved)), failure: None.into() };
    let solver =
        LevenbergMarquardt::new().with_tol(1e-12).with_stepbound(1.0).with_scale_diag(false);
    let (problem, _) = solver.with_patience(50).minimize(problem);
    point.copy_from_slice(&whole(problem.parameters.as_slice()));
    problem.failure.into_inner().map_or(Ok(()), Err)
}

impl Problem<'_> {
    fn at(&self, parameters: &DVector<f64>) -> Option<DVector<f64>> {
        let residuals = progress::check(0.0).and_then(|()| (self.residuals)(parameters.as_slice()));
        residuals.map(DVector::from_vec).map_err(|error| self.failure.replace(Some(error))).ok()
    }
}

impl LeastSquaresProblem<f64, Dyn, Dyn> for Problem<'_> {
    type ResidualStorage = Owned<f64, Dyn>;
    type JacobianStorage = Owned<f64, Dyn, Dyn>;
    type ParameterStorage = Owned<f64, Dyn>;

    fn set_params(&mut self, parameters: &DVector<f64>) {
        self.parameters.copy_from(parameters);
    }

    fn params(&self) -> DVector<f64> {
        self.parameters.clone()
    }

    fn residuals(&self) -> Option<DVector<f64>> {
        self.at(&self.parameters)
    }

    fn jacobian(&self) -> Option<DMatrix<f64>> {
        let moved = |i: usize, step: f64| {
            let mut parameters = self.parameters.clone();
            parameters[i] += step;
            self.at(&parameters)
        };
        let slope = |i: usize| Some((moved(i, STEP)? - moved(i, -STEP)?) / (2.0 * STEP));
        let columns: Option<Vec<_>> = (0..self.parameters.len()).map(slope).collect();
        Some(DMatrix::from_columns(&columns?))
    }
}
