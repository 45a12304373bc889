//! Reads the faults off a parse that has some, and puts them into words.

use idlp_explain::{Fault, Finding, GUESS, Repair, abridged, words};
use idlp_forest::Derivation;
use idlp_fs::{Clash, Feature, Node, Structure, TypeId, Unifier};
use idlp_grammar::{PredicateId, Rule, Slot, Span, Symbol, Tables};

use super::{Faults, Spans, missing, signs};
use crate::Parse;
use crate::application::{MAX_CLASHES, blamed};
use crate::resolve::{Branch, replay, restrict};
use crate::suspension::{finally, holds};
use crate::view::Snapshot;

struct Reader<'a> {
    parse: &'a Parse,
    tables: &'a Tables,
    derivation: &'a Derivation,
    tokens: &'a [String],
    tree: &'a [Branch],
    unifier: Unifier,
    findings: Vec<Finding>,
    /// That of the clashes between signs.
    strain: usize,
}

/// `sound` has the spans of the constituents that need no fault. The result is `None` if the
/// faults do not show in the finished tree. Without `sound` the tree is a word, and needs no start.
pub(super) fn read(
    parse: &Parse,
    derivation: &Derivation,
    tokens: &[String],
    faults: Faults,
    sound: Option<&Spans>,
) -> Option<Repair> {
    let mut unifier = Unifier::new(parse.signature.clone());
    let (tables, start) = (&*parse.tables, unifier.bare_node(TypeId::TOP));
    // The start category could hide a value that an FCR objects to, so it comes last.
    let tree = replay(tables, derivation, &mut unifier, start, usize::MAX).ok()?;
    let mut violations = restrict(tables, &tree, &mut unifier).ok()?;
    let whole = &parse.snapshot(derivation.nodes[0].node).structure;
    let starts = tables.starts.iter().enumerate().filter(|_| sound.is_some());
    let starts =
        starts.map(|(index, &start)| (index, start_clashes(tables, start, whole, &mut unifier)));
    let nearest = starts.min_by_key(|(_, clashes)| clashes.len());
    if let Some((index, _)) = nearest {
        let start = unifier.load_root(tables.symbols.structure(tables.starts[index]));
        unifier.unify_leniently(tree[0].value, start, usize::MAX).ok()?;
    }
    if violations.is_empty() {
        violations = restrict(tables, &tree, &mut unifier).ok()?;
    }
    let mut reader = Reader {
        parse,
        tables: &parse.tables,
        derivation,
        tokens,
        tree: &tree,
        unifier,
        findings: Vec::new(),
        strain: 0,
    };
    if tables.morphology.is_some() && faults.count > 0 && reader.exploits_a_clash() {
        return None;
    }
    for (index, branch) in tree.iter().enumerate().rev() {
        let Some(rule) = branch.rule.map(|rule| &parse.tables[rule]) else { continue };
        branch.children.clone().for_each(|child| reader.daughter(rule, index, child));
        if faults.has(Fault::Precedence) || faults.has(Fault::Condition) {
            reader.precedence(rule, index);
            reader.conditions(rule, index);
        }
    }
    if let Some((index, clashes)) = nearest {
        reader.root(index, clashes);
    }
    if let Some(violation) =
        violations.iter().max_by_key(|v| v.category).filter(|_| faults.has(Fault::Restriction))
    {
        reader.restriction(violation.category, violation.restriction, violation.clash.as_ref());
    }
    let strain = reader.strain + reader.strain(faults, sound.unwrap_or(&Spans::default()));
    let enough = reader.findings.len() >= faults.count.into();
    enough.then_some(Repair { findings: reader.findings, strain })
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
    fn report(&mut self, fault: Fault, message: String, places: impl IntoIterator<Item = Span>) {
        let mut places: Vec<_> = places.into_iter().collect();
        places.dedup();
        self.findings.push(Finding { fault, message, places });
    }

    fn snapshot(&self, application: usize) -> &'a Snapshot {
        self.parse.snapshot(self.derivation.nodes[application].node)
    }

    fn span(&self, branch: usize) -> std::ops::Range<usize> {
        let edge =
            self.parse.edges[self.derivation.nodes[self.tree[branch].application].node.0 as usize];
        edge.start as usize..edge.end as usize
    }

    fn words(&self, branch: usize) -> String {
        match self.span(branch) {
            span if span.is_empty() => format!("the empty {}", self.name(branch)),
            span => match self.tree[branch]
                .rule
                .and_then(|id| signs::name(self.tables, &self.tables[id]))
            {
                Some(name) => format!("{} ({name})", words(&self.tokens[span])),
                None => words(&self.tokens[span]),
            },
        }
    }

    fn text(&self, structure: &Structure) -> String {
        match self.tables.morphology {
            Some(_) => self.value(structure.type_at(structure.root(0))),
            None => abridged(structure.text(&self.unifier.signature)),
        }
    }

    /// A category without its features, if it has a name.
    fn name(&self, branch: usize) -> String {
        let text = self.text(&self.snapshot(self.tree[branch].application).structure);
        text.split(['[', '/']).next().filter(|name| !name.is_empty()).unwrap_or("phrase").to_owned()
    }

    fn value(&self, ty: TypeId) -> String {
        match ty {
            TypeId::RECORD => "a structure".to_owned(),
            _ => self.unifier.signature.type_name(ty),
        }
    }

    /// The path and the two values.
    fn describe(&self, Clash { path, left, right }: &Clash) -> [String; 3] {
        let vocabulary = self.unifier.signature.vocabulary();
        if self.tables.morphology.is_some() {
            return signs::describe(&self.unifier.signature, path, [*left, *right]);
        }
        let name = |&feature| {
            if feature == Feature::SLASH { "the slash" } else { vocabulary.feature_name(feature) }
        };
        let names: Vec<_> =
            path.iter().filter(|&&feature| feature != Feature::NAME).map(name).collect();
        let value = |ty| match (path.last(), ty) {
            (Some(&Feature::SLASH), TypeId::MINUS) => "absent".to_owned(),
            (Some(&Feature::SLASH), _) => "present".to_owned(),
            (Some(&f), TypeId::PLUS | TypeId::MINUS) if vocabulary.prints_as_number(f) => {
                u8::from(ty == TypeId::PLUS).to_string()
            }
            _ => self.value(ty),
        };
        [names.join("."), value(*left), value(*right)]
    }

    /// The clashes that these daughters meet when they fill their slots of a frame in turn.
    fn clashes(&mut self, rule: &Rule, frame: &Structure, daughters: &[usize]) -> Vec<Clash> {
        let daughters = daughters.iter().map(|&child| &self.tree[child]);
        let daughters: Vec<_> = daughters
            .map(|child| (child.slot, &self.snapshot(child.application).structure))
            .collect();
        self.unifier.probe(|unifier| {
            let frame = unifier.load_roots(frame);
            for (slot, structure) in daughters {
                let Ok(slot) = rule.slots[slot].instantiate(unifier, &self.tables.symbols, &frame)
                else {
                    return Vec::new();
                };
                let daughter = unifier.load_root(structure);
                // Too many clashes are clashes still.
                let _ = unifier.unify_leniently(slot, daughter, MAX_CLASHES);
            }
            unifier.clashes()
        })
    }

    /// A feature that has clashed is ignored further up, where a rule may then take a sign for
    /// what the rule that made it denies.
    fn exploits_a_clash(&mut self) -> bool {
        self.tree.iter().skip(1).any(|branch| {
            let is_faulty = self.snapshot(branch.application).is_faulty;
            branch.rule.filter(|_| is_faulty).is_some_and(|rule| {
                self.unifier.probe(|unifier| {
                    let mother = self.tables.symbols.structure(self.tables[rule].mother);
                    let mother = unifier.load_root(mother);
                    unifier.unify(branch.value, mother).is_err()
                })
            })
        })
    }

    /// What went wrong in the step that added a daughter.
    fn daughter(&mut self, rule: &'a Rule, mother: usize, child: usize) {
        let branch = &self.tree[child];
        if self.snapshot(branch.application).is_ghost {
            return self.missing(rule, mother, child);
        }
        let pristine = rule.frame(&self.tables.symbols);
        let frame = self.derivation.nodes[branch.step]
            .left
            .map_or(pristine, |left| &self.snapshot(left).structure);
        let (first, mut blamed_features) = (self.tree[mother].children.start, Vec::new());
        let named =
            signs::name(self.tables, rule).map_or(String::new(), |name| format!(" `{name}`"));
        for clash in self.clashes(rule, frame, &[child]) {
            if blamed_features.contains(&blamed(&clash.path)) {
                continue;
            }
            blamed_features.push(blamed(&clash.path));
            if self.tables.morphology.is_some() {
                self.strain += signs::strain(&self.unifier.signature, &clash);
            }
            let [path, wanted, found] = self.describe(&clash);
            let places = [rule.span].into_iter().chain(self.origin(rule, branch.slot, &clash.path));
            let mut recurs = |daughters: &[usize]| {
                self.clashes(rule, pristine, daughters).iter().any(|c| c.path == clash.path)
            };
            if recurs(&[child]) {
                let message = format!(
                    "{path} is {found} in {}, but {wanted} is required by the rule{named}",
                    self.words(child)
                );
                self.report(Fault::Requirement, message, places);
            } else {
                let sister = (first..child).find(|&sister| recurs(&[sister, child]));
                // The sister may have the value under another path.
                let reversed = sister
                    .map(|sister| self.clashes(rule, pristine, &[child, sister]))
                    .unwrap_or_default();
                let same = reversed
                    .iter()
                    .find(|other| (other.left, other.right) == (clash.right, clash.left));
                let first_path = same.map_or(path.clone(), |clash| self.describe(clash)[0].clone());
                let found = if first_path == path { found } else { format!("{path} is {found}") };
                let before =
                    || words(&self.tokens[self.span(mother).start..self.span(child).start]);
                let (sister, own) =
                    (sister.map_or_else(before, |sister| self.words(sister)), self.words(child));
                let message = format!(
                    "{first_path} is {wanted} in {sister} but {found} in {own}; agreement is required by the rule{named}"
                );
                self.report(Fault::Agreement, message, places);
            }
        }
    }

    /// The statement that put this path into a daughter, if it is not the rule itself.
    fn origin(&self, rule: &Rule, slot: usize, path: &[Feature]) -> Option<Span> {
        let daughter =
            &self.tables.model.rules[rule.source].daughters[usize::from(rule.slots[slot].daughter)];
        let equations = daughter.category()?.equations.iter();
        let spans: Vec<_> = equations
            .filter(|e| !e.path.is_empty() && path.starts_with(&e.path))
            .map(|e| e.span)
            .collect();
        let is_own = |span: &Span| {
            span.file == rule.span.file && (rule.span.start..rule.span.end).contains(&span.start)
        };
        spans.last().copied().filter(|span| !is_own(span))
    }

    fn missing(&mut self, rule: &Rule, mother: usize, child: usize) {
        let (slot, position) = (self.tree[child].slot, self.span(child).start);
        let wanted = self.text(self.tables.symbols.structure(rule.slots[slot].symbol));
        let place = match position.checked_sub(1) {
            Some(before) if position > self.span(mother).start => {
                format!("after {}", words(&self.tokens[before..position]))
            }
            _ => "at its start".to_owned(),
        };
        let message = format!(
            "the {} {} lacks {wanted} {place}, which is required by the rule",
            self.name(mother),
            self.words(mother)
        );
        self.report(missing(self.tables, rule, slot), message, [rule.span]);
    }

    fn holds(&mut self, predicate: PredicateId, node: Node) -> bool {
        let predicates = &self.tables.predicates;
        finally(&holds(predicates, predicate, node), &mut self.unifier, predicates)
    }

    fn predicate(&self, predicate: PredicateId) -> String {
        self.text(self.tables.predicates.structure(predicate))
    }

    /// Reports each daughter that stands too late, once.
    fn precedence(&mut self, rule: &Rule, mother: usize) {
        let (tree, orderings) = (self.tree, &self.tables.orderings);
        for late in tree[mother].children.clone() {
            let early = tree[mother].children.start..late;
            let mut pairs = rule
                .lp_checks
                .iter()
                .flat_map(|check| early.clone().map(move |early| (check.ordering, early)));
            let Some((index, early)) = pairs.find(|&(index, early)| {
                let ordering = &orderings[index];
                self.holds(ordering.before, tree[late].value)
                    && self.holds(ordering.after, tree[early].value)
                    && ordering.scopes.iter().all(|&scope| self.holds(scope, tree[mother].value))
            }) else {
                continue;
            };
            let (before, after) =
                (self.predicate(orderings[index].before), self.predicate(orderings[index].after));
            let message = format!(
                "{} ({before}) must precede {} ({after}), by the LP statement",
                self.words(late),
                self.words(early)
            );
            let chain = std::iter::successors(Some(&orderings[index]), |ordering| {
                Some(&orderings[ordering.premise?])
            });
            self.report(Fault::Precedence, message, chain.map(|ordering| ordering.span));
        }
    }

    fn conditions(&mut self, rule: &Rule, mother: usize) {
        let tree = self.tree;
        for condition in &rule.conditions {
            let mut witnesses = Vec::new();
            for &literal in condition.formula.literals() {
                let witness = tree[mother]
                    .children
                    .clone()
                    .find(|&child| self.holds(literal, tree[child].value));
                witnesses.extend(
                    (!witnesses.contains(&(literal, witness))).then_some((literal, witness)),
                );
            }
            let is_witnessed = |literal: &_| {
                Some(witnesses.iter().any(|(l, child)| l == literal && child.is_some()))
            };
            if condition.formula.evaluate(&is_witnessed) != Some(false) {
                continue;
            }
            witnesses.sort_by_key(|(_, witness)| witness.is_none());
            let facts = witnesses.iter().map(|&(literal, witness)| match witness {
                Some(child) => format!("{} is {}", self.words(child), self.predicate(literal)),
                None => {
                    format!("no daughter of {} is {}", self.name(mother), self.predicate(literal))
                }
            });
            let message =
                format!("{}, against the `where` formula", facts.collect::<Vec<_>>().join(" and "));
            self.report(Fault::Condition, message, [condition.span]);
        }
    }

    /// A gap is a guess, and so is a fault in words that make a good phrase without it.
    fn strain(&self, faults: Faults, sound: &Spans) -> usize {
        let (mut has_gap, mut spoils) = (false, false);
        for (index, branch) in self.tree.iter().enumerate() {
            let Some(rule) = branch.rule.map(|rule| &self.tables[rule]) else { continue };
            let span = self.span(index);
            let could_be_empty = |child: &Branch| {
                self.tables.boundaries.nullable.contains(rule.slots[child.slot].symbol)
            };
            let mut ghosts = self.tree[branch.children.clone()]
                .iter()
                .filter(|child| self.snapshot(child.application).is_ghost);
            // A verb without its object may pass for a phrase with a gap.
            let is_suspect = match faults.has(Fault::MissingPhrase) {
                true => ghosts.clone().next().is_some() && span.len() == self.tokens.len(),
                false => self.snapshot(branch.application).is_faulty,
            };
            has_gap |= span.is_empty() || ghosts.any(could_be_empty);
            spoils |= is_suspect && sound.contains(&(span.start, span.end));
        }
        let guesses =
            usize::from(has_gap) + usize::from(faults.has(Fault::Start) && self.is_wrapped());
        guesses * GUESS + usize::from(spoils) * GUESS / 3 + self.tree.len().min(GUESS / 10)
    }

    /// Whether a rule makes the start category out of one like the whole, which is then at fault
    /// for its features rather than its name.
    fn is_wrapped(&self) -> bool {
        let (tables, whole) = (self.tables, &self.snapshot(0).structure);
        tables
            .rules
            .iter()
            .filter(|rule| tables.boundaries.fills(rule.mother).contains(&tables.start))
            .any(|rule| {
                let is_alike = |slot: &Slot| {
                    self.unifier.signature.compatible(
                        tables.symbols.type_of(slot.symbol),
                        whole.type_at(whole.root(0)),
                    )
                };
                matches!(&*rule.slots, [slot] if is_alike(slot))
            })
    }

    fn root(&mut self, index: usize, clashes: Vec<Clash>) {
        let (start, whole) =
            (self.tables.symbols.structure(self.tables.starts[index]), &self.snapshot(0).structure);
        let root = signs::root(self.tables, index);
        let (place, source) = match &self.tables.model.start {
            Some(start) => root
                .as_ref()
                .map_or((start.span, "the start category"), |(span, name)| (*span, name)),
            None => (
                self.tables.rules[0].span,
                "the start category, which is the mother of the first rule",
            ),
        };
        for clash in clashes {
            let [path, wanted, found] = self.describe(&clash);
            if path.is_empty() {
                let message = format!(
                    "the whole sentence is {}, but {} is required by {source}",
                    self.text(whole),
                    self.text(start)
                );
                self.report(Fault::Start, message, [place]);
            } else {
                let message = format!(
                    "{path} is {found} in {}, but {wanted} is required by {source}",
                    self.words(0)
                );
                self.report(Fault::Requirement, message, [place]);
            }
        }
    }

    fn restriction(&mut self, branch: usize, restriction: usize, clash: Option<&Clash>) {
        let fcr = &self.tables.restrictions[restriction];
        let subject = format!("{} is {} here", self.words(branch), self.predicate(fcr.condition));
        let message = match clash.map(|clash| self.describe(clash)) {
            Some([path, found, wanted]) if !path.is_empty() => {
                format!("{subject}, and its {path} is {found}, but {wanted} is required by the FCR")
            }
            _ => format!("{subject}, which is ruled out by the FCR"),
        };
        self.report(Fault::Restriction, message, [fcr.span]);
    }
}
