//! How much memory a program takes from the system, and when.

/// For a program that ends soon. Opening a large vault otherwise grows each thread's heap a page
/// at a time, and every step stops the other threads.
#[allow(unsafe_code)]
pub fn grow_in_large_steps() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it takes two integers and touches no memory.
    unsafe {
        libc::mallopt(libc::M_TOP_PAD, 8 << 20);
    }
}

/// Gives up what the web engine keeps after its last view is gone. Call it only while there is none.
pub fn give_back() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    {
        linux::end_network_process();
        linux::trim_heap();
        linux::unmap_idle_code();
    }
}

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
mod linux {
    use std::fs;

    use libc::{c_int, c_void, dl_phdr_info};

    /// WebKit has no call to end this child, and starts a new one for the next view.
    pub fn end_network_process() {
        let threads = fs::read_dir("/proc/self/task").into_iter().flatten().flatten();
        let children =
            threads.filter_map(|thread| fs::read_to_string(thread.path().join("children")).ok());
        for child in children.collect::<String>().split_whitespace() {
            let name = fs::read_to_string(format!("/proc/{child}/comm")).unwrap_or_default();
            if let Ok(pid) = child.parse()
                && name.starts_with("WebKitNetwork")
            {
                // SAFETY: it takes two integers and touches no memory.
                unsafe { libc::kill(pid, libc::SIGTERM) };
            }
        }
    }

    pub fn trim_heap() {
        // SAFETY: it releases only blocks that are already free.
        unsafe { libc::malloc_trim(0) };
    }

    /// Lets go of the code that was read to draw a window. It stays in the system's file cache
    /// until the room is needed, as if the program had ended.
    pub fn unmap_idle_code() {
        // SAFETY: the callback has the signature asked for, and ignores the data pointer.
        unsafe { libc::dl_iterate_phdr(Some(unmap_library), std::ptr::null_mut()) };
    }

    unsafe extern "C" fn unmap_library(
        library: *mut dl_phdr_info,
        _: usize,
        _: *mut c_void,
    ) -> c_int {
        // SAFETY: the loader passes a valid description and keeps the library loaded meanwhile. A
        // segment that was never writable equals its file, from which the next access reads it again.
        unsafe {
            let page = libc::sysconf(libc::_SC_PAGESIZE) as usize;
            let dl_phdr_info { dlpi_addr: base, dlpi_phdr, dlpi_phnum, .. } = *library;
            for segment in std::slice::from_raw_parts(dlpi_phdr, dlpi_phnum.into()) {
                let start = base.wrapping_add(segment.p_vaddr) as usize;
                let end = (start + segment.p_filesz as usize) / page * page;
                let start = start.next_multiple_of(page);
                if segment.p_type == libc::PT_LOAD
                    && segment.p_flags & libc::PF_W == 0
                    && start < end
                {
                    libc::madvise(start as *mut c_void, end - start, libc::MADV_DONTNEED);
                }
            }
        }
        0
    }
}
