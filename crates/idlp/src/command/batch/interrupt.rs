//! Ctrl-C in a batch. It ends the process at once, but lets a write that has begun finish.

use std::io::{self, Write};
use std::sync::atomic::AtomicBool;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::{Arc, LazyLock};

use signal_hook::consts::SIGINT;

static IS_INTERRUPTED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);
/// No write is under way.
static MAY_END: LazyLock<Arc<AtomicBool>> = LazyLock::new(|| Arc::new(true.into()));
static HAS_BAR: AtomicBool = AtomicBool::new(false);

/// Says whether a progress bar must be wiped from the terminal.
pub fn set_has_bar(has_bar: bool) {
    HAS_BAR.store(has_bar, SeqCst);
}

/// Runs a write that Ctrl-C must not cut short. Only the main thread calls it.
pub fn deferred<T>(write: impl FnOnce() -> T) -> T {
    MAY_END.store(false, SeqCst);
    end_if_interrupted();
    let result = write();
    MAY_END.store(true, SeqCst);
    end_if_interrupted();
    result
}

/// Dies of the signal itself, so that a shell's loop stops too.
fn end_if_interrupted() {
    if IS_INTERRUPTED.load(SeqCst) {
        // The lock keeps the bar from being drawn again.
        let mut terminal = HAS_BAR.load(SeqCst).then(|| io::stderr().lock());
        if let Some(terminal) = &mut terminal {
            let _ = terminal.write_all(b"\r\x1b[2K");
        }
        let _ = signal_hook::low_level::emulate_default_handler(SIGINT);
    }
}

#[cfg(unix)]
pub fn install() -> io::Result<()> {
    use std::thread;
    use std::time::{Duration, Instant};

    use signal_hook::{consts::SIGXFSZ, flag, iterator::Signals};

    use crate::command::memory;

    /// How long a write is waited for: nobody may be reading the pipe.
    const GRACE: Duration = Duration::from_secs(2);

    // A write past `ulimit -f` then fails as on a full disk, and leaves no draft behind.
    flag::register(SIGXFSZ, Arc::default())?;
    // A shell shields its background jobs by starting them with the signal ignored.
    let ignored =
        memory::process_status("SigIgn:").and_then(|mask| u64::from_str_radix(&mask, 16).ok());
    if ignored.is_some_and(|mask| mask & (1 << (SIGINT - 1)) != 0) {
        return Ok(());
    }
    flag::register(SIGINT, IS_INTERRUPTED.clone())?;
    let mut signals = Signals::new([SIGINT])?;
    let watch = move || {
        signals.forever().next();
        let deadline = Instant::now() + GRACE;
        while !MAY_END.load(SeqCst) && Instant::now() < deadline {
            thread::sleep(Duration::from_millis(5));
        }
        end_if_interrupted();
    };
    // Under `ulimit -v` a thread would take address space that the parser counts on.
    if memory::has_address_bound() || thread::Builder::new().spawn(watch).is_err() {
        flag::register_conditional_default(SIGINT, MAY_END.clone())?;
    }
    Ok(())
}

#[cfg(not(unix))]
pub fn install() -> io::Result<()> {
    Ok(())
}
