//! Curves from discount factors, or bootstrapped from par quotes.

use super::named::Named;
use crate::api::Curve;
use crate::base::error::{Error, Result, refuse};
use crate::dates::Date;
use crate::options::book::{MARKET, VALUATION};
use crate::options::market::{BOOTSTRAP, CURVE, INSTRUMENT};
use crate::options::{Options, Topic, pairs};
use crate::table::{Cell, Input, Row, Sheet, key};

/// With the warnings of the tables' reading.
pub fn read(
    listed: Option<&Input>,
    quotes: Option<&Input>,
    options: &str,
) -> Result<(Named<Curve>, Vec<String>)> {
    let given: Option<Date> = Options::parse(options, &MARKET)?.parsed(&VALUATION)?;
    // With both tables, each takes the options that apply to it.
    let options_of = |topic: &Topic| {
        let applies = |name: &str| {
            name != VALUATION.name()
                && (topic.term(name).is_some() || listed.is_none() || quotes.is_none())
        };
        pairs(options)
            .filter(|pair| applies(&pair.0))
            .map(|pair| pair.1)
            .collect::<Vec<_>>()
            .join(";")
    };
    let (mut curves, mut warnings) = (Named::new("curve"), Vec::new());
    if let Some(input) = listed {
        let sheet = Sheet::with_column(input, "date")?;
        curves.add_listed(&sheet, &options_of(&CURVE))?;
        warnings.extend(sheet.warnings);
    }
    let first = curves.items.first().map(|(_, curve)| curve.valuation());
    if let (Some(given), Some(first)) = (given, first)
        && given != first
    {
        refuse!(
            "the valuation date is {given}, but the curves' first row is {first}; start the curves with {given} and a discount factor of 1, or correct the date"
        );
    }
    if let Some(input) = quotes {
        let Some(valuation) = given.or(first) else {
            refuse!("par quotes need a valuation date; set valuation=yyyy-mm-dd")
        };
        let sheet = Sheet::with_column(input, "tenor")?;
        curves.add_bootstrapped(&sheet, valuation, &options_of(&BOOTSTRAP))?;
        warnings.extend(sheet.warnings);
    }
    Ok((curves, warnings))
}

impl Named<Curve> {
    fn add_listed(&mut self, sheet: &Sheet, options: &str) -> Result<()> {
        let dated = |row| Ok((Row::aligned(row)?.require("date")?.date()?, row));
        let mut rows: Vec<(Date, Row)> = sheet.rows().map(dated).collect::<Result<_>>()?;
        if rows.is_sorted_by(|a, b| a.0 > b.0) {
            rows.reverse();
        }
        if let Some(pair) = rows.windows(2).find(|pair| pair[1].0 <= pair[0].0) {
            let (earlier, later, position) = (pair[0].0, pair[1].0, pair[0].1.position());
            return Err(pair[1].1.error("date", format_args!("{later} is not after {earlier} on {position}; sort the dates, and list each once")));
        }
        for heading in sheet.headings().filter(|heading| heading.key() != "date") {
            // An empty cell is a date on which this curve has no pillar.
            let cells = rows
                .iter()
                .map(|(date, row)| (*date, row.at(heading.column())))
                .filter(|c| !c.1.text.is_empty());
            let pillars: Result<(Vec<Date>, Vec<f64>)> =
                cells.map(|(date, cell)| Ok((date, cell.number()?))).collect();
            let (dates, values) = pillars?;
            let curve = Curve::new(rows[0].0, &dates, &values, options);
            let located = |error: Error| {
                error
                    .within(format_args!("{}, column {:.60}", sheet.name, heading.text))
                    .in_table(None, Some(heading.text))
            };
            self.items.push((heading.text.into(), curve.map_err(located)?));
        }
        if self.items.is_empty() {
            refuse!("{} has no column of discount factors; add one beside the dates", sheet.name);
        }
        Ok(())
    }

    fn add_bootstrapped(&mut self, sheet: &Sheet, valuation: Date, options: &str) -> Result<()> {
        const OWN: [&str; 5] = ["curve", "discount", "type", "tenor", "rate"];
        let terms = INSTRUMENT.terms().map(|term| term.name());
        sheet.allow_only(&terms.chain(OWN).collect::<Vec<_>>())?;
        let mut groups: Vec<(&str, Vec<Row>)> = Vec::new();
        for row in sheet.rows() {
            let name = if sheet.column("curve").is_some() {
                row.require("curve")?.text
            } else {
                "discount"
            };
            match groups.iter_mut().find(|group| key(group.0) == key(name)) {
                Some(group) => group.1.push(row.aligned()?),
                None => groups.push((name, vec![row.aligned()?])),
            }
        }
        // Curves that discount themselves come first, as the others need them.
        let discounted_by = |name: &str, rows: &[Row]| -> Vec<String> {
            let names =
                rows.iter().filter_map(|row| row.get("discount")).map(|cell| key(cell.text));
            names.filter(|other| *other != key(name)).collect()
        };
        groups.sort_by_key(|(name, rows)| !discounted_by(name, rows).is_empty());
        for (name, rows) in groups {
            let (place, discounts) =
                (format!("{}, curve {name:.60}", sheet.name), discounted_by(name, &rows));
            if self.find(Some(name)).is_ok() || discounts.iter().any(|other| *other != discounts[0])
            {
                refuse!("{place}: the curve is defined twice, or on two discount curves; keep one");
            }
            let (mut instruments, mut quotes) = (Vec::new(), Vec::new());
            for row in rows {
                let (kind, tenor) =
                    (row.require("type")?.text.to_lowercase(), row.require("tenor")?);
                if !["deposit", "fra", "future", "ois", "swap"].contains(&kind.as_str()) {
                    let fix = "use deposit, fra, future, ois or swap";
                    return Err(row.require("type")?.error(format!("is not an instrument; {fix}")));
                }
                let term = if kind == "future" {
                    tenor.date()?.to_string()
                } else {
                    tenor.text.replace(' ', "")
                };
                let own = row
                    .cells()
                    .filter_map(|cell: Cell| Some(cell.option(INSTRUMENT.term(cell.key())?)));
                instruments.push(
                    [Ok(kind), Ok(term)]
                        .into_iter()
                        .chain(own)
                        .collect::<Result<Vec<_>>>()?
                        .join(" "),
                );
                quotes.push(row.require("rate")?.number()?);
            }
            let bootstrap = || {
                let discount = discounts.first().map(|other| self.find(Some(other))).transpose()?;
                Curve::bootstrap(
                    valuation,
                    &instruments.join("\n"),
                    &quotes,
                    discount.map(|found| &found.1),
                    options,
                )
            };
            let curve = bootstrap().map_err(|error| error.within(place))?;
            self.items.push((name.into(), curve));
        }
        Ok(())
    }
}
