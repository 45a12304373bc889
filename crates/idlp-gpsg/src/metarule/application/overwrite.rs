//! Overwriting a category with the type and the features that a metarule's target names.
//!
//! Unification can only add, so what the target replaces is first cut out of the source's equations.
//! What is left of them is written into the derived rule, together with the values that only the
//! source's types had fixed.

use idlp_fs::{Feature, Node, Place, Structure, TypeId};
use idlp_grammar::model::{Description, Equation, Path, Value, Variable};
use idlp_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Application, drop_rest};
use crate::equations::{EquationGraph, extended};
use crate::expander::{Expander, type_as_values};
use crate::limits::Result;
use crate::schema::{MOTHER, RuleSchema, equation, imported, variable_of};

struct Overwriter<'a, 'e> {
    expander: &'a mut Expander<'e>,
    /// The equations of the source's members that are overwritten or removed.
    graph: EquationGraph,
    /// The source with all that its types imply, and the place there of each global variable.
    source: &'a Structure,
    places: FxHashMap<Variable, Place>,
    /// By position in the derived rule.
    remainders: FxHashMap<usize, Remainder>,
    /// The metarule.
    span: Span,
}

/// What overwriting leaves of a category.
struct Remainder {
    node: Node,
    /// The whole category in the source.
    place: Place,
    removed: Vec<Path>,
}

pub fn names_type(new: &Description) -> bool {
    new.equations.iter().any(|equation| equation.path.is_empty() && variable_of(equation).is_none())
}

/// The paths whose values a description replaces.
pub fn named_paths(new: &Description) -> impl Iterator<Item = &Path> {
    new.equations.iter().map(|equation| &equation.path).filter(|path| !path.is_empty())
}

/// Whether a description replaces the value at this path, or one above or below it.
pub fn touches(new: &Description, path: &Path) -> bool {
    named_paths(new).any(|named| named.starts_with(path) || path.starts_with(named))
}

/// The source with its mother overwritten, and the target's daughters in place of the matched ones.
pub fn derive(expander: &mut Expander, application: &Application) -> Result<RuleSchema> {
    let &Application { metarule, ref source, first_matched, ref structure, .. } = application;
    let (span, mut schema) = (metarule.span, source.clone());
    schema.members.truncate(first_matched);
    if metarule.result.rest.is_none() {
        drop_rest(&mut schema, first_matched);
    }
    let (mut graph, mut roots) = (EquationGraph::new(&expander.untyped), FxHashMap::default());
    for at in source.positions().filter(|&at| source.is_required(at)) {
        if at == MOTHER || at >= first_matched || metarule.result.rest.is_none() {
            let overwriter = application.origins.iter().position(|&origin| origin == Some(at));
            let new = overwriter.and_then(|own| application.target.members[own].category());
            // The source's structure has no arc for `[not F]`, so `remainder` would not find it.
            let is_lifted = |e: &Equation| {
                matches!(e.value, Value::Mark(_)) && new.is_some_and(|new| touches(new, &e.path))
            };
            let equations = source.members[at].equations().iter();
            roots.insert(at, graph.add(equations.filter(|e| !is_lifted(e))));
        }
    }
    let (mut places, mut first_at) = (FxHashMap::default(), FxHashMap::default());
    for (variable, root) in
        source.global_variables().zip(source.members.len() - first_matched + 1..)
    {
        let place = *places.entry(variable).or_insert(structure.root(root));
        // A type's constraint may have made two variables one.
        if let (Some(_), Some(node)) = (place.index(), graph.value(variable)) {
            graph.bind(*first_at.entry(place).or_insert(variable), node, span);
        }
    }
    let remainders = FxHashMap::default();
    let mut this = Overwriter { expander, graph, source: structure, places, remainders, span };
    for (new, &origin) in application.target.members.iter().zip(&application.origins) {
        let position = if origin == Some(MOTHER) { MOTHER } else { schema.members.len() };
        if position != MOTHER {
            schema.members.push(new.clone());
        }
        let equations = new.equations().iter().map(|e| imported(e, application.offset, span));
        schema.members[position].set_equations(equations.collect());
        let Some(origin) = origin else { continue };
        schema.members[position].head |= source.members[origin].head;
        let (old, placement) = (&source.members[origin], &mut schema.members[position].placement);
        placement.number = old.placement.number;
        placement.is_liberated =
            old.category().is_some() && (placement.is_liberated || old.placement.is_liberated);
        if let (Some(_), Some(new)) = (source.members[origin].category(), new.category()) {
            let root = if origin == MOTHER { 0 } else { origin - first_matched + 1 };
            let remainder = this.remainder(roots[&origin], structure.root(root), new)?;
            this.remainders.insert(position, remainder);
        } else {
            schema.members[position].content = source.members[origin].content.clone();
        }
    }
    this.write_into(schema)
}

impl Overwriter<'_, '_> {
    fn remainder(&mut self, old: Node, place: Place, new: &Description) -> Result<Remainder> {
        let root =
            if new.equations.is_empty() { (old, false) } else { self.copy(old, place, false) };
        let mut removed: Vec<Path> = named_paths(new).cloned().collect();
        if names_type(new) {
            self.graph.annotation(root.0).types.clear();
            let test = self.expander.test(new)?;
            for (feature, value) in self.source.arcs(place) {
                let is_named = removed.iter().any(|path| path[0] == feature);
                if !is_named && !self.admits(test.type_at(test.root(0)), feature, value) {
                    removed.push([feature][..].into());
                }
            }
        }
        // Each node on the way to a removed value is copied once, since other members may share it.
        let mut copies = FxHashMap::default();
        for path in &removed {
            let ((mut node, mut is_shared), mut place) = (root, place);
            for (depth, &feature) in path.iter().enumerate() {
                let Some(value) = self.graph.unifier.get(node, feature) else { break };
                let Some(below) = self.source.get(place, feature) else { break };
                if depth + 1 == path.len() {
                    self.graph.unifier.strip(node, &[feature]);
                    break;
                }
                let copy = *copies.entry((node, feature)).or_insert_with(|| {
                    let copy = self.copy(value, below, is_shared);
                    self.graph.redirect(node, feature, copy.0);
                    copy
                });
                ((node, is_shared), place) = (copy, below);
            }
        }
        Ok(Remainder { node: root.0, place, removed })
    }

    /// A node with the same types and the same values, and whether the original is shared.
    fn copy(&mut self, node: Node, place: Place, within_shared: bool) -> (Node, bool) {
        let is_shared = within_shared || self.graph.annotation(node).variable.is_some();
        let mut types = self.graph.annotation(node).types.clone();
        // Other members may have said more of a shared value, and the copy must not lose that.
        if is_shared {
            for (feature, _) in self.source.arcs(place) {
                self.graph.descend(node, feature);
            }
            let known =
                type_as_values(&mut self.expander.unifier.signature, self.source.type_at(place));
            types.extend(known.into_iter().map(|ty| (ty, self.span)));
        }
        let copy = self.graph.add([]);
        self.graph.annotation(copy).types = types;
        for (feature, value) in self.graph.arcs(node) {
            self.graph.redirect(copy, feature, value);
        }
        (copy, is_shared)
    }

    /// Whether a new type can keep an old value.
    fn admits(&mut self, ty: TypeId, feature: Feature, value: Place) -> bool {
        self.expander.bears(ty, feature)
            && self.expander.unifier.probe(|unifier| {
                let value = unifier.load(self.source).node(value);
                let range = unifier.node(ty).and_then(|node| unifier.descend(node, feature));
                range.and_then(|range| unifier.unify(range, value)).is_ok()
            })
    }

    /// Writes the remainders into the derived rule, and what the source said of the variables in it.
    fn write_into(mut self, mut schema: RuleSchema) -> Result<RuleSchema> {
        self.name_shared_nodes(&mut schema);
        // What a required member says need not be said again, so those come first.
        let mut positions: Vec<_> = schema.positions().collect();
        positions.sort_by_key(|&at| !schema.is_required(at));
        let mut by_required = FxHashSet::default();
        for at in positions {
            let written =
                if schema.is_required(at) { &mut by_required } else { &mut by_required.clone() };
            let (graph, remainder) = (&mut self.graph, self.remainders.get(&at));
            let mut equations = remainder.map_or(vec![], |r| graph.equations(r.node, &[], written));
            for equation in schema.members[at].equations() {
                equations.push(equation.clone());
                if let Some(node) = variable_of(equation).and_then(|v| graph.value(v)) {
                    // The first equation would be the variable again.
                    equations.extend(graph.equations(node, &equation.path, written).drain(1..));
                }
            }
            schema.members[at].set_equations(equations);
        }
        schema.drop_idle_items();
        schema.make_shared_variables_global();
        if self.expander.signature().is_typed() {
            for at in Vec::from_iter(schema.positions()) {
                self.restore_implied_types(&mut schema, at)?;
            }
        }
        Ok(schema)
    }

    /// Gives exactly one variable to each node that the derived rule reaches in more than one way.
    fn name_shared_nodes(&mut self, schema: &mut RuleSchema) {
        let graph = &mut self.graph;
        let variables = schema.positions().flat_map(|at| schema.members[at].variables());
        let mut pending: Vec<_> = variables.filter_map(|variable| graph.value(variable)).collect();
        pending.extend(self.remainders.values().map(|remainder| remainder.node));
        let mut seen = FxHashSet::default();
        while let Some(node) = pending.pop() {
            if seen.insert(graph.unifier.find(node)) {
                pending.extend(graph.unifier.arcs(node).iter().map(|&(_, value)| value));
            } else if graph.annotation(node).variable.is_none() {
                graph.bind(schema.fresh_variable("x", false), node, self.span);
            }
        }
        schema.substitute(|old| {
            let first = graph.value(old).and_then(|node| graph.annotation(node).variable);
            first.map_or(old, |(variable, _)| variable)
        });
    }

    /// Writes out each type that a value had in the source, if the derived rule no longer implies it.
    fn restore_implied_types(&mut self, schema: &mut RuleSchema, position: usize) -> Result<()> {
        let remainder = self.remainders.get(&position);
        let removed = remainder.map_or(&[][..], |remainder| &remainder.removed);
        let below = |path: Path, place| {
            let values = self.source.arcs(place).map(move |(f, value)| (extended(&path, f), value));
            values.filter(|(path, _)| !removed.contains(path))
        };
        let mut pending =
            Vec::from_iter(remainder.iter().flat_map(|r| below(Path::new(), r.place)));
        for equation in schema.members[position].equations() {
            if let Some(&place) = variable_of(equation).and_then(|v| self.places.get(&v)) {
                pending.push((equation.path.clone(), place));
            }
        }
        if pending.is_empty() {
            return Ok(());
        }
        let restored = self.expander.instantiate(schema, |instance| {
            let (root, unifier) = (instance.nodes([position])?[0], &mut *instance.unifier);
            let (mut equations, mut seen) = (Vec::new(), FxHashSet::default());
            while let Some((path, place)) = pending.pop() {
                if place.index().is_some() && !seen.insert(place) {
                    continue;
                }
                let node = path.iter().try_fold(root, |node, &f| unifier.get(node, f));
                let Some(node) = node else { continue };
                let (ty, known) = (self.source.type_at(place), unifier.type_of(node));
                if !unifier.signature.subsumes_type(ty, known)
                    && unifier.attempt(|unifier| unifier.constrain(node, ty)).is_ok()
                {
                    let types = type_as_values(&mut unifier.signature, ty).into_iter();
                    equations.extend(types.map(|ty| equation(&path, ty, self.span)));
                }
                pending.extend(below(path, place));
            }
            Some(equations)
        })?;
        schema.members[position].add(restored.into_iter().flatten());
        Ok(())
    }
}
