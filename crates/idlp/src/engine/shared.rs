//! What the engines on the store have in common.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use idlp_forest::{Forest, Label, NodeId};
use idlp_grammar::Span;
use idlp_read::Sources;
use idlp_render::view;
use idlp_store::Exceeded;

use super::Stop;
use crate::{Rule, Statistics};

/// The characters of a rule's source that are kept for messages.
const MAX_RULE_TEXT: usize = 200;

/// Idle parsers. Their caches and buffers pay off from one sentence to the next.
pub struct Pool<P>(Mutex<Vec<P>>);

impl<P> Pool<P> {
    pub fn new() -> Self {
        Self(Mutex::default())
    }

    pub fn with<T>(&self, make: impl FnOnce() -> P, work: impl FnOnce(&mut P) -> T) -> T {
        let idle = self.idle().pop();
        let mut parser = idle.unwrap_or_else(make);
        let result = work(&mut parser);
        self.idle().push(parser);
        result
    }

    fn idle(&self) -> MutexGuard<'_, Vec<P>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The descriptions of a grammar's rules, which are made when first needed.
pub struct RuleViews {
    sources: Arc<Sources>,
    views: Vec<OnceLock<Arc<view::Rule>>>,
}

impl RuleViews {
    pub fn new(sources: Arc<Sources>, rules: usize) -> Self {
        Self { sources, views: vec![OnceLock::new(); rules] }
    }

    pub fn get(&self, index: usize, span: Span, label: Option<&str>) -> Arc<view::Rule> {
        let describe = || {
            let location = self.sources.location(span);
            let text = excerpt(self.sources.text(span), MAX_RULE_TEXT);
            let label = label.map(str::to_owned);
            Arc::new(view::Rule { label, file: location.file, line: location.line, text })
        };
        Arc::clone(self.views[index].get_or_init(describe))
    }
}

/// Source text on one line, cut after this many characters.
pub fn excerpt(source: &str, most: usize) -> String {
    let mut characters =
        source.split_whitespace().flat_map(|word| " ".chars().chain(word.chars())).skip(1);
    let mut text: String = characters.by_ref().take(most).collect();
    text.extend(characters.next().map(|_| '…'));
    text
}

/// An edge's text up to its features, or all of it if it has no name.
pub fn without_features(text: &str) -> &str {
    text.split(['[', ' ']).next().filter(|name| !name.is_empty()).unwrap_or(text)
}

pub fn statistics(work: &idlp_store::Statistics, started: Instant) -> Statistics {
    Statistics { edges: work.edges, counters: work.counters(), time: started.elapsed() }
}

pub fn stop(exceeded: &Exceeded, rule: Option<Rule>) -> Stop {
    Stop {
        reason: exceeded.to_string(),
        is_cancelled: matches!(exceeded, Exceeded::Cancelled),
        rule,
    }
}

/// The forest in its canonical order. `step` gets a label and the numbers of the premises.
pub fn forest_view(
    forest: &Forest,
    edge: impl Fn(NodeId) -> view::Edge,
    step: impl Fn(Label, Vec<usize>) -> view::Step,
) -> view::Forest {
    let order = forest.canonical_nodes();
    let numbers: HashMap<NodeId, usize> = order.iter().copied().zip(0..).collect();
    let step = |each: &idlp_forest::Step| {
        step(each.label, each.left.iter().chain(&each.right).map(|child| numbers[child]).collect())
    };
    let node = |&node: &NodeId| view::ForestNode {
        edge: edge(node),
        count: forest.count_of(node).to_string(),
        steps: forest.canonical_steps(node).iter().map(step).collect(),
    };
    view::Forest {
        roots: forest.canonical_roots().iter().map(|root| numbers[root]).collect(),
        nodes: order.iter().map(node).collect(),
    }
}
