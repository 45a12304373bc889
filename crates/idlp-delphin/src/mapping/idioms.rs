//! Idioms (Copestake et al. 2002): a word that has an idiomatic sense only must have its partners
//! among the relations of the sentence.

use idlp_fs::{Feature, Place, Signature, Structure, TypeId, Unifier};
use idlp_grammar::describe::Scope;
use idlp_source::{Parsed, fail};
use idlp_store::{Exceeded, Limits, Meter};

use super::keys::{Keys, members};
use crate::signs::{Signs, Status};
use crate::tdl::lower;

/// The list of relations, and that of handle constraints.
const LISTS: [(&str, &str); 2] = [("mrs-rels-list", "RELS LIST"), ("mrs-hcons-list", "HCONS LIST")];

/// A relation or handle constraint that a rule asks for.
struct Part {
    place: Place,
    /// An index of [`LISTS`].
    list: usize,
    /// It is an input, and no mere context.
    is_consumed: bool,
}

struct Rule {
    structure: Structure,
    parts: Vec<Part>,
}

pub(crate) struct Idioms {
    /// A sign that unifies with it has no idiom.
    plain: Option<Structure>,
    rules: Vec<Rule>,
    /// From the top of a sign.
    lists: [Vec<Feature>; 2],
    predicate: Feature,
}

/// Types and strings name the same predicates, with or without `_rel`.
fn name(signature: &Signature, ty: TypeId) -> String {
    let name = signature.text(ty).map_or_else(|| signature.type_name(ty), str::to_owned);
    name.strip_suffix("_rel").unwrap_or(&name).to_lowercase()
}

impl Idioms {
    pub(super) fn new(signs: &Signs, keys: &Keys, unifier: &mut Unifier) -> Parsed<Option<Self>> {
        let Some(span) = keys.config.span("idiom-rules") else { return Ok(None) };
        let [relations, constraints] = LISTS.map(|(key, usual)| keys.path_or(key, usual, span));
        let lists = [relations?, constraints?];
        let mut rules = Vec::new();
        for instance in signs.instances.iter().filter(|each| each.status == Status::Idiom) {
            let structure =
                Scope::standalone(unifier, &instance.description).map_err(|e| e.diagnostic)?;
            let mut parts = Vec::new();
            for (side, is_consumed) in [("INPUT", true), ("CONTEXT", false)] {
                let Ok(side) = keys.features(side, span) else { continue };
                for (list, path) in lists.iter().enumerate() {
                    let places = members(&structure, &[&side[..], path].concat());
                    parts.extend(places.into_iter().map(|place| Part { place, list, is_consumed }));
                }
            }
            rules.push(Rule { structure, parts });
        }
        let mut plain = None;
        if let Some((name, span)) = keys.config.word("non-idiom-root") {
            let mut roots = signs.instances.iter().filter(|each| each.status == Status::Other);
            let Some(root) = roots.rfind(|root| root.name == lower(name)) else {
                return fail(span, format!("the root `{name}` is not defined"), "");
            };
            plain = Some(Scope::standalone(unifier, &root.description).map_err(|e| e.diagnostic)?);
        }
        let semantics = keys.path_or("semantics-path", "SYNSEM LOCAL CONT", span)?;
        let lists = lists.map(|list| [&semantics[..], &list].concat());
        Ok(Some(Self { plain, rules, lists, predicate: keys.features("PRED", span)?[0] }))
    }

    /// Whether matches of the rules, no two with the same input, take up all idiomatic relations.
    pub fn allow(
        &self,
        sign: &Structure,
        unifier: &mut Unifier,
        limits: &Limits,
    ) -> Result<bool, Exceeded> {
        let is_plain = |plain| {
            unifier.probe(|unifier| {
                let (plain, sign) = (unifier.load_root(plain), unifier.load_root(sign));
                unifier.unify(plain, sign).is_ok()
            })
        };
        if self.plain.as_ref().is_some_and(is_plain) {
            return Ok(true);
        }
        let lists = self.lists.each_ref().map(|path| members(sign, path));
        let reading = Reading { sign, lists, signature: &unifier.signature, idioms: self };
        let idiomatic = reading.idiomatic();
        if idiomatic.is_empty() {
            return Ok(true);
        }
        let (mut meter, mut matches) = (Meter::new(limits), Vec::new());
        for rule in &self.rules {
            matches.extend(reading.matches(rule, &mut meter)?);
        }
        let mut stack = vec![Vec::new()];
        while let Some(taken) = stack.pop() {
            meter.spend(matches.len(), || 0)?;
            let Some(next) = idiomatic.iter().find(|&each| !taken.contains(each)) else {
                return Ok(true);
            };
            let is_free = |inputs: &&Vec<_>| inputs.iter().all(|input| !taken.contains(input));
            let options = matches.iter().filter(|inputs| inputs.contains(next)).filter(is_free);
            stack.extend(options.map(|inputs| [&taken[..], inputs].concat()));
        }
        Ok(false)
    }
}

/// Pairs of a rule's value and the sign's.
type Bindings = Vec<(Place, Place)>;

struct Reading<'a> {
    sign: &'a Structure,
    lists: [Vec<Place>; 2],
    signature: &'a Signature,
    idioms: &'a Idioms,
}

impl Reading<'_> {
    fn idiomatic(&self) -> Vec<Place> {
        let is_idiomatic = |relation: &Place| {
            self.sign.get(*relation, self.idioms.predicate).is_some_and(|predicate| {
                let name = name(self.signature, self.sign.type_at(predicate));
                name.ends_with("_i") || name.ends_with("-i")
            })
        };
        self.lists[0].iter().copied().filter(is_idiomatic).collect()
    }

    /// The inputs of each match.
    fn matches(&self, rule: &Rule, meter: &mut Meter) -> Result<Vec<Vec<Place>>, Exceeded> {
        let (mut matches, mut stack) = (Vec::new(), vec![(Vec::new(), Bindings::new())]);
        while let Some((chosen, bindings)) = stack.pop() {
            let Some(part) = rule.parts.get(chosen.len()) else {
                let inputs = chosen.into_iter().zip(&rule.parts).filter(|(_, p)| p.is_consumed);
                matches.push(inputs.map(|(place, _)| place).collect());
                continue;
            };
            meter.spend(self.lists[part.list].len(), || matches.len() * 100)?;
            for &member in self.lists[part.list].iter().filter(|each| !chosen.contains(*each)) {
                if let Some(bindings) = self.bind(&rule.structure, part.place, member, &bindings) {
                    stack.push(([&chosen[..], &[member]].concat(), bindings));
                }
            }
        }
        Ok(matches)
    }

    /// Unlike unification, this never makes two variables of the sign one.
    fn bind(
        &self,
        rule: &Structure,
        part: Place,
        member: Place,
        old: &Bindings,
    ) -> Option<Bindings> {
        let (mut bindings, signature) = (old.clone(), self.signature);
        for (role, wanted) in rule.arcs(part) {
            let found = self.sign.get(member, role)?;
            let [general, specific] = [rule.type_at(wanted), self.sign.type_at(found)];
            let fits = if role == self.idioms.predicate {
                signature.subsumes_type(general, specific)
                    || name(signature, general) == name(signature, specific)
            } else {
                signature.may_unify_at(rule, wanted, self.sign, found)
            };
            if !fits || bindings.iter().any(|&(a, b)| a == wanted && b != found) {
                return None;
            }
            if wanted.index().is_some() {
                bindings.push((wanted, found));
            }
        }
        Some(bindings)
    }
}
