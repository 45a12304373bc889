//! A compiled DELPH-IN grammar.

use std::sync::{Arc, OnceLock};

use idlp_fs::Unifier;
use idlp_grammar::model::Expansion;
use idlp_grammar::{RuleId, Tables, compile, sorted_unique, types};
use idlp_source::lattice::Lattice;
use idlp_source::{Diagnostic, Sources};
use idlp_store::Limits;
use rustc_hash::FxHashMap;

use crate::labels::Labels;
use crate::mapping::{Halt, Mapping, Tokens, keep_patterns_apart};
use crate::maxent::Model;
use crate::mrs::{Semantics, Vpm, unknown_names};
use crate::signs::{Instance, Morphology, Signs, lower};
use crate::tdl::{Tdl, Tokeniser};

pub struct Grammar {
    pub tables: Arc<Tables>,
    pub signs: Signs,
    pub morphology: Morphology,
    pub tokeniser: Tokeniser,
    pub mapping: Mapping,
    pub semantics: Semantics,
    /// The names that are written with capitals, if there is lexical filtering.
    pub(crate) capitalised: FxHashMap<RuleId, String>,
    /// By first string and name, once lexical filtering has asked.
    pub(crate) sorted_entries: OnceLock<Vec<RuleId>>,
    pub labels: Labels,
    pub ranking: Option<Model>,
    /// What `check` has to say of the configuration.
    pub(crate) lints: Vec<Diagnostic>,
}

impl Grammar {
    pub fn compile(
        Tdl { mut model, mut signs, delphin }: Tdl,
        sources: &Sources,
    ) -> Result<Self, Vec<Diagnostic>> {
        keep_patterns_apart(&signs, &mut model);
        let mut unifier = types::unifier(&mut model).map_err(sorted_unique)?;
        let mut expansion = Expansion::default();
        let morphology = lower(&mut signs, &mut model, &mut unifier, &mut expansion.warnings)
            .map_err(sorted_unique)?;
        let mut lints = Vec::new();
        let mapping = Mapping::new(&signs, &morphology, &delphin.config, &mut unifier, &mut lints)?;
        let mut capitalised = FxHashMap::default();
        for rule in morphology.rules().filter(|_| !mapping.filters.is_empty()) {
            let Instance { name, span, .. } = &signs.instances[morphology.instance(rule)];
            if let Some(written) = sources.text(*span).get(..name.len()).filter(|it| it != name) {
                capitalised.insert(rule, written.to_owned());
            }
        }
        let labels = Labels::new(&delphin, &signs, &mut unifier);
        let tables = Arc::new(compile(model, unifier, expansion)?);
        let vpm = delphin.vpm.map(|file| Vpm::read(sources.file_text(file), file)).transpose()?;
        let (config, vocabulary) = (&delphin.config, tables.signature.vocabulary());
        lints.extend(unknown_names(config, vpm.as_ref(), vocabulary));
        let semantics = Semantics::new(vpm, config, vocabulary, delphin.spellings);
        Ok(Self {
            tables,
            signs,
            morphology,
            mapping,
            capitalised,
            sorted_entries: OnceLock::new(),
            tokeniser: delphin.tokeniser,
            semantics,
            labels,
            ranking: delphin.ranking,
            lints,
        })
    }

    /// What the parser reads of an input. If the grammar maps tokens, that must be a sentence.
    pub fn tokens(&self, input: &Lattice, limits: &Limits) -> Result<Tokens, Halt> {
        let Some(paths) = &self.mapping.tokens else { return Ok(Tokens::plain(input)) };
        let unifier = &mut Unifier::new(self.tables.signature.clone());
        paths.map(&self.mapping.token_rules, input, unifier, limits)
    }
}
