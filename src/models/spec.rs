//! A model on its market, as risk and reports see it.

use std::ops::Deref;
use std::sync::Arc;

use crate::base::error::Result;
use crate::calibration::{Calibration, Fit, SmileAt, listed_smiles};
use crate::dates::Date;
use crate::market::{CurveGradient, Curves, Quotes, VolType, Vols, claim_pillars};
use crate::model::{Dynamics, GaussianGradient};
use crate::report::{Labels, Report, Table, Warns, serial};

pub type Made = Result<Box<dyn ModelSpec>>;

/// How a model was made, so that it can be made again on a moved market.
pub trait ModelSpec: Send + Sync {
    fn dynamics(&self) -> &dyn Dynamics;

    /// Calibrated again, if it has quotes.
    fn rebuilt(&self, curves: &Curves, change: &Change) -> Made;

    fn mean_reversion(&self) -> Option<f64>;

    /// What vega is taken for, if it has no quotes.
    fn parameters(&self) -> Parameters {
        let (vols, steps) = self.step_vols();
        Parameters {
            vols: vols.into(),
            vol_type: VolType::Normal,
            labels: Labels::Steps(steps.into()),
        }
    }

    /// The short rate's volatilities and the dates between them. Empty if it has no short rate.
    fn step_vols(&self) -> (&[f64], &[Date]) {
        (&[], &[])
    }

    /// The sets of quotes that it was calibrated to.
    fn quotes(&self) -> &[Arc<Vols>] {
        self.calibration().map_or(&[], |own| std::slice::from_ref(&own.parts[0].vols))
    }

    /// The next three follow from this, unless the model is fitted to something other than baskets.
    fn calibration(&self) -> Option<&Calibration> {
        None
    }

    /// False if it was calibrated, but found no option to fit to.
    fn has_volatility(&self) -> bool {
        !self.calibration().is_some_and(Calibration::is_empty)
    }

    /// Marks each quote of a set on which it may depend.
    fn mark_quotes(&self, vols: &Arc<Vols>, marks: &mut [bool]) {
        let parts = self.calibration().into_iter().flat_map(|own| &own.parts);
        parts
            .filter(|part| Arc::ptr_eq(&part.vols, vols))
            .for_each(|part| part.basket.mark_quotes(vols, marks));
    }

    fn fits(&self, curves: &Curves) -> Result<Vec<Fit>> {
        self.calibration().map_or(Ok(Vec::new()), |own| own.fits(self.dynamics(), curves))
    }

    /// Those of the options that it is meant to meet.
    fn smiles(&self) -> Result<Vec<SmileAt>> {
        listed_smiles(self.calibration().into_iter().flat_map(|own| own.parts[0].basket.smiles()))
    }

    /// Those beside its calibration's.
    fn warnings(&self) -> Vec<String> {
        Vec::new()
    }

    /// Whether it moves smoothly with its inputs, far below a basis point. A search of several
    /// parameters does not find them to so many digits.
    fn is_smooth(&self) -> bool {
        true
    }

    /// Adds the tables that are its own.
    fn report(&self, _: &mut Report) -> Result<()> {
        Ok(())
    }

    fn adjoint(&self) -> Option<&dyn Adjoint> {
        None
    }

    /// For any other model: from the derivatives for its dynamics' terms, as its own method lays
    /// them out, to those for each of [`Model::vega_inputs`]. It adds the effect of recalibration
    /// to the curves' gradient. `None` if it was made in a way that has no adjoint.
    fn carry_back_terms(
        &self,
        _curves: &Curves,
        _by_terms: &[f64],
        _by_curves: &mut CurveGradient,
    ) -> Result<Option<Vec<f64>>> {
        Ok(None)
    }
}

/// Carries derivatives back through the calibration of a model with one Gaussian factor.
pub trait Adjoint {
    /// Whether `carry_back` needs the derivative for the mean reversion.
    fn fits_mean_reversion(&self) -> bool;

    /// Adds the effect of recalibration to both gradients, and returns the derivative for each of
    /// [`Model::vega_inputs`].
    fn carry_back(
        &self,
        curves: &Curves,
        model: &mut GaussianGradient,
        by_curves: &mut CurveGradient,
    ) -> Result<Vec<f64>>;
}

/// A model's own volatilities.
pub struct Parameters {
    pub vols: Vec<f64>,
    pub vol_type: VolType,
    pub labels: Labels,
}

/// What a model is built again with. The default changes nothing.
#[derive(Default)]
pub struct Change {
    pub curves: Option<Curves>,
    pub mean_reversion: Option<f64>,
    /// One of [`Model::vega_inputs`], and what to add to it.
    pub vol: Option<(usize, f64)>,
}

impl Change {
    /// A set of quotes that has `before` others ahead of it.
    pub fn quotes(&self, vols: &Arc<Vols>, before: usize) -> Arc<Vols> {
        match self.vol {
            Some((i, step)) if (before..before + vols.quotes().len()).contains(&i) => {
                vols.bumped(i - before, step).into()
            }
            _ => vols.clone(),
        }
    }
}

pub struct VegaInput {
    pub vol: f64,
    /// What its vega is scaled to.
    pub unit: f64,
    /// False if the model cannot depend on it.
    pub counts: bool,
}

pub struct Model {
    pub curves: Curves,
    pub spec: Arc<dyn ModelSpec>,
    /// Quotes for floors and caps that it was not calibrated to. They come last among its inputs.
    pub caplets: Option<Arc<Vols>>,
}

impl Deref for Model {
    type Target = dyn ModelSpec;

    fn deref(&self) -> &Self::Target {
        &*self.spec
    }
}

impl Model {
    pub fn changed(&self, mut change: Change) -> Result<Self> {
        let _curves = claim_pillars(self.curves.discount.pillars().len())?;
        let _quotes: Vec<_> = match change.vol {
            Some(_) => self
                .quotes()
                .iter()
                .chain(&self.caplets)
                .map(|vols| vols.claim_copy())
                .collect::<Result<_>>()?,
            None => Vec::new(),
        };
        let curves = change.curves.take().unwrap_or_else(|| self.curves.clone());
        let caplets =
            self.caplets.as_ref().map(|caplets| change.quotes(caplets, self.own_inputs()));
        change.vol.take_if(|vol| caplets.is_some() && vol.0 >= self.own_inputs());
        Ok(Self { spec: self.rebuilt(&curves, &change)?.into(), curves, caplets })
    }

    /// How many of [`Self::vega_inputs`] its dynamics were made from.
    fn own_inputs(&self) -> usize {
        match self.quotes() {
            [] => self.parameters().vols.len(),
            sets => sets.iter().map(|vols| vols.quotes().len()).sum(),
        }
    }

    /// The quotes that value floors and caps.
    pub fn caplet_quotes(&self) -> Option<&Vols> {
        let mut sets = self.caplets.iter().chain(self.quotes());
        sets.find(|vols| vols.rules.quotes == Quotes::Caplet).map(|vols| &**vols)
    }

    /// The place of the first of those among [`Self::vega_inputs`].
    pub fn first_caplet(&self) -> usize {
        let before = self.quotes().iter().take_while(|vols| vols.rules.quotes != Quotes::Caplet);
        if self.caplets.is_some() {
            self.own_inputs()
        } else {
            before.map(|vols| vols.quotes().len()).sum()
        }
    }

    /// What each of [`Self::vega_inputs`] has its vega scaled to, and what they are called.
    pub fn vega_units(&self) -> (Vec<f64>, Labels) {
        let sets: Vec<_> = self.quotes().iter().chain(&self.caplets).cloned().collect();
        let own = self.quotes().is_empty().then(|| self.parameters());
        let mut units = own
            .as_ref()
            .map_or_else(Vec::new, |own| vec![own.vol_type.vega_unit(); own.vols.len()]);
        for vols in &sets {
            units.resize(units.len() + vols.quotes().len(), vols.rules.vol_type.vega_unit());
        }
        let labels = match own {
            None => Labels::Quotes(sets),
            Some(own) if sets.is_empty() => own.labels,
            Some(own) => Labels::Both([own.labels, Labels::Quotes(sets)].into(), own.vols.len()),
        };
        (units, labels)
    }

    /// The quotes, or the model's own volatilities if it has none; and then any other caplets.
    pub fn vega_inputs(&self) -> Vec<VegaInput> {
        let mut inputs: Vec<(f64, bool)> = Vec::new();
        if self.quotes().is_empty() {
            inputs.extend(self.parameters().vols.into_iter().map(|vol| (vol, true)));
        }
        for vols in self.quotes() {
            let mut counts = vec![false; vols.quotes().len()];
            self.mark_quotes(vols, &mut counts);
            inputs.extend(vols.quotes().iter().map(|quote| quote.vol).zip(counts));
        }
        inputs.extend(
            self.caplets.iter().flat_map(|vols| vols.quotes()).map(|quote| (quote.vol, false)),
        );
        let inputs = inputs.into_iter().zip(self.vega_units().0);
        inputs.map(|((vol, counts), unit)| VegaInput { vol, unit, counts }).collect()
    }

    pub fn full_report(self: &Arc<Self>) -> Result<Report> {
        let ((vols, steps), mut report) = (self.step_vols(), Report::of_model(self.clone()));
        if let Some(reversion) = self.mean_reversion() {
            report.add(Table::number("mean_reversion", reversion).titled("Mean reversion"))?;
        }
        let labels = if vols.is_empty() { Labels::None } else { Labels::Steps(steps.into()) };
        report.add(Table::list("vols", vols.into(), labels).titled("Volatilities"))?;
        report.add(
            Table::list("steps", steps.iter().copied().map(serial).collect(), Labels::None)
                .dated(1),
        )?;
        let fits = self.fits(&self.curves)?;
        report.add(
            Table::of_rows("fit", &FIT_COLUMNS, fits.iter().map(fit_row), Labels::None)
                .dated(1)
                .titled("Calibration"),
        )?;
        self.report(&mut report)?;
        if !self.quotes().is_empty() {
            report.add_smiles(&self.smiles()?)?;
        }
        Ok(report)
    }
}

impl Warns for Model {
    fn warnings(&self) -> Vec<String> {
        let curves = [&self.curves.discount].into_iter().chain(&self.curves.forward);
        let mut warnings: Vec<String> = curves.filter_map(|curve| curve.warning()).collect();
        warnings.extend(
            self.calibration()
                .into_iter()
                .flat_map(|own| own.warnings(self.dynamics(), &self.curves)),
        );
        warnings.extend(self.spec.warnings());
        warnings.extend(
            self.quotes().iter().chain(&self.caplets).find_map(|vols| vols.warning.clone()),
        );
        warnings.dedup();
        warnings
    }
}

#[rustfmt::skip]
const FIT_COLUMNS: [&str; 10] = [
    "notice_date", "expiry", "tenor", "strike", "forward",
    "market_vol", "model_vol", "market_price", "model_price", "met",
];

#[rustfmt::skip]
fn fit_row(fit: &Fit) -> [f64; 10] {
    [
        serial(fit.notice), fit.expiry, fit.tenor, fit.payoff.strike, fit.payoff.forward,
        fit.market_vol, fit.model_vol, fit.market_price, fit.model_price, f64::from(fit.met),
    ]
}
