//! The statement that says which features trees show.

use idlp_fs::TypeId;
use idlp_grammar::model::Shown;
use idlp_source::{Parsed, fail};

use super::Lowering;
use super::description::bare_types;
use crate::idlp::syntax;

impl Lowering<'_> {
    pub(super) fn show(&mut self, items: &[syntax::Shown]) -> Parsed<()> {
        for (path, value) in items {
            let path = path.iter().map(|&name| self.feature_named(name)).collect();
            let values = value.as_ref().map(|value| self.shown_values(value)).transpose()?;
            self.grammar.labels.shown.push(Shown { path, values: values.unwrap_or_default() });
        }
        Ok(())
    }

    fn shown_values(&mut self, value: &syntax::Description) -> Parsed<Vec<TypeId>> {
        match bare_types(&self.description(value)?.equations, 0) {
            Some(types) => Ok(types.to_vec()),
            None => fail(value.span, "only types can stand here", "as in `show VFORM=pas|inf`"),
        }
    }
}
