//! The flags that name files, as the library's market and book.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use bermudan::{Book, Input, Market, Vols};

use crate::arguments::{self, CurveFiles, Reading, VolFiles};
use crate::output::warn;

impl Reading {
    pub fn table(&self, path: &Path) -> Result<Input> {
        let ignored = Some(self.ignore_columns.join(",").replace([';', '='], " "))
            .filter(|names| !names.trim().is_empty());
        let given = [
            ("decimal", &self.decimal),
            ("date_order", &self.date_order),
            ("encoding", &self.encoding),
            ("ignore_columns", &ignored),
        ];
        let options =
            given.iter().filter_map(|(name, value)| Some(format!("{name}={};", value.as_ref()?)));
        Ok(Input::from_file(path, &options.collect::<String>())?)
    }

    fn optional(&self, path: &Option<PathBuf>) -> Result<Option<Input>> {
        path.as_deref().map(|path| self.table(path)).transpose()
    }
}

pub fn curves(files: &CurveFiles, reading: &Reading) -> Result<Market> {
    let valuation = files.valuation.map(|date| format!("valuation={date};")).unwrap_or_default();
    let (curves, quotes) = (reading.optional(&files.curves)?, reading.optional(&files.quotes)?);
    Ok(Market::new(curves.as_ref(), quotes.as_ref(), &(valuation + &files.curve_options))?)
}

/// With each file's quotes, by its name without the extension.
pub fn with_vols(mut market: Market, files: &VolFiles, reading: &Reading) -> Result<Market> {
    let count = files.vols.len();
    for (flag, given) in
        [("--vol-type", files.vol_type.len()), ("--vol-options", files.vol_options.len())]
    {
        if given > 1 && given != count {
            bail!(
                "{flag} is given {given} times for {count} files; give it once, or once for each"
            );
        }
    }
    if files.smile_spreads.is_some() && count != 1 {
        bail!("--smile-spreads belongs to one matrix, but there are {count}; pass --vols once");
    }
    let cap_tenor =
        files.cap_tenor.as_ref().map(|tenor| format!("cap_tenor={tenor}")).unwrap_or_default();
    for (i, path) in files.vols.iter().enumerate() {
        let nth = |values: &[String]| values.get(i).or(values.first()).cloned().unwrap_or_default();
        let options =
            format!("type={}; {}; {cap_tenor}", nth(&files.vol_type), nth(&files.vol_options));
        let vols = Vols::from_table(
            &reading.table(path)?,
            reading.optional(&files.smile_spreads)?.as_ref(),
            &options,
        )?;
        market =
            market.with_vols(&path.file_stem().unwrap_or_default().to_string_lossy(), &vols)?;
    }
    Ok(market)
}

pub fn book(arguments: &arguments::Book) -> Result<Book> {
    let (reading, mut options) = (&arguments.reading, arguments.set.join(";"));
    let mut market = with_vols(curves(&arguments.curves, reading)?, &arguments.vols, reading)?;
    if let Some(fixings) = reading.optional(&arguments.fixings)? {
        market = market.with_fixings(&fixings)?;
    }
    let listed = arguments.basket.clone().filter(|path| path != Path::new("all"));
    if listed != arguments.basket {
        options += ";basket=all";
    }
    let (trades, cashflows) =
        (reading.table(&arguments.trades)?, reading.optional(&arguments.cashflows)?);
    let book = Book::new(
        &trades,
        &market,
        cashflows.as_ref(),
        reading.optional(&listed)?.as_ref(),
        &options,
    )?;
    book.warnings().iter().for_each(warn);
    Ok(book)
}
