//! Models.

use std::sync::Arc;

use super::options::Options;
use super::vocabulary::pricing::*;
use super::{Curve, Trade, Vols};
use crate::base::error::{Error, Figure, refuse};
use crate::base::limits;
use crate::calibration::{
    self, Family, Listed, MarkovRecipe, ParQuotes, ShortRate, Strike, Target,
};
use crate::dates::Date;
use crate::market::Strikes;
use crate::model::g2::G2Shape;

/// The dynamics of rates, on one curve or two.
#[derive(Clone)]
pub struct Model {
    pub(crate) inner: Arc<calibration::Model>,
    /// The quotes of the discount and the forward curve, if they were bootstrapped.
    pub(crate) par: [Option<Arc<ParQuotes>>; 2],
    /// From the stripping of its volatilities.
    pub(crate) warning: Option<String>,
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
    /// Hull-White with given parameters. `vols[i]` applies up to `steps[i]`, and the last one from
    /// then on. `forward` is `None` for a single curve. The options are those of the `hull_white` topic.
    pub fn hull_white(
        discount: &Curve,
        forward: Option<&Curve>,
        mean_reversion: f64,
        steps: &[Date],
        vols: &[f64],
        options: &str,
    ) -> Result<Self, Error> {
        let family = Options::parse(options, &HULL_WHITE)?.family("hull-white", mean_reversion)?;
        Self::given((discount, forward), family, mean_reversion, (steps, vols))
    }

    /// Black-Karasinski, whose short rate is lognormal with mean reversion. The arguments are those
    /// of [`Self::hull_white`], and the options those of the `black_karasinski` topic.
    pub fn black_karasinski(
        discount: &Curve,
        forward: Option<&Curve>,
        mean_reversion: f64,
        steps: &[Date],
        vols: &[f64],
        options: &str,
    ) -> Result<Self, Error> {
        let family = Options::parse(options, &BLACK_KARASINSKI)?
            .family("black-karasinski", mean_reversion)?;
        Self::given((discount, forward), family, mean_reversion, (steps, vols))
    }

    /// Black-Derman-Toy, in which the logarithm of the short rate is its volatility at the time
    /// times one Brownian motion. The options are those of the `black_derman_toy` topic.
    pub fn black_derman_toy(
        discount: &Curve,
        forward: Option<&Curve>,
        steps: &[Date],
        vols: &[f64],
        options: &str,
    ) -> Result<Self, Error> {
        let family = Options::parse(options, &BLACK_DERMAN_TOY)?.family("black-derman-toy", 0.0)?;
        Self::given((discount, forward), family, 0.0, (steps, vols))
    }

    /// Ritchken-Sankarasubramanian: Hull-White whose volatility is multiplied by a power of the short
    /// rate. The options are those of the `ritchken_sankarasubramanian` topic.
    pub fn ritchken_sankarasubramanian(
        discount: &Curve,
        forward: Option<&Curve>,
        mean_reversion: f64,
        steps: &[Date],
        vols: &[f64],
        options: &str,
    ) -> Result<Self, Error> {
        let family = Options::parse(options, &RITCHKEN)?
            .family("ritchken-sankarasubramanian", mean_reversion)?;
        Self::given((discount, forward), family, mean_reversion, (steps, vols))
    }

    /// Two-factor Hull-White (G2++), with each factor's mean reversion and volatility. The options
    /// are those of the `g2` topic.
    pub fn g2(
        discount: &Curve,
        forward: Option<&Curve>,
        (a, sigma): (f64, f64),
        (b, eta): (f64, f64),
        rho: f64,
        options: &str,
    ) -> Result<Self, Error> {
        Options::parse(options, &G2)?;
        let shape = G2Shape { reversions: [a, b], weights: [sigma, eta], correlation: rho };
        Ok(Self::new(calibration::Model::g2(discount.with(forward)?, shape)?, discount, forward))
    }

    fn given(
        (discount, forward): (&Curve, Option<&Curve>),
        family: Family,
        mean_reversion: f64,
        (steps, vols): (&[Date], &[f64]),
    ) -> Result<Self, Error> {
        let model = calibration::Model::with_parameters(
            discount.with(forward)?,
            family,
            mean_reversion,
            steps,
            vols,
        )?;
        Ok(Self::new(model, discount, forward))
    }

    /// The one-factor Markov-functional model, which meets the smile of the rate that is set on
    /// each of `dates` but the last. The options are those of the `markov_functional` topic.
    pub fn markov_functional(
        discount: &Curve,
        forward: Option<&Curve>,
        vols: &Vols,
        dates: &[Date],
        options: &str,
    ) -> Result<Self, Error> {
        limits::at_most("dates", dates.len(), limits::MODEL_DATES)?;
        let options = Options::parse(options, &MARKOV_FUNCTIONAL)?;
        Self::markov(
            (discount, forward),
            vols,
            options.markov_recipe(vols, dates.to_vec())?,
            &options,
        )
    }

    fn markov(
        (discount, forward): (&Curve, Option<&Curve>),
        vols: &Vols,
        recipe: MarkovRecipe,
        options: &Options,
    ) -> Result<Self, Error> {
        let family = options.family("markov-functional", recipe.mean_reversion)?;
        let model = calibration::Model::markov_functional(discount.with(forward)?, family, recipe)?;
        Ok(Self { warning: vols.warning.clone(), ..Self::new(model, discount, forward) })
    }

    /// Fitted to the trade's own Europeans. The options are those of the `calibrate` topic.
    pub fn calibrate(
        discount: &Curve,
        forward: Option<&Curve>,
        vols: &Vols,
        trade: &Trade,
        options: &str,
    ) -> Result<Self, Error> {
        let options = Options::parse(options, &CALIBRATE)?;
        let (model, at_the_money) =
            (options.choice(&MODEL)?, options.choice(&BASKET_STRIKE)? == Some("atm"));
        if model == Some("lmm") {
            return Self::lmm_for_trade(
                (discount, forward),
                vols,
                (&trade.0, at_the_money),
                &options,
            );
        }
        if model == Some("markov-functional") {
            options.forbid_others("markov-functional")?;
            for term in [&VOLATILITY, &FORMULA, &BASKET_STRIKE] {
                options.forbid(term, "by model=markov-functional, which meets every strike")?;
            }
            let recipe = options
                .markov_recipe(vols, Vec::new())?
                .for_trade(&trade.0, discount.valuation())?;
            return Self::markov((discount, forward), vols, recipe, &options);
        }
        Self::fitted(
            (discount, forward),
            vols,
            Target::Trade { trade: trade.0.clone(), at_the_money },
            &options,
        )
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
                let best_fit = options.choice(&VOLATILITY)? == Some("constant")
                    || options.fits_mean_reversion()
                    || options.choice(&MODEL)? == Some("g2");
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
        Self::fitted(
            (discount, forward),
            vols,
            Target::Listed { options: listed, convention },
            &options,
        )
    }

    fn fitted(
        (discount, forward): (&Curve, Option<&Curve>),
        vols: &Vols,
        target: Target,
        options: &Options,
    ) -> Result<Self, Error> {
        let ((family, mut recipe), curves) =
            (options.recipe(vols, target)?, discount.with(forward)?);
        // A trade's own Europeans are too few to tell four parameters.
        if let (ShortRate::G2(second), Target::Trade { trade, .. }) =
            (family.short_rate, &recipe.target)
            && [recipe.mean_reversion, second.mean_reversion, second.correlation, second.ratio]
                .contains(&None)
        {
            recipe.surface = Target::surface_of(&curves, &recipe.vols, trade, curves.valuation());
        }
        let model = calibration::Model::calibrate(curves, family, recipe)?;
        Ok(Self { warning: vols.warning.clone(), ..Self::new(model, discount, forward) })
    }

    pub(super) fn new(
        model: calibration::Model,
        discount: &Curve,
        forward: Option<&Curve>,
    ) -> Self {
        let par = [discount.par.clone(), forward.and_then(|curve| curve.par.clone())];
        Self { inner: Arc::new(model), par, warning: None }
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
        for (name, values, range, mend) in columns {
            let Some(values) = values else { continue };
            if values.len() != count {
                refuse!("there are {count} expiries but {} {name}; pass one each", values.len());
            }
            if let Some(i) = values.iter().position(|value| !range.contains(value)) {
                refuse!("{name}[{i}] is {}; pass {mend}", Figure(values[i]));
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
