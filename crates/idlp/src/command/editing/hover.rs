//! What there is to say of a name or a word.

use std::collections::BTreeSet;

use idlp::Grammar;
use idlp_fs::TypeId;
use idlp_source::excerpt;

use super::index::{Index, Occurrence};
use super::token::{Force, Role};
use super::types::Types;

const LINES: usize = 60;
const NAMES: usize = 24;
const STATEMENTS: usize = 8;

/// Plain text for a font of fixed width. `grammar` may be older than the text.
pub fn hover(index: &Index, grammar: Option<&Grammar>, of: Occurrence) -> Option<String> {
    let (name, types) = (of.name(), Types::of(grammar));
    let shown = |name: &str| grammar.and_then(|grammar| grammar.show(name).ok());
    let text = match of.token.role {
        Role::String => shown(name.trim_matches(['"', '\'', '“', '”']))?,
        Role::Type | Role::Label => {
            let mut lines: Vec<_> = match shown(&name) {
                Some(shown) => shown.lines().map(str::to_owned).collect(),
                None => statements(index, of),
            };
            if let Some(types) = types.filter(|_| of.token.role == Role::Type && !lines.is_empty())
                && let Some(ty) = types.find(&name)
            {
                lines.splice(1..1, inheritance(types, ty));
            }
            lines.join("\n")
        }
        Role::Feature => {
            let typed = types.and_then(|types| feature(index, types, of));
            typed.or_else(|| values_in_use(index, &name)).or_else(|| shown(&name))?
        }
        _ => return None,
    };
    let mut lines: Vec<_> = text.lines().take(LINES + 1).map(idlp::printable).collect();
    if lines.len() > LINES {
        lines[LINES] = "… (`idlp show` has the rest)".into();
    }
    (!lines.is_empty()).then(|| lines.join("\n"))
}

fn listed(names: impl IntoIterator<Item = String>) -> String {
    let mut names: Vec<_> = names.into_iter().collect();
    if names.len() > NAMES {
        names[NAMES] = format!("and {} more", names.len() - NAMES);
        names.truncate(NAMES + 1);
    }
    names.join(", ")
}

fn statements(index: &Index, of: Occurrence) -> Vec<String> {
    let definitions = index.definitions(of).into_iter().filter(|it| it.token.force > Force::Uses);
    let text = |it: Occurrence| excerpt(&it.document.text[it.document.extent(it.token)], 200);
    definitions.take(STATEMENTS).map(text).collect()
}

/// A line for each supertype that gives it features, the nearest first.
fn inheritance(types: Types, ty: TypeId) -> Vec<String> {
    let is_above = |&other: &TypeId| other != ty && types.signature.subsumes_type(other, ty);
    let features: Vec<_> = types.features().collect();
    let line = |above| {
        let own = features.iter().filter(|&&(_, by)| by == above);
        let names = listed(own.map(|&(own, _)| types.names().feature_name(own).to_owned()));
        (!names.is_empty())
            .then(|| format!("inherits {names} from {}", types.signature.type_name(above)))
    };
    types
        .signature
        .declared_types()
        .iter()
        .copied()
        .rev()
        .filter(is_above)
        .filter_map(line)
        .collect()
}

fn feature<'a>(index: &'a Index, types: Types, of: Occurrence<'a>) -> Option<String> {
    let name = of.name();
    let (_, by) = types.features().find(|&(own, _)| types.names().feature_name(own) == name)?;
    let (value, text) = (types.at(index, Some(of)), |ty| types.signature.type_name(ty));
    let mut lines = format!("feature {name}, introduced by {}\nvalue: {}", text(by), text(value));
    let below =
        types.declared().filter(|&ty| ty != value && types.signature.subsumes_type(value, ty));
    let below = listed(below.map(text).collect::<BTreeSet<_>>());
    if !below.is_empty() && value != TypeId::TOP {
        lines += &format!("\nsubtypes: {below}");
    }
    Some(lines)
}

fn values_in_use(index: &Index, feature: &str) -> Option<String> {
    let is_value = |each: &Occurrence| each.owner().is_some_and(|owner| owner.name() == feature);
    let values: BTreeSet<_> =
        index.all(Role::Type).filter(is_value).map(Occurrence::name).collect();
    (!values.is_empty()).then(|| format!("feature {feature}\nvalues in use: {}", listed(values)))
}
