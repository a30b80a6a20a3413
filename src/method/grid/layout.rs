//! Where the nodes and steps of both grids lie.

use super::axis::{Axis, Extent};
use super::local_vol::{self, reach};
use super::lognormal::{self, Lognormal};
use super::mesh::{GRID, Mesh};
use super::scheme::{Delivery, Scheme};
use super::{Grids, Stepped};
use crate::base::error::{Result, refuse};
use crate::base::memory;
use crate::market::Curve;

/// Values times steps, on the finer grid.
const MOST_VALUES: f64 = 2e9;
/// Eight lines follow a variance whose logarithm has this radius to about 1e-7.
const NARROW_VARIANCE: f64 = 1.0;

pub struct Layout {
    /// These two are the coarser grid's.
    mesh: Mesh,
    half_count: usize,
    extent: Extent,
    usual_share: f64,
    lines: usize,
}

impl Layout {
    /// For these deliveries, which are by rising time, or for any of them.
    pub fn new(
        model: Stepped,
        curve: &Curve,
        deliveries: &[Delivery],
        fineness: f64,
    ) -> Result<Self> {
        let notices: Vec<f64> = deliveries.iter().map(|own| own.time).collect();
        let mut paid = Vec::new();
        for delivery in deliveries {
            paid.extend(delivery.flows.iter().map(|flow| flow.0));
            paid.sort_by(f64::total_cmp);
            paid.dedup();
        }
        let horizon = paid.iter().chain(&notices).copied().fold(0.0, f64::max);
        model.terms().reversion().check(horizon)?;
        paid.retain(|_| model.lacks_bonds());
        let pillars = curve.pillars().iter().map(|&pillar| curve.time(pillar));
        let mesh = Mesh::new((&notices, paid), (model.terms(), pillars), fineness)?;
        let end = mesh.end().max(1e-3);
        let first = notices.iter().copied().find(|&time| time > 0.0).unwrap_or(end).min(end);
        let (extent, lines) = match model {
            Stepped::Lognormal(model) => (lognormal::extent(model, &mesh, first), 1),
            Stepped::LocalVol(model) => {
                let steps = reach::levelled(model, curve, &mesh)?;
                let widest = reach::spans(model, &steps)
                    .iter()
                    .fold(0.0, |most, span| span.radius.max(most));
                let lines =
                    8 << (usize::from(widest > NARROW_VARIANCE) + usize::from(fineness > 1.5));
                (reach::extent(model, &steps, first, horizon)?, lines)
            }
        };
        let half_count = Axis::half_count(&notices, (first, end), fineness);
        if (8 * half_count * lines) as f64 * mesh.times.len() as f64 > MOST_VALUES {
            refuse!(LimitExceeded, "the grid would have over {MOST_VALUES:e} values; {}", GRID.fix);
        }
        Ok(Self { mesh, half_count, extent, usual_share: (first / end).sqrt(), lines })
    }

    /// The model is the one that it was made for, or one near it with the same steps.
    pub fn grids<'a>(&self, model: Stepped<'a>, curve: &Curve) -> Result<Grids<'a>> {
        let Self { ref mesh, half_count, extent, usual_share, lines } = *self;
        let bytes = memory::size::<f64>(&[64, mesh.times.len()])
            + memory::size::<f64>(&[96, half_count, lines]);
        let _claim = memory::claim(bytes, &GRID)?;
        let scheme = |mesh: Mesh, half_count: usize| -> Result<Box<dyn Scheme + 'a>> {
            let axis = Axis::new(extent, usual_share, half_count);
            match model {
                Stepped::Lognormal(model) => {
                    Ok(Box::new(Lognormal::new(model, curve, mesh, axis)?))
                }
                Stepped::LocalVol(model) => local_vol::scheme((model, curve), (mesh, axis), lines),
            }
        };
        let schemes = [scheme(mesh.clone(), half_count)?, scheme(mesh.halved(), 2 * half_count)?];
        let skews = if let Stepped::LocalVol(model) = model { model.skews().len() } else { 0 };
        Ok(Grids {
            schemes,
            beyond: Default::default(),
            terms: model.terms().vols().len() + skews,
            _claim,
        })
    }
}
