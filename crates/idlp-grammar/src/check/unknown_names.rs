//! Names that a statement tests for, but that no rule can give. In a typed grammar such a slip is
//! an undeclared name; in an untyped one the statement would silently do nothing.

use idlp_fs::{Feature, Kind, TypeId};
use idlp_source::{Diagnostic, Span};
use rustc_hash::FxHashSet;

use crate::Tables;
use crate::model::{Description, Equation, Rule, Value};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Name {
    Type(TypeId),
    Feature(Feature),
}

fn names(equation: &Equation) -> impl Iterator<Item = Name> {
    let types = match &equation.value {
        Value::Not(types) => types,
        value => value.types(),
    };
    let types = types.iter().filter(|ty| !ty.is_built_in()).copied().map(Name::Type);
    equation.path.iter().copied().map(Name::Feature).chain(types)
}

fn all_names<'a>(descriptions: impl Iterator<Item = &'a Description>) -> FxHashSet<Name> {
    descriptions.flat_map(|description| &description.equations).flat_map(names).collect()
}

pub(super) fn unknown_names(tables: &Tables) -> Vec<Diagnostic> {
    let (model, gpsg, vocabulary) =
        (&tables.model, &tables.expansion.statements, tables.signature.vocabulary());
    let mut warnings = Vec::new();
    if !model.rules.iter().flat_map(|rule| &rule.daughters).any(|daughter| daughter.head) {
        let idle =
            |span| Diagnostic::warning(span, "`head` has no effect, since no rule has a head");
        warnings.extend(
            gpsg.heads.first().map(|head| idle(head.span).help("mark head daughters with `^`")),
        );
    }
    if tables.signature.is_typed() {
        return warnings;
    }
    let given =
        (tables.written_rules().iter().chain(gpsg.metarules.iter().map(|meta| &meta.result.rule)))
            .chain(gpsg.principles.iter().map(|principle| &principle.pattern.rule))
            .flat_map(Rule::categories)
            .chain(&model.start)
            .chain(gpsg.defaults.iter().map(|default| &default.values))
            .chain(model.fcrs.iter().flat_map(|fcr| &fcr.consequence));
    let given = all_names(given);
    // A term on both sides of `<` passes precedence on, even if nothing is ever that.
    let links = &all_names(model.precedences.iter().map(|lp| &lp.before))
        & &all_names(model.precedences.iter().map(|lp| &lp.after));
    let precedences = model.precedences.iter();
    let tested = precedences
        .flat_map(|lp| [&lp.before, &lp.after].into_iter().chain(&lp.scope))
        .chain(model.domain_descriptions())
        .chain(model.fcrs.iter().map(|fcr| &fcr.condition))
        .chain(gpsg.defaults.iter().map(|default| &default.condition))
        .chain(gpsg.defaults.iter().flat_map(|default| &default.scope))
        .flat_map(|description| &description.equations)
        .flat_map(|equation| names(equation).map(|name| (name, equation.span)))
        .chain(gpsg.heads.iter().map(|head| (Name::Feature(head.feature), head.span)));
    let is_word = |name| matches!(name, Name::Type(ty) if vocabulary.kind(ty) == Kind::String);
    let mut seen = FxHashSet::default();
    let unknown = tested.filter(|&(name, _)| {
        !given.contains(&name) && !links.contains(&name) && !is_word(name) && seen.insert(name)
    });
    warnings.extend(unknown.map(|(name, span): (Name, Span)| {
        let text = match name {
            Name::Type(ty) => vocabulary.type_name(ty),
            Name::Feature(feature) => vocabulary.feature_name(feature),
        };
        Diagnostic::warning(
            span,
            format!("`{text}` stands in no rule, so this never applies to it"),
        )
        .help("mend its spelling; names are case-sensitive")
    }));
    warnings.dedup_by_key(|warning| warning.span);
    warnings
}
