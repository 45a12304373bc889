//! Linear precedence: the transitive closure of the statements, and the checks of each rule.

use idlp_fs::{Signature, TypeId, Unifier};
use idlp_source::{Diagnostic, Span};
use petgraph::algo::{astar, kosaraju_scc};
use petgraph::graph::{DiGraph, NodeIndex};
use rustc_hash::FxHashMap;

use crate::discrimination::Discrimination;
use crate::model::{Mark, Precedence};
use crate::{LpCheck, PredicateId, Predicates, Rule, Slot, Symbols, Verdict};

/// The most pairs in the statements, and the most that follow from them.
const MAX_STATEMENTS: usize = 5000;
const MAX_ORDERINGS: usize = 500_000;

/// A daughter that `after` subsumes may not precede one that `before` subsumes, under a mother
/// that every scope subsumes.
#[derive(Clone, Debug)]
pub struct Ordering {
    pub before: PredicateId,
    pub after: PredicateId,
    /// Sorted.
    pub scopes: Vec<PredicateId>,
    /// The last statement that it follows from.
    pub span: Span,
    /// The ordering that this statement extends.
    pub premise: Option<usize>,
}

impl Rule {
    /// Whether no daughter of the `first` slot can ever stand after one of the `second`.
    pub fn must_precede(&self, first: usize, second: usize) -> bool {
        self.lp_checks.iter().any(|check| {
            check.in_force
                && check.before[first] == Verdict::Always
                && check.after[second] == Verdict::Always
        })
    }
}

/// Orderings by the type of their first term, so that a category is tried on few of them.
pub(crate) struct ByType<'a> {
    orderings: &'a [Ordering],
    signature: &'a Signature,
    index: Discrimination<(), usize>,
}

impl<'a> ByType<'a> {
    pub fn new(orderings: &'a [Ordering], signature: &'a Signature, all: &Predicates) -> Self {
        let leaves = |index: usize| {
            let ty = all.type_of(orderings[index].before);
            signature.is_leaf(ty).then_some(((), ty)).into_iter()
        };
        let index = Discrimination::new(&Vec::from_iter(0..orderings.len()), leaves);
        Self { orderings, signature, index }
    }

    /// In order, at least those whose first term is compatible with one of the types.
    fn near(&self, types: impl IntoIterator<Item = TypeId>) -> Vec<usize> {
        let mut near = Vec::new();
        for ty in types {
            near.extend(self.index.candidates(|()| self.signature.is_leaf(ty).then_some(ty)));
            if near.len() >= self.orderings.len() {
                return Vec::from_iter(0..self.orderings.len());
            }
        }
        near.sort_unstable();
        near.dedup();
        near
    }
}

/// The statements, followed by all that they imply.
pub(crate) fn close(
    statements: &[Precedence],
    unifier: &mut Unifier,
    predicates: &mut Predicates,
) -> Result<Vec<Ordering>, Vec<Diagnostic>> {
    if let Some(statement) = statements.get(MAX_STATEMENTS) {
        let message = format!("the limit of {MAX_STATEMENTS} pairs in LP statements was met");
        return Err(vec![Diagnostic::error(statement.span, message)]);
    }
    let mut errors: Vec<Diagnostic> = Vec::new();
    let mut orderings = Vec::new();
    for Precedence { before, after, scope, span, .. } in statements {
        let mut intern = |term, head| {
            predicates.intern_for(unifier, term, head).map_err(|e| errors.push(e.into()))
        };
        // Opposite a head stand the other daughters.
        let heads = [before, after].map(|term| term.has(Mark::Head));
        let [first, second] = heads.map(|is_head| heads.contains(&true).then_some(is_head));
        if let (Ok(before), Ok(after), Ok(scopes)) = (
            intern(before, first),
            intern(after, second),
            scope.iter().map(|s| intern(s, None)).collect(),
        ) {
            orderings.push(Ordering { before, after, scopes, span: *span, premise: None });
        }
    }
    let signature = &unifier.signature;
    let continues = |first: &Ordering, second: &Ordering| {
        predicates.subsumes(signature, [second.before, first.after])
    };
    let by_type = ByType::new(&orderings, signature, predicates);
    let successors: Vec<Vec<usize>> = (orderings.iter())
        .map(|first| {
            let near = by_type.near([predicates.type_of(first.after)]);
            near.into_iter().filter(|&next| continues(first, &orderings[next])).collect()
        })
        .collect();
    errors.extend(cycles(&orderings, &successors, signature, predicates));
    if !errors.is_empty() {
        return Err(errors);
    }
    extend(&mut orderings, &successors, signature, predicates).map_err(|error| vec![*error])?;
    Ok(orderings)
}

fn extend(
    orderings: &mut Vec<Ordering>,
    successors: &[Vec<usize>],
    signature: &Signature,
    predicates: &Predicates,
) -> Result<(), Box<Diagnostic>> {
    let mut known = FxHashMap::<_, Vec<Vec<PredicateId>>>::default();
    for ordering in orderings.iter() {
        known.entry((ordering.before, ordering.after)).or_default().push(ordering.scopes.clone());
    }
    let mut last_statement: Vec<_> = (0..orderings.len()).collect();
    let (mut next, mut work) = (0, 0);
    while next < orderings.len() {
        for &statement in &successors[last_statement[next]] {
            let (first, second) = (&orderings[next], &orderings[statement]);
            let agree = |&a: &PredicateId| {
                let a = predicates.structure(a);
                first.scopes.iter().all(|&b| signature.may_unify(a, predicates.structure(b)))
            };
            let mut scopes = [&*first.scopes, &second.scopes].concat();
            scopes.sort_unstable();
            scopes.dedup();
            let known = known.entry((first.before, second.after)).or_default();
            work += known.len();
            if orderings.len().max(work / 200) > MAX_ORDERINGS {
                let message =
                    format!("the LP statements imply more than {MAX_ORDERINGS} orderings");
                return Err(Box::new(Diagnostic::error(second.span, message)));
            }
            let weaker = |other: &Vec<_>| other.iter().all(|scope| scopes.contains(scope));
            if second.scopes.iter().all(agree) && !known.iter().any(weaker) {
                known.push(scopes.clone());
                let (before, premise) = (first.before, Some(next));
                orderings.push(Ordering { before, scopes, premise, ..second.clone() });
                last_statement.push(statement);
            }
        }
        next += 1;
    }
    Ok(())
}

/// Cycles among the statements without a scope, alone or with those of one scope.
fn cycles(
    statements: &[Ordering],
    successors: &[Vec<usize>],
    signature: &Signature,
    predicates: &Predicates,
) -> Vec<Diagnostic> {
    let mut scopes: Vec<_> = statements.iter().map(|statement| statement.scopes.first()).collect();
    scopes.sort_unstable();
    scopes.dedup();
    let mut errors = Vec::new();
    for scope in scopes {
        let in_force = |index: usize| statements[index].scopes.iter().all(|own| Some(own) == scope);
        let edges = (0..statements.len()).filter(|&from| in_force(from)).flat_map(|from| {
            successors[from]
                .iter()
                .filter(|&&to| in_force(to))
                .map(move |&to| (from as u32, to as u32))
        });
        let graph = DiGraph::<(), ()>::from_edges(edges);
        for group in kosaraju_scc(&graph) {
            let own = group.iter().filter(|node| statements[node.index()].scopes.first() == scope);
            let Some(&first) = own.min() else { continue };
            let closes = |node: NodeIndex| graph.contains_edge(node, first);
            if group.len() == 1 && !closes(first) {
                continue;
            }
            let Some((_, cycle)) = astar(&graph, first, closes, |_| 1, |_| 0) else { continue };
            let cycle: Vec<_> = cycle.iter().map(|node| &statements[node.index()]).collect();
            let terms = std::iter::once(cycle[0].before).chain(cycle.iter().map(|link| link.after));
            let terms: Vec<_> =
                terms.map(|term| predicates.text(signature, term, |s| s.text(signature))).collect();
            let message = format!("the LP statements form a cycle: {}", terms.join(" < "));
            let others = cycle.iter().map(|link| link.span).filter(|&span| span != cycle[0].span);
            let error = Diagnostic::error(cycle[0].span, message);
            errors.push(
                others.take(8).fold(error, |error, span| error.related(span, "part of the cycle")),
            );
        }
    }
    errors
}

/// Gives a rule its LP checks and its tracked predicates.
pub(crate) fn attach_checks(
    rule: &mut Rule,
    by_type: &ByType,
    (symbols, predicates): (&Symbols, &Predicates),
) {
    let signature = by_type.signature;
    let literals = rule.conditions.iter().flat_map(|condition| condition.formula.literals());
    let (mut tracked, mut checks) = (Vec::from_iter(literals.copied()), Vec::new());
    let verdict = |id, symbol| predicates.judge(signature, id, symbols.structure(symbol));
    let mut verdicts = FxHashMap::<PredicateId, Box<[Verdict]>>::default();
    let mut by_slot = |id| {
        let of_slot = |slot: &Slot| {
            if predicates.concerns(id, slot.role.is_head) && !slot.is_liberated() {
                verdict(id, slot.symbol)
            } else {
                Verdict::Never
            }
        };
        let by_slot = || rule.slots.iter().map(of_slot).collect();
        let verdicts = verdicts.entry(id).or_insert_with(by_slot);
        verdicts.iter().any(|&verdict| verdict != Verdict::Never).then(|| verdicts.clone())
    };
    let ordered_by_lp = if rule.sequence.is_none() { &rule.slots[..] } else { &[] };
    for index in by_type.near(ordered_by_lp.iter().map(|slot| symbols.type_of(slot.symbol))) {
        let ordering = &by_type.orderings[index];
        let scopes = || ordering.scopes.iter().map(|&scope| verdict(scope, rule.mother));
        if let Some(before) = by_slot(ordering.before)
            && let Some(after) = by_slot(ordering.after)
            && scopes().all(|verdict| verdict != Verdict::Never)
        {
            let in_force = scopes().all(|verdict| verdict == Verdict::Always);
            checks.push(LpCheck { ordering: index, in_force, before, after });
            tracked.push(ordering.after);
        }
    }
    tracked.sort_unstable();
    tracked.dedup();
    (rule.tracked, rule.lp_checks) = (tracked.into(), checks.into());
}
