//! Rules, and the formulas after `where`.

use idlp_grammar::model::{Formula, Group, Mark, Occurrence};
use idlp_source::{Diagnostic, Parsed, Span, fail, read_weight};

use super::description::Context;
use super::{INDENTED, Parser};
use crate::idlp::lexer::{Gap, KEYWORDS, Kind};
use crate::idlp::syntax::{Alternative, Comparison, Daughter, Description, Rule, Shape};

/// What stands after `where`.
type Conditions = (Vec<(Formula<Description>, Span)>, Vec<Comparison>);

impl Parser<'_> {
    pub(super) fn rule(&mut self) -> Parsed<Rule> {
        let start = self.peek().span;
        if self.at_mark('|') {
            let help = "indent it to go on with a rule";
            return fail(start, "a statement cannot start with `|`", help);
        }
        let label = self.label();
        let mother = self.description()?;
        self.expect(Kind::Arrow, "`->`", "a rule looks like `S -> NP, VP` or `label: S -> NP VP`")?;
        let mut alternatives = self.separated('|', Self::alternative)?;
        alternatives[0].span.start = start.start;
        let help = match self.peek().kind {
            Kind::Implies => "a formula stands after `where`, and says `or` rather than `|`",
            _ => "",
        };
        self.expect(Kind::End, "the end of the rule", help)?;
        Ok(Rule { label, mother, alternatives })
    }

    /// `np:`, or as a derived rule has it, `np+passive:`.
    pub(super) fn label(&mut self) -> Option<Span> {
        let (start, mut length) = (self.peek(), 1);
        let touches = |at, kind| self.ahead(at).kind == kind && self.ahead(at).gap == Gap::None;
        while touches(length, Kind::Mark('+')) && touches(length + 1, Kind::Name) {
            length += 2;
        }
        let labelled = start.kind == Kind::Name
            && self.ahead(length).kind == Kind::Mark(':')
            && !matches!(self.ahead(length + 1).kind, Kind::Mark(':' | '='));
        if !labelled {
            return None;
        }
        self.at += length;
        let label = self.since(start.span);
        self.advance();
        Some(label)
    }

    fn alternative(&mut self) -> Parsed<Alternative> {
        let start = self.peek().span;
        if matches!(self.peek().kind, Kind::End | Kind::Mark('|')) {
            return self.expected("a daughter", "an empty rule is written `X -> \"\"`");
        }
        // Most rules of a large grammar are entries, and spare room would double their size.
        let mut daughters = Vec::with_capacity(1);
        daughters.extend(self.pattern()?);
        let first = if daughters.is_empty() {
            self.daughter_or_group(&mut daughters)?
        } else {
            Group::Daughter(0)
        };
        let mut parts = vec![first];
        let (mut comma, mut space) = (None, None);
        while !self.at_word("where") {
            if self.at_mark(',') {
                comma.get_or_insert(self.advance().span);
            } else if self.at_daughter() {
                space.get_or_insert(self.peek().span);
                self.warn_of_space(&daughters[daughters.len() - 1]);
            } else {
                break;
            }
            parts.push(self.daughter_or_group(&mut daughters)?);
        }
        let has_group = parts.iter().any(|part| !matches!(part, Group::Daughter(_)));
        if let (true, Some(comma)) = (has_group, comma) {
            let help = "write its daughters in order, with spaces";
            return fail(comma, "a rule with a group is ordered, so it has no commas", help);
        }
        let group = if has_group { Some(Group::sequence(parts)) } else { None };
        let (conditions, comparisons) =
            if self.eat_word("where") { self.conditions()? } else { Conditions::default() };
        // An arrow further on has the better explanation: two rules ran together.
        if let (Some(comma), Some(space)) = (comma, space)
            && self.peek().kind != Kind::Arrow
        {
            let error = Diagnostic::error(space, "this alternative mixes commas and spaces")
                .related(comma, "a comma stands here")
                .help("use commas throughout for an ID rule, or none for an ordered rule");
            return Err(error.into());
        }
        let weight = if self.eat_mark('@') { Some(self.weight()?) } else { None };
        let span = self.since(start);
        Ok(Alternative {
            daughters,
            ordered: has_group || space.is_some(),
            group,
            conditions,
            comparisons,
            weight,
            span,
        })
    }

    /// A number is several tokens, since a point or a sign is a mark.
    pub(super) fn weight(&mut self) -> Parsed<f64> {
        let ends = |kind| matches!(kind, Kind::End | Kind::Mark('|'));
        if ends(self.peek().kind) {
            return self.expected("a weight", "a weighted rule looks like `S -> NP, VP @0.5`");
        }
        let start = self.advance().span;
        while self.peek().gap == Gap::None && !ends(self.peek().kind) {
            self.advance();
        }
        let span = self.since(start);
        read_weight(&self.text[span.start as usize..span.end as usize], span)
    }

    /// Warns where the next daughter was probably meant as something else.
    pub(super) fn warn_of_space(&mut self, previous: &Daughter) {
        let next = self.peek();
        let word = next.text(self.text);
        let bare = matches!(previous.description.shape, Shape::Name)
            && previous.span.end == previous.description.span.end;
        if bare && self.at_mark('[') {
            let message = "after a space, these features are a daughter of their own";
            let help = "remove the space, or write `top[…]` if another daughter is meant";
            self.warnings.push(Diagnostic::warning(next.span, message).help(help));
        } else if next.gap == Gap::IndentedLine && KEYWORDS.contains(&word) {
            let message = format!("`{word}` is read as a daughter");
            self.warnings.push(Diagnostic::warning(next.span, message).help(INDENTED));
        }
    }

    pub(super) fn daughter(&mut self) -> Parsed<Daughter> {
        let start = self.peek().span;
        let mut carets = self.carets();
        let mut is_liberated = self.eat_mark('~');
        let (description, occurrence) = if self.at_mark('(') {
            let expected = "`)` after one optional daughter";
            let (description, inner) = self.bracketed(')', expected, |parser| {
                carets = carets.max(parser.carets());
                is_liberated |= parser.eat_mark('~');
                Ok((parser.description()?, parser.repetition()?))
            })?;
            match (inner, self.repetition()?) {
                (_, Occurrence::Plus) => {
                    let help = "write `X+` for one or more, or `X*` for any number";
                    return fail(self.since(start), "this is both optional and required", help);
                }
                (Occurrence::Once, Occurrence::Once) => (description, Occurrence::Optional),
                _ => (description, Occurrence::Star),
            }
        } else if self.at_description() {
            (self.description_in(Context::Daughter)?, self.repetition()?)
        } else {
            let help = if self.at_mark('^') && is_liberated {
                "`~` goes after `^`"
            } else {
                "a word stands in double quotes"
            };
            return self.expected("a daughter", help);
        };
        let span = self.since(start);
        let description =
            if carets == 2 { description.marked(Mark::Conjunct, span) } else { description };
        Ok(Daughter { description, occurrence, head: carets == 1, is_liberated, span })
    }

    /// One marks a head, and two a conjunct.
    fn carets(&mut self) -> usize {
        usize::from(self.eat_mark('^')) + usize::from(self.eat_mark('^'))
    }

    pub(super) fn repetition(&mut self) -> Parsed<Occurrence> {
        let occurrence = match self.peek().kind {
            Kind::Mark('*') => Occurrence::Star,
            Kind::Mark('+') => Occurrence::Plus,
            _ => return Ok(Occurrence::Once),
        };
        // `E + T` and `E * T` are far likelier to mean words.
        let mark = self.advance();
        if mark.gap != Gap::None && self.at_description() && !self.at_word("where") {
            let text = mark.text(self.text);
            let help =
                format!("write `X{text}` to repeat a daughter, or `\"{text}\"` for the word");
            return fail(mark.span, format!("this `{text}` stands apart from its daughter"), &help);
        }
        Ok(occurrence)
    }

    pub(super) fn conditions(&mut self) -> Parsed<Conditions> {
        let (mut conditions, mut comparisons) = Conditions::default();
        self.separated(',', |parser| {
            let start = parser.peek().span;
            let formula = parser.implication()?;
            if parser.at_comparison() {
                comparisons.push(parser.comparison(formula, start)?);
            } else {
                conditions.push((formula, parser.since(start)));
            }
            Ok(())
        })?;
        if self.at_mark('|') && self.peek().gap == Gap::None && self.ahead(1).gap == Gap::None {
            let help = "write `or` in a formula, or put spaces round `|` for another alternative";
            return fail(self.peek().span, "this `|` is ambiguous", help);
        }
        Ok((conditions, comparisons))
    }

    fn implication(&mut self) -> Parsed<Formula<Description>> {
        let conjunction = |parser: &mut Self| parser.joined("and", Formula::And, Self::negation);
        let premise = self.joined("or", Formula::Or, conjunction)?;
        if !self.eat(Kind::Implies) {
            return Ok(premise);
        }
        Ok(Formula::Implies(premise.into(), self.nested(Self::implication)?.into()))
    }

    fn joined<F>(
        &mut self,
        word: &str,
        join: fn(Vec<F>) -> F,
        operand: fn(&mut Self) -> Parsed<F>,
    ) -> Parsed<F> {
        let mut operands = vec![operand(self)?];
        while self.eat_word(word) {
            operands.push(operand(self)?);
        }
        Ok(if operands.len() == 1 { operands.remove(0) } else { join(operands) })
    }

    fn negation(&mut self) -> Parsed<Formula<Description>> {
        if self.eat_word("not") {
            if self.at_description() || self.at_mark('(') {
                return Ok(Formula::Not(self.nested(Self::negation)?.into()));
            }
            // It is a category called `not`.
            self.at -= 1;
        }
        if self.at_mark('(') {
            return self.bracketed(')', "`and`, `or`, `=>` or `)`", |parser| {
                let formula = parser.implication()?;
                if parser.at_comparison() { parser.misplaced_comparison() } else { Ok(formula) }
            });
        }
        self.description_in(Context::Condition).map(Formula::Literal)
    }
}
