//! Rules that share their active edges.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::model::{Grammar, Identity};
use crate::relation::Relation;
use crate::{Rule, RuleId, Slot, Symbol, SymbolSet, Symbols};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TrieId(pub u32);

/// A trie that a daughter can start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Opening {
    pub trie: TrieId,
    /// `None` for lexical rules, which are not filtered by what stands before them.
    pub phrase: Option<Symbol>,
}

/// Context-free rules with the same mother and first daughter form a prefix trie, and share their
/// active edges. Any other rule is a trie by itself.
#[derive(Debug)]
pub struct Tries {
    members: Vec<SmallVec<[RuleId; 2]>>,
    openings: Relation<Opening>,
    /// The symbols that can stand after a first daughter.
    pub later: SymbolSet,
    /// The tries that need no daughter.
    pub empty: Vec<TrieId>,
}

fn first_daughters(rule: &Rule, add: impl FnMut(Symbol)) {
    match &rule.sequence {
        Some(sequence) => (rule.due(None).filter(|&position| position != sequence.len() as u16))
            .map(|position| rule.symbol_at(position))
            .for_each(add),
        None => rule.slots.iter().map(|slot| slot.symbol).for_each(add),
    }
}

fn later_daughters(rule: &Rule) -> impl Iterator<Item = Symbol> {
    let is_plain_sequence = rule.sequence.is_some() && rule.groups.is_none();
    let is_only_first =
        move |slot: &Slot| is_plain_sequence && slot.daughter == 0 && slot.most == Some(1);
    rule.slots.iter().filter(move |slot| !is_only_first(slot)).map(|slot| slot.symbol)
}

impl Tries {
    pub(crate) fn new(rules: &[Rule], symbols: &Symbols, model: &Grammar) -> Self {
        let mut by_prefix = FxHashMap::<(Symbol, Option<Symbol>), TrieId>::default();
        let (mut members, mut phrases) = (Vec::<SmallVec<_>>::new(), Vec::new());
        let (mut firsts, mut empty) = (Vec::new(), Vec::new());
        let mut later = SymbolSet::new(symbols.count());
        for (rule, id) in rules.iter().zip(0..) {
            later.extend(later_daughters(rule));
            let new = TrieId(members.len() as u32);
            let mut trie = new;
            if rule.is_context_free() && model.identity != Identity::Name {
                let prefix = (rule.mother, rule.slots.first().map(|slot| slot.symbol));
                trie = *by_prefix.entry(prefix).or_insert(new);
            }
            if trie == new {
                members.push(SmallVec::new());
                phrases.push(None);
                if rule.can_be_empty() && !rule.is_external {
                    empty.push(trie);
                }
                // The rules for domains open one with `~`.
                if !rule.is_external && !rule.liberates() {
                    first_daughters(rule, |symbol| firsts.push((symbol, trie)));
                }
            }
            members[trie.0 as usize].push(RuleId(id));
            if !rule.is_lexical(symbols) {
                phrases[trie.0 as usize] = Some(rule.mother);
            }
        }
        let openings = Relation::grouped(symbols.count(), firsts, |tries, openings| {
            let tries = tries.chunk_by(TrieId::eq).map(|equal| equal[0]);
            openings.extend(tries.map(|trie| Opening { trie, phrase: phrases[trie.0 as usize] }));
        });
        Self { members, openings, later, empty }
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    pub fn iter(&self) -> impl Iterator<Item = TrieId> + use<> {
        (0..self.count() as u32).map(TrieId)
    }

    pub fn rules(&self, trie: TrieId) -> &[RuleId] {
        &self.members[trie.0 as usize]
    }

    /// The trie of a rule, in a grammar whose rules are told apart by their names.
    pub fn of_single(&self, rule: RuleId) -> TrieId {
        debug_assert_eq!(self.rules(TrieId(rule.0)), [rule]);
        TrieId(rule.0)
    }

    #[inline]
    pub fn opened_by(&self, symbol: Symbol) -> &[Opening] {
        self.openings.get(symbol)
    }
}
