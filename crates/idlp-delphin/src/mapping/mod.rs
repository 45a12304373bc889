//! What the large grammars do around the chart: chart mapping (Adolphs et al. 2008) over tokens
//! and over lexical edges, chart dependencies, spanning-only rules and idioms.

mod graph;
mod idioms;
mod keys;
mod machine;
mod position;
mod rule;
mod strings;
mod tokens;

use idlp_fs::{Feature, Signature, Structure, Unifier};
use idlp_grammar::RuleId;
use idlp_source::{Diagnostic, suggest, with_suggestion};
use idlp_store::NodeId;
use rustc_hash::FxHashSet;

pub(crate) use self::graph::Graph;
use self::idioms::Idioms;
use self::keys::Keys;
pub use self::machine::Halt;
pub(crate) use self::machine::apply;
use self::rule::MappingRule;
pub(crate) use self::strings::keep_patterns_apart;
use self::tokens::TokenPaths;
pub use self::tokens::Tokens;
use crate::signs::{Morphology, Signs, Status};
use crate::tdl::{Config, lower};

pub struct Mapping {
    /// `None` if tokens are plain strings.
    pub(crate) tokens: Option<TokenPaths>,
    pub(crate) token_rules: Vec<MappingRule>,
    pub(crate) filters: Vec<MappingRule>,
    /// The path of an edge that needs another, and the path of that other.
    dependencies: Vec<[Vec<Feature>; 2]>,
    /// The dependencies are those of the entries, before any lexical rule.
    pub(crate) depends_early: bool,
    /// The rules that apply to the whole input only.
    pub(crate) spanning: Vec<RuleId>,
    pub(crate) idioms: Option<Idioms>,
}

impl Mapping {
    pub(crate) fn new(
        signs: &Signs,
        morphology: &Morphology,
        config: &Config,
        unifier: &mut Unifier,
        lints: &mut Vec<Diagnostic>,
    ) -> Result<Self, Vec<Diagnostic>> {
        let keys = &Keys { config, signature: unifier.signature.clone() };
        let mut errors = Vec::new();
        let mut rules = |status| {
            let instances = signs.instances.iter().enumerate().filter(|(_, i)| i.status == status);
            let mut rules = Vec::new();
            for (index, instance) in instances {
                match MappingRule::new(index, instance, keys, unifier) {
                    Ok(rule) => rules.push(rule),
                    Err(mut error) => {
                        error.message.insert_str(0, &format!("in `{}`: ", instance.name));
                        errors.push(*error);
                    }
                }
            }
            rules
        };
        let (token_rules, filters) = (rules(Status::TokenMapping), rules(Status::LexicalFilter));
        if !errors.is_empty() {
            return Err(errors);
        }
        Ok(Self {
            tokens: TokenPaths::new(signs, keys, unifier).map_err(|error| vec![*error])?,
            token_rules,
            filters,
            dependencies: keys.pairs("chart-dependencies").map_err(|error| vec![*error])?,
            depends_early: keys.is_on("process-chart-dependencies-before-lexical-parsing"),
            spanning: spanning_rules(signs, morphology, config, lints),
            idioms: Idioms::new(signs, keys, unifier).map_err(|error| vec![*error])?,
        })
    }

    /// Whether the parser reads other tokens than the tokeniser's.
    pub fn maps_tokens(&self) -> bool {
        self.tokens.is_some()
    }

    /// Whether a lexical edge may be dropped on account of the others.
    pub(crate) fn has_sieve(&self) -> bool {
        !self.filters.is_empty() || !self.dependencies.is_empty()
    }

    /// Those of a sentence's lexical edges that depend on something which none of them has.
    pub(crate) fn unsupported(
        &self,
        signature: &Signature,
        edges: &[(NodeId, &Structure)],
    ) -> FxHashSet<NodeId> {
        let type_at = |sign: &Structure, path: &[Feature]| {
            sign.follow(sign.root(0), path).map(|place| sign.type_at(place))
        };
        let mut lacking = FxHashSet::default();
        for [need, offer] in &self.dependencies {
            let offers: FxHashSet<_> =
                edges.iter().filter_map(|(_, sign)| type_at(sign, offer)).collect();
            let is_unmet = |need| !offers.iter().any(|&offer| signature.compatible(need, offer));
            let unmet = edges.iter().filter(|(_, sign)| type_at(sign, need).is_some_and(is_unmet));
            lacking.extend(unmet.map(|&(id, _)| id));
        }
        lacking
    }
}

fn spanning_rules(
    signs: &Signs,
    morphology: &Morphology,
    config: &Config,
    lints: &mut Vec<Diagnostic>,
) -> Vec<RuleId> {
    let rules = || morphology.rules().filter(|&rule| morphology.status(rule) == Status::Rule);
    let name = |rule| &*signs.instances[morphology.instance(rule)].name;
    let mut spanning = Vec::new();
    for (word, span) in config.words("spanning-only-rules") {
        let word = lower(word);
        match rules().find(|&rule| name(rule) == word) {
            Some(rule) => spanning.push(rule),
            None => {
                let warning = Diagnostic::warning(span, format!("`{word}` is not a rule"));
                let meant = suggest(&word, rules().map(name));
                lints.push(with_suggestion(warning, meant, "it has no effect here"));
            }
        }
    }
    spanning
}
