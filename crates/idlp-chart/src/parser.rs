//! The parser: the inference rules with the boundary filter, and what is kept between sentences.

use std::sync::Arc;

use idlp_grammar::{Rule, Symbol, Tables};
use idlp_source::lattice::{Lattice, Match};
use idlp_store::{Costs, Exceeded, Limits, NodeId, Options, Order, Statistics, Stopped};

use crate::automaton::Automaton;
use crate::chart::{Chart, Edge, Item, Word, rule_of};
use crate::cover::Covers;
use crate::domain_rules::DomainRules;
use crate::matched::Matched;
use crate::parse::Parse;
use crate::pruning::{BoundaryFilter, Pruning};
use crate::rules::{self, Deduction, Outcome, Rules};

/// Caches larger than this are emptied before the next sentence.
const MAX_CACHE_BYTES: usize = 96 << 20;

/// Parses one sentence at a time, and gets faster as it goes.
#[derive(Debug)]
pub struct Parser {
    pub chart: Chart,
    filter: BoundaryFilter,
    /// By rule, once the best trees have been asked for.
    rule_costs: Option<Arc<[f64]>>,
}

/// The grammar's words in the input, by their starts.
pub(crate) fn words(
    Tables { lexicon, .. }: &Tables,
    input: &Lattice,
) -> Result<Vec<Word>, Exceeded> {
    let matches =
        input.matches(|| lexicon.tokens(), |token, next| lexicon.starting_with(token, next));
    let word = |Match { word, start, end, path, cost }| Word {
        symbol: word,
        start,
        end,
        stage: 0,
        path,
        cost,
    };
    Ok(matches.map_err(Exceeded::paths)?.into_iter().map(word).collect())
}

/// Applies the rules of `rules.rs`, and those of `domain_rules.rs` too if the grammar has a `~`.
pub(crate) fn deduce(
    chart: &mut Chart,
    words: &[Word],
    positions: u32,
    order: Order,
    pruning: impl Pruning,
) -> Outcome {
    let tables = chart.automaton.tables.clone();
    let mut plain = Rules { tables: &tables, chart, pruning };
    match &tables.liberation {
        None => plain.deduce(words, positions, order),
        Some(liberation) => {
            DomainRules::new(plain, liberation, words, positions).deduce(words, positions, order)
        }
    }
}

/// The roots of the forest in a full chart, and what the input adds to the cost of its steps.
#[derive(Debug)]
pub struct Accepted {
    roots: Vec<NodeId>,
    costs: Costs,
}

impl Parser {
    pub fn new(tables: Arc<Tables>) -> Self {
        Self::on(Automaton::new(tables))
    }

    pub fn on(automaton: Automaton) -> Self {
        let filter = BoundaryFilter::new(automaton.tables.clone());
        Self { filter, chart: Chart::new(automaton), rule_costs: None }
    }

    pub fn parse(&mut self, input: &Lattice, options: &Options) -> Result<Parse, Stopped> {
        let accepted = words(&self.chart.automaton.tables, input).and_then(|words| {
            let goals = self.saturate(&words, input, options, ())?;
            self.accept(&goals, &words, input)
        });
        if self.chart.store.is_spoilt() {
            return self.parse(input, &Options { best: None, ..options.clone() });
        }
        let parse = self.finish(accepted, options)?;
        Ok(Parse { matched: Matched::new(&parse.tables, input), ..parse })
    }

    fn keep_best(&mut self, k: usize) {
        let tables = &self.chart.automaton.tables;
        let cost =
            |rule: &Rule| tables.model.rules[rule.source].probability.map_or(0.0, |p| -p.ln());
        let costs =
            self.rule_costs.get_or_insert_with(|| tables.rules.iter().map(cost).collect()).clone();
        let cost = move |edge: &Edge, label| match (edge.item, rule_of(label)) {
            (Item::Passive(_), Some(rule)) => costs[rule.index()],
            _ => 0.0,
        };
        self.chart.store.keep_best(k, Box::new(cost));
    }

    /// Fills the chart, and gives the goals. Under `options.filter`, boundaries prune it too.
    pub fn saturate(
        &mut self,
        words: &[Word],
        input: &Lattice,
        options: &Options,
        pruning: impl Pruning,
    ) -> Result<Vec<NodeId>, Exceeded> {
        self.chart.store.reset(&options.limits);
        // The store knows nothing of the costs of a lattice.
        if let Some(k) = options.best.filter(|_| input.is_sentence()) {
            self.keep_best(k);
        }
        let Self { chart, filter, .. } = self;
        if options.filter {
            filter.prepare(words, input, |memory| {
                chart.pruning_memory = memory;
                chart.store.set_client_memory(chart.memory());
                chart.store.spend(16)
            })?;
            deduce(chart, words, input.states(), options.order, (filter, pruning))?;
        } else {
            deduce(chart, words, input.states(), options.order, pruning)?;
        }
        rules::accept(chart, input)
    }

    /// Pairs the goals with the ways in which the input ends.
    pub fn accept(
        &mut self,
        goals: &[NodeId],
        words: &[Word],
        input: &Lattice,
    ) -> Result<Accepted, Exceeded> {
        let scanned = words.iter().map(|word| ((word.start, word.end, word.label()), word.cost));
        let mut costs = Costs::new(input, scanned);
        let roots = costs.roots(&mut self.chart.store, input, goals, |edge| edge.end, false)?;
        Ok(Accepted { roots, costs })
    }

    /// Copies the result out of the chart, and [clears](Self::clear) it.
    pub fn finish(
        &mut self,
        accepted: Result<Accepted, Exceeded>,
        options: &Options,
    ) -> Result<Parse, Stopped> {
        let result = accepted.map(|Accepted { roots, costs }| Parse {
            costs,
            ..Parse::new(&self.chart, &roots, options.keep_chart)
        });
        let result = result.map_err(|exceeded| {
            (exceeded, self.chart.store.busiest(|label| Some(rule_of(label)?.0)))
        });
        let statistics = self.clear(&options.limits);
        match result {
            Ok(parse) => Ok(Parse { statistics, ..parse }),
            Err((exceeded, rule)) => Err(Stopped { exceeded, rule, statistics }),
        }
    }

    /// Empties the store, and the caches too if they are large. Gives the work that was done.
    pub fn clear(&mut self, limits: &Limits) -> Statistics {
        let Chart { automaton, store, covers, .. } = &mut self.chart;
        *covers = Covers::default();
        let statistics = (store.statistics())
            .with("unifications", std::mem::take(&mut automaton.unifications))
            .with("failed unifications", std::mem::take(&mut automaton.failures));
        store.reset(limits);
        if self.chart.memory() > MAX_CACHE_BYTES.min(limits.memory / 2) {
            *self = Self::on(self.chart.automaton.emptied());
        }
        statistics
    }

    /// For each token, the phrases that may open there: it can start them, and what precedes
    /// it can stand just before them.
    pub fn boundaries(&mut self, tokens: &[String]) -> Result<Vec<Vec<String>>, Exceeded> {
        let (tables, length) = (&*self.chart.automaton.tables, tokens.len() as u32);
        let input = Lattice::sentence(tokens);
        self.filter.prepare(&words(tables, &input)?, &input, |_| Ok::<(), Exceeded>(()))?;
        let phrases = |position| {
            let opens = |&phrase: &Symbol| {
                self.filter.can_start(phrase, position) && self.filter.can_follow(phrase, position)
            };
            let phrases = tables.boundaries.phrases.iter().filter(opens);
            let mut names: Vec<_> =
                phrases.map(|s| tables.symbols.structure(s).text(&tables.signature)).collect();
            names.sort_unstable();
            names.dedup();
            names
        };
        Ok((0..length).map(phrases).collect())
    }
}
