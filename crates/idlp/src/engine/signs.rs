//! DELPH-IN grammars.

use std::ops::Range;
use std::sync::Arc;

use idlp_delphin::mapping::Halt;
use idlp_delphin::maxent::Model;
use idlp_delphin::mrs::Unwritable;
use idlp_delphin::naming::{self, Naming};
use idlp_delphin::{Grammar, Parser, Tokeniser};
use idlp_forest::{Derivation, Forest, Label, NodeId, Step, view};
use idlp_source::lattice::Lattice;
use idlp_source::{Citations, Sources};

use super::phrase_structure;
use super::shared::Pool;
use super::{Compiled, Engine, Parsed, Run, Stop, Unfinished, rule_keys};
use crate::{Error, Options, View};

pub struct Signs {
    grammar: Arc<Grammar>,
    rules: Arc<Citations>,
    sources: Arc<Sources>,
    parsers: Pool<Parser>,
}

impl Signs {
    pub fn new(grammar: Grammar, sources: Arc<Sources>) -> Self {
        let rules = Arc::new(Citations::new(sources.clone(), grammar.tables.rules.len()));
        Self { grammar: Arc::new(grammar), rules, sources, parsers: Pool::new() }
    }

    /// Names the mapping rule that met a limit.
    fn halted(&self, Halt { exceeded, instance }: Halt) -> Run {
        let mut stop = Stop::from(exceeded);
        if let Some(rule) = instance.map(|index| &self.grammar.signs.instances[index]) {
            let citation =
                Citations::new(self.sources.clone(), 1).get(0, rule.span, Some(&rule.name));
            stop = stop.during(&format!(
                "the token mapping rule `{}` ({}:{})",
                rule.name, citation.file, citation.line
            ));
        }
        Run { result: Err(stop.into()), statistics: Default::default() }
    }
}

impl Engine for Signs {
    fn compiled(&self) -> Compiled<'_> {
        Compiled::Delphin(&self.grammar)
    }

    fn knows(&self, token: &str) -> bool {
        self.grammar.knows(token)
    }

    fn vocabulary(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        Box::new(self.grammar.morphology.stems().flat_map(|stem| stem.split(' ')))
    }

    fn tokeniser(&self) -> Option<&Tokeniser> {
        Some(&self.grammar.tokeniser)
    }

    fn parse(&self, input: &Lattice, options: &Options) -> Run {
        if input.has_wildcard() {
            return Run::refused(
                "a DELPH-IN grammar has no list of its inflected words, so it takes no `_`, `...` or prefix",
            );
        }
        if self.grammar.mapping.maps_tokens() && !input.is_sentence() {
            return Run::refused("a grammar with token mapping takes only a plain sentence");
        }
        let tokens = match self.grammar.tokens(input, &options.limits) {
            Ok(tokens) => Arc::new(tokens),
            Err(halt) => return self.halted(halt),
        };
        let make = || Parser::new(self.grammar.clone());
        let parse =
            || self.parsers.parse(make, options, |parser, options| parser.parse(&tokens, options));
        phrase_structure::run(&self.grammar.tables, &self.rules, parse, |chart| {
            Box::new(Finished {
                chart,
                naming: Naming::new(&self.grammar, tokens.clone()),
                grammar: self.grammar.clone(),
            })
        })
    }

    fn boundaries(&self, _: &[String]) -> Result<Vec<Vec<String>>, Error> {
        Err(Error::invalid("a DELPH-IN grammar has no boundaries, since its signs have no names"))
    }
}

struct Finished {
    chart: phrase_structure::Finished,
    naming: Naming,
    grammar: Arc<Grammar>,
}

impl Parsed for Finished {
    fn tree_of(&self, derivation: Derivation, view: View) -> Result<view::Tree, Stop> {
        let words = self.naming.words(&self.chart.parse, &derivation);
        let mut tree = naming::tree(self.chart.tree_of(derivation, view)?, words);
        for node in &mut tree.nodes {
            Range { start: node.start, end: node.end } =
                self.naming.tokens.in_input(node.start..node.end);
        }
        Ok(tree)
    }

    fn has_semantics(&self) -> bool {
        true
    }

    fn mrs_of(&self, derivation: Derivation) -> Result<Option<String>, Unfinished> {
        // As in ACE, the root instance only tests the sign, and adds nothing to its semantics.
        let (sign, signature) = self.chart.parse.structure(derivation.nodes[0].node);
        match self.grammar.semantics.simple_mrs(signature, sign) {
            Ok(mrs) => Ok(Some(mrs)),
            Err(Unwritable::Misfit(message)) => Err(Unfinished::Fault(Error::invalid(message))),
            Err(Unwritable::Limit(reason)) => Err(Stop::because(reason).into()),
        }
    }

    fn packed(&self) -> Option<&Forest> {
        self.chart.packed()
    }

    fn has_probabilities(&self) -> bool {
        self.chart.has_probabilities()
    }

    fn log_probability(&self, node: NodeId, step: &Step) -> f64 {
        self.chart.log_probability(node, step)
    }

    /// Weights that the user gives take its place.
    fn ranking_model(&self) -> Option<&Model> {
        self.grammar.ranking.as_ref().filter(|_| !self.grammar.tables.is_probabilistic())
    }

    fn model_symbol(&self, node: NodeId, label: Label) -> Option<u32> {
        let parse = &self.chart.parse;
        let word = || self.naming.word(parse.span(node), label);
        self.grammar.ranking.as_ref()?.symbol(parse, word, node, label)
    }

    fn signs(&self) -> Option<&Grammar> {
        Some(&self.grammar)
    }

    fn node_labels(&self, derivation: Derivation) -> Vec<Option<String>> {
        self.grammar.labels.of_tree(&self.chart.parse, &derivation)
    }

    fn rule_key(&self, node: NodeId, step: &Step) -> Option<String> {
        let rule = self.chart.parse.completed_rule(node, step.label)?;
        Some(rule_keys::named(&self.grammar.tables, rule))
    }

    fn category(&self, node: NodeId) -> Option<view::Tree> {
        self.chart.category(node)
    }

    fn edge(&self, node: NodeId) -> view::Edge {
        self.naming.edge(&self.chart.parse, node)
    }

    fn step(&self, label: Label, from: Vec<usize>) -> view::Step {
        self.chart.step(label, from)
    }

    fn step_name(&self, label: Label) -> Option<String> {
        self.step(label, Vec::new()).rule?.label.clone()
    }

    fn is_active(&self, node: NodeId) -> bool {
        self.chart.is_active(node)
    }

    fn chart(&self) -> Vec<view::ChartEntry> {
        let entries = self.chart.chart().into_iter().zip(self.chart.parse.chart_labels());
        entries.map(|(entry, label)| self.naming.chart_entry(entry, label)).collect()
    }
}
