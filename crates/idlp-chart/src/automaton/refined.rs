//! Categories that a client has added to, so that their rules no longer say all about them.

use idlp_fs::{Failure, Node, Unifier};
use idlp_grammar::RuleId;
use idlp_store::Exceeded;

use super::Automaton;
use crate::application::answer;
use crate::state::{Category, CategoryId};

impl Automaton {
    /// What `change` makes of the mother of a rule, unless it fails. Trees have the result too.
    /// Only under a rule over words alone may it take anything away.
    pub fn refined(
        &mut self,
        (rule, id): (RuleId, CategoryId),
        change: impl FnOnce(&mut Unifier, Node) -> Result<(), Failure>,
    ) -> Result<Option<CategoryId>, Exceeded> {
        let category = self.category(id).clone();
        self.work += self.pool[category.structure].node_count();
        let structure = self.unifier.probe(|unifier| {
            let roots = unifier.load_roots(&self.pool[category.structure]);
            change(unifier, roots[0])?;
            Ok(unifier.freeze_into(&roots, &mut self.pool))
        });
        let Some(structure) = answer(structure)? else { return Ok(None) };
        let id = self.intern_category(Category { structure, ..category }, self.tables[rule].mother);
        self.category_facts[id.0 as usize].is_refined = true;
        Ok(Some(id))
    }

    pub(crate) fn is_refined(&self, id: CategoryId) -> bool {
        self.category_facts[id.0 as usize].is_refined
    }
}
