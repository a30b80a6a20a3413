//! Curves bootstrapped from a table of par quotes.

use super::named::Named;
use super::quantities::RATES;
use crate::api::Curve;
use crate::base::error::{Quoted, Result, refuse};
use crate::dates::{Date, Tenor};
use crate::options::market::{CONVEXITY, INSTRUMENT, LENGTH, OF_BASIS};
use crate::table::{
    Cell, Fit, Heading, Input, Layout, Role, Row, Sheet, Unit, key, squashed, word, years,
};

const OWN: [&str; 9] =
    ["curve", "discount", "basis_curve", "type", "tenor", "rate", "bid", "ask", "unit"];
const ALIASES: &[(&str, &str)] = &[
    ("tenor", "term period maturity years months"),
    (
        "rate",
        "mid midrate finalmid pxmid marketrate parrate swaprate paryield yield quote value last pxlast close price",
    ),
    ("bid", "finalbid finalbidrate bidrate pxbid"),
    ("ask", "finalask finalaskrate askrate pxask offer"),
    ("type", "instrumenttype insttype ratetype instrument"),
    ("curve", "curvename curveid"),
    ("discount", "discountcurve"),
    ("unit", "termunit"),
];
/// What vendors put beside a quote, and that changes nothing. They are [`squashed`].
const BESIDE: &str = "ticker ric security source contributor currency ccy date time timestamp \
    lastupdate change netchange chg high low open last pxlast close maturity maturitydate enddate \
    zerorate discountfactor shift shiftedrate";

const LARGEST_BASIS: f64 = 0.015;

fn fit(headings: &[Heading]) -> Fit {
    Fit::by_columns(headings, &["tenor", "rate"])
        .max(Fit::by_columns(headings, &["tenor", "bid", "ask"]))
}

impl Named<Curve> {
    /// Returns the warnings of the table's reading. `fills` are for its empty cells.
    pub(super) fn add_bootstrapped(
        &mut self,
        (input, fills): (&Input, Vec<(&str, &str)>),
        valuation: Date,
        options: &str,
    ) -> Result<Vec<String>> {
        let sheet = open(input, fills)?;
        let mut groups: Vec<(&str, Vec<Row>)> = Vec::new();
        for row in sheet.rows() {
            let name = if sheet.has("curve") { row.require("curve")?.text } else { "discount" };
            match groups.iter_mut().find(|group| key(group.0) == key(name)) {
                Some(group) => group.1.push(row.aligned()?),
                None => groups.push((name, vec![row.aligned()?])),
            }
        }
        // Curves that discount themselves come first, as the others need them.
        let discounted_by = |name: &str, rows: &[Row]| -> Vec<String> {
            // A vendor's column of that name holds discount factors.
            let cells = rows.iter().filter_map(|row| row.get("discount"));
            let names = cells.filter(|cell| !is_factor(cell)).map(|cell| key(cell.text));
            names.filter(|other| *other != key(name)).collect()
        };
        groups.sort_by_key(|(name, rows)| !discounted_by(name, rows).is_empty());
        let bases = |rows: &[Row]| -> Vec<String> {
            rows.iter().filter_map(|row| Some(key(row.get("basis_curve")?.text))).collect()
        };
        while !groups.is_empty() {
            let is_ready = |(_, rows): &(&str, Vec<Row>)| {
                bases(rows).iter().all(|own| self.find(Some(own)).is_ok())
            };
            let (name, rows) = groups.remove(groups.iter().position(is_ready).unwrap_or(0));
            let bases = bases(&rows);
            let (place, discounts) =
                (format!("{}, curve {name:.60}", sheet.name), discounted_by(name, &rows));
            if self.find(Some(name)).is_ok() || discounts.iter().any(|other| *other != discounts[0])
            {
                refuse!("{place}: the curve is defined twice, or on two discount curves; keep one");
            }
            if bases.iter().any(|other| *other != bases[0]) {
                refuse!("{place}: its basis swaps are against two curves; keep one");
            }
            let (instruments, quotes): (Vec<String>, Vec<f64>) =
                rows.into_iter().filter_map(|row| quote(row).transpose()).collect::<Result<_>>()?;
            let bootstrap = || {
                let find = |names: &[String]| {
                    names.first().map(|own| Ok(&self.find(Some(own))?.1)).transpose()
                };
                let (discount, basis): (Result<_>, _) = (find(&discounts), find(&bases)?);
                let basis = basis.filter(|_| bases.first() != discounts.first());
                Curve::bootstrap_against(
                    valuation,
                    (&instruments.join("\n"), &quotes),
                    [discount?, basis],
                    options,
                )
            };
            let curve = bootstrap().map_err(|error| error.within(place))?;
            self.items.push((name.into(), curve));
        }
        Ok(sheet.warnings.clone())
    }
}

fn is_factor(cell: &Cell) -> bool {
    cell.text.contains(['.', ',']) && cell.is_number()
}

fn open(input: &Input, fills: Vec<(&str, &str)>) -> Result<Sheet> {
    let known: Vec<&str> = INSTRUMENT.terms().map(|term| term.name()).chain(OWN).collect();
    let layout = Layout {
        role: Role::Quotes,
        known: &known,
        aliases: ALIASES,
        essential: &["tenor"],
        fit: &fit,
        wanted: "tenor and rate among them",
    };
    let mut sheet = Sheet::open(input, &layout)?;
    sheet.allow_only(&layout, |cell| BESIDE.split(' ').any(|own| own == squashed(cell.key())))?;
    let fill = |(name, value): (&str, &str)| match layout.column(name) {
        column if known.contains(&&*column) => Ok((column, value.to_string())),
        _ => refuse!(
            "quote_set has {}; set columns of the quotes, as in type=ois",
            Quoted(&format!("{name}={value}"))
        ),
    };
    sheet.fill(fills.into_iter().map(fill).collect::<Result<_>>()?)?;
    sheet.settle_lengths("tenor");
    let rates: Vec<usize> =
        rate_columns(&sheet).iter().filter_map(|own| sheet.column(own)).collect();
    sheet.warn_of_holes(&rates);
    let is_rate = |row: Row| kind(row).is_ok_and(|kind| kind != "future");
    sheet.settle(&rates, (&RATES, &["quotes", ""]), None, is_rate);
    Ok(sheet)
}

/// With no mid, a quote is halfway between bid and ask.
fn rate_columns(sheet: &Sheet) -> &'static [&'static str] {
    match !sheet.has("rate") && sheet.has("bid") && sheet.has("ask") {
        true => &["bid", "ask"],
        false => &["rate"],
    }
}

fn kind(row: Row) -> Result<&'static str> {
    let cell = row.require("type")?;
    word("instrument", cell.text).ok_or_else(|| {
        cell.error("is not an instrument; use deposit, fra, future, ois, swap or basis")
    })
}

/// The instrument, as [`Curve::bootstrap`] takes it, and its quote. `None` for a hole.
fn quote(row: Row) -> Result<Option<(String, f64)>> {
    let cells = rate_columns(row.sheet()).iter().map(|column| row.require(column));
    let cells = cells.collect::<Result<Vec<Cell>>>()?;
    if cells.iter().any(Cell::is_hole) {
        return Ok(None);
    }
    let (kind, tenor) = (kind(row)?, row.require("tenor")?);
    let is_future = kind == "future";
    // A future's price is in no unit of rates.
    let number =
        |cell: &Cell| if is_future { cell.number_in(Unit::Decimal) } else { cell.number() };
    let quote = cells.iter().map(number).sum::<Result<f64>>()? / cells.len() as f64;
    // Basis is quoted in basis points, even beside rates in per cent.
    if kind == "basis" && quote.abs() > LARGEST_BASIS && cells[0].bare_number().is_some() {
        return Err(
            cells[0].error("is too large for a basis swap's spread; write its unit, as in 12.5bp")
        );
    }
    let mut words =
        vec![kind.into(), if is_future { tenor.date()?.to_string() } else { term(tenor)? }];
    let for_futures = |cell: &Cell| [LENGTH.name(), CONVEXITY.name()].contains(&cell.key());
    let for_basis = |cell: &Cell| OF_BASIS.iter().any(|term| term.name() == cell.key());
    let applies =
        |cell: &Cell| (is_future || !for_futures(cell)) && (kind == "basis" || !for_basis(cell));
    for cell in row.cells().chain(row.fills().filter(applies)) {
        words.extend(INSTRUMENT.term(cell.key()).map(|term| cell.option(term)).transpose()?);
    }
    Ok(Some((words.join(" "), quote)))
}

/// "18 MO", or 18 beside a unit "MO", is 18M. What is already short stays as it is, for the labels of risk.
fn term(cell: Cell) -> Result<String> {
    let unit = match (cell.is_number(), cell.row().get("unit"), cell.length()) {
        (false, ..) => "",
        (_, Some(unit), _) => unit.text,
        (_, _, Some(years)) => {
            return Ok(Tenor::from_years(years).map_err(|error| cell.locate(error))?.to_string());
        }
        _ => {
            return Err(cell.error(
                "has no unit; write it such as 6M, or head its column such as tenor (years)",
            ));
        }
    };
    let text = format!("{}{unit}", cell.text).replace(' ', "");
    // These would start another instrument or an option.
    if text.contains(|c: char| ",;=".contains(c) || c.is_whitespace()) {
        return Err(cell.error("is not one tenor; write it such as 6M or 18M"));
    }
    let is_short = !text.as_bytes().windows(2).any(|pair| pair.iter().all(u8::is_ascii_alphabetic));
    Ok(match (text.parse::<Tenor>(), years(&text).map(Tenor::from_years)) {
        (Ok(_), _) if is_short => text,
        (Ok(tenor), _) | (_, Some(Ok(tenor @ Tenor::Months(_)))) => tenor.to_string(),
        _ if text.eq_ignore_ascii_case("overnight") => "ON".into(),
        _ => text,
    })
}
