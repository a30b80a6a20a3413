//! Trades.

use std::sync::Arc;

use crate::base::error::Error;
use crate::base::limits;
use crate::base::memory;
use crate::dates::Date;
use crate::options::Options;
use crate::options::trades::*;
use crate::product::{BondTerms, Calls, LegTerms, Product, SwapTerms, SwaptionTerms, Terms};
use crate::report::{Report, listing};
use crate::trade;

/// A list of exercise rights, with the swap or bond that they cancel if there is one.
///
/// `notionals` and `rates` hold one value, or one for each fixed period.
#[derive(Clone)]
pub struct Trade {
    pub(crate) terms: Arc<Terms>,
    pub(crate) rights: Arc<trade::Trade>,
}

impl Trade {
    /// The right to enter the rest of a swap. `exercises` are notice dates, or `None` for those
    /// that the options give: by default, one for every fixed period. The options are those of the
    /// `swaption` topic.
    pub fn swaption(
        start: Date,
        end: Date,
        notionals: &[f64],
        rates: &[f64],
        exercises: Option<&[Date]>,
        options: &str,
    ) -> Result<Self, Error> {
        let options = Options::parse(options, &SWAPTION)?;
        let receives = if options.required(&SWAPTION_SIDE)? == "receiver" { 1.0 } else { -1.0 };
        let leg = LegTerms::new((start, end), (notionals, rates), &options)?;
        let swap = SwapTerms::new(leg, receives, exercises, &options)?;
        Self::of(Product::Swaption(swap, SwaptionTerms::new(&options)?), &options)
    }

    /// A swap that one party may cancel, by default before any fixed period but the first. The
    /// options are those of the `cancellable_swap` topic.
    pub fn cancellable_swap(
        start: Date,
        end: Date,
        notionals: &[f64],
        rates: &[f64],
        exercises: Option<&[Date]>,
        options: &str,
    ) -> Result<Self, Error> {
        let options = Options::parse(options, &CANCELLABLE_SWAP)?;
        let sign = if options.choice(&CANCELLED_BY)? == Some("counterparty") { -1.0 } else { 1.0 };
        let leg = LegTerms::new((start, end), (notionals, rates), &options)?;
        let swap = SwapTerms::new(leg, options.receives()?, exercises, &options)?;
        Self::of(Product::CancellableSwap(swap, sign), &options)
    }

    /// A swap with no option. The options are those of the `swap` topic.
    pub(crate) fn swap(
        term: (Date, Date),
        amounts: (&[f64], &[f64]),
        options: &str,
    ) -> Result<Self, Error> {
        let options = Options::parse(options, &SWAP)?;
        let terms = SwapTerms::new(
            LegTerms::new(term, amounts, &options)?,
            options.receives()?,
            None,
            &options,
        )?;
        Self::of(Product::Swap(terms), &options)
    }

    /// A callable or puttable bond. A notional that falls is repaid at par.
    ///
    /// `call_dates` are dates of redemption, or `None` for every coupon date. `call_prices` are
    /// clean, as fractions of the notional or from 10 up per 100: one, or one for each date. With `exercise=american` or
    /// an `exercise_frequency`, calls start on the first date, and each price holds from its own
    /// date on. The options are those of the `bond` topic.
    pub fn bond(
        start: Date,
        end: Date,
        notionals: &[f64],
        rates: &[f64],
        call_dates: Option<&[Date]>,
        call_prices: &[f64],
        options: &str,
    ) -> Result<Self, Error> {
        let calls = Calls { dates: call_dates.map(Vec::from), prices: call_prices.into() };
        on_bond((start, end), (notionals, rates), calls, false, options)
    }

    /// A zero-coupon bond whose `notional` at the start grows by the rate of each period. Call
    /// prices are fractions of the accreted amount. The rest is as for [`Self::bond`].
    pub fn accreter(
        start: Date,
        end: Date,
        notional: f64,
        rates: &[f64],
        call_dates: Option<&[Date]>,
        call_prices: &[f64],
        options: &str,
    ) -> Result<Self, Error> {
        let calls = Calls { dates: call_dates.map(Vec::from), prices: call_prices.into() };
        on_bond((start, end), (&[notional], rates), calls, true, options)
    }

    /// Raw cash flows: exercising on `exercises[i]` pays `amounts[i]` on `payments[i]`. The
    /// options are those of the `cashflows` topic.
    pub fn cashflows(
        exercises: &[Date],
        payments: &[Date],
        amounts: &[f64],
        options: &str,
    ) -> Result<Self, Error> {
        let options = Options::parse(options, &CASHFLOWS)?;
        limits::at_most(
            "cash flows",
            exercises.len().max(payments.len()).max(amounts.len()),
            limits::CASH_FLOWS,
        )?;
        let product = Product::Cashflows {
            exercises: memory::copy(exercises, &trade::FLOWS)?,
            payments: memory::copy(payments, &trade::FLOWS)?,
            amounts: memory::copy(amounts, &trade::FLOWS)?,
        };
        Self::of(product, &options)
    }

    /// This trade with a fee, which whoever exercises pays, by default when it takes effect. `fees`
    /// holds one amount, or one for each exercise date, past ones included.
    pub fn with_fees(&self, fees: &[f64]) -> Result<Self, Error> {
        let _claim = self.claim_copy(0)?;
        let (rights, mut terms) = (
            self.rights.with_fees(fees, &self.terms.fee_payment)?.into(),
            Terms::clone(&self.terms),
        );
        terms.fees.push(fees.into());
        Ok(Self { terms: terms.into(), rights })
    }

    /// This trade with past values of its floating rate, by ascending fixing date.
    pub fn with_fixings(&self, dates: &[Date], rates: &[f64]) -> Result<Self, Error> {
        let _claim = self.claim_copy(dates.len().min(limits::CASH_FLOWS))?;
        let rights = self.rights.with_fixings(dates, rates)?.into();
        let terms =
            Terms { fixings: Some((dates.into(), rates.into())), ..Terms::clone(&self.terms) };
        Ok(Self { terms: terms.into(), rights })
    }

    /// The trade's schedule, with amounts signed for the holder.
    ///
    /// `exercises` has each notice date, the date that it takes effect, and the last payment.
    /// `fixed_flows` and `floating_flows` are those of the swap or bond. `exercise_fixed_flows` and
    /// `exercise_floating_flows` are those that belong to one exercise alone, such as a short first
    /// coupon, a redemption or a fee. A trade that has them adds its `floating_terms`, which are gearings,
    /// floors and caps, and its `premium`.
    pub fn report(&self) -> Result<Report, Error> {
        let _claim = self.claim_copy(0)?;
        listing::of(&self.rights)
    }

    /// For a copy or a listing of this trade, with `more` dated numbers.
    fn claim_copy(&self, more: usize) -> Result<memory::Claim, Error> {
        let trade::Trade { legs, rights, .. } = &*self.rights;
        let fixings = self.terms.fixings.as_ref().map_or(0, |fixings| fixings.0.len());
        let flows = legs.fixed.len() + legs.floating.len() + 2 * rights.len();
        memory::claim(200 * flows as u64 + 32 * (fixings + more) as u64, &trade::FLOWS)
    }

    fn of(product: Product, options: &Options) -> Result<Self, Error> {
        Self::resolved(Terms::new(product, options)?)
    }

    pub(crate) fn resolved(terms: Terms) -> Result<Self, Error> {
        Ok(Self { rights: memory::calculation(|| terms.resolve())?.into(), terms: terms.into() })
    }
}

fn on_bond(
    term: (Date, Date),
    amounts: (&[f64], &[f64]),
    calls: Calls,
    accreting: bool,
    options: &str,
) -> Result<Trade, Error> {
    let options = Options::parse(options, &BOND)?;
    let terms =
        BondTerms::new(LegTerms::new(term, amounts, &options)?, calls, accreting, &options)?;
    Trade::of(Product::Bond(terms), &options)
}
