//! A scenario's change to rates or volatilities, given at some points and interpolated between them.

use super::vols::neighbours;
use crate::base::error::{Figure, Result, all_finite, refuse, refuse_element};
use crate::base::limits;
use crate::base::memory::{self, Need};

/// A point's tenor, and its index in the caller's lists.
type Point = (f64, usize);

pub struct Shift<'a> {
    sizes: &'a [f64],
    /// By expiry, and then by tenor. An axis that was not given is zero.
    rows: Vec<(f64, Vec<Point>)>,
    axes: [(&'static str, Option<&'a [f64]>); 2],
}

impl<'a> Shift<'a> {
    /// The shift is the same all along an axis that is `None`.
    pub fn new(
        expiries: Option<&'a [f64]>,
        tenors: Option<&'a [f64]>,
        sizes: &'a [f64],
    ) -> Result<Self> {
        let count = sizes.len();
        limits::at_most("shifts", count, limits::SHIFTS)?;
        let _claim =
            memory::claim(160 * count as u64, &Need { what: "the shifts", fix: "pass fewer" })?;
        all_finite("shifts", sizes)?;
        if count == 0 {
            refuse!("shifts is empty; pass at least one");
        }
        if count > 1 && expiries.is_none() && tenors.is_none() {
            refuse!("there are {count} shifts but no tenors; pass one shift, or a tenor for each");
        }
        for (name, axis) in [("expiries", expiries), ("tenors", tenors)] {
            let Some(axis) = axis else { continue };
            if axis.len() != count {
                refuse!("there are {} {name} but {count} shifts; pass one each", axis.len());
            }
            if let Some(i) = axis.iter().position(|years| !(0.0..=150.0).contains(years)) {
                refuse_element!(name, i, "is {}; pass years, from 0 to 150", Figure(axis[i]));
            }
        }
        let axes = [("expiry", expiries), ("tenor", tenors)];
        let mut shift = Self { sizes, rows: Vec::new(), axes };
        let key = |i: usize| [expiries, tenors].map(|axis| axis.map_or(0.0, |axis| axis[i]));
        let mut order: Vec<usize> = (0..count).collect();
        order.sort_by(|&i, &j| key(i).partial_cmp(&key(j)).expect("the years are finite"));
        if let Some(pair) = order.windows(2).find(|pair| key(pair[0]) == key(pair[1])) {
            refuse!("two shifts are for {}; keep one", shift.place(pair[0]));
        }
        let row = |row: &[usize]| (key(row[0])[0], row.iter().map(|&i| (key(i)[1], i)).collect());
        shift.rows = order.chunk_by(|&i, &j| key(i)[0] == key(j)[0]).map(row).collect();
        Ok(shift)
    }

    /// Refuses a size so large that it is most likely in the wrong unit.
    pub fn check_sizes(&self, lowest: f64, highest: f64, fix: &str) -> Result<()> {
        if let Some(i) = self.sizes.iter().position(|size| !(lowest..=highest).contains(size)) {
            refuse_element!(
                "shifts",
                i,
                "is {}, outside {lowest} to {highest}; {fix}",
                Figure(self.sizes[i])
            );
        }
        Ok(())
    }

    /// The shift at each expiry and tenor; and a warning if a point that is not zero counts at none
    /// of them. `noun` names what lies at those places.
    pub fn at(
        &self,
        places: impl Iterator<Item = (f64, f64)>,
        noun: &str,
    ) -> (Vec<f64>, Option<String>) {
        let mut counts = vec![false; self.sizes.len()];
        let interpolate = |(expiry, tenor)| {
            let mut size = 0.0;
            for ((_, points), row_weight) in neighbours(&self.rows, |row| row.0, expiry) {
                for (&(_, i), weight) in neighbours(points, |point| point.0, tenor) {
                    size += row_weight * weight * self.sizes[i];
                    counts[i] = true;
                }
            }
            size
        };
        let sizes = places.map(interpolate).collect();
        let lost = (0..counts.len()).find(|&i| !counts[i] && self.sizes[i] != 0.0);
        let warning = |i| {
            format!("the shift at {} moves nothing, as no {noun} is near; add one", self.place(i))
        };
        (sizes, lost.map(warning))
    }

    fn place(&self, i: usize) -> String {
        let given = self.axes.iter().filter_map(|(name, axis)| Some((name, (*axis)?[i])));
        given
            .map(|(name, years)| format!("{name} {}", Figure(years)))
            .collect::<Vec<_>>()
            .join(", ")
    }
}
