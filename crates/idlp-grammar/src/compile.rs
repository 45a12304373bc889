//! From the model to the parser's tables.

use idlp_fs::{Failure, Node, Signature, Unifier};
use idlp_source::{Diagnostic, Span};
use rustc_hash::FxHashSet;
use smallvec::{SmallVec, smallvec};

use crate::describe::Scope;
use crate::model::Expansion;
use crate::model::{self, Content, Grammar, Identity};
use crate::slots::RuleCompiler;
use crate::{
    Boundaries, Coordination, Fcr, Lexicon, Liberation, Ordering, Predicates, Rule, RuleId, Symbol,
    SymbolSet, Symbols, Tries, coordination, domains, duplicates, precedence,
};

/// A compiled grammar.
#[derive(Debug)]
pub struct Tables {
    /// Its vocabulary has moved to the signature, and its GPSG statements are compiled away.
    pub model: Grammar,
    pub expansion: Expansion,
    pub signature: Signature,
    pub symbols: Symbols,
    pub predicates: Predicates,
    pub rules: Vec<Rule>,
    pub orderings: Vec<Ordering>,
    pub fcrs: Vec<Fcr>,
    pub coordinations: Vec<Coordination>,
    pub tries: Tries,
    pub boundaries: Boundaries,
    /// `None` unless some daughter has a `~`.
    pub liberation: Option<Liberation>,
    pub lexicon: Lexicon,
    pub start: Symbol,
    /// `start`, and any others that a root may unify with instead.
    pub starts: Vec<Symbol>,
    pub warnings: Vec<Diagnostic>,
}

impl Tables {
    pub fn is_probabilistic(&self) -> bool {
        self.model.rules.first().is_some_and(|rule| rule.probability.is_some())
    }

    pub fn is_deferred(&self, rule: RuleId) -> bool {
        self[rule].is_deferred
    }

    /// The roots of a fresh copy of a rule's frame. This is where a deferred mother is expanded.
    pub fn load_frame(
        &self,
        rule: RuleId,
        unifier: &mut Unifier,
    ) -> Result<SmallVec<[Node; 8]>, Failure> {
        if !self.is_deferred(rule) {
            return Ok(unifier.load_roots(self[rule].frame(&self.symbols)));
        }
        let mother = &self.model.rules[self[rule].source].mother;
        let root = Scope::new([mother]).build(unifier, mother).map_err(|error| error.failure)?;
        unifier.strip(root, &self.model.deleted);
        Ok(smallvec![root])
    }

    /// The rules as they were before any GPSG statement applied.
    pub fn written_rules(&self) -> &[model::Rule] {
        self.expansion.written_rules.as_ref().unwrap_or(&self.model.rules)
    }
}

impl std::ops::Index<RuleId> for Tables {
    type Output = Rule;

    fn index(&self, id: RuleId) -> &Rule {
        &self.rules[id.index()]
    }
}

/// Compiles a grammar without GPSG statements, or gives all its errors. The unifier is that of
/// [`types::unifier`](crate::types::unifier), or of expanding those statements.
pub fn compile(
    mut model: Grammar,
    mut unifier: Unifier,
    mut expansion: Expansion,
) -> Result<Tables, Vec<Diagnostic>> {
    if model.rules.iter().any(|rule| rule.probability.is_some()) {
        for rule in &mut model.rules {
            rule.probability.get_or_insert(1.0);
        }
    }
    let mut warnings = std::mem::take(&mut expansion.warnings);
    let (mut symbols, mut predicates) = (Symbols::default(), Predicates::default());
    symbols.deleted = model.deleted.clone();
    predicates.tell_heads_apart = model.orders_heads();
    let mut errors = Vec::new();
    let mut compiler =
        RuleCompiler { unifier: &mut unifier, symbols: &mut symbols, predicates: &mut predicates };
    let mut rules = Vec::with_capacity(model.rules.len());
    // One pass over a large grammar is cheaper than several.
    let (mut exemptions, mut has_domains) = (coordination::Exemptions::default(), false);
    for (index, written) in model.rules.iter().enumerate() {
        has_domains |= written.domain_device().is_some();
        match compiler.compile(index, written) {
            Ok(mut rule) => {
                exemptions.attach(&mut rule, written);
                rules.push(rule);
            }
            Err(more) => errors.extend(more),
        }
    }
    let orderings = precedence::close(&model.precedences, &mut unifier, &mut predicates);
    let orderings = orderings.unwrap_or_else(|more| {
        errors.extend(more);
        Vec::new()
    });
    if has_domains || model.domain_statement().is_some() {
        let tools = (&mut unifier, &symbols, &mut predicates);
        errors.extend(domains::checks::attach(&mut rules, (&model, &orderings), tools).err());
    }
    let mut fcrs = Vec::new();
    for fcr in &model.fcrs {
        match Fcr::new(fcr, &mut unifier, &mut predicates) {
            Ok(fcr) => fcrs.push(fcr),
            Err(error) => errors.push(error.into()),
        }
    }
    let mut starts = Vec::new();
    if model.start.is_none() {
        match rules.first() {
            Some(first) => starts.push(default_start(first, &mut unifier, &mut symbols)),
            None if model.rules.is_empty() => {
                errors.push(Diagnostic::error(Span::default(), "the grammar has no rules"))
            }
            // Every rule has failed to compile, and has reported why.
            None => {}
        }
    }
    unifier.infers_types = !model.has_literal_starts;
    for description in model.start.iter().chain(&model.other_starts) {
        match symbols.of_description(&mut unifier, description) {
            Ok(symbol) => starts.push(symbol),
            Err(error) => errors.push(error.into()),
        }
    }
    unifier.infers_types = true;
    if !errors.is_empty() {
        return Err(sorted_unique(errors));
    }
    let start = starts[0];
    let coordinations = exemptions.coordinations(&model);

    let has_variables = |rule: &Rule| !model.rules[rule.source].variables.is_empty();
    let tools = (&mut unifier, &symbols);
    if model.identity != Identity::Name {
        duplicates::drop_duplicates(
            &mut rules,
            has_variables,
            model.identity,
            tools,
            &mut warnings,
        );
    }
    if model.identity == Identity::Instance && rules.iter().any(has_variables) {
        duplicates::find_duplicate_instances(&mut rules, &model.rules, &mut unifier, &mut warnings);
    }
    if !predicates.is_empty() {
        let by_type = precedence::ByType::new(&orderings, &unifier.signature, &predicates);
        for rule in &mut rules {
            precedence::attach_checks(rule, &by_type, (&symbols, &predicates));
        }
    }
    let tries = Tries::new(&rules, &symbols, &model);
    let boundaries = Boundaries::new(&rules, &symbols, &starts, &unifier.signature);
    let tools = (&mut unifier, &symbols, &predicates);
    let liberation = Liberation::new(&rules, (&tries, &boundaries), tools);
    let signature = unifier.signature;
    Ok(Tables {
        tries,
        boundaries,
        liberation,
        lexicon: lexicon(&model, &rules, &symbols, &signature),
        warnings: sorted_unique(warnings),
        model,
        expansion,
        signature,
        symbols,
        predicates,
        rules,
        orderings,
        fcrs,
        coordinations,
        start,
        starts,
    })
}

/// The start of a grammar that names none: the bare type of the first rule's mother.
fn default_start(first: &Rule, unifier: &mut Unifier, symbols: &mut Symbols) -> Symbol {
    let ty = symbols.type_of(first.mother);
    unifier.probe(|unifier| {
        let node = unifier.node(ty).unwrap_or_else(|_| unifier.bare_node(ty));
        symbols.of_node(unifier, node)
    })
}

fn lexicon(model: &Grammar, rules: &[Rule], symbols: &Symbols, signature: &Signature) -> Lexicon {
    let (mut lexicon, mut seen) = (Lexicon::default(), SymbolSet::new(symbols.count()));
    for rule in rules {
        for slot in rule.slots.iter().filter(|slot| symbols.is_word(slot.symbol)) {
            let daughter = &model.rules[rule.source].daughters[usize::from(slot.daughter)];
            if let Content::Word(word) = daughter.content
                && seen.insert(slot.symbol)
            {
                match model.lexicon.patterns.iter().find(|pattern| pattern.word == word) {
                    Some(pattern) => lexicon.add_pattern(pattern, slot.symbol),
                    None => lexicon.add(signature.vocabulary().type_name(word), slot.symbol),
                }
            }
        }
    }
    lexicon.sort();
    lexicon
}

/// Sorts by place and drops repeats, which arise because the alternatives of a rule share a mother.
pub fn sorted_unique(mut diagnostics: Vec<Diagnostic>) -> Vec<Diagnostic> {
    let mut seen = FxHashSet::default();
    diagnostics.retain(|diagnostic| seen.insert(diagnostic.clone()));
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics
}
