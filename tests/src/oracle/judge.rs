//! Linear precedence and `where`, judged on daughters that will change no more.

use super::unify::Item;
use crate::toy::{Formula, Precedence};

/// `lp before < after in scope`, with its descriptions built.
pub struct Statement {
    before: Item,
    after: Item,
    pub scope: Option<Item>,
}

impl Statement {
    /// `None` if a description contradicts itself.
    pub fn of(precedence: &Precedence) -> Option<Statement> {
        let scope = match &precedence.scope {
            Some(scope) => Some(Item::of_category(scope)?),
            None => None,
        };
        Some(Statement {
            before: Item::of(&precedence.before)?,
            after: Item::of(&precedence.after)?,
            scope,
        })
    }
}

/// The transitive closure of the statements in force under a mother.
pub fn in_force(statements: &[Statement], mother: Option<&Item>) -> Vec<(Item, Item)> {
    let applies = |s: &&Statement| {
        s.scope.is_none_or(|scope| mother.is_some_and(|mother| scope.subsumes(mother)))
    };
    let stated: Vec<_> = statements.iter().filter(applies).map(|s| (s.before, s.after)).collect();
    let mut pairs = stated.clone();
    let mut next = 0;
    while let Some(&(a, b)) = pairs.get(next) {
        for &(b2, c) in &stated {
            if b2.subsumes(&b) && !pairs.contains(&(a, c)) {
                pairs.push((a, c));
            }
        }
        next += 1;
    }
    pairs
}

pub fn well_ordered(statements: &[Statement], mother: &Item, daughters: &[Item]) -> bool {
    in_force(statements, Some(mother)).iter().all(|(a, b)| {
        let early_b = daughters.iter().position(|daughter| b.subsumes(daughter));
        early_b.is_none_or(|at| !daughters[at + 1..].iter().any(|sister| a.subsumes(sister)))
    })
}

pub fn holds(formula: &Formula, daughters: &[Item]) -> bool {
    match formula {
        Formula::Literal(symbol) => {
            let literal = Item::of(symbol).expect("a literal is consistent");
            daughters.iter().any(|daughter| literal.subsumes(daughter))
        }
        Formula::Not(inner) => !holds(inner, daughters),
        Formula::And(both) => both.iter().all(|part| holds(part, daughters)),
        Formula::Or(both) => both.iter().any(|part| holds(part, daughters)),
        Formula::Implies(both) => !holds(&both[0], daughters) || holds(&both[1], daughters),
    }
}
