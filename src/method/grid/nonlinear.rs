//! Coupons and settlements on a grid.

use super::induction::{Density, visit_weights};
use super::mesh::GRID;
use super::scheme::{Delivery, Scheme};
use super::{Grids, Layout, Stepped, extrapolated, kink};
use crate::base::error::Result;
use crate::base::memory::{self, Claim};
use crate::market::Curve;
use crate::math::dot;
use crate::method::coupons::{Anchor, Coupons, LocalVariance, OnLevels};
use crate::method::par_yield::Settlement;
use crate::model::OneFactor;
use crate::trade::LiveRights;

/// What each live right has on one grid, beside its delivery. A list that it has no use for is empty.
#[derive(Default)]
pub struct Beyond {
    pub coupons: Vec<Vec<f64>>,
    pub settled: Vec<Vec<f64>>,
    on_levels: OnLevels,
    claim: Claim,
}

/// What some deliveries in a row are valued for.
enum Use {
    Coupon(usize, Anchor),
    Settlement(usize, Settlement),
}

impl<'a> Grids<'a> {
    /// With a delivery for each live right, which is what it forgoes, or else all that it delivers to its owner.
    pub fn with_nonlinear(
        (model, curve): (Stepped<'a>, &Curve),
        (live, coupons): (&LiveRights, Option<&Coupons>),
        (deliveries, are_forgone): (&[Delivery], bool),
        fineness: f64,
    ) -> Result<Self> {
        let variance = match model {
            Stepped::Lognormal(model) => LocalVariance::OneFactor(OneFactor::ShortRate(model)),
            Stepped::LocalVol(model) => LocalVariance::LocalVol(model),
        };
        let (mut uses, mut claim) = (Vec::<(Use, Vec<Delivery>)>::new(), Claim::default());
        for (coupons, (place, coupon)) in coupons
            .iter()
            .flat_map(|own| own.all.iter().enumerate().map(move |coupon| (own, coupon)))
        {
            let anchor = coupons.anchor(coupon, variance);
            let bonds = coupon
                .times
                .map(|paid| Delivery { time: anchor.time, flows: [(paid, 1.0)].into() });
            uses.push((Use::Coupon(place, anchor), bonds.into()));
        }
        for (right, &time) in live.notice_times.iter().enumerate() {
            let Some(settlement) = Settlement::new(live, right) else { break };
            let legs = settlement.timed(live).map(|flows| Delivery { time, flows: flows.into() });
            claim.keep(
                memory::size::<f64>(&[8, legs[0].flows.len() + legs[1].flows.len() + 8]),
                &GRID,
            )?;
            uses.push((Use::Settlement(right, settlement), legs.into()));
        }
        uses.sort_by(|a, b| a.1[0].time.total_cmp(&b.1[0].time));
        let observed: Vec<Delivery> = uses.iter().flat_map(|own| own.1.iter().cloned()).collect();
        let mut all = [deliveries, &observed].concat();
        all.sort_by(|a, b| a.time.total_cmp(&b.time));
        let mut grids = Layout::new(model, curve, &all, fineness)?.grids(model, curve)?;
        for (scheme, beyond) in grids.schemes.iter_mut().zip(&mut grids.beyond) {
            beyond.settled.resize(live.rights.len(), Vec::new());
            beyond.observe(
                &mut **scheme,
                (&uses, &observed),
                coupons.map(|own| (own, variance)),
            )?;
            if let Some(coupons) = coupons {
                let levels: Vec<usize> =
                    live.notice_times.iter().map(|&time| scheme.mesh().level(time)).collect();
                beyond.coupons = beyond.on_levels.by_right(
                    coupons,
                    (&levels, are_forgone),
                    &mut |level, values| scheme.back(level, values),
                )?;
                let others = beyond
                    .coupons
                    .iter_mut()
                    .zip(live.rights)
                    .filter(|own| !are_forgone && own.1.owner < 0.0);
                others.flat_map(|own| own.0).for_each(|value| *value = -*value);
            }
        }
        Ok(grids)
    }

    /// Each coupon's value today.
    pub fn coupon_values(&self) -> Vec<f64> {
        extrapolated(self.beyond.each_ref().map(|own| own.on_levels.today.clone())).collect()
    }
}

impl Beyond {
    fn observe(
        &mut self,
        scheme: &mut dyn Scheme,
        (uses, deliveries): (&[(Use, Vec<Delivery>)], &[Delivery]),
        coupons: Option<(&Coupons, LocalVariance)>,
    ) -> Result<()> {
        scheme.take(deliveries, false)?;
        let (mut uses, mut values) = (uses.iter().peekable(), Vec::new());
        visit_weights(scheme, &mut Density::default(), deliveries, |scheme, i, weights| {
            values.push(vec![0.0; scheme.size()]);
            values.last_mut().into_iter().for_each(|own| scheme.deliver((i, &deliveries[i]), own));
            let Some((own, _)) = uses.next_if(|own| own.1.len() == values.len()) else {
                return Ok(());
            };
            let (mut taken, level) = (values.drain(..), scheme.mesh().level(deliveries[i].time));
            let mut next = |()| taken.next().expect("each delivery was valued");
            match (own, coupons) {
                (Use::Settlement(right, settlement), _) => {
                    self.claim.keep(memory::size::<f64>(&[scheme.size()]), &GRID)?;
                    self.settled[*right] = settlement.on_nodes(&[(); 3].map(next));
                    Ok(())
                }
                (&Use::Coupon(place, anchor), Some((coupons, variance))) => {
                    let nodes = coupons.nodes(
                        (&coupons.all[place], anchor),
                        variance,
                        [next(()), next(())],
                        Default::default(),
                    )?;
                    let positive_part = |values: &[f64]| {
                        let mut sum = vec![0.0; values.len()];
                        kink::add_positive_part(values, (scheme.lines(), level == 0), &mut sum);
                        sum
                    };
                    coupons.value_on_level(
                        (place, level),
                        &nodes,
                        (&|values| dot(weights, values), &positive_part),
                        &mut self.on_levels,
                    )
                }
                _ => Ok(()),
            }
        })
    }

    /// Both of a right's lists.
    pub fn of(&self, right: usize) -> [&[f64]; 2] {
        [&self.coupons, &self.settled].map(|all| all.get(right).map_or(&[][..], Vec::as_slice))
    }
}
