//! A quick check whether two schemata can have a plain rule in common. It ignores shared values.

use idlp_fs::{Signature, Structure};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::expander::Case;
use crate::keys::{self, Key};
use crate::schema::{Count, MOTHER};

/// Members that say the same, each taken by itself, have one class. `None` for one that cannot occur.
pub type Class = Option<u32>;

pub struct Classes {
    numbers: FxHashMap<Key, u32>,
    orders_heads: bool,
}

#[derive(Clone)]
pub struct Profile {
    pub case: Case,
    /// By position.
    pub classes: Vec<Class>,
    /// How many daughters of each class there are.
    totals: FxHashMap<Class, Count>,
    /// The classes of the required daughters and of all daughters, as bits modulo 128.
    required: u128,
    possible: u128,
}

impl Classes {
    pub fn new(orders_heads: bool) -> Self {
        Self { numbers: FxHashMap::default(), orders_heads }
    }

    fn class(&mut self, case: &Case, at: usize) -> Class {
        let mut key = keys::of_role(&case.schema, at, self.orders_heads);
        key.extend(keys::of_structure(case.structures[at].as_ref()?));
        let next = self.numbers.len() as u32;
        Some(*self.numbers.entry(key).or_insert(next))
    }

    pub fn profile(&mut self, case: Case) -> Profile {
        let classes: Vec<_> = (0..case.structures.len()).map(|at| self.class(&case, at)).collect();
        let (mut totals, mut required, mut possible) = (FxHashMap::default(), 0, 0);
        for at in case.schema.daughters() {
            let (count, bit) = (case.schema.count(at), classes[at].unwrap_or(0) % 128);
            let total = totals.entry(classes[at]).or_insert(Count::ABSENT);
            total.least += count.least;
            total.most = total.most.saturating_add(count.most);
            required |= u128::from(count.least > 0) << bit;
            possible |= 1 << bit;
        }
        Profile { case, classes, totals, required, possible }
    }
}

/// Rules without interference, by the class of their mother, alone and with that of each daughter.
#[derive(Default)]
pub struct ByClass(FxHashMap<(Class, Option<Class>), Vec<usize>>);

impl ByClass {
    pub fn add(&mut self, rule: &Profile, index: usize) {
        for daughter in rule.totals.keys().copied().map(Some).chain([None]) {
            self.0.entry((rule.classes[MOTHER], daughter)).or_default().push(index);
        }
    }

    /// At least those that may overlap this one: they have its mother and its rarest required daughter.
    pub fn near(&self, rule: &Profile) -> &[usize] {
        let with =
            |daughter| self.0.get(&(rule.classes[MOTHER], daughter)).map_or(&[][..], |all| all);
        let required = rule.totals.iter().filter(|(_, total)| total.least > 0);
        let lists = required.map(|(&class, _)| with(Some(class)));
        lists.min_by_key(|list| list.len()).unwrap_or_else(|| with(None))
    }
}

impl Profile {
    /// False only if the two have no plain rule in common.
    pub fn may_overlap(&self, other: &Self, signature: &Signature) -> bool {
        let (a, b, ordered) = (&self.case, &other.case, self.case.schema.rule.ordered);
        if ordered != b.schema.rule.ordered {
            return false;
        }
        if a.interference.is_none() && b.interference.is_none() {
            return self.classes[MOTHER] == other.classes[MOTHER]
                && self.required & !other.possible | other.required & !self.possible == 0
                && self.allows_required_of(other)
                && other.allows_required_of(self)
                && (!ordered
                    || self.has_group()
                    || other.has_group()
                    || self.shares_a_row_with(other));
        }
        // Optional daughters may make members more specific, so classes prove nothing.
        let may_unify = |a: &Option<Structure>, b: &Option<Structure>| {
            a.as_ref().zip(b.as_ref()).is_some_and(|(a, b)| signature.may_unify(a, b))
        };
        let finds_partners = |a: &Case, b: &Case| {
            let mut required = a.schema.daughters().filter(|&at| a.schema.is_required(at));
            required.all(|at| b.structures[1..].iter().any(|d| may_unify(&a.structures[at], d)))
        };
        may_unify(&a.structures[MOTHER], &b.structures[MOTHER])
            && finds_partners(a, b)
            && finds_partners(b, a)
    }

    pub fn has_group(&self) -> bool {
        self.case.schema.rule.group.is_some()
    }

    fn allows_required_of(&self, other: &Self) -> bool {
        let most = |class| self.totals.get(class).map_or(0, |total| total.most);
        other.totals.iter().all(|(class, total)| total.least <= most(class))
    }

    /// The daughters in their order.
    pub fn row(&self) -> Vec<(Class, Count)> {
        let schema = &self.case.schema;
        schema.daughters().map(|at| (self.classes[at], schema.count(at))).collect()
    }

    /// Takes two ordered rules as automata over classes, and searches their product for a common word.
    fn shares_a_row_with(&self, other: &Self) -> bool {
        let [a, b] = [self, other].map(|profile| {
            let mut steps = Vec::new();
            for (class, count) in profile.row() {
                steps.extend(std::iter::repeat_n((class, Count::ONCE), count.least as usize));
                if count.spare() > 0 {
                    steps.push((class, count.minus(count.least)));
                }
            }
            steps
        });
        let (mut seen, mut pending) = (FxHashSet::default(), vec![(0, 0)]);
        while let Some((i, j)) = pending.pop() {
            if !seen.insert((i, j)) {
                continue;
            }
            if a.get(i).is_some_and(|(_, count)| count.least == 0) {
                pending.push((i + 1, j));
            }
            if b.get(j).is_some_and(|(_, count)| count.least == 0) {
                pending.push((i, j + 1));
            }
            if let (Some((x, m)), Some((y, n))) = (a.get(i), b.get(j))
                && x == y
            {
                pending.push((i + usize::from(m.most == 1), j + usize::from(n.most == 1)));
            }
        }
        seen.contains(&(a.len(), b.len()))
    }
}
