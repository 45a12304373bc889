//! From a sign to its MRS.

use idlp_fs::{Feature, Kind, Place, Signature, Structure, TypeId, quoted};
use rustc_hash::FxHashMap;

use crate::Vpm;
use crate::vpm::{Mapping, Section};

/// Without a mapping, properties are sought so many features deep.
const PROPERTY_DEPTH: usize = 3;

/// Where a grammar keeps its semantics.
#[derive(Clone, Debug)]
pub struct Semantics {
    vpm: Vpm,
    /// Without a mapping, properties keep the grammar's names.
    has_vpm: bool,
    /// Each a list of features.
    path: Vec<String>,
    icons: Option<[Vec<String>; 3]>,
    deleted_roles: Vec<String>,
    variable_type: String,
    handle_sort: String,
    invents_top: bool,
}

impl Semantics {
    /// `setting` gives the words of an entry of ACE's configuration.
    pub fn new<'a>(vpm: Option<Vpm>, setting: impl Fn(&str) -> Option<&'a [String]>) -> Self {
        let (has_vpm, mut vpm) = (vpm.is_some(), vpm.unwrap_or_default());
        if vpm.types.is_empty() {
            vpm.types = Vpm::usual_sorts();
        }
        let words =
            |key, default: &str| setting(key).map_or(default.to_owned(), |words| words.join(" "));
        let features = |key, default| {
            words(key, default)
                .to_uppercase()
                .split([' ', '.'])
                .filter(|f| !f.is_empty())
                .map(str::to_owned)
                .collect()
        };
        let is_on = |key| matches!(words(key, "no").to_lowercase().as_str(), "yes" | "true");
        let icons =
            [("mrs-icons-list", "ICONS LIST"), ("icons-left", "IARG1"), ("icons-right", "IARG2")];
        Self {
            path: features("semantics-path", "SYNSEM LOCAL CONT"),
            icons: is_on("enable-icons")
                .then(|| icons.map(|(key, default)| features(key, default))),
            deleted_roles: features("mrs-deleted-roles", ""),
            variable_type: words("semarg-type", "semarg").to_lowercase(),
            handle_sort: words("handle-type", "h").to_lowercase(),
            invents_top: is_on("invent-ltop"),
            vpm,
            has_vpm,
        }
    }

    /// The first root's MRS on one line.
    pub fn simple_mrs(&self, signature: &Signature, sign: &Structure) -> String {
        let mut writer =
            Writer { semantics: self, signature, sign, variables: FxHashMap::default() };
        let content = writer.follow(Some(sign.root(0)), &self.path);
        let mut parts = vec!["[".to_owned()];
        let top = writer.follow(content, &["HOOK", "LTOP"]).map(|top| writer.value(top));
        let invented = format!("{}0", self.handle_sort);
        parts.extend(
            if self.invents_top { Some(&invented) } else { top.as_ref() }
                .map(|top| format!("LTOP: {top}")),
        );
        parts.extend(
            writer
                .follow(content, &["HOOK", "INDEX"])
                .map(|index| format!("INDEX: {}", writer.value(index))),
        );
        parts.push("RELS: <".into());
        parts.extend(
            writer
                .list(content, &["RELS", "LIST"])
                .into_iter()
                .map(|relation| writer.relation(relation)),
        );
        parts.push("> HCONS: <".into());
        parts.extend(top.filter(|_| self.invents_top).map(|top| format!("{invented} qeq {top}")));
        let hcons = writer.list(content, &["HCONS", "LIST"]).into_iter();
        parts.extend(
            hcons.filter_map(|constraint| writer.constraint(constraint, &["HARG"], &["LARG"])),
        );
        if let Some([list, left, right]) = &self.icons {
            parts.push("> ICONS: <".into());
            parts.extend(
                writer
                    .list(content, list)
                    .into_iter()
                    .filter_map(|constraint| writer.constraint(constraint, left, right)),
            );
        }
        parts.push("> ]".into());
        parts.join(" ")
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

    /// The elements up to the end of the list, or of the difference list that holds it.
    fn list(&self, from: Option<Place>, path: &[impl AsRef<str>]) -> Vec<Place> {
        let holder = self.follow(from, &path[..path.len().saturating_sub(1)]);
        let (first, last) = (self.follow(from, path).or(holder), self.follow(holder, &["LAST"]));
        let cells = std::iter::successors(first, |&cell| self.sign.get(cell, Feature::REST));
        cells
            .take_while(|&cell| Some(cell) != last)
            .map_while(|cell| self.sign.get(cell, Feature::FIRST))
            .collect()
    }

    fn is_a(&self, name: &str, ty: TypeId) -> bool {
        let vocabulary = self.signature.vocabulary();
        let general = vocabulary
            .find_type(Kind::Category, name)
            .or_else(|| vocabulary.find_type(Kind::Type, name));
        general.is_some_and(|general| self.signature.subsumes_type(general, ty))
    }

    /// A type without a name of its own goes by those of its supertypes.
    fn name(&self, place: Place) -> String {
        let ty = self.sign.type_at(place);
        match self.signature.is_declared(ty) {
            true if self.signature.vocabulary().kind(ty) == Kind::String => {
                quoted(self.signature.vocabulary().type_name(ty))
            }
            true => self.signature.type_name(ty),
            false => self
                .signature
                .parents(ty)
                .into_iter()
                .map(|parent| self.signature.type_name(parent))
                .collect::<Vec<_>>()
                .join("&"),
        }
    }

    fn relation(&mut self, relation: Place) -> String {
        let predicate = self.follow(Some(relation), &["PRED"]).unwrap_or(relation);
        let vocabulary = self.signature.vocabulary();
        let mut roles: Vec<_> = self
            .sign
            .arcs(relation)
            .map(|(role, value)| (vocabulary.feature_name(role), value))
            .collect();
        roles.retain(|(role, _)| {
            *role != "PRED" && !self.semantics.deleted_roles.iter().any(|deleted| deleted == role)
        });
        roles.sort_by_key(|&(role, _)| {
            (role != "LBL", !role.starts_with("ARG"), role == "BODY", role)
        });
        let roles = roles.into_iter().map(|(role, value)| match self.is_variable(value) {
            false if !self.name(value).starts_with('"') => {
                format!(" {role}: {}", quoted(&self.name(value)))
            }
            _ => format!(" {role}: {}", self.value(value)),
        });
        let roles: String = roles.collect();
        format!("[ {}{roles} ]", self.name(predicate))
    }

    fn constraint(
        &mut self,
        constraint: Place,
        left: &[impl AsRef<str>],
        right: &[impl AsRef<str>],
    ) -> Option<String> {
        let (left, right) =
            (self.follow(Some(constraint), left)?, self.follow(Some(constraint), right)?);
        Some(format!("{} {} {}", self.value(left), self.name(constraint), self.value(right)))
    }

    fn is_variable(&self, place: Place) -> bool {
        self.is_a(&self.semantics.variable_type, self.sign.type_at(place))
    }

    /// A constant, or a variable, which has its properties where it first stands.
    fn value(&mut self, place: Place) -> String {
        if !self.is_variable(place) {
            return self.name(place);
        }
        if let Some(known) = self.variables.get(&place) {
            return known.clone();
        }
        let vpm = &self.semantics.vpm;
        let sort = self
            .mapped(&vpm.types, &[Some(place)], "")
            .pop()
            .flatten()
            .unwrap_or_else(|| "u".to_owned());
        let variable = format!("{sort}{}", self.variables.len() + 1);
        self.variables.insert(place, variable.clone());
        let properties: String = match self.semantics.has_vpm {
            true => vpm.sections.iter().map(|each| self.properties(each, place, &sort)).collect(),
            false => self.unmapped_properties(place, "", PROPERTY_DEPTH),
        };
        if properties.is_empty() { variable } else { format!("{variable} [ {sort}{properties} ]") }
    }

    /// The paths to a variable's values, save strings and those that say nothing.
    fn unmapped_properties(&self, place: Place, prefix: &str, depth: usize) -> String {
        let property = |(feature, value): (Feature, Place)| {
            let path = format!("{prefix}{}", self.signature.vocabulary().feature_name(feature));
            let ty = self.sign.type_at(value);
            match self.sign.arcs(value).len() {
                0 if ty == TypeId::TOP || self.signature.subsumes_type(TypeId::STRING, ty) => None,
                0 => Some(format!(" {path}: {}", self.name(value))),
                _ => (depth > 1).then(|| self.unmapped_properties(value, &(path + "."), depth - 1)),
            }
        };
        self.sign.arcs(place).filter_map(property).collect()
    }

    fn properties(&self, section: &Section, variable: Place, sort: &str) -> String {
        let value =
            |path: &String| self.follow(Some(variable), &path.split('.').collect::<Vec<_>>());
        let values = self.mapped(
            &section.mappings,
            &section.paths.iter().map(value).collect::<Vec<_>>(),
            sort,
        );
        section
            .properties
            .iter()
            .zip(values)
            .filter_map(|(property, value)| Some(format!(" {property}: {}", value?)))
            .collect()
    }

    /// The results of the first mapping that applies.
    fn mapped(
        &self,
        mappings: &[Mapping],
        values: &[Option<Place>],
        sort: &str,
    ) -> Vec<Option<String>> {
        let applies = |mapping: &&Mapping| {
            mapping.from.iter().zip(values).all(|(pattern, value)| {
                match (pattern.as_str(), value) {
                    ("*", value) => value.is_some(),
                    (pattern, None) => {
                        pattern == "!"
                            || pattern.strip_prefix('[').and_then(|p| p.strip_suffix(']'))
                                == Some(sort)
                    }
                    (name, &Some(place)) if mapping.by_subsumption => {
                        self.is_a(name, self.sign.type_at(place))
                    }
                    (name, &Some(place)) => self.name(place) == name,
                }
            })
        };
        let results = mappings
            .iter()
            .find(applies)
            .into_iter()
            .flat_map(|mapping| mapping.to.iter().enumerate());
        let result = |(index, result): (usize, &String)| match result.as_str() {
            "!" => None,
            "*" => values.get(index).copied().flatten().map(|place| self.name(place)),
            _ => Some(result.clone()),
        };
        results.map(result).collect()
    }
}
