//! The faults that an edge has, and those that a parser lets pass.

use idlp_explain::Fault;
use idlp_grammar::{Rule, Tables};

/// Part of an edge's identity. Ordered by penalty.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Faults {
    penalty: u8,
    pub count: u8,
    kinds: u16,
}

impl Faults {
    pub fn and(self, other: Self) -> Self {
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

/// By default, none.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Tolerance {
    budget: u8,
    clashes: bool,
    /// Only sisters may clash, and no daughter with its rule.
    only_agreement: bool,
    /// A *ghost* is an empty constituent that fills any required slot, at the cost of a fault.
    pub ghosts: bool,
}

impl Tolerance {
    /// The runs that together find all parses with this many faults. Clashes and ghosts each
    /// make many edges, and with one fault they cannot meet.
    pub fn searches(budget: u8) -> Vec<Self> {
        let search = |clashes, ghosts| Self { budget, clashes, ghosts, only_agreement: false };
        if budget == 1 {
            vec![search(true, false), search(false, true)]
        } else {
            vec![search(true, true)]
        }
    }

    /// Clashes alone. There are no ghosts among signs: one would leave its mother open to anything.
    pub fn of_signs(budget: u8, only_agreement: bool) -> Self {
        Self { budget, clashes: true, ghosts: false, only_agreement }
    }

    pub fn is_some(self) -> bool {
        self.budget > 0
    }

    pub fn admits(self, faults: Faults) -> bool {
        faults.count <= self.budget
    }

    pub fn spare_clashes(self, faults: Faults) -> usize {
        if self.clashes { self.budget.saturating_sub(faults.count).into() } else { 0 }
    }

    pub fn allows(self, faults: Faults, fault: Fault) -> bool {
        let is_ghost = matches!(fault, Fault::MissingPhrase | Fault::MissingWord);
        let is_barred = self.only_agreement && fault != Fault::Agreement;
        faults.count < self.budget
            && !is_barred
            && if is_ghost { self.ghosts } else { self.clashes }
    }

    pub fn add(self, faults: Faults, fault: Fault) -> Option<Faults> {
        let one = Faults { penalty: fault.penalty(), count: 1, kinds: 1 << fault as u16 };
        self.allows(faults, fault).then(|| faults.and(one))
    }
}

/// The fault of leaving a slot empty. A phrase without its head, or one of its words, is less
/// likely to be what the writer meant than one without an argument.
pub(crate) fn missing(tables: &Tables, rule: &Rule, slot: usize) -> Fault {
    let slot = &rule.slots[slot];
    let is_head = tables.model.rules[rule.source].daughters[usize::from(slot.daughter)].head;
    let boundaries = &tables.boundaries;
    if !is_head && boundaries.phrasal_slots().contains(slot.symbol) {
        Fault::MissingPhrase
    } else {
        Fault::MissingWord
    }
}
