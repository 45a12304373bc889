//! A mapping rule: what it matches, and what it makes of a match.

use fancy_regex::Regex;
use idlp_fs::{Failure, Feature, MAX_NODES, Node, Place, Signature, Structure, TypeId, Unifier};
use idlp_grammar::describe::Scope;
use idlp_source::limits::{BACKTRACKING, LINE_LENGTH};
use idlp_source::{Diagnostic, Parsed, Span, fail};
use idlp_store::Exceeded;
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::graph::Edge;
use super::keys::{Keys, members};
use super::position::{Arity, Operand, Position};
use super::strings::{Template, is_pattern};
use crate::signs::{Instance, Status};
use crate::tdl::pattern;

const BACKTRACKED: Exceeded = Exceeded::Other(BACKTRACKING, "steps of backtracking");

#[derive(Debug)]
struct Pattern {
    argument: usize,
    path: Vec<Feature>,
    place: Place,
    regex: Regex,
}

#[derive(Debug)]
pub(crate) struct MappingRule {
    /// An index into the instances.
    pub instance: usize,
    pub(super) arity: Arity,
    pub(super) position: Position,
    /// The whole rule, with `string` for each pattern.
    structure: Structure,
    /// The inputs, the contexts and the outputs.
    places: Vec<Place>,
    patterns: Vec<Pattern>,
    templates: Vec<(TypeId, Template)>,
    token_type: Option<TypeId>,
}

/// Each string below a value, with a shortest path to it.
fn strings<'a>(
    signature: &'a Signature,
    structure: &Structure,
    root: Place,
) -> Vec<(&'a str, Place, Vec<Feature>)> {
    let (mut found, mut seen) = (Vec::new(), FxHashSet::default());
    let mut queue = std::collections::VecDeque::from([(root, Vec::new())]);
    while let Some((place, path)) = queue.pop_front() {
        for (feature, value) in structure.arcs(place).filter(|arc| seen.insert(arc.1)) {
            queue.push_back((value, [&path[..], &[feature]].concat()));
        }
        if let Some(text) = signature.text(structure.type_at(place)) {
            found.push((text, place, path));
        }
    }
    found
}

fn patterns(
    signature: &Signature,
    structure: &Structure,
    arguments: &[Place],
    span: Span,
) -> Parsed<Vec<Pattern>> {
    let mut patterns = Vec::new();
    for (argument, &root) in arguments.iter().enumerate() {
        for (text, place, path) in strings(signature, structure, root) {
            if is_pattern(text) {
                let regex = pattern::compile(text, span)?;
                patterns.push(Pattern { argument, path, place, regex });
            }
        }
    }
    Ok(patterns)
}

impl MappingRule {
    pub(super) fn new(
        instance: usize,
        Instance { description, span, status, .. }: &Instance,
        keys: &Keys,
        unifier: &mut Unifier,
    ) -> Parsed<Self> {
        let whole = Scope::standalone(unifier, description).map_err(|error| error.diagnostic)?;
        let (signature, span) = (&unifier.signature, *span);
        let path = |name: &str| {
            keys.path_or(&format!("lattice-mapping-{name}-path"), &format!("+{name}"), span)
        };
        let lists = [path("input")?, path("context")?, path("output")?];
        let lists = lists.map(|path| members(&whole, &path));
        let [inputs, contexts, outputs] = [0, 1, 2].map(|list| lists[list].len());
        let (arity, places) = (Arity { inputs, contexts, outputs }, lists.concat());
        if *status == Status::LexicalFilter && outputs > 0 {
            return fail(span, "a lexical filtering rule can have no output", "");
        }
        let jump =
            keys.features("+JUMP", span).ok().and_then(|to| whole.follow(whole.root(0), &to));
        if jump.is_some_and(|place| signature.text(whole.type_at(place)).is_some()) {
            return fail(span, "`+JUMP` is not supported in parsing", "");
        }
        let faulty = |message: String| Box::new(Diagnostic::error(span, message));
        let position = whole.follow(whole.root(0), &path("position")?);
        let position = position.and_then(|place| signature.text(whole.type_at(place)));
        let position = Position::read(position.unwrap_or_default(), arity).map_err(faulty)?;

        let patterns = patterns(signature, &whole, &places[..inputs + contexts], span)?;
        let find = |edge: &str, path: &str| {
            let Operand::Argument(argument) = arity.operand(edge)? else { return None };
            let place = whole.follow(places[argument], &keys.features(path, span).ok()?)?;
            patterns.iter().position(|each| (each.argument, each.place) == (argument, place))
        };
        let mut templates = Vec::new();
        for &output in &places[inputs + contexts..] {
            for (text, place, _) in strings(signature, &whole, output) {
                if text.contains("${") && !is_pattern(text) {
                    let template = Template::read(text, find).map_err(faulty)?;
                    templates.push((whole.type_at(place), template));
                }
            }
        }
        let structure = whole.retyped(|ty| match signature.text(ty) {
            Some(text) if is_pattern(text) => TypeId::STRING,
            _ => ty,
        });
        Ok(Self {
            instance,
            arity,
            position,
            structure,
            places,
            patterns,
            templates,
            token_type: keys.token_type(),
        })
    }

    pub(super) fn arguments(&self) -> usize {
        self.arity.inputs + self.arity.contexts
    }

    /// False only if the edge cannot be this argument, whatever the others are.
    pub(super) fn may_take(
        &self,
        signature: &Signature,
        argument: usize,
        edge: &Structure,
    ) -> Result<bool, Exceeded> {
        for pattern in self.patterns.iter().filter(|pattern| pattern.argument == argument) {
            let Some(text) = pattern.subject(signature, edge) else { return Ok(false) };
            if !pattern.regex.is_match(text).or(Err(BACKTRACKED))? {
                return Ok(false);
            }
        }
        Ok(signature.may_unify_at(&self.structure, self.places[argument], edge, edge.root(0)))
    }

    /// The outputs, if the edges all unify with the rule at once.
    pub(super) fn outputs(
        &self,
        unifier: &mut Unifier,
        edges: &[&Edge],
    ) -> Result<Option<Vec<Structure>>, Exceeded> {
        let rule = self.filled(&mut unifier.signature, edges)?;
        let outputs = unifier.probe(|unifier| {
            let loaded = unifier.load(&rule);
            for (edge, &place) in self.load(unifier, edges)?.into_iter().zip(&self.places) {
                unifier.unify(loaded.node(place), edge)?;
            }
            let outputs = self.places[edges.len()..].iter();
            Ok(outputs.map(|&place| unifier.freeze(&[loaded.node(place)])).collect())
        });
        match outputs {
            Err(Failure::TooLarge) => Err(Exceeded::Size(MAX_NODES)),
            outputs => Ok(outputs.ok()),
        }
    }

    /// As in ACE, the edges from one use of an entry share the tokens that no lexical rule has added
    /// to. So a rule cannot take a token as known in one of them and as unknown in another.
    fn load(&self, unifier: &mut Unifier, edges: &[&Edge]) -> Result<Vec<Node>, Failure> {
        let roots: Vec<_> = edges.iter().map(|edge| unifier.load_root(&edge.structure)).collect();
        for (at, edge) in edges.iter().enumerate().filter(|(_, edge)| edge.entry.is_some()) {
            if let Some(kin) = edges[..at].iter().position(|other| other.entry == edge.entry) {
                let [own, others] = [at, kin].map(|index| self.tokens(unifier, roots[index]));
                for (own, other) in own.into_iter().zip(others) {
                    if unifier.freeze(&[own]) == unifier.freeze(&[other]) {
                        unifier.equate(own, other)?;
                    }
                }
            }
        }
        Ok(roots)
    }

    /// The tokens in a sign, the nearest first.
    fn tokens(&self, unifier: &mut Unifier, sign: Node) -> Vec<Node> {
        let (mut nodes, mut next) = (IndexSet::<_, FxBuildHasher>::from_iter([sign]), 0);
        while let Some(&node) = nodes.get_index(next) {
            nodes.extend(unifier.arcs(node).iter().map(|arc| arc.1));
            next += 1;
        }
        let is_token = |node: &Node| {
            let ty = unifier.type_of(*node);
            self.token_type.is_some_and(|token| unifier.signature.subsumes_type(token, ty))
        };
        nodes.into_iter().filter(is_token).collect()
    }

    /// The rule with its templates filled in.
    fn filled(&self, signature: &mut Signature, edges: &[&Edge]) -> Result<Structure, Exceeded> {
        if self.templates.is_empty() {
            return Ok(self.structure.clone());
        }
        let mut captures = Vec::new();
        for pattern in &self.patterns {
            let text =
                pattern.subject(signature, &edges[pattern.argument].structure).unwrap_or_default();
            captures.push(pattern.regex.captures(text).or(Err(BACKTRACKED))?);
        }
        let group = |pattern: usize, number| {
            captures[pattern].as_ref().and_then(|all| all.get(number)).map_or("", |m| m.as_str())
        };
        let texts: Vec<_> = self.templates.iter().map(|(_, each)| each.fill(group)).collect();
        if texts.iter().any(|text| text.len() > LINE_LENGTH) {
            return Err(Exceeded::Other(LINE_LENGTH, "bytes in a token"));
        }
        let strings: Vec<_> = texts.iter().map(|text| signature.string(text)).collect();
        Ok(self.structure.retyped(|ty| {
            self.templates.iter().position(|each| each.0 == ty).map_or(ty, |at| strings[at])
        }))
    }
}

impl Pattern {
    fn subject<'a>(&self, signature: &'a Signature, edge: &Structure) -> Option<&'a str> {
        signature.text(edge.type_at(edge.follow(edge.root(0), &self.path)?))
    }
}
