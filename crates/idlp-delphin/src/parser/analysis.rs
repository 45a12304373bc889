//! The words of an input: their stems, their entries and their tokens.

use std::cell::RefCell;

use idlp_chart::{Edge, Word};
use idlp_fs::{Failure, Node, Unifier};
use idlp_grammar::RuleId;
use idlp_source::lattice::Lattice;
use idlp_store::{Exceeded, Limits};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::stretches::{Stretch, stretches};
use crate::grammar::Grammar;
use crate::mapping::Tokens;
use crate::signs::{Form, Status};

/// What a lexical edge is. With the number of its form or chain, this makes up the edge's stage.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Layer {
    Word = 1,
    Entry,
    Derived,
}

impl Layer {
    fn stage(self, number: usize) -> u32 {
        (number as u32) << 2 | self as u32
    }

    pub fn has(self, edge: &Edge) -> bool {
        edge.stage & 3 == self as u32
    }
}

pub(crate) fn is_lexical(edge: &Edge) -> bool {
    edge.stage != 0
}

/// How a lexical edge came about.
pub(super) struct History {
    pub stretch: usize,
    /// The first token, and which of its forms starts the entry.
    pub token: usize,
    pub form: usize,
    pub entry: RuleId,
    pub rules: Vec<RuleId>,
}

/// The stems in a sentence, and the forms by which spelling rules lead from them to its words.
pub(crate) struct Analysis<'a> {
    pub grammar: &'a Grammar,
    pub tokens: &'a Tokens,
    pub words: Vec<Word>,
    pub length: u32,
    pub forms: Vec<Form>,
    /// By form, an index of `stretches`.
    owners: Vec<usize>,
    stretches: Vec<Stretch>,
    /// A sieve judges each derivation apart, so under one lexical edges must not pack. A *chain* is
    /// a daughter's stage, a rule or entry, and the form that it makes. Their numbers follow those
    /// of the forms, and are the same in all passes.
    chains: RefCell<IndexSet<(u32, RuleId, usize), FxBuildHasher>>,
}

impl<'a> Analysis<'a> {
    pub fn new(grammar: &'a Grammar, tokens: &'a Tokens) -> Result<Self, Exceeded> {
        let Grammar { tables, morphology, .. } = grammar;
        let (mut words, mut forms, mut owners) = (Vec::new(), Vec::new(), Vec::new());
        let stretches = stretches(morphology, &tokens.lattice)?;
        for (owner, stretch) in stretches.iter().enumerate() {
            let (first, generics) = (forms.len(), generics(grammar, tokens, &stretch.arcs));
            let &Stretch { start, end, path, cost, .. } = stretch;
            for mut form in morphology.analyse(&stretch.text)? {
                form.entries.extend(&generics);
                let mut symbols: Vec<_> =
                    form.entries.iter().map(|&entry| tables[entry].slots[0].symbol).collect();
                symbols.sort_unstable();
                symbols.dedup();
                let stage = Layer::Word.stage(forms.len());
                let word = |symbol| Word { symbol, start, end, stage, path, cost };
                words.extend(symbols.into_iter().map(word));
                for (_, next) in &mut form.next {
                    *next += first;
                }
                forms.push(form);
                owners.push(owner);
            }
        }
        let (length, chains) = (tokens.lattice.states() - 1, RefCell::default());
        Ok(Self { grammar, tokens, words, length, forms, owners, stretches, chains })
    }

    fn chain(&self, stage: u32) -> Option<(u32, RuleId, usize)> {
        (stage as usize >> 2).checked_sub(self.forms.len()).map(|at| self.chains.borrow()[at])
    }

    /// An index of the forms.
    pub fn form_of(&self, edge: &Edge) -> usize {
        self.chain(edge.stage).map_or(edge.stage as usize >> 2, |(.., form)| form)
    }

    /// The stage of what an entry or a lexical rule makes of an edge.
    pub fn stage_after(&self, daughter: &Edge, rule: RuleId, form: usize) -> u32 {
        let layer = if Layer::Word.has(daughter) { Layer::Entry } else { Layer::Derived };
        if !self.grammar.mapping.has_sieve() {
            return layer.stage(form);
        }
        let (chain, _) = self.chains.borrow_mut().insert_full((daughter.stage, rule, form));
        layer.stage(self.forms.len() + chain)
    }

    /// For an edge that an entry or a lexical rule has made under a sieve.
    pub(super) fn history(&self, edge: &Edge) -> History {
        let chains = std::iter::successors(self.chain(edge.stage), |chain| self.chain(chain.0));
        let mut chains = Vec::from_iter(chains);
        let (_, entry, form) = chains.pop().expect("a chain starts with an entry");
        let stretch = self.owners[form];
        let form = form - self.owners.partition_point(|&owner| owner < stretch);
        let arcs = &self.stretches[stretch].arcs;
        History {
            stretch,
            token: arcs[0],
            form: if arcs.len() == 1 { form } else { 0 },
            entry,
            rules: chains.iter().rev().map(|&(_, rule, _)| rule).collect(),
        }
    }

    /// An entry with no rule above it is not a reading.
    pub fn can_be_root(&self, edge: &Edge) -> bool {
        self.is_spelt(edge) && !Layer::Entry.has(edge)
    }

    /// Whether an edge spells its whole word, or is a phrase.
    pub fn is_spelt(&self, edge: &Edge) -> bool {
        !is_lexical(edge) || self.forms[self.form_of(edge)].next.is_empty()
    }

    /// Gives the sign of an entry the tokens of a form.
    pub fn add_tokens(
        &self,
        unifier: &mut Unifier,
        (entry, sign): (RuleId, Node),
        form: usize,
    ) -> Result<(), Failure> {
        let (Some(paths), Some((structures, signature))) =
            (&self.grammar.mapping.tokens, &self.tokens.structures)
        else {
            return Ok(());
        };
        let mut tokens = Vec::new();
        for &arc in &self.stretches[self.owners[form]].arcs {
            let token = unifier.signature.adopt(&structures[arc], signature);
            tokens.push(unifier.load_root(&token));
        }
        if self.grammar.morphology.status(entry) == Status::GenericEntry {
            paths.overwrite_stem(unifier, sign, &self.forms[form].text)?;
        }
        paths.attach(unifier, sign, &tokens)
    }
}

/// The generic entries that may have these tokens.
fn generics(grammar: &Grammar, tokens: &Tokens, arcs: &[usize]) -> Vec<RuleId> {
    let (&[arc], morphology) = (arcs, &grammar.morphology) else { return Vec::new() };
    let may_take = |&entry: &RuleId| match (&grammar.mapping.tokens, &tokens.structures) {
        (Some(paths), Some((structures, signature))) => {
            paths.may_take(signature, morphology.instance(entry), &structures[arc])
        }
        (paths, _) => paths.is_none(),
    };
    morphology.generics.iter().copied().filter(may_take).collect()
}

impl Grammar {
    /// Whether the token can be spelt from a stem, or mapping makes of it, taken alone, only tokens
    /// that can be or that a generic entry may have. At a limit it may be known.
    pub fn knows(&self, token: &str) -> bool {
        if self.morphology.knows(token) {
            return true;
        }
        let input = Lattice::sentence(&[token.to_owned()]);
        let Ok(tokens) = self.tokens(&input, &Limits::default()) else { return true };
        let mut is_reached = vec![false; tokens.lattice.states() as usize];
        is_reached[0] = true;
        for (number, arc) in tokens.lattice.arcs().iter().enumerate() {
            is_reached[arc.to as usize] |= is_reached[arc.from as usize]
                && (!generics(self, &tokens, &[number]).is_empty()
                    || arc.reads.token().is_some_and(|form| self.morphology.knows(form)));
        }
        is_reached[is_reached.len() - 1]
    }
}
