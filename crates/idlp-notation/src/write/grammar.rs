//! Whole grammars in the `.idlp` notation.

use idlp_fs::Vocabulary;
use idlp_grammar::model::{
    Content, Daughter, Description, Expansion, Fcr, FixedPosition, Grammar, Identity, Precedence,
    Rule, TypeDeclaration,
};
use idlp_grammar::{Tables, compile, types};
use idlp_source::Diagnostic;

use crate::write::description::Printer;
use crate::write::names::type_name;
use crate::write::rule::{precedes, sides};

/// Alternatives go on to another line past this many bytes.
const WIDTH: usize = 100;

/// The grammar as text, with what `comment` says of a rule above it.
///
/// # Errors
///
/// No such text has the same counts, or the grammar has GPSG statements that are not compiled yet.
pub fn idlp(
    grammar: &Grammar,
    vocabulary: &Vocabulary,
    comment: &dyn Fn(&Rule) -> Option<String>,
) -> Result<String, Diagnostic> {
    if let Some(span) = grammar.gpsg.spans().next() {
        return Err(Diagnostic::error(span, "this statement must be expanded to be written"));
    }
    if grammar.identity == Identity::Instance {
        check_identity(grammar, vocabulary)?;
    }
    grammar.rules.iter().try_for_each(check_comparisons)?;
    check_patterns(grammar)?;
    let printer = Printer::new(vocabulary, &[]);
    let category = |description: &Description| printer.category(description, false);
    let lp = |text: String, scope: &Option<Description>| match scope {
        Some(scope) => format!("lp {text} in {}\n", category(scope)),
        None => format!("lp {text}\n"),
    };
    let precedence = |Precedence { before, after, is_immediate, scope, .. }: &Precedence| {
        lp(format!("{} {} {}", category(before), precedes(*is_immediate), category(after)), scope)
    };
    let position = |FixedPosition { element, place, scope, .. }: &FixedPosition| {
        lp(format!("{} at {place}", category(element)), scope)
    };
    let fcr = |Fcr { condition, consequence, .. }: &Fcr| {
        let consequence = consequence.as_ref().map_or_else(|| "fail".to_owned(), category);
        format!("fcr {} => {consequence}\n", category(condition))
    };
    let mut sections: Vec<String> = vec![
        grammar.start.iter().map(|start| format!("start {}\n", category(start))).collect(),
        types(&grammar.types, &printer),
        grammar.fcrs.iter().map(fcr).collect(),
        (grammar.precedences.iter().map(precedence))
            .chain(grammar.fixed_positions.iter().map(position))
            .collect(),
        rules(grammar, vocabulary, comment),
        grammar.lexicon.splits.iter().map(|split| format!("{}\n", split.text)).collect(),
    ];
    sections.retain(|section| !section.is_empty());
    Ok(sections.join("\n"))
}

fn types(mut declarations: &[TypeDeclaration], printer: &Printer) -> String {
    let name = |&ty| type_name(printer.vocabulary, ty);
    let mut text = String::new();
    while let [first, rest @ ..] = declarations {
        let is_subtype = |other: &&TypeDeclaration| {
            other.supertypes == [first.ty] && other.constraint.equations.is_empty()
        };
        let subtypes: Vec<_> =
            rest.iter().take_while(is_subtype).map(|sub| name(&sub.ty)).collect();
        let supertypes: Vec<_> = first.supertypes.iter().map(name).collect();
        text += &format!("type {}", name(&first.ty));
        for (mark, names, separator) in [("<", &supertypes, ", "), ("=", &subtypes, " | ")] {
            if !names.is_empty() {
                text += &format!(" {mark} {}", names.join(separator));
            }
        }
        if let Some(features) = printer.constraint(&first.constraint) {
            text += &format!(" {features}");
        }
        text.push('\n');
        declarations = &rest[subtypes.len()..];
    }
    text
}

fn rules(
    grammar: &Grammar,
    vocabulary: &Vocabulary,
    comment: &dyn Fn(&Rule) -> Option<String>,
) -> String {
    let mut lines: Vec<String> = Vec::new();
    // The left side of the last rule, if more words can join it.
    let mut open = None;
    let has_positions = !grammar.fixed_positions.is_empty();
    for rule in &grammar.rules {
        let ((left, mut right), comment) = (sides(rule, vocabulary, has_positions), comment(rule));
        if let Some(weight) = rule.probability {
            right += &format!(" @{}", format!("{weight:?}").trim_end_matches(".0"));
        }
        let joins = comment.is_none()
            && rule.conditions.is_empty()
            && rule.comparisons.is_empty()
            && !rule.daughters.is_empty()
            && rule.daughters.iter().all(|daughter| daughter.category().is_none());
        match lines.last_mut().filter(|_| joins && open.as_ref() == Some(&left)) {
            Some(line) if line.len() + right.len() < WIDTH => *line += &format!(" | {right}"),
            Some(_) => lines.push(format!("    | {right}")),
            None => {
                lines.extend(comment_lines(comment.as_deref()));
                lines.push(format!("{left} -> {right}"));
            }
        }
        open = joins.then_some(left);
    }
    lines.into_iter().map(|line| line + "\n").collect()
}

pub(super) fn comment_lines(comment: Option<&str>) -> impl Iterator<Item = String> {
    let lines = comment.into_iter().flat_map(|comment| comment.split(['\n', '\r']));
    lines.map(|line| format!("# {line}"))
}

/// Fails if one `$k` has come to stand for several daughters, which the notation cannot say.
fn check_comparisons(rule: &Rule) -> Result<(), Diagnostic> {
    let bearers =
        |number| rule.daughters.iter().filter(|d| d.placement.number == Some(number)).count();
    let split =
        rule.comparisons.iter().find(|each| each.numbers().any(|number| bearers(number) > 1));
    let Some(comparison) = split else { return Ok(()) };
    let message = "the counts cannot be kept: expanding makes several daughters of one that this comparison names";
    Err(Diagnostic::error(comparison.span, message).help("order them with an `lp` statement"))
}

/// Fails if a metarule has given a pattern sisters or formulas, which the notation cannot say.
fn check_patterns(grammar: &Grammar) -> Result<(), Diagnostic> {
    let is_pattern = |daughter: &Daughter| {
        let mut patterns = grammar.lexicon.patterns.iter();
        matches!(daughter.content, Content::Word(word) if patterns.any(|each| each.word == word))
    };
    let crowded = grammar.rules.iter().filter(|r| r.daughters.len() + r.conditions.len() > 1);
    let Some(pattern) = crowded.flat_map(|rule| &rule.daughters).find(|d| is_pattern(d)) else {
        return Ok(());
    };
    let message = "a metarule adds to this pattern's rule, but a pattern is written alone";
    Err(Diagnostic::error(pattern.span, message).help("give the pattern a category of its own"))
}

/// Fails if two rules of an NLTK grammar count as one for some daughters only.
pub(super) fn check_twins(tables: &Tables) -> Result<(), Diagnostic> {
    let Some(rule) = tables.rules.iter().find(|rule| rule.duplicate_instances.is_some()) else {
        return Ok(());
    };
    let message = "the counts cannot be kept: for some daughters this rule comes out like an \
                   earlier one, and NLTK then counts the two as one";
    Err(Diagnostic::error(rule.span, message).help("remove the rule that the other one covers"))
}

/// Fails unless NLTK's notion of one tree gives the same counts as ours.
fn check_identity(grammar: &Grammar, vocabulary: &Vocabulary) -> Result<(), Diagnostic> {
    let compiled = |identity| {
        let mut grammar = Grammar { vocabulary: vocabulary.clone(), identity, ..grammar.clone() };
        types::unifier(&mut grammar)
            .and_then(|unifier| compile(grammar, unifier, Expansion::default()))
            .map_err(|mut errors| errors.swap_remove(0))
    };
    let theirs = compiled(Identity::Instance)?;
    check_twins(&theirs)?;
    let ours = compiled(Identity::Rule)?;
    let is_kept = |source| ours.rules.binary_search_by_key(&source, |rule| rule.source).is_ok();
    let Some(lost) = theirs.rules.iter().find(|rule| !is_kept(rule.source)) else { return Ok(()) };
    let message = "the counts cannot be kept: this rule says the same as an earlier one, but \
                   NLTK counts both, since they are written differently";
    Err(Diagnostic::error(lost.span, message).help("remove one of them"))
}
