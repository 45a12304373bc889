//! The categories, nested structures and lists of `.fcfg`.

use idlp_fs::{Feature, Kind, TypeId, Vocabulary};
use idlp_grammar::model::{Value, Variable};
use idlp_source::text::{is_blank, is_word, nfc};
use idlp_source::{Alphabet, Parsed, Span, check_nesting, fail};
use rustc_hash::FxHashMap;

use super::Reader;
use super::scanner::Scanner;

pub(super) static NAME: Alphabet = Alphabet::new(b"-$", is_word);
static FEATURE: Alphabet = Alphabet::new(b"!#$%&*+./:;?@^`{|}~", is_word);

/// What is remembered between structures.
#[derive(Default)]
pub(super) struct Structures<'a> {
    pub saw_slash: bool,
    /// The tags of the present category.
    tags: FxHashMap<&'a str, Variable>,
    /// Indexed by feature.
    uses: Vec<FeatureUse>,
    /// The features of the open structures, each with the `bracket` that it had before.
    given: Vec<(Feature, Option<Span>)>,
}

#[derive(Clone, Copy, Default)]
pub(super) struct FeatureUse {
    /// The bracket of the innermost open structure that gives it.
    bracket: Option<Span>,
    pub as_number: bool,
    pub as_boolean: bool,
}

impl Structures<'_> {
    pub fn feature(&mut self, feature: Feature) -> &mut FeatureUse {
        if self.uses.len() <= feature.index() {
            self.uses.resize(feature.index() + 1, FeatureUse::default());
        }
        &mut self.uses[feature.index()]
    }

    /// Python takes `1` for `True`, so they are one value here too. A feature that is only ever
    /// given numbers is printed with numbers.
    pub fn mark_numeric_features(&self, vocabulary: &mut Vocabulary) {
        for (feature, used) in vocabulary.features().zip(&self.uses) {
            if used.as_number && !used.as_boolean {
                vocabulary.print_as_number(feature);
            }
        }
    }
}

impl<'a> Scanner<'a> {
    /// The number of a tag such as `(1)`.
    pub fn tag(&mut self) -> Option<&'a str> {
        let mut ahead = *self;
        if !ahead.eat("(") {
            return None;
        }
        let number = ahead.take_while(|c| c.is_ascii_digit());
        if number.is_empty() || !ahead.eat(")") {
            return None;
        }
        *self = ahead;
        Some(number)
    }

    fn feature_name(&mut self) -> &'a str {
        let start = self.at;
        self.take_name(&FEATURE);
        if self.byte().is_some_and(|byte| !byte.is_ascii()) {
            self.take_while(|c| {
                !is_blank(c) && !c.is_control() && !"()<>\"'-=[],\\‘’“”".contains(c)
            });
        }
        &self.text[start..self.at]
    }

    /// Whether the bracket here opens a list rather than features.
    fn at_list(mut self) -> bool {
        self.at += 1;
        self.skip_blanks();
        if self.eat("->") {
            return true;
        }
        if self.eat("+") || self.eat("-") {
            return self.byte().is_some_and(|byte| byte.is_ascii_digit());
        }
        if self.eat("]") {
            return false;
        }
        self.feature_name();
        !self.eat_after_blanks("=") && !self.eat_after_blanks("->")
    }
}

impl Reader<'_> {
    pub(super) fn featured_category(&mut self) -> Parsed<()> {
        if !self.structures.tags.is_empty() {
            self.structures.tags = FxHashMap::default();
        }
        self.define_tag()?;
        let start = self.scanner.at;
        if self.scanner.eat("?") {
            self.scanner.take_name(&NAME);
            let message = "a variable cannot be a category: NLTK loads it, but it does not work";
            return fail(self.scanner.since(start), message, "write a rule for each category");
        }
        let name = self.scanner.take_name(&NAME);
        if name.is_empty() {
            return self.no_category();
        }
        let ty = self.vocabulary.intern_type(Kind::Category, &nfc(name));
        self.builder.push_type(ty, self.scanner.since(start))?;
        self.features_and_slash(start, 0)
    }

    /// A nested structure or list, or what follows a slash.
    pub(super) fn structure(&mut self, depth: usize) -> Parsed<()> {
        check_nesting(depth, self.scanner.here())?;
        self.define_tag()?;
        let start = self.scanner.at;
        if self.scanner.sees("[") && self.scanner.at_list() {
            return self.list(depth);
        }
        let name = match self.scanner.byte() {
            Some(b'[') => None,
            Some(b'?') => Some(Value::Variable(self.variable(&NAME)?)),
            _ => match self.scanner.take_name(&NAME) {
                "" => return self.no_category(),
                name => Some(Value::Type(self.text_atom(name))),
            },
        };
        let span = if name.is_some() { self.scanner.since(start) } else { self.scanner.here() };
        self.builder.push_type(TypeId::RECORD, span)?;
        if let Some(name) = name {
            self.builder.push_at(Feature::NAME, name, span)?;
        }
        self.features_and_slash(start, depth)
    }

    fn features_and_slash(&mut self, start: usize, depth: usize) -> Parsed<()> {
        if self.scanner.sees("[") {
            self.features(depth)?;
        }
        if self.scanner.eat_after_blanks("/") {
            self.structures.saw_slash = true;
            self.scanner.skip_blanks();
            self.builder.path.push(Feature::SLASH);
            self.structure(depth + 1)?;
            self.builder.path.pop();
        } else if self.uses_slash {
            let span = self.scanner.since(start);
            self.builder.push_at(Feature::SLASH, Value::Type(TypeId::MINUS), span)?;
        }
        Ok(())
    }

    /// Reads items with commas between them, from the `[` here to its `]`.
    fn bracketed(&mut self, mut item: impl FnMut(&mut Self) -> Parsed<()>) -> Parsed<()> {
        let bracket = self.scanner.here();
        self.scanner.at += 1;
        let mut separated = true;
        loop {
            self.scanner.skip_blanks();
            match self.scanner.byte() {
                Some(b']') => {
                    self.scanner.at += 1;
                    return Ok(());
                }
                None => return fail(bracket, "this `[` is never closed", ""),
                Some(_) if separated => item(self)?,
                Some(_) => return self.scanner.expected("`,` or `]`", ""),
            }
            separated = self.scanner.eat_after_blanks(",");
        }
    }

    fn features(&mut self, depth: usize) -> Parsed<()> {
        let bracket = self.scanner.here();
        let outer = self.structures.given.len();
        self.bracketed(|reader| reader.feature(bracket, depth))?;
        for (feature, before) in self.structures.given.drain(outer..) {
            self.structures.uses[feature.index()].bracket = before;
        }
        Ok(())
    }

    fn feature(&mut self, bracket: Span, depth: usize) -> Parsed<()> {
        let start = self.scanner.at;
        let sign = match self.scanner.byte() {
            Some(b'+') => Some(TypeId::PLUS),
            Some(b'-') => Some(TypeId::MINUS),
            _ => None,
        };
        if sign.is_some() {
            self.scanner.at += 1;
        }
        let name = self.scanner.feature_name();
        let span = self.scanner.since(start);
        if name.is_empty() {
            return self.scanner.expected("a feature", "");
        }
        if name.starts_with('*') && name.ends_with('*') {
            let help = "write a category's name before its `[`, and its slash as `A/B`";
            return fail(span, format!("the special feature `{name}` is not supported"), help);
        }
        let feature = self.vocabulary.intern_feature(&nfc(name));
        let used = self.structures.feature(feature);
        used.as_boolean |= sign.is_some();
        let before = used.bracket.replace(bracket);
        if before == Some(bracket) {
            return fail(span, format!("the feature `{name}` is given twice"), "");
        }
        self.structures.given.push((feature, before));
        self.builder.path.push(feature);
        if let Some(sign) = sign {
            self.builder.push_type(sign, span)?;
        } else if self.scanner.eat_after_blanks("=") {
            self.value(depth)?;
        } else if self.scanner.eat_after_blanks("->") {
            self.use_tag()?;
        } else {
            let help = match self.scanner.byte() {
                Some(b'-') => "the name of a feature cannot hold `-`",
                _ => "a feature is written `F=value`, `+F` or `-F`",
            };
            return self.scanner.expected("`=`", help);
        }
        self.builder.path.pop();
        Ok(())
    }

    fn list(&mut self, depth: usize) -> Parsed<()> {
        let (start, outer) = (self.scanner.at, self.builder.path.len());
        self.bracketed(|reader| {
            reader.builder.enter_item(reader.builder.path.len() - outer, reader.scanner.here())?;
            if reader.scanner.eat("->") {
                reader.use_tag()?
            } else {
                reader.value(depth)?
            }
            reader.builder.leave_item();
            Ok(())
        })?;
        self.builder.push_type(TypeId::NIL, self.scanner.since(start))?;
        self.builder.path.truncate(outer);
        Ok(())
    }

    fn define_tag(&mut self) -> Parsed<()> {
        let start = self.scanner.at;
        let Some(number) = self.scanner.tag() else { return Ok(()) };
        let span = self.scanner.since(start);
        let variable = self.variables.implicit(number);
        if self.structures.tags.insert(number, variable).is_some() {
            return fail(span, format!("the tag `({number})` is given twice in one category"), "");
        }
        self.scanner.skip_blanks();
        self.builder.push(Value::Variable(variable), span)
    }

    fn use_tag(&mut self) -> Parsed<()> {
        self.scanner.skip_blanks();
        let start = self.scanner.at;
        let Some(number) = self.scanner.tag() else {
            return self.scanner.expected("a tag such as `(1)`", "");
        };
        let span = self.scanner.since(start);
        let Some(&variable) = self.structures.tags.get(number) else {
            let help =
                "a tag stands earlier in the same category; use a variable across categories";
            return fail(span, format!("no structure has the tag `({number})`"), help);
        };
        self.builder.push(Value::Variable(variable), span)
    }
}
