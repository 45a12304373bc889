//! Parsing with a rule program: the grammar and the sentence are posted as constraints, and the
//! program's firings are read as a parse forest.

mod categories;
mod export;
mod fitness;
mod parse;
mod plain;
mod posting;
mod records;
mod tree;

use std::sync::Arc;

use idlp_grammar::{RuleId, Tables};
use idlp_source::{Citation, Citations, Diagnostic};
use idlp_store::{Exceeded, Options, Statistics};

pub use self::export::chr;
pub use self::fitness::Unfit;
pub use self::parse::Parse;
use self::posting::{Poster, Rules};
use self::records::Recorder;
use crate::{Halt, Machine, Program};

/// A rule program together with a grammar.
pub struct Strategy {
    program: Arc<Program>,
    program_rules: Arc<Citations>,
    tables: Arc<Tables>,
    grammar_rules: Citations,
    rules: Rules,
    is_plain: bool,
    /// By symbol. Categories that may unify have one key, under which the store indexes them.
    keys: Vec<u32>,
}

/// Why a sentence has no result.
pub enum Stopped {
    /// With the program's rule that fired most often.
    Limit(Exceeded, Option<Arc<Citation>>),
    /// This rule of the grammar has too many sequences of daughters to post.
    TooManyOrders(Arc<Citation>),
    Fault(Box<Diagnostic>),
}

impl Strategy {
    pub fn new(
        program: Arc<Program>,
        program_rules: Arc<Citations>,
        tables: Arc<Tables>,
        grammar_rules: Citations,
    ) -> Result<Self, Unfit> {
        fitness::check(&program, &tables)?;
        let (is_plain, keys) = (plain::complication(&tables).is_none(), categories::keys(&tables));
        let rules = Rules::new(&tables);
        Ok(Self { program, program_rules, tables, grammar_rules, rules, is_plain, keys })
    }

    pub fn parse(
        self: &Arc<Self>,
        tokens: &[String],
        options: &Options,
    ) -> (Result<Parse, Stopped>, Statistics) {
        let recorder = Recorder::new(self, tokens.len(), &options.limits);
        let mut machine =
            Machine::new(&self.program, self.program.terms.clone(), recorder, &options.limits);
        let mut poster = Poster::new(self, &mut machine);
        let outcome = poster.post_all(tokens, options.order);
        let too_many_orders = poster.too_many_orders;
        let mut statistics = machine.statistics();
        statistics.edges -= machine.host.given.len() as u64;
        let busiest = machine.busiest_rule();
        let limit = |exceeded| Stopped::Limit(exceeded, busiest.map(|rule| self.cite(rule)));
        let result = match (outcome, too_many_orders) {
            (_, Some(rule)) => Err(Stopped::TooManyOrders(self.cite_grammar(rule))),
            (Err(Halt::Error(error)), _) => Err(Stopped::Fault(error)),
            (Err(Halt::Exceeded(exceeded)), _) => Err(limit(exceeded)),
            // A program that fails rejects the sentence.
            (outcome, _) => Parse::new(self, machine, outcome.is_ok(), options).map_err(limit),
        };
        (result, statistics)
    }

    fn cite(&self, rule: usize) -> Arc<Citation> {
        self.program.cite(rule, &self.program_rules)
    }

    fn cite_grammar(&self, rule: RuleId) -> Arc<Citation> {
        idlp_chart::cite(&self.tables, rule, &self.grammar_rules)
    }
}
