//! Metarules, under finite closure (Thompson 1982): in any order, but each at most once in a chain.

pub mod application;

use idlp_grammar::model::{History, Mark, Metarule};
use idlp_source::Diagnostic;
use rustc_hash::FxHashMap;

use self::application::{Application, Compiled};
use crate::expander::{Case, Expander};
use crate::keys::{self, Key};
use crate::limits::{Error, Result};
use crate::schema::MOTHER;

/// The most derived rules. One that different sets of metarules give counts for each set.
const MAX_DERIVED: usize = 20_000;

struct Entry {
    case: Case,
    /// The metarules that derived it, sorted.
    chain: Vec<usize>,
    /// An earlier entry is written alike. This one is kept only because other metarules may apply to it.
    is_duplicate: bool,
}

struct Closure<'a> {
    metarules: Vec<Compiled<'a>>,
    /// The written rules, and then the derived ones.
    entries: Vec<Entry>,
    max_entries: usize,
    by_key: FxHashMap<Key, Vec<usize>>,
}

/// The rules, followed by all that derive from them.
pub fn finite_closure(expander: &mut Expander, rules: Vec<Case>) -> Result<Vec<Case>> {
    let metarules = expander.gpsg.metarules.iter().map(|each| Compiled::new(expander, each));
    let metarules = metarules.collect::<Result<Vec<_>>>()?;
    if metarules.is_empty() {
        return Ok(rules);
    }
    let (mut entries, mut by_key) = (Vec::new(), FxHashMap::<_, Vec<_>>::default());
    for case in rules {
        if !case.schema.rule.ordered {
            by_key.entry(keys::of_schema(&case.schema)).or_default().push(entries.len());
        }
        entries.push(Entry { case, chain: Vec::new(), is_duplicate: false });
    }
    let mut closure =
        Closure { metarules, max_entries: entries.len() + MAX_DERIVED, entries, by_key };
    // Breadth first, so that a rule's history is its shortest one.
    let mut next = 0;
    while next < closure.entries.len() {
        for index in 0..closure.metarules.len() {
            closure
                .apply(expander, index, next)
                .map_err(|error| closure.blame(error, index, next))?;
        }
        next += 1;
    }
    for Compiled { metarule, .. } in closure.metarules.iter().filter(|each| each.matches == 0) {
        expander.report.unmatched_metarules.push((metarule.name.clone(), metarule.span));
    }
    Ok(closure.entries.into_iter().filter(|e| !e.is_duplicate).map(|e| e.case).collect())
}

impl Closure<'_> {
    fn apply(&mut self, expander: &mut Expander, index: usize, entry: usize) -> Result<()> {
        let (Entry { case, chain, .. }, pattern) =
            (&self.entries[entry], &self.metarules[index].pattern);
        let mut categories = case.schema.members.iter().filter_map(|member| member.category());
        let is_coordination = categories.any(|category| category.has(Mark::Conjunct));
        if case.schema.rule.ordered
            || is_coordination
            || chain.contains(&index)
            || !pattern.may_match(expander, case)
        {
            return Ok(());
        }
        let mut chain = [&chain[..], &[index]].concat();
        chain.sort_unstable();
        for source in expander.split_for(case.clone(), &pattern.tests)? {
            for matched in self.metarules[index].pattern.matches(expander, &source)? {
                let compiled = &mut self.metarules[index];
                let found = Application::new(expander, compiled, &source.schema, &matched)?;
                let Some(application) = found else { continue };
                let (metarule, results) = (compiled.metarule, application.results(expander));
                compiled.matches += 1;
                let results = results?;
                if results.is_none() && !compiled.has_warned {
                    compiled.has_warned = true;
                    expander.report.warnings.push(contradiction(metarule, &source));
                }
                for mut result in results.into_iter().flatten() {
                    record_history(expander, &mut result, &source, metarule);
                    self.add(result, &chain)?;
                }
            }
        }
        Ok(())
    }

    fn add(&mut self, case: Case, chain: &[usize]) -> Result<()> {
        let alike = self.by_key.entry(keys::of_schema(&case.schema)).or_default();
        // If part of this chain gave the same rule, all that can follow has been or will be derived.
        if alike.iter().any(|&other| self.entries[other].chain.iter().all(|m| chain.contains(m))) {
            return Ok(());
        }
        if self.entries.len() == self.max_entries {
            return Err(Error::Limit(format!("{MAX_DERIVED} derived rules")));
        }
        alike.push(self.entries.len());
        self.entries.push(Entry { case, chain: chain.to_vec(), is_duplicate: alike.len() > 1 });
        Ok(())
    }

    /// Names the current metarule and all that have matched, the busiest first.
    fn blame(&self, error: Error, current: usize, entry: usize) -> Error {
        let all = self.metarules.iter().enumerate();
        let mut busy: Vec<_> =
            all.filter(|(at, each)| *at == current || each.matches > 0).collect();
        busy.sort_by_key(|(_, each)| std::cmp::Reverse(each.matches));
        let names: Vec<_> =
            busy.iter().map(|(_, each)| format!("`{}`", each.metarule.name)).collect();
        let plural = if names.len() > 1 { "s" } else { "" };
        let culprit = format!("the metarule{plural} {}", names.join(", "));
        error.blame(&culprit, busy[0].1.metarule.span, self.entries[entry].case.schema.rule.span)
    }
}

fn contradiction(Metarule { name, span, .. }: &Metarule, source: &Case) -> Diagnostic {
    let text = format!("the metarule `{name}` matches a rule, but its result contradicts itself");
    Diagnostic::warning(*span, text)
        .related(source.schema.rule.span, "nothing is derived from this rule")
        .help("if the old type fixes a value or lacks a feature, name another type in the result")
}

/// Also labels the rule, as in `vp+passive`. A source without a label lends its mother's name.
fn record_history(expander: &Expander, derived: &mut Case, source: &Case, metarule: &Metarule) {
    let (signature, rule) = (expander.signature(), &mut derived.schema.rule);
    let named = source.type_at(MOTHER).filter(|&ty| signature.is_declared(ty) && !ty.is_built_in());
    let stem = rule.label.as_deref().or(named.map(|ty| signature.vocabulary().type_name(ty)));
    rule.label = Some(format!("{}+{}", stem.unwrap_or("rule"), metarule.name));
    let empty = || Box::new(History { source: source.schema.source, metarules: Vec::new() });
    rule.history.get_or_insert_with(empty).metarules.push((metarule.name.clone(), metarule.span));
}
