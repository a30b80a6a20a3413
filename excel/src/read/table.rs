//! Tables with headings, which the library reads as it reads files.

use std::borrow::Cow;

use bermudan::{Input, Value, vocabulary};

use super::Range;
use crate::failure::{Result, refuse};
use crate::grid::Cell;

impl Range<'_> {
    /// The options that say how tables are read, and the rest.
    pub fn table_options(self) -> Result<(String, String)> {
        self.options()?;
        let (mut reading, mut rest) =
            (format!("serials={};", self.call.epoch()?.name()), String::new());
        let pairs = self.option_pairs()?;
        for (name, value) in &pairs {
            if name.eq_ignore_ascii_case("serials") {
                refuse!("serials follows the workbook; leave it out, or set date_system");
            }
            let is_reading = vocabulary::topic("table").is_some_and(|own| own.term(name).is_some());
            *(if is_reading { &mut reading } else { &mut rest }) += &format!("{name}={value};");
        }
        Ok((reading, rest))
    }

    pub fn table(self, reading: &str) -> Result<Input> {
        if self.is_blank() {
            refuse!("{} is blank; pass a table with its headings", self.name);
        }
        let cells = || self.items().map(|item| item.cell);
        let texts: Vec<_> = cells().map(text).collect();
        let values = cells().zip(&texts).map(|(cell, text)| match *cell {
            Cell::Number(number) if number.is_finite() => Value::Number(number),
            _ => Value::Text(text),
        });
        Ok(Input::from_cells(self.name, self.columns, &values.collect::<Vec<_>>(), reading)?)
    }
}

/// An empty cell takes a default, so an error must become text that the library refuses.
fn text(cell: &Cell) -> Cow<'_, str> {
    match cell {
        Cell::Text(text) => Cow::Borrowed(text),
        Cell::Number(number) if !number.is_finite() => "#NUM!".into(),
        Cell::Blank | Cell::Number(_) => "".into(),
        Cell::Flag(_) | Cell::Error(_) => cell.to_string().into(),
    }
}
