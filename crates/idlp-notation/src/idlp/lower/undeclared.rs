//! The errors about undeclared names, once every declaration is known.

use std::borrow::Cow;
use std::collections::BTreeSet;

use idlp_fs::{Feature, TypeId};
use idlp_grammar::model::{Grammar, Value};
use idlp_source::limits::SUGGESTIONS;
use idlp_source::{Diagnostic, suggest};
use indexmap::IndexMap;
use rustc_hash::FxHashMap;

use super::Lowering;

/// The most values that are listed for a feature.
const LISTED: usize = 12;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Role {
    Type,
    /// A type that is the value of this feature.
    ValueOf(Feature),
    Feature,
}

/// A name gets one error, at its first use, however often it is used.
#[derive(Default)]
pub(super) struct Undeclared<'a> {
    /// By name, and whether it stands for a feature: the error's index, its role there, its uses.
    names: IndexMap<(Cow<'a, str>, bool), (usize, Role, usize)>,
    /// The uses that got no error of their own.
    repeats: usize,
}

impl<'a> Lowering<'a> {
    /// The diagnostics so far, with each use of an undeclared name counted as one.
    pub(super) fn faults(&self) -> usize {
        self.diagnostics.len() + self.undeclared.repeats
    }

    pub(super) fn report_undeclared(&mut self, name: Cow<'a, str>, role: Role, error: Diagnostic) {
        let first = (self.diagnostics.len(), role, 0);
        let (.., uses) =
            self.undeclared.names.entry((name, role == Role::Feature)).or_insert(first);
        *uses += 1;
        if *uses == 1 {
            self.diagnostics.push(error);
        } else {
            self.undeclared.repeats += 1;
        }
    }

    /// Adds to each error how often the name is used, and which values its feature allows.
    pub(super) fn sum_up_undeclared(&mut self) {
        for (rank, ((name, _), &(index, role, uses))) in self.undeclared.names.iter().enumerate() {
            let error = &mut self.diagnostics[index];
            if rank < SUGGESTIONS
                && let Role::ValueOf(feature) = role
                && let Some(help) = advice(&self.grammar, feature, name)
            {
                error.help = Some(help);
            }
            if uses > 1 {
                error.message += &format!(" (in {uses} places)");
            }
        }
    }
}

fn advice(grammar: &Grammar, feature: Feature, name: &str) -> Option<String> {
    let vocabulary = &grammar.vocabulary;
    let types = allowed(grammar, feature)?;
    let names: Vec<_> = types.iter().map(|&ty| vocabulary.type_name(ty)).collect();
    let mut listed: Vec<_> = names.iter().take(LISTED).map(|name| format!("`{name}`")).collect();
    if names.len() > LISTED {
        listed.push(format!("and {} more", names.len() - LISTED));
    }
    let allows = format!("`{}` allows {}", vocabulary.feature_name(feature), listed.join(", "));
    let sign = match &*name.to_lowercase() {
        "yes" | "y" | "true" => Some('+'),
        "no" | "n" | "false" => Some('-'),
        _ => None,
    };
    if let Some(sign) = sign.filter(|_| types.contains(&TypeId::BOOL)) {
        return Some(format!("{allows}; to keep this spelling, add `alias {name} = {sign}`"));
    }
    Some(match suggest(name, names) {
        Some(meant) => format!("did you mean `{meant}`? {allows}"),
        None => allows,
    })
}

/// The types that declarations give the feature, and their subtypes; `None` if any will do.
fn allowed(grammar: &Grammar, feature: Feature) -> Option<BTreeSet<TypeId>> {
    let mut subtypes = FxHashMap::from_iter([(TypeId::BOOL, vec![TypeId::PLUS, TypeId::MINUS])]);
    let mut pending = Vec::new();
    for declaration in &grammar.types {
        for &supertype in &declaration.supertypes {
            subtypes.entry(supertype).or_default().push(declaration.ty);
        }
        for equation in declaration.constraint.equations.iter().filter(|e| *e.path == [feature]) {
            if matches!(equation.value, Value::Not(_)) {
                return None;
            }
            pending.extend_from_slice(equation.value.types());
        }
    }
    if pending.is_empty() || pending.iter().any(|&ty| ty == TypeId::TOP || ty.is_term()) {
        return None;
    }
    let mut allowed = BTreeSet::new();
    while let Some(ty) = pending.pop() {
        if allowed.insert(ty) {
            pending.extend(subtypes.get(&ty).into_iter().flatten());
        }
    }
    Some(allowed)
}
