//! Settings for the C library's allocator.

/// Has freed memory reused by any thread, and large blocks given back to the system. Call it before starting a thread.
///
/// By default glibc gives each thread an arena of its own, and after the first large block is freed, keeps blocks of
/// that size in the arenas too (mallopt(3)). An editor would then hold the checker's peak once for each thread that
/// had run it: 19 MB in a file of 6,400 lines.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
pub fn keep_heap_small() {
    const LARGE_BLOCK_BYTES: libc::c_int = 64 << 10;
    // SAFETY: `mallopt` takes two integers, and no other thread is using the allocator yet.
    unsafe {
        libc::mallopt(libc::M_ARENA_MAX, 1);
        libc::mallopt(libc::M_MMAP_THRESHOLD, LARGE_BLOCK_BYTES);
    }
}

/// Other allocators have no such settings.
#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn keep_heap_small() {}
