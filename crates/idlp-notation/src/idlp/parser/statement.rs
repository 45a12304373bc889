//! The statements that start with a keyword.

use idlp_grammar::model::Mark;
use idlp_source::{Diagnostic, Parsed, suggest};

use super::Parser;
use super::gpsg::{METARULE, PRINCIPLE};
use crate::idlp::lexer::{self, Gap, KEYWORDS, Kind};
use crate::idlp::syntax::{Description, Shape, Statement, Type};

impl Parser<'_> {
    pub(super) fn statement(&mut self) -> Parsed<Statement> {
        if let Some(statement) = self.lexical_statement()? {
            return Ok(Statement::Lexical(statement));
        }
        let Some(keyword) = lexer::keyword(self.tokens, self.text) else {
            self.misspelt_keyword()?;
            return self.rule().map(Statement::Rule);
        };
        self.advance();
        let (statement, form) = match keyword {
            "start" => (Statement::Start(self.description()?), "start S[F=x]"),
            "type" => (self.type_statement()?, "type t < super1, super2 = sub1 | sub2 [F=x]"),
            "alias" => (self.alias()?, "alias Obj = NP[CASE=acc]"),
            "show" => (self.show()?, "show SLASH, VFORM=pas|inf, +INV, AGR.NUM"),
            "lp" => (self.precedence()?, "lp A < {B, C} < D in Mother"),
            "include" => (self.include()?, "include \"file.idlp\""),
            "meta" => (self.metarule()?, METARULE),
            "principle" => (self.principle()?, PRINCIPLE),
            "head" => (self.head()?, "head VFORM, NUM"),
            "foot" => (self.foot()?, "foot SLASH=none"),
            "default" => (self.default()?, "default NP => [CASE=acc]"),
            _ => (self.fcr()?, "fcr V[+INV] => [+AUX]"),
        };
        self.expect(Kind::End, "the end of the statement", &format!("the form is `{form}`"))?;
        Ok(statement)
    }

    fn misspelt_keyword(&self) -> Parsed<()> {
        let word = self.peek().text(self.text);
        let operand =
            matches!(self.ahead(1).kind, Kind::Name | Kind::String | Kind::Mark('{' | '['));
        if self.peek().kind != Kind::Name || !operand || lexer::has_arrow(self.tokens) {
            return Ok(());
        }
        // `NP VP` and `VP[F=x]` lack an arrow; they are no slips for `lp`.
        let plausible = |&keyword: &&str| {
            keyword != "lp" || self.tokens.iter().any(|token| token.kind == Kind::Mark('<'))
        };
        let Some(keyword) = suggest(word, KEYWORDS).filter(plausible) else { return Ok(()) };
        let error = Diagnostic::error(self.peek().span, format!("unknown statement `{word}`"));
        Err(error.help(format!("did you mean `{keyword}`?")).into())
    }

    fn include(&mut self) -> Parsed<Statement> {
        if self.peek().kind != Kind::String {
            return self.expected("a file name in double quotes", "");
        }
        let span = self.peek().span;
        Ok(Statement::Include(self.string()?, span))
    }

    fn alias(&mut self) -> Parsed<Statement> {
        let name = self.name("the name of the alias")?;
        self.expect(Kind::Mark('='), "`=`", "")?;
        Ok(Statement::Alias(name, self.description()?))
    }

    fn type_statement(&mut self) -> Parsed<Statement> {
        let name = self.name("the name of a type")?;
        let mut names = |mark, separator| {
            if self.eat_mark(mark) {
                self.separated(separator, |parser| parser.name("the name of a type"))
            } else {
                Ok(Vec::new())
            }
        };
        let (supertypes, subtypes) = (names('<', ',')?, names('=', '|')?);
        let constraint = if self.at_mark('[') { Some(self.features()?) } else { None };
        Ok(Statement::Type(Type { name, supertypes, subtypes, constraint }))
    }

    fn precedence(&mut self) -> Parsed<Statement> {
        let first = self.group()?;
        if self.eat_word("at") {
            return Ok(Statement::FixedPosition(first, self.place()?, self.scope()?));
        }
        let (mut chain, mut operators) = (vec![first], Vec::new());
        while let Some(is_immediate) = self.precedes() {
            operators.push(is_immediate);
            chain.push(self.group()?);
        }
        if chain.len() < 2 {
            let help = "the forms are `lp A < {B, C} << D in Mother` and `lp A at 2 in Mother`";
            return self.expected("`<`", help);
        }
        Ok(Statement::Precedence(chain, operators, self.scope()?))
    }

    fn scope(&mut self) -> Parsed<Option<Description>> {
        if self.eat_word("in") { self.description().map(Some) } else { Ok(None) }
    }

    fn group(&mut self) -> Parsed<Vec<Description>> {
        if !self.at_mark('{') {
            return Ok(vec![self.sister()?]);
        }
        self.bracketed('}', "`,` or `}`", |parser| parser.separated(',', Self::sister))
    }

    /// A description, `^` for the head, or both.
    fn sister(&mut self) -> Parsed<Description> {
        let span = self.peek().span;
        if !self.eat_mark('^') {
            return self.description();
        }
        // `^in` is a head of that name.
        let is_keyword = (self.at_word("in") || self.at_word("at")) && self.peek().gap != Gap::None;
        if self.at_description() && !is_keyword {
            return Ok(self.description()?.marked(Mark::Head, span));
        }
        Ok(Description { shape: Shape::Mark(Mark::Head), span })
    }
}
