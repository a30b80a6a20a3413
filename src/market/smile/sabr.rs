//! SABR's volatilities by the expansions of Hagan, Kumar, Lesniewski and Woodward (2002), and its fit.

use nalgebra::{Matrix3, Vector3};

use crate::market::VolType;
use crate::math::real::{Dual, Real, Second};

/// The formula is read at this many strikes on each side of the forward.
const STRIKES: i32 = 20;
/// Settles a parameter of which the quotes say nothing, as with two strikes or a flat smile.
const RIDGE: f64 = 1e-10;

/// What a fit holds fixed.
#[derive(Clone, Copy, Debug)]
pub struct Backbone {
    pub beta: f64,
    /// Added to the forward and the strike.
    pub shift: f64,
}

#[derive(Clone, Copy, Debug)]
pub struct Parameters<R> {
    pub alpha: R,
    pub rho: R,
    pub nu: R,
}

/// The formula at one expiry, in the quotes' type.
#[derive(Clone, Copy, Debug)]
pub struct Sabr {
    pub backbone: Backbone,
    pub vol_type: VolType,
    pub time: f64,
}

/// The offsets from the forward at which the formula is read. They crowd near the money, where it bends most.
pub fn offsets(time: f64) -> Vec<f64> {
    let scale = (0.08 * time.sqrt()).min(0.1) / libm::sinh(3.0);
    (-STRIKES..=STRIKES)
        .map(|i| scale * libm::sinh(3.0 * f64::from(i) / f64::from(STRIKES)))
        .collect()
}

impl Sabr {
    /// Whether the formula needs the shifted forward and strike to be positive.
    pub fn has_floor(&self) -> bool {
        self.vol_type != VolType::Normal || self.backbone.beta > 0.0
    }

    pub fn vol<R: Real>(&self, own: Parameters<R>, forward: R, strike: R) -> R {
        if own.alpha.value() == 0.0 {
            return own.alpha;
        }
        let (at_once, growth) = self.terms(own, forward, strike);
        at_once * (growth * self.time + 1.0)
    }

    /// The volatility at no time to expiry, and its growth a year.
    fn terms<R: Real>(
        &self,
        Parameters { alpha, rho, nu }: Parameters<R>,
        forward: R,
        strike: R,
    ) -> (R, R) {
        let Backbone { beta, shift } = self.backbone;
        let of_vol = (-rho.squared() * 3.0 + 2.0) * nu.squared() / 24.0;
        if !self.has_floor() {
            return (alpha * over_x(nu / alpha * (forward - strike), rho), of_vol);
        }
        let [forward, strike] = [forward, strike].map(|rate| (rate + shift).logarithm());
        let (moneyness, log_mean) = (forward - strike, (forward + strike) * 0.5);
        let black = alpha * (log_mean * (beta - 1.0)).exponential();
        let series = |x: R| x.squared() / 24.0 + x.squared().squared() / 1920.0 + 1.0;
        let (units, curve) = match self.vol_type {
            VolType::Normal => (log_mean.exponential() * series(moneyness), beta * (beta - 2.0)),
            VolType::Black { .. } => (1.0.into(), (1.0 - beta).powi(2)),
        };
        let growth = black.squared() * (curve / 24.0) + rho * nu * black * (beta / 4.0) + of_vol;
        (
            black * units / series(moneyness * (1.0 - beta)) * over_x(nu / black * moneyness, rho),
            growth,
        )
    }

    /// By least squares, to quotes given as a strike, a volatility and a weight.
    pub fn fit<R: Real>(&self, forward: R, quotes: &[[R; 3]]) -> Parameters<R> {
        let plain: Vec<[f64; 3]> = quotes.iter().map(|quote| quote.map(R::value)).collect();
        let distance = |quote: &&[f64; 3]| (quote[0] - forward.value()).abs();
        let nearest = plain.iter().min_by(|a, b| distance(a).total_cmp(&distance(b)));
        let level = nearest.map_or(0.0, |quote| quote[1]).max(1e-6);
        let units = self.vol(
            Parameters { alpha: 1e-9, rho: 0.0, nu: 0.0 },
            forward.value(),
            forward.value(),
        );
        let start =
            [libm::log(1e-9 * level / units), 0.0, -1.4 - 0.6 * libm::log(self.time + 0.25)];
        // The terms in time can give a long expiry several fits. This follows the one that has none.
        let stages = [0.0, 0.5, 1.0].map(|part| Self { time: part * self.time, ..*self });
        let descend = |(point, _), stage: Self| stage.descend(point, forward.value(), &plain);
        let (best, hessian) = stages.into_iter().fold((start, Matrix3::zeros()), descend);
        let Some(inverse) = hessian.try_inverse().filter(|_| R::HAS_DERIVATIVES) else {
            return parameters(best.map(R::from));
        };
        // The inputs move the gradient from zero, and one Newton step takes it back.
        let quotes = quotes.iter().map(|quote| quote.map(Dual::constant));
        let moved = self
            .objective(Dual::variables(best.map(R::from)), Dual::constant(forward), quotes)
            .slopes;
        parameters(
            [0, 1, 2]
                .map(|i| R::with_slopes(best[i], [0, 1, 2].map(|j| (moved[j], -inverse[(i, j)])))),
        )
    }

    /// Newton's method, damped. Returns the best point, and the Hessian there.
    fn descend(
        &self,
        mut best: [f64; 3],
        forward: f64,
        quotes: &[[f64; 3]],
    ) -> ([f64; 3], Matrix3<f64>) {
        let objective = |point| self.objective(point, forward, quotes.iter().copied());
        let derivatives = |point: [f64; 3]| {
            let quotes = quotes.iter().map(|quote| quote.map(Second::from));
            let sum =
                self.objective(Second::variables(Dual::variables(point)), forward.into(), quotes);
            (Vector3::from(sum.real.slopes), Matrix3::from_fn(|i, j| sum.slopes[i].slopes[j]))
        };
        let (mut least, mut damping, (mut gradient, mut hessian)) =
            (objective(best), 1e-3, derivatives(best));
        for _ in 0..300 {
            let factors = (hessian + Matrix3::identity() * damping).cholesky();
            let step =
                factors.map(|factors| factors.solve(&gradient)).filter(|step| step.amax() < 1.0);
            let tried = step.map(|step| [0, 1, 2].map(|i| best[i] - step[i]));
            // The last steps gain less than the objective's rounding.
            let Some(tried) =
                tried.filter(|&tried| objective(tried) <= least + 1e-12 * least.sqrt())
            else {
                damping = 4.0 * damping + 1e-12;
                continue;
            };
            (best, least, damping) = (tried, objective(tried), 0.1 * damping);
            (gradient, hessian) = derivatives(best);
            if step.is_some_and(|step| step.amax() < 1e-9) {
                break;
            }
        }
        (best, hessian)
    }

    fn objective<T: Real>(
        &self,
        point: [T; 3],
        forward: T,
        quotes: impl Iterator<Item = [T; 3]>,
    ) -> T {
        let (own, unit) = (parameters(point), 100.0 * self.vol_type.vega_unit());
        let square = |[strike, vol, weight]: [T; 3]| {
            weight * ((self.vol(own, forward, strike) - vol) / unit).squared()
        };
        // Where the term in time takes a third off, the volatility falls as α rises, and a second fit appears.
        let fold = (-self.terms(own, forward, forward).1 * self.time - 0.2).floored(0.0);
        let ridge = point[1].squared() + (point[2] + 2.0).squared();
        quotes.map(square).sum::<T>() + fold * fold.squared() * 1e3 + ridge * RIDGE
    }
}

/// From the logarithm of α; ρν, which is the skew; and the logarithm of the rest of ν², which is the
/// curvature. The smile is nearly linear in those two, so its best fit has no rival.
fn parameters<T: Real>([alpha, skew, rest]: [T; 3]) -> Parameters<T> {
    let nu = (skew.squared() * 1.02 + rest.exponential()).root();
    Parameters { alpha: alpha.exponential(), rho: skew / nu, nu }
}

/// Hagan's z / x(z).
fn over_x<R: Real>(z: R, rho: R) -> R {
    if z.value().abs() < 1e-3 {
        let third = rho * (-rho.squared() * 6.0 + 5.0) / 24.0;
        return z * (z * (z * third + (-rho.squared() * 3.0 + 2.0) / 12.0) - rho * 0.5) + 1.0;
    }
    // The ratio is the same with both signs changed, and a positive z cancels nothing.
    let (z, rho) = (z * z.value().signum(), rho * z.value().signum());
    z / (((z * (z - rho * 2.0) + 1.0).root() + z - rho) / (-rho + 1.0)).logarithm()
}
