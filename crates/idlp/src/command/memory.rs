//! Living within the memory that the process may have, as under `ulimit -v` or in a container.

mod cgroup;
mod heap;
#[cfg(test)]
mod tests;

use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::OnceLock;

pub use heap::share as share_heap;
pub use system::Allocator;

const MB: usize = 1 << 20;
/// The library's default for one sentence.
const USUAL: usize = 1024 * MB;
/// The address space for each byte that a parser counts: its vectors double as they grow, and the
/// forest is copied out of them while they are alive.
const OVERHEAD: usize = 6;
/// Threads are given up before a sentence's share falls below this.
const LEAST_SHARE: usize = 128 * MB;
/// For the main stack, buffers and messages.
const RESERVE: usize = 16 * MB;
/// A thread's stack, and the arena that malloc reserves for it.
const THREAD: usize = 132 * MB;

pub fn cores() -> usize {
    std::thread::available_parallelism().map_or(1, NonZeroUsize::get)
}

/// A container kills a process that takes too much. Bounding the data, as `ulimit -d` does, makes
/// an allocation fail first. `root` is the root of the file system.
pub fn heed_container(root: &Path) {
    if let Some(room) = cgroup::room(root) {
        // The container also counts page tables, the main stack and the code.
        system::lower_data_bound((room - room / 64).saturating_sub(RESERVE).max(RESERVE));
    }
}

/// Makes allocations faster, in this thread and in those that call [`prepare_thread`].
pub fn prepare_heap() {
    if let Some(room) = spare_room() {
        heap::prepare_main(room);
    }
}

pub fn prepare_thread() {
    if spare_room().is_some() {
        heap::prepare_thread();
    }
}

/// The address space that the heap may reserve ahead, unless a bound leaves none to spare.
fn spare_room() -> Option<usize> {
    let room = system::data_bound().map_or(USUAL, |bound| USUAL.min(bound / 32));
    (room >= 64 * MB && !has_address_bound()).then_some(room)
}

/// Whether `ulimit -v` is set.
pub fn has_address_bound() -> bool {
    system::address_bound().is_some()
}

/// Whether a bound has lowered the default for one sentence.
pub fn is_short() -> bool {
    default_limit() < USUAL
}

/// The bytes for one sentence. They do not depend on `--jobs`, so no result does.
pub fn default_limit() -> usize {
    available().map_or(USUAL, |bytes| {
        let threads = most_threads(LEAST_SHARE).min(cores());
        let share = if threads == 1 { bytes } else { (bytes - THREAD) / threads - THREAD };
        (share / OVERHEAD / MB * MB).clamp(MB, USUAL)
    })
}

/// How many sentences can meet this limit at once. Several also need a thread that reads.
pub fn most_threads(limit: usize) -> usize {
    let each = limit.saturating_mul(OVERHEAD).saturating_add(THREAD);
    available().map_or(usize::MAX, |bytes| (bytes.saturating_sub(THREAD) / each).max(1))
}

/// What was left when it was first asked for.
fn available() -> Option<usize> {
    static AVAILABLE: OnceLock<Option<usize>> = OnceLock::new();
    *AVAILABLE.get_or_init(|| {
        let bounds = [(system::address_bound(), "VmSize:"), (system::data_bound(), "VmData:")];
        let left =
            |(bound, key): (Option<usize>, _)| Some(bound?.saturating_sub(in_use(key) + RESERVE));
        bounds.into_iter().filter_map(left).min()
    })
}

/// The bytes of one kind that are taken, where the system tells.
fn in_use(key: &str) -> usize {
    let size = process_status(key).and_then(|size| size.parse::<usize>().ok());
    size.map_or(0, |kilobytes| kilobytes << 10)
}

/// A value from Linux's report on this process.
pub fn process_status(key: &str) -> Option<String> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    status
        .lines()
        .find_map(|line| line.strip_prefix(key)?.split_whitespace().next())
        .map(str::to_owned)
}

#[cfg(unix)]
#[allow(unsafe_code)]
mod system {
    use std::alloc::{GlobalAlloc, Layout, System};

    const UNBOUNDED: libc::rlimit =
        libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };

    /// `ulimit -v`.
    pub fn address_bound() -> Option<usize> {
        let mut limit = UNBOUNDED;
        // SAFETY: the pointer is to a live value of the right type.
        unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
        bytes(limit)
    }

    /// `ulimit -d`.
    pub fn data_bound() -> Option<usize> {
        bytes(data_limit())
    }

    pub fn lower_data_bound(bytes: usize) {
        let mut limit = data_limit();
        limit.rlim_cur = limit.rlim_cur.min(bytes as libc::rlim_t);
        // SAFETY: the pointer is to a live value of the right type.
        unsafe { libc::setrlimit(libc::RLIMIT_DATA, &limit) };
    }

    fn data_limit() -> libc::rlimit {
        let mut limit = UNBOUNDED;
        // SAFETY: the pointer is to a live value of the right type.
        unsafe { libc::getrlimit(libc::RLIMIT_DATA, &mut limit) };
        limit
    }

    fn bytes(limit: libc::rlimit) -> Option<usize> {
        usize::try_from(limit.rlim_cur).ok().filter(|_| limit.rlim_cur != libc::RLIM_INFINITY)
    }

    /// The system's allocator, but a failure is a limit, with a message, and not an abort.
    pub struct Allocator;

    #[inline(always)]
    fn granted(block: *mut u8) -> *mut u8 {
        const MESSAGE: &str = "error: out of memory: the system refuses to give more\n\
            help: raise `ulimit -v` or the container's limit, or lower --max-memory or --jobs\n";
        if block as usize == 0 {
            // SAFETY: the bytes are static, and neither call allocates or unwinds.
            unsafe {
                libc::write(libc::STDERR_FILENO, MESSAGE.as_ptr().cast(), MESSAGE.len());
                libc::_exit(3);
            }
        }
        block
    }

    // SAFETY: each call is passed on to `System` as it is.
    unsafe impl GlobalAlloc for Allocator {
        #[inline(always)]
        unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
            granted(unsafe { System.alloc(layout) })
        }

        #[inline(always)]
        unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
            granted(unsafe { System.alloc_zeroed(layout) })
        }

        #[inline(always)]
        unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
            granted(unsafe { System.realloc(block, layout, size) })
        }

        #[inline(always)]
        unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
            unsafe { System.dealloc(block, layout) }
        }
    }
}

#[cfg(not(unix))]
mod system {
    pub use std::alloc::System as Allocator;

    pub fn address_bound() -> Option<usize> {
        None
    }

    pub fn data_bound() -> Option<usize> {
        None
    }

    pub fn lower_data_bound(_: usize) {}
}
