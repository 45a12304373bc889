//! The rules that weights are given to: a state of a derivation, and one way to make it
//! (Hale 2006). A state is an expression without its strings.

use std::fmt;

use idlp_forest::{NodeId, Step};

use crate::grammar::Grammar;
use crate::item::Item;
use crate::model::{Entry, Side};
use crate::operation::Operation;
use crate::parse::Parse;

/// The cells of a weights file that name a rule. Its text has tabs between them.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct StateRule {
    pub state: String,
    pub operation: &'static str,
    pub first: String,
    pub second: String,
}

impl StateRule {
    pub fn start(root: String) -> Self {
        Self { state: "START".into(), operation: "start", first: root, second: String::new() }
    }

    pub(crate) fn entry(state: String, entry: &Entry) -> Self {
        Self { state, operation: "entry", first: entry.word(), second: String::new() }
    }

    /// `premises` has the selector or the host first.
    pub(crate) fn new(
        grammar: &Grammar,
        state: String,
        operation: Operation,
        mut premises: impl Iterator<Item = String>,
    ) -> Self {
        let mut next = || premises.next().unwrap_or_default();
        let (left, right) = (next(), next());
        let (operation, first, second) = match operation {
            Operation::Entry(entry) => return Self::entry(state, &grammar.lexicon.entries[entry]),
            Operation::Adjoin(adjunction) => match grammar.lexicon.adjunctions[adjunction].side {
                Side::Left => ("adjoin-left", right, left),
                Side::Right => ("adjoin-right", right, left),
            },
            _ => (operation.name(), left, right),
        };
        Self { state, operation, first, second }
    }
}

impl fmt::Display for StateRule {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}\t{}\t{}\t{}", self.state, self.operation, self.first, self.second)
    }
}

/// As in `: +wh c, -wh`. The movers are sorted, so the text does not depend on the lexicon's order.
pub(crate) fn state(grammar: &Grammar, item: &Item) -> String {
    let mut chains: Vec<_> = item.movers.iter().map(|mover| grammar.text(mover.features)).collect();
    chains.sort();
    chains.insert(0, grammar.text(item.chain.features));
    format!("{} {}", if item.lexical { "::" } else { ":" }, chains.join(", "))
}

impl Parse {
    pub fn state(&self, node: NodeId) -> String {
        state(&self.grammar, &self.items[node.0 as usize])
    }

    pub fn state_rule(&self, node: NodeId, step: &Step) -> StateRule {
        let premises = step.children().map(|child| self.state(child));
        StateRule::new(&self.grammar, self.state(node), Operation::of(step.label), premises)
    }
}
