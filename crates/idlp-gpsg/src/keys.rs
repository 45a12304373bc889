//! Structures, formulas and rules as sequences of numbers, to be compared and hashed.

use idlp_fs::{Place, Structure, TypeId};
use idlp_grammar::model::{
    Comparison, Content, Description, Equation, Formula, Side, Value, Variable,
};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::schema::{MOTHER, Member, RuleSchema};

pub type Key = Vec<u32>;

const END: u32 = u32::MAX;

/// Equal for structures that say the same. In an untyped grammar, a feature whose value is
/// unconstrained and unshared says nothing, so it is left out.
pub fn of_structure(structure: &Structure) -> Key {
    let roots = || (0..structure.root_count()).map(|root| structure.root(root));
    let (mut uses, mut order) = (vec![0; structure.node_count()], Vec::new());
    let mut pending: Vec<Place> = roots().collect();
    while let Some(place) = pending.pop() {
        let Some(index) = place.index() else { continue };
        uses[index] += 1;
        if uses[index] == 1 {
            order.push((index, place));
            pending.extend(structure.arcs(place).map(|arc| arc.1));
        }
    }
    let mut says_nothing = vec![false; uses.len()];
    for &(index, place) in order.iter().rev() {
        says_nothing[index] = uses[index] == 1
            && structure.type_at(place) == TypeId::TOP
            && structure.arcs(place).all(|arc| arc.1.index().is_some_and(|at| says_nothing[at]));
    }
    let (mut key, mut numbers) = (Key::new(), FxHashMap::default());
    pending.extend(roots());
    while let Some(place) = pending.pop() {
        let next = numbers.len() as u32;
        let number = place.index().map_or(END, |index| *numbers.entry(index).or_insert(next));
        key.extend([structure.type_at(place).index() as u32, number]);
        for (feature, value) in structure.arcs(place) {
            if number == next && value.index().is_none_or(|index| !says_nothing[index]) {
                key.push(feature.index() as u32);
                pending.push(value);
            }
        }
        key.push(END);
    }
    key
}

/// Gives each variable its number in a key.
type Numbering<'a> = &'a mut dyn FnMut(Variable) -> u32;

fn of_equation(equation: &Equation, number: Numbering) -> Key {
    let mut key: Key = equation.path.iter().map(|feature| feature.index() as u32).collect();
    let indices = |types: &[TypeId]| types.iter().map(|ty| ty.index() as u32).collect();
    let (kind, parts): (u32, Key) = match &equation.value {
        Value::Variable(variable) => (0, vec![number(*variable)]),
        Value::Series(variable) => (1, vec![number(*variable)]),
        Value::Item(variable) => (2, vec![number(*variable)]),
        value @ (Value::Type(_) | Value::AnyOf(_)) => (3, indices(value.types())),
        Value::Not(types) => (4, indices(types)),
        Value::Mark(mark) => (5, vec![*mark as u32]),
    };
    key.extend([END, kind, parts.len() as u32]);
    key.extend(parts);
    key
}

fn of_equations(equations: &[Equation], number: Numbering) -> Key {
    let mut sorted: Vec<_> = equations.iter().collect();
    sorted.sort_by_cached_key(|equation| of_equation(equation, &mut |_| 0));
    let mut keys: Vec<_> = sorted.into_iter().map(|e| of_equation(e, number)).collect();
    keys.dedup();
    [vec![keys.len() as u32], keys.concat()].concat()
}

/// The reader bounds the depth.
pub fn of_formula(formula: &Formula<Description>) -> Key {
    let (operator, parts) = match formula {
        Formula::Literal(literal) => (0, vec![of_equations(&literal.equations, &mut |_| 0)]),
        Formula::Not(inner) => (1, vec![of_formula(inner)]),
        Formula::And(parts) => (2, parts.iter().map(of_formula).collect()),
        Formula::Or(parts) => (3, parts.iter().map(of_formula).collect()),
        Formula::Implies(p, q) => (4, vec![of_formula(p), of_formula(q)]),
    };
    [vec![operator, parts.len() as u32], parts.concat()].concat()
}

pub fn of_conditions(schema: &RuleSchema) -> Vec<Key> {
    schema.rule.conditions.iter().map(|condition| of_formula(&condition.formula)).collect()
}

/// The comparisons that have not lost a daughter.
fn live_comparisons(schema: &RuleSchema) -> impl Iterator<Item = &Comparison> {
    let is_borne =
        |number| schema.daughters().any(|at| schema.members[at].placement.number == Some(number));
    schema.rule.comparisons.iter().filter(move |comparison| comparison.numbers().all(is_borne))
}

/// What a rule says of a member beyond its structure. `^` counts only if an LP statement tests it.
pub fn of_role(schema: &RuleSchema, position: usize, orders_heads: bool) -> Key {
    let member = &schema.members[position];
    let marks = member.equations().iter().filter(|e| matches!(e.value, Value::Mark(_)));
    let mut key = of_equations(&Vec::from_iter(marks.cloned()), &mut |_| 0);
    key.push((member.head && orders_heads && !schema.rule.ordered).into());
    key.extend(of_placement(schema, position));
    key
}

/// What `~` and the comparisons say of a member, whatever numbers the daughters were written with.
fn of_placement(schema: &RuleSchema, position: usize) -> Key {
    let placement = schema.members[position].placement;
    let mut key = vec![placement.is_liberated.into()];
    let Some(own) = placement.number else { return key };
    // An ordered rule is only compared with its own cases.
    if schema.rule.ordered {
        return vec![key[0] + 2, own];
    }
    let numbers: IndexSet<_, FxBuildHasher> =
        live_comparisons(schema).flat_map(Comparison::numbers).collect();
    let Some(rank) = numbers.get_index_of(&own) else { return key };
    key = vec![key[0] + 2, rank as u32];
    for comparison in live_comparisons(schema) {
        key.push(comparison.is_immediate.into());
        key.extend(comparison.sides().into_iter().flat_map(|side| match side {
            Side::Daughter(number) => vec![END, numbers.get_index_of(number).unwrap_or(0) as u32],
            Side::Others(description) => of_equations(&description.equations, &mut |_| 0),
        }));
    }
    key.push(END);
    key
}

fn of_member(member: &Member, number: Numbering) -> Key {
    let word = match member.content {
        Content::Category(_) => END,
        Content::Word(word) | Content::Unmatchable(word) => word.index() as u32,
    };
    let mut key = of_equations(member.equations(), number);
    key.extend([word, member.count.least, member.count.most, member.head.into()]);
    key
}

/// Equal for ID rules that are written alike, up to order and the names of variables. It is not enough
/// that they say the same, because defaults and foot features depend on what a rule mentions.
pub fn of_schema(schema: &RuleSchema) -> Key {
    let of_position = |at: usize, number: Numbering| {
        [of_member(&schema.members[at], number), of_placement(schema, at)].concat()
    };
    let mut members: Vec<_> = schema.positions().collect();
    members[MOTHER + 1..].sort_by_cached_key(|&at| of_position(at, &mut |_| 0));
    let mut numbers = FxHashMap::default();
    let mut number = |variable: Variable| {
        let next = numbers.len() as u32;
        *numbers.entry(variable).or_insert(next) * 2
            + u32::from(schema.is_global[variable.0 as usize])
    };
    let mut key = vec![members.len() as u32];
    key.extend(members.iter().flat_map(|&at| of_position(at, &mut number)));
    key.extend(of_conditions(schema).concat());
    key
}
