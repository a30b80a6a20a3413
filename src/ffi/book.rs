//! Books.

use libc::c_char;

use super::arguments::{self, create, optional_text};
use super::entry::call;
use super::registry::{
    berm_book, berm_market, berm_model, berm_result, berm_table, berm_trade, free, get, optional,
};
use super::status::berm_status;
use crate::{Book, Input};

/// A book of the trades in a table; or with NULL, of the one trade that the options give. cashflows is NULL, or has the flows of the trades of that type.
/// basket is NULL, or has the options that every trade is calibrated to. Options: "book", and values
/// for empty cells.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_book_new(
    trades: *const berm_table,
    market: *const berm_market,
    cashflows: *const berm_table,
    basket: *const berm_table,
    options: *const c_char,
    out: *mut *mut berm_book,
) -> berm_status {
    create(out, || {
        let (trades, market) = (optional("trades", trades)?, get("market", market)?);
        let (cashflows, basket) = (optional("cashflows", cashflows)?, optional("basket", basket)?);
        Ok(Book::new(
            trades.as_deref().unwrap_or(&Input::one_trade()),
            &market,
            cashflows.as_deref(),
            basket.as_deref(),
            arguments::options(options)?,
        )?)
    })
}

/// Prices a book on all cores. The result has a table for each column, with a row for each trade: "id",
/// "price", any other measures that are one number, "status", "message" and the book's labels. measures may
/// be NULL. With the option by, it has a row for each total.
///
/// A trade that fails does not fail the call. Its status is not BERM_OK, its numbers are NaN, and its
/// message says why. Read id and message with berm_result_text. Options: "book_evaluation".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_book_price(
    book: *const berm_book,
    measures: *const c_char,
    options: *const c_char,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || {
        Ok(get("book", book)?
            .price(
                optional_text("measures", measures)?.unwrap_or_default(),
                arguments::options(options)?,
            )?
            .into())
    })
}

/// The same with a row for each bucket of each measure of each trade: "id", "measure", "bucket", "value",
/// "status", "message", "curve" and the labels. With NULL for measures, it has the price and every
/// sensitivity. Options: "book_evaluation".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_book_risk(
    book: *const berm_book,
    measures: *const c_char,
    options: *const c_char,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || {
        Ok(get("book", book)?
            .risk(optional_text("measures", measures)?, arguments::options(options)?)?
            .into())
    })
}

/// The same with a row for each trade in each scenario: "id", "scenario", "base_price", "price", "pnl",
/// "status", "message" and the labels. Options: "book_revaluation".
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_book_revalue(
    book: *const berm_book,
    scenarios: *const berm_table,
    options: *const c_char,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || {
        Ok(get("book", book)?
            .revalue(&*get("scenarios", scenarios)?, arguments::options(options)?)?
            .into())
    })
}

/// The trade of the row with this id; or with NULL, of the only row.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_book_trade(
    book: *const berm_book,
    id: *const c_char,
    out: *mut *mut berm_trade,
) -> berm_status {
    create(out, || {
        let book = get("book", book)?;
        Ok(book.position(book.find(optional_text("id", id)?)?, None)?.trade()?)
    })
}

/// That row's model, given or calibrated as the row says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_book_model(
    book: *const berm_book,
    id: *const c_char,
    out: *mut *mut berm_model,
) -> berm_status {
    create(out, || {
        let book = get("book", book)?;
        let position = book.position(book.find(optional_text("id", id)?)?, None)?;
        Ok(position.model(&position.trade()?)?)
    })
}

/// The "id" of each trade, as text; and the warnings of reading the book's tables.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_book_report(
    book: *const berm_book,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || Ok(get("book", book)?.report()?.into()))
}

/// Checks a table of scenarios against a book's market, and prices nothing. The result has the name of
/// each "scenario", as text; and any warnings.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn berm_book_scenarios(
    book: *const berm_book,
    scenarios: *const berm_table,
    out: *mut *mut berm_result,
) -> berm_status {
    create(out, || Ok(get("book", book)?.check_scenarios(&*get("scenarios", scenarios)?)?.into()))
}

/// Frees a book. NULL is accepted.
#[unsafe(no_mangle)]
pub extern "C" fn berm_book_free(book: *mut berm_book) -> berm_status {
    call(|| free("book", book))
}
