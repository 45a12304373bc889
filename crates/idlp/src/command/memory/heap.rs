//! Huge pages for the heap. Taking its memory in pages of 4 KB costs a short run a sixth of its time.

/// Advises Linux to use huge pages for the first megabytes of this thread's heap. Only what is
/// touched is ever taken.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
#[allow(unsafe_code)]
pub fn advise() {
    /// Just under the largest block that glibc takes from a heap. Two fill the heap of a thread.
    const BLOCK: usize = 31 << 20;
    /// A multiple of every size of page.
    const ALIGNMENT: usize = 64 << 10;

    // SAFETY: both only set thresholds. The padding keeps the heap from shrinking, and so from
    // losing the advice, when the blocks are freed.
    unsafe {
        libc::mallopt(libc::M_MMAP_THRESHOLD, 32 << 20);
        libc::mallopt(libc::M_TOP_PAD, 2 * BLOCK as libc::c_int);
    }
    let mut blocks = [BLOCK; 2].map(Vec::<u8>::with_capacity);
    let [first, second] = blocks.each_mut().map(|block| block.as_mut_ptr());
    // The advice must have no gap where the two meet, or that place gets small pages.
    let is_adjacent =
        (BLOCK..BLOCK + ALIGNMENT).contains(&second.addr().wrapping_sub(first.addr()));
    let length = if is_adjacent { 2 * BLOCK } else { BLOCK } - ALIGNMENT;
    let start = first.wrapping_add(first.align_offset(ALIGNMENT));
    // SAFETY: the range is mapped, and the advice changes none of its bytes.
    unsafe { libc::madvise(start.cast(), length, libc::MADV_HUGEPAGE) };
}

#[cfg(not(all(target_os = "linux", target_env = "gnu")))]
pub fn advise() {}
