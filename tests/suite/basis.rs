//! Curves from tenor basis swaps.

use bermudan::{Book, Curve, Input, Market, Model, Trade};

use crate::support::*;

const OIS: [f64; 3] = [0.03, 0.032, 0.035];
const BASIS: [f64; 3] = [0.001, 0.0013, 0.0011];

fn curves(ois: [f64; 3], basis: [f64; 3]) -> (Curve, Curve) {
    let discount = Curve::bootstrap(today(), "ois 2Y, ois 5Y, ois 12Y", &ois, None, "").unwrap();
    let forward = Curve::bootstrap(
        today(),
        "basis 2Y, basis 5Y, basis 12Y",
        &basis,
        Some(&discount),
        "float_frequency=3M",
    );
    (discount, forward.unwrap())
}

/// A leg of so many months over five years, with a spread, from discount factors alone.
fn leg(discount: &Curve, forward: &Curve, months: i32, spread: f64) -> f64 {
    let coupon = |i: i32| {
        let (start, end) = (month(i * months), month((i + 1) * months));
        let interest = forward.discount(start).unwrap() / forward.discount(end).unwrap() - 1.0;
        (interest + spread * f64::from(end.serial() - start.serial()) / 360.0)
            * discount.discount(end).unwrap()
    };
    (0..60 / months).map(coupon).sum()
}

#[test]
fn both_legs_of_a_quoted_basis_swap_have_one_value() {
    let (discount, forward) = curves(OIS, BASIS);
    assert_near(leg(&discount, &forward, 3, 0.0), leg(&discount, &discount, 3, BASIS[1]), 1e-13);

    let quotes = "curve,type,tenor,rate,discount,basis_curve,float_frequency,basis_frequency\n\
        3M,basis,5Y,8bp,OIS,6M,3M,6M\nOIS,ois,6Y,3%,,,,\n6M,swap,6Y,3.3%,OIS,,6M,";
    let table = |text: &str| Input::from_bytes("table", text.into(), "").unwrap();
    let market = Market::new(None, Some(&table(quotes)), "valuation=2025-01-15").unwrap();
    let [ois, three, six] = ["OIS", "3M", "6M"].map(|name| market.curve(Some(name)).unwrap());
    assert_near(leg(ois, three, 3, 8e-4), leg(ois, six, 6, 0.0), 1e-13);

    let swap = table(
        "id,type,discount,forward,side,notional,rate,start,end\na,swap,OIS,3M,payer,1,0.03,2026-01-15,2029-01-15",
    );
    let book = Book::new(&swap, &market, None, None, "").unwrap();
    let risk = book.position(0, None).unwrap().evaluate(None, "par_delta_forward").unwrap();
    assert!(risk.warnings()[0].contains("basis_curve"));
    assert_refused(
        Curve::bootstrap(today(), "basis 2Y", &[0.001], None, ""),
        "give the curve that discounts it",
    );
}

#[test]
fn par_deltas_are_those_of_moved_quotes() {
    let trade: Trade = one_into_nine("side=payer; float_frequency=3M");
    let model = |ois, basis| {
        let (discount, forward) = curves(ois, basis);
        Model::hull_white(&discount, Some(&forward), 0.03, &[], &[0.01], "").unwrap()
    };
    for (side, name) in ["par_delta_discount", "par_delta_forward"].into_iter().enumerate() {
        for (i, delta) in measure(&model(OIS, BASIS), &trade, name).into_iter().enumerate() {
            let [up, down] = [1e-6, -1e-6].map(|step| {
                let mut quotes = [OIS, BASIS];
                quotes[side][i] += step;
                price(&model(quotes[0], quotes[1]), &trade)
            });
            assert_near(delta, 50.0 * (up - down), 1e-9);
        }
    }
}
