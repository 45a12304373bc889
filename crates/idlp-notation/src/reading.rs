//! What the readers of phrase-structure grammars do before and after their statements.

use std::path::Path;

use idlp_fs::{Kind, TypeId};
use idlp_grammar::model::{Grammar, Value};
use idlp_source::{Diagnostic, Span, suggest, with_suggestion};

pub type Reading = idlp_source::Reading<Grammar>;

/// `start` is a category in the same notation, which replaces the grammar's own start.
pub(crate) fn read_with(
    name: &Path,
    bytes: &[u8],
    start: Option<&str>,
    without_comment: fn(&str) -> &str,
    read: impl FnOnce(&mut Reading, Option<u32>),
) -> Reading {
    Reading::new(name, bytes, start, without_comment, |reading, start| {
        read(reading, start);
        let Grammar { rules, lexicon, .. } = &reading.grammar;
        if rules.is_empty() && lexicon.stems.is_empty() && !reading.has_errors() {
            let error = Diagnostic::error(Span::default(), "the grammar has no rules");
            reading.diagnostics.push(error.help("a rule looks like `S -> NP VP`"));
        }
        if start.is_some() && !reading.has_errors() {
            reading.diagnostics.extend(unknown_start(&reading.grammar));
        }
    })
}

/// Where names need no declaration, a misspelt start would silently give no parses.
fn unknown_start(grammar: &Grammar) -> Option<Diagnostic> {
    let start = grammar.start.as_ref().filter(|_| grammar.types.is_empty())?;
    let root = start.equations.iter().find(|equation| equation.path.is_empty())?;
    let Value::Type(ty) = root.value else { return None };
    let mothers = grammar.rules.iter().map(|rule| &rule.mother);
    let mut used = mothers.chain(grammar.lexicon.descriptions()).flat_map(|each| &each.equations);
    if ty.is_built_in() || used.any(|equation| equation.value.types().contains(&ty)) {
        return None;
    }
    let vocabulary = &grammar.vocabulary;
    let is_category = |&other: &TypeId| {
        !other.is_built_in() && matches!(vocabulary.kind(other), Kind::Type | Kind::Category)
    };
    let name = vocabulary.type_name(ty);
    let names = vocabulary.types().filter(is_category).map(|other| vocabulary.type_name(other));
    let error = Diagnostic::error(root.span, format!("no rule makes a `{name}`"));
    Some(with_suggestion(error, suggest(name, names), "the start must be the mother of a rule"))
}
