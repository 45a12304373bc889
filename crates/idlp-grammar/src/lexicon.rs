//! Finds the grammar's words among the tokens of a sentence.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::Symbol;
use crate::model::TokenPattern;

type Tokens = Box<[Box<str>]>;

#[derive(Debug, Default)]
pub struct Lexicon {
    /// Each token, with the words that start with it and their further tokens. They are sorted by the
    /// second token.
    tokens: FxHashMap<Box<str>, SmallVec<[(Symbol, Tokens); 1]>>,
    patterns: Vec<(Symbol, TokenPattern)>,
}

impl Lexicon {
    pub(crate) fn add(&mut self, word: &str, symbol: Symbol) {
        let mut tokens = word.split(' ').map(Box::<str>::from);
        let Some(first) = tokens.next() else { return };
        let rest: Box<[_]> = tokens.collect();
        for token in &rest {
            self.tokens.entry(token.clone()).or_default();
        }
        self.tokens.entry(first).or_default().push((symbol, rest));
    }

    /// Call it once all words are added.
    pub(crate) fn sort(&mut self) {
        for words in self.tokens.values_mut() {
            words.sort_by(|a, b| a.1.first().cmp(&b.1.first()));
        }
    }

    pub(crate) fn add_pattern(&mut self, pattern: &TokenPattern, symbol: Symbol) {
        self.patterns.push((symbol, pattern.clone()));
    }

    /// The words of the patterns that match a token.
    pub fn matching(&self, token: &str) -> Vec<Symbol> {
        let first = || self.tokens.get(token).and_then(|words| words.first());
        let is_word = || first().is_some_and(|(_, rest)| rest.is_empty());
        let matches = |pattern: &TokenPattern| {
            !(pattern.is_for_unknown && is_word()) && pattern.regex.is_match(token)
        };
        self.patterns
            .iter()
            .filter(|(_, pattern)| matches(pattern))
            .map(|(word, _)| *word)
            .collect()
    }

    /// Whether it is spelt in some word.
    pub fn knows(&self, token: &str) -> bool {
        self.tokens.contains_key(token)
    }

    pub fn tokens(&self) -> impl Iterator<Item = &str> {
        self.tokens.keys().map(|token| &**token)
    }

    /// The words that start with a token, each with its further tokens. If the next token is known,
    /// those that go on with another are left out.
    pub fn starting_with<'a>(
        &'a self,
        token: &str,
        next: Option<&str>,
    ) -> impl Iterator<Item = (Symbol, &'a [Box<str>])> + use<'a> {
        let words = self.tokens.get(token).map_or(&[][..], |words| words);
        let (alone, mut longer) = words.split_at(words.partition_point(|word| word.1.is_empty()));
        if let Some(next) = next {
            longer = &longer[longer.partition_point(|word| *word.1[0] < *next)..];
            longer = &longer[..longer.partition_point(|word| *word.1[0] == *next)];
        }
        let spelt = alone.iter().chain(longer);
        let matched = self.matching(token).into_iter().map(|symbol| (symbol, &[][..]));
        spelt.map(|(symbol, rest)| (*symbol, &**rest)).chain(matched)
    }

    /// The words at the start of these tokens, each with its length in tokens.
    pub fn words_at(&self, tokens: &[String]) -> impl Iterator<Item = (Symbol, usize)> {
        let words = tokens.first().and_then(|first| self.tokens.get(first.as_str()));
        words.into_iter().flatten().filter_map(|(symbol, rest)| {
            let following = tokens.get(1..=rest.len())?.iter().map(String::as_str);
            following.eq(rest.iter().map(|token| &**token)).then_some((*symbol, 1 + rest.len()))
        })
    }
}
