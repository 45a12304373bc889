//! A compiled rule.

use idlp_fs::{Failure, Node, OpenTerms, Structure, Unifier};
use idlp_source::Span;
use smallvec::SmallVec;

use crate::model::{Occurrence, Path, Placement};
use crate::{
    DomainChecks, DuplicateInstances, Formula, PositionAutomaton, PredicateId, Side, Symbol,
    Symbols, Verdict,
};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct RuleId(pub u32);

impl RuleId {
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

#[derive(Debug)]
pub struct Rule {
    pub label: Option<String>,
    pub span: Span,
    /// Its index among the model's rules.
    pub source: usize,
    /// As in the model.
    pub is_external: bool,
    pub is_deferred: bool,
    pub mother: Symbol,
    /// The mother, and then the values that the slots link to. `None` if there are no links.
    pub frame: Option<Structure>,
    pub slots: Box<[Slot]>,
    /// The slots from left to right; `None` for an ID rule whose order is free.
    pub sequence: Option<SmallVec<[(u16, Occurrence); 4]>>,
    /// If the rule has groups: which positions of `sequence` can follow which.
    pub groups: Option<Box<PositionAutomaton>>,
    pub conditions: Box<[Condition]>,
    /// The features that the mother must leave unspecified.
    pub test: Option<PredicateId>,
    /// An index of the tables' coordinations, if it has conjuncts.
    pub coordination: Option<u32>,
    pub lp_checks: Box<[LpCheck]>,
    /// In a grammar with word-order domains. A parser then checks these in place of `lp_checks`.
    pub domain: Option<Box<DomainChecks>>,
    /// An edge remembers for each of these whether it has held of a daughter so far. Sorted.
    pub tracked: Box<[PredicateId]>,
    pub duplicate_instances: Option<Box<DuplicateInstances>>,
}

/// The daughters of a rule whose descriptions say the same. Which of them a constituent is
/// matched to makes no difference, so the parser only counts how many it has found.
#[derive(Clone, Debug)]
pub struct Slot {
    pub symbol: Symbol,
    pub site: Site,
    /// The value at each path joins the series at this root of the frame.
    pub items: Box<[(Path, u16)]>,
    pub least: u16,
    /// `None` if there is no bound.
    pub most: Option<u16>,
    /// Its first daughter in the model's rule.
    pub daughter: u16,
    pub role: Role,
}

/// What a rule says of a daughter beyond its feature structure.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Role {
    /// Set only where an LP statement can ask.
    pub is_head: bool,
    pub is_conjunct: bool,
    pub placement: Placement,
    /// The features that it must leave unspecified.
    pub test: Option<PredicateId>,
}

/// Where a slot's description is, and what it shares with the rest of the rule.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Site {
    /// It shares nothing, so its symbol says all.
    Apart,
    /// It is used exactly once, and is this root of the frame.
    Frame(u16),
    /// Each use takes a fresh copy. Its roots are the daughter, and then the values that are
    /// unified with these roots of the frame.
    Template(Box<(Structure, Box<[u16]>)>),
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub formula: Formula<PredicateId>,
    pub span: Span,
}

/// An ordering that can bear on a rule, with what is known of it before parsing.
#[derive(Clone, Debug)]
pub struct LpCheck {
    pub ordering: usize,
    /// The scopes subsume the rule's mother already.
    pub in_force: bool,
    /// By slot.
    pub before: Box<[Verdict]>,
    pub after: Box<[Verdict]>,
}

impl Rule {
    pub fn frame<'a>(&'a self, symbols: &'a Symbols) -> &'a Structure {
        self.frame.as_ref().unwrap_or_else(|| symbols.structure(self.mother))
    }

    /// Whether it is a fixed sequence of daughters with nothing to remember between them.
    pub fn is_context_free(&self) -> bool {
        let fixed = |sequence: &SmallVec<_>| sequence.iter().all(|&(_, o)| o == Occurrence::Once);
        self.frame.is_none()
            && self.conditions.is_empty()
            && self.domain.is_none()
            && !self.has_tests()
            && self.coordination.is_none()
            && self.duplicate_instances.is_none()
            && self.sequence.as_ref().is_some_and(fixed)
    }

    /// The symbol at a position of `sequence`.
    pub fn symbol_at(&self, position: u16) -> Symbol {
        let sequence = self.sequence.as_deref().unwrap_or_default();
        self.slots[usize::from(sequence[usize::from(position)].0)].symbol
    }

    /// The positions of `sequence` that are due after one, or at the start, in order. The one past
    /// the last is due if the rule is complete.
    #[inline]
    pub fn due(&self, after: Option<u16>) -> impl Iterator<Item = u16> {
        let sequence = self.sequence.as_deref().unwrap_or_default();
        let (listed, range) = match &self.groups {
            Some(groups) => (groups.due(after), 0..0),
            None => {
                let next = after.map_or(0, |position| position + 1);
                let again = after.filter(|&position| sequence[usize::from(position)].1.repeats());
                let rest = sequence[usize::from(next)..].iter();
                let skippable = rest.take_while(|(_, times)| !times.is_required()).count();
                (&[][..], again.unwrap_or(next)..next + skippable as u16 + 1)
            }
        };
        listed.iter().copied().chain(range)
    }

    /// Whether it is complete without any daughter.
    pub(crate) fn can_be_empty(&self) -> bool {
        match &self.sequence {
            Some(sequence) if self.groups.is_some() => {
                self.due(None).any(|position| usize::from(position) == sequence.len())
            }
            _ => self.slots.iter().all(|slot| slot.least == 0),
        }
    }

    /// Whether one of its categories has a `[not F]`.
    pub fn has_tests(&self) -> bool {
        self.test.is_some() || self.slots.iter().any(|slot| slot.role.test.is_some())
    }

    /// Whether its daughters are words alone, and at least one.
    pub fn is_lexical(&self, symbols: &Symbols) -> bool {
        self.slots.iter().all(|slot| symbols.is_word(slot.symbol))
            && self.slots.iter().any(|slot| slot.least > 0)
    }

    /// Whether it has a daughter with `~`.
    pub fn liberates(&self) -> bool {
        self.slots.iter().any(Slot::is_liberated)
    }

    /// Its comparisons, in a form that is equal if they say the same.
    pub(crate) fn comparisons(&self) -> Vec<(Side, Side, bool)> {
        let orders = self.domain.iter().flat_map(|checks| &checks.orders);
        let own = orders.filter(|order| order.ordering.is_none());
        let mut own: Vec<_> = own.map(|own| (own.before, own.after, own.is_immediate)).collect();
        own.sort_unstable();
        own.dedup();
        own
    }

    /// The index of a predicate among those that are tracked.
    pub fn tracked_index(&self, predicate: PredicateId) -> usize {
        self.tracked.binary_search(&predicate).expect("a tracked predicate")
    }
}

impl Slot {
    pub fn is_liberated(&self) -> bool {
        self.role.placement.is_liberated
    }

    /// The roots of the frame that it needs.
    pub fn links(&self) -> impl Iterator<Item = &u16> {
        let shared = match &self.site {
            Site::Apart => &[],
            Site::Frame(root) => std::slice::from_ref(root),
            Site::Template(template) => &template.1,
        };
        shared.iter().chain(self.items.iter().map(|(_, root)| root))
    }

    /// The description for one more daughter, given the roots of a loaded frame. A series takes its
    /// items in the order of these calls.
    pub fn instantiate(
        &self,
        unifier: &mut Unifier,
        symbols: &Symbols,
        frame: &[Node],
    ) -> Result<Node, Failure> {
        let daughter = self.description(unifier, symbols, frame)?;
        for (path, root) in &self.items {
            let item = unifier.descend_path(daughter, path)?;
            unifier.extend_series(frame[usize::from(*root)], item);
        }
        Ok(daughter)
    }

    fn description(
        &self,
        unifier: &mut Unifier,
        symbols: &Symbols,
        frame: &[Node],
    ) -> Result<Node, Failure> {
        match &self.site {
            Site::Apart => Ok(unifier.load_root(symbols.structure(self.symbol))),
            Site::Frame(root) => Ok(frame[usize::from(*root)]),
            Site::Template(template) => {
                let (template, links) = &**template;
                let copy = unifier.load_roots(template);
                for (&link, &value) in links.iter().zip(&copy[1..]) {
                    let shared = frame[usize::from(link)];
                    unifier.treating(OpenTerms::Merge, |unifier| unifier.unify(shared, value))?;
                }
                Ok(copy[0])
            }
        }
    }
}
