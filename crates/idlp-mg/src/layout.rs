//! Where a step puts the strings of its premises, found by trying the rules themselves.

use idlp_forest::strings::ChildString;
use idlp_store::{NodeId, Step, Store};

use crate::item::{Item, Span};
use crate::operation::Operation;
use crate::relaxation::Strict;
use crate::rules::Rules;

/// The head, the specifier, the complement, and then the movers.
pub(crate) fn components(item: &mut Item) -> impl Iterator<Item = &mut Span> {
    let chain = &mut item.chain;
    let movers = item.movers.iter_mut().map(|mover| &mut mover.span);
    [&mut chain.head, &mut chain.specifier, &mut chain.complement].into_iter().chain(movers)
}

/// The strings of a conclusion, each as pieces of its premises.
pub(crate) type Layout = Vec<Vec<ChildString>>;

/// Of the step from a goal to the sentence, which has one string.
pub(crate) fn goal_layout(store: &Store<Item>, goal: NodeId) -> Layout {
    layout(&[store[goal].clone()], |goal| Some(vec![goal[0].chain.whole()?]))
}

/// Of a step that has premises.
pub(crate) fn step_layout(rules: Rules<Strict>, store: &Store<Item>, step: Step) -> Layout {
    let premises: Vec<_> = step.children().map(|id| store[id].clone()).collect();
    layout(&premises, |premises| {
        let (_, mut item) = match (Operation::of(step.label), premises) {
            (Operation::Adjoin(index), [host, modifier]) => rules.adjoin(index, host, modifier)?,
            (_, [selector, selectee]) => rules.merge(selector, selectee)?,
            _ => rules.attract(&premises[0], rules.attracted(&premises[0]).next()?)?,
        };
        Some(components(&mut item).map(|span| *span).collect())
    })
}

/// `apply` gives the conclusion's spans.
fn layout(premises: &[Item], apply: impl Fn(&[Item]) -> Option<Vec<Span>>) -> Layout {
    // The conclusion if these pieces are tokens in a row, and all others are empty.
    let probe = |row: &[ChildString]| {
        let mut premises = premises.to_vec();
        for (start, piece) in (0..).zip(row) {
            *components(&mut premises[piece.child]).nth(piece.component)? =
                Span { start, end: start + 1 };
        }
        apply(&premises)
    };
    let mut layout = vec![Vec::<ChildString>::new(); probe(&[]).map_or(0, |spans| spans.len())];
    for (child, premise) in premises.iter().enumerate() {
        for component in 0..components(&mut premise.clone()).count() {
            let piece = ChildString { child, component };
            let spans = probe(&[piece]).unwrap_or_default();
            if let Some(target) = spans.iter().position(|span| !span.is_variable()) {
                let row = &mut layout[target];
                row.insert(row.partition_point(|&other| probe(&[other, piece]).is_some()), piece);
            }
        }
    }
    layout
}
