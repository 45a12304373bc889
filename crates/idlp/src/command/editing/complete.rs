//! The names that may stand at a place.

use std::collections::HashSet;
use std::ops::Range;

use idlp::Grammar;
use idlp_fs::TypeId;
use idlp_notation::Notation;

use super::document::Document;
use super::index::{Index, Occurrence};
use super::token::{Force, Role};
use super::types::Types;

pub struct Completion {
    pub name: String,
    pub role: Role,
    pub detail: String,
}

/// The part of a name that is typed so far, and all names that fit its place, the likeliest first.
/// `grammar` may be older than the text.
pub fn complete(
    index: &Index,
    grammar: Option<&Grammar>,
    document: &Document,
    offset: usize,
) -> (Range<usize>, Vec<Completion>) {
    // With a letter at the cursor there is a token there, and the scanner tells its role.
    let edited = index.edited(document, offset..offset, "x");
    let Some(token) = edited.token_at(offset + 1).filter(|token| token.range.start <= offset)
    else {
        return (offset..offset, Vec::new());
    };
    let here = Occurrence { document: &edited, token };
    let mut all = match (token.role, Types::of(grammar)) {
        (Role::Feature, Some(types)) => features(index, types, here),
        (Role::Type, Some(types)) => values(index, types, here),
        (Role::Variable | Role::Feature | Role::Type | Role::Label, _) => {
            let typed = document.token_at(offset);
            let is_other =
                |each: &Occurrence| typed.is_none_or(|own| !std::ptr::eq(own, each.token));
            let others = index.all(token.role).filter(is_other);
            as_elsewhere(others.collect(), here)
        }
        _ => Vec::new(),
    };
    let starts_line = document.position(token.range.start).1 == 0;
    if document.notation() == Some(Notation::Idlp) && token.role == Role::Type && starts_line {
        let keywords = "start type alias lp include show meta principle head foot default fcr lexicon lex split";
        let keyword = |name: &str| completion(name, Role::Keyword, String::new());
        all.extend(keywords.split(' ').map(keyword));
    }
    let mut seen = HashSet::new();
    all.retain(|each| seen.insert(each.name.clone()));
    (token.range.start..offset, all)
}

fn completion(name: &str, role: Role, detail: String) -> Completion {
    Completion { name: name.to_owned(), role, detail }
}

/// Those that the type bears, and then those that would make it more specific.
fn features(index: &Index, types: Types, here: Occurrence) -> Vec<Completion> {
    let bearer = types.at(index, here.owner());
    let mut all: Vec<_> =
        types.features().filter(|&(_, by)| types.signature.compatible(by, bearer)).collect();
    all.sort_by_key(|&(_, by)| !types.signature.subsumes_type(by, bearer));
    let describe = |(feature, _)| {
        let detail = types.signature.type_name(types.value_of(feature));
        completion(types.names().feature_name(feature), Role::Feature, detail)
    };
    all.into_iter().map(describe).collect()
}

/// The subtypes of what the place requires, then the other types that unify with it, and aliases.
fn values(index: &Index, types: Types, here: Occurrence) -> Vec<Completion> {
    let required = types.at(index, here.owner());
    let says_more = |&ty: &TypeId| {
        ty == required
            || types.signature.compatible(ty, required)
                && !types.signature.subsumes_type(ty, required)
    };
    let mut fitting: Vec<_> = types.declared().filter(says_more).collect();
    fitting.sort_by_key(|&ty| {
        (ty == required, !types.signature.subsumes_type(required, ty), types.names().type_name(ty))
    });
    let describe = |ty| {
        let parents =
            types.signature.parents(ty).into_iter().map(|parent| types.signature.type_name(parent));
        completion(types.names().type_name(ty), Role::Type, Vec::from_iter(parents).join(", "))
    };
    let mut all: Vec<_> = fitting.into_iter().map(describe).collect();
    for alias in index.all(Role::Type).filter(|each| each.token.force == Force::Declares) {
        if let Some(target) = alias.aliased()
            && types.named(index, target).is_none_or(|ty| types.signature.compatible(ty, required))
        {
            all.push(completion(&alias.name(), Role::Type, "alias".to_owned()));
        }
    }
    all
}

/// Without types anything is legal, so the rest of the grammar is the guide: a feature's values,
/// a category's features before the others, and the statement's variables.
fn as_elsewhere<'a>(mut others: Vec<Occurrence<'a>>, here: Occurrence<'a>) -> Vec<Completion> {
    let (role, owner) = (here.token.role, here.owner().map(Occurrence::name));
    let is_alike = |each: &Occurrence| each.owner().map(Occurrence::name) == owner;
    if role == Role::Variable {
        let is_other = |each: &Occurrence| each.token.range != here.token.range;
        others =
            here.neighbours().filter(|each| each.token.role == role).filter(is_other).collect();
    } else if role == Role::Type && others.iter().any(is_alike) {
        others.retain(is_alike);
    }
    others.sort_by_cached_key(|each| !is_alike(each));
    others.iter().map(|each| completion(&each.name(), role, String::new())).collect()
}
