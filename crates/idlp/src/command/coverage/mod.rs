//! What a suite makes use of: the statements that it leaves out, and what only a starred item uses.

mod overgeneration;
mod precedence;

use std::collections::{BTreeMap, HashSet};
use std::fmt;
use std::path::PathBuf;

use idlp::{Error, ErrorKind, Forest, Grammar, Item, Options, Rule, printable};
use idlp_grammar::{RuleId, Tables};
use idlp_source::{Span, excerpt};

pub use self::overgeneration::GoodUses;
use self::precedence::Precedences;
use crate::engine::{Compiled, rule_keys};

/// Values are known only in a finished tree, so this many of each item are looked at.
const TREES: usize = 50;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Kind {
    Rule,
    Metarule,
    LexicalRule,
    Entry,
    Precedence,
}

impl Kind {
    /// The singular and the plural.
    fn names(self) -> (&'static str, &'static str) {
        match self {
            Self::Rule => ("rule", "rules"),
            Self::Metarule => ("metarule", "metarules"),
            Self::LexicalRule => ("lexical rule", "lexical rules"),
            Self::Entry => ("entry", "entries"),
            Self::Precedence => ("LP statement", "LP statements"),
        }
    }
}

/// What identifies a rule. Its text tells the alternatives on one line apart.
#[derive(PartialEq, Eq, Hash)]
struct Cited {
    file: PathBuf,
    line: usize,
    text: String,
}

fn cited(rule: &Rule) -> Cited {
    Cited { file: rule.file().to_owned(), line: rule.line(), text: rule.text().to_owned() }
}

/// The rules that the parses of a forest apply.
fn applied(forest: &Forest) -> Vec<Cited> {
    forest.graph().steps().filter_map(|step| step.rule()).map(|rule| cited(&rule)).collect()
}

/// `None` if the item meets a limit.
fn parsed(grammar: &Grammar, item: &Item, options: &Options) -> Result<Option<Forest>, Error> {
    match grammar.parse_with(item.sentence(), options) {
        Err(error) if error.kind() == ErrorKind::Limit => Ok(None),
        result => result.map(Some),
    }
}

/// Whether the item must have a parse.
pub fn is_good(item: &Item) -> bool {
    !item.expected().accepts(&0.into())
}

/// It prints as the statements that no item exercises, and then the totals.
pub struct Coverage<'a> {
    grammar: &'a Grammar,
    /// Whether each statement is exercised.
    statements: BTreeMap<(Span, Kind), bool>,
    /// The items that met a limit, so that a statement may be listed wrongly.
    pub unfinished: usize,
}

impl<'a> Coverage<'a> {
    pub fn new(grammar: &'a Grammar, items: &[Item], options: &Options) -> Result<Self, Error> {
        let grammar = grammar.without_strategy();
        let whole = grammar.engine().tables_for(None)?;
        let mut precedences = whole.as_deref().map(|tables| Precedences::new(grammar, tables));
        let (mut keys, mut rules, mut counts) = (HashSet::new(), HashSet::new(), Vec::new());
        let mut unfinished = 0;
        let is_judged = |item: &&Item| is_good(item) || !item.expected().accepts(&1.into());
        for item in items.iter().filter(is_judged) {
            let Some(forest) = parsed(grammar, item, options)? else {
                unfinished += 1;
                continue;
            };
            counts.push((item, forest.count()));
            if !is_good(item) {
                continue;
            }
            if let Some(precedences) = &mut precedences {
                keys.extend(forest.graph().steps().filter_map(|step| step.key()));
                forest.trees().take(TREES).flatten().for_each(|tree| precedences.add(&tree));
            } else {
                rules.extend(applied(&forest));
            }
        }
        let mut coverage = Self { grammar, statements: BTreeMap::new(), unfinished };
        if let (Some(tables), Some(precedences)) = (&whole, precedences) {
            coverage.add_phrase_structure(tables, &keys);
            for (span, is_exercised) in precedences.finish(&counts, options)? {
                coverage.add(span, Kind::Precedence, is_exercised);
            }
        } else {
            for ((span, kind), rule) in places(grammar).into_iter().zip(grammar.rules()) {
                coverage.add(span, kind, rules.contains(&cited(&rule)));
            }
        }
        Ok(coverage)
    }

    fn add(&mut self, span: Span, kind: Kind, is_exercised: bool) {
        *self.statements.entry((span, kind)).or_default() |= is_exercised;
    }

    /// A derived rule exercises its source, and each metarule or lexical rule on the way.
    fn add_phrase_structure(&mut self, tables: &Tables, keys: &HashSet<String>) {
        for (id, compiled) in (0..).zip(&tables.rules) {
            let is_used = keys.contains(&rule_keys::written(tables, RuleId(id)));
            let rule = &tables.model.rules[compiled.source];
            let is_entry = !rule.daughters.is_empty() && rule.categories().count() == 1;
            let span = rule.origin.as_ref().map_or(rule.span, |origin| origin.stem.span);
            self.add(span, if is_entry { Kind::Entry } else { Kind::Rule }, is_used);
            for (_, span) in rule.history.iter().flat_map(|history| &history.metarules) {
                self.add(*span, Kind::Metarule, is_used);
            }
            for (_, span) in rule.origin.iter().flat_map(|origin| &origin.rules) {
                self.add(*span, Kind::LexicalRule, is_used);
            }
        }
        for (_, span) in &tables.expansion.unmatched_metarules {
            self.add(*span, Kind::Metarule, false);
        }
        for rule in self.grammar.engine().lexicon().iter().flat_map(|(own, _)| own.rules()) {
            self.add(rule.metarule.span, Kind::LexicalRule, false);
        }
    }
}

/// Those of [`Grammar::rules`], for a DELPH-IN or a minimalist grammar.
fn places(grammar: &Grammar) -> Vec<(Span, Kind)> {
    use idlp_delphin::signs::Status;
    match grammar.compiled() {
        Compiled::PhraseStructure(_) => Vec::new(),
        Compiled::Delphin(grammar) => {
            let instances = grammar.signs.instances.iter();
            let statuses: BTreeMap<_, _> = instances.map(|it| (it.span, &it.status)).collect();
            let kind = |span| match statuses.get(&span) {
                Some(Status::Entry) => Kind::Entry,
                Some(Status::LexicalRule) => Kind::LexicalRule,
                _ => Kind::Rule,
            };
            grammar.tables.rules.iter().map(|rule| (rule.span, kind(rule.span))).collect()
        }
        Compiled::Minimalist(grammar) => {
            let entries = grammar.lexicon.entries.iter().map(|entry| (entry.span, Kind::Entry));
            let adjunctions = grammar.lexicon.adjunctions.iter().map(|it| (it.span, Kind::Rule));
            entries.chain(adjunctions).collect()
        }
    }
}

impl fmt::Display for Coverage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (sources, mut totals) = (self.grammar.sources(), BTreeMap::<_, (usize, usize)>::new());
        for (&(span, kind), &is_exercised) in &self.statements {
            let (exercised, all) = totals.entry(kind).or_default();
            *exercised += usize::from(is_exercised);
            *all += 1;
            if !is_exercised {
                let (place, text) = (sources.location(span), excerpt(sources.text(span), 100));
                let line =
                    format!("{}:{}: unused {}: {text}", place.file, place.line, kind.names().0);
                writeln!(f, "{}", printable(&line))?;
            }
        }
        let total = |(kind, (exercised, all)): (Kind, _)| {
            format!(
                "{exercised} of {all} {}",
                if all == 1 { kind.names().0 } else { kind.names().1 }
            )
        };
        writeln!(f, "exercised: {}", Vec::from_iter(totals.into_iter().map(total)).join(", "))
    }
}
