//! Turns a shortage of memory into an error, where Rust would abort the calling program.
//!
//! Work [`claim`]s what it will need before it starts. A claim must fit in the process's budget, and
//! in what the system has left beside the claims that are not yet allocated. Long lists are also
//! allocated fallibly, by [`vec`] and [`grow`].
//!
//! There is no lock here for a `fork` to leave held.

mod ledger;
mod system;
#[cfg(test)]
mod tests;
mod turns;

pub use ledger::{Claim, check_room, for_thread};
pub use turns::{Team, calculation};

use super::error::{Error, Result, error};

/// Less than this is neither counted nor checked, until one calculation has asked for as much in all.
const SMALL: u64 = 256 << 10;

/// An allocation this large goes back to the system when it is freed. glibc keeps smaller ones for the
/// thread that made them, where no other calculation can use them.
pub const RETURNED: u64 =
    if cfg!(all(target_os = "linux", target_pointer_width = "64")) { 32 << 20 } else { 4 << 20 };

/// What memory is for, in the words of a message.
pub struct Need {
    /// A plural, as in "the training paths".
    pub what: &'static str,
    /// How to need less, as in "set fewer training_paths".
    pub fix: &'static str,
}

/// The bytes of a table of `T` with these dimensions.
#[inline]
pub fn size<T>(dimensions: &[usize]) -> u64 {
    let bytes = size_of::<T>() as u64;
    dimensions.iter().fold(bytes, |bytes, &count| bytes.saturating_mul(count as u64)).min(1 << 56)
}

/// Sets aside `bytes` for as long as the claim lives. Call [`Claim::settle`] if they stay allocated.
#[inline]
pub fn claim(bytes: u64, need: &Need) -> Result<Claim> {
    if turns::is_due(bytes) { Claim::checked(bytes, 0, need) } else { Ok(Claim::default()) }
}

/// `Vec::with_capacity` that may fail.
#[inline]
pub fn vec<T>(capacity: usize, need: &Need) -> Result<Vec<T>> {
    if size::<T>(&[capacity]) < SMALL {
        return Ok(Vec::with_capacity(capacity));
    }
    let mut list = Vec::new();
    enlarge(&mut list, capacity, need).map(|()| list)
}

/// The same for a list that a claim has counted. The addresses left may still be too scattered for it.
pub fn claimed_vec<T>(capacity: usize, need: &Need) -> Result<Vec<T>> {
    let mut list = Vec::new();
    reserve(&mut list, capacity, need).map(|()| list)
}

/// `to_vec` that may fail.
pub fn copy<T: Copy>(items: &[T], need: &Need) -> Result<Vec<T>> {
    let mut list = vec(items.len(), need)?;
    list.extend_from_slice(items);
    Ok(list)
}

/// `Vec::reserve` that may fail. The list does not count against the budget afterwards.
#[inline]
pub fn grow<T>(list: &mut Vec<T>, additional: usize, need: &Need) -> Result<()> {
    if list.capacity() - list.len() >= additional {
        return Ok(());
    }
    enlarge(list, list.len().saturating_add(additional).max(2 * list.capacity()), need)
}

/// The same for text.
#[inline]
pub fn grow_text(text: &mut String, additional: usize, need: &Need) -> Result<()> {
    if text.capacity() - text.len() >= additional {
        return Ok(());
    }
    let capacity = text.len().saturating_add(additional).max(2 * text.capacity());
    let _claim = claim(capacity as u64, need)?;
    text.try_reserve_exact(capacity - text.len()).map_err(|_| refused(capacity as u64, need))
}

fn enlarge<T>(list: &mut Vec<T>, capacity: usize, need: &Need) -> Result<()> {
    let _claim = claim(size::<T>(&[capacity]), need)?;
    reserve(list, capacity, need)
}

fn reserve<T>(list: &mut Vec<T>, capacity: usize, need: &Need) -> Result<()> {
    list.try_reserve_exact(capacity - list.len()).map_err(|_| refused(size::<T>(&[capacity]), need))
}

fn refused(bytes: u64, need: &Need) -> Error {
    shortage(need, bytes, format_args!("the system refused that"))
}

/// In the child of a `fork`, where the threads that held claims are gone.
#[cfg(unix)]
pub fn forget_other_threads() {
    ledger::clear();
    turns::clear();
}

#[cold]
fn shortage(Need { what, fix }: &Need, bytes: u64, reason: std::fmt::Arguments) -> Error {
    let megabytes = bytes.div_ceil(1 << 20);
    error!(LimitExceeded, "out of memory: {what} need at least {megabytes} MB, and {reason}; {fix}")
        .for_lack_of_memory()
}
