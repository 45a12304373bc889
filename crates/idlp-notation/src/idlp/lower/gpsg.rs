//! The statements of GPSG.

use idlp_grammar::model::{
    Fcr, FeatureDefault, FootFeature, HeadFeature, Mark, Metarule, Occurrence, Principle,
    RulePattern,
};
use idlp_source::{Diagnostic, Parsed, Span, fail};

use super::Lowering;
use super::description::bare_types;
use super::marks::{IN_RULES, IN_TESTS};
use crate::idlp::syntax::{self, Shape};

/// The `$1` that a daughter starts with.
fn reference(mut description: &syntax::Description) -> Option<Span> {
    while let Shape::All(parts) = &description.shape {
        description = parts.first()?;
    }
    matches!(description.shape, Shape::Reference).then_some(description.span)
}

impl Lowering<'_> {
    fn rule_pattern(&mut self, written: &syntax::RulePattern) -> Parsed<RulePattern> {
        let mother = self.category(&written.mother)?;
        let rule = self.alternative(&mother, &written.daughters)?;
        let before = |rest: Span| rule.daughters.iter().filter(|d| d.span < rest).count();
        Ok(RulePattern { rest: written.rest.map(before), rule })
    }

    fn pattern(&mut self, pattern: &syntax::RulePattern) -> Parsed<RulePattern> {
        let pattern = self.rule_pattern(pattern)?;
        if pattern.rule.mother.series().next().is_some() {
            let help = "write it in a rule, or in the result of a metarule";
            return fail(
                pattern.rule.mother.span,
                "a pattern cannot have a series such as `?a*`",
                help,
            );
        }
        match pattern.rule.daughters.iter().find(|d| d.occurrence != Occurrence::Once) {
            Some(daughter) => {
                let message = "a daughter of a pattern cannot be optional or repeated";
                fail(daughter.span, message, "`...` stands for any other daughters")
            }
            None => Ok(pattern),
        }
    }

    pub(super) fn metarule(
        &mut self,
        name: Option<Span>,
        pattern: &syntax::RulePattern,
        written: &syntax::RulePattern,
        span: Span,
    ) -> Parsed<()> {
        let number = self.grammar.gpsg.metarules.len() + 1;
        let name =
            name.map_or_else(|| format!("meta{number}"), |name| self.name(name).into_owned());
        let pattern = self.pattern(pattern)?;
        for category in pattern.rule.categories() {
            self.forbid_open_terms(category, "the pattern of a metarule");
        }
        if let (None, Some(rest)) = (pattern.rest, written.rest) {
            return fail(rest, "the pattern has no `...` for this to stand for", "");
        }
        let daughters = &written.daughters.daughters;
        self.references = daughters.iter().filter_map(|d| reference(&d.description)).collect();
        self.variables.names.clone_from(&pattern.rule.variables);
        let result = self.rule_pattern(written)?;
        if result.rule.mother.series().any(|own| (own.0 as usize) < pattern.rule.variables.len()) {
            let message = "a variable of the pattern has one value, so it makes no series";
            return fail(result.rule.mother.span, message, "remove the `*`");
        }
        let mut references = Vec::new();
        for daughter in &result.rule.daughters {
            let within = |at: &&Span| (daughter.span.start..daughter.span.end).contains(&at.start);
            let Some(&at) = self.references.iter().find(within) else {
                references.push(None);
                continue;
            };
            let (text, matched) = (self.sources.text(at), &pattern.rule.daughters);
            let index = text[1..].parse::<usize>().ok().and_then(|number| number.checked_sub(1));
            let Some(index) = index.filter(|&index| index < matched.len()) else {
                let help = "the daughters of the pattern count from `$1`, without `...`";
                return fail(at, format!("the pattern has no daughter `{text}`"), help);
            };
            let is_bare = daughter.category().is_some_and(|new| new.equations.is_empty());
            if daughter.category().is_none() || matched[index].category().is_none() && !is_bare {
                return fail(daughter.span, "a word can neither be overwritten nor overwrite", "");
            }
            references.push(Some(index));
        }
        self.grammar.gpsg.metarules.push(Metarule { name, pattern, result, references, span });
        Ok(())
    }

    pub(super) fn principle(
        &mut self,
        name: Option<Span>,
        pattern: &syntax::RulePattern,
        span: Span,
    ) -> Parsed<()> {
        let number = self.grammar.gpsg.principles.len() + 1;
        let name =
            name.map_or_else(|| format!("principle{number}"), |name| self.name(name).into_owned());
        let pattern = self.pattern(pattern)?;
        self.grammar.gpsg.principles.push(Principle { name, pattern, span });
        Ok(())
    }

    pub(super) fn head(&mut self, features: &[Span], span: Span) -> Parsed<()> {
        for &name in features {
            let feature = self.feature_named(name);
            if self.grammar.gpsg.heads.iter().all(|head| head.feature != feature) {
                self.grammar.gpsg.heads.push(HeadFeature { feature, span });
            }
        }
        Ok(())
    }

    pub(super) fn foot(&mut self, features: &[syntax::FeatureValue], span: Span) -> Parsed<()> {
        for (path, value) in features {
            if let Some(&second) = path.get(1) {
                return fail(second, "a foot feature is one feature, not a path", "");
            }
            let faults = self.faults();
            let (feature, value) = (self.feature_named(path[0]), self.description(value)?);
            let Some(&[none]) = bare_types(&value.equations, 0) else {
                return fail(value.span, "the value for \"absent\" must be one type", "");
            };
            // After an error, `feature` may be a mere stand-in.
            if self.faults() > faults {
                continue;
            }
            if let Some(first) = self.grammar.gpsg.feet.iter().find(|foot| foot.feature == feature)
            {
                let error = Diagnostic::error(path[0], "this foot feature is given twice");
                return Err(error.related(first.span, "it is also given here").into());
            }
            self.grammar.gpsg.feet.push(FootFeature { feature, none, span });
        }
        Ok(())
    }

    pub(super) fn default(&mut self, written: &syntax::FeatureDefault, span: Span) -> Parsed<()> {
        let condition = self.tested_category(&written.condition, "the left side of a default")?;
        let values = self.allowing(IN_RULES, |lowering| lowering.category(&written.values))?;
        self.forbid_open_terms(&values, "a default");
        let scope = written.scope.as_ref().map(|scope| self.category(scope)).transpose()?;
        if let Some(scope) = &scope {
            self.forbid_variables(scope, "the scope of a default");
        }
        let is_for_mothers = written.is_for_mothers;
        let default = FeatureDefault { condition, values, is_for_mothers, scope, span };
        self.grammar.gpsg.defaults.push(default);
        Ok(())
    }

    pub(super) fn fcr(
        &mut self,
        condition: &syntax::Description,
        consequence: Option<&syntax::Description>,
        span: Span,
    ) -> Parsed<()> {
        let condition = self.tested_category(condition, "the left side of an FCR")?;
        let consequence =
            consequence.map(|each| self.allowing(IN_TESTS, |lowering| lowering.category(each)));
        let consequence = consequence.transpose()?;
        if let Some(consequence) = &consequence {
            if condition.has(Mark::Unspecified) {
                self.forbid_variables(consequence, "an FCR with `[not F]` on its left");
            }
            self.forbid_open_terms(consequence, "an FCR");
        }
        self.grammar.fcrs.push(Fcr { condition, consequence, span });
        Ok(())
    }
}
