//! Models.

use std::sync::Arc;

use super::{Curve, Trade, Vols};
use crate::base::error::{Error, Figure, refuse, refuse_element};
use crate::base::limits;
use crate::base::memory;
use crate::calibration::{Listed, ParQuotes, Strike, Target};
use crate::market::{Curves, Strikes};
use crate::models::table::{self, CALIBRATE, CALIBRATE_BASKET, MODEL};
use crate::models::{self, Made};
use crate::options::Options;
use crate::options::pricing::{BASKET_STRIKE, MEAN_REVERSION};
use crate::report::Report;

/// The dynamics of rates, on one curve or two.
#[derive(Clone)]
pub struct Model {
    pub(crate) inner: Arc<models::Model>,
    /// The quotes of the discount and the forward curve, if they were bootstrapped.
    pub(crate) par: [Option<Arc<ParQuotes>>; 2],
}

/// Options to calibrate to, of the kind that the volatilities quote.
#[derive(Clone, Copy, Debug)]
pub struct Basket<'a> {
    /// In years.
    pub expiries: &'a [f64],
    /// In years.
    pub tenors: &'a [f64],
    /// Absolute, or `None` at the money.
    pub strikes: Option<&'a [f64]>,
    /// Of the squared errors in a best fit, or `None` for equal ones.
    pub weights: Option<&'a [f64]>,
}

impl Model {
    /// Fitted to the trade's own Europeans. The options are those of the `calibrate` topic.
    pub fn calibrate(
        discount: &Curve,
        forward: Option<&Curve>,
        vols: &Vols,
        trade: &Trade,
        options: &str,
    ) -> Result<Self, Error> {
        let options = Options::parse(options, &CALIBRATE)?;
        let at_the_money = options.choice(&BASKET_STRIKE)? == Some("atm");
        let target = Target::Trade { trade: trade.rights.clone(), at_the_money };
        Self::new(discount, forward, |curves| {
            table::calibrate(curves, &vols.quotes, target.clone(), &options)
        })
    }

    /// Fitted to a `basket`, or with `None` to every quote. The options are those of the
    /// `calibrate_basket` topic.
    pub fn calibrate_basket(
        discount: &Curve,
        forward: Option<&Curve>,
        vols: &Vols,
        basket: Option<Basket>,
        options: &str,
    ) -> Result<Self, Error> {
        let (options, quotes) = (Options::parse(options, &CALIBRATE_BASKET)?, &vols.quotes);
        let count = basket.map_or(quotes.quotes().len(), |basket| basket.expiries.len());
        limits::at_most("options in the basket", count, limits::BASKET)?;
        let listed = match basket {
            Some(basket) => {
                let kind = table::named(options.choice(&MODEL)?.unwrap_or_default());
                let best_fit = options.is_constant()?
                    || options.is_fit(&MEAN_REVERSION)
                    || kind.is_some_and(|kind| kind.fits_shape);
                if basket.weights.is_some() && !best_fit {
                    refuse!(
                        "an exact bootstrap would ignore the weights; set volatility=constant, or pass none"
                    );
                }
                basket.listed()?
            }
            None => {
                let strike = if quotes.rules.strikes == Strikes::Absolute {
                    Strike::Fixed
                } else {
                    Strike::Offset
                };
                let all = quotes.quotes().iter();
                all.map(|q| Listed {
                    expiry: q.expiry,
                    tenor: q.tenor,
                    strike: strike(q.strike),
                    weight: 1.0,
                })
                .collect()
            }
        };
        let convention = options.convention(quotes.rules.convention.clone().unwrap_or_default())?;
        let target = Target::Listed { options: listed, convention };
        Self::new(discount, forward, |curves| {
            table::calibrate(curves, quotes, target.clone(), &options)
        })
    }

    /// The `mean_reversion`, the `vols` and their `steps`; and the `fit` of each quote, in rows of
    /// `notice_date`, `expiry`, `tenor`, `strike`, `forward`, `market_vol`, `model_vol`,
    /// `market_price`, `model_price` and `met` (1 or 0). Prices are of the side that is out of the
    /// money.
    ///
    /// A calibrated model has the tables of [`Vols::smiles`], for the smiles that it read. A model
    /// adds tables for parameters of its own, which `docs/models.md` lists.
    pub fn report(&self) -> Result<Report, Error> {
        memory::calculation(|| self.inner.full_report())
    }

    pub(crate) fn new(
        discount: &Curve,
        forward: Option<&Curve>,
        make: impl Fn(&Curves) -> Made,
    ) -> Result<Self, Error> {
        let (curves, par) = (
            discount.with(forward)?,
            [discount.par.clone(), forward.and_then(|curve| curve.par.clone())],
        );
        let spec = memory::calculation(|| make(&curves))?;
        Ok(Self { inner: Arc::new(models::Model { spec, curves }), par })
    }
}

impl Basket<'_> {
    fn listed(&self) -> Result<Arc<[Listed]>, Error> {
        let count = self.expiries.len();
        if count == 0 {
            refuse!("the basket is empty; list an option, or pass none for every quote");
        }
        let columns = [
            ("expiries", Some(self.expiries), 0.0..=150.0, "years, from 0 to 150"),
            ("tenors", Some(self.tenors), 0.002..=150.0, "years, from a day to 150"),
            ("strikes", self.strikes, -0.99..=0.99, "4% as 0.04"),
            ("weights", self.weights, 0.0..=1e30, "weights of 0 or more"),
        ];
        for (name, values, range, fix) in columns {
            let Some(values) = values else { continue };
            if values.len() != count {
                refuse!("there are {count} expiries but {} {name}; pass one each", values.len());
            }
            if let Some(i) = values.iter().position(|value| !range.contains(value)) {
                refuse_element!(name, i, "is {}; pass {fix}", Figure(values[i]));
            }
        }
        if self.weights.is_some_and(|weights| weights.iter().all(|&weight| weight == 0.0)) {
            refuse!("weights are all 0; pass at least one above 0");
        }
        let option = |i: usize| Listed {
            expiry: self.expiries[i],
            tenor: self.tenors[i],
            strike: self.strikes.map_or(Strike::Offset(0.0), |strikes| Strike::Fixed(strikes[i])),
            weight: self.weights.map_or(1.0, |weights| weights[i]),
        };
        Ok((0..count).map(option).collect())
    }
}
