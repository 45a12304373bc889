//! The relaxation behind explanations: a clash, a broken constraint or a missing daughter costs one
//! fault, and an edge may have a few.

use std::collections::BTreeSet;

use idlp_explain::Fault;
use idlp_fs::{Failure, Feature, Node, Place, Signature, Structure, Unifier};
use idlp_grammar::{Rule, Symbol, Tables};
use smallvec::SmallVec;

use crate::chart::Word;
use crate::relaxation::{Attachment, Cost, Relaxation, Violation};

/// A relaxed unification gives up after this many clashes, even if all are in one feature.
pub(super) const MAX_CLASHES: usize = 4;

/// Marks an *inserted* constituent: one that covers no word and fills any required slot. It gets its
/// fault when it is attached, since the fault depends on the slot.
pub(super) const INSERTED: Cost = Cost(u32::MAX);

/// A [`Cost`] unpacked. Ordered by penalty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Faults {
    penalty: u8,
    pub count: u8,
    kinds: u16,
}

impl From<Cost> for Faults {
    fn from(cost: Cost) -> Self {
        let [penalty, count, kinds @ ..] =
            if cost == INSERTED { [0; 4] } else { cost.0.to_le_bytes() };
        Self { penalty, count, kinds: u16::from_le_bytes(kinds) }
    }
}

impl From<Faults> for Cost {
    fn from(Faults { penalty, count, kinds }: Faults) -> Self {
        Self(u32::from(penalty) | u32::from(count) << 8 | u32::from(kinds) << 16)
    }
}

impl Faults {
    fn and(self, other: Self) -> Self {
        Self {
            penalty: self.penalty + other.penalty,
            count: self.count + other.count,
            kinds: self.kinds | other.kinds,
        }
    }

    pub fn has(self, fault: Fault) -> bool {
        self.kinds >> fault as u16 & 1 == 1
    }
}

/// Which faults may pass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Allowed {
    /// Clashes between sisters.
    Agreement,
    /// Clashes that are all in one daughter.
    OneDaughter,
    /// Any clash, and any broken constraint.
    Clashes,
    MissingDaughters,
    All,
}

#[derive(Clone, Copy, Debug)]
pub struct Budget {
    pub faults: u8,
    pub allowed: Allowed,
}

impl Budget {
    fn allows(self, fault: Fault) -> bool {
        let is_missing = matches!(fault, Fault::MissingPhrase | Fault::MissingWord);
        match self.allowed {
            Allowed::Agreement => fault == Fault::Agreement,
            Allowed::OneDaughter => matches!(fault, Fault::Agreement | Fault::Requirement),
            Allowed::Clashes => !is_missing,
            Allowed::MissingDaughters => is_missing,
            Allowed::All => true,
        }
    }

    pub(super) fn inserts(self) -> bool {
        self.allows(Fault::MissingWord)
    }

    fn spare_clashes(self, faults: Faults) -> usize {
        if self.allows(Fault::Agreement)
            && (self.allowed != Allowed::OneDaughter || faults.count == 0)
        {
            self.faults.saturating_sub(faults.count).into()
        } else {
            0
        }
    }

    fn add(self, faults: Faults, fault: Fault) -> Result<Faults, Failure> {
        if faults.count >= self.faults || !self.allows(fault) {
            return Err(Failure::Clash);
        }
        Ok(faults.and(Faults { penalty: fault.penalty(), count: 1, kinds: 1 << fault as u16 }))
    }
}

fn sum(Attachment { costs: [active, daughter], .. }: Attachment) -> Faults {
    Faults::from(active).and(daughter.into())
}

/// A budget, and the slots that it opens beyond the grammar's rule filter.
#[derive(Debug)]
pub(super) struct Tolerance {
    budget: Budget,
    categories: Vec<Symbol>,
    /// The words that may be missing. A word by itself is not among them, nor one of an entry
    /// that has no word in the sentence, so the size of the lexicon does not count.
    words: Vec<Symbol>,
}

impl Tolerance {
    pub fn new(budget: Budget, tables: &Tables, sentence: &[Word]) -> Self {
        let is_word = |symbol: &Symbol| tables.symbols.is_word(*symbol);
        let categories =
            tables.boundaries.slots().iter().copied().filter(|s| !is_word(s)).collect();
        let mut words = BTreeSet::new();
        for rule in tables.rules.iter().filter(|_| budget.inserts()) {
            let slots = rule.slots.iter().map(|slot| slot.symbol);
            let is_heard = |symbol| sentence.iter().any(|word| word.symbol == symbol);
            if slots.clone().any(|symbol| !is_word(&symbol) || is_heard(symbol)) {
                words.extend(slots.filter(is_word));
            }
        }
        Self { budget, categories, words: words.into_iter().collect() }
    }

    /// For putting a finished phrase under a start category.
    pub fn at_root(budget: Budget) -> Self {
        Self { budget, categories: Vec::new(), words: Vec::new() }
    }
}

impl Relaxation for Tolerance {
    fn slots(
        &self,
        tables: &Tables,
        types: &Signature,
        phrase: &Structure,
        cost: Cost,
    ) -> Option<Vec<Symbol>> {
        if cost == INSERTED {
            return Some([&self.categories[..], &self.words].concat());
        }
        let spare = self.budget.spare_clashes(cost.into());
        let fits = |&slot: &Symbol| {
            let wanted = tables.symbols.structure(slot);
            types.clashes_at_most(spare, (wanted, wanted.root(0)), (phrase, phrase.root(0)))
        };
        Some(self.categories.iter().copied().filter(fits).collect())
    }

    fn is_promising(
        &self,
        types: &Signature,
        attachment: Attachment,
        [wanted, found]: [(&Structure, Place); 2],
    ) -> bool {
        let (Attachment { tables, dot, slot, costs, .. }, faults) = (attachment, sum(attachment));
        if costs[1] == INSERTED {
            return dot.statuses(tables).get(slot).is_none_or(|slot| slot.is_required);
        }
        faults.count <= self.budget.faults
            && types.clashes_at_most(self.budget.spare_clashes(faults), wanted, found)
    }

    /// A feature that clashes is one fault, and is ignored in the rest of the rule.
    fn attach(
        &self,
        unifier: &mut Unifier,
        attachment: Attachment,
        (frame, structure): (&[Node], &Structure),
        [wanted, found]: [Node; 2],
    ) -> Result<Cost, Failure> {
        let (Attachment { tables, rule, slot, costs, .. }, mut faults) =
            (attachment, sum(attachment));
        if costs[1] == INSERTED {
            return self.budget.add(faults, missing(tables, rule, slot)).map(Cost::from);
        }
        if self.budget.spare_clashes(faults) == 0 {
            return unifier.unify(wanted, found).map(|()| faults.into());
        }
        let described = tables.symbols.structure(rule.slots[slot].symbol);
        let fits_alone = unifier.signature.may_unify(described, structure);
        let fault = if fits_alone { Fault::Agreement } else { Fault::Requirement };
        unifier.unify_leniently(wanted, found, MAX_CLASHES)?;
        let mut features = SmallVec::<[Feature; 2]>::new();
        for clash in unifier.clashes() {
            let feature = clash.feature().ok_or(Failure::Clash)?;
            if !features.contains(&feature) {
                faults = self.budget.add(faults, fault)?;
                features.push(feature);
            }
        }
        if !features.is_empty() {
            let others: Vec<_> = frame.iter().copied().filter(|&root| root != wanted).collect();
            unifier.erase(&others, &features);
        }
        Ok(faults.into())
    }

    fn start(
        &self,
        unifier: &mut Unifier,
        [start, root]: [Node; 2],
        cost: Cost,
    ) -> Result<Cost, Failure> {
        unifier.unify_leniently(start, root, MAX_CLASHES)?;
        let mut faults = Faults::from(cost);
        for clash in unifier.clashes() {
            let fault = if clash.feature().is_some() { Fault::Requirement } else { Fault::Start };
            faults = self.budget.add(faults, fault)?;
        }
        Ok(faults.into())
    }

    fn tolerate(&self, cost: Cost, violation: Violation) -> Result<Cost, Failure> {
        let fault = match violation {
            Violation::Precedence => Fault::Precedence,
            Violation::Condition => Fault::Condition,
            Violation::Fcr => Fault::Fcr,
            Violation::Coordination => Fault::Requirement,
        };
        self.budget.add(cost.into(), fault).map(Cost::from)
    }
}

/// The fault of leaving a slot empty. A phrase without its head, or one of its words, is less
/// likely to be what the writer meant than one without an argument.
pub(super) fn missing(tables: &Tables, rule: &Rule, slot: usize) -> Fault {
    if !is_head(tables, rule, slot) && is_phrasal(tables, rule, slot) {
        Fault::MissingPhrase
    } else {
        Fault::MissingWord
    }
}

pub(super) fn is_head(tables: &Tables, rule: &Rule, slot: usize) -> bool {
    tables.model.rules[rule.source].daughters[usize::from(rule.slots[slot].daughter)].head
}

pub(super) fn is_phrasal(tables: &Tables, rule: &Rule, slot: usize) -> bool {
    tables.boundaries.phrasal_slots().contains(rule.slots[slot].symbol)
}
