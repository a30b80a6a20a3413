//! Models.

use std::sync::Arc;

use super::{Curve, Trade, Vols};
use crate::base::error::{Error, Figure, refuse, refuse_element};
use crate::base::limits;
use crate::base::memory;
use crate::calibration::{Listed, ParQuotes, Strike, Target, proxy_for};
use crate::market::{Curves, Quotes, Strikes};
use crate::method::Settings;
use crate::models::table::{self, CALIBRATE, CALIBRATE_BASKET, MODEL};
use crate::models::{self, Made};
use crate::options::Options;
use crate::options::pricing::{BASKET_STRIKE, MEAN_REVERSION};
use crate::report::Report;
use crate::{risk, trade};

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
        let fit = |trade: &Arc<trade::Trade>, at_the_money: bool| {
            let target = Target::Trade { trade: trade.clone(), at_the_money };
            Self::new(discount, forward, |curves| {
                table::calibrate(curves, &vols.quotes, target.clone(), &options)
            })
        };
        // Floors and caps take their values from caplets, which caps give.
        let has_caps = trade.rights.has_optionlets && vols.quotes.rules.quotes == Quotes::Cap;
        let caplets = has_caps.then(|| vols.caplets_for(discount, forward, trade)).transpose()?;
        let finish = |model: Self| {
            caplets.as_ref().map_or(Ok(model.clone()), |caplets| model.with_caplets(caplets))
        };
        if let Some(proxy) =
            proxy_for((&trade.terms, &trade.rights), discount.valuation(), &vols.quotes)?
        {
            return finish(fit(&proxy.into(), true)?);
        }
        if trade.rights.quoted_price.is_none() || at_the_money {
            return finish(fit(&trade.rights, at_the_money)?);
        }
        // The spread moves the strikes of the basket, so the two are found together.
        let model_for =
            |bond: &trade::Trade| Ok(finish(fit(&Arc::new(bond.clone()), false)?)?.inner);
        let solved = memory::calculation(|| {
            risk::solve_for_quoted_price(&trade.rights, Settings::default(), model_for)
        })?;
        Ok(Self { inner: solved.1, par: Self::par_quotes(discount, forward) })
    }

    /// This model with quotes of caplets, at which every floor and cap has its market value today.
    /// Its dynamics stay as they are, and its vega has a row for each of these quotes, last.
    pub fn with_caplets(&self, caplets: &Vols) -> Result<Self, Error> {
        if caplets.quotes.rules.quotes != Quotes::Caplet {
            refuse!(
                "these volatilities are not of caplets; build them with quotes=caplet, or strip those of caps"
            );
        }
        let models::Model { curves, spec, .. } = &*self.inner;
        let first = spec.quotes().iter().find(|own| own.rules.quotes == Quotes::Caplet);
        let is_own = first.is_some_and(|own| Arc::ptr_eq(own, &caplets.quotes));
        let caplets = (!is_own).then(|| caplets.quotes.clone());
        Ok(Self {
            inner: models::Model { curves: curves.clone(), spec: spec.clone(), caplets }.into(),
            par: self.par.clone(),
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
        let curves = discount.with(forward)?;
        let spec = memory::calculation(|| make(&curves))?.into();
        Ok(Self {
            inner: Arc::new(models::Model { spec, curves, caplets: None }),
            par: Self::par_quotes(discount, forward),
        })
    }

    fn par_quotes(discount: &Curve, forward: Option<&Curve>) -> [Option<Arc<ParQuotes>>; 2] {
        [discount.par.clone(), forward.and_then(|curve| curve.par.clone())]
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
