//! A phrase-structure grammar with a rule program for its parser.

use std::sync::Arc;
use std::time::Instant;

use idlp_chr::strategy::{Parse, Stopped, Strategy, Unfit};
use idlp_forest::{Derivation, Forest, Label, NodeId, view};
use idlp_grammar::Tables;
use idlp_lexicon::Lexicon;
use idlp_source::lattice::Lattice;
use idlp_source::{Citations, Diagnostic, Sources};

use super::shared::{self, stop};
use super::{Compiled, Engine, Parsed, Run, Stop, Unfinished};
use crate::{Error, Options, Program, Rule, View};

pub struct RuleProgram {
    /// The grammar's own engine, which answers for all but parsing.
    base: Arc<dyn Engine>,
    program: Program,
    strategy: Arc<Strategy>,
}

impl RuleProgram {
    /// `tables` are those of `base` with all its entries, and `sources` is their text.
    pub fn new(
        base: Arc<dyn Engine>,
        tables: Arc<Tables>,
        sources: &Arc<Sources>,
        program: &Program,
    ) -> Result<Self, Error> {
        if let Some(pattern) = tables.model.lexicon.patterns.first() {
            let refusal = "a strategy takes only words that are spelt, and no pattern";
            return Err(Error::located([Diagnostic::error(pattern.span, refusal)], sources));
        }
        let refusal = |Unfit { message, rule }| match rule {
            Some(span) => Error::located([Diagnostic::error(span, message)], sources),
            None => Error::invalid(message),
        };
        let rules = Citations::new(sources.clone(), tables.rules.len());
        let (compiled, citations) = (program.compiled().clone(), program.citations().clone());
        let strategy = Strategy::new(compiled, citations, tables, rules).map_err(refusal)?;
        Ok(Self { base, program: program.clone(), strategy: Arc::new(strategy) })
    }

    fn unfinished(&self, stopped: Stopped) -> Unfinished {
        match stopped {
            Stopped::Limit(exceeded, busiest) => stop(&exceeded, busiest.map(Rule)).into(),
            Stopped::TooManyOrders(rule) => {
                let reason = "the limit on spelling out orders and optional daughters was met";
                Stop { rule: Some(Rule(rule)), ..Stop::because(reason.into()) }.into()
            }
            Stopped::Fault(fault) => {
                Unfinished::Fault(Error::located([*fault], self.program.sources()))
            }
        }
    }
}

impl Engine for RuleProgram {
    fn compiled(&self) -> Compiled<'_> {
        self.base.compiled()
    }

    fn lexicon(&self) -> Option<(&Lexicon, bool)> {
        self.base.lexicon()
    }

    fn tables_for(&self, input: Option<&Lattice>) -> Result<Option<Arc<Tables>>, Error> {
        self.base.tables_for(input)
    }

    fn knows(&self, token: &str) -> bool {
        self.base.knows(token)
    }

    fn vocabulary(&self) -> Box<dyn Iterator<Item = &str> + '_> {
        self.base.vocabulary()
    }

    fn parse(&self, input: &Lattice, options: &Options) -> Run {
        if !input.is_sentence() {
            return Run::refused(
                "a strategy parses only sentences, and no lattice, pattern or prefix",
            );
        }
        let tokens: Vec<_> = input.tokens().map(str::to_owned).collect();
        let started = Instant::now();
        let (result, work) = self.strategy.parse(&tokens, &options.internal());
        let statistics = shared::statistics(&work, started);
        let result: Result<Box<dyn Parsed>, _> = match result {
            Ok(parse) => Ok(Box::new(parse)),
            Err(stopped) => Err(self.unfinished(stopped)),
        };
        Run { result, statistics }
    }

    fn boundaries(&self, tokens: &[String]) -> Result<Vec<Vec<String>>, Error> {
        self.base.boundaries(tokens)
    }

    fn only_recognises(&self) -> bool {
        !self.program.compiled().declares_constituents()
    }
}

impl Parsed for Parse {
    fn is_accepted(&self) -> bool {
        self.is_accepted
    }

    fn tree_of(&self, derivation: Derivation, _: View) -> Result<view::Tree, Stop> {
        Ok(self.tree(&derivation)?)
    }

    fn packed(&self) -> Option<&Forest> {
        self.forest.as_ref()
    }

    fn edge(&self, node: NodeId) -> view::Edge {
        Parse::edge(self, node)
    }

    fn step(&self, label: Label, from: Vec<usize>) -> view::Step {
        Parse::step(self, label, from)
    }

    fn chart(&self) -> Vec<view::ChartEntry> {
        self.chart.clone()
    }
}
