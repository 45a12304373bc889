//! What sentences leave besides their output: a status, messages and statistics.

mod hint;
mod unknown;
pub mod zero_weight;

use std::time::{Duration, Instant};

use idlp::{Count, Error, Grammar, Limit, Options, Statistics};

pub use self::unknown::UnknownWords;
use super::memory;
use super::report::{self, LIMIT_FLAGS, Message, Status};

/// As much as a grammar can tell of a sentence without building a tree.
pub enum Found {
    Count(Count),
    /// Whether there is a parse, from a strategy that only recognises.
    Verdict(bool),
}

impl Found {
    pub fn of(
        grammar: &Grammar,
        sentence: &str,
        options: &Options,
    ) -> Result<(Self, Outcome), Error> {
        if grammar.only_recognises() {
            let result = grammar.recognise(sentence, options)?;
            let outcome = Outcome::parsed(result.statistics(), result.unknown_words());
            return Ok((Self::Verdict(result.is_accepted()), outcome));
        }
        let forest = grammar.parse_with(sentence, options)?;
        let outcome = Outcome::parsed(forest.statistics(), forest.unknown_words());
        Ok((Self::Count(forest.count()), outcome))
    }
}

#[derive(Default)]
pub struct Outcome {
    pub status: Status,
    pub messages: Vec<Message>,
    pub statistics: Statistics,
    /// [`UnknownWords`] adds the messages about them.
    pub unknown_words: Vec<String>,
    /// Parsing is over, so no flag bears on a limit that is met now.
    is_parsed: bool,
}

impl Outcome {
    pub fn parsed(statistics: &Statistics, unknown_words: &[String]) -> Self {
        let (statistics, unknown_words) = (statistics.clone(), unknown_words.to_vec());
        Self { statistics, unknown_words, is_parsed: true, ..Self::default() }
    }

    /// A word is unknown that a wrong guess at the encoding would have changed.
    pub fn lacks_non_ascii(&self) -> bool {
        self.unknown_words.iter().any(|word| !word.is_ascii())
    }

    /// Records a limit, and hands any other error back.
    pub fn meet_limit(&mut self, error: Error) -> Result<(), Error> {
        let Some(statistics) = error.statistics() else { return Err(error) };
        self.statistics = statistics.clone();
        let (limit, mut message) = (error.limit_met(), Message::error(error));
        if limit == Some(Limit::Memory) && memory::is_short() {
            message =
                message.help("`ulimit` or a container bounds the memory, and lowers --max-memory");
        } else if !self.is_parsed && limit.is_some_and(|limit| limit != Limit::Fixed) {
            message = message.help(LIMIT_FLAGS);
        }
        self.fail(Status::Limit, message);
        Ok(())
    }

    pub fn fail(&mut self, status: Status, message: Message) {
        self.status = status;
        self.messages.push(message);
    }

    pub fn note(&mut self, text: String) {
        self.messages.push(Message::note(text));
    }

    pub fn print_messages(&self) {
        self.messages.iter().for_each(Message::print);
    }
}

/// The sum of a run's outcomes.
pub struct Totals {
    pub status: Status,
    sentences: u64,
    statistics: Statistics,
    started: Instant,
    loading: Duration,
}

impl Totals {
    /// Begins the sums once the grammar is loaded.
    pub fn new(started: Instant) -> Self {
        let (status, statistics) = Default::default();
        Self { status, sentences: 0, statistics, started, loading: started.elapsed() }
    }

    pub fn add(&mut self, outcome: &Outcome) {
        self.status = self.status.max(outcome.status);
        self.sentences += 1;
        self.statistics += &outcome.statistics;
    }

    pub fn print_statistics(&self) {
        print_counters(&self.statistics);
        report::line(format!("sentences: {}", self.sentences));
        let parsing = self.statistics.time();
        for (name, time) in
            [("load", self.loading), ("parse", parsing), ("total", self.started.elapsed())]
        {
            report::line(format!("{name} time: {:.3} s", time.as_secs_f64()));
        }
    }
}

pub fn print_counters(statistics: &Statistics) {
    for (name, value) in [("edges", statistics.edges())].into_iter().chain(statistics.counters()) {
        report::line(format!("{name}: {value}"));
    }
}
