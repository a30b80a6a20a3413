//! Volatility quotes from a matrix, a cube or a list; and a basket of options to calibrate to.

use std::path::Path;

use anyhow::{Context, Result, bail};
use bermudan::Vols;
use csv::StringRecord;

use super::{Named, is_convention, pairs};
use crate::arguments::{Reading, VolFiles};
use crate::input::{Cell, Sheet, key, years};

#[derive(Clone, Default)]
struct Quotes {
    expiries: Vec<f64>,
    tenors: Vec<f64>,
    /// Empty at the money.
    strikes: Vec<f64>,
    vols: Vec<f64>,
}

#[derive(Clone)]
pub struct Quoted {
    pub vols: Vols,
    /// The type and shift, as options.
    pub law: String,
    pub has_convention: bool,
}

/// Each file's quotes, by its name without the extension.
pub fn read_vols(files: &VolFiles, reading: &Reading) -> Result<Named<Quoted>> {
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
    let cap_tenor = files
        .cap_tenor
        .as_deref()
        .map(|tenor| years(tenor).context("--cap-tenor is not a tenor such as 6M"));
    let (cap_tenor, mut named) = (cap_tenor.transpose()?, Vec::<(String, _)>::new());
    for (i, path) in files.vols.iter().enumerate() {
        let nth = |values: &[String]| values.get(i).or(values.first()).cloned().unwrap_or_default();
        let mut options = format!("type={}; {}", nth(&files.vol_type), nth(&files.vol_options));
        let of_caps =
            pairs(&options).any(|pair| pair.0 == "quotes" && pair.1.to_lowercase().contains("cap"));
        let sheet = open(path, reading)?;
        let vols = if sheet.column("alpha").is_some() {
            if files.smile_spreads.is_some() {
                bail!(
                    "{} has SABR's parameters, which give the smile; leave out --smile-spreads",
                    sheet.name
                );
            }
            let [expiries, tenors, alphas, betas, rhos, nus] = sabr_columns(&sheet)?;
            Vols::sabr(&expiries, &tenors, [&alphas, &betas, &rhos, &nus], &options)
        } else {
            let mut quotes = Quotes::read(&sheet, cap_tenor.filter(|_| of_caps))?;
            if let Some(spreads) = &files.smile_spreads {
                quotes
                    .add_spreads(&Quotes::read(&open(spreads, reading)?, None)?)
                    .with_context(|| spreads.display().to_string())?;
                if !pairs(&options).any(|pair| pair.0 == "strikes") {
                    options += "; strikes=offset";
                }
            }
            let strikes = Some(&quotes.strikes[..]).filter(|strikes| !strikes.is_empty());
            Vols::new(&quotes.expiries, &quotes.tenors, strikes, &quotes.vols, &options)
        };
        let vols = vols
            .with_context(|| format!("{} (with --vol-type and --vol-options)", path.display()))?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy().into_owned();
        if named.iter().any(|(other, _)| key(other) == key(&name)) {
            bail!("two files of --vols are called {name}; rename one");
        }
        let law = pairs(&options).filter(|pair| pair.0 == "type" || pair.0 == "shift");
        let law = law.map(|pair| pair.1).collect::<Vec<_>>().join(";");
        let has_convention = pairs(&options).any(|pair| is_convention(&pair.0));
        named.push((name, Quoted { vols, law, has_convention }));
    }
    Ok(Named(named))
}

fn is_expiry(heading: &str) -> bool {
    ["expir", "maturit", "option"].iter().any(|start| key(heading).starts_with(start))
}

fn is_headings(row: &StringRecord) -> bool {
    let filled: Vec<&str> = row.iter().filter(|cell| !cell.is_empty()).collect();
    let is_axis = |cell: &&str| cell.contains(|c: char| c.is_ascii_digit()) && cell.len() < 16;
    let is_named = |cell: &&str| {
        let name = key(cell);
        ["strike", "vol", "atm"].iter().chain(&SABR_COLUMNS).any(|known| *known == name)
    };
    let others = filled.iter().filter(|cell| !is_expiry(cell)).count();
    match filled.len() - others {
        // A matrix whose corner is empty.
        0 => {
            row.get(0) == Some("") && others > 1 && filled.iter().all(|cell| years(cell).is_some())
        }
        _ => {
            let good =
                filled.iter().filter(|c| !is_expiry(c) && (is_axis(c) || is_named(c))).count();
            // A slip among the headings is then named, where the row would pass for a title.
            let is_plain = filled.iter().any(|c| ["expiry", "maturity"].contains(&key(c).as_str()));
            others > 0 && (good == others || is_plain && 2 * good > others)
        }
    }
}

fn open(path: &Path, reading: &Reading) -> Result<Sheet> {
    Sheet::open(path, (&is_headings, "expiry and then tenors such as 10Y"), reading)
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
        let first = sheet.headings().next().map_or(0, |heading| heading.column().saturating_sub(1));
        let expiries =
            sheet.headings().find(|heading| is_expiry(heading.text)).map_or(first, |h| h.column());
        let across: Vec<Cell> = sheet
            .headings()
            .filter(|h| h.column() != expiries && !["tenor", "strike"].contains(&h.key()))
            .collect();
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
                        _ => return Err(heading.error("is not a tenor; for caps, pass --vol-options quotes=cap and --cap-tenor")),
                    },
                };
                quotes.push(expiry, tenor, strike, row.at(heading.column()).number()?);
            }
        }
        if across.len() > 1
            && sheet.column("atm").is_some()
            && quotes.strikes.iter().all(|&strike| strike >= 0.0)
        {
            bail!("{}: a column atm belongs among offsets from the forward; remove it", sheet.name);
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
            bail!(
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
                bail!(
                    "the matrix has no quote for expiry {expiry} and tenor {tenor} to add to; add one"
                );
            };
            if offset != 0.0 {
                self.push(expiry, tenor, Some(offset), self.vols[cell] + spread);
            } else if spread != 0.0 {
                bail!(
                    "the spread at the money is {spread}, not 0; pass whole volatilities to --vols instead"
                );
            }
        }
        Ok(())
    }
}

/// The columns of a basket. With none, it is every quote.
pub struct Basket(Option<[Vec<f64>; 4]>);

impl Basket {
    pub fn read(path: &Path, reading: &Reading) -> Result<Self> {
        const COLUMNS: [&str; 4] = ["expiry", "tenor", "strike", "weight"];
        if path == Path::new("all") {
            return Ok(Self(None));
        }
        let (sheet, mut columns) =
            (Sheet::with_column(path, "expiry", reading)?, <[Vec<f64>; 4]>::default());
        sheet.allow_only(&COLUMNS)?;
        for row in sheet.rows() {
            for (i, name) in COLUMNS
                .into_iter()
                .enumerate()
                .filter(|&(i, name)| i < 2 || sheet.column(name).is_some())
            {
                let cell = row.aligned()?.require(name)?;
                columns[i].push(if i < 2 { cell.years() } else { cell.number() }?);
            }
        }
        Ok(Self(Some(columns)))
    }

    pub fn options(&self) -> Option<bermudan::Basket<'_>> {
        let [expiries, tenors, strikes, weights] = self.0.as_ref()?;
        let [strikes, weights] =
            [strikes, weights].map(|column| Some(&column[..]).filter(|c| !c.is_empty()));
        Some(bermudan::Basket { expiries, tenors, strikes, weights })
    }
}
