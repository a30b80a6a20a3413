//! `bermudan implied`.

use anyhow::Result;
use bermudan::Position;

use super::batch;
use crate::arguments::Batch;
use crate::inputs;
use crate::output::Value;

pub fn implied(arguments: &Batch) -> Result<usize> {
    let (book, flags) = (inputs::book(&arguments.book)?, &arguments.book.vols);
    book.require_column("market_price")?;
    let headings = ["id", "implied_vol", "credit_spread", "message"];
    let mut writer = batch::labelled_writer(&book, &arguments.output, &headings)?;
    let vol_type =
        flags.vol_type.first().map(|kind| format!("type={kind};{}", flags.vol_options.concat()));
    let work = |_, position: &Position| match position.is_bond() {
        true => position.implied_spread().map(|(spread, warnings)| ([None, spread], warnings)),
        false => Ok(([position.implied_vol(vol_type.as_deref())?, None], Vec::new())),
    };
    let failed = batch::run(&book, arguments, work, |index, values, message| {
        let [vol, spread] =
            values.unwrap_or_default().map(|value| value.map_or(Value::Empty, Value::Number));
        writer.row(batch::row(&book, index, [vol, spread, Value::text(message)]))
    })?;
    writer.finish().map(|()| failed)
}
