//! Why a sentence has no parse. A parser runs again, tolerating a few faults, and reads the
//! faults off the parses that it then finds. This crate holds what all parsers share of that.
//!
//! It is internal to `idlp`; its interface may change in any release.

mod finding;

use std::collections::{BTreeSet, HashSet};
use std::ops::Range;

use idlp_forest::{Derivation, Forest};
use idlp_store::{Exceeded, Limits};
use num_bigint::BigUint;

pub use self::finding::{Fault, Finding, Site, Source, Value};

/// The most edges in one run that tolerates faults.
const SEARCH_EDGES: usize = 400_000;

/// The most work in one such run, unless the limits have their own.
pub const SEARCH_WORK: usize = 10_000_000;

/// A run with more edges than this is not followed by one that tolerates more.
const DEEPEN_BELOW_EDGES: usize = 30_000;

/// The cost of supposing something unheard, such as a gap: five points of penalty.
pub const GUESS: usize = 2000;

/// The penalty of two clashes in one daughter: more than any one fault, and less than any two.
const WRONG_FORM: usize = 19;

/// The most faults in one repair.
pub const MAX_FAULTS: u8 = 3;

/// Faults without which the sentence would parse.
#[derive(Clone, Debug)]
pub struct Repair {
    pub findings: Vec<Finding>,
    /// How far-fetched the parse is apart from its faults.
    pub cost: usize,
}

impl Repair {
    fn penalty(&self) -> usize {
        match &self.findings[..] {
            // One wrong form, such as a finite verb for an infinitive, may differ in two features.
            [a, b] if a.site.is_some() && a.site == b.site && a.values.is_some() => WRONG_FORM,
            findings => findings.iter().map(|each| usize::from(each.fault.penalty())).sum(),
        }
    }
}

/// A constituent, or a word that is in none.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fragment {
    pub start: usize,
    pub end: usize,
    pub category: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Diagnosis {
    pub repairs: Vec<Repair>,
    /// The fewest constituents that cover the sentence.
    pub cover: Vec<Fragment>,
    /// Why the search ended early, in which case a smaller repair may exist.
    pub cut_short: Option<Exceeded>,
}

impl Diagnosis {
    /// Whether to allow one more fault, after a run with so many edges.
    pub fn deepens(&mut self, edges: u64) -> bool {
        if self.repairs.is_empty() && edges > DEEPEN_BELOW_EDGES as u64 {
            self.cut_short.get_or_insert(Exceeded::Edges(DEEPEN_BELOW_EDGES));
        }
        self.repairs.is_empty() && self.cut_short.is_none()
    }

    /// Whether the search is whole so far, but has found nothing plain.
    pub fn has_only_guesses(&self) -> bool {
        self.cut_short.is_none() && self.repairs.iter().all(|repair| repair.cost >= GUESS)
    }

    /// Puts the best repair first, and drops those that say the same as a better one.
    pub fn rank(&mut self) {
        self.repairs.retain(|repair| !repair.findings.is_empty());
        self.repairs.sort_by_key(|repair| GUESS / 5 * repair.penalty() + repair.cost);
        let mut seen = HashSet::<BTreeSet<String>>::new();
        self.repairs.retain(|repair| {
            seen.insert(repair.findings.iter().map(|each| each.message.clone()).collect())
        });
    }
}

/// The limits for a run that lets faults pass.
pub fn search_limits(limits: &Limits) -> Limits {
    let (edges, work) = (limits.edges.min(SEARCH_EDGES), limits.work.or(Some(SEARCH_WORK)));
    Limits { edges, work, ..limits.clone() }
}

/// All the derivations of a small forest, and of a large one `most` from every part.
pub fn sample(forest: &Forest, most: u32) -> impl Iterator<Item = Derivation> {
    let count = forest.count().as_big().filter(|count| *count > most.into());
    let index = move |i: u32| count.as_ref().map_or(BigUint::from(i), |count| count * i / most);
    (0..most).map_while(move |i| forest.nth(&index(i)).ok().flatten())
}

/// The fewest constituents that cover the sentence. Of two over one span, the later wins.
pub fn cover<T>(
    length: usize,
    constituents: impl Iterator<Item = (usize, usize, T)>,
    describe: impl Fn(&T) -> String,
) -> Vec<Fragment> {
    let mut constituents: Vec<_> = constituents.filter(|(start, end, _)| start < end).collect();
    constituents.sort_by_key(|&(_, end, _)| end);
    // For each position: the fragments up to it, and the last of them.
    let mut best = vec![(0, None)];
    let mut rest = constituents.iter().peekable();
    for end in 1..=length {
        let mut choice = (best[end - 1].0 + 1, None);
        while let Some(constituent) = rest.next_if(|constituent| constituent.1 == end) {
            let fragments = best[constituent.0].0 + 1;
            if fragments <= choice.0 {
                choice = (fragments, Some(constituent));
            }
        }
        best.push(choice);
    }
    let (mut fragments, mut end) = (Vec::new(), length);
    while end > 0 {
        let (start, category) =
            best[end].1.map_or((end - 1, None), |c| (c.0, Some(describe(&c.2))));
        fragments.push(Fragment { start, end, category });
        end = start;
    }
    fragments.reverse();
    fragments
}

/// Some tokens in quotes, with the middle of a long stretch left out.
pub fn words(tokens: &[String]) -> String {
    match tokens.len() {
        0 => "an empty phrase".to_owned(),
        1..=7 => format!("'{}'", tokens.join(" ")),
        length => format!("'{} … {}'", tokens[..3].join(" "), tokens[length - 3..].join(" ")),
    }
}

/// The same for a phrase that may have gaps.
pub fn words_in(tokens: &[String], spans: Vec<Range<usize>>) -> String {
    spans.into_iter().map(|span| words(&tokens[span])).collect::<Vec<_>>().join(" … ")
}
