//! Derivatives for the claims of one Gaussian factor, carried back to the model, the curves and the caplets.

use std::cell::RefCell;

use super::gaussian::{Claims, Factors, OneState};
use super::{Coupon, Coupons};
use crate::base::error::Result;
use crate::market::{CurveGradient, Inputs};
use crate::math::tape::{Tape, Taped};
use crate::model::{Gaussian, GaussianGradient};

/// The derivatives of a value for the terms of one claim.
#[derive(Clone, Copy, Default)]
pub struct ClaimSlopes {
    pub underlying: f64,
    pub strike: f64,
    /// For the loadings of the underlying and of the strike.
    pub loadings: [f64; 2],
    pub variance: f64,
}

#[derive(Clone, Copy)]
enum Input {
    Loading(f64),
    Variance(f64),
    /// One of a coupon's two index flows.
    Flow(usize),
    Vol(usize),
    LogDiscount(f64),
}

struct Recorder<'a> {
    coupons: &'a Coupons<'a>,
    plain: OneState<'a>,
    tape: &'a Tape,
    inputs: RefCell<Vec<(Input, Taped<'a>)>>,
}

impl<'a> Recorder<'a> {
    fn input(&self, input: Input, value: f64) -> Taped<'a> {
        let number = self.tape.input(value);
        self.inputs.borrow_mut().push((input, number));
        number
    }
}

impl<'a> Factors<Taped<'a>, 1> for Recorder<'a> {
    fn loading(&self, time: f64) -> [Taped<'a>; 1] {
        self.plain.loading(time).map(|value| self.input(Input::Loading(time), value))
    }

    fn covariance(&self, time: f64) -> [[Taped<'a>; 1]; 1] {
        [[self.input(Input::Variance(time), self.plain.model.variance(time))]]
    }

    fn forwards(&self, coupon: &Coupon) -> [Taped<'a>; 2] {
        let flows = self.coupons.live.projection.index_flows(coupon.flow);
        let [grown, paid] = [0, 1].map(|i| self.input(Input::Flow(i), flows[i].value));
        [grown / paid, paid]
    }
}

impl<'a> Inputs<Taped<'a>> for Recorder<'a> {
    fn vol(&self, quote: usize, vol: f64) -> Taped<'a> {
        self.input(Input::Vol(quote), vol)
    }

    fn log_discount(&self, time: f64) -> Taped<'a> {
        self.input(Input::LogDiscount(time), self.coupons.curves.log_discount(time))
    }
}

impl Claims {
    /// Adds the derivatives of today's value of some coupons, times `sign`.
    pub fn add_today(&self, holding: &[(usize, f64)], sign: f64, slopes: &mut [ClaimSlopes]) {
        for &(coupon, notional) in holding {
            for (claim, slopes) in
                self.all[self.of(coupon)].iter().zip(&mut slopes[self.of(coupon)])
            {
                let (premium, weight) = (claim.premium(), sign * notional * claim.weight);
                slopes.underlying += weight * premium.by_forward;
                slopes.strike += weight * premium.by_strike;
                if claim.variance > 0.0 {
                    slopes.variance += weight * 0.5 * premium.by_deviation / claim.variance.sqrt();
                }
            }
        }
    }

    /// Adds to both gradients, and returns the derivative for each caplet quote.
    pub fn carry_back(
        &self,
        (coupons, model, horizon): (&Coupons, &Gaussian, f64),
        by_claims: &[ClaimSlopes],
        by_model: &mut GaussianGradient,
        by_curves: &mut CurveGradient,
    ) -> Result<Vec<f64>> {
        let (tape, projection, curves) = (Tape::new(), &coupons.live.projection, coupons.curves);
        let plain = OneState { model, horizon, by_slots: &[] };
        let recorder = Recorder { coupons, plain, tape: &tape, inputs: RefCell::default() };
        let mut by_quotes = vec![0.0; coupons.caplets.map_or(0, |own| own.quotes().len())];
        let (mut by_slots, mut claims, mut slopes) =
            (projection.zero_gradient(), Vec::new(), Vec::new());
        for (place, coupon) in coupons.all.iter().enumerate() {
            coupons.add_claims(coupon, (&recorder, &recorder), &mut claims)?;
            let ([end], [exposure]) =
                (recorder.loading(coupon.times[1]), recorder.exposure(coupon));
            let terms = claims.drain(..).zip(&by_claims[self.of(place)]).map(|(claim, by)| {
                claim.underlying * by.underlying
                    + claim.strike * by.strike
                    + claim.power * exposure * by.loadings[0]
                    + end * (by.loadings[0] + by.loadings[1])
                    + claim.variance * by.variance
            });
            tape.unwind(terms.sum(), &mut slopes);
            let flows = projection.index_flows(coupon.flow);
            for (input, number) in recorder.inputs.borrow_mut().drain(..) {
                let slope = number.slope(&slopes);
                match input {
                    Input::Loading(time) if time > horizon => {
                        model.add_by_loadings((&[horizon], time), &[-slope], by_model)
                    }
                    Input::Loading(time) => {
                        model.add_by_loadings((&[time], horizon), &[slope], by_model)
                    }
                    Input::Variance(time) => model.add_by_variance(time, slope, by_model),
                    Input::Flow(i) => by_slots.add(flows[i], slope),
                    Input::Vol(quote) => by_quotes[quote] += slope,
                    Input::LogDiscount(time) => curves.projecting().add_gradient_at(
                        time,
                        slope,
                        by_curves.projecting(curves),
                    ),
                }
            }
        }
        projection.add_gradient(&by_slots, curves, by_curves);
        Ok(by_quotes)
    }
}
