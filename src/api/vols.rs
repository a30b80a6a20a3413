//! Volatility quotes.

use std::sync::Arc;

use super::Curve;
use crate::base::error::{Error, Figure, refuse};
use crate::base::limits;
use crate::base::memory;
use crate::calibration::strip_caplets;
use crate::dates::Convention;
use crate::market::VOL_QUOTES;
use crate::market::{self, Backbone, Quote, QuoteRules, Quotes, Shapes, Shift, Strikes, VolType};
use crate::options::Options;
use crate::options::market::*;
use crate::report::{Labels, Report, Table};

/// Volatilities of swaptions, caplets or caps.
#[derive(Clone)]
pub struct Vols {
    pub(crate) quotes: Arc<market::Vols>,
    /// Warnings of the reading of their table.
    pub(crate) notes: Arc<[String]>,
}

impl Vols {
    /// One quote for each element, so a matrix may have holes. Expiries and tenors are in years,
    /// and `strikes` is `None` at the money. The options are those of the `vols` topic.
    pub fn new(
        expiries: &[f64],
        tenors: &[f64],
        strikes: Option<&[f64]>,
        vols: &[f64],
        options: &str,
    ) -> Result<Self, Error> {
        let options = Options::parse(options, &VOLS)?;
        let columns =
            [("expiries", expiries), ("tenors", tenors), ("strikes", strikes.unwrap_or(vols))];
        check_counts(&columns, ("vols", vols))?;
        let axis = match strikes {
            None => {
                options.forbid(&STRIKES, "with no strikes given").map(|()| Strikes::AtTheMoney)?
            }
            Some(_) if options.required(&STRIKES)? == "offset" => Strikes::Offset,
            Some(_) => Strikes::Absolute,
        };
        let (vol_type, shift) = options.vol_type_and_shift()?;
        let usual = if vol_type == VolType::Normal && shift == 0.0 { 0.0 } else { 0.5 };
        let beta = options.number(&BETA, 0.0..=1.0, "pass 50% as 0.5")?.unwrap_or(usual);
        let shapes = match options.choice(&SMILE)? {
            Some("sabr") if beta > 0.0 => Shapes::Sabr(Backbone { beta, shift }),
            Some("sabr") => options.vol_type().map(|_| Shapes::Sabr(Backbone { beta, shift }))?,
            _ => options
                .vol_type()
                .and(options.forbid(&BETA, "without smile=sabr"))
                .map(|()| Shapes::Spline)?,
        };
        Self::of([expiries, tenors, vols], strikes, options.quote_rules(vol_type, axis, shapes)?)
    }

    /// A smile for each element, from SABR's parameters: the lists of `alphas`, `betas`, `rhos` and
    /// `nus`, in that order. The option `type` says whether they are for Hagan's normal formula or his
    /// lognormal one. The options are those of the `sabr` topic.
    pub fn sabr(
        expiries: &[f64],
        tenors: &[f64],
        parameters: [&[f64]; 4],
        options: &str,
    ) -> Result<Self, Error> {
        let (options, [alphas, betas, rhos, nus]) = (Options::parse(options, &SABR)?, parameters);
        let columns = [
            ("expiries", expiries),
            ("tenors", tenors),
            ("betas", betas),
            ("rhos", rhos),
            ("nus", nus),
        ];
        check_counts(&columns, ("alphas", alphas))?;
        if options.choice(&SMILE)? == Some("spline") {
            options.forbid(&SMILE, "by a table of SABR's parameters")?;
        }
        let _claim = memory::claim(memory::size::<[f64; 3]>(&[alphas.len()]), &VOL_QUOTES)?;
        let ((vol_type, shift), rest) = (
            options.vol_type_and_shift()?,
            (0..alphas.len()).map(|i| [betas[i], rhos[i], nus[i]]).collect(),
        );
        let rules =
            options.quote_rules(vol_type, Strikes::AtTheMoney, Shapes::Given { shift, rest })?;
        Self::of([expiries, tenors, alphas], None, rules)
    }

    fn of(
        [expiries, tenors, vols]: [&[f64]; 3],
        strikes: Option<&[f64]>,
        rules: QuoteRules,
    ) -> Result<Self, Error> {
        let quote = |i: usize| Quote {
            expiry: expiries[i],
            tenor: tenors[i],
            strike: strikes.map_or(0.0, |strikes| strikes[i]),
            vol: vols[i],
        };
        let mut quotes = memory::vec(vols.len(), &VOL_QUOTES)?;
        quotes.extend((0..vols.len()).map(quote));
        let quotes = market::Vols::new(quotes, rules)?;
        Ok(Self { quotes: Arc::new(quotes), notes: Arc::default() })
    }

    /// The caplet volatilities that reprice these flat cap quotes, level between their maturities.
    /// The options, those of the `strip_caplets` topic, change the quotes' convention.
    pub fn strip_caplets(
        &self,
        discount: &Curve,
        forward: Option<&Curve>,
        options: &str,
    ) -> Result<Self, Error> {
        let base = self.quotes.rules.convention.clone().unwrap_or_default();
        let convention = Options::parse(options, &STRIP_CAPLETS)?.convention(base)?;
        self.stripped(discount, forward, convention)
    }

    /// These, or if they are of caps, their caplets on the swaps that are quoted for a trade.
    pub(crate) fn caplets_for(
        &self,
        discount: &Curve,
        forward: Option<&Curve>,
        trade: &super::Trade,
    ) -> Result<Self, Error> {
        match self.quotes.rules.quotes {
            crate::market::Quotes::Cap => {
                self.stripped(discount, forward, trade.rights.quoted_convention(&self.quotes))
            }
            _ => Ok(self.clone()),
        }
    }

    fn stripped(
        &self,
        discount: &Curve,
        forward: Option<&Curve>,
        convention: crate::dates::Convention,
    ) -> Result<Self, Error> {
        let (mut caplets, warning) =
            strip_caplets(&discount.with(forward)?, &self.quotes, convention)?;
        caplets.warning = warning.or(caplets.warning);
        Ok(Self { quotes: Arc::new(caplets), notes: Arc::default() })
    }

    /// A copy with each quote shifted, alike at every strike. The shift is bilinear between the
    /// `expiries` and `tenors`, which are in years, and flat outside them; it is the same all along
    /// one that is `None`. The options are those of the `vols_shifted` topic.
    pub fn shifted(
        &self,
        expiries: Option<&[f64]>,
        tenors: Option<&[f64]>,
        shifts: &[f64],
        options: &str,
    ) -> Result<Self, Error> {
        let relative = Options::parse(options, &VOLS_SHIFTED)?.required(&CHANGE)? == "relative";
        let (shift, rules) = (Shift::new(expiries, tenors, shifts)?, self.quotes.rules.clone());
        if let (false, Shapes::Given { rest, .. }) = (relative, &rules.shapes)
            && let Some([beta, ..]) =
                rest.iter().find(|own| own[0] != f64::from(rules.vol_type != VolType::Normal))
        {
            refuse!(
                "with a beta of {beta}, SABR's alpha is not a volatility of this type, so none can be added to it; set change=relative"
            );
        }
        match (relative, rules.vol_type) {
            (true, _) => shift.check_sizes(-1.0, 3.0, "pass a rise of a tenth as 0.1"),
            (_, VolType::Normal) => {
                shift.check_sizes(-0.03, 0.03, "pass 10 bp as 0.001, or set change=relative")
            }
            _ => shift.check_sizes(-0.9, 0.9, "pass 2 points as 0.02"),
        }?;
        let _claim = self.quotes.claim_copy()?;
        let mut quotes = self.quotes.quotes().to_vec();
        let (sizes, warning) = shift.at(quotes.iter().map(|q| (q.expiry, q.tenor)), "quote");
        for (quote, size) in quotes.iter_mut().zip(sizes) {
            let before = quote.vol;
            quote.vol += if relative { (size * before).max(-before) } else { size };
            if quote.vol < 0.0 {
                let [size, before, expiry, tenor] =
                    [size, before, quote.expiry, quote.tenor].map(Figure);
                refuse!(
                    "a shift of {size} takes the volatility {before} (expiry {expiry}, tenor \
                     {tenor}) below zero; pass a smaller one, or set change=relative"
                );
            }
        }
        let mut quotes =
            market::Vols::new(quotes, rules).map_err(|e| e.within("after the shift"))?;
        quotes.warning = warning.or(self.quotes.warning.clone());
        Ok(Self { quotes: Arc::new(quotes), notes: Arc::default() })
    }

    /// The `quotes`, in rows of `expiry`, `tenor`, `strike` and `vol`. For a table of SABR's
    /// parameters, `vol` is alpha.
    pub fn report(&self) -> Result<Report, Error> {
        let (_claim, mut report) = (self.quotes.claim_copy()?, Report::default());
        let rows = self.quotes.quotes().iter().map(|q| [q.expiry, q.tenor, q.strike, q.vol]);
        report.add(Table::of_rows(
            "quotes",
            &["expiry", "tenor", "strike", "vol"],
            rows,
            Labels::None,
        ))?;
        report.warn(self.quotes.warning.clone());
        self.notes.iter().for_each(|note| report.warn(Some(note.clone())));
        Ok(report)
    }
}

fn check_counts(columns: &[(&str, &[f64])], (name, values): (&str, &[f64])) -> Result<(), Error> {
    limits::at_most("volatility quotes", values.len(), limits::VOL_QUOTES)?;
    match columns.iter().find(|column| column.1.len() != values.len()) {
        Some((other, list)) => {
            refuse!("there are {} {other} but {} {name}; pass one each", list.len(), values.len())
        }
        None => Ok(()),
    }
}

impl Options<'_> {
    /// SABR may have a shift beside normal quotes.
    fn vol_type_and_shift(&self) -> Result<(VolType, f64), Error> {
        let shift = self.number(&SHIFT, 0.0..=1000.0, "pass 2% as 0.02")?.unwrap_or(0.0);
        Ok((
            if self.required(&TYPE)? == "black" {
                VolType::Black { shift }
            } else {
                VolType::Normal
            },
            shift,
        ))
    }

    pub fn vol_type(&self) -> Result<VolType, Error> {
        match self.vol_type_and_shift()? {
            (VolType::Normal, shift) if shift != 0.0 => {
                self.forbid(&SHIFT, "by type=normal").map(|()| VolType::Normal)
            }
            (vol_type, _) => Ok(vol_type),
        }
    }

    fn quote_rules(
        &self,
        vol_type: VolType,
        strikes: Strikes,
        shapes: Shapes,
    ) -> Result<QuoteRules, Error> {
        let quotes = match self.choice(&QUOTES)? {
            Some("caplet") => Quotes::Caplet,
            Some("cap") => Quotes::Cap,
            _ => Quotes::Swaption,
        };
        let convention =
            self.has_convention().then(|| self.convention(Convention::default())).transpose()?;
        Ok(QuoteRules { vol_type, quotes, strikes, shapes, convention })
    }
}
