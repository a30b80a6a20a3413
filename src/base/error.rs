//! The library's one error type.

use std::fmt;

/// The class of a failure. Each has a status in the C API.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// An argument or option is wrong, alone or with the others.
    InvalidArgument,
    /// The input is past one of the library's stated limits, or needs more memory than there is.
    LimitExceeded,
    /// The request makes sense, but the library does not model it.
    Unsupported,
    /// No parameter gives the quote or price that was asked for.
    NoSolution,
    /// A fault in the library.
    Internal,
    /// The progress hook asked to stop.
    Cancelled,
}

impl ErrorKind {
    /// Its number in the C API, and in a book's results.
    pub(crate) const fn status(self) -> i32 {
        match self {
            Self::InvalidArgument => 1,
            Self::LimitExceeded => 4,
            Self::Unsupported => 5,
            Self::NoSolution => 6,
            Self::Internal => 7,
            Self::Cancelled => 8,
        }
    }
}

/// Where a fault lies, as far as that is known.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The name of the argument or option.
    pub argument: Option<String>,
    /// The element of that argument, counted from 0.
    pub index: Option<usize>,
    /// The line of a table, counted from 1.
    pub row: Option<u64>,
    /// The column's heading.
    pub column: Option<String>,
}

/// A failure, with a message that names the value and the fix.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{}", self.message(|name, index| format!("{name}[{index}]")))]
pub struct Error(Box<Fault>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Fault {
    kind: ErrorKind,
    place: Place,
    /// The message before the name of the element at fault, and after it.
    context: String,
    detail: String,
    /// Whether the same call may succeed when more memory is free.
    lacks_memory: bool,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    #[cold]
    pub(crate) fn new(kind: ErrorKind, detail: String) -> Self {
        let (place, context) = Default::default();
        Self(Fault { kind, place, context, detail, lacks_memory: false }.into())
    }

    /// The class of the failure.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// Where the fault lies.
    pub fn place(&self) -> &Place {
        &self.0.place
    }

    /// The message, with the element at fault named by `element`, from its argument and index.
    pub fn message(&self, element: impl FnOnce(&str, usize) -> String) -> String {
        let Fault { place, context, detail, .. } = &*self.0;
        let element = place.argument.as_deref().zip(place.index).map(|(name, i)| element(name, i));
        format!("{context}{}{detail}", element.unwrap_or_default())
    }

    /// Puts what was being done in front of the message.
    #[cold]
    pub(crate) fn within(mut self, context: impl fmt::Display) -> Self {
        self.0.context = format!("{context}: {}", self.0.context);
        self
    }

    /// Blames an argument or option, unless another is blamed already.
    #[cold]
    pub(crate) fn of(mut self, argument: &str) -> Self {
        self.0.place.argument.get_or_insert_with(|| argument.into());
        self
    }

    /// The same, and puts its name in front of the message.
    pub(crate) fn within_argument(self, argument: &str) -> Self {
        self.of(argument).within(argument)
    }

    /// Blames an element of an argument, whose name then starts the message.
    #[cold]
    pub(crate) fn of_element(mut self, argument: &str, index: usize) -> Self {
        (self.0.place.argument, self.0.place.index) = (Some(argument.into()), Some(index));
        self
    }

    pub(crate) fn within_element(self, argument: &str, index: usize) -> Self {
        let mut error = Self::new(self.kind(), format!(": {self}"));
        error.0.lacks_memory = self.0.lacks_memory;
        error.of_element(argument, index)
    }

    pub(crate) fn for_lack_of_memory(mut self) -> Self {
        self.0.lacks_memory = true;
        self
    }

    /// Whether it says nothing of the inputs, and so must not be taken for an answer about them.
    pub(crate) fn is_interruption(&self) -> bool {
        self.0.lacks_memory || self.0.kind == ErrorKind::Cancelled
    }

    pub(crate) fn lacks_memory(&self) -> bool {
        self.0.lacks_memory
    }

    #[cold]
    pub(crate) fn in_table(mut self, row: Option<u64>, column: Option<&str>) -> Self {
        (self.0.place.row, self.0.place.column) = (row, column.map(String::from));
        self
    }

    /// The same failure in other words.
    pub(crate) fn reworded(mut self, message: String) -> Self {
        (self.0.context, self.0.detail, self.0.place.index) = (String::new(), message, None);
        self
    }
}

/// Makes an [`Error`] of the named kind from a format string.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::base::error::Error::new($crate::base::error::ErrorKind::$kind, format!($($message)+))
    };
}

/// Returns an error: an invalid argument, unless another kind is named first.
macro_rules! refuse {
    ($kind:ident, $($message:tt)+) => { return Err($crate::base::error::error!($kind, $($message)+)) };
    ($($message:tt)+) => { return Err($crate::base::error::error!(InvalidArgument, $($message)+)) };
}

/// Returns an invalid argument, and blames it by name.
macro_rules! refuse_argument {
    ($name:expr, $($message:tt)+) => {
        return Err($crate::base::error::error!(InvalidArgument, $($message)+).of($name))
    };
}

/// The same for an element of a list. The message follows the element's name.
macro_rules! refuse_element {
    ($name:expr, $index:expr, $($message:tt)+) => {
        return Err($crate::base::error::error!(InvalidArgument, " {}", format_args!($($message)+)).of_element($name, $index))
    };
}

pub(crate) use {error, refuse, refuse_argument, refuse_element};

/// Refuses NaN and infinity.
pub fn finite(name: &str, value: f64) -> Result<f64> {
    if !value.is_finite() {
        refuse_argument!(name, "{name} is {value}; pass a finite number");
    }
    Ok(value)
}

/// Refuses a list that holds NaN or infinity, naming the element.
pub fn all_finite(name: &str, values: &[f64]) -> Result<()> {
    match values.iter().position(|value| !value.is_finite()) {
        Some(i) => refuse_element!(name, i, "is {}; pass a finite number", values[i]),
        None => Ok(()),
    }
}

/// A number for a message: as typed when that is short, else rounded to six figures.
pub struct Figure(pub f64);

impl fmt::Display for Figure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let rounded = format!("{:.5e}", self.0).parse().unwrap_or(self.0);
        if rounded == 0.0 || (1e-6..1e15).contains(&rounded.abs()) {
            write!(f, "{rounded}")
        } else {
            write!(f, "{rounded:e}")
        }
    }
}

/// A user's text for a message: quoted, and cut if it is long.
pub struct Quoted<'a>(pub &'a str);

impl fmt::Display for Quoted<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.0.char_indices().nth(60) {
            Some((cut, _)) => write!(f, "'{}...'", self.0[..cut].escape_debug()),
            None => write!(f, "'{}'", self.0.escape_debug()),
        }
    }
}
