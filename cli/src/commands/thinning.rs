//! Which rows of `explain` a person is shown, where an American has one for each day.

/// Rows that are spread evenly over a thinned table.
const SHOWN: usize = 20;
/// A table of up to this many rows is shown whole.
const SHORT: usize = 2 * SHOWN;

#[derive(Clone, Copy)]
pub struct Thinning {
    /// The exercise dates, if there is one on every business day.
    days: Option<usize>,
}

impl Thinning {
    pub const NONE: Self = Self { days: None };

    /// `notices` are serial numbers.
    pub fn of(notices: &[f64]) -> Self {
        let span = notices.last().zip(notices.first()).map_or(0.0, |(last, first)| last - first);
        Self { days: Some(notices.len()).filter(|&count| span < 3.0 * count as f64) }
    }

    /// For a table that may have a row for each period instead, which is worth its length.
    pub fn if_daily(self, rows: usize) -> Self {
        Self { days: self.days.filter(|&days| 2 * rows >= days) }
    }

    /// The rows to show out of `count`, in order. The first, the last and `notable` are among them.
    pub fn rows(self, count: usize, notable: Option<usize>) -> Vec<usize> {
        if self.days.is_none() || count <= SHORT {
            return (0..count).collect();
        }
        let mut rows: Vec<usize> =
            (0..SHOWN).map(|i| i * (count - 1) / (SHOWN - 1)).chain(notable).collect();
        rows.sort_unstable();
        rows.dedup();
        rows
    }
}

/// A line to put under a table, if it is not whole.
pub fn left_out(shown: usize, count: usize, more: &str) -> String {
    match count - shown {
        0 => String::new(),
        left => format!("{left} of {count} rows are left out.{more}\n"),
    }
}
