//! Finite differences for the short rates whose volatility depends on the rate. `docs/grid.md` describes them.
//!
//! Everything is found on two grids, of which one has twice the other's nodes and steps. Their errors
//! are of second order, so extrapolation removes them.

mod axis;
mod diffusion;
mod induction;
mod kink;
mod layout;
mod local_vol;
mod lognormal;
mod mesh;
mod nonlinear;
mod scheme;

pub use induction::Rights;
pub use layout::Layout;
pub use local_vol::reach::nears_a_bound;
pub use scheme::{Delivery, Gradient};

use self::induction::{Density, Kept, Pass};
use self::nonlinear::Beyond;
use self::scheme::Scheme;
use crate::base::error::{Result, refuse};
use crate::base::memory::Claim;
use crate::market::Curve;
use crate::model::{Dynamics, Gaussian, LocalVol, OneFactor, ShortRate};

/// What a fineness of one gives an ordinary trade, as a fraction of its scale.
pub const USUAL_ACCURACY: f64 = 1e-6;
const FINEST_ACCURACY: f64 = 1e-8;
/// The weights of the coarser and the finer grid.
const EXTRAPOLATION: [f64; 2] = [-1.0 / 3.0, 4.0 / 3.0];

/// A model that has a grid.
#[derive(Clone, Copy)]
pub enum Stepped<'a> {
    Lognormal(&'a dyn ShortRate),
    LocalVol(&'a LocalVol),
}

/// A model on its two grids.
pub struct Grids<'a> {
    schemes: [Box<dyn Scheme + 'a>; 2],
    beyond: [Beyond; 2],
    terms: usize,
    _claim: Claim,
}

/// The state's distribution at some time, on both grids. It starts today.
#[derive(Clone, Default)]
pub struct Densities([Density; 2]);

impl<'a> Stepped<'a> {
    pub fn of(dynamics: &'a dyn Dynamics) -> Option<Self> {
        match dynamics.one_factor() {
            Some(OneFactor::ShortRate(model)) => Some(Self::Lognormal(model)),
            _ => dynamics.local_vol().map(Self::LocalVol),
        }
    }

    /// Whether it must carry each flow back from its date.
    pub fn lacks_bonds(self) -> bool {
        matches!(self, Self::Lognormal(_))
    }

    fn terms(self) -> &'a Gaussian {
        match self {
            Self::Lognormal(model) => model.terms(),
            Self::LocalVol(model) => &model.terms,
        }
    }
}

/// The multiple of the usual nodes and steps that an accuracy needs.
pub fn fineness(accuracy: f64) -> Result<f64> {
    if accuracy < FINEST_ACCURACY {
        refuse!(
            "accuracy is {accuracy:e}, but a grid reaches {FINEST_ACCURACY:e} at best; ask for that or less"
        );
    }
    Ok(libm::pow(USUAL_ACCURACY / accuracy, 0.3).max(0.5))
}

fn extrapolated(pair: [Vec<f64>; 2]) -> impl Iterator<Item = f64> {
    let [coarse, fine] = pair;
    coarse
        .into_iter()
        .zip(fine)
        .map(|(coarse, fine)| EXTRAPOLATION[0] * coarse + EXTRAPOLATION[1] * fine)
}

impl<'a> Grids<'a> {
    /// For these deliveries, which are by rising time, or for any of them.
    pub fn new(
        model: Stepped<'a>,
        curve: &Curve,
        deliveries: &[Delivery],
        fineness: f64,
    ) -> Result<Self> {
        Layout::new(model, curve, deliveries, fineness)?.grids(model, curve)
    }

    fn on_both<T>(
        &mut self,
        mut work: impl FnMut(&mut dyn Scheme, &Beyond) -> Result<T>,
    ) -> Result<[T; 2]> {
        let [coarse, fine] = &mut self.schemes;
        Ok([work(&mut **coarse, &self.beyond[0])?, work(&mut **fine, &self.beyond[1])?])
    }

    /// The value of the right to each delivery alone.
    pub fn europeans(&mut self, deliveries: &[Delivery]) -> Result<Vec<f64>> {
        self.europeans_after(&mut Densities::default(), deliveries)
    }

    /// The same, from `densities` that a model with the same past left on the same layout. It moves them on.
    pub fn europeans_after(
        &mut self,
        densities: &mut Densities,
        deliveries: &[Delivery],
    ) -> Result<Vec<f64>> {
        let mut each = densities.0.iter_mut();
        let prices = self.on_both(|scheme, beyond| {
            induction::europeans(
                scheme,
                each.next().expect("each grid has one"),
                (deliveries, beyond),
            )
        })?;
        Ok(extrapolated(prices).map(|price| price.max(0.0)).collect())
    }

    pub fn value(&mut self, rights: Rights) -> Result<f64> {
        let values = self.on_both(|scheme, beyond| {
            Ok(vec![Pass::new(scheme, (rights, beyond), Kept::Value)?.value])
        })?;
        Ok(extrapolated(values).sum())
    }

    /// The value, and its derivatives with the grids held.
    pub fn gradient(&mut self, rights: Rights) -> Result<(f64, Gradient)> {
        let terms = self.terms;
        let [(coarse_value, coarse), (fine_value, fine)] = self.on_both(|scheme, beyond| {
            let pass = Pass::new(scheme, (rights, beyond), Kept::Everything)?;
            Ok((vec![pass.value], pass.gradient(scheme, terms)?))
        })?;
        let weighted = |(own, weight): (Vec<(f64, f64)>, f64)| {
            own.into_iter().map(move |(time, slope)| (time, weight * slope))
        };
        let log_discounts =
            [coarse.log_discounts, fine.log_discounts].into_iter().zip(EXTRAPOLATION);
        let flows = coarse.flows.into_iter().zip(fine.flows);
        let gradient = Gradient {
            flows: flows.map(|pair| extrapolated(pair.into()).collect()).collect(),
            log_discounts: log_discounts.flat_map(weighted).collect(),
            terms: extrapolated([coarse.terms, fine.terms]).collect(),
        };
        Ok((extrapolated([coarse_value, fine_value]).sum(), gradient))
    }

    pub fn probabilities(&mut self, rights: Rights) -> Result<Vec<f64>> {
        let chances = self.on_both(|scheme, beyond| {
            Pass::new(scheme, (rights, beyond), Kept::Margins)?.probabilities(scheme)
        })?;
        Ok(extrapolated(chances).map(|chance| chance.clamp(0.0, 1.0)).collect())
    }

    /// For each point of the boundary on the finer grid: its right, and the values there of the two
    /// `legs` of that right. `legs` is given the right of every point.
    pub fn boundary(
        &mut self,
        rights: Rights,
        legs: impl FnOnce(&[usize]) -> Result<Vec<[Delivery; 2]>>,
    ) -> Result<Vec<(usize, [f64; 2])>> {
        let scheme = &mut *self.schemes[1];
        let points =
            Pass::new(scheme, (rights, &self.beyond[1]), Kept::Margins)?.boundary(scheme)?;
        let legs = legs(&points.iter().map(|point| point.0).collect::<Vec<_>>())?;
        let (legs, mut values) = (legs.as_flattened(), vec![0.0; scheme.size()]);
        scheme.take(legs, false)?;
        let read = |(i, (right, point)): (usize, &(usize, induction::Point))| {
            let both = [2 * i, 2 * i + 1].map(|leg| {
                scheme.deliver((leg, &legs[leg]), &mut values);
                point.read(&values)
            });
            (*right, both)
        };
        Ok(points.iter().enumerate().map(read).collect())
    }
}

impl Gradient {
    /// Adds a multiple of the derivatives for the discount curve, to those for its nodes.
    pub fn add_to_curve(&self, weight: f64, curve: &Curve, nodes: &mut [f64]) {
        for &(time, slope) in self.log_discounts.iter().filter(|own| own.1 != 0.0) {
            curve.add_gradient_at(time, weight * slope, nodes);
        }
    }
}
