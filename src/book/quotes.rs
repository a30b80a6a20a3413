//! Volatilities from a matrix, a cube, a list or SABR's parameters.

use crate::api::Vols;
use crate::base::error::{Error, Result, refuse};
use crate::options::book::{CAP_TENOR, VOLS_FROM_TABLE};
use crate::options::market::{QUOTES, STRIKES};
use crate::options::{Options, pairs};
use crate::table::{Cell, Input, Sheet, key, years};

#[derive(Clone, Default)]
struct Quotes {
    expiries: Vec<f64>,
    tenors: Vec<f64>,
    /// Empty at the money.
    strikes: Vec<f64>,
    vols: Vec<f64>,
}

impl Vols {
    /// From a matrix with tenors across, a cube with strikes across, a list of quotes, or a table of
    /// SABR's parameters. `spreads` is a cube to add to a matrix. The options are those of the
    /// `vols_from_table` topic.
    pub fn from_table(
        table: &Input,
        spreads: Option<&Input>,
        options: &str,
    ) -> std::result::Result<Self, Error> {
        let parsed =
            Options::parse(options, &VOLS_FROM_TABLE).map_err(|error| error.within(&table.name))?;
        let cap_tenor = match parsed.text(&CAP_TENOR).map(|text| (text, years(text))) {
            Some((text, None)) => refuse!("the cap tenor is '{text:.60}'; write one such as 6M"),
            found => found.and_then(|found| found.1),
        };
        let of_caps = matches!(parsed.choice(&QUOTES)?, Some("cap" | "caplet"));
        let mut options: Vec<&str> =
            pairs(options).filter(|pair| pair.0 != CAP_TENOR.name()).map(|pair| pair.1).collect();
        let sheet = open(table)?;
        let mut notes = sheet.warnings.clone();
        let vols = if sheet.column("alpha").is_some() {
            if let Some(spreads) = spreads {
                refuse!(
                    "{} has SABR's parameters, which give the smile; leave out {}",
                    sheet.name,
                    spreads.name
                );
            }
            let [expiries, tenors, alphas, betas, rhos, nus] = sabr_columns(&sheet)?;
            Self::sabr(&expiries, &tenors, [&alphas, &betas, &rhos, &nus], &options.join(";"))
        } else {
            let mut quotes = Quotes::read(&sheet, cap_tenor.filter(|_| of_caps))?;
            if let Some(spreads) = spreads.map(open).transpose()? {
                quotes
                    .add_spreads(&Quotes::read(&spreads, None)?)
                    .map_err(|error| error.within(&spreads.name))?;
                options.extend(parsed.text(&STRIKES).is_none().then_some("strikes=offset"));
                notes.extend(spreads.warnings);
            }
            let strikes = Some(&quotes.strikes[..]).filter(|strikes| !strikes.is_empty());
            Self::new(&quotes.expiries, &quotes.tenors, strikes, &quotes.vols, &options.join(";"))
        };
        Ok(Self { notes: notes.into(), ..vols.map_err(|error| error.within(&sheet.name))? })
    }
}

fn is_expiry(heading: &str) -> bool {
    ["expir", "maturit", "option"].iter().any(|start| key(heading).starts_with(start))
}

fn is_headings(row: &[String]) -> bool {
    let filled: Vec<&str> =
        row.iter().map(String::as_str).filter(|cell| !cell.is_empty()).collect();
    let is_axis = |cell: &&str| cell.contains(|c: char| c.is_ascii_digit()) && cell.len() < 16;
    let is_named = |cell: &&str| {
        let name = key(cell);
        ["strike", "vol", "atm"].iter().chain(&SABR_COLUMNS).any(|known| *known == name)
    };
    let others = filled.iter().filter(|cell| !is_expiry(cell)).count();
    match filled.len() - others {
        // A matrix whose corner is empty.
        0 => {
            row.first().is_some_and(String::is_empty)
                && others > 1
                && filled.iter().all(|cell| years(cell).is_some())
        }
        _ => {
            let good =
                filled.iter().filter(|c| !is_expiry(c) && (is_axis(c) || is_named(c))).count();
            // A mistake among the headings is then named, where the row would pass for a title.
            let is_plain = filled.iter().any(|c| ["expiry", "maturity"].contains(&key(c).as_str()));
            others > 0 && (good == others || is_plain && 2 * good > others)
        }
    }
}

fn open(input: &Input) -> Result<Sheet> {
    Sheet::open(input, (&is_headings, "expiry and then tenors such as 10Y"))
}

/// The last three are what `smiles` writes beside the parameters, and are not read.
const SABR_COLUMNS: [&str; 9] =
    ["expiry", "tenor", "alpha", "beta", "rho", "nu", "forward", "rms_error", "worst_error"];

fn sabr_columns(sheet: &Sheet) -> Result<[Vec<f64>; 6]> {
    sheet.allow_only(&SABR_COLUMNS)?;
    let mut columns = <[Vec<f64>; 6]>::default();
    for row in sheet.rows() {
        for (i, (column, name)) in columns.iter_mut().zip(SABR_COLUMNS).enumerate() {
            let cell = row.aligned()?.require(name)?;
            column.push(if i < 2 { cell.years() } else { cell.number() }?);
        }
    }
    Ok(columns)
}

impl Quotes {
    fn read(sheet: &Sheet, cap_tenor: Option<f64>) -> Result<Self> {
        // Without a heading of their own, the expiries are under the empty corner.
        let named = sheet.headings().find(|heading| is_expiry(heading.text)).map(|h| h.column());
        let Some(expiries) = named.or_else(|| sheet.headings().next()?.column().checked_sub(1))
        else {
            refuse!("{} has no column expiry; add one", sheet.name)
        };
        let across: Vec<Cell> = sheet
            .headings()
            .filter(|h| h.column() != expiries && !["tenor", "strike"].contains(&h.key()))
            .collect();
        if sheet.column("vol").is_some() {
            let own = [
                sheet
                    .headings()
                    .find(|heading| heading.column() == expiries)
                    .map_or("", |heading| heading.key()),
                "tenor",
                "strike",
                "vol",
            ];
            sheet.allow_only(&own)?;
        }
        let mut quotes = Self::default();
        for row in sheet.rows() {
            if let Some(stray) =
                row.cells().find(|cell| cell.key().is_empty() && cell.column() != expiries)
            {
                return Err(
                    stray.error("is under no heading; put a number that has a comma in quotes")
                );
            }
            let expiry = row.at(expiries).years()?;
            let tenor = sheet
                .column("tenor")
                .map(|column| row.at(column).years())
                .transpose()?
                .or(cap_tenor);
            // An empty cell is a hole in the matrix.
            for heading in across.iter().filter(|heading| !row.at(heading.column()).text.is_empty())
            {
                let (tenor, strike) = match (tenor, heading.key()) {
                    (Some(tenor), "vol") => (tenor, sheet.column("strike").map(|c| row.at(c).number()).transpose()?),
                    (Some(tenor), "atm") => (tenor, (across.len() > 1).then_some(0.0)),
                    (Some(tenor), _) => (tenor, Some(heading.number()?)),
                    (None, _) => match heading.years() {
                        Ok(tenor) if tenor >= 0.08 => (tenor, None),
                        _ => return Err(heading.error("is not a tenor; if these are strikes, add a column tenor, or for caps set quotes=cap and --cap-tenor or cap_tenor")),
                    },
                };
                quotes.push(expiry, tenor, strike, row.at(heading.column()).number()?);
            }
        }
        if across.len() > 1
            && sheet.column("atm").is_some()
            && quotes.strikes.iter().all(|&strike| strike >= 0.0)
        {
            refuse!(
                "{}: a column atm belongs among offsets from the forward; remove it",
                sheet.name
            );
        }
        Ok(quotes)
    }

    fn push(&mut self, expiry: f64, tenor: f64, strike: Option<f64>, vol: f64) {
        self.expiries.push(expiry);
        self.tenors.push(tenor);
        self.strikes.extend(strike);
        self.vols.push(vol);
    }

    /// Turns a matrix into a cube of whole volatilities.
    fn add_spreads(&mut self, spreads: &Self) -> Result<()> {
        if !self.strikes.is_empty() || spreads.strikes.is_empty() {
            refuse!(
                "spreads by expiry, tenor and offset go with an at-the-money matrix; check both files"
            );
        }
        let cells = self.vols.len();
        self.strikes.resize(cells, 0.0);
        for i in 0..spreads.vols.len() {
            let (expiry, tenor, offset, spread) =
                (spreads.expiries[i], spreads.tenors[i], spreads.strikes[i], spreads.vols[i]);
            let Some(cell) =
                (0..cells).find(|&j| (self.expiries[j], self.tenors[j]) == (expiry, tenor))
            else {
                refuse!(
                    "the matrix has no quote for expiry {expiry} and tenor {tenor} to add to; add one"
                );
            };
            if offset != 0.0 {
                self.push(expiry, tenor, Some(offset), self.vols[cell] + spread);
            } else if spread != 0.0 {
                refuse!(
                    "the spread at the money is {spread}, not 0; pass a cube of whole volatilities instead"
                );
            }
        }
        Ok(())
    }
}
