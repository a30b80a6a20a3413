//! Madsen's remark that a Bermudan on the reset dates approximates the American.

use anyhow::Result;
use bermudan::Model;

use crate::page::Page;
use crate::{dates, flat, hull_white, numbers, swaption};

const SHAPE: &str = "factors=3; hump=0.05, 0.09, 0.44, 0.11; correlation_decay=0.1";

pub fn compare(page: &mut Page) -> Result<()> {
    let curve = flat(0.04)?;
    let libor = |months| Model::lmm_calibrate(&curve, None, None, None, &dates(months, 120), SHAPE);
    let mut rows = Vec::new();
    for months in [12, 6, 3] {
        let price = |model: &Model, exercise: &str| -> Result<f64> {
            let terms = format!("side=payer; fixed_frequency={months}M; {exercise}");
            Ok(numbers("", model, &swaption(120, 0.04, &terms)?, ["price"])?[0])
        };
        let gain = |model: &Model, exercise: &str| -> Result<String> {
            Ok(format!("{:.1}%", 100.0 * (price(model, exercise)? / price(model, "")? - 1.0)))
        };
        let (exact, monthly) = (hull_white()?, "exercise_frequency=1M; short_first_coupon=true");
        rows.push(vec![
            format!("{months}M"),
            format!("{:.2}", price(&exact, "")?),
            gain(&exact, "exercise=american; exercise_calendar=weekends")?,
            gain(&exact, monthly)?,
            gain(&libor(1)?, monthly)?,
            gain(&libor(months)?, monthly)?,
        ]);
    }
    let headings = [
        "Period",
        "Hull-White's Bermudan",
        "Daily exercise adds",
        "Monthly adds",
        "With monthly LIBOR forwards",
        "With a forward for each period",
    ];
    page.table("american", &headings, &rows)
}
