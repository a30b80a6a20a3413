//! A model that is added by one file and one line reaches a book.

use crate::{Book, Input, Market, Value, Vols};

fn table(text: &str) -> Input {
    let cells: Vec<Value> =
        text.lines().flat_map(|line| line.split(',')).map(Value::Text).collect();
    Input::from_cells("table", cells.len() / text.lines().count(), &cells, "").unwrap()
}

/// The toy is a Gaussian model with no mean reversion, whose volatility here is twice the quote.
#[test]
fn a_new_model_calibrates_prices_and_has_risk_through_a_row() {
    let vols = Vols::from_table(&table("expiry,5Y\n1Y,50bp"), None, "type=normal").unwrap();
    let market =
        Market::new(Some(&table("date,C\n2026-01-15,1\n2036-01-15,0.67")), None, "").unwrap();
    let trades = table(
        "id,model,toy_scale,model_vols,mean_reversion,method\n\
         toy,toy,2,,,\ngiven,,,0.01,0,\non a tree,toy,2,,,tree\non paths,toy,2,,,monte-carlo\nstray,,2,,0,"
            .lines()
            .enumerate()
            .map(|(i, line)| format!("{line},{}", ["notional,rate,start,end", "1e6,0.04,2027-01-15,2032-01-15"][i.min(1)]))
            .collect::<Vec<_>>()
            .join("\n")
            .as_str(),
    );
    let book =
        Book::new(&trades, &market.with_vols("atm", &vols).unwrap(), None, None, "side=payer")
            .unwrap();
    let prices = book.price("", "").unwrap();
    let [toy, given, tree, ..] = prices.values("price").unwrap()[..] else { panic!() };
    assert!((toy / given - 1.0).abs() < 1e-10 && (tree / given - 1.0).abs() < 1e-3, "{prices:?}");
    let messages = prices.table("message").unwrap().labels();
    assert!(messages[3].contains("the toy model has no bond prices along a path"), "{messages:?}");
    assert!(messages[4].contains("column toy_scale") && messages[4].contains("all but model=toy"));

    let risk = |index| book.position(index, None).unwrap().ladders(None).unwrap();
    for (measure, ratio) in [("delta_discount", 1.0), ("gamma", 1.0), ("vega", 2.0)] {
        let [ours, theirs] = [0, 1].map(|index| risk(index).values(measure).unwrap()[0]);
        assert!((ours / theirs - ratio).abs() < 1e-4, "{measure}: {ours} {theirs}");
    }
}
