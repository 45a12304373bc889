//! From a sign to its MRS.

use idlp_fs::{Feature, Kind, Place, Signature, Structure, TypeId, Vocabulary, quoted};
use rustc_hash::FxHashMap;

use super::semantics::{Path, Semantics};
use super::vpm::{Mapping, Section};

/// Values that are shared can make the paths in a variable exponentially many.
const PROPERTY_PATHS: usize = 10_000;

/// Why a sign has no MRS.
#[derive(Clone, Debug)]
pub enum Unwritable {
    /// It is not built as the configuration says.
    Misfit(String),
    Limit(String),
}

type Written<T = String> = Result<T, Unwritable>;

pub(crate) fn find_type(vocabulary: &Vocabulary, name: &str) -> Option<TypeId> {
    vocabulary.find_type(Kind::Category, name).or_else(|| vocabulary.find_type(Kind::Type, name))
}

/// As in ACE, the type above all predicates has another name in the interface.
fn interface_name(predicate: &str) -> String {
    match &*predicate.to_lowercase() {
        "predsort" => "semi-predicate".to_owned(),
        name => name.strip_suffix("_rel").unwrap_or(name).to_owned(),
    }
}

/// Whether it starts like `_lemma_pos_sense` and goes on otherwise. PyDelphin reads such a name
/// only in quotes.
fn is_irregular(predicate: &str) -> bool {
    let name = predicate.strip_suffix("_rel").unwrap_or(predicate);
    let ["", _, pos, ref senses @ ..] = name.split('_').collect::<Vec<_>>()[..] else {
        return false;
    };
    pos.starts_with(|c| "nvajrscpqxud".contains(c)) && (pos.len() > 1 || senses.len() > 1)
}

impl Semantics {
    /// The first root's MRS on one line.
    pub fn simple_mrs(&self, signature: &Signature, sign: &Structure) -> Written {
        let mut writer =
            Writer { semantics: self, signature, sign, variables: FxHashMap::default() };
        let content = writer.require(sign.root(0), &self.content)?;
        let relations = writer.list(content, &self.relations)?;
        // A grammar may do without a hook, but with no relations either, a path is wrong.
        let hook = match writer.require(content, &self.hook) {
            Err(misfit) if !self.hook.is_default || relations.is_empty() => return Err(misfit),
            hook => hook.ok(),
        };
        let (mut parts, mut constraints) = (vec!["[".to_owned()], Vec::new());
        if let Some(top) = writer.follow(hook, &["LTOP"]) {
            let mut top = writer.value(top)?;
            if self.invents_top {
                let invented = format!("{}0", self.handle_sort);
                if matches!(&*self.top_constraint, "qeq" | "leq") {
                    constraints.push(format!("{invented} {} {top}", self.top_constraint));
                }
                top = invented;
            }
            parts.push(format!("LTOP: {top}"));
        }
        if let Some(index) = writer.follow(hook, &["INDEX"]) {
            parts.push(format!("INDEX: {}", writer.value(index)?));
        }
        parts.push("RELS: <".into());
        for relation in relations {
            parts.push(writer.relation(relation)?);
        }
        parts.push("> HCONS: <".into());
        parts.extend(constraints);
        let [high, low] = ["HARG", "LARG"].map(|feature| Path {
            features: vec![feature.to_owned()],
            ..self.handle_constraints.clone()
        });
        for constraint in writer.list(content, &self.handle_constraints)? {
            parts.push(writer.constraint(constraint, &high, &low)?);
        }
        if let Some([list, left, right]) = &self.icons {
            parts.push("> ICONS: <".into());
            // A configuration that was copied from the Matrix may enable what the grammar lacks.
            let holder = writer.follow(Some(content), &list.features[..list.features.len().min(1)]);
            let members = if holder.is_some() { writer.list(content, list)? } else { Vec::new() };
            for constraint in members {
                parts.push(writer.constraint(constraint, left, right)?);
            }
        }
        parts.push("> ]".into());
        Ok(parts.join(" "))
    }
}

struct Writer<'a> {
    semantics: &'a Semantics,
    signature: &'a Signature,
    sign: &'a Structure,
    variables: FxHashMap<Place, String>,
}

impl Writer<'_> {
    fn follow(&self, from: Option<Place>, path: &[impl AsRef<str>]) -> Option<Place> {
        path.iter().try_fold(from?, |place, name| {
            self.sign.get(place, self.signature.vocabulary().find_feature(name.as_ref())?)
        })
    }

    fn require(&self, from: Place, Path { key, features, .. }: &Path) -> Written<Place> {
        features.iter().try_fold(from, |place, name| {
            self.follow(Some(place), &[name]).ok_or_else(|| {
                let (ty, path) = (self.name(place), features.join(" "));
                Unwritable::Misfit(format!(
                    "the sign has no MRS: `{key}` leads to `{path}`, but `{ty}` has no feature `{name}`"
                ))
            })
        })
    }

    /// The elements up to the end of the list, or of the difference list that holds it.
    fn list(&self, from: Place, path: &Path) -> Written<Vec<Place>> {
        let to_holder = &path.features[..path.features.len().saturating_sub(1)];
        let holder = self.follow(Some(from), to_holder);
        let first = match self.require(from, path) {
            Ok(first) => Some(first),
            Err(_) if path.is_default => holder,
            Err(misfit) => return Err(misfit),
        };
        let last = self.follow(holder, &["LAST"]);
        let cells = std::iter::successors(first, |&cell| self.sign.get(cell, Feature::REST));
        let cells = cells.take_while(|&cell| Some(cell) != last);
        Ok(cells.map_while(|cell| self.sign.get(cell, Feature::FIRST)).collect())
    }

    fn is_a(&self, name: &str, ty: TypeId) -> bool {
        let general = find_type(self.signature.vocabulary(), name);
        general.is_some_and(|general| self.signature.subsumes_type(general, ty))
    }

    /// A type without a name of its own goes by those of its supertypes.
    fn name(&self, place: Place) -> String {
        let ty = self.sign.type_at(place);
        if let Some(text) = self.text(place) {
            return quoted(text);
        }
        let types =
            if self.signature.is_declared(ty) { vec![ty] } else { self.signature.parents(ty) };
        types.into_iter().map(|ty| self.signature.type_name(ty)).collect::<Vec<_>>().join("&")
    }

    fn text(&self, place: Place) -> Option<&str> {
        self.signature.text(self.sign.type_at(place))
    }

    fn relation(&mut self, relation: Place) -> Written {
        let predicate = self.follow(Some(relation), &["PRED"]).unwrap_or(relation);
        let vocabulary = self.signature.vocabulary();
        let arcs = self.sign.arcs(relation);
        let mut roles: Vec<_> =
            arcs.map(|(role, to)| (vocabulary.feature_name(role), to)).collect();
        roles.retain(|(role, _)| {
            *role != "PRED" && !self.semantics.deleted_roles.iter().any(|deleted| deleted == role)
        });
        roles.sort_by_key(|&(role, _)| {
            (role != "LBL", !role.starts_with("ARG"), role == "BODY", role)
        });
        let mut text = self.predicate(predicate);
        if let Some((from, to)) = self.offset(relation, "CFROM").zip(self.offset(relation, "CTO")) {
            text += &format!("<{from}:{to}>");
        }
        for (role, place) in roles {
            let mut value = self.value(place)?;
            if !self.is_variable(place) && self.text(place).is_none() {
                value = quoted(&value);
            }
            text += &format!(" {role}: {value}");
        }
        Ok(format!("[ {text} ]"))
    }

    fn predicate(&self, place: Place) -> String {
        let ty = self.sign.type_at(place);
        let name = self.semantics.spellings.get(&ty).cloned().unwrap_or_else(|| self.name(place));
        if !self.semantics.has_interface {
            return if is_irregular(&name) { quoted(&name) } else { name };
        }
        let parts = self.text(place).map_or_else(|| name.split('&').collect(), |text| vec![text]);
        let short = parts.into_iter().map(interface_name).collect::<Vec<_>>().join("&");
        let needs_quotes = |c: char| c.is_whitespace() || "\"':<>[]".contains(c);
        if short.is_empty() || is_irregular(&short) || short.contains(needs_quotes) {
            quoted(&short)
        } else {
            short
        }
    }

    /// A position in the input, which the grammar has copied from a token.
    fn offset(&self, relation: Place, feature: &str) -> Option<usize> {
        self.text(self.follow(Some(relation), &[feature])?)?.parse().ok()
    }

    fn constraint(&mut self, constraint: Place, left: &Path, right: &Path) -> Written {
        let (left, right) = (self.require(constraint, left)?, self.require(constraint, right)?);
        Ok(format!("{} {} {}", self.value(left)?, self.name(constraint), self.value(right)?))
    }

    fn is_variable(&self, place: Place) -> bool {
        self.is_a(&self.semantics.variable_type, self.sign.type_at(place))
    }

    /// A constant, or a variable, which has its properties where it first stands.
    fn value(&mut self, place: Place) -> Written {
        if !self.is_variable(place) {
            return Ok(self.name(place));
        }
        if let Some(known) = self.variables.get(&place) {
            return Ok(known.clone());
        }
        let vpm = &self.semantics.vpm;
        let sort = self.mapped(&vpm.types, &[Some(place)], "").pop().flatten();
        let sort = sort.unwrap_or_else(|| "u".to_owned());
        let variable = format!("{sort}{}", self.variables.len() + 1);
        self.variables.insert(place, variable.clone());
        let properties: String = if self.semantics.has_vpm {
            vpm.sections.iter().map(|each| self.properties(each, place, &sort)).collect()
        } else {
            self.unmapped_properties(place)?
        };
        Ok(if properties.is_empty() {
            variable
        } else {
            format!("{variable} [ {sort}{properties} ]")
        })
    }

    /// The paths to a variable's values, save strings and those that say nothing.
    fn unmapped_properties(&self, variable: Place) -> Written {
        let (mut text, mut pending) = (String::new(), vec![(String::new(), variable)]);
        for _ in 0..=PROPERTY_PATHS {
            let Some((path, place)) = pending.pop() else { return Ok(text) };
            let (ty, first) = (self.sign.type_at(place), pending.len());
            pending.extend(self.sign.arcs(place).map(|(feature, value)| {
                (format!("{path}.{}", self.signature.vocabulary().feature_name(feature)), value)
            }));
            pending[first..].reverse();
            let says_nothing =
                ty == TypeId::TOP || self.signature.subsumes_type(TypeId::STRING, ty);
            if pending.len() == first && place != variable && !says_nothing {
                text += &format!(" {}: {}", &path[1..], self.name(place));
            }
        }
        Err(Unwritable::Limit(format!("the limit of {PROPERTY_PATHS} paths in a variable was met")))
    }

    fn properties(&self, section: &Section, variable: Place, sort: &str) -> String {
        // As in ACE, only a value without features is a property.
        let value = |path: &String| {
            let value = self.follow(Some(variable), &path.split('.').collect::<Vec<_>>());
            value.filter(|&value| self.sign.arcs(value).len() == 0)
        };
        let values: Vec<_> = section.paths.iter().map(value).collect();
        let pairs = section.properties.iter().zip(self.mapped(&section.mappings, &values, sort));
        pairs.filter_map(|(property, value)| Some(format!(" {property}: {}", value?))).collect()
    }

    /// The results of the first mapping that applies.
    fn mapped(
        &self,
        mappings: &[Mapping],
        values: &[Option<Place>],
        sort: &str,
    ) -> Vec<Option<String>> {
        let absent_on_sort = format!("[{sort}]");
        let matches = |mapping: &Mapping, pattern: &str, value: Option<Place>| match value {
            _ if pattern == "*" => value.is_some(),
            None => pattern == "!" || pattern == absent_on_sort,
            Some(place) if mapping.by_subsumption => self.is_a(pattern, self.sign.type_at(place)),
            Some(place) => self.name(place) == pattern,
        };
        let applies = |m: &&Mapping| m.from.iter().zip(values).all(|(p, &v)| matches(m, p, v));
        let Some(mapping) = mappings.iter().find(applies) else { return Vec::new() };
        let result = |(index, result): (usize, &String)| match result.as_str() {
            "!" => None,
            "*" => values.get(index).copied().flatten().map(|place| self.name(place)),
            _ => Some(result.clone()),
        };
        mapping.to.iter().enumerate().map(result).collect()
    }
}
