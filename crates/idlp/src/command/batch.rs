//! Runs a stream of sentences on many threads, and keeps their output in order.
//!
//! A reader thread gives each item a channel of its own, and queues the receiving ends in input
//! order. Workers write into those channels, and the main thread drains one after another. Every
//! channel is bounded, so memory is too, however long the input or the output of one item.

mod input;
pub mod interrupt;
mod whole_lines;

use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, RecvTimeoutError, SyncSender, sync_channel};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

pub use self::input::{Input, Line};
use self::whole_lines::WholeLines;
use super::memory;
use super::report::{Failure, Message};

/// How many items the workers may be ahead of a slow one.
const WINDOW: usize = 4096;
/// The bytes that a worker collects before it hands them on. An item holds about two such pieces.
const PIECE: usize = 8 << 10;
/// The main thread lets results pile up this long. To be woken for each would cost a worker its core.
const DOZE: Duration = Duration::from_millis(2);
const MAX_THREADS: usize = 256;
/// A run that is over sooner shows no progress bar.
const PATIENCE: Duration = Duration::from_millis(300);

/// Calls `work` on each item, and then `finish` on its result, in the order of the items.
pub fn run<T: Send + 'static, R: Send + 'static>(
    console: &mut Console,
    jobs: usize,
    items: impl Iterator<Item = Result<T, Failure>> + Send + 'static,
    work: impl Fn(T, &mut dyn Write) -> Result<R, Failure> + Send + Sync + 'static,
    mut finish: impl FnMut(&mut Console, R) -> Result<(), Failure>,
) -> Result<(), Failure> {
    interrupt::install()
        .map_err(|error| Failure::Other(format!("cannot handle Ctrl-C: {error}")))?;
    let (least, most) = items.size_hint();
    console.start_progress(most.filter(|&most| most == least));
    let mut done = |console: &mut Console, result| {
        finish(console, result)?;
        console.advance();
        Ok::<(), Failure>(())
    };
    let threads = jobs.min(MAX_THREADS).min(most.unwrap_or(usize::MAX));
    if threads <= 1 {
        for item in items {
            let result = work(item?, console)?;
            done(console, result)?;
            console.flush()?;
        }
    } else {
        let queue = spawn(threads, items, work)?;
        let mut may_doze = true;
        while let Some(pieces) = console.wait_for(&queue, false)? {
            let mut written = 0;
            loop {
                match console.wait_for(&pieces, may_doze && written == 0)? {
                    Some(Piece::Output(bytes)) => {
                        written += bytes.len();
                        console.write_all(&bytes)?;
                    }
                    Some(Piece::Done(result)) => break done(console, result?)?,
                    None => return Err(Failure::Other("a worker thread died".to_owned())),
                }
            }
            // A worker with more to write would have to wait for the end of the doze.
            may_doze = written < PIECE;
        }
    }
    console.stop_progress();
    Ok(console.flush()?)
}

enum Piece<R> {
    Output(Vec<u8>),
    Done(Result<R, Failure>),
}

/// Nobody joins these threads: after a failure, the exit must not wait for input or a slow parse.
fn spawn<T: Send + 'static, R: Send + 'static>(
    threads: usize,
    items: impl Iterator<Item = Result<T, Failure>> + Send + 'static,
    work: impl Fn(T, &mut dyn Write) -> Result<R, Failure> + Send + Sync + 'static,
) -> Result<Receiver<Receiver<Piece<R>>>, Failure> {
    let no_thread = |cause: String| Failure::Other(format!("cannot start a thread: {cause}"));
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads);
    let pool = pool.start_handler(|_| memory::prepare_thread()).build();
    let pool = pool.map_err(|error| no_thread(error.to_string()))?;
    let (queue, queued) = sync_channel(WINDOW);
    let work = Arc::new(work);
    let read = move || {
        for item in items {
            let (sender, receiver) = sync_channel(2);
            if queue.send(receiver).is_err() {
                return;
            }
            let work = Arc::clone(&work);
            // First in, first out: the item that the main thread waits for always has a worker.
            pool.spawn_fifo(move || {
                let mut out = BufWriter::with_capacity(PIECE, PieceWriter(&sender));
                let result = item.and_then(|item| work(item, &mut out));
                // Either fails only if the main thread has stopped listening.
                if out.flush().is_ok() {
                    let _ = sender.send(Piece::Done(result));
                }
            });
        }
    };
    std::thread::Builder::new().spawn(read).map_err(|error| no_thread(error.to_string()))?;
    Ok(queued)
}

struct PieceWriter<'a, R>(&'a SyncSender<Piece<R>>);

impl<R> Write for PieceWriter<'_, R> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let piece = &bytes[..bytes.len().min(PIECE)];
        self.0.send(Piece::Output(piece.to_vec())).map_err(|_| io::ErrorKind::BrokenPipe)?;
        Ok(piece.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Standard output, standard error and the progress bar, kept out of each other's way.
pub struct Console {
    out: WholeLines,
    out_is_terminal: bool,
    progress: Option<Progress>,
}

struct Progress {
    total: Option<usize>,
    done: u64,
    /// When something was last written to the terminal.
    quiet_since: Instant,
    bar: Option<ProgressBar>,
}

impl Console {
    pub fn new() -> Self {
        let out = WholeLines::default();
        Self { out, out_is_terminal: io::stdout().is_terminal(), progress: None }
    }

    /// Lets the run go on when the reader closes the pipe, for work that is more than its output.
    pub fn outlive_reader(&mut self) {
        self.out.outlives_reader = true;
    }

    /// Writes to standard error, after all the output so far.
    pub fn print_messages(&mut self, messages: &[Message]) -> io::Result<()> {
        if !messages.is_empty() {
            self.out.flush()?;
            self.hide_bar();
            messages.iter().for_each(Message::print);
        }
        Ok(())
    }

    /// Receives a message, and shows what there is so far if that takes a noticeable time.
    fn wait_for<M>(&mut self, channel: &Receiver<M>, may_doze: bool) -> io::Result<Option<M>> {
        if let Ok(message) = channel.try_recv() {
            return Ok(Some(message));
        }
        if may_doze {
            std::thread::sleep(DOZE);
        }
        match channel.recv_timeout(Duration::from_millis(2)) {
            Ok(message) => Ok(Some(message)),
            Err(RecvTimeoutError::Disconnected) => Ok(None),
            Err(RecvTimeoutError::Timeout) => self.out.send_lines().map(|()| channel.recv().ok()),
        }
    }

    fn start_progress(&mut self, total: Option<usize>) {
        if io::stderr().is_terminal() && total != Some(1) {
            self.progress =
                Some(Progress { total, done: 0, quiet_since: Instant::now(), bar: None });
        }
    }

    fn advance(&mut self) {
        let Some(progress) = &mut self.progress else { return };
        progress.done += 1;
        if progress.bar.is_none() && progress.quiet_since.elapsed() > PATIENCE {
            let (bar, template) = match progress.total {
                Some(total) => (ProgressBar::new(total as u64), "{bar:40} {pos}/{len} sentences"),
                None => (ProgressBar::new_spinner(), "{spinner} {pos} sentences"),
            };
            progress.bar = ProgressStyle::with_template(template).ok().map(|s| bar.with_style(s));
        }
        if let Some(bar) = &progress.bar {
            interrupt::set_has_bar(true);
            bar.set_position(progress.done);
        }
    }

    fn stop_progress(&mut self) {
        self.hide_bar();
        self.progress = None;
    }

    /// Text that scrolls past shows progress well enough, so the bar waits for a pause.
    fn hide_bar(&mut self) {
        if let Some(progress) = &mut self.progress {
            progress.quiet_since = Instant::now();
            if let Some(bar) = progress.bar.take() {
                bar.finish_and_clear();
                interrupt::set_has_bar(false);
            }
        }
    }
}

impl Write for Console {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.out_is_terminal {
            self.hide_bar();
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
