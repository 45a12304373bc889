//! The keys of the index: where two premises must touch.

use crate::grammar::{Dependent, Grammar, Join};
use crate::item::Item;
use crate::model::{Kind, Side};

/// Where a dependent's string lies. With the number of a join, it makes a key of the index.
#[derive(Clone, Copy)]
pub(crate) enum Anchor {
    /// It is empty or will move, so it fits every head.
    Free,
    /// It has a position, whichever that is.
    Placed,
    Starts(u32),
    Ends(u32),
}

impl Anchor {
    pub fn key(self, join: Join) -> u64 {
        let (tag, position) = match self {
            Self::Free => (0, 0),
            Self::Placed => (1, 0),
            Self::Starts(position) => (2, position),
            Self::Ends(position) => (3, position),
        };
        u64::from(join.number) << 34 | tag << 32 | u64::from(position)
    }

    /// Where a dependent that has a position must lie, to touch this selector or host.
    pub fn beside(item: &Item, dependent: Dependent, grammar: &Grammar) -> Self {
        let (chain, first) = (&item.chain, grammar.first(item.chain.features));
        let result = if first.kind.is_selector() { first.rest } else { Some(chain.features) };
        let stays_whole = result.is_some_and(|features| !grammar.roles(features).head_may_move);
        let outer = |part| if stays_whole { chain.whole().unwrap_or(part) } else { part };
        let (side, neighbour) = match (dependent, first.kind) {
            (Dependent::Modifier(_, Side::Right), _) => (Side::Right, outer(chain.complement)),
            (_, Kind::Raise(side)) => (side, chain.head),
            (_, Kind::Hop(Side::Left)) => (Side::Right, chain.head),
            (_, Kind::Hop(Side::Right)) => (Side::Left, chain.head),
            (_, Kind::SelectRight) => (Side::Right, outer(chain.complement)),
            (_, Kind::Select) if item.lexical => (Side::Right, outer(chain.complement)),
            _ => (Side::Left, outer(chain.specifier)),
        };
        match side {
            _ if neighbour.is_variable() => Self::Placed,
            Side::Left => Self::Ends(neighbour.start),
            Side::Right => Self::Starts(neighbour.end),
        }
    }
}
