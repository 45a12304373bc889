//! The hooks by which the parser leaves items out. What is pruned must be part of no parse.

use idlp_store::Exceeded;

use crate::item::Item;
use crate::relaxation::Relaxation;
use crate::rules::Rules;

/// `()` prunes nothing.
pub(crate) trait Pruning {
    /// Called before two premises are tried together. An error stops the deduction.
    fn before_pair(&mut self) -> Result<(), Exceeded> {
        Ok(())
    }

    /// Whether to post an item that a rule has derived.
    fn may_keep(&self, _rules: &Rules<impl Relaxation>, _item: &Item) -> bool {
        true
    }
}

impl Pruning for () {}

/// An item that starts with a licensor is a premise of move alone, so it is kept only if that applies.
pub(crate) struct Lookahead;

impl Pruning for Lookahead {
    fn may_keep(&self, rules: &Rules<impl Relaxation>, item: &Item) -> bool {
        !rules.grammar.first(item.chain.features).kind.is_licensor()
            || rules.attracted(item).any(|mover| rules.attract(item, mover).is_some())
    }
}
