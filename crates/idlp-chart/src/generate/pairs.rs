//! The pairs of shorter edges that make up a length.

use idlp_forest::Spend;
use idlp_grammar::Symbol;
use idlp_store::{Exceeded, NodeId};
use indexmap::IndexMap;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Generator;
use crate::automaton::ExpectationId;
use crate::state::CategoryId;

/// For random sentences, about the most work for one length. A pair whose step is known is one unit.
const WORK: usize = 200_000;

/// An edge with one of its expectations.
type Active = (NodeId, ExpectationId);
type Passive = (NodeId, CategoryId);

/// The edges of one length.
#[derive(Default)]
pub(super) struct Layer {
    actives: IndexMap<Symbol, Vec<Active>, FxBuildHasher>,
    passives: FxHashMap<Symbol, Vec<Passive>>,
}

impl Layer {
    pub fn add_active(&mut self, slot: Symbol, active: Active) {
        self.actives.entry(slot).or_default().push(active);
    }

    pub fn add_passive(&mut self, slot: Symbol, passive: Passive) {
        self.passives.entry(slot).or_default().push(passive);
    }

    pub fn actives(&self, slot: Symbol) -> &[Active] {
        self.actives.get(&slot).map_or(&[], Vec::as_slice)
    }

    pub fn passives(&self, slot: Symbol) -> &[Passive] {
        self.passives.get(&slot).map_or(&[], Vec::as_slice)
    }
}

/// The greatest share for which the sizes, each cut to it, fit the budget.
fn share(mut sizes: Vec<usize>, mut budget: usize) -> usize {
    sizes.sort_unstable();
    for (index, &size) in sizes.iter().enumerate() {
        let share = budget / (sizes.len() - index);
        if size > share {
            return share.max(1);
        }
        budget -= size;
    }
    usize::MAX
}

impl Generator {
    /// Combines edges that are not empty. If pairs are left out, every slot keeps its share.
    pub(super) fn combine_shorter(&mut self, spend: &mut Spend<Exceeded>) -> Result<(), Exceeded> {
        let length = self.length() as usize;
        let mut cells = Vec::new();
        for left in 1..length {
            for (&slot, actives) in &self.layers[left].actives {
                let size = [actives.len(), self.layers[length - left].passives(slot).len()];
                if size[1] > 0 {
                    cells.push((left, slot, size));
                }
            }
            spend(1 + self.layers[left].actives.len(), 0)?;
        }
        let (tried, work) = self.effort;
        let pairs = WORK / (work / tried.max(1)).max(1);
        let sizes = cells.iter().map(|&(.., [a, p])| a.saturating_mul(p));
        let most = if self.thinning.is_some() { share(sizes.collect(), pairs) } else { usize::MAX };
        for (left, slot, [actives, passives]) in cells {
            let size = actives.saturating_mul(passives);
            self.is_complete &= size <= most;
            for pair in 0..size.min(most) {
                let (active, passive) = match &mut self.thinning {
                    Some(random) if size > most => (random.below(actives), random.below(passives)),
                    _ => (pair / passives, pair % passives),
                };
                let (active, expectation) = self.layers[left].actives(slot)[active];
                let passive = self.layers[length - left].passives(slot)[passive];
                self.combine((Some(active), expectation), passive, spend)?;
            }
        }
        Ok(())
    }
}
