//! From words back to the stems that may give them. It knows categories only by which rule can
//! follow which, so it may find too much, but never too little.

use std::collections::{BTreeMap, BTreeSet, VecDeque};

use idlp_fs::{Kind, Vocabulary};
use idlp_grammar::model::{Description, Grammar, Lexicon, Spelling};
use idlp_source::spelling::Piece;
use idlp_source::text::{nfc, nfd};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::stems::Failure;

/// The most steps back from one word.
const MAX_STEPS: usize = 100_000;
const TOO_MANY: Failure = Failure::Limit(MAX_STEPS, "analyses of a word's spelling");

pub struct Analyser {
    /// The stems, sorted by their spellings.
    sorted: Vec<usize>,
    /// The stems whose categories have a string, if any rule spells by a variable.
    by_string: FxHashMap<Box<str>, Vec<usize>>,
    /// The strings that a category of any stem may come to have.
    common_strings: FxHashSet<Box<str>>,
    /// For each rule, those that may stand just before it.
    predecessors: Vec<Vec<usize>>,
    /// By rule: a later rule may give a spelling that tells nothing of this one's.
    pub may_be_replaced: Vec<bool>,
    alphabet: Vec<char>,
    /// No entry has more tokens.
    pub most_tokens: usize,
}

#[derive(Default)]
pub struct Analysis {
    /// Each with whether its spelling may be replaced on the way, as "go" is by "went".
    pub stems: BTreeMap<usize, bool>,
    /// The spellings on the way, since the last that was replaced.
    pub stages: FxHashSet<String>,
}

fn strings<'a>(of: &'a Description, names: &'a Vocabulary) -> impl Iterator<Item = &'a str> {
    let types = of.equations.iter().flat_map(|equation| equation.value.types());
    types.filter(|&&ty| names.kind(ty) == Kind::String).map(|&ty| names.type_name(ty))
}

fn replaces(spelling: &Spelling) -> bool {
    match spelling {
        Spelling::Pair(pair) => pair.from.contains(&Piece::Run) && !pair.to.contains(&Piece::Run),
        Spelling::Value(_) => true,
    }
}

impl Analyser {
    pub fn new(grammar: &Grammar, names: &Vocabulary, predecessors: Vec<Vec<usize>>) -> Self {
        let Lexicon { stems, categories, rules, .. } = &grammar.lexicon;
        let mut sorted: Vec<_> = (0..stems.len()).collect();
        sorted.sort_by_key(|&stem| &stems[stem].spelling);
        let (mut by_string, mut common_strings) =
            (FxHashMap::<_, Vec<_>>::default(), FxHashSet::default());
        if rules.iter().flat_map(|rule| &rule.spellings).any(|s| matches!(s, Spelling::Value(_))) {
            for (index, stem) in stems.iter().enumerate() {
                for string in strings(&categories[stem.category].mother, names) {
                    by_string.entry(Box::<str>::from(string)).or_default().push(index);
                }
            }
            let constraints = grammar.types.iter().map(|declaration| &declaration.constraint);
            let common = constraints.chain(rules.iter().map(|rule| rule.output()));
            common_strings.extend(common.flat_map(|each| strings(each, names)).map(Box::from));
        }

        let mut may_be_replaced = vec![false; rules.len()];
        let mut pending: Vec<_> =
            (0..rules.len()).filter(|&rule| rules[rule].spellings.iter().any(replaces)).collect();
        while let Some(rule) = pending.pop() {
            for &before in &predecessors[rule] {
                if !std::mem::replace(&mut may_be_replaced[before], true) {
                    pending.push(before);
                }
            }
        }

        let (mut alphabet, mut most_tokens) = (FxHashSet::default(), 1);
        let spellings = stems.iter().map(|stem| &stem.spelling);
        for spelling in spellings.chain(by_string.keys()).chain(&common_strings) {
            alphabet.extend(spelling.chars());
            most_tokens = most_tokens.max(spelling.split(' ').count());
        }
        let mut copies = 1_usize;
        for rule in rules {
            let (mut spaces, mut runs) = (0, 1);
            for spelling in &rule.spellings {
                let Spelling::Pair(pair) = spelling else { continue };
                let count = |side: &[Piece], piece| side.iter().filter(|&&p| p == piece).count();
                // A class that is repeated may have matched a space.
                let repeats = |class| count(&pair.to, Piece::Class(class)).saturating_sub(1);
                let repeated: usize = (0..pair.classes.len()).map(repeats).sum();
                spaces = spaces.max(count(&pair.to, Piece::Letter(' ')) + repeated);
                runs = runs.max(count(&pair.to, Piece::Run));
                for piece in &pair.to {
                    if let Piece::Letter(letter) = piece {
                        alphabet.insert(*letter);
                    }
                }
            }
            (most_tokens, copies) = (most_tokens + spaces, copies.saturating_mul(runs));
        }
        Self {
            alphabet: BTreeSet::from_iter(alphabet).into_iter().collect(),
            most_tokens: most_tokens.saturating_mul(copies),
            sorted,
            by_string,
            common_strings,
            predecessors,
            may_be_replaced,
        }
    }

    /// Adds what may lead to a word.
    pub fn analyse(
        &self,
        lexicon: &Lexicon,
        word: &str,
        found: &mut Analysis,
    ) -> Result<(), Failure> {
        let all_rules: Vec<_> = (0..lexicon.rules.len()).collect();
        // Each stage with the rules that lead from it to the word, the last first.
        let mut pending = VecDeque::from([(word.to_owned(), Vec::<usize>::new())]);
        let (mut seen, mut steps) = (FxHashMap::<_, Vec<Vec<usize>>>::default(), 0);
        while let Some((stage, chain)) = pending.pop_front() {
            let earlier = seen.entry((stage.clone(), chain.last().copied())).or_default();
            if earlier.iter().any(|part| part.iter().all(|rule| chain.contains(rule))) {
                continue;
            }
            let rules = chain.last().map_or(&all_rules, |&next| &self.predecessors[next]);
            for &rule in rules.iter().filter(|rule| !chain.contains(rule)) {
                for before in self.undo(lexicon, rule, &stage, found) {
                    pending.push_back((before, [&chain[..], &[rule]].concat()));
                    steps += 1;
                }
            }
            if steps > MAX_STEPS {
                return Err(TOO_MANY);
            }
            earlier.push(chain);
            for stem in self.stems_spelt(lexicon, &stage) {
                found.stems.entry(stem).or_insert(false);
            }
            found.stages.insert(stage);
        }
        Ok(())
    }

    fn stems_spelt(&self, lexicon: &Lexicon, spelling: &str) -> impl Iterator<Item = usize> {
        let of = |stem: usize| &*lexicon.stems[stem].spelling;
        let first = self.sorted.partition_point(|&stem| of(stem) < spelling);
        self.sorted[first..].iter().copied().take_while(move |&stem| of(stem) == spelling)
    }

    /// The spellings from which a rule may lead to a stage. Where it leaves no trace of them, the
    /// stems are added instead.
    fn undo(
        &self,
        lexicon: &Lexicon,
        rule: usize,
        stage: &str,
        found: &mut Analysis,
    ) -> Vec<String> {
        let spellings = &lexicon.rules[rule].spellings;
        if spellings.is_empty() {
            return vec![stage.to_owned()];
        }
        // An affix that is a combining mark has merged with the letter before it.
        let mut forms = vec![stage.into(), nfd(stage)];
        forms.dedup();
        let (mut before, mut any_stem) = (Vec::new(), false);
        for spelling in spellings {
            let Spelling::Pair(pair) = spelling else {
                found
                    .stems
                    .extend(self.by_string.get(stage).into_iter().flatten().map(|&s| (s, true)));
                any_stem |= self.common_strings.contains(stage);
                continue;
            };
            for form in &forms {
                match pair.undo(form, &self.alphabet, MAX_STEPS + 1) {
                    Some(words) => before.extend(words.iter().map(|word| nfc(word).into_owned())),
                    None => any_stem = true,
                }
            }
        }
        if any_stem {
            found.stems.extend((0..lexicon.stems.len()).map(|stem| (stem, true)));
        }
        before
    }
}
