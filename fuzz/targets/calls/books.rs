//! The calls on tables, markets and books.

use std::ptr::{null, null_mut};

use bermudan_fuzz::REVERSION;

use crate::header::*;
use crate::host::Host;
use crate::host::Kind::{Book, Curve, Market, Model, Result, Table, Trade, Vols};

/// One of each kind, with a heading and a row.
const TABLES: [&str; 6] = [
    "id,side,notional,rate,start,end\na,payer,1e6,0.03,2027-01-15,2029-01-15",
    "date,C\n2026-01-15,1",
    "expiry,5Y\n1Y,0.007",
    "type,tenor,rate\nswap,5Y,0.03",
    "expiry,tenor\n1Y,2Y",
    "scenario,type,shift\nup,curve,0.01",
];

fn table(h: &mut Host, out: *mut Handle) -> i32 {
    let (text, name, options) = (h.draw.pick(&TABLES), name(h), h.options("table", &[]));
    if h.draw.any() {
        let bytes = h.array(text.as_bytes().to_vec()).cast();
        let length = text.len() - h.draw.below(4);
        return unsafe { berm_table_from_text(name, bytes, length, options, out) };
    }
    let cell = |cell: &str| if h.draw.rarely() { null() } else { h.text(cell.into()) };
    let texts: Vec<Text> = text.split([',', '\n']).map(cell).collect();
    let count = texts.len();
    let (texts, numbers) = (h.array(texts), h.maybe(|h| h.numbers(count, 0.02)));
    unsafe { berm_table_from_cells(name, texts, numbers, 2, count / 2, options, out) }
}

fn name(h: &mut Host) -> Text {
    let name = if h.draw.rarely() { h.draw.any() } else { h.draw.pick(&["a", "C"]).into() };
    h.text(name)
}

fn market(h: &mut Host, out: *mut Handle) -> i32 {
    unsafe {
        match h.draw.below(4) {
            0 => {
                berm_market_new(h.optional(Table), h.optional(Table), h.options("market", &[]), out)
            }
            1 => berm_market_with_curve(h.handle(Market), name(h), h.handle(Curve), out),
            2 => berm_market_with_vols(h.handle(Market), name(h), h.handle(Vols), out),
            _ => berm_market_with_fixings(h.handle(Market), h.handle(Table), out),
        }
    }
}

fn book(h: &mut Host, out: *mut Handle) -> i32 {
    let (trades, market, options) =
        (h.handle(Table), h.handle(Market), h.options("book", REVERSION));
    unsafe { berm_book_new(trades, market, h.optional(Table), h.optional(Table), options, out) }
}

fn result(h: &mut Host, out: *mut Handle) -> i32 {
    let measures = h.draw.measures();
    let (measures, options) = (h.maybe(|h| h.text(measures)), h.options("book_evaluation", &[]));
    unsafe {
        match h.draw.below(6) {
            0 => berm_book_price(h.handle(Book), measures, options, out),
            1 => berm_book_risk(h.handle(Book), measures, options, out),
            2 => berm_book_revalue(h.handle(Book), h.handle(Table), options, out),
            3 => berm_book_report(h.handle(Book), out),
            4 => berm_book_scenarios(h.handle(Book), h.handle(Table), out),
            _ => berm_market_report(h.handle(Market), out),
        }
    }
}

/// A sound book, on the host's first curve and volatilities.
pub fn begin(host: &mut Host) {
    host.make(Table, table);
    host.make(Market, |_, out| unsafe { berm_market_new(null_mut(), null_mut(), null(), out) });
    host.make(Market, |h, out| unsafe {
        berm_market_with_curve(h.handle(Market), name(h), h.handle(Curve), out)
    });
    host.make(Market, |h, out| unsafe {
        berm_market_with_vols(h.handle(Market), name(h), h.handle(Vols), out)
    });
    host.make(Book, book);
}

pub fn step(host: &mut Host) {
    match host.draw.below(12) {
        0 | 1 => host.make(Table, table),
        2 => host.make(Market, market),
        3 => host.make(Book, book),
        4 => {
            host.make(Curve, |h, out| unsafe { berm_market_curve(h.handle(Market), name(h), out) })
        }
        5 => host.make(Trade, |h, out| unsafe { berm_book_trade(h.handle(Book), name(h), out) }),
        6 => host.make(Model, |h, out| unsafe { berm_book_model(h.handle(Book), name(h), out) }),
        7 => host.make(Vols, |h, out| unsafe {
            let options = h.options("vols_from_table", &["type=normal"]);
            berm_vols_from_table(h.handle(Table), h.optional(Table), options, out)
        }),
        8 => host.make(Model, |h, out| unsafe {
            let (discount, forward, vols) = (h.handle(Curve), h.optional(Curve), h.handle(Vols));
            let options = h.options("calibrate_basket", REVERSION);
            berm_model_calibrate_table(discount, forward, vols, h.handle(Table), options, out)
        }),
        _ => host.make(Result, result),
    }
}
