//! The command line.

use std::path::PathBuf;

use bermudan::Date;
use clap::{Args, Parser, ValueEnum};
use clap_complete::Shell;

/// Prices and hedges Bermudan swaptions and callable bonds.
///
/// The exit status is 0 if all went well, 1 if some trades failed and the rest were done, and 2 if
/// nothing could be done. docs/files.md and docs/books.md describe the files.
#[derive(Parser)]
#[command(name = "bermudan", version)]
pub enum Command {
    /// Price each trade of a book
    Price(Price),
    /// Print each trade's delta and vega ladders, gamma and theta
    Risk(Risk),
    /// Calibrate and price each trade under each scenario, and print its P&L
    Scenarios(Scenarios),
    /// Show one trade: its cash flows, calibration, Europeans and exercise
    Explain(Explain),
    /// Price one trade under each model and method, fitted to the same quotes, with errors and times
    Compare(Compare),
    /// Turn each market_price into a European's volatility or a bond's credit spread
    Implied(Batch),
    /// Print the curves' discount factors, as a file for --curves
    Curves(Curves),
    /// Strip caplet volatilities from flat cap quotes, as a file for --vols
    Caplets(OneVols),
    /// List the quotes that are changed to avoid arbitrage, or with smile=sabr each fit, as a file for --vols
    Smiles(Smiles),
    /// Write the trades of FpML files as a book, for --trades
    Import(Import),
    /// Print a script that completes the subcommands and flags in a shell
    Completions { shell: Shell },
}

#[derive(Args)]
pub struct Price {
    #[command(flatten)]
    pub batch: Batch,
    /// The measures to print, each of which is one number
    #[arg(long, value_name = "NAMES", value_delimiter = ',', default_value = "price,host,option")]
    pub measures: Vec<String>,
    #[command(flatten)]
    pub totals: Totals,
}

#[derive(Args)]
pub struct Risk {
    #[command(flatten)]
    pub batch: Batch,
    /// The measures to print [default: the price and every sensitivity]
    #[arg(long, value_name = "NAMES")]
    pub measures: Option<String>,
    /// Gather deltas and vegas onto these tenors, as "1Y,5Y,10Y", or onto the "standard" ones
    #[arg(long, value_name = "TENORS", num_args = 0..=1, default_missing_value = "standard")]
    pub tenors: Option<String>,
    /// Print vega alone, with a row for each expiry and a column for each tenor
    #[arg(long)]
    pub vega_matrix: bool,
    #[command(flatten)]
    pub totals: Totals,
}

#[derive(Args)]
pub struct Totals {
    /// Total by these columns, as "currency,book", or over "all". Currencies are never added together
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub by: Vec<String>,
}

#[derive(Args)]
pub struct Scenarios {
    /// The shifts, a row for each: scenario, type, name, expiry, tenor, shift, change
    #[arg(long, value_name = "FILE")]
    pub scenarios: PathBuf,
    #[command(flatten)]
    pub batch: Batch,
    #[command(flatten)]
    pub totals: Totals,
}

#[derive(Args)]
pub struct Explain {
    #[command(flatten)]
    pub book: Book,
    /// The trade to show, if the book has more than one
    #[arg(long)]
    pub id: Option<String>,
    /// Also draw its exercise boundary, and its price and gamma against a shift of rates
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Also list each node of its tree, and whether it is exercised there
    #[arg(long)]
    pub map: bool,
}

#[derive(Args)]
pub struct Compare {
    /// The trade to price, if the book has more than one
    #[arg(long)]
    pub id: Option<String>,
    /// Only these models, separated by commas [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub models: Vec<String>,
    /// Only these methods, as "integration,longstaff-schwartz" [default: all]
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub methods: Vec<String>,
    /// Also find the upper bound of each exercise rule, which takes longer
    #[arg(long)]
    pub upper_bounds: bool,
    #[command(flatten)]
    pub book: Book,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Curves {
    #[command(flatten)]
    pub curves: CurveFiles,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
#[command(group = clap::ArgGroup::new("source").args(["file", "trades"]).required(true))]
pub struct Import {
    /// An FpML file, a folder of them, or - for standard input
    pub file: Option<PathBuf>,
    /// The same, as the other subcommands take it
    #[arg(long, value_name = "FILE")]
    pub trades: Option<PathBuf>,
    /// The id or the name of the party whose side is taken
    #[arg(long, value_name = "PARTY")]
    pub party: Option<String>,
    /// The code page of files that are not Unicode [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Smiles {
    /// List the changes for arbitrage, also with smile=sabr
    #[arg(long)]
    pub changes: bool,
    #[command(flatten)]
    pub market: OneVols,
}

#[derive(Args)]
pub struct OneVols {
    #[command(flatten)]
    pub curves: CurveFiles,
    #[command(flatten)]
    pub vols: VolFiles,
    /// The discount curve, if there are several
    #[arg(long, value_name = "CURVE")]
    pub discount: Option<String>,
    /// The forward curve [default: the discount curve]
    #[arg(long, value_name = "CURVE")]
    pub forward: Option<String>,
    #[command(flatten)]
    pub reading: Reading,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Batch {
    #[command(flatten)]
    pub book: Book,
    /// The most threads to use [default: all cores]
    #[arg(long, value_name = "COUNT", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    #[command(flatten)]
    pub output: Output,
}

#[derive(Args)]
pub struct Book {
    /// The book: a row for each trade, or FpML in a file or a folder. Any FILE may be one sheet, as book.xlsx#Bonds, or -
    /// for standard input
    #[arg(long, value_name = "FILE", required_unless_present = "set")]
    pub trades: Option<PathBuf>,
    /// Values for the book's empty or absent columns, as "mean_reversion=0.03; convention=usd-sofr". With no
    /// --trades, it is the one trade
    #[arg(long, value_name = "OPTIONS")]
    pub set: Vec<String>,
    /// The id or the name of the party from whose side FpML is read
    #[arg(long, value_name = "PARTY")]
    pub party: Option<String>,
    /// Columns to carry to the output, beside book, portfolio, counterparty, netting_set, trader and currency
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub keep_columns: Vec<String>,
    /// The flows of trades of type cashflows: id, exercise, payment, amount
    #[arg(long, value_name = "FILE")]
    pub cashflows: Option<PathBuf>,
    /// Past fixings: a date column, and one for each forward curve
    #[arg(long, value_name = "FILE")]
    pub fixings: Option<PathBuf>,
    /// Calibrate to these options (expiry, tenor, strike, weight), or with "all" to every quote
    #[arg(long, value_name = "FILE")]
    pub basket: Option<PathBuf>,
    #[command(flatten)]
    pub curves: CurveFiles,
    #[command(flatten)]
    pub vols: VolFiles,
    #[command(flatten)]
    pub reading: Reading,
}

#[derive(Args)]
#[command(next_help_heading = "Curves")]
pub struct CurveFiles {
    /// A date column, and a column of discount factors for each curve
    #[arg(long, value_name = "FILE", required_unless_present = "quotes")]
    pub curves: Option<PathBuf>,
    /// Par quotes to bootstrap: curve, discount, type, tenor, rate
    #[arg(long, value_name = "FILE")]
    pub quotes: Option<PathBuf>,
    /// Values for the quotes' empty or absent columns, as "curve=SOFR; type=ois; convention=usd-sofr"
    #[arg(long, value_name = "OPTIONS", requires = "quotes")]
    pub quote_set: Vec<String>,
    /// The valuation date, as yyyy-mm-dd [default: the first row of --curves]
    #[arg(long, value_name = "DATE", required_unless_present = "curves")]
    pub valuation: Option<Date>,
    /// Options for every curve, as "interpolation=monotone-convex; extrapolate=true"
    #[arg(long, value_name = "OPTIONS", default_value = "", hide_default_value = true)]
    pub curve_options: String,
}

#[derive(Args)]
#[command(next_help_heading = "Volatilities")]
pub struct VolFiles {
    /// Volatility quotes. With several files, a trade's vols column names one: by its sheet, or without its extension
    #[arg(long, value_name = "FILE", requires = "vol_type")]
    pub vols: Vec<PathBuf>,
    /// The formula of the quotes: once, or once for each file
    #[arg(long, value_name = "TYPE", value_parser = ["normal", "black"], ignore_case = true)]
    pub vol_type: Vec<String>,
    /// More options, as "shift=0.02; strikes=offset": once, or once for each file
    #[arg(long, value_name = "OPTIONS")]
    pub vol_options: Vec<String>,
    /// Spreads to add to the at-the-money matrix: expiry, tenor, and a column for each offset
    #[arg(long, value_name = "FILE", requires = "vols")]
    pub smile_spreads: Option<PathBuf>,
    /// The length of the rate of caps or caplets whose file has no tenor column
    #[arg(long, value_name = "TENOR")]
    pub cap_tenor: Option<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Reading files")]
pub struct Reading {
    /// The unit of an input's bare numbers, as "vols=bp,quotes=percent": decimal, percent or bp
    #[arg(long, value_name = "UNITS", value_delimiter = ',')]
    pub units: Vec<String>,
    /// Headings to rename, in any file, as "Kupon=rate,Nennwert=notional"
    #[arg(long, value_name = "PAIRS")]
    pub columns: Vec<String>,
    /// The decimal mark, where a file does not show it
    #[arg(long, value_name = "MARK", value_parser = ["point", "comma"])]
    pub decimal: Option<String>,
    /// The order of a date such as 03/04/2027, where a file does not show it
    #[arg(long, value_name = "ORDER", value_parser = ["day-first", "month-first"])]
    pub date_order: Option<String>,
    /// The code page of files that are not Unicode, such as shift_jis [default: windows-1252]
    #[arg(long, value_name = "NAME")]
    pub encoding: Option<String>,
    /// Columns to ignore, in any file, beside comment, notes, remarks and description
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    pub ignore_columns: Vec<String>,
}

#[derive(Args)]
#[command(next_help_heading = "Output")]
pub struct Output {
    /// [default: by the extension of --output, or else a table]
    #[arg(long, ignore_case = true)]
    pub format: Option<Format>,
    /// Write to this file, whole or not at all
    #[arg(long, value_name = "FILE")]
    pub output: Option<PathBuf>,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Table,
    Csv,
    Tsv,
    Json,
    Xlsx,
}
