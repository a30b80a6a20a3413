//! What the operating system says of memory.
//!
//! It is asked, and not tried: a trial allocation would for a moment take what other threads count on.

#![allow(unsafe_code)]

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

pub use platform::room;

/// The most that all claims may come to: three quarters of the machine's memory, and on 32 bits no
/// more than half of the smallest address space.
pub fn budget() -> u64 {
    static BUDGET: AtomicU64 = AtomicU64::new(0);
    if BUDGET.load(Relaxed) == 0 {
        let most = if usize::BITS < 64 { 1 << 30 } else { 1 << 50 };
        let own = platform::installed().map_or(most, |bytes| bytes / 4 * 3);
        BUDGET.store(own.clamp(1, most), Relaxed);
    }
    BUDGET.load(Relaxed)
}

#[cfg(unix)]
mod platform {
    use std::path::Path;

    fn setting(name: libc::c_int) -> Option<u64> {
        // SAFETY: it only reads a setting.
        u64::try_from(unsafe { libc::sysconf(name) }).ok()
    }

    /// Of the machine or the container. Beyond it no allocation fails, but the process is killed.
    pub fn installed() -> Option<u64> {
        let machine = setting(libc::_SC_PHYS_PAGES)? * setting(libc::_SC_PAGESIZE)?;
        let groups = std::fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
        let read = |file: &Path| std::fs::read_to_string(file).ok();
        Some(container_limit(&groups, read).map_or(machine, |limit| limit.min(machine)))
    }

    /// The least limit of the process's control groups, of either version, and of those above them.
    fn container_limit(groups: &str, read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
        let limit = |line: &str| {
            let (controllers, group) = line.split_once(':')?.1.split_once(":/")?;
            let (root, file) = match controllers {
                "" => ("/sys/fs/cgroup", "memory.max"),
                "memory" => ("/sys/fs/cgroup/memory", "memory.limit_in_bytes"),
                _ => return None,
            };
            let files = Path::new(group).ancestors().map(|at| Path::new(root).join(at).join(file));
            files.filter_map(|file| read(&file)?.trim().parse().ok()).min()
        };
        groups.lines().filter_map(limit).min()
    }

    /// The bytes that the process may still map, if that is limited. It allocates nothing.
    #[cfg(target_os = "linux")]
    pub fn room() -> Option<u64> {
        use std::io::Read;

        let [all, data] = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
            let mut limit = libc::rlimit64 { rlim_cur: u64::MAX, rlim_max: u64::MAX };
            // SAFETY: it writes only the structure that it is given.
            unsafe { libc::getrlimit64(resource, &mut limit) };
            limit.rlim_cur
        });
        let all = if usize::BITS < 64 { all.min(3 << 30) } else { all };
        if all.min(data) == u64::MAX {
            return None;
        }
        let mut text = [0; 256];
        let length = std::fs::File::open("/proc/self/statm").ok()?.read(&mut text).ok()?;
        let (text, page) = (str::from_utf8(&text[..length]).ok()?, setting(libc::_SC_PAGESIZE)?);
        let used = |field: usize| Some(page * text.split(' ').nth(field)?.parse::<u64>().ok()?);
        Some(all.saturating_sub(used(0)?).min(data.saturating_sub(used(5)?)))
    }

    #[cfg(not(target_os = "linux"))]
    pub fn room() -> Option<u64> {
        None
    }

    #[test]
    fn a_container_has_the_least_limit_of_its_groups() {
        let read = |file: &Path| match file.to_str()? {
            "/sys/fs/cgroup/a/b/memory.max" => Some("max\n".into()),
            "/sys/fs/cgroup/a/memory.max" => Some("300\n".into()),
            "/sys/fs/cgroup/memory.max" => Some("500\n".into()),
            "/sys/fs/cgroup/memory/memory.limit_in_bytes" => Some("700\n".into()),
            _ => None,
        };
        assert_eq!(container_limit("0::/a/b\n", read), Some(300));
        assert_eq!(container_limit("0::/\n", read), Some(500));
        assert_eq!(container_limit("5:cpu:/a\n4:memory:/docker/f00\n", read), Some(700));
        assert_eq!(container_limit("5:cpu:/a\n", read), None);
    }
}

#[cfg(windows)]
mod platform {
    /// Windows's `MEMORYSTATUSEX`. Each pair is the total and what is available.
    #[repr(C)]
    #[derive(Default)]
    struct Status {
        length: u32,
        load: u32,
        physical: [u64; 2],
        commit: [u64; 2],
        addresses: [u64; 2],
        reserved: u64,
    }

    #[link(name = "kernel32")]
    unsafe extern "system" {
        fn GlobalMemoryStatusEx(status: *mut Status) -> i32;
    }

    fn status() -> Option<Status> {
        let mut status = Status { length: size_of::<Status>() as u32, ..Status::default() };
        // SAFETY: it writes only the structure that it is given, whose length is set.
        (unsafe { GlobalMemoryStatusEx(&mut status) } != 0).then_some(status)
    }

    pub fn installed() -> Option<u64> {
        Some(status()?.physical[0])
    }

    pub fn room() -> Option<u64> {
        status().map(|status| status.commit[1].min(status.addresses[1]))
    }
}

#[cfg(not(any(unix, windows)))]
mod platform {
    pub fn installed() -> Option<u64> {
        None
    }

    pub fn room() -> Option<u64> {
        None
    }
}
