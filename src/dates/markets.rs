//! The conventions that have a name.

use super::DayCount::{Act360, Act365Fixed, ActActIcma, ActActIsda, Thirty360, Thirty360Us};
use super::{Calendar, Convention, DayCount, FloatRate, Roll, Tenor};

/// A market whose standard swaps or bonds have a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Market(pub &'static str);

/// The months of a period, and its day count.
type Leg = (i32, DayCount);

impl Market {
    pub fn convention(self) -> Convention {
        let rules = match self.0 {
            "eur-euribor-6m" => term("target", (12, Thirty360), (6, Act360), [2, 2]),
            "eur-euribor-3m" => term("target", (12, Thirty360), (3, Act360), [2, 2]),
            "eur-estr" => overnight("target", (12, Act360), [2, 1]),
            "usd-sofr" => overnight("us-sofr", (12, Act360), [2, 2]),
            "gbp-sonia" => overnight("london", (12, Act365Fixed), [0, 0]),
            "jpy-tona" => overnight("tokyo", (12, Act365Fixed), [2, 2]),
            "chf-saron" => overnight("zurich", (12, Act360), [2, 2]),
            "usd-fed-funds" => overnight("new-york", (12, Act360), [2, 2]),
            "cad-corra" => overnight("toronto", (6, Act365Fixed), [1, 1]),
            "aud-bbsw-6m" => term("sydney", (6, Act365Fixed), (6, Act365Fixed), [1, 0]),
            "aud-bbsw-3m" => term("sydney", (3, Act365Fixed), (3, Act365Fixed), [1, 0]),
            "nzd-bkbm-3m" => {
                term("auckland+wellington", (6, Act365Fixed), (3, Act365Fixed), [2, 0])
            }
            "sek-stibor-3m" => term("stockholm", (12, Thirty360), (3, Act360), [2, 2]),
            "nok-nibor-6m" => term("oslo", (12, Thirty360), (6, Act360), [2, 2]),
            "dkk-cibor-6m" => term("copenhagen", (12, Thirty360), (6, Act360), [2, 2]),
            "pln-wibor-6m" => term("warsaw", (12, ActActIsda), (6, Act365Fixed), [2, 2]),
            "czk-pribor-6m" => term("prague", (12, Act360), (6, Act360), [2, 2]),
            "zar-jibar-3m" => term("johannesburg", (3, Act365Fixed), (3, Act365Fixed), [0, 0]),
            "us-corporate" | "us-muni" => self.bond("us-settlement", (6, Thirty360Us), 1),
            "us-agency" => self.bond("us-sofr", (6, Thirty360Us), 1),
            "eur-corporate" => self.bond("target", (12, ActActIcma), 2),
            "gbp-corporate" => self.bond("london", (12, ActActIcma), 2),
            _ => unreachable!("the vocabulary lists a convention that is not defined"),
        };
        Convention { market: Some(self), ..rules }
    }

    /// The market of the swaps whose volatilities are quoted.
    pub fn swaps(self) -> Self {
        match self.0 {
            "us-corporate" | "us-agency" | "us-muni" => Self("usd-sofr"),
            "eur-corporate" => Self("eur-euribor-6m"),
            "gbp-corporate" => Self("gbp-sonia"),
            _ => self,
        }
    }

    pub fn is_for_bonds(self) -> bool {
        self.swaps() != self
    }

    pub fn currency(self) -> &'static str {
        &self.swaps().0[..3]
    }

    /// A floating coupon is quarterly, on the rate of the currency's swaps.
    fn bond(self, calendar: &str, (months, day_count): Leg, settlement_days: i32) -> Convention {
        let swaps = self.swaps().convention();
        let fixing_calendar = Some(swaps.calendar.clone()).filter(|own| *own != centre(calendar));
        Convention {
            fixed_frequency: Tenor::Months(months),
            fixed_day_count: day_count,
            float_frequency: Some(Tenor::Months(3)),
            calendar: centre(calendar),
            fixing_calendar,
            roll: Roll::Following,
            adjusted_accrual: false,
            equal_coupons: true,
            end_of_month: day_count == Thirty360Us,
            notice: 0,
            pay_lag: 0,
            spot_lag: settlement_days,
            ..swaps
        }
    }
}

impl std::fmt::Display for Market {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str(self.0)
    }
}

/// Notice is as long as the spot lag.
fn term(calendar: &str, fixed: Leg, floating: Leg, [spot_lag, fixing_lag]: [i32; 2]) -> Convention {
    Convention {
        fixed_frequency: Tenor::Months(fixed.0),
        fixed_day_count: fixed.1,
        float_frequency: Some(Tenor::Months(floating.0)),
        float_day_count: floating.1,
        calendar: centre(calendar),
        notice: spot_lag,
        fixing_lag,
        spot_lag,
        ..Convention::default()
    }
}

/// Both legs are alike, and one compounds the overnight rate.
fn overnight(calendar: &str, legs: Leg, [spot_lag, pay_lag]: [i32; 2]) -> Convention {
    Convention {
        float_frequency: None,
        float_rate: FloatRate::Compounded,
        pay_lag,
        ..term(calendar, legs, legs, [spot_lag, 0])
    }
}

fn centre(name: &str) -> Calendar {
    name.parse().expect("the conventions name known calendars")
}
