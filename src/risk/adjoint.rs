//! All first derivatives, from one pass back through the pricing and the calibration.

use super::engine::Slopes;
use super::sensitivities::{FirstOrder, Wanted};
use super::valuation::Chosen;
use super::valuation::Valuation;
use crate::base::error::Result;
use crate::method::Method;
use crate::model::OneFactor;

impl Valuation<'_> {
    /// The value of the rights to whoever has them, and the derivatives of the holder's price.
    /// `None` if the model, its calibration or the method has no adjoint.
    pub fn adjoint(&self, wanted: Wanted) -> Result<Option<(f64, FirstOrder)>> {
        let Self { model, live, chosen, .. } = self;
        let (
            Some(adjoint),
            Some(OneFactor::Gaussian(gaussian)),
            Chosen::OneState(engine),
            Method::Integration,
        ) = (model.adjoint(), model.dynamics().one_factor(), chosen, self.method)
        else {
            return self.through_terms(wanted);
        };
        let ((rights, mut slopes), sign) =
            (engine.problem.slopes(engine.accuracy)?, live.trade.option_sign());
        // Everything is gathered with the option's sign taken out, and that is put back last.
        live.visit_underlying(&mut |flow| slopes.curves.add(flow, sign));

        let mut curves = model.curves.zero_gradient();
        live.projection.add_gradient(&slopes.curves, &model.curves, &mut curves);
        let mut by_model =
            gaussian.zero_gradient(wanted.mean_reversion || adjoint.fits_mean_reversion());
        let by_caplets =
            engine.problem.carry_back_coupons(&mut slopes, &mut by_model, &mut curves)?;
        for (&time, &slope) in live.notice_times.iter().zip(&slopes.variances) {
            gaussian.add_by_variance(time, slope, &mut by_model);
        }
        let slots = (&live.projection.times[..], engine.problem.horizon);
        gaussian.add_by_loadings(slots, &slopes.loadings, &mut by_model);
        let mut vols = adjoint.carry_back(&model.curves, &mut by_model, &mut curves)?;
        vols.extend(model.caplets.iter().flat_map(|caplets| caplets.quotes()).map(|_| 0.0));
        if !by_caplets.is_empty() {
            vols[model.first_caplet()..]
                .iter_mut()
                .zip(by_caplets)
                .for_each(|(sum, own)| *sum += own);
        }

        if sign < 0.0 {
            let all = curves.discount.iter_mut().chain(&mut curves.forward).chain(&mut vols);
            all.for_each(|slope| *slope = 0.0 - *slope);
        }
        let mean_reversion = sign * by_model.mean_reversion.unwrap_or(0.0);
        Ok(Some((rights, FirstOrder { curves, vols, mean_reversion })))
    }

    /// The same for a model that is not Gaussian in one factor. Its mean reversion alone is bumped.
    fn through_terms(&self, wanted: Wanted) -> Result<Option<(f64, FirstOrder)>> {
        let Self { model, live, .. } = self;
        if !((wanted.curves || wanted.vols) && live.trade.is_linear()) {
            return Ok(None);
        }
        let Some(Slopes { value, mut curves, terms }) = self.engine().slopes()? else {
            return Ok(None);
        };
        let Some(mut vols) = model.carry_back_terms(&model.curves, &terms, &mut curves)? else {
            return Ok(None);
        };
        vols.extend(model.caplets.iter().flat_map(|caplets| caplets.quotes()).map(|_| 0.0));
        let all = curves.discount.iter_mut().chain(&mut curves.forward).chain(&mut vols);
        all.for_each(|slope| *slope = live.trade.option_sign() * *slope + 0.0);
        let mut underlying = live.projection.zero_gradient();
        live.visit_underlying(&mut |flow| underlying.add(flow, 1.0));
        live.projection.add_gradient(&underlying, &model.curves, &mut curves);
        let mean_reversion = match wanted.mean_reversion {
            true => {
                self.bumped(Wanted { mean_reversion: true, ..Wanted::default() })?.mean_reversion
            }
            false => 0.0,
        };
        Ok(Some((value, FirstOrder { curves, vols, mean_reversion })))
    }
}
