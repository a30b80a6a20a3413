//! A trade's product, from the side of one party.

use super::document::Element;
use super::exercise::{Exercise, element_of, paid_by};
use super::row::Cells;
use super::stream::{Periods, Stream};
use super::swap::{self, AT_MARKET, PAR_YIELD};
use crate::base::error::Result;

/// Elements that change no value, wherever they are. `docs/fpml.md` lists them.
const IGNORED: &str = "tradeHeader documentation governingLaw collateral calculationAgent calculationAgentBusinessCenter \
    determiningParty hedgingParty brokerPartyReference allocations approvals \
    primaryAssetClass secondaryAssetClass assetClass productType productId embeddedOptionType optionType \
    payerAccountReference receiverAccountReference buyerAccountReference sellerAccountReference \
    calculationPeriodDatesReference notionalReference adjustedDate \
    exerciseProcedure exerciseNotice followUpConfirmation earliestExerciseTime latestExerciseTime expirationTime \
    partialExercise multipleExercise physicalSettlement cashSettlementValuationTime \
    swaptionAdjustedDates cancelableProvisionAdjustedDates extendibleProvisionAdjustedDates \
    paymentType premiumType percentageOfNotional settlementInformation discountFactor presentValueAmount";

/// Writes all but its id, and returns the other party.
pub fn add<'a>(trade: Element<'a>, party: Element<'a>, cells: &mut Cells) -> Result<Element<'a>> {
    let unread = || {
        let found = trade.unread(&|name| IGNORED.split(' ').any(|own| own == name));
        found.map(|own| own.refusal("is not supported, and may change the value"))
    };
    let fixed = match trade.any_of(&["swaption", "swap"]) {
        Some(own) if own.name() == "swaption" => add_swaption(own, party, cells)?,
        Some(own) => add_swap(own, party, cells)?,
        None => {
            return Err(unread().unwrap_or_else(|| trade.refusal("has no <swap> or <swaption>")));
        }
    };
    if let Some(refusal) = unread() {
        return Err(refusal);
    }
    match party {
        own if own == fixed.payer => Ok(fixed.receiver),
        own if own == fixed.receiver => Ok(fixed.payer),
        own => Err(own.refusal("neither pays nor receives in this trade")),
    }
}

fn side(party: Element, fixed: &Stream) -> &'static str {
    if party == fixed.payer { "payer" } else { "receiver" }
}

fn buyer_of<'a>(option: Element<'a>, fixed: &Stream<'a>) -> Result<Element<'a>> {
    let parties = (
        option.get("buyerPartyReference")?.target()?,
        option.get("sellerPartyReference")?.target()?,
    );
    match parties == (fixed.payer, fixed.receiver) || parties == (fixed.receiver, fixed.payer) {
        true => Ok(parties.0),
        false => Err(option.refusal("is not between the parties to the swap")),
    }
}

fn add_premium(
    premium: Option<Element>,
    buyer: Element,
    fixed: &Stream,
    cells: &mut Cells,
) -> Result<()> {
    let Some(premium) = premium else { return Ok(()) };
    let money = premium.get("paymentAmount")?;
    money.expect("currency", fixed.currency)?;
    cells.set_numbers(
        "premium",
        &[paid_by(premium, buyer, fixed)? * money.get("amount")?.number()?],
    );
    cells.set("premium_date", premium.get("paymentDate")?.dates()?[0]);
    Ok(())
}

fn add_swaption<'a>(
    swaption: Element<'a>,
    party: Element,
    cells: &mut Cells,
) -> Result<Stream<'a>> {
    let fixed = swap::add(swaption.get("swap")?, None, cells)?;
    let buyer = buyer_of(swaption, &fixed)?;
    let is_straddle = swaption.find("swaptionStraddle").map_or(Ok(false), Element::flag)?;
    cells.set("type", "swaption");
    cells.set("position", if party == buyer { "long" } else { "short" });
    cells.set("side", if is_straddle { "straddle" } else { side(buyer, &fixed) });
    add_premium(swaption.find("premium"), buyer, &fixed, cells)?;
    let exercise = Exercise::add(element_of(swaption)?, &fixed, None, cells)?;
    exercise.add_fees(buyer, &fixed, cells)?;
    cells.set("settlement", "physical");
    let Some(cash) = swaption.find("cashSettlement") else { return Ok(fixed) };
    let Some(method) = cash.any_of(&AT_MARKET).or(cash.find(PAR_YIELD)) else {
        let other = cash.children().find(|own| own.name().ends_with("Method"));
        return Err(other.map_or_else(
            || cash.refusal("names no method"),
            |own| own.refusal("is not supported"),
        ));
    };
    method
        .descendants()
        .filter(|own| own.name() == "cashSettlementCurrency")
        .try_for_each(|own| own.one_of(&[(fixed.currency, ())]))?;
    if method.name() != PAR_YIELD {
        cells.set("settlement", "collateralised-cash");
        cash.skip();
        return Ok(fixed);
    }
    method.skip();
    cells.set("settlement", "par-yield-cash");
    if let Some(valued) = cash.find("cashSettlementValuationDate")
        && !exercise.is_on(valued)?
    {
        return Err(valued.refusal("is not the date of exercise"));
    }
    if let Some(paid) = cash.find("cashSettlementPaymentDate") {
        exercise.add_payment(paid, ["settlement_lag", "settlement_dates"], cells)?;
    }
    Ok(fixed)
}

/// A right to extend a swap is a right to cancel the longer one.
fn add_swap<'a>(swap: Element<'a>, party: Element, cells: &mut Cells) -> Result<Stream<'a>> {
    let option = swap.any_of(&["cancelableProvision", "extendibleProvision"]);
    let (mut extended, mut own_end) = (None, None);
    if let Some(option) = option.filter(|own| own.name() == "extendibleProvision") {
        let exercise = option
            .find("europeanExercise")
            .ok_or_else(|| option.refusal("is read only with a <europeanExercise>"))?;
        let ends = exercise.get("relevantUnderlyingDate")?.get("adjustableDates")?;
        let mut own_ends = swap
            .all("swapStream")
            .map(|own| Ok(Periods::of(own.get("calculationPeriodDates")?, None)?.unadjusted.pop()));
        let first: Option<_> = own_ends.next().unwrap_or(Ok(None))?;
        if !own_ends.take(1).all(|own: Result<_>| own.is_ok_and(|own| own == first)) {
            return Err(option.refusal("extends legs that do not share a <terminationDate>"));
        }
        match ends.adjustable()?[..] {
            [[end, _]] if Some(end) > first => (extended, own_end) = (Some(end), first),
            _ => return Err(ends.refusal("is not one date after the swap's own end")),
        }
    }
    let fixed = swap::add(swap, extended, cells)?;
    cells.set("type", if option.is_some() { "cancellable-swap" } else { "swap" });
    cells.set("position", "long");
    cells.set("side", side(party, &fixed));
    let Some(option) = option else { return Ok(fixed) };
    if own_end.is_some_and(|end| !fixed.periods.unadjusted.contains(&end)) {
        return Err(option.refusal("does not add whole periods"));
    }
    let buyer = buyer_of(option, &fixed)?;
    cells.set("cancelled_by", if party == buyer { "holder" } else { "counterparty" });
    add_premium(option.find("initialFee"), buyer, &fixed, cells)?;
    let exercise = Exercise::add(element_of(option)?, &fixed, own_end, cells)?;
    if extended.is_none() {
        exercise.add_fees(buyer, &fixed, cells)?;
    }
    Ok(fixed)
}
