//! Keeps secrets out of crash dumps, debuggers and freed memory.

use std::alloc::System;

use zeroizing_alloc::ZeroAlloc;

/// Overwrites every block as it is freed, including the copies that libraries make.
pub type WipingAllocator = ZeroAlloc<System>;

/// The value for a program's `#[global_allocator]`.
pub const WIPING_ALLOCATOR: WipingAllocator = ZeroAlloc(System);

/// Forbids core dumps and, on Linux, other programs of the same user reading this one's memory.
/// Call it before any secret is read. A refusal by the system is no reason to keep the user out of
/// their vault, so it is ignored.
#[allow(unsafe_code)]
pub fn harden_process() {
    #[cfg(unix)]
    // SAFETY: the pointer is to a live `rlimit`.
    unsafe {
        libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
    }
    #[cfg(target_os = "linux")]
    {
        // Crash collectors ignore the limit, and the web view's processes become dumpable again
        // as they start. They do inherit this filter, which leaves all memory out of a dump.
        let _ = std::fs::write("/proc/self/coredump_filter", "0");
        // SAFETY: this request takes one integer and touches no memory.
        unsafe { libc::prctl(libc::PR_SET_DUMPABLE, 0 as libc::c_ulong) };
    }
}

/// Overwrites the stack below the caller, where finished calls have left copies of their values.
#[inline(never)]
pub fn wipe_stack() {
    /// Well within the 1 MiB that the smallest of our threads has.
    const DEPTH: usize = 384 * 1024;
    std::hint::black_box(&mut [0u8; DEPTH]);
}
