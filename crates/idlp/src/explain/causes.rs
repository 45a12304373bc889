//! The causes of a failure, with their places in the grammar.

use std::fmt;
use std::path::Path;

use idlp_explain::{Diagnosis, Fault, Finding, GUESS, Repair, words};
use idlp_render::text::printable;
use idlp_source::lattice::Lattice;
use idlp_source::{Sources, Span, excerpt};

use crate::engine::Compiled;
use crate::{Forest, Grammar, Options};

/// Dropping or swapping words takes a parse for each word, so it is bounded.
const MAX_EDITED_TOKENS: usize = 60;
/// The edges of all those parses together. A sign costs far more than a category.
const EDITING_EDGES: usize = 150_000;
const EDITING_SIGNS: usize = 30_000;

const SHOWN_UNKNOWN_WORDS: usize = 8;

/// What kind of fault a [`Cause`] is; of several faults, the first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum CauseKind {
    /// The grammar lacks a word.
    UnknownWord,
    /// Two values of a feature do not unify.
    Clash,
    /// An LP statement is broken.
    Precedence,
    /// A required daughter is missing.
    MissingDaughter,
    /// A `where` formula is false.
    Condition,
    /// A feature co-occurrence restriction is broken.
    Restriction,
    /// The whole has an analysis, but not as the start category.
    Start,
    /// A feature of a minimalist entry is never checked.
    UncheckedFeature,
    /// Two movers wait for the same licensor.
    ShortestMove,
    /// The sentence parses without one of its words, or with two of them swapped.
    Wording,
    /// In a minimalist grammar, a phrase is neither selected nor adjoined.
    Unattached,
}

/// One fault, or a few, without which the sentence would parse.
#[derive(Clone, Debug)]
pub struct Cause {
    kind: CauseKind,
    faults: usize,
    message: String,
    places: Vec<Place>,
    /// Where each value came from, and the first of the places that show it.
    notes: Vec<(String, usize)>,
}

/// A statement of the grammar. It prints as `file:line: text`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Place {
    file: String,
    line: usize,
    text: String,
}

impl Place {
    fn new(span: Span, sources: &Sources) -> Self {
        let location = sources.location(span);
        Self {
            file: location.file,
            line: location.line,
            text: excerpt(line_at(sources, span), 110),
        }
    }

    /// The file.
    pub fn file(&self) -> &Path {
        Path::new(&self.file)
    }

    /// The line, from 1.
    pub fn line(&self) -> usize {
        self.line
    }
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}: {}", self.file, self.line, self.text)
    }
}

impl Cause {
    pub(super) fn new(repair: &Repair, sources: &Sources) -> Self {
        let message = |finding: &Finding| match finding.places.first() {
            Some(&span) => format!("{} at line {}", finding.message, sources.location(span).line),
            None => finding.message.clone(),
        };
        let (mut places, mut notes) = (Vec::new(), Vec::new());
        for &span in repair.findings.iter().flat_map(|finding| &finding.places) {
            cite(&mut places, Place::new(span, sources));
        }
        for value in repair.findings.iter().flat_map(|finding| finding.values.iter().flatten()) {
            let Some(source) = &value.source else { continue };
            if let Some(name) = &source.name {
                let (first, statement) = (places.len(), Place::new(source.statement, sources));
                let end = if places.contains(&statement) {
                    format!(" at line {}", statement.line)
                } else {
                    String::new()
                };
                notes.push((format!("{} comes from {name}{end}", value.text), first));
                cite(&mut places, statement);
            }
            for &span in source.written.iter().chain(&source.via) {
                cite(&mut places, Place::new(span, sources));
            }
        }
        let kind = match repair.findings[0].fault {
            Fault::Agreement | Fault::Requirement | Fault::Island | Fault::Selection => {
                CauseKind::Clash
            }
            Fault::MissingPhrase | Fault::MissingWord => CauseKind::MissingDaughter,
            Fault::ExtraWord | Fault::SwappedWords => CauseKind::Wording,
            Fault::Unattached => CauseKind::Unattached,
            Fault::Precedence => CauseKind::Precedence,
            Fault::Condition => CauseKind::Condition,
            Fault::Fcr => CauseKind::Restriction,
            Fault::Start => CauseKind::Start,
            Fault::UncheckedFeature => CauseKind::UncheckedFeature,
            Fault::ShortestMove => CauseKind::ShortestMove,
        };
        let messages: Vec<_> = repair.findings.iter().map(message).collect();
        Self { kind, faults: messages.len(), message: messages.join("; and "), places, notes }
    }

    /// What kind of fault it is.
    pub fn kind(&self) -> CauseKind {
        self.kind
    }

    /// The fault in words.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The statements that are involved, and then those that the values in a clash came from.
    pub fn places(&self) -> &[Place] {
        &self.places
    }

    /// The places, under a line for each value that came from elsewhere.
    pub(super) fn write_places(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for index in 0..=self.places.len() {
            for (note, _) in self.notes.iter().filter(|(_, first)| *first == index) {
                writeln!(f, "  {}", printable(note))?;
            }
            if let Some(place) = self.places.get(index) {
                writeln!(f, "    {}", printable(&place.to_string()))?;
            }
        }
        Ok(())
    }

    pub(super) fn is_single(&self) -> bool {
        self.faults == 1
    }
}

/// Adds a place, unless its line is there already.
fn cite(places: &mut Vec<Place>, place: Place) {
    if !places.contains(&place) {
        places.push(place);
    }
}

/// The whole line on which a span starts.
fn line_at(sources: &Sources, span: Span) -> &str {
    let text = sources.files().nth(span.file as usize).map_or("", |(_, text)| text);
    let Some((before, after)) = text.split_at_checked(span.start as usize) else { return "" };
    &text[before.rfind('\n').map_or(0, |end| end + 1)
        ..before.len() + after.find('\n').unwrap_or(after.len())]
}

fn parses(grammar: &Grammar, tokens: &[String], options: &Options) -> bool {
    grammar
        .engine()
        .parse(&Lattice::sentence(tokens), options)
        .result
        .is_ok_and(|parsed| !parsed.count().is_zero())
}

pub(super) fn unknown_words(grammar: &Grammar, forest: &Forest, options: &Options) -> Vec<Cause> {
    let cause = |typed: &String| {
        // A full stop stays on a word only because the word is unknown, so it is not to blame.
        let bare = typed.trim_end_matches(['.', '!', '?']);
        let is_last = forest.tokens().last() == Some(typed);
        let word = if is_last && !options.exact && !bare.is_empty() { bare } else { typed };
        let mut message = format!("the grammar has no word '{word}'");
        if let Some(near) = grammar.near_spelling(word) {
            let respelt =
                forest.tokens().iter().map(|token| if token == typed { near } else { token });
            let respelt: Vec<_> = respelt.map(str::to_owned).collect();
            message += &if parses(grammar, &respelt, options) {
                format!("; with '{near}' the sentence parses")
            } else {
                format!("; did you mean '{near}'?")
            };
        }
        Cause {
            kind: CauseKind::UnknownWord,
            faults: 1,
            message,
            places: Vec::new(),
            notes: Vec::new(),
        }
    };
    forest.unknown_words().iter().take(SHOWN_UNKNOWN_WORDS).map(cause).collect()
}

/// The repairs of the grammar and of the sentence, ranked, and whether every word was dropped
/// and swapped in turn.
pub(super) fn diagnose(
    grammar: &Grammar,
    tokens: &[String],
    options: &Options,
) -> Result<(Diagnosis, bool), crate::Error> {
    let mut diagnosis = match grammar.compiled() {
        Compiled::PhraseStructure(tables) => {
            let with_entries = grammar.engine().tables_for(Some(&Lattice::sentence(tokens)))?;
            let tables = with_entries.as_ref().unwrap_or(tables);
            idlp_chart::explain::diagnose(tables, tokens, &options.limits)
        }
        Compiled::Delphin(signs) => idlp_delphin::diagnose(signs, tokens, &options.limits),
        Compiled::Minimalist(minimalist) => minimalist.diagnose(tokens, &options.limits),
    };
    let (repairs, is_complete) = edits(grammar, tokens, options);
    diagnosis.repairs.extend(repairs);
    diagnosis.rank();
    Ok((diagnosis, is_complete))
}

fn edits(grammar: &Grammar, tokens: &[String], options: &Options) -> (Vec<Repair>, bool) {
    if tokens.len() > MAX_EDITED_TOKENS {
        return (Vec::new(), false);
    }
    let dropped =
        (0..tokens.len()).filter(|&at| at == 0 || tokens[at - 1] != tokens[at]).map(|at| {
            let message = format!(
                "the sentence parses without {} (word {})",
                words(&tokens[at..=at]),
                at + 1
            );
            (Fault::ExtraWord, message, [&tokens[..at], &tokens[at + 1..]].concat())
        });
    let swapped = (1..tokens.len()).map(|at| {
        let mut edited = tokens.to_vec();
        edited.swap(at - 1, at);
        let (new, old) = (words(&edited[at - 1..=at]), words(&tokens[at - 1..=at]));
        (Fault::SwappedWords, format!("the sentence parses with {new} for {old}"), edited)
    });
    let has_signs = matches!(grammar.compiled(), Compiled::Delphin(_));
    let mut edges = if has_signs { EDITING_SIGNS } else { EDITING_EDGES };
    let (mut repairs, mut is_complete) = (Vec::new(), true);
    for (fault, message, edited) in swapped.chain(dropped) {
        if edges == 0 {
            return (repairs, false);
        }
        let options = options.clone().max_edges(edges.min(options.limits.edges));
        let run = grammar.engine().parse(&Lattice::sentence(&edited), &options);
        edges = edges.saturating_sub(run.statistics.edges as usize);
        match run.result {
            Ok(parsed) if parsed.count().is_zero() => {}
            Ok(_) => {
                let findings = vec![Finding::new(fault, message, Vec::new())];
                // A swap keeps every word, so it is the smaller guess.
                let cost = if fault == Fault::SwappedWords { GUESS / 2 } else { GUESS };
                repairs.push(Repair { findings, cost });
            }
            Err(_) => is_complete = false,
        }
    }
    (repairs, is_complete)
}
