//! The add-in's account of itself.

use bermudan::vocabulary::{self, Term, Topic};

use super::table::FUNCTIONS;
use crate::call::Outcome;
use crate::failure::{Result, refuse};
use crate::function::Function;
use crate::grid::Cell;
use crate::read::Range;

pub fn help(topic: Range) -> Result<Outcome> {
    let row = |cells: [&str; 4]| cells.map(Cell::from).to_vec();
    let Some(name) = topic.optional(Range::text)? else {
        let listed = FUNCTIONS.iter().map(|function| {
            vec![function.name.into(), function.argument_list(", ").into(), function.help.into()]
        });
        let headings = ["function", "arguments", "help"].map(Cell::from).to_vec();
        return Ok([headings].into_iter().chain(listed).collect::<Vec<_>>().into());
    };
    let Some(function) = Function::named(name) else {
        let meant = vocabulary::nearest(name, FUNCTIONS.iter().map(|own| own.short_name()));
        refuse!("there is no function '{name:.60}'; the nearest is {}", meant.unwrap_or_default());
    };
    let arguments = function.arguments.iter().map(|argument| {
        let need = if argument.is_optional { "optional" } else { "required" };
        row([argument.name, need, "", argument.help])
    });
    let term =
        |term: &Term| row([term.name(), term.default(), &term.choices().join(", "), term.help()]);
    let terms = function.topic().into_iter().flat_map(Topic::terms).map(term);
    let headings = row(["name", "default", "choices", "help"]);
    Ok([headings].into_iter().chain(arguments).chain(terms).collect::<Vec<_>>().into())
}

pub fn version() -> Result<Outcome> {
    Ok(env!("CARGO_PKG_VERSION").into())
}
