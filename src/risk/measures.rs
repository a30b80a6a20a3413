//! The table of measures: what a pricer can be asked for.

use std::sync::Arc;

use super::bond;
use super::evaluation::{DISCOUNT, Evaluation, FORWARD};
use super::quoted::at_quoted_price;
use super::sensitivities::Wanted;
use super::valuation::Valuation;
use crate::base::error::{ErrorKind, Result, error, refuse};
use crate::base::limits;
use crate::calibration::ParQuotes;
use crate::method::Settings;
use crate::models::Model;
use crate::options::{Term, Topic, find};
use crate::report::{Labels, Report, Table, listing, serial};
use crate::trade::{LiveRights, Trade};

struct Measure {
    term: Term,
    needs: Needs,
    compute: Compute,
    /// Whether a book's is the sum of its trades'.
    adds_up: bool,
}

/// What must be found, or checked, before any measure is computed.
#[derive(Clone, Copy, PartialEq)]
pub enum Needs {
    Nothing,
    Simulation,
    Tree,
    Bond,
    /// The derivatives for the discount or the forward curve.
    Curve(usize),
    Vols,
    MeanReversion,
}

enum Compute {
    Number(fn(&mut Evaluation) -> Result<f64>),
    /// It is given the measure's name.
    Table(fn(&mut Evaluation, &'static str) -> Result<Table>),
}

const fn measure(
    name: &'static str,
    help: &'static str,
    needs: Needs,
    compute: Compute,
) -> Measure {
    Measure { term: Term::value(name, "", help), needs, compute, adds_up: true }
}

const fn of_bond(name: &'static str, help: &'static str, compute: Compute) -> Measure {
    measure(name, help, Needs::Bond, compute).of_one_trade()
}

impl Measure {
    const fn of_one_trade(self) -> Self {
        Self { adds_up: false, ..self }
    }

    /// Refuses one that the model or the method does not have.
    fn check(&self, valuation: &Valuation) -> Result<()> {
        let (name, model) = (self.term.name(), valuation.model);
        let checked = match self.needs {
            Needs::Simulation => valuation.simulated(name).map(drop),
            Needs::Bond if !valuation.live.trade.is_bond() => Err(error!(
                Unsupported,
                "only a bond or an accreter has the measure {name}; leave it out"
            )),
            Needs::MeanReversion if model.mean_reversion().is_none() => Err(error!(
                Unsupported,
                "{} has no mean reversion, so no {name}; leave it out",
                model.dynamics().title()
            )),
            _ => Ok(()),
        };
        checked.map_err(|error| error.of(name))
    }
}

static TABLE: &[Measure] = &[
    measure(
        "price",
        "The value of the position today, in the notional's units, with accrued interest.",
        Needs::Nothing,
        Compute::Number(|own| own.price()),
    ),
    measure(
        "error",
        "An estimate of the price's numerical error, from a tighter run or a better method. In a \
             simulation, one standard error.",
        Needs::Nothing,
        Compute::Number(|own| {
            own.option_value().and_then(|value| own.valuation.error(value))
        }),
    ),
    measure(
        "upper_bound",
        "In a simulation: the price with the rights at Andersen and Broadie's upper bound. It is \
             below the price if the other party has the rights.",
        Needs::Simulation,
        Compute::Number(|own| {
            own.valuation.to_holder(own.valuation.simulated("upper_bound")?.upper_bound()?.mean)
        }),
    )
    .of_one_trade(),
    measure(
        "upper_bound_error",
        "The standard error of the upper bound.",
        Needs::Simulation,
        Compute::Number(|own| {
            Ok(own.valuation.simulated("upper_bound_error")?.upper_bound()?.error)
        }),
    )
    .of_one_trade(),
    measure(
        "training_price",
        "In a simulation: the method's own estimate, on the paths to which its rule was fitted. \
             The mesh's is biased high.",
        Needs::Simulation,
        Compute::Number(|own| {
            own.valuation.to_holder(own.valuation.simulated("training_price")?.training_price()?)
        }),
    )
    .of_one_trade(),
    measure(
        "host",
        "The value of the bond or swap if it could not be cancelled, 0 for a swaption; with any unpaid premium.",
        Needs::Nothing,
        Compute::Number(|own| own.valuation.underlying_value()),
    ),
    measure(
        "option",
        "The price less `host`: negative if the other party has the rights.",
        Needs::Nothing,
        Compute::Number(|own| {
            Ok(own.valuation.live.trade.option_sign() * own.option_value()? + 0.0)
        }),
    ),
    measure(
        "accrued",
        "A bond's accrued interest at settlement. It is negative when the bond is ex-coupon.",
        Needs::Bond,
        Compute::Number(bond::accrued),
    ),
    measure(
        "cashflows",
        "The underlying's unpaid flows, or those of the first live right, with their values.",
        Needs::Nothing,
        Compute::Table(|own, name| listing::projected(name, own.valuation.live, own.valuation.coupon_values()?)),
    )
    .of_one_trade(),
    measure(
        "exercise_dates",
        "The notice date of each live right.",
        Needs::Nothing,
        Compute::Table(exercise_dates),
    )
    .of_one_trade(),
    measure(
        "europeans",
        "The value of each live right alone, to whoever has it.",
        Needs::Nothing,
        Compute::Table(|own, name| Ok(own.by_right(name, own.valuation.engine().europeans()?))),
    )
    .of_one_trade(),
    measure(
        "approximate_europeans",
        "The same by the formula of a market model that is priced by simulation. For a caplet it is Black's.",
        Needs::Nothing,
        Compute::Table(approximate_europeans),
    )
    .of_one_trade(),
    measure(
        "switch_value",
        "The value of the rights less that of the most valuable European.",
        Needs::Nothing,
        Compute::Number(switch_value),
    )
    .of_one_trade(),
    measure(
        "exercise_probabilities",
        "For each live right, the value of 1 paid then if it is exercised, over that date's \
             discount factor.",
        Needs::Nothing,
        Compute::Table(|own, name| Ok(own.by_right(name, own.valuation.engine().probabilities()?))),
    )
    .of_one_trade(),
    measure(
        "exercise_boundary",
        "Rows of a notice date and a swap rate at which exercising and holding on are worth the \
             same. A date has a row for each such rate within six deviations.",
        Needs::Nothing,
        Compute::Table(exercise_boundary),
    )
    .of_one_trade(),
    measure(
        "exercise_forwards",
        "Rows of a notice date, its forward swap rate, the strike at which that swap has the value of \
             exercising, and a direction: 1 if one exercises above the boundary, and -1 if below.",
        Needs::Nothing,
        Compute::Table(exercise_forwards),
    )
    .of_one_trade(),
    measure(
        "exercise_map",
        "On a tree: rows of a notice date, a node, its state in deviations, and 1 if it is exercised or else 0.",
        Needs::Tree,
        Compute::Table(exercise_map),
    )
    .of_one_trade(),
    measure(
        "delta_discount",
        "For each pillar after the valuation date, the derivative for its continuous zero rate, \
             scaled to 1 bp. With one curve, this is the whole delta.",
        Needs::Curve(DISCOUNT),
        Compute::Table(|own, name| Ok(own.delta(name, DISCOUNT))),
    ),
    measure(
        "delta_forward",
        "The same for the forward curve. Empty, with a warning, for one curve.",
        Needs::Curve(FORWARD),
        Compute::Table(|own, name| Ok(own.delta(name, FORWARD))),
    ),
    measure(
        "par_delta_discount",
        "For each quote of a bootstrapped discount curve, the derivative for its rate, scaled to \
             1 bp. A forward curve that was bootstrapped on it keeps its own quotes.",
        Needs::Curve(DISCOUNT),
        Compute::Table(|own, name| own.par_delta(name, DISCOUNT)),
    ),
    measure(
        "par_delta_forward",
        "The same for a bootstrapped forward curve.",
        Needs::Curve(FORWARD),
        Compute::Table(|own, name| own.par_delta(name, FORWARD)),
    ),
    measure(
        "gamma",
        "The second difference for 1 bp up and down on all zero rates.",
        Needs::Nothing,
        Compute::Number(|own| own.valuation.gamma(&mut own.centre)),
    ),
    measure(
        "vega",
        "For each quote, or each model volatility if none was calibrated, the derivative scaled \
             to 1 bp of normal or 1 point of Black volatility.",
        Needs::Vols,
        Compute::Table(|own, name| Ok(own.vega(name))),
    ),
    measure(
        "theta",
        "The change in price one calendar day later, with forward rates and quotes fixed.",
        Needs::Nothing,
        Compute::Number(|own| own.valuation.theta(&mut own.centre)),
    ),
    measure(
        "mean_reversion_sensitivity",
        "The derivative for the mean reversion, scaled to 0.01.",
        Needs::MeanReversion,
        Compute::Number(|own| Ok(0.01 * own.risk().mean_reversion + 0.0)),
    ),
    of_bond(
        "clean_price",
        "A bond's price for settlement, per 100, less its accrued interest.",
        Compute::Number(bond::clean_price),
    ),
    of_bond(
        "credit_spread",
        "The continuous spread over the discount curve: as given, or as quoted_price implies.",
        Compute::Number(|own| Ok(own.valuation.live.trade.credit_spread)),
    ),
    of_bond(
        "oas",
        "That spread, compounded as often as the coupons are paid.",
        Compute::Number(bond::oas),
    ),
    of_bond(
        "z_spread",
        "The spread, compounded so, at which the bond would have its price if it had no calls or puts.",
        Compute::Number(bond::z_spread),
    ),
    of_bond(
        "yield_to_maturity",
        "Compounded as often as the coupons are paid. Floating coupons are at their forward values.",
        Compute::Number(bond::yield_to_maturity),
    ),
    of_bond(
        "yields_to_call",
        "The yield to each call after settlement, at its price. Of American calls, to the first at each price.",
        Compute::Table(bond::yields_to_call),
    ),
    of_bond(
        "yield_to_worst",
        "The least of the yields to maturity and to the calls.",
        Compute::Number(bond::yield_to_worst),
    ),
    of_bond(
        "effective_duration",
        "The fall in the dirty price, over that price, for a rise in all continuous zero rates. The spread is held.",
        Compute::Number(|own| Ok(bond::effective(own)?[0])),
    ),
    of_bond(
        "effective_convexity",
        "The second derivative of the dirty price for that move, over the price.",
        Compute::Number(|own| Ok(bond::effective(own)?[1])),
    ),
    of_bond(
        "key_rate_durations",
        "The parts of the duration at 6M, 1Y, 2Y, 3Y, 5Y, 7Y, 10Y, 20Y and 30Y.",
        Compute::Table(bond::key_rate_durations),
    ),
];

static TERMS: [&Term; TABLE.len()] = {
    let (mut terms, mut i) = ([&TABLE[0].term; TABLE.len()], 0);
    while i < terms.len() {
        (terms[i], i) = (&TABLE[i].term, i + 1);
    }
    terms
};

pub static MEASURES: Topic = Topic { name: "measures", groups: &[&TERMS] };

/// The vocabulary's spelling of each measure in a list, once.
pub fn names(measures: &str) -> Result<Vec<&'static str>> {
    Ok(listed(measures)?.into_iter().map(|measure| measure.term.name()).collect())
}

/// What a measure is a derivative for, if anything.
pub fn needs(name: &str) -> Needs {
    TABLE.iter().find(|own| own.term.name() == name).map_or(Needs::Nothing, |own| own.needs)
}

/// Refuses a measure that has no total over trades.
pub fn check_totals(measures: &str) -> Result<()> {
    match listed(measures)?.into_iter().find(|measure| !measure.adds_up) {
        Some(own) => {
            refuse!("{} does not add up over trades; leave it out of totals", own.term.name())
        }
        None => Ok(()),
    }
}

fn listed(measures: &str) -> Result<Vec<&'static Measure>> {
    limits::at_most("bytes of measures", measures.len(), limits::TEXT_BYTES)?;
    let mut listed: Vec<&Measure> = Vec::new();
    for typed in measures.split([',', ';']).map(str::trim).filter(|name| !name.is_empty()) {
        let term = find(&MEASURES, typed, "measure")?;
        if !listed.iter().any(|measure| measure.term.is(term)) {
            listed.extend(TABLE.iter().find(|measure| measure.term.is(term)));
        }
    }
    if listed.is_empty() {
        refuse!("measures is empty; name one or more, such as price");
    }
    Ok(listed)
}

/// `par` has the quotes of the discount and the forward curve, if they were bootstrapped. With
/// `leaves_empty`, a measure that the trade, model or method does not have is NaN, and not an error.
pub fn evaluate(
    (model, par): (&Arc<Model>, &[Option<Arc<ParQuotes>>; 2]),
    trade: &Trade,
    settings: Settings,
    (measures, leaves_empty): (&str, bool),
) -> Result<Report> {
    let (measures, curves) = (listed(measures)?, &model.curves);
    let needs = |what: Needs| measures.iter().any(|measure| measure.needs == what);
    let settings =
        settings.for_measures(model.dynamics(), needs(Needs::Tree), needs(Needs::Simulation));
    let quoted = trade.quoted_price.map(|_| at_quoted_price(model, trade, settings)).transpose()?;
    let trade = quoted.as_ref().unwrap_or(trade);
    let live = LiveRights::new(trade, curves)?;
    let valuation = Valuation::new(model, &live, settings)?;
    let wanted = Wanted {
        curves: needs(Needs::Curve(DISCOUNT)) || needs(Needs::Curve(FORWARD)),
        vols: needs(Needs::Vols),
        mean_reversion: needs(Needs::MeanReversion) && model.mean_reversion().is_some(),
    };
    if !leaves_empty {
        measures.iter().try_for_each(|measure| measure.check(&valuation))?;
    }
    let any = wanted.curves || wanted.vols || wanted.mean_reversion;
    let (value, risk) = match if any && !settings.bumps { valuation.adjoint(wanted)? } else { None }
    {
        Some((value, risk)) => (Some(value), Some(risk)),
        None => (None, any.then(|| valuation.bumped(wanted)).transpose()?),
    };
    let (mut evaluation, mut report) = (
        Evaluation { valuation, par, value, centre: None, risk, effective: None },
        Report::of_model(model.clone()),
    );
    report.warn(live.warning(curves.valuation()));
    report.warn(evaluation.valuation.engine().warning()?);
    report.warn(evaluation.valuation.coupon_warning()?);
    report.warn(trade.near_miss(curves.valuation()));
    report.warn(model.dynamics().warning(&live, curves));
    trade.doubts(Some(curves)).for_each(|doubt| report.warn(Some(doubt)));
    for measure in &measures {
        let name = measure.term.name();
        let table = measure.check(&evaluation.valuation).and_then(|()| match measure.compute {
            Compute::Number(number) => Ok(Table::number(name, number(&mut evaluation)?)),
            Compute::Table(table) => table(&mut evaluation, name),
        });
        match table {
            // A measure that does not apply is itself the argument at fault.
            Err(error) if leaves_empty && error.place().argument.as_deref() == Some(name) => {
                report.add_column(Table::number(name, f64::NAN));
            }
            table => report.add(table?)?,
        }
    }
    if measures.iter().any(|measure| measure.term.name() == "gamma") {
        report.warn(evaluation.valuation.method.gamma_warning());
    }
    let lacks_forward = curves.forward.is_none() && needs(Needs::Curve(FORWARD));
    report
        .warn(lacks_forward.then(|| {
            "the model has one curve, so all of its delta is the discount curve's".into()
        }));
    let is_on_basis = par[FORWARD].as_ref().is_some_and(|own| own.has_third_curve());
    report.warn((is_on_basis && measures.iter().any(|own| own.term.name().starts_with("par_delta"))).then(|| {
        "the forward curve is quoted against a basis_curve, which its par deltas hold still; the risk to \
         that curve's quotes is not shown".into()
    }));
    Ok(report)
}

fn switch_value(own: &mut Evaluation) -> Result<f64> {
    let most_valuable = own.valuation.engine().europeans()?.into_iter().fold(0.0, f64::max);
    Ok((own.option_value()? - most_valuable).max(0.0))
}

fn exercise_dates(own: &mut Evaluation, name: &'static str) -> Result<Table> {
    let dates = own.valuation.live.rights.iter().map(|right| serial(right.notice));
    Ok(Table::list(name, dates.collect(), Labels::None).dated(1))
}

fn approximate_europeans(own: &mut Evaluation, name: &'static str) -> Result<Table> {
    let Valuation { model, live, .. } = own.valuation;
    match model.dynamics().approximate_europeans(live, &model.curves) {
        Err(error) if error.kind() == ErrorKind::Unsupported => Err(error.of(name)),
        values => Ok(own.by_right(name, values?)),
    }
}

fn exercise_boundary(own: &mut Evaluation, name: &'static str) -> Result<Table> {
    let rows = own.valuation.boundary()?.into_iter().map(|(date, rate)| [serial(date), rate]);
    Ok(Table::of_rows(name, &["date", "swap_rate"], rows, Labels::None).dated(1))
}

fn exercise_forwards(own: &mut Evaluation, name: &'static str) -> Result<Table> {
    let rows = own.valuation.forwards()?.into_iter();
    Ok(Table::of_rows(name, &["date", "forward", "strike", "direction"], rows, Labels::None)
        .dated(1))
}

fn exercise_map(own: &mut Evaluation, name: &'static str) -> Result<Table> {
    let (nodes, _claim) = own.valuation.exercise_map()?;
    let rows = nodes
        .into_iter()
        .map(|(date, node, state, used)| [serial(date), node as f64, state, f64::from(used)]);
    Ok(Table::of_rows(name, &["date", "node", "state", "exercised"], rows, Labels::None).dated(1))
}
