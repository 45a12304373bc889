//! Feature structures that stand by themselves, outside any grammar's text.

use idlp_fs::{Feature, Node, Unifier, Vocabulary};
use idlp_grammar::describe::{Bindings, impose};
use idlp_grammar::model::{Description, Equation, Equations, Grammar, Value};
use idlp_grammar::{Tables, types};
use idlp_source::{Diagnostic, Sources};
use rustc_hash::FxHashSet;

use super::{lower, parser};

/// Reads each file as one description, under the types of a typed grammar or none. It gives the
/// values, which share nothing, in one unifier.
pub fn read_values(
    sources: &Sources,
    typed: Option<&Tables>,
) -> Result<(Unifier, Vec<Node>), Vec<Diagnostic>> {
    let mut written = Vec::new();
    for ((_, text), file) in sources.files().zip(0..) {
        written.push(parser::parse_value(file, text).map_err(|error| vec![*error])?);
    }
    let vocabulary = typed.map(|tables| tables.signature.vocabulary().clone());
    let (vocabulary, descriptions) = lower::values(sources, &written, vocabulary)?;
    let mut unifier = unifier(vocabulary, &descriptions, typed)?;
    if let Some(tables) = typed {
        // A phrase has lost its daughters, and the constraint of its type would bring them back.
        unifier.restrict(&tables.model.deleted);
    }
    let mut roots = Vec::new();
    for description in &descriptions {
        if let Some(error) = shared_with_term(description) {
            return Err(vec![error]);
        }
        let root = unifier.bare_node(idlp_fs::TypeId::TOP);
        impose(&mut unifier, root, description, &mut Bindings::default(), |_| true)
            .map_err(|error| vec![error.into()])?;
        roots.push(root);
    }
    Ok((unifier, roots))
}

/// A signature is closed, so new strings, terms and disjunctions need one of their own.
fn unifier(
    vocabulary: Vocabulary,
    descriptions: &[Description],
    typed: Option<&Tables>,
) -> Result<Unifier, Vec<Diagnostic>> {
    let equations: Equations =
        descriptions.iter().flat_map(|each| each.equations.clone()).collect();
    if let Some(Tables { signature, .. }) = typed {
        let is_known = |Equation { value, .. }: &Equation| match value {
            Value::Type(ty) => signature.is_declared(*ty),
            Value::AnyOf(_) | Value::Not(_) => false,
            Value::Variable(_) | Value::Series(_) | Value::Item(_) | Value::Mark(_) => true,
        };
        if equations.iter().all(is_known) {
            return Ok(Unifier::new(signature.clone()));
        }
    }
    types::unifier(&mut Grammar {
        vocabulary,
        types: typed.map(|tables| tables.model.types.clone()).unwrap_or_default(),
        start: Some(Description { equations, ..Description::default() }),
        ..Grammar::default()
    })
}

/// Only a rule fills a term in, so here the link would be lost without a word.
fn shared_with_term(description: &Description) -> Option<Diagnostic> {
    let (inside, outside): (Vec<_>, Vec<_>) = (description.equations.iter())
        .filter(|equation| matches!(equation.value, Value::Variable(_)))
        .partition(|equation| equation.path.contains(&Feature::ARGUMENTS));
    let inside: FxHashSet<_> = inside.iter().map(|equation| &equation.value).collect();
    let shared = outside.iter().find(|equation| inside.contains(&equation.value))?;
    Some(Diagnostic::error(
        shared.span,
        "only in a rule can a term share a variable with a feature",
    ))
}
