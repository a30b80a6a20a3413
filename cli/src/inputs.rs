//! The flags that name files, as the library's market and book.

use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use anyhow::{Context, Result, bail};
use bermudan::{Book, Input, Market, Vols};

use crate::arguments::{self, CurveFiles, Reading, VolFiles};
use crate::output::warn;

pub const STANDARD_INPUT: &str = "-";
/// Past the library's limit on a file, so that it refuses the rest.
const MOST_PIPED: u64 = 257 << 20;

impl Reading {
    pub fn table(&self, path: &Path) -> Result<Input> {
        if let Some(unit) = self.units.iter().find(|unit| !unit.contains(['=', ':'])) {
            bail!("--units has '{unit:.60}', which names no input; write one such as vols=bp");
        }
        let given = [
            ("decimal", self.decimal.clone()),
            ("date_order", self.date_order.clone()),
            ("encoding", self.encoding.clone()),
            ("ignore_columns", names(&self.ignore_columns)),
            ("columns", list(&self.columns)),
            ("units", list(&self.units)),
        ];
        table(path, &options(given))
    }

    fn optional(&self, path: &Option<PathBuf>) -> Result<Option<Input>> {
        path.as_deref().map(|path| self.table(path)).transpose()
    }
}

pub fn table(path: &Path, options: &str) -> Result<Input> {
    Ok(match path == Path::new(STANDARD_INPUT) {
        true => Input::from_bytes("standard input", piped()?.into(), options)?,
        false => Input::from_file(path, options)?,
    })
}

/// It is kept, as one workbook may hold several tables.
fn piped() -> Result<&'static [u8]> {
    static BYTES: OnceLock<Vec<u8>> = OnceLock::new();
    let mut bytes = Vec::new();
    if BYTES.get().is_none() {
        let read = std::io::stdin().take(MOST_PIPED).read_to_end(&mut bytes);
        read.context("standard input cannot be read")?;
    }
    Ok(BYTES.get_or_init(|| bytes))
}

/// The library's text for those that are given.
pub fn options<const N: usize>(given: [(&str, Option<String>); N]) -> String {
    given.into_iter().filter_map(|(name, value)| Some(format!("{name}={};", value?))).collect()
}

/// The values of a repeated flag, as one option's.
pub fn list(values: &[String]) -> Option<String> {
    Some(values.join(",").replace([';', '\n'], ","))
        .filter(|own| own.contains(|c| c != ',' && c != ' '))
}

/// The same for headings, in which the marks that separate options match a space.
pub fn names(headings: &[String]) -> Option<String> {
    list(&[headings.join(",").replace([';', '=', '|', '\n'], " ")])
}

pub fn curves(files: &CurveFiles, reading: &Reading) -> Result<Market> {
    let valuation = files.valuation.map(|date| date.to_string());
    let own = options([("valuation", valuation), ("quote_set", list(&files.quote_set))]);
    let (curves, quotes) = (reading.optional(&files.curves)?, reading.optional(&files.quotes)?);
    Ok(Market::new(curves.as_ref(), quotes.as_ref(), &(own + &files.curve_options))?)
}

/// With each file's quotes, by the name of its sheet if that is given, or else by its own without the extension.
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
        let (file, sheet) = Input::file_and_sheet(path);
        let stem = file.file_stem().unwrap_or_default().to_string_lossy();
        market = market.with_vols(sheet.unwrap_or(&stem), &vols)?;
    }
    Ok(market)
}

pub fn book(arguments: &arguments::Book) -> Result<Book> {
    book_with(arguments, &[])
}

/// It also keeps the columns that it is to be totalled `by`.
pub fn book_with(arguments: &arguments::Book, by: &[String]) -> Result<Book> {
    let by = by.iter().filter(|name| !["all", "id"].contains(&name.trim().to_lowercase().as_str()));
    let kept: Vec<String> = arguments.keep_columns.iter().chain(by).cloned().collect();
    let (reading, own) = (
        &arguments.reading,
        options([("keep_columns", names(&kept)), ("party", names(arguments.party.as_slice()))]),
    );
    let mut options = own + &arguments.set.join(";");
    let mut market = with_vols(curves(&arguments.curves, reading)?, &arguments.vols, reading)?;
    if let Some(fixings) = reading.optional(&arguments.fixings)? {
        market = market.with_fixings(&fixings)?;
    }
    let listed = arguments.basket.clone().filter(|path| path != Path::new("all"));
    if listed != arguments.basket {
        options += ";basket=all";
    }
    let (trades, cashflows) = (
        reading.optional(&arguments.trades)?.unwrap_or_else(Input::one_trade),
        reading.optional(&arguments.cashflows)?,
    );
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
