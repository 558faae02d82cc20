//! Wipes what GTK and WebKit free in this process. Whatever a page sends or is sent passes through
//! their buffers, which Rust's allocator never sees.
//!
//! A program's own functions take the place of the C library's for every library in it.
#![allow(unsafe_code)]

use std::ffi::{CStr, c_char, c_void};

unsafe extern "C" {
    fn __libc_free(block: *mut c_void);
    fn malloc(size: usize) -> *mut c_void;
    fn malloc_usable_size(block: *mut c_void) -> usize;
    fn explicit_bzero(start: *mut c_void, length: usize);
    fn secure_getenv(name: *const c_char) -> *const c_char;
}

/// Tells WebKit and GLib to use `malloc` instead of allocators of their own. They ask before `main`,
/// too early to set a variable. Answering here also leaves the pages' processes their hardened
/// allocator; locking ends those anyway.
#[unsafe(no_mangle)]
unsafe extern "C" fn getenv(name: *const c_char) -> *const c_char {
    // SAFETY: the caller passes a C string.
    unsafe {
        match CStr::from_ptr(name).to_bytes() {
            b"Malloc" => c"1".as_ptr(),
            b"G_SLICE" => c"always-malloc".as_ptr(),
            _ => secure_getenv(name),
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn free(block: *mut c_void) {
    if !block.is_null() {
        // SAFETY: the caller gives up a block from `malloc`, all of which may be written.
        unsafe {
            explicit_bzero(block, malloc_usable_size(block));
            __libc_free(block);
        }
    }
}

#[unsafe(no_mangle)]
unsafe extern "C" fn realloc(block: *mut c_void, size: usize) -> *mut c_void {
    // SAFETY: `block` is null or from `malloc`, and no more is copied than both blocks hold.
    unsafe {
        let held = malloc_usable_size(block);
        if block.is_null() {
            return malloc(size);
        }
        if (held / 2..=held).contains(&size) {
            return block;
        }
        let moved = if size == 0 { std::ptr::null_mut() } else { malloc(size) };
        if !moved.is_null() {
            moved.copy_from_nonoverlapping(block, size.min(held));
        }
        if !moved.is_null() || size == 0 {
            free(block);
        }
        moved
    }
}
