//! A C program's handles and arguments, and what it may expect of every call.

use std::ffi::{CStr, CString};
use std::ptr;

use bermudan_fuzz::{Draw, check_message};

use crate::header::*;

pub const OK: i32 = 0;
const INVALID_HANDLE: i32 = 2;
pub const BUFFER_TOO_SMALL: i32 = 3;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Curve,
    Vols,
    Trade,
    Model,
    Pricer,
    Result,
    Table,
    Market,
    Book,
}

const KINDS: [(Kind, unsafe extern "C" fn(Handle) -> i32); 9] = [
    (Kind::Curve, berm_curve_free),
    (Kind::Vols, berm_vols_free),
    (Kind::Trade, berm_trade_free),
    (Kind::Model, berm_model_free),
    (Kind::Pricer, berm_pricer_free),
    (Kind::Result, berm_result_free),
    (Kind::Table, berm_table_free),
    (Kind::Market, berm_market_free),
    (Kind::Book, berm_book_free),
];

pub struct Host<'a> {
    pub draw: Draw<'a>,
    live: Vec<(Kind, Handle)>,
    freed: Vec<Handle>,
    /// Whatever a pointer that was given out points to.
    kept: Vec<Box<dyn std::any::Any>>,
    /// Whether the call that is being made has a handle that it must refuse.
    has_bad_handle: bool,
}

impl<'a> Host<'a> {
    pub fn new(draw: Draw<'a>) -> Self {
        Self { draw, live: Vec::new(), freed: Vec::new(), kept: Vec::new(), has_bad_handle: false }
    }

    /// Usually the newest of the kind.
    pub fn handle(&mut self, kind: Kind) -> Handle {
        let newest_first = self.live.iter().rev();
        let right: Vec<Handle> =
            newest_first.filter(|own| own.0 == kind).map(|own| own.1).collect();
        let handle = match self.draw.below(64) {
            index @ ..61 if !right.is_empty() => right[index / 8 % right.len()],
            61 if !self.live.is_empty() => self.draw.pick(&self.live).1,
            62 if !self.freed.is_empty() => self.draw.pick(&self.freed),
            _ => ptr::without_provenance_mut(self.draw.any::<usize>() | 1),
        };
        self.has_bad_handle |= !right.contains(&handle);
        handle
    }

    pub fn optional(&mut self, kind: Kind) -> Handle {
        if self.draw.any() { self.handle(kind) } else { ptr::null_mut() }
    }

    /// Seldom NULL.
    pub fn array<T: 'static>(&mut self, items: Vec<T>) -> *const T {
        let items = items.into_boxed_slice();
        let first = items.as_ptr();
        self.kept.push(Box::new(items));
        if self.draw.any::<u8>() == 255 { ptr::null() } else { first }
    }

    pub fn text(&mut self, text: String) -> Text {
        let text = CString::new(text.replace('\0', "")).unwrap();
        self.array(text.into_bytes_with_nul()).cast()
    }

    pub fn options(&mut self, topic: &str, required: &[&str]) -> Text {
        let options = self.draw.options(topic, required);
        self.text(options)
    }

    /// Usually `usual`, and otherwise up to a dozen.
    pub fn count(&mut self, usual: usize) -> usize {
        match self.draw.below(32) {
            ..19 => usual,
            other => other - 19,
        }
    }

    pub fn numbers(&mut self, count: usize, usual: f64) -> *const f64 {
        let numbers = self.draw.numbers(count, usual);
        self.array(numbers)
    }

    pub fn times(&mut self, count: usize, step: f64) -> *const f64 {
        let times = self.draw.times(count, step);
        self.array(times)
    }

    pub fn dates(&mut self, count: usize, start: i32) -> *const i32 {
        let dates = self.draw.dates(count, start);
        self.array(dates)
    }

    pub fn maybe<T>(&mut self, array: impl FnOnce(&mut Self) -> *const T) -> *const T {
        if self.draw.any() { array(self) } else { ptr::null() }
    }

    /// A failure has a message, and is never a fault of the library. Returns whether it succeeded.
    pub fn check(&mut self, status: i32) -> bool {
        assert!(!(std::mem::take(&mut self.has_bad_handle) && status == OK), "a bad handle passed");
        if status != OK {
            // SAFETY: it is never NULL, and is valid until the next failure.
            check_message(unsafe { CStr::from_ptr(berm_last_error()) }.to_str().unwrap());
        }
        status == OK
    }

    /// A call writes a new handle if it succeeds, and nothing if it fails.
    pub fn make(&mut self, kind: Kind, call: impl FnOnce(&mut Self, *mut Handle) -> i32) {
        let mut made = ptr::null_mut();
        let status = call(self, &raw mut made);
        assert_eq!(self.check(status), !made.is_null());
        assert!(!self.freed.contains(&made) && self.live.iter().all(|own| own.1 != made));
        self.live.extend((status == OK).then_some((kind, made)));
    }

    /// A call writes a finite number if it succeeds, and nothing if it fails.
    pub fn number(&mut self, call: impl FnOnce(&mut Self, *mut f64) -> i32) {
        const UNWRITTEN: f64 = -1.234_567e-123;
        let mut number = UNWRITTEN;
        let status = call(self, &raw mut number);
        assert!(self.check(status) == (number != UNWRITTEN) && number.is_finite(), "{number}");
    }

    pub fn free(&mut self) {
        let (kind, free) = self.draw.pick(&KINDS);
        let handle = self.handle(kind);
        let is_bad = std::mem::take(&mut self.has_bad_handle);
        // SAFETY: any value may be passed as a handle.
        let status = unsafe { free(handle) };
        assert_eq!(status, if is_bad { INVALID_HANDLE } else { OK });
        if !is_bad {
            self.live.retain(|own| own.1 != handle);
            self.freed.push(handle);
        }
    }
}

impl Drop for Host<'_> {
    fn drop(&mut self) {
        for &(kind, handle) in &self.live {
            // SAFETY: any value may be passed as a handle.
            assert_eq!(unsafe { KINDS[kind as usize].1(handle) }, OK);
        }
    }
}
