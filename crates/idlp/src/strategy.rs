//! Parsing algorithms that are written as rule programs.

use std::sync::Arc;

use idlp_examples::STRATEGIES;

use crate::engine::rule_program::RuleProgram;
use crate::{Error, Grammar, Program};

/// A parsing algorithm for [`Grammar::with_strategy`]: a built-in one, or any [`Program`].
#[derive(Clone, Debug)]
pub struct Strategy(Program);

impl Strategy {
    /// The names of the built-in strategies.
    pub fn names() -> impl Iterator<Item = &'static str> {
        STRATEGIES.iter().map(|&(name, _)| name)
    }

    /// The built-in strategy of this name.
    ///
    /// # Errors
    ///
    /// The name is not among [`Strategy::names`].
    pub fn built_in(name: &str) -> Result<Self, Error> {
        let Some((_, text)) = STRATEGIES.iter().find(|(known, _)| *known == name) else {
            let names = Self::names().collect::<Vec<_>>().join(", ");
            return Err(Error::invalid(format!(
                "there is no strategy `{name}`; the built-in ones are {names}"
            )));
        };
        Program::named(&format!("{name}.chr"), text).map(Self)
    }
}

impl From<Program> for Strategy {
    fn from(program: Program) -> Self {
        Self(program)
    }
}

impl Grammar {
    /// The same grammar, parsed by another algorithm.
    ///
    /// ```
    /// use idlp::{Grammar, Notation, Strategy};
    ///
    /// let grammar = Grammar::from_text("S -> S S | 'a'", Notation::Cfg)?;
    /// let cyk = grammar.with_strategy(&Strategy::built_in("cyk")?)?;
    /// assert_eq!(cyk.parse("a a a a")?.count(), 5);
    /// # Ok::<(), idlp::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// The grammar is a minimalist or a DELPH-IN one, or the strategy refuses it;
    /// [`Error::diagnostics`] then has the rule that is to blame, if there is one.
    pub fn with_strategy(&self, strategy: &Strategy) -> Result<Grammar, Error> {
        let tables = self.tables(
            "a strategy needs phrase-structure rules, which a minimalist grammar does not have",
            "a strategy cannot parse a DELPH-IN grammar: it has no morphology",
        )?;
        let base = self.without_strategy().engine().clone();
        Ok(self.with_engine(Arc::new(RuleProgram::new(base, tables, self.sources(), &strategy.0)?)))
    }
}
