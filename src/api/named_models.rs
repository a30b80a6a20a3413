//! The constructors that name a model. A new model needs none, as `calibrate` and a book's row reach it.

use super::{Curve, Model, Vols};
use crate::base::error::Error;
use crate::dates::Date;
use crate::model::two_factor::Shape;
use crate::models::{
    Given, black_derman_toy, black_karasinski, g2, hull_white, libor, markov, ritchken,
};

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
        Self::new(discount, forward, |curves| {
            hull_white::given(curves, Given { mean_reversion, steps, vols }, options)
        })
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
        Self::new(discount, forward, |curves| {
            black_karasinski::given(curves, Given { mean_reversion, steps, vols }, options)
        })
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
        Self::new(discount, forward, |curves| {
            black_derman_toy::given(curves, Given { mean_reversion: 0.0, steps, vols }, options)
        })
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
        Self::new(discount, forward, |curves| {
            ritchken::given(curves, Given { mean_reversion, steps, vols }, options)
        })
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
        Self::new(discount, forward, |_| {
            g2::given(
                Shape { reversions: [a, b], weights: [sigma, eta], correlation: rho },
                options,
            )
        })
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
        Self::new(discount, forward, |curves| {
            markov::on_dates(curves, &vols.quotes, dates, options)
        })
    }

    /// The LIBOR market model of the forwards between `dates`. `loadings` is rows by `factors`, row
    /// by row, in annual volatilities of log(forward + shift). Row 0 applies in the last period
    /// before a forward resets, row 1 in the period before that, and the last row repeats. The
    /// options are those of the `lmm` topic.
    pub fn lmm(
        discount: &Curve,
        forward: Option<&Curve>,
        dates: &[Date],
        loadings: &[f64],
        factors: usize,
        options: &str,
    ) -> Result<Self, Error> {
        Self::new(discount, forward, |curves| {
            libor::given(curves, dates, (loadings, factors), options)
        })
    }

    /// The same with its loadings from a humped volatility and a decaying correlation. It meets the
    /// `caplets` of its periods exactly, and the `swaptions` within its dates as well as it can. With
    /// neither, `hump` and `correlation_decay` give the model. The options are those of the
    /// `lmm_calibrate` topic.
    pub fn lmm_calibrate(
        discount: &Curve,
        forward: Option<&Curve>,
        caplets: Option<&Vols>,
        swaptions: Option<&Vols>,
        dates: &[Date],
        options: &str,
    ) -> Result<Self, Error> {
        Self::new(discount, forward, |curves| {
            libor::on_dates(
                curves,
                [caplets, swaptions].map(|vols| Some(&vols?.quotes)),
                dates,
                options,
            )
        })
    }
}
