//! Handles. Each is a key into a table, and is never dereferenced.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Arc, PoisonError, RwLock};

use super::status::{BERM_INVALID_HANDLE, Failure, Outcome};
use crate::{Book, Curve, Input, Market, Model, Pricer, Report, Trade, Vols};

/// Discount factors from a valuation date on.
pub struct berm_curve;
/// Volatility quotes.
pub struct berm_vols;
/// A list of exercise rights, with the swap or bond that they cancel if there is one.
pub struct berm_trade;
/// The dynamics of rates, on one curve or two.
pub struct berm_model;
/// A numerical method and its settings.
pub struct berm_pricer;
/// Named tables of numbers, and warnings.
pub struct berm_result;
/// Cells under headings: trades, curves, quotes or scenarios.
pub struct berm_table;
/// Named curves and volatilities, with past fixings.
pub struct berm_market;
/// A table of trades, with the market that prices it.
pub struct berm_book;

pub enum Object {
    Curve(Curve),
    Vols(Vols),
    Trade(Trade),
    Model(Model),
    Pricer(Pricer),
    Result(Arc<Report>),
    Table(Arc<Input>),
    Market(Arc<Market>),
    Book(Book),
}

/// Ties a C type to the object behind it.
pub trait Handle {
    type Value: Clone;
    const NAME: &str;
    fn wrap(value: Self::Value) -> Object;
    fn unwrap(object: &Object) -> Option<&Self::Value>;
}

macro_rules! handles {
    ($($handle:ident: $variant:ident($value:ty)),*) => {
        $(impl Handle for $handle {
            type Value = $value;
            const NAME: &str = stringify!($handle);
            fn wrap(value: $value) -> Object {
                Object::$variant(value)
            }
            fn unwrap(object: &Object) -> Option<&$value> {
                if let Object::$variant(value) = object { Some(value) } else { None }
            }
        })*
        impl Object {
            fn name(&self) -> &str {
                match self { $(Self::$variant(_) => $handle::NAME),* }
            }
        }
    };
}

handles!(
    berm_curve: Curve(Curve),
    berm_vols: Vols(Vols),
    berm_trade: Trade(Trade),
    berm_model: Model(Model),
    berm_pricer: Pricer(Pricer),
    berm_result: Result(Arc<Report>),
    berm_table: Table(Arc<Input>),
    berm_market: Market(Arc<Market>),
    berm_book: Book(Book)
);

/// A lock to each cache line, so that threads seldom wait for one another.
#[repr(align(64))]
struct Shard(RwLock<BTreeMap<usize, Object>>);

static SHARDS: [Shard; 64] = [const { Shard(RwLock::new(BTreeMap::new())) }; 64];
static ISSUED: AtomicUsize = AtomicUsize::new(1);

fn shard(key: usize) -> &'static RwLock<BTreeMap<usize, Object>> {
    &SHARDS[key % SHARDS.len()].0
}

/// While this lives, no other thread is inside the table.
#[cfg(unix)]
pub type Frozen = Vec<std::sync::RwLockWriteGuard<'static, BTreeMap<usize, Object>>>;

#[cfg(unix)]
pub fn freeze() -> Frozen {
    SHARDS.iter().map(|shard| shard.0.write().unwrap_or_else(PoisonError::into_inner)).collect()
}

pub fn insert<H: Handle>(value: H::Value) -> *mut H {
    loop {
        // An odd multiplier visits every key once, and scatters them so that a guess misses.
        let key =
            ISSUED.fetch_add(1, Ordering::Relaxed).wrapping_mul(0x9e37_79b9_7f4a_7c15_u64 as usize);
        let mut objects = shard(key).write().unwrap_or_else(PoisonError::into_inner);
        // Only 32 bits can come round to a key that is still in use.
        if key != 0 && !objects.contains_key(&key) {
            objects.insert(key, H::wrap(value));
            return std::ptr::without_provenance_mut(key);
        }
    }
}

/// A clone, which stays alive if another thread frees the handle.
pub fn get<H: Handle>(name: &str, handle: *const H) -> Outcome<H::Value> {
    let objects = shard(handle.addr()).read().unwrap_or_else(PoisonError::into_inner);
    let object = objects.get(&handle.addr());
    object.and_then(H::unwrap).cloned().ok_or_else(|| invalid(name, handle, object))
}

/// `None` for NULL.
pub fn optional<H: Handle>(name: &str, handle: *const H) -> Outcome<Option<H::Value>> {
    (!handle.is_null()).then(|| get(name, handle)).transpose()
}

pub fn free<H: Handle>(name: &str, handle: *mut H) -> Outcome {
    let mut objects = shard(handle.addr()).write().unwrap_or_else(PoisonError::into_inner);
    let object = objects.get(&handle.addr());
    if object.and_then(H::unwrap).is_none() && !handle.is_null() {
        return Err(invalid(name, handle, object));
    }
    let removed = objects.remove(&handle.addr());
    // A large object takes time to drop, which need not hold the lock.
    drop((objects, removed));
    Ok(())
}

#[cold]
fn invalid<H: Handle>(name: &str, handle: *const H, found: Option<&Object>) -> Failure {
    let what = match found {
        Some(object) => format!("is a {}", object.name()),
        None if handle.is_null() => "is NULL".into(),
        None => format!("({handle:p}) has been freed, or never was a handle"),
    };
    Failure {
        status: BERM_INVALID_HANDLE,
        message: format!("{name} {what}; pass a live {}", H::NAME),
    }
}
