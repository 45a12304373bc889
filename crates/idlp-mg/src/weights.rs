//! The weights of a lexicon: those of its entries, or those of the rules over its states.

use std::collections::BTreeSet;
use std::sync::Arc;

use idlp_forest::{NodeId, Step};
use idlp_source::lattice::Lattice;
use idlp_store::Options;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::grammar::Grammar;
use crate::model::{Entry, Lexicon};
use crate::operation::Operation;
use crate::parse::Parse;
use crate::parser::Parser;
use crate::state_rule::StateRule;

impl Grammar {
    /// The logarithm of a rule's weight. `entry` is the one that it introduces, if any.
    pub(crate) fn log_weight(
        &self,
        entry: Option<&Entry>,
        rule: impl FnOnce() -> StateRule,
    ) -> f64 {
        match &self.lexicon.rule_weights {
            Some(weights) => weights.get(&rule().to_string()).copied().unwrap_or(0.0).ln(),
            None => entry.and_then(|entry| entry.weight).map_or(0.0, f64::ln),
        }
    }
}

impl Parse {
    /// The steps of a root also bear the weight of its `start` rule.
    pub fn log_weight(&self, node: NodeId, step: &Step) -> f64 {
        let entry = match Operation::of(step.label) {
            Operation::Entry(entry) => Some(&self.grammar.lexicon.entries[entry]),
            _ => None,
        };
        let mut weight = self.grammar.log_weight(entry, || self.state_rule(node, step));
        if self.forest.roots().contains(&node) {
            weight += self.grammar.log_weight(None, || StateRule::start(self.state(node)));
        }
        weight
    }
}

/// The text of each rule that some sentence uses, unless finding them meets a limit.
pub fn state_rules(lexicon: &Lexicon, options: &Options) -> Option<BTreeSet<String>> {
    let mut alike = FxHashMap::<_, Vec<_>>::default();
    for entry in &lexicon.entries {
        alike.entry(&entry.features).or_default().push(entry);
    }
    let silent = Arc::new(Grammar::new(lexicon.silenced()));
    let parse = Parser::new(silent).parse(&Lattice::sentence(&[]), options).ok()?;
    let start = |&root: &NodeId| StateRule::start(parse.state(root));
    let mut rules: FxHashSet<_> = parse.forest.roots().iter().map(start).collect();
    for (node, step) in parse.forest.all_steps() {
        if let Operation::Entry(entry) = Operation::of(step.label) {
            let class = &alike[&lexicon.entries[entry].features];
            rules.extend(class.iter().map(|entry| StateRule::entry(parse.state(node), entry)));
        } else {
            rules.insert(parse.state_rule(node, step));
        }
    }
    Some(rules.iter().map(StateRule::to_string).collect())
}
