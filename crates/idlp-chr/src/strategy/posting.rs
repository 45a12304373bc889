//! Posts the grammar and the sentence, as far as the program declares constraints for them.

use idlp_chart::sequences;
use idlp_grammar::{Rule, RuleId, Symbol, Tables};
use idlp_store::{Exceeded, Order};
use rustc_hash::{FxHashMap, FxHashSet};

use super::Strategy;
use super::categories::terminal;
use super::plain::{MAX_EXPANSION, word};
use super::records::Recorder;
use crate::{Foreign, Halt, Machine, Term};

/// A grammar's rules by when they are posted.
#[derive(Default)]
pub struct Rules {
    /// Those that give a category to one token, and come with that token.
    entries: FxHashMap<Symbol, Vec<RuleId>>,
    /// Those that come before each sentence.
    others: Vec<RuleId>,
}

impl Rules {
    pub fn new(tables: &Tables) -> Self {
        let mut rules = Self::default();
        for (rule, id) in tables.rules.iter().zip((0..).map(RuleId)) {
            if let [slot] = &*rule.slots
                && (slot.least, slot.most) == (1, Some(1))
                && word(tables, slot.symbol).is_some_and(|word| !word.contains(' '))
            {
                rules.entries.entry(slot.symbol).or_default().push(id);
            } else {
                rules.others.push(id);
            }
        }
        rules
    }
}

pub struct Poster<'a, 'p> {
    strategy: &'a Strategy,
    tables: &'a Tables,
    machine: &'a mut Machine<'p, Recorder>,
    /// The words and tokens that stand in other rules.
    terminals: FxHashSet<&'a str>,
    /// The steps that are left for spelling out orders, and the rule at which they ran out.
    budget: usize,
    pub too_many_orders: Option<RuleId>,
}

impl<'a, 'p> Poster<'a, 'p> {
    pub fn new(strategy: &'a Strategy, machine: &'a mut Machine<'p, Recorder>) -> Self {
        let terminals = FxHashSet::default();
        let (tables, budget) = (&*strategy.tables, MAX_EXPANSION);
        Self { strategy, tables, machine, terminals, budget, too_many_orders: None }
    }

    fn declares(&self, name: &str, arity: usize) -> bool {
        self.strategy.program.predicate(name, arity).is_some()
    }

    fn post(&mut self, name: &str, arguments: &[Term], rule: Option<RuleId>) -> Result<(), Halt> {
        let Some(predicate) = self.strategy.program.predicate(name, arguments.len()) else {
            return Ok(());
        };
        let terms = self.machine.terms();
        let functor = terms.name(name);
        let term = terms.compound(functor, arguments);
        if let Some(id) = self.machine.post(predicate, term)? {
            if name == "word" {
                self.machine.host.record_word(term, rule)?;
            } else {
                self.machine.host.given.insert(id, rule);
            }
        }
        self.machine.run()
    }

    pub fn post_all(&mut self, tokens: &[String], order: Order) -> Result<(), Halt> {
        // Its number enters the order of trees, which must not depend on the first word posted.
        self.machine.terms().name("t");

        let tables = self.tables;
        for &id in &self.strategy.rules.others {
            self.post_rule(id, &tables[id], tokens.len())?;
        }
        let (recorder, terms) = self.machine.parts();
        let (size, start) = (terms.integer(tokens.len() as i64), recorder.categories.start(terms));
        self.post("size", &[size], None)?;
        self.post("start", &[start], None)?;
        for position in order.positions(tokens.len()) {
            self.post_word(position, &tokens[position..=position])?;
        }
        Ok(())
    }

    fn post_rule(&mut self, id: RuleId, rule: &Rule, length: usize) -> Result<(), Halt> {
        for word in rule.slots.iter().filter_map(|slot| word(self.tables, slot.symbol)) {
            let tokens: Vec<_> = word.split(' ').map(str::to_owned).collect();
            let is_matchable =
                || self.tables.lexicon.words_at(&tokens).any(|(_, length)| length == tokens.len());
            // A word of several tokens gets a rule that joins them.
            if self.terminals.insert(word) && word.contains(' ') && is_matchable() {
                self.terminals.extend(word.split(' '));
                let terms = self.machine.terms();
                let tokens: Vec<_> = word.split(' ').map(|token| terminal(terms, token)).collect();
                let mother = terminal(terms, word);
                self.post_ordered(mother, &tokens, 0, None)?;
            }
        }
        let as_set = rule.sequence.is_none() && self.declares("id_rule", 2);
        if !as_set && !self.declares("rule", 2) && !self.declares("headed", 4) {
            return Ok(());
        }
        let Some(sequences) = sequences(self.tables, id, length, !as_set, &mut self.budget) else {
            self.too_many_orders = Some(id);
            return Err(Exceeded::Edges(MAX_EXPANSION).into());
        };
        let written = &self.tables.model.rules[rule.source].daughters;
        for slots in sequences {
            let (recorder, terms) = self.machine.parts();
            let Some(mother) = recorder.categories.mother(id, &slots, terms)? else { continue };
            let daughter = |(&slot, position)| {
                recorder.categories.daughter(id, slot, (!as_set).then_some(position), terms)
            };
            let daughters: Vec<_> = slots.iter().zip(0..).map(daughter).collect();
            if as_set {
                let daughters = terms.list(&daughters, Term::NIL);
                self.post("id_rule", &[mother, daughters], Some(id))?;
            } else {
                let head = slots.iter().position(|&slot| {
                    written[usize::from(rule.slots[usize::from(slot)].daughter)].head
                });
                self.post_ordered(mother, &daughters, head.unwrap_or(0), Some(id))?;
            }
        }
        Ok(())
    }

    fn post_ordered(
        &mut self,
        mother: Term,
        daughters: &[Term],
        head: usize,
        rule: Option<RuleId>,
    ) -> Result<(), Halt> {
        let all = self.machine.terms().list(daughters, Term::NIL);
        self.post("rule", &[mother, all], rule)?;
        if daughters.is_empty() || !self.declares("headed", 4) {
            return Ok(());
        }
        let terms = self.machine.terms();
        let before: Vec<_> = daughters[..head].iter().rev().copied().collect();
        let before = terms.list(&before, Term::NIL);
        let after = terms.list(&daughters[head + 1..], Term::NIL);
        self.post("headed", &[mother, before, daughters[head], after], rule)
    }

    fn post_word(&mut self, position: usize, token: &[String]) -> Result<(), Halt> {
        let terms = self.machine.terms();
        let (position, word, itself) =
            (terms.integer(position as i64), terms.atom(&token[0]), terminal(terms, &token[0]));
        let entries = self
            .tables
            .lexicon
            .words_at(token)
            .filter_map(|(symbol, _)| self.strategy.rules.entries.get(&symbol));
        for rule in entries.flatten().copied().collect::<Vec<_>>() {
            let (recorder, terms) = self.machine.parts();
            let Some(mother) = recorder.categories.mother(rule, &[0], terms)? else { continue };
            let daughter = recorder.categories.daughter(rule, 0, Some(0), terms);
            if let Some(category) =
                recorder.categories.call(Foreign::Fill, &[mother, daughter, itself], terms)?
            {
                self.post("word", &[position, category, word], Some(rule))?;
            }
        }
        if self.terminals.contains(token[0].as_str()) {
            self.post("word", &[position, itself, word], None)?;
        }
        Ok(())
    }
}
