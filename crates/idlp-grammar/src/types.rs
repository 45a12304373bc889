//! Builds the signature: the hierarchy, and each type's expanded constraint.

use idlp_fs::{
    Declarations, Failure, Feature, HierarchyError, Kind, MAX_INNER_TYPES, Signature, Structure,
    TypeId, Unifier, Vocabulary,
};
use idlp_source::{Diagnostic, Span};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::describe::{Bindings, Unsatisfiable, impose, unsatisfiable};
use crate::instances;
use crate::model::{Description, Equation, Grammar, Identity, Mark, TypeDeclaration, Value};

/// The most nodes in all expanded constraints together: they can double with each type.
const MAX_CONSTRAINT_NODES: usize = 4_000_000;

type Statements<'a> = FxHashMap<TypeId, Vec<&'a TypeDeclaration>>;

/// A unifier for the grammar's types. Takes the vocabulary out of the grammar.
pub fn unifier(grammar: &mut Grammar) -> Result<Unifier, Vec<Diagnostic>> {
    if grammar.identity == Identity::Instance {
        instances::intern_markers(grammar);
    }
    let vocabulary = std::mem::take(&mut grammar.vocabulary);
    let cons = cons_declaration();
    let mut statements = Statements::default();
    for declaration in grammar.types.iter().chain([&cons]) {
        statements.entry(declaration.ty).or_default().push(declaration);
    }
    let (mut disjunctions, mut needs_all_sets) = (Vec::new(), false);
    // `for_each` runs a long chain of iterators much faster than `for` does.
    grammar.descriptions().for_each(|description| {
        for equation in &description.equations {
            match &equation.value {
                Value::AnyOf(types) => disjunctions.push((&**types, equation.span)),
                // Complements and generalisations can be any set of types.
                Value::Not(_) | Value::Mark(Mark::Conjunct) => needs_all_sets = true,
                _ => {}
            }
        }
    });
    let mut declared = Declarations { typed: !grammar.types.is_empty(), ..Default::default() };
    declared.disjoined.extend(disjunctions.iter().flat_map(|(types, _)| *types));
    if needs_all_sets {
        let names = vocabulary.types().filter(|&ty| vocabulary.kind(ty) != Kind::String);
        declared.disjoined.extend(names);
    }
    for TypeDeclaration { ty, supertypes, constraint, .. } in &grammar.types {
        declared.supertypes.extend(supertypes.iter().map(|&parent| (*ty, parent)));
        let features = constraint.equations.iter().filter_map(|equation| equation.path.first());
        declared.features.extend(features.map(|&feature| (*ty, feature)));
    }
    let signature = Signature::new(vocabulary, &declared)
        .map_err(|(error, names)| hierarchy_errors(error, &names, grammar, &statements))?;

    let mut errors = Vec::new();
    if let Some(top) = statements.get(&TypeId::TOP).filter(|_| signature.has_features(TypeId::TOP))
    {
        let message = "`top` cannot have a constraint: every value would be infinite";
        return Err(vec![Diagnostic::error(top[0].span, message)]);
    }
    for (types, span) in disjunctions {
        if let Some(&ty) = types.iter().find(|&&ty| signature.has_features(ty)) {
            let message = format!(
                "`{}` has features, so it cannot be joined with `|`",
                signature.type_name(ty)
            );
            errors.push(
                Diagnostic::error(span, message).help("declare a common supertype, and use that"),
            );
        }
    }
    let mut expansion =
        Expansion { unifier: Unifier::new(signature), statements, errors, nodes: 0 };
    for ty in expansion.unifier.signature.declared_types().to_vec() {
        expansion.expand_with_prerequisites(ty);
    }
    if expansion.errors.is_empty() { Ok(expansion.unifier) } else { Err(expansion.errors) }
}

fn cons_declaration() -> TypeDeclaration {
    let span = Span::default();
    let equations = [(Feature::FIRST, TypeId::TOP), (Feature::REST, TypeId::LIST)]
        .map(|(feature, ty)| Equation { path: [feature][..].into(), value: Value::Type(ty), span });
    let constraint = Description { equations: equations.into_iter().collect(), span };
    TypeDeclaration { ty: TypeId::CONS, supertypes: Vec::new(), constraint, span }
}

fn place(statements: &Statements, ty: TypeId) -> Span {
    statements.get(&ty).map_or_else(Span::default, |statements| statements[0].span)
}

fn hierarchy_errors(
    error: HierarchyError,
    names: &Vocabulary,
    grammar: &Grammar,
    statements: &Statements,
) -> Vec<Diagnostic> {
    let HierarchyError::Cycles(cycles) = error else {
        let span = grammar.types.last().map_or_else(Span::default, |last| last.span);
        let message =
            format!("the limit of {MAX_INNER_TYPES} types with subtypes or features was met");
        return vec![Diagnostic::error(span, message)];
    };
    let describe = |cycle: Vec<TypeId>| {
        let chain: Vec<_> =
            cycle.iter().chain(&cycle[..1]).map(|&ty| names.type_name(ty)).collect();
        let links = cycle.iter().zip(cycle.iter().cycle().skip(1));
        let mut spans = links.filter_map(|(ty, parent)| {
            let link = statements.get(ty)?.iter().find(|link| link.supertypes.contains(parent))?;
            Some(link.span)
        });
        let message = format!("the type hierarchy has a cycle: {}", chain.join(" < "));
        let error = Diagnostic::error(spans.next().unwrap_or_default(), message);
        spans.take(8).fold(error, |error, span| error.related(span, "part of the cycle"))
    };
    cycles.into_iter().map(describe).collect()
}

struct Expansion<'a> {
    unifier: Unifier,
    statements: Statements<'a>,
    errors: Vec<Diagnostic>,
    nodes: usize,
}

impl Expansion<'_> {
    /// Which constraints one needs shows only while it is unified, so it is retried after each.
    fn expand_with_prerequisites(&mut self, ty: TypeId) {
        if !self.unifier.signature.is_pending(ty) {
            return;
        }
        let (mut stack, mut started) = (vec![ty], FxHashSet::from_iter([ty]));
        while let Some(&ty) = stack.last() {
            let constraint = match self.expand(ty) {
                Ok(constraint) => Some(constraint),
                Err(Unsatisfiable { failure: Failure::Pending(needed), diagnostic }) => {
                    if started.insert(needed) {
                        stack.push(needed);
                        continue;
                    }
                    self.errors.push(self.endless(&stack, needed, diagnostic.span));
                    None
                }
                Err(Unsatisfiable { mut diagnostic, .. }) => {
                    let name = self.unifier.signature.type_name(ty);
                    diagnostic.message.insert_str(0, &format!("nothing can be of type `{name}`: "));
                    self.errors.push(*diagnostic);
                    None
                }
            };
            let constraint = constraint.filter(|constraint| self.fits(ty, constraint));
            self.unifier.signature.set_constraint(ty, constraint);
            stack.pop();
        }
    }

    fn fits(&mut self, ty: TypeId, constraint: &Structure) -> bool {
        let fitted = self.nodes <= MAX_CONSTRAINT_NODES;
        self.nodes += constraint.node_count();
        let fits = self.nodes <= MAX_CONSTRAINT_NODES;
        if fitted && !fits {
            let message =
                format!("the limit of {MAX_CONSTRAINT_NODES} nodes in type constraints was met");
            self.errors.push(Diagnostic::error(place(&self.statements, ty), message));
        }
        fits
    }

    fn endless(&self, stack: &[TypeId], needed: TypeId, span: Span) -> Diagnostic {
        let cycle = stack.iter().skip_while(|&&ty| ty != needed).chain([&needed]);
        let names: Vec<_> = cycle.map(|&ty| self.unifier.signature.type_name(ty)).collect();
        let message =
            format!("the constraint of `{}` expands for ever: {}", names[0], names.join(" needs "));
        Diagnostic::error(span, message)
            .help("give the value a supertype without this constraint, as `list` is to `cons`")
    }

    fn expand(&mut self, ty: TypeId) -> Result<Structure, Unsatisfiable> {
        let span = place(&self.statements, ty);
        let statements = self.statements.get(&ty).map_or(&[][..], Vec::as_slice);
        self.unifier.probe(|unifier| {
            let root = unifier.bare_node(ty);
            for parent in unifier.signature.parents(ty) {
                (unifier.node(parent).and_then(|inherited| unifier.equate(root, inherited)))
                    .map_err(|failure| unsatisfiable(unifier, failure, &[], span))?;
            }
            for statement in statements {
                impose(unifier, root, &statement.constraint, &mut Bindings::default(), |_| true)?;
            }
            (unifier.check_acyclic(&[root]))
                .map_err(|failure| unsatisfiable(unifier, failure, &[], span))?;
            Ok(unifier.freeze(&[root]))
        })
    }
}
