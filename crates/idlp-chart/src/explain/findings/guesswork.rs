//! How far-fetched a parse is, beyond the kinds of its faults.

use idlp_explain::{Fault, GUESS, Source, Value};
use idlp_fs::TypeId;
use idlp_grammar::Slot;

use super::Reader;
use super::sources::contains;
use crate::explain::budget::{Faults, is_head, is_phrasal};
use crate::explain::context::kind;

/// Enough to outweigh the size of a tree, and too little to change the order of the kinds.
const NUDGE: usize = GUESS / 80;

impl Reader<'_> {
    /// A gap is a guess, and so is a fault in words that make a good phrase without it.
    pub(super) fn guesswork(&mut self, faults: Faults) -> usize {
        let (mut has_gap, mut spoils) = (false, 0);
        for (index, branch) in self.tree.iter().enumerate() {
            let Some(rule) = branch.rule else { continue };
            let span = self.span(index);
            let is_whole = span.len() == self.tokens.len();
            let children = &self.tree[branch.children.clone()];
            // A verb without its object may pass for a phrase with a gap.
            let is_suspect = if faults.has(Fault::MissingPhrase) {
                is_whole && children.iter().any(|child| self.is_inserted(child))
            } else {
                self.is_faulty(branch)
            };
            has_gap |= span.is_empty();
            if let Some(rules) = self.context.sound.get(&(span.start, span.end))
                && is_suspect
            {
                // The same rule takes the same words in other readings.
                let has_twin = !is_whole
                    && rules.contains(&rule)
                    && branch.children.clone().all(|child| self.is_entry(child));
                spoils = spoils.max(if has_twin { GUESS * 4 / 5 } else { GUESS / 3 });
            }
        }
        // The filler shows that the gap in an island is meant.
        has_gap &= self.findings.iter().all(|finding| finding.fault != Fault::Island);
        let guesses =
            usize::from(has_gap) + usize::from(faults.has(Fault::Start) && self.is_wrapped());
        // A sentence is seldom meant for a phrase of another kind, if a word can be at fault.
        let fragment = usize::from(faults.has(Fault::Start)) * 8 * NUDGE;
        guesses * GUESS + spoils + fragment + self.tree.len().min(GUESS / 10)
    }

    /// A word is more often in the wrong form than in the wrong frame, and a value that a word
    /// brings is more often wrong than one that a rule assumes.
    pub(super) fn clash_cost(
        &self,
        fault: Fault,
        (mother, child): (usize, usize),
        values: &[Value; 2],
    ) -> usize {
        let is_of_word = |value: &Value| value.source.as_ref().is_some_and(|each| each.is_entry);
        let assumed = values.iter().filter(|value| !is_of_word(value)).count();
        let mut sisters = self.tree[mother].children.clone().filter(|&sister| sister != child);
        let rank = if fault != Fault::Requirement {
            0
        } else if self.is_selector(mother, child) {
            3
        } else if sisters.any(|sister| self.is_entry(sister)) {
            usize::from(self.is_entry(child))
        } else {
            2
        };
        // Sisters that disagree only by what a default says of them do not plainly disagree.
        let is_implicit = |source: &Source| {
            !source.is_entry && source.written.is_some_and(|at| !contains(source.statement, at))
        };
        let is_by_default = fault == Fault::Agreement
            && values.iter().filter_map(|value| value.source.as_ref()).any(is_implicit);
        (assumed + 2 * rank) * NUDGE + usize::from(is_by_default) * GUESS * 2 / 5
    }

    fn is_head(&self, mother: usize, child: usize) -> bool {
        self.rule(mother).is_some_and(|rule| is_head(self.tables, rule, self.tree[child].slot))
    }

    /// Whether a daughter is a word that heads its phrase, or stands where no phrase could.
    fn is_selector(&self, mother: usize, child: usize) -> bool {
        let is_phrasal = self
            .rule(mother)
            .is_some_and(|rule| is_phrasal(self.tables, rule, self.tree[child].slot));
        self.is_entry(child) && (self.is_head(mother, child) || !is_phrasal)
    }

    /// A missing daughter is invented if it is there only to hold a gap, or to make a phrase of
    /// the category that its one sister has already, or if no word or head asks for it.
    pub(super) fn missing_cost(&mut self, mother: usize, child: usize) -> usize {
        let sisters: Vec<_> =
            self.tree[mother].children.clone().filter(|&at| at != child).collect();
        let is_idle = matches!(sisters[..], [only] if self.category(only) == self.category(mother));
        let is_asked_for = self.span(mother).len() == self.tokens.len()
            || sisters.iter().any(|&at| {
                self.tree[at].rule.is_none() || self.is_entry(at) || self.is_head(mother, at)
            });
        usize::from(is_idle || !is_asked_for) * GUESS * 6 / 5
            + usize::from(self.has_gap(child)) * GUESS
    }

    pub(super) fn category(&self, branch: usize) -> TypeId {
        let structure = self.structure(branch);
        kind(structure, structure.root(0))
    }

    /// Whether a rule makes the start category out of one like the whole, which is then at fault
    /// for its features rather than its name.
    fn is_wrapped(&self) -> bool {
        let (tables, types) = (self.tables, &self.unifier.signature);
        let is_alike = |slot: &Slot| {
            let wanted = tables.symbols.structure(slot.symbol);
            types.compatible(kind(wanted, wanted.root(0)), self.category(0))
        };
        tables.rules.iter().any(|rule| {
            matches!(&*rule.slots, [slot] if is_alike(slot))
                && tables.boundaries.rule_filter(rule.mother).contains(&tables.start)
        })
    }
}
