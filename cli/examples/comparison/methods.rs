//! Each exercise method, where the price is known and where it is not.

use std::time::Instant;

use anyhow::Result;
use bermudan::{Model, Trade};

use crate::page::Page;
use crate::{bounds, dates, flat, hull_white, month, numbers, swaption};

const RULES: [(&str, &str); 11] = [
    ("Longstaff-Schwartz", "method=monte-carlo"),
    (
        "on the swap rate and first forward",
        "method=monte-carlo; regressors=swap-rate, forward-rate",
    ),
    ("on the exercise value alone", "method=monte-carlo; regressors=exercise-value"),
    ("Andersen, on intrinsic value", "method=monte-carlo; exercise_rule=andersen"),
    ("against the Europeans", "method=monte-carlo; exercise_rule=andersen; boundary=europeans"),
    ("Jäckel", "method=monte-carlo; exercise_rule=jaeckel"),
    ("Carr-Yang, by payoff", "method=monte-carlo; exercise_rule=carr-yang"),
    ("by money-market account", "method=monte-carlo; exercise_rule=carr-yang; bundle=money-market"),
    ("Clewlow-Strickland", "method=monte-carlo; exercise_rule=clewlow-strickland"),
    ("Mesh, by likelihood", "method=mesh"),
    ("Mesh, by digital caplets", "method=mesh; mesh_weights=digital"),
];

pub fn compare(page: &mut Page) -> Result<()> {
    let (curve, quarterly) = (flat(4.0 * 1.025f64.ln())?, "side=payer; fixed_frequency=3M");
    let loading = |quarters| [0.15, 0.15 - (0.009 * 0.25 * f64::from(quarters)).sqrt()];
    let loadings: Vec<f64> = (1..=44).flat_map(loading).collect();
    let two = Model::lmm(&curve, None, &dates(3, 132), &loadings, 2, "")?;
    let shape = "factors=10; hump=0.1, 0.3, 3.5, 0.1; correlation_decay=0.1652";
    let ten = Model::lmm_calibrate(&curve, None, None, None, &dates(3, 123), shape)?;
    rules(page, "hull-white", &hull_white()?, &swaption(120, 0.04, "side=payer")?)?;
    rules(page, "two-factors", &two, &swaption(132, 0.1, quarterly)?)?;
    rules(page, "ten-factors", &ten, &swaption(123, 0.12, quarterly)?)?;
    convergence(page)
}

fn rules(page: &mut Page, name: &str, model: &Model, trade: &Trade) -> Result<()> {
    let mut rows = Vec::new();
    for (rule, options) in
        RULES.into_iter().filter(|rule| name == "hull-white" || rule.1 != "method=mesh")
    {
        let start = Instant::now();
        numbers(&format!("{options}; threads=1"), model, trade, ["price"])?;
        let time = start.elapsed().as_millis().to_string();
        let [lower, upper] = bounds(options, model, trade)?;
        rows.push(vec![rule.into(), lower, upper, time]);
    }
    page.table(name, &["Rule", "Lower bound", "Upper bound", "Price's time, ms"], &rows)
}

/// On three dates, which leave a tree room for many branches.
fn convergence(page: &mut Page) -> Result<()> {
    let (model, exercises) = (hull_white()?, [12, 36, 72].map(month));
    let trade =
        Trade::swaption(month(12), month(120), &[1e4], &[0.04], Some(&exercises), "side=payer")?;
    let [exact] = numbers("", &model, &trade, ["price"])?;
    let mesh = |weights: &str, points: usize| -> Result<String> {
        let mut squares = 0.0;
        for seed in 0..8 {
            let options = format!(
                "method=mesh; mesh_weights={weights}; mesh_points={points}; training_seed={seed}"
            );
            squares += (numbers(&options, &model, &trade, ["training_price"])?[0] - exact).powi(2);
        }
        Ok(format!("{:.3}", (squares / 8.0).sqrt()))
    };
    let mut rows = Vec::new();
    for (points, branches) in [(64, 4), (256, 16), (1024, 64), (4096, 256)] {
        let [tree] = numbers(
            &format!("method=simplex-tree; branches={branches}"),
            &model,
            &trade,
            ["price"],
        )?;
        let (likelihood, digital) = (mesh("likelihood", points)?, mesh("digital", points)?);
        rows.push(vec![
            points.to_string(),
            likelihood,
            digital,
            branches.to_string(),
            format!("{:.3}", tree - exact),
        ]);
    }
    page.table(
        "convergence",
        &["Mesh points", "By likelihood", "By digitals", "Branches", "Simplex tree"],
        &rows,
    )
}
