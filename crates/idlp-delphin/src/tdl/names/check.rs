//! The faults in names that show once the whole grammar is read.

use idlp_fs::{Feature, TypeId};
use idlp_grammar::model::TypeDeclaration;
use idlp_source::limits::SUGGESTIONS;
use idlp_source::{Diagnostic, Sources, Span, suggest, with_suggestion};
use rustc_hash::FxHashSet;

use super::{BUILT_IN, ForwardUse, Names, SHOWN_PATH};
use crate::tdl::config::Config;

impl Names {
    /// `types` is `None` if some type has a fault, so that features may only seem to be unknown.
    pub fn check(
        &self,
        config: &Config,
        types: Option<&[TypeDeclaration]>,
        sources: &Sources,
    ) -> Vec<Diagnostic> {
        let (undefined, mut faults) = (self.undefined_types(config, sources), Vec::new());
        if let Some(types) = types {
            faults.extend(self.unknown_features(sources));
            if undefined.is_empty() {
                self.check_introductions(types, &mut faults);
            }
        }
        faults.extend(undefined);
        faults
    }

    fn place<T>(&self, used: &ForwardUse<T>, sources: &Sources) -> String {
        if used.path.is_empty() {
            return String::new();
        }
        let mut path: Vec<_> = used.path.iter().map(|&f| self.vocabulary.feature_name(f)).collect();
        if path.len() > SHOWN_PATH {
            path[0] = "…";
        }
        format!(" at {} in `{}`", path.join("."), sources.text(used.definition))
    }

    fn undefined_types(&self, config: &Config, sources: &Sources) -> Vec<Diagnostic> {
        let mut errors = Vec::new();
        let mut report = |ty: TypeId, span: Span, place: String| {
            let name = self.name(ty);
            let is_named = |&other: &TypeId| {
                other == TypeId::TOP
                    || other == TypeId::STRING
                    || self.definition_of(other).is_some()
            };
            let others = self.vocabulary.types().filter(is_named).map(|other| self.name(other));
            let meant = if errors.len() < SUGGESTIONS { suggest(name, others) } else { None };
            let error = Diagnostic::error(span, format!("undefined type `{name}`{place}"));
            errors.push(with_suggestion(error, meant, "define it with `:=` in a file of types"));
        };
        let is_undefined = |used: &&ForwardUse<_>| !self.is_defined(used.name) && self.stands(used);
        for used in self.forward_types.iter().filter(is_undefined) {
            report(used.name, used.span, self.place(used, sources));
        }
        for (ty, key, _) in BUILT_IN {
            let is_missing = ty != TypeId::TOP && self.definition_of(ty).is_none();
            if let Some((_, span)) = config.word(key).filter(|_| is_missing) {
                report(ty, span, String::new());
            }
        }
        errors
    }

    fn unknown_features(&self, sources: &Sources) -> impl Iterator<Item = Diagnostic> {
        let unknown = self
            .forward_features
            .iter()
            .filter(|used| !self.is_introduced(used.name) && self.stands(used));
        unknown.enumerate().map(|(index, used)| {
            let name = self.vocabulary.feature_name(used.name);
            let place = self.place(used, sources);
            let message = format!("no type introduces the feature `{name}`{place}");
            self.advise_feature(Diagnostic::error(used.span, message), name, index < SUGGESTIONS)
        })
    }

    pub fn advise_feature(&self, error: Diagnostic, name: &str, search: bool) -> Diagnostic {
        let known = self.vocabulary.features().filter(|&other| self.is_introduced(other));
        let known = known.map(|other| self.vocabulary.feature_name(other));
        let advice = "a feature must stand at the top level of some type";
        with_suggestion(error, if search { suggest(name, known) } else { None }, advice)
    }

    /// Carpenter's feature introduction condition: each feature has one most general type.
    fn check_introductions(&self, types: &[TypeDeclaration], diagnostics: &mut Vec<Diagnostic>) {
        let mut parents = vec![Vec::new(); self.vocabulary.types().len()];
        let mut children = parents.clone();
        let mut introduced = vec![Vec::new(); parents.len()];
        let declared = types.iter().flat_map(|d| d.supertypes.iter().map(|&parent| (d.ty, parent)));
        for (ty, parent) in declared {
            parents[ty.index()].push(parent);
            children[parent.index()].push(ty);
        }
        let features = || self.vocabulary.features().zip(&self.features);
        for (feature, uses) in features() {
            for (ty, _) in &uses.introducers {
                introduced[ty.index()].push(feature);
            }
        }
        let mut searches = 0;
        for (feature, uses) in features() {
            match uses.introducers[..] {
                [] => {}
                [(ty, span)] if uses.count == 1 && searches < 10 * SUGGESTIONS => {
                    searches += 1;
                    let mut above = Vec::from_iter(reach(&parents, [ty]));
                    above.sort_unstable();
                    let inherited = above.iter().flat_map(|other| &introduced[other.index()]);
                    diagnostics.extend(self.likely_typo(feature, ty, span, inherited.copied()));
                }
                [_] => {}
                _ => diagnostics.extend(self.multiple_introductions(
                    feature,
                    &uses.introducers,
                    &children,
                )),
            }
        }
    }

    /// A feature that is named once, and is nearly one that its type inherits.
    fn likely_typo(
        &self,
        feature: Feature,
        ty: TypeId,
        span: Span,
        inherited: impl Iterator<Item = Feature>,
    ) -> Option<Diagnostic> {
        let name = self.vocabulary.feature_name(feature);
        // ARG4 beside ARG3 is a series, not a slip.
        let stem = |name| str::trim_end_matches(name, |c: char| c.is_ascii_digit());
        let inherited = inherited.map(|other| self.vocabulary.feature_name(other));
        let meant = suggest(name, inherited.filter(|other| stem(other) != stem(name)))?;
        let ty = self.name(ty);
        let message = format!("`{ty}` introduces the feature `{name}`, which is used nowhere else");
        Some(with_suggestion(Diagnostic::warning(span, message), Some(meant), ""))
    }

    /// The errors if the types that bear a feature have no most general one.
    fn multiple_introductions(
        &self,
        feature: Feature,
        introducers: &[(TypeId, Span)],
        children: &[Vec<TypeId>],
    ) -> Vec<Diagnostic> {
        let mut covered = reach(children, introducers.iter().map(|&(ty, _)| ty));
        let mut highest = introducers.iter().filter(|(ty, _)| covered.insert(*ty));
        let Some(&(first, first_span)) = highest.next() else { return Vec::new() };
        let (name, first) = (self.vocabulary.feature_name(feature), self.name(first));
        let error = |&(ty, span): &(TypeId, Span)| {
            let ty = self.name(ty);
            let message =
                format!("the feature `{name}` is introduced by both `{first}` and `{ty}`");
            Diagnostic::error(span, message).related(first_span, "also here").help(format!(
                "make `{ty}` a subtype of `{first}`, or give the feature to a supertype of both"
            ))
        };
        highest.map(error).collect()
    }
}

/// The types that lie one or more links from any of `from`.
fn reach(links: &[Vec<TypeId>], from: impl IntoIterator<Item = TypeId>) -> FxHashSet<TypeId> {
    let (mut pending, mut reached) = (Vec::from_iter(from), FxHashSet::default());
    while let Some(ty) = pending.pop() {
        pending.extend(links[ty.index()].iter().filter(|&&next| reached.insert(next)));
    }
    reached
}
