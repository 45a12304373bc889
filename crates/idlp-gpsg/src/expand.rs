//! The order of the passes, and what comes before and after them.

use idlp_fs::{Feature, TypeId, Unifier};
use idlp_grammar::describe::Scope;
use idlp_grammar::model::{Description, Equation, Expansion, Grammar, Rule, Value};
use idlp_grammar::slots::RuleCompiler;
use idlp_grammar::{Predicates, Symbols, sorted_unique, types};
use idlp_source::{Diagnostic, Span};

use crate::expander::{Case, Expander, type_as_values};
use crate::limits::{Error, Result};
use crate::schema::{MOTHER, RuleSchema, equation, variable_of};
use crate::{
    control_agreement_principle, feature_specification_defaults, foot_feature_principle, groups,
    head_feature_convention, metarule, overlap,
};

/// The most rules that the passes may add to a grammar.
const MAX_RULES: usize = 100_000;

type Checked<T> = std::result::Result<T, Vec<Diagnostic>>;

/// Takes the GPSG statements and the vocabulary out of a grammar, and gives a unifier for its types.
pub fn expand(grammar: &mut Grammar) -> Checked<(Unifier, Expansion)> {
    let mut unifier = types::unifier(grammar).map_err(sorted_unique)?;
    let start_is_assumed = grammar.start.is_none();
    if grammar.gpsg.is_empty() {
        return Ok((unifier, Expansion { start_is_assumed, ..Expansion::default() }));
    }
    let mut present_types = Vec::new();
    if !grammar.gpsg.feet.is_empty() {
        grammar.vocabulary = unifier.signature.vocabulary().clone();
        for foot in grammar.gpsg.feet.clone() {
            let ty = foot_feature_principle::declare_present(&foot, &unifier.signature, grammar);
            present_types.push(ty.map_err(|error| vec![error])?);
        }
        unifier = types::unifier(grammar).map_err(sorted_unique)?;
    }
    check(grammar, &mut unifier)?;
    let gpsg = std::mem::take(&mut grammar.gpsg);
    let mut expander = Expander::new(&mut unifier, &gpsg, grammar.rules.len());
    expander.orders_heads = grammar.orders_heads();
    let rules = passes(&mut expander, grammar, &present_types).map_err(|error| match error {
        Error::Diagnostic(error) => vec![*error],
        Error::Limit(limit) => {
            let span = gpsg.spans().next().unwrap_or_default();
            vec![Diagnostic::error(span, format!("expanding the grammar met the limit of {limit}"))]
        }
    })?;
    let (report, written_rules) =
        (expander.report, Some(std::mem::replace(&mut grammar.rules, rules)));
    Ok((unifier, Expansion { statements: gpsg, start_is_assumed, written_rules, ..report }))
}

/// Reports faults where they were written, before a pass can copy or drop them.
fn check(grammar: &Grammar, unifier: &mut Unifier) -> Checked<()> {
    let descriptions = grammar.gpsg.descriptions().chain(&grammar.start);
    let faults = descriptions.filter_map(|each| Scope::standalone(unifier, each).err());
    let mut errors: Vec<_> = faults.map(Diagnostic::from).collect();
    let (symbols, predicates) = (&mut Symbols::default(), &mut Predicates::default());
    let mut compiler = RuleCompiler { unifier, symbols, predicates };
    errors
        .extend(grammar.rules.iter().filter_map(|rule| compiler.compile(0, rule).err()).flatten());
    if errors.is_empty() { Ok(()) } else { Err(sorted_unique(errors)) }
}

fn passes(
    expander: &mut Expander,
    grammar: &mut Grammar,
    present_types: &[Option<TypeId>],
) -> Result<Vec<Rule>> {
    let (gpsg, mut rules) = (expander.gpsg, Vec::new());
    for (source, rule) in grammar.rules.iter().enumerate() {
        rules.extend(expander.case(RuleSchema::new(rule, source))?);
    }
    let (first_written, most) = (rules.first().cloned(), rules.len() + MAX_RULES);
    let signature = expander.signature().clone();
    let name = |feature| signature.vocabulary().feature_name(feature);

    rules = metarule::finite_closure(expander, rules)?;
    rules = control_agreement_principle::apply(expander, rules)?;
    for head in &gpsg.heads {
        let culprit = format!("the head feature `{}`", name(head.feature));
        let pass = |e: &mut Expander, case| head_feature_convention::apply(e, case, head);
        rules = map_rules(expander, rules, most, &culprit, head.span, pass)?;
    }
    for (foot, &present) in gpsg.feet.iter().zip(present_types) {
        let culprit = format!("the foot feature `{}`", name(foot.feature));
        let pass = |e: &mut Expander, case| foot_feature_principle::apply(e, case, foot, present);
        rules = map_rules(expander, rules, most, &culprit, foot.span, pass)?;
    }
    if let Some(first) = gpsg.defaults.first() {
        let defaults = feature_specification_defaults::Defaults::new(expander)?;
        let pass = |e: &mut Expander, case| defaults.apply(e, case);
        rules = map_rules(expander, rules, most, "the defaults", first.span, pass)?;
    }
    rules = overlap::remove(expander, rules)?;
    rules = settle_groups(expander, rules)?;

    expander.begin_pass();
    start(expander, &mut grammar.start, [first_written.as_ref(), rules.first()])?;
    Ok(rules.into_iter().map(|case| finish(expander.unifier, case.schema)).collect())
}

fn settle_groups(expander: &mut Expander, rules: Vec<Case>) -> Result<Vec<Case>> {
    expander.begin_pass();
    let mut done = Vec::with_capacity(rules.len());
    for case in rules {
        let rule = case.schema.rule.span;
        let blame = |error: Error| error.blame("spelling out the groups of this rule", rule, rule);
        done.extend(groups::settled(expander, case).map_err(blame)?);
    }
    Ok(done)
}

/// Replaces each rule by the cases that one statement makes of it.
fn map_rules(
    expander: &mut Expander,
    rules: Vec<Case>,
    most: usize,
    culprit: &str,
    statement: Span,
    pass: impl Fn(&mut Expander, Case) -> Result<Vec<Case>>,
) -> Result<Vec<Case>> {
    expander.begin_pass();
    let mut done = Vec::with_capacity(rules.len());
    for case in rules {
        let (rule, is_written) = (case.schema.rule.span, case.schema.rule.history.is_none());
        let blame = |error: Error| error.blame(culprit, statement, rule);
        let cases = pass(expander, case).map_err(blame)?;
        if cases.is_empty() && is_written {
            let message = format!("this rule clashes with {culprit}, and is dropped");
            let warning = Diagnostic::warning(rule, message).related(statement, "the statement");
            expander.report.warnings.push(warning);
        }
        done.extend(cases);
        if done.len() > most {
            return Err(blame(Error::Limit(format!("{MAX_RULES} added rules"))));
        }
    }
    Ok(done)
}

/// The start category, with "absent" for each foot feature that it does not mention. If none is
/// given, the type of the first rule's mother is assumed, and written out only if the passes change it.
fn start(
    expander: &mut Expander,
    given: &mut Option<Description>,
    first: [Option<&Case>; 2],
) -> Result<()> {
    let [written, expanded] = first.map(|rule| rule.and_then(|rule| rule.type_at(MOTHER)));
    let mut is_needed = given.is_some() || written != expanded;
    let assumed = || first[0].and_then(|rule| type_of_mother(expander, rule));
    let Some(mut start) = given.take().or_else(assumed) else { return Ok(()) };
    for foot in &expander.gpsg.feet {
        let mut schema = RuleSchema::new(&Rule::default(), 0);
        schema.import_local_variables(&start);
        schema.members[MOTHER].add(start.equations.clone());
        if let Some(case) = expander.case(schema)?
            && foot_feature_principle::free_members(expander, &case, foot) == [MOTHER]
        {
            start.equations.push(equation(&[foot.feature], Value::Type(foot.none), foot.span));
            is_needed = true;
        }
    }
    *given = is_needed.then_some(start);
    Ok(())
}

fn type_of_mother(expander: &mut Expander, case: &Case) -> Option<Description> {
    let (ty, mother) = (case.type_at(MOTHER)?, &case.schema.members[MOTHER]);
    let types = type_as_values(&mut expander.unifier.signature, ty).into_iter();
    let mut equations: Vec<_> = types.map(|ty| equation(&[], ty, mother.span)).collect();
    // A supertype that was added for a feature has no name, and is written by that feature.
    if !expander.signature().is_declared(ty) {
        for &feature in mother.equations().iter().filter_map(|equation| equation.path.first()) {
            if expander.gpsg.feet.iter().all(|foot| foot.feature != feature) {
                equations.push(equation(&[feature], Value::Type(TypeId::TOP), mother.span));
            }
        }
    }
    Some(Description { equations: equations.into(), span: mother.span })
}

/// The rule without the variables that the passes left sharing nothing, unless their paths imply a type.
pub(crate) fn finish(unifier: &mut Unifier, mut schema: RuleSchema) -> Rule {
    schema.merge_variables();
    schema.normalise_counts();
    let is_shared = schema.shared_variables();
    for member in &mut schema.members {
        let Some(category) = member.category() else { continue };
        let is_useless = |own: &Equation| {
            let Some(index) = variable_of(own).map(|v| v.0 as usize) else { return false };
            let mut uses = category.equations.iter().filter(|other| other.value == own.value);
            // A hole in a term keeps its name, for `check` to report.
            !is_shared[index]
                && !own.path.contains(&Feature::ARGUMENTS)
                && (schema.is_global[index] || schema.rule.variables[index].implicit)
                && uses.all(|other| other.path == own.path)
        };
        let equations = category.equations.iter().filter(|e| !is_useless(e)).cloned().collect();
        let shorter = Description { equations, span: category.span };
        let mut structure = |description| Scope::standalone(unifier, description).ok();
        if shorter.equations.len() < category.equations.len()
            && structure(&shorter) == structure(category)
        {
            member.set_equations(shorter.equations.into_vec());
        }
    }
    schema.into_rule()
}
