//! The add-in for Excel. Every function is registered as thread-safe.

mod excel;
mod interrupt;
mod lifecycle;
mod oper;

use crate::failure::{Result, refuse};
use crate::function::Function;
use crate::grid::Grid;
use crate::run;
use excel::Excel;
pub use oper::Oper;
use oper::Owned;

/// Exports a function of the table. A stdcall function pops its own arguments, so each needs an
/// export with just its number of them.
macro_rules! export {
    ($function:ident, $($argument:ident,)*) => {
        #[allow(unsafe_code)]
        const _: () = {
            use $crate::bridge::xll::{Oper, respond};

            #[unsafe(export_name = concat!("berm_xl_", stringify!($function)))]
            unsafe extern "system" fn export($($argument: *const Oper),*) -> *mut Oper {
                // SAFETY: Excel's arguments are valid until the call returns.
                respond(&$function, &[$(unsafe { Oper::read($argument) }),*])
            }
        };
    };
}

pub(crate) use export;

pub fn respond(function: &'static Function, arguments: &[Oper]) -> *mut Oper {
    let reference = arguments.first().filter(|_| function.takes_reference());
    let host = Excel { reference: reference.and_then(excel::place_of) };
    let result = interrupt::watched(|| run::run(function, &host, arguments.iter().map(values)));
    Owned::of_grid(&result.unwrap_or_else(|stopped| run::fail(function, &host, &stopped))).give()
}

fn values(argument: &Oper) -> Result<Grid> {
    if argument.corner().is_none() {
        return argument.grid();
    }
    match excel::ask(excel::COERCE, &[*argument]) {
        Some(answer) => answer.0.grid(),
        // If the cell is not calculated yet, Excel drops this result and calls again when it is.
        None => refuse!("Excel cannot read this reference; pass one cell"),
    }
}
