//! A rule's equations as a graph: what the rule says itself, without what its types imply. Defaults
//! and foot features ask what it mentions, and a metarule overwrites parts of it.

use idlp_fs::{Declarations, Feature, Node, Signature, TypeId, Unifier, Vocabulary};
use idlp_grammar::model::{Equation, Path, Value, Variable};
use idlp_source::Span;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::schema::{equation, variable_of};

type Nodes = FxHashSet<Node>;

pub fn extended(path: &[Feature], feature: Feature) -> Path {
    path.iter().copied().chain([feature]).collect()
}

/// What was written of a node, in the order in which it is written back.
#[derive(Clone, Default)]
pub struct Annotation {
    features: Vec<Feature>,
    pub types: Vec<(Value, Span)>,
    pub variable: Option<(Variable, Span)>,
}

/// The unifier sees only paths and sharing. Types are annotations, so they neither clash nor add features.
pub struct EquationGraph {
    pub unifier: Unifier,
    annotations: FxHashMap<Node, Annotation>,
    values: FxHashMap<Variable, Node>,
}

/// The features of a signature without its types.
pub fn untyped(signature: &Signature) -> Signature {
    let mut features = Vocabulary::default();
    for feature in signature.vocabulary().features() {
        features.intern_feature(signature.vocabulary().feature_name(feature));
    }
    Signature::new(features, &Declarations::default()).expect("the built-in types are well formed")
}

impl EquationGraph {
    pub fn new(untyped: &Signature) -> Self {
        let unifier = Unifier::new(untyped.clone());
        Self { unifier, annotations: FxHashMap::default(), values: FxHashMap::default() }
    }

    pub fn annotation(&mut self, node: Node) -> &mut Annotation {
        self.annotations.entry(self.unifier.find(node)).or_default()
    }

    pub fn value(&self, variable: Variable) -> Option<Node> {
        self.values.get(&variable).copied()
    }

    pub fn arcs(&mut self, node: Node) -> Vec<(Feature, Node)> {
        let features = self.annotation(node).features.clone().into_iter();
        features.filter_map(|feature| Some((feature, self.unifier.get(node, feature)?))).collect()
    }

    pub fn descend(&mut self, node: Node, feature: Feature) -> Node {
        let features = &mut self.annotation(node).features;
        if !features.contains(&feature) {
            features.push(feature);
        }
        self.unifier.descend(node, feature).expect("an untyped node bears any feature")
    }

    /// Adds a category, and gives its root.
    pub fn add<'a>(&mut self, equations: impl IntoIterator<Item = &'a Equation>) -> Node {
        let root = self.unifier.bare_node(TypeId::TOP);
        for equation @ Equation { path, value, span } in equations {
            let node = path.iter().fold(root, |node, &feature| self.descend(node, feature));
            match variable_of(equation) {
                Some(variable) => self.bind(variable, node, *span),
                None => self.annotation(node).types.push((value.clone(), *span)),
            }
        }
        root
    }

    pub fn bind(&mut self, variable: Variable, node: Node, span: Span) {
        self.annotation(node).variable.get_or_insert((variable, span));
        let first = *self.values.entry(variable).or_insert(node);
        if first != node {
            self.unify(first, node);
        }
    }

    /// Annotations are taken off the nodes that may merge and then put back, those of `first` first.
    fn unify(&mut self, first: Node, second: Node) {
        let is_deep = [first, second].iter().all(|&node| !self.unifier.arcs(node).is_empty());
        let (mut taken, mut pending) = (Vec::new(), vec![second, first]);
        while let Some(node) = pending.pop() {
            let Some(old) = self.annotations.remove(&self.unifier.find(node)) else { continue };
            taken.push((node, old));
            if is_deep {
                pending.extend(self.unifier.arcs(node).iter().map(|&(_, value)| value));
            }
        }
        self.unifier.equate(first, second).expect("untyped nodes never clash");
        for (node, mut old) in taken {
            let new = self.annotation(node);
            old.features.retain(|feature| !new.features.contains(feature));
            new.features.extend(old.features);
            new.types.extend(old.types);
            new.variable = new.variable.or(old.variable);
        }
    }

    /// Makes a feature lead to another value.
    pub fn redirect(&mut self, node: Node, feature: Feature, value: Node) {
        self.unifier.strip(node, &[feature]);
        let blank = self.descend(node, feature);
        self.unify(value, blank);
    }

    /// The equations for a node at a path. A node that is `written` already is given by its variable.
    pub fn equations(
        &mut self,
        node: Node,
        path: &[Feature],
        written: &mut Nodes,
    ) -> Vec<Equation> {
        let (mut equations, mut pending) = (Vec::new(), vec![(node, Path::from(path))]);
        while let Some((node, path)) = pending.pop() {
            let is_new = written.insert(self.unifier.find(node));
            let Annotation { types, variable, .. } = self.annotation(node);
            if let Some((variable, span)) = *variable {
                equations.push(equation(&path, Value::Variable(variable), span));
            }
            // A term's `@x` is a variable of this type, and would lose its `@` without it.
            // An item of a series must be marked in each daughter that has it.
            let must_recur = |ty: &Value| matches!(ty, Value::Type(TypeId::FRESH) | Value::Item(_));
            if is_new || types.iter().any(|(ty, _)| must_recur(ty)) {
                equations.extend(types.iter().map(|(ty, span)| equation(&path, ty.clone(), *span)));
                for (feature, value) in self.arcs(node).into_iter().rev() {
                    pending.push((value, extended(&path, feature)));
                }
            }
        }
        equations
    }

    /// Whether the path is written, or lies within a value that a variable stands for.
    pub fn mentions(&mut self, mut node: Node, path: &[Feature]) -> bool {
        for &feature in path {
            match self.unifier.get(node, feature) {
                Some(value) if self.annotation(value).variable.is_none() => node = value,
                value => return value.is_some(),
            }
        }
        true
    }
}
