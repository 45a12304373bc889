//! Finds a grammar's words along the paths of a lattice.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::{Lattice, Reads};
use crate::limits::MATCHES;

/// A word, and one path that spells it.
#[derive(Clone, Copy, Debug)]
pub struct Match<W> {
    pub word: W,
    pub start: u32,
    pub end: u32,
    /// Numbers the paths that spell this word between these states, from 0.
    pub path: u32,
    pub cost: f64,
}

/// The search took more than [`MATCHES`] steps.
#[derive(Clone, Copy, Debug)]
pub struct TooManyPaths;

impl Lattice {
    /// All matches, by their starts. `vocabulary` lists the tokens that a wildcard stands for, and
    /// `starting_with` the words that begin with a token, each with its further tokens. It is
    /// also told the next token, if only one can follow, and may leave out what goes on otherwise.
    pub fn matches<'a, W, T, Tokens, Words>(
        &self,
        vocabulary: impl Fn() -> Tokens,
        starting_with: impl Fn(&str, Option<&str>) -> Words,
    ) -> Result<Vec<Match<W>>, TooManyPaths>
    where
        W: Copy + Eq + Hash,
        T: AsRef<str> + 'a,
        Tokens: Iterator<Item = &'a str>,
        Words: Iterator<Item = (W, &'a [T])>,
    {
        let (mut matches, mut stack, mut steps) = (Vec::new(), Vec::new(), 0);
        for arc in &self.arcs {
            let mut following = self.arcs_from(arc.to);
            let only = following.next().filter(|_| following.next().is_none());
            let next = only.and_then(|arc| arc.reads.token());
            match &arc.reads {
                Reads::Token(token) => {
                    stack.extend(starting_with(token, next).map(|word| (word, arc.to, arc.cost)));
                }
                wildcard => {
                    let tokens = vocabulary().filter(|token| wildcard.takes(token));
                    let words = tokens.flat_map(|token| starting_with(token, next));
                    stack.extend(words.map(|word| (word, arc.to, arc.cost)));
                }
            }
            stack.reverse();
            while let Some(((word, rest), end, cost)) = stack.pop() {
                steps += 1;
                if steps > MATCHES {
                    return Err(TooManyPaths);
                }
                let Some((token, rest)) = rest.split_first() else {
                    matches.push(Match { word, start: arc.from, end, path: 0, cost });
                    continue;
                };
                for next in self.arcs_from(end).filter(|next| next.reads.takes(token.as_ref())) {
                    stack.push(((word, rest), next.to, cost + next.cost));
                }
            }
        }
        // With fewer arcs the lattice is a tree, and no two paths have the same ends.
        if self.arcs.len() >= self.states as usize {
            number_paths(&mut matches);
        }
        Ok(matches)
    }
}

fn number_paths<W: Copy + Eq + Hash>(matches: &mut [Match<W>]) {
    let mut counts = FxHashMap::<_, u32>::default();
    for each in matches {
        let count = counts.entry((each.word, each.start, each.end)).or_default();
        each.path = *count;
        *count += 1;
    }
}
