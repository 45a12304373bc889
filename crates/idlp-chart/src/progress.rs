//! How much of a rule an active edge has found.

use idlp_grammar::model::Occurrence;
use idlp_grammar::{Rule, RuleId, Slot, Symbol, Tables};
use smallvec::{SmallVec, smallvec};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Progress {
    /// An ID rule and the set of its realised daughters. A slot has a bit for each daughter that
    /// is worth counting, and these are set from the lowest up.
    Set(RuleId, SmallVec<[u64; 1]>),
    /// Dotted ordered rules, sorted: all that the same slots lead to. Keeping them in one edge
    /// shares prefixes, and makes `A* A*` give no tree twice.
    Dots(SmallVec<[(RuleId, u16); 1]>),
}

/// What is left of one slot.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Outlook {
    /// It can take another daughter.
    pub open: bool,
    /// It needs another daughter.
    pub required: bool,
}

fn width(slot: &Slot) -> usize {
    usize::from(slot.most.unwrap_or(slot.least))
}

/// For each slot, its first bit and the number of daughters counted.
pub(crate) fn counts(rule: &Rule, bits: &[u64]) -> impl Iterator<Item = (usize, usize)> {
    rule.slots.iter().scan(0, |next, slot| {
        let first = std::mem::replace(next, *next + width(slot));
        let count = (first..*next).take_while(|bit| bits[bit / 64] >> (bit % 64) & 1 == 1).count();
        Some((first, count))
    })
}

fn sequence(rule: &Rule) -> &[(u16, Occurrence)] {
    rule.sequence.as_deref().unwrap_or_default()
}

/// Adds a dot, and those that it reaches by passing over daughters that may be absent.
fn add_dots(dots: &mut SmallVec<[(RuleId, u16); 1]>, id: RuleId, rule: &Rule, from: u16) {
    let rest = &sequence(rule)[usize::from(from)..];
    let skippable = rest.iter().take_while(|(_, occurrence)| !occurrence.is_required()).count();
    dots.extend((from..=from + skippable as u16).map(|dot| (id, dot)));
}

impl Progress {
    pub fn initial(tables: &Tables, members: &[RuleId]) -> Self {
        let first = &tables[members[0]];
        if first.sequence.is_none() {
            let bits: usize = first.slots.iter().map(width).sum();
            return Self::Set(members[0], smallvec![0; bits.div_ceil(64)]);
        }
        let mut dots = SmallVec::new();
        members.iter().for_each(|&id| add_dots(&mut dots, id, &tables[id], 0));
        Self::Dots(dots)
    }

    /// The rule; of several, which are then context-free with one mother, the first.
    pub fn rule(&self) -> RuleId {
        match self {
            Self::Set(id, _) => *id,
            Self::Dots(dots) => dots[0].0,
        }
    }

    /// The slots that can take the next daughter, sorted.
    pub fn next_slots(&self, tables: &Tables) -> Vec<(Symbol, u16)> {
        let mut slots: Vec<_> = match self {
            Self::Set(id, _) => (tables[*id].slots.iter().zip(self.outlooks(tables)).enumerate())
                .filter(|(_, (_, outlook))| outlook.open)
                .map(|(index, (slot, _))| (slot.symbol, index as u16))
                .collect(),
            Self::Dots(dots) => (dots.iter())
                .filter_map(|&(id, dot)| {
                    let &(slot, _) = sequence(&tables[id]).get(usize::from(dot))?;
                    Some((tables[id].slots[usize::from(slot)].symbol, slot))
                })
                .collect(),
        };
        slots.sort_unstable();
        slots.dedup();
        slots
    }

    /// The progress after one of the [next slots](Self::next_slots) has taken a daughter.
    pub fn advanced(&self, tables: &Tables, symbol: Symbol, slot: u16) -> Self {
        let index = usize::from(slot);
        match self {
            Self::Set(id, bits) => {
                let rule = &tables[*id];
                let (first, count) = counts(rule, bits).nth(index).expect("a slot of the rule");
                let mut bits = bits.clone();
                if count < width(&rule.slots[index]) {
                    bits[(first + count) / 64] |= 1 << ((first + count) % 64);
                }
                Self::Set(*id, bits)
            }
            Self::Dots(dots) => {
                let mut moved = SmallVec::new();
                for &(id, dot) in dots {
                    let rule = &tables[id];
                    if let Some(&(next, occurrence)) = sequence(rule).get(usize::from(dot))
                        && next == slot
                        && rule.slots[index].symbol == symbol
                    {
                        moved.extend(occurrence.repeats().then_some((id, dot)));
                        add_dots(&mut moved, id, rule, dot + 1);
                    }
                }
                moved.sort_unstable();
                moved.dedup();
                Self::Dots(moved)
            }
        }
    }

    /// The rules whose minimal sets are realised.
    pub fn complete(&self, tables: &Tables) -> SmallVec<[RuleId; 2]> {
        match self {
            Self::Set(id, _) if self.outlooks(tables).iter().any(|slot| slot.required) => {
                smallvec![]
            }
            Self::Set(id, _) => smallvec![*id],
            Self::Dots(dots) => (dots.iter())
                .filter(|&&(id, dot)| usize::from(dot) == sequence(&tables[id]).len())
                .map(|&(id, _)| id)
                .collect(),
        }
    }

    pub fn can_continue(&self, tables: &Tables) -> bool {
        match self {
            Self::Set(..) => self.outlooks(tables).iter().any(|slot| slot.open),
            Self::Dots(dots) => {
                dots.iter().any(|&(id, dot)| usize::from(dot) < sequence(&tables[id]).len())
            }
        }
    }

    /// By slot. Empty for the dots of several rules, which have no slots in common.
    pub fn outlooks(&self, tables: &Tables) -> SmallVec<[Outlook; 16]> {
        let rule = &tables[self.rule()];
        match self {
            Self::Set(_, bits) => (rule.slots.iter().zip(counts(rule, bits)))
                .map(|(slot, (_, count))| Outlook {
                    open: slot.most.is_none_or(|most| count < usize::from(most)),
                    required: count < usize::from(slot.least),
                })
                .collect(),
            Self::Dots(dots) if dots[0].0 != dots[dots.len() - 1].0 => smallvec![],
            Self::Dots(dots) => {
                let (first, last) = (usize::from(dots[0].1), usize::from(dots[dots.len() - 1].1));
                let mut outlooks = smallvec![Outlook::default(); rule.slots.len()];
                for (dot, &(slot, occurrence)) in sequence(rule).iter().enumerate().skip(first) {
                    let outlook: &mut Outlook = &mut outlooks[usize::from(slot)];
                    outlook.open = true;
                    outlook.required |= dot >= last && occurrence.is_required();
                }
                outlooks
            }
        }
    }

    pub fn memory(&self) -> usize {
        match self {
            Self::Set(_, bits) => size_of_val(&**bits),
            Self::Dots(dots) => size_of_val(&**dots),
        }
    }
}
