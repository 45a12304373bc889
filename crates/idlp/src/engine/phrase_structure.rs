//! ID/LP and ordered phrase-structure grammars, on the chart parser.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};
use std::time::Instant;

use idlp_chart::{Content, EdgeKind, EdgeView, Parse, Parser};
use idlp_forest::NodeId;
use idlp_grammar::{RuleId, Tables};
use idlp_read::Sources;
use idlp_render::view;
use idlp_store::Exceeded;
use num_bigint::BigUint;

use super::{Engine, Parsed, Run, Stop};
use crate::{Count, Options, Rule, Statistics};

/// The characters of a rule's source that are kept for messages.
const MAX_RULE_TEXT: usize = 200;

pub struct PhraseStructure {
    rules: Arc<Rules>,
    /// Idle parsers. Their caches pay off from one sentence to the next.
    parsers: Mutex<Vec<Parser>>,
}

impl PhraseStructure {
    pub fn new(tables: Tables, sources: Arc<Sources>) -> Self {
        let views = tables.rules.iter().map(|_| OnceLock::new()).collect();
        let rules = Arc::new(Rules { tables: Arc::new(tables), sources, views });
        Self { rules, parsers: Mutex::default() }
    }

    fn with_parser<T>(&self, work: impl FnOnce(&mut Parser) -> T) -> T {
        let idle = self.idle().pop();
        let mut parser = idle.unwrap_or_else(|| Parser::new(Arc::clone(&self.rules.tables)));
        let result = work(&mut parser);
        self.idle().push(parser);
        result
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Parser>> {
        self.parsers.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Engine for PhraseStructure {
    fn knows(&self, token: &str) -> bool {
        self.rules.tables.lexicon.knows(token)
    }

    fn vocabulary(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        Box::new(self.rules.tables.lexicon.tokens())
    }

    fn parse(&self, tokens: &[String], options: &Options) -> Run {
        let started = Instant::now();
        let options = idlp_chart::Options {
            order: options.order.internal(),
            filter: options.filter,
            limits: options.limits.clone(),
            keep_chart: options.keep_chart,
        };
        let result = self.with_parser(|parser| parser.parse(tokens, &options));
        let work = result.as_ref().map_or_else(|stop| &stop.statistics, |parse| &parse.statistics);
        let statistics =
            Statistics { edges: work.edges, counters: work.counters(), time: started.elapsed() };
        let result: Result<Box<dyn Parsed>, _> = match result {
            Ok(parse) => Ok(Box::new(Finished { parse, rules: Arc::clone(&self.rules) })),
            Err(stopped) => {
                Err(stop(&stopped.exceeded, stopped.rule.map(|rule| Rule(self.rules.view(rule)))))
            }
        };
        Run { result, statistics }
    }

    fn boundaries(&self, tokens: &[String]) -> Vec<Vec<String>> {
        self.with_parser(|parser| parser.boundaries(tokens))
    }
}

fn stop(exceeded: &Exceeded, rule: Option<Rule>) -> Stop {
    Stop {
        reason: exceeded.to_string(),
        is_cancelled: matches!(exceeded, Exceeded::Cancelled),
        rule,
    }
}

/// The compiled rules, and their descriptions, which are made when first needed.
struct Rules {
    tables: Arc<Tables>,
    sources: Arc<Sources>,
    views: Vec<OnceLock<Arc<view::Rule>>>,
}

impl Rules {
    fn view(&self, id: RuleId) -> Arc<view::Rule> {
        let describe = || {
            let rule = &self.tables.rules[id.index()];
            let location = self.sources.location(rule.span);
            let words = self.sources.text(rule.span).split_whitespace();
            let mut characters = words.flat_map(|word| " ".chars().chain(word.chars())).skip(1);
            let mut text: String = characters.by_ref().take(MAX_RULE_TEXT).collect();
            text.extend(characters.next().map(|_| '…'));
            let file = location.file.to_string();
            Arc::new(view::Rule { label: rule.label.clone(), file, line: location.line, text })
        };
        Arc::clone(self.views[id.index()].get_or_init(describe))
    }
}

struct Finished {
    parse: Parse,
    rules: Arc<Rules>,
}

impl Parsed for Finished {
    fn count(&self) -> Count {
        Count(self.parse.forest.count().clone())
    }

    fn tree(&self, index: &BigUint) -> Result<Option<view::Tree>, Stop> {
        let derivation = self.parse.forest.nth(index).map_err(|too_large| Stop {
            reason: too_large.to_string(),
            is_cancelled: false,
            rule: None,
        })?;
        let Some(derivation) = derivation else { return Ok(None) };
        let tree = self.parse.resolve(&derivation).map_err(|exceeded| stop(&exceeded, None))?;
        let nodes = tree.nodes.into_iter().map(|node| view::Node {
            start: node.start as usize,
            end: node.end as usize,
            children: node.children,
            content: match node.content {
                Content::Word(word) => view::Content::Word(word),
                Content::Category { rule, value } => {
                    view::Content::Category { value, rule: Some(self.rules.view(rule)) }
                }
            },
        });
        Ok(Some(view::Tree { nodes: nodes.collect(), avm: tree.avm }))
    }

    fn forest(&self) -> view::Forest {
        let forest = &self.parse.forest;
        let order = forest.canonical_nodes();
        let numbers: HashMap<NodeId, usize> = order.iter().copied().zip(0..).collect();
        let step = |step: &idlp_forest::Step| view::Step {
            rule: self.parse.rule(step.label).map(|rule| self.rules.view(rule)),
            from: step.left.iter().chain(&step.right).map(|child| numbers[child]).collect(),
        };
        let node = |&node: &NodeId| view::ForestNode {
            edge: edge(self.parse.edge(node)),
            count: forest.count_of(node).to_string(),
            steps: forest.canonical_steps(node).iter().map(step).collect(),
        };
        view::Forest {
            roots: forest.canonical_roots().iter().map(|root| numbers[root]).collect(),
            nodes: order.iter().map(node).collect(),
        }
    }

    fn chart(&self) -> Vec<view::ChartEntry> {
        let entries = self.parse.chart().iter().map(|entry| {
            let rule = entry.rule.map(|rule| self.rules.view(rule));
            let step = view::Step { rule, from: entry.from.clone() };
            view::ChartEntry { edge: edge(entry.edge.clone()), step }
        });
        entries.collect()
    }
}

fn edge(edge: EdgeView) -> view::Edge {
    let kind = match edge.kind {
        EdgeKind::Word => view::EdgeKind::Word,
        EdgeKind::Passive => view::EdgeKind::Passive,
        EdgeKind::Active => view::EdgeKind::Active,
    };
    view::Edge { start: edge.start as usize, end: edge.end as usize, kind, text: edge.text }
}
