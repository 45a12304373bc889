//! The notes on the unknown words of a run.

use std::collections::HashMap;

use idlp::{Grammar, printable};

use super::{Outcome, hint};
use crate::command::report::{self, Message};

/// A hint takes a pass over the lexicon, so only so many words of a sentence get one, and only so
/// many different words of a batch.
const IN_A_SENTENCE: usize = 10;
const IN_A_BATCH: usize = 100;

/// It sees the sentences in their order, so the notes do not depend on the threads.
pub struct UnknownWords<'a> {
    grammar: &'a Grammar,
    is_batch: bool,
    notes: HashMap<String, Message>,
    has_stopped: bool,
}

impl<'a> UnknownWords<'a> {
    pub fn new(grammar: &'a Grammar, is_batch: bool) -> Self {
        Self { grammar, is_batch, notes: HashMap::new(), has_stopped: false }
    }

    /// Puts a note on each unknown word before the other messages.
    pub fn note(&mut self, outcome: &mut Outcome) {
        if report::is_quiet() {
            return;
        }
        let words = outcome.unknown_words.iter().enumerate();
        let notes: Vec<_> = words.map(|(position, word)| self.on(word, position)).collect();
        outcome.messages.splice(..0, notes);
    }

    fn on(&mut self, word: &str, position: usize) -> Message {
        let text = format!("unknown word \"{}\"", printable(word));
        if position >= IN_A_SENTENCE {
            return Message::note(text);
        }
        if let Some(note) = self.notes.get(word) {
            return note.clone();
        }
        if !self.is_batch || self.notes.len() < IN_A_BATCH {
            let note = hint::note(self.grammar, word, text);
            self.notes.insert(word.to_owned(), note.clone());
            return note;
        }
        if std::mem::replace(&mut self.has_stopped, true) {
            return Message::note(text);
        }
        Message::note(text).help(format!(
            "near spellings are sought only for the first {IN_A_BATCH} unknown words"
        ))
    }
}
