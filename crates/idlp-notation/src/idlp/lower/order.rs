//! Statements about order: `lp`, and the comparisons after `where`.

use idlp_grammar::model::{Comparison, Description, FixedPosition, Precedence, Side};
use idlp_source::{Parsed, Span, fail};

use super::Lowering;
use crate::idlp::syntax::{self, Shape};

impl Lowering<'_> {
    pub(super) fn precedence(
        &mut self,
        chain: &[Vec<syntax::Description>],
        operators: &[bool],
        scope: Option<&syntax::Description>,
        span: Span,
    ) -> Parsed<()> {
        let groups = chain.iter().map(|group| self.members(group)).collect::<Parsed<Vec<_>>>()?;
        let scope = self.lp_scope(scope)?;
        for (pair, &is_immediate) in groups.windows(2).zip(operators) {
            for before in &pair[0] {
                for after in &pair[1] {
                    let (before, after) = (self.builder.copy(before)?, self.builder.copy(after)?);
                    let scope = scope.as_ref().map(|scope| self.builder.copy(scope)).transpose()?;
                    self.grammar.precedences.push(Precedence {
                        before,
                        after,
                        is_immediate,
                        scope,
                        span,
                    });
                }
            }
        }
        Ok(())
    }

    pub(super) fn fixed_position(
        &mut self,
        group: &[syntax::Description],
        place: i32,
        scope: Option<&syntax::Description>,
        span: Span,
    ) -> Parsed<()> {
        let (elements, scope) = (self.members(group)?, self.lp_scope(scope)?);
        for element in elements {
            let scope = scope.as_ref().map(|scope| self.builder.copy(scope)).transpose()?;
            self.grammar.fixed_positions.push(FixedPosition { element, place, scope, span });
        }
        Ok(())
    }

    fn members(&mut self, group: &[syntax::Description]) -> Parsed<Vec<Description>> {
        group.iter().map(|member| self.literal(member, "an `lp` statement")).collect()
    }

    fn lp_scope(&mut self, scope: Option<&syntax::Description>) -> Parsed<Option<Description>> {
        scope.map(|scope| self.tested_category(scope, "an `lp` statement")).transpose()
    }

    /// In a rule that is written with so many daughters.
    pub(super) fn comparison(
        &mut self,
        written: &syntax::Comparison,
        daughters: usize,
    ) -> Parsed<Comparison> {
        let &syntax::Comparison { sides: [ref before, ref after], is_immediate, span } = written;
        let (before, after) = (self.side(before, daughters)?, self.side(after, daughters)?);
        match (&before, &after) {
            (Side::Others(_), Side::Others(_)) => {
                let help = "name one as `$1`, `$2` and so on, or write an `lp` statement";
                fail(span, "this comparison names no daughter", help)
            }
            (Side::Daughter(one), Side::Daughter(other)) if one == other => {
                fail(span, "a daughter cannot precede itself", "")
            }
            _ => Ok(Comparison { before, after, is_immediate, span }),
        }
    }

    fn side(&mut self, side: &syntax::Description, daughters: usize) -> Parsed<Side> {
        if !matches!(side.shape, Shape::Reference) {
            return self.literal(side, "a comparison").map(Side::Others);
        }
        let text = self.sources.text(side.span);
        match text[1..].parse::<u32>() {
            Ok(number) if (1..=daughters).contains(&(number as usize)) => {
                Ok(Side::Daughter(number))
            }
            _ => {
                let help = "the daughters count from `$1`, as they are written";
                fail(side.span, format!("the rule has no daughter `{text}`"), help)
            }
        }
    }
}
