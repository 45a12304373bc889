//! Settings for glibc's heap. Taking memory in pages of 4 KB costs a run up to a fifth of its time,
//! so Linux is advised to use huge pages. Only what is touched is ever taken.

pub use system::{prepare_main, prepare_thread, share};

#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
mod system {
    use libc::c_int;

    const HUGE_PAGE: usize = 2 << 20;
    /// The most that glibc takes from a heap in one block, and not from the system.
    const LARGEST_BLOCK: usize = 32 << 20;
    /// It fits the 64 MB of a thread's heap.
    const THREAD_ROOM: usize = 60 << 20;

    /// Advice holds only for what the heap has already, so it grows by this many bytes at once.
    pub fn prepare_main(room: usize) {
        set(libc::M_MMAP_THRESHOLD, LARGEST_BLOCK);
        set(libc::M_TRIM_THRESHOLD, room);
        set(libc::M_TOP_PAD, room);
        advise(room - HUGE_PAGE);
        set(libc::M_TOP_PAD, room.min(THREAD_ROOM + HUGE_PAGE));
    }

    pub fn prepare_thread() {
        advise(THREAD_ROOM);
    }

    /// Gives all threads one heap, so that each can use what another has freed.
    pub fn share() {
        set(libc::M_ARENA_MAX, 1);
    }

    fn set(option: c_int, value: usize) {
        // SAFETY: it only sets a number.
        unsafe { libc::mallopt(option, c_int::try_from(value).unwrap_or(c_int::MAX)) };
    }

    /// The part of the heap before the next huge page is left unused.
    fn advise(room: usize) {
        // SAFETY: the block is never read or written, and advice changes no bytes. Unlike Rust's
        // allocator, `malloc` may fail without ending the process.
        unsafe {
            let block = libc::malloc(HUGE_PAGE).cast::<u8>();
            if !block.is_null() {
                let skipped = block.align_offset(HUGE_PAGE);
                libc::madvise(block.wrapping_add(skipped).cast(), room, libc::MADV_HUGEPAGE);
                libc::realloc(block.cast(), skipped);
            }
        }
    }
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
mod system {
    pub fn prepare_main(_: usize) {}

    pub fn prepare_thread() {}

    pub fn share() {}
}
