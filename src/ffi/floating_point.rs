//! The processor's floating-point settings.
//!
//! Rust assumes the default ones: round to nearest, keep subnormal numbers, and never trap. Hosts in
//! Fortran or Delphi, and libraries built for fast maths, often have others.

pub use processor::Settings;

impl Settings {
    /// Runs `work` under these settings, and then puts back the caller's, with its flags.
    pub fn apply<T>(self, work: impl FnOnce() -> T) -> T {
        let _callers = Restore(Self::current());
        self.install();
        apart(work)
    }
}

struct Restore(Settings);

impl Drop for Restore {
    fn drop(&mut self) {
        self.0.install();
    }
}

/// The compiler moves arithmetic past a change of settings, but not out of a function of its own.
#[inline(never)]
fn apart<T>(work: impl FnOnce() -> T) -> T {
    work()
}

#[cfg(any(target_arch = "x86", target_arch = "x86_64"))]
mod processor {
    use std::arch::asm;

    #[derive(Clone, Copy)]
    pub struct Settings {
        sse: u32,
        /// 32-bit code returns numbers through the x87 unit, and MinGW's maths uses it.
        x87: u16,
        /// The exceptions that it has noted. `None` leaves them, if the settings stay too.
        x87_flags: Option<u16>,
    }

    /// The bits of the x87 status word that `fnclex` clears.
    const FLAGS: u16 = 0x80ff;

    impl Settings {
        pub(crate) const DEFAULT: Self = Self { sse: 0x1f80, x87: 0x037f, x87_flags: None };

        pub fn current() -> Self {
            let mut now = Self::DEFAULT;
            let status: u16;
            // SAFETY: each instruction writes only the place that it is given.
            unsafe {
                asm!("stmxcsr [{}]", "fnstcw [{}]", in(reg) &mut now.sse, in(reg) &mut now.x87);
                asm!("fnstsw ax", out("ax") status);
            };
            Self { x87_flags: Some(status & FLAGS), ..now }
        }

        pub(super) fn install(self) {
            let now = Self::current();
            if self.x87 != now.x87 || self.x87_flags.is_some_and(|own| Some(own) != now.x87_flags) {
                self.install_x87();
            }
            // SAFETY: the value is the default or was read from the register, and Rust does no
            // arithmetic while it is not the default.
            unsafe { asm!("ldmxcsr [{}]", in(reg) &self.sse) };
        }

        fn install_x87(self) {
            let Some(flags @ 1..) = self.x87_flags else {
                // SAFETY: the value is the default or was read from the unit. Its flags are cleared
                // first, as one that is unmasked while raised traps at the next instruction.
                return unsafe { asm!("fnclex", "fldcw [{}]", in(reg) &self.x87) };
            };
            // Flags can be set only with the whole environment, which starts with these two words.
            let mut environment = [0u16; 14];
            // SAFETY: it writes the 28 bytes that it is given.
            unsafe { asm!("fnstenv [{}]", in(reg) &mut environment) };
            (environment[0], environment[2]) = (self.x87, environment[2] & !FLAGS | flags);
            // SAFETY: the settings and flags were read from the unit together, and the rest is unchanged.
            unsafe { asm!("fldenv [{}]", in(reg) &environment) };
        }
    }
}

#[cfg(target_arch = "aarch64")]
mod processor {
    use std::arch::asm;

    #[derive(Clone, Copy)]
    pub struct Settings {
        control: u64,
        flags: u64,
    }

    impl Settings {
        pub(crate) const DEFAULT: Self = Self { control: 0, flags: 0 };

        pub fn current() -> Self {
            let (control, flags);
            // SAFETY: it only reads the registers.
            unsafe { asm!("mrs {}, fpcr", "mrs {}, fpsr", out(reg) control, out(reg) flags) };
            Self { control, flags }
        }

        pub(super) fn install(self) {
            // SAFETY: the values are the default or were read from the registers, and Rust does no
            // arithmetic while they are not the default.
            unsafe {
                asm!("msr fpcr, {}", "msr fpsr, {}", in(reg) self.control, in(reg) self.flags)
            };
        }
    }
}

/// Elsewhere the host must keep to the default settings.
#[cfg(not(any(target_arch = "x86", target_arch = "x86_64", target_arch = "aarch64")))]
mod processor {
    #[derive(Clone, Copy)]
    pub struct Settings;

    impl Settings {
        pub(crate) const DEFAULT: Self = Self;

        pub fn current() -> Self {
            Self
        }

        pub(super) fn install(self) {}
    }
}
