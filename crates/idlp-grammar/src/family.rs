//! Rules that share their active edges.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::SmallVec;

use crate::model::Status;
use crate::relation::Relation;
use crate::{Morphology, Rule, RuleId, Symbol, Symbols};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FamilyId(pub u32);

/// A family that a daughter can start.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Opening {
    pub family: FamilyId,
    /// `None` for lexical rules, which are not filtered by what stands before them.
    pub phrase: Option<Symbol>,
}

#[derive(PartialEq, Eq, Hash, Debug)]
enum Key {
    Prefix(Symbol, Option<Symbol>),
    Alone(RuleId),
}

/// Context-free rules with the same mother and first daughter are one family, which the parser
/// walks as a trie. Any other rule is a family by itself.
#[derive(Debug)]
pub struct Families {
    members: Vec<SmallVec<[RuleId; 2]>>,
    openings: Relation<Opening>,
    /// The families that need no daughter.
    pub empty: Vec<FamilyId>,
}

impl Families {
    pub(crate) fn new(rules: &[Rule], symbols: &Symbols, morphology: Option<&Morphology>) -> Self {
        let mut members = IndexMap::<Key, SmallVec<_>, FxBuildHasher>::default();
        for (index, rule) in rules.iter().enumerate() {
            let id = RuleId(index as u32);
            let key = match rule.is_context_free() && morphology.is_none() {
                true => Key::Prefix(rule.mother, rule.slots.first().map(|slot| slot.symbol)),
                false => Key::Alone(id),
            };
            members.entry(key).or_default().push(id);
        }
        let members: Vec<SmallVec<[RuleId; 2]>> = members.into_values().collect();
        let (mut openings, mut empty) = (Vec::new(), Vec::new());
        for (index, ids) in members.iter().enumerate() {
            let (family, rule) = (FamilyId(index as u32), &rules[ids[0].index()]);
            if morphology.is_some_and(|morphology| morphology.status(ids[0]) != Status::Rule) {
                continue;
            }
            let lexical = ids.iter().all(|id| rules[id.index()].is_lexical(symbols));
            let opening = Opening { family, phrase: (!lexical).then_some(rule.mother) };
            match &rule.sequence {
                Some(sequence) => {
                    let required = sequence.iter().position(|(_, times)| times.is_required());
                    let first = &sequence[..required.map_or(sequence.len(), |index| index + 1)];
                    let symbols =
                        first.iter().map(|&(slot, _)| rule.slots[usize::from(slot)].symbol);
                    openings.extend(symbols.map(|symbol| (symbol, opening)));
                }
                None => openings.extend(rule.slots.iter().map(|slot| (slot.symbol, opening))),
            }
            if rule.slots.iter().all(|slot| slot.least == 0) {
                empty.push(family);
            }
        }
        Self { members, openings: Relation::new(symbols.count(), openings), empty }
    }

    pub fn count(&self) -> usize {
        self.members.len()
    }

    pub fn members(&self, family: FamilyId) -> &[RuleId] {
        &self.members[family.0 as usize]
    }

    /// The family of an entry or a lexical rule, which only the morphology opens.
    pub fn of_lexical(&self, rule: RuleId) -> FamilyId {
        debug_assert_eq!(self.members(FamilyId(rule.0)), [rule]);
        FamilyId(rule.0)
    }

    pub fn opened_by(&self, symbol: Symbol) -> &[Opening] {
        self.openings.get(symbol)
    }
}
