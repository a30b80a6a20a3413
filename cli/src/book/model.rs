//! The model of one row of a book: given by its parameters, or calibrated.

use anyhow::{Context, Result, bail};
use bermudan::{Model, Trade};

use super::entry::has;
use super::{Entry, Market};
use crate::input::Cell;
use crate::market::{Quoted, is_convention};

const STEPPED: &[&str] = &["model_steps", "mean_reversion"];
/// Each model that `model_vols` can give, the topic of its options, and its other columns.
const GIVEN: [(&str, &str, &[&str]); 6] = [
    ("hull-white", "hull_white", STEPPED),
    ("black-karasinski", "black_karasinski", STEPPED),
    ("black-derman-toy", "black_derman_toy", &["model_steps"]),
    ("ritchken-sankarasubramanian", "ritchken_sankarasubramanian", STEPPED),
    ("g2", "g2", &["mean_reversion", "second_mean_reversion", "correlation"]),
    ("lmm", "lmm", &["model_dates", "factors"]),
];

impl Entry<'_> {
    fn parameter<T: std::str::FromStr>(&self, option: &str) -> Result<T> {
        let number = self.value(option)?.parse().ok();
        number.with_context(|| {
            format!("{}: model_vols needs a number for {option}", self.row.place())
        })
    }

    /// An item of [`GIVEN`].
    fn given(&self) -> Result<(&'static str, &'static str, &'static [&'static str])> {
        let name = self.value("model")?;
        GIVEN.into_iter().find(|given| given.0 == name || name.is_empty()).with_context(|| {
            let names = GIVEN.map(|given| given.0).join(", ");
            format!(
                "{}: model '{name:.40}' does not take model_vols; clear them, or use {names}",
                self.row.place()
            )
        })
    }

    fn has_own_dates(&self) -> Result<bool> {
        Ok(self.row.get("model_dates").is_some() && self.value("model")? == "lmm")
    }

    /// The topic of the options of this row's model, and its other columns.
    pub(super) fn model_columns(&self) -> Result<(&'static str, &'static [&'static str])> {
        Ok(if self.row.get("model_vols").is_some() {
            self.given().map(|given| (given.1, given.2))?
        } else if self.has_own_dates()? {
            ("lmm_calibrate", &["model_dates", "caplet_vols"])
        } else {
            ("calibrate", &[])
        })
    }

    pub fn has_mean_reversion(&self) -> Result<bool> {
        Ok(!matches!(self.value("model")?.as_str(), "black-derman-toy" | "lmm"))
    }

    pub fn vols<'m>(&self, market: &'m Market) -> Result<&'m Quoted> {
        self.quotes(market, "vols")
    }

    fn quotes<'m>(&self, market: &'m Market, column: &str) -> Result<&'m Quoted> {
        if market.vols.0.is_empty() {
            bail!(
                "{}: there are no volatilities; pass --vols, or fill a column model_vols",
                self.row.place()
            );
        }
        let found = market.vols.find("file of --vols", self.row.get(column).map(|cell| cell.text));
        Ok(&found.with_context(|| format!("{}, column {column}", self.row.place()))?.1)
    }

    pub fn model(&self, market: &Market, trade: &Trade) -> Result<Model> {
        if let Some(vols) = self.row.get("model_vols") {
            return self.given_model(market, &vols.list(Cell::number)?);
        }
        if self.has_own_dates()? {
            return self.libor_on_its_dates(market);
        }
        // A mean reversion from `--set` is only for models that have one.
        let passed_over = !self.has_mean_reversion()? && self.row.get("mean_reversion").is_none();
        let options = self
            .options(|name| has("calibrate", name) && !(passed_over && name == "mean_reversion"))?;
        self.calibrate(market, trade, &options)?.map_err(|error| self.locate(error))
    }

    /// To the book's basket, or else to the trade. The inner error is the library's.
    pub fn calibrate(
        &self,
        market: &Market,
        trade: &Trade,
        options: &str,
    ) -> Result<Result<Model, bermudan::Error>> {
        let ((discount, forward), quoted) = (self.curve_pair(market)?, self.vols(market)?);
        let Some(basket) = &self.book.basket else {
            return Ok(Model::calibrate(discount, forward, &quoted.vols, trade, options));
        };
        let borrowed = self.borrowed_convention(quoted)?;
        Ok(Model::calibrate_basket(
            discount,
            forward,
            &quoted.vols,
            basket.options(),
            &format!("{options};{borrowed}"),
        ))
    }

    /// Quotes with no convention are on the swaps that the trade's names, or else on swaps like its own.
    fn borrowed_convention(&self, quoted: &Quoted) -> Result<String> {
        let named = !self.value("convention")?.is_empty();
        let is_dating =
            |name: &str| ["convention", "calendar", "roll", "end_of_month"].contains(&name);
        self.options(|name| {
            !quoted.has_convention && is_convention(name) && (!named || is_dating(name))
        })
    }

    /// Fitted to the files that the row names, which may be none.
    fn libor_on_its_dates(&self, market: &Market) -> Result<Model> {
        let (discount, forward) = self.curve_pair(market)?;
        let named = |column| self.row.get(column).map(|_| self.quotes(market, column)).transpose();
        let (caplets, swaptions) = (named("caplet_vols")?, named("vols")?);
        let own = self.options(|name| has("lmm_calibrate", name) && !is_convention(name))?;
        let borrowed = swaptions.map(|quoted| self.borrowed_convention(quoted)).transpose()?;
        let options = format!("{own};{}", borrowed.unwrap_or_default());
        let [caplets, swaptions] =
            [caplets, swaptions].map(|quoted| quoted.map(|quoted| &quoted.vols));
        let dates = self.row.require("model_dates")?.list(Cell::date)?;
        Model::lmm_calibrate(discount, forward, caplets, swaptions, &dates, &options)
            .map_err(|error| self.locate(error))
    }

    /// With the volatilities of the column `model_vols`.
    fn given_model(&self, market: &Market, vols: &[f64]) -> Result<Model> {
        let ((discount, forward), (name, topic, _)) = (self.curve_pair(market)?, self.given()?);
        let steps =
            self.row.get("model_steps").map_or(Ok(Vec::new()), |cell| cell.list(Cell::date))?;
        let (options, reversion) =
            (self.options(|name| has(topic, name))?, || self.parameter("mean_reversion"));
        let model = match (name, vols) {
            ("hull-white", _) => {
                Model::hull_white(discount, forward, reversion()?, &steps, vols, &options)
            }
            ("black-karasinski", _) => {
                Model::black_karasinski(discount, forward, reversion()?, &steps, vols, &options)
            }
            ("black-derman-toy", _) => {
                Model::black_derman_toy(discount, forward, &steps, vols, &options)
            }
            ("g2", &[sigma, eta]) => {
                let (a, b) = (reversion()?, self.parameter("second_mean_reversion")?);
                Model::g2(
                    discount,
                    forward,
                    (a, sigma),
                    (b, eta),
                    self.parameter("correlation")?,
                    &options,
                )
            }
            ("g2", _) => {
                return Err(self
                    .row
                    .require("model_vols")?
                    .error("is not a pair; give G2++ one for each factor, as 0.01|0.008"));
            }
            ("lmm", _) => {
                let dates = self.row.require("model_dates")?.list(Cell::date)?;
                Model::lmm(discount, forward, &dates, vols, self.parameter("factors")?, &options)
            }
            _ => Model::ritchken_sankarasubramanian(
                discount,
                forward,
                reversion()?,
                &steps,
                vols,
                &options,
            ),
        };
        model.map_err(|error| self.locate(error))
    }
}
