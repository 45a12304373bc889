//! Left-boundary filtering (Blache 1992) and lookahead: what can start and end a phrase, and
//! what can stand side by side.
//!
//! Every relation here errs on the side of "can", so a filter removes no edge of any parse.

use std::sync::OnceLock;

use idlp_fs::{Signature, Structure};

use crate::bit_matrix::BitMatrix;
use crate::relation::Relation;
use crate::rule_filter::RuleFilter;
use crate::{PositionAutomaton, Rule, Symbol, SymbolSet, Symbols};

/// With more slots than this, sisters that must come between two others are not looked for.
const MAX_SLOTS_FOR_BETWEEN: usize = 32;

type Pairs = Vec<(Symbol, Symbol)>;

fn reversed(&(a, b): &(Symbol, Symbol)) -> (Symbol, Symbol) {
    (b, a)
}

/// What the words on one side of a position allow there.
#[derive(Clone, Debug)]
pub struct Context {
    /// The symbols that can start with the next word, or end with the previous one.
    pub corners: SymbolSet,
    /// The symbols that can stand just before the next word, or just after the previous one.
    /// Words, and mothers of lexical rules alone, may be left out.
    pub adjacent: SymbolSet,
}

/// The relations for one edge of a phrase, left or right.
#[derive(Debug)]
struct Corner {
    /// From a symbol to those that it can be the corner of.
    up: BitMatrix,
    down: BitMatrix,
    /// From a daughter to the sisters that can stand beside it on this side.
    beside: BitMatrix,
}

#[derive(Debug)]
pub struct Boundaries {
    rule_filter: RuleFilter,
    left: Corner,
    right: Corner,
    starts: Vec<Symbol>,
    daughters: SymbolSet,
    /// The symbols that can have a sister.
    with_sisters: SymbolSet,
    slots: OnceLock<(Vec<Symbol>, SymbolSet)>,
    /// The symbols that can cover no word.
    pub nullable: SymbolSet,
    /// The mothers of rules that are not lexical.
    pub phrases: SymbolSet,
    /// The symbols of the daughters with `~`.
    liberated: SymbolSet,
    /// The daughters that interleave. Any of them may stand beside any other.
    interleaved: Vec<Symbol>,
    /// The empty daughters that have no place, and so may stand beside anything.
    placeless: Vec<Symbol>,
}

impl Boundaries {
    pub(crate) fn new(
        rules: &[Rule],
        symbols: &Symbols,
        starts: &[Symbol],
        signature: &Signature,
    ) -> Self {
        let size = symbols.count();
        let [mut mothers, mut daughters, mut phrases, mut liberated, mut with_sisters] =
            [size; 5].map(SymbolSet::new);
        let (mut optional, mut with_domains) = (Vec::new(), Vec::new());
        for (index, rule) in rules.iter().enumerate() {
            mothers.insert(rule.mother);
            if !rule.is_lexical(symbols) {
                phrases.insert(rule.mother);
            }
            if rule.slots.iter().all(|slot| slot.least == 0) {
                optional.push(index);
            }
            if rule.domain.is_some() {
                with_domains.push(rule);
            }
            for slot in &rule.slots {
                daughters.insert(slot.symbol);
                if slot.is_liberated() {
                    liberated.insert(slot.symbol);
                }
                if rule.slots.len() > 1 || slot.most != Some(1) {
                    with_sisters.insert(slot.symbol);
                }
            }
        }
        daughters.extend(starts.iter().copied());
        let rule_filter = RuleFilter::new(symbols, (&mothers, &daughters), signature);
        let nullable = nullable(rules, optional, &rule_filter.slots);
        let mut shape =
            Shape { nullable: &nullable, first: vec![], last: vec![], adjacent: vec![] };
        for rule in rules {
            shape.add(rule);
        }
        let Shape { first, last, adjacent, .. } = shape;
        let mut interleaved = SymbolSet::new(size);
        for rule in with_domains {
            if rule.liberates() || may_be_liberated(rule, symbols, &rule_filter.slots, &liberated) {
                interleaved.extend(rule.slots.iter().map(|slot| slot.symbol));
            }
        }
        let interleaved: Vec<_> = interleaved.iter().collect();
        let placeless = interleaved.iter().copied().filter(|&s| nullable.contains(s)).collect();
        let fills: Pairs = rule_filter.slots.pairs().filter(|pair| pair.0 != pair.1).collect();
        let corner = |mut up: Pairs, mut beside: Pairs| {
            let corners = up.iter().filter(|pair| !symbols.is_word(pair.0));
            let mut down: Pairs = corners.map(reversed).collect();
            down.extend(fills.iter().filter(|pair| phrases.contains(pair.0)).map(reversed));
            up.extend(&fills);
            beside.retain(|pair| !symbols.is_word(pair.1));
            let [up, down, beside] = [up, down, beside].map(|pairs| BitMatrix::new(size, pairs));
            Corner { up, down, beside }
        };
        let left = corner(first, adjacent.iter().map(reversed).collect());
        let right = corner(last, adjacent);
        Self {
            rule_filter,
            left,
            right,
            starts: starts.to_vec(),
            nullable,
            phrases,
            daughters,
            with_sisters,
            liberated,
            interleaved,
            placeless,
            slots: OnceLock::new(),
        }
    }

    /// The daughters that a mother or a word may match.
    pub fn rule_filter(&self, mother: Symbol) -> &[Symbol] {
        self.rule_filter.slots.get(mother)
    }

    /// The same for an instance of a mother.
    pub fn slots_of(
        &self,
        instance: (Symbol, &Structure),
        signature: &Signature,
    ) -> impl Iterator<Item = Symbol> {
        self.rule_filter.narrowed(instance, signature)
    }

    /// Whether the rule can make a phrase whose elements go to its mother's domain.
    pub(crate) fn may_be_liberated(&self, rule: &Rule, symbols: &Symbols) -> bool {
        may_be_liberated(rule, symbols, &self.rule_filter.slots, &self.liberated)
    }

    /// Every symbol that stands as a daughter, and the start.
    pub fn slots(&self) -> &[Symbol] {
        &self.slots_by_kind().0
    }

    /// The daughters that the mother of some phrase may match.
    pub fn phrasal_slots(&self) -> &SymbolSet {
        &self.slots_by_kind().1
    }

    fn slots_by_kind(&self) -> &(Vec<Symbol>, SymbolSet) {
        self.slots.get_or_init(|| {
            let mut phrasal = SymbolSet::new(self.rule_filter.slots.keys());
            for phrase in self.phrases.iter() {
                for &slot in self.rule_filter(phrase) {
                    phrasal.insert(slot);
                }
            }
            (self.daughters.iter().collect(), phrasal)
        })
    }

    /// Symbols that have the same contexts as a word. For one that is always an only daughter they
    /// are the slots that its mothers fill, so that a large lexicon has few contexts.
    pub fn preterminals(&self, word: Symbol, add: &mut impl FnMut(Symbol)) {
        if self.with_sisters.contains(word) {
            return add(word);
        }
        for mother in self.left.up.row(word) {
            if self.phrases.contains(mother) {
                add(mother);
            } else {
                for &slot in self.rule_filter(mother) {
                    add(slot);
                }
            }
        }
    }

    /// The context before any of these words, and perhaps at the end of the sentence.
    pub fn before(&self, words: &[Symbol], at_end: bool) -> Context {
        self.context(words, at_end, &self.left, &self.right)
    }

    /// The context after any of these words, and perhaps at the start of the sentence.
    pub fn after(&self, words: &[Symbol], at_start: bool) -> Context {
        self.context(words, at_start, &self.right, &self.left)
    }

    fn context(&self, words: &[Symbol], at_edge: bool, near: &Corner, far: &Corner) -> Context {
        let [mut corners, mut adjacent] = [self.rule_filter.slots.keys(); 2].map(SymbolSet::new);
        corners.extend(words.iter().copied());
        near.up.close(&mut corners);
        near.beside.add_image(&corners, &mut adjacent);
        if self.interleaved.iter().any(|&slot| corners.contains(slot)) {
            adjacent.extend(self.interleaved.iter().copied());
        }
        adjacent.extend(self.placeless.iter().copied());
        if at_edge {
            adjacent.extend(self.starts.iter().copied());
        }
        far.down.close(&mut adjacent);
        Context { corners, adjacent }
    }
}

fn may_be_liberated(
    rule: &Rule,
    symbols: &Symbols,
    rule_filter: &Relation<Symbol>,
    liberated: &SymbolSet,
) -> bool {
    !rule.is_lexical(symbols)
        && rule_filter.get(rule.mother).iter().any(|&slot| liberated.contains(slot))
}

/// `ready` starts as the rules that require no one daughter.
fn nullable(rules: &[Rule], mut ready: Vec<usize>, rule_filter: &Relation<Symbol>) -> SymbolSet {
    let size = rule_filter.keys();
    let mut nullable = SymbolSet::new(size);
    if ready.is_empty() {
        return nullable;
    }
    let required = |rule: &Rule| rule.slots.iter().filter(|slot| slot.least > 0).count();
    let mut missing: Vec<_> = rules.iter().map(required).collect();
    let mut users = vec![Vec::new(); size];
    for (index, rule) in rules.iter().enumerate() {
        for slot in rule.slots.iter().filter(|slot| slot.least > 0 || rule.groups.is_some()) {
            users[slot.symbol.index()].push(index);
        }
    }
    while let Some(rule) = ready.pop() {
        // Groups may need a daughter without requiring any one, so they are asked each time.
        if let Some(groups) = &rules[rule].groups {
            let is_nullable = |position| nullable.contains(rules[rule].symbol_at(position));
            if !groups.reach(groups.due(None), is_nullable).contains(&groups.end()) {
                continue;
            }
        }
        for &slot in
            rule_filter.get(rules[rule].mother).iter().filter(|&&slot| nullable.insert(slot))
        {
            for &user in &users[slot.index()] {
                missing[user] = missing[user].saturating_sub(1);
                if missing[user] == 0 {
                    ready.push(user);
                }
            }
        }
    }
    nullable
}

/// Collects the first legal daughters of each mother, the last ones, and pairs of neighbours,
/// passing over daughters that may be absent or empty.
struct Shape<'a> {
    nullable: &'a SymbolSet,
    first: Pairs,
    last: Pairs,
    adjacent: Pairs,
}

impl Shape<'_> {
    fn add(&mut self, rule: &Rule) {
        if let Some(groups) = &rule.groups {
            return self.add_grouped(rule, groups);
        }
        let Some(sequence) = &rule.sequence else { return self.add_unordered(rule) };
        let symbol = |position: usize| rule.slots[usize::from(sequence[position].0)].symbol;
        // The daughters since the last overt one, inclusive, can stand just before the next.
        let mut open = None;
        for (position, (_, occurrence)) in sequence.iter().enumerate() {
            let this = symbol(position);
            if open.is_none() {
                self.first.push((this, rule.mother));
            }
            let end = position + usize::from(occurrence.repeats());
            self.adjacent.extend((open.unwrap_or(0)..end).map(|before| (symbol(before), this)));
            if occurrence.is_required() && !self.nullable.contains(this) {
                open = Some(position);
            }
        }
        self.last
            .extend((open.unwrap_or(0)..sequence.len()).map(|last| (symbol(last), rule.mother)));
    }

    fn add_grouped(&mut self, rule: &Rule, groups: &PositionAutomaton) {
        let is_nullable = |position| self.nullable.contains(rule.symbol_at(position));
        for before in (0..groups.end()).map(Some).chain([None]) {
            for next in groups.reach(groups.due(before), is_nullable) {
                let next = Some(next).filter(|&next| next != groups.end());
                match [before, next].map(|position| position.map(|at| rule.symbol_at(at))) {
                    [None, Some(first)] => self.first.push((first, rule.mother)),
                    [Some(before), Some(next)] => self.adjacent.push((before, next)),
                    [Some(last), None] => self.last.push((last, rule.mother)),
                    [None, None] => {}
                }
            }
        }
    }

    fn add_unordered(&mut self, rule: &Rule) {
        let slots = &rule.slots;
        let all = 0..slots.len();
        let precedes: Vec<Vec<_>> =
            all.clone().map(|a| all.clone().map(|b| rule.must_precede(a, b)).collect()).collect();
        let overt =
            |&slot: &usize| slots[slot].least > 0 && !self.nullable.contains(slots[slot].symbol);
        let overt: Vec<_> = all.clone().filter(overt).collect();
        for a in all.clone() {
            let sisters = || overt.iter().copied().filter(move |&sister| sister != a);
            if !sisters().any(|sister| precedes[sister][a]) {
                self.first.push((slots[a].symbol, rule.mother));
            }
            if !sisters().any(|sister| precedes[a][sister]) {
                self.last.push((slots[a].symbol, rule.mother));
            }
            for b in
                all.clone().filter(|&b| !precedes[b][a] && (a != b || slots[a].most != Some(1)))
            {
                let between =
                    |sister: usize| sister != b && precedes[a][sister] && precedes[sister][b];
                if slots.len() > MAX_SLOTS_FOR_BETWEEN || !sisters().any(between) {
                    self.adjacent.push((slots[a].symbol, slots[b].symbol));
                }
            }
        }
    }
}
