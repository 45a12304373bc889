//! Reads the faults off a parse that has some, and weighs how far-fetched it is.

mod clashes;
mod constraints;
mod domains;
mod gaps;
mod guesswork;
mod sources;

use idlp_explain::{Fault, Finding, Repair, Site, words_in};
use idlp_forest::{Derivation, NodeId};
use idlp_fs::{Clash, Structure, TypeId, Unifier};
use idlp_grammar::{Rule, Symbol, Tables};
use idlp_source::Span;
use rustc_hash::FxHashSet;

use super::budget::{Faults, INSERTED, MAX_CLASHES};
use super::context::Context;
use super::wording::Wording;
use crate::parse::Parse;
use crate::resolve::{Branch, replay, settle_tree};
use crate::snapshot::Snapshot;

struct Reader<'a> {
    parse: &'a Parse,
    tables: &'a Tables,
    derivation: &'a Derivation,
    tokens: &'a [String],
    wording: &'a dyn Wording,
    context: &'a Context<'a>,
    tree: &'a [Branch],
    unifier: Unifier,
    findings: Vec<Finding>,
    /// The findings of a phrase that should have a gap.
    gapless: Vec<usize>,
    /// How far-fetched the faults are, beyond their kinds.
    cost: usize,
}

/// `as_root` has the faults of the tree under a start category, if it is to stand under one. The
/// result is `None` if the faults do not show in the finished tree.
pub(super) fn read(
    parse: &Parse,
    derivation: &Derivation,
    as_root: Option<Faults>,
    context: &Context,
) -> Option<Repair> {
    let (faults, Context { tokens, wording, .. }) = (as_root.unwrap_or_default(), context);
    let mut unifier = Unifier::new(parse.signature.clone());
    let (tables, start) = (&*parse.tables, unifier.bare_node(TypeId::TOP));
    // The start category could hide a value that an FCR objects to, so it comes last.
    let tree = replay(tables, derivation, &parse.refined, &mut unifier, start, usize::MAX).ok()?;
    let mut violations = settle_tree(tables, &tree, &mut unifier).ok()?.fcrs;
    let whole = &parse.snapshot(derivation.nodes[0].node).structure;
    let starts = tables.starts.iter().enumerate().filter(|_| as_root.is_some());
    let starts =
        starts.map(|(index, &start)| (index, start_clashes(tables, start, whole, &mut unifier)));
    let nearest = starts.min_by_key(|(_, clashes)| clashes.len());
    if let Some((index, _)) = nearest {
        let start = unifier.load_root(tables.symbols.structure(tables.starts[index]));
        unifier.unify_leniently(tree[0].value, start, usize::MAX).ok()?;
    }
    let settled = settle_tree(tables, &tree, &mut unifier).ok()?;
    if violations.is_empty() {
        violations = settled.fcrs;
    }
    let mut reader = Reader {
        parse,
        tables,
        derivation,
        tokens,
        wording: *wording,
        context,
        tree: &tree,
        unifier,
        findings: Vec::new(),
        gapless: Vec::new(),
        cost: 0,
    };
    if !wording.trusts_ignored_features() && faults.count > 0 && reader.exploits_a_clash() {
        return None;
    }
    for (index, branch) in tree.iter().enumerate().rev() {
        let Some(rule) = reader.rule(index) else { continue };
        for child in branch.children.clone() {
            reader.daughter(rule, index, child);
        }
        if faults.has(Fault::Precedence) || faults.has(Fault::Condition) {
            match &rule.domain {
                Some(checks) => reader.domain(checks, index),
                None => reader.precedence(rule, index),
            }
            reader.conditions(rule, index);
        }
        if [Fault::Precedence, Fault::Condition, Fault::Fcr].iter().any(|&fault| faults.has(fault))
        {
            reader.specifications(rule, index);
        }
    }
    if let Some((index, clashes)) = nearest {
        reader.root(index, clashes);
    }
    if let Some(violation) =
        violations.iter().max_by_key(|v| v.category).filter(|_| faults.has(Fault::Fcr))
    {
        reader.restriction(violation.category, violation.restriction, violation.clash.as_ref());
    }
    // A value that all conjuncts share has been reported of their mother.
    let unexplained = usize::from(faults.count).saturating_sub(reader.findings.len());
    for unlike in settled.conjuncts.iter().take(unexplained) {
        reader.conjunct(unlike);
    }
    let cost = reader.cost + reader.guesswork(faults);
    let enough = reader.findings.len() >= faults.count.into();
    reader.merge_islands();
    // Elements that are out of order in a liberated phrase are so in its mother too.
    let mut seen = FxHashSet::default();
    let is_new = |each: &Finding| seen.insert((each.message.clone(), each.places.clone()));
    if tables.liberation.is_some() {
        reader.findings.retain(is_new);
    }
    enough.then_some(Repair { findings: reader.findings, cost })
}

fn start_clashes(
    tables: &Tables,
    start: Symbol,
    whole: &Structure,
    unifier: &mut Unifier,
) -> Vec<Clash> {
    unifier.probe(|unifier| {
        let (start, whole) =
            (unifier.load_root(tables.symbols.structure(start)), unifier.load_root(whole));
        // Too many clashes are clashes still.
        let _ = unifier.unify_leniently(start, whole, MAX_CLASHES);
        unifier.clashes()
    })
}

impl<'a> Reader<'a> {
    fn report(
        &mut self,
        fault: Fault,
        message: String,
        places: impl IntoIterator<Item = Span>,
    ) -> &mut Finding {
        let mut places: Vec<_> = places.into_iter().collect();
        places.dedup();
        let index = self.findings.len();
        self.findings.push(Finding::new(fault, message, places));
        &mut self.findings[index]
    }

    fn rule(&self, branch: usize) -> Option<&'a Rule> {
        self.tree[branch].rule.map(|rule| &self.tables[rule])
    }

    fn mother(&self, child: usize) -> Option<usize> {
        self.tree[..child].iter().rposition(|branch| branch.children.contains(&child))
    }

    fn is_entry(&self, branch: usize) -> bool {
        self.rule(branch).is_some_and(|rule| rule.is_lexical(&self.tables.symbols))
    }

    fn site(&self, child: usize) -> Option<Site> {
        let mother = self.mother(child)?;
        let rule = self.rule(mother)?;
        let daughter = rule.slots[self.tree[child].slot].daughter.into();
        let (phrase, words) = (self.span(mother), self.span(child));
        Some(Site { rule: rule.source, daughter, phrase, words })
    }

    fn snapshot(&self, application: usize) -> &'a Snapshot {
        self.parse.snapshot(self.derivation.nodes[application].node)
    }

    fn structure(&self, branch: usize) -> &'a Structure {
        &self.snapshot(self.tree[branch].application).structure
    }

    fn is_inserted(&self, branch: &Branch) -> bool {
        self.snapshot(branch.application).cost == INSERTED
    }

    fn is_faulty(&self, branch: &Branch) -> bool {
        Faults::from(self.snapshot(branch.application).cost).count > 0
    }

    fn node(&self, branch: usize) -> NodeId {
        self.derivation.nodes[self.tree[branch].application].node
    }

    fn span(&self, branch: usize) -> std::ops::Range<usize> {
        self.parse.span(self.node(branch))
    }

    fn words(&self, branch: usize) -> String {
        if self.span(branch).is_empty() {
            return format!("the empty {}", self.name(branch));
        }
        let words = words_in(self.tokens, self.parse.spans(self.node(branch)));
        match self.rule(branch).and_then(|rule| self.wording.rule_name(rule)) {
            Some(name) => format!("{words} ({name})"),
            None => words,
        }
    }

    fn text(&self, structure: &Structure) -> String {
        self.wording.category(&self.unifier.signature, structure)
    }

    /// A category without its features, if it has a name.
    fn name(&self, branch: usize) -> String {
        let name = self.structure(branch).name(&self.unifier.signature);
        if name.is_empty() { "phrase".to_owned() } else { name }
    }
}
