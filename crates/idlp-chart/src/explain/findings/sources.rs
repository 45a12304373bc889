//! Where a value in a clash came from. Its rival is put into a rule's frame, and whichever of the
//! rule and its daughters then objects has brought the value in.

use idlp_explain::{Source, Value};
use idlp_fs::{Clash, Feature, Node, Signature, Structure, TypeId};
use idlp_grammar::Rule;
use idlp_grammar::model::{self, Description, Equation};
use idlp_source::Span;

use super::Reader;

/// Who objects to the rival.
enum Objector {
    Rule,
    /// With the path of the value in it.
    Daughter(usize, Vec<Feature>),
}

pub(super) fn contains(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && (outer.start..outer.end).contains(&inner.start)
}

/// The last equation that gives a type at this path, or else on the way to it.
fn typing<'a>(category: &'a Description, path: &[Feature]) -> Option<&'a Equation> {
    use model::Value::{AnyOf, Not, Type};
    let equations = category.equations.iter();
    equations
        .filter(|e| path.starts_with(&e.path) && matches!(e.value, Type(_) | AnyOf(_) | Not(_)))
        .max_by_key(|e| e.path.len())
}

fn excludes(types: &Signature, value: &model::Value, rival: TypeId) -> bool {
    match value {
        model::Value::Type(ty) => !types.compatible(*ty, rival),
        model::Value::AnyOf(all) => all.iter().all(|&ty| !types.compatible(ty, rival)),
        model::Value::Not(all) => all.iter().any(|&ty| types.subsumes_type(ty, rival)),
        _ => false,
    }
}

/// Where a rule writes the value at a path of one of its categories, there or through a variable.
fn written(rule: &model::Rule, category: &Description, path: &[Feature]) -> Option<Span> {
    let mut candidates = vec![(category, path.to_vec())];
    for own in category.equations.iter().filter(|e| path.starts_with(&e.path)) {
        if !matches!(own.value, model::Value::Variable(_)) {
            continue;
        }
        for other in rule.categories() {
            for shared in other.equations.iter().filter(|e| e.value == own.value) {
                candidates.push((other, [&shared.path, &path[own.path.len()..]].concat()));
            }
        }
    }
    candidates.iter().find_map(|(category, path)| {
        typing(category, path).filter(|e| e.path.len() == path.len()).map(|e| e.span)
    })
}

impl<'a> Reader<'a> {
    pub(super) fn values(&self, clash: &Clash, [wanted, found]: [Option<Source>; 2]) -> [Value; 2] {
        let [_, left, right] = self.describe(clash);
        [(left, wanted), (right, found)].map(|(text, source)| Value {
            text,
            path: self.names(&clash.path),
            source,
        })
    }

    fn names(&self, path: &[Feature]) -> Vec<String> {
        let vocabulary = self.unifier.signature.vocabulary();
        path.iter().map(|&feature| vocabulary.feature_name(feature).to_owned()).collect()
    }

    /// The description of a slot, or of the mother.
    fn description(&self, rule: &Rule, slot: Option<usize>) -> Option<&'a Description> {
        let model = &self.tables.model.rules[rule.source];
        match slot {
            Some(slot) => model.daughters[usize::from(rule.slots[slot].daughter)].category(),
            None => Some(&model.mother),
        }
    }

    /// The statement that put this path into a daughter, if it is not the rule itself.
    pub(super) fn origin(&self, rule: &Rule, slot: usize, path: &[Feature]) -> Option<Span> {
        let equations = self.description(rule, Some(slot))?.equations.iter();
        let last = equations.rev().find(|e| !e.path.is_empty() && path.starts_with(&e.path))?;
        Some(last.span).filter(|&span| !contains(rule.span, span))
    }

    /// The source of what a daughter's slot wants in place of `rival`: its rule, or a sister.
    pub(super) fn source_beside(
        &mut self,
        mother: usize,
        child: usize,
        path: &[Feature],
        rival: TypeId,
    ) -> Option<Source> {
        match self.objector(mother, Some(child), path, rival)? {
            Objector::Rule => {
                let source = self.source(mother, Some(self.tree[child].slot), path)?;
                Some(Source { name: None, via: Vec::new(), ..source })
            }
            Objector::Daughter(sister, path) => self.source_below(sister, &path, rival),
        }
    }

    /// The source of a value that may also have come down to a phrase, along one path.
    pub(super) fn source_around(
        &mut self,
        mut branch: usize,
        path: &[Feature],
        rival: TypeId,
    ) -> Option<Source> {
        let mut source = self.source_below(branch, path, rival);
        while source.is_none() {
            let mother = self.mother(branch)?;
            source = match self.objector(mother, Some(branch), path, rival) {
                Some(Objector::Rule) => self.source(mother, Some(self.tree[branch].slot), path),
                Some(Objector::Daughter(sister, path)) => self.source_below(sister, &path, rival),
                None => None,
            };
            branch = mother;
        }
        source
    }

    /// The source of what a phrase has in place of `rival`.
    pub(super) fn source_below(
        &mut self,
        mut branch: usize,
        path: &[Feature],
        rival: TypeId,
    ) -> Option<Source> {
        let (mut path, mut principles) = (path.to_vec(), Vec::new());
        let mut source = loop {
            match self.objector(branch, None, &path, rival) {
                Some(Objector::Rule) => {
                    let own = self.source(branch, None, &path)?;
                    let Some(child) = self.narrowing_daughter(branch, &path) else { break own };
                    principles.extend(own.written);
                    branch = child;
                }
                Some(Objector::Daughter(child, below)) => {
                    principles.extend(self.origin(
                        self.rule(branch)?,
                        self.tree[child].slot,
                        &below,
                    ));
                    (branch, path) = (child, below);
                }
                None => break self.source_by_fcr(branch, &path, rival)?,
            }
        };
        source.via.extend(principles.into_iter().rev());
        Some(source)
    }

    /// A rule that says `not pas` objects to `pas`, but is not where the phrase's `fin` comes from.
    fn narrowing_daughter(&self, mother: usize, path: &[Feature]) -> Option<usize> {
        let value = |structure: &Structure| {
            structure.follow(structure.root(0), path).map(|place| structure.type_at(place))
        };
        let value_of = |at: usize| value(self.structure(at));
        let (rule, found) = (self.rule(mother)?, value_of(mother)?);
        if value(rule.frame(&self.tables.symbols))? == found {
            return None;
        }
        let mut daughters = self.tree[mother].children.clone();
        daughters.find(|&at| self.tree[at].rule.is_some() && value_of(at) == Some(found))
    }

    /// Puts the rival into the mother, or into the slot of the daughter `at`.
    fn objector(
        &mut self,
        mother: usize,
        at: Option<usize>,
        path: &[Feature],
        rival: TypeId,
    ) -> Option<Objector> {
        let (rule, symbols, tree) = (self.rule(mother)?, &self.tables.symbols, self.tree);
        let daughters: Vec<_> = (tree[mother].children.clone())
            .filter(|&child| Some(child) != at && tree[child].rule.is_some())
            .map(|child| (child, &self.snapshot(tree[child].application).structure))
            .collect();
        let model = &self.tables.model.rules[rule.source];
        let daughter = |child: usize| usize::from(rule.slots[tree[child].slot].daughter);
        self.unifier.probe(|unifier| {
            let frame = unifier.load_roots(rule.frame(symbols));
            let slot = |unifier: &mut _, child: usize| -> Option<Node> {
                rule.slots[tree[child].slot].instantiate(unifier, symbols, &frame).ok()
            };
            let root = at.map_or(Some(frame[0]), |child| slot(unifier, child))?;
            let node = unifier.descend_path(root, path);
            if node.and_then(|node| unifier.constrain(node, rival)).is_err() {
                return Some(Objector::Rule);
            }
            // The others go first, since they may be what links the suspect to the rival.
            let objectors = daughters.iter().filter_map(|&(suspect, structure)| {
                let clashes = unifier.probe(|unifier| {
                    let others = daughters.iter().filter(|(child, _)| *child != suspect);
                    for &(child, structure) in others.chain([&(suspect, structure)]) {
                        let (slot, found) = (slot(unifier, child)?, unifier.load_root(structure));
                        unifier.unify_leniently(slot, found, usize::MAX).ok()?;
                    }
                    Some(unifier.clashes())
                })?;
                let types = &unifier.signature;
                let clash = clashes.into_iter().find(|clash| {
                    let own = structure.follow(structure.root(0), &clash.path);
                    types.subsumes_type(rival, clash.left)
                        && own.is_some_and(|own| !types.compatible(structure.type_at(own), rival))
                })?;
                Some((suspect, clash.path))
            });
            // Of daughters that agree, the head is the source, or else one that is like a head.
            let (child, path) = objectors.min_by_key(|(child, own)| {
                (!model.daughters[daughter(*child)].head, own != path)
            })?;
            Some(Objector::Daughter(child, path))
        })
    }

    /// The rule of a branch, as the source of a value in its mother or in one of its slots.
    fn source(&self, branch: usize, slot: Option<usize>, path: &[Feature]) -> Option<Source> {
        let rule = self.rule(branch)?;
        let model = &self.tables.model.rules[rule.source];
        let (is_entry, words) = (self.is_entry(branch), self.words(branch));
        let mut name = if is_entry {
            format!("the entry for {words}")
        } else {
            format!("the rule that makes {words}")
        };
        let mut via = Vec::new();
        for (rule, span) in model.origin.iter().flat_map(|origin| &origin.rules) {
            let link = if via.is_empty() { ", by the lexical rule" } else { " and then" };
            name += &format!("{link} `{rule}`");
            via.push(*span);
        }
        // A chain of unary rules, such as inflection in a grammar of signs, leads down to one word.
        let only_child = |&at: &usize| {
            Some(&self.tree[at].children).filter(|all| all.len() == 1).map(|all| all.start)
        };
        let entry =
            std::iter::successors(only_child(&branch), only_child).find(|&at| self.is_entry(at));
        via.extend(entry.and_then(|at| self.rule(at)).map(|entry| entry.span));
        Some(Source {
            rule: Some(rule.source),
            statement: model.origin.as_ref().map_or(rule.span, |origin| origin.stem.span),
            is_entry,
            words: self.span(branch),
            path: self.names(path),
            written: written(model, self.description(rule, slot)?, path),
            via,
            name: Some(name),
        })
    }

    /// A value that neither a rule nor a daughter has may be the consequence of an FCR.
    pub(super) fn source_by_fcr(
        &mut self,
        top: usize,
        path: &[Feature],
        rival: TypeId,
    ) -> Option<Source> {
        let (tables, mut below, mut next) = (self.tables, vec![top], 0);
        while let Some(&branch) = below.get(next) {
            next += 1;
            for fcr in &tables.fcrs {
                let mut statements = tables.model.fcrs.iter().filter(|each| each.span == fcr.span);
                let consequence = statements.find_map(|each| each.consequence.as_ref());
                let equation = consequence.and_then(|consequence| typing(consequence, path));
                if let Some(equation) = equation.filter(|e| e.path.len() == path.len())
                    && excludes(&self.unifier.signature, &equation.value, rival)
                    && self.holds(fcr.condition, self.tree[branch].value)
                {
                    let source = self.source(branch, None, path)?;
                    let name = source.name.map(|name| format!("an FCR on {name}"));
                    return Some(Source { written: Some(equation.span), name, ..source });
                }
            }
            let children = self.tree[branch].children.clone();
            below.extend(children.filter(|&child| self.tree[child].rule.is_some()));
        }
        None
    }
}
