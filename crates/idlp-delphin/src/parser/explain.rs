//! Explanations for grammars of signs, whose categories are too large to print and go by the
//! names of their rules.

use std::collections::BTreeSet;
use std::ops::Range;

use idlp_chart::explain::{Allowed, Budget, Context, Wording, repairs, repairs_within, search};
use idlp_chart::{Chart, Edge, rule_of};
use idlp_explain::{Diagnosis, Fault, Finding, GUESS, MAX_FAULTS, Repair, cover, words};
use idlp_fs::{Clash, Feature, Signature, Structure, TypeId};
use idlp_grammar::{Rule, RuleId};
use idlp_source::Span;
use idlp_source::lattice::Lattice;
use idlp_store::{Exceeded, Limits};

use super::analysis::{Analysis, is_lexical};
use super::lexical::{LexicalRules, NoSyntax};
use super::packing::Guide;
use super::sieve::Sieve;
use crate::grammar::Grammar;
use crate::mapping::Tokens;

/// For each run. A unit of work on signs costs less than one on small categories.
const SEARCH_WORK: usize = 30_000_000;

/// Looks for clashes: within a word, with a root, between sisters, and last with any rule. It looks
/// for no missing daughter, since one would leave its mother open to anything.
pub fn diagnose(grammar: &Grammar, tokens: &[String], limits: &Limits) -> Diagnosis {
    let mut diagnosis = Diagnosis::default();
    let limits = &Limits { work: limits.work.or(Some(SEARCH_WORK)), ..limits.clone() };
    match grammar.tokens(&Lattice::sentence(tokens), limits) {
        Ok(mapped) => {
            diagnosis.cut_short = find_repairs(grammar, &mapped, limits, &mut diagnosis).err();
            to_input(&mut diagnosis, &mapped);
        }
        Err(halt) => diagnosis.cut_short = Some(halt.exceeded),
    }
    diagnosis
}

/// Gives all stretches of words the positions that they have in the input.
fn to_input(Diagnosis { repairs, cover, .. }: &mut Diagnosis, mapped: &Tokens) {
    for piece in cover {
        Range { start: piece.start, end: piece.end } = mapped.in_input(piece.start..piece.end);
    }
    for Finding { site, values, .. } in repairs.iter_mut().flat_map(|repair| &mut repair.findings) {
        let sources = values.iter_mut().flatten().filter_map(|value| value.source.as_mut());
        let sites = site.iter_mut().flat_map(|site| [&mut site.phrase, &mut site.words]);
        for words in sites.chain(sources.map(|source| &mut source.words)) {
            *words = mapped.in_input(words.clone());
        }
    }
}

fn fill(
    analysis: &Analysis,
    sieve: &Sieve,
    budget: Option<Budget>,
    limits: &Limits,
) -> (Chart, Result<(), Exceeded>) {
    let rules = LexicalRules { analysis, guide: &Guide::default(), sieve };
    search(&analysis.grammar.tables, budget, (&analysis.words, analysis.length), limits, rules)
}

fn sieve(analysis: &Analysis, limits: &Limits) -> Result<Sieve, Exceeded> {
    let Analysis { grammar, words, length, .. } = analysis;
    if !grammar.mapping.has_sieve() {
        return Ok(Sieve::default());
    }
    let rules = LexicalRules { analysis, guide: &Guide::default(), sieve: &Sieve::default() };
    let (chart, outcome) =
        search(&grammar.tables, None, (words, *length), limits, (rules, NoSyntax));
    outcome?;
    Sieve::new(analysis, &chart, limits)
}

fn find_repairs(
    grammar: &Grammar,
    mapped: &Tokens,
    limits: &Limits,
    diagnosis: &mut Diagnosis,
) -> Result<(), Exceeded> {
    let (analysis, tokens) = (Analysis::new(grammar, mapped)?, &mapped.forms());
    let sieve = &sieve(&analysis, limits)?;
    let (mut strict, outcome) = fill(&analysis, sieve, None, limits);
    let spelt = strict.constituents().filter(|(_, edge, _)| analysis.is_spelt(edge));
    let spans: Vec<_> =
        spelt.map(|(id, edge, _)| (edge.start as usize, edge.end as usize, id)).collect();
    diagnosis.cover = cover(tokens.len(), spans.iter().copied(), |&id| {
        let rule = rule_of(strict.store.first_step(id).label);
        rule.and_then(|id| grammar.tables[id].label.clone()).unwrap_or_default()
    });
    outcome?;
    let is_unspelt = |at: &usize| !spans.iter().any(|&(start, end, _)| (start..end).contains(at));
    if let Some(at) = (0..tokens.len()).find(is_unspelt) {
        diagnosis.repairs = misspellings(grammar, &tokens[at..=at], limits)?;
        return Ok(());
    }
    let context = &Context::new(tokens, &strict, |edge| analysis.is_spelt(edge), grammar);
    let is_root = |edge: &Edge| analysis.can_be_root(edge);
    let one_clash = Budget { faults: 1, allowed: Allowed::Clashes };
    let between_sisters = |faults| Budget { faults, allowed: Allowed::Agreement };
    diagnosis.repairs = repairs(&mut strict, one_clash, is_root, context)?;
    for (attempt, budget) in
        [between_sisters(1), one_clash, between_sisters(2)].into_iter().enumerate()
    {
        if attempt == 0 || diagnosis.has_only_guesses() {
            let (mut chart, outcome) = fill(&analysis, sieve, Some(budget), limits);
            outcome?;
            diagnosis.repairs.extend(repairs(&mut chart, budget, is_root, context)?);
        }
    }
    Ok(())
}

/// Why the affixes of a word do not fit its stem or each other.
fn misspellings(
    grammar: &Grammar,
    word: &[String],
    limits: &Limits,
) -> Result<Vec<Repair>, Exceeded> {
    let tokens = Tokens::plain(&Lattice::sentence(word));
    let analysis = Analysis::new(grammar, &tokens)?;
    let context = &Context::of_word(word, grammar);
    let is_whole = |edge: &Edge| is_lexical(edge) && analysis.is_spelt(edge);
    let only = |message| {
        let finding = Finding::new(Fault::Requirement, message, Vec::new());
        Ok(vec![Repair { findings: vec![finding], cost: 0 }])
    };
    let (strict, outcome) = fill(&analysis, &Sieve::default(), None, limits);
    outcome?;
    if strict.constituents().any(|(_, edge, _)| is_whole(edge)) {
        return only(format!(
            "each entry for {} is ruled out by its token, a chart dependency or a lexical filtering rule",
            words(word)
        ));
    }
    for faults in 1..=MAX_FAULTS {
        let budget = Budget { faults, allowed: Allowed::Clashes };
        let (chart, outcome) = fill(&analysis, &Sieve::default(), Some(budget), limits);
        outcome?;
        let spelt = chart.constituents().filter(|(_, edge, _)| is_whole(edge));
        let repairs =
            repairs_within(&chart, &spelt.map(|(id, ..)| id).collect::<Vec<_>>(), context);
        if !repairs.is_empty() {
            return Ok(repairs);
        }
    }
    only(misfit(grammar, word))
}

/// Names what a word would be made of, when too much of that clashes to single out a feature.
fn misfit(grammar: &Grammar, word: &[String]) -> String {
    const SHOWN: usize = 3;
    let Grammar { tables, morphology, .. } = grammar;
    let forms = morphology.analyse(&word[0]).ok();
    let stems = forms.iter().flatten().filter(|form| !form.entries.is_empty());
    let names = |rules: Vec<RuleId>| {
        let names: BTreeSet<_> =
            rules.into_iter().filter_map(|id| tables[id].label.as_deref()).collect();
        let more = (names.len() > SHOWN).then(|| "…".to_owned());
        let shown = names.iter().take(SHOWN).map(|name| format!("`{name}`"));
        shown.chain(more).collect::<Vec<_>>().join(", ")
    };
    let entries = names(stems.clone().flat_map(|form| form.entries.clone()).collect());
    let rules = names(stems.flat_map(|form| &form.next).map(|next| next.0).collect());
    if entries.is_empty() && grammar.mapping.maps_tokens() {
        return format!("no entry takes the token {}", words(word));
    }
    if rules.is_empty() {
        return format!("{} is only a part of an entry with several words", words(word));
    }
    format!("the affixes of {} ({rules}) do not fit its stem ({entries})", words(word))
}

impl Wording for Grammar {
    fn rule_name<'a>(&self, rule: &'a Rule) -> Option<&'a str> {
        rule.label.as_deref()
    }

    fn category(&self, types: &Signature, sign: &Structure) -> String {
        types.type_name(sign.type_at(sign.root(0)))
    }

    fn start(&self, index: usize) -> Option<(Span, String)> {
        let is_root = |span| span == self.signs.roots[index].span;
        let root = self.signs.instances.iter().find(|each| is_root(each.description.span))?;
        Some((root.span, format!("the root `{}`", root.name)))
    }

    fn clash(&self, types: &Signature, Clash { path, left, right }: &Clash) -> [String; 3] {
        let is = |list| [left, right].map(|&ty| types.subsumes_type(list, ty));
        let [left, right] = match (is(TypeId::NIL), is(TypeId::CONS)) {
            ([true, _], [_, true]) => ["empty", "non-empty"].map(str::to_owned),
            ([_, true], [true, _]) => ["non-empty", "empty"].map(str::to_owned),
            _ => [left, right].map(|&ty| types.type_name(ty)),
        };
        [if path.is_empty() { "the type".to_owned() } else { short_path(types, path) }, left, right]
    }

    /// The rule wants the left value and finds the right one. Atoms are mistaken most easily, and
    /// it is a guess that a sign takes what it has no place for.
    fn clash_cost(&self, types: &Signature, Clash { left, right, .. }: &Clash) -> usize {
        if types.subsumes_type(TypeId::CONS, *left) && types.subsumes_type(TypeId::NIL, *right) {
            return GUESS;
        }
        let is_complex = |&ty: &TypeId| types.has_features(ty) || !types.is_declared(ty);
        if is_complex(left) && is_complex(right) { GUESS / 2 } else { 0 }
    }

    fn trusts_ignored_features(&self) -> bool {
        false
    }
}

/// Of a long path, the lists that it leads through and its end: `…SUBJ.FIRST…HEAD.CASE`.
fn short_path(types: &Signature, path: &[Feature]) -> String {
    const SHOWN_WHOLE: usize = 4;
    let is_cell = |at: usize| matches!(path.get(at), Some(&(Feature::FIRST | Feature::REST)));
    let mut text = String::new();
    for (at, &feature) in path.iter().enumerate() {
        let is_after_gap = text.ends_with('…');
        if path.len() <= SHOWN_WHOLE || at + 2 >= path.len() || is_cell(at) || is_cell(at + 1) {
            if at > 0 && !is_after_gap {
                text.push('.');
            }
            text += types.vocabulary().feature_name(feature);
        } else if !is_after_gap {
            text.push('…');
        }
    }
    text
}
