//! A lexicon as a multiple context-free grammar (Michaelis 2001), found by the parser itself.

use std::collections::HashMap;

use idlp_forest::strings::{Alphabet, Token};
use idlp_store::{Exceeded, Limits, NodeId, Order, Store};
use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use crate::grammar::Grammar;
use crate::layout::{Layout, goal_layout, step_layout};
use crate::operation::Operation;
use crate::parser::deduce;
use crate::pruning::Lookahead;
use crate::relaxation::Strict;
use crate::rules::Rules;
use crate::state_rule::{StateRule, state};

/// An expression without its strings.
pub(super) type Nonterminal = u32;

/// The nonterminal of whole sentences, which have one string.
pub(super) const SENTENCE: Nonterminal = 0;

pub(super) struct Rule {
    pub result: Nonterminal,
    pub left: Nonterminal,
    pub right: Option<Nonterminal>,
    pub layout: Layout,
    pub log_weight: f64,
}

#[derive(Default)]
pub(super) struct Mcfg {
    pub rules: Vec<Rule>,
    /// Shortest first, each with the logarithm of its weight.
    pub words: Vec<(Nonterminal, Vec<Token>, f64)>,
    /// For each nonterminal, the rules that take it, and whether on the left.
    pub uses: Vec<Vec<(usize, bool)>>,
    /// The state that each nonterminal stands for.
    pub states: Vec<String>,
}

impl Mcfg {
    pub fn new(grammar: &Grammar, alphabet: &Alphabet, limits: &Limits) -> Result<Self, Exceeded> {
        let mut words = HashMap::<_, Vec<_>>::new();
        for entry in &grammar.lexicon.entries {
            let tokens = alphabet.encode(entry.tokens.iter().map(String::as_str));
            words.entry(&entry.features).or_default().extend(tokens.map(|tokens| (tokens, entry)));
        }
        let mut silent = grammar.lexicon.silenced();
        silent.entries.retain(|entry| !words[&entry.features].is_empty());
        let (silent, mut store) = (Grammar::new(silent), Store::default());
        store.reset(limits);
        let rules = Rules::new(&silent, Strict);
        let goals = deduce(rules, Lookahead, &mut store, &[], Order::default())?;

        // Nonterminals are numbered from the goals down, so that only useful ones get a number.
        let mut nodes = IndexSet::<Option<NodeId>, FxBuildHasher>::from_iter([None]);
        let mut mcfg = Self::default();
        for goal in goals {
            let log_weight =
                grammar.log_weight(None, || StateRule::start(state(&silent, &store[goal])));
            let layout = goal_layout(&store, goal);
            let left = nodes.insert_full(Some(goal)).0 as Nonterminal;
            mcfg.rules.push(Rule { result: SENTENCE, left, right: None, layout, log_weight });
        }
        let mut result = SENTENCE + 1;
        while let Some(&Some(node)) = nodes.get_index(result as usize) {
            for step in store.steps(node).collect::<Vec<_>>() {
                let operation = Operation::of(step.label);
                let state = |node: NodeId| state(&silent, &store[node]);
                if let Operation::Entry(entry) = operation {
                    let class = &words[&silent.lexicon.entries[entry].features];
                    for (tokens, entry) in class {
                        let rule = || StateRule::entry(state(node), entry);
                        let log_weight = grammar.log_weight(Some(entry), rule);
                        mcfg.words.push((result, tokens.clone(), log_weight));
                    }
                    continue;
                }
                let layout = step_layout(rules, &store, step);
                let rule =
                    || StateRule::new(&silent, state(node), operation, step.children().map(state));
                let log_weight = grammar.log_weight(None, rule);
                let mut nonterminal = |node| nodes.insert_full(node).0 as Nonterminal;
                let (left, right) =
                    (nonterminal(step.left), step.right.map(|id| nonterminal(Some(id))));
                mcfg.rules.push(Rule { result, left, right, layout, log_weight });
                store.set_client_memory(mcfg.memory());
                store.spend(64)?;
            }
            result += 1;
        }
        mcfg.words.sort_by_key(|(_, tokens, _)| tokens.len());
        let name =
            |node: &Option<NodeId>| node.map_or("START".into(), |id| state(&silent, &store[id]));
        mcfg.states = nodes.iter().map(name).collect();
        mcfg.uses = vec![Vec::new(); nodes.len()];
        for (index, rule) in mcfg.rules.iter().enumerate() {
            mcfg.uses[rule.left as usize].push((index, true));
            if let Some(right) = rule.right {
                mcfg.uses[right as usize].push((index, false));
            }
        }
        Ok(mcfg)
    }

    pub fn memory(&self) -> usize {
        self.rules.len() * 500
    }
}
