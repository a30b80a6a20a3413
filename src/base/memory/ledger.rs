//! The count of what the whole process has claimed.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::SeqCst};

use super::{Need, shortage, system, turns};
use crate::base::error::Result;

/// Left free for small allocations, which cannot fail without an abort. A 32-bit address space
/// loses more to gaps.
const HEADROOM: u64 = if usize::BITS < 64 { 64 << 20 } else { 8 << 20 };
/// A thread's stack and small buffers. glibc also maps 128 MB while it makes the thread's heap.
const THREAD: u64 =
    if cfg!(all(target_os = "linux", target_pointer_width = "64")) { 132 << 20 } else { 4 << 20 };

/// The bytes of all claims; and those that the system does not know of, as they are not allocated.
static CLAIMED: AtomicU64 = AtomicU64::new(0);
static PROMISED: AtomicU64 = AtomicU64::new(0);
/// How often those have been cleared.
static ERA: AtomicUsize = AtomicUsize::new(0);

/// Memory that is set aside until this is dropped.
#[derive(Debug, Default)]
#[must_use]
pub struct Claim {
    claimed: u64,
    promised: u64,
    era: usize,
}

impl Claim {
    /// `earlier` bytes are claimed for the same need already. Outside a calculation, this is one.
    pub(super) fn checked(bytes: u64, earlier: u64, need: &Need) -> Result<Self> {
        turns::calculation(|| {
            turns::enter()?;
            let mut claim = Self::default();
            claim.add(bytes, bytes);
            check(bytes, earlier + bytes, need).map(|()| claim)
        })
    }

    /// Says that the memory is now allocated, so that it is not counted twice.
    pub fn settle(&mut self) {
        self.settle_part(self.promised);
    }

    /// The same for some of it.
    pub fn settle_part(&mut self, bytes: u64) {
        self.release(0, bytes.min(self.promised));
    }

    /// Adds a piece that has just been allocated, or is about to be. It should be within the headroom.
    pub fn keep(&mut self, bytes: u64, need: &Need) -> Result<()> {
        if turns::is_due(bytes) {
            drop(Self::checked(bytes, self.claimed, need)?);
        }
        self.add(bytes, 0);
        Ok(())
    }

    fn add(&mut self, claimed: u64, promised: u64) {
        let era = ERA.load(SeqCst);
        if self.era != era {
            (self.claimed, self.promised, self.era) = (0, 0, era);
        }
        (self.claimed, self.promised) = (self.claimed + claimed, self.promised + promised);
        CLAIMED.fetch_add(claimed, SeqCst);
        PROMISED.fetch_add(promised, SeqCst);
    }

    fn release(&mut self, claimed: u64, promised: u64) {
        (self.claimed, self.promised) = (self.claimed - claimed, self.promised - promised);
        if self.era == ERA.load(SeqCst) {
            CLAIMED.fetch_sub(claimed, SeqCst);
            PROMISED.fetch_sub(promised, SeqCst);
        }
    }
}

impl Drop for Claim {
    #[inline]
    fn drop(&mut self) {
        if self.claimed | self.promised != 0 {
            self.release(self.claimed, self.promised);
        }
    }
}

/// `bytes` are in the ledger already, so of two claims that race, at least one sees the other.
fn check(bytes: u64, whole: u64, need: &Need) -> Result<()> {
    let (claimed, budget) = (CLAIMED.load(SeqCst), system::budget());
    if claimed > budget {
        let (left, budget) = (budget.saturating_sub(claimed - whole) >> 20, budget >> 20);
        let reason = format_args!("{left} MB is left of the library's budget of {budget} MB");
        return Err(shortage(need, whole, reason));
    }
    let wanted = PROMISED.load(SeqCst) + HEADROOM;
    let Some(mut room) = system::room().filter(|&room| room < wanted) else { return Ok(()) };
    if !turns::is_shared() {
        room += reusable(wanted - room, room);
    }
    if room < wanted {
        let spare = (room + whole).saturating_sub(wanted.max(bytes)) >> 20;
        return Err(shortage(need, whole, format_args!("the system can spare {spare} MB")));
    }
    Ok(())
}

/// Up to `wanted` bytes that the allocator has kept from earlier work, which the system counts as used.
/// They are found by taking them, in pieces that leave other threads half of the `room`.
fn reusable(wanted: u64, room: u64) -> u64 {
    let (piece, mut taken) = ((room / 2).min(16 << 20), Vec::new());
    while piece >= 1 << 20 && taken.len() as u64 * piece < wanted {
        let mut block = Vec::<u8>::new();
        let given = block.try_reserve_exact(piece as usize).is_ok();
        let block = std::hint::black_box(block);
        if !given || system::room().is_none_or(|now| now + piece / 4 < room) {
            break;
        }
        taken.push(block);
    }
    taken.len() as u64 * piece
}

/// Fails if there is too little left even for small allocations.
pub fn check_room(need: &Need) -> Result<()> {
    match system::room() {
        Some(room) if room < HEADROOM && room + reusable(HEADROOM - room, room) < HEADROOM => {
            Err(shortage(need, HEADROOM, format_args!("the system has {} MB left", room >> 20)))
        }
        _ => Ok(()),
    }
}

/// Room for one more thread to start in, if that leaves every claim its own.
pub fn for_thread() -> Option<Claim> {
    let mut claim = Claim::default();
    let Some(room) = system::room() else { return Some(claim) };
    // A hopeless request stays out of the ledger, where it could make another's fail.
    if room < PROMISED.load(SeqCst) + THREAD + HEADROOM {
        return None;
    }
    claim.add(0, THREAD);
    let wanted = PROMISED.load(SeqCst) + HEADROOM;
    system::room().is_none_or(|room| room >= wanted).then_some(claim)
}

#[cfg(unix)]
pub fn clear() {
    ERA.fetch_add(1, SeqCst);
    CLAIMED.store(0, SeqCst);
    PROMISED.store(0, SeqCst);
}
