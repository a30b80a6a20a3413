//! An option or a measure, and the lists that they come in.

/// An option or a measure.
#[derive(Debug)]
pub struct Term {
    name: &'static str,
    choices: &'static [&'static str],
    default: &'static str,
    help: &'static str,
    pub(crate) form: Form,
}

/// How a cell of a table is read as an option's value.
#[derive(Clone, Copy, Debug)]
pub enum Form {
    /// A number or a word.
    Plain,
    Date,
    Dates,
    Numbers,
    /// A number that may be written as `250k`.
    Amount,
    Words,
    /// Items such as `Kupon=rate`.
    Pairs,
}

/// The options of one constructor, or the measures.
#[derive(Debug)]
pub struct Topic {
    pub(crate) name: &'static str,
    pub(crate) groups: &'static [&'static [&'static Term]],
}

/// The one of `names` that `typed` most likely meant.
pub fn nearest<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    names.into_iter().min_by(|a, b| likeness(typed, b).total_cmp(&likeness(typed, a)))
}

/// The same, if it is so close that `typed` may be a mistake for it.
pub fn close<'a>(typed: &str, names: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    nearest(typed, names).filter(|name| likeness(typed, name) >= 0.75)
}

fn likeness(typed: &str, name: &str) -> f64 {
    let typed: String = typed.chars().take(64).flat_map(char::to_lowercase).collect();
    let name = name.to_lowercase();
    let within = typed.len() > 2 && (name.contains(&typed) || typed.contains(&name));
    strsim::normalized_damerau_levenshtein(&typed, &name) + if within { 0.25 } else { 0.0 }
}

impl Topic {
    /// The topic's name.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// Its options or measures.
    pub fn terms(&self) -> impl Iterator<Item = &'static Term> + use<> {
        self.groups.iter().flat_map(|group| group.iter().copied())
    }

    /// The term of this name, in any letter case.
    pub fn term(&self, name: &str) -> Option<&'static Term> {
        self.terms().find(|term| term.name.eq_ignore_ascii_case(name))
    }
}

impl Term {
    /// An option that takes a number, a date or other text.
    pub(crate) const fn value(
        name: &'static str,
        default: &'static str,
        help: &'static str,
    ) -> Self {
        Self { name, choices: &[], default, help, form: Form::Plain }
    }

    /// An option whose first choice is its default.
    pub(crate) const fn choice(
        name: &'static str,
        choices: &'static [&'static str],
        help: &'static str,
    ) -> Self {
        Self { name, choices, default: choices[0], help, form: Form::Plain }
    }

    /// The same with another default, which is empty if there is none.
    pub(crate) const fn or(self, default: &'static str) -> Self {
        Self { default, ..self }
    }

    pub(crate) const fn read_as(self, form: Form) -> Self {
        Self { form, ..self }
    }

    /// The name, in lower case.
    pub fn name(&self) -> &'static str {
        self.name
    }

    /// The values that an option takes, if they can be listed.
    pub fn choices(&self) -> &'static [&'static str] {
        self.choices
    }

    /// What applies if an option is not given. Empty if it must be, and for a measure.
    pub fn default(&self) -> &'static str {
        self.default
    }

    /// Whether it is this very term.
    pub(crate) fn is(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
    }

    /// What it means.
    pub fn help(&self) -> &'static str {
        self.help
    }
}

pub const BOOLEAN: &[&str] = &["false", "true"];
