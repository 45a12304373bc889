//! Why a sentence has no parse, or where its parses differ.

mod ambiguity;
mod causes;

use std::fmt;

use idlp_explain::Fragment;
use idlp_render::text::printable;

use self::ambiguity::Choice;
pub use self::causes::{Cause, CauseKind, Place};
use crate::engine::Compiled;
use crate::{Count, Error, Grammar, Options};

/// The causes, and the points of ambiguity, that fit on one screen.
const SHOWN_CAUSES: usize = 3;
const SHOWN_CHOICES: usize = 5;
const SHOWN_PIECES: usize = 12;

/// What [`Grammar::explain`] found. It prints as `idlp explain` shows it.
#[derive(Clone, Debug)]
pub struct Explanation {
    sentence: String,
    tokens: Vec<String>,
    count: Count,
    causes: Vec<Cause>,
    pieces: Vec<Fragment>,
    choices: Vec<Choice>,
    has_more_choices: bool,
    unknown_words: usize,
    cut_short: Option<String>,
    /// They may be why a rule is missing.
    idle_metarules: Vec<String>,
}

impl Grammar {
    /// Finds the smallest changes that would give a sentence a parse. If it has several parses,
    /// finds the constituents at which they differ.
    ///
    /// # Errors
    ///
    /// Parsing the sentence met a limit, so it is unknown whether there is anything to explain.
    pub fn explain(&self, sentence: &str, options: &Options) -> Result<Explanation, Error> {
        let grammar = self.without_strategy();
        let forest = grammar.parse_with(sentence, options)?;
        let (choices, has_more_choices) = ambiguity::choices(&forest, SHOWN_CHOICES);
        let mut explanation = Explanation {
            sentence: sentence.to_owned(),
            tokens: grammar.likeliest_tokens(sentence, options)?,
            count: forest.count(),
            causes: causes::unknown_words(grammar, &forest, options),
            pieces: Vec::new(),
            unknown_words: forest.unknown_words().len(),
            cut_short: None,
            idle_metarules: Vec::new(),
            choices,
            has_more_choices,
        };
        if explanation.count.is_zero() && explanation.causes.is_empty() {
            let (diagnosis, tried_all_edits) =
                causes::diagnose(grammar, &explanation.tokens, options)?;
            let repairs = diagnosis.repairs.iter().take(SHOWN_CAUSES);
            explanation.causes = repairs.map(|repair| Cause::new(repair, self.sources())).collect();
            explanation.cut_short = diagnosis.cut_short.map(|exceeded| exceeded.to_string());
            if !tried_all_edits {
                let reason = || "not every word was dropped and swapped in turn".to_owned();
                explanation.cut_short.get_or_insert_with(reason);
            }
            explanation.pieces = diagnosis.cover;
            explanation.idle_metarules = idle_metarules(grammar);
        }
        Ok(explanation)
    }
}

/// The names of those that match no rule. Without all entries in the tables, that is not known.
fn idle_metarules(grammar: &Grammar) -> Vec<String> {
    let has_all_entries = grammar.engine().lexicon().is_none_or(|(_, is_whole)| is_whole);
    match grammar.compiled() {
        Compiled::PhraseStructure(tables) if has_all_entries => {
            tables.expansion.unmatched_metarules.iter().map(|(name, _)| name.clone()).collect()
        }
        _ => Vec::new(),
    }
}

impl Explanation {
    /// The number of parses.
    pub fn count(&self) -> Count {
        self.count.clone()
    }

    /// For a sentence with no parse, its likeliest causes, the best first. There are none if no
    /// small change helps.
    pub fn causes(&self) -> &[Cause] {
        &self.causes
    }

    fn write_causes(&self, f: &mut fmt::Formatter) -> fmt::Result {
        for (index, cause) in self.causes.iter().enumerate() {
            let unknown = cause.kind() == CauseKind::UnknownWord;
            let lead = if index == 0 || unknown { "cause" } else { "or" };
            writeln!(f, "\n{lead}: {}", printable(cause.message()))?;
            cause.write_places(f)?;
        }
        if self.unknown_words > self.causes.len() {
            writeln!(f, "\nThe grammar lacks {} words in all.", self.unknown_words)?;
        }
        for name in &self.idle_metarules {
            writeln!(f, "\nThe metarule `{}` matches no rule; see `idlp check`.", printable(name))?;
        }
        if let Some(reason) = &self.cut_short {
            writeln!(f, "\nThe search for causes ended early: {reason}.")?;
        }
        if self.tokens.is_empty() && self.causes.is_empty() {
            return writeln!(f, "\nThe start category cannot be empty.");
        }
        if self.tokens.is_empty() || self.causes.first().is_some_and(Cause::is_single) {
            return Ok(());
        }
        let lead = if self.causes.is_empty() && self.cut_short.is_none() {
            "No small change gives a parse. "
        } else {
            ""
        };
        writeln!(f, "\n{lead}The largest pieces are:")?;
        for Fragment { start, end, category } in self.pieces.iter().take(SHOWN_PIECES) {
            let words = idlp_explain::words(&self.tokens[*start..*end]);
            let category = category.as_deref().unwrap_or("(in no phrase)");
            writeln!(f, "    {}", printable(&format!("{words}  {category}")))?;
        }
        match self.pieces.len().saturating_sub(SHOWN_PIECES) {
            0 => Ok(()),
            more => writeln!(f, "    and {more} more"),
        }
    }
}

impl fmt::Display for Explanation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        writeln!(f, "{} : {}", self.count, printable(&self.sentence))?;
        if self.count.is_zero() {
            return self.write_causes(f);
        }
        if self.count == 1 {
            return writeln!(f, "\nIt has one parse, so there is nothing to explain.");
        }
        for choice in &self.choices {
            write!(f, "\n{choice}")?;
        }
        if self.has_more_choices {
            writeln!(
                f,
                "\nThe parses may differ in other constituents too; `parse --forest` shows all."
            )?;
        }
        Ok(())
    }
}
