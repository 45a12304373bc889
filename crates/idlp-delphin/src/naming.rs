//! Signs are too large to print, so edges and trees go by the names of their rules. Words are
//! shown as the input has them, not as their stems.

use std::collections::BTreeSet;
use std::ops::Range;
use std::sync::Arc;

use idlp_chart::{Parse, path_of, rule_of};
use idlp_forest::view::{ChartEntry, Content, Edge, EdgeKind, Tree};
use idlp_forest::{Derivation, Label, NodeId};
use rustc_hash::FxHashMap;

use crate::grammar::Grammar;
use crate::mapping::Tokens;
use crate::parser::stretches::stretches;

pub struct Naming {
    /// The text of each word, by its start, end and path.
    words: FxHashMap<(usize, usize, u32), String>,
    /// Results have the positions of the input, whatever mapping has made of it.
    pub tokens: Arc<Tokens>,
}

impl Naming {
    /// For an input that has been parsed.
    pub fn new(grammar: &Grammar, tokens: Arc<Tokens>) -> Self {
        let all =
            stretches(&grammar.morphology, &tokens.lattice).expect("the parser has found them");
        let words = all.into_iter().map(|s| ((s.start as usize, s.end as usize, s.path), s.text));
        Self { words: words.collect(), tokens }
    }

    pub fn word(&self, span: Range<usize>, label: Label) -> String {
        self.words[&(span.start, span.end, path_of(label))].clone()
    }

    fn named(&self, kind: EdgeKind, span: Range<usize>, rules: String, label: Label) -> Edge {
        let text = match kind {
            EdgeKind::Word => self.word(span.clone(), label),
            EdgeKind::Active => format!("{rules} •"),
            _ => rules.clone(),
        };
        let span = self.tokens.in_input(span);
        Edge { start: span.start, end: span.end, gaps: Vec::new(), kind, name: rules, text }
    }

    /// A node of the forest, by all the rules that make it.
    pub fn edge(&self, parse: &Parse, node: NodeId) -> Edge {
        let steps = parse.forest.steps(node);
        let rules = steps.iter().filter_map(|step| rule_of(step.label));
        let names: BTreeSet<_> = rules.filter_map(|id| parse.tables[id].label.as_deref()).collect();
        let names = Vec::from_iter(names).join("|");
        self.named(parse.kind(node), parse.span(node), names, steps[0].label)
    }

    pub fn chart_entry(&self, ChartEntry { edge, step }: ChartEntry, label: Label) -> ChartEntry {
        let rule = step.rule.as_ref().and_then(|rule| rule.label.clone()).unwrap_or_default();
        ChartEntry { edge: self.named(edge.kind, edge.start..edge.end, rule, label), step }
    }

    /// The words of a derivation, from left to right.
    pub fn words(&self, parse: &Parse, derivation: &Derivation) -> Vec<String> {
        let leaves = derivation.preorder().filter(|step| rule_of(step.label).is_none());
        leaves.map(|leaf| self.word(parse.span(leaf.node), leaf.label)).collect()
    }
}

/// Puts the [words](Naming::words) in place of their stems.
pub fn tree(mut tree: Tree, words: Vec<String>) -> Tree {
    let leaves: Vec<_> = tree.preorder().filter(|&node| tree.is_word(node)).collect();
    for (leaf, word) in leaves.into_iter().zip(words) {
        tree.nodes[leaf].content = Content::Word(word);
    }
    Tree { is_named_by_rules: true, ..tree }
}
