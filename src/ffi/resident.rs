//! Keeps the library in the process once it has been called.
//!
//! Rust's runtime takes keys for thread-local storage, and never gives them back. Each new load would
//! take more, of about a thousand, and leave threads with destructors in code that has gone.

use std::sync::atomic::{AtomicBool, Ordering};

static PINNED: AtomicBool = AtomicBool::new(false);

/// Must come before any use of thread-local storage. Threads that race may each pin, to no harm.
#[inline]
pub fn stay() {
    if !PINNED.load(Ordering::Relaxed) {
        pin();
        PINNED.store(true, Ordering::Relaxed);
    }
}

/// By address, so that it also holds a plug-in that has the static library inside it.
#[cfg(unix)]
#[cold]
fn pin() {
    // SAFETY: the structure may be zero, and its name is used only if it was filled in. NOLOAD runs no code.
    unsafe {
        let mut own: libc::Dl_info = std::mem::zeroed();
        let flags = libc::RTLD_LAZY | libc::RTLD_NOLOAD | libc::RTLD_NODELETE;
        if libc::dladdr(pin as *const libc::c_void, &mut own) != 0
            && libc::dlopen(own.dli_fname, flags).is_null()
        {
            // It is part of the program itself, which should not find this error as its own.
            libc::dlerror();
        }
    }
}

#[cfg(windows)]
#[cold]
fn pin() {
    const PIN: u32 = 1;
    const FROM_ADDRESS: u32 = 4;
    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GetModuleHandleExW(flags: u32, address: *const u16, module: *mut usize) -> i32;
    }
    // SAFETY: the address is only looked up, and the handle has a place to go.
    unsafe { GetModuleHandleExW(PIN | FROM_ADDRESS, pin as *const u16, &mut 0) };
}

#[cfg(not(any(unix, windows)))]
fn pin() {}
