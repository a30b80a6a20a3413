//! The worksheet functions. `table.rs` lists them, and the other files do their work.

mod book;
mod inspect;
mod market;
mod models;
mod one_cell;
mod pricing;
mod table;
mod trades;

use bermudan::vocabulary::{self, Topic};

use crate::call::{Call, Outcome};
use crate::failure::Result;
pub use table::FUNCTIONS;

pub struct Function {
    /// Such as `BERM.CURVE`.
    pub name: &'static str,
    pub help: &'static str,
    pub arguments: &'static [Argument],
    /// The table of the vocabulary that lists its options or measures.
    topic: Option<&'static str>,
    /// The functions of the C API that it stands for.
    #[cfg(test)]
    pub covers: &'static [&'static str],
    pub body: fn(&Call) -> Result<Outcome>,
}

pub struct Argument {
    pub name: &'static str,
    pub is_optional: bool,
    pub help: &'static str,
}

impl Function {
    /// In any letter case, with or without `BERM.` or `BERM_`.
    pub fn named(name: &str) -> Option<&'static Self> {
        let name = name.to_ascii_uppercase();
        let name = name.strip_prefix("BERM.").or(name.strip_prefix("BERM_")).unwrap_or(&name);
        FUNCTIONS.iter().copied().find(|function| function.short_name() == name)
    }

    /// Without `BERM.`.
    pub fn short_name(&self) -> &'static str {
        &self.name["BERM.".len()..]
    }

    /// Whether it asks about a cell, which may hold an error, instead of reading values.
    pub fn takes_reference(&self) -> bool {
        self.arguments.first().is_some_and(|argument| argument.name == "cell")
    }

    /// Whether an error in this column of an argument fails only its own row. In a book's first
    /// column, the library would take its text for an id or a note.
    pub fn keeps_error(&self, argument: &str, column: usize) -> bool {
        (self.name, argument) == ("BERM.BOOK", "trades") && column > 0
    }

    pub fn topic(&self) -> Option<&'static Topic> {
        self.topic.and_then(vocabulary::topic)
    }

    /// Its arguments' names, with those that may be left out in brackets.
    pub fn argument_list(&self, separator: &str) -> String {
        let shown = |argument: &Argument| match argument.is_optional {
            true => format!("[{}]", argument.name),
            false => argument.name.into(),
        };
        self.arguments.iter().map(shown).collect::<Vec<_>>().join(separator)
    }
}

/// Defines `FUNCTIONS`, and on Windows an export for each. `table.rs` shows the form.
macro_rules! functions {
    ($(
        $name:ident => $body:path $(, topic $topic:literal)? $(, covers $($covers:ident)+)?;
        $help:literal
        ($($required:ident: $required_help:expr,)* $([$optional:ident]: $optional_help:expr,)*)
    )+) => {
        $(
            static $name: super::Function = super::Function {
                name: concat!("BERM.", stringify!($name)),
                help: $help,
                arguments: &[
                    $(super::Argument { name: stringify!($required), is_optional: false, help: $required_help },)*
                    $(super::Argument { name: stringify!($optional), is_optional: true, help: $optional_help },)*
                ],
                topic: [$(Some($topic),)? None][0],
                #[cfg(test)]
                covers: &[$($(stringify!($covers),)+)?],
                body: |_call| {
                    let [$($required,)* $($optional,)*]: [crate::read::Range; _] =
                        std::array::from_fn(|index| _call.argument(index));
                    $body($($required,)* $($optional,)*)
                },
            };
            #[cfg(windows)]
            crate::bridge::xll::export!($name, $($required,)* $($optional,)*);
        )+

        pub static FUNCTIONS: &[&super::Function] = &[$(&$name),+];
    };
}

use functions;
