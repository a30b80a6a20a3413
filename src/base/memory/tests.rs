//! A claim allocates nothing, so these can use the real budget.

use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};
use std::sync::{Barrier, Mutex};
use std::thread;

use super::*;
use crate::base::error::ErrorKind;
use crate::base::parallel;
use crate::base::progress::with_progress;

const NEED: Need = Need { what: "the test's tables", fix: "ask for less" };
static ONE_AT_A_TIME: Mutex<()> = Mutex::new(());

fn tenths(count: u64) -> Result<Claim> {
    let mut claim = claim(system::budget() / 10 * count, &NEED)?;
    claim.settle();
    Ok(claim)
}

#[test]
fn a_claim_beyond_the_budget_says_what_to_lower_and_leaves_nothing_behind() {
    let _turn = ONE_AT_A_TIME.lock();
    let error = calculation(|| Ok([tenths(6)?, tenths(6)?])).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::LimitExceeded);
    let message = error.to_string();
    assert!(message.starts_with("out of memory: the test's tables need at least"), "{message}");
    assert!(message.contains("budget") && message.ends_with("; ask for less"), "{message}");
    assert!(calculation(|| tenths(9).map(drop)).is_ok());
    assert!(calculation(|| vec::<u64>(usize::MAX, &NEED)).unwrap_err().lacks_memory());
}

#[test]
fn calculations_that_each_hold_what_the_others_need_all_finish() {
    let _turn = ONE_AT_A_TIME.lock();
    let (all_hold, tries) = (Barrier::new(3), AtomicUsize::new(0));
    let work = || {
        let first = tenths(3)?;
        let is_first_try = tries.fetch_add(1, SeqCst) < 3;
        let meet = || is_first_try.then(|| all_hold.wait());
        meet();
        let second = tenths(3);
        meet();
        second.map(|second| drop((first, second)))
    };
    thread::scope(|scope| {
        let threads = [(); 3].map(|()| scope.spawn(|| calculation(work)));
        threads.into_iter().for_each(|thread| thread.join().unwrap().unwrap());
    });
    assert_eq!(tries.into_inner(), 6);
}

#[test]
fn jobs_of_one_calculation_that_do_not_fit_together_run_in_turn() {
    let _turn = ONE_AT_A_TIME.lock();
    let (both, tries) = (Barrier::new(2), AtomicUsize::new(0));
    let job = |i: usize| {
        let claim = tenths(6);
        (tries.fetch_add(1, SeqCst) < 2).then(|| both.wait());
        claim.map(|_| i)
    };
    let results = calculation(|| Ok(parallel::map(2, Some(2), job))).unwrap();
    assert_eq!(results, [Ok(0), Ok(1)]);
    assert!(tries.into_inner() > 2);
}

#[test]
fn a_calculation_that_waits_for_its_turn_can_be_cancelled() {
    let _turn = ONE_AT_A_TIME.lock();
    let waiter = || with_progress(|_| false, || calculation(|| tenths(6).map(drop)));
    let outcome = calculation(|| {
        let _held = tenths(6)?;
        Ok(thread::spawn(waiter).join().unwrap())
    });
    assert_eq!(outcome.unwrap().unwrap_err().kind(), ErrorKind::Cancelled);
    assert!(calculation(|| tenths(6).map(drop)).is_ok());
}
