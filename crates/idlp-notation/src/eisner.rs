//! Eisner's `.gr` notation: on each line a weight, a mother and its daughters.

use idlp_fs::{Kind, TypeId, Vocabulary};
use idlp_grammar::model::{Content, Daughter, Description, Equation, Grammar, Path, Rule, Value};
use idlp_source::text::{is_blank, nfc, split_at_each, trimmed_lines};
use idlp_source::{Diagnostic, Parsed, Span, fail, read_weight, span};
use rustc_hash::FxHashMap;

use crate::Reading;
use crate::reading::read_with;

const EXAMPLE: &str = "a rule is a weight, a mother and its daughters, as in `1 S NP VP`";

type Token<'a> = (&'a str, Span);

struct Line<'a> {
    weight: f64,
    mother: Token<'a>,
    daughters: Vec<Token<'a>>,
    span: Span,
}

fn without_comment(line: &str) -> &str {
    line.split_once('#').map_or(line, |(code, _)| code)
}

pub fn read_eisner(name: &std::path::Path, bytes: &[u8], start: Option<&str>) -> Reading {
    read_with(name, bytes, start, without_comment, read)
}

/// Reads file 0, and then the file `start` as the start category.
fn read(reading: &mut Reading, start_file: Option<u32>) {
    let Reading { grammar, sources, diagnostics, .. } = reading;
    let (mut lines, mut start) = (Vec::new(), None);
    for (at, text) in trimmed_lines(sources.file_text(0)) {
        match tokens(without_comment(text), at)[..] {
            [] => {}
            [("%start", _), name] => start = Some(name),
            ref tokens => match line(tokens) {
                Ok(line) => lines.push(line),
                Err(error) => diagnostics.push(*error),
            },
        }
    }
    if let Some(file) = start_file {
        let text = sources.file_text(file);
        start = Some((text.trim_matches(is_blank), span(file, 0..text.len())));
    }
    let root = lines.iter().map(|line| line.mother).find(|&(name, _)| name == "ROOT");
    add_rules(grammar, &lines, diagnostics);
    grammar.start = start.or(root).map(|name| category(&mut grammar.vocabulary, name).1);
    grammar.start_is_first_mother = start.or(root).is_none();
    if grammar.start_is_first_mother {
        grammar.start = grammar.rules.first().map(|rule| rule.mother.clone());
    }
}

fn tokens(code: &str, line_start: usize) -> Vec<Token<'_>> {
    let runs = split_at_each(code, is_blank).filter(|(_, run)| !run.is_empty());
    runs.map(|(at, run)| (run, span(0, line_start + at..line_start + at + run.len()))).collect()
}

fn line<'a>(tokens: &[Token<'a>]) -> Parsed<Line<'a>> {
    let (number, place) = tokens[0];
    if number.parse::<f64>().is_err() {
        return fail(place, format!("expected a weight, found `{number}`"), EXAMPLE);
    }
    let weight = read_weight(number, place)?;
    let (mother, daughters) = match tokens[1..] {
        [] => return fail(place, "a mother must follow this weight", EXAMPLE),
        [mother, ("->", _), ref daughters @ ..] | [mother, ref daughters @ ..] => {
            (mother, daughters.to_vec())
        }
    };
    let span = Span { end: tokens[tokens.len() - 1].1.end, ..place };
    Ok(Line { weight, mother, daughters, span })
}

fn category(vocabulary: &mut Vocabulary, (name, span): Token) -> (TypeId, Description) {
    let ty = vocabulary.intern_type(Kind::Category, &nfc(name));
    let equation = Equation { path: Path::new(), value: Value::Type(ty), span };
    (ty, Description { equations: [equation].into(), span })
}

/// A symbol is a word unless it has a rule. The weights of one mother's rules are relative odds.
fn add_rules(grammar: &mut Grammar, lines: &[Line], diagnostics: &mut Vec<Diagnostic>) {
    let Grammar { vocabulary, rules, .. } = grammar;
    let mut totals = FxHashMap::<TypeId, f64>::default();
    for line in lines {
        let total = totals.entry(category(vocabulary, line.mother).0).or_default();
        if total.is_finite() && (*total + line.weight).is_infinite() {
            diagnostics.push(Diagnostic::error(line.span, "the weights are too large to add up"));
        }
        *total += line.weight;
    }
    let mut seen = FxHashMap::default();
    for line in lines {
        let (ty, mother) = category(vocabulary, line.mother);
        let share = if line.weight == 0.0 { 0.0 } else { line.weight / totals[&ty] };
        let names: Vec<_> = line.daughters.iter().map(|(name, _)| nfc(name)).collect();
        let number = *seen.entry((ty, names)).or_insert(rules.len());
        if let Some(first) = rules.get_mut(number) {
            first.probability = first.probability.map(|earlier| earlier + share);
            let message = "this rule is repeated, and counts once with the sum of its weights";
            let warning = Diagnostic::warning(line.span, message);
            diagnostics.push(warning.related(first.span, "it first stands here"));
            continue;
        }
        let daughter = |&(name, span): &Token| {
            let content = match vocabulary.find_type(Kind::Category, &nfc(name)) {
                Some(_) => Content::Category(category(vocabulary, (name, span)).1),
                None => Content::Word(vocabulary.intern_type(Kind::String, &nfc(name))),
            };
            Daughter::plain(content, span)
        };
        rules.push(Rule {
            mother,
            daughters: line.daughters.iter().map(daughter).collect(),
            ordered: true,
            probability: Some(share),
            span: line.span,
            ..Rule::default()
        });
    }
}
