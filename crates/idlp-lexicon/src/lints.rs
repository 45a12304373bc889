//! What `check` needs of a lexicon that may be too large to spell out.

use idlp_fs::{Kind, TypeId};
use idlp_gpsg::lexical_rule::Overwritten;
use idlp_grammar::model::{Metarule, Value};
use idlp_source::Diagnostic;
use rustc_hash::FxHashSet;

use crate::derivation::{Derivation, Entry};
use crate::lexicon::Lexicon;
use crate::stems::Failure;

const MAX_SAMPLE: usize = 50_000;

impl Lexicon {
    /// An entry for each kind of category that stems can come to have, whatever their spelling,
    /// with a warning for each odd cell, and for each lexical rule that makes no entry.
    pub fn sample(&self) -> Result<(Vec<Entry>, Vec<Diagnostic>), Failure> {
        let mut warnings = self.odd_cells();
        let (mut entries, result) = self.derive(MAX_SAMPLE, |derivation| {
            for stem in self.typical_stems() {
                derivation.add(stem, |_, entry, _| Some(entry.spelling.clone()))?;
            }
            for rule in 0..self.rules().len() {
                warnings.extend(self.fault_of(rule, derivation)?);
            }
            Ok(())
        });
        // Entries that are spelt alike would seem to overlap.
        for entry in &mut entries {
            for &rule in &entry.category.chain {
                entry.spelling += &format!("+{}", self.rules()[rule].metarule.name);
            }
        }
        result.map(|()| (entries, warnings))
    }

    /// One for all that differ only in terms, and in strings that no statement names.
    fn typical_stems(&self) -> Vec<usize> {
        let names = self.signature.vocabulary();
        let is_idle = |ty: TypeId| {
            ty.is_term()
                || names.kind(ty) == Kind::String
                    && self.rest.vocabulary.find_type(Kind::String, names.type_name(ty)).is_none()
        };
        let (mut categories, mut kinds) = (FxHashSet::default(), FxHashSet::default());
        let mut is_new = |category: usize| {
            let equations = self.written.categories[category].mother.equations.iter();
            let kind = equations.map(|equation| match equation.value {
                Value::Type(ty) if is_idle(ty) => (&equation.path, None),
                _ => (&equation.path, Some(&equation.value)),
            });
            categories.insert(category) && kinds.insert(kind.collect::<Vec<_>>())
        };
        (0..self.stems().len()).filter(|&stem| is_new(self.stems()[stem].category)).collect()
    }

    fn fault_of(
        &self,
        rule: usize,
        sample: &mut Derivation,
    ) -> Result<Option<Diagnostic>, Failure> {
        let (Metarule { name, span, .. }, mut is_used) = (&self.rules()[rule].metarule, false);
        for Entry { category, stem, .. } in &sample.entries {
            if !category.open_to.contains(&rule) {
                continue;
            }
            if sample.categories.after(&self.written, category, rule)?.is_some() {
                is_used = true;
            } else if let Overwritten::Contradiction =
                sample.categories.overwrite(&self.written, category, rule)?
            {
                let text = format!(
                    "the lexical rule `{name}` matches an entry, but its result contradicts itself"
                );
                let warning = Diagnostic::warning(*span, text)
                    .related(self.stems()[*stem].span, "nothing is derived from this")
                    .help("if the old type fixes a value or lacks a feature, name another type");
                return Ok(Some(warning));
            }
        }
        let warning =
            Diagnostic::warning(*span, format!("the lexical rule `{name}` matches no entry"));
        Ok((!is_used).then(|| warning.help("its left side must subsume the category of an entry")))
    }
}
