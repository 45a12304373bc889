//! The dot of an active edge: how much of its rule has been found.

use std::hash::{Hash, Hasher};

use bitvec::prelude::*;
use idlp_grammar::model::Occurrence;
use idlp_grammar::{Rule, RuleId, Slot, Symbol, Tables};
use smallvec::{SmallVec, smallvec};

type Positions = SmallVec<[(RuleId, u16); 1]>;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Dot {
    /// In an ID rule the order of the daughters is forgotten, so k of them cost at most 2^k dots.
    Set(RuleId, Realised),
    /// In ordered rules, sorted: all the positions that the same slots lead to. Keeping them in one
    /// edge shares prefixes, and makes `A* A*` give no tree twice.
    Positions(Positions),
}

/// The realised daughters of an ID rule. A slot has a bit for each daughter that is worth
/// counting, and these are set from the lowest up.
#[derive(Clone, Debug)]
pub(crate) struct Realised(BitBox<u64>);

// Whole words are hashed and compared, which is many times faster than bitvec's own way.
impl Hash for Realised {
    fn hash<H: Hasher>(&self, state: &mut H) {
        u64::hash_slice(self.0.as_raw_slice(), state);
    }
}

impl PartialEq for Realised {
    fn eq(&self, other: &Self) -> bool {
        self.0.as_raw_slice() == other.0.as_raw_slice()
    }
}

impl Eq for Realised {}

fn width(slot: &Slot) -> usize {
    usize::from(slot.most.unwrap_or(slot.least))
}

impl Realised {
    /// For each slot, its first bit and the number of daughters counted.
    pub fn counts(&self, rule: &Rule) -> impl Iterator<Item = (usize, usize)> {
        rule.slots.iter().scan(0, move |next, slot| {
            let first = std::mem::replace(next, *next + width(slot));
            let set = (first..*next).take_while(|&bit| self.0[bit]);
            Some((first, set.count()))
        })
    }

    fn statuses(&self, rule: &Rule) -> impl Iterator<Item = SlotStatus> {
        rule.slots.iter().zip(self.counts(rule)).map(|(slot, (_, count))| SlotStatus {
            is_open: slot.most.is_none_or(|most| count < usize::from(most)),
            is_required: count < usize::from(slot.least),
        })
    }
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct SlotStatus {
    /// It can take another daughter.
    pub is_open: bool,
    /// It needs another daughter.
    pub is_required: bool,
}

fn sequence(rule: &Rule) -> &[(u16, Occurrence)] {
    rule.sequence.as_deref().unwrap_or_default()
}

impl Dot {
    /// Before any daughter of these rules, which are of one trie.
    pub fn initial(tables: &Tables, rules: &[RuleId]) -> Self {
        let first = &tables[rules[0]];
        if first.sequence.is_none() {
            let bits = bitbox![u64, Lsb0; 0; first.slots.iter().map(width).sum()];
            return Self::Set(rules[0], Realised(bits));
        }
        let mut positions = Positions::new();
        for &id in rules {
            tables[id].due(None).for_each(|due| positions.push((id, due)));
        }
        Self::Positions(positions)
    }

    /// The rule; of several, which are then context-free with one mother, the first.
    pub fn rule(&self) -> RuleId {
        match self {
            Self::Set(id, _) => *id,
            Self::Positions(positions) => positions[0].0,
        }
    }

    /// The first of its rules that has one of the [next slots](Self::next_slots).
    pub fn rule_with(&self, tables: &Tables, symbol: Symbol, slot: u16) -> RuleId {
        let Self::Positions(positions) = self else { return self.rule() };
        let has_it = |id: &RuleId| {
            tables[*id].slots.get(usize::from(slot)).is_some_and(|own| own.symbol == symbol)
        };
        positions.iter().map(|&(id, _)| id).find(has_it).expect("a rule with the slot")
    }

    /// The slots that can take the next daughter, sorted.
    pub fn next_slots(&self, tables: &Tables) -> SmallVec<[(Symbol, u16); 16]> {
        let mut slots: SmallVec<_> = match self {
            Self::Set(id, realised) => {
                let slots = tables[*id].slots.iter().zip(0..).zip(realised.statuses(&tables[*id]));
                let open = slots.filter(|(_, status)| status.is_open);
                open.map(|((slot, index), _)| (slot.symbol, index)).collect()
            }
            Self::Positions(positions) => (positions.iter())
                .filter_map(|&(id, position)| {
                    let &(slot, _) = sequence(&tables[id]).get(usize::from(position))?;
                    Some((tables[id].slots[usize::from(slot)].symbol, slot))
                })
                .collect(),
        };
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    /// The dot after one of the [next slots](Self::next_slots) has taken a daughter.
    pub fn advanced(&self, tables: &Tables, symbol: Symbol, slot: u16) -> Self {
        let index = usize::from(slot);
        match self {
            Self::Set(id, realised) => {
                let rule = &tables[*id];
                let (first, count) = realised.counts(rule).nth(index).expect("a slot of the rule");
                let mut realised = realised.clone();
                if count < width(&rule.slots[index]) {
                    realised.0.set(first + count, true);
                }
                Self::Set(*id, realised)
            }
            Self::Positions(positions) => {
                let mut moved = Positions::new();
                for &(id, position) in positions {
                    let rule = &tables[id];
                    if let Some(&(next, _)) = sequence(rule).get(usize::from(position))
                        && next == slot
                        && rule.slots[index].symbol == symbol
                    {
                        rule.due(Some(position)).for_each(|due| moved.push((id, due)));
                    }
                }
                moved.sort_unstable();
                moved.dedup();
                Self::Positions(moved)
            }
        }
    }

    /// The rules whose minimal sets are realised.
    pub fn completed(&self, tables: &Tables) -> SmallVec<[RuleId; 2]> {
        match self {
            Self::Set(id, realised) => {
                let lacks_one = realised.statuses(&tables[*id]).any(|slot| slot.is_required);
                if lacks_one { smallvec![] } else { smallvec![*id] }
            }
            Self::Positions(positions) => (positions.iter())
                .filter(|&&(id, position)| usize::from(position) == sequence(&tables[id]).len())
                .map(|&(id, _)| id)
                .collect(),
        }
    }

    pub fn can_continue(&self, tables: &Tables) -> bool {
        match self {
            Self::Set(id, realised) => realised.statuses(&tables[*id]).any(|slot| slot.is_open),
            Self::Positions(positions) => {
                positions.iter().any(|&(id, at)| usize::from(at) < sequence(&tables[id]).len())
            }
        }
    }

    /// By slot. Empty for a dot in several rules, which have no slots in common.
    pub fn statuses(&self, tables: &Tables) -> SmallVec<[SlotStatus; 16]> {
        let rule = &tables[self.rule()];
        match self {
            Self::Set(_, realised) => realised.statuses(rule).collect(),
            Self::Positions(positions) => {
                let ((id, first), (last_id, last)) = (positions[0], positions[positions.len() - 1]);
                if id != last_id {
                    return SmallVec::new();
                }
                // A repeated group leads back to earlier daughters.
                let first = rule.groups.as_ref().map_or(first, |groups| {
                    groups.reach(&Vec::from_iter(positions.iter().map(|&(_, at)| at)), |_| true)[0]
                });
                let mut statuses = smallvec![SlotStatus::default(); rule.slots.len()];
                for (&(slot, occurrence), at) in sequence(rule).iter().zip(0..).skip(first.into()) {
                    let status: &mut SlotStatus = &mut statuses[usize::from(slot)];
                    status.is_open = true;
                    status.is_required |= last <= at && occurrence.is_required();
                }
                statuses
            }
        }
    }

    pub fn memory(&self) -> usize {
        match self {
            Self::Set(_, realised) => size_of_val(realised.0.as_raw_slice()),
            Self::Positions(positions) => size_of_val(&**positions),
        }
    }
}
