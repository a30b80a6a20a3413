//! Measures by name, with the work that several of them share done once.

use super::options::find;
use super::report::{Labels, Report, Table, serial};
use super::vocabulary::measures::MEASURES;
use super::{Model, Pricer, Trade, listing};
use crate::base::error::{Result, error, refuse};
use crate::base::limits;
use crate::model::Dynamics;
use crate::risk::{BASIS_POINT, FirstOrder, Valuation, Wanted};
use crate::trade::LiveRights;

const DISCOUNT: usize = 0;
const FORWARD: usize = 1;

struct Evaluation<'a> {
    model: &'a Model,
    valuation: Valuation<'a>,
    /// The value of the rights, to whoever has them.
    rights: Option<f64>,
    /// Present if a measure needs it.
    risk: Option<FirstOrder>,
}

pub fn evaluate(pricer: &Pricer, model: &Model, trade: &Trade, measures: &str) -> Result<Report> {
    let names = names(measures)?;
    let live = LiveRights::new(&trade.0, &model.inner.curves)?;
    let valuation = Valuation::new(&model.inner, &live, pricer.settings)?;
    let wanted = Wanted {
        curves: names.iter().any(|name| name.starts_with("delta") || name.starts_with("par_delta")),
        vols: names.contains(&"vega"),
        mean_reversion: names.contains(&"mean_reversion_sensitivity"),
    };
    if wanted.mean_reversion && !model.inner.has_mean_reversion() {
        refuse!(
            Unsupported,
            "{} has no mean reversion, so no mean_reversion_sensitivity; leave it out",
            model.inner.dynamics.name()
        );
    }
    for name in
        names.iter().filter(|name| name.starts_with("upper_bound") || name.starts_with("training"))
    {
        valuation.simulated(name)?;
    }
    let any = wanted.curves || wanted.vols || wanted.mean_reversion;
    let (rights, risk) = match if any && !pricer.bumps { valuation.adjoint(wanted)? } else { None }
    {
        Some((rights, risk)) => (Some(rights), Some(risk)),
        None => (None, any.then(|| valuation.bumped(wanted)).transpose()?),
    };
    let mut evaluation = Evaluation { model, valuation, rights, risk };
    let mut report = model.empty_report();
    report.warn(live.warning(model.inner.curves.valuation()));
    report.warn(trade.0.near_miss(model.inner.curves.valuation()));
    report.warn(evaluation.valuation.warning());
    for &name in &names {
        report.add(evaluation.measure(name)?)?;
    }
    if model.inner.curves.forward.is_none()
        && names.iter().any(|name| name.ends_with("delta_forward"))
    {
        report.warn(Some(
            "the model has one curve, so all of its delta is the discount curve's".into(),
        ));
    }
    Ok(report)
}

fn names(measures: &str) -> Result<Vec<&'static str>> {
    limits::at_most("bytes of measures", measures.len(), limits::TEXT_BYTES)?;
    let mut names = Vec::new();
    for typed in measures.split([',', ';']).map(str::trim).filter(|name| !name.is_empty()) {
        let name = find(&MEASURES, typed, "measure")?.name();
        if !names.contains(&name) {
            names.push(name);
        }
    }
    if names.is_empty() {
        refuse!("measures is empty; name one or more, such as price");
    }
    Ok(names)
}

impl Evaluation<'_> {
    fn rights(&mut self) -> Result<f64> {
        let value = self.rights.map_or_else(|| self.valuation.engine().rights(), Ok)?;
        Ok(*self.rights.insert(value))
    }

    fn risk(&self) -> &FirstOrder {
        self.risk.as_ref().expect("a sensitivity was asked for")
    }

    fn measure(&mut self, name: &'static str) -> Result<Table> {
        let Valuation { model, live, .. } = self.valuation;
        let trade = live.trade;
        let by_right = |values| {
            Table::list(name, values, Labels::Dates(live.rights.iter().map(|r| r.notice).collect()))
        };
        let number = match name {
            "price" => live.host_value() + trade.option_sign() * self.rights()?,
            "host" => live.host_value(),
            "option" => trade.option_sign() * self.rights()? + 0.0,
            "error" => self.rights().and_then(|price| self.valuation.engine().error(price))?,
            "upper_bound" => {
                live.host_value()
                    + trade.option_sign() * self.valuation.simulated(name)?.upper_bound()?.mean
            }
            "upper_bound_error" => self.valuation.simulated(name)?.upper_bound()?.error,
            "training_price" => {
                live.host_value()
                    + trade.option_sign() * self.valuation.simulated(name)?.training_price()?
            }
            "accrued" => trade.accrued(model.curves.valuation()).ok_or_else(|| {
                error!(
                    Unsupported,
                    "only a bond or an accreter has the measure accrued; leave it out"
                )
            })?,
            "switch_value" => {
                let dearest = self.valuation.engine().europeans()?.into_iter().fold(0.0, f64::max);
                (self.rights()? - dearest).max(0.0)
            }
            "gamma" => self.valuation.gamma()?,
            "theta" => self.valuation.theta()?,
            "mean_reversion_sensitivity" => 0.01 * self.risk().mean_reversion + 0.0,
            "cashflows" => return Ok(listing::projected(name, live)),
            "exercise_dates" => {
                return Ok(Table::list(
                    name,
                    live.rights.iter().map(|r| serial(r.notice)).collect(),
                    Labels::None,
                ));
            }
            "europeans" => return Ok(by_right(self.valuation.engine().europeans()?)),
            "approximate_europeans" => return Ok(by_right(model.approximate_europeans(live)?)),
            "exercise_probabilities" => {
                return Ok(by_right(self.valuation.engine().probabilities()?));
            }
            "exercise_boundary" => {
                let rows =
                    self.valuation.boundary()?.into_iter().map(|(date, rate)| [serial(date), rate]);
                return Ok(Table::of_rows(name, &["date", "swap_rate"], rows, Labels::None));
            }
            "exercise_map" => {
                let nodes = self.valuation.exercise_map()?.into_iter();
                let rows = nodes.map(|(date, node, state, used)| {
                    [serial(date), node as f64, state, f64::from(used)]
                });
                return Ok(Table::of_rows(
                    name,
                    &["date", "node", "state", "exercised"],
                    rows,
                    Labels::None,
                ));
            }
            "delta_discount" => return Ok(self.delta(name, DISCOUNT)),
            "delta_forward" => return Ok(self.delta(name, FORWARD)),
            "par_delta_discount" => return self.par_delta(name, DISCOUNT),
            "par_delta_forward" => return self.par_delta(name, FORWARD),
            "vega" => return Ok(self.vega(name)),
            _ => unreachable!("the vocabulary lists a measure that is not defined"),
        };
        Ok(Table::number(name, number))
    }

    fn delta(&self, name: &'static str, side: usize) -> Table {
        let (curves, gradient) = (&self.model.inner.curves, &self.risk().curves);
        let Some(curve) = [Some(&curves.discount), curves.forward.as_ref()][side] else {
            return Table::list(name, Vec::new(), Labels::None);
        };
        let by_nodes = [&gradient.discount, &gradient.forward][side][1..].iter();
        let deltas =
            by_nodes.zip(curve.pillar_times()).map(|(by_node, time)| by_node * time * BASIS_POINT);
        Table::list(name, deltas.collect(), Labels::Pillars(curve.clone()))
    }

    fn par_delta(&self, name: &'static str, side: usize) -> Result<Table> {
        let (curves, gradient, par) =
            (&self.model.inner.curves, &self.risk().curves, &self.model.par);
        if side == FORWARD && curves.forward.is_none() {
            return Ok(Table::list(name, Vec::new(), Labels::None));
        }
        let Some(quotes) = &par[side] else {
            let curve = ["discount", "forward"][side];
            refuse!(
                "the {curve} curve was not bootstrapped, so it has no {name}; ask for delta_{curve}"
            );
        };
        let mut by_nodes = [&gradient.discount, &gradient.forward][side].clone();
        if let (DISCOUNT, Some(forward)) = (side, &par[FORWARD]) {
            forward.add_through_discounting(
                &forward.by_quotes(&gradient.forward)?,
                &curves.discount,
                &mut by_nodes,
            );
        }
        let deltas =
            quotes.by_quotes(&by_nodes)?.into_iter().map(|slope| slope * BASIS_POINT + 0.0);
        Ok(Table::list(name, deltas.collect(), Labels::ParQuotes(quotes.clone())))
    }

    fn vega(&self, name: &'static str) -> Table {
        let model = &self.model.inner;
        let labels = match (model.quotes(), &model.dynamics) {
            ([], Dynamics::G2(_)) => Labels::Words(vec!["sigma", "eta"]),
            ([], Dynamics::Libor(_)) => Labels::Rows,
            ([], _) => Labels::Steps(model.steps.clone()),
            (sets, _) => Labels::Quotes(sets.to_vec()),
        };
        Table::list(
            name,
            self.risk()
                .vols
                .iter()
                .zip(model.vega_units())
                .map(|(slope, unit)| slope * unit)
                .collect(),
            labels,
        )
    }
}
