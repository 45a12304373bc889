//! Long work that Ctrl-C can stop.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

const SIGNAL_PERIOD: Duration = Duration::from_millis(50);
const STACK: usize = 8 << 20;

/// The flag that tells abandoned work to stop.
pub type Cancel = Arc<AtomicBool>;

/// Waits for `work` without the GIL. Python handles signals only on its main thread, so the work
/// goes to another. There is no pool, which would not survive a `fork`.
pub fn interruptible<T: Send + 'static>(
    py: Python<'_>,
    cancel: &Cancel,
    work: impl FnOnce() -> T + Send + 'static,
) -> PyResult<T> {
    let (sender, mut receiver) = mpsc::channel();
    thread::Builder::new().stack_size(STACK).spawn(move || drop(sender.send(work())))?;
    loop {
        let receiver = &mut receiver;
        match py.detach(move || receiver.recv_timeout(SIGNAL_PERIOD)) {
            Ok(result) => return Ok(result),
            Err(RecvTimeoutError::Timeout) => {
                py.check_signals().inspect_err(|_| cancel.store(true, Ordering::Relaxed))?;
            }
            Err(RecvTimeoutError::Disconnected) => {
                return Err(PyRuntimeError::new_err("idlp has met a bug of its own"));
            }
        }
    }
}

/// The next item of an iterator that heeds `cancel`.
pub fn next<I>(py: Python<'_>, cancel: &Cancel, items: &Arc<Mutex<I>>) -> PyResult<Option<I::Item>>
where
    I: Iterator<Item: Send> + Send + 'static,
{
    let items = Arc::clone(items);
    interruptible(py, cancel, move || items.lock().expect("no earlier step has panicked").next())
}

/// Maps the items on several threads, and keeps their order. No item is begun once `is_last` has
/// held for a result, so the results are those of a prefix that includes it.
pub fn map_in_parallel<T: Sync, U: Send>(
    items: &[T],
    threads: usize,
    map: impl Fn(&T) -> U + Sync,
    is_last: impl Fn(&U) -> bool + Sync,
) -> Vec<U> {
    let next = AtomicUsize::new(0);
    let results = Mutex::new(Vec::with_capacity(items.len()));
    let work = || {
        loop {
            let index = next.fetch_add(1, Ordering::Relaxed);
            let Some(result) = items.get(index).map(&map) else { return };
            if is_last(&result) {
                next.fetch_max(items.len(), Ordering::Relaxed);
            }
            results.lock().expect("pushing does not panic").push((index, result));
        }
    };
    thread::scope(|scope| {
        for _ in 1..threads.min(items.len()) {
            // If the system refuses a thread, the others do its share.
            if thread::Builder::new().stack_size(STACK).spawn_scoped(scope, work).is_err() {
                break;
            }
        }
        work();
    });
    let mut results = results.into_inner().expect("pushing does not panic");
    results.sort_unstable_by_key(|&(index, _)| index);
    results.into_iter().map(|(_, result)| result).collect()
}
