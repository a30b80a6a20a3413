//! A trade's dates and flows, to check against a term sheet.

use super::{Labels, Report, Table, serial};
use crate::base::error::Result;
use crate::base::memory;
use crate::dates::Date;
use crate::trade::{FLOWS, Fixed, Floating, LiveRights, Span, Trade};

pub fn of(trade: &Trade) -> Result<Report> {
    let mut report = Report::default();
    let (legs, sign) = (&trade.legs, trade.option_sign());
    let rows = trade
        .rights
        .iter()
        .map(|right| [right.notice, right.entry, right.last_payment].map(serial));
    report.add(
        Table::of_rows("exercises", &["notice_date", "entry_date", "end_date"], rows, Labels::None)
            .dated(3),
    )?;

    let (shared, shared_sign) = match &trade.host {
        Some(host) => (&host.flows, -sign),
        None => (&trade.rights[0].tail, sign),
    };
    let fixed = &legs.fixed[shared.fixed.clone()];
    const FIXED: [&str; 7] =
        ["start_date", "end_date", "payment_date", "notional", "rate", "accrual", "amount"];
    let rows = fixed.iter().map(|flow| fixed_row(flow, shared_sign));
    report.add(Table::of_rows("fixed_flows", &FIXED, rows, kinds(fixed.iter())).dated(3))?;
    const FLOATING: [&str; 7] =
        ["fixing_date", "start_date", "end_date", "payment_date", "notional", "spread", "accrual"];
    let rows =
        legs.floating[shared.floating.clone()].iter().map(|flow| floating_row(flow, shared_sign));
    report.add(Table::of_rows("floating_flows", &FLOATING, rows, Labels::None).dated(4))?;

    let own_fixed = || {
        let rights = trade.rights.iter();
        rights.flat_map(|right| {
            legs.fixed[right.own.fixed.clone()].iter().map(|flow| (right.notice, flow))
        })
    };
    let rows = own_fixed().map(|(notice, flow)| prefixed(serial(notice), fixed_row(flow, sign)));
    let labels = kinds(own_fixed().map(|own| own.1));
    report.add(
        Table::of_rows(
            "exercise_fixed_flows",
            &const { prefixed("notice_date", FIXED) },
            rows,
            labels,
        )
        .dated(4),
    )?;
    let rows = trade.rights.iter().flat_map(|right| {
        let flows = legs.floating[right.own.floating.clone()].iter();
        flows.map(|flow| prefixed(serial(right.notice), floating_row(flow, sign)))
    });
    let columns = &const { prefixed("notice_date", FLOATING) };
    report.add(Table::of_rows("exercise_floating_flows", columns, rows, Labels::None).dated(5))?;
    add_terms(trade, &legs.floating[shared.floating.clone()], &mut report)?;
    report.warn(trade.near_miss(Date::from_ymd(1900, 3, 1)?));
    trade.doubts(None).for_each(|doubt| report.warn(Some(doubt)));
    Ok(report)
}

const fn prefixed<T: Copy>(first: T, rest: [T; 7]) -> [T; 8] {
    [first, rest[0], rest[1], rest[2], rest[3], rest[4], rest[5], rest[6]]
}

fn kinds<'a>(flows: impl Iterator<Item = &'a Fixed>) -> Labels {
    Labels::Words(flows.map(|flow| flow.kind.name()).collect())
}

fn fixed_row(flow: &Fixed, sign: f64) -> [f64; 7] {
    let [start, end, payment] = [flow.start, flow.end, flow.payment].map(serial);
    // Adding zero turns -0 into 0.
    [
        start,
        end,
        payment,
        sign * flow.notional + 0.0,
        flow.rate,
        flow.accrual,
        sign * flow.amount + 0.0,
    ]
}

fn floating_row(flow: &Floating, sign: f64) -> [f64; 7] {
    let [fixing, start, end, payment] =
        [flow.fixing, flow.accrues[0], flow.accrues[1], flow.payment].map(serial);
    [fixing, start, end, payment, sign * flow.notional + 0.0, flow.formula.spread, flow.accrual]
}

/// The tables that only some trades have.
fn add_terms(trade: &Trade, floating: &[Floating], report: &mut Report) -> Result<()> {
    if floating.iter().any(|flow| flow.formula.gearing != 1.0 || flow.formula.is_bounded()) {
        let or_empty = |bound: f64| if bound.is_finite() { bound } else { f64::NAN };
        let rows = floating.iter().map(|Floating { payment, formula, .. }| {
            [
                serial(*payment),
                formula.gearing,
                formula.spread,
                or_empty(formula.floor),
                or_empty(formula.cap),
            ]
        });
        let columns = &["payment_date", "gearing", "spread", "floor", "cap"];
        report.add_column(Table::of_rows("floating_terms", columns, rows, Labels::None).dated(1));
    }
    let Some(premium) = trade.premium.map(|i| &trade.legs.fixed[i]) else { return Ok(()) };
    let row = [serial(premium.payment), -trade.option_sign() * premium.amount];
    report.add(
        Table::of_rows("premium", &["payment_date", "amount"], [row].into_iter(), Labels::None)
            .dated(1),
    )
}

/// The `cashflows` measure. `added` is what a floor, a cap or an average adds to each floating coupon, if anything.
pub fn projected(name: &'static str, live: &LiveRights, added: &[f64]) -> Result<Table> {
    let (legs, projection) = (&live.trade.legs, &live.projection);
    let (spans, sign) = match (&live.trade.host, live.rights.first()) {
        (Some(_), _) => (vec![&live.host], -live.trade.option_sign()),
        (None, first) => (
            first.iter().flat_map(|right| [&right.own, &right.tail]).collect::<Vec<&Span>>(),
            live.trade.option_sign(),
        ),
    };
    let count = spans.iter().map(|span| span.fixed.len() + span.floating.len()).sum();
    let mut rows = memory::vec(count, &FLOWS)?;
    // Sorting the rows copies them, and so does the table.
    let _claim = memory::claim(memory::size::<[f64; 12]>(&[2, count]), &FLOWS)?;
    for span in spans {
        for flow in &legs.fixed[span.fixed.clone()] {
            rows.push((flow.kind.name(), fixed_row(flow, sign), projection.discount[flow.slot]));
        }
        for i in span.floating.clone() {
            let (flow, mut value) = (&legs.floating[i], sign * added.get(i).unwrap_or(&0.0));
            projection.visit_floating(i..i + 1, sign, &mut |part| value += part.value);
            let [_, start, end, payment, notional, _, accrual] = floating_row(flow, sign);
            let discount = projection.discount[flow.slots[2]];
            let rate = if notional * accrual == 0.0 {
                0.0
            } else {
                value / (discount * notional * accrual)
            };
            rows.push((
                "floating",
                [start, end, payment, notional, rate, accrual, value / discount],
                discount,
            ));
        }
    }
    if let Some(flow) = live.premium.map(|i| &legs.fixed[i]) {
        rows.push((
            flow.kind.name(),
            fixed_row(flow, -live.trade.option_sign()),
            projection.discount[flow.slot],
        ));
    }
    rows.sort_by(|a, b| a.1[2].total_cmp(&b.1[2]));
    const COLUMNS: [&str; 9] = [
        "start_date",
        "end_date",
        "payment_date",
        "notional",
        "rate",
        "accrual",
        "amount",
        "discount",
        "value",
    ];
    let labels = Labels::Words(rows.iter().map(|row| row.0).collect());
    let rows = rows.iter().map(
        |&(_, [start, end, payment, notional, rate, accrual, amount], discount)| {
            [start, end, payment, notional, rate, accrual, amount, discount, amount * discount]
        },
    );
    Ok(Table::of_rows(name, &COLUMNS, rows, labels).dated(3))
}
