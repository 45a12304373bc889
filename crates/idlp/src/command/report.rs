//! What goes to standard error, and the exit status.

use std::error::Error as _;
use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use idlp::{Diagnostic, ErrorKind, Severity};

/// Ends a message about a line of a suite or of the input.
pub const GUESSED: &str = "is not UTF-8, and was read as Windows-1252";
pub const SAVE_AS_UTF8: &str = "if its letters are shown wrongly, save the file as UTF-8";
pub const LIMIT_FLAGS: &str = "--max-edges, --timeout and --max-memory set the limits";

/// A later status outranks an earlier one.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Success,
    Miss,
    Limit,
    Error,
}

impl Status {
    pub fn code(self) -> u8 {
        match self {
            Self::Success => 0,
            Self::Miss => 1,
            Self::Error => 2,
            Self::Limit => 3,
        }
    }
}

/// What ends a run early.
pub enum Failure {
    Library(idlp::Error),
    /// Standard output cannot be written.
    Output(io::Error),
    Other(String),
}

impl Failure {
    /// Tells a failure to write from the other errors of [`idlp::Output`].
    pub fn of_output(error: idlp::Error) -> Self {
        match error.source().and_then(|source| source.downcast_ref::<io::Error>()) {
            Some(cause) => Self::Output(io::Error::new(cause.kind(), cause.to_string())),
            None => Self::Library(error),
        }
    }

    pub fn report(self) -> Status {
        match self {
            Self::Output(error) if error.kind() == io::ErrorKind::BrokenPipe => {
                return Status::Success;
            }
            Self::Output(error) => {
                Message::error(format!("cannot write the output: {error}")).print()
            }
            Self::Library(error) if !error.diagnostics().is_empty() => {
                diagnostics(error.diagnostics());
            }
            Self::Library(error) if error.kind() == ErrorKind::Limit => {
                Message::error(error).print();
                return Status::Limit;
            }
            Self::Library(error) => Message::error(error).print(),
            Self::Other(message) => Message::error(message).print(),
        }
        Status::Error
    }
}

impl From<idlp::Error> for Failure {
    fn from(error: idlp::Error) -> Self {
        Self::Library(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Output(error)
    }
}

static QUIET: AtomicBool = AtomicBool::new(false);

pub fn set_quiet(quiet: bool) {
    QUIET.store(quiet, Ordering::Relaxed);
}

pub fn is_quiet() -> bool {
    QUIET.load(Ordering::Relaxed)
}

/// Something to tell the user. `--quiet` drops warnings and notes, with their help.
#[must_use]
#[derive(Clone)]
pub struct Message {
    /// What comes before the text, such as `note: `.
    label: &'static str,
    is_essential: bool,
    place: String,
    text: String,
    help: Vec<String>,
}

impl Message {
    pub fn error(text: impl Display) -> Self {
        Self { is_essential: true, ..Self::new("error: ", text) }
    }

    pub fn warning(text: impl Display) -> Self {
        Self::new("warning: ", text)
    }

    pub fn note(text: impl Display) -> Self {
        Self::new("note: ", text)
    }

    /// The count `?` of a sentence that met a limit, where the output has no room for counts.
    pub fn unfinished(sentence: &str) -> Self {
        Self { is_essential: true, ..Self::new("? : ", idlp::printable(sentence)) }
    }

    fn new(label: &'static str, text: impl Display) -> Self {
        Self {
            label,
            is_essential: false,
            place: String::new(),
            text: text.to_string(),
            help: vec![],
        }
    }

    /// `place` is a file and a line.
    pub fn at(self, place: &str) -> Self {
        Self { place: format!("{place}: "), ..self }
    }

    pub fn help(mut self, help: impl Display) -> Self {
        self.help.push(help.to_string());
        self
    }

    pub fn print(&self) {
        let Self { label, place, text, .. } = self;
        if self.is_essential || !is_quiet() {
            line(format!("{place}{label}{text}"));
            self.help.iter().for_each(|help| line(format!("{place}help: {help}")));
        }
    }
}

/// Writes a line to standard error, even with `--quiet`. A failure has nowhere to be reported.
pub fn line(text: impl Display) {
    let _ = io::stderr().write_all(format!("{text}\n").as_bytes());
}

pub fn takes_colour(stream: &impl IsTerminal) -> bool {
    stream.is_terminal()
        && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty())
        && std::env::var_os("TERM").is_none_or(|value| value != "dumb")
}

/// Shows the first few of each kind, and returns how many those are.
pub fn diagnostics(diagnostics: &[Diagnostic]) -> usize {
    let shown = Diagnostic::abridged(diagnostics);
    all_diagnostics(&shown);
    shown.len()
}

pub fn all_diagnostics(diagnostics: &[Diagnostic]) {
    let colour = takes_colour(&io::stderr());
    for diagnostic in diagnostics {
        if diagnostic.severity() == Severity::Error || !is_quiet() {
            line(format!("{}\n", diagnostic.render(colour).trim_end()));
        }
    }
}

pub fn counted(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}
