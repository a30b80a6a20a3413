//! A model's parameters, and how it meets its quotes.

use super::Model;
use super::report::{Labels, Report, Table, serial};
use crate::base::error::Error;
use crate::calibration::{Fit, Source};
use crate::model::{Dynamics, Libor};

impl Model {
    /// The `mean_reversion`, the `vols` and their `steps`; and the `fit` of each quote, in rows of
    /// `notice_date`, `expiry`, `tenor`, `strike`, `forward`, `market_vol`, `model_vol`,
    /// `market_price`, `model_price` and `met` (1 or 0). Prices are of the side that is out of the
    /// money.
    ///
    /// A calibrated model has the tables of [`Vols::smiles`](super::Vols::smiles), for the smiles that it
    /// read. A fit with `formula=rebonato` adds its `approximation`. A Markov-functional model adds its
    /// `digitals`, and its `last_vol` if it has one. G2++ adds its
    /// `second_mean_reversion`, `second_vols` and `correlation`. A LIBOR market model adds its
    /// `forwards` and `loadings`, and if it was calibrated its `hump` and `correlation_decay`.
    pub fn report(&self) -> Result<Report, Error> {
        let (model, mut report) = (&self.inner, self.empty_report());
        let (vols, fits) = (model.dynamics.vols().to_vec(), model.fits()?);
        if model.has_mean_reversion() {
            report.add(Table::number("mean_reversion", model.dynamics.reversion().base))?;
        }
        let labels =
            if vols.is_empty() { Labels::None } else { Labels::Steps(model.steps.clone()) };
        report.add(Table::list("vols", vols, labels))?;
        report.add(Table::list(
            "steps",
            model.steps.iter().copied().map(serial).collect(),
            Labels::None,
        ))?;
        report.add(Table::of_rows("fit", &FIT_COLUMNS, fits.iter().map(fit_row), Labels::None))?;

        if let Some(approximate) = model.approximate_fits()? {
            let columns = &[
                "notice_date",
                "approximate_vol",
                "exact_vol",
                "approximate_price",
                "exact_price",
            ];
            let row = |(ours, exact): (&Fit, &Fit)| {
                [
                    serial(ours.notice),
                    ours.model_vol,
                    exact.model_vol,
                    ours.model_price,
                    exact.model_price,
                ]
            };
            report.add(Table::of_rows(
                "approximation",
                columns,
                approximate.iter().zip(&fits).map(row),
                Labels::None,
            ))?;
        }
        match &model.dynamics {
            Dynamics::G2(g2) => {
                report.add(Table::number("second_mean_reversion", g2.shape.reversions[1]))?;
                report.add(Table::list(
                    "second_vols",
                    g2.factors[1].vols().to_vec(),
                    Labels::Steps(model.steps.clone()),
                ))?;
                report.add(Table::number("correlation", g2.shape.correlation))?;
            }
            Dynamics::Libor(libor) => self.add_libor(libor, &mut report)?,
            _ => {}
        }
        if let Source::Markov(markov) = &model.source {
            let digitals = markov.fits().into_iter().filter_map(|fit| fit.1);
            let rows = digitals.map(|d| [serial(d.date), d.strike, d.market_price, d.model_price]);
            report.add(Table::of_rows(
                "digitals",
                &["date", "strike", "market_price", "model_price"],
                rows,
                Labels::None,
            ))?;
            markov.last_vol.map_or(Ok(()), |vol| report.add(Table::number("last_vol", vol)))?;
        }
        if !model.quotes().is_empty() {
            report.add_smiles(&model.smiles())?;
        }
        Ok(report)
    }

    fn add_libor(&self, model: &Libor, report: &mut Report) -> Result<(), Error> {
        if let Source::Libor(fit) = &self.inner.source {
            report.add(Table::list(
                "hump",
                fit.hump.terms.to_vec(),
                Labels::Words(vec!["a", "b", "c", "d"]),
            ))?;
            report.add(Table::number(
                "correlation_decay",
                if fit.recipe.factors > 1 { fit.hump.decay } else { 0.0 },
            ))?;
        }
        let periods =
            model.terms.dates[model.terms.dates.len() - model.times.len()..].windows(2).enumerate();
        let rows = periods.map(|(i, pair)| {
            [serial(pair[0]), serial(pair[1]), model.scales[i], model.paces[i], model.caplet_vol(i)]
        });
        report.add(Table::of_rows(
            "forwards",
            &["start_date", "end_date", "scale", "pace", "caplet_vol"],
            rows,
            Labels::None,
        ))?;
        let factors = model.loadings.factors;
        let rows = model
            .loadings
            .values
            .iter()
            .enumerate()
            .map(|(i, &loading)| [(i / factors) as f64, (i % factors) as f64, loading]);
        report.add(Table::of_rows("loadings", &["row", "factor", "loading"], rows, Labels::None))
    }

    /// A report with only this model's warnings.
    pub(crate) fn empty_report(&self) -> Report {
        let mut report = Report::of_model(&self.inner);
        report.warn(self.warning.clone());
        report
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
