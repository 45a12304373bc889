//! The lints of a grammar.

use idlp_grammar::{Tables, check};
use idlp_lexicon::{Failure, Lexicon};

use crate::engine::Compiled;
use crate::{Diagnostic, Grammar, Severity};

impl Grammar {
    /// All that is suspect in the grammar, in the order of the text: its [warnings](Self::warnings),
    /// and those that take longer to find, such as useless categories and rules that cannot apply.
    ///
    /// ```
    /// use idlp::{Grammar, Notation};
    ///
    /// let grammar = Grammar::from_text("start S\nS -> \"a\"\nX -> \"b\"", Notation::Idlp)?;
    /// assert_eq!(grammar.check()[0].message(), "`X` is unreachable from the start, `S`");
    /// # Ok::<(), idlp::Error>(())
    /// ```
    pub fn check(&self) -> Vec<Diagnostic> {
        let mut all = self.check_with_notes();
        all.retain(|each| each.severity() != Severity::Note);
        all
    }

    /// Like [`check`](Self::check), with a [note](Severity::Note) wherever a lint met a limit, so
    /// that a warning may be missing.
    pub fn check_with_notes(&self) -> Vec<Diagnostic> {
        let lints = match self.compiled() {
            Compiled::PhraseStructure(tables) => match self.engine().lexicon() {
                Some((lexicon, is_whole)) => of_lexicon(lexicon, is_whole.then_some(tables)),
                None => of_tables(tables),
            },
            Compiled::Delphin(grammar) => idlp_delphin::check(grammar),
            Compiled::Minimalist(grammar) => idlp_mg::check_lexicon(&grammar.lexicon),
        };
        let mut all = self.warnings().to_vec();
        all.extend(lints.into_iter().map(|lint| Diagnostic::new(lint, self.sources())));
        all.sort_by(|a, b| (a.file(), a.line(), a.column()).cmp(&(b.file(), b.line(), b.column())));
        all
    }
}

fn of_tables(tables: &Tables) -> Vec<idlp_source::Diagnostic> {
    let mut lints = check::check(tables);
    lints.extend(idlp_gpsg::lints(tables));
    lints.sort_by_key(|lint| lint.span);
    lints
}

/// Unless there are tables with all its entries, a sample stands for them.
fn of_lexicon(lexicon: &Lexicon, whole: Option<&Tables>) -> Vec<idlp_source::Diagnostic> {
    let mut lints = whole.map(of_tables).unwrap_or_default();
    match lexicon.sample() {
        Ok((entries, warnings)) => {
            lints.extend(warnings);
            if whole.is_none() {
                lints.extend(lexicon.compile(&entries).map_or_else(|all| all, |t| of_tables(&t)));
            }
        }
        Err(Failure::Faults(faults)) => lints.extend(faults),
        Err(Failure::Limit(most, _)) => {
            let span = lexicon.stems().first().map(|stem| stem.table.unwrap_or(stem.span));
            let note = format!("the lexicon has over {most} categories, so checks were left out");
            lints.push(idlp_source::Diagnostic::note(span.unwrap_or_default(), note));
        }
    }
    lints
}
