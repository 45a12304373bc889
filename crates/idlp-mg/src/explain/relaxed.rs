//! The lexicon of the search. Each kind of fault is an entry that costs one to use.

use std::sync::Arc;

use indexmap::{IndexMap, IndexSet};

use crate::grammar::Grammar;
use crate::item::Item;
use crate::model::{Adjunction, Entry, Feature, Kind, Lexicon, Side};
use crate::relaxation::Relaxation;

/// The category of a phrase that may adjoin to anything. No notation can spell it.
const STRAY: &str = " ";

/// How an entry of the search differs from the one that it comes from.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Change {
    None,
    /// It lacks the licensor or licensee at this position.
    Lacks(usize),
    /// Its selector at this position is for another category.
    Selects(usize),
    /// It is empty, and stands for a missing argument.
    Missing,
    /// It is empty, takes a phrase and checks its licensees, and then adjoins to anything.
    Stray,
}

/// The part of a grammar that bears on a sentence, with any category as a start.
pub(super) struct Relaxed<'a> {
    pub strict: &'a Lexicon,
    pub grammar: Arc<Grammar>,
    /// For each entry, the one of `strict` that it comes from.
    pub origins: Vec<(usize, Change)>,
}

/// The selector and the licensors that check a whole tail.
fn checkers(selector: Kind, tail: &[Feature]) -> impl Iterator<Item = Feature> {
    tail.iter().map(move |Feature { kind, name }| Feature {
        kind: if *kind == Kind::Category { selector } else { Kind::Licensor },
        name: name.clone(),
    })
}

impl<'a> Relaxed<'a> {
    pub fn new(strict: &'a Lexicon, tokens: &[String]) -> Self {
        let mut present: Vec<_> = strict.entries.iter().enumerate().collect();
        present.retain(|(_, entry)| entry.tokens.iter().all(|token| tokens.contains(token)));
        let categories: IndexMap<_, _> =
            present.iter().map(|(_, entry)| (&entry.tail()[0], entry.span)).collect();
        let (mut entries, mut origins) = (Vec::new(), Vec::new());
        let mut add = |index: usize, change, features| {
            let mut entry = Entry { features, ..strict.entries[index].clone() };
            if matches!(change, Change::Missing | Change::Stray) {
                entry.tokens.clear();
            }
            entries.push(entry);
            origins.push((index, change));
        };
        // Of two entries that are alike the grammar keeps the first, so the sound ones go first.
        for &(index, entry) in &present {
            add(index, Change::None, entry.features.clone());
        }
        let features = present.iter().flat_map(|(_, entry)| &entry.features);
        let selected: IndexSet<_> =
            features.filter(|each| each.kind.is_selector()).map(|each| &each.name).collect();
        let mut missing = IndexSet::new();
        for (index, entry) in strict.entries.iter().enumerate() {
            if selected.contains(&entry.tail()[0].name) && missing.insert(entry.tail()) {
                add(index, Change::Missing, entry.tail().to_vec());
            }
        }
        let tails: IndexSet<_> = present.iter().map(|(_, entry)| entry.tail()).collect();
        let stray = Feature { kind: Kind::Category, name: STRAY.to_owned() };
        for &(index, entry) in &present {
            let takes = checkers(Kind::Select, entry.tail());
            add(index, Change::Stray, takes.chain([stray.clone()]).collect());
            for (position, feature) in entry.features.iter().enumerate() {
                let (before, after) =
                    (&entry.features[..position], &entry.features[position + 1..]);
                if feature.kind.is_selector() {
                    // A word's licensors may be for the argument that it expected.
                    let own = after.iter().take_while(|each| each.kind.is_licensor()).count();
                    for tail in &tails {
                        let takes: Vec<_> = checkers(feature.kind, tail).collect();
                        add(
                            index,
                            Change::Selects(position),
                            [before, &takes[..1], after].concat(),
                        );
                        if !entry.tokens.is_empty() {
                            let features = [before, &takes, &after[own..]].concat();
                            add(index, Change::Selects(position), features);
                        }
                    }
                } else if feature.kind != Kind::Category {
                    add(index, Change::Lacks(position), [before, after].concat());
                }
            }
        }
        let (mut adjunctions, mut starts) = (strict.adjunctions.clone(), Vec::new());
        for (category, span) in categories {
            starts.push((category.name.clone(), span));
            for side in [Side::Left, Side::Right] {
                let (modifier, host) = (vec![stray.clone()], vec![category.clone()]);
                adjunctions.push(Adjunction { modifier, host, side, span });
            }
        }
        let lexicon = Lexicon { entries, starts, adjunctions, rule_weights: None };
        Self { strict, grammar: Arc::new(Grammar::new(lexicon)), origins }
    }
}

/// Lets an item have up to `budget` faulty entries and violations.
#[derive(Clone, Copy)]
pub(super) struct Tolerant<'a> {
    pub relaxed: &'a Relaxed<'a>,
    pub budget: u8,
}

impl Relaxation for Tolerant<'_> {
    fn axiom(self, entry: usize, item: Item) -> Item {
        Item { cost: (self.relaxed.origins[entry].1 != Change::None).into(), ..item }
    }

    fn tolerates(self, cost: u8) -> bool {
        cost <= self.budget
    }
}
