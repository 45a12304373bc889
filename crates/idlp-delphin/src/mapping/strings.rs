//! The strings of a mapping rule that are more than text: patterns, and templates that quote them.

use idlp_fs::Kind;
use idlp_grammar::model::Grammar;

use crate::signs::{Signs, Status};
use crate::tdl::hidden_subtype;

pub(super) fn is_pattern(text: &str) -> bool {
    text.starts_with('^') && text.ends_with('$')
}

/// A pattern stands for a value that its rule may share, so unlike a string it needs an identity.
pub(crate) fn keep_patterns_apart(signs: &Signs, Grammar { vocabulary, types, .. }: &mut Grammar) {
    let is_rule = |status| matches!(status, Status::TokenMapping | Status::LexicalFilter);
    if !signs.instances.iter().any(|instance| is_rule(instance.status)) {
        return;
    }
    for pattern in vocabulary.types() {
        if vocabulary.kind(pattern) == Kind::String && is_pattern(vocabulary.type_name(pattern)) {
            types.push(hidden_subtype(vocabulary, pattern));
        }
    }
}

#[derive(Debug)]
enum Piece {
    Text(String),
    Group { pattern: usize, number: usize, case: fn(&str) -> String },
}

/// A string with `${I1:+FORM:2}` or `${lc(I1:+FORM:2)}` in it.
#[derive(Debug)]
pub(super) struct Template(Vec<Piece>);

impl Template {
    /// `find` gives the number of the pattern that an edge of the rule has at a path.
    pub fn read(
        mut text: &str,
        find: impl Fn(&str, &str) -> Option<usize>,
    ) -> Result<Self, String> {
        let group = |reference: &str| {
            let call = |name| reference.strip_prefix(name)?.strip_suffix(')');
            let (reference, case): (_, fn(&str) -> String) = match (call("lc("), call("uc(")) {
                (Some(inner), _) => (inner, str::to_lowercase),
                (_, Some(inner)) => (inner, str::to_uppercase),
                _ => (reference, str::to_owned),
            };
            let (edge, rest) = reference.split_once(':')?;
            let (path, number) = rest.rsplit_once(':')?;
            Some(Piece::Group { pattern: find(edge, path)?, number: number.parse().ok()?, case })
        };
        let mut pieces = Vec::new();
        while let Some((before, rest)) = text.split_once("${") {
            let (reference, after) = rest.split_once('}').ok_or("`${` is never closed")?;
            let fault = || format!("`${{{reference}}}` names no group of a pattern in the rule");
            pieces.extend([Piece::Text(before.to_owned()), group(reference).ok_or_else(fault)?]);
            text = after;
        }
        pieces.push(Piece::Text(text.to_owned()));
        Ok(Self(pieces))
    }

    /// `group` gives the text of a pattern's group.
    pub fn fill<'a>(&self, group: impl Fn(usize, usize) -> &'a str) -> String {
        let text = |piece: &Piece| match piece {
            Piece::Text(text) => text.clone(),
            Piece::Group { pattern, number, case } => case(group(*pattern, *number)),
        };
        self.0.iter().map(text).collect()
    }
}
