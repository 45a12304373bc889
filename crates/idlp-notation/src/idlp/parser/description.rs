//! Descriptions. `|` binds tighter than `&`.

use idlp_grammar::model::Mark;
use idlp_source::text::straight;
use idlp_source::{Parsed, Span, fail};

use super::Parser;
use crate::idlp::lexer::{Gap, Kind};
use crate::idlp::syntax::{Description, FeatureValue, Shape, Tail};

const NEGATION: &str = "write `[F=not x]` for any other value, or `[not F]` for none";

/// What `|` and a space mean where a description stands.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Context {
    /// Nothing else claims them.
    Free,
    /// `|` starts another alternative.
    Condition,
    /// `|` starts another alternative, and a space another daughter.
    Daughter,
}

impl Parser<'_> {
    pub(super) fn description(&mut self) -> Parsed<Description> {
        self.description_in(Context::Free)
    }

    pub(super) fn description_in(&mut self, context: Context) -> Parsed<Description> {
        let context = if self.bracket.is_some() { Context::Free } else { context };
        let start = self.peek().span;
        let parts = self.separated('&', |parser| parser.disjunction(context))?;
        Ok(self.combine(start, parts, Shape::All))
    }

    pub(super) fn at_description(&self) -> bool {
        use Kind::*;
        matches!(self.peek().kind, Name | Variable | String | Mark('[' | '$'))
    }

    fn combine(
        &self,
        start: Span,
        parts: Vec<Description>,
        shape: fn(Vec<Description>) -> Shape,
    ) -> Description {
        match <[Description; 1]>::try_from(parts) {
            Ok([only]) => only,
            Err(parts) => Description { shape: shape(parts), span: self.since(start) },
        }
    }

    fn disjunction(&mut self, context: Context) -> Parsed<Description> {
        let start = self.peek().span;
        let first = self.with_features(context)?;
        if !self.at_mark('|') {
            return Ok(first);
        }
        let mut choices = vec![first];
        while context == Context::Free && self.eat_mark('|') {
            choices.push(self.with_features(context)?);
        }
        Ok(self.combine(start, choices, Shape::AnyOf))
    }

    /// A name, variable, list or the like, and the features and the slash that follow it.
    fn with_features(&mut self, context: Context) -> Parsed<Description> {
        let start = self.peek().span;
        if self.at_negation() {
            self.advance();
            let shape = Shape::Not(self.nested(|parser| parser.with_features(context))?.into());
            return Ok(Description { shape, span: self.since(start) });
        }
        let first = self.primary()?;
        if !self.at_mark('[') && !self.at_mark('/') {
            return Ok(first);
        }
        let mut parts = Vec::with_capacity(2);
        parts.push(first);
        while self.at_mark('[') && (context != Context::Daughter || self.peek().gap == Gap::None) {
            parts.push(self.features()?);
        }
        // `X/Y`, but not a comment in another language's style.
        if self.at_mark('/') && !matches!(self.ahead(1).kind, Kind::Mark('/' | '*')) {
            let slash = self.advance().span;
            let value = self.nested(|parser| parser.with_features(context))?;
            let shape = Shape::Features(vec![(vec![slash], value)]);
            parts.push(Description { shape, span: self.since(slash) });
        }
        Ok(self.combine(start, parts, Shape::All))
    }

    /// Elsewhere `not` is a name.
    fn at_negation(&self) -> bool {
        let Some(bracket) = self.bracket.filter(|_| self.at_word("not")) else { return false };
        let in_parentheses = bracket.kind == Kind::Mark('(');
        match self.ahead(1).kind {
            // In a formula, `(X/not or Y)` has a category called `not`.
            Kind::Name
                if in_parentheses && matches!(self.ahead(1).text(self.text), "and" | "or") =>
            {
                matches!(self.ahead(2).kind, Kind::Mark(')' | '&'))
            }
            Kind::Name | Kind::String | Kind::Mark('(' | '$') => true,
            Kind::Mark('+' | '-') => !in_parentheses,
            _ => false,
        }
    }

    fn primary(&mut self) -> Parsed<Description> {
        let token = self.peek();
        let inside = self.bracket.is_some();
        // Elsewhere a parenthesis opens an optional daughter or a formula.
        let operand = self.at > 0 && matches!(self.tokens[self.at - 1].kind, Kind::Mark('&' | '/'));
        let shape = match token.kind {
            Kind::Mark('[') => return self.features(),
            Kind::Mark('(') if inside || operand => {
                return self.bracketed(')', "`)`", Self::description);
            }
            Kind::Mark('<') => self.bracketed('>', "`,` or `>`", Self::list)?,
            Kind::String => Shape::String(self.string()?),
            Kind::Term => {
                self.advance();
                let mut arguments = Vec::new();
                if self.at_mark('{') && self.peek().gap == Gap::None {
                    arguments = self.bracketed('}', "`,` or `}`", |parser| {
                        parser.separated(',', Self::description)
                    })?;
                }
                Shape::Term(token.span, arguments)
            }
            _ if self.eat(Kind::Name) => Shape::Name,
            _ if self.eat(Kind::Variable) => Shape::Variable,
            Kind::Mark('$')
                if self.ahead(1).kind == Kind::Name && self.ahead(1).gap == Gap::None =>
            {
                self.at += 2;
                Shape::Reference
            }
            Kind::Mark(sign @ ('+' | '-')) => {
                self.advance();
                if self.peek().kind == Kind::Name && self.peek().gap == Gap::None {
                    let help = "`+F` and `-F` stand among features; other text needs double quotes";
                    return fail(token.span, format!("a name cannot start with `{sign}`"), help);
                }
                Shape::Boolean(sign == '+')
            }
            Kind::Mark('~' | '¬') => {
                return self.expected(if inside { "a value" } else { "a category" }, NEGATION);
            }
            _ => return self.expected(if inside { "a value" } else { "a category" }, ""),
        };
        Ok(Description { shape, span: self.since(token.span) })
    }

    pub(super) fn features(&mut self) -> Parsed<Description> {
        let start = self.peek().span;
        let features = self.bracketed(']', "`,` or `]`", |parser| {
            let mut features = Vec::with_capacity(1);
            while !parser.at_mark(']') {
                features.push(parser.feature()?);
                if !parser.eat_mark(',') {
                    break;
                }
            }
            Ok(features)
        })?;
        Ok(Description { shape: Shape::Features(features), span: self.since(start) })
    }

    pub(super) fn feature(&mut self) -> Parsed<FeatureValue> {
        let first = self.peek();
        if self.at_mark('~') || self.at_mark('¬') {
            return self.expected("a feature", NEGATION);
        }
        let negated =
            self.bracket.is_some() && self.ahead(1).kind == Kind::Name && self.eat_word("not");
        let signed = self.eat_mark('+') || self.eat_mark('-');
        let path = self.separated('.', |parser| parser.name("a feature"))?;
        if signed {
            let shape = Shape::Boolean(first.kind == Kind::Mark('+'));
            return Ok((path, Description { shape, span: self.since(first.span) }));
        }
        if self.bracket.is_some() && (self.at_mark(',') || self.at_mark(']')) {
            let shape = Shape::Mark(if negated { Mark::Unspecified } else { Mark::Specified });
            return Ok((path, Description { shape, span: self.since(first.span) }));
        }
        if negated {
            return self.expected("`,` or `]`", NEGATION);
        }
        self.expect(Kind::Mark('='), "`=`", "a feature is written `F=value`, `+F` or `-F`")?;
        Ok((path, self.description()?))
    }

    fn list(&mut self) -> Parsed<Shape> {
        let mut items = Vec::new();
        while !self.at_mark('>') {
            if self.eat(Kind::Ellipsis) {
                let open = self.at_mark('>');
                let tail = if open { Tail::Open } else { Tail::Rest(self.description()?.into()) };
                if !self.at_mark('>') {
                    return self.expected("`>`", "`...` stands last in a list");
                }
                return Ok(Shape::List(items, tail));
            }
            items.push(self.description()?);
            if !self.eat_mark(',') {
                break;
            }
        }
        Ok(Shape::List(items, Tail::Closed))
    }

    /// The text of the string here.
    pub(super) fn string(&mut self) -> Parsed<String> {
        let token = self.advance();
        let mut characters = token.text(self.text).chars();
        characters.next();
        characters.next_back();
        let mut text = String::new();
        while let Some(c) = characters.next() {
            text.push(match if c == '\\' { characters.next() } else { None } {
                None => c,
                Some(escaped) if escaped == '\\' || straight(escaped) == '"' => escaped,
                Some(other) => {
                    let help = "the escapes are `\\\"` and `\\\\`";
                    return fail(token.span, format!("unknown escape `\\{other}`"), help);
                }
            });
        }
        Ok(text)
    }
}
