//! Descriptions as path equations.

use idlp_fs::{Kind, TypeId};
use idlp_grammar::model::{Description, Equation, Value};
use idlp_source::text::{is_blank, nfc, split_blanks};
use idlp_source::{Diagnostic, Parsed, Span, fail};

use super::Lowering;
use super::marks::IN_TESTS;
use crate::idlp::lexer::normalise;
use crate::idlp::syntax::{self, Shape, Tail};

/// The types, if the equations say nothing but `a` or `a|b` of the value at this depth.
pub(super) fn bare_types(equations: &[Equation], depth: usize) -> Option<&[TypeId]> {
    let [Equation { path, value, .. }] = equations else { return None };
    let is_bare = path.len() == depth && !value.is_term() && !value.types().is_empty();
    is_bare.then(|| value.types())
}

impl Lowering<'_> {
    pub(super) fn description(&mut self, description: &syntax::Description) -> Parsed<Description> {
        self.builder.begin();
        self.equations(description)?;
        let mut description = self.builder.finish(description.span);
        self.check_marks(&mut description)?;
        Ok(description)
    }

    /// A description where no word may stand.
    pub(super) fn category(&mut self, description: &syntax::Description) -> Parsed<Description> {
        let category = self.description(description)?;
        if self.word(&category)?.is_some() {
            let message = "a category must stand here, not a word";
            return fail(category.span, message, "remove the quotes");
        }
        Ok(category)
    }

    /// A description that daughters are tested against, in the kind of statement named by `place`.
    pub(super) fn literal(
        &mut self,
        test: &syntax::Description,
        place: &str,
    ) -> Parsed<Description> {
        let mut literal = self.allowing(IN_TESTS, |lowering| lowering.description(test))?;
        self.forbid_variables(&literal, place);
        if let Some(word) = self.word(&literal)? {
            literal.equations[0].value = Value::Type(word);
        }
        Ok(literal)
    }

    /// The same where no word may stand.
    pub(super) fn tested_category(
        &mut self,
        test: &syntax::Description,
        place: &str,
    ) -> Parsed<Description> {
        let category = self.allowing(IN_TESTS, |lowering| lowering.category(test))?;
        self.forbid_variables(&category, place);
        Ok(category)
    }

    /// For a test by subsumption. It takes no term either, since a term can change after the test.
    pub(super) fn forbid_variables(&mut self, description: &Description, place: &str) {
        if description.equations.iter().any(|equation| equation.value.is_term()) {
            self.forbid(description, Value::is_term, "a term", place);
        } else {
            self.forbid(description, |v| matches!(v, Value::Variable(_)), "a variable", place);
        }
    }

    /// A term with variables is overwritten by its result. A description that is unified with a
    /// value again after that would clash with the result, so it cannot hold such a term.
    pub(super) fn forbid_open_terms(&mut self, description: &Description, place: &str) {
        self.forbid(description, Value::is_open_term, "a term with variables", place);
    }

    #[track_caller]
    fn forbid(
        &mut self,
        description: &Description,
        is_it: fn(&Value) -> bool,
        what: &str,
        place: &str,
    ) {
        let Some(&Equation { span, .. }) = description.equations.iter().find(|e| is_it(&e.value))
        else {
            return;
        };
        let whole = description.span;
        let message = format!("{what} cannot stand in {place}");
        let written_here =
            span.file == whole.file && (whole.start..whole.end).contains(&span.start);
        self.diagnostics.push(if written_here {
            Diagnostic::error(span, message)
        } else {
            Diagnostic::error(whole, message).related(span, "an alias brings in this one")
        });
    }

    /// The word, with single spaces between its tokens, if the description is a string.
    pub(super) fn word(&mut self, description: &Description) -> Parsed<Option<TypeId>> {
        if description.equations.iter().any(|e| e.path.is_empty() && e.value.is_term()) {
            let help = "a term is the value of a feature, such as `SEM`";
            return fail(description.span, "a category must stand here, not a term", help);
        }
        let vocabulary = &mut self.grammar.vocabulary;
        let is_string = |ty: &TypeId| vocabulary.kind(*ty) == Kind::String;
        let is_word = |e: &Equation| e.path.is_empty() && e.value.types().iter().any(is_string);
        if !description.equations.iter().any(is_word) {
            return Ok(None);
        }
        let [Equation { value: Value::Type(string), .. }] = description.equations[..] else {
            let message = "a word must stand alone, without features, `&` or `|`";
            return fail(description.span, message, "give it a category: `X -> \"a\" | \"b\"`");
        };
        let text = vocabulary.type_name(string);
        if !text.contains(is_blank) {
            return Ok(Some(string));
        }
        let tokens: Vec<_> = split_blanks(text).collect();
        if tokens.is_empty() {
            return fail(description.span, "a word cannot be blank", "the empty string is `\"\"`");
        }
        let text = tokens.join(" ");
        self.builder.charge(text.len(), description.span)?;
        Ok(Some(vocabulary.intern_type(Kind::String, &text)))
    }

    /// Recurses no deeper than the parser did.
    pub(super) fn equations(&mut self, description: &syntax::Description) -> Parsed<()> {
        let span = description.span;
        let ty = match &description.shape {
            Shape::Name => match self.alias_numbers.get(&self.name(span)) {
                Some(&alias) => return self.expand(alias, span),
                None => self.value_named(span, self.builder.path.last().copied()),
            },
            Shape::Variable => {
                let variable = self.variables.named(normalise(&self.sources.text(span)[1..]));
                return self.builder.push(Value::Variable(variable), span);
            }
            Shape::Reference if self.references.contains(&span) => return Ok(()),
            Shape::Reference => {
                let text = self.sources.text(span);
                let message = format!(
                    "`{text}` can only be a daughter in the result of a metarule, or a side of a comparison"
                );
                let help = "to use a matched daughter as a value, give it a variable: `?x & NP`";
                return fail(span, message, help);
            }
            Shape::String(text) => self.grammar.vocabulary.intern_type(Kind::String, &nfc(text)),
            Shape::Pattern { .. } => return fail(span, "a pattern cannot stand here", ""),
            Shape::Term(text, arguments) => return self.term(*text, arguments),
            Shape::Boolean(is_plus) => self.boolean(*is_plus),
            Shape::Features(features) if features.is_empty() => TypeId::TOP,
            Shape::Features(features) => return self.features(features),
            Shape::List(items, tail) => return self.list(items, tail, span),
            Shape::All(parts) => return parts.iter().try_for_each(|part| self.equations(part)),
            Shape::Not(inner) => return self.negation(inner, span),
            Shape::Mark(mark) => return self.builder.push(Value::Mark(*mark), span),
            Shape::AnyOf(choices) => return self.disjunction(choices, span),
        };
        self.builder.push_type(ty, span)
    }

    fn features(&mut self, features: &[syntax::FeatureValue]) -> Parsed<()> {
        let outer = self.builder.path.len();
        for (path, value) in features {
            for &name in path {
                let feature = self.feature_named(name);
                self.builder.path.push(feature);
            }
            self.equations(value)?;
            self.builder.path.truncate(outer);
        }
        Ok(())
    }

    fn list(&mut self, items: &[syntax::Description], tail: &Tail, span: Span) -> Parsed<()> {
        let outer = self.builder.path.len();
        for (index, item) in items.iter().enumerate() {
            self.builder.enter_item(index, span)?;
            self.equations(item)?;
            self.builder.leave_item();
        }
        let end = if matches!(tail, Tail::Closed) { TypeId::NIL } else { TypeId::LIST };
        self.builder.push_type(end, span)?;
        if let Tail::Rest(rest) = tail {
            self.equations(rest)?;
        }
        self.builder.path.truncate(outer);
        Ok(())
    }

    fn disjunction(&mut self, choices: &[syntax::Description], span: Span) -> Parsed<()> {
        let (outer, depth) = (self.builder.equations.len(), self.builder.path.len());
        let mut types = Vec::new();
        for choice in choices {
            self.equations(choice)?;
            let Some(more) = bare_types(&self.builder.equations[outer..], depth) else {
                let message = "`|` joins only types, without features or variables";
                return fail(choice.span, message, "write a rule for each case");
            };
            types.extend_from_slice(more);
            self.builder.equations.truncate(outer);
        }
        let mut seen = rustc_hash::FxHashSet::default();
        types.retain(|&ty| seen.insert(ty));
        let value =
            if let [only] = types[..] { Value::Type(only) } else { Value::AnyOf(types.into()) };
        self.builder.push(value, span)
    }

    fn negation(&mut self, inner: &syntax::Description, span: Span) -> Parsed<()> {
        let (outer, depth) = (self.builder.equations.len(), self.builder.path.len());
        let faults = self.faults();
        self.equations(inner)?;
        // After an error, `top` stands in for the name.
        if self.faults() > faults {
            return Ok(());
        }
        let types = bare_types(&self.builder.equations[outer..], depth).unwrap_or(&[]).to_vec();
        let is_string = |&ty: &TypeId| self.grammar.vocabulary.kind(ty) == Kind::String;
        if types.is_empty() || types.iter().any(is_string) {
            let message = "`not` takes only types, without features, variables or strings";
            return fail(inner.span, message, "negate one value, as in `AGR.NUM=not sg`");
        }
        if types.contains(&TypeId::TOP) {
            return fail(span, "nothing is `not top`", "`[not F]` says that `F` has no value");
        }
        self.builder.equations.truncate(outer);
        self.builder.push(Value::Not(types.into()), span)
    }
}
