//! Edits of the lexicon: another value in an entry, or another reading of a word.

use std::collections::{BTreeMap, BTreeSet, HashSet};

use super::case::{Candidate, Case, Cost, Edit};
use super::screening::{Misfits, hopeless_values, misfits};
use super::statement::{Kind, Syntax, is_name, spliced};
use super::trial::Trials;
use super::usage::{CATEGORY, NAME, Pair, Value, values, written};

/// The most values that are tried for one feature.
const VALUES: usize = 150;
/// The most readings of others that are tried for a known word, and for an unknown one.
const READINGS: usize = 200;
const NEW_READINGS: usize = 2000;

/// A candidate, with the word that it is about and the category that it gives it.
struct Guess<'a> {
    word: &'a str,
    category: String,
    candidate: Candidate,
}

struct Lexicon<'a> {
    case: &'a Case<'a>,
    /// What each category of an entry says, with its first entry and the number of its entries.
    categories: BTreeMap<BTreeSet<Pair<'a>>, (usize, usize)>,
    /// Each word has an entry of its own, rather than each category.
    is_by_word: bool,
    /// The names that entries begin with.
    heads: BTreeSet<&'a str>,
}

pub fn candidates<'a>(case: &'a Case<'a>, trials: &mut Trials) -> Vec<Candidate> {
    let lexicon = Lexicon::new(case);
    let mut own: BTreeMap<&str, Vec<usize>> = BTreeMap::new();
    for (index, _) in case.of_kind(Kind::Entry).chain(case.of_kind(Kind::Row)) {
        if let Some(word) = case.word_of(index) {
            own.entry(word).or_default().push(index);
        }
    }
    for token in case.tokens.iter().filter(|token| !case.grammar.knows(token)) {
        own.entry(token).or_default();
    }
    let (mut guesses, models) = (Vec::new(), lexicon.models());
    let hopeless = hopeless_values(case, trials, &own);
    for (word, entries) in &own {
        for &index in entries {
            lexicon.change(word, index, &hopeless, &mut guesses);
        }
        guesses.extend(lexicon.readings(word, entries, &models));
    }
    if case.syntax.has_rules() {
        let misfits = misfits(case, trials, guesses.iter().map(|g| (g.word, &*g.category)));
        guesses.retain(|guess| !misfits.contains(guess.word, &guess.category));
    }
    guesses.into_iter().map(|guess| guess.candidate).collect()
}

fn listed<'t>(pairs: impl Iterator<Item = &'t Pair<'t>>) -> String {
    pairs.map(|&pair| written(pair)).collect::<Vec<_>>().join(", ")
}

/// In how many parts two names of TDL types differ. Related types have like names.
fn unlikeness(one: &str, other: &str) -> usize {
    let [one, other] = [one, other].map(|name| name.split('-').collect::<HashSet<_>>());
    one.symmetric_difference(&other).count()
}

fn quoted(word: &str) -> String {
    if word.is_empty() { "the empty word".to_owned() } else { format!("'{word}'") }
}

impl<'a> Lexicon<'a> {
    fn new(case: &'a Case<'a>) -> Self {
        let (mut categories, mut heads, mut entries) = (BTreeMap::new(), BTreeSet::new(), 0);
        let mut texts = BTreeMap::new();
        for (index, entry) in case.of_kind(Kind::Entry) {
            texts.entry(entry.category).or_insert((index, 0)).1 += 1;
            heads.extend(case.usage.values[index].first().map(|head| head.text));
            entries += 1;
        }
        for (text, (index, count)) in texts {
            categories.entry(Self::meaning(case, text)).or_insert((index, 0)).1 += count;
        }
        Self { case, is_by_word: 4 * categories.len() < 3 * entries, categories, heads }
    }

    fn meaning<'t>(case: &Case<'t>, category: &'t str) -> BTreeSet<Pair<'t>> {
        if case.syntax.is_minimalist() {
            return values(case.syntax, category).iter().map(|value| (NAME, value.whole)).collect();
        }
        case.usage.meaning(category)
    }

    /// The texts that could stand for a value.
    fn others(&self, index: usize, value: Value<'a>) -> Vec<&'a str> {
        let mut others = self.case.usage.range(value.feature);
        if value.feature == NAME {
            others.retain(|name| self.heads.contains(name));
        }
        // A column of stems or irregular forms holds no values.
        if self.case.statements[index].kind == Kind::Row && others.len() > VALUES / 2 {
            others.clear();
        }
        if value.feature == NAME && self.case.syntax == Syntax::Tdl {
            let unused = self.case.of_kind(Kind::Type).map(|(_, definition)| definition.tokens[0]);
            let is_near =
                |name: &&str| self.case.usage.is_unused(name) && unlikeness(value.text, name) <= 2;
            others.extend(unused.filter(is_near));
        }
        others.retain(|&other| value.pairs().all(|(_, atom)| atom != other));
        others.truncate(VALUES);
        others
    }

    fn change(
        &self,
        word: &'a str,
        index: usize,
        hopeless: &Misfits,
        guesses: &mut Vec<Guess<'a>>,
    ) {
        let case = self.case;
        let entry = &case.statements[index];
        let old = if entry.kind == Kind::Row { entry.text } else { entry.category };
        let mut add = |new: String, cost: Cost, value: Option<Value>, slip: Option<String>| {
            let (mut message, support) = self.compare(word, index, old, &new);
            message.extend(slip);
            let feature = value.map_or(NAME, |value| value.feature);
            let feature = if case.syntax.is_minimalist() { NAME } else { feature };
            let cause = case.cause_naming(&[word, feature]).filter(|_| !word.is_empty());
            let named = if feature == NAME { 0 } else { cause.map_or(0, |at| at as Cost - 4) };
            let edit = Edit::Replace(index, spliced(entry.text, old, &new));
            let candidate =
                Candidate { cause, ..Candidate::new(edit, cost + support + named, message) };
            let category = if entry.words.contains(&word) { new } else { String::new() };
            if !category.is_empty() && case.syntax != Syntax::Tdl {
                // The old reading may be right too.
                let meanings = [old, &category].map(|text| Self::meaning(case, text));
                let gained = listed(meanings[1].difference(&meanings[0]));
                let message = format!(
                    "{} lacks a reading with {gained}, like {}",
                    quoted(word),
                    entry.title()
                );
                let edit = Edit::Add(index, case.syntax.entry(&category, word));
                let cost = cost.min(52) + support.max(0) + 11;
                // A wider copy would give the old reading twice.
                let is_wider = case.syntax.has_rules() && meanings[0].is_subset(&meanings[1]);
                if !gained.is_empty() && !is_wider {
                    let candidate = Candidate { cause, ..Candidate::new(edit, cost, message) };
                    guesses.push(Guess { word, category: category.clone(), candidate });
                }
            }
            guesses.push(Guess { word, category, candidate });
        };
        for &value in &case.usage.values[index] {
            if value.feature != NAME && hopeless.contains(word, &value.dropped_from(old)) {
                continue;
            }
            for new in self.others(index, value) {
                let mut cost = 52 + case.evidence(index, value, new);
                if value.feature == NAME && case.syntax == Syntax::Tdl {
                    let bonus = if case.usage.is_unused(new) { 12 } else { 0 };
                    cost += 3 * unlikeness(value.text, new) as Cost - bonus;
                }
                let is_slip = case.usage.is_slip((value.feature, value.text), new);
                let slip = format!("; `{}` stands nowhere else, and may be a slip", value.text);
                add(
                    spliced(old, value.text, new),
                    cost,
                    Some(value),
                    Some(slip).filter(|_| is_slip),
                );
                if case.syntax == Syntax::Idlp && value.feature != NAME && is_name(new) {
                    let bonus = if case.usage.lacks((value.feature, new), false) { 18 } else { 0 };
                    let wider = format!("{}|{new}", value.text);
                    add(spliced(old, value.text, &wider), 60 - bonus, Some(value), None);
                }
            }
            if value.feature != NAME && entry.kind == Kind::Entry && case.syntax != Syntax::Tdl {
                add(value.dropped_from(old).trim().to_owned(), 62, Some(value), None);
            }
        }
        if case.syntax.is_minimalist() {
            for new in self.with_other_features(old) {
                add(new, 60, None, None);
            }
        }
    }

    /// A minimalist category with one more feature, or with a selector of another kind or direction.
    fn with_other_features(&self, old: &str) -> Vec<String> {
        let case = self.case;
        let separator = if case.syntax == Syntax::Prolog { "," } else { " " };
        let features = case.of_kind(Kind::Entry).flat_map(|(at, _)| &case.usage.values[at]);
        let features: BTreeMap<_, _> = features.map(|value| (value.whole, value)).collect();
        let (own, mut all) = (values(case.syntax, old), Vec::new());
        for new in features.into_values().filter(|new| new.whole != new.text) {
            for value in &own {
                let is_category = value.whole == value.text;
                if new.asks && (value.asks || is_category) {
                    all.push(spliced(old, value.whole, &[new.whole, value.whole].join(separator)));
                } else if !new.asks && !value.asks {
                    all.push(spliced(old, value.whole, &[value.whole, new.whole].join(separator)));
                }
                if value.asks && new.feature == CATEGORY && new.text == value.text {
                    all.push(spliced(old, value.whole, new.whole));
                }
            }
        }
        // The lexicon may have no selector of the other direction to copy. Prolog has only one.
        if case.syntax == Syntax::Minimalist {
            for value in own.iter().filter(|value| value.asks && value.feature == CATEGORY) {
                for new in [format!("={}", value.text), format!("{}=", value.text)] {
                    let turned = spliced(old, value.whole, &new);
                    if turned != old && !all.contains(&turned) {
                        all.push(turned);
                    }
                }
            }
        }
        all
    }

    /// The change of an entry in words, and what the other entries say for it.
    fn compare(&self, word: &str, index: usize, old: &'a str, new: &str) -> (String, Cost) {
        let (case, word) = (self.case, quoted(word));
        let (entry, title) = (&case.statements[index], case.statements[index].title());
        if entry.kind == Kind::Row {
            return (format!("{word} comes from {title}, where the sentence needs `{new}`"), 0);
        }
        let (before, after) = (Self::meaning(case, old), Self::meaning(case, new));
        let entries = |category| self.categories.get(category).map_or(0, |&(_, count)| count);
        let support = match (self.is_by_word, entries(&before), entries(&after)) {
            (true, 1, 1..) => -8,
            (true, _, 1..) => -4,
            (false, 2.., 0) => -6,
            (false, _, 1..) => 2,
            _ => 0,
        };
        let (lost, gained) = (listed(before.difference(&after)), listed(after.difference(&before)));
        let message = if case.syntax.is_minimalist() {
            format!("{word} is `{old}` in {title}, where the sentence needs `{new}`")
        } else if lost.is_empty() {
            format!("{word} lacks the reading {gained} in {title}")
        } else if gained.is_empty() {
            format!("{word} has {lost} in {title}, which is too narrow")
        } else {
            format!("{word} has {lost} in {title}, where the sentence needs {gained}")
        };
        let changed: BTreeSet<_> = before.symmetric_difference(&after).map(|pair| pair.0).collect();
        let renamed = if case.syntax.has_rules() && changed.contains(NAME) { 8 } else { 0 };
        (message, support + renamed + 2 * changed.len().saturating_sub(1) as Cost)
    }

    /// The categories that a new reading may have: those of other entries, and the daughters
    /// of rules. Each comes with what it says, and the statement that it is from.
    fn models(&self) -> Vec<(&'a str, BTreeSet<Pair<'a>>, usize)> {
        let case = self.case;
        let entry = |(meaning, &(at, _)): (&BTreeSet<_>, &(usize, _))| {
            (case.statements[at].category, meaning.clone(), at)
        };
        let mut all: Vec<_> = self.categories.iter().map(entry).collect();
        let mothers = case.of_kind(Kind::Rule).filter_map(|(at, _)| case.usage.values[at].first());
        let mothers: HashSet<_> = mothers.map(|name| name.text).collect();
        let mut seen = HashSet::new();
        for (index, rule) in case.of_kind(Kind::Rule) {
            for daughter in rule.alternatives().into_iter().flatten() {
                let text = daughter.trim_matches(['^', '~', '(', ')', '*', '+']);
                let name = text.split('[').next().unwrap_or(text);
                if is_name(text) && !mothers.contains(name) && seen.insert(text) {
                    all.push((text, case.usage.meaning(text), index));
                }
            }
        }
        all
    }

    /// A new word may fill a gap in a paradigm: its category differs from another's in one value.
    fn new_categories(&self, word: &'a str) -> impl Iterator<Item = Guess<'a>> {
        let case = self.case;
        let models = self.categories.values().filter(|_| case.syntax != Syntax::Tdl);
        let places =
            models.flat_map(|&(at, _)| case.usage.values[at].iter().map(move |v| (at, *v)));
        places.filter(|(_, value)| value.feature != NAME).flat_map(move |(index, value)| {
            self.others(index, value).into_iter().map(move |new| {
                let model = &case.statements[index];
                let category = spliced(model.category, value.text, new);
                let message = format!(
                    "{} lacks an entry, which would be like {} but with {}",
                    quoted(word),
                    model.title(),
                    value.with(new)
                );
                let edit = Edit::Add(index, case.syntax.entry(&category, word));
                Guess { word, category, candidate: Candidate::new(edit, 66, message) }
            })
        })
    }

    fn readings(
        &self,
        word: &'a str,
        entries: &[usize],
        models: &[(&'a str, BTreeSet<Pair<'a>>, usize)],
    ) -> Vec<Guess<'a>> {
        let case = self.case;
        let mut entries = entries.to_vec();
        entries.retain(|&at| case.statements[at].kind == Kind::Entry);
        let own: Vec<_> =
            entries.iter().map(|&at| Self::meaning(case, case.statements[at].category)).collect();
        let mut all = Vec::new();
        for (category, meaning, source) in models {
            let nearest = own.iter().min_by_key(|own| own.symmetric_difference(meaning).count());
            let distance = nearest.map_or(0, |own| own.symmetric_difference(meaning).count());
            if nearest.is_some() && distance == 0 {
                continue;
            }
            let model = &case.statements[*source];
            let is_entry = model.kind == Kind::Entry;
            let is_wanted = || meaning.iter().any(|&pair| case.usage.lacks(pair, false));
            let cost = if is_entry && case.syntax == Syntax::Tdl {
                68
            } else if is_entry {
                62
            } else if is_wanted() {
                42
            } else {
                70
            } + distance.min(10) as Cost;
            let gained = nearest.map(|own| listed(meaning.difference(own))).unwrap_or_default();
            let reading = if case.syntax == Syntax::Tdl {
                listed(meaning.iter().filter(|pair| pair.0 == NAME))
            } else if category.len() > 60 && !gained.is_empty() {
                format!("with {gained}")
            } else {
                format!("`{category}`")
            };
            let reason = match model.words.first() {
                Some(other) => format!("as {} has in {}", quoted(other), model.title()),
                None => format!("which {} asks for", model.title()),
            };
            let message = format!("{} lacks a reading {reading}, {reason}", quoted(word));
            let (after, text) = match (case.syntax, model.words.first()) {
                (Syntax::Tdl, Some(other)) => {
                    let stem = entries.first().map_or(word, |&at| case.statements[at].words[0]);
                    let name = format!("{}_{}", stem.replace(' ', "_"), entries.len() + 1);
                    let body = category.replace(other, stem).replace(&other.to_lowercase(), stem);
                    (*source, format!("{name} := {body}"))
                }
                _ => {
                    let last =
                        case.of_kind(Kind::Entry).last().map(|(at, _)| at).filter(|_| !is_entry);
                    let after = entries.last().copied().or(last).unwrap_or(*source);
                    (after, case.syntax.entry(category, word))
                }
            };
            let candidate = Candidate::new(Edit::Add(after, text), cost, message);
            all.push(Guess { word, category: (*category).to_owned(), candidate });
        }
        all.sort_by_key(|guess| guess.candidate.cost);
        if case.grammar.knows(word) {
            all.truncate(READINGS);
        } else {
            all.extend(self.new_categories(word).take(NEW_READINGS));
            all.truncate(NEW_READINGS);
            for guess in &mut all {
                guess.candidate.cause = case.cause_naming(&[word]);
            }
        }
        all
    }
}
