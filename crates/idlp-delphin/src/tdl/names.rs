//! The names of types and features, and where they were used before they were defined.

mod check;

use std::borrow::Cow;

use idlp_fs::{Feature, Kind, TypeId, Vocabulary};
use idlp_grammar::model::Path;
use idlp_source::text::nfc;
use idlp_source::{Diagnostic, Parsed, Span, fail};
use rustc_hash::{FxHashMap, FxHashSet};

use super::config::Config;

/// The built-in types, with the key that names each and its name without that key.
const BUILT_IN: [(TypeId, &str, &str); 5] = [
    (TypeId::STRING, "", "string"),
    (TypeId::TOP, "top-type", "*top*"),
    (TypeId::LIST, "list-type", "list"),
    (TypeId::CONS, "cons-type", "cons"),
    (TypeId::NIL, "null-type", "null"),
];

/// A message shows no more of a path than its last features.
const SHOWN_PATH: usize = 24;

pub(crate) fn lower(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_uppercase()) {
        return name.into();
    }
    nfc(&name.to_lowercase()).into_owned().into()
}

pub(super) fn upper(name: &str) -> Cow<'_, str> {
    if name.bytes().all(|byte| byte.is_ascii() && !byte.is_ascii_lowercase()) {
        return name.into();
    }
    nfc(&name.to_uppercase()).into_owned().into()
}

/// A use of a name before its definition, kept in case that never comes.
#[derive(Clone)]
struct ForwardUse<T> {
    name: T,
    span: Span,
    path: Path,
    definition: Span,
}

#[derive(Clone, Default)]
struct FeatureUses {
    count: usize,
    /// The types that have it at their top level, and where.
    introducers: Vec<(TypeId, Span)>,
}

#[derive(Clone)]
pub(super) struct Names {
    pub vocabulary: Vocabulary,
    /// The name at the head of the present definition.
    pub definition: Span,
    /// The names of types that are defined in another form than normal form C.
    pub spellings: FxHashMap<TypeId, String>,
    difference_list: String,
    /// By type.
    definitions: Vec<Option<Span>>,
    /// By feature.
    features: Vec<FeatureUses>,
    forward_types: Vec<ForwardUse<TypeId>>,
    forward_features: Vec<ForwardUse<Feature>>,
    /// The file and the start of each definition that a later one has replaced.
    replaced: FxHashSet<(u32, u32)>,
}

impl Names {
    pub fn new(config: &Config, diagnostics: &mut Vec<Diagnostic>) -> Self {
        let name = |key, usual| lower(config.word(key).map_or(usual, |(name, _)| name));
        let built_in = BUILT_IN.map(|(ty, key, usual)| (ty, name(key, usual).into_owned()));
        for ((ty, name), (_, key, _)) in built_in.iter().zip(BUILT_IN) {
            let is_shared = built_in.iter().any(|other| other.0 != *ty && other.1 == *name);
            if let Some(span) = config.span(key).filter(|_| is_shared) {
                let message = format!("`{key}` cannot be `{name}`, which has another role");
                diagnostics.push(Diagnostic::error(span, message));
            }
        }
        let mut vocabulary = Vocabulary::default();
        for (ty, name) in &built_in {
            vocabulary.rename(*ty, name);
        }
        Self {
            vocabulary,
            definition: Span::default(),
            difference_list: name("diff-list-type", "diff-list").into_owned(),
            spellings: FxHashMap::default(),
            definitions: Vec::new(),
            features: Vec::new(),
            forward_types: Vec::new(),
            forward_features: Vec::new(),
            replaced: FxHashSet::default(),
        }
    }

    /// As the grammar calls it.
    pub fn name(&self, ty: TypeId) -> &str {
        self.vocabulary.type_name(ty)
    }

    /// Strings are not normalised, since an MRS must spell a predicate as the grammar does.
    pub fn string(&mut self, text: &str) -> TypeId {
        self.vocabulary.intern_type(Kind::String, text)
    }

    pub fn is_string(&self, ty: TypeId) -> bool {
        self.vocabulary.kind(ty) == Kind::String
    }

    fn intern(&mut self, name: &str) -> TypeId {
        self.vocabulary.intern_type(Kind::Category, &lower(name))
    }

    fn definition_of(&self, ty: TypeId) -> Option<Span> {
        self.definitions.get(ty.index()).copied().flatten()
    }

    fn is_defined(&self, ty: TypeId) -> bool {
        ty.is_built_in() || self.definition_of(ty).is_some()
    }

    pub fn is_introduced(&self, feature: Feature) -> bool {
        feature <= Feature::REST
            || self.features.get(feature.index()).is_some_and(|uses| !uses.introducers.is_empty())
    }

    /// The type, and the definition that this one replaces.
    pub fn define_type(&mut self, name: &str, span: Span) -> Parsed<(TypeId, Option<Span>)> {
        let ty = self.intern(name);
        if ty == TypeId::TOP {
            return fail(span, format!("`{name}` is predefined, and has no supertype"), "");
        }
        self.definitions.resize(self.vocabulary.types().len(), None);
        let first = self.definitions[ty.index()].replace(span);
        if first.is_some() {
            for uses in &mut self.features {
                uses.introducers.retain(|&(introducer, _)| introducer != ty);
            }
        }
        if nfc(name) != name {
            self.spellings.insert(ty, name.to_lowercase());
        }
        Ok((ty, first))
    }

    /// A definition has been replaced, so the names in it need not exist.
    pub fn forget(&mut self, Span { file, start, .. }: Span) {
        self.replaced.insert((file, start));
    }

    fn stands<T>(&self, used: &ForwardUse<T>) -> bool {
        !self.replaced.contains(&(used.definition.file, used.definition.start))
    }

    fn forward_use<T>(&self, name: T, span: Span, path: &[Feature]) -> ForwardUse<T> {
        let path = Path::from_slice(&path[path.len().saturating_sub(SHOWN_PATH + 1)..]);
        ForwardUse { name, span, path, definition: self.definition }
    }

    pub fn use_type(&mut self, name: &str, span: Span, path: &[Feature]) -> TypeId {
        let ty = self.intern(name);
        if !self.is_defined(ty) {
            self.forward_types.push(self.forward_use(ty, span, path));
        }
        ty
    }

    pub fn use_difference_list(&mut self, span: Span, path: &[Feature]) -> TypeId {
        self.use_type(&self.difference_list.clone(), span, path)
    }

    /// `owner` is the type being defined, if it is one.
    pub fn use_feature(
        &mut self,
        name: &str,
        span: Span,
        path: &[Feature],
        owner: Option<TypeId>,
    ) -> Feature {
        let feature = self.vocabulary.intern_feature(&upper(name));
        self.features.resize_with(self.vocabulary.features().len(), FeatureUses::default);
        let uses = &mut self.features[feature.index()];
        uses.count += 1;
        if let Some(ty) = owner.filter(|_| path.is_empty()) {
            uses.introducers.push((ty, span));
        } else if !self.is_introduced(feature) {
            self.forward_features.push(self.forward_use(feature, span, path));
        }
        feature
    }
}
