//! What the rules allow when only the types of categories are heeded.

use super::unify::named;
use crate::toy::{Rule, Symbol};

/// Whether the rule may build this daughter.
pub fn builds(rule: &Rule, daughter: &Symbol) -> bool {
    daughter.category().is_some_and(|category| named(category.name) & named(rule.mother.name) != 0)
}

/// For each daughter of each rule, whether it may cover no word.
pub fn nullable(rules: &[Rule]) -> Vec<Vec<bool>> {
    let mut table: Vec<_> = rules.iter().map(|rule| vec![false; rule.daughters.len()]).collect();
    for _ in rules {
        let empty: Vec<_> =
            rules.iter().zip(&table).filter(|(rule, row)| can_vanish(rule, row, None)).collect();
        let may_be_empty =
            |(symbol, _): &(Symbol, _)| empty.iter().any(|(rule, _)| builds(rule, symbol));
        table =
            rules.iter().map(|rule| rule.daughters.iter().map(may_be_empty).collect()).collect();
    }
    table
}

/// Whether all daughters, save one, may be absent or empty.
fn can_vanish(rule: &Rule, nullable: &[bool], save: Option<usize>) -> bool {
    let mut daughters = rule.daughters.iter().enumerate();
    daughters
        .all(|(at, (_, occurrence))| Some(at) == save || nullable[at] || !occurrence.is_required())
}

/// Whether some string may have infinitely many trees.
pub fn may_loop(rules: &[Rule]) -> bool {
    let nullable = nullable(rules);
    let daughters = |rule: usize| rules[rule].daughters.iter().enumerate();
    // Rules go as soon as no remaining rule can cover the same words just below them. A cycle stays.
    let mut left: Vec<usize> = (0..rules.len()).collect();
    for _ in rules {
        let below = left.clone();
        left.retain(|&rule| {
            daughters(rule).any(|(at, (symbol, _))| {
                can_vanish(&rules[rule], &nullable[rule], Some(at))
                    && below.iter().any(|&other| builds(&rules[other], symbol))
            })
        });
    }
    let repeats_nothing =
        |rule| daughters(rule).any(|(at, (_, times))| times.repeats() && nullable[rule][at]);
    !left.is_empty() || (0..rules.len()).any(repeats_nothing)
}
