//! Drops rules that say the same as an earlier one.

use std::cell::OnceCell;
use std::hash::{BuildHasher, Hash, Hasher};
use std::iter::successors;

use idlp_fs::{Feature, Node, Signature, Structure, StructureId, TypeId, Unifier};
use idlp_source::Diagnostic;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHasher};
use smallvec::SmallVec;

use crate::discrimination::Discrimination;
use crate::instances::{DuplicateInstances, Written};
use crate::model::{self, Content, Equation, Identity};
use crate::{Formula, PredicateId, Role, Rule, RuleId, Slot, Symbols};

/// The most pairings of slots that are tried for two rules. Only a rule with many daughters
/// that differ in nothing but their variables can need more.
const MAX_PAIRINGS: usize = 100_000;

/// With [`Identity::Instance`] the names of variables count, so rules that have any are left to
/// the search for duplicate instances.
pub(crate) fn drop_duplicates(
    rules: &mut Vec<Rule>,
    has_variables: impl Fn(&Rule) -> bool,
    identity: Identity,
    (unifier, symbols): (&mut Unifier, &Symbols),
    warnings: &mut Vec<Diagnostic>,
) {
    // The kept rules with one fingerprint form a list: the newest, and for each the one before it.
    let mut newest = FxHashMap::<u32, u32>::with_capacity_and_hasher(rules.len(), FxBuildHasher);
    let (mut before, mut keep) = (vec![None; rules.len()], vec![true; rules.len()]);
    for (index, rule) in rules.iter().enumerate() {
        if identity == Identity::Instance && has_variables(rule) {
            continue;
        }
        let fingerprint = fingerprint(symbols, rule);
        let earlier = successors(newest.get(&fingerprint).copied(), |&at| before[at as usize]);
        let mut earlier = earlier.map(|other| &rules[other as usize]);
        let is_same = |other: &&Rule| {
            say_the_same(unifier, symbols, other, rule).unwrap_or_else(|| {
                let message = "this rule has too many alike daughters to be compared with another; \
                    if they say the same, its trees count twice";
                warnings.push(
                    Diagnostic::warning(rule.span, message).related(other.span, "the other rule"),
                );
                false
            })
        };
        match earlier.find(is_same) {
            Some(first) => {
                keep[index] = false;
                warnings.push(repeated(rule, first));
            }
            None => before[index] = newest.insert(fingerprint, index as u32),
        }
    }
    retain(rules, keep);
}

fn retain(rules: &mut Vec<Rule>, keep: Vec<bool>) {
    let mut keep = keep.into_iter();
    rules.retain(|_| keep.next() == Some(true));
}

fn repeated(rule: &Rule, first: &Rule) -> Diagnostic {
    Diagnostic::warning(rule.span, "this rule says the same as another, and is dropped")
        .related(first.span, "the other rule")
}

type Shape = ((StructureId, bool), u16, Option<u16>, Role);

fn shape(symbols: &Symbols, slot: &Slot) -> Shape {
    (symbols.alpha_class(slot.symbol), slot.least, slot.most, slot.role)
}

fn shapes(symbols: &Symbols, rule: &Rule) -> SmallVec<[Shape; 8]> {
    let mut shapes: SmallVec<_> = rule.slots.iter().map(|slot| shape(symbols, slot)).collect();
    if rule.sequence.is_none() {
        shapes.sort_unstable();
    }
    shapes
}

/// Equal for rules that say the same.
fn fingerprint(symbols: &Symbols, rule: &Rule) -> u32 {
    let mut sum = FxBuildHasher.hash_one(symbols.alpha_class(rule.mother));
    for (index, slot) in rule.slots.iter().enumerate() {
        let place = if rule.sequence.is_some() { index } else { 0 };
        let hash = FxBuildHasher.hash_one((symbols.alpha_class(slot.symbol), slot.least, place));
        // FxHash is nearly linear, so plain sums of it would often be equal.
        sum = sum.wrapping_add(hash.wrapping_mul(hash >> 32 | 1));
    }
    (sum >> 32) as u32
}

fn condition(rule: &Rule) -> Formula<PredicateId> {
    Formula::all(rule.conditions.iter().map(|condition| condition.formula.clone()))
}

/// `None` if it takes too many pairings to tell.
fn say_the_same(unifier: &mut Unifier, symbols: &Symbols, a: &Rule, b: &Rule) -> Option<bool> {
    if (&a.groups, a.test, a.coordination) != (&b.groups, b.test, b.coordination)
        || a.comparisons() != b.comparisons()
        || (symbols.alpha_class(a.mother), &a.sequence, shapes(symbols, a), condition(a))
            != (symbols.alpha_class(b.mother), &b.sequence, shapes(symbols, b), condition(b))
    {
        return Some(false);
    }
    let shape = |slot: &Slot| shape(symbols, slot);
    let same_slot =
        |(a, b): (&Slot, &Slot)| shape(a) == shape(b) && a.site == b.site && a.items == b.items;
    if a.frame == b.frame && (a.frame.is_none() || a.slots.iter().zip(&b.slots).all(same_slot)) {
        return Some(true);
    }
    // Pair each slot of `a` with one of `b`, going back when the values so far differ.
    let (mut pairing, mut candidate) = (Vec::new(), 0);
    for _ in 0..MAX_PAIRINGS {
        let next = pairing.len();
        if next == a.slots.len() {
            return Some(true);
        }
        if candidate == b.slots.len() {
            let Some(last) = pairing.pop() else { return Some(false) };
            candidate = last + 1;
            continue;
        }
        let free = !pairing.contains(&candidate) && (a.sequence.is_none() || candidate == next);
        pairing.push(candidate);
        let fits = free && shape(&a.slots[next]) == shape(&b.slots[candidate]) && {
            let left = categories(unifier, symbols, a, 0..=next);
            left.is_some() && left == categories(unifier, symbols, b, pairing.iter().copied())
        };
        candidate = if fits { 0 } else { pairing.pop().map_or(0, |last| last + 1) };
    }
    None
}

/// The mother with these slots. One that repeats stands twice, to show what its uses share.
fn categories(
    unifier: &mut Unifier,
    symbols: &Symbols,
    rule: &Rule,
    slots: impl Iterator<Item = usize>,
) -> Option<Structure> {
    unifier.probe(|unifier| {
        let frame = unifier.load_roots(rule.frame(symbols));
        let mut roots: Vec<Node> = vec![frame[0]];
        for slot in slots.map(|slot| &rule.slots[slot]) {
            for _ in 0..slot.most.unwrap_or(2).min(2) {
                roots.push(slot.instantiate(unifier, symbols, &frame).ok()?);
            }
        }
        let structure = unifier.freeze(&roots);
        Some(unifier.signature.nameless(&structure))
    })
}

/// What filling in variables cannot change: the names, words and outermost features.
fn written_fingerprint(rule: &model::Rule) -> u64 {
    let mut hasher = FxHasher::default();
    let mut features = Vec::new();
    for category in rule.categories() {
        features.clear();
        for equation in &category.equations {
            match equation.path.first() {
                Some(&feature) => features.push(feature),
                None if matches!(equation.value, model::Value::Variable(_)) => {}
                None => equation.value.hash(&mut hasher),
            }
        }
        features.sort_unstable();
        features.dedup();
        features.hash(&mut hasher);
    }
    for daughter in &rule.daughters {
        if let Content::Word(word) = daughter.content {
            word.hash(&mut hasher);
        }
    }
    hasher.finish()
}

/// Terms with different arguments may yet reduce to the same, so these do not count.
fn leaf(equation: &Equation, signature: &Signature) -> Option<TypeId> {
    let model::Value::Type(ty) = equation.value else { return None };
    (signature.is_leaf(ty) && !equation.path.contains(&Feature::ARGUMENTS)).then_some(ty)
}

/// The leaf types that a rule writes, each with the number of its category and its path there.
fn leaves<'a>(
    rule: &'a model::Rule,
    signature: &Signature,
) -> impl Iterator<Item = ((usize, &'a [Feature]), TypeId)> {
    let daughters = rule.daughters.iter().map(model::Daughter::category);
    let categories = [Some(&rule.mother)].into_iter().chain(daughters).enumerate();
    categories.flat_map(move |(index, category)| {
        let equations = category.into_iter().flat_map(|category| &category.equations);
        equations.filter_map(move |each| Some(((index, &*each.path), leaf(each, signature)?)))
    })
}

/// A quick check for rules that list their features in the same order: they have other leaf types
/// at one place.
fn differ(a: &model::Rule, b: &model::Rule, signature: &Signature) -> bool {
    let clash = |(a, b): (&Equation, &Equation)| {
        a.value != b.value
            && a.path == b.path
            && leaf(a, signature).and(leaf(b, signature)).is_some()
    };
    let daughters = a.daughters.iter().zip(&b.daughters);
    let daughters = daughters.filter_map(|(a, b)| a.category().zip(b.category()));
    let mut categories = [(&a.mother, &b.mother)].into_iter().chain(daughters);
    categories.any(|(a, b)| a.equations.iter().zip(&b.equations).any(clash))
}

/// Notes on each rule the earlier ones with which it can share an instance, and drops the rules
/// that are written exactly like an earlier one.
pub(crate) fn find_duplicate_instances(
    rules: &mut Vec<Rule>,
    sources: &[model::Rule],
    unifier: &mut Unifier,
    warnings: &mut Vec<Diagnostic>,
) {
    let mut groups = FxHashMap::<u64, Vec<RuleId>>::default();
    for (index, rule) in rules.iter().enumerate() {
        groups
            .entry(written_fingerprint(&sources[rule.source]))
            .or_default()
            .push(RuleId(index as u32));
    }
    let (mut keep, signature) = (vec![true; rules.len()], unifier.signature.clone());
    for group in groups.into_values().filter(|group| group.len() > 1) {
        let sources: Vec<_> = group.iter().map(|id| &sources[rules[id.index()].source]).collect();
        if sources.iter().all(|source| source.variables.is_empty()) {
            continue;
        }
        let leaves = |index: usize| leaves(sources[index], &signature);
        let alike = Discrimination::new(&Vec::from_iter(0..group.len()), leaves);
        let cache = vec![OnceCell::new(); group.len()];
        let written = |index: usize, unifier: &mut Unifier| {
            cache[index].get_or_init(|| Written::new(unifier, sources[index])).as_ref()
        };
        for (index, id) in group.iter().enumerate() {
            let leaf_at = |place| leaves(index).find(|leaf| leaf.0 == place).map(|leaf| leaf.1);
            let mut others: Vec<_> = (alike.candidates(leaf_at))
                .filter(|&other| {
                    other < index && !differ(sources[index], sources[other], &signature)
                })
                .collect();
            others.sort_unstable();
            if others.is_empty() {
                continue;
            }
            let Some(own) = written(index, unifier) else { continue };
            if let Some(&first) = others.iter().find(|&&at| written(at, unifier) == Some(own)) {
                keep[id.index()] = false;
                warnings.push(repeated(&rules[id.index()], &rules[group[first].index()]));
                continue;
            }
            let mut earlier = Vec::new();
            for other in others {
                if let Some(other) = written(other, unifier)
                    && !(own.names.is_empty() && other.names.is_empty())
                    && own.may_coincide(other, unifier)
                {
                    earlier.push(other.clone());
                }
            }
            if !earlier.is_empty() {
                rules[id.index()].duplicate_instances =
                    Some(Box::new(DuplicateInstances { own: own.clone(), earlier }));
            }
        }
    }
    retain(rules, keep);
}
