//! Curves from discount factors, or bootstrapped from par quotes.

use std::path::Path;

use anyhow::{Context, Result, bail};
use bermudan::vocabulary::topic;
use bermudan::{Curve, Date};

use super::{Named, pairs};
use crate::arguments::{CurveFiles, Reading};
use crate::input::{Row, Sheet, key};

#[derive(Clone)]
pub struct Curves {
    /// Each curve, and whether it was bootstrapped.
    pub named: Named<(Curve, bool)>,
}

impl Curves {
    pub fn read(files: &CurveFiles, reading: &Reading) -> Result<Self> {
        let only = |name: &str, other: &str| {
            let has = |topic_name: &str, option: &str| {
                topic(topic_name).is_some_and(|t| t.term(option).is_some())
            };
            let kept = pairs(&files.curve_options)
                .filter(|pair| has(name, &pair.0) || !has(other, &pair.0));
            kept.map(|pair| pair.1).collect::<Vec<_>>().join(";")
        };
        // With both kinds of file, each takes the options that apply to it.
        let both = files.curves.is_some() && files.quotes.is_some();
        let options =
            |name, other| if both { only(name, other) } else { files.curve_options.clone() };
        let mut curves = Self { named: Named(Vec::new()) };
        if let Some(path) = &files.curves {
            curves.add_listed(path, &options("curve", "bootstrap"), reading)?;
        }
        let listed = curves.named.0.first().map(|(_, (curve, _))| curve.valuation());
        if let (Some(given), Some(listed)) = (files.valuation, listed)
            && given != listed
        {
            bail!("--valuation is {given}, but the curves' first row is {listed}; leave it out");
        }
        if let (Some(path), Some(valuation)) = (&files.quotes, files.valuation.or(listed)) {
            curves.add_bootstrapped(path, valuation, &options("bootstrap", "curve"), reading)?;
        }
        Ok(curves)
    }

    pub fn find(&self, name: Option<&str>) -> Result<&(String, (Curve, bool))> {
        self.named.find("curve", name)
    }

    fn add_listed(&mut self, path: &Path, options: &str, reading: &Reading) -> Result<()> {
        let sheet = Sheet::with_column(path, "date", reading)?;
        let dated = |row| Ok((Row::aligned(row)?.require("date")?.date()?, row));
        let mut rows: Vec<(Date, Row)> = sheet.rows().map(dated).collect::<Result<_>>()?;
        if rows.is_sorted_by(|a, b| a.0 > b.0) {
            rows.reverse();
        }
        if let Some(pair) = rows.windows(2).find(|pair| pair[1].0 <= pair[0].0) {
            let (earlier, line) = (pair[0].0, pair[0].1.line());
            bail!(
                "{}: {} is not after {earlier} on line {line}; sort the dates, and list each once",
                pair[1].1.place(),
                pair[1].0
            );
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
            let curve =
                curve.with_context(|| format!("{}, column {}", sheet.name, heading.text))?;
            self.named.0.push((heading.text.into(), (curve, false)));
        }
        if self.named.0.is_empty() {
            bail!("{} has no column of discount factors; add one beside the dates", sheet.name);
        }
        Ok(())
    }

    fn add_bootstrapped(
        &mut self,
        path: &Path,
        valuation: Date,
        options: &str,
        reading: &Reading,
    ) -> Result<()> {
        const OWN: [&str; 5] = ["curve", "discount", "type", "tenor", "rate"];
        let sheet = Sheet::with_column(path, "tenor", reading)?;
        let terms =
            topic("instrument").into_iter().flat_map(|topic| topic.terms()).map(|term| term.name());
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
                (format!("{}, curve {name}", sheet.name), discounted_by(name, &rows));
            if self.find(Some(name)).is_ok() || discounts.iter().any(|other| *other != discounts[0])
            {
                bail!("{place}: the curve is defined twice, or on two discount curves; keep one");
            }
            let (mut instruments, mut quotes) = (Vec::new(), Vec::new());
            for row in rows {
                let (kind, tenor) =
                    (row.require("type")?.text.to_lowercase(), row.require("tenor")?);
                if !["deposit", "fra", "future", "ois", "swap"].contains(&kind.as_str()) {
                    let mend = "use deposit, fra, future, ois or swap";
                    return Err(row
                        .require("type")?
                        .error(format!("is not an instrument; {mend}")));
                }
                let term = if kind == "future" {
                    tenor.date()?.to_string()
                } else {
                    tenor.text.replace(' ', "")
                };
                let own =
                    row.cells().filter(|cell| !OWN.contains(&cell.key())).map(|cell| cell.option());
                instruments.push(
                    [Ok(kind), Ok(term)]
                        .into_iter()
                        .chain(own)
                        .collect::<Result<Vec<_>>>()?
                        .join(" "),
                );
                quotes.push(row.require("rate")?.number()?);
            }
            let discount = discounts
                .first()
                .map(|other| self.find(Some(other)))
                .transpose()
                .context(place.clone())?;
            let discount = discount.map(|(_, (curve, _))| curve);
            let curve =
                Curve::bootstrap(valuation, &instruments.join("\n"), &quotes, discount, options)
                    .context(place)?;
            self.named.0.push((name.into(), (curve, true)));
        }
        Ok(())
    }
}
