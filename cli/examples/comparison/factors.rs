//! Madsen's question: whether the price depends on the number of factors.

use anyhow::Result;
use bermudan::{Model, Pricer, Trade, Vols};

use crate::page::Page;
use crate::{bounds, dates, flat, numbers, swaption};

const HUMP: &str = "hump=0.05, 0.09, 0.44, 0.11";

fn shape(factors: usize) -> String {
    format!("factors={factors}; {HUMP}{}", if factors > 1 { "; correlation_decay=0.1" } else { "" })
}

fn largest_european(model: &Model, trade: &Trade) -> Result<String> {
    let europeans = Pricer::new("")?.evaluate(model, trade, "europeans")?.values("europeans")?;
    Ok(format!("{:.1}", europeans.into_iter().fold(0.0, f64::max)))
}

pub fn compare(page: &mut Page) -> Result<()> {
    let (curve, trade) = (flat(0.04)?, swaption(132, 0.04, "side=payer; fixed_frequency=6M")?);
    let vols = Vols::new(&[1.0], &[1.0], None, &[0.18], "type=black")?;
    let mut rows = Vec::new();
    for factors in [1, 2, 3, 5, 10] {
        let same_caplets =
            Model::lmm_calibrate(&curve, None, None, None, &dates(6, 132), &shape(factors))?;
        let same_europeans = Model::calibrate(
            &curve,
            None,
            &vols,
            &trade,
            &format!("model=lmm; {}", shape(factors)),
        )?;
        let mut row = vec![factors.to_string()];
        for model in [same_caplets, same_europeans] {
            row.push(largest_european(&model, &trade)?);
            row.extend(bounds("", &model, &trade)?);
        }
        rows.push(row);
    }
    let headings = [
        "Factors",
        "Same caplets: largest European",
        "Lower bound",
        "Upper bound",
        "Same Europeans: the largest",
        "Lower bound",
        "Upper bound",
    ];
    page.table("factors", &headings, &rows)?;

    let second = "second_mean_reversion=0.5; correlation=-0.7; vol_ratio=0.8";
    let mut rows = Vec::new();
    for (name, options) in [
        ("Hull-White", String::new()),
        ("G2++", format!("model=g2; {second}")),
        ("Markov-functional", "model=markov-functional; kind=swap".into()),
    ] {
        let mut row = vec![name.to_string()];
        for reversion in [0.0, 0.03, 0.06] {
            let model = Model::calibrate(
                &curve,
                None,
                &vols,
                &trade,
                &format!("{options}; mean_reversion={reversion}"),
            )?;
            row.push(format!("{:.2}", numbers("", &model, &trade, ["price"])?[0]));
        }
        rows.push(row);
    }
    page.table("reversion", &["Model", "Mean reversion 0", "0.03", "0.06"], &rows)
}
