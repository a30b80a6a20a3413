//! A matrix, a cube or a list, as quotes one by one.

use super::axes;
use super::headings::{BESIDE, is_expiry, layout};
use crate::base::error::{Result, refuse};
use crate::book::quantities::{OFFSETS, STRIKES};
use crate::table::{Cell, Quantity, Role, Row, Sheet, Unit};

/// What is known of a table beforehand.
#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub quantity: &'a Quantity,
    /// What the option `units` may call it.
    pub names: &'a [&'a str],
    /// If nothing else states one.
    pub usual_unit: Option<Unit>,
    /// The option `strikes`.
    pub strikes: Option<&'a str>,
    pub of_caps: bool,
    pub cap_tenor: Option<f64>,
}

pub struct Quotes {
    pub expiries: Vec<f64>,
    pub tenors: Vec<f64>,
    /// Empty at the money.
    pub strikes: Vec<f64>,
    pub vols: Vec<f64>,
    /// Whether the table itself shows that its strikes are offsets from the forward.
    pub are_offsets: bool,
    /// That in which the table has its volatilities.
    pub unit: Unit,
}

/// Where a table has what.
struct Columns {
    expiries: usize,
    tenors: Option<usize>,
    vols: Vec<usize>,
    is_list: bool,
}

impl Columns {
    fn of(sheet: &Sheet) -> Result<Self> {
        let first = sheet.headings().next().map_or(0, |heading| heading.column());
        let named = sheet.headings().map(|own| own.column()).find(|&i| is_expiry(sheet.heading(i)));
        // With no heading of their own, the expiries are under the corner, which may be empty.
        let has_corner = sheet.headings().next().is_some_and(|own| own.years().is_err());
        let Some(expiries) = named.or(if has_corner { Some(first) } else { first.checked_sub(1) })
        else {
            refuse!("{} has no column expiry; add one", sheet.name)
        };
        let other = |key: &str| sheet.column(key).filter(|&column| column != expiries);
        let (tenors, list) = (other("tenor"), other("vol"));
        if list.is_some() {
            let is_spare = |own: &Cell| own.column() == expiries || BESIDE.contains(&own.key());
            sheet.allow_only(&layout(Role::Vols), is_spare)?;
        }
        let is_across = |own: &Cell| {
            own.column() != expiries
                && !["tenor", "strike"].iter().chain(&BESIDE).any(|key| *key == own.key())
        };
        let vols = sheet.headings().filter(is_across).map(|own| own.column()).collect();
        Ok(Self { expiries, tenors, vols, is_list: list.is_some() })
    }

    fn corner<'a>(&self, sheet: &'a Sheet) -> Cell<'a> {
        sheet.heading_row().at(self.expiries)
    }

    /// One that the corner gives for the whole table.
    fn unit(&self, sheet: &Sheet) -> Option<Unit> {
        let unit = sheet.heading(self.expiries).unit.or(Unit::named(self.corner(sheet).text));
        unit.filter(|unit| matches!(unit, Unit::Percent | Unit::Bp | Unit::Decimal))
    }
}

fn says(cell: &Cell, words: &[&str]) -> bool {
    words.iter().any(|word| word.eq_ignore_ascii_case(cell.text))
}

/// A vendor's matrix may have a row of at-the-money strikes under each row of volatilities.
fn has_vols(row: Row) -> bool {
    !row.cells().take(2).any(|cell| says(&cell, &["strike", "atm strike", "forward"]))
}

impl Quotes {
    pub fn read(sheet: &mut Sheet, request: &Request) -> Result<Self> {
        let columns = Columns::of(sheet)?;
        sheet.warn_of_holes(&columns.vols);
        let usual = request.usual_unit.filter(|_| sheet.stated_unit(request.names).is_none());
        let (quantity, unit) = ((request.quantity, request.names), columns.unit(sheet).or(usual));
        let unit = sheet.settle(&columns.vols, quantity, unit, has_vols);
        let of_strikes = if request.strikes == Some("absolute") { &STRIKES } else { &OFFSETS };
        let (mut quotes, mut strikes, mut across) = (Self::new(unit), Vec::new(), Vec::new());
        for row in sheet.rows().filter(|row| has_vols(*row)) {
            let is_stray = |cell: &Cell| {
                cell.key().is_empty()
                    && cell.column() != columns.expiries
                    && !says(cell, &["vol", "volatility"])
            };
            if let Some(stray) = row.cells().find(is_stray) {
                return Err(
                    stray.error("is under no heading; put a number that has a comma in quotes")
                );
            }
            if row.cells().all(|cell| cell.is_hole()) {
                continue;
            }
            let (expiry, beside) = axes::expiry(row.at(columns.expiries))?;
            let tenor = columns.tenors.map(|column| row.at(column).years()).transpose()?;
            let tenor = tenor.or(beside).or(request.cap_tenor);
            for cell in
                columns.vols.iter().map(|&column| row.at(column)).filter(|cell| !cell.is_hole())
            {
                let heading = sheet.heading_row().at(cell.column());
                let heading = heading.part(&sheet.heading(cell.column()).name);
                let tenor = match (tenor, heading.years()) {
                    (Some(tenor), _) if columns.is_list => {
                        strikes.extend(sheet.column("strike").map(|column| row.at(column)));
                        tenor
                    }
                    (Some(tenor), _) => {
                        strikes.push(heading);
                        tenor
                    }
                    (None, Ok(tenor)) if tenor >= 0.08 || !heading.is_number() => {
                        across.push(tenor);
                        tenor
                    }
                    _ => return Err(heading.error("is not a tenor; if these are strikes, add a column tenor, or for caps set quotes=cap and --cap-tenor or cap_tenor")),
                };
                quotes.push(expiry, tenor, None, cell.number()?);
            }
        }
        let mut warnings =
            Vec::from_iter(quotes.set_strikes(sheet, &strikes, of_strikes, request)?);
        if !across.is_empty() && !request.of_caps {
            let (is_turned, warning) =
                axes::is_turned(columns.corner(sheet), &quotes.expiries, &across)?;
            if is_turned {
                std::mem::swap(&mut quotes.expiries, &mut quotes.tenors);
            }
            warnings.extend(warning);
        }
        sheet.warnings.extend(warnings);
        Ok(quotes)
    }

    fn new(unit: Unit) -> Self {
        let [expiries, tenors, strikes, vols] = Default::default();
        Self { expiries, tenors, strikes, vols, are_offsets: false, unit }
    }

    /// From the cell or heading of each quote's strike, if they have any. Returns a warning of their unit.
    fn set_strikes(
        &mut self,
        sheet: &Sheet,
        cells: &[Cell],
        quantity: &Quantity,
        request: &Request,
    ) -> Result<Option<String>> {
        let parts: Vec<_> = cells.iter().map(|cell| axes::strike(*cell)).collect();
        let numbers: Vec<Cell> = parts.iter().filter_map(|part| part.1).collect();
        let column = sheet.column("strike").map(|column| sheet.heading(column));
        let (sizes, warning) = sheet.settle_cells(
            &numbers,
            (quantity, &["strikes"]),
            column.and_then(|own| own.unit),
        )?;
        let mut sizes = sizes.into_iter();
        let strike = |part: &(f64, Option<Cell>, bool)| {
            part.1.and_then(|_| sizes.next()).map_or(0.0, |size| part.0 * size)
        };
        self.strikes = parts.iter().map(strike).collect();
        let is_marked = parts.iter().any(|part| part.2);
        // That is how the command writes quotes that are all at the money.
        let is_level = self.strikes.iter().all(|&strike| strike == 0.0);
        if is_level && (numbers.is_empty() || request.strikes.is_none()) {
            self.strikes.clear();
            return Ok(None);
        }
        let is_named = column.is_some_and(|own| own.is_alias);
        let are_all_marked = parts.iter().all(|part| part.2);
        let may_be_absolute = request.strikes == Some("absolute")
            || !are_all_marked && self.strikes.iter().all(|&strike| strike >= 0.0);
        if is_marked && may_be_absolute {
            refuse!(
                "{}: a column atm belongs among offsets from the forward; remove it",
                sheet.name
            );
        }
        // Caps are quoted at the money beside absolute strikes, which may be negative.
        self.are_offsets = is_named || are_all_marked || is_marked && !request.of_caps;
        Ok(warning)
    }

    fn push(&mut self, expiry: f64, tenor: f64, strike: Option<f64>, vol: f64) {
        self.expiries.push(expiry);
        self.tenors.push(tenor);
        self.strikes.extend(strike);
        self.vols.push(vol);
    }

    pub fn median(&self) -> f64 {
        let mut vols = self.vols.clone();
        vols.sort_by(f64::total_cmp);
        vols.get(vols.len() / 2).copied().unwrap_or(0.0)
    }

    /// Turns a matrix into a cube of whole volatilities.
    pub fn add_spreads(&mut self, spreads: &Self) -> Result<()> {
        if !self.strikes.is_empty() || spreads.strikes.is_empty() {
            refuse!(
                "spreads by expiry, tenor and offset go with an at-the-money matrix; check both files"
            );
        }
        let cells = self.vols.len();
        self.strikes.resize(cells, 0.0);
        self.are_offsets = true;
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
